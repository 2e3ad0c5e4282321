"""What a sweep needs to know of the kind of model that it sweeps."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.measures.places import Places
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.text import Text


class Task(NamedTuple):
    """What to find for each scenario."""

    columns: list[Column]
    digits: int
    places: Places
    method: str


class Outcome(NamedTuple):
    """``numerals`` follows the columns, and ``mark`` says why some are None. ``stable`` is None with no verdict."""

    stable: bool | None
    numerals: tuple[Numeral | None, ...]
    mark: str = ""
    computed: tuple[Fraction, ...] = ()  # the values of the study's computed parameters
    problem: str = ""  # why it is invalid, if only solving showed that


class Case(Protocol):
    """One model with numbers for all its parameters. It is pickled to reach other processes."""

    def named(self) -> Iterable[tuple[str, Fraction]]: ...

    @property
    def phases(self) -> int:
        """A measure of the work that solving it takes."""

    def columns(self, measures: str | Sequence[str], cases: "Iterable[Case] | None" = None) -> list[Column]:
        """Given all the cases, it leaves out the columns that repeat another by symmetry in every one."""

    def method(self, asked: str) -> str: ...

    def is_stable(self) -> bool | None: ...

    def solve(self, task: Task) -> Outcome: ...


class Tie(NamedTuple):
    """Parameters that follow the varied ones: as a SymPy expression, or as told in words."""

    names: tuple[str, ...]
    value: Any = None
    words: str = ""


class Study(Protocol):
    """A model with some parameters left to vary."""

    @property
    def usual_measures(self) -> str:
        """Those of a table for people."""

    @property
    def computed(self) -> tuple[str, ...]:
        """The parameters whose values are found only in solving."""

    @property
    def fails_late(self) -> bool:
        """Whether a case can still prove invalid when it is solved."""

    @property
    def gives_verdicts(self) -> bool: ...

    @property
    def axes(self) -> list[str]:
        """The standard names of what is varied."""

    def table(self, text: Text) -> Sheet: ...

    def case(self, place: tuple[Sheet, Row] | None, varied: Mapping[str, Fraction]) -> Case:
        """An InputError if there is no such model."""

    def ties(self) -> list[Tie]: ...
