"""The measures' names and shapes. It imports nothing heavy, so that help screens can use it."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, product
from typing import NamedTuple

from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.classes import Classes, classes_of
from symbolic_jsq.measures.columns import (
    Column,
)

_MOST_ZEROS, _ALWAYS_LISTED = 6, 3  # queues


class Measure(NamedTuple):
    rank: int  # 0: one value, 1: one a queue, 2: one a pair of queues
    text: str  # the paper's notation, with {0} and {1} for the queues
    latex: str

    def notation(self, indices: Iterable[object], queues: int, latex: bool = False) -> str:
        zeros = ",".join("0" * (queues - 1)) if queues <= _MOST_ZEROS else r"0,\dots,0" if latex else "0,...,0"
        return (self.latex if latex else self.text).format(*indices, zeros=zeros)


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
    "mean_total": Measure(0, "E[L]", r"\mathbb{{E}}[L]"),
    "mean_overall_sojourn": Measure(0, "E[W]", r"\mathbb{{E}}[W]"),
}
_TRAILING = ("mean_total", "mean_overall_sojourn")
OF_THE_TOTAL = ("idle", "eta", "mean_total", "mean_overall_sojourn")  # the law of L_1 + ... + L_N settles these

FORMULA_EXTRAS = ("pgf", "stability")  # what has a formula without being a measure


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


def offered_columns(classes: Classes, names: Sequence[str] = ("all",), queues: int | None = None) -> list[Column]:
    """Those of one queue of each class, and any single ones that ``names`` mentions.

    A matrix can have millions of entries, so one that is not named has only its first. ``queues`` sets the notation.
    """
    count, firsts = len(classes.of), [first + 1 for first in classes.firsts]
    found = []
    for name, measure in MEASURES.items():
        places = set(product(firsts, repeat=min(measure.rank, 1)))
        if measure.rank == 2 and not {"all", name}.isdisjoint(names):
            places = {*product(firsts, repeat=2), *((i + 1, j + 1) for i, j in classes.pairs())}
        elif measure.rank == 2:
            places = {(1, min(count, 2))}
        for match in filter(None, (re.match(rf"{name}((?:_[0-9]{{1,4}})+)\b", each) for each in names)):
            own = tuple(map(int, match[1].split("_")[1:]))
            if len(own) == measure.rank and all(0 < index <= count for index in own):
                places |= {own, own[::-1]}
        generic = measure.notation("ij", queues or count, latex=True)
        for own in sorted(places):
            text, latex = (measure.notation(own, queues or count, latex) for latex in (False, True))
            found.append(Column(name, own, text, latex, generic, name in _TRAILING))
    return found


def every_column(queues: int, names: Sequence[str] = ("all",)) -> list[Column]:
    return offered_columns(classes_of(range(queues)), names)


def shown_classes(classes: Classes) -> Classes:
    """Those that a report for people gives once. Up to three queues are all listed, as in the paper."""
    return classes if len(classes.of) > _ALWAYS_LISTED else classes_of(range(len(classes.of)))


def queues_text(queues: Sequence[int]) -> str:
    """``queue 2`` or ``queues 1-100, 102``, for queues that count from 0."""
    runs = ([queue + 1 for _, queue in run] for _, run in groupby(enumerate(queues), lambda pair: pair[1] - pair[0]))
    listed = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"queue{'s' * (len(queues) > 1)} {listed}"


def each_class_once(classes: Classes, columns: Iterable[Column]) -> list[Column]:
    """Without those that symmetry makes equal to an earlier one."""
    if len(classes.counts) == len(classes.of):
        return list(columns)
    distinct: dict[tuple[object, ...], Column] = {}
    for each in columns:
        distinct.setdefault(
            (each.measure, len(set(each.indices)), *sorted(classes.of[i - 1] for i in each.indices)), each
        )
    return list(distinct.values())
