"""Seeded numeric points of a symbolic model."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from symbolic_jsq.arithmetic.sympy_values import number
from symbolic_jsq.errors import InputError
from symbolic_jsq.jsq.model.parameters import Parameters

_MOST_TRIES = 400


class SamplePoint(NamedTuple):
    values: dict[Any, Fraction]
    parameters: Parameters  # where p is normalised, whether or not the values make it sum to 1


def at_values(parameters: Parameters, values: dict[Any, Fraction]) -> Parameters:
    """The parameters with numbers for the symbols."""
    exact = {symbol: number(value) for symbol, value in values.items()}

    def substituted(value: Any) -> Fraction:
        result = number(value).xreplace(exact)
        if not result.is_Rational:
            raise InputError(f"{value} is undefined at these values: choose others.")
        return Fraction(result.p, result.q)

    return parameters.map(substituted)


def sample_points(parameters: Parameters) -> Iterator[SamplePoint]:
    """Positive values for the symbols that make a valid model, stable or not."""
    generator = random.Random(0)
    for attempt in range(_MOST_TRIES):
        values = {
            symbol: generator.randint(11, 97) * Fraction(10) ** (generator.randint(-(attempt // 20), attempt // 20) - 1)
            for symbol in parameters.symbols
        }
        values |= _scaled_to_one(parameters.p, values)
        try:
            point = at_values(parameters, values)
        except InputError:
            continue
        if min(point.lam, *point.mu, *point.q) > 0 and min(point.p) >= 0 and point.p.count(0) < 2:
            yield SamplePoint(values, point._replace(p=tuple(share / sum(point.p) for share in point.p)))
    raise InputError("No positive values of the symbols were found that give a stable model: check the parameters.")


def _scaled_to_one(p: tuple[Any, ...], values: dict[Any, Fraction]) -> dict[Any, Fraction]:
    """Values for plain symbols in p that make it sum to 1."""
    free = [share for share in p if type(share) is not Fraction]
    if not all(share.is_Symbol for share in free):
        return {}
    room = 1 - sum(share for share in p if type(share) is Fraction)
    return {share: values[share] * room / sum(values[other] for other in free) for share in free}
