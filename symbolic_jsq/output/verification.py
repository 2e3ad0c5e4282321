"""What a verification finds, and that as text, JSON or CSV."""

import textwrap
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from symbolic_jsq.output import serial

VERDICTS = ("proved", "holds", "rounding", "wrong", "unchecked")


class Check(NamedTuple):
    """``line`` is None for a check that is not about a file."""

    name: str
    line: int | None
    verdict: str
    detail: str


@dataclass(frozen=True)
class Verification:
    """``missing`` lists the states for which a manuscript has no balance equation."""

    checks: tuple[Check, ...]
    missing: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether nothing was found wrong."""
        return all(check.verdict != "wrong" for check in self.checks)

    @property
    def counts(self) -> dict[str, int]:
        """How many checks got each verdict."""
        found = Counter(check.verdict for check in self.checks)
        return {verdict: found[verdict] for verdict in VERDICTS}

    def __str__(self) -> str:
        return verification_text(self)


def verification_text(report: Verification) -> str:
    """A line for each check, and a summary."""
    width = max(len(str(check.line or "")) for check in report.checks)
    lines = [
        (f"line {line:<{width}}  " if line else "") + serial.printable(f"{verdict:<9}  {name}: {detail}")
        for name, line, verdict, detail in report.checks
    ]
    if report.missing:
        lines += ["", *textwrap.wrap(f"No balance equation for: {', '.join(report.missing)}.", serial.SCREEN_WIDTH)]
    summary = ", ".join(f"{count} {verdict}" for verdict, count in report.counts.items() if count)
    faults = list(dict.fromkeys(str(check.line) for check in report.checks if check.verdict == "wrong" and check.line))
    where = f" Faults on line{'s' * (len(faults) > 1)} {', '.join(faults)}." if 0 < len(faults) <= 10 else ""
    return "\n".join([*lines, "", *report.notes, f"{summary}.{where}", ""])


def verification_json(report: Verification) -> str:
    checks = [check._asdict() for check in report.checks]
    return serial.json_text({"ok": report.ok, "checks": checks, "missing": report.missing, "notes": report.notes})


def verification_csv(report: Verification) -> str:
    rows = ([serial.inert(name), line, verdict, serial.inert(detail)] for name, line, verdict, detail in report.checks)
    return serial.csv_text([["name", "line", "verdict", "detail"], *rows])
