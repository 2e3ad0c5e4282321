"""Small linear algebra over any type of number or of matrix."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from flint import fmpq_mat, fmpq_poly

Matrix = Any
MatrixType = Callable[..., Matrix]  # called with rows, columns and perhaps the entries, as FLINT's are


def filled(matrix_type: MatrixType, rows: int, columns: int, entries: Iterable[tuple[int, int, Any]]) -> Matrix:
    matrix = matrix_type(rows, columns)
    for row, column, value in entries:
        matrix[row, column] = value
    return matrix


def identity(matrix_type: MatrixType, size: int) -> Matrix:
    return filled(matrix_type, size, size, ((k, k, 1) for k in range(size)))


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(a * b for a, b in zip(left, right))


def solve_from_rows(rows: Iterable[Sequence[Any]], unknowns: int) -> list[Any]:
    """The solution of a consistent system whose rows are coefficients followed by the right-hand side.

    Rows are read only until ``unknowns`` independent ones are found, so they may be generated lazily.
    """
    reduced: dict[int, list[Any]] = {}
    for given in rows:
        row = list(given)
        for column, pivot_row in reduced.items():
            row = _eliminate(row, pivot_row, column)
        pivot = next((column for column in range(unknowns) if row[column] != 0), None)
        if pivot is None:
            continue
        scale = 1 / row[pivot]
        row = [value * scale for value in row]
        reduced = {column: _eliminate(other, row, pivot) for column, other in reduced.items()} | {pivot: row}
        if len(reduced) == unknowns:
            return [reduced[column][-1] for column in range(unknowns)]
    raise ArithmeticError("The equations do not determine the unknowns.")


def interpolate(points: Sequence[Any], values: Sequence[Sequence[Any]]) -> list[fmpq_poly]:
    """The polynomials that take ``values[k]``, one value each, at ``points[k]``."""
    vandermonde = fmpq_mat([[point**power for power in range(len(points))] for point in points])
    coefficients = vandermonde.inv() * fmpq_mat([list(row) for row in values])
    return [fmpq_poly(row) for row in coefficients.transpose().tolist()]


def _eliminate(row: list[Any], pivot_row: list[Any], column: int) -> list[Any]:
    factor = row[column]
    return [value - factor * pivot for value, pivot in zip(row, pivot_row)]
