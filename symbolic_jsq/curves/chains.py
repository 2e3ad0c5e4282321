"""Any chain as a curve."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, Any

from flint import arb, fmpq_poly

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import Algebraic
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.curves.curve import Curve, Cuts, Numbers, Sample, Stretch
from symbolic_jsq.curves.points import Point, real_roots
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.catalogue import Catalogue
from symbolic_jsq.measures.columns import Column, chosen_columns
from symbolic_jsq.measures.critical_points import critical_polynomials
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.measures.solving import SolvedChain
from symbolic_jsq.measures.stability import largest_drift
from symbolic_jsq.reading.symbols import spelled_in_ascii
from symbolic_jsq.rules.stand_ins import Moving

if TYPE_CHECKING:
    from symbolic_jsq.curves.recipe import Recipe


class ChainCurve(Curve):
    """A constant moves over the positive numbers, and a symbol in the constants over all."""

    def __init__(self, instance: Instance, name: object) -> None:
        self.name = instance.constant_name(name)
        self._is_constant = self.name in instance.description.constants
        self._start = instance.setting(self.name, Fraction(1))
        self.instance, self.symbols = instance, list(map(spelled_in_ascii, self._start.missing))
        self._recipe = cache(lambda columns, at: self.recipe(columns, lambda: iter([{self.symbol.name: at}])))

    def columns(self, measure: str) -> list[Column]:
        return chosen_columns(self._catalogue.standard_names(measure), self._catalogue.columns)

    def cuts(self) -> Cuts:
        edges: list[Point] = [Fraction(0)]
        zeros: list[Point] = []
        for sign in (1,) if self._is_constant else (1, -1):
            if (found := critical_polynomials(self.instance, self.name, sign)) is None:
                return Cuts([Fraction(0)], None)
            half: tuple[Point, ...] = (Fraction(0), sign * inf)
            kinks, *drifts = (each(fmpq_poly([0, sign])) for each in (found[0], *found[1]))
            own = real_roots([kinks], *half[::sign])[::sign]
            for drift, ends in zip(drifts, pairwise([Fraction(0), *own, sign * inf])):
                zeros += real_roots([drift], *ends[::sign])
            edges += own
        return Cuts(edges[not self._is_constant and self._is_smooth_at_zero :], zeros)

    def is_stable(self, at: Fraction) -> bool:
        if at < 0 and self._is_constant:
            raise InputError(f"{self.name} must not be negative.")
        return self.instance.setting(self.name, at).structure.is_stable

    def margin(self, at: Fraction) -> arb:
        return -largest_drift(self.instance.setting(self.name, at).structure)

    def value(self, column: Column, at: Point, digits: int) -> Numeral:
        moved = self.instance.setting(self.name, Irrational(at.ball) if isinstance(at, Algebraic) else at)
        found: Numeral = SolvedChain(moved, digits, "auto").measure(column.name)
        return found

    def solver(self, columns: Sequence[Column], stretch: Stretch) -> Callable[[Numbers], list[Value]]:
        recipe = self._recipe(tuple(columns), stretch.inner())
        return lambda numbers: recipe.run({recipe.variable: numbers.variable}, numbers.inner_factors, numbers.whole)

    def recipe(self, columns: Sequence[Column], points: Callable[[], Iterator[Sample]]) -> "Recipe":
        from symbolic_jsq.curves.recipe import Recipe, Roots
        from symbolic_jsq.formulas.chains.determinant import Determinant
        from symbolic_jsq.formulas.chains.solution import NamedChain, Wanted
        from symbolic_jsq.formulas.chains.stability import instabilities
        from symbolic_jsq.formulas.chains.symbolic import SymbolicChain
        from symbolic_jsq.formulas.program import Layout

        chain, parts = SymbolicChain(self._symbolic, points), [self._parts(column.name) for column in columns]
        wanted = Wanted(list(dict.fromkeys(name for each in parts for name in each)))
        named = NamedChain(chain, Determinant(chain), wanted, Layout([], []))
        roots = [
            Roots(part.symbols, part.coefficients[:: -1 if part.is_by_outer_root else 1])
            for part in named.parts
            if part.symbols
        ]
        results = [[named.terms[name].expression for name in each] for each in parts]
        if any(len(each) == 3 and 0 in each[1:] for each in results):
            raise InputError(
                "A correlation is undefined, since a variable has only one value: ask for another measure."
            )
        return Recipe(self.symbol, chain.symbols, named.program.steps(), roots, results, partial(instabilities, chain))

    def samples(self) -> Iterator[Sample]:
        from symbolic_jsq.formulas.chains.symbolic import SymbolicChain

        for point in SymbolicChain(self._symbolic).points(stable=False, digits=4):
            yield {each.name: balls.fraction(value) for each, value in point.items() if each != self.symbol}

    def at(self, sample: Sample) -> Curve:
        values: dict[str, Any] = {**sample, self.symbol.name: self.symbol}
        return ChainCurve(self._symbolic.with_numbers(values), self.name)

    @cached_property
    def _catalogue(self) -> Catalogue:
        try:
            return Catalogue(self._start.rules)
        except (InputError, ZeroDivisionError):  # 1 is no valid value
            return Catalogue(self._symbolic.rules)

    @cached_property
    def _symbolic(self) -> Instance:
        return self.instance.setting(self.name, self.symbol)

    @property
    def _is_smooth_at_zero(self) -> bool:
        try:
            return self.instance.setting(self.name, Moving(Fraction(0), 1)).structure.is_stable
        except (InputError, ArithmeticError):
            return False

    def _parts(self, measure: str) -> list[str]:
        kind, places, _ = self._catalogue.entries[measure]
        if kind != "correlation":
            return [measure]
        names = {entry[:2]: name for name, entry in self._catalogue.entries.items()}
        return [names["covariance", places], *(names["variance", (place,)] for place in places)]
