"""A sweep as curves against one parameter, or as heat maps over two."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import isfinite, nan
from typing import Any

from symbolic_jsq.measures.catalogue import MEASURES, Indices
from symbolic_jsq.output.latex_width import width
from symbolic_jsq.output.line_breaks import BREAK, break_lines
from symbolic_jsq.output.names import latex_name
from symbolic_jsq.output.plots import MOST_MARKED_POINTS, line_style, new_figure
from symbolic_jsq.output.sweep import SweepReport
from symbolic_jsq.parameters.numbers import exact_text
from symbolic_jsq.sweeps import shape
from symbolic_jsq.sweeps.plan import Plan
from symbolic_jsq.sweeps.running import Result

_LOGARITHMIC_FROM = 50  # the ratio of the largest value to the smallest
_UNBOUNDED = ("mean_length", "variance", "covariance", "mean_sojourn")
_MOST_TICKS = 8
_UNSTABLE_COLOUR = "0.88"


class SweepPlot:
    """Made before the sweep runs, so that one that cannot be drawn is refused first. It keeps only floats."""

    def __init__(self, plan: Plan, chosen: bool = True) -> None:
        self._plan = plan
        self._axes = shape.plot_axes(plan)
        self._chosen = shape.plotted_columns(plan, len(self._axes), chosen)
        self._verdicts: dict[tuple[Fraction, ...], bool | None] = {}
        self._values: dict[tuple[Fraction, ...], list[float]] = {}

    def watch(self, results: Iterable[Result]) -> Iterator[Result]:
        for scenario, outcome in results:
            place = tuple(shape.coordinate(self._plan, scenario, name) for name in self._axes)
            self._verdicts[place] = outcome.stable
            self._values[place] = [float(outcome.figures[k].value) if outcome.stable else nan for k in self._chosen]
            yield scenario, outcome

    def save(self, path: str | os.PathLike[str], report: SweepReport) -> None:
        panels: defaultdict[Any, list[int]] = defaultdict(list)
        for position, index in enumerate(self._chosen):
            name, _ = column = self._plan.columns[index]
            panels[name if len(self._axes) == 1 else column].append(position)
        across = len(panels) if len(panels) < 4 else 2 if len(panels) == 4 else 3
        down = -(-len(panels) // across)
        with new_figure(path, (4.2, 6.8, 7.6)[across - 1], 0.6 + (2.7 if across < 3 else 2.2) * down) as figure:
            grid = [figure.add_subplot(down, across, k + 1) for k in range(len(panels))]
            (self._curves if len(self._axes) == 1 else self._heat_maps)(grid, list(panels.values()))
            figure.suptitle(_caption(report, figure.get_figwidth()), fontsize=8)

    def _label(self, position: int, indices: Indices | str | None = None) -> str:
        name, own = self._plan.columns[self._chosen[position]]
        latex = MEASURES[name].notation(own if indices is None else indices, self._plan.first.queues, latex=True)
        return "$" + latex.replace(r"\text", r"\mathrm").replace(r"\operatorname", r"\mathrm") + "$"

    def _is_logarithmic(self, positions: list[int]) -> bool:
        name, _ = self._plan.columns[self._chosen[positions[0]]]
        return name in _UNBOUNDED and _is_wide(row[position] for row in self._values.values() for position in positions)

    def _curves(self, grid: list[Any], panels: list[list[int]]) -> None:
        places = sorted(self._values)
        xs = [float(place[0]) for place in places]
        edges = shape.stability_edges(self._plan, self._axes[0], {x: stable for (x,), stable in self._verdicts.items()})
        for axes, positions in zip(grid, panels):
            for k, position in enumerate(positions):
                values = [self._values[place][position] for place in places]
                label = self._label(position) if len(positions) > 1 else None
                axes.plot(xs, values, label=label, **line_style(k, len(xs) <= MOST_MARKED_POINTS))
            axes.set_xlabel(f"${latex_name(self._axes[0])}$")
            axes.set_ylabel(self._label(positions[0], "ij" if len(positions) > 1 else None))
            if self._is_logarithmic(positions):
                axes.set_yscale("log")
            if _is_geometric(xs):
                axes.set_xscale("log")
            marks = self._mark_edges(axes, xs, edges)
            axes.autoscale(axis="x")
            axes.grid()
            if len(positions) > 1:
                axes.legend(handles=axes.lines[: len(positions)], ncols=1 + len(positions) // 9)
        if marks:
            grid[0].figure.legend(handles=marks, loc="outside lower center", ncols=len(marks))

    def _mark_edges(self, axes: Any, xs: list[float], edges: list[float]) -> list[Any]:
        """A limit far outside the values swept is only named, so that it does not squeeze the curves."""
        span, marks = xs[-1] - xs[0], []
        for edge in edges:
            is_near = xs[0] - span / 2 <= edge <= xs[-1] + span / 2
            label = f"stability limit, ${latex_name(self._axes[0])} \\approx$ {edge:.4g}" + (
                "" if is_near else " (off the axis)"
            )
            style = {"color": "0.25", "linewidth": 0.9, "linestyle": (0, (4, 2)), "label": label}
            marks.append(axes.axvline(edge, **style) if is_near else axes.plot([], [], **style)[0])
        bounds = [xs[0], *(edge for edge in edges if xs[0] < edge < xs[-1]), xs[-1]]
        for low, high in pairwise(bounds):
            if not any(stable for (x,), stable in self._verdicts.items() if low <= x <= high):
                marks.append(axes.axvspan(low, high, color=_UNSTABLE_COLOUR, linewidth=0, zorder=0, label="unstable"))
        return marks

    def _heat_maps(self, grid: list[Any], panels: list[list[int]]) -> None:
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        xs, ys = (sorted({place[k] for place in self._values}) for k in (0, 1))
        mesh = _cell_edges(xs), _cell_edges(ys)
        unstable = [[1.0 if self._verdicts.get((x, y)) is False else nan for x in xs] for y in ys]
        for axes, (position,) in zip(grid, panels):
            cells = [[self._values[x, y][position] if (x, y) in self._values else nan for x in xs] for y in ys]
            scale = "log" if self._is_logarithmic([position]) else "linear"
            axes.pcolormesh(*mesh, unstable, cmap=ListedColormap([_UNSTABLE_COLOUR]), rasterized=True)
            axes.figure.colorbar(axes.pcolormesh(*mesh, cells, norm=scale, cmap="viridis", rasterized=True), ax=axes)
            axes.set(title=self._label(position), xlabel=f"${latex_name(self._axes[0])}$")
            axes.set_ylabel(f"${latex_name(self._axes[1])}$")
            for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
                if not _is_a_scale(values):
                    ticks = range(0, len(values), -(-len(values) // _MOST_TICKS))
                    axis.set_ticks(ticks, [f"{float(values[tick]):.4g}" for tick in ticks])
        if False in self._verdicts.values():
            grid[0].figure.legend(handles=[Patch(color=_UNSTABLE_COLOUR, label="unstable")], loc="outside lower center")


def _is_wide(values: Iterable[float]) -> bool:
    finite = [value for value in values if isfinite(value)]
    return bool(finite) and 0 < _LOGARITHMIC_FROM * min(finite) < max(finite)


def _is_geometric(xs: list[float]) -> bool:
    """Whether most of the points would crowd at the left of a linear axis."""
    return _is_wide(xs) and xs[len(xs) // 2] < xs[-1] / 5


def _is_a_scale(values: list[Fraction]) -> bool:
    """Few or uneven values get equal cells with their own labels, so that no cell claims values never solved."""
    return len(values) > _MOST_TICKS and len({b - a for a, b in pairwise(values)}) == 1


def _cell_edges(values: list[Fraction]) -> list[float]:
    start, step = (values[0], values[1] - values[0]) if _is_a_scale(values) else (0, 1)
    return [float(start + step * (index - Fraction(1, 2))) for index in range(len(values) + 1)]


def _caption(report: SweepReport, inches: float) -> str:
    """The fixed parameters, unless they are too many for a title. Matplotlib's own wrapping would cut formulas."""
    pieces = [f"${names} = {exact_text(value)}$" for names, value in report.fixed_groups()]
    room = 7.5 * inches  # in ems of the title's font
    lines = break_lines(f",  {BREAK}".join(pieces), room, room, lambda piece: width(piece) + 0.5)
    return "\n".join(lines) if len(lines) <= 3 and all(width(piece) <= room for piece in pieces) else ""
