"""The queues as a curve."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import arb, arb_poly

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.plain_matrices import PlainMatrix
from symbolic_jsq.arithmetic.rational_functions import RationalFunction, univariate
from symbolic_jsq.arithmetic.series import ONE, Series
from symbolic_jsq.caching import cached_property
from symbolic_jsq.curves.around import Around
from symbolic_jsq.curves.curve import Curve, Cuts, Numbers, Sample, Split, Stretch
from symbolic_jsq.curves.points import Point, between, patiently, real_roots
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.measures.catalogue import every_column
from symbolic_jsq.jsq.measures.definitions import Measures
from symbolic_jsq.jsq.measures.solving import SolvedModel
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.headers import standard_name
from symbolic_jsq.jsq.model.lumped import lumped_tail
from symbolic_jsq.jsq.model.parameters import Parameters, read_parameters
from symbolic_jsq.jsq.solving.choice import require_solvable
from symbolic_jsq.jsq.solving.stability import POLYNOMIAL_PHASES, is_stable
from symbolic_jsq.jsq.spectral.reduced import ReducedProblem
from symbolic_jsq.jsq.spectral.solver import ball_problem, perron_root
from symbolic_jsq.measures.columns import Column, chosen_columns, entry_at, split_names
from symbolic_jsq.measures.critical_points import moving_drift
from symbolic_jsq.measures.evaluation import Numeral, certified_numeral
from symbolic_jsq.reading.symbols import is_zero, spelled_in_ascii
from symbolic_jsq.rules.numbers import substituted

if TYPE_CHECKING:
    from symbolic_jsq.curves.recipe import Recipe

_EXACT_ORDERS = {12: limits.SERIES_ORDER, 32: 20, 80: 6, limits.SERIES_PHASES: 2}  # by phases, away from light traffic


class QueueCurve(Curve):
    """The name is a symbol's or a parameter's. As p_i moves, the other p's keep their proportions."""

    def __init__(self, parameters: Parameters, name: object) -> None:
        self.parameters, own = parameters, {symbol.name for symbol in parameters.symbols}
        self.name = spelled_in_ascii(str(name)[:200])
        if self.name not in own:
            self.name = standard_name(str(name)) or ""
        named = dict(parameters.named())
        if self.name not in (*own, *named):
            raise InputError(
                f"There is no parameter {quoted(name)}: choose lam, mu_i, p_i or q_i with i up to {parameters.queues}, "
                "or a symbol that the parameters hold."
            )
        is_open = not is_zero(total(parameters.p) - 1)
        self._is_replaced = self.name not in own or (is_open and str(named.get(self.name)) == self.name)
        if (
            is_open
            and not self._is_replaced
            and self.name in {s.name for s in parameters._replace(lam=0, mu=(), q=()).symbols}
        ):
            raise InputError(f"p must sum to 1 whatever {self.name} is: write it like x,1-x or as weights, like x:1:1.")
        self.symbols = [each.name for each in self.moved(Fraction(1, 1009)).symbols]
        self.is_small = self.classes.phases <= limits.FORMULA_PHASES

    def moved(self, to: Any) -> Parameters:
        """With any kind of number for the parameter."""
        values = {self.name: to}
        moved = self.parameters.map(lambda each: each if type(each) is Fraction else _put_in(each, values))
        stem, _, queue = self.name.partition("_")
        if not self._is_replaced or not queue:
            return moved._replace(lam=to) if self._is_replaced else moved
        own, index = list(getattr(moved, stem)), int(queue) - 1
        if stem == "p":
            if (others := total(own[:index] + own[index + 1 :])) == 0:
                own, others = [Fraction(1)] * 2, 1
            own = [(1 - to) * (share / others) for share in own]
        own[index] = to
        return moved._replace(**{stem: tuple(own)})

    def columns(self, measure: str) -> list[Column]:
        return chosen_columns(measure, every_column(self.parameters.queues, split_names(measure)))

    def cuts(self) -> Cuts:
        moving, classes = self._functions, self.classes
        require_solvable(classes)
        edges = real_roots(univariate(part) for _, each in moving.named() for part in (each.top, each.bottom))
        drift = moving_drift(lumped_tail(moving, classes)) if classes.phases <= POLYNOMIAL_PHASES else None
        if drift is None:
            return Cuts(edges, None)
        valid = (gap for gap in self.gaps(edges) if self.verdict(between(*gap)) is not None)
        return Cuts(edges, [root for gap in valid for root in real_roots([drift], *gap)])

    def is_stable(self, at: Fraction) -> bool:
        return is_stable(read_parameters(*self.moved(at)))

    def margin(self, at: Fraction) -> arb:
        return perron_root(ball_problem(self.moved(at).map(balls.ball), self.classes)).log()

    def value(self, column: Column, at: Point, digits: int) -> Numeral:
        def attempt() -> Numeral:
            rates = self._functions.map(lambda each: _at_ball(each, balls.as_ball(at)))
            problem = ball_problem(rates, self.classes)
            measures = Measures(problem.distribution(rates, perron_root(problem)), self.classes)
            return certified_numeral(entry_at(getattr(measures, column.measure), column.indices), digits)

        if not isinstance(at, Fraction):
            return patiently(balls.starting_bits(digits), attempt, f"{column.name} cannot be told from 0 there.")
        found: Numeral = SolvedModel(self.moved(at), digits, "spectral").evaluation.answer(partial(_entry, column))
        return found

    def solver(self, columns: Sequence[Column], stretch: Stretch) -> Callable[[Numbers], list[Value]]:
        self.classes.require_phases(limits.SERIES_PHASES, "A series", "use sweep")

        def solve(numbers: Numbers) -> list[Value]:
            rates = self.moved(numbers.variable).map(numbers.lifted)
            problem = ReducedProblem(rates, self.classes, PlainMatrix)
            [[minus_eta]] = numbers.inner_factors([Split(1, problem.characteristic.coeffs()[::-1], True)])
            measures = Measures(problem.distribution(rates, -1 / minus_eta), self.classes)
            is_limit = isinstance(numbers, Around) and numbers.place.is_limit
            return [_pinned(_entry(each, measures), is_limit and each.measure == "correlation") for each in columns]

        return solve

    def recipe(self, columns: Sequence[Column], points: Callable[[], Iterator[Sample]]) -> "Recipe":
        from symbolic_jsq.jsq.formulas.recipe import queue_recipe

        return queue_recipe(self.symbolic, self.symbol, columns)

    def samples(self) -> Iterator[Sample]:
        from symbolic_jsq.jsq.formulas.sampling import sample_points

        for values, _ in sample_points(self.symbolic):
            yield {each.name: value for each, value in values.items() if each != self.symbol}

    def at(self, sample: Sample) -> Curve:
        fixed = self.symbolic.map(lambda each: each if type(each) is Fraction else _put_in(each, sample))
        return QueueCurve(fixed, self.name)

    def exact_order(self, origin: Point) -> int:
        is_short = (origin == 0 and self.moved(Fraction(0)).lam == 0) or len(self.classes.counts) == 1
        most = (order for phases, order in _EXACT_ORDERS.items() if self.classes.phases <= phases)
        return limits.SERIES_ORDER if is_short else next(most, limits.SERIES_ORDER)

    @cached_property
    def _functions(self) -> Parameters:
        return self.moved(Around.variable).map(lambda each: Around.variable * 0 + each)

    @cached_property
    def classes(self) -> Classes:
        """Those that hold all along the curve."""
        if self.symbols:
            return self.symbolic.classes
        return self._functions.map(lambda each: f"{each.top}/{each.bottom}").classes

    @cached_property
    def symbolic(self) -> Parameters:
        return self.moved(self.symbol)


def _put_in(expression: Any, values: Sample) -> Any:
    return substituted(expression, values, "The parameters")


def _entry(column: Column, measures: Measures) -> Any:
    return entry_at(getattr(measures, column.measure), column.indices)


def _at_ball(function: RationalFunction, at: arb) -> arb:
    top, bottom = (arb_poly(univariate(part).coeffs())(at) for part in (function.top, function.bottom))
    return top / bottom


def _pinned(value: Value, is_nearly_one: bool) -> Value:
    """The lengths differ by at most 1, so in heavy traffic a correlation is 1 + O(t^2). Balls cannot show that."""
    if not (is_nearly_one and isinstance(value, Series) and value.terms and isinstance(value.terms[0], arb)):
        return value
    return Series(value.ring, [ONE, ONE * 0, *value.terms[2:]][: len(value.terms)])
