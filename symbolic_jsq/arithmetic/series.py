"""Laurent series in t > 0 that know how many of their terms are right."""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.dual import KinkError

Coefficient = Any  # a rational, a ball, an algebraic number or a formula
ZERO, ONE = fmpq(0), fmpq(1)
_ENDLESS = 10**9


class ShortError(ArithmeticError):
    """All the known terms have cancelled. More will help."""


class RamifiedError(ArithmeticError):
    """The result is a series in this root of t."""

    def __init__(self, root: int) -> None:
        self.root = root


class Ring:
    """What the series of one computation share. Each keeps up to ``length`` terms.

    If it ``is_two_sided``, a result must also hold for t < 0.
    """

    def __init__(self, length: int, is_two_sided: bool = False) -> None:
        self.length, self.is_two_sided = length, is_two_sided

    def lifted(self, value: Any) -> "Series | Coefficient":
        return balls.rational(value) if isinstance(value, int | Fraction) else value

    def series(self, value: Any) -> "Series":
        value = self.lifted(value)
        return value if isinstance(value, Series) else self.polynomial([value])

    def polynomial(self, terms: Sequence[Coefficient], low: int = 0) -> "Series":
        if all(map(self.is_zero, terms)):
            return Series(self, [], _ENDLESS)
        return Series(self, [*terms, *[ZERO] * self.length], low)

    def is_zero(self, value: Coefficient) -> bool:
        """Of a ball, only if that is certain."""
        return bool(value == 0)

    def inverse(self, value: Coefficient) -> Coefficient:
        if isinstance(value, arb) and value.contains(0):
            raise balls.ImpreciseError
        return 1 / value

    def sign(self, value: Coefficient) -> Coefficient:
        return 1 if balls.is_positive(value) else -1

    def alike(self, values: Sequence[Coefficient]) -> list[Coefficient]:
        """All in one type."""
        return list(values)

    def named(self, value: Coefficient) -> Coefficient:
        """A value that will be used many times."""
        return value


class Series:
    """``terms`` are the coefficients from t^low on, and the rest is O(t^order)."""

    __slots__ = ("low", "ring", "terms")

    def __init__(self, ring: Ring, terms: Sequence[Coefficient], low: int = 0) -> None:
        start = next((k for k, term in enumerate(terms) if not ring.is_zero(term)), len(terms))
        self.ring, self.terms, self.low = ring, list(terms[start : start + ring.length]), low + start

    @property
    def order(self) -> int:
        return self.low + len(self.terms)

    def __getitem__(self, power: int) -> Coefficient:
        if power >= self.order:
            raise ShortError
        return self.terms[power - self.low] if power >= self.low else ZERO

    def shifted(self, by: int) -> "Series":
        return Series(self.ring, self.terms, self.low + by)

    def __add__(self, other: Any) -> "Series":
        if type(other) is int and not other:
            return self
        other = self.ring.series(other)
        first, second = (self, other) if self.low <= other.low else (other, self)
        terms = first.terms[: second.order - first.low]
        for place, term in zip(range(second.low - first.low, len(terms)), second.terms):
            terms[place] = terms[place] + term
        return Series(self.ring, terms, first.low)

    def __neg__(self) -> "Series":
        return Series(self.ring, [-term for term in self.terms], self.low)

    def __sub__(self, other: Any) -> "Series":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "Series":
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> "Series":
        if type(other) is int and other == 1:
            return self
        if isinstance(other := self.ring.lifted(other), Series):
            return Series(self.ring, _product(self.terms, other.terms), self.low + other.low)
        if self.ring.is_zero(other):
            return self.ring.polynomial([])
        return Series(self.ring, [term * other for term in self.terms], self.low)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Series":
        other = self.ring.lifted(other)
        return self.__mul__(other**-1 if isinstance(other, Series) else self.ring.inverse(other))

    def __rtruediv__(self, other: Any) -> "Series":
        return (self**-1).__mul__(other)

    def __pow__(self, exponent: int) -> "Series":
        if exponent < 0:
            inverse = self._relative_power(-ONE).__mul__(self.ring.inverse(self.terms[0]))
            return inverse.shifted(-self.low) ** -exponent
        if exponent < 2:
            return self if exponent else self.ring.series(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __abs__(self) -> "Series":
        if not self.terms:
            return self
        sign = self.ring.sign(self.terms[0])
        if self.ring.is_two_sided and self.low % 2:
            raise KinkError
        return self.__mul__(sign)

    def over_own_root(self) -> "Series":
        """The square root of the first coefficient, over that of the series."""
        relative = self._relative_power(fmpq(-1, 2))
        if self.ring.is_two_sided and self.low % 4:
            raise KinkError
        if self.low % 2:
            raise RamifiedError(2)
        return relative.shifted(-self.low // 2)

    def _relative_power(self, exponent: fmpq) -> "Series":
        """Of the series over its first term, by J. C. P. Miller's recurrence."""
        if not self.terms:
            raise ShortError
        ring, scale = self.ring, self.ring.inverse(self.terms[0])
        ratios, powers = [ring.named(term * scale) for term in self.terms[1:]], [ONE]
        for n in range(1, len(self.terms)):
            weighted = ratios if exponent == -1 else [r * (1 - (exponent + 1) * k / n) for k, r in enumerate(ratios, 1)]
            powers.append(ring.named(-sum(map(mul, weighted, reversed(powers)))))
        return Series(ring, powers)


def _product(left: list[Coefficient], right: list[Coefficient]) -> list[Coefficient]:
    """FLINT's own series would obey the process-wide ``ctx.cap``."""
    count, kinds = min(len(left), len(right)), {*map(type, left), *map(type, right)}
    if count < 3 or not kinds <= {fmpq, arb}:
        return [sum(map(mul, left, right[k::-1])) for k in range(count)]
    if arb in kinds:
        terms = (arb_poly(left[:count]) * arb_poly(right[:count])).truncate(count).coeffs()
    else:
        terms = fmpq_poly(left).mul_low(fmpq_poly(right), count).coeffs()
    return [*terms, *[ZERO] * (count - len(terms))]
