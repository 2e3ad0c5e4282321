"""A closed form of the queues as a report."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from symbolic_jsq.arithmetic.sympy_values import ETA
from symbolic_jsq.formulas.formula import Step
from symbolic_jsq.jsq.formulas.families import LETTERS, merge_families
from symbolic_jsq.jsq.formulas.formula import QueueFormula, derive_formula
from symbolic_jsq.jsq.formulas.subscripts import LISTED_QUEUES
from symbolic_jsq.jsq.measures.catalogue import MEASURES, offered_columns, shown_classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.states import label_text
from symbolic_jsq.jsq.reports.parameters import classes_notes, parameters_json
from symbolic_jsq.jsq.reports.statements import measure_name, parameter_parts
from symbolic_jsq.measures.columns import Indices, column_name
from symbolic_jsq.reports.document import Document, Equation, Equations, Paragraph, Part, Written
from symbolic_jsq.reports.formula import FormulaReport
from symbolic_jsq.reports.steps import Merge, stability_parts, step_parts

_MOST_IN_A_CHAIN = 4


def queue_report(parameters: Parameters, measure: str, radicals: bool = False) -> FormulaReport:
    found = derive_formula(parameters, measure, radicals)
    stem = {"pgf": "G", "stability": "instability"}.get(measure, measure)
    names = [column_name(stem, indices).replace("-", "m") for indices in found.formula.results]
    given = parameters_json(parameters, decimal=False)
    return FormulaReport(found.formula, given, names, partial(_document, found), label_text)


def _document(found: QueueFormula) -> Document:
    formula, parameters, indexed, _ = found
    queues, measure, steps = parameters.queues, formula.measure, formula.steps
    merge = partial(merge_families, indexed=indexed, queues=queues)
    parts: list[Part] = parameter_parts(parameters)
    shown = shown_classes(parameters.classes)
    if measure in MEASURES and MEASURES[measure].rank:
        parts += map(Paragraph, classes_notes(shown))
    if queues > LISTED_QUEUES and any(step.symbol in indexed for step in steps):
        parts.append(Paragraph("A name's subscript stands for a set of queues, by how many of each class it holds."))
    if len(merge({step.symbol: step.expression for step in steps})) < len(steps):
        letters = ", ".join(LETTERS[:queues])
        parts.append(
            Paragraph(
                f"An equation in ${letters}$ holds for every ordering $({letters})$ of the queues. A subscript "
                "such as $ij$ is the set of these queues, in any order."
            )
        )
    parts += _stated(found, merge)
    if formula.is_verdict:
        parts += stability_parts([formula.results[()]])
    elif formula.results != {(): steps[-1].symbol if steps else None}:
        kept = {each.indices for each in offered_columns(shown) if each.measure == measure}
        rows = result_rows(measure, {k: v for k, v in formula.results.items() if k in kept or not kept}, queues)
        parts += [Paragraph("When the system is stable,"), Equations(rows)]
    return Document(f"Closed form: {measure.replace('_', ' ')}", parts)


def _stated(found: QueueFormula, merge: Merge) -> Iterator[Part]:
    """As a person would: with a determinant and a null vector in place of the minors, if K and H are all named."""
    steps, rows = found.formula.steps, [queue + 1 for queue in found.classes.firsts]
    matrices = {f"{stem}_{i}_{j}" for stem in "KH" for i in rows for j in rows}
    before, after = (_without_minors(steps, side) for side in (True, False))
    shown = {step.symbol for step in (*before, *after)} | {ETA}
    sigmas = [step.symbol for step in steps if step.symbol.name.startswith("sigma_")]
    used = set().union(
        *(each.free_symbols for each in (*(s.expression for s in after), *found.formula.results.values()))
    )
    is_whole = len(rows) == found.parameters.queues and matrices <= {step.symbol.name for step in steps}
    if not (is_whole and any(step.is_root for step in steps)) or used & {s.symbol for s in steps} - shown - set(sigmas):
        yield from step_parts(steps, merge)
        return
    yield from step_parts(before, merge)
    yield Paragraph("The ratio $\\eta$ of successive levels is the only root in $(0, 1)$ of")
    yield Equations([Equation(Written("det(K - eta*H)", r"\det(K - \eta H)"), 0)])
    if sigmas:
        yield Paragraph("The visits $\\sigma$ to those phases are its null vector:")
        null = Equation(Written("sigma*(K - eta*H)", r"\sigma (K - \eta H)"), 0)
        scale = Written(" + ".join(f"b_{i}*sigma_{i}" for i in rows), r"\textstyle\sum_{i} b_{i} \sigma_{i}")
        yield Equations([null, Equation(scale, 1)], packed=True)
    yield from step_parts(after, merge)


def _without_minors(steps: Sequence[Step], before_eta: bool) -> list[Step]:
    place = next((index for index, step in enumerate(steps) if step.symbol == ETA), len(steps))
    stems = ("m", "c", "psi", "nu", "sigma")
    side = steps[:place] if before_eta else steps[place + 1 :]
    return [step for step in side if step.symbol.name.partition("_")[0].replace("hat", "") not in stems]


def result_rows(measure: str, results: dict[Indices, Any], queues: int) -> list[Equation]:
    """A few equal results share a line. A matrix is given above its diagonal."""
    if measure == "pgf":
        return [Equation(pgf_name(d), value) for d, value in results.items()]
    names: defaultdict[Any, list[Written]] = defaultdict(list)
    for indices, value in results.items():
        if indices == tuple(sorted(indices)) and not (measure == "correlation" and indices[0] == indices[1]):
            names[value].append(measure_name(measure, indices, queues))
    return [
        Equation(Written(*(" = ".join(forms) for forms in zip(*same[start : start + _MOST_IN_A_CHAIN]))), value)
        for value, same in names.items()
        for start in range(0, len(same), _MOST_IN_A_CHAIN)
    ]


def pgf_name(d: Indices) -> Written:
    return Written(f"G[{label_text(d)}](z)", f"G_{{{label_text(d)}}}(z)")
