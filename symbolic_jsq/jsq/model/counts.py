"""Parameters that are given once for many identical queues."""

from fractions import Fraction
from itertools import accumulate, groupby
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.parameters import Given, Parameters, read_positive
from symbolic_jsq.jsq.model.scenarios import Defaults
from symbolic_jsq.reading.values import is_list, read_value, split_list

_LISTED_QUEUES = 4


def entries_of(name: str, given: Any) -> list[Any]:
    """One number stands for a list of one."""
    return split_list(name, given) if is_list(given) else [given]


def counted(given: Defaults, counts: Any, queues: int | None = None) -> Defaults:
    """Each entry of mu, p and q, so many times. Here p is read as weights, and a missing mu as symbols."""
    if counts is None:
        return given
    numbers = [_count(f"count_{index}", each) for index, each in enumerate(entries_of("counts", counts), 1)]
    if not 2 <= sum(numbers) <= limits.QUEUES:
        raise InputError(f"The counts sum to {sum(numbers):,}, but there must be from 2 to {limits.QUEUES:,} queues.")
    if queues not in (None, sum(numbers)):
        raise InputError(f"queues is {queues} but the counts sum to {sum(numbers)}: drop one of the two.")

    def entries(name: str, values: Any) -> list[Given]:
        items = entries_of(name, values)
        if len(items) != len(numbers):
            raise InputError(f"{name} has length {len(items)} but counts has length {len(numbers)}: give one a count.")
        read = _weight if name == "p" else read_positive
        return [read(f"{name}_{index}", item) for index, item in enumerate(items, 1)]

    mu = [f"mu_{first}" for first in accumulate(numbers[:-1], initial=1)] if given.mu is None else given.mu
    lists = [
        None if values is None else entries(name, values) for name, values in zip(("mu", "p", "q"), (mu, *given[2:]))
    ]
    if weights := lists[1]:
        whole = sum(weight * number for weight, number in zip(weights, numbers))
        lists[1] = [weight / (whole or 1) for weight in weights]
    return Defaults(given.lam, *(items and [x for x, n in zip(items, numbers) for _ in range(n)] for items in lists))


def in_runs(parameters: Parameters) -> tuple[Parameters, tuple[int, ...] | None]:
    """The reverse, where that is shorter: one queue of each run of identical ones, and their counts."""
    runs = [(kind, len(list(run))) for kind, run in groupby(zip(*parameters[1:]))]
    if parameters.queues <= _LISTED_QUEUES or len(runs) == parameters.queues:
        return parameters, None
    kinds, counts = zip(*runs)
    return Parameters(parameters.lam, *zip(*kinds)), counts


def _count(name: str, given: Any) -> int:
    number = read_value(name, given)
    if type(number) is not Fraction or number.denominator != 1 or number < 1:
        raise InputError(f"{name} must be a whole number from 1 on, not {quoted(given)}: write counts like 100,100.")
    return int(number)


def _weight(name: str, given: Any) -> Given:
    weight = read_value(name, given)
    return weight if weight == 0 else read_positive(name, given)
