"""The function ``sweep``."""

import os
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.solving import DEFAULT_DIGITS
from symbolic_jsq.output import sweep as formats
from symbolic_jsq.output.sweep_plots import SweepPlot
from symbolic_jsq.parameters.scenarios import Defaults
from symbolic_jsq.reading.text import Source
from symbolic_jsq.sweeps.plan import Plan
from symbolic_jsq.sweeps.running import make_task, results


class Sweep(list[dict[str, Any]]):
    """A list with a dict for each scenario, which ``pandas.DataFrame`` takes as it is.

    Numbers are floats if that loses none of the digits asked for, and otherwise Fractions and mpmath numbers.
    The measures of an unstable scenario are None.
    """

    def __init__(self, report: formats.SweepReport) -> None:
        fits = max(report.task.digits, report.task.decimals or 0) <= DEFAULT_DIGITS
        convert = _float if fits else lambda value: value
        super().__init__(report.records(convert, lambda figure: convert(figure.value)))
        self._report = report

    def text(self) -> str:
        return formats.sweep_text(self._report)

    def csv(self) -> str:
        return "".join(formats.sweep_csv(self._report))

    def latex(self, standalone: bool = False) -> str:
        """A booktabs table, as a fragment to paste or as a whole document."""
        return formats.sweep_latex(self._report, standalone)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Save curves against one varied parameter, or heat maps over two, as PNG, SVG or PDF."""
        plot = SweepPlot(self._report.plan)
        list(plot.watch(self._report.results))
        plot.save(path, self._report)


def sweep(
    vary: Mapping[str, Any] | None = None,
    *,
    lam: Any = None,
    mu: Any = None,
    p: Any = None,
    q: Any = None,
    input: Source | None = None,
    encoding: str | None = None,
    measures: str | Sequence[str] = "all",
    digits: int = DEFAULT_DIGITS,
    decimals: int | None = None,
    method: str = "auto",
    jobs: int = 1,
    executor: Executor | None = None,
) -> Sweep:
    """Solve each row of the CSV file ``input``, at each point of the grid ``vary``.

    ``jobs`` starts that many processes. Any ``executor`` can do the work instead, and is left running.

    >>> rows = sweep({"lam": "3:5:1"}, mu=[5, 5, 5], measures="idle")
    >>> [(row["lam"], row["stable"], row["idle"]) for row in rows]
    [(3.0, True, 0.4), (4.0, True, 0.2), (5.0, False, None)]
    """
    if not isinstance(vary, Mapping | None):
        raise InputError('vary must be a dict: write it like {"mu_1": [4.5, 5], "lam": "0.5:4:0.1"}.')
    plan = Plan(Defaults(lam, mu, p, q), list((vary or {}).items()), input, encoding, measures)
    for note in plan.notes:
        warnings.warn(note, stacklevel=2)
    task = make_task(plan, digits, decimals, method)
    return Sweep(formats.SweepReport(plan, task, list(results(plan, task, jobs, executor))))


def _float(value: Any) -> Any:
    """A value beyond the range of floats stays as it is."""
    return float(value) if value == 0 or 1e-300 < abs(value) < 1e300 else value
