"""Figures in matplotlib, sized and styled for a paper. No global state of matplotlib's is changed."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.laws import Curve
from symbolic_jsq.output.distribution import variable_name
from symbolic_jsq.output.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's colours, with dashes and markers that also tell the curves apart in grey.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>P"
_STYLE: Any = {
    "font.family": "serif",
    "mathtext.fontset": "dejavuserif",
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.3,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "axes.axisbelow": True,
    "pdf.fonttype": 42,
    "svg.hashsalt": "jsq",
}
MOST_MARKED_POINTS = 40


def plot_format(path: str | os.PathLike[str]) -> str:
    kind = PurePath(path).suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise InputError(
            f"The plot's format follows from its file name: end {os.fspath(path)!r} in .png, .svg or .pdf."
        )
    return kind


def require_plottable(path: str | os.PathLike[str]) -> None:
    """Refuse, before any work, a plot that could not be saved."""
    plot_format(path)
    if not PurePath(path).parent == PurePath() and not os.path.isdir(PurePath(path).parent):
        raise InputError(f"Cannot write {os.fspath(path)!r}, whose folder does not exist: create it, or name another.")


@contextmanager
def new_figure(path: str | os.PathLike[str], width: float, height: float) -> Iterator["Figure"]:
    """A figure of this size in inches, saved when the block ends."""
    import matplotlib
    from matplotlib.figure import Figure

    kind = plot_format(path)
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        with replacing(path) as scratch:
            undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
            figure.savefig(scratch, format=kind, dpi=200, metadata=undated)


def line_style(index: int, marked: bool) -> dict[str, Any]:
    style = {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}
    return style | (
        {"marker": _MARKERS[index % len(_MARKERS)], "markersize": 3.5, "fillstyle": "none"} if marked else {}
    )


def plot_distributions(path: str, of: str, curves: Sequence[tuple[int | None, Curve]], caption: str) -> None:
    """The pmf or the density, beside the tail on a logarithmic scale."""
    is_time = of == "sojourn"
    argument = "t" if is_time else "n"
    name = variable_name(of, curves[0][0]) if len(curves) == 1 else "L_i"
    name = name.replace("_", "_{") + "}" * ("_" in name)
    with new_figure(path, 6.8, 2.9) as figure:
        body, tail = figure.subplots(1, 2)
        for index, (queue, curve) in enumerate(curves):
            style = line_style(index, not is_time and len(curve.points) <= MOST_MARKED_POINTS)
            body.plot(curve.points, curve.masses, label=f"queue {queue}", **style)
            tail.semilogy(curve.points, curve.tails, **style)
        body.set_ylabel(f"density of ${name}$" if is_time else f"$P({name} = n)$")
        body.set_ylim(bottom=0)
        tail.set_ylabel(f"$P({name} > {argument})$")
        for axes in (body, tail):
            axes.set_xlabel(f"{'time' if is_time else 'customers'} ${argument}$")
            axes.grid()
            axes.locator_params(axis="x", nbins=6, integer=not is_time)
        if len(curves) > 1:
            body.legend(ncols=1 + len(curves) // 9)
        figure.suptitle(caption, fontsize=8, wrap=True)


def parameters_caption(text: str) -> str:
    """Our own ``lam = 4, mu = (...)`` with Greek letters, or nothing if that is too long for a title."""
    return text.replace("lam", "λ").replace("mu", "μ") if len(text) <= 200 else ""
