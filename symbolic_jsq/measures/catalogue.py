"""The measures' names and shapes. It imports nothing heavy, so that help screens can use it."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from symbolic_jsq.errors import InputError, quoted


class Measure(NamedTuple):
    rank: int  # 0: one value, 1: one a queue, 2: one a pair of queues
    text: str  # the paper's notation, with {0} and {1} for the queues
    latex: str

    def notation(self, indices: Iterable[object], queues: int, latex: bool = False) -> str:
        return (self.latex if latex else self.text).format(*indices, zeros=",".join("0" * (queues - 1)))


MEASURES = {
    "boundary": Measure(1, "P[0,({0};{zeros})]", r"P_{{0,({0};{zeros})}}"),
    "idle": Measure(0, "P(idle)", r"\mathbb{{P}}(\text{{idle}})"),
    "mean_length": Measure(1, "E[L_{0}]", r"\mathbb{{E}}[L_{{{0}}}]"),
    "variance": Measure(1, "Var(L_{0})", r"\operatorname{{Var}}(L_{{{0}}})"),
    "covariance": Measure(2, "Cov(L_{0},L_{1})", r"\operatorname{{Cov}}(L_{{{0}}},L_{{{1}}})"),
    "correlation": Measure(2, "Cor(L_{0},L_{1})", r"\operatorname{{Cor}}(L_{{{0}}},L_{{{1}}})"),
    "arrival_rate": Measure(1, "lambda^{0}_eff", r"\lambda^{{{0}}}_{{\mathrm{{eff}}}}"),
    "utilization": Measure(1, "rho^{0}_eff", r"\rho^{{{0}}}_{{\mathrm{{eff}}}}"),
    "mean_sojourn": Measure(1, "E[W_{0}]", r"\mathbb{{E}}[W_{{{0}}}]"),
    "server_at": Measure(1, "gamma_{0}", r"\gamma_{{{0}}}"),
    "gini": Measure(0, "GI", r"\mathit{{GI}}"),
    "eta": Measure(0, "eta", r"\eta"),
}

FORMULA_EXTRAS = ("pgf", "stability")  # what has a formula without being a measure

Indices = tuple[int, ...]  # queues, counted from 1


def require_measure(name: object, others: tuple[str, ...] = ()) -> str:
    if not isinstance(name, str) or name not in (*MEASURES, *others):
        whole = str(name).rstrip("_0123456789")
        remedy = (
            f"ask for {whole}, which has every queue"
            if whole in MEASURES
            else f"choose from {', '.join((*MEASURES, *others))}"
        )
        raise InputError(f"There is no measure {quoted(name)}: {remedy}.")
    return name


def column_name(name: str, indices: Indices) -> str:
    """``mean_length_1`` or ``correlation_1_2``."""
    return "_".join([name, *map(str, indices)])


def split_names(names: str | Iterable[str]) -> list[str]:
    """From one text or several, each of which may list names with commas."""
    return [name.strip() for text in ([names] if isinstance(names, str) else names) for name in str(text).split(",")]


def chosen_columns(names: str | Iterable[str], queues: int) -> list[tuple[str, Indices]]:
    """From names of measures, or of single columns. A whole matrix gives the entries above its diagonal."""
    every = [
        (name, i) for name, measure in MEASURES.items() for i in product(range(1, queues + 1), repeat=measure.rank)
    ]
    single = {column_name(*column): column for column in every}
    chosen = []
    for name in split_names(names):
        if name in single:
            chosen.append(single[name])
        elif name == "all" or name in MEASURES:
            chosen += [(each, i) for each, i in every if name in ("all", each) and (len(i) < 2 or i[0] < i[1])]
        else:
            raise InputError(
                f"There is no measure {quoted(name)} with {queues} queues: choose from {', '.join(MEASURES)}, "
                "single columns like mean_length_1, or all."
            )
    if not chosen:
        raise InputError("No measure is chosen: name at least one, like mean_length.")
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
    """The same nested tuples, with each single value converted."""
    return tuple([map_entries(convert, part) for part in value]) if type(value) is tuple else convert(value)
