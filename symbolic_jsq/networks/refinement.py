"""Mean times in a large network: solved in doubles, refined with exact residuals, and then certified.

With P the matrix of jump probabilities, the visits x solve x (I - P) = b. A vector v > 0 with (I - P) v >= 1/2
bounds the sum of the errors by 2 max(v) times that of the residual. derivations/general-method.md has the proof.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from flint import arb, ctx
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from symbolic_jsq import progress
from symbolic_jsq.arithmetic.balls import StalledError
from symbolic_jsq.networks import fixed_point
from symbolic_jsq.networks.fixed_point import PLANE_BITS, Doubles, Planes

_STEP_BITS = 2 * PLANE_BITS - 1
_LEAST_GAIN = 6  # bits, in one step
_MOST_JUMPS = 2.0**36  # before the network is left; beyond this, rounding in doubles hides the certificate
_MOST_DENSE = 8000


class DenseJumps(NamedTuple):
    """Jump probabilities among the last states of a network. ``error`` bounds the errors of a row, summed."""

    planes: Planes
    error: arb


Solve = Callable[[Doubles, bool], Doubles]  # with the matrix, or if told with its transpose
Ordering = Literal["NATURAL", "MMD_AT_PLUS_A"]  # of elimination: as the states come, or by least degree


class Refined:
    """``rates`` are as for ``Eliminated``, and ``outflows`` are their sums with the dense part's rates.

    A ``closed`` network is made to end on every return to the state that seems the most visited.
    """

    def __init__(
        self, rates: Sequence[Mapping[int, arb]], outflows: Sequence[arb], dense: DenseJumps | None, closed: bool
    ) -> None:
        self._size, self._outflows = len(rates), outflows
        self._bits = ctx.prec + 2 * PLANE_BITS if dense is None else PLANE_BITS * (len(dense.planes) - 1)
        self._error = arb(0) if dense is None else dense.error
        self._read(rates)
        self._dense = None if dense is None else dense.planes.astype(np.float64)
        jumps: Any = sparse.csr_array((self._doubles, (self._rows, self._columns)), shape=(self._size,) * 2)
        if dense is not None:
            block = sparse.coo_array(fixed_point.to_doubles(dense.planes))
            places = (index + self._size - block.shape[0] for index in (block.row, block.col))
            jumps = jumps + sparse.csr_array((block.data, tuple(places)), shape=jumps.shape)
        self._kept = np.ones(self._size, np.int64)
        if closed:
            self._kept[np.argmax(_factorised(jumps * (1 - 2.0**-40))(np.ones(self._size), True))] = 0
            jumps = jumps @ sparse.diags_array(self._kept.astype(np.float64))
        self._solve = _factorised(jumps)
        self._amplification = amplification(jumps, self._solve, self._error)

    def stationary_weights(self) -> list[arb]:
        return self.times([arb(1 - int(kept)) for kept in self._kept])

    def times(self, entering: Sequence[arb]) -> list[arb]:
        """The mean time in each state before leaving, for this flow into the states."""
        flow = list(map(arb, entering))
        mass = sum(map(abs, flow), arb(0))
        if mass.is_zero() or not mass.is_finite():
            return [mass] * self._size
        scale = self._bits - int(sum(_exponents(mass)))
        # The visits count in units of 2^-scale, and the residual in units smaller by 2^bits.
        visits = np.zeros(self._size, dtype=object)
        residual = np.array([fixed_point.scaled_integer(each, scale) << self._bits for each in flow], dtype=object)
        length = int(abs(residual).max()).bit_length()
        while length > self._bits + _STEP_BITS:
            shift = length - 60
            change = self._solve((residual >> shift).astype(np.float64), True)
            power = max(int(np.frexp(np.abs(change).max())[1]) - _STEP_BITS, self._bits - shift)
            step, places = np.rint(np.ldexp(change, -power)).astype(np.int64), shift + power - self._bits
            visits += step.astype(object) << places
            residual += self._flow(step) - (step.astype(object) << self._bits) << places
            length, before = int(abs(residual).max()).bit_length(), length
            if length > before - _LEAST_GAIN:
                raise StalledError
        unit = arb(2) ** -scale
        unexplained = arb(int(abs(residual).sum())) * arb(2) ** -self._bits + self._size
        unexplained += arb(int(abs(visits).sum())) * self._error
        radius = arb(0, ((unexplained * unit + sum(each.rad() for each in flow)) * self._amplification).upper())
        return [(arb(count) * unit + radius) / outflow for count, outflow in zip(visits, self._outflows)]

    def _read(self, rates: Sequence[Mapping[int, arb]]) -> None:
        entries = sorted((j, i, rate) for i, row in enumerate(rates) for j, rate in row.items() if j >= 0)
        self._columns, self._rows = (np.array([entry[k] for entry in entries], np.intp) for k in (0, 1))
        shares = [rate / self._outflows[i] for _, i, rate in entries]
        self._units = np.array([fixed_point.scaled_integer(share, self._bits) for share in shares], dtype=object)
        self._doubles = (self._units >> self._bits - 60).astype(np.float64) / 2.0**60
        widest = max((share.rad() for share in shares), default=arb(0))
        self._error += max(map(len, rates)) * (widest + arb(2) ** -self._bits)
        self._targets, self._starts = np.unique(self._columns, return_index=True)

    def _flow(self, step: Any) -> Any:
        """The row times P, exactly, in units of 2^-bits."""
        flow = np.zeros(self._size, dtype=object)
        if len(self._rows):
            flow[self._targets] = np.add.reduceat(step.astype(object)[self._rows] * self._units, self._starts)
        if self._dense is not None:
            count = self._dense.shape[1]
            flow[-count:] += fixed_point.row_times(step[-count:], self._dense)
        return flow * self._kept.astype(object)


def amplification(jumps: Any, solve: Solve, error: arb) -> arb:
    """A bound on the row sums of (I - P)^-1, for every P >= 0 whose rows are within ``error`` of ``jumps``'.

    Each entry of ``jumps`` may also be off by 2^-59, and by a few units in its last place.
    """
    size = jumps.shape[0]
    steps = solve(np.ones(size), False)
    most = float(steps.max())
    if not (steps.min() > 0 and most < _MOST_JUMPS and error * most < 2.0**-4):
        raise StalledError
    terms = size if isinstance(jumps, np.ndarray) else int(np.diff(jumps.tocsr().indptr).max())
    rounded_up = (jumps @ steps) * (1 + (terms + 64) * 2.0**-52) + size * most * 2.0**-59
    if not np.all(rounded_up + 0.625 <= steps):
        raise StalledError
    return arb(2 * most)


def _factorised(jumps: Any) -> Solve:
    """Solves with I - P. Sparse factors are used if the states can be put in a narrow band, or are very many."""
    progress.announce("factorising in floating point")
    size = jumps.shape[0]
    system = sparse.csc_array(sparse.eye_array(size) - jumps)
    place, entries = np.argsort(reverse_cuthill_mckee(system)), system.tocoo()
    band = int(np.abs(place[entries.row] - place[entries.col]).max(initial=0))
    if size > _MOST_DENSE or 8 * band < size:
        return sparse_solver(system)
    return dense_solver(system.toarray())


def sparse_solver(system: Any, ordering: Ordering = "MMD_AT_PLUS_A") -> Solve:
    """For I - P, which needs no pivoting. Without it, the accuracy does not depend on the states' scales."""
    try:
        factors: Any = splu(sparse.csc_array(system), ordering, 0.0, options={"SymmetricMode": True})
    except RuntimeError:  # singular in doubles
        raise StalledError from None
    return lambda right, transposed: _finite(factors.solve(right, "T" if transposed else "N"))


def dense_solver(system: Doubles) -> Solve:
    factors, pivots, singular = linalg.lapack.dgetrf(system, overwrite_a=True)
    if singular:
        raise StalledError
    return lambda right, transposed: _finite(
        linalg.lu_solve((factors, pivots), right, 1 if transposed else 0, check_finite=False)
    )


def _finite(values: Any) -> Doubles:
    if not np.all(np.isfinite(values)):
        raise StalledError
    return values  # type: ignore[no-any-return]


def _exponents(value: arb) -> tuple[int, int]:
    """Their sum is about the binary logarithm."""
    mantissa, exponent = value.abs_upper().mid().man_exp()
    return int(mantissa).bit_length(), int(exponent)
