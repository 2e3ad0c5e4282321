"""A list of named quantities, each defined from earlier ones, and the shortest way to state it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, Protocol

import sympy

from symbolic_jsq.arithmetic.algebraic import Algebraic
from symbolic_jsq.arithmetic.rational_functions import RationalFunction
from symbolic_jsq.caching import cached_property
from symbolic_jsq.formulas.expansion import Expander, size
from symbolic_jsq.formulas.formula import Step
from symbolic_jsq.formulas.terms import Algebra, Term
from symbolic_jsq.measures import exact_forms

# A layout expands every quantity whose expansion is no larger than one of these sizes.
_THRESHOLDS = (0, 6, 15, 40, 100, 300, 1000)
_MOST_EXPANDED_BITS = 6000  # beyond this, factoring an expansion only to discard it takes most of the time
_COST_OF_A_NAME = 4
_INLINED_SIZE = 12
_FEW_STEPS, _MOST_WRITTEN_TERMS, _KEPT_SIZE = 20, 500, 8


@dataclass
class NamedQuantity:
    layered: Step
    expand: Callable[[], Any] | None
    value: RationalFunction | None = None

    @cached_property
    def expanded(self) -> tuple[Step, int]:
        """The step with its expansion, and the threshold from which that is used."""
        if self.expand is None:
            return self.layered, 0
        expression = self.expand()
        is_shorter = size(expression) < size(self.layered.expression) or expression.is_Rational
        return self.layered._replace(expression=expression), 0 if is_shorter else size(expression)


class Layout(NamedTuple):
    steps: list[Step]
    results: list[Any]

    def cost(self) -> int:
        return sum(size(step.expression) + _COST_OF_A_NAME for step in self.steps) + sum(map(size, set(self.results)))


Tidy = Callable[[Layout, Collection[Any]], Layout]  # drops names, but not those given


class Namer(Protocol):
    """Gives a value a name, unless it is trivial. ``sets`` are its subscripts, as sets of queues."""

    def __call__(self, stem: str, value: Any, /, *sets: int, suffix: str = "") -> Term: ...


class Program:
    """``symbols`` are the model's own. If it has none, ``numeric_root`` may give the algebra's root as a number.

    ``subscripts`` writes a name's sets, alike for all its equals by symmetry.
    """

    def __init__(
        self,
        algebra: Algebra,
        expander: Expander,
        symbols: Sequence[Any],
        numeric_root: Callable[[], Algebraic] | None = None,
        subscripts: Callable[[tuple[int, ...]], list[str]] = lambda sets: list(map(str, sets)),
    ) -> None:
        self.algebra, self.expander, self._numeric_root, self._subscripts = algebra, expander, numeric_root, subscripts
        # Symbols whose subscripts are sets of queues, so that relabelling the queues permutes them.
        self.indexed: set[Any] = {symbol for symbol in symbols if re.fullmatch(r"[A-Za-z]+_?[1-9]", symbol.name)}
        self.roots: set[Any] = set()  # names that are never written out
        self.prominent: set[Any] = set()  # names that a worked example expands along with its results
        self._taken = {re.sub(r"[_0-9].*", "", symbol.name) for symbol in symbols}
        self._definitions: dict[Any, NamedQuantity] = {}

    def naming(self, note: str) -> Namer:
        """For the quantities that this sentence introduces."""
        return partial(self._name, note)

    def expand(self, value: RationalFunction) -> Any:
        """In a number field there is a shortest form to be had."""
        degrees = list(map(max, value.top.degrees(), value.bottom.degrees()))
        if self._numeric_root is None or degrees[0] <= 0 or max(degrees[1:]) > 0:
            return self.expander.expression(value)
        root = self._numeric_root()
        top, bottom = (
            sum((c * root ** int(k[0]) for k, c in part.terms()), 0 * root) for part in (value.top, value.bottom)
        )
        return exact_forms.expression(top / bottom)

    def _name(self, note: str, stem: str, value: Any, /, *sets: int, suffix: str = "") -> Term:
        symbol = self._symbol(stem, sets, suffix)
        term = self.define(symbol, value, note)
        if sets and not suffix and term.expression == symbol:
            self.indexed.add(symbol)
        return term

    def define(self, symbol: Any, value: Any, note: str) -> Term:
        term = self.algebra.term(value)
        if term.value is not None and (term.value in (0, 1) or (term.value.is_constant and self._numeric_root is None)):
            return self.expanded_term(term.value)
        if term.expression.is_Symbol or (-term.expression).is_Symbol:
            return term
        if symbol not in self._definitions:
            self._definitions[symbol] = self._definition(symbol, term, note)
        return Term(self.algebra, symbol, term.value)

    def _symbol(self, stem: str, sets: tuple[int, ...], suffix: str) -> Any:
        while stem in self._taken:
            stem += "hat"
        return sympy.Symbol("_".join([stem, *self._subscripts(sets), *suffix.split()]))

    def expanded_term(self, value: RationalFunction) -> Term:
        return Term(self.algebra, self.expand(value), value)

    def define_root(self, step: Step, expand: Callable[[], Any] | None = None) -> None:
        self._definitions[step.symbol] = NamedQuantity(step, expand)
        self.roots.add(step.symbol)

    def layout(
        self, results: Sequence[Term], groups: Sequence[Hashable] = (), explicit: int = 0, tidy: Tidy | None = None
    ) -> Layout:
        """The cheapest statement of the results and all they need.

        Results with one label in ``groups`` are expanded at any cost if each is then at most ``explicit`` in size.
        """
        goals = [self._definition(None, term) for term in results]
        too_long = {label for label, goal in zip(groups, goals) if goal.expand is None or goal.expanded[1] > explicit}
        for index, label in enumerate(groups):
            if label not in too_long:
                goals[index] = NamedQuantity(goals[index].expanded[0], None)
        every = (self._layout(goals, threshold, explicit) for threshold in _THRESHOLDS)
        layouts = (layout for layout, _ in groupby(every))
        return min(((tidy or _without_needless_names)(each, self.roots) for each in layouts), key=Layout.cost)

    def expanded_layout(self, results: Sequence[Term]) -> Layout | None:
        """In a few long lines, with every quantity expanded that can be. None if the lines are not few."""

        def written(symbol: Any, definition: NamedQuantity) -> Step:
            step, value = definition.layered, definition.value
            if symbol in self.roots or value is None or value.terms > _MOST_WRITTEN_TERMS:
                return definition.expanded[0] if symbol in self.roots else step
            return (
                step
                if size(step.expression) <= _KEPT_SIZE < value.terms
                else step._replace(expression=self.expand(value))
            )

        wanted, steps = set().union(*(term.expression.free_symbols for term in results)), list[Step]()
        for symbol, definition in reversed(self._definitions.items()):
            if symbol in wanted:
                steps.insert(0, written(symbol, definition))
                wanted |= steps[0].expression.free_symbols
            if len(steps) > _FEW_STEPS:
                return None
        layout = _without_needless_names(Layout(steps, [term.expression for term in results]), self.roots)
        return self._with_shared_factors(layout)

    def _with_shared_factors(self, layout: Layout) -> Layout:
        """A long sum that divides several quantities gets a name."""
        sums = [
            [
                base
                for base in (each.as_base_exp()[0] for each in sympy.Mul.make_args(step.expression))
                if size(base) > 40
            ]
            for step in layout.steps
        ]
        shared = [base for base, count in Counter(base for each in sums for base in each).items() if count > 1]
        names, steps = {base: self._symbol("D", (), str(k)) for k, base in enumerate(shared, 1)}, list[Step]()
        for step, own in zip(layout.steps, sums):
            steps += [Step(names[base], base, step.note) for base in own if base in shared]
            shared = [base for base in shared if base not in own]
            steps.append(step._replace(expression=step.expression.xreplace(names)))
        return layout._replace(steps=steps)

    def steps(self) -> list[Step]:
        """Every name as it was derived."""
        return [definition.layered for definition in self._definitions.values()]

    def in_terms_of(self, expression: Any, names: set[Any]) -> Any:
        """The expression with every named quantity but these written out."""
        for symbol, definition in reversed(self._definitions.items()):
            if symbol not in names and symbol not in self.roots:
                expression = expression.xreplace({symbol: definition.layered.expression})
        return expression

    def _definition(self, symbol: Any, term: Term, note: str = "") -> NamedQuantity:
        value = term.value
        step = Step(symbol, term.expression, note)
        is_small = value is not None and value.bits <= _MOST_EXPANDED_BITS
        return NamedQuantity(step, (lambda: self.expand(value)) if value is not None and is_small else None, value)

    def _layout(self, goals: list[NamedQuantity], threshold: int, explicit: int) -> Layout:
        def choose(definition: NamedQuantity, least: int = 0) -> Step:
            expanded, needed = definition.expanded
            return expanded if needed <= max(threshold, least) else definition.layered

        results = [choose(goal).expression for goal in goals]
        wanted = set().union(*(result.free_symbols for result in results))
        steps: list[Step] = []
        for symbol, definition in reversed(self._definitions.items()):
            if symbol in wanted:
                steps.append(choose(definition, explicit if symbol in self.prominent | self.roots else 0))
                wanted |= steps[-1].expression.free_symbols
        return Layout(steps[::-1], results)


def _without_needless_names(layout: Layout, roots: Collection[Any]) -> Layout:
    """Drop the names of short quantities, and of results that nothing else uses.

    Quantities with one stem are dropped together or not at all, so that they can still be stated as a family.
    """
    expressions = [*(step.expression for step in layout.steps), *set(layout.results)]
    uses = Counter(node for each in expressions for node in sympy.preorder_traversal(each) if node.is_Symbol)
    kin: defaultdict[str, list[Step]] = defaultdict(list)
    for step in layout.steps:
        kin[step.symbol.name.partition("_")[0]].append(step)

    def is_needless(step: Step) -> bool:
        if uses[step.symbol] == 1 and step.symbol in layout.results:
            return not step.is_root
        family = kin[step.symbol.name.partition("_")[0]]
        is_uniform = all(other.expression == step.expression for other in family)
        longest = _INLINED_SIZE if uses[step.symbol] == 1 and len(family) == 1 else 1
        return step.symbol not in roots and is_uniform and size(step.expression) <= longest

    inlined: dict[Any, Any] = {}
    steps = []
    for step in layout.steps:
        expression = step.expression.xreplace(inlined)
        if is_needless(step):
            inlined[step.symbol] = expression
        else:
            steps.append(step._replace(expression=expression))
    return Layout(steps, [result.xreplace(inlined) for result in layout.results])
