"""Solves a model and gathers the results that reports show."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import NumberField, algebraic
from symbolic_jsq.arithmetic.real import Real
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.jsq.measures.sensitivity import Sensitivity
from symbolic_jsq.jsq.measures.source import queue_source
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving import stability
from symbolic_jsq.jsq.solving.choice import choose_method, make_solver
from symbolic_jsq.jsq.solving.engine import ByCramer
from symbolic_jsq.measures import inner_roots
from symbolic_jsq.measures.evaluation import (
    DEFAULT_DIGITS,
    Evaluation,
    Numeral,
    certified_numeral,
    checked_digits,
)
from symbolic_jsq.reading.numbers import exact_text

_QUICK_LIMIT_PHASES = 448


class StabilityLimit(NamedTuple):
    """The first of ``boundaries`` is the limit."""

    boundaries: list[Numeral]
    exhaustive: bool


def stability_limit(parameters: Parameters, digits: int) -> StabilityLimit:
    digits = checked_digits(digits)
    rates = parameters._replace(lam=Fraction(1))
    rates.require_numbers("the stability limit")
    found = stability.boundaries(rates, digits)
    numerals = balls.at_precision(
        balls.starting_bits(digits), lambda: [certified_numeral(rate, digits) for rate in found.rates]
    )
    return StabilityLimit(numerals, found.exhaustive)


class SolvedModel:
    """Values are Numerals or, if ``digits`` is None, exact numbers. An unstable model is a bare UnstableError."""

    def __init__(self, parameters: Parameters, digits: int | None, method: str, places: int | None = None) -> None:
        parameters.require_numbers("solving")
        self.parameters, self.classes = parameters, parameters.classes
        self.exact, self.digits = digits is None, digits
        self.method = choose_method(method, self.classes, self.exact)
        solver = make_solver(self.method, parameters, self.classes)
        self.cramer = solver.solver if isinstance(solver, ByCramer) else None
        self.evaluation = Evaluation(queue_source(solver, parameters, self.classes), digits, places)
        self._places = places
        self._measures: dict[str, Any] = {}
        self._sensitivities: dict[str, Sensitivity] = {}

    def measure(self, name: str) -> Any:
        if name not in self._measures:
            self._measures[name] = self.evaluation.answer(attrgetter(name))
        return self._measures[name]

    @property
    def field(self) -> NumberField:
        return algebraic(self.evaluation.exact_measures.eta).field

    @cached_property
    def roots(self) -> list[inner_roots.Root] | None:
        """Only the Cramer method finds them."""
        return None if self.cramer is None else inner_roots.inner_roots(self.cramer, self.digits)

    def sensitivity(self, parameter: str) -> Sensitivity:
        if parameter not in self._sensitivities:
            self._sensitivities[parameter] = Sensitivity(self.parameters, parameter, self.digits, self._places)
        return self._sensitivities[parameter]

    def sensitivities(self, parameter: str, names: Iterable[str]) -> dict[str, Any]:
        """These measures' derivatives. Where there is none, the error that says why stands in its place."""
        found: dict[str, Any] = {}
        for name in names:
            try:
                found[name] = self.sensitivity(parameter).of(name)
            except (InputError, ComputationError) as error:
                found[name] = error
        return found

    def moment(self, orders: tuple[int, ...]) -> Any:
        return self.evaluation.answer(lambda measures: measures.moment(orders))


def solve(parameters: Parameters, digits: int | None, method: str, places: int | None = None) -> SolvedModel:
    """Solve, or raise an UnstableError that states the limit."""
    try:
        return SolvedModel(parameters, digits, method, places)
    except UnstableError:
        raise unstable_error(parameters) from None


def unstable_error(parameters: Parameters) -> UnstableError:
    """Every step of the search for the limit is a whole solve, so for a large model it waits until it is asked for."""
    lam = exact_text(parameters.lam)
    opening = f"The model is unstable, since lam{f' = {lam}' if len(lam) < 60 else ''} is not below the stability limit"
    remedy = "lower lam or raise the service rates."
    if parameters.classes.phases > _QUICK_LIMIT_PHASES and not parameters.has_equal_rates:
        message = f"{opening}: {remedy} The command stability, or stability_limit() in Python, finds that limit."
        return UnstableError(message, partial(_limit_value, parameters))
    return UnstableError(f"{opening} {(limit := _limit_value(parameters))}: {remedy}", limit)


def _limit_value(parameters: Parameters) -> Real:
    return stability_limit(parameters, DEFAULT_DIGITS).boundaries[0].value
