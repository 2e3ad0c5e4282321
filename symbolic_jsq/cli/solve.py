"""The commands ``solve`` and ``stability``."""

from dataclasses import replace
from typing import Any

import click

from symbolic_jsq.cli import options, subjects
from symbolic_jsq.cli.terminal import Output, delivering
from symbolic_jsq.errors import InputError


@click.command()
@options.parameters
@options.model
@options.measures
@options.digits
@options.decimals
@options.method
@click.option("--exact", is_flag=True, help="Rationals, or expressions in a root, instead of digits.")
@click.option("--moments", type=int, default=0, metavar="K", help="Also every joint moment of order up to K.")
@options.sensitivity
@options.output("text", "json", "csv", "latex")
def solve(
    digits: int,
    decimals: str | None,
    measures: tuple[str, ...],
    method: str,
    exact: bool,
    moments: int,
    by: tuple[str, ...],
    model: str | None,
    const: tuple[str, ...],
    output: Output,
    **given: Any,
) -> None:
    """Compute the roots, the boundary probabilities and every measure.

    \b
    Examples:
      symbolic-jsq solve --lam 4 --mu 4.5,3,5 --digits 50
      symbolic-jsq solve --lam 4 --mu 5 --queues 3 --exact --moments 3
      symbolic-jsq solve --lam 4 --mu 5,4,6 --measures mean_total,gini --decimals 2,gini=4
      symbolic-jsq solve --lam 4 --mu 5,4,6 --sensitivity mu_2
      symbolic-jsq solve --lam 3.7 --mu 6,3 --counts 10,10
      symbolic-jsq solve --model non-preemptive --const lam=4,mu_1=8,mu_2=5,p_1=0.5 --digits 30
    """
    from symbolic_jsq.measures.columns import LIMIT, chosen_columns, moment_orders, split_names
    from symbolic_jsq.measures.evaluation import checked_digits
    from symbolic_jsq.measures.places import read_places

    checked_digits(digits)
    names, subject = split_names(measures), subjects.subject(model, const, given)
    if LIMIT in names:
        raise InputError("The stability limit is no part of a solution: use the command stability, or sweep.")
    columns = subject.columns([*(names if names != ["all"] else []), *split_names(decimals or ())])
    chosen = chosen_columns(subject.measure_names(names), columns) if names and names != ["all"] else []
    orders, moving = list(moment_orders(subject.variables, moments)), subject.parameter_names(split_names(by))
    places = read_places(decimals, columns)
    options.require_one_precision(places)
    if exact and decimals is not None:
        raise InputError("Exact values are not rounded: drop --decimals, or --exact.")
    with delivering(output, model) as deliver:
        report = subject.solved(None if exact else places.digits_to_compute(digits), method, places.most)
        deliver(replace(report, orders=orders, by=moving, chosen=chosen, places=places, digits=digits))


@click.command()
@options.parameters
@options.model
@click.option("--for", "constant", metavar="NAME", help="The constant whose limit is sought.  [default: lam]")
@options.digits
@options.sensitivity
@options.output("text", "json", "csv", "latex")
def stability(
    constant: str | None,
    digits: int,
    by: tuple[str, ...],
    model: str | None,
    const: tuple[str, ...],
    output: Output,
    **given: Any,
) -> None:
    """Find the limit on the arrival rate or on a constant and, given its value, the verdict.

    \b
    Examples:
      symbolic-jsq stability --mu 4,5,6 --p 0.2,0.3,0.5 --lam 5
      symbolic-jsq stability --model breakdowns --const lam=1,mu=3,xi=1 --for beta
    """
    from symbolic_jsq.measures.columns import split_names
    from symbolic_jsq.measures.evaluation import checked_digits

    checked_digits(digits)
    subject = subjects.subject(model, const, given, needs_lam=False)
    moving = subject.parameter_names(split_names(by))
    with delivering(output, model) as deliver:
        deliver(subject.stability(constant, digits, moving))
