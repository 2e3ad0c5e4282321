"""Lets long computations say what they are doing without knowing who listens."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def announce(step: str) -> None:
    """Name the step that starts now."""
    if (tell := listener.get()) is not None:
        tell(step)
