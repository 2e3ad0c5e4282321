"""Which scenarios a sweep has, and which columns. All are checked here, before any is solved."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from symbolic_jsq import limits, progress
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.reading.numbers import exact_text
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.text import Source, read_text
from symbolic_jsq.sweeps.axes import Axis, require_size
from symbolic_jsq.sweeps.study import Case, Study

# Western text seldom has three accented letters in a row, and other alphabets read as cp1252 nearly always do.
_GARBLED = re.compile("[\u0080-\u024f\u2020-\u2030]{3}|\ufffd")
_UNDECODED = re.compile("\ufffd")


class Scenario(NamedTuple):
    """``case`` is None at a point of the grid where there is no model, and ``problem`` says why."""

    case: Case | None
    extras: tuple[str, ...]  # the input's other cells
    varied: tuple[Fraction, ...]
    problem: str = ""


class Plan:
    """Each row of the input, if there is one, at each point of the grid. The last axis changes fastest.

    With ``measures`` of None, the columns are the study's usual ones.
    """

    def __init__(
        self,
        study: Study,
        values: Sequence[Any],
        source: Source | None,
        encoding: str | None,
        measures: str | Sequence[str] | None,
        is_for_people: bool = False,
    ) -> None:
        self.study = study
        self.axes: dict[str, Axis] = {}
        for name, listed in zip(study.axes, values):
            if name in self.axes:
                raise InputError(f"{name} is varied twice: give all its values in one list.")
            self.axes[name] = Axis(name, listed)
        self.points = points = prod(axis.size for axis in self.axes.values())
        require_size(points)

        self.notes = [note for axis in self.axes.values() for note in axis.notes]
        self._table = None if source is None else self._read_table(source, encoding)
        self.size = points * (1 if self._table is None else sum(1 for _ in self._table.rows()))
        require_size(self.size)
        self.first, self.changing, self.invalid = self._survey()
        self.has_problems = bool(self.invalid) or study.fails_late
        self.columns = (
            self.shown(measures)
            if is_for_people
            else self.first.columns(study.usual_measures if measures is None else measures)
        )
        self.extra_names = self._extra_names()

    def __iter__(self) -> Iterator[Scenario]:
        for place in self._places():
            extras = () if place is None else tuple(place[1].cells[i].strip() for i in place[0].others)
            for varied in _grid(list(self.axes.values())):
                try:
                    scenario = Scenario(self.study.case(place, dict(zip(self.axes, varied))), extras, varied)
                except InputError as error:
                    scenario = Scenario(None, extras, varied, str(error))
                yield scenario

    def shown(self, measures: str | Sequence[str] | None) -> list[Column]:
        """The columns of a table for people."""
        cases = (scenario.case for scenario in self if scenario.case is not None)
        return self.first.columns(self.study.usual_measures if measures is None else measures, cases)

    def moved(self, changes: Mapping[str, Fraction]) -> Case:
        """The first scenario, with other values for some parameters or axes."""
        first = {each: next(iter(axis)) for each, axis in self.axes.items()}
        return self.study.case(next(self._places()), first | dict(changes))

    def values(self, scenario: Scenario) -> dict[str, Fraction]:
        """Of its axes and its parameters. Where it has no model, of the parameters that never change."""
        return dict(self._unmoved if scenario.case is None else scenario.case.named()) | dict(
            zip(self.axes, scenario.varied)
        )

    def located(self, scenario: Scenario) -> str:
        """Its problem, and where on the grid that is."""
        place = ", ".join(f"{name} = {exact_text(value)[:40]}" for name, value in zip(self.axes, scenario.varied))
        return f"At {place}: {scenario.problem}" if place else scenario.problem

    @cached_property
    def _unmoved(self) -> list[tuple[str, Fraction]]:
        moving = {*self.changing, *(name for tie in self.study.ties() for name in tie.names)}
        return [(name, value) for name, value in self.first.named() if name not in moving]

    def _places(self) -> Iterator[tuple[Sheet, Row] | None]:
        return iter([None]) if self._table is None else ((self._table, row) for row in self._table.rows())

    def _read_table(self, source: Source, encoding: str | None) -> Sheet:
        text = read_text(source, limits.TABLE_BYTES, encoding)
        table = self.study.table(text)
        if text.guess is not None:
            if garbled := (_GARBLED if text.guess == "cp1252" else _UNDECODED).search(text.content):
                line = text.content.count("\n", 0, garbled.start()) + 1
                raise InputError(
                    f"{text.name}, line {line}: the encoding is unclear: name it, as in --encoding cp1251."
                )
            self.notes.append(
                f"{text.name} is not Unicode, and was read as {text.guess}. If that is wrong, name its encoding."
            )
        if next(table.rows(), None) is None:
            raise InputError(f"{text.name} has a header but no scenarios: add a row for each.")
        return table

    def _survey(self) -> tuple[Case, list[str], int]:
        """The first model, the parameters that differ from it in any other, and how many points have no model.

        A row of the input that gives no model anywhere on the grid is an error, as is such a grid.
        """
        progress.announce("checking the scenarios")
        cases, invalid, first, unchanged = 0, 0, None, dict[str, Fraction]()
        for index, scenario in enumerate(self):
            if index % self.points == 0:
                opening, cases = scenario, 0
            if scenario.case is None:
                invalid += 1
            else:
                cases, named = cases + 1, dict(scenario.case.named())
                if first is None:
                    first, unchanged, names = scenario.case, named, named.keys()
                if named.keys() != names:
                    raise InputError(
                        f"Scenario {index + 1} has other parameters than the first: sweep each size apart."
                    )
                unchanged = {name: value for name, value in unchanged.items() if named[name] == value}
            if (index + 1) % self.points == 0 and not cases:
                raise InputError(self.located(opening))
        assert first is not None
        return first, [name for name in names if name not in unchanged], invalid

    def _extra_names(self) -> list[str]:
        """The input's own headers, made distinct from ours and from each other."""
        taken = {*dict(self.first.named()), *self.axes, *self.study.computed, "stable", "certified"}
        taken |= {each.name for each in self.columns} | ({"problem"} if self.has_problems else set())
        names = []
        for name in [] if self._table is None else self._table.others.values():
            while name in taken:
                name = f"input_{name}"
            taken.add(name)
            names.append(name)
        return names


def _grid(axes: list[Axis]) -> Iterator[tuple[Fraction, ...]]:
    """As itertools.product, which would hold every axis in memory."""
    if not axes:
        yield ()
        return
    for value in axes[0]:
        yield from ((value, *rest) for rest in _grid(axes[1:]))
