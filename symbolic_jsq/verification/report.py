"""What a verification finds, and that as text, JSON or CSV."""

import textwrap
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

from symbolic_jsq.caching import cached_property
from symbolic_jsq.formats.rendering import render, screen_html
from symbolic_jsq.notation.plain import SCREEN_WIDTH, inert, printable
from symbolic_jsq.reports.report import Grid, Report, Screen

_MOST_LISTED = 40
VERDICTS = ("proved", "holds", "rounding", "wrong", "unchecked")


class _Fields(NamedTuple):
    name: str
    line: int | None
    verdict: str
    detail: str


class Check(_Fields):
    """``line`` and ``file`` are None for a check that is not about a file. It unpacks as its first four fields."""

    file: str | None = None

    def within(self, file: str) -> "Check":
        self.file = file
        return self


@dataclass(frozen=True, repr=False)
class Verification:
    """``missing`` lists the states for which a manuscript has no balance equation."""

    checks: tuple[Check, ...]
    missing: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    strict: bool = False
    source: str | None = None

    @property
    def ok(self) -> bool:
        """Whether nothing was found wrong and, if it is ``strict``, nothing was left unchecked."""
        return not self.counts["wrong"] and not (self.strict and self.counts["unchecked"])

    @property
    def counts(self) -> dict[str, int]:
        """How many checks got each verdict."""
        found = Counter(check.verdict for check in self.checks)
        return {verdict: found[verdict] for verdict in VERDICTS}

    def __str__(self) -> str:
        return render(VerificationReport(self), "text")

    def _repr_html_(self) -> str:
        return screen_html(VerificationReport(self).tabulated())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self).rstrip())

    __repr__ = __str__


@dataclass
class VerificationReport(Report):
    found: Verification

    def screen(self) -> Screen:
        """A line for each check, and a summary."""
        places = list(map(self._place, self.found.checks))
        width = max(map(len, places))
        lines = [
            printable(f"{f'{place:<{width}}  ' * bool(place)}{verdict:<9}  {name}: {detail}")
            for place, (name, _, verdict, detail) in zip(places, self.found.checks)
        ]
        return ["\n".join(lines), *self._summary()]

    def tabulated(self) -> Screen:
        """The same, for a page that can wrap the cells of a table."""
        rows = [[self._place(c).removeprefix("line "), c.verdict, c.name, c.detail] for c in self.found.checks]
        return [Grid(["line", "verdict", "check", "detail"], rows), *self._summary()]

    def data(self) -> dict[str, Any]:
        found = self.found
        checks = [check._asdict() | {"file": check.file} for check in found.checks]
        return {
            "ok": found.ok,
            "checks": checks,
            "missing": found.missing,
            "notes": found.notes,
            "counts": found.counts,
        }

    def rows(self) -> list[list[Any]]:
        rows = ([inert(c.name), c.line, c.verdict, inert(c.detail), inert(c.file or "")] for c in self.found.checks)
        return [["name", "line", "verdict", "detail", "file"], *rows]

    @cached_property
    def _has_files(self) -> bool:
        return len({self.found.source, *(check.file for check in self.found.checks)} - {None}) > 1

    def _place(self, check: Check) -> str:
        return "" if not check.line else f"{check.file}:{check.line}" if self._has_files else f"line {check.line}"

    def _summary(self) -> list[str]:
        found, counts = self.found, self.found.counts
        listed = [
            *found.missing[:_MOST_LISTED],
            *[f"and {len(found.missing) - _MOST_LISTED} more"] * (len(found.missing) > _MOST_LISTED),
        ]
        missing = textwrap.fill(f"No balance equation for: {', '.join(listed)}.", SCREEN_WIDTH)
        summary = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
        faults = list(
            dict.fromkeys(self._place(c).removeprefix("line ") for c in found.checks if c.verdict == "wrong" and c.line)
        )
        lead = "at" if self._has_files else f"on line{'s' * (len(faults) > 1)}"
        where = f" Faults {lead} {', '.join(faults)}." if 0 < len(faults) <= 10 else ""
        total = len(found.checks)
        share = f" Judged: {total - counts['unchecked']} of {total}." * any(check.line for check in found.checks)
        notes = (textwrap.fill(printable(note), SCREEN_WIDTH) for note in found.notes)
        has_balance = any(check.name.startswith("balance") for check in found.checks)
        return [
            *([missing] if found.missing and has_balance else []),
            "\n".join([*notes, printable(f"{summary}.{share}{where}")]),
        ]
