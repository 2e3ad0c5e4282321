"""The author's own names, and which definition is in force where."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symbolic_jsq.manuscripts.syntax import Name, Node, Relation
from symbolic_jsq.manuscripts.tex.scanner import Place

_MOST_TRIED = 12
_FURTHEST_AHEAD = 2  # sentences


class Position(NamedTuple):
    """Of a clause, and of its sentence."""

    clause: int
    sentence: int


LATEST = Position(10**9, 10**9)


@dataclass
class Root:
    """One of the ``names`` that are the roots of an equation in ``region``: disk, unit interval or outside."""

    names: Sequence[str]
    index: int
    region: str
    equation: Relation | None = None
    position: Position = Position(0, 0)  # noqa: RUF009 (a tuple)


@dataclass(eq=False)
class Definition:
    """``pattern`` has a letter where an index is free, and else its text. With no ``body``, ``problem`` says why."""

    head: Name
    key: str
    pattern: Sequence[str]
    free: Sequence[bool]
    arguments: Sequence[str]
    body: Node | None
    position: Position
    place: Place
    where: int = -1  # the clause that a "where" stands before, in its sentence
    conditions: Sequence[Relation] = ()
    is_about_model: bool = False
    is_used: bool = False
    problem: str = ""
    root: Root | None = None


class Definitions:
    def __init__(self) -> None:
        self._by_key: defaultdict[str, list[Definition]] = defaultdict(list)
        self.every: list[Definition] = []
        self.bases: set[str] = set()

    def add(self, definition: Definition) -> None:
        insort(self._by_key[definition.key], definition, key=lambda each: each.position)
        self.every.append(definition)
        self.bases.add(definition.head.base)

    def candidates(self, keys: Sequence[str], at: Position) -> Iterator[Definition]:
        """First one in a "where" after the formula, then the latest before it, and then one just after."""
        before, after = list[Definition](), list[Definition]()
        for found in (self._by_key[key] for key in keys if key in self._by_key):
            split = bisect_left(found, at, key=lambda each: each.position)
            before += found[max(split - _MOST_TRIED, 0) : split]
            after += (each for each in found[split : split + _MOST_TRIED] if each.position != at)
        after.sort(key=lambda each: each.position)
        yield from (each for each in after if each.position.sentence == at.sentence and each.where > at.clause)
        yield from sorted(before, key=lambda each: each.position, reverse=True)
        yield from (each for each in after if each.position.sentence <= at.sentence + _FURTHEST_AHEAD)
