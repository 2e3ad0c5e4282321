"""Tells a definition from a claim, and finds the equation that a named root is the root of."""

import re
from collections.abc import Sequence

from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.syntax import (
    DOTS,
    Call,
    Group,
    Matrix,
    Node,
    Number,
    Operation,
    Relation,
    heads,
    unwrapped,
    walk,
)
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.items import Item
from symbolic_jsq.verification.context.roles import EQUALITIES, Head, Roles
from symbolic_jsq.verification.judging.figures import is_rounded, printed_readings
from symbolic_jsq.verification.judging.matrices import entry_of, written_out
from symbolic_jsq.verification.meaning.definitions import Definition, Position, Root
from symbolic_jsq.verification.meaning.indices import Indices
from symbolic_jsq.verification.meaning.notation import leaves

_LIKE_QUANTITIES = re.compile(r"(?:P|G|L|W|N|T|E[LW]|Pi)(?:bar|hat|tilde)?")
_LETTING = re.compile(r"(?i)\b(?:let|denote|abbreviate)\b")
_FREE_TO_REDEFINE = ("gamma", "eta")
_ROOT_SENTENCES = 5  # within which a root's equation must come


class Defining:
    """``results`` are the definitions that look like results, unless something uses them."""

    def __init__(self, indices: Indices, roles: Roles) -> None:
        self._indices, self._roles, self._subject = indices, roles, indices.subject
        self.results: list[Definition] = []
        self._roots: list[Definition] = []
        self._announced = -1  # the last sentence that said it would name something

    def declare(self, relation: Relation) -> None:
        """A definition that comes before the manuscript."""
        (head, body), at = relation.sides, Position(len(self._indices.definitions.every) - 10**6, -10)
        if (found := self._roles.head(head)) is None:
            raise InputError("The left side of a notation must be a name that the model does not have, as in L=E[L_1].")
        definition = self._roles.definition(found, body, at, Place("--notation", 1))
        definition.is_about_model = bool(self._roles.topics(body, at))
        self._indices.definitions.add(definition)

    def read(self, item: Item, relation: Relation) -> bool:
        """Whether it is a definition. The new name may stand on either side."""
        sides = relation.sides
        is_entry = self._subject.labels and entry_of(sides[0], self._indices.notation)
        if not set(relation.signs) <= EQUALITIES or is_entry:
            return False
        if set(leaves([sides[-1].operands[0] if isinstance(sides[-1], Operation) else sides[-1]])) == {
            Number("1"),
            DOTS,
        }:
            return True  # a column of ones, which is known
        is_announced = bool({":=", "=:"} & {*relation.signs} or cues.DEFINING.search(item.clause.lead[-60:]))
        if _LETTING.search(item.clause.lead[-60:]):
            self._announced = item.position.sentence
        for side, others in ((sides[0], sides[1:]), (sides[-1], sides[:-1])):
            head, is_reversed = self._roles.new_head(side), side is not sides[0]
            known = head and self._roles.definition_of(head.name, item.position)
            if head and not (known and is_reversed) and self._is_new(item, side, head, known, others[0], is_announced):
                self._define(item, head, relation.signs, others, is_reversed)
                return True
        return False

    def _is_new(
        self, item: Item, side: Node, head: Head, known: Definition | None, body: Node, is_announced: bool
    ) -> bool:
        """A name of the model is the author's own if the words say so, or if a matrix's letter is given to a number."""
        if known is not None:
            is_valued = printed_readings(body) and known.body is not None and not printed_readings(known.body)
            return not is_valued and (is_announced or not known.is_about_model)
        kind = self._roles.quantity(head.name, side.argument if isinstance(side, Call) else None)
        if kind in ("", "state") or written_out(body, item.clause.place) is not None:
            return not kind
        topics = self._roles.topics(body, item.position)
        if kind == "matrix":
            is_listed = any(isinstance(e, Group) and e.bracket != "{" and len(e.items) > 3 for e in walk(body))
            return "matrix" not in topics and not is_listed
        return is_announced and head.name.base in _FREE_TO_REDEFINE and not topics and not is_rounded(body)

    def _define(self, item: Item, head: Head, signs: Sequence[str], others: Sequence[Node], is_reversed: bool) -> None:
        roles, at, name, last = self._roles, item.position, head.name, others[-1]
        topics = [roles.topics(side, at) for side in others]
        item.definition = definition = roles.definition(head, others[0], at, item.clause.place)
        definition.is_about_model = bool(topics[0])
        item.role, item.relation = "definition", Relation(("=",), (name, others[0]))
        is_shown = (item.clause.display is not None or is_rounded(last)) and not isinstance(
            unwrapped(last), Group | Matrix
        )
        is_result = "~" in signs or ("state" in topics[0] and self._announced != at.sentence)
        if is_result or (is_reversed and topics[0]) or (is_shown and _LIKE_QUANTITIES.fullmatch(name.base)):
            self.results.append(definition)
        lists_phases = name.letter == "phases" or (name.letter == "D" and self._subject.has_fixed_labels)
        if lists_phases and isinstance(last, Group) and last.bracket == "{":
            item.claims(Relation(("=",), (name, last)))
        elif any(isinstance(each, Matrix) for each in walk(last)):
            item.claims(Relation(("=",), (name, last))).is_defining = True
        elif len(others) > 1 and any(topics):
            item.claims(Relation(tuple(signs[:-1] if is_reversed else signs[1:]), tuple(others)))
        elif len(others) > 1 and printed_readings(last) and roles.has_parameters(others[0], at):
            item.role = "constraint"

    def name_roots(self, item: Item, names: Sequence[Node], text: str) -> bool:
        """As in "let z_1 be the root of"."""
        found = [self._roles.new_head(each) for each in names]
        new = [head for head in found if head and not self._roles.quantity(head.name, None)]
        if not cues.ROOT.match(item.clause.trail) or len(new) < len(names):
            return False
        is_real = re.search(r"interval|\(0, ?1\)|between|positive", text)
        region = "outside" if cues.OUTSIDE.search(item.clause.trail) else "unit interval" if is_real else "disk"
        self._roots = [self._roles.definition(head, None, item.position, item.clause.place) for head in new]
        for index, definition in enumerate(self._roots):
            definition.root = Root([each.key for each in self._roots], index, region)
            self._indices.definitions.add(definition)
        return True

    def is_equation_of_roots(self, relation: Relation, at: Position) -> bool:
        """That is the first equation after their names. With none, they are the roots of |A(z)|."""
        roots = self._roots
        if not roots or at.sentence > roots[0].position.sentence + _ROOT_SENTENCES or relation.signs != ("=",):
            return False
        self._roots = []
        if any(name.base == "A" and argument for name, argument in heads(relation)):
            return True
        is_own = not self._roles.topics(relation, at) - {"defined"}
        for definition in roots if is_own else ():
            assert definition.root is not None
            definition.root.equation, definition.root.position = relation, at
        return is_own
