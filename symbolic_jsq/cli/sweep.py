"""The command ``sweep``."""

from contextlib import closing
from typing import Any

import click

from symbolic_jsq.cli import options, subjects
from symbolic_jsq.cli.terminal import Output, delivering
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.methods import METHODS


@click.command()
@options.parameters
@options.model
@click.option(
    "--vary",
    metavar="NAME=VALUES",
    multiple=True,
    help="Like mu_1=4.5,5,10 or rho=0.1:0.9:0.1, which is start:end:step. Several make a grid.",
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
@options.decimals
@click.option("--method", type=click.Choice(METHODS), default="auto", help="auto is the fastest.")
@click.option("--jobs", type=int, metavar="J", help="Processes to use.  [default: every core, for a large sweep]")
@options.plot
@options.output("text", "csv", "json", "latex")
def sweep(
    vary: tuple[str, ...],
    source: str | None,
    encoding: str | None,
    measures: tuple[str, ...],
    digits: int | None,
    decimals: str | None,
    method: str,
    jobs: int | None,
    plot: str | None,
    model: str | None,
    const: tuple[str, ...],
    output: Output,
    **given: Any,
) -> None:
    """Tabulate or plot the measures over many scenarios. An unstable or invalid one stays as a marked row.

    \b
    Examples:
      symbolic-jsq sweep --lam 4 --mu 4.5,3,5 --vary mu_1=4.5,5,10,30 --decimals 2 --format latex
      symbolic-jsq sweep --mu 4,5,6 --vary lam=0.5:5:0.1 --measures mean_length --plot load.pdf
      symbolic-jsq sweep --lam 3.7 --mu 6,3 --counts n,n --vary n=1,2,5,10 --measures idle,mean_total
      symbolic-jsq sweep --model setup --const lam=2,mu=1 --vary alpha=0.1,1,10 --vary c=3:5
    """
    from symbolic_jsq.formats import plots
    from symbolic_jsq.formats.sweep_plots import SweepPlot
    from symbolic_jsq.jsq.model.scenarios import Defaults
    from symbolic_jsq.jsq.study import QueueStudy
    from symbolic_jsq.measures.columns import split_names
    from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS
    from symbolic_jsq.reports import sweep as formats
    from symbolic_jsq.sweeps.chains import ChainStudy
    from symbolic_jsq.sweeps.plan import Plan
    from symbolic_jsq.sweeps.running import make_task, results
    from symbolic_jsq.sweeps.study import Study

    if not vary and source is None:
        raise InputError("There is nothing to sweep: give --vary, like --vary lam=0.5:4:0.5, or --input FILE.")
    if plot is not None:
        plots.require_plottable(plot)
    # Tables for people default to the usual columns and to few digits. Those for programs hold everything.
    is_for_people = output.style in ("text", "latex")
    names = split_names(measures) if measures else None if is_for_people else ["all"]
    digits = (formats.TABLE_DIGITS if is_for_people else DEFAULT_DIGITS) if digits is None else digits
    axes = list(map(_axis, vary))

    with delivering(output, source, model) as deliver:
        instance, varied, queues = subjects.chain(model, const, given), [name for name, _ in axes], given.pop("queues")
        counts = given.pop("counts")
        study: Study = (
            QueueStudy(Defaults(**given), queues, counts, varied, names)
            if instance is None
            else ChainStudy(instance, varied, names)
        )
        plan = Plan(study, [values for _, values in axes], options.source(source), encoding, names, is_for_people)
        task = make_task(plan, digits, decimals, method)
        options.require_one_precision(task.places)
        if output.style == "latex":
            formats.require_fits_latex(task)
        drawing = None if plot is None else SweepPlot(plan, chosen=bool(measures))
        with closing(results(plan, task, jobs)) as found:
            watched = found if drawing is None else drawing.watch(found)
            report = formats.SweepReport(plan, task, watched, "all" in (names or ()))
            deliver(report)
        if drawing is not None:
            plots.delivered(lambda: drawing.figure(report), plot)
    for note in plan.notes:
        click.echo(f"Note: {note}", err=True)


def _axis(text: str) -> tuple[str, str]:
    name, equals, values = text.partition("=")
    if not equals:
        raise InputError(f"--vary {quoted(text)} has no values: write it like mu_1=4.5,5,10 or lam=0.5:4:0.1.")
    return name, values
