"""A stability report as text, JSON or CSV."""

from dataclasses import dataclass
from typing import Any

from symbolic_jsq.jsq.measures.solving import StabilityLimit
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.reports.parameters import alone, parameters_json, parameters_text
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.notation.numerals import numeral_text, parameter_text
from symbolic_jsq.reports.document import Document
from symbolic_jsq.reports.report import Report, Screen


@dataclass
class StabilityReport(Report):
    parameters: Parameters
    limit: StabilityLimit
    stable: bool | None  # None when no arrival rate was given
    sensitivities: dict[str, Numeral]  # of the limit, by parameter

    def caveats(self) -> list[str]:
        """What the reader may rely on, in sentences."""
        first, *others = self.limit.boundaries
        sentences = [f"All {first.digits} digits are certified, to one unit in the last."]
        if others:
            sentences.append(f"The drift is also zero at {', '.join(map(numeral_text, others))}.")
        elif self.limit.exhaustive:
            sentences.append("It is proved that stability changes at no other arrival rate.")
        else:
            sentences.append("Stability changes here. Other such rates were not searched for.")
        return sentences

    def fields(self) -> dict[str, Any]:
        limit = self.limit
        content: dict[str, Any] = {"limit": numeral_text(limit.boundaries[0])}
        if self.stable is not None:
            content["stable"] = self.stable
        unique = len(limit.boundaries) == 1 if limit.exhaustive else None
        return content | {
            "digits": limit.boundaries[0].digits,
            "certified": True,
            "unique": unique,
        }

    def screen(self) -> Screen:
        lines = [
            parameters_text(self.parameters, with_lam=False),
            f"Stable for lam < {numeral_text(self.limit.boundaries[0])}",
            *self.caveats(),
        ]
        if self.stable is not None:
            lam = parameter_text(self.parameters.lam)
            lines.append(f"At lam = {lam} the model is {'stable' if self.stable else 'unstable'}.")
        lines += [
            f"d limit / d {name} = {numeral_text(slope)}{alone(self.parameters, name)}"
            for name, slope in self.sensitivities.items()
        ]
        return ["\n".join(lines)]

    def data(self) -> dict[str, Any]:
        parameters = parameters_json(self.parameters)
        if self.stable is None:
            del parameters["lam"]
        boundaries = [numeral_text(numeral) for numeral in self.limit.boundaries]
        content = {"parameters": parameters, **self.fields(), "boundaries": boundaries}
        if self.sensitivities:
            content["sensitivity"] = {name: numeral_text(slope) for name, slope in self.sensitivities.items()}
        return content

    def rows(self) -> list[list[object]]:
        row = {name: parameter_text(value) for name, value in self.parameters.named()}
        if self.stable is None:
            del row["lam"]
        row |= self.fields() | {f"d_limit_d_{name}": numeral_text(slope) for name, slope in self.sensitivities.items()}
        return [list(row), list(row.values())]

    def document(self) -> Document:
        from symbolic_jsq.jsq.reports.documents import stability_document

        return stability_document(self)
