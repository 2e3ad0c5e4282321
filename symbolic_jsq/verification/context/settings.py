"""The values that the text gives to the parameters."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NoReturn

import sympy

from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.arithmetic.sympy_values import number
from symbolic_jsq.manuscripts.syntax import (
    Group,
    Name,
    Node,
    Number,
    Relation,
    UnreadableError,
    heads,
    letters,
    unwrapped,
)
from symbolic_jsq.verification.context.roles import Roles
from symbolic_jsq.verification.judging.claims import Condition
from symbolic_jsq.verification.meaning.definitions import Position
from symbolic_jsq.verification.meaning.evaluation import NoCaseError
from symbolic_jsq.verification.meaning.forms import NotLinearError
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices, UnboundError
from symbolic_jsq.verification.meaning.names import Evaluator
from symbolic_jsq.verification.subject import FaultError, Given

_MOST_OPERATIONS, _MOST_EXPONENT, _MOST_BITS = 40, 30, 3000


class _Symbols:
    """The numbers of an Evaluator: SymPy expressions in the names of the parameters."""

    def number(self, value: Fraction | int | Far) -> Any:
        return number(value)

    def parameter(self, name: str) -> Any:
        return sympy.Symbol(name)

    def power(self, base: Any, exponent: int | Far) -> Any:
        if base == 0 or abs(exponent) > (_MOST_EXPONENT if base.is_Rational else 3):
            raise NotLinearError
        return self.bounded(base**exponent)

    def bounded(self, value: Any) -> Any:
        size = (
            abs(value.p * value.q).bit_length() / _MOST_BITS
            if value.is_Rational
            else value.count_ops() / _MOST_OPERATIONS
        )
        if size > 1 or any(abs(power.exp) > 3 for power in value.atoms(sympy.Pow)):
            raise NotLinearError
        return value

    def _refuse(self, *_: object) -> NoReturn:
        raise NotLinearError

    argument = probability = generating = _refuse
    sample = property(_refuse)


class SettingReader:
    def __init__(self, indices: Indices, roles: Roles) -> None:
        self._indices, self._roles, self._subject = indices, roles, indices.subject
        self._links: dict[str, str] = {}  # from a new symbol to the parameter that it names

    def is_setting(self, relation: Relation, at: Position) -> bool:
        roles, sides = self._roles, relation.sides
        targets = [item for item in _items(sides[0]) if self._is_target(item, sides[-1], at)]
        is_tie = len(sides) > 2 and roles.is_parameter(sides[1])
        return set(relation.signs) <= {"=", "==", ":=", "=:"} and (len(targets) == len(_items(sides[0])) or is_tie)

    def read(self, relation: Relation, conditions: Sequence[Condition], at: Position) -> dict[str, Given | None]:
        """None is the value of a parameter that is set in a way that is not understood."""
        found: dict[str, Given | None] = {}
        free = sorted(letters(relation) & set("ijk") - self._subject.values.keys())
        for values in product(self._subject.numbering, repeat=len(free)):
            scope = IndexScope(at, dict(zip(free, values)))
            own = [each for each in conditions if each.letters <= set(free)]
            try:
                if all(self._indices.truth(each.relation or Number("0"), scope) for each in own):
                    found |= self._assigned(relation.sides, scope)
            except (UnreadableError, UnboundError, NotLinearError, FaultError, NoCaseError):
                names = (
                    name for side in relation.sides[:-1] for item in _items(side) for name in self._names(item, scope)
                )
                found |= dict.fromkeys(names)
        return found

    def is_identity(self, relation: Relation, at: Position) -> bool:
        """Such as p_1 + p_2 + p_3 = 1."""
        subject = self._subject
        try:
            sides = [Evaluator(self._indices, _Symbols()).side(side, IndexScope(at)) for side in relation.sides]
        except (UnreadableError, UnboundError, NotLinearError, FaultError, NoCaseError):
            return False
        gaps = (side - sides[0] for side in sides[1:])
        own = (gap.xreplace({s: number(subject.parameter(s.name)) for s in gap.free_symbols}) for gap in gaps)
        return all(
            gap.is_finite is not False and gap is not sympy.nan and subject.field.is_zero(subject.field(gap))
            for gap in own
        )

    def _is_target(self, node: Node, value: Node, at: Position) -> bool:
        roles = self._roles
        if roles.is_parameter(node) or (isinstance(node, Name) and node.letter in roles.introduced):
            return True
        is_plain = not any(heads(value)) and (len(_items(value)) > 1 or (isinstance(node, Name) and node.base == "mu"))
        return isinstance(node, Name) and roles.is_stem(node) and is_plain and roles.definition_of(node, at) is None

    def _names(self, node: Node, scope: IndexScope) -> list[str]:
        """The parameters that a side names."""
        if not isinstance(node, Name):
            return []
        spelled, subject = self._indices.spelling(node, scope, True).text, self._subject
        family = [subject.parameter_name(f"{spelled}_{k}") for k in subject.numbering]
        own = subject.parameter_name(spelled) or self._links.get(spelled)
        if self._roles.is_stem(node) and all(family):
            return [name for name in family if name]
        return [own] if own else [spelled] * (spelled in self._roles.introduced)

    def _assigned(self, sides: Sequence[Node], scope: IndexScope) -> Iterator[tuple[str, Given]] | Mapping[str, Given]:
        *targets, value = sides
        groups = [[name for item in _items(side) for name in self._names(item, scope)] for side in targets]
        values = _items(value)
        if len(values) > 1:
            if any(len(group) != len(values) for group in groups):
                raise NotLinearError
            return {name: self._value(item, scope) for group in groups for name, item in zip(group, values)}
        names = [
            name
            for side, group in zip(targets, groups)
            if not self._is_new(side, scope) or len(sides) == 2
            for name in group
        ]
        if not names or not all(group or isinstance(side, Name) for side, group in zip(targets, groups)):
            raise NotLinearError
        new = [side.base for side in sides if isinstance(side, Name) and self._is_new(side, scope)]
        self._roles.introduced |= set(new)
        if isinstance(value, Name) and value.base in new:  # it only gives the first of them another name
            anchor = self._links.setdefault(value.base, names[0])
            return {name: sympy.Symbol(anchor) for name in (*names, *new) if name != anchor}
        return dict.fromkeys([*names, *new], self._value(value, scope))

    def _is_new(self, node: Node, scope: IndexScope) -> bool:
        roles = self._roles
        is_free = isinstance(node, Name) and node.letter not in ("", *scope.bound) and not roles.is_parameter(node)
        return is_free and isinstance(node, Name) and roles.definition_of(node, scope.position) is None

    def _value(self, node: Node, scope: IndexScope) -> Given:
        new = {name.base for name, _ in heads(node) if self._is_new(name, scope)}
        self._roles.introduced |= new
        return Evaluator(self._indices, _Symbols(), {name: sympy.Symbol(name) for name in new}).side(node, scope)


def _items(node: Node) -> Sequence[Node]:
    return inner.items if isinstance(inner := unwrapped(node), Group) and inner.bracket != "{" else [node]
