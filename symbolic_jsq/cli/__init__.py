"""The command line. It parses, calls and prints, and imports the rest only when a command runs."""

import io
import os
import re
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from symbolic_jsq import __version__
from symbolic_jsq.cli.curves import design, series
from symbolic_jsq.cli.distribution import distribution
from symbolic_jsq.cli.formulas import derive, formula
from symbolic_jsq.cli.models import models
from symbolic_jsq.cli.solve import solve, stability
from symbolic_jsq.cli.sweep import sweep
from symbolic_jsq.cli.verify import verify
from symbolic_jsq.errors import ComputationError, InputError, UnstableError

_NO_ANSWER, _INTERRUPTED, _CLOSED_PIPE = 4, 130, 141
_EXIT_STATUS = {InputError: 2, UnstableError: 3, ComputationError: _NO_ANSWER}


class _Commands(click.Group):
    """Click would exit with 1 on a closed pipe, and that is our status for a fault found by ``verify``."""

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with _noting_a_closed_pipe():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with _noting_a_closed_pipe():
            return super().invoke(ctx)


@contextmanager
def _noting_a_closed_pipe() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise click.exceptions.Exit(_CLOSED_PIPE) from None


@click.group(
    cls=_Commands,
    commands=[solve, stability, formula, derive, series, design, verify, distribution, sweep, models],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="symbolic-jsq")
def commands() -> None:
    """Solve the Join the Shortest Queue, Serve the Longest Queue polling model, or a chain of your own.

    \b
    Example:
      symbolic-jsq solve --lam 4 --mu 4.5,3,5 --digits 50

    Exit status: 0 done, 1 verify found a fault, 2 bad input, 3 unstable, 4 could not compute.
    """


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit status."""
    try:
        return int(commands.main(_rejoined(arguments), prog_name="symbolic-jsq", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        return _failed(error.format_message(), error.exit_code)
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "symbolic-jsq"
        message = " ".join(error.format_message().split())
        if "unexpected extra argument" in message:
            message += ": separate a list's items with commas, and put quotes around a value that has spaces."
        return _failed(f"Error: {message} See '{command} --help'.", error.exit_code)
    except (InputError, UnstableError, ComputationError) as error:
        return _failed(f"Error: {error}", next(code for kind, code in _EXIT_STATUS.items() if isinstance(error, kind)))
    except (click.Abort, KeyboardInterrupt):
        return _failed("Interrupted.", _INTERRUPTED)


def _rejoined(arguments: list[str]) -> list[str]:
    """Puts ``4.5, 3, 5`` together again, which the shell has split."""
    joined: list[str] = []
    for argument in arguments:
        if (
            joined
            and (joined[-1].endswith(",") or argument.startswith(","))
            and not re.match("--|-[a-z]", argument)
            and (not joined[-1].startswith("-") or "=" in joined[-1])
        ):
            joined[-1] += argument
        else:
            joined.append(argument)
    return joined


def _failed(message: str, status: int) -> int:
    with suppress(OSError):  # standard error may be closed too
        click.echo(message, err=True)
    return status


def main() -> None:
    # Our vectors are too short for BLAS threads to help, and they cost start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch files are removed
    if isinstance(sys.stdout, io.TextIOWrapper):  # users' text must get through whatever the locale is
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    try:
        status = run(sys.argv[1:])
    except (OSError, MemoryError) as error:
        status = _failed(
            f"Error: The system refused what the command needs ({str(error) or 'more memory'}).", _NO_ANSWER
        )
    except Exception:  # Python would exit with 1, which is a verdict
        status = _failed(f"{traceback.format_exc()}This is a fault in symbolic-jsq: please report it.", _NO_ANSWER)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # already reported, and Python's last flush would change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)
