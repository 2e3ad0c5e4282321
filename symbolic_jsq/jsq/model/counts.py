"""Parameters that are given once for many identical queues."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.parameters import Given, Parameters, read_positive
from symbolic_jsq.jsq.model.scenarios import Defaults, indexed_changes, scenario, with_changes
from symbolic_jsq.measures.columns import Indices
from symbolic_jsq.reading.symbols import names_in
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
            raise InputError(
                f"{name} has length {len(items)} but counts has length {len(numbers)}: make them equally long."
            )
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


class Stated(NamedTuple):
    """A scenario. If it is stated by classes, an index names one, and ``named`` has their parameters and counts."""

    parameters: Parameters
    named: tuple[tuple[str, Fraction], ...] = ()
    counts: tuple[int, ...] = ()

    def queues(self, indices: Indices) -> Indices | None:
        """Those that a measure's indices stand for. A class named twice means two of its queues, if it has two."""
        if not self.counts:
            return indices
        firsts = [1 + sum(self.counts[: index - 1]) for index in indices]
        if len(set(indices)) == len(indices):
            return tuple(firsts)
        return (firsts[0], firsts[0] + 1) if self.counts[indices[0] - 1] > 1 else None


def stated_scenario(
    given: Defaults, counts: Any, changes: Mapping[str, Any], known: Mapping[str, Fraction], is_by_classes: bool
) -> Stated:
    """As ``scenario``. By classes, ``changes`` may also set counts, and ``known`` has values for the symbols."""
    if not is_by_classes:
        return Stated(scenario(counted(given, counts), changes))
    usual = {"mu": given.mu, "p": given.p, "q": given.q, "count": counts}
    lists: dict[str, list[Any]] = {}
    for stem, single in indexed_changes(changes, usual).items():
        whole = changes.get("counts" if stem == "count" else stem, usual[stem])
        items = [1] * len(lists.get("mu", ())) if whole is None else entries_of(stem, whole)
        items = with_changes(items, single, stem, grow=not items, noun="class")
        lists[stem] = [read_value(f"{stem}_{index}", item, known) for index, item in enumerate(items, 1)]
        if not items:
            raise InputError("mu is missing: give a service rate for each class, like --mu 6,3.")
    numbers = lists["count"]
    parameters = scenario(
        counted(Defaults(changes.get("lam", given.lam), lists["mu"], lists["p"], lists["q"]), numbers), {}
    )
    named = ((f"{stem}_{index}", value) for stem, values in lists.items() for index, value in enumerate(values, 1))
    return Stated(parameters, tuple(named), tuple(map(int, numbers)))


def runs_of(parameters: Parameters) -> tuple[Parameters, tuple[int, ...]]:
    """The reverse of ``counted``: one queue of each run of identical ones, and their counts."""
    kinds, counts = zip(*((kind, len(list(run))) for kind, run in groupby(zip(*parameters[1:]))))
    return Parameters(parameters.lam, *zip(*kinds)), counts


def in_runs(parameters: Parameters) -> tuple[Parameters, tuple[int, ...] | None]:
    """The same, where that is shorter to read."""
    entries, counts = runs_of(parameters)
    return (entries, counts) if _LISTED_QUEUES < parameters.queues != len(counts) else (parameters, None)


def _count(name: str, given: Any) -> int:
    if names_in(given):
        raise InputError(
            f"{name} is {quoted(given)}, but only sweep can vary a count, and must name it: give a number."
        )
    number = read_value(name, given)
    if type(number) is not Fraction or number.denominator != 1 or number < 1:
        raise InputError(f"{name} must be a whole number from 1 on, not {quoted(given)}: write counts like 100,100.")
    return int(number)


def _weight(name: str, given: Any) -> Given:
    weight = read_value(name, given)
    return weight if weight == 0 else read_positive(name, given)
