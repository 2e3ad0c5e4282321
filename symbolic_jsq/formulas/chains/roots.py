"""Names the roots in the unit disk, and gives the inner factors in terms of those names."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import sympy
from flint import arb, fmpq

from symbolic_jsq.arithmetic import polynomials
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.formulas.chains.determinant import SymbolicFactor
from symbolic_jsq.formulas.expansion import size
from symbolic_jsq.formulas.formula import INNER_SYMMETRIC, Requirement, Step
from symbolic_jsq.formulas.inner_roots import inner_symmetric
from symbolic_jsq.formulas.program import Program

_NAMED_SIZE, _WRITTEN_SIZE = 60, 700  # of a polynomial: beyond these its coefficients get names, or are not shown
COEFFICIENTS = "A factor of $|A(z)|$ has the coefficients"
_MISPLACED = "The roots lie elsewhere than the formula assumes at these parameters."


class RootFactor(NamedTuple):
    """A factor of |A(z)|, with its coefficients in SymPy and at a point, and its number of roots in the disk.

    ``symbols`` names its inner roots: the one that there is, their symmetric functions, or 1 over the one outer root.
    It is empty if the factor counts as a whole.
    """

    factor: SymbolicFactor
    coefficients: Sequence[Any]
    numbers: Sequence[fmpq]
    inside: int
    symbols: Sequence[Any] = ()
    is_settled: bool = True  # whether stability alone is known to give it that number

    @property
    def is_split(self) -> bool:
        return 0 < self.inside < self.factor.degree

    @property
    def is_by_outer_root(self) -> bool:
        return 1 < self.inside == self.factor.degree - 1

    @property
    def is_long(self) -> bool:
        return sum(map(size, self.coefficients)) > _WRITTEN_SIZE

    def polynomial(self, variable: Any, coefficients: Sequence[Any] = ()) -> Any:
        return sympy.Add(*(c * variable**power for power, c in enumerate(coefficients or self.coefficients)))

    def modulus(self, coefficients: Sequence[Value], roots: Sequence[Value]) -> list[Value]:
        """The monic inner factor, to its multiplicity."""
        inner: list[Value]
        if not self.symbols:
            inner = [c / coefficients[-1] for c in coefficients[:-1]]
        elif self.is_by_outer_root:  # synthetic division from the constant term up, which never divides by the root
            quotient = [-coefficients[0] * roots[0]]
            for coefficient in coefficients[1:-2]:
                quotient.append((quotient[-1] - coefficient) * roots[0])
            inner = [c / coefficients[-1] for c in quotient]
        else:
            inner = [value * (-1) ** order for order, value in enumerate(roots, 1)][::-1]
        monic: list[Value] = [*inner, 1]
        return reduce(polynomials.multiply, [monic] * self.factor.multiplicity)

    def in_balls(self) -> list[Value]:
        count, numbers = (1, self.numbers[::-1]) if self.is_by_outer_root else (self.inside, self.numbers)
        roots = [inner_symmetric(order, count, numbers) for order in range(1, len(self.symbols) + 1)]
        return self.modulus(list(map(arb, self.numbers)), roots)

    def define(self, program: Program) -> list[Value]:
        """Enters the roots in the program, and gives the inner factor."""
        terms = list(map(program.algebra.term, self.coefficients))
        if self.symbols and sum(map(size, self.coefficients)) > _NAMED_SIZE:
            name = program.naming(COEFFICIENTS)
            tag = self.symbols[0].name.partition("_")[2].replace("_", "")
            terms = [name("c", term, suffix=f"{tag * (tag != '1')} {power}") for power, term in enumerate(terms)]
            program.roots |= {term.expression for term in terms if term.expression.is_Symbol} - set(
                program.algebra.field.symbols
            )
        for step in self._steps([term.expression for term in terms]):
            program.define_root(step)
        return self.modulus(terms, list(map(program.algebra.term, self.symbols)))

    def requirements(self) -> list[Requirement]:
        """A root cannot leave the disk without changing the factor's sign at 1 or at -1, unless two do."""
        ends = [1, -1] if not self.is_settled else [1] if self.symbols and self.factor.degree == 2 else []
        signs = [1 if polynomials.evaluate(self.numbers, end) > 0 else -1 for end in ends]
        return [Requirement(self.polynomial(end) * sign, ">", "place", _MISPLACED) for end, sign in zip(ends, signs)]

    def _steps(self, coefficients: Sequence[Any]) -> list[Step]:
        if not self.symbols:
            return []
        root = self.symbols[0]
        if self.is_by_outer_root:
            return [Step(root, self.polynomial(root, coefficients[::-1]), "outer", is_root=True)]
        if self.inside > 1:
            functions = (INNER_SYMMETRIC(order, self.inside, *coefficients) for order in range(1, self.inside + 1))
            return [Step(symbol, function, "") for symbol, function in zip(self.symbols, functions)]
        if self.factor.degree > 2:
            return [Step(root, self.polynomial(root, coefficients), "", is_root=True)]
        constant, linear, square = (c * (1 if sum(self.numbers) < 0 else -1) for c in coefficients)
        radical = 2 * constant / (sympy.sqrt((-linear) ** 2 - 4 * constant * square) - linear)
        return [Step(root, radical, "In the unit disk, $|A(z)|$ has the roots")]
