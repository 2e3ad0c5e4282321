"""The returns from above, A_0 G, and the networks that they close."""

from collections.abc import Sequence
from typing import Protocol

from symbolic_jsq.arithmetic.domains import Matrix, MatrixType, Value
from symbolic_jsq.arithmetic.dual import DualMatrix
from symbolic_jsq.chain.blocks import Blocks
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.chain.passages import Passages
from symbolic_jsq.methods.matrix_geometric.reduction import first_passage, moving_passage
from symbolic_jsq.networks.elimination import Eliminated, Rates, stationary_weights


class BoundaryNetwork(Protocol):
    def times(self, entering: Sequence[Value]) -> Sequence[Value]: ...


class Returns(Protocol):
    """``rates`` lack the returns, which join their last states."""

    def matrix(self) -> Matrix: ...

    def network(self, rates: Rates) -> BoundaryNetwork: ...

    def stationary(self, rates: Rates) -> Sequence[Value]:
        """A multiple of the stationary distribution. State 0 is recurrent."""


class BallReturns:
    def __init__(self, blocks: Blocks, matrix_type: MatrixType) -> None:
        rising, staying, falling = (block.dense(matrix_type) for block in (blocks.A_0, blocks.A_1, blocks.A_2))
        if isinstance(rising, DualMatrix) and isinstance(staying, DualMatrix) and isinstance(falling, DualMatrix):
            passage = moving_passage(
                rising, staying, falling, first_passage(rising.value, staying.value, falling.value)
            )
        else:
            passage = first_passage(rising, staying, falling)
        self._matrix, self._matrix_type = rising * passage, matrix_type
        self._rising = sorted({row for row, _ in blocks.A_0.entries})

    def matrix(self) -> Matrix:
        return self._matrix

    def network(self, rates: Rates) -> BoundaryNetwork:
        return Eliminated(self._joined(rates), self._matrix_type)

    def stationary(self, rates: Rates) -> Sequence[Value]:
        return stationary_weights(self._joined(rates), 0, self._matrix_type)

    def _joined(self, rates: Rates) -> Rates:
        size, entries, rows = self._matrix.nrows(), self._matrix.entries(), [dict(row) for row in rates]
        for i in self._rising:
            row = rows[i - size]
            for j, rate in enumerate(entries[i * size : (i + 1) * size], len(rows) - size):
                row[j] = row.get(j, 0) + rate
        return rows


def rate_matrix(blocks: Blocks, returns: Returns, levels: Levels, matrix_type: MatrixType) -> Matrix:
    """R, with exact zeros where no path leads, so that its powers keep the digits of rare phases."""
    size, passages = blocks.A_1.rows, Passages(levels.tail, levels.span)
    holding = (matrix_type(size, size) - blocks.A_1.dense(matrix_type) - returns.matrix()).inv()
    entries = iter((blocks.A_0.dense(matrix_type) * holding).entries())
    masks = (passages.above(1 << state) for state in range(size))
    return matrix_type(
        size, size, [entry if mask >> j & 1 else 0 for mask in masks for j, entry in zip(range(size), entries)]
    )
