"""Options that several commands share."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from symbolic_jsq.errors import InputError
from symbolic_jsq.methods import METHODS

if TYPE_CHECKING:
    from symbolic_jsq.parameters.parameter_set import Parameters

_SUFFIXES = {".json": "json", ".csv": "csv", ".tex": "latex", ".py": "python", ".wl": "mathematica"}
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


parameters = _together(
    click.option("--lam", "--lambda", "lam", metavar="RATE", help="Arrival rate. Exact, like 4.2, 1/3 or 5e-5."),
    click.option("--mu", metavar="RATES", help="Service rates, one a queue, like 4.5,3,5."),
    click.option("--p", metavar="SHARES", help="Arrivals' tie-break: 0.2,0.3,0.5 or 1:1:2.  [default: uniform]"),
    click.option("--q", metavar="WEIGHTS", help="The server's tie-break weights.  [default: uniform]"),
)
digits = click.option("--digits", type=int, default=15, show_default=True, help="Significant digits.")


method = click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    help="auto is cramer up to three queues, and spectral beyond.",
)
sensitivity = click.option(
    "--sensitivity",
    "by",
    metavar="PARAMETER",
    multiple=True,
    help="Also derivatives by lam, mu_i, p_i or q_i. May be repeated.",
)
plot = click.option("--plot", metavar="FILE", help="Also draw a figure, as .png, .svg or .pdf.")
encoding = click.option("--encoding", metavar="NAME", help="The file's encoding, like cp1251, if it is not Unicode.")
queues = click.option("--queues", type=int, help="How many queues the general model has.  [default: 3]")


def output(*formats: str) -> Decorator:
    """``--format``, whose default is the first, ``-o`` and, where there is LaTeX, ``--standalone``."""

    def choose(context: click.Context, _: click.Parameter, style: str | None) -> str:
        if not context.params.get("standalone"):
            by_name = _SUFFIXES.get(os.path.splitext(context.params.get("output") or "")[1].lower())
            return style or (by_name if by_name in formats else formats[0])
        if style not in (None, "latex"):
            raise InputError(f"--standalone makes a LaTeX document: drop it, or drop --format {style}.")
        return "latex"

    choice = click.Choice(formats, case_sensitive=False)
    whole = click.option("--standalone", is_flag=True, is_eager=True, help="A whole LaTeX document, not a fragment.")
    return _together(
        click.option(
            "--format", "style", type=choice, callback=choose, help=f"[default: by the name of -o, else {formats[0]}]"
        ),
        *([whole] if "latex" in formats else []),
        click.option("-o", "--output", metavar="FILE", is_eager=True, help="Write to FILE instead of standard output."),
    )


def symbolic_parameters(
    lam: str | None, mu: str | None, p: str | None, q: str | None, queues: int | None
) -> "Parameters":
    from symbolic_jsq.parameters.parameter_set import completed_parameters

    return completed_parameters(lam, mu, p, q, queues)


def parameter_names(parameters: "Parameters", given: tuple[str, ...]) -> list[str]:
    """The parameters named by ``--sensitivity``."""
    from symbolic_jsq.measures.sensitivity import checked_parameter

    return list(dict.fromkeys(checked_parameter(parameters, name) for text in given for name in text.split(",")))


def numeric_parameters(lam: str | None, mu: str | None, p: str | None, q: str | None) -> "Parameters":
    from symbolic_jsq.parameters.parameter_set import read_parameters

    if mu is None:
        raise InputError("--mu is missing: give the service rates, like --mu 4.5,3,5.")
    if lam is None:
        raise InputError("--lam is missing: give the arrival rate, like --lam 4.")
    return read_parameters(lam, mu, p, q)
