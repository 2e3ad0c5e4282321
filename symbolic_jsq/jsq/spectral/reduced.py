"""The small problem that a solved level leaves, with a row for each class, over any matrix type.

Let alpha_j and B_ij be the probabilities that the level is left downwards with the server in class j, when it was
entered from below, or from above with the server in class i. The server's class u on the way down satisfies
u = alpha + eta u B and u e = 1. So 1/eta is the Perron root of C = B + B e alpha / (1 - alpha e), and u is
its left eigenvector.
"""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from symbolic_jsq.arithmetic.domains import MatrixType, Value
from symbolic_jsq.arithmetic.polynomials import evaluate
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.states import Event
from symbolic_jsq.jsq.spectral.elimination import EliminatedLevel
from symbolic_jsq.jsq.spectral.geometric import GeometricDistribution


class Responses(Protocol):
    """The mean times in the phases before the level changes, times lambda.

    A phase has one for entering the level from below, and then one for entering from above in each class.
    """

    @property
    def one_longest(self) -> Sequence[Sequence[Value]]: ...

    @property
    def all_equal(self) -> Sequence[Sequence[Value]]: ...

    def weight(self, from_above: Sequence[Value]) -> Callable[[Event], Value]:
        """What sums the times over an event, for a flow of 1 from below and these from above."""


class ReducedProblem:
    def __init__(
        self, parameters: Parameters, classes: Classes, matrix_type: MatrixType, level: Responses | None = None
    ) -> None:
        self._classes, self._matrix_type, count = classes, matrix_type, len(classes.counts)
        self._level = level = level or EliminatedLevel(parameters, classes, matrix_type)
        leaving = [parameters.mu[first] / parameters.lam for first in classes.firsts]
        self._alpha, *returns = (
            [time * rate for time, rate in zip(column, leaving)] for column in zip(*level.one_longest)
        )
        climbing = sum(from_below for from_below, *_ in level.all_equal)  # 1 - alpha e, without the cancellation
        self.rows = [
            [entry + falling * a for entry, a in zip(row, self._alpha)]
            for row in returns
            for falling in [sum(row) / climbing]
        ]
        self.matrix = matrix_type(count, count, [entry for row in self.rows for entry in row])
        self.characteristic: Any = self.matrix.charpoly()

    def distribution(self, parameters: Parameters, root: Value) -> GeometricDistribution:
        """The distribution, given the Perron root of C, in the number type of that root."""
        # alpha chi(C) = 0, so alpha chi(C) / (C - root) is an eigenvector. Horner's rule builds it.
        alpha = self._matrix_type(1, len(self._alpha), self._alpha)
        vectors = [alpha]
        for coefficient in self.characteristic.coeffs()[-2:0:-1]:
            vectors.append(vectors[-1] * self.matrix + alpha * coefficient)
        columns = zip(*(vector.entries() for vector in reversed(vectors)))
        eigenvector = [evaluate(column, root) for column in columns]
        eta, scale = 1 / root, 1 / sum(eigenvector)
        exits = [value * scale for value in eigenvector]
        each = [share if count == 1 else share / count for share, count in zip(exits, self._classes.counts)]
        weight = self._level.weight([eta * share for share in exits])
        return GeometricDistribution(parameters, eta, [each[own] for own in self._classes.of], weight)
