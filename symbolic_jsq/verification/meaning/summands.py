"""The general term of an infinite sum, as a function of a large level n."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.manuscripts.syntax import UnreadableError

_MOST_TERMS = 400


class SummandTerm(NamedTuple):
    """``coefficient`` n^``power`` ``ratio``^n, times P(n + ``shift``, ``phase``) if there is a phase."""

    coefficient: Value
    power: int = 0
    ratio: Value = 1
    shift: int = 0
    phase: int | None = None

    def times(self, other: "SummandTerm") -> "SummandTerm":
        if self.phase is not None and other.phase is not None:
            raise UnreadableError("it sums a product of probabilities over all levels")
        return SummandTerm(
            self.coefficient * other.coefficient,
            self.power + other.power,
            self.ratio * other.ratio,
            self.shift + other.shift,
            other.phase if self.phase is None else self.phase,
        )


class Summand:
    def __init__(self, terms: Sequence[SummandTerm]) -> None:
        if len(terms) > _MOST_TERMS:
            raise UnreadableError("an infinite sum in it has too many terms")
        self.terms = terms

    def __add__(self, other: Any) -> "Summand":
        return Summand([*self.terms, *terms_of(other)])

    def __mul__(self, other: Any) -> "Summand":
        return Summand([term.times(each) for term in self.terms for each in terms_of(other)])

    def __neg__(self) -> "Summand":
        return self * -1

    __radd__ = __add__
    __rmul__ = __mul__


def terms_of(value: Value | Summand) -> Sequence[SummandTerm]:
    return value.terms if isinstance(value, Summand) else [SummandTerm(value)]
