"""Which names are probabilities and generating functions, and which of their indices is which."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symbolic_jsq.manuscripts.syntax import (
    Call,
    Group,
    Name,
    Node,
    Number,
    Operation,
    Relation,
    Text,
    heads,
    letter_of,
    letters,
    unwrapped,
)
from symbolic_jsq.verification.subject import CheckedModel, Label

_USUAL = ("P", "pi", "p")
_ARGUMENTS = ("z", "s", "x", "u", "w", "y", "theta", "zeta", "omega")
_PHASE_LETTERS = ("d", "D", "sigma", "phi", "s")
_NEVER = ("A", "B", "E", "Var", "Cov", "Cor", "Pr", "min", "max", "1", "delta")

Domain = Sequence[int | Label] | None  # None stands for the levels


class StateName(NamedTuple):
    """``indices`` are in the model's order. One letter may stand for a whole phase."""

    indices: tuple[Node, ...]
    is_tuple: bool
    takes_sup: bool
    takes_argument: bool


class FunctionName(NamedTuple):
    phase: tuple[Node, ...]
    takes_sup: bool


def leaves(nodes: Sequence[Node]) -> tuple[Node, ...]:
    return tuple(
        leaf
        for node in nodes
        for leaf in (leaves(node.items) if isinstance(node, Group) and _is_list(node) else [node])
    )


def _is_list(group: Group) -> bool:
    return group.bracket in ("", "(", "[", "⟨")


def run_together(node: Node) -> tuple[Node, ...]:
    """Indices that have no commas between them, as in ``01`` or ``nj``."""
    if isinstance(node, Number) and node.text.isdecimal():
        return tuple(map(Number, node.text))
    if isinstance(node, Operation) and node.operator == "*":
        return tuple(part for each in node.operands for part in run_together(each))
    return (node,)


