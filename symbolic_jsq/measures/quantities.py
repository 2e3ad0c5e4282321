"""Functions of the state, and their means. In the tail, each is a polynomial in the level on a few ranges."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.dual import Dual, is_zero
from symbolic_jsq.arithmetic.far import PeriodError, Window, coefficients_of
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.arithmetic.polynomials import evaluate, multiply, shifted
from symbolic_jsq.chain.graphs import members
from symbolic_jsq.chain.stepping import InhomogeneousError, applied, far, moved
from symbolic_jsq.chain.structure import Part, in_flint
from symbolic_jsq.errors import InputError
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.rules.interface import Rules

_SHORT_RANGE = 8  # levels, which are then added up one by one


class Piece(NamedTuple):
    """For some phases, a polynomial in the level less ``low``. ``high`` is None for no end."""

    low: int
    high: int | None
    polynomials: Mapping[int, Sequence[Any]]


class Quantity(NamedTuple):
    """Its value in each boundary state, and its pieces. These hold no phase that has probability 0 throughout."""

    boundary: Sequence[Any]
    pieces: Sequence[Piece]

    def weights(self) -> list[Any]:
        return [*self.boundary, *(c for piece in self.pieces for each in piece.polynomials.values() for c in each)]

    def is_positive(self) -> bool:
        """Whether its mean is plainly above 0."""
        if any(isinstance(weight, Dual | Irrational) or weight < 0 for weight in self.weights()):
            return False
        return any(self.boundary) or any(each[0] for piece in self.pieces for each in piece.polynomials.values())


class Quantities:
    """Makes the quantities of one steady state."""

    def __init__(self, rules: Rules, steady: Part) -> None:
        self._rules, self._steady = rules, steady
        self._states = list(steady.states.values())
        self._support = cache(lambda low, high: list(members(steady.support(low, high))) if steady.phases else [])

    def product(self, orders: Mapping[int, int]) -> Quantity:
        """Of powers of the variables with these indices."""
        steady, boundary = self._steady, [1] * len(self._states)
        polynomials: dict[int, Sequence[int]] = dict.fromkeys(self._support(steady.first, None), (1,))
        for index, order in orders.items():
            boundary = [value * state[index] ** order for value, state in zip(boundary, self._states)]
            for phase in polynomials:
                step = steady.direction[index]
                line = (
                    [steady.phases[phase][index] + step * steady.first, step] if step else [steady.phases[phase][index]]
                )
                for _ in range(order):
                    polynomials[phase] = multiply(polynomials[phase], line)
        return Quantity(boundary, [Piece(steady.first, None, polynomials)])

    def event(self, ranges: Mapping[int, tuple[Any, Any]]) -> Quantity:
        """That each of these variables lies between two values, inclusive. None is no bound."""
        steady, phases = self._steady, defaultdict[tuple[int, int | None], list[int]](list)
        for phase, state in enumerate(steady.phases):
            lows, highs = [steady.first], list[int]()
            for index, ends in ranges.items():
                if step := steady.direction[index]:
                    below, above = ends if step > 0 else ends[::-1]
                    lows += [] if below is None else [-((state[index] - below) // step)]
                    highs += [] if above is None else [(above - state[index]) // step]
                elif not _within(state[index], *ends):
                    highs.append(steady.first - 1)
            if not highs or max(lows) <= min(highs):
                phases[max(lows), min(highs, default=None)].append(phase)
        boundary = [int(all(_within(state[index], *ends) for index, ends in ranges.items())) for state in self._states]
        return Quantity(
            boundary,
            [Piece(*ends, dict.fromkeys({*chosen} & {*self._support(*ends)}, (1,))) for ends, chosen in phases.items()],
        )

    def observed(self) -> list[Quantity]:
        """The labels and rewards. Their pieces are found from the highest levels down."""
        rules, steady = self._rules, self._steady
        if not rules.observed:
            return []
        rows = [applied(rules, rules.observe, state) for state in self._states]
        pieces: list[list[Piece]] = [[] for _ in rules.observed]
        high: int | None = None
        while steady.phases and (high is None or high >= steady.first):
            low, values = self._observed_down_from(high)
            for k, found in enumerate(pieces):
                found.append(
                    Piece(
                        low,
                        high,
                        {
                            j: list(map(in_flint, shifted(coefficients_of(values[j][k]), low)))
                            for j in self._support(low, high)
                        },
                    )
                )
            high = low - 1
            if len(pieces[0]) > limits.RECURRENT_STATES:
                raise InputError(
                    f"A label or reward changes its form more than {limits.RECURRENT_STATES:,} times: simplify it."
                )
        return [Quantity([in_flint(row[k]) for row in rows], found) for k, found in enumerate(pieces)]

    def _observed_down_from(self, high: int | None) -> tuple[int, dict[int, Sequence[Value]]]:
        rules, steady, window = self._rules, self._steady, Window(high)
        try:
            states = {
                phase: far(steady.phases[phase], steady.direction, window)
                for phase in self._support(steady.first, high)
            }
            values = {phase: applied(rules, rules.observe, state) for phase, state in states.items()}
            low = steady.first if window.lowest is None else max(window.lowest, steady.first)
            for phase, found in values.items() if rules.is_opaque else ():
                plain = applied(rules, rules.observe, moved(steady.phases[phase], steady.direction, low))
                for each, value, other in zip(rules.observed, found, plain):
                    if not is_zero(evaluate(coefficients_of(value), low) - other):
                        raise InputError(
                            f"The {each.origin} is not the same function for all large values: make it depend on its "
                            "arguments alone, by arithmetic and comparisons, and use Fractions for floats."
                        )
            return low, values
        except (PeriodError, InhomogeneousError):
            if high is None:
                raise
        states = {phase: moved(steady.phases[phase], steady.direction, high) for phase in self._support(high, high)}
        return high, {phase: applied(rules, rules.observe, state) for phase, state in states.items()}


class Means:
    """``convert`` takes a rational into the distribution's own numbers."""

    def __init__(self, distribution: Distribution, steady: Part, convert: Callable[[Any], Value]) -> None:
        self.distribution = distribution
        self.boundary = [distribution.boundary[site] for site in steady.states]
        self._level, self._beyond, self._convert = cache(distribution.level), cache(distribution.beyond), convert
        self.known: dict[object, Value] = {}

    def of(self, quantity: Quantity) -> Value:
        terms = [self._convert(0), self._weighted(self.boundary, quantity.boundary)]
        for low, high, polynomials in quantity.pieces:
            polynomials = {phase: each for phase, each in polynomials.items() if not all(map(is_zero, each))}
            if high is not None and high - low < _SHORT_RANGE:
                for n in range(low, high + 1) if polynomials else ():
                    terms += [
                        self._level(n)[j] * self.number(evaluate(each, n - low)) for j, each in polynomials.items()
                    ]
                continue
            terms.append(self._from(low, polynomials))
            if high is not None:
                terms.append(
                    -self._from(high + 1, {j: shifted(each, high + 1 - low) for j, each in polynomials.items()})
                )
        return total(terms)

    def _from(self, start: int, polynomials: Mapping[int, Sequence[Any]]) -> Value:
        terms = ((j, k, c) for j, each in polynomials.items() for k, c in enumerate(each) if not is_zero(c))
        return total(self._beyond(start, k)[j] * self.number(c) for j, k, c in terms)

    def _weighted(self, values: Sequence[Value], weights: Sequence[Any]) -> Value:
        """Few weights differ, so the values are added first."""
        if any(isinstance(weight, Dual | Irrational) for weight in weights):
            return total(value * self.number(weight) for value, weight in zip(values, weights))
        groups: defaultdict[Any, list[Value]] = defaultdict(list)
        for value, weight in zip(values, weights):
            groups[weight].append(value)
        return total(total(group) * weight for weight, group in groups.items() if weight)

    def number(self, weight: Any) -> Value:
        return weight.map(self._convert) if isinstance(weight, Dual) else self._convert(weight)


def constant_value(quantity: Quantity) -> Any:
    """Its one value in every recurrent state, or else None. The pieces must cover the tail."""
    polynomials = [each for piece in quantity.pieces for each in piece.polynomials.values()]
    first, *others = [*quantity.boundary, *(each[0] for each in polynomials)]
    is_flat = all(is_zero(c) for each in polynomials for c in each[1:])
    return first if is_flat and all(is_zero(other - first) for other in others) else None


def _within(value: Any, low: Any, high: Any) -> bool:
    if low == high and low is not None:  # for values that have no order
        return bool(value == low)
    return bool((low is None or low <= value) and (high is None or value <= high))
