"""The stationary distribution of a stable chain, in balls or in dual balls."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import comb

from flint import arb_mat, ctx

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Matrix, MatrixType, Value, total
from symbolic_jsq.arithmetic.dual import enclosed, matrices_for
from symbolic_jsq.arithmetic.polynomials import surjections
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.blocks import Block, Blocks, grouped_sites, qbd_blocks
from symbolic_jsq.chain.levels import Levels, Site
from symbolic_jsq.methods.distribution import Distribution, FiniteDistribution
from symbolic_jsq.methods.matrix_geometric.returns import BallReturns, BoundaryNetwork, Returns, rate_matrix
from symbolic_jsq.networks.choice import stationary
from symbolic_jsq.networks.elimination import OUT

_FEW_PHASES, _FEW_STATES = 40, 400  # up to these, ball arithmetic is done before NumPy would have loaded
_MOST_REFINED_BITS = 900  # refinement keeps its residuals in doubles
_SPARE_BITS = 56  # for what fixed-point products drop
_FEW_STEPS = 16

Vector = Sequence[Value]


def matrix_geometric(levels: Levels) -> Distribution:
    """At the working precision. The boundary's states must all be recurrent."""
    matrix_type = matrices_for(levels.rates(), arb_mat)
    if not levels.tail:
        return FiniteDistribution(dict(zip(levels.boundary, stationary(levels.map(enclosed).numbered(), matrix_type))))
    is_large = levels.span * len(levels.tail) > _FEW_PHASES or len(levels.boundary) > _FEW_STATES
    if is_large and matrix_type is arb_mat and ctx.prec <= _MOST_REFINED_BITS:
        from symbolic_jsq.methods.matrix_geometric.newton import RefinedReturns

        with suppress(balls.StalledError):
            return balls.at_precision(ctx.prec + _SPARE_BITS, lambda: MatrixGeometric(levels, arb_mat, RefinedReturns))
    return MatrixGeometric(levels, matrix_type, lambda blocks: BallReturns(blocks, matrix_type))


class MatrixGeometric:
    """Vectors run over a group of ``span`` levels. With T = -A_1 - A_0 G, a vector times R is its A_0 T^-1."""

    def __init__(self, levels: Levels, matrix_type: MatrixType, find_returns: Callable[[Blocks], Returns]) -> None:
        self._levels, self._matrix_type, self._phases = levels, matrix_type, len(levels.tail)
        self._blocks = blocks = qbd_blocks(levels.map(enclosed))
        self._returns = find_returns(blocks)
        self._falling = _row_sums(blocks.A_2)

        # The boundary and the first group, watched alone. A jump to a site that is missing is a way out.
        size = blocks.B_1.rows
        rates = _rows(blocks.B_1, 0, own=False) + _rows(blocks.A_1, size, own=False)
        for row, more in zip(rates, _rows(blocks.B_0, size) + _rows(blocks.B_2, 0)):
            row |= more
        for (state, _), rate in _lost(levels).items():
            rates[size + state][OUT] = rates[size + state].get(OUT, 0) + enclosed(rate)
        weights = self._returns.stationary(rates)

        # The sum of a vector times every R^k, for k >= 1, is its A_0 (T - A_0)^-1.
        rates = _rows(blocks.A_1, 0, own=False)
        for row, rising, falling in zip(rates, _rows(blocks.A_0, 0), self._falling):
            row |= {state: row.get(state, 0) + rate for state, rate in rising.items()}
            row[OUT] = falling - total(rising.values())
        self._summing = self._returns.network(rates)
        self._vectors: dict[int, Vector] = {0: weights[size:]}
        self._sums: dict[int, list[Vector]] = {}
        self._squares: list[Matrix] = []
        self._scale = 1 / (total(weights[:size]) + total(self._binomial_sum(0, 0)))
        self.boundary = {site: weight * self._scale for site, weight in zip(levels.boundary, weights)}

    def level(self, n: int) -> Vector:
        group, offset = divmod(n - self._levels.first, self._levels.span)
        return [value * self._scale for value in self._part(self._vector(group), offset)]

    def beyond(self, start: int, order: int) -> Vector:
        """Within each place of the groups, n - start is a constant plus ``span`` times the number of groups."""
        span, sums = self._levels.span, list[Value]([0] * self._phases)
        for constant in range(span):
            group, offset = divmod(start + constant - self._levels.first, span)
            for k in range(order + 1):
                powers = range(k, order + 1)
                if weight := sum(
                    comb(order, i) * constant ** (order - i) * span**i * surjections(i, k) for i in powers
                ):
                    part = self._part(self._binomial_sum(group, k), offset)
                    sums = [before + value * weight for before, value in zip(sums, part)]
        return [value * self._scale for value in sums]

    @cached_property
    def _stepping(self) -> BoundaryNetwork:
        rates = _rows(self._blocks.A_1, 0, own=False)
        return self._returns.network([row | {OUT: falling} for row, falling in zip(rates, self._falling)])

    def _part(self, vector: Vector, offset: int) -> Vector:
        return vector[offset * self._phases : (offset + 1) * self._phases]

    def _risen(self, vector: Vector) -> Vector:
        flow: list[Value] = [0] * len(vector)
        for (source, target), rate in self._blocks.A_0.entries.items():
            flow[target] += vector[source] * rate
        return flow

    def _vector(self, group: int) -> Vector:
        if group not in self._vectors and group <= _FEW_STEPS:
            self._vectors[group] = self._stepping.times(self._risen(self._vector(group - 1)))
        elif group not in self._vectors:
            row = self._matrix_type(1, len(self._vectors[0]), list(self._vectors[0]))
            for bit in range(group.bit_length()):
                if bit == len(self._squares):
                    self._squares.append(
                        self._squares[-1] * self._squares[-1]
                        if bit
                        else rate_matrix(self._blocks, self._returns, self._levels, self._matrix_type)
                    )
                row = row * self._squares[bit] if group >> bit & 1 else row
            self._vectors[group] = row.entries()
        return self._vectors[group]

    def _binomial_sum(self, group: int, k: int) -> Vector:
        """The sum of C(i, k) times the vector of group + i, over i >= 0."""
        if group not in self._sums:
            start = self._vector(group)
            self._sums[group] = [[a + b for a, b in zip(start, self._summing.times(self._risen(start)))]]
        sums = self._sums[group]
        while len(sums) <= k:
            sums.append(self._summing.times(self._risen(sums[-1])))
        return sums[k]


def _rows(block: Block, offset: int, own: bool = True) -> list[dict[int, Value]]:
    """With ``offset`` added to the columns, and the diagonal only if ``own``."""
    rows: list[dict[int, Value]] = [{} for _ in range(block.rows)]
    for (row, column), rate in block.entries.items():
        if own or row != column:
            rows[row][offset + column] = rate
    return rows


def _row_sums(block: Block) -> list[Value]:
    return [total(row.values()) for row in _rows(block, 0)]


def _lost(levels: Levels) -> dict[tuple[int, Site], Value]:
    """The jumps from the first group to sites that the boundary lacks."""
    return {
        (state, target): rate
        for state, site in enumerate(grouped_sites(levels, 1))
        for target, rate in levels.row(site).items()
        if target not in levels.boundary and (target[0] or 0) < levels.first
    }
