"""Gives each clause of a sentence its role, and keeps account of those that no check will cover."""

import re
from collections import defaultdict
from contextlib import suppress

from symbolic_jsq.manuscripts.parser import parse, shown
from symbolic_jsq.manuscripts.sentences import Clause, Sentence
from symbolic_jsq.manuscripts.syntax import (
    Call,
    Group,
    Matrix,
    Node,
    Number,
    Operation,
    Relation,
    UnreadableError,
    heads,
    letter_of,
    letters,
)
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.defining import Defining
from symbolic_jsq.verification.context.items import NOTHING, Item
from symbolic_jsq.verification.context.roles import EQUALITIES, ORDERS, Roles
from symbolic_jsq.verification.context.settings import SettingReader
from symbolic_jsq.verification.context.stability import join_conditions, read_limit, read_stability
from symbolic_jsq.verification.judging.claims import Condition
from symbolic_jsq.verification.judging.figures import is_rounded
from symbolic_jsq.verification.meaning.definitions import Position
from symbolic_jsq.verification.meaning.indices import Indices, UnboundError


class Sorter:
    """``passed`` has the places of what is no claim about the model, by the reason."""

    def __init__(self, indices: Indices) -> None:
        self._definitions, self.roles = indices.definitions, Roles(indices)
        self.settings, self.defining = SettingReader(indices, self.roles), Defining(indices, self.roles)
        self.unchecked: list[tuple[Place, str, str]] = []
        self.passed: defaultdict[str, list[Place]] = defaultdict(list)
        self._clauses = self._sentences = 0
        self._previous = ""
        self._announcement = ""  # a sentence about stability that has no formula of its own

    def leave_unchecked(self, place: Place, name: str, why: str) -> None:
        self.unchecked.append((place, name, why))

    def sort(self, sentence: Sentence) -> list[Item]:
        self._sentences += not re.match(r"(?i)\W*(?:here|where)\b", sentence.text)
        items, mentions = list[Item](), len(self.passed["mentioned"])
        where, words = -1, f"{self._announcement} {sentence.text}"[-2000:]
        for clause in sentence.clauses:
            self._clauses += 1
            where = self._clauses if cues.WHERE.search(clause.lead) else where
            items.append(item := Item(clause, Position(self._clauses, self._sentences)))
            try:
                self._sort(item, words)
            except (UnreadableError, UnboundError) as error:
                self.leave_unchecked(clause.place, "equation", str(error))
            if item.definition is not None:
                item.definition.where = where
                self._definitions.add(item.definition)
        for before, item in zip([None, *items], items):  # only now are the definitions after a "where" known
            if item.role == "other" and item.relation.signs:
                self._sort_relation(item, before, words)
        figures = [each for each in sentence.clauses if each.tree is not None and is_rounded(each.tree)]
        if figures and len(self.passed["mentioned"]) > mentions:
            self.leave_unchecked(figures[0].place, "statement", "what the words say of this figure is not understood")
        join_conditions(items)
        self._announcement = sentence.text if cues.STABILITY.search(sentence.text) and not items else ""
        self._previous = sentence.text[-2000:]
        return items

    def _sort(self, item: Item, words: str) -> None:
        tree = item.clause.tree
        if tree is None:
            self._unreadable(item, words)
        elif not isinstance(tree, Relation):
            self._mention(item, tree, words)
        elif own := self.roles.condition_letters(tree):
            is_excepted = cues.EXCEPTING.search(item.clause.lead[-40:]) is not None
            item.condition = Condition(None if is_excepted else tree, own, item.clause.place, "it is an exception")
            if tree.signs == ("in", "="):
                self.defining.read(item, Relation(("=",), tree.sides[1:]))
            item.role = "condition"
        elif self.settings.is_setting(tree, item.position) and not self.roles.topics(tree, item.position):
            item.role, item.relation = "setting", tree
        elif not self.roles.is_parameter(tree.sides[0]) and read_limit(item, tree, f"{self._previous} {words}"):
            head = self.roles.head(tree.sides[0])
            item.definition = head and self.roles.definition(head, tree.sides[1], item.position, item.clause.place)
        elif rest := self._without_definition(item, tree):
            item.role, item.relation = "other", rest
        elif not self.defining.read(item, tree):
            item.relation = NOTHING if self.defining.is_equation_of_roots(tree, item.position) else tree

    def _without_definition(self, item: Item, chain: Relation) -> Relation | None:
        """The inequality that is left of one like rho := lam/mu < 1."""
        signs, sides = chain.signs, chain.sides
        equal = [k for k, sign in enumerate(signs) if sign not in ORDERS]
        if len(equal) != 1 or len(signs) < 2 or signs[k := equal[0]] == "~":
            return None
        if not self.defining.read(item, Relation(signs[k : k + 1], sides[k : k + 2])) or item.definition is None:
            return None
        return Relation(signs[:k] + signs[k + 1 :], (*sides[:k], item.definition.body or sides[k], *sides[k + 2 :]))

    def _sort_relation(self, item: Item, before: Item | None, words: str) -> None:
        roles, tree, at, place = self.roles, item.relation, item.position, item.clause.place
        if read_stability(item, words, roles):
            return
        if roles.topics(tree, at):
            self._claim(item, before)
        elif letter := roles.unknown_variable(tree):
            why = f"{letter} is no variable of the model: if it means one, give --notation {letter}=NAME"
            self.leave_unchecked(place, "value", why)
        elif any(map(is_rounded, tree.sides)) and any(
            roles.spelled(name) in roles.variables for name, _ in heads(tree)
        ):
            self.leave_unchecked(place, "value", "it gives a figure for a variable, and not for its mean")
        elif not roles.has_parameters(tree, at) or any(
            roles.spelled(name) in roles.variables for name, _ in heads(tree)
        ):
            self._pass_over(item.clause)
        elif set(tree.signs) <= {*ORDERS, "!="}:
            item.role = "other" if Number("0") in tree.sides else "bound"
            self._pass_over(item.clause)
        elif {*ORDERS, "in"} & set(tree.signs) and cues.STABILITY.search(words):
            self.leave_unchecked(place, "stability condition", "it is no plain inequality")
        elif len(unknown := [n.base for n, a in heads(tree) if (n.sub or a) and not roles.has_parameters(n, at)]) > 1:
            why = f"{unknown[0]} is neither a parameter nor defined: for a probability, give --notation {unknown[0]}=P"
            self.leave_unchecked(place, "equation", why)
        else:
            item.role = (
                "other" if set(tree.signs) <= EQUALITIES and self.settings.is_identity(tree, at) else "constraint"
            )
            self._pass_over(item.clause)

    def _pass_over(self, clause: Clause) -> None:
        self.passed["other"] += [clause.place] * (clause.display is not None)

    @staticmethod
    def _claim(item: Item, before: Item | None) -> None:
        claim, lead = item.claims(item.relation), item.clause.lead[-80:]
        goes_on = before is not None and before.role == "supposition" and cues.GOING_ON.fullmatch(lead)
        posed = cues.POSING.search(lead)
        if goes_on or cues.SUPPOSING.search(lead) or (posed and item.clause.display is None):
            item.role, claim.is_supposed = "supposition", True
        elif posed and not re.match(r"(?i)for|at|given|set", posed[0]):
            claim.unless_generated = f"after {posed[0].strip(' ,:')!r} it may not be a claim"

    def _mention(self, item: Item, tree: Node, words: str) -> None:
        clause, at = item.clause, item.position
        if (every := cues.FOR_ALL.search(clause.lead[-50:])) and self.roles.is_level(letter_of(tree)):
            least = Relation((">=",), (tree, Number("1" if "pos" in every[0] else "0")))
            item.role = "condition"
            item.condition = Condition(least, frozenset([letter_of(tree)]), clause.place, is_loose=not every["which"])
            return
        names = tree.items if isinstance(tree, Group) and not tree.bracket else (tree,)
        is_polynomial = clause.lead.rstrip().endswith(" of") and self.defining.is_equation_of_roots(
            Relation(("=",), (tree, Number("0"))), at
        )
        if is_polynomial or self.defining.name_roots(item, names, words) or not (topics := self.roles.topics(tree, at)):
            return
        after = cues.NUMBERED.sub("", clause.trail)
        if clause.display is not None and isinstance(tree, Operation | Group | Matrix):
            self.leave_unchecked(clause.place, "equation", "it has no equals sign, so it may be part of another")
        elif topics - {"matrix", "unnamed"} and (cues.FIGURE.search(after) or cues.COMPARING.match(after)):
            self.leave_unchecked(clause.place, "statement", "what the words say about it is not understood")
        else:
            self.passed["mentioned"].append(clause.place)

    def _unreadable(self, item: Item, words: str) -> None:
        """Even so it may be a range or a definition, which no claim must then do without."""
        clause, roles, left = item.clause, self.roles, None
        cut = next((k for k, atom in enumerate(clause.atoms) if atom.kind == "relation"), 0)
        with suppress(UnreadableError):
            left = parse(clause.atoms[:cut]) if cut else None
        own = frozenset(atom.text for atom in clause.atoms[:3] if atom.kind == "letter" and roles.is_index(atom.text))
        is_stated, names_parameters = (
            clause.has_relation or clause.display is not None,
            roles.names_parameters(clause.atoms),
        )
        if own and clause.has_relation and not names_parameters and (left is None or letters(left) <= own):
            item.role, item.condition = "condition", Condition(None, own, clause.place, clause.problem)
            return
        head = roles.new_head(left) if left is not None and clause.atoms[cut].text in EQUALITIES else None
        if head and not roles.quantity(head.name, left.argument if isinstance(left, Call) else None):
            item.definition = roles.definition(head, None, item.position, clause.place)
            item.definition.problem = clause.problem
        if clause.atoms[0].font == "stray":
            self.leave_unchecked(clause.place, "statement", f"{shown(clause.atoms[0].text)} stands outside any formula")
        elif roles.is_about_model(clause.atoms):
            if is_stated:
                self.leave_unchecked(clause.place, "equation", clause.problem)
            else:
                self.passed["mentioned"].append(clause.place)
        elif clause.has_relation and names_parameters and not head and cues.STABILITY.search(words):
            self.leave_unchecked(clause.place, "stability condition", clause.problem)
        elif is_stated:
            is_order = any(atom.text in ORDERS for atom in clause.atoms if atom.kind == "relation")
            item.role = "constraint" if names_parameters and not head and not is_order else "other"
            self._pass_over(clause)
