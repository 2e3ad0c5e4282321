"""The command ``distribution``."""

from typing import Any

import click

from symbolic_jsq.cli import options
from symbolic_jsq.cli.terminal import deliver
from symbolic_jsq.errors import InputError

_USUAL_QUANTILES = "0.5,0.9,0.99,0.999"


@click.command()
@options.parameters
@click.option("--of", type=click.Choice(["length", "total", "sojourn"]), required=True, help="The random variable.")
@click.option(
    "--queue", type=int, metavar="I", help="Without it: every queue's length, or an arbitrary customer's sojourn."
)
@click.option("--at", metavar="X,...", help="Lengths or times, as a list or as start:end:step.")
@click.option("--quantile", metavar="Q,...", help=f"Probabilities.  [default, without --at: {_USUAL_QUANTILES}]")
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
    style: str,
    standalone: bool,
    output: str | None,
    **given: Any,
) -> None:
    """Give the distribution of a queue's length, of the total, or of the sojourn time.

    \b
    Examples:
      symbolic-jsq distribution --lam 4 --mu 5,4,6 --of sojourn --queue 1 --quantile 0.99
      symbolic-jsq distribution --lam 4 --mu 5,4,6 --of length --at 0,10,1e9 --plot lengths.png
    """
    from symbolic_jsq import limits
    from symbolic_jsq.measures import laws, solving
    from symbolic_jsq.output import distribution as formats
    from symbolic_jsq.output import plots, serial
    from symbolic_jsq.parameters.parameter_set import split_list
    from symbolic_jsq.sweeps.axes import Axis

    parameters = options.numeric_parameters(**given)
    kind: type[laws.Sojourns | laws.Lengths] = laws.Sojourns if of == "sojourn" else laws.Lengths
    if of == "sojourn":
        laws.require_sojourn(parameters.queues)
        if exact:
            raise InputError("The sojourn time's distribution has no exact form: drop --exact.")
    queues: list[int | None] = [*range(1, parameters.queues + 1)] if of == "length" and queue is None else [queue]
    if queue is not None:
        if of == "total":
            raise InputError("The total belongs to no single queue: drop --queue, or use --of length.")
        limits.whole_number("queue", queue, 1, parameters.queues)
    points = (
        []
        if at is None
        else list(map(kind.read_argument, split_list("--at", Axis("--at", at), limits.POINTS, "values")))
    )
    listed = split_list("--quantile", quantile or ("" if points else _USUAL_QUANTILES), limits.POINTS, "values")
    probabilities = list(map(laws.read_probability, listed))
    solving.checked_digits(digits)
    if plot is not None:
        plots.require_plottable(plot)

    def produce() -> str:
        solved = solving.solve(parameters, None if exact else digits, method)
        chosen = {each: kind(solved, None if each is None else each - 1) for each in queues}
        values = [
            formats.LawValues(
                each,
                law.mean(),
                {x: {function: law.at(function, x) for function in law.functions} for x in points},
                {probability: law.quantile(probability) for probability in probabilities},
            )
            for each, law in chosen.items()
        ]
        if plot is not None:
            caption = plots.parameters_caption(serial.parameters_text(parameters))
            plots.plot_distributions(plot, of, [(each, law.curve()) for each, law in chosen.items()], caption)
        report = formats.DistributionReport(solved, of, values)
        if style == "latex":
            from symbolic_jsq.output.latex_document import document_latex

            return document_latex(formats.distribution_document(report), standalone)
        return {"text": formats.distribution_text, "json": formats.distribution_json, "csv": formats.distribution_csv}[
            style
        ](report)

    deliver(output, produce)
