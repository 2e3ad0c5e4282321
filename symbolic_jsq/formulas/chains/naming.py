"""Terms as the numbers of an elimination, and the dropping and numbering of their names."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable
from itertools import count
from typing import Any

import sympy

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.formulas.chains.sparse import Pivot, Rows
from symbolic_jsq.formulas.expansion import size
from symbolic_jsq.formulas.formula import Step
from symbolic_jsq.formulas.program import Layout, Program
from symbolic_jsq.formulas.terms import Term

_INLINED_SIZE = 16
_MOST_COMPARED_TERMS = 60


class Named:
    """Follows a plan. Equal quantities get one name."""

    def __init__(self, program: Program, plan: Iterable[Pivot | None]) -> None:
        self._program, self._plan, self._serial = program, iter(plan), count(1)
        self._known: dict[Hashable, Term] = {}

    def of(self, expression: Any) -> Term:
        return self._program.algebra.term(expression)

    @staticmethod
    def is_zero(value: Any) -> bool:
        return bool(value.value == 0)

    def pivot(self, rows: Rows, unknowns: Collection[Hashable]) -> Pivot | None:
        return next(self._plan)

    def naming(self, note: str) -> Callable[[str, Value], Term]:
        def name(stem: str, given: Value) -> Term:
            term = self.of(given)
            if (value := term.value) is not None and value.is_constant:
                return self._program.expanded_term(value)
            if all(each.could_extract_minus_sign() for each in sympy.Add.make_args(term.expression)):
                return -name(stem, -term) if not (-term).expression.could_extract_minus_sign() else term
            is_short = value is not None and value.terms <= _MOST_COMPARED_TERMS
            key = (str(value.top), str(value.bottom)) if value is not None and is_short else term.expression
            if key not in self._known:
                self._known[key] = self._program.naming(note)(stem, term, suffix=f"0{next(self._serial)}")
            return self._known[key]

        return name


def tidied(layout: Layout, roots: Collection[Any]) -> Layout:
    """Without the names that save no room, and with the others numbered."""
    expressions = [*(step.expression for step in layout.steps), *layout.results]
    uses = Counter(node for each in expressions for node in sympy.preorder_traversal(each) if node.is_Symbol)
    replaced: dict[Any, Any] = {}
    steps = []
    for step in layout.steps:
        expression = step.expression.xreplace(replaced)
        length, times = size(expression), uses[step.symbol]
        is_result = times == 1 and step.symbol in layout.results
        if step.symbol not in roots and (is_result or (length <= _INLINED_SIZE and (length - 1) * (times - 1) <= 3)):
            replaced[step.symbol] = expression
        else:
            steps.append(step._replace(expression=expression))
    return numbered(Layout(steps, [result.xreplace(replaced) for result in layout.results]))


def numbered(layout: Layout) -> Layout:
    """With the serial numbers of the names, which start with a 0, replaced by 1, 2 and so on."""
    names, counts = dict[Any, Any](), Counter[str]()
    for step in layout.steps:
        if serial := re.fullmatch(r"(.+)_0[0-9]+", step.symbol.name):
            counts[stem := serial[1]] += 1
            names[step.symbol] = sympy.Symbol(f"{stem}_{counts[stem]}")
    steps = [Step(s.symbol.xreplace(names), s.expression.xreplace(names), *s[2:]) for s in layout.steps]
    return Layout(steps, [result.xreplace(names) for result in layout.results])
