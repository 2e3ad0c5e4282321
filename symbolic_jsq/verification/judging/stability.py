"""The verdict on a stability condition."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache

from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.syntax import Name, Node, Relation, UnreadableError, heads
from symbolic_jsq.verification.judging.claims import Claim, Finding
from symbolic_jsq.verification.judging.figures import Printed, digits_of, is_rounded, printed_readings
from symbolic_jsq.verification.judging.testing import TrialPoint
from symbolic_jsq.verification.meaning.indices import COMPARISONS, IndexScope, Indices
from symbolic_jsq.verification.meaning.names import Evaluator
from symbolic_jsq.verification.subject import CheckedModel

NAME = "stability condition"
_HALVINGS = 34  # which place a limit to 10 digits
_DOUBLINGS = 12
_POWERS = (1, 2, 3, 4, 6, 9, 14, 22, 35, 60)  # of 2, by which the search for a limit steps away


class StabilityJudge:
    def __init__(self, indices: Indices) -> None:
        self._indices, self._subject = indices, indices.subject

    def judge(self, claim: Claim) -> Finding:
        scope = IndexScope(claim.position)
        if not claim.others and (bound := self._numeric_bound(claim.relation, scope)) is not None:
            return self._figure(*bound, claim.stability)
        relations = [claim.relation, *claim.others]
        try:
            starts = self._subject.samples or [self._subject]
        except InputError as error:
            raise UnreadableError(str(error).rstrip(".")) from None
        crossings, gaps = 0, dict[bool, str]()
        for index, start in enumerate(starts):
            name = self._moved(relations, start, scope, index)
            trials, has_limit = _trials(start, name)
            crossings += has_limit
            for point in trials:
                if (self._is_met(relations, point, scope) != (claim.stability == "unstable")) != point.is_stable:
                    gaps.setdefault(point.is_stable, point.text)
        if not gaps and not crossings:
            raise UnreadableError("no limit of stability was found to test it at")
        if gaps:
            return _differing(gaps, claim.stability)
        where = f"at {len(starts)} seeded parameter sets" if self._subject.symbols else "at these parameters"
        if any(sign in ("<=", ">=") for each in relations for sign in each.signs) and claim.stability != "unstable":
            return Finding(NAME, "unchecked", "its limit is right, but at the limit itself the model is not stable")
        return Finding(NAME, "holds", f"it changes with the exact verdict, to 10 digits of the limit {where}")

    def _numeric_bound(self, relation: Relation, scope: IndexScope) -> tuple[str, bool, Printed] | None:
        """For a parameter and a rounded number: the parameter, whether it must be below, and the number."""
        sides = [self._defined(side, scope) for side in relation.sides]
        for side, other, is_first in ((sides[-2], sides[-1], True), (sides[-1], sides[-2], False)):
            name = isinstance(side, Name) and self._subject.parameter_name(
                self._indices.spelling(side, scope, True).text
            )
            if name and is_rounded(other) and len(readings := printed_readings(other)) == 1:
                return name, relation.signs[-1].startswith("<") == is_first, readings[0]
        return None

    def _defined(self, node: Node, scope: IndexScope) -> Node:
        found = isinstance(node, Name) and self._indices.definition(self._indices.spelling(node, scope, True), scope)
        return found[0].body if found and found[0].body and printed_readings(found[0].body) else node

    def _figure(self, name: str, is_below: bool, printed: Printed, kind: str) -> Finding:
        subject, is_below = self._subject, is_below != (kind == "unstable")
        if printed.value <= printed.unit or subject.replaced({name: printed.value}, fills=True).symbols:
            raise UnreadableError(f"a numerical limit needs numbers for the parameters: state them, or {subject.hint}")

        @cache
        def side(value: Fraction) -> int:
            """The sign of the limit less this value."""
            return 1 if subject.replaced({name: value}, fills=True).is_stable == is_below else -1

        verdict = printed.verdict_by(side)
        spans = (printed.unit * 2**k for k in range(3 * printed.digits + _DOUBLINGS))
        ends = ((max(printed.value - span, printed.value / 1000), printed.value + span) for span in spans)
        found = next((pair for pair in ends if side(pair[0]) > side(pair[1])), None)
        if found is None:
            return _differing({True: "", False: ""}, kind)._replace(
                detail=f"stability does not end so near {name} = {printed.text}"
            )
        detail = f"printed {printed.text}, and the limit is {_limit_text(side, *found, printed.digits - 1)}"
        if verdict == "wrong":
            return _differing({(side(printed.value) > 0) == is_below: ""}, kind, detail)
        return Finding(NAME, verdict, detail)

    def _moved(self, relations: Sequence[Relation], start: CheckedModel, scope: IndexScope, turn: int) -> str:
        """A parameter that the condition names: the arrival rate if it can be."""
        point = TrialPoint(self._indices, start, Fraction(1))
        named = {start.parameter_name(name.base) or "" for relation in relations for name, _ in heads(relation)}

        def read(evaluator: Evaluator) -> set[str]:
            for side in (side for relation in relations for side in relation.sides):
                evaluator.side(side, scope)
            return evaluator.numbers.sample.parameters_read

        free = {symbol.name for symbol in self._subject.symbols}
        names = sorted(name for name in (point.ask(read) | named) if name in (*start.values, *free))
        if not names:
            raise UnreadableError("it names no parameter")
        rates = [name for name in names if not name.startswith(("p_", "q_"))] or names
        return "lam" if "lam" in names and turn < 2 else rates[-1 - turn % len(rates)]

    def _is_met(self, relations: Sequence[Relation], subject: CheckedModel, scope: IndexScope) -> bool:
        point = TrialPoint(self._indices, subject, Fraction(1))
        links = (link for each in relations for link in zip(each.sides, each.signs, each.sides[1:]))
        return all(COMPARISONS[sign](point.sign(left, right, scope), 0) for left, sign, right in links)


@lru_cache(maxsize=16)
def _trials(start: CheckedModel, name: str) -> tuple[list[CheckedModel], bool]:
    """Models along one parameter, with two that enclose its limit if there is one."""
    own = Fraction(start.parameter(name))

    @cache
    def at(value: Fraction) -> CheckedModel | None:
        try:
            moved = start.moved(name, value)
            return moved if moved.is_stable in (True, False) else None
        except InputError:
            return None

    steps = (own * Fraction(2) ** (sign * k) for k in _POWERS for sign in (1, -1))
    other = next((value for value in steps if (found := at(value)) and found.is_stable != start.is_stable), None)
    values = [own, own / 7, own * 7]
    if other is not None:
        values += [
            other,
            *_narrowed(
                lambda value: (found := at(value)) is not None and found.is_stable == start.is_stable, own, other
            ),
        ]
    return [found for value in values if (found := at(value))], other is not None


def _narrowed(is_like_first: Callable[[Fraction], bool], first: Fraction, second: Fraction) -> Iterator[Fraction]:
    """Two values on either side of the change, neither of which is at it."""
    while abs(first - second) * 2**_HALVINGS > abs(first):
        middle = (first + second) / 2
        first, second = (middle, second) if is_like_first(middle) else (first, middle)
    yield from (first - (second - first) / 3, second + (second - first) / 3)


def _limit_text(side: Callable[[Fraction], int], low: Fraction, high: Fraction, digits: int) -> str:
    while (high - low) * 10 ** (digits + 1) > low:
        middle = (low + high) / 2
        low, high = (middle, high) if side(middle) > 0 else (low, middle)
    return digits_of(low, digits)


def _differing(gaps: dict[bool, str], kind: str, detail: str = "") -> Finding:
    """``gaps`` has a stable model that the condition leaves out, or an unstable one that it admits, or both."""
    if False in gaps:
        found = detail or f"it holds at {gaps[False]}, where the model is not stable"
        return Finding(NAME, "holds" if kind == "necessary" and True not in gaps else "wrong", found)
    found = detail or f"it fails at {gaps[True]}, where the model is stable"
    if kind == "sufficient":
        return Finding(NAME, "holds", f"it is sufficient wherever it was tried, but not necessary: {found}")
    if kind == "perhaps":
        return Finding(NAME, "unchecked", f"it may be sufficient, but it is not the limit: {found}")
    return Finding(NAME, "wrong", found)
