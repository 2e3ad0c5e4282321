"""What every whole distribution offers."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, SupportsFloat

from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.reading.numbers import read_number

PLOTTED_TAIL = Fraction(1, 10**4)  # curves end where the tail falls to this
PLOTTED_POINTS = 240


class LawCurve(NamedTuple):
    """For plotting: the pmf or the density, and the tail."""

    points: Sequence[SupportsFloat]
    masses: Sequence[SupportsFloat]
    tails: Sequence[SupportsFloat]


def read_probability(value: Any) -> Fraction:
    probability = read_number("The probability", value)
    if not 0 < probability < 1:
        raise InputError(f"A quantile's probability must lie strictly between 0 and 1, like 0.99, not {quoted(value)}.")
    return probability


class About(NamedTuple):
    """How reports speak of a random variable. ``keys`` tell it from others in JSON and CSV."""

    of: str
    text: str
    latex: str
    title: str
    argument: str
    axis: str
    keys: Mapping[str, object]


class Law(Protocol):
    """The distribution of one random variable. Values are Numerals, or exact."""

    @property
    def functions(self) -> tuple[str, ...]: ...

    @property
    def about(self) -> About: ...

    def read_argument(self, value: Any) -> Any: ...

    def at(self, function: str, argument: Any) -> Any: ...

    def quantile(self, probability: Any) -> Any: ...

    def mean(self) -> Any: ...

    def moment(self, order: int) -> Any: ...

    def curve(self) -> LawCurve: ...
