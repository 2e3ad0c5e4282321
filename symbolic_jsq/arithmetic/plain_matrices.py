"""Sparse matrices over any numbers, for those that FLINT has none of."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq

from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.linear import identity

Row = dict[int, Value]


class Characteristic(NamedTuple):
    coefficients: list[Value]

    def coeffs(self) -> list[Value]:
        return self.coefficients


class PlainMatrix:
    """Only the integer 0 counts as no entry."""

    def __init__(self, rows: int, columns: int, entries: Sequence[Value] = ()) -> None:
        self._rows, self._width = [Row() for _ in range(rows)], columns
        for place, entry in enumerate(entries):
            self[divmod(place, columns)] = entry

    def __setitem__(self, place: tuple[int, int], entry: Value) -> None:
        if type(entry) is not int or entry:
            self._rows[place[0]][place[1]] = entry

    def __add__(self, other: "PlainMatrix") -> "PlainMatrix":
        return self._with([_added(dict(mine), theirs, 1) for mine, theirs in zip(self._rows, other._rows)])

    def __sub__(self, other: "PlainMatrix") -> "PlainMatrix":
        return self + other * -1

    def __mul__(self, other: Any) -> "PlainMatrix":
        if not isinstance(other, PlainMatrix):
            return self._with([_added({}, row, other) for row in self._rows])
        products = [Row() for _ in self._rows]
        for product, row in zip(products, self._rows):
            for inner, entry in row.items():
                _added(product, other._rows[inner], entry)
        return other._with(products)

    def inv(self) -> "PlainMatrix":
        """With its pivots on the diagonal, as an M-matrix allows."""
        rows = [dict(row) for row in self._rows]
        for k in range(len(rows)):
            scale = fmpq(1) / rows[k].pop(k)
            rows[k] = _added({k: scale}, rows[k], scale)
            for row in (row for i, row in enumerate(rows) if i != k and k in row):
                _added(row, rows[k], -row.pop(k))
        return self._with(rows)

    def solve(self, right: "PlainMatrix") -> "PlainMatrix":
        return self.inv() * right

    def transpose(self) -> "PlainMatrix":
        turned = PlainMatrix(self._width, len(self._rows))
        for i, row in enumerate(self._rows):
            for j, entry in row.items():
                turned[j, i] = entry
        return turned

    def nrows(self) -> int:
        return len(self._rows)

    def entries(self) -> list[Value]:
        return [row.get(column, 0) for row in self._rows for column in range(self._width)]

    def charpoly(self) -> Characteristic:
        """By Faddeev and LeVerrier, who divide by integers only."""
        unit: Any = identity(PlainMatrix, self._width)
        adjugate, coefficients = unit, list[Value]([1])
        for k in range(1, self._width + 1):
            product = self * adjugate
            coefficients.append(-total(row.get(i, 0) for i, row in enumerate(product._rows)) * fmpq(1, k))
            adjugate = product + unit * coefficients[-1]
        return Characteristic(coefficients[::-1])

    def _with(self, rows: list[Row]) -> "PlainMatrix":
        result = PlainMatrix(0, self._width)
        result._rows = rows
        return result


def _added(row: Row, other: Row, factor: Value) -> Row:
    for column, entry in other.items():
        term = entry if type(factor) is int and factor == 1 else entry * factor
        row[column] = row[column] + term if column in row else term
    return row
