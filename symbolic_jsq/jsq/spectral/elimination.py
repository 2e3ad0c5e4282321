"""Solves the balance equations within a level by block elimination, over any matrix type.

An arrival adds a queue to the longest set and a service removes one, so the equations are block
tridiagonal in the set's size. What follows a service depends on the remaining set alone, so the matrices
that must be inverted have a row for each set rather than for each phase: at most 70 for eight queues.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.domains import Matrix, MatrixType, Value, total
from symbolic_jsq.arithmetic.linear import dot, filled, identity, rows_of
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.level import generate_level
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.states import Event


class Layer(NamedTuple):
    """The phases with one size of the longest set. Each list gives a row, a column and what fills it."""

    phases: int
    sets: int
    arrivals: list[tuple[int, int, int, int]]  # to the next layer: the server, and the join
    services: list[tuple[int, int, int]]  # to the sets of the layer before, or out of the level: the server
    picks: list[tuple[int, int, int, int]]  # from this layer's sets to its phases: the server, and the phase


@lru_cache(maxsize=16)
def layers(counts: tuple[int, ...]) -> list[Layer]:
    level = generate_level(counts)
    every_size, sizes = np.arange(sum(counts) + 2), level.sizes[level.phases.set]
    sets, starts = (np.searchsorted(each, every_size).tolist() for each in (level.sizes, sizes))
    result = [Layer(b - a, d - c, [], [], []) for (a, b), (c, d) in zip(pairwise(starts[1:]), pairwise(sets[1:]))]
    columns = (each.tolist() for each in (sizes, level.phases.set, level.phases.chosen, level.remaining))
    for phase, (size, longest, server, remaining) in enumerate(zip(*columns)):
        layer, row = result[size - 1], phase - starts[size]
        layer.services.append((row, remaining - sets[size - 1], server))
        layer.picks.append((longest - sets[size], row, server, phase))
    arrivals = sizes[level.source], level.source, level.target, level.phases.chosen[level.source], level.join
    for size, source, target, server, join in zip(*(each.tolist() for each in arrivals)):
        result[size - 1].arrivals.append((source - starts[size], target - starts[size + 1], server, join))
    return result


class EliminatedLevel:
    """The ``Responses`` of a level."""

    def __init__(self, parameters: Parameters, classes: Classes, matrix_type: MatrixType) -> None:
        self._classes, self._matrix_type = classes, matrix_type
        self._parts = _times(parameters.of_classes(classes), classes.counts, matrix_type)
        self.one_longest, self.all_equal = (rows_of(self._parts[end].transpose()) for end in (0, -1))

    def weight(self, from_above: Sequence[Value]) -> Callable[[Event], Value]:
        """The flows may lie in a larger field than the times. Products there are dear, so they then come last."""
        matrix_type, ways = self._matrix_type, len(from_above) + 1
        if is_combined := isinstance(from_above[0], arb):
            flows = matrix_type(1, ways, [1, *from_above])
            times = [time for part in self._parts for time in (flows * part).entries()]
        else:
            times = [time for part in self._parts for time in part.transpose().entries()]
            matrix = matrix_type(len(times) // ways, ways, times)

        def weight(event: Event) -> Value:
            numerators, denominator = _portions(self._classes, event)
            if is_combined:
                whole = total([time if n == 1 else time * n for time, n in zip(times, numerators) if n])
            else:
                below, *above = (matrix_type(1, len(numerators), numerators) * matrix).entries()
                whole = total([dot(from_above, above), below])
            return whole if denominator == 1 else whole / denominator

        return weight


@lru_cache(maxsize=1024)
def _portions(classes: Classes, event: Event) -> tuple[list[int], int]:
    level = generate_level(classes.counts)
    portions, numerators = level.portions(classes, event), np.zeros(len(level.remaining), object)
    numerators[portions.places] = portions.numerators
    return numerators.tolist(), portions.denominator


def _times(rates: Parameters, counts: tuple[int, ...], matrix_type: MatrixType) -> list[Matrix]:
    """For each layer, a row for each way into the level and a column for each phase. ``rates`` are the classes'."""
    classes, lam, mu = len(counts), rates.lam, rates.mu
    level, structure = generate_level(counts), layers(counts)
    holding = [1 / (lam + rate) for rate in mu]
    arriving = [lam * time for time in holding]
    joining, picking = level.joins.shares(rates.p).tolist(), level.phases.shares(rates.q).tolist()

    def services(index: int) -> Matrix:
        layer = structure[index]
        entries = ((row, column, mu[server]) for row, column, server in layer.services)
        return filled(matrix_type, layer.phases, structure[index - 1].sets, entries)

    # Downwards: from each phase, the flow that first reaches each set of the layer before.
    from_above = filled(matrix_type, classes + 1, classes, ((i + 1, i, arriving[i]) for i in range(classes)))
    descent = services(len(structure) - 1)
    falling = from_above * descent
    steps = []
    for index in range(len(structure) - 2, -1, -1):
        progress.announce(f"eliminating the phases with {index + 1} longest queues")
        layer = structure[index]
        entries = ((r, c, arriving[server] * joining[join]) for r, c, server, join in layer.arrivals)
        up = filled(matrix_type, layer.phases, structure[index + 1].phases, entries)
        entries = ((r, c, holding[server] * picking[phase]) for r, c, server, phase in layer.picks)
        pick = filled(matrix_type, layer.sets, layer.phases, entries)
        returning = up * descent
        revisits = _geometric_sum(pick * returning, matrix_type)
        steps.append((up, returning, revisits, pick, falling))
        if index > 0:
            down = services(index)
            passing = revisits * (pick * down)
            descent = down + returning * passing
            falling = falling * passing

    # Upwards: what enters a layer from below, plus all that comes back to it or falls into it.
    rising = filled(matrix_type, classes + 1, classes, ((0, i, arriving[i] * joining[i]) for i in range(classes)))
    times = []
    for up, returning, revisits, pick, falling in reversed(steps):
        times.append(rising + (rising * returning + falling) * revisits * pick)
        rising = times[-1] * up
    return [*times, rising + from_above]


def _geometric_sum(matrix: Matrix, matrix_type: MatrixType) -> Matrix:
    """(I - matrix)^-1. The matrix is substochastic, so balls need none of the preconditioning that is FLINT's habit."""
    unit = identity(matrix_type, matrix.nrows())
    system = unit - matrix
    return system.solve(unit, algorithm="lu") if isinstance(system, arb_mat) else system.inv()
