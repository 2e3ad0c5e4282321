"""What the names in a clause are, before any has a value: quantities, parameters, indices or the author's own."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from symbolic_jsq.manuscripts import glyphs
from symbolic_jsq.manuscripts.atoms import Atom, every_atom
from symbolic_jsq.manuscripts.syntax import (
    Call,
    Group,
    Matrix,
    Name,
    Node,
    Number,
    Operation,
    Relation,
    Text,
    UnreadableError,
    heads,
    letter_of,
    letters,
    unwrapped,
    walk,
)
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.verification.judging.figures import is_rounded
from symbolic_jsq.verification.judging.matrices import entry_of, matrix_name
from symbolic_jsq.verification.meaning.definitions import Definition, Position
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices, UnboundError
from symbolic_jsq.verification.meaning.moments import CHANCES, MOMENTS
from symbolic_jsq.verification.meaning.notation import has_label, leaves, run_together
from symbolic_jsq.verification.subject import FaultError

_INDEX_LETTERS = frozenset("ijklmnd")
_QUEUE_LETTERS = frozenset("LNQTX")
_SETS = ("inf", "N", "Z", "D", "min", "max")
EQUALITIES = frozenset({"=", ":=", "=:", "==", "~"})
ORDERS = frozenset({"<", "<=", ">", ">="})


class Head(NamedTuple):
    """What a definition defines: a name, and the letters of its arguments."""

    name: Name
    arguments: tuple[str, ...]


class Roles:
    def __init__(self, indices: Indices) -> None:
        self._indices, self._subject, self._notation = indices, indices.subject, indices.notation
        subject = self._subject
        site = next(iter(subject.levels.boundary), (subject.levels.first, 0))
        self.variables = set(subject.variables(site))
        self._stems = {re.sub("_?[0-9]+$", "", name) for name in subject.values} | {s.name for s in subject.symbols}
        self.spelled, self.quantity = cache(self._spelled), cache(self._quantity)
        self.introduced: set[str] = set()  # symbols that the text has given to parameters

    def _spelled(self, name: Name) -> str:
        """With 1 for a letter that numbers a family."""
        ones = IndexScope(Position(0, 0), dict.fromkeys(_INDEX_LETTERS - self._stems, (*self._subject.numbering, 1)[0]))
        try:
            literal = (
                self._indices.spelling(name, IndexScope(ones.position), False).text
                if all(map(letter_of, name.sub))
                else ""
            )
            is_known = literal and (self._subject.parameter_name(literal) or self._subject.measure_name(literal))
            return literal if is_known else self._indices.spelling(name, ones, False).text
        except (UnreadableError, UnboundError):
            return f"{name.base}_?"

    def is_parameter(self, node: Node) -> bool:
        return (
            isinstance(node, Name)
            and node.sup is None
            and self._subject.parameter_name(self.spelled(node)) is not None
            and not node.primes
        )

    def definition_of(self, name: Name, at: Position) -> Definition | None:
        if name.base not in self._indices.definitions.bases:
            return None
        for has_mark in dict.fromkeys([name.sup is not None, False]):
            try:
                spelling = self._indices.spelling(name, IndexScope(at), has_mark)
            except (UnreadableError, UnboundError):
                continue
            keys = [spelling.text, *(spelling.key(count) for count in (len(spelling.parts), 1, 2))]
            if found := next(self._indices.definitions.candidates(keys, at), None):
                return found
        return None

    def _quantity(self, name: Name, argument: Group | None) -> str:
        """Of the model: a state, a measure or a matrix. Else nothing."""
        notation, spelled = self._notation, self.spelled(name)
        if notation.state(name, argument) or notation.function(name, argument):
            return "state"
        if any(has_label(each) for each in (*name.sub, name.sup, argument) if each is not None) and name.base != "D":
            return "state" if name.sub or name.base in ("P", "pi", "p", "Pr") else ""
        if argument is not None and not name.sub and name.base in (*MOMENTS, *CHANCES):
            inner = {self.spelled(each) for each, _ in heads(argument)}
            has_words = any(isinstance(each, Text) for each in argument.items) or inner <= self._subject.words
            if inner & {*self.variables, "W", "W_1", "W_2", "W_3", "W_4"} or (name.base in CHANCES and has_words):
                return "measure"
        if self._is_measure(name, spelled):
            return "measure"
        if self._subject.labels and (
            matrix_name(Call(name, argument) if argument else name, notation) or matrix_name(name, notation)
        ):
            return "matrix"
        if self._subject.labels and (
            entry_of(name, notation) or (name.base == "R" and not name.sub and name.font != "bb")
        ):
            return "matrix"
        is_phase_vector = name.base == "pi" and self._subject.has_fixed_labels and len(name.sub) < 2
        is_column = name.base == "A" and argument is not None and notation.phase(name.sub) is not None
        return "matrix" if is_phase_vector or is_column or (name.base in ("P", "pi") and name.font == "bold") else ""

    def topics(self, node: Node, at: Position) -> set[str]:
        """The kinds of quantity that it mentions, itself or through definitions."""
        found = {"measure" for each in walk(node) if isinstance(each, Group) and each.bracket == "⟨"}
        for name, argument in heads(node):
            definition = None if self.is_parameter(name) else self.definition_of(name, at)
            if definition is not None:
                definition.is_used = True
                found.add("defined" * definition.is_about_model)
            else:
                is_unnamed = name.base in ("P", "G") and bool(name.sub)
                found.add(self.quantity(name, argument) or "unnamed" * is_unnamed)
        return found - {""}

    def unknown_variable(self, relation: Relation) -> str:
        """A letter whose moment is stated, if it is a usual one for a queue or the moment is a figure."""
        moments = (argument for name, argument in heads(relation) if argument is not None and name.base in MOMENTS)
        inner = (name for argument in moments for name, _ in heads(argument) if not self.is_parameter(name))
        has_figure = any(map(is_rounded, relation.sides))
        return next((name.base for name in inner if has_figure or name.base in _QUEUE_LETTERS), "")

    def has_parameters(self, node: Node, at: Position) -> bool:
        return any(
            self.is_parameter(name) or name.letter in self.introduced or self._follows(name, at)
            for name, _ in heads(node)
        )

    def is_index(self, letter: str) -> bool:
        return (letter in _INDEX_LETTERS or letter in self._notation.domains) and not self._subject.parameter_name(
            letter
        )

    def is_level(self, letter: str) -> bool:
        return self._notation.domains.get(letter, ()) is None

    def condition_letters(self, relation: Relation) -> frozenset[str]:
        """The index letters that it is a condition on, if it is one."""
        found, signs = frozenset(filter(self.is_index, letters(relation))), set(relation.signs)
        is_bare = any(all(map(letter_of, leaves([side]))) and letters(side) & found for side in relation.sides[:2])
        is_sum = (
            isinstance(first := relation.sides[0], Operation) and first.operator in ("+", "abs") and "=" not in signs
        )
        is_value = signs & {":=", "~"} or any(
            is_rounded(side) for side in relation.sides if not isinstance(side, Group)
        )
        if not (is_bare or is_sum) or is_value:
            return frozenset()
        others = (name for name, _ in heads(relation) if name.letter not in found and name.base not in _SETS)
        is_plain = signs & {"in", "notin"} or all(
            self._is_whole(name) or (name.letter and "=" not in signs) for name in others
        )
        return found if is_plain else frozenset()

    def _is_whole(self, name: Name) -> bool:
        parameter = self._subject.parameter_name(self.spelled(name))
        return parameter is not None and isinstance(self._subject.parameter(parameter), int)

    def head(self, node: Node) -> Head | None:
        """A name that could be defined, since it is no parameter or variable."""
        name, argument = (node.name, node.argument) if isinstance(node, Call) and node.power is None else (node, None)
        arguments = tuple(map(letter_of, argument.items)) if argument else ()
        if not isinstance(name, Name) or not all(arguments) or (argument and argument.bracket != "("):
            return None
        is_parameter = self._subject.parameter_name(self.spelled(name)) and not name.primes and not self._has_mark(name)
        is_function = name.base in ("det", "min", "max", "1", *MOMENTS) and argument is not None
        is_variable = self.spelled(name) in self.variables and name.font != "script"
        return None if is_parameter or is_function or is_variable else Head(name, arguments)

    def new_head(self, node: Node) -> Head | None:
        """The same, unless it is an index or an argument."""
        found = self.head(node)
        return None if found and found.name.letter in (*self._notation.arguments, *self._notation.domains) else found

    def definition(self, head: Head, body: Node | None, at: Position, place: Place) -> Definition:
        """A letter in the subscript is a free index if the body uses it, or if it is i, j or k."""
        written, used = leaves(head.name.sub), {*"ijk", *(letters(body) if body else ())}
        nodes = [piece for node in written for piece in (run_together(node) if isinstance(node, Operation) else [node])]
        free = [letter_of(node) in used and not self.is_parameter(node) for node in nodes]
        is_word = len(nodes) > len(written) and not all(f or isinstance(node, Number) for f, node in zip(free, nodes))
        spelling = self._indices.spelling(head.name, IndexScope(at), True)
        if is_word or not any(free):
            return Definition(head.name, spelling.text, [], [], head.arguments, body, at, place)
        pattern = [letter_of(node) or (node.text if isinstance(node, Number | Text) else "?") for node in nodes]
        return Definition(head.name, spelling.key(len(nodes)), pattern, free, head.arguments, body, at, place)

    def is_about_model(self, atoms: Sequence[Atom]) -> bool:
        """Of a clause that is not understood: whether it may state something about the model."""
        every = list(every_atom(atoms))
        names = {atom.text for atom in every if atom.kind == "letter"}
        unknown = any(atom.kind == "unknown" and atom.text not in glyphs.STANDARD for atom in every)
        scripted = {a.text for a, b in zip(every, every[1:]) if b.kind == "script" or b.is_sign("([{'")}  # noqa: RUF007
        quantities = {
            *self._notation.probabilities - {"p"},
            *self._notation.functions,
            *MOMENTS,
            *CHANCES,
            "pi",
            "A",
            "B",
            "gamma",
            "Lbar",
        }
        has_label = any(atom.is_sign(";") for atom in every) and bool(names & {"p", "n"})
        return (
            unknown
            or has_label
            or bool(scripted & quantities)
            or bool(names & {"eta", "eff", "GI", *self._subject.words - self._stems})
        )

    def names_parameters(self, atoms: Sequence[Atom]) -> bool:
        return any(atom.kind == "letter" and atom.text in self._stems for atom in every_atom(atoms))

    def is_stem(self, node: Node) -> bool:
        """Such as mu, where the parameters are mu_1, mu_2 and so on."""
        return letter_of(node) in self._stems and not self.is_parameter(node)

    def _follows(self, name: Name, at: Position) -> bool:
        found = self.definition_of(name, at)
        return found is not None and found.body is not None and not isinstance(found.body, Number | Matrix)

    @staticmethod
    def _has_mark(name: Name) -> bool:
        return isinstance(name.sup, Text | Group) or (isinstance(name.sup, Name) and len(name.sup.base) > 1)

    def _is_measure(self, name: Name, spelled: str) -> bool:
        mark = "" if name.sup is None else letter_of(unwrapped(name.sup))
        if "eff" in (*spelled.split("_"), mark) and name.base in ("lam", "rho"):
            return bool(self._subject.measure_name(f"{name.base}_eff_1"))
        try:
            is_mean = name.base.endswith("bar") and self._subject.measure_name("mean", [spelled.replace("bar", "", 1)])
            return bool(is_mean or self._subject.measure_name(spelled))
        except FaultError:
            return True
