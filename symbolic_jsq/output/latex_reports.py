"""Solutions and stability reports as documents, for LaTeX and for Jupyter."""

import re
from typing import Any

from symbolic_jsq.arithmetic.algebraic import Surd
from symbolic_jsq.chain.notation import ETA
from symbolic_jsq.measures.catalogue import MEASURES, Indices, distinct_entries
from symbolic_jsq.measures.evaluation import Figure
from symbolic_jsq.measures.exact_forms import expression
from symbolic_jsq.measures.inner_roots import Root
from symbolic_jsq.measures.solving import StabilityLimit
from symbolic_jsq.output.document import Document, Equation, Equations, Paragraph, Part, Table, Written
from symbolic_jsq.output.expressions import BREAK
from symbolic_jsq.output.figures import value_text
from symbolic_jsq.output.latex_document import figure_latex
from symbolic_jsq.output.latex_math import LatexPrinter
from symbolic_jsq.output.solution import SolutionReport, is_nonzero, moment_name, root_text
from symbolic_jsq.output.stability import StabilityReport
from symbolic_jsq.output.statements import measure_name, parameter_parts

_LONGEST_CELL = 56  # characters; longer values are set as equations, which can break
_NARROWEST_ROOM = 16.0


def solution_document(report: SolutionReport, tables: bool = True) -> Document:
    solved, queues = report.solved, report.solved.parameters.queues
    parts: list[Part] = [*parameter_parts(solved.parameters), Paragraph(report.accuracy())]
    is_irrational = solved.exact and not solved.measure("eta").is_rational
    if is_irrational:
        minimal, low, high = report.eta_definition()
        parts += [
            Paragraph(r"The number $\eta$ is isolated by its minimal polynomial and an interval:"),
            Equations([Equation(minimal, 0)]),
            Equations([Equation(ETA, low, ">"), Equation(ETA, high, "<")], packed=True),
        ]
    if solved.roots is not None:
        parts += root_parts(report)

    values = {
        (name, indices): value
        for name, measure in report.measures.items()
        for indices, value in distinct_entries(measure)
    }
    rows = [(measure_name(*key, queues), _short(value, key[1], queues)) for key, value in values.items()]
    rows += [(Written("", _moment_latex(orders)), value) for orders, value in report.moments.items()]
    if not tables or is_irrational or any(len(value_text(value)) > _LONGEST_CELL for _, value in rows):
        parts += [
            Paragraph("The measures are"),
            Equations([_equation(*row) for row in rows if row[0].text != "eta" or not is_irrational]),
        ]
        return Document("Steady state", parts)

    per_queue = [name for name in MEASURES if MEASURES[name].rank == 1]
    side_by_side = [
        [
            f"${MEASURES[name].notation('i', queues, latex=True)}$",
            *(_cell(values[name, (i + 1,)]) for i in range(queues)),
        ]
        for name in per_queue
    ]
    others = [row for key, row in zip([*values, *[("moment",)] * len(report.moments)], rows) if key[0] not in per_queue]
    parts += [
        Table(["", *(f"$i = {i + 1}$" for i in range(queues))], side_by_side),
        Table(["Measure", "Value"], [[f"${name.latex}$", _cell(value)] for name, value in others]),
    ]
    return Document("Steady state", parts)


def root_parts(report: SolutionReport) -> list[Part]:
    roots = report.solved.roots or []
    rows = [
        Equation(Written(f"z_{k}", f"z_{{{k}}}"), _root(root), "=" if report.solved.exact else "~")
        for k, root in enumerate(roots, 1)
    ]
    return [Paragraph(f"Inside the unit disk, and apart from 0, $|A(z)|$ has {report.root_case()}:"), Equations(rows)]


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
    return Document("Stability", [*parts, Paragraph(" ".join(sentences))])


def _short(value: Any, indices: Indices, queues: int) -> Any:
    """An irrational correlation is best given by its definition."""
    if not isinstance(value, Surd) or value.numerator.field.degree == 1:
        return value
    first, second = (measure_name("variance", (i,), queues).latex for i in indices)
    return Written("", rf"\frac{{{measure_name('covariance', indices, queues).latex}}}{{\sqrt{{{first} {second}}}}}")


def _equation(name: Written, value: Any) -> Equation:
    if isinstance(value, Figure):
        return Equation(name, value, "~" if value.value != 0 else "=")
    return Equation(name, value if isinstance(value, Written) else expression(value))


def _cell(value: Any) -> str:
    latex = (
        figure_latex(value).replace(BREAK, "") if isinstance(value, Figure) else LatexPrinter().line(expression(value))
    )
    # A strut keeps the fractions of neighbouring rows apart.
    return rf"$\displaystyle {latex}$\rule[-2.2ex]{{0pt}}{{5.6ex}}" if r"\frac" in latex else f"${latex}$"


def _root(root: Root) -> Any:
    def written(part: Any) -> str:
        return (
            figure_latex(part, _NARROWEST_ROOM)
            if isinstance(part, Figure)
            else LatexPrinter(_NARROWEST_ROOM).marked(part)
        )

    if not is_nonzero(root.im):
        return root.re
    imaginary = written(root.im)
    sign = "-" if imaginary.startswith("-") else "+"
    return Written(root_text(root), rf"{written(root.re)} {BREAK}{sign} {imaginary.removeprefix('-')} \, \mathrm{{i}}")


def _moment_latex(orders: tuple[int, ...]) -> str:
    return re.sub(r"([_^])([0-9]+)", r"\1{\2}", moment_name(orders)).replace("E", r"\mathbb{E}")
