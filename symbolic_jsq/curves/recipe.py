"""A solution in named quantities, as a program to run on series or on functions."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.series import Series
from symbolic_jsq.curves.curve import Split
from symbolic_jsq.formulas.formula import Step, Weights, needed
from symbolic_jsq.formulas.program import Layout
from symbolic_jsq.measures.correlation import over_root


class Roots(NamedTuple):
    """``symbols`` name the symmetric functions of a polynomial's inner roots. Its coefficients are in SymPy."""

    symbols: Sequence[Any]
    coefficients: Sequence[Any]


class Recipe(NamedTuple):
    """A result is one expression, or the three that make a correlation. A drift is 0 where an ``instability`` is.

    ``indexed`` has the names whose subscripts are sets of queues.
    """

    variable: Any
    symbols: Sequence[Any]  # the model's, with that one
    steps: Sequence[Step]
    roots: Sequence[Roots]
    results: Sequence[Sequence[Any]]
    instability: Callable[[], Layout]
    weights: Weights | None = None
    indexed: frozenset[Any] = frozenset()
    tends_to_one: bool = False  # whether its root is proved to, at the stability limit

    def run(
        self,
        given: Mapping[Any, Value],
        inner_factors: Callable[[Sequence[Split]], Sequence[Sequence[Value]]],
        lifted: Callable[[Any], Value],
        kept: Callable[[Step, Value], Value] = lambda _, value: value,
    ) -> list[Value]:
        values, roots = dict(given), {symbol for each in self.roots for symbol in each.symbols}
        steps = [step for step in self.steps if step.symbol not in roots]

        def worked_out(expressions: Sequence[Any]) -> list[Value]:
            for step in needed(steps, expressions):
                if step.symbol not in values:
                    values[step.symbol] = kept(step, evaluated(step.expression, values))
            return [evaluated(each, values) for each in expressions]

        splits = [Split(len(each.symbols), worked_out(each.coefficients)) for each in self.roots]
        for each, factor in zip(self.roots, inner_factors(splits)):
            for order, symbol in enumerate(each.symbols, 1):
                values[symbol] = kept(Step(symbol, symbol, ""), factor[-order] * (-1) ** order)
        worked_out([part for result in self.results for part in result])
        found = (list(map(lifted, worked_out(result))) for result in self.results)
        return [parts[0] if len(parts) == 1 else over_root(*parts) for parts in found]


def evaluated(expression: Any, values: Mapping[Any, Any]) -> Any:
    """Series come last, so that all else is combined first, and exactly."""
    if expression.is_Rational:
        return fmpq(expression.p, expression.q)
    if expression.is_Symbol:
        return values[expression]
    if expression.is_Pow:
        base = evaluated(expression.base, values)
        return (base if expression.exp.q == 1 else base.sqrt()) ** int(expression.exp.p)
    parts = sorted((evaluated(part, values) for part in expression.args), key=lambda part: isinstance(part, Series))
    if isinstance(expression, sympy.Abs):
        return abs(parts[0])
    combine = operator.add if expression.is_Add else operator.mul
    return reduce(lambda before, part: combine(part, before), parts)
