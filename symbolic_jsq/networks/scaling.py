"""Scales a network so that doubles can solve it, however rare the visits to some states are.

The visits solve v = P v + b. In the scale of v itself every entry is near 1, and P is the chain run backwards. Nothing
here needs to be right, except that ``jumps`` is P in the scale given: the bound on the errors is checked.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import LinearOperator, bicgstab

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.balls import StalledError
from symbolic_jsq.networks.fixed_point import Doubles
from symbolic_jsq.networks.refinement import Ordering, Solve, amplification, sparse_solver

Integers = NDArray[np.intp]
# Either the ordering in which to factorise or, to iterate, each state's height. Runs of edges that all rise, or all
# fall, are then taken in one sweep.
How = Ordering | Integers

_MOST_ROUNDS = 60
_MOST_ITERATIONS = 300
_LARGEST_SCALE = 1 << 50
_TRAPPED_JUMPS = 2.0**24
_ROUGH, _FINE = (1e-4,), (1e-8, 1e-7)  # the relative residuals at which the passes of an iteration stop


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
        if not -_LARGEST_SCALE < scales.min() <= scales.max() < _LARGEST_SCALE:  # or their sums could wrap around
            raise StalledError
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


def scaled(jumps: Jumps, how: How) -> Scaled:
    """Starts from each state's likeliest path. Newton's method on log v = log(P v + b) then rises to the solution."""
    logs = np.log2(jumps.mantissas) + jumps.exponents
    is_entry = jumps.sources == jumps.size - 1
    flow = logs[is_entry].max()  # taken out, since no edge may have a negative length
    guess = flow - dijkstra(jumps.matrix(np.maximum(flow * is_entry - logs, 0) + 1e-9).T, indices=[jumps.size - 1])[0]
    guess[-1] = 0
    reached = np.isfinite(guess)
    if np.any(reached[jumps.sources] & ~reached[jumps.targets]):  # the certificate cannot see a state that is left out
        raise StalledError
    kept, guess[~reached] = reached[jumps.sources], 0
    jumps, logs, change = Jumps(jumps.size, *(column[kept] for column in jumps[1:])), logs[kept], np.inf
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            if isinstance(how, str) or change < 4:  # factors need no more than to stay within the range of doubles
                try:
                    return _settled(jumps, reached, np.rint(guess).astype(np.intp), how)
                except TrappedError:
                    raise
                except StalledError:
                    pass
            progress.announce("scaling the equations")
            step = _newton_step(jumps, logs + guess[jumps.sources] - guess[jumps.targets], how)
            guess, change = guess + step, float(np.abs(step).max())
    raise StalledError


def _newton_step(jumps: Jumps, terms: Doubles, how: How) -> Doubles:
    """``terms`` are the logarithms of P in the present scale. Each row is divided by its sum, so none overflows."""
    largest = np.zeros(jumps.size)
    starts = np.flatnonzero(np.diff(jumps.targets, prepend=-1))
    largest[jumps.targets[starts]] = np.maximum.reduceat(terms, starts)
    shares = np.exp2(terms - largest[jumps.targets])
    sums = np.maximum(np.bincount(jumps.targets, shares, jumps.size), 1)
    solve = _solver(jumps.matrix(shares / sums[jumps.targets]), how, _ROUGH)
    if isinstance(how, str) or not np.any(largest > 4):
        visits = solve(np.ones(jumps.size), True)
        if np.abs(visits).sum() > _TRAPPED_JUMPS * jumps.size:
            raise TrappedError(int(np.argmax(np.abs(visits))))
    return solve(largest + np.log2(sums), False)


def _settled(jumps: Jumps, reached: NDArray[np.bool_], scales: Integers, how: How) -> Scaled:
    matrix = jumps.scaled(scales)
    if not np.all(np.isfinite(matrix.data)):
        raise StalledError
    rough = _solver(matrix, how, _FINE)
    if not isinstance(how, str):
        return Scaled(reached, scales, matrix, rough, amplification(matrix, _solver(matrix, how, _ROUGH), arb(0)))
    visits = rough(np.append(~reached[:-1], 1.0), False)
    shifts = np.frexp(visits)[1]
    matrix = jumps.scaled(scales + shifts)

    def solve(right: Doubles, transposed: bool) -> Doubles:
        signed = -shifts if transposed else shifts
        return np.ldexp(rough(np.ldexp(right, signed), transposed), -signed)

    if not (np.all(visits > 0) and 0 < solve(np.ones(jumps.size), False).max() < 64 * _TRAPPED_JUMPS):
        raise TrappedError(int(np.argmax(np.abs(solve(np.ones(jumps.size), True)))))
    return Scaled(reached, scales + shifts, matrix, solve, amplification(matrix, solve, arb(0)))


def _solver(jumps: Any, how: How, tolerances: tuple[float, ...]) -> Solve:
    system = sparse.eye_array(jumps.shape[0], format="csr") - jumps
    if isinstance(how, str):
        progress.announce("factorising in floating point")
        return sparse_solver(system, how)
    return _Iteration(system, how, tolerances).solve


class _Iteration:
    """BiCGSTAB, which from its first failure on is preconditioned by a Gauss-Seidel sweep each way."""

    def __init__(self, system: Any, heights: Integers, tolerances: tuple[float, ...]) -> None:
        self._system, self._heights, self._tolerances = system, heights, tolerances
        self._sweeps: list[Solve] = []

    def solve(self, right: Doubles, transposed: bool) -> Doubles:
        matrix = self._system.T if transposed else self._system
        # A right side with few entries is soon orthogonal to the residuals, which ends BiCGSTAB. So it starts off it.
        solution: Doubles = np.abs(right).max() * np.cos(np.arange(len(right))) / 64
        for share in self._tolerances if right.any() else ():  # each pass starts from a true residual
            solution += self._pass(matrix, right - matrix @ solution, share, transposed)
        return solution

    def _pass(self, matrix: Any, right: Doubles, share: float, transposed: bool) -> Doubles:
        swept = LinearOperator(matrix.shape, partial(self._swept, transposed), dtype=float) if self._sweeps else None
        size = float(np.abs(right).max()) or 1.0
        with np.errstate(all="ignore"):
            change = size * bicgstab(matrix, right / size, rtol=share, maxiter=_MOST_ITERATIONS, M=swept)[0]
            if np.linalg.norm((matrix @ change - right) / size) <= 100 * share * np.linalg.norm(right / size):
                return np.asarray(change)
        if self._sweeps:
            raise StalledError
        self._order = np.argsort(np.append(self._heights, 0), kind="stable")
        ordered = self._system[self._order][:, self._order]
        self._sweeps = [sparse_solver(half(ordered), "NATURAL") for half in (sparse.tril, sparse.triu)]
        return self._pass(matrix, right, share, transposed)

    def _swept(self, transposed: bool, right: Doubles) -> Doubles:
        first, second = self._sweeps[:: -1 if transposed else 1]
        result = np.empty(len(right))
        result[self._order] = second(first(right[self._order], transposed), transposed)
        return result
