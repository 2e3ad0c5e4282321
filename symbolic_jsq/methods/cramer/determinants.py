"""Cramer's rule with rational coefficients."""

from itertools import count
from typing import NamedTuple

from flint import fmpq_mat, fmpq_poly

from symbolic_jsq.arithmetic.linear import interpolate
from symbolic_jsq.methods.cramer.system import LinearSystem, PolynomialMatrix


class Determinants(NamedTuple):
    """|A(z)|, and |A_d(z)| = the sum over j of ``numerators[d][j]`` times the j-th unknown."""

    denominator: fmpq_poly
    numerators: list[list[fmpq_poly]]


def cramer_determinants(system: LinearSystem) -> Determinants:
    """All the determinants at once, by interpolation: one rational solve a point gives every numerator."""
    size, unknowns = system.size, len(system.unknowns)
    row_degrees = [0] * size
    for (row, _), entry in (*system.matrix.items(), *system.rhs.items()):
        row_degrees[row] = max(row_degrees[row], *entry)

    points, values = [], []
    for z in count(2):
        matrix = _at(system.matrix, size, size, z)
        if (determinant := matrix.det()) != 0:
            points.append(z)
            values.append([determinant, *(matrix.solve(_at(system.rhs, size, unknowns, z)) * determinant).entries()])
        if len(points) > sum(row_degrees):
            break
    denominator, *flat = interpolate(points, values)
    return Determinants(denominator, [flat[row * unknowns : (row + 1) * unknowns] for row in range(size)])


def _at(matrix: PolynomialMatrix, rows: int, columns: int, z: int) -> fmpq_mat:
    result = fmpq_mat(rows, columns)
    for place, entry in matrix.items():
        result[place] = sum(coefficient * z**power for power, coefficient in entry.items())
    return result
