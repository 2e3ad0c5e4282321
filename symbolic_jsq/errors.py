"""The three ways a request can fail: bad input, an unstable model, or a computation that gave up."""

from typing import Any


class InputError(ValueError):
    """A parameter, option or file cannot be used. The message names the cause and the remedy."""


class UnstableError(ValueError):
    """The model has no steady state. ``limit`` is the arrival rate at which stability ends."""

    def __init__(self, message: str = "The model is unstable.", limit: Any = None) -> None:
        super().__init__(message)
        self._limit = limit

    @property
    def limit(self) -> Any:
        if callable(self._limit):  # too costly to find before it is wanted
            self._limit = self._limit()
        return self._limit

    @limit.setter
    def limit(self, value: Any) -> None:
        self._limit = value


class ComputationError(ArithmeticError):
    """The input is valid, but no answer that we can stand behind was reached."""


def quoted(value: object, length: int = 40) -> str:
    """A user's value as it goes into a message: in quotes, short, and on one line."""
    try:
        text = str(value)
    except ValueError:  # Python refuses to print very long integers
        text = "a very long number"
    return repr(text if len(text) <= length else text[: length - 3] + "...")
