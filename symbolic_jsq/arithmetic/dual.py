"""Numbers and matrices that carry their first derivative: series cut after the linear term."""

from collections.abc import Sequence
from typing import Any

from symbolic_jsq.arithmetic.balls import is_positive
from symbolic_jsq.arithmetic.linear import MatrixType, identity


class KinkError(ArithmeticError):
    """|x| has no derivative where x passes through 0."""


class Dual:
    __slots__ = ("slope", "value")

    def __init__(self, value: Any, slope: Any = 0) -> None:
        self.value, self.slope = value, slope

    def __add__(self, other: Any) -> "Dual":
        other = lifted(other)
        return Dual(self.value + other.value, self.slope + other.slope)

    def __sub__(self, other: Any) -> "Dual":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "Dual":
        return (-self).__add__(other)

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.slope)

    def __mul__(self, other: Any) -> "Dual":
        other = lifted(other)
        return Dual(self.value * other.value, self.slope * other.value + self.value * other.slope)

    def __truediv__(self, other: Any) -> "Dual":
        other = lifted(other)
        ratio = self.value / other.value
        return Dual(ratio, (self.slope - ratio * other.slope) / other.value)

    def __rtruediv__(self, other: Any) -> "Dual":
        return lifted(other).__truediv__(self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __abs__(self) -> "Dual":
        if self.value == 0:  # never true of a ball, unless it is exact
            if self.slope == 0:
                return self
            raise KinkError
        return self if is_positive(self.value) else -self

    def ball(self) -> Any:
        return self.value.ball() if hasattr(self.value, "ball") else self.value


def lifted(number: Any) -> Dual:
    return number if isinstance(number, Dual) else Dual(number)


class DualMatrix:
    """The part of FLINT's matrix interface that the spectral method uses."""

    def __init__(self, value: Any, slope: Any) -> None:
        self.value, self.slope = value, slope

    def __setitem__(self, place: tuple[int, int], entry: Any) -> None:
        self.value[place], self.slope[place] = lifted(entry).value, lifted(entry).slope

    def __add__(self, other: "DualMatrix") -> "DualMatrix":
        return DualMatrix(self.value + other.value, self.slope + other.slope)

    def __sub__(self, other: "DualMatrix") -> "DualMatrix":
        return DualMatrix(self.value - other.value, self.slope - other.slope)

    def __mul__(self, other: "DualMatrix | Dual") -> "DualMatrix":
        return DualMatrix(self.value * other.value, self.slope * other.value + self.value * other.slope)

    def inv(self) -> "DualMatrix":
        inverse = self.value.inv()
        return DualMatrix(inverse, -(inverse * self.slope * inverse))

    def transpose(self) -> "DualMatrix":
        return DualMatrix(self.value.transpose(), self.slope.transpose())

    def nrows(self) -> int:
        return int(self.value.nrows())

    def entries(self) -> list[Dual]:
        return list(map(Dual, self.value.entries(), self.slope.entries()))

    def charpoly(self) -> "DualPolynomial":
        """By Jacobi's formula, with the adjugate of z - M built up by Horner's rule."""
        value, size = self.value.charpoly(), self.nrows()
        unit = adjugate = identity(type(self.value), size)
        slopes: list[Any] = [0]
        for coefficient in value.coeffs()[-2::-1]:
            slopes.append(-sum((adjugate * self.slope).entries()[:: size + 1]))
            adjugate = adjugate * self.value + unit * coefficient
        return DualPolynomial(value, slopes[::-1])


class DualPolynomial:
    def __init__(self, value: Any, slopes: list[Any]) -> None:
        self.value, self.slopes = value, slopes

    def coeffs(self) -> list[Dual]:
        return list(map(Dual, self.value.coeffs(), self.slopes))


def dual_matrices(matrix_type: MatrixType) -> MatrixType:
    def make(rows: int, columns: int, entries: Sequence[Any] | None = None) -> DualMatrix:
        if entries is None:
            return DualMatrix(matrix_type(rows, columns), matrix_type(rows, columns))
        duals = list(map(lifted, entries))
        return DualMatrix(
            matrix_type(rows, columns, [d.value for d in duals]), matrix_type(rows, columns, [d.slope for d in duals])
        )

    return make
