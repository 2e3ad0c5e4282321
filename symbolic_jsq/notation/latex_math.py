"""Expressions in LaTeX. Whatever is wider than a line is written in a form that can break."""

import re
from itertools import pairwise
from textwrap import wrap
from typing import Any

import sympy

from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.notation.expressions import Power, TextPrinter
from symbolic_jsq.notation.latex_width import width
from symbolic_jsq.notation.line_breaks import BREAK, break_lines
from symbolic_jsq.notation.numerals import UNDETERMINED, numeral_text, parameter_text
from symbolic_jsq.notation.ordering import is_unknown
from symbolic_jsq.spelling import latex_name

NUMBER_GOES_ON = r"{\scriptstyle\backslash}"
_DIVIDED_BY = r"\Big/"
_FUNCTIONS = {"cos": r"\cos", "acos": r"\arccos", "re": r"\operatorname{Re}", "im": r"\operatorname{Im}"}


class LatexPrinter(TextPrinter):
    def __init__(self, room: float = float("inf")) -> None:
        """``room`` is the width, in ems, of the widest piece that may stay whole."""
        self._room = room

    def quotient(self, number: Any, above: list[Power], below: list[Power]) -> str:
        if number.q == 1 and not below:
            return self.product(self.factors(number.p, above))
        has_variable = not below and any(_is_variable(base) for base, _ in above)
        after = [power for power in above if is_unknown(power[0]) or (has_variable and _holds_variable(power[0]))]
        top, before = [power for power in above if power not in after], []
        if (ratio := _share(top, below)) is not None and number.q == 1:  # \lambda \frac{p_2}{p_2+p_3}, as in the paper
            top.remove(ratio)
            before = self.factors(number.p, top) if top or number != 1 else []
            fraction = self._fraction(1, [ratio], 1, below)
        else:
            fraction = self._fraction(number.p, top, number.q, below)
        if self._fits(fraction):
            return self.product([*before, fraction, *(self.factors(1, after) if after else [])])
        # Nothing may follow the divisor, or it would seem to belong to it.
        divisor = self.factors(number.q, below)
        divided_by = divisor[0] if len(divisor) == 1 else self.group(self.product(divisor))
        return f"{self.product(self.factors(number.p, above))} {BREAK}{_DIVIDED_BY} {divided_by}"

    def _fraction(self, top: int, above: list[Power], bottom: int, below: list[Power]) -> str:
        parts = [self.product(self.factors(*part, bare=True)) for part in ((top, above), (bottom, below))]
        return r"\frac{{{}}}{{{}}}".format(*parts).replace(BREAK, "")

    def integer(self, value: int) -> str:
        return self.numeral(super().integer(value))

    def numeral(self, text: str) -> str:
        """A printed decimal, with its exponent as a power of ten."""
        digits, _, exponent = text.partition("e")
        if not self._fits(digits):
            digits = BREAK.join(wrap(digits, 10, break_on_hyphens=False))
        return f"{digits} {BREAK}\\times 10^{{{int(exponent)}}}" if exponent else digits

    def symbol(self, name: str) -> str:
        return latex_name(name)

    def product(self, factors: list[str]) -> str:
        if self._fits("".join(factors)) or len(factors) == 1:
            return _side_by_side(factors)
        text = factors[0]
        for factor in factors[1:]:
            is_long = width(re.split(BREAK, text)[-1] + factor.split(BREAK)[0]) > self._room
            text = f"{text} {BREAK}\\times {factor}" if is_long else _side_by_side([text, factor])
        return text

    def times(self, coefficient: str, power: str) -> str:
        return rf"{self.group(coefficient) if _DIVIDED_BY in coefficient else coefficient} \, {power}"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def group(self, text: str) -> str:
        return self._between("(", text, ")")

    def function(self, name: str, argument: str) -> str:
        if name == "Abs":
            return self._between("|", argument, "|")
        if name != "sqrt":
            return _FUNCTIONS.get(name, f"\\operatorname{{{name}}}") + self.group(argument)
        root = f"\\sqrt{{{argument.replace(BREAK, '')}}}"
        return root if self._fits(root) else self.power(self.group(argument), "1/2")

    def _between(self, left: str, text: str, right: str) -> str:
        if width(text.replace(BREAK, "")) > 0.8 * self._room:
            size = "Big" if r"\frac" in text else "big"
            return f"\\{size}l{left}{text}\\{size}r{right}"
        whole = text.replace(BREAK, "")
        return f"\\left{left}{whole}\\right{right}" if r"\frac" in text or left == "|" else left + whole + right

    def _fits(self, text: str) -> bool:
        return len(text) < 20 or width(text.replace(BREAK, "")) <= self._room


def decimal_latex(text: str) -> str:
    """A printed decimal, in one piece."""
    return LatexPrinter().numeral(text).replace(BREAK, "")


def latex_lines(marked: str, first_width: float, later_width: float) -> list[str]:
    """A number that is cut ends its line with a backslash, as in Maple and Mathematica."""
    lines = break_lines(marked, first_width, later_width, width)
    cut = [{before[-1:], after[:1]} <= set("0123456789.") for before, after in pairwise(lines)]
    return [line + NUMBER_GOES_ON * is_cut for line, is_cut in zip(lines, [*cut, False])]


def _side_by_side(factors: list[str]) -> str:
    text = factors[0]
    for factor in factors[1:]:
        is_word = r"\mathit" in factor or (text.endswith("}") and r"\mathit" in text.rpartition(" ")[2])
        text += (r" \cdot " if factor[0].isdigit() else r"\, " if is_word else " ") + factor
    return text


def _is_variable(base: Any) -> bool:
    return bool(base.is_Symbol) and base.name in ("z", "eta", "s")


def _holds_variable(base: Any) -> bool:
    return any(map(_is_variable, base.free_symbols))


def _share(above: list[Power], below: list[Power]) -> Power | None:
    """The factor x of a numerator whose whole denominator is x + y + ..."""
    if len(below) != 1 or below[0][1] != 1 or not below[0][0].is_Add:
        return None
    terms = below[0][0].args
    is_plain = all(term.is_Symbol or term.is_Rational for term in terms)
    return next(((base, sympy.S.One) for base, exponent in above if is_plain and exponent == 1 and base in terms), None)


def numeral_latex(numeral: Numeral, room: float = float("inf")) -> str:
    text = numeral_text(numeral)
    return rf"\text{{{text}}}" if text == UNDETERMINED else LatexPrinter(room).numeral(text)


def number_latex(value: Any) -> str:
    """An exact number as it was probably typed, for use in a line of text or in a cell."""
    return decimal_latex(parameter_text(value))
