"""The verdict on a statement with free indices, which stands for one statement for each of their values."""

from collections.abc import Iterator, Mapping
from itertools import count

from symbolic_jsq.manuscripts.syntax import UnreadableError, letters
from symbolic_jsq.verification.judging.claims import VERDICTS, Finding
from symbolic_jsq.verification.judging.equations import PROVED, EquationJudge, Pair
from symbolic_jsq.verification.judging.levels import LevelJudge
from symbolic_jsq.verification.meaning.evaluation import NoCaseError
from symbolic_jsq.verification.meaning.indices import Index, IndexScope, UnboundError

_MOST_INSTANCES, _MOST_INDICES = 3000, 4
_USUAL_INDICES = set("ijkld")  # any other letter may be the name of one phase

Bound = Mapping[str, Index]


def judge_instances(equations: EquationJudge, pair: Pair) -> Finding:
    found = list(_instances(equations, pair, {}, "", count()))
    if not found:
        raise UnreadableError("its range holds no state of the model")
    bound, worst = min(found, key=lambda each: VERDICTS.index(each[1].verdict))
    if not bound or (len(found) == 1 and worst.is_right):
        return worst
    worst = worst._replace(covers=[each for _, finding in found for each in finding.covers], late=())
    if worst.is_right:
        name = worst.name.partition(" for ")[0] + "s" * (" for " in worst.name)
        detail = f"each is {PROVED}" if worst.verdict == "proved" else worst.detail
        return worst._replace(name=name, detail=f"{detail}, for {len(found)} values of {' and '.join(bound)}")
    at = ", ".join(f"{letter} = {value}".replace(", ", ",") for letter, value in bound.items())
    unstated = {letter for letter in bound if not any(letter in each.letters for each in pair.conditions)}
    is_partly_right = any(each.is_right for _, each in found)
    doubtful = unstated if is_partly_right else unstated - (letters(pair.left) & _USUAL_INDICES)
    if worst.verdict == "wrong" and doubtful:
        detail = f"{min(doubtful)} is bound by no sum and has no stated range, and for {at} it fails ({worst.detail})"
        return worst._replace(verdict="unchecked", detail=detail)
    return worst._replace(detail=f"for {at}, {worst.detail}")


def _instances(
    equations: EquationJudge, pair: Pair, bound: Bound, level: str, tries: Iterator[int]
) -> Iterator[tuple[Bound, Finding]]:
    """A letter is given its values when the statement turns out to need it. ``level`` is the one for the level."""
    if len(bound) > _MOST_INDICES:
        raise UnreadableError(f"it has more than {_MOST_INDICES} free indices: {', '.join(bound)}")
    if next(tries) > _MOST_INSTANCES:
        raise UnreadableError(f"it stands for more than {_MOST_INSTANCES:,} equations")
    scope = IndexScope(pair.claim.position, bound)
    try:
        if all(equations.indices.truth(each, scope) for each in pair.conditions_within(bound.keys())):
            yield bound, LevelJudge(equations, pair, scope, level).judge() if level else equations.judge(pair, scope)
    except NoCaseError:
        return
    except UnboundError as error:
        stated = [each.relation for each in pair.conditions if each.relation is not None]
        domain = equations.forms.domain(error, pair.whole, stated)
        if error.letter in (*bound, level) or (domain is None and level):
            raise UnreadableError(f"it has more than one free level, {error.letter} among them") from None
        if domain is None:
            yield from _instances(equations, pair, bound, error.letter, tries)
        for value in domain or ():
            yield from _instances(equations, pair, {**bound, error.letter: value}, level, tries)
