"""Walks the tree of an expression. Its numbers say what kind of value it has, and names.py what a name means."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import comb, factorial
from typing import Any, NamedTuple, Protocol

import numpy as np

from symbolic_jsq.arithmetic.far import Far, Window
from symbolic_jsq.errors import quoted
from symbolic_jsq.manuscripts.syntax import (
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
    letters,
    unwrapped,
)
from symbolic_jsq.verification.meaning.indices import Index, IndexScope, Indices, UnboundError, exact_number
from symbolic_jsq.verification.meaning.notation import Domain, leaves
from symbolic_jsq.verification.meaning.samples import MOST_LEVELS, Sample, added, product
from symbolic_jsq.verification.subject import Located

_MOST_EXPONENT = 1000
_MOST_STEPS = 200_000  # for one side of one statement

Result = Any  # of the type that the numbers have


class Numbers(Protocol):
    """Its values add, multiply and negate."""

    @property
    def sample(self) -> Sample:
        """For all that only a numeric solution has."""

    def number(self, value: Fraction | int | Far) -> Result: ...
    def parameter(self, name: str) -> Result: ...
    def argument(self) -> Result: ...
    def probability(self, site: Located) -> Result: ...
    def generating(self, phase: int, argument: Result, order: int) -> Result: ...
    def power(self, base: Result, exponent: int | Far) -> Result: ...
    def bounded(self, value: Result) -> Result: ...


class Found(NamedTuple):
    """A name's value, and whether its superscript, the bracket after it and its primes went into that."""

    value: Result
    takes_sup: bool = False
    takes_argument: bool = False
    takes_primes: bool = False


class NoCaseError(Exception):
    """No case of a piecewise value applies at these indices."""


