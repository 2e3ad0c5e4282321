"""The verdict on an equation in a free level n, over its whole range.

It is read once for all large n, which can prove it. The levels below that point are then taken one by one.
"""

from contextlib import suppress

from symbolic_jsq.arithmetic.far import Window
from symbolic_jsq.manuscripts.syntax import heads
from symbolic_jsq.verification.judging.claims import Finding, Late, Range, ranges_text
from symbolic_jsq.verification.judging.equations import PROVED, Comparison, EquationJudge, Pair
from symbolic_jsq.verification.judging.generated import Match
from symbolic_jsq.verification.judging.testing import Gap
from symbolic_jsq.verification.meaning.evaluation import NoCaseError
from symbolic_jsq.verification.meaning.indices import IndexScope, is_doubtful_set

_LEVELS_TESTED = 4  # beyond the last at which an equation feels the boundary


class LevelJudge:
    def __init__(self, equations: EquationJudge, pair: Pair, scope: IndexScope, letter: str) -> None:
        self._equations, self._pair, self._scope, self._letter = equations, pair, scope, letter
        self._conditions, self._levels = pair.conditions_on(letter), equations.subject.levels
        window, comparisons, self._general = Window(), equations.indices.comparisons, None
        with suppress(NoCaseError):
            self._general = equations.match(pair, scope.binding({letter: window.number(0, 1)}))
        self._has_cases = equations.indices.comparisons > comparisons
        self._settled = self._levels.lowest if window.lowest is None else window.lowest
        is_exact = self._general and not self._general.differences and self._general.equation.levels
        self._exact = self._general if is_exact else None

    def judge(self) -> Finding:
        exact, is_stated = self._exact, bool(self._conditions) or self._has_cases
        if exact and not is_stated:
            detail = f"{PROVED}, for {exact.valid} (no range is stated)"
            return Finding(exact.equation.name, "proved", detail, exact.covered(exact.valid))
        single, start = self._equations.forms.levels(self._letter, self._conditions, self._scope)
        stated, is_proof = ranges_text(single, start), exact is not None and exact.valid.last is None
        own = (exact.valid.first, exact.valid.last or 0) if exact else (self._levels.first + self._levels.span,)
        beyond = max(self._settled, start or 0, *own) + (0 if is_proof else _LEVELS_TESTED)
        outcomes = self._outcomes([*single, *(() if start is None else range(start, beyond))])
        failed = [n for n, outcome in outcomes.items() if outcome.failure is not None]
        if failed and not is_stated and failed[-1] < beyond - _LEVELS_TESTED:  # it is taken on its right range
            outcomes, failed = {n: each for n, each in outcomes.items() if n > failed[-1]}, []
        if failed:
            n = failed[0 if is_stated else -1]
            return self._failure(n, outcomes[n], stated, start)
        matches = [each.match for each in outcomes.values() if each.match is not None]
        covers = [each for match in matches for each in match.covered()]
        if exact and is_proof and start is not None and len(matches) == len(outcomes):
            covers += exact.covered(Range(beyond, None))
            late = self._late(exact, [*single, start][0])
            return Finding(exact.equation.name, "proved", f"{PROVED}, for {stated}", covers, late)
        if not outcomes:
            raise NoCaseError
        if start is None and len(matches) == len(outcomes):
            return Finding(matches[0].equation.name, "proved", f"{PROVED}, for {stated}", covers)
        tried = f"{self._letter} = {min(outcomes)} to {max(outcomes)}" if len(outcomes) > 1 else stated
        is_exact = all(each.is_exact for each in outcomes.values())
        return self._equations.held(self._pair, is_exact, f", for {tried}")._replace(covers=covers)

    def _outcomes(self, levels: list[int]) -> dict[int, Comparison]:
        found: dict[int, Comparison] = {}
        exact = self._exact
        for n in levels:
            if exact and n in exact.valid and (n >= self._settled or not self._has_cases):
                found[n] = Comparison(exact._replace(offset=n + exact.offset))
                continue
            with suppress(NoCaseError):
                found[n] = self._equations.outcome(self._pair, self._scope.binding({self._letter: n}))
                if exact and self._conditions and not found[n].match and not self._has_state(exact, n):
                    found[n] = Comparison(None, Gap(1, "there is no such state"))
        return found

    def _has_state(self, match: Match, n: int) -> bool:
        return self._equations.subject.exists(n + match.offset, match.equation.own.phase)

    def _failure(self, n: int, outcome: Comparison, stated: str, start: int | None) -> Finding:
        exact, general = self._exact, self._general
        if exact and not self._has_cases:
            detail = f"it is stated for {stated} but holds for {exact.valid}. Correct: {exact.equation}"
            return Finding(exact.equation.name, "wrong", detail, exact.covered(exact.valid))
        assert outcome.failure is not None
        if general and general.differences and general.equation.levels and start is not None:
            found = self._equations.failed(self._pair, general, outcome.failure)
            return found._replace(covers=general.covered(Range(start, None)))
        return self._equations.failed(self._pair, outcome.match, outcome.failure, f", {self._letter} = {n}")

    def _late(self, exact: Match, start: int) -> list[Late]:
        """Only a range that is surely this equation's, and surely starts there, can leave something out."""
        names = (name for each in self._conditions for name, _ in heads(each))
        is_sure = not any(each.is_loose for each in self._pair.conditions) and not any(map(is_doubtful_set, names))
        assert exact.equation.levels is not None
        return [Late(exact.equation.row, start + exact.offset, exact.equation.levels)] * is_sure
