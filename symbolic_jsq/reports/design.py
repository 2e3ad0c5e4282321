"""A design as a report."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symbolic_jsq.curves.design import Finding, Findings, Shown
from symbolic_jsq.notation.numerals import EVERY_DIGIT, json_value, numeral_text, parameter_text
from symbolic_jsq.notation.plain import filled
from symbolic_jsq.reports.document import Document, Equation, Equations, Paragraph, Part, Written
from symbolic_jsq.reports.report import Grid, Report, Screen
from symbolic_jsq.reports.series import OtherParameters
from symbolic_jsq.spelling import latex_name

_RANGE_DIGITS = 8
_CLAIMS = {  # if it is proved, and if not
    "best": ("It is proved to be global.", "It comes from a search, so a better value is not excluded."),
    "met": ("It is proved that there is no other solution.", "No other solution was found, but none is excluded."),
    "unmet": ("It is proved that the target cannot be reached.", "No solution was found, but none is excluded."),
}


@dataclass
class DesignReport(Report):
    design: Findings
    setting: OtherParameters

    def data(self) -> dict[str, Any]:
        found = self.design
        content: dict[str, Any] = {"parameters": self.setting.data, "for": found.name, "measure": found.column.name}
        if isinstance(found.goal, Fraction):
            content |= {"goal": "target", "target": parameter_text(found.goal), "complete": found.is_proved}
            content |= (
                {"reachable": [[_json(end.measure) for end in ends] for ends in found.reached]} if found.reached else {}
            )
        else:
            content |= {"goal": found.goal, "global": found.is_proved}
        solutions = [
            each._asdict() | {"value": _json(each.value), "measure": _json(each.measure)} for each in found.solutions
        ]
        ranges = [list(map(_json, ends)) for ends in found.ranges]
        return content | {
            "solutions": solutions,
            "ranges": ranges,
            "digits": found.digits,
            "certified": True,
            "notes": self._verdict(False),
        }

    def rows(self) -> list[Sequence[object]]:
        rows = ([_json(each.value), _json(each.measure), *each[2:]] for each in self.design.solutions)
        return [[self.design.name, self.design.column.name, "at_end", "attained"], *rows]

    def screen(self) -> Screen:
        found = self.design
        rows = [[_text(each.value), _text(each.measure), _remark(each)] for each in found.solutions]
        width = 2 + any(remark for *_, remark in rows)
        grid = Grid([found.name, found.column.name, ""][:width], [row[:width] for row in rows])
        return [
            f"{self.setting.text}\n{filled(self._question(False))}",
            *[grid] * bool(rows),
            filled(" ".join(self._verdict(False))),
        ]

    def document(self) -> Document:
        parts: list[Part] = [*self.setting.parts(), Paragraph(self._question(True))]
        names = [Written("", each) for each in self._names(True, bare=True)]
        for each in self.design.solutions:
            sides = (Written("", _latex(v)) if isinstance(v, float) else v for v in each[:2])
            parts.append(
                Equations(
                    [Equation(name, side, "~" if each.attained else "to") for name, side in zip(names, sides)],
                    packed=True,
                )
            )
        return Document("Design", [*parts, Paragraph(" ".join(self._verdict(True)))])

    def _names(self, latex: bool, bare: bool = False) -> list[str]:
        found = self.design
        names = [latex_name(found.name), found.column.latex] if latex else [found.name, found.column.name]
        return [f"${each}$" if latex and not bare else each for each in names]

    def _question(self, latex: bool) -> str:
        (name, measure), found = self._names(latex), self.design
        where = f"for {name} {_spans(found.ranges, latex, _RANGE_DIGITS)}:"
        if isinstance(found.goal, Fraction):
            return f"Where {measure} is {parameter_text(found.goal)}, {where}"
        best = "least" if found.goal == "minimize" else "greatest"
        return f"The {best} {measure}{' found' * (not found.is_proved)}, {where}"

    def _verdict(self, latex: bool) -> list[str]:
        (name, measure), found = self._names(latex), self.design
        kind = "best" if isinstance(found.goal, str) else "met" if found.solutions else "unmet"
        said = [_CLAIMS[kind][not found.is_proved]]
        if any(each.at_end for each in found.solutions):
            limit = ", as a limit that is not attained" * (not all(each.attained for each in found.solutions))
            said.append(f"It lies at an end of the range{limit}.")
        if kind == "best" and len(found.solutions) > 1 and not isinstance(found.solutions[0].measure, float):
            said.append("The values of the measure agree to more digits than are shown, so each is given.")
        if found.reached:
            spans = _spans([(low.measure, high.measure) for low, high in found.reached], latex, found.digits)
            said.append(f"The values of {measure}{' that were found' * (not found.is_proved)} run {spans}.")
        for each in found.doubtful:
            said.append(
                f"At {name} = {_inline(each, latex, found.digits)} it cannot be told whether the target is met."
            )
        return [*said, EVERY_DIGIT]


def _spans(ranges: Sequence[tuple[Shown, Shown]], latex: bool, digits: int) -> str:
    return " and ".join(f"from {_inline(low, latex, digits)} to {_inline(high, latex, digits)}" for low, high in ranges)


def _remark(solution: Finding) -> str:
    return "" if not solution.at_end else "at an end of the range" + ", not attained" * (not solution.attained)


def _text(value: Shown) -> str:
    return str(value) if isinstance(value, float) else numeral_text(value)


def _json(value: Shown) -> str | None:
    return str(value) if isinstance(value, float) else json_value(value)


def _latex(value: Shown) -> str:
    from symbolic_jsq.notation.latex_math import numeral_latex
    from symbolic_jsq.notation.line_breaks import BREAK

    return "-" * (value < 0) + r"\infty" if isinstance(value, float) else numeral_latex(value).replace(BREAK, "")


def _inline(value: Shown, latex: bool, most: int) -> str:
    short = value if isinstance(value, float) else value._replace(digits=min(value.digits, most, 30))
    text = f"${_latex(short)}$" if latex else _text(short)
    return re.sub(r"\.?0+(?=\$?$)", "", text) if "." in text and "e" not in text else text
