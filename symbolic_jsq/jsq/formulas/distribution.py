"""The geometric distribution and its measures, with names for the quantities that recur."""

from collections.abc import Sequence

from symbolic_jsq.arithmetic.polynomials import evaluate, surjections
from symbolic_jsq.caching import cached_property
from symbolic_jsq.formulas.program import Program
from symbolic_jsq.formulas.terms import Term
from symbolic_jsq.jsq.measures.definitions import Measures, PerPair, PerQueue
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase, State
from symbolic_jsq.jsq.model.states import Event, leading_phase, phases_alike


class NamedDistribution:
    def __init__(
        self,
        program: Program,
        parameters: Parameters,
        classes: Classes,
        eta: Term,
        exits: Sequence[Term],
        weights: dict[Phase, Term],
    ) -> None:
        """``weights`` has one phase of each kind."""
        self.parameters, self._classes, self.eta, self._weights = parameters, classes, eta, weights
        name = program.naming("Normalising the weights gives the probabilities:")
        total = name("omega", self._total(Event()))
        self._scale = 1 / (1 - eta + total)
        self.idle = name("epsilon", (1 - eta) * self._scale)
        self.boundary = [self.idle * share for share in exits]
        self.name = program.naming("What the measures are built from:")

    def excess_moment(self, order: int, event: Event) -> Term:
        name = self.name
        if event == Event():
            mass = 1 - self.idle
        else:
            stem, group = ("h", event.longest) if event.server is None else ("u", 1 << event.server)
            mass = name(stem, self._total(event) * self._scale, group)
        mean = name("theta", self.eta / (1 - self.eta))
        return mass * evaluate([surjections(order, k) for k in range(order + 1)], mean)  # type: ignore[no-any-return]

    def probability(self, state: State) -> Term:
        return self.idle * self.weight(state.phase) * self.eta ** (state.level - 1)

    def weight(self, phase: Phase) -> Term:
        return self._weights[leading_phase(self._classes, phase)]

    def _total(self, event: Event) -> Term:
        counted = ((x, phases_alike(self._classes, phase, event)) for phase, x in self._weights.items())
        return sum((x * count for x, count in counted if count), self.eta.algebra.term(0))


class NamedMeasures(Measures):
    """The same definitions, naming each measure that later ones build on."""

    def __init__(self, distribution: NamedDistribution, classes: Classes) -> None:
        super().__init__(distribution, classes)
        self.named = distribution

    @cached_property
    def idle(self) -> Term:
        return self.named.idle

    @cached_property
    def mean_length(self) -> PerQueue:
        return tuple(self.named.name("E", mean, 1 << i) for i, mean in enumerate(super().mean_length))

    @cached_property
    def variance(self) -> PerQueue:
        return tuple(self.named.name("V", value, 1 << i) for i, value in enumerate(super().variance))

    @cached_property
    def covariance(self) -> PerPair:
        return tuple(
            tuple(self.named.name("C", value, 1 << i | 1 << j) for j, value in enumerate(row))
            for i, row in enumerate(super().covariance)
        )
