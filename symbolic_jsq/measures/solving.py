"""Solves a chain, and defines each of its measures once, over whatever numbers the method gives."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache, partial
from typing import Any

from flint import fmpq

from symbolic_jsq.arithmetic.algebraic import NumberField
from symbolic_jsq.arithmetic.balls import as_ball
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.dual import Dual, KinkError, lifted
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.measures import inner_roots
from symbolic_jsq.measures.catalogue import Catalogue, joint
from symbolic_jsq.measures.evaluation import Evaluation, Source
from symbolic_jsq.measures.quantities import Means, Quantities, Quantity, constant_value
from symbolic_jsq.measures.stability import unstable_error
from symbolic_jsq.methods.choice import checked_method, choose_method, cramer_obstacle, degree
from symbolic_jsq.methods.cramer.inner_field import field_degree
from symbolic_jsq.methods.cramer.solver import CramerSolver, is_reversible
from symbolic_jsq.methods.matrix_geometric.solver import matrix_geometric
from symbolic_jsq.rules.stand_ins import Moving

# To tell whether a value is exactly 0, a chain is solved exactly only if that is quick.
_CONFIRMING_DEGREE, _CONFIRMING_FIELD, _CONFIRMING_STATES = 80, 20, 400
_PATIENCE = 64  # bits


class SolvedChain:
    """Values are Numerals or, if ``digits`` is None, exact numbers. An unstable chain is a bare UnstableError.

    If a constant is a Dual, the values are derivatives by it.
    """

    def __init__(self, instance: Instance, digits: int | None, method: str, places: int | None = None) -> None:
        self.instance, self.digits, self.exact, self._places = instance, digits, digits is None, places
        checked_method(method, self.exact)
        instance.require_numbers()
        self.catalogue = Catalogue(instance.rules)
        if not instance.structure.is_stable:
            raise UnstableError
        self.steady = instance.structure.steady
        self._is_derivative = any(isinstance(value, Dual) for value in instance.given.values())
        self.quantities = Quantities(instance.rules, self.steady)
        self._observed = self.quantities.observed()
        self._product = cache(lambda *places: self.quantities.product({k: places.count(k) for k in places}))
        self.method = choose_method(method, self.steady.levels, self.exact)
        self.cramer = self._cramer if self.method == "cramer" else None
        source = Source(self._balls, self._exact, lambda means: lifted(self._mean(means)).value, self._patience)
        self.evaluation = Evaluation(source, digits, places)
        self._measures: dict[str, Any] = {}
        self._derivatives: dict[str, SolvedChain] = {}

    def measure(self, name: str) -> Any:
        if name not in self._measures:
            try:
                self._measures[name] = self._answer(*self.question(name))
            except ComputationError as error:
                self._measures[name] = ComputationError(f"{name}: {error}")
        if isinstance(self._measures[name], Exception):
            raise self._measures[name]
        return self._measures[name]

    def found(self, names: Iterable[str]) -> dict[str, Any]:
        """These measures. Where one has no value, the error that says why stands in its place."""
        values: dict[str, Any] = {}
        for name in names:
            try:
                values[name] = self.measure(name)
            except (InputError, ComputationError) as error:
                values[name] = error
        return values

    def mean(self, quantity: Quantity) -> Any:
        return self._answer(lambda means: means.of(quantity), quantity.is_positive())

    def moment(self, orders: Mapping[int, int]) -> Any:
        return self.mean(self.quantities.product(orders))

    def derivative(self, constant: str) -> "SolvedChain":
        name = self.instance.constant_name(constant)
        if name not in self._derivatives:
            value = self.instance.rules.constants.get(name)
            if value is None:
                raise InputError(
                    f"{name} follows from other constants: differentiate by one of those, or give it a value."
                )
            moving = self.instance.setting(name, Moving(Fraction(1) * value, 1))
            method = "auto" if self.method == "cramer" else self.method
            try:
                self._derivatives[name] = SolvedChain(moving, self.digits, method, self._places)
            except KinkError:
                raise InputError(
                    f"The chain itself changes as {name} moves from here, since a rate is just 0 or a comparison is "
                    "tied, so there may be no derivative: move the constant off that point."
                ) from None
        return self._derivatives[name]

    @cached_property
    def roots(self) -> list[inner_roots.Root] | None:
        """Only the Cramer method finds them."""
        return None if self.cramer is None else inner_roots.inner_roots(self.cramer, self.digits)

    @cached_property
    def field(self) -> NumberField:
        """Of the exact values. Its generator gets no name that the model uses, and none if a square root will do."""
        field, rules = self._cramer.field[0], self.instance.rules
        taken = {*self.instance.description.constants, *(variable.name for variable in rules.variables)}
        taken |= {each.name for each in rules.observed}
        while field.name in taken:
            field.name = f"{field.name}_0"
        field.name = field.name if field.degree > 2 else None
        return field

    def question(self, name: str) -> tuple[Callable[[Means], Any], bool]:
        """What gives a measure from the means, and whether it is plainly not 0."""
        kind, places, _ = self.catalogue.entries[name]
        if kind in ("mean", "observed"):
            quantity = self._product(*places) if kind == "mean" else self._observed[places[0]]
            if (constant := constant_value(quantity)) is not None:
                return lambda means: means.number(constant), False
            return lambda means: means.of(quantity), quantity.is_positive()
        if self.catalogue.is_zero(name, self._product):
            return lambda means: means.number(0), False
        return lambda means: joint(kind, places, partial(self._mean, means)), kind == "variance"

    def _mean(self, means: Means, *places: int) -> Value:
        if places not in means.known:
            means.known[places] = means.of(self._product(*places))
        return means.known[places]

    def _answer(self, question: Callable[[Means], Any], is_nonzero: bool) -> Any:
        if self._is_derivative:
            return self.evaluation.answer(lambda means: lifted(question(means)).slope)
        return self.evaluation.answer(question, may_vanish=not is_nonzero)

    @cached_property
    def _cramer(self) -> CramerSolver:
        return CramerSolver(self.steady.levels)

    def _balls(self) -> Means:
        distribution = matrix_geometric(self.steady.levels) if self.cramer is None else self.cramer.balls()
        return Means(distribution, self.steady, as_ball)

    def _exact(self) -> Means:
        numbers = (*self.steady.levels.rates(), *(weight for each in self._observed for weight in each.weights()))
        is_irrational = any(isinstance(lifted(number).value, Irrational) for number in numbers)
        if is_irrational and self.exact:
            raise InputError("An irrational reward has no exact value here: ask for digits, or write it as a fraction.")
        if is_irrational or not (self.exact or self._is_quick_exactly):
            why = "a rate or a reward is irrational" if is_irrational else "the chain is too large"
            raise ComputationError(f"it cannot be told from 0, and since {why}, that cannot be settled exactly.")
        return Means(self._cramer.exact(), self.steady, self.field)

    @cached_property
    def _is_quick_exactly(self) -> bool:
        levels = self.steady.levels
        if cramer_obstacle(levels) or degree(levels) > _CONFIRMING_DEGREE:
            return False
        if len(levels.boundary) > _CONFIRMING_STATES and (levels.tail or not is_reversible(levels)):
            return False
        return field_degree(self._cramer.factors) <= _CONFIRMING_FIELD

    def _patience(self) -> int:
        """More for long rates, which make for tiny values."""
        rates = (lifted(rate).value for rate in self.steady.levels.rates())
        return (
            _PATIENCE + max((rate.height_bits() for rate in rates if isinstance(rate, fmpq)), default=0) // 128 * 1024
        )


def solve(instance: Instance, digits: int | None, method: str, places: int | None = None) -> SolvedChain:
    """Solve, or raise an UnstableError that says why."""
    try:
        return SolvedChain(instance, digits, method, places)
    except UnstableError:
        raise unstable_error(instance) from None
