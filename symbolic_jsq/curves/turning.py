"""A polynomial among whose roots are all the points at which a measure turns.

The measure is a rational function of the parameter and of some roots, and resultants take those roots out of its slope.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from symbolic_jsq import progress
from symbolic_jsq.arithmetic import balls, polynomials
from symbolic_jsq.arithmetic.rational_functions import RationalFunction, coefficients_in, univariate
from symbolic_jsq.curves.curve import Curve, Split, Stretch
from symbolic_jsq.curves.leading import Leading
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.correlation import over_root

_MOST_ROOTS, _MOST_TERMS, _MOST_CORNERS = 3, 2500, 3
_MOST_WORK = 15 * 10**8  # a resultant's squared degree times the bits of a coefficient: several seconds
_RING = fmpq_mpoly_ctx.get(("x", 1 + _MOST_ROOTS))


class _TooLargeError(ArithmeticError):
    """The turning points must be searched for."""


class InFunctions:
    """The Numbers of a curve, as functions of its parameter. Each absolute value takes the next of ``signs``."""

    def __init__(self, near: Fraction, signs: Iterator[int]) -> None:
        self._near, self.relations, self.corners = balls.rational(near), list[fmpq_mpoly](), list[RationalFunction]()
        corners = self.corners

        class Function(_Function):
            __slots__ = ()

            def __abs__(self) -> RationalFunction:
                corners.append(self)
                return self.__mul__(next(signs, 1))

        self.variable: RationalFunction = Function(_RING.gen(0))

    def lifted(self, value: Any) -> RationalFunction:
        return (self.variable * 0).__add__(value)

    whole = lifted

    def inner_factors(self, splits: Sequence[Split]) -> list[list[RationalFunction]]:
        if len(splits) > _MOST_ROOTS or any(each.inside > 1 for each in splits):
            raise _TooLargeError
        return [[-self._root(each.coefficients)] for each in splits]

    def slope(self, function: RationalFunction) -> fmpq_mpoly:
        """A multiple of the derivative, in which each root moves as its relation says."""
        top, bottom = function.top, function.bottom
        parts = [top.derivative(k) * bottom - top * bottom.derivative(k) for k in range(len(self.relations) + 1)]
        slope, scale = parts[0], _RING.constant(1)
        for k, relation in enumerate(self.relations, 1):
            slope = slope * relation.derivative(k) - parts[k] * relation.derivative(0) * scale
            scale *= relation.derivative(k)
        return slope

    def eliminated(self, polynomial: fmpq_mpoly) -> Iterator[fmpq_poly]:
        self._require_room(polynomial)
        for factor, _ in polynomial.factor()[1]:
            for k, relation in enumerate(self.relations, 1):
                self._require_room(factor)
                factor = factor.resultant(relation, k) if factor.degrees()[k] > 0 else factor
            yield univariate(factor)

    def _require_room(self, polynomial: fmpq_mpoly) -> None:
        own, bits = polynomial.degrees(), max((c.height_bits() for c in polynomial.coeffs()), default=0)
        for k, other in enumerate((relation.degrees() for relation in self.relations), 1):
            if own[k] > 0 and (own[0] * other[k] + own[k] * other[0]) ** 2 * bits > _MOST_WORK:
                raise _TooLargeError

    def _root(self, coefficients: Sequence[Any]) -> RationalFunction:
        index = len(self.relations) + 1
        root = type(self.variable)(_RING.gen(index))
        for factor, _ in self.lifted(polynomials.evaluate(coefficients, root)).top.factor()[1]:
            parts = coefficients_in(factor, index)
            if len(parts) > 1 and Leading(1, [univariate(each)(self._near) for each in parts]).is_strict:
                if len(parts) == 2:
                    return type(root)(-parts[0], parts[1])
                self.relations.append(factor)
                return root
        raise _TooLargeError


class _Function(RationalFunction):
    __slots__ = ()

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        super().__init__(top, bottom)
        if self.terms > _MOST_TERMS:
            raise _TooLargeError


@over_root.register
def _(numerator: _Function, first: RationalFunction, second: RationalFunction) -> RationalFunction:
    """The square turns wherever the correlation does."""
    return numerator * numerator / (first * second)


def turning_polynomials(curve: Curve, column: Column, stretch: Stretch) -> list[fmpq_poly] | None:
    """None if they are too costly. One is 0 if the measure is constant."""
    if not curve.is_small:
        return None
    progress.announce("finding where the measure turns")
    try:
        solve, found = curve.solver([column], stretch), list[fmpq_poly]()
        for signs in ((1, *others) for others in product((1, -1), repeat=_MOST_CORNERS - 1)):
            numbers = InFunctions(stretch.inner(), iter(signs))
            slope = numbers.slope(function := numbers.lifted(*solve(numbers)))
            if len(numbers.corners) > _MOST_CORNERS:
                return None
            if function != 0 or not numbers.corners:  # signs that contradict each other may give 0
                found += numbers.eliminated(slope) if slope != 0 else [fmpq_poly()]
            if not numbers.corners:
                return None if len(numbers.relations) > 1 and fmpq_poly() in found else found
        found += (each for corner in numbers.corners for each in numbers.eliminated(corner.top))
        return None if fmpq_poly() in found else found
    except (_TooLargeError, InputError):
        return None
