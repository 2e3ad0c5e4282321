"""Solves a chain in named quantities."""

from collections.abc import Hashable, Sequence
from copy import copy
from functools import cache, partial
from itertools import count
from typing import Any, NamedTuple

import sympy
from flint import arb

from symbolic_jsq import limits, progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.sympy_values import Z, number
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.formulas.chains.determinant import Determinant
from symbolic_jsq.formulas.chains.naming import Named, tidied
from symbolic_jsq.formulas.chains.roots import RootFactor
from symbolic_jsq.formulas.chains.sparse import Planning
from symbolic_jsq.formulas.chains.symbolic import SymbolicChain, shortest
from symbolic_jsq.formulas.chains.unknowns import Unknowns
from symbolic_jsq.formulas.chains.weights import Moment, StateWeights, WeightEquations
from symbolic_jsq.formulas.expansion import Expander
from symbolic_jsq.formulas.program import Layout, Program
from symbolic_jsq.formulas.terms import Algebra, Term, reduced
from symbolic_jsq.measures.catalogue import joint
from symbolic_jsq.measures.quantities import Means, Piece, Quantities, Quantity
from symbolic_jsq.methods.cramer.system import build_system

_BITS = 1024
_HOPEFUL_BUDGET, _GENERAL_BUDGET = 2000, 16  # terms of an expansion, where a short result is to be expected and not
_EXPLICIT_SIZE = 45  # up to this, a result is written out even if names would be shorter


class Wanted(NamedTuple):
    measures: Sequence[str] = ()
    boundary: bool = False
    functions: bool = False


class Route(NamedTuple):
    """One of many ways to the same values: the level from which G(z) sums, and a seed for the pivots.

    A trial expands little, and so is quick.
    """

    origin: int
    seed: int = 0
    is_trial: bool = False


