"""The command ``verify``."""

from typing import Any

import click

from symbolic_jsq.cli import options
from symbolic_jsq.cli.terminal import Output, delivering


@click.command()
@click.argument("file", required=False)
@options.parameters
@options.model
@click.option("--indices", metavar="NAMES", multiple=True, help="The variables in a label like P_{j,n}, in its order.")
@click.option("--notation", metavar="THEIRS=OURS", multiple=True, help="Like x=P or L=E[L_1]. May be repeated.")
@click.option("--strict", is_flag=True, help="Also fail if anything is unchecked.")
@options.encoding
@options.output("text", "json", "csv")
def verify(
    file: str | None,
    model: str | None,
    const: tuple[str, ...],
    indices: tuple[str, ...],
    notation: tuple[str, ...],
    strict: bool,
    encoding: str | None,
    output: Output,
    **given: Any,
) -> int:
    """Check a manuscript in LaTeX, Markdown or text, or a CSV of claimed values.

    With no FILE, check our own solution of the model. The exit status is 1 if anything is wrong.

    \b
    Examples:
      symbolic-jsq verify --lam 4 --mu 4.5,3,5
      symbolic-jsq derive --section balance -o balance.txt && symbolic-jsq verify balance.txt
      symbolic-jsq derive --model breakdowns -o draft.tex && symbolic-jsq verify draft.tex --model breakdowns --strict
    """
    from symbolic_jsq.api.verification import verifier_for
    from symbolic_jsq.cli.subjects import chain
    from symbolic_jsq.jsq.model.scenarios import Defaults
    from symbolic_jsq.verification.declared import Declared
    from symbolic_jsq.verification.files import run_verification
    from symbolic_jsq.verification.report import VerificationReport

    with delivering(output, file, model) as deliver:
        instance, queues = chain(model, const, given), given.pop("queues")
        counts = given.pop("counts")
        verifier = verifier_for(instance, Defaults(**given), queues, counts, indices)
        found = run_verification(options.source(file), verifier, encoding, Declared(notation), strict)
        deliver(VerificationReport(found))
    return 0 if found.ok else 1
