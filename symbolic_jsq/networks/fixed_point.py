"""Matrices with any number of binary places, multiplied without rounding error by BLAS.

A matrix is a stack of *planes*, the sum of ``planes[k]`` / 2^(20 k). The planes hold whole numbers below 2^20, so
their products are exact in doubles up to a size of 4,096.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray
from scipy import sparse

PLANE_BITS = 20
Doubles = NDArray[np.float64]
Planes = NDArray[np.int64]
Integers = NDArray[np.object_]
_SPARSE_SHARE = 0.03


def scaled_integer(value: arb, bits: int) -> int:
    """Within 1 of the midpoint times 2^bits."""
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + bits
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


def from_integers(size: int, rows: Sequence[int], columns: Sequence[int], values: Sequence[int], depth: int) -> Planes:
    """Entries in [0, 2), given in units of the last of ``depth`` planes after the point."""
    planes, rest = np.zeros((depth + 1, size, size), np.int64), np.array(values, dtype=object)
    for plane in planes[::-1]:
        plane[rows, columns], rest = rest & (1 << PLANE_BITS) - 1, rest >> PLANE_BITS
    return planes


def plus_doubles(planes: Planes, values: Doubles) -> Planes:
    """The sum, cut to the last plane."""
    total = planes.copy()
    for plane in total:
        whole = np.rint(values)
        plane += whole.astype(np.int64)
        values = (values - whole) * 2.0**PLANE_BITS
    return carried(total)


def carried(planes: Planes) -> Planes:
    """In place, so that all planes but the first lie in [0, 2^20)."""
    for k in range(len(planes) - 1, 0, -1):
        planes[k - 1] += planes[k] >> PLANE_BITS
        planes[k] &= (1 << PLANE_BITS) - 1
    return planes


def to_doubles(planes: Planes) -> Doubles:
    """Summed from the first plane, so that a tiny negative entry cancels exactly before anything is rounded."""
    total = np.zeros(planes.shape[1:])
    for k, plane in enumerate(planes):
        total += plane * 2.0 ** (-PLANE_BITS * k)
    return total


def product(left: Planes, right: Planes) -> Planes:
    """Each entry is short of the true one by less than ``product_error``."""
    total, factors = (
        np.zeros_like(left),
        [(k, plane.astype(np.float64)) for k, plane in enumerate(right) if plane.any()],
    )
    for i, plane in enumerate(left):
        if count := np.count_nonzero(plane):
            factor: Any = plane.astype(np.float64)
            factor = sparse.csr_array(factor) if count < _SPARSE_SHARE * plane.size else factor
            for j, other in factors:
                if i + j < len(total):
                    total[i + j] += (factor @ other).astype(np.int64)
    return carried(total)


def product_error(planes: Planes) -> arb:
    """The pairs of planes that are dropped add less than this."""
    depth, size = len(planes) - 1, planes.shape[1]
    return 2 * depth * size * arb(2) ** (PLANE_BITS * (1 - depth))


def row_times(row: NDArray[np.int64], planes: Doubles) -> Integers:
    """Exactly, in units of the last plane, for a row of integers below 2^40."""
    halves = np.array([row >> PLANE_BITS, row & (1 << PLANE_BITS) - 1], np.float64)
    total: Any = 0
    for plane in planes:
        high, low = (halves @ plane).astype(np.int64).astype(object)
        total = (total + high << PLANE_BITS) + low
    return total  # type: ignore[no-any-return]


def to_integers(planes: Planes) -> Integers:
    """In units of the last plane."""
    total: Any = 0
    for plane in planes:
        total = (total << PLANE_BITS) + plane.astype(object)
    return total  # type: ignore[no-any-return]
