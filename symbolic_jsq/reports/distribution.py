"""Values of whole distributions as a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from symbolic_jsq.measures.laws import About, Law
from symbolic_jsq.notation.numerals import value_text
from symbolic_jsq.reading.numbers import exact_text
from symbolic_jsq.reports.document import Document, Heading, Written
from symbolic_jsq.reports.report import Grid, Report, Screen
from symbolic_jsq.reports.steady import SteadyReport
from symbolic_jsq.spelling import latex_text

_RELATIONS = {"pmf": ("=", "="), "cdf": ("<=", r"\le"), "tail": (">", ">"), "survival": (">", ">")}


class LawValues(NamedTuple):
    about: About
    mean: Any
    points: dict[Any, dict[str, Any]]  # by argument, and then by function
    quantiles: dict[Fraction, Any]


def law_values(law: Law, points: Sequence[Any], probabilities: Sequence[Fraction]) -> LawValues:
    return LawValues(
        law.about,
        law.mean(),
        {x: {function: law.at(function, x) for function in law.functions} for x in points},
        {probability: law.quantile(probability) for probability in probabilities},
    )


@dataclass
class DistributionReport(Report):
    steady: SteadyReport[Any]
    laws: list[LawValues]

    def screen(self) -> Screen:
        parts: Screen = [self.steady.preamble()]
        for about, mean, points, quantiles in _once(self.laws):
            parts.append(f"{about.title}: E[{about.text}] = {value_text(mean)}")
            if points:
                header = [f"{name} {_heading(name, about, about.argument)}" for name in next(iter(points.values()))]
                rows = [[exact_text(x), *map(value_text, values.values())] for x, values in points.items()]
                parts.append(Grid([about.argument, *header], rows))
            if quantiles:
                parts.append(
                    Grid(["probability", "quantile"], [[exact_text(q), value_text(v)] for q, v in quantiles.items()])
                )
        return parts

    def data(self) -> dict[str, Any]:
        content, cell = self.steady.header() | {"of": self.laws[0].about.of}, self.steady.cell
        content["means"] = [{**law.about.keys, "value": cell(law.mean)} for law in self.laws]
        content["points"] = [
            {**law.about.keys, "at": exact_text(x), **{name: cell(value) for name, value in values.items()}}
            for law in self.laws
            for x, values in law.points.items()
        ]
        content["quantiles"] = [
            {**law.about.keys, "probability": exact_text(probability), "value": cell(value)}
            for law in self.laws
            for probability, value in law.quantiles.items()
        ]
        return content

    def rows(self) -> list[list[Any]]:
        rows: list[list[Any]] = [["of", *self.laws[0].about.keys, "function", "argument", "value", "certified"]]
        for about, mean, points, quantiles in self.laws:
            values = [("mean", "", mean)]
            values += [(name, exact_text(x), value) for x, found in points.items() for name, value in found.items()]
            values += [("quantile", exact_text(probability), value) for probability, value in quantiles.items()]
            rows += [[about.of, *about.keys.values(), name, x, self.steady.cell(v), True] for name, x, v in values]
        return rows

    def document(self) -> Document:
        from symbolic_jsq.notation.latex_math import number_latex
        from symbolic_jsq.reports.values import value_parts

        parts = self.steady.opening_parts()
        for about, mean, points, quantiles in _once(self.laws):
            rows = [(rf"\mathbb{{E}}[{about.latex}]", mean)]
            for x, values in points.items():
                rows += [(_heading(name, about, number_latex(x), latex=True), value) for name, value in values.items()]
            rows += [(rf"\text{{quantile}}({number_latex(q)})", value) for q, value in quantiles.items()]
            parts += [Heading(latex_text(about.title)), value_parts([(Written("", name), v) for name, v in rows])]
        return Document("Distributions", parts)


def _once(laws: Sequence[LawValues]) -> list[LawValues]:
    """Identical queues share a title."""
    first: dict[str, LawValues] = {}
    for law in laws:
        first.setdefault(law.about.title, law)
    return list(first.values())


def _heading(function: str, about: About, argument: str, latex: bool = False) -> str:
    if function not in _RELATIONS:
        return f"f({argument})"
    plain, typeset = _RELATIONS[function]
    return rf"\mathbb{{P}}({about.latex} {typeset} {argument})" if latex else f"P({about.text} {plain} {argument})"
