"""The command ``verify``."""

import sys
from typing import Any

import click

from symbolic_jsq.cli import options
from symbolic_jsq.cli.terminal import destination, progress_line


@click.command()
@click.argument("file", required=False)
@options.parameters
@options.queues
@options.encoding
@options.output("text", "json", "csv")
def verify(
    file: str | None, queues: int | None, encoding: str | None, style: str, output: str | None, **given: Any
) -> int:
    """Check a LaTeX manuscript, a text file of equations or a CSV of claimed values.

    With no FILE, check the toolkit's own mathematics. The exit status is 1 if anything is wrong.

    \b
    Examples:
      symbolic-jsq verify --lam 4 --mu 4.5,3,5
      symbolic-jsq derive --section balance -o balance.txt && symbolic-jsq verify balance.txt
    """
    from symbolic_jsq.output import verification as formats
    from symbolic_jsq.parameters.scenarios import Defaults
    from symbolic_jsq.verification.dispatch import run_verification

    with destination(output, protect=file) as stream:
        with progress_line():
            report = run_verification(sys.stdin.buffer if file == "-" else file, Defaults(**given), queues, encoding)
        write = {"text": formats.verification_text, "json": formats.verification_json, "csv": formats.verification_csv}
        stream.write(write[style](report))
    return 0 if report.ok else 1
