"""Each measure, defined once over whatever numbers the distribution holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import Any

from flint import fmpz_poly

from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.caching import cached_property
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.states import Event, state_of_lengths
from symbolic_jsq.jsq.solving.distribution import QueueDistribution
from symbolic_jsq.measures.correlation import over_root

PerQueue = tuple[Value, ...]
PerPair = tuple[PerQueue, ...]


class Measures:
    """Identical queues share their values, so each is computed once for a class."""

    def __init__(self, distribution: QueueDistribution, classes: Classes) -> None:
        self.distribution = distribution
        self.classes = classes
        self._queues = range(len(classes.of))

    @cached_property
    def eta(self) -> Value:
        return self.distribution.eta

    @cached_property
    def boundary(self) -> PerQueue:
        return self._each(self.distribution.boundary.__getitem__)

    @cached_property
    def idle(self) -> Value:
        return sum(self.boundary)

    @cached_property
    def mean_length(self) -> PerQueue:
        return self._each(self._product_moment)

    @cached_property
    def mean_total(self) -> Value:
        return sum(self.mean_length)

    @cached_property
    def mean_overall_sojourn(self) -> Value:
        """By Little's law."""
        lam: Value = self.distribution.parameters.lam
        return self.mean_total / lam

    @cached_property
    def variance(self) -> PerQueue:
        return self._each(lambda i: self._product_moment(i, i) - self.mean_length[i] * self.mean_length[i])

    @cached_property
    def covariance(self) -> PerPair:
        means = self.mean_length
        return self._symmetric(self.variance, lambda i, j: self._product_moment(i, j) - means[i] * means[j])

    @cached_property
    def correlation(self) -> PerPair:
        return self._symmetric(
            [1] * len(self._queues),
            lambda i, j: over_root(self.covariance[i][j], self.variance[i], self.variance[j]),
        )

    @cached_property
    def utilization(self) -> PerQueue:
        return self._each(lambda i: self.distribution.excess_moment(0, Event(server=i)))

    @cached_property
    def arrival_rate(self) -> PerQueue:
        """In the steady state, customers join a queue as fast as they leave it."""
        return self._each(lambda i: self.distribution.parameters.mu[i] * self.utilization[i])

    @cached_property
    def mean_sojourn(self) -> PerQueue:
        return self._each(lambda i: self.mean_length[i] / self.arrival_rate[i])

    @cached_property
    def server_at(self) -> PerQueue:
        return self._each(lambda i: self.boundary[i] + self.utilization[i])

    @cached_property
    def gini(self) -> Value:
        """Two means differ as their queues' chances of being longest do, which spares a cancellation."""
        leading: list[Any] = [  # of a type that has abs
            self.distribution.excess_moment(0, Event(1 << i)) for i in self.classes.firsts
        ]
        pairs = combinations(zip(leading, self.classes.counts), 2)
        return total(abs(a - b) * (m * n) for (a, m), (b, n) in pairs) / (len(self._queues) * self.mean_total)

    def moment(self, orders: Sequence[int]) -> Value:
        """E[L_1^orders[0] ... L_N^orders[N-1]]."""
        return self._expanded(tuple(orders)) if any(orders) else 1

    def probability(self, lengths: Sequence[int], server: int | None) -> Value:
        """``server`` counts from 0, and None sums over its places."""
        longest = max(lengths)
        places = [i for i in (self._queues if server is None else [server]) if lengths[i] == longest]
        alike = {self.classes.of[i]: i for i in places}
        states = (
            (state_of_lengths(lengths, alike[own]), n) for own, n in Counter(self.classes.of[i] for i in places).items()
        )
        return sum(
            count * (self.distribution.probability(state) if state.level else self.boundary[state.phase.server])
            for state, count in states
            if state is not None
        )

    def _product_moment(self, *queues: int) -> Value:
        return self._expanded(tuple(map(queues.count, self._queues)))

    def _expanded(self, orders: tuple[int, ...]) -> Value:
        moment = self.distribution.excess_moment
        first, *others = [moment(k, event) if n == 1 else n * moment(k, event) for n, k, event in _expansion(orders)]
        return sum(others, first)

    def _each(self, value: Callable[[int], Value]) -> PerQueue:
        values = list(map(value, self.classes.firsts))
        return tuple(map(values.__getitem__, self.classes.of))

    def _symmetric(self, diagonal: Sequence[Value], entry: Callable[[int, int], Value]) -> PerPair:
        of, values = self.classes.of, dict[tuple[int, int], Value]()
        for i, j in self.classes.pairs():
            values[of[i], of[j]] = values[of[j], of[i]] = entry(i, j)
        rows = [[values.get((own, other), 0) for other in of] for own in range(len(self.classes.counts))]
        return tuple((*rows[own][:i], diagonal[i], *rows[own][i + 1 :]) for i, own in enumerate(of))


@lru_cache(maxsize=4096)
def _expansion(orders: tuple[int, ...]) -> list[tuple[int, int, Event]]:
    """A product of lengths as a sum of weight * K^order * [event], with no negative weight.

    L_i is K + 1 if queue i is longest and K otherwise, so L_i^a = K^a + [i is longest] ((K + 1)^a - K^a).
    """
    k = fmpz_poly([0, 1])
    choices = [((0, k**a), (1 << i, (k + 1) ** a - k**a)) for i, a in enumerate(orders) if a]
    terms = []
    for chosen in product(*choices):
        longest, polynomial = 0, fmpz_poly([1])
        for queue, factor in chosen:
            longest, polynomial = longest | queue, polynomial * factor
        terms += [(int(c), order, Event(longest)) for order, c in enumerate(polynomial.coeffs()) if c]
    return terms
