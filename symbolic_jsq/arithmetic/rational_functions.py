"""Ratios of multivariate polynomials in FLINT, always in lowest terms."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.arithmetic.floats import unfloated


class RationalFunction:
    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        if bottom is None:
            bottom = top.context().constant(1)
        elif bottom.is_zero():
            raise ZeroDivisionError
        else:
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def _lift(self, other: Any) -> Any:
        if isinstance(other := unfloated(other), int | fmpz | fmpq | Fraction):
            return RationalFunction(self.top.context().constant(fmpq(other.numerator, other.denominator)))
        return other

    def __add__(self, other: Any) -> "RationalFunction":
        if isinstance(other, Far):
            return NotImplemented
        other = self._lift(other)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return type(self)(self.top * theirs + other.top * mine, mine * other.bottom)

    def __mul__(self, other: Any) -> "RationalFunction":
        if isinstance(other, Far):
            return NotImplemented
        other = self._lift(other)
        return type(self)(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Any) -> "RationalFunction":
        if isinstance(other, Far):
            return NotImplemented
        other = self._lift(other)
        return type(self)(self.top * other.bottom, self.bottom * other.top)

    def __neg__(self) -> "RationalFunction":
        return type(self)(-self.top, self.bottom)

    def __sub__(self, other: Any) -> "RationalFunction":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "RationalFunction":
        return (-self).__add__(other)

    def __rtruediv__(self, other: Any) -> "RationalFunction":
        return (self**-1).__mul__(other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "RationalFunction":
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return type(self)(top ** abs(exponent), bottom ** abs(exponent))

    def __eq__(self, other: object) -> bool:
        lifted = self._lift(other)
        return isinstance(lifted, RationalFunction) and self.top == lifted.top and self.bottom == lifted.bottom

    @property
    def terms(self) -> int:
        return len(self.top) + len(self.bottom)

    @property
    def bits(self) -> int:
        """About how long it is to write down."""
        return int(sum(c.height_bits() + 10 for part in (self.top, self.bottom) for c in part.coeffs()))

    @property
    def is_constant(self) -> bool:
        return bool(self.top.is_constant() and self.bottom.is_constant())


class FunctionField:
    """The rational functions of some SymPy symbols."""

    def __init__(self, symbols: Sequence[Any]) -> None:
        self.symbols = tuple(symbols)
        self.ring = fmpq_mpoly_ctx.get(("x", max(len(self.symbols), 1)))
        self._variables = dict(zip(self.symbols, map(RationalFunction, self.ring.gens())))

    def __call__(self, value: Any) -> RationalFunction:
        """A rational number, or a SymPy expression in the symbols."""
        if hasattr(value, "numerator"):
            return RationalFunction(self.ring.constant(fmpq(int(value.numerator), int(value.denominator))))
        if value.is_Symbol:
            return self._variables[value]
        if value.is_Pow:
            return self(value.base) ** int(value.exp)
        result, *rest = map(self, value.args)
        for part in rest:
            result = result + part if value.is_Add else result * part
        return result


def coefficients_in(polynomial: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
    """The coefficients of the powers of one variable, lowest first."""
    generator, result = polynomial.context().gen(variable), []
    while not polynomial.is_zero():
        polynomial, constant = divmod(polynomial, generator)
        result.append(constant)
    return result


def univariate(polynomial: fmpq_mpoly) -> fmpq_poly:
    """One that holds only the first variable."""
    terms = {int(powers[0]): c for powers, c in polynomial.terms()}
    return fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
