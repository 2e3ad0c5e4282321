"""Series around one value of the parameter, with coefficients that are exact or balls."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symbolic_jsq.arithmetic import balls, polynomials
from symbolic_jsq.arithmetic.algebraic import Algebraic, rationals
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.arithmetic.rational_functions import RationalFunction, univariate
from symbolic_jsq.arithmetic.real_roots import dominant_root
from symbolic_jsq.arithmetic.series import ONE, ZERO, Coefficient, Ring, Series
from symbolic_jsq.curves.curve import Split
from symbolic_jsq.curves.leading import Leading, exact_factors
from symbolic_jsq.curves.lifting import Family, Polynomial, families_at_one, family, lifted_factor
from symbolic_jsq.curves.points import Point
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.measures.correlation import over_root

MEETING = (
    "Inner and outer roots of |A(z)| meet on the unit circle there, so the expansion may need fractional powers, and "
    "it is not followed: move another parameter off that case."
)


class ExtendedError(ArithmeticError):
    """The origin has moved into a larger field, so the work must start again."""


@dataclass
class Place:
    """The parameter is origin + side t^root or, at an infinite origin, 1 over that. ``starts`` are exact factors."""

    origin: Any
    side: int
    is_two_sided: bool = False
    is_limit: bool = False
    is_distance: bool = True  # whether the result is in powers of t^root, and not of the parameter less the origin
    root: int = 1
    starts: list[Polynomial] | None = None

    def expanded(self, coefficients: Sequence[Coefficient], ring: Ring) -> Series:
        """A polynomial in the parameter."""
        is_far = isinstance(self.origin, float)
        origin = balls.rational(self.origin) if isinstance(self.origin, Fraction) else self.origin
        terms = coefficients if is_far else polynomials.shifted(coefficients, _enclosed(origin))
        terms = [-term if self.side < 0 and k % 2 else term for k, term in enumerate(terms)][:: -1 if is_far else 1]
        spread = [each for term in terms for each in (term, *[ZERO] * (self.root - 1))]
        return ring.polynomial(spread, (1 - len(terms)) * self.root * is_far)


class Around(Ring):
    """The Numbers of a curve. Rational functions stay exact until they meet a series."""

    variable = RationalFunction(fmpq_mpoly_ctx.get(("x", 1)).gen(0))

    def __init__(self, place: Place, length: int, exact: bool) -> None:
        super().__init__(length, place.is_two_sided)
        self.place, self._exact = place, exact

    def lifted(self, value: Any) -> Series | Coefficient:
        if isinstance(value, RationalFunction):
            if not value.is_constant:
                return self._converted(self._exactly(value.top)) / self._converted(self._exactly(value.bottom))
            value = value.top.leading_coefficient()
        value = super().lifted(value)
        return value if self._exact or not isinstance(value, fmpq) else arb(value)

    def whole(self, value: Any) -> Series:
        return self.series(value)

    def inner_factors(self, splits: Sequence[Split]) -> list[list[Series]]:
        found = list(map(self._placed, splits))
        leading = [each for _, each in found if isinstance(each, Leading)]
        if not self._exact:
            starts = iter([each.in_balls() for each in leading])
        else:
            if self.place.starts is None:
                before = self.place.origin
                self.place.origin, self.place.starts = exact_factors(leading, before)
                if isinstance(before, Algebraic) and before.field is not self.place.origin.field:
                    raise ExtendedError
            starts = iter(self.place.starts)
        return [
            lifted_factor(
                own if self._exact else own._replace(rows=[list(map(balls.as_ball, row)) for row in own.rows]),
                next(starts) if isinstance(start, Leading) else start,
                self,
            )
            for own, start in found
        ]

    def alike(self, values: Sequence[Coefficient]) -> list[Coefficient]:
        field = next((each.field for each in values if isinstance(each, Algebraic)), None) or rationals()
        return list(map(field if self._exact else balls.as_ball, values))

    def _placed(self, split: Split) -> tuple[Family, Leading | Polynomial]:
        inside, given, is_perron = split
        coefficients = [self.series(c) if is_perron else self._exactly((self.variable * 0 + c).top) for c in given]
        own = family(inside, coefficients)
        first = own.rows[0]
        if not own.inside:
            return own, [self._number(first[0]) * self.inverse(self._number(first[1])), ONE]
        if is_perron and not self._exact:
            return own, [-ONE if self.place.is_limit else -_least_root(first), ONE]
        if (leading := Leading(inside, first)).is_parted:
            return own, leading
        for own in families_at_one(coefficients) if inside == 1 else ():
            if (leading := Leading(1, own.rows[0])).is_strict:
                return own, leading
        raise ComputationError(MEETING)

    def _exactly(self, polynomial: fmpq_mpoly) -> Series:
        return self.place.expanded(univariate(polynomial).coeffs(), self)

    def _converted(self, series: Series) -> Series:
        return Series(self, list(map(self._number, series.terms)), series.low)

    def _number(self, value: Coefficient) -> Coefficient:
        return value if self._exact else balls.as_ball(value)


@over_root.register
def _(numerator: Series, first: Any, second: Any) -> Series:
    """With exact coefficients, the result is only to be read."""
    ring = numerator.ring
    first, second = ring.series(first), ring.series(second)
    ratio = numerator * (first * second).over_own_root()
    *terms, one, other = ring.alike([*ratio.terms, first.terms[0], second.terms[0]])
    return Series(ring, [over_root(term, one, other) for term in terms], ratio.low)


def _enclosed(origin: Point | fmpq) -> Coefficient:
    return origin.ball() if isinstance(origin, Irrational) else origin


def _least_root(coefficients: Sequence[arb]) -> arb:
    """It must be positive and simple, as the reciprocal of a Perron root is."""
    monic = [balls.as_ball(c) / coefficients[0] for c in coefficients]
    if not all(c.is_finite() for c in monic):
        raise balls.ImpreciseError
    bound = max(2 * c.abs_upper().root(k).upper() for k, c in enumerate(monic) if k)
    return 1 / dominant_root(arb_poly(monic[::-1]), bound)
