"""Where results and progress go."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from symbolic_jsq import progress
from symbolic_jsq.errors import InputError

_QUIET_SECONDS = 2.0
_REFRESH_SECONDS = 0.25


def deliver(output: str | None, produce: Callable[[], str]) -> None:
    """Compute a result under a progress line, then print it or save it."""
    with destination(output) as stream:
        with progress_line():
            text = produce()
        stream.write(text)


@contextmanager
def destination(output: str | None, protect: str | None = None) -> Iterator[TextIO]:
    """Entered before the work starts, so that a path that cannot be written costs no time."""
    if output in (None, "-"):
        yield sys.stdout
        sys.stdout.flush()
        return
    from symbolic_jsq.output.files import replacing

    if protect and os.path.realpath(str(output)) == os.path.realpath(protect):
        raise InputError(f"-o would overwrite the input file {protect}: name another file.")
    with replacing(str(output)) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        yield stream


@contextmanager
def progress_line() -> Iterator[None]:
    """On a terminal, show the current step and the time once the work has taken two seconds."""
    if not sys.stderr.isatty():
        yield
        return
    from tqdm import tqdm

    line = tqdm(desc="working", bar_format="[{elapsed}] {desc}", delay=_QUIET_SECONDS, leave=False, miniters=0)
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_REFRESH_SECONDS):
            line.update(0)

    ticker = threading.Thread(target=tick, daemon=True)
    token = progress.listener.set(lambda step: line.set_description_str(step, refresh=False))
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
        progress.listener.reset(token)
        line.close()
