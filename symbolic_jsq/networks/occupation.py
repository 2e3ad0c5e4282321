"""Mean times in a large network, each certified relative to its own size.

They are solved in doubles and refined with residuals in balls. derivations/certificate.md has the proof.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx
from numpy.typing import NDArray

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.balls import ImpreciseError, StalledError
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.dual import Dual, lifted, matrices_for
from symbolic_jsq.arithmetic.linear import rows_of
from symbolic_jsq.networks.fixed_point import Doubles
from symbolic_jsq.networks.scaling import How, Integers, Jumps, TrappedError, scaled

Values = NDArray[np.object_]
Flow = Mapping[int, Value]  # into some states

_MOST_PINS = 6
_EDGES_AT_ONCE = 1 << 14
_SMALLEST = 2.0**-200  # of a residual that goes into doubles without a unit of its own
_LEAST_GAIN = 2**-4  # in one step


class Network(NamedTuple):
    """An edge has the rate ``rates[kind]``. The outflow of a state that is reached sums its edges' rates.

    The rates and outflows are balls, or Duals of balls. No two edges join the same states, and none leaves ``outside``.
    """

    sources: Integers
    targets: Integers
    kinds: Integers
    rates: Values
    outflows: Values
    outside: int

    def with_edges(self, chosen: Any) -> "Network":
        return self._replace(sources=self.sources[chosen], targets=self.targets[chosen], kinds=self.kinds[chosen])

    def inflow(self, times: Values, state: int) -> Value:
        edges = self.with_edges(self.targets == state)
        flow: Value = (times[edges.sources] * self.rates[edges.kinds]).sum()
        return flow


def mean_times(network: Network, groups: Sequence[Sequence[Flow]], how: How) -> list[Values]:
    """For each flow, the mean time in each state. Those of one group share a scale, so they should be alike.

    A state that traps the chain is pinned: paths end on reaching it, and start afresh from it.
    """
    network = network.with_edges(np.argsort(network.targets, kind="stable"))
    pins: list[int] = []
    while len(pins) <= _MOST_PINS:
        cut = _Cut(network.with_edges(~np.isin(network.targets, pins)) if pins else network)
        try:
            restarts = [cut.times([{pin: 1}], how)[0] for pin in pins]
            times = [each for group in groups for each in cut.times(group, how)]
        except TrappedError as trap:
            if trap.state in (*pins, network.outside, len(network.outflows)):
                break
            pins.append(trap.state)
        else:
            return _rejoined(network, pins, restarts, times) if pins else times
    raise StalledError


def _rejoined(network: Network, pins: list[int], restarts: list[Values], times: list[Values]) -> list[Values]:
    """The chance of not returning to a pin is summed over the other ends, since 1 less that of returning cancels."""
    count, matrix = len(pins), matrices_for(network.rates[:1], arb_mat)
    moves = [[-network.inflow(each, pin) for pin in pins] for each in restarts]
    for index, (row, each) in enumerate(zip(moves, restarts)):
        row[index] = network.inflow(each, network.outside) - sum(row[:index] + row[index + 1 :])
    hits = matrix(len(times), count, [network.inflow(each, pin) for each in times for pin in pins])
    visits = rows_of(hits * matrix(count, count, [entry for row in moves for entry in row]).inv())
    return [sum((a * np.array(b, object) for a, b in zip(restarts, row)), each) for each, row in zip(times, visits)]


class _Cut:
    """A network in which nothing is trapped, with its edges in the order of their targets."""

    def __init__(self, network: Network) -> None:
        self._slopes = None
        if isinstance(network.rates[0], Dual):
            self._slopes, network = (_part(network, name) for name in ("slope", "value"))
        self._network = network
        (rates, powers), (outflows, others) = _split(network.rates), _split(network.outflows)
        edges = network.with_edges(rates[network.kinds] > 0)
        self._edges = (
            *edges[:2],
            rates[edges.kinds] / outflows[edges.sources],
            powers[edges.kinds] - others[edges.sources],
        )

    def times(self, flows: Sequence[Flow], how: How) -> list[Values]:
        network, found = self._network, []
        refiner = _Refiner(network, self._jumps(flows), how)
        for number, flow in enumerate(flows, 1):
            progress.announce(f"refining solution {number} of {len(flows)}")
            values, slopes = (np.full(len(network.outflows), arb(0)) for _ in range(2))
            for state, amount in flow.items():
                values[state], slopes[state] = arb(lifted(amount).value), arb(lifted(amount).slope)
            times = refiner.times(values, np.array(list(flow)))
            if self._slopes is not None:
                slopes = refiner.times(slopes + _imbalance(self._slopes, times), np.arange(len(slopes)))
                times = np.fromiter(map(Dual, times, slopes), object)
            found.append(times)
        return found

    def _jumps(self, flows: Sequence[Flow]) -> Jumps:
        entering = {state: arb(lifted(amount).value) for flow in flows for state, amount in flow.items()}
        states = np.array(sorted(state for state, amount in entering.items() if amount > 0))
        origin = len(self._network.outflows)
        added = np.full(len(states), origin), states, *_split(np.array([entering[each] for each in states], object))
        places = np.searchsorted(self._edges[1], states)
        return Jumps(origin + 1, *(np.insert(old, places, new) for old, new in zip(self._edges, added)))


class _Refiner:
    def __init__(self, network: Network, jumps: Jumps, how: How) -> None:
        self._network, self._scaled = network, scaled(jumps, how)
        reached, matrix = self._scaled.reached[:-1], self._scaled.jumps
        scales, places = np.unique(self._scaled.scales[:-1], return_inverse=True)
        powers = np.array([arb((1, scale)) for scale in scales.tolist()] + [arb(0)], object)
        places[~reached] = -1
        self._units = powers[places] / network.outflows
        self._per_unit = np.append(1 / powers[:-1], arb(0))[places]
        self._rounding = (int(np.diff(matrix.indptr).max()) + 16) * 2.0**-52

    def times(self, entering: Values, states: Integers) -> Values:
        """``entering`` is 0 outside ``states``."""
        if not all(map(arb.is_zero, entering[~self._scaled.reached[:-1]])):
            raise StalledError
        rough = self._per_unit[states] * entering[states]
        size = max(map(arb.abs_upper, rough))
        if size.is_zero():
            return entering
        size = arb(1) if _SMALLEST < size < 1 / _SMALLEST else size
        right = np.zeros(len(entering) + 1)
        right[states] = (rough / size).astype(float)
        change = self._solve(right)
        times, left = self._in_time(change, size), size * self._unexplained(right, change)
        goal = size * float(np.abs(change).max()) * arb(2) ** -(ctx.prec * 9 // 16) / self._scaled.amplification
        while True:
            residual = _imbalance(self._network, times)
            residual[states] += entering[states]
            residual *= self._per_unit
            blur = residual.sum().rad()  # at least any one entry's
            unit = (
                arb(1)
                if _SMALLEST < left < 1 / _SMALLEST
                else arb((1, int(left.log_base(2).mid().floor().unique_fmpz())))
            )
            right[:-1] = (residual if unit == 1 else residual / np.array(unit, object)).astype(float)
            if not (np.all(np.isfinite(right)) and blur.is_finite()):
                raise ImpreciseError
            change = self._solve(right)
            before, left = left, (unit * self._unexplained(right, change)).upper()
            if left < goal or left < blur:
                return np.add(times, self._in_time(change, unit, (left + blur) * self._scaled.amplification))
            if not left < before * _LEAST_GAIN and not blur > before:
                raise StalledError
            times += self._in_time(change, unit)

    def _in_time(self, change: Doubles, unit: arb, error: arb | None = None) -> Values:
        visits = change[:-1].astype(object)
        visits = visits if unit == 1 else visits * np.array(unit, object)
        times: Values = self._units * (visits if error is None else visits + np.array(arb(0, error.upper()), object))
        return times

    def _solve(self, right: Doubles) -> Doubles:
        return np.append(self._scaled.solve(right, False)[:-1], 0.0)  # the origin is no state of the network

    def _unexplained(self, right: Doubles, change: Doubles) -> arb:
        """A bound on the residual that a correction leaves, which allows for every rounding in doubles."""
        matrix = self._scaled.jumps
        sizes = np.abs(right) + matrix @ np.abs(change) + np.abs(change)
        bounds = np.abs(right + matrix @ change - change) + self._rounding * sizes
        return arb(float(bounds.max())) * (1 + arb(2) ** -40) + arb(2) ** -900 * (1 + arb(float(sizes.max())))


def _imbalance(network: Network, times: Values) -> Values:
    """Each state's inflow less its outflow."""
    inflow: Values = np.full(len(times), arb(0))
    for start in range(0, len(network.sources), _EDGES_AT_ONCE):
        edges = network.with_edges(slice(start, start + _EDGES_AT_ONCE))
        firsts = np.flatnonzero(np.diff(edges.targets, prepend=-1))
        flows = np.add.reduceat(times[edges.sources] * network.rates[edges.kinds], firsts)
        flows[0] += inflow[edges.targets[0]]  # its other edges may be in the batch before
        inflow[edges.targets[firsts]] = flows
    inflow -= times * network.outflows
    return inflow


def _part(network: Network, name: str) -> Network:
    """The values or the slopes of a network of Duals."""
    take = np.frompyfunc(lambda number: arb(getattr(number, name)), 1, 1)
    return network._replace(rates=take(network.rates), outflows=take(network.outflows))


def _split(numbers: Values) -> tuple[Doubles, Integers]:
    """Mantissas that are right to 2^-52, and exponents, of balls that are not negative."""
    if min(map(arb.rel_accuracy_bits, numbers)) < 56:
        raise ImpreciseError
    with np.errstate(over="ignore"):
        mantissas, powers = np.frexp(numbers.astype(float))
    exponents = powers.astype(np.intp)
    for index in np.flatnonzero((np.abs(exponents) > 900) | (mantissas == 0) | np.isinf(mantissas)):
        whole, exponent = map(int, numbers[index].mid().man_exp())
        mantissas[index], exponents[index] = whole / (1 << whole.bit_length()), exponent + whole.bit_length()
    if np.any(mantissas < 0):
        raise StalledError
    return mantissas, exponents
