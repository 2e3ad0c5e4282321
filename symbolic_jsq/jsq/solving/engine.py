"""The engine's methods, applied to the queues."""

from collections.abc import Callable, Sequence
from functools import cache
from math import comb

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.chain.drift import drifts_down
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.errors import UnstableError
from symbolic_jsq.jsq.model.chain import queue_levels
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase, State, everyone
from symbolic_jsq.jsq.model.states import Event, first_length, lag, phases
from symbolic_jsq.jsq.solving.distribution import QueueDistribution
from symbolic_jsq.methods.cramer.solver import CramerSolver
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.methods.matrix_geometric.solver import matrix_geometric

_LAST_READ_LEVEL = 8  # the later ones follow from the geometric form, whose powers stay short


def stable_levels(parameters: Parameters) -> Levels:
    levels = queue_levels(parameters.map(balls.rational))
    if not drifts_down(levels.tail):
        raise UnstableError
    return levels


class ByCramer:
    def __init__(self, parameters: Parameters) -> None:
        self._parameters, self.solver = parameters, CramerSolver(stable_levels(parameters))

    def balls(self) -> QueueDistribution:
        return _OfQueues(self.solver.balls(), self._parameters.map(balls.ball))

    def exact(self) -> QueueDistribution:
        return _OfQueues(self.solver.exact(), self._parameters.map(self.solver.field[0]))


class ByMatrixGeometric:
    """``exact`` comes from another method, and serves only to recognise a value that is exactly 0."""

    def __init__(self, parameters: Parameters, exact: Callable[[], QueueDistribution]) -> None:
        self._parameters, self._levels, self._exact = parameters, stable_levels(parameters), exact

    def balls(self) -> QueueDistribution:
        return _OfQueues(matrix_geometric(self._levels), self._parameters.map(balls.ball))

    def exact(self) -> QueueDistribution:
        return self._exact()


class _OfQueues:
    def __init__(self, distribution: Distribution, parameters: Parameters) -> None:
        self.parameters, self._distribution, queues = parameters, distribution, parameters.queues
        self._phases = phases(queues)
        self.boundary = [self.probability(State(0, Phase(everyone(queues), server))) for server in range(queues)]
        self.eta = total(distribution.level(2)) / total(distribution.level(1))
        self._beyond = cache(lambda order: distribution.beyond(1, order))
        self._by_phase = cache(self._excess_moments)

    def excess_moment(self, order: int, event: Event) -> Value:
        return total(value for phase, value in zip(self._phases, self._by_phase(order)) if event.holds(phase))

    def probability(self, state: State) -> Value:
        n, index = first_length(state), self._phases.index(state.phase)
        if n == 0:
            return self._distribution.boundary[0, index]
        if n <= _LAST_READ_LEVEL:
            return self._distribution.level(n)[index]
        return self._distribution.level(1)[index] * self.eta ** (n - 1)

    def _excess_moments(self, order: int) -> Sequence[Value]:
        """K is L_1 - 1 where the first queue is longest, and elsewhere L_1."""
        return [
            total(comb(order, k) * self._beyond(k)[index] for k in range(order + 1))
            + (0 if order else self._distribution.boundary[0, index])
            if lag(phase)
            else self._beyond(order)[index]
            for index, phase in enumerate(self._phases)
        ]
