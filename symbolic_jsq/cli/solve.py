"""The commands ``solve`` and ``stability``."""

import click

from symbolic_jsq.cli import options
from symbolic_jsq.cli.terminal import deliver


@click.command()
@options.parameters
@options.digits
@options.method
@click.option("--exact", is_flag=True, help="Rationals, or expressions in eta, instead of digits.")
@click.option("--moments", type=int, default=0, metavar="K", help="Also every joint moment of order up to K.")
@options.sensitivity
@options.output("text", "json", "csv", "latex")
def solve(
    digits: int,
    method: str,
    exact: bool,
    moments: int,
    by: tuple[str, ...],
    style: str,
    standalone: bool,
    output: str | None,
    **given: str | None,
) -> None:
    """Compute the roots, the boundary probabilities and every measure.

    \b
    Examples:
      symbolic-jsq solve --lam 4 --mu 4.5,3,5 --digits 50
      symbolic-jsq solve --lam 4 --mu 5,5,5 --exact --moments 3
      symbolic-jsq solve --lam 4 --mu 5,4,6 --sensitivity mu_2
    """
    from symbolic_jsq.measures import solving
    from symbolic_jsq.output import solution

    parameters = options.numeric_parameters(**given)
    solving.checked_digits(digits)
    orders = solving.moment_orders(parameters.queues, moments)

    names = options.parameter_names(parameters, by)

    def produce() -> str:
        solved = solving.solve(parameters, None if exact else digits, method)
        report = solution.SolutionReport(
            solved, {each: solved.moment(each) for each in orders}, {name: solved.sensitivities(name) for name in names}
        )
        if style == "latex":
            from symbolic_jsq.output import latex_document, latex_reports

            return latex_document.document_latex(latex_reports.solution_document(report), standalone)
        return {"text": solution.solution_text, "json": solution.solution_json, "csv": solution.solution_csv}[style](
            report
        )

    deliver(output, produce)


@click.command()
@options.parameters
@options.digits
@options.sensitivity
@options.output("text", "json", "csv", "latex")
def stability(
    lam: str | None,
    digits: int,
    by: tuple[str, ...],
    style: str,
    standalone: bool,
    output: str | None,
    **given: str | None,
) -> None:
    """Find the limit on the arrival rate and, given --lam, the verdict.

    \b
    Example:
      symbolic-jsq stability --mu 4,5,6 --p 0.2,0.3,0.5 --lam 5
    """
    from symbolic_jsq.measures.sensitivity import limit_sensitivity
    from symbolic_jsq.measures.solving import stability_limit
    from symbolic_jsq.methods.stability import is_stable
    from symbolic_jsq.output import stability as formats

    parameters = options.numeric_parameters("1" if lam is None else lam, **given)
    parameters.require_numbers("stability")

    names = options.parameter_names(parameters, by)

    def produce() -> str:
        limit = stability_limit(parameters, digits)
        slopes = {name: limit_sensitivity(parameters, name, digits) for name in names}
        report = formats.StabilityReport(parameters, limit, None if lam is None else is_stable(parameters), slopes)
        if style == "latex":
            from symbolic_jsq.output import latex_document, latex_reports

            return latex_document.document_latex(latex_reports.stability_document(report), standalone)
        return {"text": formats.stability_text, "json": formats.stability_json, "csv": formats.stability_csv}[style](
            report
        )

    deliver(output, produce)
