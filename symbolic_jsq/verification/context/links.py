"""Which claim each range, or each value of a parameter, is meant for within its sentence."""

from collections.abc import Sequence
from typing import NamedTuple

from symbolic_jsq.manuscripts.sentences import Clause
from symbolic_jsq.verification.context import cues


class Link(NamedTuple):
    """From a target to a qualifier, by their places among the clauses."""

    target: int
    qualifier: int
    is_loose: bool = False
    is_direct: bool = False


def links(clauses: Sequence[Clause], targets: Sequence[int], qualifiers: Sequence[int]) -> list[Link]:
    """For the qualifiers of one letter or parameter, and the clauses that they could be meant for.

    One in a target's own row is that target's, and perhaps that of the rows above. Any other is for the targets
    before it if it follows them as in "..., for n > 0", and otherwise for those after it.
    """
    found: list[Link] = []
    waiting: list[int] = []  # targets that have no qualifier yet
    leading: list[int] = []  # qualifiers for what follows
    settled: list[Link] = []  # by the last qualifier, if it looked back
    events, is_target = sorted([*targets, *qualifiers]), set(targets)

    def flush() -> None:
        found.extend(Link(t, q, False, _same_row(clauses[t], clauses[q])) for t in waiting for q in leading[-9:])
        waiting.clear()

    for before, index, after in zip([-9, *events], events, [*events[1:], None]):
        if index in is_target:
            waiting.append(index)
            settled = []
        elif settled and before == index - 1 and cues.GOING_ON.fullmatch(clauses[index].lead or ","):
            found += (link._replace(qualifier=index) for link in settled[-50:])
        elif waiting and _looks_back(
            clauses, waiting[-1], index, after if targets[-1] > index else None, bool(leading)
        ):
            settled = _backwards(clauses, waiting, index, bool(leading))
            found += settled
            taken = {link.target for link in settled}
            waiting[:] = [each for each in waiting if leading and each not in taken]
        else:
            is_further = not waiting and not settled and index - before < 4
            flush()
            leading, settled = [*leading[-9:] * is_further, index], []
    flush()
    return found


def _backwards(clauses: Sequence[Clause], waiting: Sequence[int], index: int, is_led: bool) -> list[Link]:
    """After a display it is for all of it. In a row, or after formulas in a line, it is surely only for the last."""
    last, is_own = clauses[waiting[-1]], {each: _same_row(clauses[each], clauses[index]) for each in waiting}
    is_in_row = is_own[waiting[-1]]
    near = [
        each for each in waiting if is_own[each] or not (is_led and is_in_row) if clauses[each].display == last.display
    ]
    is_unsure = is_in_row or last.display is None
    return [Link(each, index, is_unsure and not is_own[each] and each != near[-1], is_own[each]) for each in near]


def _same_row(first: Clause, second: Clause) -> bool:
    is_shared = first.rows[-1] >= second.rows[0] and second.rows[-1] >= first.rows[0]
    return first.display is not None and first.display == second.display and is_shared


def _looks_back(clauses: Sequence[Clause], target: int, index: int, after: int | None, is_led: bool) -> bool:
    """``after`` is the next target or qualifier, if any target is still to come."""
    clause = clauses[index]
    opens_row = after is not None and _same_row(clauses[after], clause)
    if _same_row(clauses[target], clause):
        return not (opens_row and ":" in clause.trail)
    if after is None:
        return True
    leads = [each.lead for each in clauses[target + 1 : min(index, target + 9) + 1]]
    is_attached = cues.BACKWARD.fullmatch(leads[0]) and all(
        cues.BACKWARD.fullmatch(e) or cues.GOING_ON.fullmatch(e) for e in leads
    )
    return bool(is_attached) and not is_led and not opens_row and ":" not in clause.trail[:3]
