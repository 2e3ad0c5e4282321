"""A measure's series, when other parameters are symbols."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import sympy
from flint import acb_poly, arb, fmpq_mpoly

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.rational_functions import RationalFunction, coefficients_in
from symbolic_jsq.arithmetic.series import ONE, ZERO, Series
from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.curves.around import Place
from symbolic_jsq.curves.curve import Curve, Sample, Stretch, enclosure
from symbolic_jsq.curves.expansion import (
    Expansion,
    expanded,
    limit_name,
    located,
    notes,
    whole_powers,
    with_enough_terms,
)
from symbolic_jsq.curves.leading import roots_by_side
from symbolic_jsq.curves.named import VARIES, NamedRing, NamingRing
from symbolic_jsq.curves.points import patiently
from symbolic_jsq.curves.recipe import Recipe, evaluated
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.formulas.chains.naming import numbered
from symbolic_jsq.formulas.expansion import Expander, size
from symbolic_jsq.formulas.formula import INNER_SYMMETRIC, Step, needed
from symbolic_jsq.formulas.program import Layout, Program
from symbolic_jsq.formulas.readable import readable
from symbolic_jsq.formulas.terms import Algebra, Term, reduced
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.reading.symbols import with_callers
from symbolic_jsq.reading.values import read_value

_TRIES, _SAMPLES, _CHECKED = 60, 12, 2
_ROOTS = 7
_WIDE_BUDGET, _BUDGET = 4000, 600  # terms of an expansion, at 0 or infinity and elsewhere
_EXPLICIT_SIZE, _LIMIT_TERMS = 800, 60
_ASSUMED = "It holds wherever the model is stable beside the point, and its denominators are not 0."


class _Trial(NamedTuple):
    sample: Sample
    curve: Curve
    place: Place
    stretch: Stretch


def symbolic_expansion(curve: Curve, columns: Sequence[Column], at: Any, order: int) -> Expansion:
    limits.whole_number("With symbols, the order", order, -limits.SERIES_ORDER, limits.SYMBOLIC_SERIES_ORDER)
    trials = list(islice(_trials(curve, at), _SAMPLES))
    if len({(each.place.side, each.place.is_two_sided, each.place.is_limit) for each in trials}) > 1:
        raise InputError(VARIES.format("the side on which the model is stable"))
    recipe = curve.recipe(columns, lambda: ({**e.sample, curve.symbol.name: e.stretch.inner()} for e in trials))
    work = _Work(curve, recipe, at, trials)
    found = [
        whole_powers(curve.name, at, work.place, *each)
        for each in zip(columns, with_enough_terms(work.attempt, work.place, order))
    ]
    steps, results = work.laid_out([term for each in found for term in each.values()])
    written = iter(results)
    terms = {column: {power: next(written) for power in each} for column, each in zip(columns, found)}
    for trial, point in zip(trials[:_CHECKED], work.points):
        _require_agreement(terms, steps, trial, point, order)
    said = [_ASSUMED, *notes(trials[0].curve, at, work.place)]
    return Expansion(
        curve.name, at, work.place, order, None, terms, work.limit, steps, said, frozenset(work.program.indexed)
    )


def _trials(curve: Curve, at: Any) -> Iterator[_Trial]:
    if foreign := {each.name for each in getattr(at, "free_symbols", ())} - {*curve.symbols}:
        raise InputError(f"The point holds {min(foreign)}, which is no other parameter of the model: give a number.")
    errors: list[Exception] = []
    for sample in islice(curve.samples(), _TRIES):
        numeric = curve.at(sample)
        try:
            yield _Trial(
                sample, numeric, *located(numeric, read_value("at", at, sample) if hasattr(at, "args") else at)
            )
        except (InputError, UnstableError) as error:
            errors.append(error)
    if len(errors) == _TRIES:
        cause = str(errors[0]).partition(":")[0]
        raise type(errors[0])(f"{cause}, at all {_TRIES} values of the symbols that were tried: choose another point.")


class _Work:
    """``limit`` is its value or, as a relation, the equation that it solves."""

    def __init__(self, curve: Curve, recipe: Recipe, at: Any, trials: Sequence[_Trial]) -> None:
        self._recipe, self._at, first = recipe, at, trials[0].place
        self._symbols, taken = (
            [each for each in recipe.symbols if each != recipe.variable],
            {*curve.symbols, *map(str, recipe.indexed)},
        )
        self._own = sympy.Symbol(_unused(limit_name(curve.symbol.name, first.side), taken))
        self._roots = [sympy.Symbol(_unused(f"zeta_{k + 1}", taken)) for k in range(_ROOTS)]
        self.points = [
            {each: balls.rational(trial.sample[each.name]) for each in self._symbols}
            | ({self._own: _number(trial.place.origin)} if at == "limit" else {})
            for trial in trials
        ]
        self._algebra = Algebra(
            (self._own, Z, *self._roots, *self._symbols), _WIDE_BUDGET if at == 0 or isinstance(at, float) else _BUDGET
        )
        self._given = {each: self._algebra.term(each) for each in self._symbols}
        unit = None
        if (weights := recipe.weights) is not None:
            unit = self._algebra.field(weights.total / weights.wanted)
            self._given |= {
                each: Term(self._algebra, each, self._algebra.field(each) / unit) for each in weights.symbols
            }
        self._expander = Expander(self._algebra.field, self._roots, [self._own], unit)
        self.limit: Any = None
        self._minimal: fmpq_mpoly | None = None  # of the limit
        origin = (
            at
            if isinstance(at, float)
            else self._limit()
            if at == "limit"
            else evaluated(with_callers(sympy.S.One * at, {each.name: each for each in self._symbols}), self._given)
        )
        self._is_written = self.limit is not None
        self.place = Place(origin, first.side, first.is_two_sided, first.is_limit, first.is_distance)

    def attempt(self, length: int) -> list[Series]:
        self.program = Program(self._algebra, self._expander, self._symbols)
        naming = NamingRing(self._recipe, self.points, self._roots, self._minimal, self._written)
        ring = NamedRing(length, self.place.is_two_sided, self.program, naming)
        given: dict[Any, Value] = {**self._given, self._recipe.variable: self.place.expanded([ZERO, ONE], ring)}
        found = self._recipe.run(
            given, lambda each: ring.inner_factors(each, self.place.is_limit), ring.series, ring.kept
        )
        if self._at == "limit" and ring.vanishing is not None and not self._is_written:
            self.limit = sympy.Eq(ring.vanishing.expression, 0, evaluate=False)
        return list(map(ring.series, found))

    def laid_out(self, coefficients: Sequence[Any]) -> Layout:
        """Each is written out if that is short enough, and else in named quantities."""
        terms = list(map(self._algebra.term, coefficients))
        needs = [Term(self._algebra, self.limit.lhs, None)] if isinstance(self.limit, sympy.Eq) else []
        layout = self.program.layout([*(Term(self._algebra, self._written(each), None) for each in terms), *needs])
        if self._at != 0:
            layout = min(
                layout, self.program.layout([*terms, *needs]), key=lambda e: e.cost() * (1 + bool(e.steps[1:]))
            )
        layout = numbered(layout)
        if layout.cost() > limits.FORMULA_SIZE:
            raise InputError("The series is too large to be of use: lower the order, or give values to some symbols.")
        self.limit = sympy.Eq(layout.results.pop(), 0, evaluate=False) if needs else self.limit
        return layout

    def _written(self, term: Term) -> Any:
        if term.value is None:
            return term.expression
        lower = reduced(term.value, [] if self._minimal is None else coefficients_in(self._minimal, 0), 0)
        shorter = min(term.value, lower, key=lambda each: each.bits)
        found = readable(shorter, self._algebra.field, self._expander, self._recipe.weights)
        return found if size(found) <= _EXPLICIT_SIZE else term.expression

    def _limit(self) -> Term:
        """The factor of the drift that vanishes there is the same at every trial."""
        steps, results = self._recipe.instability()
        values = {**self._given, self._recipe.variable: (own := self._algebra.term(self._own))}
        for step in steps:
            values[step.symbol] = Term(
                self._algebra, step.symbol, self._algebra.term(evaluated(step.expression, values)).value
            )
        drifts = [self._algebra.term(evaluated(each, values)).value for each in results]
        if None in drifts:
            if len(drifts) > 1:
                raise InputError("The stability condition is too large to be of use: give values to some constants.")
            return own
        factors = [f for each in drifts if each is not None for f, _ in each.top.factor()[1] if f.degrees()[0] > 0]
        written = list(map(self._expander.polynomial, factors))
        vanishing = [f for f, each in zip(factors, written) if all(evaluated(each, at) == 0 for at in self.points)]
        if not vanishing:
            raise InputError(VARIES.format("which condition sets the limit"))
        if len(parts := coefficients_in(vanishing[0], 0)) == 2:
            self.limit = self._expander.expression(ratio := RationalFunction(-parts[0], parts[1]))
            return Term(self._algebra, self.limit, ratio)
        self._minimal = vanishing[0]
        if len(vanishing[0]) <= _LIMIT_TERMS:
            self.limit = sympy.Eq(self._expander.collect(vanishing[0], 0), 0, evaluate=False)
        return own


def _unused(name: str, taken: set[str]) -> str:
    return _unused(f"{name}_0", taken) if name in taken else name


def _number(origin: Any) -> Any:
    return balls.rational(origin) if isinstance(origin, Fraction) else origin


def _require_agreement(
    terms: dict[Column, dict[int, Any]], steps: Sequence[Step], trial: _Trial, point: dict[Any, Any], order: int
) -> None:
    """With the numeric series, which would show a wrong root, or a divisor that is 0 in disguise."""
    wanted = expanded(trial.curve, list(terms), trial.place, trial.stretch, order, 20)

    def agrees() -> bool:
        values = {symbol: balls.as_ball(value) for symbol, value in point.items()}
        for step in needed(steps, [each for own in terms.values() for each in own.values()]):
            values[step.symbol] = _value(step.value, values)
        for own, numeric in zip(terms.values(), wanted):
            for power in {*own, *map(int, numeric)}:
                if not (found := _value(own.get(power, sympy.S.Zero), values)).rad() < arb(10) ** -40:
                    raise balls.ImpreciseError
                other = numeric.get(Fraction(power))
                if not found.overlaps(enclosure(other) if other and other.digits else arb(0, 1e-30)):
                    return False
        return True

    failure = "The series disagrees with the numeric one, so it is withheld: give values to some symbols."
    if not patiently(256, agrees, failure):
        raise ComputationError(failure)


def _value(expression: Any, values: dict[Any, arb]) -> arb:
    if expression.func != INNER_SYMMETRIC:
        return arb(evaluated(expression, values))
    order, count, *parts = expression.args
    if len(roots := roots_by_side([evaluated(each, values) for each in parts], True)) != count:
        raise balls.ImpreciseError
    return acb_poly.from_roots(roots)[int(count - order)].real * (-1) ** int(order)