class Walker(ABC):
    """Everything but the meaning of names."""

    def __init__(self, indices: Indices, numbers: Numbers) -> None:
        self.indices, self.numbers, self.subject = indices, numbers, indices.subject
        self.steps = 0

    @abstractmethod
    def named(self, name: Name, argument: Group | None, power: Node | None, scope: IndexScope) -> Result: ...

    @abstractmethod
    def is_function(self, call: Call, scope: IndexScope) -> bool: ...

    def value(self, node: Node, scope: IndexScope) -> Result:
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise UnreadableError("it takes too long to work out")
        match node:
            case Number():
                return self.numbers.number(exact_number(node))
            case Name():
                return self.named(node, None, None, scope)
            case Call(name, argument, power):
                return self.named(name, argument, power, scope)
            case Group("⟨", items):
                return self.named(Name("E"), Group("[", items), None, scope)
            case Group(_, (item,)):
                return self.value(item, scope)
            case Group("(" | "[", items):
                return self._array([self.value(item, scope) for item in items])
            case Matrix(rows, _, False) if len(set(map(len, rows))) == 1:
                return self._array([self._array([self.value(entry, scope) for entry in row]) for row in rows])
            case Operation(operator, operands):
                return self.numbers.bounded(self._operation(operator, operands, scope))
            case Repeated():
                return self._repeated(node, scope)
            case Cases(rows):
                for value, conditions in rows:
                    if all(self.indices.truth(each, scope) for each in conditions or ()):
                        return self.value(value, scope)
                raise NoCaseError
            case Text(text) if text.isidentifier():
                return self.named(Name(text), None, None, scope)
            case Text(text):
                raise UnreadableError(f"{quoted(text)} in it is not understood")
        raise UnreadableError("it has a list, a set or a relation where a number is needed")

    def raised(self, base: Result, power: Node, scope: IndexScope) -> Result:
        if isinstance(base, np.ndarray) and letter_of(power) in ("T", "t"):
            return base.T
        if isinstance(power, Text):
            raise UnreadableError(f"the superscript {quoted(power.text)} is not understood")
        exponent = self.indices.index(power, scope)
        if isinstance(exponent, Fraction) and exponent.denominator == 2:
            base, exponent = self.numbers.sample.root(base), exponent.numerator
        parts = exponent.coefficients if isinstance(exponent, Far) else [exponent]
        if any(isinstance(part, tuple) or abs(part) > _MOST_EXPONENT or part != int(part) for part in parts):
            raise UnreadableError(f"it has an exponent that is not whole, or is above {_MOST_EXPONENT}")
        return self.numbers.power(base, exponent if isinstance(exponent, Far) else int(exponent))

    def endless(self, term: Callable[[IndexScope, Index], Result], start: int, scope: IndexScope) -> Result:
        """Two large levels cannot be compared, so that of an outer sum is hidden from this one."""
        outer = {letter for letter, value in scope.bound.items() if isinstance(value, Far)}
        inner = scope._replace(bound={k: v for k, v in scope.bound.items() if k not in outer})
        try:
            return self.numbers.sample.endless(lambda n: term(inner, n), start)
        except UnboundError as error:
            raise (
                UnreadableError("it has one infinite sum within another") if error.letter in outer else error
            ) from None

    def domain(self, error: UnboundError, node: Node, conditions: Sequence[Node]) -> Domain:
        """What a free letter ranges over, before any condition narrows it."""
        letter, notation = error.letter, self.indices.notation
        if letter in (own := notation.domains_in(node)):
            return own[letter]
        is_stated = any(letter in letters(condition) for condition in conditions)
        if error.is_number and self.subject.numbering and notation.domains.get(letter, ()) is not None:
            return self.subject.numbering if letter in "ijklm" or is_stated else self._unknown(letter)
        if letter in notation.domains:
            return notation.domains[letter]
        return (None if letter == "n" else range(-1, 100)) if is_stated else self._unknown(letter)

    def _unknown(self, letter: str) -> Domain:
        raise UnreadableError(f"{letter} is neither a parameter nor defined: say what it is with --notation")

    def _array(self, entries: Sequence[Result]) -> Result:
        """A vector of numbers, or a matrix of rows. One with a single row or column is a vector too."""
        self.numbers.sample  # noqa: B018 (only samples have arrays)
        shapes = {np.shape(each) if isinstance(each, np.ndarray) else () for each in entries}
        if len(shapes) > 1 or len(min(shapes)) > 1:
            raise UnreadableError("it has a matrix of matrices, or rows that differ in length")
        array = np.array(entries, object)
        return array.ravel() if 1 in array.shape else array

    def _operation(self, operator: str, operands: Sequence[Node], scope: IndexScope) -> Result:
        first, numbers = operands[0], self.numbers
        match operator:
            case "+" | "*":
                combine = added if operator == "+" else product
                return reduce(lambda a, b: numbers.bounded(combine(a, b)), (self.value(e, scope) for e in operands))
            case "-":
                return product(numbers.number(-1), self.value(first, scope))
            case "%":
                return product(numbers.number(Fraction(1, 100)), self.value(first, scope))
            case "fraction":
                return product(self.value(first, scope), numbers.power(self.value(operands[1], scope), -1))
            case "divisor":
                return self._divisor(first, operands[1:], scope)
            case "^" if operands[1] == Text("+"):
                return numbers.number(self.indices.index(Operation(operator, tuple(operands)), scope))
            case "^":
                return self.raised(self.value(first, scope), operands[1], scope)
            case "root":
                return numbers.sample.root(self.value(first, scope))
            case "abs" if _is_matrix_name(first):
                return self.named(Name("det"), Group("(", (first,)), None, scope)
            case "abs" if numbers.sample and not isinstance(value := self.value(first, scope), np.ndarray):
                return abs(value) if hasattr(value, "__abs__") else numbers.sample.enclosed(value)
            case "T" if isinstance(value := self.value(first, scope), np.ndarray):
                return value.T
            case "entry" if isinstance(value := self.value(first, scope), np.ndarray):
                place = self.indices.flat(operands[1:], scope)
                if len(place) == value.ndim and all(k in range(1, size + 1) for k, size in zip(place, value.shape)):
                    return value[tuple(k - 1 for k in place)]
            case "!" | "binomial":
                counts = self.indices.flat(operands, scope)
                if all(not isinstance(k, Far) and k in range(MOST_LEVELS) for k in counts):
                    return numbers.number(factorial(counts[0]) if operator == "!" else comb(*counts))
            case "at" | "limit" if len(operands) == 2 and isinstance(point := operands[1], Relation):
                return self._at(first, point, operator == "limit", scope)
            case "derivative" if isinstance(call := unwrapped(first), Call) and call.argument.items == operands[1:2]:
                order = self.indices.index(operands[2], scope)
                if (
                    call.power is None
                    and order in range(1, 20)
                    and self.indices.notation.function(call.name, call.argument)
                ):
                    return self.value(replace(call, name=replace(call.name, primes=call.name.primes + order)), scope)
        names = {
            "T": "a prime or a transposition",
            "entry": "a subscript on a bracket",
            "without": "a set",
            "union": "a set",
        }
        raise UnreadableError(f"{names.get(operator, f'the operation {operator!r}')} in it is not understood")

    def _divisor(self, divisor: Node, following: Sequence[Node], scope: IndexScope) -> Result:
        """What follows a/b with no sign may stand above the line or below it. Only an unknown is taken as above."""
        after = following[0] if following else None
        if isinstance(divisor, Call) and not self.is_function(divisor, scope):
            after, divisor = Operation("^", (divisor.argument, divisor.power or Number("1"))), divisor.name
        head = (after.name, after.argument) if isinstance(after, Call) else (after, None)
        notation = self.indices.notation
        is_unknown = isinstance(head[0], Name) and (notation.state(*head) or notation.function(*head))
        is_closed = isinstance(divisor, Group) and isinstance(after, Name | Call | Repeated)
        if after is not None and not (is_unknown or is_closed):
            raise UnreadableError("what follows a / in it may stand above the line or below: write it as a fraction")
        inverse = self.numbers.power(self.value(divisor, scope), -1)
        return inverse if after is None else product(inverse, self.value(after, scope))

    def _at(self, body: Node, point: Relation, is_limit: bool, scope: IndexScope) -> Result:
        letter, target = letter_of(point.sides[0]), point.sides[-1]
        if letter not in self.indices.notation.arguments or point.signs != ("to" if is_limit else "=",):
            raise UnreadableError("only a limit or a value in z is understood")
        if isinstance(target, Operation) and target.operator == "^" and isinstance(target.operands[1], Text):
            target = target.operands[0]  # from one side
        try:
            return self.value(body, scope._replace(held={**scope.held, letter: self.value(target, scope)}))
        except ZeroDivisionError:
            raise UnreadableError("its limit is not found by putting the value in") from None

    def _repeated(self, node: Repeated, scope: IndexScope) -> Result:
        below = leaves(node.below)
        if not below:
            raise UnreadableError("a sum in it does not say what it runs over")
        conditions = [each for each in below if isinstance(each, Relation)]
        names = [letter for each in below for letter in self._running(each, scope)]
        names = [name for name in dict.fromkeys(names) if self.subject.parameter_name(name) is None]
        if not names:
            raise UnreadableError("a sum in it does not say what it runs over")
        if node.above is not None:
            first = conditions[0] if conditions else Relation(("=",), (below[0], Number("0")))
            if first.signs != ("=",) or not conditions:
                raise UnreadableError("the bounds of a sum in it are not understood")
            conditions[:1] = [Relation((">=",), first.sides), Relation(("<=",), (first.sides[0], node.above))]
        unbound = {name: value for name, value in scope.bound.items() if name not in names}
        terms = list(self._terms(node, names, conditions, scope._replace(bound=unbound)))
        combine, unit = (added, 0) if node.operator == "sum" else (product, 1)
        return reduce(lambda a, b: self.numbers.bounded(combine(a, b)), terms) if terms else self.numbers.number(unit)

    @staticmethod
    def _running(below: Node, scope: IndexScope) -> list[str]:
        if not isinstance(below, Relation):
            return [letter_of(below)] * bool(letter_of(below))
        sides = [list(map(letter_of, leaves([side]))) for side in below.sides]
        own = [side for side in sides if all(side)]
        is_pair = below.signs[0] in ("<", "<=") and len(own) > 1 and not any(each[0] in scope.bound for each in own)
        return [letter for side in (own if is_pair else own[:1]) for letter in side if letter != "inf"]

    def _terms(
        self, node: Repeated, names: Sequence[str], conditions: Sequence[Node], scope: IndexScope
    ) -> Iterator[Result]:
        letter, *others = names
        ready = [each for each in conditions if letter in letters(each) and letters(each).isdisjoint(others)]

        def term(outer: IndexScope, value: Index) -> Result:
            inner = outer.binding({letter: value})
            if not others:
                return self.value(node.body, inner)
            return reduce(added, self._terms(node, others, conditions, inner), self.numbers.number(0))

        domain = self.domain(UnboundError(letter, is_number=True), node.body, ready) if node.above is None else None
        if domain is not None:
            admitted = (v for v in domain if all(self.indices.truth(c, scope.binding({letter: v})) for c in ready))
            yield from (term(scope, value) for value in admitted)
            return
        single, start = self.levels(letter, ready, scope)
        yield from (term(scope, value) for value in single)
        if start is not None and node.operator != "sum":
            raise UnreadableError("it has an infinite product")
        yield from [] if start is None else [self.endless(term, start, scope)]

    def levels(self, letter: str, conditions: Sequence[Node], scope: IndexScope) -> tuple[list[int], int | None]:
        """The single values that the conditions admit, and the value from which on they admit all."""
        if any(isinstance(scope.bound.get(each), Far) for condition in conditions for each in letters(condition)):
            self.numbers.sample  # noqa: B018 (a bound that grows with n is no linear form)
            raise UnreadableError("it has one infinite sum within another")

        def admits(value: Index) -> bool:
            return all([self.indices.truth(each, scope.binding({letter: value})) for each in conditions])  # noqa: C419

        window, lowest = Window(), min(self.subject.levels.lowest, 0)
        is_open = admits(window.number(0, 1))
        lowest -= 0 if admits(lowest - 4) else 3
        end = max(lowest, lowest if window.lowest is None else window.lowest)
        if end - lowest > MOST_LEVELS:
            raise UnreadableError(f"a range in it reaches beyond {MOST_LEVELS}")
        single = [value for value in range(lowest, end) if admits(value)]
        while is_open and single[-1:] == [end - 1]:
            end = single.pop()
        return single, end if is_open else None


def _is_matrix_name(node: Node) -> bool:
    return isinstance(node, Call) and node.name.base == "A"
