"""Prints SymPy expressions in the paper's order, with the places marked where a line may break.

SymPy's own printers sort alphabetically, never break a line and refuse integers of over 4,300 digits.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import sympy

from symbolic_jsq.notation.line_breaks import BREAK
from symbolic_jsq.notation.ordering import factor_key, flat_factors, is_negative_term, is_unknown, ordered_terms

Power = tuple[Any, Any]  # a base and a positive exponent


class TextPrinter:
    """Plain text, such as ``lam*p_2/(p_2 + p_3)``. Other formats override the small methods at the end."""

    def line(self, expression: Any) -> str:
        return self.marked(expression).replace(BREAK, "")

    def marked(self, expression: Any) -> str:
        expression = sympy.S.One * expression if isinstance(expression, int) else expression
        if expression.is_Add and _is_negated_pair(expression):
            return "-" + self.group(self.marked(sympy.Add(*(-term for term in expression.args))))
        if expression.is_Add:
            first, *rest = ordered_terms(expression)
            signed = (f" {BREAK}{'-' if is_negative_term(t) else '+'} {self._magnitude(t)}" for t in rest)
            return self.marked(first) + "".join(signed)
        expression = _without_needless_minus(expression)
        if is_negative_term(expression):
            return "-" + self._magnitude(expression)
        return self._magnitude(expression)

    def series(self, terms: Sequence[tuple[Any, str, str]], rest: str) -> str:
        """From coefficients, each with its printed form and its power."""
        text = ""
        for value, coefficient, power in terms:
            is_sum = getattr(value, "is_Add", False) and not _is_negated_pair(value)
            coefficient = self.group(coefficient) if is_sum and (power or text) else coefficient
            size = coefficient.removeprefix("-")
            sign = f" {BREAK}{'+-'[size != coefficient]} " if text else "-" * (size != coefficient)
            text += sign + (power if size == "1" and power else self.times(size, power) if power else size)
        return f"{text} {BREAK}+ {rest}" if text else rest

    def times(self, coefficient: str, power: str) -> str:
        return f"{coefficient}*{power}"

    def _magnitude(self, term: Any) -> str:
        """A term without its sign."""
        number = sympy.S.One
        above: list[Power] = []
        below: list[Power] = []
        for factor in flat_factors(term):
            base, exponent = (factor.base, factor.exp) if factor.is_Pow else (factor, sympy.S.One)
            if factor.is_Rational:
                number *= abs(factor)
            else:
                (below if exponent < 0 else above).append((base, abs(exponent)))
        above, below = (sorted(powers, key=lambda power: factor_key(power[0])) for powers in (above, below))
        return self.quotient(number, above, below)

    def factors(self, number: int, powers: list[Power], bare: bool = False) -> list[str]:
        """``bare`` spares a lone sum its brackets."""
        if bare and number == 1 and len(powers) == 1 and powers[0][1] == 1 and powers[0][0].is_Add:
            return [self.marked(powers[0][0])]
        printed = [self._power(*power) for power in powers]
        return printed if number == 1 and printed else [self.integer(number), *printed]

    def _power(self, base: Any, exponent: Any) -> str:
        if exponent == sympy.S.Half:
            return self.function("sqrt", self.marked(base))
        if base.is_Symbol:
            text = self.symbol(base.name)
        elif isinstance(base, sympy.CRootOf):
            text = self.function("CRootOf", f"{self.marked(base.expr)}, {base.index}")
        elif base.is_Integer:
            text = self.integer(base.p)
        elif base.is_Function:
            text = self.function(type(base).__name__, ", ".join(map(self.marked, base.args)))
        else:
            text = self.group(self.marked(base))
        return text if exponent == 1 else self.power(text, str(exponent))

    def quotient(self, number: Any, above: list[Power], below: list[Power]) -> str:
        unknowns = [power for power in above if is_unknown(power[0])]
        if unknowns and (below or number.q != 1):
            coefficient = self.quotient(number, above[: -len(unknowns)], below)
            return self.product([coefficient, *self.factors(1, unknowns)])
        top = self.product(self.factors(number.p, above))
        if number.q == 1 and not below:
            return top
        bottom = self.factors(number.q, below)
        return f"{top}/{bottom[0] if len(bottom) == 1 else self.group(self.product(bottom))}"

    def integer(self, value: int) -> str:
        return str(Decimal(value))

    def symbol(self, name: str) -> str:
        """``P_{n,(1;0,0)}`` as ``P[n,(1;0,0)]``."""
        return re.sub(r"_\{(.*?)\}", r"[\1]", name)

    def product(self, factors: list[str]) -> str:
        return "*".join(factors)

    def power(self, base: str, exponent: str) -> str:
        return f"{base}**({exponent})" if "/" in exponent else f"{base}**{exponent}"

    def group(self, text: str) -> str:
        return f"({text})"

    def function(self, name: str, argument: str) -> str:
        return f"{'abs' if name == 'Abs' else name}({argument})"


def _is_negated_pair(total: Any) -> bool:
    return len(total.args) == 2 and all(map(is_negative_term, total.args))


def _without_needless_minus(term: Any) -> Any:
    """``-x/(lam - mu)`` as ``x/(mu - lam)``."""
    if not (term.is_Mul and is_negative_term(term)):
        return term
    factors = flat_factors(term)
    for index, factor in enumerate(factors):
        base, exponent = (factor.base, factor.exp) if factor.is_Pow else (factor, sympy.S.One)
        if base.is_Add and exponent.is_Integer and exponent % 2 and any(map(is_negative_term, base.args)):
            flipped = sympy.Pow(sympy.Add(*(-part for part in base.args)), exponent, evaluate=False)
            return sympy.Mul(-1, *factors[:index], flipped, *factors[index + 1 :], evaluate=False)
    return term
