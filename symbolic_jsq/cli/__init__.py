"""Last stage: the command line. It parses, calls and prints, and imports the rest only when a command runs."""

import io
import os
import signal
import sys

import click

from symbolic_jsq import __version__
from symbolic_jsq.cli.distribution import distribution
from symbolic_jsq.cli.formulas import derive, formula
from symbolic_jsq.cli.solve import solve, stability
from symbolic_jsq.cli.sweep import sweep
from symbolic_jsq.cli.verify import verify
from symbolic_jsq.errors import ComputationError, InputError, UnstableError

_EXIT_STATUS = {InputError: 2, UnstableError: 3, ComputationError: 4}
_INTERRUPTED = 130


@click.group(
    commands=[solve, stability, formula, derive, verify, distribution, sweep],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="symbolic-jsq")
def commands() -> None:
    """Solve the Join the Shortest Queue, Serve the Longest Queue polling model, exactly or to any precision.

    \b
    Example:
      symbolic-jsq solve --lam 4 --mu 4.5,3,5 --digits 50

    Exit status: 0 done, 1 verify found a fault, 2 bad input, 3 unstable, 4 could not compute.
    """


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit status."""
    try:
        return int(commands.main(arguments, prog_name="symbolic-jsq", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "symbolic-jsq"
        click.echo(f"Error: {' '.join(error.format_message().split())} See '{command} --help'.", err=True)
        return error.exit_code
    except (InputError, UnstableError, ComputationError) as error:
        click.echo(f"Error: {error}", err=True)
        return next(status for kind, status in _EXIT_STATUS.items() if isinstance(error, kind))
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted.", err=True)
        return _INTERRUPTED


def main() -> None:
    # Our vectors are too short for BLAS threads to help, and they cost start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files are removed
    if isinstance(sys.stdout, io.TextIOWrapper):  # users' text must get through whatever the locale is
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    sys.exit(run(sys.argv[1:]))
