"""G for many phases: found in doubles, refined by Newton's method in fixed point, and then certified.

With the blocks as jump probabilities, G = P_2 + P_1 G + P_0 G^2. For any X >= 0, the row sums e of |G - X| satisfy
e <= r + (P_1 + P_0 + P_0 X) e, where r is that of the residual. derivations/general-method.md has the proof.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.balls import StalledError
from symbolic_jsq.arithmetic.domains import Matrix, Value, total
from symbolic_jsq.chain.blocks import Block, Blocks
from symbolic_jsq.networks import fixed_point
from symbolic_jsq.networks.elimination import Rates
from symbolic_jsq.networks.fixed_point import PLANE_BITS, Doubles, Planes
from symbolic_jsq.networks.refinement import DenseJumps, Refined, amplification, dense_solver

_MOST_DOUBLINGS = 40
_NEGLIGIBLE = 1e-60  # smaller entries are dropped, since their products would be slow subnormal numbers


class RefinedReturns:
    """Raises StalledError where doubles do not suffice."""

    def __init__(self, blocks: Blocks) -> None:
        self._outflows = [-blocks.A_1.entries[state, state] for state in range(blocks.A_1.rows)]
        self._jumps = returning_jumps(blocks, self._outflows)

    def matrix(self) -> Matrix:
        planes, error = self._jumps
        unit, radius = arb(2) ** (-PLANE_BITS * (len(planes) - 1)), arb(0, error.upper())
        rows = zip(fixed_point.to_integers(planes), self._outflows)
        return arb_mat([[(entry * unit + radius) * outflow for entry in row] for row, outflow in rows])  # type: ignore[no-any-return]

    def network(self, rates: Rates) -> Refined:
        return self._refined(rates, closed=False)

    def stationary(self, rates: Rates) -> Sequence[Value]:
        return self._refined(rates, closed=True).stationary_weights()

    def _refined(self, rates: Rates, closed: bool) -> Refined:
        outflows = [total(row.values()) for row in rates[: -len(self._outflows)]] + self._outflows
        return Refined(rates, outflows, self._jumps, closed)


def returning_jumps(blocks: Blocks, outflows: Sequence[arb]) -> DenseJumps:
    """P_0 G: from each state, the chance of going up and first coming back in each other."""
    size, depth = blocks.A_1.rows, ctx.prec // PLANE_BITS
    rounded = [_jumps(block, outflows, depth, block is blocks.A_1) for block in (blocks.A_0, blocks.A_1, blocks.A_2)]
    up, local, down = (planes for planes, _ in rounded)
    doubles = list(map(fixed_point.to_doubles, (up, local, down)))
    with np.errstate(all="ignore"):
        guess = _reduced(*doubles)
        correction = _Correction(doubles[0], doubles[1], guess)
    passage, previous = fixed_point.plus_doubles(np.zeros_like(up), guess), 1.0
    passage[4:] = 0
    slack = size * (4 * fixed_point.product_error(up) + 8 * max(error for _, error in rounded))
    while True:
        progress.announce("refining G")
        passage[:, passage[0] < 0] = 0
        returns = fixed_point.product(up, passage)
        mapped = fixed_point.product(fixed_point.carried(local + returns), passage)
        residual = fixed_point.to_doubles(fixed_point.carried(down + mapped - passage))
        largest = float(np.abs(residual).sum(axis=1).max())
        if largest < slack * 2**PLANE_BITS:
            break
        if not largest < previous / 64:
            raise StalledError
        passage, previous = fixed_point.plus_doubles(passage, correction(residual)), largest
    if not fixed_point.to_doubles(passage).sum(axis=1).max() < 1.5:
        raise StalledError
    kernel = doubles[0] + doubles[1] + fixed_point.to_doubles(returns)
    bound = amplification(kernel, dense_solver(np.eye(size) - kernel), slack)
    return DenseJumps(returns, slack + bound * (2 * arb(largest) + slack))


def _jumps(block: Block, outflows: Sequence[arb], depth: int, is_local: bool) -> tuple[Planes, arb]:
    """The block's jump probabilities, and a bound on the error of each."""
    places = [(i, j) for i, j in block.entries if i != j or not is_local]
    shares: list[arb] = [block.entries[place] / outflows[place[0]] for place in places]
    units = [max(fixed_point.scaled_integer(share, PLANE_BITS * depth), 0) for share in shares]
    error = max((share.rad() for share in shares), default=arb(0)) + arb(2) ** (-PLANE_BITS * depth)
    return fixed_point.from_integers(
        block.rows, [i for i, _ in places], [j for _, j in places], units, depth
    ), error.upper()


def _reduced(up: Doubles, local: Doubles, down: Doubles) -> Doubles:
    """Logarithmic reduction."""
    unit = np.eye(len(up))
    holding = _inverse(unit - local)
    up, down = _flushed(holding @ up), _flushed(holding @ down)
    passage, escaped = down, up
    for step in range(_MOST_DOUBLINGS):
        progress.announce(f"logarithmic reduction in floating point, step {step + 1}")
        if escaped.sum(axis=1).max() < 1e-17:
            return passage / passage.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]
        factor = _inverse(unit - up @ down - down @ up)
        up, down = _flushed(factor @ (up @ up)), _flushed(factor @ (down @ down))
        passage, escaped = passage + escaped @ down, _flushed(escaped @ up)
    raise StalledError


class _Correction:
    """Newton's step E solves E = N r + K E G, and is the sum of K^i N r G^i. Each pair of powers doubles that sum."""

    def __init__(self, up: Doubles, local: Doubles, passage: Doubles) -> None:
        self._holding = _inverse(np.eye(len(up)) - local - up @ passage)
        self._powers = [(_flushed(self._holding @ up), _flushed(passage))]
        while np.abs(left := _flushed(self._powers[-1][0] @ self._powers[-1][0])).sum(axis=1).max() > 1e-16:
            if len(self._powers) == _MOST_DOUBLINGS:
                raise StalledError
            self._powers.append((left, _flushed(self._powers[-1][1] @ self._powers[-1][1])))

    def __call__(self, residual: Doubles) -> Doubles:
        scale = np.abs(residual).max()
        step = self._holding @ _flushed(residual / scale)
        for left, right in self._powers:
            step = step + left @ step @ right
        if not np.abs(step).max() * scale < 1:
            raise StalledError
        return step * scale  # type: ignore[no-any-return]


def _inverse(matrix: Doubles) -> Doubles:
    try:
        return _flushed(np.linalg.inv(matrix))
    except np.linalg.LinAlgError:
        raise StalledError from None


def _flushed(matrix: Any) -> Doubles:
    if not np.all(np.isfinite(matrix)):
        raise StalledError
    return np.where(np.abs(matrix) < _NEGLIGIBLE, 0.0, matrix)