class Notation:
    """Inferred from the whole manuscript. ``assumed`` says what was, and ``doubtful`` has the letters that may mean
    something else."""

    def __init__(self, subject: CheckedModel, statements: Sequence[Node]) -> None:
        self._subject = subject
        self._size, self._width = len(subject.index_values), len(subject.labels[0]) if subject.labels else 0
        self._has_levels = bool(subject.labels) and subject.index_values[0] is None and not subject.indices
        self._level_last: set[tuple[int, bool, bool]] = set()
        self.assumed: list[str] = []
        self.doubtful: set[str] = set()
        self.functions, self.arguments = self._find_functions(statements)
        self.probabilities = self._find_probabilities(statements)
        self._find_order(statements)
        self.domains = {letter: domain for node in statements for letter, domain in self.domains_in(node).items()}

    def state(self, name: Name, argument: Group | None) -> StateName | None:
        is_function = name.base in self.functions and argument is not None and self.function(name, argument)
        return self._state(name, argument) if name.base in self.probabilities and not is_function else None

    def function(self, name: Name, argument: Group | None) -> FunctionName | None:
        if name.base not in self.functions or (argument is None and name.base in self.probabilities):
            return None
        return self._function(name, argument)

    def phase(self, nodes: Sequence[Node]) -> tuple[Node, ...] | None:
        """The indices of a phase, if these are that."""
        found = leaves(nodes)
        if len(found) == 1 < self._width:
            return found if letter_of(found[0]) else self._sized(run_together(found[0]), self._width)
        return found if len(found) == max(self._width, 1) else None

    def domains_in(self, node: Node) -> dict[str, Domain]:
        """The values that the letters in its labels range over."""
        found: dict[str, Domain] = {}
        values, labels = self._subject.index_values, self._subject.labels
        for name, argument in heads(node):
            state, function = self.state(name, argument), self.function(name, argument)
            column = self.phase(name.sub) if name.base == "A" and argument is not None and name.sub else None
            phase = function.phase if function else column
            pairs: Iterator[tuple[Node, Domain]] = iter(())
            if state is not None:
                pairs = zip(state.indices, values if len(state.indices) == self._size else (None, labels))
            elif phase is not None:
                columns = [sorted(set(each)) for each in zip(*labels)] or [[0]]
                pairs = zip(phase, columns if len(phase) == len(columns) else [labels])
            for index, domain in pairs:
                for letter in letters(index):
                    if self._subject.parameter_name(letter) is None and (domain is not None or letter not in found):
                        known = found.get(letter)
                        found[letter] = [v for v in domain if v in known] or domain if domain and known else domain
        return found

    @staticmethod
    def _sized(nodes: tuple[Node, ...], size: int) -> tuple[Node, ...] | None:
        return nodes if len(nodes) == size else None

    def _state(self, name: Name, argument: Group | None) -> StateName | None:
        if name.primes or (not name.sub and argument is None) or self._is_parameter(name):
            return None
        if not name.sub and argument is not None and len(argument.items) == 1:
            inner = letter_of(argument.items[0])
            if len(inner) > 1 or inner in _ARGUMENTS or name.font == "bold":  # an event, or a function of z
                return None
        sup = () if name.sup is None or isinstance(name.sup, Text) else (name.sup,)
        given = () if argument is None else argument.items
        for parts in ((name.sub,), (name.sub, sup), (name.sub, (), given)):
            flat = [node for part in parts for node in part]
            if not parts[-1] or any(isinstance(each, Relation | Text) for each in leaves(flat)):
                continue
            indices = self._indices(flat, (len(name.sub), len(parts) == 2, len(parts) == 3), name.base)
            if indices is not None:
                is_tuple = len(flat) == 1 and isinstance(flat[0], Group) and flat[0].bracket == "("
                return StateName(indices, is_tuple, len(parts) == 2, len(parts) == 3)
        return None

    def _indices(self, parts: Sequence[Node], form: tuple[int, bool, bool], base: str) -> tuple[Node, ...] | None:
        if len(parts) == 1 and isinstance(whole := parts[0], Group) and len(whole.items) > 1:
            parts = whole.items
        found = leaves(parts)
        if len(found) == 1 < self._size and form[0] and not self._subject.has_fixed_labels:
            found = run_together(found[0])
        if not self._has_levels:
            return self._sized(found, self._size)
        if len(found) == 2 < self._size:
            level, phase = found[::-1] if letter_of(found[0]) in _PHASE_LETTERS else found
            is_phase = letter_of(phase) in _PHASE_LETTERS or (base == "P" and letter_of(phase) in ("j", "i"))
            return (level, phase) if is_phase else None
        is_phase_first = (
            self._width > 1 and len(leaves(parts[-1:])) == 1 and (len(parts) == 2 or (form[0] > 0 and any(form[1:])))
        )
        if len(found) == self._size and (is_phase_first or form in self._level_last):
            return (found[-1], *found[:-1])
        is_apart = len(parts) == len(found) == self._width > 1 and not self._subject.has_fixed_labels
        return found if len(found) == self._size or is_apart else None

    def _function(self, name: Name, argument: Group | None) -> FunctionName | None:
        if not self._subject.labels or (argument is not None and (len(argument.items) != 1 or argument.bracket != "(")):
            return None
        if not name.sub and self._width == 0:
            return FunctionName((Number("0"),), False) if argument is not None and name.font != "bold" else None
        takes_sup = not name.sub and isinstance(name.sup, Group)
        phase = self.phase([name.sup] if takes_sup and name.sup else name.sub)
        return None if phase is None or self._is_parameter(name) else FunctionName(phase, takes_sup)

    def _is_parameter(self, name: Name) -> bool:
        """Such as p_1, or p_i."""
        if len(name.sub) > 1 or not all(isinstance(each, Number | Name) for each in name.sub):
            return False
        first = name.sub[0] if name.sub else None
        suffix = first.text if isinstance(first, Number) else "1" * bool(first)
        return self._subject.parameter_name(name.base + suffix) is not None

    def _find_functions(self, statements: Sequence[Node]) -> tuple[set[str], set[str]]:
        """G, and any letter that has a phase and a variable, and is not just an abbreviation."""
        arguments: defaultdict[str, set[str]] = defaultdict(set)
        related, defined = {"G"}, set[str]()
        for statement in statements:
            calls = [(n, a) for n, a in heads(statement) if a and n.base not in _NEVER and self._function(n, a)]
            for name, argument in calls:
                letter = letter_of(argument.items[0])
                is_free = letter not in "nkijmld" if name.base == "G" else letter in _ARGUMENTS
                arguments[name.base] |= {letter} if is_free and not self._subject.parameter_name(letter) else set()
            counts = Counter(name.base for name, _ in calls)
            has_state = any(name.base in _USUAL and self._state(name, a) for name, a in heads(statement))
            is_marked = {name.base for name, _ in calls if self._subject.has_fixed_labels and len(leaves(name.sub)) > 1}
            related |= is_marked | {base for base, count in counts.items() if count > 1 or has_state}
            head = statement.sides[0] if isinstance(statement, Relation) else None
            if isinstance(head, Call) and counts[head.name.base] == 1 and not has_state and not is_marked:
                defined.add(head.name.base)
        used = {base for base in related if arguments[base] and (base == "G" or base not in defined)}
        if "G" in used and not self._subject.has_fixed_labels:
            used = {"G"}
        self.doubtful |= used - {"G"} if len(used) > 1 else set()
        variables = {letter for base in used for letter in arguments[base]}
        self.assumed += [f"{each} for G" for each in sorted(used - {"G"})]
        self.assumed += [f"{each} for z" for each in sorted(variables - {"z"})]
        return used | {"G"}, variables | {"z"}

    def _find_probabilities(self, statements: Sequence[Node]) -> set[str]:
        """P, and any letter whose labels are unmistakable, or that relates several states."""
        used: set[str] = set()
        for statement in statements:
            states = [
                (name.base, found)
                for name, argument in heads(statement)
                if name.base not in _NEVER and name.font != "bold" and (found := self._state(name, argument))
                if not (name.base in self.functions and self._function(name, argument)) or name.base in _USUAL
                if not (argument and letter_of(argument.items[0]) in self.arguments)
            ]
            for base, count in Counter(base for base, _ in set(states)).items():
                own = [found.indices for each, found in states if each == base]
                is_marked = self._subject.has_fixed_labels and any(len(each) == self._size for each in own)
                is_shifted = any(isinstance(index, Operation) and letters(index) for each in own for index in each)
                is_related = count > 1 and (base in _USUAL or is_shifted) and not self._subject.has_fixed_labels
                used |= (
                    {base} if base == "P" or is_related or (is_marked and _has_semicolon(statement, base)) else set()
                )
                used |= {base} if is_marked and base in _USUAL else set()
        if not self._subject.has_fixed_labels and used & set(_USUAL):
            used &= set(_USUAL)
        self.doubtful |= used - set(_USUAL) if len(used) > 1 else set()
        self.assumed += [f"{each} for P" for each in sorted(used - {"P"})]
        return used | {"P"} | ({"pi"} if not used else set())

    def _find_order(self, statements: Sequence[Node]) -> None:
        """The level is the index that takes the level's own letter, or else values that no phase has."""
        if not self._has_levels or self._subject.has_fixed_labels or self._size < 2:
            return
        votes: Counter[tuple[int, bool, bool]] = Counter()
        for name, argument in (head for statement in statements for head in heads(statement)):
            if (state := self.state(name, argument)) and len(state.indices) == self._size:
                first, last = (self._level_sign(index) for index in (state.indices[0], state.indices[-1]))
                votes[len(name.sub), state.takes_sup, state.takes_argument] += last - first
        self._level_last = {form for form, count in votes.items() if count > 0}
        self.assumed += ["the level as the last index"] * bool(self._level_last)

    def _level_sign(self, index: Node) -> int:
        found = {letter for letter in letters(index) if self._subject.parameter_name(letter) is None}
        return 3 if "n" in found else 0 if not found else 1 if isinstance(unwrapped(index), Name) else 2


def _has_semicolon(statement: Node, base: str) -> bool:
    groups = (
        each for name, argument in heads(statement) if name.base == base for each in (*name.sub, name.sup, argument)
    )
    return any(has_label(each) for each in groups if each is not None)


def has_label(node: Node) -> bool:
    """Whether it holds a phase like (1;0,1)."""
    return isinstance(node, Group) and (";" in node.marks or any(map(has_label, node.items)))
