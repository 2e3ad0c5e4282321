"""The stationary distribution of a stable chain with rational rates, in balls or exactly."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from flint import acb_poly, fmpq, fmpq_mat

from symbolic_jsq import limits
from symbolic_jsq.arithmetic.algebraic import NumberField
from symbolic_jsq.arithmetic.balls import as_ball
from symbolic_jsq.arithmetic.domains import MatrixType, Value
from symbolic_jsq.arithmetic.dual import is_zero, lifted, matrices_for
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.graphs import reachable
from symbolic_jsq.chain.levels import Levels
from symbolic_jsq.errors import InputError
from symbolic_jsq.methods.cramer.censoring import Censored
from symbolic_jsq.methods.cramer.generating_functions import GeneratingFunctions
from symbolic_jsq.methods.cramer.inner_field import InnerParts, inner_field
from symbolic_jsq.methods.cramer.roots import Factor
from symbolic_jsq.methods.cramer.series import SeriesDistribution
from symbolic_jsq.methods.distribution import Distribution, FiniteDistribution
from symbolic_jsq.networks.elimination import Rates, stationary_weights

Convert = Callable[[Value], Value]


class CramerSolver:
    """The determinants are found once, exactly. With Duals for rates, the distribution is in Duals too."""

    def __init__(self, levels: Levels) -> None:
        matrix_type = matrices_for(levels.rates(), fmpq_mat)
        self._is_dual = matrix_type is not fmpq_mat
        self.factors: list[Factor] = []
        self._censored = Censored(levels, matrix_type) if levels.tail else None
        if self._censored is None:
            self._weights = dict(zip(levels.boundary, _finite_weights(levels.numbered(), matrix_type)))
            return
        short, phases = self._censored.levels, len(levels.tail)
        totals = {range(phases): 1} | ({range(phases, 2 * phases): 0} if self._is_dual else {})
        self._functions = GeneratingFunctions(_with_derivative(short) if self._is_dual else short, totals)
        self.factors = self._functions.factors

    @cached_property
    def field(self) -> tuple[NumberField, InnerParts]:
        return inner_field(self.factors)

    def balls(self) -> Distribution:
        split = (factor for factor in self.factors if factor.is_split())
        return self._solved(
            as_ball, {f: [c.real for c in acb_poly.from_roots(f.inner_roots()).coeffs()[:-1]] + [1] for f in split}
        )

    def exact(self) -> Distribution:
        field, inner_parts = self.field
        height = max((factor.polynomial.height_bits() for factor in self.factors if factor.outside), default=0)
        return self._solved(field, inner_parts, height)

    def _solved(self, convert: Convert, inner_parts: Mapping[Factor, Sequence[Value]], height: int = 0) -> Distribution:
        def converted(value: Value) -> Value:
            return lifted(value).map(convert) if self._is_dual else convert(value)

        if self._censored is None:
            return FiniteDistribution({site: converted(weight) for site, weight in self._weights.items()})
        series, hidden = self._functions.solved(convert, inner_parts), partial(self._censored.hidden, convert=converted)
        return SeriesDistribution(self._censored.levels, series, hidden, height)


def _with_derivative(levels: Levels) -> Levels:
    """pi Q = 0 and pi' Q + pi Q' = 0 are the balance equations of a chain with each phase twice, and signed rates."""
    phases = len(levels.tail)

    def rows(row: Mapping[tuple[Any, int], Value]) -> tuple[dict[tuple[Any, int], Value], ...]:
        duals = [(n, phase, lifted(rate)) for (n, phase), rate in row.items()]
        slopes = {(n, phase + phases): fmpq(rate.slope) for n, phase, rate in duals if rate.slope != 0}
        same = [{(n, phase + copy): fmpq(rate.value) for n, phase, rate in duals} for copy in (0, phases)]
        return same[0] | slopes, same[1]

    boundary = {(n, phase + k * phases): rows(row)[k] for (n, phase), row in levels.boundary.items() for k in (0, 1)}
    return Levels(boundary, [rows(row)[k] for k in (0, 1) for row in levels.tail], levels.first)


def _finite_weights(rates: Rates, matrix_type: MatrixType) -> Sequence[Value]:
    if weights := _detailed_balance(rates):
        return weights
    if len(rates) > limits.EXACT_STATES:
        raise InputError(
            f"The cramer method takes up to {limits.EXACT_STATES:,} states unless the chain is reversible, and this "
            f"one has {len(rates):,}: ask for digits by the matrix-geometric method."
        )
    return stationary_weights(rates, 0, matrix_type)


def is_reversible(finite: Levels) -> bool:
    return _detailed_balance(finite.numbered()) is not None


def _detailed_balance(rates: Rates) -> list[Value] | None:
    """A reversible chain, such as independent birth-death processes, needs no elimination however large it is."""
    weights: dict[int, Value] = {0: fmpq(1)}
    for source in reachable([0], rates.__getitem__):
        for target, rate in rates[source].items():
            if source not in rates[target]:
                return None
            if target not in weights:
                weights[target] = weights[source] * rate / rates[target][source]
            if not is_zero(weights[source] * rate - weights[target] * rates[target][source]):
                return None
    return [weights[state] for state in range(len(rates))]
