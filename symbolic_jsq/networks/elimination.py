"""Mean times in the states of a finite network, by sparse elimination over any numbers.

``rates[i][j]`` is the rate from i to j, and ``rates[i][OUT]`` the rate of leaving. Each pivot is a sum of rates
(Grassmann, Taksar and Heyman), so nothing cancels, and tiny probabilities keep their digits.
"""

import heapq
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.domains import MatrixType, Value, total
from symbolic_jsq.arithmetic.linear import filled

Rates = Sequence[Mapping[int, Value]]
OUT = -1

_CHEAP_PIVOT = 64
_DENSE_ADVANTAGE = 12  # FLINT's loops over Python's


class _Pivot(NamedTuple):
    state: int
    holding: Value
    shares: dict[int, Value]  # of the flow out of it
    inflows: dict[int, Value]


class Eliminated:
    """States go cheapest first. Once the rest is dense, it is left to a matrix of ``matrix_type``."""

    def __init__(self, rates: Rates, matrix_type: MatrixType) -> None:
        self._size, self._matrix_type, self._pivots = len(rates), matrix_type, list[_Pivot]()
        rows = {i: {j: rate for j, rate in row.items() if j != i} for i, row in enumerate(rates)}
        sources: dict[int, set[int]] = {state: set() for state in (*rows, OUT)}
        for i, row in rows.items():
            for j in row:
                sources[j].add(i)
        waiting = [(0, state) for state in rows]
        while waiting:
            noted, state = heapq.heappop(waiting)
            if (cost := len(sources[state]) * len(rows[state])) > noted:
                heapq.heappush(waiting, (cost, state))
            elif cost > _CHEAP_PIVOT and cost * _DENSE_ADVANTAGE > len(rows) ** 2:
                break
            else:
                self._pivots.append(_eliminate(state, rows, sources))
                if len(rows) % 500 == 499:
                    progress.announce(f"eliminating states, {len(rows):,} to go")
        self._core = list(rows)
        place = {state: index for index, state in enumerate(self._core)}
        entries = [(place[j], place[i], -rate) for i, row in rows.items() for j, rate in row.items() if j != OUT]
        entries += [(place[i], place[i], total(row.values())) for i, row in rows.items()]
        self._transposed = filled(matrix_type, len(rows), len(rows), entries)

    def times(self, entering: Sequence[Value]) -> list[Value]:
        """The mean time in each state before leaving, for this flow into the states."""
        flow = [*entering, 0]  # the last is OUT's
        for pivot in self._pivots:
            for state, share in pivot.shares.items():
                flow[state] += flow[pivot.state] * share
        times: list[Value] = [0] * self._size
        if self._core:
            right = self._matrix_type(len(self._core), 1, [flow[state] for state in self._core])
            for state, time in zip(self._core, self._transposed.solve(right).entries()):
                times[state] = time
        for state, holding, _, inflows in reversed(self._pivots):
            times[state] = (flow[state] + total(times[i] * rate for i, rate in inflows.items())) * holding
        return times


def _eliminate(state: int, rows: dict[int, dict[int, Value]], sources: dict[int, set[int]]) -> _Pivot:
    row = rows.pop(state)
    holding = 1 / total(row.values())
    shares = {j: rate * holding for j, rate in row.items()}
    inflows = {i: rows[i].pop(state) for i in sources.pop(state)}
    for i, rate in inflows.items():
        other = rows[i]
        for j, share in shares.items():
            other[j] = other[j] + rate * share if j in other else rate * share
        other.pop(i, None)
    for j in shares:
        sources[j].update(inflows)
        sources[j] -= {state, j}
    return _Pivot(state, holding, shares, inflows)


def leaving_at(rates: Rates, state: int) -> Rates:
    """The network that is left on every return to a state. Its times from there are the stationary weights."""
    rows = [dict(row) for row in rates]
    rows[state].pop(state, None)
    for row in rows:
        if state in row:
            row[OUT] = row.get(OUT, 0) + row.pop(state)
    return rows


def stationary_weights(rates: Rates, recurrent: int, matrix_type: MatrixType) -> list[Value]:
    """A multiple of the stationary distribution, given one state of the only closed class."""
    if not rates[recurrent].keys() - {recurrent}:
        return list(matrix_type(1, len(rates), [int(state == recurrent) for state in range(len(rates))]).entries())
    network = Eliminated(leaving_at(rates, recurrent), matrix_type)
    return network.times([int(state == recurrent) for state in range(len(rates))])
