"""Gives parsed expressions their values: as linear forms in the unknowns, or as exact numbers at a sample."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.rational_functions import RationalFunction
from symbolic_jsq.chain.blocks import generate_blocks
from symbolic_jsq.chain.notation import Z
from symbolic_jsq.chain.rules import Phase
from symbolic_jsq.chain.states import Label, label_text, phase_of_label, phases
from symbolic_jsq.errors import InputError
from symbolic_jsq.methods.cramer.determinants import Determinants, cramer_determinants
from symbolic_jsq.methods.cramer.system import build_system
from symbolic_jsq.parameters.numbers import read_number
from symbolic_jsq.parameters.parameter_set import Parameters
from symbolic_jsq.verification.identities import ParameterField
from symbolic_jsq.verification.manuscript.grammar import Node, leaves
from symbolic_jsq.verification.manuscript.tokens import Token, UnreadableError
from symbolic_jsq.verification.samples import ExactSolution

# These bound the work for each symbol in the file.
_MOST_EXPONENT = 1000
_MOST_TERMS = 300
_MOST_BITS = 400_000
_MEASURES = {"gamma": "server_at", "lam_eff": "arrival_rate", "rho_eff": "utilization"}


class FaultError(Exception):
    """The equation is wrong on its face. The message says how."""


class NotLinearError(Exception):
    """The equation is no small linear form in the unknowns, so it can only be tested at samples."""


class Definition(NamedTuple):
    """``scope`` holds the earlier definitions that the expression uses."""

    number: int
    expression: Node
    scope: dict[str, "Definition"]


Scope = dict[str, Definition]


def parameter_values(parameters: Parameters) -> dict[str, Any]:
    """By name without underscores. The model's own symbols come before the standard names."""
    named = [*parameters.named(), *((symbol.name, symbol) for symbol in parameters.symbols)]
    return {name.replace("_", ""): value for name, value in named}


def checked_phase(label: Label, queues: int) -> Phase:
    phase = phase_of_label(label) if len(label) == queues else None
    if phase is None:
        raise FaultError(f"there is no phase {label_text(label)} with {queues} queues")
    return phase


class Evaluator(ABC):
    def __init__(self, parameters: Parameters) -> None:
        self.queues = parameters.queues
        self._parameters = parameter_values(parameters)
        self._defined: dict[int, Any] = {}

    def value(self, node: Node, scope: Scope) -> Any:
        """Definitions are worked out first, oldest first, so that a long chain of them needs no deep recursion."""
        needed, pending = {}, list(scope.values())
        while pending:
            definition = pending.pop()
            if definition.number not in self._defined and definition.number not in needed:
                needed[definition.number] = definition
                pending += definition.scope.values()
        for index, definition in sorted(needed.items()):
            try:
                self._defined[index] = self._walk(definition.expression, definition.scope)
            except (UnreadableError, NotLinearError, FaultError) as error:
                self._defined[index] = error
        return self._walk(node, scope)

    def _walk(self, node: Node, scope: Scope) -> Any:
        if isinstance(node, Token):
            return self._leaf(node, scope)
        if node.data == "function":
            argument = self._walk(node.children[1], scope) if node.children[1:] else self.variable("z")
            return self.function(node.children[0].value, argument)
        if node.data in ("group", "transpose"):
            raise UnreadableError("it holds a list or a matrix where a number is needed")
        result, *rest = (self._walk(child, scope) for child in node.children)
        if node.data == "negative":
            return self.multiply(result, self.number(Fraction(-1)))
        if node.data in ("divisor", "power"):
            exponent = self.integer(rest[0]) if rest else -1
            if abs(exponent) > _MOST_EXPONENT:
                raise UnreadableError(f"it has an exponent above {_MOST_EXPONENT}")
            try:
                return self.power(result, exponent)
            except ZeroDivisionError:
                raise FaultError("it divides by zero") from None
        for part in rest:
            result = self.add(result, part) if node.data == "sum" else self.multiply(result, part)
        return result

    def _leaf(self, token: Token, scope: Scope) -> Any:
        if token.kind == "NUMBER":
            try:
                return self.number(read_number("a number", token.value))
            except InputError as error:
                raise UnreadableError(str(error).rstrip(".")) from None
        if token.kind != "NAME":
            return self.unknown(token)
        name = token.value
        if name in scope:
            value = self._defined[scope[name].number]
            if isinstance(value, Exception):
                raise type(value)(*value.args)
            return value
        if name.replace("_", "") in self._parameters:
            return self.parameter(self._parameters[name.replace("_", "")])
        stem, _, queue = name.rpartition("_")
        if stem in ("mu", "p", "q", *_MEASURES) and queue.isdecimal() and not 1 <= int(queue[:9]) <= self.queues:
            raise FaultError(f"it has {name}, but there are {self.queues} queues")
        if name in ("z", "n", "eta") or (stem in _MEASURES and queue.isdecimal()):
            return self.variable(name)
        if name in ("E", "Var", "Cov", "Cor"):
            raise UnreadableError("it is about moments, whose formulas are not checked")
        raise UnreadableError(f"{name} is neither a parameter nor defined above")

    @abstractmethod
    def number(self, value: Fraction) -> Any: ...
    @abstractmethod
    def parameter(self, value: Any) -> Any: ...
    @abstractmethod
    def variable(self, name: str) -> Any: ...
    @abstractmethod
    def unknown(self, token: Token) -> Any: ...
    @abstractmethod
    def function(self, function: Any, argument: Any) -> Any: ...
    @abstractmethod
    def add(self, left: Any, right: Any) -> Any: ...
    @abstractmethod
    def multiply(self, left: Any, right: Any) -> Any: ...
    @abstractmethod
    def power(self, base: Any, exponent: int) -> Any: ...
    @abstractmethod
    def integer(self, value: Any) -> int: ...


