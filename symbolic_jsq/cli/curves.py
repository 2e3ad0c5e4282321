"""The commands ``series`` and ``design``."""

from typing import TYPE_CHECKING, Any

import click

from symbolic_jsq.cli import options, subjects
from symbolic_jsq.cli.terminal import Output, delivering

if TYPE_CHECKING:
    from symbolic_jsq.reports.curves import CurveSubject


@click.command()
@click.argument("measure")
@options.parameters
@options.model
@click.option(
    "--in", "name", metavar="NAME", default="lam", show_default=True, help="A parameter, or a symbol in them."
)
@click.option("--at", metavar="POINT", default="0", show_default=True, help="A value, inf, or limit for heavy traffic.")
@click.option("--order", type=int, default=2, show_default=True, help="The highest power shown.")
@options.digits
@click.option("--exact", is_flag=True, help="Rationals, or expressions in a root, instead of digits.")
@options.output("text", "json", "csv", "latex")
def series(
    measure: str, name: str, at: str, order: int, digits: int, exact: bool, output: Output, **given: Any
) -> None:
    """Expand a measure in one parameter: in light or heavy traffic, at a value or at infinity.

    \b
    Examples:
      symbolic-jsq series mean_length --mu 4.5,3,5 --in lam --at 0 --order 4 --exact
      symbolic-jsq series mean_total --mu 4.5,3,5 --in lam --at limit
      symbolic-jsq series mean_n --model breakdowns --in beta --at inf
    """
    with delivering(output, given["model"]) as deliver:
        deliver(_curve(name, **given).series(measure, at, order, digits, exact))


@click.command()
@options.parameters
@options.model
@click.option("--for", "name", metavar="NAME", required=True, help="A parameter, or a symbol in them.")
@click.option("--target", metavar="MEASURE=VALUE", help="Find where a measure has this value.")
@click.option("--minimize", "--minimise", metavar="MEASURE", help="Find where it is least.")
@click.option("--maximize", "--maximise", metavar="MEASURE", help="Find where it is greatest.")
@click.option("--between", metavar="A,B", help="Only this part of the stable range.")
@options.digits
@options.output("text", "json", "csv", "latex")
def design(
    name: str,
    target: str | None,
    minimize: str | None,
    maximize: str | None,
    between: str | None,
    digits: int,
    output: Output,
    **given: Any,
) -> None:
    """Find the values of one parameter at which a measure meets a target, or is least or greatest.

    \b
    Examples:
      symbolic-jsq design --lam 4 --mu mu_1,4,6 --for mu_1 --target mean_overall_sojourn=1
      symbolic-jsq design --lam 3 --mu x,12-x,3 --p 1:2:3 --for x --minimize mean_total
    """
    with delivering(output, given["model"]) as deliver:
        deliver(_curve(name, **given).design(target, minimize, maximize, between, digits))


def _curve(name: str, model: str | None, const: tuple[str, ...], **given: Any) -> "CurveSubject":
    if (instance := subjects.chain(model, const, given)) is not None:
        from symbolic_jsq.reports.curves import chain_curve

        return chain_curve(instance, name)
    from symbolic_jsq.jsq.reports.curves import queue_curve
    from symbolic_jsq.reading.symbols import names_in

    given["lam"] = given["lam"] or ("1" if name == "lam" and not names_in([*given.values()]) else None)  # spares SymPy
    return queue_curve(options.symbolic_parameters(**given), name)
