"""Writes a long rational function as a sum of short products."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import sympy
from flint import fmpq_mpoly

from symbolic_jsq.arithmetic.rational_functions import FunctionField, RationalFunction
from symbolic_jsq.formulas.expansion import Expander, size
from symbolic_jsq.formulas.formula import Weights


def readable(value: RationalFunction, field: FunctionField, expander: Expander, weights: Weights | None) -> Any:
    """Terms are gathered by their powers of the symbols that divide it on their own, and then of the others."""
    shares = [] if weights is None else [field.symbols.index(each) for each in weights.symbols]
    others = [k for k in range(len(field.symbols)) if k not in shares]
    degrees = (value.bottom / value.bottom.term_content()).degrees()

    def shortest(part: RationalFunction, stages: Sequence[Sequence[int]]) -> Any:
        forms = list(map(expander.expression, (part, *_on_the_simplex(part, field, weights))))
        if stages:
            pieces = (RationalFunction(top, part.bottom) for top in _gathered(part.top, stages[0]))
            forms.append(sympy.Add(*(shortest(each, stages[1:]) for each in pieces)))
        return min(forms, key=size)

    plain = [k for k in others if degrees[k] <= 0]
    return shortest(value, [[k for k in plain if value.bottom.degrees()[k] > 0] or plain, others])


def _gathered(polynomial: fmpq_mpoly, variables: Sequence[int]) -> Iterator[fmpq_mpoly]:
    def powers(term: tuple[tuple[int, ...], object]) -> list[int]:
        return [term[0][k] for k in variables]

    return (
        polynomial.context().from_dict(dict(group))
        for _, group in groupby(sorted(polynomial.terms(), key=powers), powers)
    )


def _on_the_simplex(
    value: RationalFunction, field: FunctionField, weights: Weights | None
) -> Iterator[RationalFunction]:
    """With each probability in turn put in terms of the others, in the long factors above the line."""
    for symbol in () if weights is None else weights.symbols:
        assert weights is not None
        rest = symbol + (weights.wanted - weights.total) / weights.total.coeff(symbol)
        images = [field(rest if each == symbol else each).top for each in field.symbols]
        top, factors = value.top.factor()
        for factor, power in factors:
            top *= min(factor, factor.compose(*images), key=len) ** power
        yield RationalFunction(value.bottom * 0 + top, value.bottom)
