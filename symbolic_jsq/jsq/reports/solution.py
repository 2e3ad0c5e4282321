"""The queues' steady state as a report."""

from collections import Counter
from itertools import pairwise
from math import comb
from typing import Any

from symbolic_jsq.caching import cached_property
from symbolic_jsq.formats import serial
from symbolic_jsq.jsq.measures.catalogue import (
    MEASURES,
    each_class_once,
    every_column,
    offered_columns,
    queues_text,
    shown_classes,
)
from symbolic_jsq.jsq.measures.sensitivity import moving_classes
from symbolic_jsq.jsq.measures.solving import SolvedModel
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.reports.parameters import alone, classes_notes, parameters_json, parameters_text
from symbolic_jsq.measures.columns import Column, chosen_columns, column_name, entry_at, map_entries
from symbolic_jsq.notation.numerals import NEAR_ZERO, json_value, parameter_text, value_text
from symbolic_jsq.notation.plain import SCREEN_WIDTH
from symbolic_jsq.reports.document import Document, Part
from symbolic_jsq.reports.report import Grid, Screen
from symbolic_jsq.reports.steady import SteadyReport


class SolutionReport(SteadyReport[SolvedModel]):
    def parameters(self) -> dict[str, Any]:
        return parameters_json(self.solved.parameters, not self.solved.exact)

    def parameters_text(self) -> str:
        return parameters_text(self.solved.parameters, not self.solved.exact)

    def parameter_parts(self) -> list[Part]:
        from symbolic_jsq.jsq.reports.statements import parameter_parts

        return parameter_parts(self.solved.parameters)

    @cached_property
    def measures(self) -> dict[str, Any]:
        return {name: self.placed(self.solved.measure(name), name) for name in self._names}

    @cached_property
    def moments(self) -> dict[tuple[int, ...], Any]:
        return {orders: self.placed(self.solved.moment(orders)) for orders in self.orders}

    def derivatives(self, parameter: str) -> tuple[dict[str, Any], list[str]]:
        """Those that exist, and the reasons for the others."""
        found = self.solved.sensitivities(parameter, self._names).items()
        reasons = [str(value) for _, value in found if isinstance(value, Exception)]
        values = {name: self.placed(v, name) for name, v in found if not isinstance(v, Exception)}
        return values, reasons + self.notes(values, self.classes(parameter))

    def classes(self, parameter: str | None = None) -> Classes:
        """Those to show the measures for, or their derivatives by a parameter."""
        return shown_classes(
            self.solved.classes if parameter is None else moving_classes(self.solved.parameters, parameter)
        )

    @cached_property
    def singles_out(self) -> bool:
        """Whether single columns were chosen, which are then all shown."""
        sizes = Counter(each.measure for each in self.chosen)
        return any(size < comb(self.solved.parameters.queues, MEASURES[name].rank) for name, size in sizes.items())

    def shown_moments(self) -> dict[tuple[int, ...], Any]:
        """Of those that symmetry makes equal, the one whose orders fall within each class."""
        pairs = [pair for members in self.classes().members for pair in pairwise(members)]
        return {own: value for own, value in self.moments.items() if all(own[i] >= own[j] for i, j in pairs)}

    def cells(self, measures: dict[str, Any], classes: Classes) -> list[tuple[Column, Any]]:
        """The chosen values among these measures, or else all. Those that symmetry makes equal come once."""
        columns = self.chosen or chosen_columns("all", offered_columns(classes))
        if not self.singles_out:
            columns = each_class_once(classes, columns)
        return [(each, entry_at(measures[each.measure], each.indices)) for each in columns if each.measure in measures]

    def notes(self, measures: dict[str, Any], classes: Classes) -> list[str]:
        is_open = any(getattr(value, "digits", 1) == 0 for _, value in self.cells(measures, classes))
        return [NEAR_ZERO] * is_open

    @property
    def _names(self) -> list[str]:
        return list(dict.fromkeys(each.measure for each in self.chosen) or MEASURES)

    def data(self) -> dict[str, Any]:
        content = self.header() | self.root_data()
        content |= {name: map_entries(json_value, value) for name, value in self.measures.items()}
        if self.moments:
            content["moments"] = {",".join(map(str, each)): json_value(value) for each, value in self.moments.items()}
        if notes := self.notes(self.measures, self.classes()):
            content["notes"] = notes
        for parameter in self.by:
            derivatives, reasons = self.derivatives(parameter)
            values = {name: map_entries(json_value, value) for name, value in derivatives.items()}
            content.setdefault("sensitivity", {})[parameter] = dict.fromkeys(self.measures) | values
            if reasons:
                content.setdefault("notes", []).extend(reasons)
        return content

    def rows(self) -> list[list[object]]:
        """A header and one row."""
        solved = self.solved
        row: dict[str, object] = {n: parameter_text(v, not solved.exact) for n, v in solved.parameters.named()}
        row |= self.header_cells()
        columns, trailing = self.chosen or every_column(solved.parameters.queues), dict[str, object]()

        def add(pattern: str, measures: dict[str, Any]) -> None:
            texts = {name: map_entries(json_value, value) for name, value in measures.items()}
            for each in columns:
                value = entry_at(texts[each.measure], each.indices) if each.measure in texts else None
                (trailing if each.is_trailing and not self.chosen else row)[pattern.format(each.name)] = value

        add("{}", self.measures)
        row |= {column_name("moment", orders): json_value(value) for orders, value in self.moments.items()}
        for parameter in self.by:
            add(f"d_{{}}_d_{parameter}", self.derivatives(parameter)[0])
        return [[*row, *trailing], [*row.values(), *trailing.values()]]

    def screen(self) -> Screen:
        parts: Screen = [self.preamble(), *self.root_lines()]
        parts += self._tables(self.measures, self.classes(), by_definition=not self.chosen)
        parts += self.notes(self.measures, self.classes())
        if self.moments:
            parts.append(
                Grid(["moment", "value"], [[moment_name(k), value_text(v)] for k, v in self.shown_moments().items()])
            )
        for parameter in self.by:
            derivatives, reasons = self.derivatives(parameter)
            weight = ", taken as a weight with p renormalised" if parameter.startswith("p") else ""
            parts += [
                f"Derivatives by {parameter}{alone(self.solved.parameters, parameter)}{weight}",
                *self._tables(derivatives, self.classes(parameter)),
                *reasons,
            ]
        return parts

    def document(self) -> Document:
        from symbolic_jsq.jsq.reports.documents import solution_document

        return solution_document(self)

    def _tables(self, measures: dict[str, Any], classes: Classes, by_definition: bool = False) -> Screen:
        """Queues side by side if all are shown and they fit on the screen, and otherwise one value a line."""
        queues, cells = len(classes.of), [(each, value_text(v)) for each, v in self.cells(measures, classes)]
        texts = {(each.measure, *each.indices): text for each, text in cells}
        scalars, vectors, matrices = ([name for name in measures if MEASURES[name].rank == k] for k in range(3))
        notes = classes_notes(classes) if not self.singles_out and any(each.indices for each, _ in cells) else []
        if not self.chosen:
            rows = [
                [name, MEASURES[name].notation("i", queues), *(texts[name, i + 1] for i in classes.firsts)]
                for name in vectors
            ]
            wide = Grid(["measure", "", *map(queues_text, classes.members)], rows)
            if max(map(len, serial.table_text(*wide).split("\n"))) <= SCREEN_WIDTH:
                pairs = [
                    [f"{i + 1}, {j + 1}", *(texts[name, i + 1, j + 1] for name in matrices)] for i, j in classes.pairs()
                ]
                singles = [[name, texts[(name,)]] for name in scalars]
                return [*notes, wide, Grid(["queues", *matrices], pairs), Grid(["measure", "value"], singles)]
        definition = "Cov(L_{0},L_{1})/sqrt(Var(L_{0})*Var(L_{1}))"  # far shorter than a correlation in eta
        rows = [
            [
                each.name,
                each.text,
                definition.format(*each.indices) if by_definition and "sqrt" in text and "eta" in text else text,
            ]
            for each, text in cells
        ]
        return [*notes, Grid(["measure", "", "value"], rows)] if rows else []


def moment_name(orders: tuple[int, ...]) -> str:
    return f"E[{' '.join(f'L_{i}' + (f'^{k}' if k > 1 else '') for i, k in enumerate(orders, 1) if k)}]"
