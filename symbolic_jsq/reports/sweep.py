"""A sweep as a report."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, repeat
from typing import Any

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import Numeral, certified_numeral
from symbolic_jsq.notation.numerals import EVERY_DIGIT, UNDETERMINED, numeral_text, parameter_text
from symbolic_jsq.notation.plain import inert, printable
from symbolic_jsq.reading.numbers import exact_text
from symbolic_jsq.reports.document import Document, Table
from symbolic_jsq.reports.report import Grid, Report, Screen
from symbolic_jsq.spelling import latex_name, latex_prose
from symbolic_jsq.sweeps.plan import Plan, Scenario
from symbolic_jsq.sweeps.running import Result
from symbolic_jsq.sweeps.study import Outcome, Task, Tie

TABLE_DIGITS = 6  # in a table for people, unless others are asked for
_MOST_LATEX_DIGITS = 30
_MOST_EXPLAINED = 3
_MOST_CHAINED = 4


@dataclass
class SweepReport(Report):
    """A table for people has the columns ``shown``, or else all. ``is_whole`` says that every measure was asked for."""

    plan: Plan
    task: Task
    results: Iterable[Result]
    is_whole: bool = False
    shown: list[Column] | None = None

    @cached_property
    def ties(self) -> list[Tie]:
        """Those that hold throughout, which a column of the input may undo."""
        return [tie for tie in self.plan.study.ties() if self.plan.size == self.plan.points or tie.value is None]

    @cached_property
    def keys(self) -> list[str]:
        """The parameters that tell a table's rows apart."""
        plan = self.plan
        implied = {name for tie in self.ties for name in tie.names if plan.size == plan.points}
        return list(dict.fromkeys([*plan.axes, *(name for name in plan.changing if name not in implied)]))

    def fixed(self) -> dict[str, Fraction]:
        others = {*self.plan.changing, *self.keys, *(n for tie in self.ties for n in tie.names)}
        return {name: value for name, value in self.plan.first.named() if name not in others}

    def _equal_groups(self) -> list[tuple[list[str], Fraction]]:
        groups: dict[tuple[str, Fraction], list[str]] = {}
        for name, value in self.fixed().items():
            groups.setdefault((name.partition("_")[0], value), []).append(name)
        return [(names, value) for (_, value), names in groups.items()]

    def conditions_latex(self, number: Callable[[Fraction], str]) -> list[str]:
        """What holds in every row, with equal parameters chained as in p_1 = p_2."""
        conditions = [f"${_chained(names, latex=True)} = {number(value)}$" for names, value in self._equal_groups()]
        for tie in self.ties:
            if tie.words:
                conditions.append(latex_prose(tie.words))
            else:
                from symbolic_jsq.notation.latex_math import LatexPrinter

                conditions.append(f"${_chained(tie.names, latex=True)} = {LatexPrinter().line(tie.value)}$")
        return conditions

    def records(self, number: Callable[[Fraction], Any], numeral: Callable[[Numeral], Any]) -> Iterator[dict[str, Any]]:
        """Every column of every row."""
        plan, study = self.plan, self.plan.study
        parameters = [*study.computed, *dict(plan.first.named())]
        names = [*(name for name in plan.axes if name not in parameters), *parameters]
        columns = [each.name for each in self.task.columns]
        trailing = [each.name for each in self.task.columns if self.is_whole and each.is_trailing]
        for scenario, outcome in self.results:
            values = plan.values(scenario) | dict(zip(study.computed, outcome.computed))
            numerals = zip(columns, self._placed(outcome))
            record = {
                **dict(zip(plan.extra_names, scenario.extras)),
                **{name: number(values[name]) if name in values else None for name in names},
                **({"stable": outcome.stable} if study.gives_verdicts else {}),
                **{name: numeral(each) if each is not None and each.digits else None for name, each in numerals},
                "certified": True,
            }
            record |= {name: record.pop(name) for name in trailing}
            yield record | {"problem": scenario.problem or None} if plan.has_problems else record

    def rows(self) -> Iterator[list[object]]:
        extras = len(self.plan.extra_names)
        for index, record in enumerate(self.records(exact_text, numeral_text)):
            if record.get("problem") and self.plan.has_problems:
                record["problem"] = inert(record["problem"])
            for row in [list(record), list(record.values())] if index == 0 else [list(record.values())]:
                yield [*map(inert, row[:extras]), *row[extras:]]

    def data(self) -> dict[str, Any]:
        precision, rows = self.task.places.described(self.task.digits), list(self.records(exact_text, numeral_text))
        return {"method": self.task.method, **precision, "certified": True, "rows": rows}

    def screen(self) -> Screen:
        plan, rows, problems = self.plan, [], list[str]()
        for scenario, outcome in self.results:
            cells = self._cells(scenario, outcome, exact_text, numeral_text, "")
            rows.append([*map(printable, scenario.extras), *cells])
            problems += [printable(plan.located(scenario))] if scenario.problem else []
        if len(problems) > _MOST_EXPLAINED:
            problems[_MOST_EXPLAINED:] = [f"CSV and JSON give the reasons for all {len(problems):,} such rows."]
        groups = self._equal_groups()
        if all(len(names) <= _MOST_CHAINED for names, _ in groups):
            groups = [([name], value) for name, value in self.fixed().items()]
        conditions = [f"{_chained(names)} = {exact_text(value)}" for names, value in groups]
        conditions += [tie.words or f"{_chained(tie.names)} = {parameter_text(tie.value)}" for tie in self.ties]
        opening = [", ".join(conditions), EVERY_DIGIT]
        header = [*map(printable, plan.extra_names), *self.keys, *plan.study.computed]
        table = Grid([*header, *(each.text for each in self._columns)], rows, len(plan.extra_names))
        return ["\n".join(filter(None, opening)), table, *(["\n".join(problems)] if problems else [])]

    def document(self) -> Document:
        from symbolic_jsq.notation.latex_math import decimal_latex, number_latex
        from symbolic_jsq.spelling import text_cell

        def cell(numeral: Numeral) -> str:
            text = numeral_text(numeral)
            return text if text == UNDETERMINED else f"${decimal_latex(text)}$"

        require_fits_latex(self.task)
        plan = self.plan
        names = [*map(text_cell, plan.extra_names), *(f"${latex_name(n)}$" for n in (*self.keys, *plan.study.computed))]
        rows = [
            [
                *map(text_cell, scenario.extras),
                *self._cells(scenario, outcome, lambda x: f"${number_latex(x)}$", cell, "--"),
            ]
            for scenario, outcome in self.results
        ]
        conditions = ", ".join(self.conditions_latex(number_latex))
        caption = f"Numerical results when {conditions}." if conditions else "Numerical results."
        return Document(
            "", [Table([*names, *(f"${each.latex}$" for each in self._columns)], rows, len(names), caption)]
        )

    @property
    def _columns(self) -> list[Column]:
        return self.shown or self.task.columns

    def _placed(self, outcome: Outcome) -> list[Numeral | None]:
        task = self.task
        return [
            None if numeral is None else task.places.applied(numeral, task.digits, column.measure, column.indices)
            for column, numeral in zip(task.columns, outcome.numerals)
        ]

    def _cells(
        self,
        scenario: Scenario,
        outcome: Outcome,
        number: Callable[[Fraction], str],
        write: Callable[[Numeral], str],
        blank: str,
    ) -> list[str]:
        """The keys, the computed parameters and the measures. The mark stands in the first measure that is missing."""
        values, numerals = self.plan.values(scenario), dict(zip(self.task.columns, self._placed(outcome)))
        cells = [number(values[name]) if name in values else blank for name in self.keys]
        digits = self.task.digits
        computed = balls.at_precision(
            balls.starting_bits(digits), lambda: [certified_numeral(balls.ball(x), digits) for x in outcome.computed]
        )
        cells += [*map(write, computed), *[blank] * (len(self.plan.study.computed) - len(computed))]
        marks = iter([outcome.mark]) if outcome.mark else repeat(UNDETERMINED)
        return cells + [next(marks, blank) if (f := numerals[each]) is None else write(f) for each in self._columns]


def _chained(names: Sequence[str], latex: bool = False) -> str:
    """``p_1 = p_2``, with dots for a long run of numbered names."""
    parts: list[str] = []
    for _, pairs in groupby(enumerate(names), lambda pair: int(re.sub("[^0-9]", "", pair[1][-5:]) or 0) - pair[0]):
        run = [latex_name(name) if latex else name for _, name in pairs]
        parts += run if len(run) <= _MOST_CHAINED else [run[0], r"\dots" if latex else "...", run[-1]]
    return " = ".join(parts)


def require_fits_latex(task: Task) -> None:
    if max(task.places.most or 0, task.digits * (task.places.usual is None)) > _MOST_LATEX_DIGITS:
        raise InputError(f"A LaTeX table's cell holds at most {_MOST_LATEX_DIGITS} digits: ask for fewer, or for CSV.")
