"""How a measure rises and falls along one stretch: its turning points, and its values there and at the ends."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from flint import arb

from symbolic_jsq import progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import Surd
from symbolic_jsq.curves.around import Place
from symbolic_jsq.curves.curve import Curve, Stretch, enclosure
from symbolic_jsq.curves.expansion import expanded
from symbolic_jsq.curves.points import Point, between, compared, crossing_point, real_roots, working_digits
from symbolic_jsq.curves.turning import turning_polynomials
from symbolic_jsq.errors import ComputationError, InputError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import UNKNOWN, Numeral, certified_numeral

_OFF_ROUND = Fraction(1, 1009)  # since turning points often lie at round numbers
_FLAT_DIGITS = (15, 60, 300)


class Knot(NamedTuple):
    """The measure rises away from it if ``rises`` is 1, and falls if -1. An end has the ``side`` of the stretch."""

    place: Point
    rises: int
    side: int = 0
    is_attained: bool = True


class Profile:
    """Between its ``knots`` the measure is monotone, which ``is_proved`` or else was only so at every point tried.

    ``within`` is the part of the stretch that counts. A constant measure has no knots.
    """

    def __init__(self, curve: Curve, column: Column, stretch: Stretch, within: Stretch) -> None:
        self._curve, self._column, self._stretch, self.within = curve, column, stretch, within
        polynomials = turning_polynomials(curve, column, stretch)
        self.is_proved = polynomials is not None
        if polynomials is None:
            first, turns = self._searched()
        elif any(each == 0 for each in polynomials):
            first, turns = 0, []
        else:
            first, turns = self._among(real_roots(polynomials, *within))
        last = -turns[-1].rises if turns else -first
        self.knots = [self._end(within.low, first, 1), *turns, self._end(within.high, last, -1)] if first else []

    def at(self, point: Fraction) -> arb:
        """At the working precision."""
        return enclosure(self._curve.value(self._column, point, working_digits()))

    def value(self, knot: Knot, digits: int) -> Numeral | float:
        """Or its limit, where it is not attained. A float is infinite."""
        with suppress(ComputationError):
            if knot.is_attained:
                return self._curve.value(self._column, knot.place, digits)
        try:
            power, value = self._leading(knot, digits)
        except (InputError, ComputationError):
            return UNKNOWN
        if power < 0:
            return (inf if value.value > 0 else -inf) if value.digits else UNKNOWN
        found: Numeral = value or balls.at_precision(64, lambda: certified_numeral(0, digits))
        return found

    def equals(self, knot: Knot, target: Fraction) -> bool | None:
        """None if that cannot be settled exactly."""
        try:
            value = self._leading(knot, None)[1]
        except (InputError, ComputationError):
            return None
        if isinstance(value, Surd):
            return bool(value.numerator * abs(value.numerator) == value.first * value.second * target * abs(target))
        return bool(value == balls.rational(target))

    def _leading(self, knot: Knot, digits: int | None) -> tuple[Fraction, Any]:
        """The first term of the series on the knot's side, if it does not vanish."""
        is_limit = any(compared(knot.place, each) == 0 for each in self._curve.limits)
        side = (1 if knot.place > 0 else -1) if isinstance(knot.place, float) else knot.side or 1
        place = Place(knot.place, side, is_limit=is_limit)
        [terms] = expanded(self._curve, [self._column], place, self._stretch, 0, digits)
        return next(((power, value) for power, value in terms.items() if power <= 0), (Fraction(0), 0))

    def _end(self, place: Point, rises: int, side: int) -> Knot:
        """At the edge of the valid values, the chain may change, and the measure jump."""
        knot = Knot(place, rises, side, isinstance(place, Fraction) and bool(self._curve.verdict(place)))
        if not knot.is_attained or all(compared(place, each) for each in self._stretch):
            return knot
        with suppress(InputError):  # the measure may not exist there
            own, near = self.value(knot, 30), self.value(knot._replace(is_attained=False), 30)
            if isinstance(own, Numeral) and isinstance(near, Numeral):
                overlaps = balls.at_precision(192, lambda: enclosure(own).overlaps(enclosure(near)))
                return knot._replace(is_attained=overlaps or not near.digits)
        return knot._replace(is_attained=False)

    def _among(self, candidates: list[Point]) -> tuple[int, list[Knot]]:
        def direction(low: Point, high: Point) -> int:
            first = between(low, high)
            return self._direction(first, between(first, high), flat=False)

        directions = [direction(*ends) for ends in pairwise([self.within.low, *candidates, self.within.high])]
        return directions[0], [Knot(at, b) for at, (a, b) in zip(candidates, pairwise(directions)) if a != b]

    def _searched(self) -> tuple[int, list[Knot]]:
        """A turning point is enclosed with a rise on one side of it, and a fall on the other."""
        progress.announce("searching for turning points")
        grid = self.within.grid(4)
        points = [(a + (b - a) * _OFF_ROUND, (b - a) * _OFF_ROUND / 1024) for a, b in pairwise(grid)]
        tried = [(at, sign) for at, step in points if (sign := self._direction(at - step, at + step, flat=True))]
        changes = ((a, b, after) for (a, before), (b, after) in pairwise(tried) if before != after)
        return tried[0][1] if tried else 0, [Knot(self._turn(a, b, rises), rises) for a, b, rises in changes]

    def _turn(self, low: Fraction, high: Fraction, rises: int) -> Point:
        def slope(at: Fraction) -> arb:
            digits = working_digits()
            below, above = (at * (1 + Fraction(sign, 10 ** (digits + 1))) for sign in (-1, 1))
            return balls.at_precision(
                8 * digits + 32, lambda: (self.at(above) - self.at(below)) / balls.ball(above - below)
            )

        low, high = off_zero(lambda at: balls.escalate(128, lambda: balls.is_positive(slope(at) * rises)), low, high)
        return crossing_point(slope, low, high, slack=True)

    def _direction(self, low: Fraction, high: Fraction, flat: bool) -> int:
        """With ``flat``, it is 0 where the values agree to many digits."""

        def attempt() -> int:
            return 1 if balls.is_positive(self.at(high) - self.at(low)) else -1

        for digits in _FLAT_DIGITS if flat else ():
            with suppress(balls.ImpreciseError):
                return balls.at_precision(digits * 4, attempt)
        return 0 if flat else balls.escalate(64, attempt)


def off_zero(is_above: Callable[[Fraction], bool], low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """A part of a bracket that lies on one side of 0."""
    if low > 0 or high < 0:
        return low, high
    for step in (Fraction(1, 2**2**k) for k in range(11)):
        if high and not is_above(high * step):
            return high * step, high
        if low and is_above(low * step):
            return low, low * step
    raise ComputationError("A solution is at 0 or very near it: add 1 to the symbol, so that its digits can be given.")
