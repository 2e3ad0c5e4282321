"""Exact arithmetic in the field of one real algebraic number, its generator."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from symbolic_jsq import limits
from symbolic_jsq.arithmetic.balls import ImpreciseError, escalate, fraction, is_positive, rational
from symbolic_jsq.arithmetic.real_roots import isolate
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import InputError

_INTERVAL_DIGITS = 6


class NumberField:
    """The generator is a root of the irreducible ``polynomial``, and ``enclose`` gives a ball around it.

    It is written as ``name`` or, if there is none and the degree is 2, with a square root.
    """

    def __init__(self, polynomial: fmpz_poly, enclose: Callable[[], arb], name: str | None = "eta") -> None:
        self.name = name
        self.polynomial = polynomial if polynomial.leading_coefficient() > 0 else -polynomial
        self.modulus = fmpq_poly(self.polynomial)
        self.degree: int = polynomial.degree()
        self.generator = Algebraic(self, fmpq_poly([0, 1]) % self.modulus)
        self._enclose = enclose
        self._balls: dict[int, arb] = {}

    def __call__(self, number: Any) -> "Algebraic":
        """A rational number, or an element of this field, as an element of this field."""
        if isinstance(number, Algebraic):
            return number
        return Algebraic(self, fmpq_poly([rational(number) if type(number) is Fraction else number]))

    def generator_ball(self) -> arb:
        if ctx.prec not in self._balls:
            self._balls[ctx.prec] = self._enclose()
        return self._balls[ctx.prec]

    @cached_property
    def interval(self) -> tuple[Fraction, Fraction]:
        """Short rational bounds between which the generator is its polynomial's only root."""
        if self.degree == 1:
            return (fraction(self.generator.coefficients[0]),) * 2

        def attempt() -> tuple[Fraction, Fraction]:
            root = self.generator_ball()
            if root.rel_accuracy_bits() < 32:
                raise ImpreciseError
            for digits in count(_INTERVAL_DIGITS, _INTERVAL_DIGITS):
                scale = fmpq(10) ** (digits - int(float(abs(root).log_base(10))))
                if (below := (root * scale).floor().unique_fmpz()) is None:
                    break
                if len(isolate(self.modulus, below / scale, (below + 1) / scale)) == 1:
                    return fraction(below / scale), fraction((below + 1) / scale)
            raise ImpreciseError

        return escalate(128, attempt)


