"""Scales a network so that doubles can solve it, however rare the visits to some states are.

The visits solve v = P v + b. In the scale of v itself every entry is near 1, and P is the chain run backwards. Nothing
here needs to be right, except that ``jumps`` is P in the scale given: the bound on the errors is checked.
"""

from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import bicgstab, lgmres

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.balls import StalledError
from symbolic_jsq.arithmetic.fixed_point import Doubles
from symbolic_jsq.arithmetic.refinement import Solve, amplification, sparse_solver

Integers = NDArray[np.intp]

_MOST_ROUNDS = 60
_MOST_ITERATIONS = 5000
_TRAPPED_JUMPS = 2.0**24
_ROUGH, _FINE = 1e-3, 1e-13  # relative residuals at which an iteration stops


class Jumps(NamedTuple):
    """Edges in the order of their targets, each with the probability mantissa * 2^exponent.

    The last state is the origin: its edges are the flow b, and it has none coming in.
    """

    size: int
    sources: Integers
    targets: Integers
    mantissas: Doubles
    exponents: Integers

    def matrix(self, entries: Doubles) -> Any:
        starts = np.searchsorted(self.targets, np.arange(self.size + 1))
        return sparse.csr_array((entries, self.sources.astype(np.int32), starts.astype(np.int32)), (self.size,) * 2)

    def scaled(self, scales: Integers) -> Any:
        return self.matrix(np.ldexp(self.mantissas, self.exponents + scales[self.sources] - scales[self.targets]))


class Scaled(NamedTuple):
    """A state's visits count in units of 2^scale. ``amplification`` bounds the row sums of (I - jumps)^-1."""

    reached: NDArray[np.bool_]
    scales: Integers
    jumps: Any
    solve: Solve
    amplification: arb


class TrappedError(StalledError):
    """The chain returns to ``state`` so often that doubles cannot resolve its chance of leaving."""

    def __init__(self, state: int) -> None:
        self.state = state


def scaled(jumps: Jumps, factorise: bool) -> Scaled:
    """Starts from each state's likeliest path. Newton's method on log v = log(P v + b) then rises to the solution."""
    logs = np.log2(jumps.mantissas) + jumps.exponents
    is_entry = jumps.sources == jumps.size - 1
    flow = logs[is_entry].max()  # taken out, since no edge may have a negative length
    guess = flow - dijkstra(jumps.matrix(np.maximum(flow * is_entry - logs, 0) + 1e-9).T, indices=[jumps.size - 1])[0]
    guess[-1] = 0
    reached = np.isfinite(guess)
    kept, guess[~reached] = reached[jumps.sources], 0
    jumps, logs, change = Jumps(jumps.size, *(column[kept] for column in jumps[1:])), logs[kept], np.inf
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            if factorise or change < 4:  # factors need no more than to stay within the range of doubles
                try:
                    return _settled(jumps, reached, np.rint(guess).astype(np.intp), factorise)
                except TrappedError:
                    raise
                except StalledError:
                    pass
            progress.announce("scaling the equations")
            step = _newton_step(jumps, logs + guess[jumps.sources] - guess[jumps.targets], factorise)
            guess, change = guess + step, float(np.abs(step).max())
    raise StalledError


def _newton_step(jumps: Jumps, terms: Doubles, factorise: bool) -> Doubles:
    """``terms`` are the logarithms of P in the present scale. Each row is divided by its sum, so none overflows."""
    largest = np.zeros(jumps.size)
    starts = np.flatnonzero(np.diff(jumps.targets, prepend=-1))
    largest[jumps.targets[starts]] = np.maximum.reduceat(terms, starts)
    shares = np.exp2(terms - largest[jumps.targets])
    sums = np.maximum(np.bincount(jumps.targets, shares, jumps.size), 1)
    solve = _solver(jumps.matrix(shares / sums[jumps.targets]), factorise, _ROUGH)
    if factorise or not np.any(largest > 4):
        visits = solve(np.ones(jumps.size), True)
        if np.abs(visits).sum() > _TRAPPED_JUMPS * jumps.size:
            raise TrappedError(int(np.argmax(np.abs(visits))))
    return solve(largest + np.log2(sums), False)


def _settled(jumps: Jumps, reached: NDArray[np.bool_], scales: Integers, factorise: bool) -> Scaled:
    matrix = jumps.scaled(scales)
    if not np.all(np.isfinite(matrix.data)):
        raise StalledError
    rough = _solver(matrix, factorise, _FINE)
    if not factorise:
        return Scaled(
            reached, scales, matrix, rough, amplification(matrix, _solver(matrix, False, _ROUGH / 10), arb(0))
        )
    visits = rough(np.append(~reached[:-1], 1.0), False)
    shifts = np.frexp(visits)[1]
    matrix = jumps.scaled(scales + shifts)

    def solve(right: Doubles, transposed: bool) -> Doubles:
        signed = -shifts if transposed else shifts
        return np.ldexp(rough(np.ldexp(right, signed), transposed), -signed)

    if not (np.all(visits > 0) and 0 < solve(np.ones(jumps.size), False).max() < 64 * _TRAPPED_JUMPS):
        raise TrappedError(int(np.argmax(np.abs(solve(np.ones(jumps.size), True)))))
    return Scaled(reached, scales + shifts, matrix, solve, amplification(matrix, solve, arb(0)))


def _solver(jumps: Any, factorise: bool, tolerance: float) -> Solve:
    system = sparse.eye_array(jumps.shape[0], format="csr") - jumps
    if factorise:
        progress.announce("factorising in floating point")
        return sparse_solver(system)

    def solve(right: Doubles, transposed: bool) -> Doubles:
        matrix = system.T if transposed else system
        # A right side with few entries is soon orthogonal to the residuals, which ends BiCGSTAB. So it starts off it.
        start = np.abs(right).max() * np.cos(np.arange(len(right))) / 64
        goal = tolerance * np.linalg.norm(right + 64 * start)
        for iterate, most in ((bicgstab, _MOST_ITERATIONS), (lgmres, _MOST_ITERATIONS // 50)):
            with np.errstate(all="ignore"):
                solution, _ = iterate(matrix, right, start, rtol=0.0, atol=goal, maxiter=most)
                if np.linalg.norm(matrix @ solution - right) <= max(1e3 * _FINE / tolerance, 10) * goal:
                    return solution
        raise StalledError

    return solve
