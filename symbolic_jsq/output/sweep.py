"""A sweep as text, CSV, JSON or a LaTeX table."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.catalogue import MEASURES, column_name
from symbolic_jsq.measures.evaluation import Figure
from symbolic_jsq.output import serial
from symbolic_jsq.output.figures import UNDETERMINED, figure_text, fixed_text
from symbolic_jsq.output.names import latex_name
from symbolic_jsq.parameters.numbers import exact_text
from symbolic_jsq.sweeps.plan import Plan
from symbolic_jsq.sweeps.running import Outcome, Result, Task

_MARKS = {False: "unstable", None: "unsolved"}
_MOST_LATEX_DIGITS = 30


class SweepReport(NamedTuple):
    plan: Plan
    task: Task
    results: Iterable[Result]

    @property
    def certified(self) -> bool:
        return self.plan.first.queues <= limits.CERTIFIED_QUEUES

    @property
    def keys(self) -> list[str]:
        """The columns that tell a table's rows apart."""
        plan = self.plan
        is_rescaled = sum(name.startswith("p_") for name in plan.axes) == 1 and plan.size == plan.points
        is_symbolic = any(name not in dict(plan.first.named()) for name in plan.axes) and plan.size == plan.points
        others = [name for name in plan.changing if not is_symbolic and not (is_rescaled and name.startswith("p_"))]
        return list(dict.fromkeys([*plan.axes, *others]))

    def fixed(self) -> dict[str, Fraction]:
        return {name: value for name, value in self.plan.first.named() if name not in (*self.plan.changing, *self.keys)}

    def fixed_groups(self) -> list[tuple[str, Fraction]]:
        """In LaTeX, with equal ones chained as in p_1 = p_2."""
        groups: dict[tuple[str, Fraction], list[str]] = {}
        for name, value in self.fixed().items():
            groups.setdefault((name.partition("_")[0], value), []).append(latex_name(name))
        return [(" = ".join(names), value) for (_, value), names in groups.items()]

    def text(self, figure: Figure) -> str:
        return figure_text(figure) if self.task.decimals is None else fixed_text(figure, self.task.decimals)

    def accuracy(self) -> str:
        if self.certified:
            return "Every digit is certified, to one unit in the last."
        return "The digits are not certified: each value shows those that an error estimate supports."

    def records(self, number: Callable[[Fraction], Any], figure: Callable[[Figure], Any]) -> Iterator[dict[str, Any]]:
        """Every column of every row."""
        names = [column_name(*column) for column in self.task.columns]
        symbols = self.plan.axes.keys() - dict(self.plan.first.named()).keys()
        for scenario, outcome in self.results:
            yield {
                **dict(zip(self.plan.extra_names, scenario.extras)),
                **{name: number(value) for name, value in zip(self.plan.axes, scenario.varied) if name in symbols},
                **{name: number(value) for name, value in scenario.parameters.named()},
                "stable": outcome.stable,
                **dict.fromkeys(names),
                **{name: figure(each) for name, each in zip(names, outcome.figures) if each.digits},
                "certified": self.certified,
            }

    def table(self) -> Iterator[tuple[tuple[str, ...], list[Fraction], Outcome]]:
        """For people: each row's own text, the values of the keys, and the outcome."""
        keys = self.keys
        for scenario, outcome in self.results:
            values = dict(scenario.parameters.named()) | dict(zip(self.plan.axes, scenario.varied))
            yield scenario.extras, [values[name] for name in keys], outcome


def sweep_csv(report: SweepReport) -> Iterator[str]:
    """Line by line, so that memory does not grow with the sweep."""
    extras = len(report.plan.extra_names)
    for index, record in enumerate(report.records(exact_text, report.text)):
        rows = [list(record), list(record.values())][index > 0 :]
        yield serial.csv_text([[*map(serial.inert, row[:extras]), *row[extras:]] for row in rows])


def sweep_json(report: SweepReport) -> str:
    task = report.task
    precision = {"digits": task.digits} if task.decimals is None else {"decimals": task.decimals}
    rows = list(report.records(exact_text, report.text))
    return serial.json_text({"method": task.method, **precision, "certified": report.certified, "rows": rows})


def sweep_text(report: SweepReport) -> str:
    header = [*map(serial.printable, report.plan.extra_names), *report.keys]
    names = [column_name(*column) for column in report.task.columns]
    if sum(len(name) + 4 for name in header + names) > serial.SCREEN_WIDTH:  # the paper's symbols are shorter
        names = [MEASURES[name].notation(indices, report.plan.first.queues) for name, indices in report.task.columns]
    header += names
    rows = [
        [*map(serial.printable, extras), *map(exact_text, keys), *_cells(report, outcome, report.text, "")]
        for extras, keys, outcome in report.table()
    ]
    fixed = ", ".join(f"{name} = {exact_text(value)}" for name, value in report.fixed().items())
    table = serial.table_text(header, rows, left_columns=len(report.plan.extra_names))
    return "\n".join([*filter(None, [fixed]), report.accuracy(), "", table, ""])


def require_fits_latex(task: Task) -> None:
    if (task.digits if task.decimals is None else task.decimals) > _MOST_LATEX_DIGITS:
        raise InputError(f"A LaTeX table's cell holds at most {_MOST_LATEX_DIGITS} digits: ask for fewer, or for CSV.")


def sweep_latex(report: SweepReport, standalone: bool) -> str:
    from symbolic_jsq.output.document import Document, Table
    from symbolic_jsq.output.latex_document import document_latex
    from symbolic_jsq.output.latex_math import numeral_latex
    from symbolic_jsq.output.latex_tables import text_cell
    from symbolic_jsq.output.statements import measure_name, number_latex

    def cell(figure: Figure) -> str:
        text = report.text(figure)
        return text if text == UNDETERMINED else f"${numeral_latex(text)}$"

    require_fits_latex(report.task)
    plan = report.plan
    header = [*map(text_cell, plan.extra_names), *(f"${latex_name(name)}$" for name in report.keys)]
    keys = len(header)
    header += [f"${measure_name(*column, plan.first.queues).latex}$" for column in report.task.columns]
    rows = [
        [*map(text_cell, extras), *(f"${number_latex(key)}$" for key in values), *_cells(report, outcome, cell, "--")]
        for extras, values, outcome in report.table()
    ]
    fixed = ", ".join(f"${names} = {number_latex(value)}$" for names, value in report.fixed_groups())
    caption = f"Numerical results{f' when {fixed}' if fixed else ''}." + f" {report.accuracy()}" * (
        not report.certified
    )
    return document_latex(Document("", [Table(header, rows, keys, caption)]), standalone)


def _cells(report: SweepReport, outcome: Outcome, write: Callable[[Figure], str], blank: str) -> list[str]:
    if outcome.stable:
        return list(map(write, outcome.figures))
    return [_MARKS[outcome.stable], *[blank] * (len(report.task.columns) - 1)]
