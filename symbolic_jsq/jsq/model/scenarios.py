"""Builds one model's parameters from shared defaults and the values that change, such as a file's row."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.parameters import Parameters, read_parameters
from symbolic_jsq.reading.numbers import exact_text
from symbolic_jsq.reading.symbols import names_in
from symbolic_jsq.reading.values import read_value, split_list

_SPREADSHEET_ROUNDING = re.compile(r"0?\.[0-9]{9,}")


class Defaults(NamedTuple):
    """Parameters as given, any of which may be missing."""

    lam: Any = None
    mu: Any = None
    p: Any = None
    q: Any = None


def is_parameter(name: str) -> bool:
    """Whether this names one number among the parameters."""
    return re.fullmatch(r"lam|(mu|p|q)_[0-9]+", name) is not None


def scenario(defaults: Defaults, changes: Mapping[str, Any]) -> Parameters:
    """``changes`` is keyed by names like ``lam`` and ``mu_2``, or ``mu`` for the whole list.

    The p_i that are not set share what is left of 1, in the proportions of the defaults.
    """
    base = defaults._replace(**{name: changes[name] for name in Defaults._fields if name in changes})
    single = indexed_changes(changes, ("mu", "p", "q"))
    if base.lam is None:
        raise InputError("lam is missing: give the arrival rate, like --lam 4.")
    mu = with_changes(
        split_list("mu", base.mu) if base.mu is not None else [], single["mu"], "mu", grow=base.mu is None
    )
    if not mu:
        raise InputError("mu is missing: give the service rates, like --mu 4.5,3,5.")
    q = with_changes([1] * len(mu) if base.q is None else split_list("q", base.q), single["q"], "q")
    parameters = read_parameters(base.lam, mu, base.p, q)
    if single["p"]:
        parameters = read_parameters(*parameters._replace(p=_rescaled(parameters.p, single["p"])))
    return parameters


def substituted(defaults: Defaults, values: Mapping[str, Any]) -> Defaults:
    """The parameters as given, with these values for the symbols that they name."""

    def item(name: str, given: Any) -> Any:
        return read_value(name, given, values) if names_in(given) & values.keys() else given

    def items(name: str, given: Any) -> Any:
        if given is None or not names_in(given) & values.keys():
            return given
        found = [item(f"{name}_{queue}", each) for queue, each in enumerate(split_list(name, given), 1)]
        return ":".join(map(str, found)) if isinstance(given, str) and ":" in given else found

    return Defaults(item("lam", defaults.lam), *map(items, Defaults._fields[1:], defaults[1:]))


def indexed_changes(changes: Mapping[str, Any], stems: Iterable[str]) -> dict[str, dict[int, Any]]:
    """Those with names like ``mu_2``, by stem and then by position from 0."""
    single: dict[str, dict[int, Any]] = {stem: {} for stem in stems}
    for name, value in changes.items():
        stem, _, index = name.partition("_")
        if index:
            single[stem][int(index) - 1] = value
    return single


def with_changes(
    values: list[Any], changes: dict[int, Any], stem: str, grow: bool = False, noun: str = "queue"
) -> list[Any]:
    merged = dict(enumerate(values)) | changes
    count = len(merged) if grow else len(values)
    for index in changes:
        if not 0 <= index < min(count, limits.QUEUES):
            lacking = next((k for k in range(index) if k not in merged), None) if grow else None
            cause = f"there is no such {noun}" if lacking is None else f"{stem}_{lacking + 1} is missing"
            raise InputError(f"{stem}_{index + 1} is given, but {cause}: give one value for each {noun}, from 1 on.")
    return [merged[index] for index in range(count)]


def _rescaled(p: tuple[Value, ...], changes: dict[int, Any]) -> tuple[Value, ...]:
    given = with_changes(list(p), changes, "p")
    fixed = {index: read_value(f"p_{index + 1}", given[index]) for index in changes}
    left = 1 - sum(fixed.values(), Fraction(0))
    shared = sum(share for index, share in enumerate(p) if index not in fixed)
    if len(fixed) == len(p) and type(left) is not Fraction:
        return tuple(fixed[index] for index in range(len(p)))
    if len(fixed) == len(p):
        is_rounded = any(_SPREADSHEET_ROUNDING.fullmatch(str(value)) for value in given) and abs(left) * 10**8 < 1
        if left != 0 and not is_rounded:
            raise InputError(
                f"p must sum to 1, but it sums to {exact_text(1 - left)}: write exact fractions, like 1/3."
            )
        return tuple(fixed[index] / (1 - left) for index in range(len(p)))
    if (type(left) is Fraction and left < 0) or (left != 0 and shared == 0):
        values = ", ".join(f"p_{index + 1} = {quoted(given[index])}" for index in fixed)
        raise InputError(f"With {values}, the other p's cannot be rescaled to make the sum 1: change that.")
    return tuple(fixed.get(index, share * left / (shared or 1)) for index, share in enumerate(p))
