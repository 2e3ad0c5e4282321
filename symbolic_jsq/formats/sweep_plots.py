"""A sweep as curves against one parameter, or as heat maps over two."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import isfinite, nan
from typing import TYPE_CHECKING, Any, SupportsFloat

from symbolic_jsq.arithmetic.real import as_float
from symbolic_jsq.formats.plots import LEGEND, MOST_MARKED_POINTS, drawable, line_style, mathtext, new_figure
from symbolic_jsq.notation.latex_width import width
from symbolic_jsq.notation.line_breaks import BREAK, break_lines
from symbolic_jsq.reading.numbers import exact_text
from symbolic_jsq.reports.sweep import SweepReport
from symbolic_jsq.spelling import latex_name
from symbolic_jsq.sweeps import shape
from symbolic_jsq.sweeps.plan import Plan
from symbolic_jsq.sweeps.running import Result

_LOGARITHMIC_FROM = 50  # the ratio of the largest value to the smallest
_UNBOUNDED = ("mean_", "variance", "covariance")
_MOST_TICKS = 8
_UNSTABLE_COLOUR = "0.88"
_EDGE: dict[str, Any] = {"color": "0.25", "linewidth": 0.9, "linestyle": (0, (4, 2))}

Place = tuple[Fraction, ...]

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SweepPlot:
    """Made before the sweep runs, so that one that cannot be drawn is refused first."""

    def __init__(self, plan: Plan, chosen: bool = True) -> None:
        self._plan = plan
        self._axes, self._is_map = shape.plot_shape(plan)
        self._chosen = shape.plotted_columns(plan, len(self._axes), chosen)
        self._columns = [plan.columns[index] for index in self._chosen]
        self._verdicts: dict[Place, bool | None] = {}
        self._values: dict[Place, list[SupportsFloat | None]] = {}

    def watch(self, results: Iterable[Result]) -> Iterator[Result]:
        for scenario, outcome in results:
            values = self._plan.values(scenario)
            if values.keys() >= set(self._axes):
                place = tuple(values[name] for name in self._axes)
                numerals = (outcome.numerals[k] for k in self._chosen)
                self._verdicts[place] = outcome.stable
                self._values[place] = [as_float(each.value) if each and each.digits else None for each in numerals]
            yield scenario, outcome

    def figure(self, report: SweepReport) -> "Figure":
        panels: defaultdict[str, list[int]] = defaultdict(list)
        for position, column in enumerate(self._columns):
            panels[column.measure if len(self._axes) == 1 else column.name].append(position)
        across = len(panels) if len(panels) < 4 else 2 if len(panels) == 4 else 3
        down = -(-len(panels) // across)
        figure = new_figure((4.2, 6.8, 7.6)[across - 1], 0.6 + (2.7 if across < 3 else 2.2) * down)
        grid = [figure.add_subplot(down, across, k + 1) for k in range(len(panels))]
        draw = self._heat_maps if self._is_map else self._curves if len(self._axes) == 1 else self._families
        if legend := draw(grid, list(panels.values())):
            figure.legend(handles=legend, loc="outside lower center", ncols=min(len(legend), 2 + across), **LEGEND)
        figure.suptitle(_caption(report, figure.get_figwidth()), fontsize=8)
        return figure

    def _series(self, position: int, places: Iterable[Place]) -> list[float]:
        values = (self._values[place][position] if place in self._values else None for place in places)
        return drawable(values, self._columns[position].name)

    def _coordinates(self, axis: int) -> list[Fraction]:
        values = sorted({place[axis] for place in self._values})
        drawable(values, self._axes[axis])
        return values

    def _is_logarithmic(self, positions: list[int]) -> bool:
        is_unbounded = self._columns[positions[0]].measure.startswith(_UNBOUNDED)
        return is_unbounded and _is_wide(value for k in positions for value in self._series(k, self._values))

    def _dress(self, axes: Any, positions: list[int], xs: list[float]) -> None:
        column = self._columns[positions[0]]
        axes.set_xlabel(f"${latex_name(self._axes[0])}$")
        axes.set_ylabel(_label(column.generic_latex if len(positions) > 1 else column.latex))
        if self._is_logarithmic(positions):
            axes.set_yscale("log")
        if _is_geometric(xs):
            axes.set_xscale("log")
        elif all(x.is_integer() for x in xs):
            axes.locator_params(axis="x", integer=True)
        axes.autoscale(axis="x")
        axes.grid()

    def _curves(self, grid: list[Any], panels: list[list[int]]) -> list[Any]:
        places, xs = sorted(self._values), list(map(float, self._coordinates(0)))
        edges = shape.stability_edges(self._plan, self._axes[0], {x: stable for (x,), stable in self._verdicts.items()})
        for axes, positions in zip(grid, panels):
            for k, position in enumerate(positions):
                style = line_style(k, len(xs) <= MOST_MARKED_POINTS)
                axes.plot(xs, self._series(position, places), label=_label(self._columns[position].latex), **style)
            marks = self._mark_edges(axes, xs, edges)
            self._dress(axes, positions, xs)
            if len(positions) > 1:
                axes.legend(handles=axes.lines[: len(positions)], ncols=1 + len(positions) // 9, **LEGEND)
        return marks

    def _families(self, grid: list[Any], panels: list[list[int]]) -> list[Any]:
        """A curve for each value of the second axis, and its own stability limit in its colour."""
        first, second = self._axes
        xs, curves, marks = list(map(float, self._coordinates(0))), [], []
        for k, value in enumerate(self._coordinates(1)):
            places = sorted(place for place in self._values if place[1] == value)
            verdicts = {place[0]: self._verdicts[place] for place in places}
            edges = shape.stability_edges(self._plan, first, verdicts, {second: value})
            style = line_style(k, len(xs) <= MOST_MARKED_POINTS)
            shown = exact_text(value) if len(exact_text(value)) < 9 else f"{float(value):.4g}"
            label = f"${latex_name(second)}$ = {shown}" + (
                "" if True in verdicts.values() or False not in verdicts.values() else " (unstable)"
            )
            for axes, (position,) in zip(grid, panels):
                [curve] = axes.plot([float(x) for x, _ in places], self._series(position, places), label=label, **style)
                for edge in (edge for edge in edges if _is_near(edge, xs)):
                    marks = [axes.axvline(edge, **_EDGE | {"color": style["color"]})]
            curves.append(curve)
        for axes, positions in zip(grid, panels):
            self._dress(axes, positions, xs)
        return curves + (grid[0].plot([], [], label="stability limits", **_EDGE) if marks else [])

    def _mark_edges(self, axes: Any, xs: list[float], edges: list[float]) -> list[Any]:
        """A limit far outside the values swept is only named, so that it does not squeeze the curves."""
        marks = []
        for edge in edges:
            label = f"stability limit, ${latex_name(self._axes[0])} \\approx$ {edge:.4g}"
            if _is_near(edge, xs):
                marks.append(axes.axvline(edge, label=label, **_EDGE))
            else:
                marks += axes.plot([], [], label=f"{label} (off the axis)", **_EDGE)
        bounds = [xs[0], *(edge for edge in edges if xs[0] < edge < xs[-1]), xs[-1]]
        for low, high in pairwise(bounds):
            if {stable for (x,), stable in self._verdicts.items() if low <= x <= high} - {None} == {False}:
                marks.append(axes.axvspan(low, high, color=_UNSTABLE_COLOUR, linewidth=0, zorder=0, label="unstable"))
        return marks

    def _heat_maps(self, grid: list[Any], panels: list[list[int]]) -> list[Any]:
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        xs, ys = self._coordinates(0), self._coordinates(1)
        mesh = _cell_edges(xs), _cell_edges(ys)
        unstable = [[1.0 if self._verdicts.get((x, y)) is False else nan for x in xs] for y in ys]
        for axes, (position,) in zip(grid, panels):
            flat = self._series(position, ((x, y) for y in ys for x in xs))
            cells = [flat[start : start + len(xs)] for start in range(0, len(flat), len(xs))]
            scale = "log" if self._is_logarithmic([position]) else "linear"
            axes.pcolormesh(*mesh, unstable, cmap=ListedColormap([_UNSTABLE_COLOUR]), rasterized=True)
            axes.figure.colorbar(axes.pcolormesh(*mesh, cells, norm=scale, cmap="viridis", rasterized=True), ax=axes)
            axes.set(title=_label(self._columns[position].latex), xlabel=f"${latex_name(self._axes[0])}$")
            axes.set_ylabel(f"${latex_name(self._axes[1])}$")
            for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
                if not _is_a_scale(values):
                    ticks = range(0, len(values), -(-len(values) // _MOST_TICKS))
                    axis.set_ticks(ticks, [f"{float(values[tick]):.4g}" for tick in ticks])
        legend = [Patch(color=_UNSTABLE_COLOUR, label="unstable")] * (False in self._verdicts.values())
        return legend + [Patch(facecolor="white", edgecolor="0.5", label="invalid")] * (
            None in self._verdicts.values() and self._plan.has_problems and self._plan.study.gives_verdicts
        )


def _label(latex: str) -> str:
    return f"${mathtext(latex)}$"


def _is_near(edge: float, xs: list[float]) -> bool:
    return xs[0] - (xs[-1] - xs[0]) / 2 <= edge <= xs[-1] + (xs[-1] - xs[0]) / 2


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
    pieces = report.conditions_latex(exact_text)
    room = 7.5 * inches  # in ems of the title's font
    lines = break_lines(f",  {BREAK}".join(pieces), room, room, lambda piece: width(piece) + 0.5)
    return "\n".join(lines) if len(lines) <= 3 and all(width(piece) <= room for piece in pieces) else ""
