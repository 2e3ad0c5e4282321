"""Values of whole distributions as text, JSON, CSV or a LaTeX document."""

from typing import TYPE_CHECKING, Any, NamedTuple

from symbolic_jsq.measures.solving import SolvedModel
from symbolic_jsq.output import serial
from symbolic_jsq.output.figures import json_value, value_text
from symbolic_jsq.output.solution import SolutionReport
from symbolic_jsq.parameters.numbers import exact_text

if TYPE_CHECKING:
    from symbolic_jsq.output.document import Document

_RELATIONS = {"pmf": "=", "cdf": "<=", "tail": ">", "survival": ">"}


class LawValues(NamedTuple):
    """``queue`` counts from 1, and is None for the total or for an arbitrary customer."""

    queue: int | None
    mean: Any
    points: dict[Any, dict[str, Any]]  # by argument, and then by function
    quantiles: dict[Any, Any]


class DistributionReport(NamedTuple):
    solved: SolvedModel
    of: str
    laws: list[LawValues]

    @property
    def argument(self) -> str:
        return "t" if self.of == "sojourn" else "n"

    def variable(self, queue: int | None) -> str:
        return variable_name(self.of, queue)

    def title(self, queue: int | None) -> str:
        whose = {"length": "", "total": " in the system", "sojourn": " of an arbitrary customer"}[self.of]
        return ("Sojourn time" if self.of == "sojourn" else "Customers") + (f" in queue {queue}" if queue else whose)

    def heading(self, function: str, queue: int | None, argument: str) -> str:
        return (
            f"P({self.variable(queue)} {_RELATIONS[function]} {argument})"
            if function in _RELATIONS
            else f"f({argument})"
        )


def variable_name(of: str, queue: int | None) -> str:
    return ("W" if of == "sojourn" else "L") + (f"_{queue}" if queue else "")


def distribution_text(report: DistributionReport) -> str:
    parts = [SolutionReport(report.solved).preamble()]
    for law in report.laws:
        parts.append(f"{report.title(law.queue)}: E[{report.variable(law.queue)}] = {value_text(law.mean)}")
        if law.points:
            functions = next(iter(law.points.values()))
            header = [f"{name} {report.heading(name, law.queue, report.argument)}" for name in functions]
            rows = [[exact_text(x), *map(value_text, values.values())] for x, values in law.points.items()]
            parts.append(serial.table_text([report.argument, *header], rows))
        if law.quantiles:
            rows = [[exact_text(probability), value_text(value)] for probability, value in law.quantiles.items()]
            parts.append(serial.table_text(["probability", "quantile"], rows))
    return "\n\n".join(parts) + "\n"


def distribution_json(report: DistributionReport) -> str:
    content = SolutionReport(report.solved).header() | {"of": report.of}
    content["means"] = [{"queue": law.queue, "value": json_value(law.mean)} for law in report.laws]
    content["points"] = [
        {"queue": law.queue, "at": exact_text(x), **{name: json_value(value) for name, value in values.items()}}
        for law in report.laws
        for x, values in law.points.items()
    ]
    content["quantiles"] = [
        {"queue": law.queue, "probability": exact_text(probability), "value": json_value(value)}
        for law in report.laws
        for probability, value in law.quantiles.items()
    ]
    return serial.json_text(content)


def distribution_csv(report: DistributionReport) -> str:
    rows: list[list[Any]] = [["of", "queue", "function", "argument", "value", "certified"]]
    for law in report.laws:
        values = [("mean", "", law.mean)]
        values += [(name, exact_text(x), value) for x, found in law.points.items() for name, value in found.items()]
        values += [("quantile", exact_text(probability), value) for probability, value in law.quantiles.items()]
        rows += [
            [report.of, law.queue, name, x, json_value(value), report.solved.certified] for name, x, value in values
        ]
    return serial.csv_text(rows)


def distribution_document(report: DistributionReport) -> "Document":
    from symbolic_jsq.output.document import Document, Heading, Written
    from symbolic_jsq.output.latex_reports import opening_parts, value_parts
    from symbolic_jsq.output.statements import number_latex

    def written(text: str) -> str:
        return text.replace("P(", r"\mathbb{P}(").replace("<=", r"\le")

    parts = opening_parts(SolutionReport(report.solved))
    for law in report.laws:
        variable = report.variable(law.queue)
        rows = [(rf"\mathbb{{E}}[{variable}]", law.mean)]
        rows += [
            (written(report.heading(name, law.queue, number_latex(x))), value)
            for x, values in law.points.items()
            for name, value in values.items()
        ]
        rows += [(rf"\text{{quantile}}({number_latex(q)})", value) for q, value in law.quantiles.items()]
        parts += [Heading(report.title(law.queue)), value_parts([(Written("", name), value) for name, value in rows])]
    return Document("Distributions", parts)
