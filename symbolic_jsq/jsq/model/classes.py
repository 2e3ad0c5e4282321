"""Identical queues are exchangeable, so a phase need only say how many of each class are longest."""

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, product
from math import comb, prod
from typing import NamedTuple

from symbolic_jsq.errors import InputError


class Classes(NamedTuple):
    """Queues and classes count from 0, and classes are in the order of their first queues."""

    of: tuple[int, ...]  # each queue's class
    members: tuple[tuple[int, ...], ...]
    counts: tuple[int, ...]

    @property
    def firsts(self) -> list[int]:
        return [members[0] for members in self.members]

    @property
    def phases(self) -> int:
        sets = prod(count + 1 for count in self.counts)
        return sum(sets // (count + 1) * count for count in self.counts)

    def apart(self, queue: int) -> "Classes":
        """With one queue in a class of its own."""
        return classes_of(None if each == queue else own for each, own in enumerate(self.of))

    def numbers(self, queue_set: int) -> tuple[int, ...]:
        """How many queues of each class a bit mask holds."""
        return tuple([(queue_set & masks[-1]).bit_count() for masks in _leading_masks(self)])

    def leader(self, queue_set: int) -> int:
        """The set of the first so many queues of each class, which stands for all sets with the same numbers."""
        return sum(masks[number] for masks, number in zip(_leading_masks(self), self.numbers(queue_set)))

    def first(self, queue: int) -> int:
        return self.members[self.of[queue]][0]

    def alike(self, queue_set: int, holding: int = 0) -> int:
        """How many sets have the same numbers as this one, and hold all of ``holding``."""
        parts = zip(self.counts, self.numbers(queue_set), self.numbers(holding))
        return prod(comb(count - fixed, number - fixed) if fixed <= number else 0 for count, number, fixed in parts)

    def sets(self) -> Iterator[int]:
        """Every leader, the empty set first."""
        return map(sum, product(*_leading_masks(self)))

    def pairs(self) -> list[tuple[int, int]]:
        """One pair of different queues for each pair of classes that has one, in order."""
        firsts = self.firsts
        within = [(members[0], members[1]) for members in self.members if len(members) > 1]
        return sorted(within + [(i, j) for i in firsts for j in firsts if i < j])

    def require_phases(self, most: int, work: str, remedy: str) -> None:
        if (phases := self.phases) > most:
            size = f"{phases:,}" if phases < 10**15 else "more than 10^15"
            raise InputError(
                f"{work} is limited to {most:,} phases, and these {len(self.of)} queues, in {len(self.counts)} "
                f"{'class' if len(self.counts) == 1 else 'classes'} of identical ones, have {size}: {remedy}."
            )


def classes_of(kinds: Iterable[Hashable]) -> Classes:
    """``kinds`` labels the queues, equally where they are interchangeable."""
    numbers: dict[Hashable, int] = {}
    return _numbered(tuple([numbers.setdefault(kind, len(numbers)) for kind in kinds]))


@lru_cache(maxsize=64)
def _numbered(of: tuple[int, ...]) -> Classes:
    members: list[list[int]] = [[] for _ in range(max(of) + 1)]
    for queue, own in enumerate(of):
        members[own].append(queue)
    return Classes(of, tuple(map(tuple, members)), tuple(map(len, members)))


@lru_cache(maxsize=64)
def _leading_masks(classes: Classes) -> list[list[int]]:
    return [list(accumulate((1 << queue for queue in members), initial=0)) for members in classes.members]
