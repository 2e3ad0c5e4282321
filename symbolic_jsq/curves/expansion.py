"""A measure's series: where it is taken, how many terms the work needs, and its coefficients to certified digits."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from flint import ctx

from symbolic_jsq import limits, progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import Algebraic
from symbolic_jsq.arithmetic.dual import KinkError
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.arithmetic.series import Coefficient, RamifiedError, Series, ShortError
from symbolic_jsq.curves.around import Around, ExtendedError, Place
from symbolic_jsq.curves.curve import Curve, Stretch
from symbolic_jsq.curves.leading import OutOfReachError
from symbolic_jsq.curves.points import Point, compared, numeral
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import UNKNOWN, certified_numeral
from symbolic_jsq.reading.numbers import exact_text
from symbolic_jsq.reading.values import read_value

_FIRST_LENGTH, _MOST_LOST = 2, 100  # terms

Terms = dict[Fraction, Coefficient]  # by their powers, and without those that are 0


class Expansion(NamedTuple):
    """``at`` is as it was asked for: a value, infinity, or "limit". Exact coefficients have None for ``digits``."""

    name: str
    at: Any
    place: Place
    order: int
    digits: int | None
    terms: dict[Column, dict[int, Coefficient]]
    origin: Any = None  # the limit, as the coefficients are given
    steps: Sequence[Any] = ()  # of the quantities that symbolic coefficients name
    notes: Sequence[str] = ()
    indexed: frozenset[Any] | None = None  # with symbols, the names whose subscripts are sets of queues


def read_place(at: Any) -> Any:
    """A value, which may hold symbols, infinity, or "limit"."""
    word = str(at).strip().lower() if isinstance(at, str | float) or getattr(at, "is_infinite", False) else ""
    if word in ("inf", "+inf", "infinity", "oo", "∞"):
        return inf
    return "limit" if word == "limit" else read_value("at", at)


def checked_order(order: object) -> int:
    return limits.whole_number("order", order, -limits.SERIES_ORDER, limits.SERIES_ORDER)


def located(curve: Curve, at: Any) -> tuple[Place, Stretch]:
    origin = curve.first_limit() if at == "limit" else at
    sides = {side: each for side in (-1, 1) for each in curve.stretches if each.holds(origin, side)}
    if origin == inf and (last := curve.stretches[-1:]) and last[0].high == inf:
        return Place(inf, 1), last[0]
    if not sides or origin == inf:
        raise _no_steady_state(curve, at)
    side = max(sides) if at != "limit" else min(sides)
    is_limit = any(compared(origin, each) == 0 for each in curve.limits)
    return Place(origin, side, len(set(map(id, sides.values()))) < len(sides), is_limit, at == "limit"), sides[side]


def numeric_expansion(curve: Curve, columns: Sequence[Column], at: Any, order: int, digits: int | None) -> Expansion:
    place, stretch = located(curve, at)
    origin, found = place.origin, expanded(curve, columns, place, stretch, order, digits)
    if isinstance(origin, Algebraic):
        origin.field.name = limit_name(curve.name, place.side)
    terms = dict(zip(columns, (whole_powers(curve.name, at, place, *each) for each in zip(columns, found))))
    shown = None if at != "limit" else place.origin if digits is None else numeral(origin, digits)
    return Expansion(curve.name, at, place, order, digits, terms, shown, notes=list(notes(curve, at, place)))


def limit_name(name: str, side: int) -> str:
    return f"{name}_{'max' if side < 0 else 'min'}"


def notes(curve: Curve, at: Any, place: Place) -> list[str]:
    if at == "limit":
        if not curve.is_exhaustive:
            return ["The limit comes from a search, and is not proved to be the only one."]
        return [f"Stability changes at {len(curve.limits)} values, and this is the first."] * (len(curve.limits) > 1)
    if place.is_two_sided or at == inf or (at == 0 and place.side > 0):
        return []
    return [f"The series is for values {'above' if place.side > 0 else 'below'} the point."]


def whole_powers(name: str, at: Any, place: Place, column: Column, terms: Terms) -> dict[int, Coefficient]:
    if odd := [power for power in terms if power.denominator > 1]:
        origin = "the limit" if at == "limit" else str(at)
        value = f"1/s^{place.root}" if at == inf else f"{origin} {'+-'[place.side < 0]} s^{place.root}"
        raise InputError(
            f"The expansion of {column.name} there needs fractional powers, the first of which is {min(odd)}: write "
            f"{value.removeprefix('0 + ')} for {name}, and expand in s at 0."
        )
    return {int(power): value for power, value in terms.items()}


def expanded(
    curve: Curve, columns: Sequence[Column], place: Place, stretch: Stretch, order: int, digits: int | None
) -> list[Terms]:
    """No ball can show that a coefficient is 0, so where one may be, the work is done again exactly."""
    solve = curve.solver(columns, stretch)

    def run(exact: bool) -> list[Terms]:
        def attempt(length: int) -> list[Series]:
            ring = Around(place, length, exact)
            return list(map(ring.series, solve(ring)))

        return with_enough_terms(attempt, place, order)

    if digits is None:
        return run(_require_exact(curve, place, order))
    start = balls.starting_bits(digits) + 64 * (1 + max(order, 0) // 8)

    is_short = place.origin == 0 and curve.exact_order(place.origin) == limits.SERIES_ORDER

    def numerals(found: list[Terms], is_last: bool = False) -> list[Terms]:
        def shown(value: Coefficient) -> Any:
            return UNKNOWN if is_last and balls.as_ball(value).contains(0) else certified_numeral(value, digits)

        return [{power: shown(value) for power, value in terms.items()} for terms in found]

    def exactly() -> list[Terms]:
        found = run(_require_exact(curve, place, order))
        return balls.escalate(start, lambda: numerals(found))

    def attempt() -> list[Terms]:
        if ctx.prec == (start if is_short else 4 * start):
            with suppress(OutOfReachError):
                return exactly()
        if ctx.prec > 32 * start:
            raise ComputationError("A leading term of the series cannot be told from 0: move a parameter slightly.")
        return numerals(run(False), ctx.prec >= 8 * start)

    return balls.escalate(start, attempt)


def with_enough_terms(attempt: Callable[[int], list[Series]], place: Place, order: int) -> list[Terms]:
    """A short run shows how many terms the work loses."""
    length = _FIRST_LENGTH
    while length <= (max(order, 0) + _MOST_LOST) * place.root:
        progress.announce(f"working with {length} terms")
        try:
            found, end = attempt(length), (order + 1) * place.root
            if (lacking := max(end - each.order for each in found)) <= 0:
                return [_terms(each, end, place) for each in found]
            length += lacking
        except ShortError:
            length += 1 + length // 4
        except RamifiedError as error:
            place.root, place.starts = place.root * error.root, None
        except ExtendedError:
            continue
        except KinkError:
            raise InputError(
                "There is no series at this point, since the measure has a corner there: for one side, write the point "
                "plus or minus s^2 for the parameter, and expand in s at 0."
            ) from None
    raise ComputationError("The work on the series cancels without end: move a parameter slightly.")


def _require_exact(curve: Curve, place: Place, order: int) -> bool:
    origin = place.origin
    if isinstance(origin, Irrational) or (
        isinstance(origin, Algebraic) and origin.field.degree > limits.SERIES_FIELD_DEGREE
    ):
        raise OutOfReachError
    if order > (most := curve.exact_order(origin)):
        raise OutOfReachError(f"there are limited to order {most}")
    return True


def _terms(series: Series, end: int, place: Place) -> Terms:
    is_turned = place.side < 0 and not place.is_distance
    terms = ((k, term) for k, term in zip(range(series.low, end), series.terms) if not series.ring.is_zero(term))
    return {Fraction(k, place.root): -term if is_turned and k // place.root % 2 else term for k, term in terms}


def _no_steady_state(curve: Curve, origin: Fraction | float) -> InputError | UnstableError:
    where = f"for large {curve.name}" if origin == inf else f"near {curve.name} = {exact_text(origin)}"
    ends = (range_text(curve.name, each) for each in curve.stretches)
    remedy = f"it is stable for {' and for '.join(ends)}" if curve.stretches else "change the other parameters"
    near = [Fraction(2**64)] if isinstance(origin, float) else [origin + Fraction(k, 2**64) for k in (-1, 1)]
    if all(curve.verdict(each) is None for each in near):
        return InputError(f"There is no series, since the parameters give no valid model {where}: {remedy}.")
    return UnstableError(f"There is no series, since the model is unstable {where}: {remedy}.")


def range_text(name: str, stretch: Stretch) -> str:
    low, high = map(_end, stretch)
    return " < ".join([*low, name, *high]) if high else f"{name} > {low[0]}" if low else f"every {name}"


def _end(point: Point) -> list[str]:
    if isinstance(point, Fraction):
        return [exact_text(point)]
    return [] if isinstance(found := numeral(point, 8), float) else [str(found.value)]
