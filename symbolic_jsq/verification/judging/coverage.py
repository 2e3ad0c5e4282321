"""Finds the states for which a manuscript has no balance equation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from symbolic_jsq.chain.levels import Levels, Site
from symbolic_jsq.verification.judging.claims import Range


class Coverage:
    """A row is a phase at level 0, or a state that has none."""

    def __init__(self, covered: Iterable[tuple[Site, Range]]) -> None:
        self._ranges: defaultdict[Site, set[Range]] = defaultdict(set)
        for row, levels in covered:
            self._ranges[row].add(levels)

    def gaps(self, row: Site, start: int) -> list[Range]:
        """The levels from ``start`` on that no equation for this row covers."""
        found = []
        for first, last in sorted(self._ranges[row], key=lambda levels: levels.first):
            if first > start:
                found.append(Range(start, first - 1))
            if last is None:
                return found
            start = max(start, last + 1)
        return [*found, Range(start, None)]

    def missing(self, levels: Levels) -> Iterator[tuple[Site, Range | None]]:
        yield from ((site, None) for site in levels.boundary if site[0] is None and not self._ranges[site])
        lowest = {phase: level for level, phase in reversed(list(levels.boundary)) if level is not None}
        for phase in range(len(levels.tail)):
            for gap in self.gaps((0, phase), lowest.get(phase, levels.first)):
                ends = range(gap.first, levels.first if gap.last is None else min(gap.last + 1, levels.first))
                if gap.last is None or gap.last >= levels.first or any((n, phase) in levels.boundary for n in ends):
                    yield (0, phase), gap
