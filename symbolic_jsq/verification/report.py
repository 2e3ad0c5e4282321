"""What a verification finds."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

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
        from symbolic_jsq.output.verification import verification_text

        return verification_text(self)
