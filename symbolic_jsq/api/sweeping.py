"""The function ``sweep``."""

import os
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from symbolic_jsq.api.chain import Chain
from symbolic_jsq.api.display import Displayed, Typeset
from symbolic_jsq.arithmetic.real import as_float
from symbolic_jsq.errors import InputError
from symbolic_jsq.formats.plots import delivered
from symbolic_jsq.formats.rendering import render
from symbolic_jsq.formats.sweep_plots import SweepPlot
from symbolic_jsq.jsq.model.scenarios import Defaults
from symbolic_jsq.jsq.study import QueueStudy
from symbolic_jsq.measures.columns import split_names
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS
from symbolic_jsq.measures.places import Decimals
from symbolic_jsq.reading.text import Source
from symbolic_jsq.reports.report import Screen
from symbolic_jsq.reports.sweep import TABLE_DIGITS, SweepReport
from symbolic_jsq.sweeps.chains import ChainStudy
from symbolic_jsq.sweeps.plan import Plan
from symbolic_jsq.sweeps.running import make_task, results
from symbolic_jsq.sweeps.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Sweep(Displayed, Typeset, list[dict[str, Any]]):
    """A list with a dict for each scenario, which ``pandas.DataFrame`` takes as it is. It prints as a table.

    Numbers are floats if that loses none of the digits asked for, and otherwise Fractions and mpmath numbers.
    The measures of an unstable or invalid scenario are None.
    """

    _report: SweepReport

    def __init__(self, report: SweepReport, brief: SweepReport) -> None:
        fits = max(report.task.digits, report.task.places.most or 0) <= DEFAULT_DIGITS
        convert = as_float if fits else lambda value: value
        super().__init__(report.records(convert, lambda numeral: convert(numeral.value)))
        self._report, self._brief = report, brief

    def text(self) -> str:
        return render(self._report, "text")

    def csv(self) -> str:
        return render(self._report, "csv")

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure | None":
        """Draw curves or heat maps. They are saved as PNG, SVG or PDF or, with no path, returned."""
        plot = SweepPlot(self._report.plan, chosen=not self._report.is_whole)
        list(plot.watch(self._report.results))
        return delivered(lambda: plot.figure(self._report), path)

    def _screen(self) -> Screen:
        return self._brief.screen()

    __repr__ = Displayed.__str__
    _repr_pretty_ = Displayed._repr_pretty_  # IPython would prefer this class's own repr


def sweep(
    vary: Mapping[str, Any] | None = None,
    *,
    model: Chain | None = None,
    lam: Any = None,
    mu: Any = None,
    p: Any = None,
    q: Any = None,
    counts: Any = None,
    input: Source | None = None,
    encoding: str | None = None,
    measures: str | Sequence[str] | None = None,
    digits: int | None = None,
    decimals: Decimals = None,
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
    axes = dict(vary or {})
    names = None if measures is None else split_names(measures)
    if model is not None and not (isinstance(model, Chain) and all(each is None for each in (lam, mu, p, q, counts))):
        raise InputError("model must be a Chain, and takes the place of lam, mu, p and q: use Chain.load and replace.")
    given = Defaults(lam, mu, p, q)
    study: Study = (
        QueueStudy(given, None, counts, list(axes), names)
        if model is None
        else ChainStudy(model._instance, list(axes), names)
    )
    plan = Plan(study, list(axes.values()), input, encoding, "all" if names is None else names)
    for note in plan.notes:
        warnings.warn(note, stacklevel=2)
    task = make_task(plan, DEFAULT_DIGITS if digits is None else digits, decimals, method)
    found, is_whole = list(results(plan, task, jobs, executor)), names is None or "all" in names
    report = SweepReport(plan, task, found, is_whole, plan.shown("all" if names is None else names))
    return Sweep(report, replace(report, task=task._replace(digits=digits or TABLE_DIGITS), shown=plan.shown(names)))