class NamedChain:
    """``terms`` has what is wanted: measures by name, the boundary's probabilities by site, and each G_j(z) by j."""

    def __init__(self, chain: SymbolicChain, determinant: Determinant, wanted: Wanted, stability: Layout) -> None:
        self._chain, self._wanted, self._stability, self._point = chain, wanted, stability, next(chain.points())
        self._catalogue, self._quantities = chain.catalogue, Quantities(chain.instance.rules, chain.part)
        self._observed, self.determinant = cache(self._quantities.observed), determinant
        self._take(Route(min(chain.levels.lowest, 0)))
        factors = zip(self.determinant.factors, self.determinant.inside(self._point))
        self.parts = [
            RootFactor(f, self.determinant.parts(f), f.at(self._point).coeffs(), inside) for f, inside in factors
        ]
        split = [part for part in self.parts if part.is_split]
        cancelling = [part for part in split if self._is_consistent(self._with_roots([part]))]
        if not self._derive(self._with_roots(cancelling)) and not (cancelling and self._derive(self._with_roots([]))):
            raise ComputationError("The equations lack the rank that they must have: give values to some constants.")

    def again(self, route: Route) -> "NamedChain":
        other = copy(self)
        other._take(route)
        return other if other._derive(self.parts) else self

    def _take(self, route: Route) -> None:
        self._route, levels = route, self._chain.levels
        self._equations = WeightEquations(levels, build_system(levels, route.origin), self.determinant.zeros)
        self._unknowns, self._form = Unknowns(self._chain, route.origin), cache(self._linear_form)
        needs = (each for name in self._wanted.measures for each in self._needs(name))
        keys = [key for each in ((), *needs) for key in self._form(*each) if isinstance(key, tuple)]
        self._order = max((key.order for key in keys if isinstance(key, Moment)), default=-1)
        sites = (*self._equations.system.unknowns, *(key for key in keys if not isinstance(key, Moment)))
        self._level = max([levels.first, *(site[0] + 1 for site in sites if site[0] is not None)])

    def layout(self, terms: Sequence[Term], groups: Sequence[Hashable]) -> Layout:
        progress.announce("laying the formula out")
        layout = self.program.layout(terms, groups, _EXPLICIT_SIZE, tidied)
        if layout.cost() > limits.FORMULA_SIZE:
            raise self._chain.too_large("The formula")
        return layout

    def _with_roots(self, whole: Sequence[RootFactor]) -> list[RootFactor]:
        """The split factors with names for their roots, except those that cancel, and so count as a whole."""
        taken = {symbol.name.partition("_")[0] for symbol in self._chain.symbols}

        def named(part: RootFactor, index: int) -> RootFactor:
            stem = "eta" if part.is_by_outer_root else "z" if part.inside == 1 else "s"
            while stem in taken:
                stem += "hat"
            orders = [""] if part.inside == 1 or part.is_by_outer_root else range(1, part.inside + 1)
            return part._replace(symbols=[sympy.Symbol(f"{stem}_{index}_{k}".rstrip("_")) for k in orders])

        serial = count(1)
        return [
            named(part, next(serial)) if part.is_split and part not in whole else part._replace(symbols=())
            for part in self.parts
        ]

    def _planned(self, parts: Sequence[RootFactor], whole: bool) -> tuple[Planning, StateWeights]:
        planning = Planning(lambda expression: arb(self._chain.at(expression, self._point)), self._route.seed)
        inner = [part.in_balls() for part in parts if part.inside]
        weights = StateWeights(self._equations, planning, inner, self._level)
        if whole and weights.has_full_rank and not weights.residuals:
            self._finish(weights, arb(1) / 7)
        return planning, weights

    def _is_consistent(self, parts: Sequence[RootFactor]) -> bool:
        return not balls.escalate(_BITS, lambda: self._planned(parts, whole=False))[1].residuals

    def _finish(self, weights: StateWeights, z: Value) -> list[Value]:
        weights.extend(self._order)
        return weights.functions(z) if self._wanted.functions else []

    def _derive(self, parts: list[RootFactor]) -> bool:
        """False if a factor was taken to cancel, and that could not be proved."""
        progress.announce("naming the quantities")
        planning, planned = balls.escalate(_BITS, lambda: self._planned(parts, whole=True))
        if planned.residuals or not planned.has_full_rank:
            return False
        roots, symbols = [symbol for part in parts for symbol in part.symbols], self._chain.symbols
        is_hopeful = (
            not self._route.is_trial and sum(len(part.factor.polynomial) for part in parts if part.symbols) <= 200
        )
        algebra = Algebra((*roots, Z, *symbols), _HOPEFUL_BUDGET if is_hopeful else _GENERAL_BUDGET)
        expander = Expander(algebra.field, [Z, *roots], [each for each in symbols if each.name == "lam"])
        self.program = Program(algebra, expander, symbols)
        self.parts = [part._replace(is_settled=self._is_settled(part)) for part in parts]
        named = Named(self.program, planning.plan)
        inner = [part.define(self.program) for part in parts if part.inside]
        weights = StateWeights(self._equations, named, inner, self._level)
        if weights.residuals and any(part.is_split and not part.symbols for part in parts):
            return False
        self.vanishing = list(map(algebra.term, weights.vanishing))
        functions = self._finish(weights, algebra.term(Z))

        def weight(*key: Any) -> Term:
            return sum((named.of(c) * weights.found[k] for k, c in self._form(*key).items()), named.of(0))

        name = self.program.naming("The weights' sum normalises them:")
        whole = name("omega", weight())
        mean = cache(lambda *key: named.naming("The means are")("E", self._simplest(weight(*key) / whole)))
        self.terms: dict[Hashable, Term] = {phase: named.of(value) / whole for phase, value in enumerate(functions)}
        if self._wanted.boundary:
            self.terms |= {site: named.of(weights.found[site]) / whole for site in self._chain.levels.boundary}
        for measure in self._wanted.measures:
            kind, places, _ = self._catalogue.entries[measure]
            if kind in ("mean", "observed"):
                self.terms[measure] = self._simplest(weight(*self._needs(measure)[0]) / whole)
            else:
                value = joint(kind, places, lambda *each: mean("product", *each)) if self._needs(measure) else 0
                self.terms[measure] = self._simplest(named.of(value))
        return True

    def _is_settled(self, part: RootFactor) -> bool:
        """A factor that divides every numerator is no pole, wherever its roots lie."""
        if part.factor.is_alone or (part.inside and not part.symbols):
            return True
        chain, stable = self._chain, [] if self._stability.steps else self._stability.results
        ends = (chain.field(each.expression) for each in part._replace(is_settled=False).requirements())
        return part.factor.degree == 1 and all(
            chain.sign(end.top, chain.field, [-each for each in stable]) == 1 for end in ends
        )

    def _simplest(self, term: Term) -> Term:
        """In lower powers of the roots if that is shorter, and so without them where they cancel."""
        value, field = term.value, term.algebra.field
        for part in (each for each in self.parts if len(each.symbols) == 1):
            if value is not None:
                ordered = part.coefficients[::-1] if part.is_by_outer_root else part.coefficients
                lower = reduced(value, [field(c).top for c in ordered], field.symbols.index(part.symbols[0]))
                value = min(value, lower, key=lambda each: each.bits)
        return Term(term.algebra, term.expression, value)

    def _needs(self, measure: str) -> list[tuple[Any, ...]]:
        kind, places, _ = self._catalogue.entries[measure]
        if kind in ("mean", "observed"):
            return [("product" if kind == "mean" else kind, *places)]
        needs: list[tuple[Any, ...]] = []
        if not self._catalogue.is_zero(measure, partial(self._quantity, "product")):
            pairs = (
                [places * 2] if kind == "variance" else [places, *((k, k) for k in places * (kind == "correlation"))]
            )
            needs = [("product", *each) for each in (*pairs, *zip(places))]
        return needs

    def _quantity(self, kind: str = "product", *places: int) -> Quantity:
        if kind == "observed":
            return self._observed()[places[0]]
        return self._quantities.product({place: places.count(place) for place in places})

    def _linear_form(self, *key: Any) -> dict[Hashable, Any]:
        """The coefficients of the weights and moments in a quantity's sum."""
        boundary, pieces = self._quantity(*key)
        pieces = [Piece(a, b, {j: list(map(number, each)) for j, each in c.items()}) for a, b, c in pieces]
        mean: Any = Means(self._unknowns, self._chain.part, number).of(Quantity(list(map(number, boundary)), pieces))
        found = (
            (self._unknowns.keys[each], shortest(mean.diff(each))) for each in self._unknowns.keys if mean.has(each)
        )
        return {key: c for key, c in found if c != 0}
