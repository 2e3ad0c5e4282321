"""Expressions as numbers, on the solution at one set of parameters: exactly, or in balls."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import factorial
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_poly

from symbolic_jsq.arithmetic import balls, polynomials
from symbolic_jsq.arithmetic.algebraic import Algebraic, Surd
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.far import Far, Window
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.blocks import Block, grouped_sites, qbd_blocks
from symbolic_jsq.errors import ComputationError, UnstableError
from symbolic_jsq.manuscripts.syntax import UnreadableError
from symbolic_jsq.methods.cramer.series import RationalSeries, SeriesDistribution
from symbolic_jsq.methods.cramer.system import build_system
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.methods.matrix_geometric.returns import BallReturns, rate_matrix
from symbolic_jsq.verification.meaning.summands import Summand, SummandTerm, terms_of
from symbolic_jsq.verification.subject import CheckedModel, Level, Located

_MOST_BITS = 400_000  # bounds the work for each symbol in the file
_MOST_PHASES = 40
MOST_LEVELS = 300  # that are taken one by one

Result = Any  # a rational, an algebraic number, a ball, a Summand or an array of them
Array = np.ndarray[Any, Any]


class InexactError(Exception):
    """The value lies outside the field of the solution, so it must be enclosed instead."""


class Ones:
    """A column of ones, of whatever length fits."""


class Identity(Ones):
    """The identity matrix, of whatever size fits."""


class Sample:
    """The numbers of an Evaluator. Rationals stay exact in either case."""

    def __init__(self, subject: CheckedModel, z: Fraction, exact: bool) -> None:
        self.subject, self.z, self.exact, self.sample = subject, z, exact, self
        self._level = cache(lambda n: self._distribution.level(n))
        self._beyond = cache(lambda start, order: self._distribution.beyond(start, order))
        self.parameters_read: set[str] = set()
        self.has_read_z = False

    def number(self, value: Fraction | int | Far) -> Result:
        if isinstance(value, Far):
            return Summand([SummandTerm(balls.rational(c), power) for power, c in enumerate(value.coefficients)])
        return balls.rational(value)

    def parameter(self, name: str) -> Result:
        self.parameters_read.add(name)
        value = self.subject.parameter(name)
        if isinstance(value, Irrational):
            return self.enclosed(value)
        if getattr(value, "free_symbols", None):
            raise UnreadableError(f"{name} is no number at these parameters")
        return self.number(value)

    def argument(self) -> Result:
        self.has_read_z = True
        return self.number(self.z)

    def probability(self, site: Located) -> Result:
        level, phase = site
        if isinstance(level, Far):
            if level.coefficients[1:] != (1,):
                raise UnreadableError("it sums over some of the levels only")
            return Summand([SummandTerm(1, 0, 1, level.coefficients[0], phase)])
        if level is None or level < self.subject.levels.first:
            return self._distribution.boundary[level, phase]
        if level > 20 * MOST_LEVELS:
            raise UnreadableError("its numbers grow too long")
        value: Value = self._level(level)[phase]
        return value

    def generating(self, phase: int, argument: Value, order: int) -> Result:
        """A derivative of G(z), in which level n has the power n less the origin."""
        origin, subject = min(self.subject.levels.lowest, 0), self.subject

        def term(n: Level) -> Any:
            if not subject.exists(n, phase) or n - origin < order:
                return 0
            falling = 1
            for k in range(order):
                falling = falling * (n - origin - k)
            return self.number(falling) * self.power(argument, n - origin - order) * self.probability((n, phase))

        if isinstance(argument, fmpq) and argument == 0:
            has_state = subject.exists(order + origin, phase)
            return factorial(order) * self.probability((order + origin, phase)) if has_state else fmpq(0)
        return self.endless(term, origin, converges=True)

    def endless(self, term: Callable[[Level], Any], start: int, converges: bool = False) -> Value:
        """The sum over n from ``start`` on. A generating function is continued beyond where its series converges."""
        window = Window()
        general = terms_of(term(window.number(0, 1)))
        cut = start if window.lowest is None else max(start, window.lowest)
        if cut - start > MOST_LEVELS:
            raise UnreadableError(f"a sum in it has more than {MOST_LEVELS} terms before they repeat")
        parts = [*map(term, range(start, cut)), *(self._summed(each, cut, converges) for each in general)]
        return total([fmpq(0), *parts])

    def power(self, base: Any, exponent: int | Far) -> Any:
        if isinstance(exponent, Far):
            if len(exponent.coefficients) > 2 or isinstance(base, Summand | np.ndarray):
                raise UnreadableError("an infinite sum in it is not geometric")
            start, step = exponent.coefficients
            return Summand([SummandTerm(self.power(base, int(start)), 0, self.power(base, int(step)))])
        if isinstance(base, np.ndarray) and base.ndim == 2 and len(base) == len(base.T) and -2 <= exponent <= 0:
            matrix = arb_mat([list(map(self.enclosed, row)) for row in base])
            return np.array(((matrix.inv() if exponent else matrix) ** -exponent).tolist())
        if isinstance(base, Summand | np.ndarray):
            if not 0 < exponent <= 8:
                raise UnreadableError("it inverts a matrix or the term of a sum, or takes a high power of it")
            return base if exponent == 1 else product(base, self.power(base, exponent - 1))
        if abs(exponent) > 1 and abs(exponent) * _bits(base) > _MOST_BITS:
            raise UnreadableError("its numbers grow too long")
        if exponent < 0 and not isinstance(base, fmpq | Algebraic) and base.contains(0):
            raise UnreadableError("it divides by what cannot be told from 0")
        value = base ** abs(exponent)
        return value if exponent >= 0 else 1 / (value * 1)

    def bounded(self, value: Any) -> Any:
        if _bits(value) > _MOST_BITS:
            raise UnreadableError("its numbers grow too long")
        return value

    def enclosed(self, value: Any) -> arb:
        if self.exact:
            raise InexactError
        if isinstance(value, Summand | np.ndarray | Ones):
            raise UnreadableError("it takes a function of a matrix, or of the term of an infinite sum")
        return balls.as_ball(value) if isinstance(value, fmpq | Irrational | int) else value

    def root(self, value: Any) -> Result:
        if isinstance(value, fmpq) and value >= 0 and (value.p * value.q).is_square():
            return value.sqrt()
        if isinstance(ball := self.enclosed(value), arb) and not ball >= 0:
            raise UnreadableError("it takes the square root of what may be negative")
        return ball.sqrt()

    def measure(self, name: str) -> Value:
        measures = self._measures
        value = self.subject.question(name)(measures)
        return self.enclosed(value) if isinstance(value, Surd) else value

    def block(self, name: str) -> Array:
        block = self._blocks[name]
        return np.array(list(map(fmpq, block.flat()))).reshape(block.rows, block.columns)

    def system_part(self, letter: str, z: Value) -> Array:
        """A(z), G(z) or P(z)."""
        levels = self.subject.levels
        if letter == "G":
            return np.array([self.generating(phase, z, 0) for phase in range(len(levels.tail))])
        linear = build_system(self.subject.rational_levels, min(levels.lowest, 0))
        entries, width = (linear.matrix, linear.size) if letter == "A" else (linear.rhs, len(linear.unknowns))
        matrix = np.full((linear.size, width), fmpq(0))
        for place, entry in entries.items():
            matrix[place] = total(c * self.power(z, power) for power, c in entry.items())
        return matrix if letter == "A" else matrix @ np.array(list(map(self.probability, linear.unknowns)))

    def level_vector(self, group: int) -> Array:
        """The probabilities of one level of the blocks."""
        sites = grouped_sites(self.subject.levels, group) if group > 0 else list(self.subject.levels.boundary)
        return np.array(list(map(self.probability, sites)))

    def determinant(self, column: int | None, z: Value) -> Result:
        """|A(z)|, or with P(z) in place of a column."""
        system = self.subject.system

        def at(polynomial: fmpq_poly) -> Result:
            return polynomials.evaluate(polynomial.coeffs() or [fmpq(0)], z)

        if column is None:
            return at(system.numeric.denominator)
        parts = zip(system.numeric.numerators[column], system.linear.unknowns)
        return total(at(part) * self.probability(site) for part, site in parts)

    @cached_property
    def _blocks(self) -> dict[str, Block]:
        self.parameters_read.add("lam")
        return qbd_blocks(self.subject.rational_levels).named()

    @cached_property
    def rate_matrix(self) -> Array:
        self.enclosed(0)
        if self._measures and self._blocks["A"].rows > _MOST_PHASES:
            raise UnreadableError("this chain is too large for R to be tested")
        levels = self.subject.rational_levels
        blocks = qbd_blocks(levels.map(arb))
        matrix: arb_mat = rate_matrix(blocks, BallReturns(blocks, arb_mat), levels, arb_mat)
        return np.array(matrix.tolist())

    @cached_property
    def stationary(self) -> Array:
        """Of the phases, under A."""
        rows, size = self.block("A").T.tolist(), self._blocks["A"].rows
        matrix = fmpq_mat([[1] * size, *rows[1:]])
        if matrix.det() == 0:
            raise UnreadableError("A has several stationary vectors")
        return np.array(matrix.solve(fmpq_mat(size, 1, [1] + [0] * (size - 1))).entries())

    @cached_property
    def _measures(self) -> Any:
        try:
            evaluation = self.subject.evaluation
            return evaluation.exact_measures if self.exact else evaluation.ball_measures()
        except UnstableError:
            raise UnreadableError("these parameters have no steady state to test it on") from None
        except ComputationError as error:
            raise InexactError if self.exact else UnreadableError(str(error).rstrip(".")) from None

    @cached_property
    def _distribution(self) -> Distribution:
        return self.subject.distribution(self._measures)

    def _summed(self, term: SummandTerm, start: int, converges: bool) -> Value:
        coefficient, power, _, shift, phase = term
        ratio: Result = term.ratio
        if isinstance(coefficient, int | fmpq) and coefficient == 0:
            return 0
        is_plain = isinstance(ratio, int | fmpq) and ratio == 1
        if not converges and not (abs(ratio) < 1 or (is_plain and phase is not None)):
            raise UnreadableError("an infinite sum in it may not converge")

        def moment(order: int) -> Value:
            if phase is None:
                return RationalSeries([fmpq(1)], [fmpq(1), -ratio]).beyond(0, order)
            if is_plain:
                value: Value = self._beyond(start + shift, order)[phase]
                return value
            if not isinstance(self._distribution, SeriesDistribution):
                raise UnreadableError("this chain is too large for its generating functions to be evaluated")
            return self._distribution.discounted(phase, start + shift, order, ratio)

        weights = polynomials.shifted([0] * power + [1], start)
        scale = coefficient if is_plain else coefficient * self.power(ratio, start)
        return scale * total(moment(order) * weight for order, weight in enumerate(weights) if weight)


def product(left: Any, right: Any) -> Any:
    """Of numbers, or of matrices."""
    if isinstance(right, Ones) and isinstance(left, np.ndarray):
        return left if isinstance(right, Identity) else left.sum(axis=-1)
    if isinstance(left, Ones) or isinstance(right, Ones):
        raise UnreadableError("it has a column of ones where no vector or matrix stands before it")
    if not isinstance(left, np.ndarray):
        return right * left if isinstance(right, np.ndarray | Summand) else left * right
    if not isinstance(right, np.ndarray):
        return left * right
    if left.shape[-1] != right.shape[0]:
        raise UnreadableError("the sizes of its matrices do not fit")
    return left @ right


def added(left: Result, right: Result) -> Result:
    for unit, other in ((left, right), (right, left)):
        if isinstance(unit, Identity) and np.ndim(other) == 2 and len(other) == len(other.T):
            return other + np.identity(len(other), int).astype(object)
    shapes = {each.shape if isinstance(each, np.ndarray) else () for each in (left, right)}
    if len(shapes) > 1 or isinstance(left, Ones) or isinstance(right, Ones):
        raise UnreadableError("it adds a number and a matrix, or matrices of different sizes")
    return right + left if isinstance(right, Summand) else left + right


def _bits(value: Any) -> int:
    if isinstance(value, Algebraic):
        polynomial = value.coefficients
        own = polynomial.numer().height_bits() + polynomial.denom().bit_length()
        return int(own + value.field.polynomial.height_bits() * (not value.is_rational))
    if isinstance(value, arb) and value.is_finite():
        return int(abs(value.mid().man_exp()[1])) // 64
    return int(value.height_bits()) if isinstance(value, fmpq) else 0
