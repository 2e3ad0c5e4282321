"""The verdict on one equation or inequality whose indices all have values."""

import operator
from collections.abc import Sequence, Set
from typing import NamedTuple

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.far import PeriodError, UnfollowedError
from symbolic_jsq.caching import cached_property
from symbolic_jsq.manuscripts.syntax import Group, Node, Number, Relation, UnreadableError, walk
from symbolic_jsq.verification.judging.claims import VERDICTS, Claim, Condition, Finding, Range, ranges_text
from symbolic_jsq.verification.judging.figures import Printed, digits_of, is_rounded, printed_readings
from symbolic_jsq.verification.judging.generated import Match, generated_equations
from symbolic_jsq.verification.judging.testing import AGREEMENT_DIGITS, Gap, TrialPoint, plain, points_of
from symbolic_jsq.verification.meaning.forms import Forms, NotLinearError
from symbolic_jsq.verification.meaning.indices import COMPARISONS, IndexScope, Indices
from symbolic_jsq.verification.meaning.names import Evaluator
from symbolic_jsq.verification.subject import FaultError

PROVED = "a multiple of the generated equation"


class Pair(NamedTuple):
    """Two sides of a claim."""

    left: Node
    sign: str
    right: Node
    claim: Claim
    conditions: Sequence[Condition]

    @property
    def whole(self) -> Node:
        return Relation((self.sign,), (self.left, self.right))

    @property
    def is_equation(self) -> bool:
        return COMPARISONS.get(self.sign) is operator.eq

    def conditions_on(self, letter: str) -> list[Node]:
        return _relations([each for each in self.conditions if letter in each.letters])

    def conditions_within(self, letters: Set[str]) -> list[Node]:
        return _relations([each for each in self.conditions if each.letters <= letters])


class Comparison(NamedTuple):
    """With no ``failure``, a ``match`` is exact."""

    match: Match | None
    failure: Gap | None = None
    is_exact: bool = True


