"""The queues' stationary distribution, in whatever numbers a method worked with."""

from collections.abc import Sequence
from typing import Protocol

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import State
from symbolic_jsq.jsq.model.states import Event


class QueueDistribution(Protocol):
    @property
    def parameters(self) -> Parameters: ...

    @property
    def eta(self) -> Value:
        """The ratio of successive levels' probabilities."""

    @property
    def boundary(self) -> Sequence[Value]:
        """P(the system is empty and the server is at i)."""

    def excess_moment(self, order: int, event: Event) -> Value:
        """E[K^order; the server is busy and the event holds], where K is the level less 1."""

    def probability(self, state: State) -> Value:
        """The probability of a state above level 0."""


class Solver(Protocol):
    """A method applied to numeric parameters. It raises UnstableError if there is no steady state."""

    def balls(self) -> QueueDistribution:
        """The distribution in balls at the working precision."""

    def exact(self) -> QueueDistribution:
        """The distribution in Q(eta)."""
