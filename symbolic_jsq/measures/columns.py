"""Measures' values as the columns of a table. It imports nothing heavy, so that help screens can use it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb, inf
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted

LIMIT = "stability_limit"  # a measure in sweeps
USUAL_QUANTILES = "0.5,0.9,0.99,0.999"
Indices = tuple[int, ...]  # queues, counted from 1


def column_name(name: str, indices: Indices) -> str:
    """``mean_length_1`` or ``correlation_1_2``."""
    return "_".join([name, *map(str, indices)])


def split_names(names: str | Iterable[str]) -> list[str]:
    """From one text or several, each of which may list names with commas."""
    return [name.strip() for text in ([names] if isinstance(names, str) else names) for name in str(text).split(",")]


class Column(NamedTuple):
    """One value of a measure, as a table's column."""

    measure: str
    indices: Indices
    text: str
    latex: str
    generic_latex: str  # with letters for the indices
    is_trailing: bool = False  # programs may count CSV columns, so a later addition follows all others

    @property
    def name(self) -> str:
        return column_name(self.measure, self.indices)


LIMIT_COLUMN = Column(LIMIT, (), "lam_max", r"\lambda_{\max}", r"\lambda_{\max}")


def chosen_columns(
    names: str | Iterable[str], offered: Sequence[Column], by_name: Sequence[Column] = ()
) -> list[Column]:
    """From names of measures, or of single columns. A whole matrix gives the entries above its diagonal.

    ``all`` stands for ``offered``, and the columns ``by_name`` must be named.
    """
    single = {each.name: each for each in (*offered, *by_name)}
    measures = dict.fromkeys(each.measure for each in single.values())
    chosen = []
    for name in split_names(names):
        if name in single:
            chosen.append(single[name])
        elif name == "all" or name in measures:
            chosen += [c for c in offered if name in ("all", c.measure) and c.indices[:1] < (c.indices[1:] or (inf,))]
        else:
            example = next((f" single columns like {each.name}," for each in offered if each.indices), "")
            raise InputError(
                f"There is no measure {quoted(name)} in this model: choose from {', '.join(measures)},{example} or all."
            )
    if not chosen:
        raise InputError(f"No measure is chosen: name at least one, like {offered[0].measure}.")
    return list(dict.fromkeys(chosen))


def entries(value: Any, indices: Indices = ()) -> Iterator[tuple[Indices, Any]]:
    """The single values in a measure's nested tuples, each with its queues."""
    if type(value) is tuple:
        for index, part in enumerate(value, 1):
            yield from entries(part, (*indices, index))
    else:
        yield indices, value


def entry_at(value: Any, indices: Indices) -> Any:
    for index in indices:
        value = value[index - 1]
    return value


def distinct_entries(value: Any) -> Iterator[tuple[Indices, Any]]:
    """As ``entries``, but only above the diagonal of a matrix."""
    return ((indices, part) for indices, part in entries(value) if len(indices) < 2 or indices[0] < indices[1])


def map_entries(convert: Callable[[Any], Any], value: Any) -> Any:
    """The same nested tuples, with each single value converted: once, however many entries share it."""
    return _mapped(convert, value, {}) if type(value) is tuple else convert(value)


def _mapped(convert: Callable[[Any], Any], values: tuple[Any, ...], done: dict[int, Any]) -> tuple[Any, ...]:
    for each in values:
        if id(each) not in done:
            done[id(each)] = _mapped(convert, each, done) if type(each) is tuple else convert(each)
    return tuple([done[id(each)] for each in values])


def moment_orders(variables: int, highest: int) -> Iterator[tuple[int, ...]]:
    """The orders of all joint moments of total order 1 to ``highest``."""
    highest = limits.whole_number("moments", highest, 0, limits.MOMENT_ORDER)
    if (count := comb(highest + variables, variables) - 1) > limits.MOMENT_COUNT:
        raise InputError(
            f"moments = {highest} would list {count:,} joint moments, above the limit of {limits.MOMENT_COUNT:,}: "
            "lower it, or ask for single ones with moment in Python."
        )
    return (
        tuple(map(chosen.count, range(variables)))
        for order in range(1, highest + 1)
        for chosen in combinations_with_replacement(range(variables), order)
    )
