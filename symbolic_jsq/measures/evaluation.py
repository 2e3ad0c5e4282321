"""Turns a method's balls into numerals whose digits are right, raising the precision as each one needs."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import mpmath
from flint import ctx

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.balls import as_ball
from symbolic_jsq.arithmetic.real import Real
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.measures.columns import entries, map_entries

Measures = TypeVar("Measures")


class Numeral(NamedTuple):
    """A number, how many of its significant digits may be printed, and perhaps how many places should be."""

    value: Real
    digits: int
    places: int | None = None


UNKNOWN = Numeral(Real(mpmath.nan), 0)


class Source(NamedTuple, Generic[Measures]):
    """One solved model: its measures in balls at the working precision, and exactly."""

    balls: Callable[[], Measures]
    exact: Callable[[], Measures]
    gauge: Callable[[Measures], Any]  # a value that is not 0, and about as accurate as any
    patience: Callable[[], int]  # the bits to spend before suspecting an exact zero


class Evaluation(Generic[Measures]):
    """Answers questions about one solved model: with Numerals, or exactly if ``digits`` is None.

    A question gives one value, or nested tuples of values. With ``places``, each Numeral has at least the digits to
    fill that many places after the point.
    """

    def __init__(self, source: Source[Measures], digits: int | None, places: int | None = None) -> None:
        self._source, self.digits, self._places = source, digits, places
        self._measures: dict[int, Measures] = {}
        # Solving now makes an unstable model fail here, not when a measure is first read.
        if digits is None:
            self.exact_measures  # noqa: B018
        else:
            balls.escalate(balls.starting_bits(digits), self.ball_measures)

    @cached_property
    def exact_measures(self) -> Measures:
        return self._source.exact()

    def answer(self, question: Callable[[Measures], Any], may_vanish: bool = True) -> Any:
        """The answer to a question that also has an exact one."""
        if self.digits is None:
            return question(self.exact_measures)
        return filling_places(partial(self.numerals, question, algebraic=may_vanish), self.digits, self._places)

    def numerals(self, question: Callable[[Measures], Any], digits: int, algebraic: bool = False) -> Any:
        """A value that stays near 0, where exact arithmetic is out of reach, is UNKNOWN."""

        def asking(numeral: Callable[[Any, int], Numeral]) -> Callable[[Measures], Any]:
            return lambda measures: map_entries(lambda value: numeral(value, digits), question(measures))

        return self.decide(asking(certified_numeral), digits, algebraic, asking(numeral_or_unknown))

    def decide(
        self,
        question: Callable[[Measures], Any],
        digits: int = 1,
        algebraic: bool = True,
        lenient: Callable[[Measures], Any] | None = None,
    ) -> Any:
        """The answer to a question that raises ImpreciseError while the balls are too wide for it.

        No ball can show that a value is exactly 0, so an ``algebraic`` question is in the end asked exactly or,
        failing that, in its ``lenient`` form.
        """
        start = balls.starting_bits(digits)

        def attempt() -> Any:
            measures = self.ball_measures()
            try:
                return question(measures)
            except balls.ImpreciseError:
                if not algebraic or ctx.prec == start or not self._is_patience_spent(measures, start):
                    raise
            try:
                exact = self.exact_measures
            except ComputationError:
                with suppress(balls.ImpreciseError):
                    return (lenient or question)(measures)
                raise
            return question(exact)

        return balls.escalate(start, attempt)

    def ball_measures(self) -> Measures:
        """At the working precision."""
        if ctx.prec not in self._measures:
            self._measures[ctx.prec] = self._source.balls()
        return self._measures[ctx.prec]

    def _is_patience_spent(self, measures: Measures, start: int) -> bool:
        accuracy = min(as_ball(self._source.gauge(measures)).rel_accuracy_bits(), ctx.prec)
        return bool(accuracy >= start + self._source.patience())


def filling_places(numerals: Callable[[int], Any], digits: int, places: int | None) -> Any:
    """``numerals`` of these digits, or of more if that is needed to fill so many places after the point."""
    found = numerals(digits)
    if places is None:
        return found
    whole_digits = max(int(sum(numeral.value._mpf_[2:])) * 31 // 100 + 2 for _, numeral in entries(found))
    return found if places + whole_digits <= digits else numerals(places + whole_digits)


def certified_numeral(value: Any, digits: int) -> Numeral:
    enclosure = as_ball(value)
    if enclosure.rel_accuracy_bits() < balls.accuracy_bits(digits):
        raise balls.ImpreciseError
    return Numeral(Real.with_digits(balls.raw_midpoint(enclosure), digits, max(digits, balls.FEWEST_DIGITS)), digits)


def numeral_or_unknown(value: Any, digits: int) -> Numeral:
    try:
        return certified_numeral(value, digits)
    except balls.ImpreciseError:
        return UNKNOWN


DEFAULT_DIGITS = 15


def checked_digits(digits: object) -> int:
    return limits.whole_number("digits", digits, 1, limits.DIGITS)
