"""A model in which one parameter moves, and the stretches of it on which the model is stable."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from flint import arb

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.rational_functions import RationalFunction
from symbolic_jsq.caching import cached_property
from symbolic_jsq.curves.points import Point, approaching, between, compared, crossing_point, in_order
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.reading.symbols import spelled_in_ascii

if TYPE_CHECKING:
    from symbolic_jsq.curves.recipe import Recipe

_HALVINGS = 20

Sample = Mapping[str, Fraction]


class Split(NamedTuple):
    """A polynomial that has ``inside`` roots in the unit disk wherever the model is stable.

    Its coefficients are polynomials in the parameter, unless it ``is_perron``: the reversed characteristic polynomial
    of a positive matrix, whose one inner root tends to 1 at the stability limit.
    """

    inside: int
    coefficients: Sequence[Value]
    is_perron: bool = False


class Numbers(Protocol):
    """What a curve is solved in: series around a point, or functions of the parameter."""

    @property
    def variable(self) -> RationalFunction: ...

    def lifted(self, value: Any) -> Value:
        """Of a rational number, or a rational function of the variable."""

    def whole(self, value: Any) -> Value:
        """The same, but never a bare number."""

    def inner_factors(self, splits: Sequence[Split]) -> Sequence[Sequence[Value]]:
        """The monic factors that have those roots, without their leading 1."""


class Stretch(NamedTuple):
    low: Point
    high: Point

    def holds(self, point: Point, side: int) -> bool:
        """Whether it has the values just above the point, or just below."""
        return (compared(point, self.low) or side) > 0 > (compared(point, self.high) or side)

    def inner(self) -> Fraction:
        """A point at which nothing special is likely to happen."""
        middle = between(*self)
        return middle + (between(middle, self.high) - middle) * Fraction(618033989, 10**9)

    def grid(self, depth: int) -> list[Fraction]:
        """Evenly spread rationals, and some near each end."""
        points: list[Any] = [self.low, self.high]
        for _ in range(depth):
            points = [self.low, *(each for a, b in pairwise(points) for each in (between(a, b), b))]
        inner = points[1:-1]
        below, above = (list(islice(approaching(*each), 7)) for each in ((inner[0], self.low), (inner[-1], self.high)))
        return sorted({*below, *inner, *above})


class Cuts(NamedTuple):
    """Where the rules may change, and where a drift is 0. The latter are None if they must be searched for."""

    edges: list[Point]
    limits: list[Point] | None


class Curve(ABC):
    """``name`` is the parameter's. The others may be ``symbols``, which only a series allows."""

    name: str
    symbols: Sequence[Any]
    is_small = True  # whether it is worth solving in functions of the parameter

    @abstractmethod
    def columns(self, measure: str) -> list[Column]: ...

    @abstractmethod
    def cuts(self) -> Cuts: ...

    @abstractmethod
    def is_stable(self, at: Fraction) -> bool:
        """An InputError says why there is no model."""

    @abstractmethod
    def margin(self, at: Fraction) -> arb:
        """Continuous, and positive just where the model is stable."""

    @abstractmethod
    def value(self, column: Column, at: Point, digits: int) -> Numeral: ...

    @abstractmethod
    def solver(self, columns: Sequence[Column], stretch: Stretch) -> Callable[[Numbers], list[Value]]:
        """It gives those measures within the stretch. An InputError says that the model is too large."""

    @abstractmethod
    def recipe(self, columns: Sequence[Column], points: Callable[[], Iterator[Sample]]) -> "Recipe":
        """The measures in named quantities. ``points`` gives stable ones, with a value for the parameter too."""

    @abstractmethod
    def samples(self) -> Iterator[Sample]:
        """Seeded values for the symbols."""

    @abstractmethod
    def at(self, sample: Sample) -> "Curve": ...

    def exact_order(self, origin: Point) -> int:
        """The highest at which exact coefficients take less than a few minutes."""
        return limits.SERIES_ORDER

    def verdict(self, at: Fraction) -> bool | None:
        """None if there is no model."""
        try:
            return self.is_stable(at)
        except (InputError, ZeroDivisionError):
            return None

    @cached_property
    def symbol(self) -> Any:
        import sympy

        return sympy.Symbol(spelled_in_ascii(self.name))

    @property
    def is_exhaustive(self) -> bool:
        return self._cuts.limits is not None

    @cached_property
    def stretches(self) -> list[Stretch]:
        edges, zeros = self._cuts
        gaps = self.gaps([*edges, *(zeros or ())])
        tried = [at for gap in gaps for at in (gap.grid(3) if zeros is None else [between(*gap)])]
        if all(self.verdict(at) is None for at in reversed(tried)):
            self.is_stable(gaps[-1].inner())  # which says what is wrong
        if zeros is None:
            return [each for gap in gaps for each in self._searched(gap)]
        return [gap for gap in gaps if self.verdict(between(*gap))]

    @cached_property
    def limits(self) -> list[Point]:
        """The ends of stretches at which a drift is 0."""
        ends = in_order(end for stretch in self.stretches for end in stretch)
        if self._cuts.limits is None:
            return [end for end in ends if not isinstance(end, Fraction | float) and end not in self._cuts.edges]
        return [end for end in ends if any(compared(end, each) == 0 for each in self._cuts.limits)]

    @staticmethod
    def gaps(cuts: Sequence[Point]) -> list[Stretch]:
        return [Stretch(*ends) for ends in pairwise([-inf, *in_order(cuts), inf])]

    def first_limit(self) -> Point:
        """The least positive one, if there is one."""
        if not self.limits:
            raise InputError(
                f"There is no stability limit in {self.name}, since the model is "
                f"{'stable' if self.stretches else 'unstable'} for every value "
                f"{'that is valid' if self.is_exhaustive else 'tried'}: name another parameter."
            )
        return next((each for each in self.limits if compared(each, Fraction(0)) > 0), self.limits[-1])

    @cached_property
    def _cuts(self) -> Cuts:
        return self.cuts()

    def _searched(self, gap: Stretch) -> list[Stretch]:
        verdicts = [(at, self.verdict(at)) for at in gap.grid(3)]
        ends: list[Point] = [gap.low] * bool(verdicts[0][1])
        for (below, before), (above, after) in pairwise(verdicts):
            if bool(before) != bool(after):
                ends.append(self._end(*((below, above) if before else (above, below))))
        ends += [gap.high] * bool(verdicts[-1][1])
        return list(map(Stretch, ends[::2], ends[1::2]))

    def _end(self, stable: Fraction, other: Fraction) -> Point:
        """Where values stop being valid, it is a stable one near there."""
        for _ in range(_HALVINGS):
            if self.verdict(other) is False and stable * other > 0:
                return crossing_point(self.margin, min(stable, other), max(stable, other))
            middle = between(*sorted((stable, other)))
            stable, other = (middle, other) if self.verdict(middle) else (stable, middle)
        return stable


def enclosure(numeral: Numeral) -> arb:
    return balls.point(numeral.value) * arb(1, arb(10) ** -numeral.digits)
