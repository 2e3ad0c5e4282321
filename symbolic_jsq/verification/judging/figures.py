"""Judges a printed number at the precision that it is printed with."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import acb, arb

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import Surd
from symbolic_jsq.arithmetic.real import Real
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.manuscripts.syntax import Group, Node, Number, Operation, UnreadableError, children, unwrapped
from symbolic_jsq.measures.evaluation import Numeral, certified_numeral
from symbolic_jsq.notation.numerals import numeral_text
from symbolic_jsq.reading.numbers import read_number


class Printed:
    """A decimal, or a fraction, which is taken as exact. One that ``is_cut`` by dots may also be truncated."""

    def __init__(self, text: str, is_cut: bool = False) -> None:
        self.text, self._is_cut = text, is_cut
        self.value = read_number("The value", text)
        self.unit = Fraction(0) if "/" in text else Fraction(10) ** int(Decimal(text).as_tuple().exponent)
        # Enough digits of the right value to see how far off it is.
        self.digits = 12 if "/" in text else max(len(Decimal(text).as_tuple().digits) + 3, 6)

    def verdict(self, truth: Any) -> str:
        """For a ball or an exact number. A ball that straddles a threshold raises ImpreciseError."""
        return self.verdict_by(_comparison(truth))

    def verdict_by(self, compare: Callable[[Fraction], int]) -> str:
        """``compare`` gives the sign of the truth less a rational."""
        half, cut = self.unit / 2, self.unit * self._is_cut / 2
        near = (half + cut * (self.value < 0), half + cut * (self.value >= 0))
        for verdict, (below, above) in (("holds", near), ("rounding", (self.unit, self.unit))):
            if compare(self.value - below) >= 0 and compare(self.value + above) <= 0:
                return verdict
        return "wrong"


def printed_readings(node: Node) -> list[Printed]:
    """What a side says, if it is one decimal number. A comma before three digits can be read in two ways."""
    sign, power = "", 0
    match node := unwrapped(node):
        case Operation("-", (inner,)):
            sign, node = "-", inner
    match node:
        case Operation("%", (inner,)):
            node, power = inner, -2
        case Operation("*", (inner, Operation("^", (Number("10"), exponent)))):
            negative = isinstance(exponent, Operation) and exponent.operator == "-"
            size = children(exponent)[0] if negative else exponent
            if isinstance(size, Number) and re.fullmatch("[0-9]{1,4}", size.text):
                node, power = inner, int(size.text) * (-1 if negative else 1)
    if isinstance(node, Group) and not node.bracket and set(node.marks) == {","}:
        texts = [item.text for item in node.items if isinstance(item, Number)]
        node = Number(",".join(texts)) if len(texts) == len(node.items) else node
    if not isinstance(node, Number):
        return []
    texts = [node.text.replace(",", ".")] * (node.text.count(",") + node.text.count(".") < 2)
    texts += [node.text.replace(",", "")] * bool(re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", node.text))
    try:
        return [Printed(f"{sign}{text}{f'e{power}' * bool(power)}", node.is_cut) for text in texts]
    except (InputError, ArithmeticError):
        raise UnreadableError(f"{quoted(node.text)} is not a number that can be read") from None


def is_rounded(node: Node) -> bool:
    """Whether a side is a number that is not a plain whole one."""
    return any(not each.text.lstrip("-").isdecimal() for each in printed_readings(node))


def digits_of(value: Any, digits: int) -> str:
    """As many as are certain. A ball around 0 has none."""
    if isinstance(value, acb):
        value = value.real
    if isinstance(value, arb):
        digits = min(digits, balls.supported_digits(value))
        return (
            "about 0"
            if digits < 1
            else numeral_text(Numeral(Real.with_digits(balls.midpoint(value)._mpf_, digits, digits), digits))
        )
    return numeral_text(balls.escalate(balls.starting_bits(digits), lambda: certified_numeral(value, digits)))


def _comparison(truth: Any) -> Callable[[Fraction], int]:
    def compare(bound: Fraction) -> int:
        if isinstance(truth, arb):
            gap = truth - balls.ball(bound)
            return 0 if gap.is_zero() else 1 if balls.is_positive(gap) else -1
        if isinstance(truth, Surd):  # x |x| increases, and clears the root
            gap = truth.numerator * abs(truth.numerator) - truth.first * truth.second * (bound * abs(bound))
        else:
            gap = truth - balls.rational(bound)
        return int(gap > 0) - int(gap < 0)

    return compare
