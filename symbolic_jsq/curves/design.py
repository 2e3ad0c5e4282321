"""The values of a parameter at which a measure meets a target, or is least or greatest."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, islice, pairwise
from math import inf
from typing import Any, NamedTuple

from flint import arb

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.curves.curve import Curve, Stretch, enclosure
from symbolic_jsq.curves.expansion import range_text
from symbolic_jsq.curves.points import Point, approaching, between, compared, crossing_point, in_order, numeral
from symbolic_jsq.curves.profile import Knot, Profile, off_zero
from symbolic_jsq.errors import ComputationError, InputError, UnstableError, quoted
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import UNKNOWN, Numeral, checked_digits
from symbolic_jsq.reading.numbers import read_number
from symbolic_jsq.reading.values import split_list

_CLOSE_DIGITS = (20, 80, 400)
_UNSURE_TRIES = 9
_TIED_DIGITS = 20  # beyond those asked for

Shown = Numeral | float  # a float is infinite


class Finding(NamedTuple):
    """At an end that is not attained, ``measure`` is the limit."""

    value: Shown
    measure: Shown
    at_end: bool = False
    attained: bool = True


class Findings(NamedTuple):
    """``goal`` is a target, "minimize" or "maximize". It ``is_proved`` that there is no other solution.

    ``reached`` has the least and the greatest on each of the ``ranges``. At ``doubtful`` places the measure comes too
    near the target to tell whether it meets it.
    """

    name: str
    column: Column
    goal: Fraction | str
    digits: int
    ranges: list[tuple[Shown, Shown]]
    solutions: list[Finding]
    is_proved: bool
    reached: Sequence[tuple[Finding, Finding]] = ()
    doubtful: Sequence[Shown] = ()


def design(curve: Curve, target: Any, minimize: Any, maximize: Any, within: Any, digits: int) -> Findings:
    digits, (measure, goal) = checked_digits(digits), _goal(target, minimize, maximize)
    column, *others = curve.columns(measure)
    if others:
        raise InputError(f"{quoted(measure)} has several values: name one, like {column.name}.")
    if curve.symbols:
        raise InputError(f"There is no value for {', '.join(curve.symbols)}: only {curve.name} may be left open.")
    profiles = [Profile(curve, column, *each) for each in _parts(curve, _read_range(within))]
    is_proved = curve.is_exhaustive and all(each.is_proved for each in profiles)
    if flat := next((each for each in profiles if not each.knots), None):
        value = curve.value(column, between(*flat.within), digits).value
        how = "" if flat.is_proved else " at every point tried"
        raise InputError(
            f"{column.name} is {value}{how} for {range_text(curve.name, flat.within)}: choose a parameter that moves "
            "it, or another range with --between."
        )
    ranges = [(numeral(low, digits), numeral(high, digits)) for low, high in (each.within for each in profiles)]
    found = Findings(curve.name, column, goal, digits, ranges, [], is_proved)
    if isinstance(goal, str):
        best, is_known = _best(profiles, 1 if goal == "minimize" else -1, digits)
        return found._replace(solutions=best, is_proved=is_proved and is_known)
    met, doubtful = (
        in_order(p for each in profiles for p, is_sure in _met(each, goal) if is_sure == s) for s in (True, False)
    )
    solutions = [Finding(numeral(each, digits), numeral(goal, digits)) for each in met]
    reached = [] if met else [(_best([each], 1, digits)[0][0], _best([each], -1, digits)[0][0]) for each in profiles]
    doubts = [numeral(each, digits) for each in doubtful]
    return found._replace(solutions=solutions, is_proved=is_proved and not doubts, reached=reached, doubtful=doubts)


def _goal(target: Any, minimize: Any, maximize: Any) -> tuple[str, Fraction | str]:
    if [target, minimize, maximize].count(None) != 2:
        raise InputError("Give one goal: a target like mean_total=2, or a measure to minimize or to maximize.")
    if target is None:
        return (str(maximize), "maximize") if minimize is None else (str(minimize), "minimize")
    parts = target.split("=") if isinstance(target, str) else next(iter(target.items())) if _is_one(target) else target
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"The target {quoted(target)} is not one measure and its value: write it like mean_total=2.")
    return str(parts[0]).strip(), read_number("The target", parts[1])


def _is_one(target: Any) -> bool:
    return isinstance(target, Mapping) and len(target) == 1


def _read_range(given: Any) -> Stretch:
    if given is None:
        return Stretch(-inf, inf)
    ends: list[Point] = [
        float(each) if str(each).strip().lstrip("+-") == "inf" else read_number("between", each)
        for each in split_list("between", given, 9, "values")
    ]
    if len(ends) != 2 or compared(*ends) >= 0:
        raise InputError(f"between is {quoted(given)}: give a lower and then a higher end, like 1,10 or 1,inf.")
    return Stretch(*ends)


def _parts(curve: Curve, within: Stretch) -> list[tuple[Stretch, Stretch]]:
    """Each stretch that reaches into the range, with its part of that."""
    cut = (Stretch(in_order([a, within.low])[-1], in_order([b, within.high])[0]) for a, b in curve.stretches)
    if parts := [(whole, part) for whole, part in zip(curve.stretches, cut) if compared(*part) < 0]:
        return parts
    ranges = " and for ".join(range_text(curve.name, each) for each in curve.stretches)
    remedy = f"it is stable for {ranges}" if ranges else "change the other parameters"
    where = "any value" if curve.is_exhaustive else "any value tried"
    raise UnstableError(
        f"The model is not stable for {where} of {curve.name}{' in the range' * bool(ranges)}: {remedy}."
    )


def _best(profiles: Sequence[Profile], rises: int, digits: int) -> tuple[list[Finding], bool]:
    """All that agree to well beyond the digits asked for, and whether every rival has a known value."""
    rivals = [(each, knot) for each in profiles for knot in each.knots if knot.rises == rises]
    more = digits + _TIED_DIGITS
    values = [each.value(knot, more) for each, knot in rivals] if len(rivals) > 1 else [0.0]

    def ranked(profile: Profile, knot: Knot, value: Shown) -> Shown:
        """A limit that is not known counts as a value near it."""
        if value is not UNKNOWN or knot.is_attained:
            return value
        return profile.value(Knot(profile.within.grid(1)[0 if knot.side > 0 else -1], rises), more)

    ranks = [ranked(*rival, value) for rival, value in zip(rivals, values)]

    def kept() -> list[bool]:
        signed = [rises * (arb(v) if isinstance(v, float) else enclosure(v) if v.digits else arb.nan()) for v in ranks]
        return [not any(other < own for other in signed) for own in signed]

    chosen = [each for each, is_kept in zip(rivals, balls.at_precision(4 * more, kept)) if is_kept]
    places = [knot.place for each in profiles for knot in each.knots if knot.side and knot.is_attained]
    solutions = [
        Finding(
            numeral(knot.place, digits),
            each.value(knot, digits),
            bool(knot.side) and sum(compared(knot.place, other) == 0 for other in places) < 2,
            knot.is_attained,
        )
        for each, knot in chosen
    ]
    return list(dict.fromkeys(solutions)), all(isinstance(each, float) or each.digits for each in values)


def _met(profile: Profile, target: Fraction) -> Iterator[tuple[Point, bool]]:
    """The places where the target is met, or else may be."""
    signs = [_side(profile, knot, target) for knot in profile.knots]
    for knot, sign in zip(profile.knots, signs):
        is_close = sign is None and profile.value(knot, 1) is not UNKNOWN
        if is_close or (sign == 0 and knot.is_attained):
            yield knot.place, sign == 0
    for (low, before), (high, after) in pairwise(zip(profile.knots, signs)):
        if before in (None, -low.rises) and after in (None, low.rises):
            yield from ((each, True) for each in _crossing(profile, low, high, target, None in (before, after)))


def _side(profile: Profile, knot: Knot, target: Fraction) -> int | None:
    """The sign of the measure less the target, if it can be told."""
    for digits in _CLOSE_DIGITS:
        if isinstance(value := profile.value(knot, digits), float):
            return 1 if value > 0 else -1
        if not value.digits:
            return None
        gap = balls.at_precision(4 * digits, lambda: enclosure(value) - balls.ball(target))
        if not gap.contains(0):
            return 1 if gap > 0 else -1
        if gap.is_zero() or (digits == _CLOSE_DIGITS[0] and profile.equals(knot, target)):
            return 0
    return None


def _crossing(profile: Profile, low: Knot, high: Knot, target: Fraction, is_unsure: bool) -> Iterator[Point]:
    def gap(at: Fraction) -> arb:
        return (profile.at(at) - balls.ball(target)) * low.rises

    def sign(at: Fraction) -> int | None:
        return _side(profile, Knot(at, 0), target)

    start, ends = between(low.place, high.place), list[Fraction]()
    for end, wanted in ((low.place, -low.rises), (high.place, low.rises)):
        tries = islice(chain([start], approaching(start, end)), _UNSURE_TRIES if is_unsure else None)
        ends += islice((at for at in tries if sign(at) == wanted), 1)
    if len(ends) < 2 and not is_unsure:
        raise ComputationError("A solution lies too near an end of the range to be found: change the target.")
    if len(ends) == 2 and ends[0] <= 0 <= ends[1] and sign(Fraction(0)) == 0:
        yield Fraction(0)
    elif len(ends) == 2:
        yield crossing_point(gap, *off_zero(lambda at: sign(at) == low.rises, ends[0], ends[1]))
