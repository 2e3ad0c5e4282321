"""Series whose coefficients are formulas. Numeric models that are like the symbolic one say which roots are inner."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import count, islice
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly

from symbolic_jsq.arithmetic import polynomials
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.rational_functions import RationalFunction, coefficients_in
from symbolic_jsq.arithmetic.series import ONE, Ring, Series
from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.curves.around import MEETING
from symbolic_jsq.curves.curve import Split
from symbolic_jsq.curves.leading import Leading
from symbolic_jsq.curves.lifting import Polynomial, family, lifted_factor
from symbolic_jsq.curves.recipe import Recipe, evaluated
from symbolic_jsq.errors import ComputationError, InputError
from symbolic_jsq.formulas.expansion import size
from symbolic_jsq.formulas.formula import INNER_SYMMETRIC, Step
from symbolic_jsq.formulas.program import Program
from symbolic_jsq.formulas.terms import Term

VARIES = "No one series holds for all values of the symbols, since {} depends on them: give values to some."
_NAMED_SIZE = 40
_ACCENTS = {0: "", 1: "dot", 2: "ddot"}


class NamingRing(NamedTuple):
    """``points`` has values for the symbols, and ``spare`` the names that are free for roots and for signs.

    ``minimal`` is the stability limit's irreducible polynomial, if that is a symbol. ``written`` expands a term.
    """

    recipe: Recipe
    points: Sequence[Mapping[Any, Any]]
    spare: Sequence[Any]
    minimal: fmpq_mpoly | None
    written: Callable[[Term], Any]


class NamedRing(Ring):
    def __init__(self, length: int, is_two_sided: bool, program: Program, naming: NamingRing) -> None:
        super().__init__(length, is_two_sided)
        self._program, self._spare = program, iter(naming.spare)
        self._recipe, self._points, _, self._minimal, self._written = naming
        self._serial, self._note, self._term = count(1), "", program.algebra.term
        self.vanishing: Term | None = None  # at the stability limit

    def is_zero(self, value: Any) -> bool:
        if not isinstance(value, Term) or value.value is None:
            return bool(value == 0)
        return bool((value.value.top if self._minimal is None else value.value.top % self._minimal) == 0)

    def sign(self, value: Any) -> Term:
        term = self._term(value)
        signs = set() if term.value is None else {c > 0 for c in (term.value.top * term.value.bottom).coeffs()}
        if len(signs) == 1:
            return self._term(1 if signs.pop() else -1)
        [symbol], written = self._new_symbols(1), self._written(term)
        self._program.define_root(Step(symbol, sympy.Abs(written, evaluate=False) / written, "The signs are"))
        return self._term(symbol)

    def alike(self, values: Sequence[Any]) -> list[Term]:
        return [Term(each.algebra, self._written(each), each.value) for each in map(self._term, values)]

    def named(self, value: Any) -> Any:
        is_long = isinstance(value, Term) and size(value.expression) > _NAMED_SIZE
        return self._numbered(value) if is_long else value

    def kept(self, step: Step, value: Value) -> Value:
        """A name stands for its constant term, and with dots for the next ones."""
        self._note = step.note or self._note

        def define(power: int, term: Any) -> Term:
            if power not in _ACCENTS or step.symbol == step.expression:
                return self._numbered(term)
            stem, _, subscripts = step.symbol.name.partition("_")
            symbol = sympy.Symbol(f"{stem}{_ACCENTS[power]}_{subscripts}".rstrip("_"))
            self._program.indexed |= {symbol} if step.symbol in self._recipe.indexed else set()
            return self._program.define(symbol, term, self._note)

        if not isinstance(value, Series):
            return define(0, value)
        return Series(self, [define(*each) for each in enumerate(value.terms, value.low)], value.low)

    def inner_factors(self, splits: Sequence[Split], is_limit: bool) -> list[list[Series]]:
        self._note, found = "As the parameter moves, so do the roots, with", []
        for inside, coefficients, _ in splits:
            own = family(inside, list(map(self.series, coefficients)))
            first = list(map(self._term, own.rows[0]))
            if not own.inside:
                start = [self._numbered(first[0] / first[1]), ONE]
            elif is_limit and self._recipe.tends_to_one:
                start, self.vanishing = [-ONE, ONE], self._term(total(first))
            else:
                start = self._start(inside, first, is_limit)
            found.append(lifted_factor(own, start, self))
        return found

    def _new_symbols(self, count: int) -> list[Any]:
        if len(symbols := list(islice(self._spare, count))) < count:
            raise InputError("The series needs too many roots or signs to be of use: give values to some symbols.")
        return symbols

    def _numbered(self, value: Any) -> Term:
        return self._program.naming(self._note)("u", value, suffix=f"0{next(self._serial)}")

    def _start(self, inside: int, coefficients: Polynomial, is_limit: bool) -> Polynomial:
        if any(each.value is None for each in coefficients):
            if is_limit:
                raise InputError("The determinant is too large to be of use: give values to some constants.")
            return self._with_named_roots(inside, list(map(self._numbered, coefficients)))
        ones = 0
        while self.is_zero(total(coefficients)):  # at the limit, that is no factor for all values of its symbol
            coefficients, ones = polynomials.divide(coefficients, [-1, 1])[0], ones + 1
        field = self._program.algebra.field
        whole: RationalFunction = polynomials.evaluate([each.value for each in coefficients], field(Z))
        inner, circle = list[Polynomial](), [[-ONE, ONE]] * ones
        for factor, times in whole.top.factor()[1]:
            if len(parts := coefficients_in(factor, field.symbols.index(Z))) > 1:
                terms = [self._program.expanded_term(RationalFunction(each)) for each in parts]
                strictly, on_circle = self._counts(parts)
                if on_circle or strictly == len(parts) - 1:
                    (circle if on_circle else inner).extend([[each / terms[-1] for each in terms]] * times)
                elif strictly:
                    inner += [self._with_named_roots(strictly, terms)] * times
        for factors in (inner, inner + circle):
            if sum(len(each) - 1 for each in factors) == inside:
                return reduce(polynomials.multiply, factors)
        raise ComputationError(MEETING)

    def _counts(self, parts: Sequence[fmpq_mpoly]) -> tuple[int, int]:
        expressions = [self._program.expander.polynomial(each) for each in parts]
        found = (Leading(0, [evaluated(each, point) + fmpq(0) for each in expressions]) for point in self._points)
        counts, *others = {(each.strictly, each.on_circle) for each in found}
        if others:
            raise InputError(VARIES.format("which roots of |A(z)| lie in the unit disk"))
        return counts

    def _with_named_roots(self, inside: int, coefficients: Sequence[Term]) -> Polynomial:
        symbols, parts = self._new_symbols(inside), [each.expression for each in coefficients]
        for order, symbol in enumerate(symbols, 1):
            polynomial = sympy.Add(*(part * symbol**power for power, part in enumerate(parts)))
            step = Step(symbol, INNER_SYMMETRIC(order, inside, *parts), "")
            self._program.define_root(step if inside > 1 else Step(symbol, polynomial, "", is_root=True))
        return [*[self._term(symbol) * (-1) ** order for order, symbol in enumerate(symbols, 1)][::-1], ONE]
