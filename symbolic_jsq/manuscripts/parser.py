"""From atoms to a tree. It takes every atom or none, and refuses what could be read in two ways."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.manuscripts.atoms import Atom
from symbolic_jsq.manuscripts.syntax import (
    DOTS,
    Call,
    Cases,
    Group,
    Matrix,
    Name,
    Node,
    Number,
    Operation,
    Relation,
    Repeated,
    Text,
    UnreadableError,
    letter_of,
    unwrapped,
)

_CLOSING = {"(": ")", "[": "]", "{": "}", "⟨": "⟩"}
_UNSEEN = ("space", "tab", "row", "label", "aside")
_CONDITION_WORDS = re.compile(r"(?i)[\s,.;]*(?:if|for|for all|when|and|)[\s,.;]*")


def parse(atoms: Sequence[Atom]) -> Node:
    """A statement. Bare lists are sides of it, as in ``i, j = 1, 2``."""
    tree = _regrouped(_Parser(atoms, 0).whole())
    match tree:
        case Relation((_, *_, "in"), (*_, Name("R" | "C", font="bb"))):  # which says only what kind of thing it is
            return Relation(tree.signs[:-1], tree.sides[:-1])
    return tree


def shown(text: str) -> str:
    """A token as it goes into a message."""
    return quoted(text).replace("\\\\", "\\")


def rows_of(block: Atom) -> list[list[list[Atom]]]:
    """The cells of a block, without its empty rows."""
    rows: list[list[list[Atom]]] = [[[]]]
    for atom in block.parts[0]:
        if atom.kind == "row":
            rows.append([[]])
        elif atom.kind == "tab":
            rows[-1].append([])
        elif atom.kind not in ("space", "label"):
            rows[-1][-1].append(atom)
    return [row for row in rows if len(row) > 1 or row[0]]


def _regrouped(group: Group) -> Node:
    relations = [index for index, item in enumerate(group.items) if isinstance(item, Relation)]
    if len(group.items) == 1 or len(relations) != 1:
        return group.items[0] if len(group.items) == 1 else group
    index, relation = relations[0], group.items[relations[0]]
    assert isinstance(relation, Relation)
    first = Group("", (*group.items[:index], relation.sides[0]), group.marks[:index])
    last = Group("", (relation.sides[-1], *group.items[index + 1 :]), group.marks[index:])
    ends = [side if len(side.items) > 1 else side.items[0] for side in (first, last)]
    return Relation(relation.signs, (ends[0], *relation.sides[1:-1], ends[1]))


class _Parser:
    def __init__(self, atoms: Sequence[Atom], depth: int, is_subscript: bool = False) -> None:
        self._is_subscript = is_subscript
        self._atoms = [atom for atom in atoms if atom.kind not in _UNSEEN]
        self._position, self._depth, self._bars = 0, depth, 0
        # Where an unseen delimiter opens what a bar will close.
        seen = 0
        self._openings = set[int]()
        for atom in atoms:
            seen += atom.kind not in _UNSEEN
            self._openings |= {seen} if atom.font == "opening" else set()

    def whole(self) -> Group:
        group = self._items("")
        if self._peek() is not None:
            self._refuse()
        return group

    def _inner(self, atoms: Sequence[Atom]) -> "_Parser":
        return _Parser(atoms, self._depth + 1)

    def _peek(self, ahead: int = 0) -> Atom | None:
        return self._atoms[self._position + ahead] if self._position + ahead < len(self._atoms) else None

    def _is_at(self, kind: str, texts: str | None = None, ahead: int = 0) -> bool:
        atom = self._peek(ahead)
        return atom is not None and atom.kind == kind and (texts is None or atom.text in texts.split())

    def _take(self, kind: str, texts: str | None = None) -> Atom | None:
        if not self._is_at(kind, texts):
            return None
        self._position += 1
        return self._atoms[self._position - 1]

    def _refuse(self, why: str = "cannot be read there") -> NoReturn:
        if (atom := self._peek()) is None:
            last = f" after {quoted(self._atoms[-1].text)}" if self._atoms else ""
            raise UnreadableError(f"it breaks off{last}")
        if atom.text.endswith("decided?"):
            raise UnreadableError("part of it depends on a conditional that cannot be decided without typesetting")
        why = "is not understood" if atom.kind == "unknown" else why
        raise UnreadableError(f"{shown(atom.text.strip().rstrip('?@') or '?')} on line {atom.place.line} {why}")

    def _items(self, bracket: str) -> Group:
        items, marks = [self._relation()], ""
        while mark := self._take("sign", ", ;"):
            items.append(self._relation())
            marks += " " if mark.font == "spaced" and not bracket else mark.text
        return Group(bracket, tuple(items), marks)

    def _relation(self) -> Node:
        sides, signs = [self._sum()], []
        while sign := self._take("relation"):
            sides.append(self._sum())
            signs.append(sign.text)
        return Relation(tuple(signs), tuple(sides)) if signs else sides[0]

    def _sum(self) -> Node:
        start, terms = self._position, [self._signed()]
        while True:
            if self._is_at("sign", "+ -"):
                terms.append(self._signed())
            elif sign := self._take("sign", "\\ ∪"):
                terms = [Operation("union" if sign.text == "∪" else "without", (_joined("+", terms), self._signed()))]
            else:
                return _joined("+", terms) if self._position > start else self._refuse()

    def _signed(self) -> Node:
        is_negative = False
        while sign := self._take("sign", "+ -"):
            is_negative ^= sign.text == "-"
        term = self._product()
        return Operation("-", (term,)) if is_negative else term

    def _product(self) -> Node:
        starts, factors = [self._position], [self._factor()]
        while True:
            if self._take("sign", "*"):
                starts.append(self._position)
                factors.append(Operation("-", (self._factor(),)) if self._take("sign", "-") else self._factor())
            elif self._take("sign", "/"):
                starts.append(self._position)
                divisor = self._factor()
                factors.append(Operation("divisor", (divisor, *([self._factor()] if self._starts_factor() else []))))
            elif not self._bars and self._is_at("sign", "|") and self._is_at("script", "_", 1):
                first = max((k for k, start in enumerate(starts) if start in self._openings), default=0)
                self._position += 1
                factors[first:] = [Operation("at", (_joined("*", factors[first:]), *self._scripts()[0]))]
            elif self._starts_factor():
                self._require_plain_factor(factors[-1])
                starts.append(self._position)
                factors.append(self._factor())
            else:
                return _joined("*", factors)

    def _starts_factor(self) -> bool:
        atom = self._peek()
        if atom is None or atom.kind != "sign":
            return atom is not None and atom.kind not in ("relation", "script")
        return atom.text in _CLOSING or (atom.text == "|" and not self._bars and not self._is_at("script", "_", 1))

    def _require_plain_factor(self, before: Node) -> None:
        """A number after a factor is more likely a label, a footnote or a slip than a product."""
        atom = self._atoms[self._position]
        is_mixed = isinstance(before, Number) and atom.kind == "fraction"
        if is_mixed and all([each.kind for each in part] == ["number"] for part in atom.parts):
            self._refuse("may be a product or a mixed number")
        is_bracketed = self._is_at("sign", "( [") and self._is_at("number", ahead=1) and self._is_at("sign", ") ]", 2)
        is_number = atom.kind == "number" and not (self._is_at("script", ahead=1) or atom.font or self._is_subscript)
        if is_bracketed or is_number:
            self._position += is_bracketed
            self._refuse("follows a factor with no sign between")

    def _factor(self) -> Node:
        self._depth += 1
        if self._depth > limits.NESTING:
            place = self._atoms[0].place
            raise InputError(f"{place.file}, line {place.line}: {limits.TOO_DEEP}")
        node = self._primary()
        while self._is_at("script") or self._is_at("sign", "' ! %"):
            if sign := self._take("sign", "! %"):
                node = Operation(sign.text, (node,))
                continue
            sub, sup, primes = self._scripts()
            if sub and not (isinstance(node, Matrix) and len(sub) == 1):  # which is its size
                node = Operation("entry", (node, *sub))
            node = Operation("T", (node,)) if primes else node
            node = node if sup is None else _raised(node, sup)
        self._depth -= 1
        return node

    def _scripts(self) -> tuple[tuple[Node, ...], Node | None, int]:
        sub: tuple[Node, ...] = ()
        sup: Node | None = None
        primes = 0
        while True:
            if self._take("sign", "'"):
                primes += 1
            elif not sub and (script := self._take("script", "_")):
                sub = self._subscript(script.parts[0])
            elif sup is None and (script := self._take("script", "^")):
                seen = [atom for atom in script.parts[0] if atom.kind not in _UNSEEN]
                if all(atom.is_sign("'") for atom in seen):
                    primes += len(seen)
                elif len(seen) == 1 and seen[0].kind in ("sign", "unknown"):
                    sup = Text(seen[0].text)
                else:
                    sup = _regrouped(self._inner(seen).whole())
            else:
                return sub, sup, primes

    def _subscript(self, atoms: Sequence[Atom]) -> tuple[Node, ...]:
        listed = [Atom("sign", ",", atom.place) if atom.kind == "row" else atom for atom in atoms]
        if not (seen := [atom for atom in listed if atom.kind not in _UNSEEN]):
            return ()
        if [atom[:2] for atom in seen] == [("script", "_")]:  # to set it smaller
            return self._subscript(seen[0].parts[0])
        if len(seen) == 1 and seen[0].kind == "sign":
            return (Text(seen[0].text),)
        if [atom.kind for atom in seen] == ["relation", "number"]:  # as in Z_{>0}
            return (Text(seen[0].text + seen[1].text),)
        group = _Parser(seen, self._depth + 1, is_subscript=True).whole()
        if ";" in group.marks:
            return (group,)
        is_one = sum(isinstance(item, Relation) for item in group.items) == 1
        return (_regrouped(group),) if is_one else group.items

    def _primary(self) -> Node:
        atom = self._peek()
        if atom is None or atom.kind in ("relation", "script", "unknown"):
            self._refuse()
        if atom.kind == "sign" and atom.text not in (*_CLOSING, "|", "..."):
            self._refuse()
        self._position += 1
        if atom.kind == "number" and not (atom.font in ("bold", "bb") and atom.text == "1"):
            return Number(atom.text, self._take("sign", "...") is not None)
        if atom.kind == "words" and not (self._is_at("script") or self._is_at("sign", "( [")):
            return Text(atom.text.strip())
        if atom.kind in ("letter", "number", "words"):
            return self._named(atom)
        if atom.kind == "block":
            return self._cases(atom) if atom.text == "cases" else self._matrix(atom)
        if atom.kind == "sign":
            return DOTS if atom.text == "..." else self._bracketed(atom.text)
        return (atom.kind == "fraction" and self._derivative(atom)) or Operation(
            atom.kind, tuple(self._single(part) for part in atom.parts)
        )

    def _single(self, atoms: Sequence[Atom]) -> Node:
        return _regrouped(self._inner(atoms).whole())

    def _bracketed(self, opening: str) -> Node:
        outer, self._bars = self._bars, int(opening == "|")
        group = self._items(opening)
        if opening == "[" and group.items[1:] == (Name("inf"),) and self._take("sign", ")"):
            group = Group("{", (group.items[0], DOTS), ",")
        elif not self._take("sign", _CLOSING.get(opening, "|")):
            self._refuse(f"stands where {opening} should be closed")
        self._bars = outer
        if opening == "|":
            return Operation("abs", (_regrouped(replace(group, bracket="")),))
        is_matrix = len(group.items) == 1 and isinstance(group.items[0], Matrix) and opening in "(["
        return group.items[0] if is_matrix else group

    def _named(self, atom: Atom) -> Node:
        sub, sup, primes = self._scripts()
        base = atom.text.strip()
        if base in ("sum", "prod"):
            return Repeated(base, sub, sup, self._product())
        if base == "lim":
            return Operation("limit", (self._product(), *sub))
        name = Name(base, sub, sup, primes, "" if atom.font == "word" else atom.font)
        if not self._is_at("sign", "( [ {"):
            needs_none = base in ("det", "log", "ln", "exp") or (
                base == "E" and not sub and self._is_at("letter", "L W D")
            )
            return Call(name, Group("[", (self._factor(),))) if needs_none else name
        self._position += 1
        argument = self._bracketed(self._atoms[self._position - 1].text)
        if not isinstance(argument, Group):
            return Operation("*", (name, argument))
        if self._is_at("script", "^"):
            _, power, primes = self._scripts() if not self._is_at("script", "_", 1) else self._refuse()
            call = Call(name, argument)
            return Operation("T", (call,)) if primes or letter_of(power) == "T" else Call(name, argument, power)
        return Call(name, argument)

    def _derivative(self, fraction: Atom) -> Node | None:
        """d/dz, with its function above the line or after it."""
        above, below = ([atom for atom in part if atom.kind not in _UNSEEN] for part in fraction.parts)
        if [atom[:2] for atom in (*above[:1], *below[:1])] != [("letter", "d")] * 2 or len(below) not in (2, 3):
            return None
        variable, has_order = self._single(below[1:]), above[1:2] and above[1].kind == "script"
        order = self._single(above[1].parts[0]) if has_order else None
        if not isinstance(variable, Name) or variable.sup != order:
            return None
        body = self._single(rest) if (rest := above[1 + bool(has_order) :]) else self._factor()
        return Operation("derivative", (body, replace(variable, sup=None), order or Number("1")))

    def _matrix(self, block: Atom) -> Node:
        rows = rows_of(block)
        entries = tuple(
            tuple(
                Number("0") if all(atom.is_sign("*.") for atom in cell) and len(cell) < 2 else self._single(cell)
                for cell in row
            )
            for row in rows
        )
        places = tuple(next((atom.place for cell in row for atom in cell), block.place) for row in rows)
        return Matrix(entries, places, block.text == "bordered") if rows else self._refuse()

    def _cases(self, block: Atom) -> Node:
        rows: list[tuple[Node, tuple[Node, ...] | None]] = []
        for value, *others in rows_of(block):
            condition = [atom for cell in others for atom in cell]
            words = "".join(atom.text for atom in condition if atom.kind == "words")
            is_rest = re.fullmatch(r"(?i)\W*(otherwise|else|elsewhere|o\.?w)\W*", words) is not None
            if not is_rest and not all(_CONDITION_WORDS.fullmatch(a.text) for a in condition if a.kind == "words"):
                raise UnreadableError(f"the case {quoted(words.strip())} is not understood")
            parted = _trimmed([a._replace(kind="sign", text=",") if a.kind == "words" else a for a in condition])
            found = None if is_rest and not parted else self._single(parted)
            conditions = found.items if isinstance(found, Group) else None if found is None else (found,)
            rows.append((self._single(_trimmed(value)), conditions))
        return Cases(tuple(rows))


def _trimmed(atoms: Sequence[Atom]) -> Sequence[Atom]:
    kept = [index for index, atom in enumerate(atoms) if not atom.is_sign(",.;") and atom.kind != "aside"]
    return atoms[kept[0] : kept[-1] + 1] if kept else []


def _joined(operator: str, operands: Sequence[Node]) -> Node:
    return operands[0] if len(operands) == 1 else Operation(operator, tuple(operands))


def _raised(node: Node, sup: Node) -> Node:
    is_list = isinstance(node, Matrix) or (isinstance(inner := unwrapped(node), Group) and len(inner.items) > 1)
    return Operation("T", (node,)) if is_list and letter_of(sup) in ("T", "t") else Operation("^", (node, sup))
