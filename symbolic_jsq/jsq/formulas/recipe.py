"""The queues' named quantities, for a series in symbols."""

from collections.abc import Sequence
from typing import Any

from symbolic_jsq.arithmetic.rational_functions import RationalFunction, coefficients_in
from symbolic_jsq.arithmetic.sympy_values import ETA
from symbolic_jsq.curves.recipe import Recipe, Roots
from symbolic_jsq.formulas.formula import needed
from symbolic_jsq.formulas.program import Layout
from symbolic_jsq.jsq.formulas.algebra import ETA_INDEX
from symbolic_jsq.jsq.formulas.formula import free_weights
from symbolic_jsq.jsq.formulas.named_solution import NamedSolution, without_tie_breaks
from symbolic_jsq.jsq.measures.catalogue import OF_THE_TOTAL
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.measures.columns import Column, entry_at


def queue_recipe(parameters: Parameters, variable: Any, columns: Sequence[Column]) -> Recipe:
    is_total = all(column.measure in OF_THE_TOTAL for column in columns)
    named = NamedSolution(without_tie_breaks(parameters) if is_total else parameters, lumped=True)
    program, measures = named.program, named.measures

    def parts(column: Column) -> list[Any]:
        if column.measure == "correlation":
            found = [entry_at(measures.covariance, column.indices), *(measures.variance[i - 1] for i in column.indices)]
        else:
            found = [entry_at(getattr(measures, column.measure), column.indices)]
        return [program.algebra.term(each).expression for each in found]

    results, polynomial = list(map(parts, columns)), [each.expression for each in named.coefficients]
    if named.minimal is not None and len(own := coefficients_in(named.minimal, ETA_INDEX)) < len(polynomial):
        polynomial = [program.expander.expression(RationalFunction(each)) for each in own]
    steps = program.steps()
    return Recipe(
        variable,
        parameters.symbols,
        steps,
        [Roots([ETA], polynomial)],
        results,
        lambda: Layout(needed(steps, polynomial), [sum(polynomial)]),
        free_weights(parameters),
        frozenset(program.indexed),
        tends_to_one=True,
    )
