"""Gives a claim to the judge of its kind, for one set of parameters."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from symbolic_jsq.errors import ComputationError, InputError
from symbolic_jsq.manuscripts.syntax import DOTS, Group, Node, UnreadableError, letter_of
from symbolic_jsq.verification.judging import stability
from symbolic_jsq.verification.judging.claims import Claim, Condition, Finding
from symbolic_jsq.verification.judging.equations import EquationJudge, Pair
from symbolic_jsq.verification.judging.figures import is_rounded
from symbolic_jsq.verification.judging.instances import judge_instances
from symbolic_jsq.verification.judging.matrices import MatrixEntry, MatrixJudge, matrix_name, written_out
from symbolic_jsq.verification.meaning.evaluation import NoCaseError
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices, UnboundError
from symbolic_jsq.verification.subject import FaultError

_EQUALITIES = ("=", ":=", "=:", "==", "~")


class Judge:
    def __init__(self, indices: Indices) -> None:
        self.subject, self._indices = indices.subject, indices
        self._equations = EquationJudge(indices)
        self._matrices = MatrixJudge(self._equations)

    def findings(self, claim: Claim) -> list[Finding]:
        """One for each link of a chain of relations. A matrix that is like none of ours has none."""
        if claim.stability:
            return guarded(stability.NAME, partial(stability.StabilityJudge(self._indices).judge, claim))
        sides = claim.relation.sides
        if letter_of(sides[0]) in ("D", "phases") and isinstance(sides[1], Group) and sides[1].bracket == "{":
            return guarded("set of phases", partial(self._phases, claim))
        name = matrix_name(sides[0], self._indices.notation)
        if (name or claim.is_defining) and set(claim.relation.signs) <= set(_EQUALITIES):
            found = guarded(f"matrix {name or ''}".strip(), partial(self._matrix, name, claim))
            if found or name is None:
                return found
        return list(self._links(claim))

    def entries(self, name: str, entries: Sequence[MatrixEntry]) -> list[Finding]:
        return guarded(f"matrix {name}", partial(self._matrices.entries, name, entries))

    def _matrix(self, name: str | None, claim: Claim) -> Finding | None:
        written = written_out(claim.relation.sides[-1], claim.place)
        try:
            return None if written is None else self._matrices.whole(name, written, claim)
        except (UnreadableError, UnboundError):
            if name is not None:
                raise
            return None

    def _phases(self, claim: Claim) -> Finding:
        listed = claim.relation.sides[1]
        assert isinstance(listed, Group)
        if DOTS in listed.items:
            raise UnreadableError("it has dots in place of phases")
        found = {self._indices.flat([item], IndexScope(claim.position)) for item in listed.items}
        own = {label: self.subject.phase_text(phase) for phase, label in enumerate(self.subject.labels)}
        faults = [f"{text} is missing" for label, text in own.items() if label not in found]
        faults += [f"({','.join(map(str, label))}) is no phase" for label in sorted(found - own.keys())]
        if not faults:
            return Finding("set of phases", "holds", f"it lists all {len(own)}")
        return Finding("set of phases", "wrong" if 3 * len(faults) <= len(own) else "unchecked", "; ".join(faults[:6]))

    def _links(self, claim: Claim) -> Iterator[Finding]:
        """Each side is compared with the first, or with the one before it if the first is not understood."""
        signs, sides = claim.relation.signs, claim.relation.sides
        for index, sign in enumerate(signs):
            is_anchored = index > 0 and sign in _EQUALITIES and set(signs[:index]) <= {"=", ":=", "=="}
            is_anchored = is_anchored and not is_rounded(sides[0])
            found = self._pair(claim, sides[0] if is_anchored else sides[index], sign, sides[index + 1])
            if is_anchored and found[0].verdict == "unchecked" and not is_rounded(sides[index]):
                other = self._pair(claim, sides[index], sign, sides[index + 1])
                found = other if other[0].verdict != "unchecked" else found
            yield from found

    def _pair(self, claim: Claim, left: Node, sign: str, right: Node) -> list[Finding]:
        if isinstance(left, Group) and isinstance(right, Group) and len(left.items) == len(right.items) > 1:
            return [each for a, b in zip(left.items, right.items) for each in self._pair(claim, a, sign, b)]

        def under(conditions: Sequence[Condition]) -> Finding:
            return guarded(
                "equation", partial(judge_instances, self._equations, Pair(left, sign, right, claim, conditions))
            )[0]

        found = under(claim.conditions)
        loose = [each for each in claim.conditions if each.is_loose]
        if loose and not found.is_right and (alone := under([c for c in claim.conditions if not c.is_loose])).is_right:
            detail = f"it is right as it stands, but not if the range on line {loose[0].place.line} is meant for it"
            found = alone._replace(verdict="unchecked", detail=f"{detail} ({found.detail})")
        for later in claim.later_ranges if found.is_right else ():
            again = under([later, *(each for each in claim.conditions if each.letters != later.letters)])
            if not again.is_right or not any(each.letters == later.letters for each in claim.conditions):
                return [again._replace(detail=f"with the range on line {later.place.line}, {again.detail}")]
        return [found]


def guarded(name: str, judge: Callable[[], Finding | None]) -> list[Finding]:
    try:
        found = judge()
    except FaultError as error:
        found = Finding(name, "wrong", str(error))
    except UnboundError as error:
        found = Finding(name, "unchecked", f"{error.letter} is neither a parameter nor defined")
    except NoCaseError:
        found = Finding(name, "unchecked", "none of its cases applies")
    except (UnreadableError, InputError, ComputationError) as error:
        found = Finding(name, "unchecked", str(error).rstrip("."))
    return [] if found is None else [found]
