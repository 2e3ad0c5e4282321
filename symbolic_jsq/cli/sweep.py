"""The command ``sweep``."""

import sys
from typing import Any

import click

from symbolic_jsq.cli import options
from symbolic_jsq.cli.terminal import destination, progress_line
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.methods import METHODS

# Tables for people default to the paper's columns and to few digits. Those for programs hold everything.
_FOR_PEOPLE, _FOR_PROGRAMS = ("mean_length,mean_sojourn,correlation,gini", 6), ("all", 15)


@click.command()
@options.parameters
@click.option(
    "--vary", metavar="NAME=VALUES", multiple=True, help="Like mu_1=4.5,5,10 or lam=0.5:4:0.1. Several make a grid."
)
@click.option("--input", "source", metavar="FILE", help="A CSV or TSV file with one scenario a row.")
@options.encoding
@click.option(
    "--measures",
    metavar="NAMES",
    multiple=True,
    help="Measures, or columns like mean_length_1.  [default: the paper's in text and LaTeX, else all]",
)
@click.option("--digits", type=int, help="Significant digits.  [default: 6 in text and LaTeX, else 15]")
@click.option("--decimals", type=int, help="Fixed places after the point, instead of --digits.")
@click.option("--method", type=click.Choice(METHODS), default="auto", help="auto is spectral here.")
@click.option("--jobs", type=int, metavar="J", help="Processes to use.  [default: every core, for a large sweep]")
@options.plot
@options.output("text", "csv", "json", "latex")
def sweep(
    vary: tuple[str, ...],
    source: str | None,
    encoding: str | None,
    measures: tuple[str, ...],
    digits: int | None,
    decimals: int | None,
    method: str,
    jobs: int | None,
    plot: str | None,
    style: str,
    standalone: bool,
    output: str | None,
    **given: Any,
) -> None:
    """Tabulate or plot the measures over many scenarios. An unstable one stays as a marked row.

    \b
    Examples:
      symbolic-jsq sweep --lam 4 --mu 4.5,3,5 --vary mu_1=4.5,5,10,30 --decimals 2 --format latex
      symbolic-jsq sweep --mu 4,5,6 --vary lam=0.5:5:0.1 --measures mean_length --plot load.pdf
    """
    from symbolic_jsq.output import plots
    from symbolic_jsq.output import sweep as formats
    from symbolic_jsq.output.sweep_plots import SweepPlot
    from symbolic_jsq.parameters.scenarios import Defaults
    from symbolic_jsq.sweeps.plan import Plan
    from symbolic_jsq.sweeps.running import make_task, results

    if not vary and source is None:
        raise InputError("There is nothing to sweep: give --vary, like --vary lam=0.5:4:0.5, or --input FILE.")
    if None not in (digits, decimals):
        raise InputError("--digits and --decimals both set the precision: drop one.")
    if plot is not None:
        plots.require_plottable(plot)
    usual_measures, usual_digits = _FOR_PEOPLE if style in ("text", "latex") else _FOR_PROGRAMS

    with destination(output, protect=source) as stream:
        with progress_line():
            file = sys.stdin.buffer if source == "-" else source
            plan = Plan(Defaults(**given), list(map(_axis, vary)), file, encoding, measures or usual_measures)
            task = make_task(plan, usual_digits if digits is None else digits, decimals, method)
            if style == "latex":
                formats.require_fits_latex(task)
            drawing = None if plot is None else SweepPlot(plan, chosen=bool(measures))
            found = results(plan, task, jobs)
            report = formats.SweepReport(plan, task, found if drawing is None else drawing.watch(found))
            if style == "csv" and not stream.isatty():  # on a terminal, rows would run into the progress line
                stream.writelines(formats.sweep_csv(report))
                text = ""
            elif style == "latex":
                text = formats.sweep_latex(report, standalone)
            else:
                text = "".join(
                    {"text": formats.sweep_text, "csv": formats.sweep_csv, "json": formats.sweep_json}[style](report)
                )
            if plot is not None and drawing is not None:
                drawing.save(plot, report)
        stream.write(text)
    for note in plan.notes:
        click.echo(f"Note: {note}", err=True)


def _axis(text: str) -> tuple[str, str]:
    name, equals, values = text.partition("=")
    if not equals:
        raise InputError(f"--vary {quoted(text)} has no values: write it like mu_1=4.5,5,10 or lam=0.5:4:0.1.")
    return name, values
