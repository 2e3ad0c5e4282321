"""Solutions and stability reports as documents, for LaTeX and for Jupyter."""

import re
from collections import Counter
from typing import Any

from symbolic_jsq.arithmetic.algebraic import Surd
from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.jsq.measures.solving import StabilityLimit
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.reports.parameters import alone, classes_notes
from symbolic_jsq.jsq.reports.solution import SolutionReport, moment_name
from symbolic_jsq.jsq.reports.stability import StabilityReport
from symbolic_jsq.jsq.reports.statements import measure_name, parameter_parts
from symbolic_jsq.measures.columns import Indices
from symbolic_jsq.reports.document import Document, Equation, Equations, Paragraph, Part, Table, Written
from symbolic_jsq.reports.values import (
    fits_a_cell,
    value_cell,
    value_equation,
    value_parts,
)
from symbolic_jsq.spelling import latex_name, latex_text


def solution_document(report: SolutionReport) -> Document:
    parts = report.opening_parts() + report.root_parts()
    measures = dict(report.measures)
    if report.solved.exact and not report.chosen and not measures["eta"].is_rational:
        del measures["eta"]
    parts += [Paragraph("The measures are as follows."), *_measure_parts(report, measures, report.classes())]
    parts += map(Paragraph, report.notes(measures, report.classes()))
    if report.moments:
        parts.append(
            value_parts(
                [(Written("", _moment_latex(orders)), value) for orders, value in report.shown_moments().items()]
            )
        )
    for parameter in report.by:
        derivatives, reasons = report.derivatives(parameter)
        by = f"${latex_name(parameter)}${alone(report.solved.parameters, parameter)}"
        parts.append(Paragraph(f"Their derivatives by {by} are as follows."))
        parts += _measure_parts(
            report, derivatives, report.classes(parameter), rf"\partial_{{{latex_name(parameter)}}} \, "
        )
        parts += [Paragraph(latex_text(reason)) for reason in reasons]
    return Document("Steady state", parts)


def _measure_parts(report: SolutionReport, measures: dict[str, Any], classes: Classes, prefix: str = "") -> list[Part]:
    cells, queues = report.cells(measures, classes), report.solved.parameters.queues
    tables = all(fits_a_cell(value) for _, value in cells)
    counts = Counter(each.measure for each, _ in cells if len(each.indices) == 1 and tables)
    per_queue = [
        name
        for name, count in counts.items()
        if count == len(classes.counts) and not (report.singles_out and count < queues)
    ]
    side_by_side = [
        [
            f"${prefix}{MEASURES[name].notation('i', queues, latex=True)}$",
            *(value_cell(measures[name][i]) for i in classes.firsts),
        ]
        for name in per_queue
    ]
    is_written_out = prefix or tables or report.chosen
    others = [
        (Written("", prefix + each.latex), value if is_written_out else _short(value, each.indices, queues))
        for each, value in cells
        if each.measure not in per_queue
    ]
    header = ["", *(f"$i = {i + 1}$" for i in classes.firsts)]
    return [
        *map(Paragraph, () if report.singles_out else classes_notes(classes)),
        *([Table(header, side_by_side)] if side_by_side else []),
        *([value_parts(others, tables)] if others else []),
    ]


def limit_parts(limit: StabilityLimit) -> list[Part]:
    value = Equation(Written("lam_max", r"\lambda_{\max}"), limit.boundaries[0], "~")
    return [
        Paragraph(r"With these service rates the system is stable for $\lambda < \lambda_{\max}$, where"),
        Equations([value]),
    ]


def stability_document(report: StabilityReport) -> Document:
    parts = parameter_parts(report.parameters, with_lam=report.stable is not None)
    parts += limit_parts(report.limit)
    sentences = report.caveats()
    if report.stable is not None:
        sentences.append(rf"At the given $\lambda$ the system is {'stable' if report.stable else 'unstable'}.")
    parts.append(Paragraph(" ".join(sentences)))
    if report.sensitivities:
        names = (
            Written("", rf"\partial \lambda_{{\max}} / \partial {latex_name(name)}") for name in report.sensitivities
        )
        parts.append(Equations(list(map(value_equation, names, report.sensitivities.values()))))
    return Document("Stability", parts)


def _short(value: Any, indices: Indices, queues: int) -> Any:
    """An irrational correlation is best given by its definition."""
    if not isinstance(value, Surd) or value.numerator.field.degree == 1:
        return value
    first, second = (measure_name("variance", (i,), queues).latex for i in indices)
    return Written("", rf"\frac{{{measure_name('covariance', indices, queues).latex}}}{{\sqrt{{{first} {second}}}}}")


def _moment_latex(orders: tuple[int, ...]) -> str:
    return re.sub(r"([_^])([0-9]+)", r"\1{\2}", moment_name(orders)).replace("E", r"\mathbb{E}")
