"""Judges a claim for the parameters that it is about: those given, or a special case that the text states."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.syntax import Number, heads
from symbolic_jsq.verification.judging.claims import Claim, Finding, Settings
from symbolic_jsq.verification.judging.figures import is_rounded
from symbolic_jsq.verification.judging.judge import Judge
from symbolic_jsq.verification.meaning.indices import Indices
from symbolic_jsq.verification.subject import Given

Verdicts = list[Finding]


class SpecialCases:
    """A claim is wrong only if it is so in every reading, and right only in the reading that the text makes plain."""

    def __init__(self, indices: Indices) -> None:
        self._indices, self._subject = indices, indices.subject
        self.general = Judge(indices)
        self._special = lru_cache(maxsize=64)(self._judge_for)

    def findings(self, claim: Claim, ask: Callable[[Judge], Verdicts]) -> Verdicts:
        sides = claim.relation.sides
        is_number = any(not any(heads(side)) and side not in (Number("0"), Number("1")) for side in sides)
        is_numeric = claim.is_cell or is_number or any(map(is_rounded, sides))
        if is_numeric and claim.rival:
            return _doubted(self.findings(replace(claim, rival=""), ask), claim.rival)
        far = {name: each for name, each in claim.far.items() if name not in self._subject.given}
        every = {**far, **claim.near}
        stated = every if is_numeric else claim.near
        overrides = any(name in self._subject.values and not self._is_open(name) for name in stated)
        general = None if stated and (overrides or claim.is_cell) else ask(self.general)
        if general is not None and (_is_right(general) or not every):
            return self._hinted(general)
        if not stated:
            return self._by_earlier_case(claim, ask, general or [], every)
        found = self._under(stated, claim, ask)
        if _is_right(found) and general and self._is_stale(claim, general):
            return self._only_if(general, stated)
        if not _is_wrong(found):
            return found if _is_right(found) or stated == every else self._by_earlier_case(claim, ask, found, every)
        if claim.near and stated != claim.near and _is_right(self._under(claim.near, claim, ask)):
            return _doubted(found, "it is right if the values given before its paragraph no longer hold")
        distant = [
            each
            for name, each in stated.items()
            if name not in claim.near and each.section not in (None, claim.section)
        ]
        return (
            _doubted(found, f"the parameters on line {distant[0].place.line} may not be meant for it")
            if distant
            else found
        )

    def _is_open(self, name: str) -> bool:
        return bool(getattr(self._subject.values[name], "free_symbols", None))

    def _by_earlier_case(
        self, claim: Claim, ask: Callable[[Judge], Verdicts], first: Verdicts, every: Settings
    ) -> Verdicts:
        """One that needs the names of an earlier case to be read at all is about that case."""
        if _is_wrong(first):
            return self._only_if(first, every) if _is_right(self._under(every, claim, ask)) else self._hinted(first)
        if not any(
            name.letter in every and name.letter not in self._subject.values for name, _ in heads(claim.relation)
        ):
            return first
        found = self._under(every, claim, ask)
        return found if _is_right(found) or _is_wrong(found) else first

    def _is_stale(self, claim: Claim, general: Verdicts) -> bool:
        """An equation that still names a parameter that an earlier sentence has fixed may be meant in general."""
        fixed = {
            name.partition("_")[0]
            for name, each in claim.near.items()
            if name not in claim.own and name in self._subject.values
        }
        is_equation = any(each.verdict == "wrong" and each.is_attempt for each in general)
        is_kept = any(
            name.base in fixed and (name.sub or name.base in self._subject.values) for name, _ in heads(claim.relation)
        )
        return is_equation and is_kept

    def _only_if(self, general: Verdicts, settings: Settings) -> Verdicts:
        line = max(each.place.line for each in settings.values())
        return _doubted(general, f"it is right in the case on line {line}: if that is meant, {self._subject.hint}")

    def _hinted(self, found: Verdicts) -> Verdicts:
        hint = f". So it fails in general: if a special case is meant, {self._subject.hint}"
        is_general = bool(self._subject.symbols)
        return [
            each._replace(detail=each.detail + hint)
            if is_general and each.verdict == "wrong" and each.name in ("identity", "inequality", "stability condition")
            else each
            for each in found
        ]

    def _under(self, settings: Settings, claim: Claim, ask: Callable[[Judge], Verdicts]) -> Verdicts:
        lines = sorted({each.place.line for each in settings.values()})
        where = f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[-4:]))}"
        if unknown := [name for name, each in settings.items() if each.value is None]:
            line = settings[unknown[0]].place.line
            return [
                Finding(
                    "equation", "unchecked", f"the value of {unknown[0]} on line {line} is not one that is understood"
                )
            ]
        fills = not any(name.base in ("p", "q") and len(name.sub) == 1 for name, _ in heads(claim.relation))
        judge = self._special(tuple((name, each.value) for name, each in settings.items()), fills)
        if isinstance(judge, str):
            return [Finding("equation", "unchecked", f"the parameters on {where} give no model: {judge}")]
        if (
            judge.subject.values == self._subject.values
            and not judge.subject.aliases.keys() - self._subject.values.keys() - {"N"}
        ):
            return ask(self.general)
        case = "" if claim.is_cell else f" (for {judge.subject.text}, from {where})"
        return [each._replace(detail=each.detail + case, late=()) for each in ask(judge)]

    def _judge_for(self, values: Sequence[tuple[str, Given]], fills: bool) -> Judge | str:
        try:
            subject = self._subject.replaced(dict(values), fills)
            return Judge(Indices(subject, self._indices.notation, self._indices.definitions))
        except InputError as error:
            return str(error).rstrip(".")


def _is_right(found: Verdicts) -> bool:
    return all(each.is_right or each.verdict == "rounding" for each in found)


def _is_wrong(found: Verdicts) -> bool:
    return any(each.verdict == "wrong" for each in found)


def _doubted(found: Verdicts, doubt: str) -> Verdicts:
    return [doubted(each, doubt) for each in found]


def doubted(finding: Finding, doubt: str) -> Finding:
    if finding.verdict != "wrong" or not doubt:
        return finding
    return finding._replace(verdict="unchecked", detail=f"as it was read, {finding.reason}. But {doubt}")
