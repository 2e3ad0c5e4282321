"""The command ``distribution``."""

from typing import Any

import click

from symbolic_jsq.cli import options, subjects
from symbolic_jsq.cli.terminal import Output, delivering
from symbolic_jsq.measures.columns import USUAL_QUANTILES


@click.command()
@options.parameters
@options.model
@click.option("--of", metavar="NAME", required=True, help="length, total or sojourn. With --model, a variable.")
@click.option(
    "--queue", type=int, metavar="I", help="Without it: every queue's length, or an arbitrary customer's sojourn."
)
@click.option("--at", metavar="X,...", help="Lengths or times, as a list or as start:end:step.")
@click.option("--quantile", metavar="Q,...", help=f"Probabilities.  [default, without --at: {USUAL_QUANTILES}]")
@options.plot
@options.digits
@options.method
@click.option("--exact", is_flag=True, help="Exact values, for lengths and the total.")
@options.output("text", "json", "csv", "latex")
def distribution(
    of: str,
    queue: int | None,
    at: str | None,
    quantile: str | None,
    plot: str | None,
    digits: int,
    method: str,
    exact: bool,
    model: str | None,
    const: tuple[str, ...],
    output: Output,
    **given: Any,
) -> None:
    """Give the distribution of a queue's length, the total, the sojourn time or a chain's variable.

    \b
    Examples:
      symbolic-jsq distribution --lam 4 --mu 5,4,6 --of sojourn --queue 1 --quantile 0.99
      symbolic-jsq distribution --lam 4 --mu 5,4,6 --of length --at 0,10,1e9 --plot lengths.png
      symbolic-jsq distribution --model setup --const lam=2,mu=1,alpha=0.5 --of n --at 0:5
    """
    from symbolic_jsq import limits
    from symbolic_jsq.formats import plots
    from symbolic_jsq.measures.evaluation import checked_digits
    from symbolic_jsq.measures.laws import read_probability
    from symbolic_jsq.reading.values import split_list
    from symbolic_jsq.reports.distribution import DistributionReport, law_values
    from symbolic_jsq.sweeps.axes import Axis

    subject = subjects.subject(model, const, given)
    make_laws = subject.laws(of, queue, exact)
    axis = None if at is None else Axis("--at", at)
    points = [] if axis is None else split_list("--at", axis, limits.POINTS, "values")
    listed = split_list("--quantile", quantile or ("" if points else USUAL_QUANTILES), limits.POINTS, "values")
    probabilities = list(map(read_probability, listed))
    checked_digits(digits)
    if plot is not None:
        plots.require_plottable(plot)
    with delivering(output, model) as deliver:
        steady = subject.solved(None if exact else digits, method)
        laws = make_laws(steady.solved)
        distinct = {law.about.title: law for law in reversed(laws)}  # identical queues share a title
        found = {
            title: law_values(law, list(map(law.read_argument, points)), probabilities)
            for title, law in distinct.items()
        }
        values = [found[law.about.title]._replace(about=law.about) for law in laws]
        laws = [law for law in laws if distinct[law.about.title] is law]
        if plot is not None:
            plots.delivered(lambda: plots.distribution_figure(laws, steady.parameters_text()), plot)
        deliver(DistributionReport(steady, values))
    for note in [] if axis is None else axis.notes:
        click.echo(f"Note: {note}", err=True)
