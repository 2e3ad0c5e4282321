"""One level of the chain, by classes, as arrays. The level is the length of the longest queue.

There are 4 million arrivals for 16 different queues, so the rules are applied here to whole columns at once.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import perm, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.states import Event

Indices = NDArray[np.intp]
Values = NDArray[np.object_]


class Choices:
    """For each set, the classes from which a queue may be picked. ``numbers`` has the candidates of each class."""

    def __init__(self, numbers: NDArray[np.int16]) -> None:
        self.set, self.chosen = np.nonzero(numbers)
        rivals = np.count_nonzero(numbers, axis=1)
        self._contested = np.flatnonzero(rivals[self.set] > 1)
        sets, self._rivals = self.set[self._contested], self.chosen[self._contested]
        _, self._starts, self._groups = np.unique(sets, return_index=True, return_inverse=True)
        self._candidates = numbers[sets, self._rivals].astype(object) if numbers.max() > 1 else None

    def shares(self, weights: Sequence[Value]) -> Values:
        """The probability of each choice. A lone class is picked even if its weight is 0."""
        shares = np.ones(len(self.set), object)
        if len(self._contested):
            amounts = np.fromiter(weights, object)[self._rivals]
            amounts = amounts if self._candidates is None else amounts * self._candidates
            shares[self._contested] = amounts / np.add.reduceat(amounts, self._starts)[self._groups]
        return shares


class Portions(NamedTuple):
    """The phases or sets in which an event may hold, and its chance in each."""

    places: Indices
    numerators: Values
    denominator: int


class Level:
    """A set says how many queues of each class are longest, and a phase adds the server's class.

    Both are numbered by size, from the empty set on. So with m classes, the first m phases have one longest queue and
    the last m have all queues equal. The first m joins are the arrivals that enter the level.
    """

    def __init__(self, counts: tuple[int, ...]) -> None:
        self.counts, radices = counts, np.array(counts) + 1
        strides = np.cumprod(radices) // radices
        grid = (np.arange(prod(radices))[:, None] // strides % radices).astype(np.int16)
        codes = np.argsort(grid.sum(axis=1), kind="stable")
        place = np.argsort(codes)
        self.numbers = numbers = grid[codes]
        self.sizes = numbers.sum(axis=1)
        self.phases, self.joins = Choices(numbers), Choices(np.array(counts, np.int16) - numbers)
        phase = np.zeros(numbers.shape, np.intp)
        phase[self.phases.set, self.phases.chosen] = np.arange(len(self.phases.set))
        self.remaining = place[codes[self.phases.set] - strides[self.phases.chosen]]  # after a service
        # The arrivals that stay in the level.
        self.join, server = np.nonzero(numbers[self.joins.set])
        self.source = phase[self.joins.set[self.join], server]
        self.target = phase[place[codes[self.joins.set] + strides[self.joins.chosen]][self.join], server]

    def portions(self, classes: Classes, event: Event, of_sets: bool = False) -> Portions:
        """Given the numbers, every choice of the longest queues, and of the server among them, is equally likely."""
        server = None if event.server is None else classes.of[event.server]
        wanted = classes.numbers(event.longest | (0 if event.server is None else 1 << event.server))
        holds = np.ones(len(self.sizes), bool) if event.size is None else self.sizes == event.size
        for own, number in enumerate(wanted):
            if number:
                holds &= self.numbers[:, own] >= number
        if not of_sets:
            holds = holds[self.phases.set] & (True if server is None else self.phases.chosen == server)
        places = np.flatnonzero(holds)
        numerators = np.ones(len(places), object)
        for own, (count, number) in enumerate(zip(self.counts, wanted)):
            if number and count > 1:
                ways = [perm(k, number) // (max(k, 1) if own == server else 1) for k in range(count + 1)]
                numerators *= np.array(ways, object)[self.numbers[places if of_sets else self.phases.set[places], own]]
        return Portions(places, numerators, prod(map(perm, self.counts, wanted)))


generate_level = lru_cache(maxsize=4)(Level)
