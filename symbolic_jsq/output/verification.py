"""A verification as text, JSON or CSV."""

import textwrap
from typing import TYPE_CHECKING

from symbolic_jsq.output import serial

if TYPE_CHECKING:
    from symbolic_jsq.verification.report import Verification


def verification_text(report: "Verification") -> str:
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


def verification_json(report: "Verification") -> str:
    checks = [check._asdict() for check in report.checks]
    return serial.json_text({"ok": report.ok, "checks": checks, "missing": report.missing, "notes": report.notes})


def verification_csv(report: "Verification") -> str:
    rows = ([serial.inert(name), line, verdict, serial.inert(detail)] for name, line, verdict, detail in report.checks)
    return serial.csv_text([["name", "line", "verdict", "detail"], *rows])