class EquationJudge:
    def __init__(self, indices: Indices) -> None:
        self.indices, self.subject = indices, indices.subject
        self.forms = Evaluator(indices, Forms(self.subject))
        self.generated = generated_equations(self.subject)

    def judge(self, pair: Pair, scope: IndexScope) -> Finding:
        if (figure := self._figure(pair, scope)) is not None:
            return figure
        match, failure, is_exact = self.outcome(pair, scope)
        if failure is not None:
            return self.failed(pair, match, failure)
        if match is None:
            return self.held(pair, is_exact)
        name, own = match.equation.name, Range(match.offset, match.offset)
        if match.equation.levels is None or match.equation.row[0] is None:
            return Finding(name, "proved", PROVED, match.covered())
        for each in pair.conditions:
            if each.is_direct and each.letters == {"n"} and each.relation is not None:
                stated = ranges_text(*self.forms.levels("n", [each.relation], scope))
                if stated not in ("", str(own)):
                    return Finding(
                        name, "wrong", f"it is stated for {stated} but is the equation for {own}", match.covered()
                    )
        return Finding(name, "proved", f"{PROVED}, for {own}", match.covered())

    def match(self, pair: Pair, scope: IndexScope) -> Match | None:
        if not (pair.is_equation and self.subject.is_rational):
            return None
        try:
            return self.generated.nearest(self.forms.side(pair.right, scope) + -self.forms.side(pair.left, scope))
        except (NotLinearError, UnfollowedError, PeriodError):
            return None
        except ZeroDivisionError:
            raise FaultError("it divides by zero") from None

    def outcome(self, pair: Pair, scope: IndexScope) -> Comparison:
        """What is no generated equation may still be true, so only the solution can refute it."""
        match = self.match(pair, scope)
        if match is not None and not match.differences:
            return Comparison(match)
        if pair.sign == "~":
            raise UnreadableError("it is an approximation, and not by a plain number")
        if pair.sign not in COMPARISONS:
            raise UnreadableError("it is no equation or inequality")
        is_exact = True
        for point in self._points:
            gap = point.gap(pair.left, pair.right, scope)
            if not COMPARISONS[pair.sign](gap.sign, 0):
                return Comparison(match, gap)
            is_exact &= gap.is_exact
        return Comparison(None, None, is_exact)

    def held(self, pair: Pair, is_exact: bool, levels: str = "") -> Finding:
        where = f"at {len(self._points)} seeded parameter sets" if self.subject.symbols else "at these parameters"
        if pair.is_equation:
            how = "exactly true of the solution" if is_exact else f"true of the solution to {AGREEMENT_DIGITS} digits"
            return Finding("identity", "holds", f"{how} {where}{levels}")
        if self.subject.symbols and pair.sign != "!=" and not {Number("0"), Number("1")} & {pair.left, pair.right}:
            return Finding("inequality", "unchecked", f"it is true {where}, but that is no test of an inequality")
        return Finding("inequality", "holds", f"true of the solution {where}{levels}")

    def failed(self, pair: Pair, match: Match | None, failure: Gap, level: str = "") -> Finding:
        decimals = [each.text for each in walk(pair.whole) if isinstance(each, Number) and "." in each.text]
        fewest = min((len(text.replace(".", "").lstrip("0")) for text in decimals), default=0)
        if fewest > 1 and 0 < failure.relative < 10.0 ** (1 - fewest):
            return Finding("identity", "unchecked", f"{failure.text}{level}, which its rounded numbers may explain")
        if match is None:
            return Finding("identity" if pair.is_equation else "inequality", "wrong", failure.text + level)
        return Finding(match.equation.name, "wrong", self.generated.explain(match), match.covered())

    def _figure(self, pair: Pair, scope: IndexScope) -> Finding | None:
        """A rounded value, which only a numeric model can confirm. A whole number after = is first taken as exact."""
        value, figure = (pair.left, pair.right) if printed_readings(pair.right) else (pair.right, pair.left)
        readings = printed_readings(figure)
        if not readings or not (pair.sign == "~" or pair.is_equation):
            return None
        is_figure = pair.sign == "~" or pair.claim.is_cell or is_rounded(figure)
        if self.subject.symbols and is_figure:
            is_plain = not isinstance(figure, Group) and len(readings) == 1 and pair.is_equation
            if is_plain and self.outcome(pair, scope).failure is None:
                return None
            raise UnreadableError(f"a figure needs numbers for the parameters: state them, or {self.subject.hint}")
        if not is_figure and (self.subject.symbols or readings[0].value < 2 or not self.outcome(pair, scope).failure):
            return None
        if not self.subject.is_stable:
            detail = f"printed {readings[0].text}, but the model is unstable and has no steady state"
            return Finding("value", "wrong", detail)
        found = (self._printed(value, reading, scope) for reading in readings)
        best = max(found, key=lambda each: VERDICTS.index(each.verdict))
        return best._replace(verdict="rounding") if best.is_right and not is_figure else best

    def _printed(self, node: Node, printed: Printed, scope: IndexScope) -> Finding:
        def compare(evaluator: Evaluator) -> Finding:
            truth = plain(evaluator.side(node, scope))
            truth = getattr(truth, "real", truth)
            if hasattr(truth, "rad") and balls.supported_digits(truth) < printed.digits:
                raise balls.ImpreciseError
            detail = f"printed {printed.text}, and the value is {digits_of(truth, printed.digits)}"
            return Finding("value", printed.verdict(truth), detail)

        start = balls.starting_bits(printed.digits)
        return self._points[0].ask(compare, (start, 4 * start, 0, 4096 + start))

    @cached_property
    def _points(self) -> list[TrialPoint]:
        return points_of(self.indices)


def _relations(conditions: Sequence[Condition]) -> list[Node]:
    """In "for n = 0 and n = 1", the values of one letter are alternatives."""
    values: dict[Node, list[Node]] = {}
    others: list[Node] = []
    for each in conditions:
        match each.relation:
            case None:
                raise UnreadableError(f"its range on line {each.place.line} is not understood: {each.problem}")
            case Relation(("=",), (letter, value)) if not (isinstance(value, Group) and value.bracket in ("", "{")):
                values.setdefault(letter, []).append(value)
            case relation:
                others.append(relation)
    return [*others, *(Relation(("in",), (letter, Group("{", tuple(found)))) for letter, found in values.items())]
