"""Recognises a stability condition, and reads from the words how much it claims."""

import re
from collections.abc import Sequence

from symbolic_jsq.manuscripts.syntax import Group, Name, Number, Relation, Text, letter_of
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.items import Item
from symbolic_jsq.verification.context.roles import EQUALITIES, ORDERS, Roles
from symbolic_jsq.verification.judging.claims import Claim
from symbolic_jsq.verification.judging.figures import is_rounded


def read_stability(item: Item, words: str, roles: Roles) -> bool:
    """An inequality in the parameters is one if the words say so, or if it is a display that has only a limit."""
    clause, relation = item.clause, _as_inequality(item.relation)
    if not set(relation.signs) <= ORDERS or (topics := roles.topics(relation, item.position)) - {"matrix", "defined"}:
        return False
    is_named = cues.STABILITY.search(words) is not None
    is_alone = clause.display is not None and not re.search(r"\w", words) and any(map(is_rounded, relation.sides))
    is_sign = Number("0") in relation.sides and all(
        roles.is_parameter(each) or each in (Number("0"), Number("1")) for each in relation.sides
    )
    is_aside = re.search(r"(?i)\b(?:with|where|since|because)\s*$", clause.lead[-20:]) is not None
    if is_sign or is_aside or not (is_named or is_alone or topics == {"matrix"}):
        return False
    if not topics and not roles.has_parameters(relation, item.position):
        return False
    claim, kind = item.claims(relation), _kind(words) or ("perhaps" if is_named else "exactly")
    nearest = [*cues.STABILITY.finditer(words), *cues.STABILITY.finditer(clause.lead)][-1:]
    is_unstable = any(cues.UNSTABLE.search(each.string[max(each.start() - 4, 0) : each.end()]) for each in nearest)
    claim.stability = "unstable" if is_unstable else kind
    if (is_unstable and kind != "exactly") or cues.ASSUMING.search(words) or not (is_named or is_alone):
        claim.doubt = claim.doubt or "it may not be meant as the exact condition"
    return True


def read_limit(item: Item, relation: Relation, words: str) -> bool:
    """As in lam_max = 4.9."""
    name, value = relation.sides[0], relation.sides[-1]
    if not (isinstance(name, Name) and name.base == "lam" and not name.letter and len(relation.sides) == 2):
        return False
    mark = "".join(each.text if isinstance(each, Text) else letter_of(each) for each in (*name.sub, name.sup))
    if mark not in ("max", "*", "c", "cr", "crit") or not set(relation.signs) <= EQUALITIES or not is_rounded(value):
        return False
    claim = item.claims(Relation(("<",), (Name("lam"), value)))
    claim.stability = "exactly"
    claim.doubt = claim.doubt or "it may not be the stability limit" * (cues.STABILITY.search(words) is None)
    return True


def _as_inequality(relation: Relation) -> Relation:
    match relation:
        case Relation(("in",), (inside, Group("(", (low, high)))):
            return Relation(("<", "<"), (low, inside, high))
    return relation


def _kind(words: str) -> str:
    kinds = (
        ("exactly", cues.BOTH_WAYS),
        ("sufficient", cues.SUFFICIENT),
        ("necessary", cues.NECESSARY),
        ("exactly", cues.THE_CONDITION),
    )
    return next((kind for kind, cue in kinds if cue.search(words)), "")


def join_conditions(items: Sequence[Item]) -> None:
    """Inequalities in one display, or joined by "and", are one condition."""
    first: Claim | None = None
    for item in items:
        claim = item.claim if item.claim and item.claim.stability else None
        if first and claim and re.fullmatch(r"[\s,;]*(?:and)?\s*", item.clause.lead):
            first.others.append(claim.relation)
            item.claim, item.role = None, "other"
        else:
            first = claim
