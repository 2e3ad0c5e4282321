"""A statement with all that its surroundings add to it, and what is found about one."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from symbolic_jsq.chain.levels import Site
from symbolic_jsq.manuscripts.syntax import Relation
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.verification.meaning.definitions import Position
from symbolic_jsq.verification.subject import Given

VERDICTS = ("wrong", "unchecked", "rounding", "holds", "proved")  # from the worst


class Range(NamedTuple):
    first: int
    last: int | None  # None for no end

    def __contains__(self, level: object) -> bool:
        return isinstance(level, int) and self.first <= level and (self.last is None or level <= self.last)

    def shifted(self, by: int) -> "Range":
        return Range(self.first + by, None if self.last is None else self.last + by)

    def __str__(self) -> str:
        if self.last is None:
            return f"n >= {self.first}"
        return f"n = {self.first}" if self.first == self.last else f"{self.first} <= n <= {self.last}"


def ranges_text(single: Sequence[int], start: int | None) -> str:
    """Of these levels, and of all from ``start`` on."""
    ranges: list[Range] = []
    for n in single:
        ranges.append(Range(ranges.pop().first if ranges and ranges[-1].last == n - 1 else n, n))
    return " and ".join(map(str, [*ranges, *([] if start is None else [Range(start, None)])]))


class Late(NamedTuple):
    """A row's equation, which is stated from the level ``start`` on and holds on a range that may be wider."""

    row: Site
    start: int
    widest: Range


class Condition(NamedTuple):
    """On index letters. With no ``relation``, ``problem`` says why. One that ``is_loose`` may be meant for another
    statement, and one that ``is_direct`` stands in the statement's own row."""

    relation: Relation | None
    letters: frozenset[str]
    place: Place
    problem: str = ""
    is_loose: bool = False
    is_direct: bool = False


class Setting(NamedTuple):
    """A value that the text gives to a parameter. None is one that is not understood."""

    value: Given | None
    place: Place
    section: int | None  # None if it is said to hold throughout


Settings = Mapping[str, Setting]


@dataclass(eq=False)
class Claim:
    """``near`` has the settings of its own paragraph or table, and ``far`` all so far.

    With a ``doubt``, it is not called wrong. ``stability`` is empty, or else says how it bears on stability:
    exactly, perhaps, sufficient, necessary, or unstable. The ``others`` are then further parts of that condition.
    """

    relation: Relation
    place: Place
    position: Position
    conditions: list[Condition] = field(default_factory=list)
    doubt: str = ""
    rival: str = ""  # a doubt about the parameters, for a figure
    near: Settings = field(default_factory=dict)
    far: Settings = field(default_factory=dict)
    own: Set[str] = frozenset()  # the parameters that its own sentence sets
    section: int = 0
    stability: str = ""
    others: list[Relation] = field(default_factory=list)
    is_cell: bool = False
    is_defining: bool = False
    is_supposed: bool = False
    is_example: bool = False  # so that its range need not be the widest
    unless_generated: str = ""  # a doubt that does not apply to an attempt at a generated equation
    later_ranges: list[Condition] = field(default_factory=list)


class Finding(NamedTuple):
    """``covers`` holds the states that it is the balance equation of."""

    name: str
    verdict: str
    detail: str
    covers: Sequence[tuple[Site, Range]] = ()
    late: Sequence[Late] = ()
    place: Place | None = None

    @property
    def reason(self) -> str:
        """The detail without any remedy."""
        return self.detail.partition(". So it fails")[0]

    @property
    def is_attempt(self) -> bool:
        """Whether it is about one of the generated equations or matrices."""
        return self.name.startswith(("balance", "PGF", "matrix"))

    @property
    def is_right(self) -> bool:
        return self.verdict in ("proved", "holds")
