"""Expressions as linear forms in the unknowns, with rational functions of the parameters as coefficients."""

from fractions import Fraction
from typing import NamedTuple, NoReturn

from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.arithmetic.rational_functions import RationalFunction
from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.verification.subject import CheckedModel, Located

# These bound the work for each symbol in the file.
_MOST_TERMS, _MOST_BITS, _MOST_DEGREE = 300, 40_000, 60


class NotLinearError(Exception):
    """The expression is no small linear form in the unknowns, so it can only be tested at samples."""


class Probability(NamedTuple):
    """At the level n + ``level`` if it ``moves``. A state that is in line with no phase has no level."""

    moves: bool
    level: int | None
    phase: int


class Function(NamedTuple):
    phase: int


Unknown = Probability | Function | None  # None for the constant term


class Form(dict[Unknown, RationalFunction]):
    def __add__(self, other: "Form") -> "Form":
        total = Form(self | {key: _small(self[key] + value) if key in self else value for key, value in other.items()})
        if len(total) > _MOST_TERMS:
            raise NotLinearError
        return total

    def __mul__(self, other: "Form") -> "Form":
        form, factor = (self, other.scalar) if other.keys() == {None} else (other, self.scalar)
        return Form({key: _small(value * factor) for key, value in form.items()})

    def __neg__(self) -> "Form":
        return Form({key: -value for key, value in self.items()})

    @property
    def scalar(self) -> RationalFunction:
        if self.keys() != {None}:
            raise NotLinearError
        return self[None]


class Forms:
    """The numbers of an Evaluator."""

    def __init__(self, subject: CheckedModel) -> None:
        self._subject, self._field = subject, subject.field

    @property
    def sample(self) -> NoReturn:
        raise NotLinearError

    def number(self, value: Fraction | int | Far) -> Form:
        if isinstance(value, Far):
            raise NotLinearError
        return Form({None: self._field(value)})

    def parameter(self, name: str) -> Form:
        return self.number(self._subject.parameter(name))

    def argument(self) -> Form:
        return self.number(Z)

    def probability(self, site: Located) -> Form:
        level, phase = site
        if isinstance(level, Far) and level.coefficients[1:] != (1,):
            raise NotLinearError
        key = (
            Probability(True, level.coefficients[0], phase)
            if isinstance(level, Far)
            else Probability(False, level, phase)
        )
        return Form({key: self._field(1)})

    def generating(self, phase: int, argument: Form, order: int) -> Form:
        if order or argument != self.argument():
            raise NotLinearError
        return Form({Function(phase): self._field(1)})

    def power(self, base: Form, exponent: int | Far) -> Form:
        if isinstance(exponent, Far):
            raise NotLinearError
        if exponent < 0 and self._field.is_zero(base.scalar):
            raise ZeroDivisionError
        result = self._field(1)
        for _ in range(abs(exponent)):
            result = _small(result * base.scalar)
        return Form({None: result if exponent >= 0 else 1 / result})

    def bounded(self, value: Form) -> Form:
        return value


def _small(value: RationalFunction) -> RationalFunction:
    if (
        value.terms > _MOST_TERMS
        or value.bits > _MOST_BITS
        or value.top.total_degree() + value.bottom.total_degree() > _MOST_DEGREE
    ):
        raise NotLinearError
    return value
