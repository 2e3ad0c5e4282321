"""Subscripts, bounds and conditions: whole numbers, phases, and any large level."""

import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from math import inf
from typing import Any, NamedTuple

from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.manuscripts.syntax import (
    DOTS,
    Call,
    Group,
    Name,
    Node,
    Number,
    Operation,
    Relation,
    Text,
    UnreadableError,
    letter_of,
    unwrapped,
)
from symbolic_jsq.reading.numbers import read_number
from symbolic_jsq.verification.meaning.definitions import Definition, Definitions, Position
from symbolic_jsq.verification.meaning.notation import Notation, leaves, run_together
from symbolic_jsq.verification.subject import CheckedModel

Index = Any  # an int, a Fraction, a Far, infinity, or a tuple for a phase
COMPARISONS = {
    **dict.fromkeys(("=", "==", ":=", "=:"), operator.eq),
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_WORDS = {"inf": inf, "true": 1, "false": 0}
_DEEPEST = 20


class IndexScope(NamedTuple):
    """``bound`` has the values of index letters, and ``held`` those of the arguments of functions."""

    position: Position
    bound: Mapping[str, Index] = {}
    held: Mapping[str, Any] = {}
    depth: int = 0

    def binding(self, values: Mapping[str, Index]) -> "IndexScope":
        return self._replace(bound={**self.bound, **values})


class UnboundError(Exception):
    """A letter stands for an index that has no value yet. ``is_number`` says that it numbers a family like mu_i."""

    def __init__(self, letter: str, is_number: bool = False) -> None:
        super().__init__(letter)
        self.letter, self.is_number = letter, is_number


class Spelling(NamedTuple):
    """A name with its scripts worked out. ``parts`` has an index's value, or its text if it has none."""

    base: str
    parts: tuple[Index, ...]
    mark: str

    @property
    def text(self) -> str:
        return "_".join([self.base, *("?" if isinstance(part, Far) else str(part) for part in self.parts)]) + self.mark

    def key(self, count: int) -> str:
        """That of a definition with free indices."""
        return f"{self.base}/{count}{self.mark}"


@lru_cache(maxsize=4096)
def exact_number(node: Number) -> Fraction:
    if node.is_cut:
        raise UnreadableError(f"{quoted(node.text)} is cut short, in the middle of a formula")
    whole, comma, rest = node.text.partition(",")
    if comma and len(rest) == 3 and whole != "0":
        raise UnreadableError(f"the comma in {quoted(node.text)} may mark thousands or decimals")
    try:
        return read_number("a number", node.text.replace(",", "."))
    except InputError as error:
        raise UnreadableError(str(error).rstrip(".")) from None


class Indices:
    """``reads`` counts the uses of bound letters, and ``comparisons`` those of a large level with anything."""

    def __init__(self, subject: CheckedModel, notation: Notation, definitions: Definitions) -> None:
        self.subject, self.notation, self.definitions = subject, notation, definitions
        self.reads = self.comparisons = 0

    def index(self, node: Node, scope: IndexScope) -> Index:
        match node:
            case Number(text, False) if text.isdecimal() and len(text) < 10:
                return int(text)
            case Number():
                number = exact_number(node)
                return int(number) if number.denominator == 1 else number
            case Name(sup=None):
                return self._named(node, scope)
            case Text(text) if text in _WORDS:
                return _WORDS[text]
            case Text(text) if text.isidentifier():
                return self._named(Name(text), scope)
            case Group(bracket, items) if bracket in ("", "(", "["):
                values = self.flat(items, scope)
                return values[0] if len(values) == 1 else values
            case Call(Name("min" | "max" as base), Group(_, items), None):
                return {"min": min, "max": max}[base](self._compared(self._numbers(items, scope)))
            case Call(name, Group(items=(item,)), None):
                return self.index(Operation("*", (name, item)), scope)
            case Operation("^", (base, Text("+"))):
                return self.index(Call(Name("max"), Group("(", (base, Number("0")))), scope)
            case Operation("+" | "*" as sign, operands):
                return reduce(operator.add if sign == "+" else operator.mul, self._numbers(operands, scope))
            case Operation("-" | "abs" as sign, operands):
                [value] = self._numbers(operands, scope)
                return -value if sign == "-" else abs(value)
            case Operation("fraction", operands) if (pair := self._numbers(operands, scope))[1] != 0:
                return pair[0] * Fraction(1) / pair[1]
        raise UnreadableError("an index, a bound or an exponent in it is not a whole number")

    def flat(self, nodes: Sequence[Node], scope: IndexScope) -> tuple[Index, ...]:
        values = (self.index(node, scope) for node in leaves(nodes))
        return tuple(each for value in values for each in (value if isinstance(value, tuple) else [value]))

    def truth(self, node: Node, scope: IndexScope) -> bool:
        if isinstance(node, Group):
            return all([self.truth(item, scope) for item in node.items])  # noqa: C419 (each must be understood)
        if not isinstance(node, Relation):
            raise UnreadableError("a condition in it compares nothing")
        return all([self._holds(*link, scope) for link in zip(node.sides, node.signs, node.sides[1:])])  # noqa: C419

    def spelling(self, name: Name, scope: IndexScope, with_sup: bool) -> Spelling:
        base = name.base + "cal" * (name.font == "script" and name.base not in ("P", "E", "G", "D"))
        sup = "" if name.sup is None or not with_sup else "^" + "_".join(map(_text, self._parts([name.sup], scope)))
        return Spelling(base, self._parts(name.sub, scope), sup)

    def definition(self, spelling: Spelling, scope: IndexScope) -> tuple[Definition, dict[str, Index]] | None:
        """The one in force, and the values of its free indices."""
        if spelling.base.removesuffix("cal") not in self.definitions.bases:
            return None
        parts = spelling.parts
        digits = tuple(map(int, str(parts[0]))) if len(parts) == 1 and type(parts[0]) is int and parts[0] > 9 else parts
        keys = dict.fromkeys([spelling.text, spelling.key(len(parts)), spelling.key(len(digits)), spelling.key(1)])
        for each in self.definitions.candidates(list(keys), scope.position):
            values = next((v for v in (parts, digits, (parts,)) if len(v) == len(each.pattern)), parts)
            if any(not free and _text(value) != text for free, value, text in zip(each.free, values, each.pattern)):
                continue
            bound = {letter: value for free, letter, value in zip(each.free, each.pattern, values) if free}
            if unknown := [value for value in bound.values() if isinstance(value, str)]:
                if len(unknown[0]) > 1:
                    continue
                raise UnboundError(unknown[0], is_number=True)
            if all(self.truth(condition, IndexScope(each.position, bound)) for condition in each.conditions):
                each.is_used = True
                return each, bound
        return None

    def _parts(self, nodes: Sequence[Node], scope: IndexScope) -> tuple[Index, ...]:
        parts: list[Index] = []
        for node in leaves(nodes):
            pieces = run_together(node) if isinstance(node, Operation) else (node,)
            if isinstance(node, Text):
                parts.append(node.text)
            elif not all(letter_of(each) or isinstance(each, Number) for each in pieces):
                parts.append(self.index(node, scope))
            elif len(pieces) > 1 and not all(letter_of(each) in ("", *scope.bound, *"ijk") for each in pieces):
                parts.append("".join(letter_of(each) or _text(self.index(each, scope)) for each in pieces))
            else:
                parts += (each for piece in pieces for each in self._part(piece, scope))
        return tuple(parts)

    def _part(self, node: Node, scope: IndexScope) -> Iterator[Index]:
        if isinstance(node, Number) and node.text.startswith("0") and len(node.text) > 1:
            yield node.text
        elif (letter := letter_of(node)) and letter not in scope.bound:
            yield letter
        else:
            yield from self.flat([node], scope)

    def _numbers(self, nodes: Sequence[Node], scope: IndexScope) -> list[Index]:
        values = [self.index(node, scope) for node in nodes]
        if any(isinstance(value, tuple | float) for value in values):
            raise UnreadableError("it computes with a phase, or with infinity")
        return values

    def _compared(self, values: list[Index]) -> list[Index]:
        self.comparisons += any(isinstance(value, Far) for value in values)
        return values

    def _named(self, name: Name, scope: IndexScope) -> Index:
        spelling = self.spelling(name, scope, False)
        if spelling.text in scope.bound:
            self.reads += 1
            return scope.bound[spelling.text]
        if (parameter := self.subject.parameter_name(spelling.text)) is not None:
            value = self.subject.parameter(parameter)
            if not isinstance(value, int | Fraction):
                raise UnreadableError(
                    f"an index, a bound or a condition in it depends on {parameter}, which has no value"
                )
            return int(value) if value.denominator == 1 else value
        if spelling.text in _WORDS:
            return _WORDS[spelling.text]
        if (found := self.definition(spelling, scope)) and found[0].body is not None and scope.depth < _DEEPEST:
            return self.index(
                found[0].body, IndexScope(found[0].position, {**scope.bound, **found[1]}, {}, scope.depth + 1)
            )
        if unbound := name.letter or next((part for part in spelling.parts if isinstance(part, str)), ""):
            raise UnboundError(unbound, is_number=bool(name.sub))
        raise UnreadableError(f"{spelling.text} is used as an index, but has no value")

    def _holds(self, left: Node, sign: str, right: Node, scope: IndexScope) -> bool:
        if isinstance(left, Group) and not left.bracket:
            return all([self._holds(item, sign, right, scope) for item in left.items])  # noqa: C419
        if sign in ("in", "notin") or (isinstance(right, Group) and right.bracket in ("", "{") and sign in ("=", "!=")):
            if sign == "=" and isinstance(left, Name) and left.base.isupper() and left.base not in scope.bound:
                return True  # it names the set, as in d in D = {...}
            return self._is_member(self._compared([self.index(left, scope)])[0], right, scope) == (sign in ("in", "="))
        if sign not in COMPARISONS:
            raise UnreadableError(f"a condition in it has the sign {quoted(sign)}")
        if isinstance(right, Group) and not right.bracket:
            raise UnreadableError("a condition in it compares with a list")
        first, second = self._compared([self.index(left, scope), self.index(right, scope)])
        if isinstance(first, tuple) != isinstance(second, tuple):
            raise UnreadableError("a condition in it compares a phase with a number")
        return bool(COMPARISONS[sign](first, second))

    def _is_member(self, value: Index, node: Node, scope: IndexScope) -> bool:
        match node:
            case Operation("without", (whole, part)):
                return self._is_member(value, whole, scope) and not self._is_member(value, part, scope)
            case Operation("union", parts):
                return any([self._is_member(value, part, scope) for part in parts])  # noqa: C419
            case Group("" | "{", items) if DOTS not in items:
                return any([value == self.index(item, scope) for item in items])  # noqa: C419
            case Group("" | "{", items) if not isinstance(value, tuple) and (cut := items.index(DOTS)) > 0:
                first, last = self._numbers(items[:cut], scope), self.flat(items[cut + 1 :][-1:], scope)
                if all(b - a == 1 for a, b in zip(first, first[1:])):  # noqa: RUF007
                    return bool(value >= first[0] and value <= (last or [inf])[0])
            case Name(base, sub, sup, _, font) if (least := _least_natural(node)) is not None:
                return not isinstance(value, tuple) and bool(value >= least)
            case Name(base, sub, sup, _, font):
                found = self.definition(self.spelling(node, scope, True), scope)
                if found and found[0].body is not None and scope.depth < _DEEPEST:
                    return self._is_member(value, found[0].body, scope._replace(depth=scope.depth + 1))
                if (base, sub, sup) == ("D", (), None) and (font or isinstance(value, tuple)):
                    return value in self.subject.labels
        raise UnreadableError("the set that an index ranges over is not understood")


def _least_natural(name: Name) -> int | None:
    """Where the sets of natural numbers start. Authors differ over N and Z_+, which count as starting at 1."""
    if name.base not in ("N", "Z") or name.font not in ("bb", "bold"):
        return None
    mark = unwrapped(name.sub[0]) if name.sub else name.sup
    if mark == Number("0"):
        return 0
    if isinstance(mark, Text) and (bound := re.fullmatch(">(=?)([0-9]{1,3})", mark.text)):
        return int(bound[2]) + (not bound[1])
    return 1 if mark in (Text("+"), Text("*"), Number("1")) or (mark is None and name.base == "N") else None


def is_doubtful_set(name: Name) -> bool:
    return _least_natural(name) == 1 and (
        Text("+") in (*name.sub, name.sup) if name.base == "Z" else not (name.sub or name.sup)
    )


def _text(value: Index) -> str:
    return "?" if isinstance(value, Far) else str(value)