# Coefficients by unknown: a Probability, a Function, or None for the constant term.
Form = dict[Any, RationalFunction]


class FormEvaluator(Evaluator):
    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.field = ParameterField(parameters)

    def number(self, value: Fraction) -> Form:
        return {None: self.field(value)}

    def parameter(self, value: Any) -> Form:
        return {None: self.field(value)}

    def variable(self, name: str) -> Form:
        if name != "z":
            raise NotLinearError
        return {None: self.field(Z)}

    def unknown(self, token: Token) -> Form:
        if token.kind != "STATE":
            raise NotLinearError
        checked_phase(token.value.label, self.queues)
        return {token.value: self.field(1)}

    def function(self, function: Any, argument: Form) -> Form:
        checked_phase(function.label, self.queues)
        if function.derivative or argument != self.variable("z"):
            raise NotLinearError
        return {function: self.field(1)}

    def add(self, left: Form, right: Form) -> Form:
        total = left | {key: _small(left[key] + value) if key in left else value for key, value in right.items()}
        if len(total) > _MOST_TERMS:
            raise NotLinearError
        return total

    def multiply(self, left: Form, right: Form) -> Form:
        form, factor = (left, self.scalar(right)) if right.keys() == {None} else (right, self.scalar(left))
        return {key: _small(value * factor) for key, value in form.items()}

    def power(self, base: Form, exponent: int) -> Form:
        value = self.scalar(base)
        if exponent < 0 and self.field.is_zero(value):
            raise ZeroDivisionError
        result = self.field(1)
        for _ in range(abs(exponent)):
            result = _small(result * value)
        return {None: result if exponent >= 0 else 1 / result}

    def integer(self, value: Form) -> int:
        number = self.scalar(value)
        return _whole(number.top.leading_coefficient() if number.is_constant else None)

    @staticmethod
    def scalar(form: Form) -> RationalFunction:
        if form.keys() != {None}:
            raise NotLinearError
        return form[None]


class SampleEvaluator(Evaluator):
    """Exact numbers in Q(eta), at one parameter set, one z and the current ``n``."""

    def __init__(self, parameters: Parameters, solution: ExactSolution, z: Fraction) -> None:
        super().__init__(parameters)
        self.solution, self.z, self.n = solution, z, 0
        self._field = solution.eta.field
        values = {**dict(solution.point.parameters.named()), **{s.name: v for s, v in solution.point.values.items()}}
        self._parameters = {name.replace("_", ""): value for name, value in values.items()}

    def number(self, value: Fraction) -> Any:
        return self._field(value)

    parameter = number

    def variable(self, name: str) -> Any:
        stem, _, queue = name.rpartition("_")
        if stem:
            return getattr(self.solution.measures, _MEASURES[stem])[int(queue) - 1]
        return self._field({"z": self.z, "n": self.n, "eta": self.solution.eta}[name])

    def unknown(self, token: Token) -> Any:
        if token.kind == "STATE":
            moves, level, label = token.value
            return self._bounded(
                lambda: self.solution.probability(level + self.n * moves, checked_phase(label, self.queues))
            )
        if token.kind != "DETERMINANT":
            raise UnreadableError("it computes with the entries of a matrix")
        z = balls.rational(self.z)
        if token.value is None:
            return self._field(self._determinants.denominator(z))
        parts = self._determinants.numerators[phases(self.queues).index(checked_phase(token.value, self.queues))]
        return sum(unknown * part(z) for unknown, part in zip(self.solution.boundary, parts))

    def function(self, function: Any, argument: Any) -> Any:
        if argument * self.solution.eta == 1:
            raise FaultError("it evaluates a generating function at its pole")
        phase = checked_phase(function.label, self.queues)
        return self._bounded(lambda: self.solution.pgf(phase, argument, min(function.derivative, 20)))

    def add(self, left: Any, right: Any) -> Any:
        return self._bounded(lambda: left + right)

    def multiply(self, left: Any, right: Any) -> Any:
        return self._bounded(lambda: left * right)

    def power(self, base: Any, exponent: int) -> Any:
        if abs(exponent) > 1 and abs(exponent) * (_bits(base) + self._field.polynomial.height_bits()) > _MOST_BITS:
            raise UnreadableError("its numbers grow too long")
        return self._bounded(lambda: base**exponent if exponent >= 0 else 1 / base**-exponent)

    def integer(self, value: Any) -> int:
        return _whole(value.coefficients[0] if value.is_rational else None)

    @cached_property
    def _determinants(self) -> Determinants:
        return cramer_determinants(build_system(generate_blocks(self.solution.point.parameters.map(balls.rational))))

    def _bounded(self, compute: Callable[[], Any]) -> Any:
        try:
            value = compute()
        except InputError:
            value = None
        if value is None or _bits(value) > _MOST_BITS:
            raise UnreadableError("its numbers grow too long")
        return value


def mentions_n(node: Node) -> bool:
    return any(leaf[:2] == ("NAME", "n") or (leaf.kind == "STATE" and leaf.value.moves) for leaf in leaves(node))


def _bits(value: Any) -> int:
    return int(value.coefficients.numer().height_bits() + value.coefficients.denom().bit_length())


def _whole(value: Any) -> int:
    if value is None or value.q != 1:
        raise UnreadableError("it has an exponent that is not a whole number")
    return int(value)


def _small(value: RationalFunction) -> RationalFunction:
    if (
        value.terms > _MOST_TERMS
        or value.bits > _MOST_BITS // 10
        or value.top.total_degree() + value.bottom.total_degree() > 60
    ):
        raise NotLinearError
    return value