class Algebraic:
    """An element of a NumberField: a polynomial in its generator, of degree below the field's."""

    __slots__ = ("coefficients", "field")

    def __init__(self, field: NumberField, coefficients: fmpq_poly) -> None:
        self.field = field
        self.coefficients = coefficients

    def _binary(self, other: Any, combine: Callable[[fmpq_poly, fmpq_poly], fmpq_poly]) -> Any:
        if not isinstance(other, Algebraic | int | fmpq | fmpz | Fraction):
            return NotImplemented
        return Algebraic(self.field, combine(self.coefficients, self.field(other).coefficients))

    def __add__(self, other: Any) -> Any:
        return self._binary(other, lambda a, b: a + b)

    def __sub__(self, other: Any) -> Any:
        return self._binary(other, lambda a, b: a - b)

    def __rsub__(self, other: Any) -> Any:
        return self._binary(other, lambda a, b: b - a)

    def __mul__(self, other: Any) -> Any:
        return self._binary(other, lambda a, b: a * b % self.field.modulus)

    def __truediv__(self, other: Any) -> Any:
        return self._binary(other, lambda a, b: a * self._inverse(b) % self.field.modulus)

    def __rtruediv__(self, other: Any) -> Any:
        return self._binary(other, lambda a, b: b * self._inverse(a) % self.field.modulus)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Algebraic":
        return Algebraic(self.field, -self.coefficients)

    def __pow__(self, exponent: int) -> Any:
        if exponent * self.field.polynomial.height_bits() > limits.EXACT_POWER_BITS:
            raise too_long(exponent)
        power = self.field(1)
        for bit in f"{exponent:b}":
            power = power * power * self if bit == "1" else power * power
        is_high_power = exponent > self.field.degree > 1 and self == self.field.generator
        return PowerMultiple(power, 0, self.field(1), exponent) if is_high_power else power

    def __eq__(self, other: object) -> bool:
        difference = self.__sub__(other)
        return difference is not NotImplemented and bool(difference.coefficients.is_zero())

    def __lt__(self, other: Any) -> bool:
        return bool((self - other).sign() < 0)

    def __gt__(self, other: Any) -> bool:
        return bool((self - other).sign() > 0)

    def __abs__(self) -> "Algebraic":
        return -self if self.sign() < 0 else self

    @property
    def is_rational(self) -> bool:
        return bool(self.coefficients.degree() < 1)

    def sign(self) -> int:
        if self.coefficients.is_zero():
            return 0
        return 1 if escalate(128, lambda: is_positive(self.ball())) else -1

    def ball(self) -> arb:
        """An enclosure at the working precision."""
        if self.is_rational:
            return arb(self.coefficients[0])
        return arb_poly(self.coefficients.numer())(self.field.generator_ball()) / self.coefficients.denom()

    def _inverse(self, coefficients: fmpq_poly) -> fmpq_poly:
        if coefficients.degree() < 1:
            return fmpq_poly([1 / coefficients[0]])
        # Elimination is several times faster than FLINT's modular xgcd on coefficients this long.
        degree = self.field.degree
        multiples = [coefficients.numer().left_shift(power) % self.field.modulus for power in range(degree)]
        matrix = fmpq_mat([[multiple[power] for multiple in multiples] for power in range(degree)])
        one = fmpq_mat(degree, 1, [coefficients.denom()] + [0] * (degree - 1))
        return fmpq_poly(matrix.solve(one, algorithm="fflu").entries())


class PowerMultiple(Algebraic):
    """A number that remembers being ``constant + factor * generator**exponent``, since its expansion cancels."""

    __slots__ = ("constant", "exponent", "factor")

    def __init__(self, value: Algebraic, constant: int, factor: Algebraic, exponent: int) -> None:
        super().__init__(value.field, value.coefficients)
        self.constant, self.factor, self.exponent = constant, factor, exponent

    def __mul__(self, other: Any) -> Any:
        product = super().__mul__(other)
        if product is NotImplemented or self.constant:
            return product
        return PowerMultiple(product, 0, Algebraic.__mul__(self.factor, other), self.exponent)

    def __add__(self, other: Any) -> Any:
        total = super().__add__(other)
        if isinstance(other, int):
            return PowerMultiple(total, self.constant + other, self.factor, self.exponent)
        if isinstance(other, PowerMultiple):
            low, high = sorted((self, other), key=lambda each: each.exponent)
            factor = low.factor + high.factor * self.field.generator ** (high.exponent - low.exponent)
            return PowerMultiple(total, low.constant + high.constant, factor, low.exponent)
        return total

    def __rsub__(self, other: Any) -> Any:
        return PowerMultiple(-self, -self.constant, -self.factor, self.exponent) + other

    __radd__ = __add__
    __rmul__ = __mul__


@dataclass(frozen=True, eq=False)
class Surd:
    """``numerator / sqrt(first * second)``: a correlation needs one square root beyond the field."""

    numerator: Algebraic
    first: Algebraic
    second: Algebraic

    def __neg__(self) -> "Surd":
        return Surd(-self.numerator, self.first, self.second)

    def ball(self) -> arb:
        return self.numerator.ball() / (self.first.ball() * self.second.ball()).sqrt()


def too_long(exponent: int) -> InputError:
    return InputError(f"The exact value holds a power {exponent}, too long to write: ask for digits instead.")


def algebraic(value: object) -> Algebraic:
    """Narrows the type of a value from an exact solution."""
    assert isinstance(value, Algebraic)
    return value


def rationals() -> NumberField:
    return NumberField(fmpz_poly([-1, 1]), lambda: arb(1))
