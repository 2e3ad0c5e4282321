"""From Cramer's determinants to the generating functions, for a process with one root outside the disk.

Each G_d(z) is finite on the unit disk, so every numerator is divisible by the *inner factor* of |A(z)|:
the product of z - r over the roots r inside the disk, with their multiplicities. That one condition
covers distinct, double and complex roots. The inner factor has its coefficients in Q(eta), where 1/eta is
the outer root, so everything here is exact.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq_poly

from symbolic_jsq.arithmetic import polynomials
from symbolic_jsq.arithmetic.algebraic import Algebraic, NumberField
from symbolic_jsq.arithmetic.balls import escalate
from symbolic_jsq.arithmetic.linear import dot, solve_from_rows
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.methods.cramer.determinants import Determinants
from symbolic_jsq.methods.cramer.roots import Factor

_Z_MINUS_ONE = fmpq_poly([-1, 1])
_Z_PLUS_ONE = fmpq_poly([1, 1])


class GeneratingFunctions:
    """The G_d(z) of a stable process."""

    def __init__(self, determinants: Determinants) -> None:
        # Probability is conserved whatever the unknowns are, so z = 1 is a root of every determinant.
        flat = (numerator for row in determinants.numerators for numerator in row if numerator != 0)
        zeros = min(map(polynomials.lowest_power, (determinants.denominator, *flat)))
        trivial = _Z_MINUS_ONE.left_shift(zeros) * determinants.denominator.leading_coefficient()
        self._denominator = determinants.denominator / trivial
        self._numerators = [[numerator / trivial for numerator in row] for row in determinants.numerators]

        nonzero = self._denominator.right_shift(polynomials.lowest_power(self._denominator))
        self.factors = [Factor(*factor) for factor in nonzero.numer().factor()[1]]
        outer = escalate(64, lambda: [factor for factor in self.factors for _ in factor.outer_roots()])
        if len(outer) != 1 or outer[0].multiplicity != 1:
            raise ComputationError("|A(z)| does not have exactly one root outside the unit disk.")
        self.outer_factor = outer[0]
        self.field = NumberField(
            polynomials.reciprocal(self.outer_factor.polynomial),
            lambda: 1 / self.outer_factor.outer_roots()[0].real,
        )
        self._inner_factor = self.without_outer_root(self._denominator)

    def without_outer_root(self, monic: fmpq_poly) -> list[Any]:
        """A monic polynomial divided by z - 1/eta."""
        return polynomials.divide(monic.coeffs(), [-1 / self.field.eta, 1])[0]

    @cached_property
    def unknowns(self) -> list[Algebraic]:
        """The boundary probabilities."""
        return solve_from_rows(self._conditions(), len(self._numerators[0]))

    def _conditions(self) -> Iterator[list[Algebraic]]:
        """The normalisation, then the remainders of the numerators, since no fixed d is always enough."""
        at_one = [sum(numerator(1) for numerator in column) for column in zip(*self._numerators)]
        yield [*map(self.field, at_one), self.field(self._denominator(1))]
        for row in self._numerators:
            remainders = [polynomials.divide(numerator.coeffs(), self._inner_factor)[1] for numerator in row]
            for coefficients in zip(*remainders):
                yield [*map(self.field, coefficients), self.field(0)]

    def derivatives_at_one(self, phases: Sequence[int], shift: int, terms: int) -> list[Algebraic]:
        """H^(k)(1) / k! for k < terms, where H(z) is the sum of these phases' G_d(z), divided by z^shift."""
        inverse = polynomials.series_inverse(self._denominator.left_shift(shift)(_Z_PLUS_ONE), terms)
        series = [
            sum((self._numerators[phase][j] for phase in phases), fmpq_poly())(_Z_PLUS_ONE).mul_low(inverse, terms)
            for j in range(len(self.unknowns))
        ]
        return [dot(self.unknowns, (part[k] for part in series)) for k in range(terms)]

    def reduced_numerator(self, phase: int) -> list[Algebraic]:
        """The polynomial (1 - eta z) G_d(z)."""
        row = self._numerators[phase]
        numerator = [dot(self.unknowns, (part[k] for part in row)) for k in range(max(map(len, row)))]
        return [-self.field.eta * c for c in polynomials.divide(numerator, self._inner_factor)[0]]
