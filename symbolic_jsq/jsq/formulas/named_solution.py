"""Solves a model in named quantities. Each part is derived when it is first asked for."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from math import prod
from typing import Any

from flint import fmpq_mat, fmpq_mpoly
from sympy import Rational

from symbolic_jsq import limits, progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.polynomials import evaluate
from symbolic_jsq.arithmetic.rational_functions import RationalFunction
from symbolic_jsq.arithmetic.sympy_values import ETA, Z, number
from symbolic_jsq.caching import cached_property
from symbolic_jsq.formulas.program import Program
from symbolic_jsq.formulas.terms import Term
from symbolic_jsq.jsq.formulas import eta as eta_forms
from symbolic_jsq.jsq.formulas.algebra import ETA_INDEX, queue_algebra, queue_expander
from symbolic_jsq.jsq.formulas.censoring import CensoredLevel
from symbolic_jsq.jsq.formulas.distribution import NamedDistribution, NamedMeasures
from symbolic_jsq.jsq.formulas.linear import Minor, cofactor, minors, multiplied_out
from symbolic_jsq.jsq.formulas.sampling import SamplePoint, sample_points
from symbolic_jsq.jsq.formulas.subscripts import subscripts
from symbolic_jsq.jsq.measures.solving import solve, unstable_error
from symbolic_jsq.jsq.model.chain import queue_levels
from symbolic_jsq.jsq.model.classes import classes_of
from symbolic_jsq.jsq.model.notation import boundary_symbols
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase, everyone, members
from symbolic_jsq.jsq.model.states import lag, phases
from symbolic_jsq.jsq.solving.stability import is_stable
from symbolic_jsq.jsq.spectral.reduced import ReducedProblem
from symbolic_jsq.methods.cramer.system import build_system

# How many terms an expansion may have, where a short result is to be expected and where it is not.
_HOPEFUL_BUDGET, _GENERAL_BUDGET = 3000, 60
_HOPEFUL_PHASES = 12  # of many queues in several classes
_LONGEST_EXPANDED_NUMBER = 600  # bits; with longer ones no expansion is short, and each takes seconds


class NamedSolution:
    """If ``lumped``, it uses the symmetry of identical queues, and has no Cramer determinants."""

    def __init__(
        self, parameters: Parameters, radicals: bool = False, budget: int | None = None, lumped: bool = False
    ) -> None:
        self.classes = classes = parameters.classes if lumped else classes_of(range(parameters.queues))
        classes.require_phases(limits.FORMULA_PHASES, "A formula", "use solve --exact with numbers")
        progress.announce("naming the quantities within a level")
        self.parameters = parameters
        self._radicals = radicals
        self._span = range(parameters.queues)
        self._all = everyone(parameters.queues)
        self._rows = everyone(len(classes.counts))
        self._point = next(sample_points(parameters))
        numeric_eta = cache(lambda: solve(parameters, None, "spectral").measure("eta"))
        algebra = queue_algebra(parameters, budget or _budget(parameters, self._point))
        expander, root = queue_expander(algebra.field, parameters), numeric_eta if parameters.is_numeric else None
        self.program = Program(algebra, expander, parameters.symbols, root, partial(subscripts, classes))
        rates = parameters.map(self.program.algebra.term)
        total = sum(p.value for p in rates.p)
        self.rates = rates._replace(p=tuple(Term(p.algebra, p.expression, p.value / total) for p in rates.p))
        self.level = CensoredLevel(self.program, self.rates, classes)

    @cached_property
    def _minor(self) -> Minor:
        """Minors of K - eta H, as polynomials in eta."""
        name = self.program.naming(
            "The minors of $K - \\eta H$, by rows and by powers of $\\eta$, and then its determinant:"
        )

        leaders = self.classes.firsts

        def keep(term: Term, rows: int, _: int, power: int) -> Term:
            stem, sets = ("c", ()) if rows == self._rows else ("m", (sum(1 << leaders[k] for k in members(rows)),))
            return name(stem, term, *sets, suffix=str(power))

        return minors(lambda i, j: [self.level.constant[i][j], -self.level.slope[i][j]], keep)

    @cached_property
    def coefficients(self) -> list[Term]:
        """Of det(K - eta H)."""
        return self._minor(self._rows, self._rows)

    @cached_property
    def minimal(self) -> fmpq_mpoly | None:
        polynomial = evaluate(self.coefficients, self.program.algebra.term(ETA))
        if (simpler := without_tie_breaks(self.parameters)) != self.parameters:
            uniform = NamedSolution(simpler, lumped=True)
            factor = uniform.program.expander.polynomial(uniform.minimal)
            return self.program.algebra.field(factor).top
        return eta_forms.minimal_factor(self.program, polynomial, self._point.values)

    @cached_property
    def eta(self) -> Term:
        if self.parameters.is_numeric and not is_stable(self.parameters):
            raise unstable_error(self.parameters)
        return eta_forms.define_eta(self.program, self.coefficients, self.minimal, self._radicals)

    @cached_property
    def measures(self) -> NamedMeasures:
        program, eta, served = self.program, self.eta, self.level.served
        progress.announce("naming the probabilities")
        name = program.naming("The visits to the phases with one longest queue:")
        leaders, size = self.classes.firsts, self.classes.alike
        null = [name("psi", value, 1 << i) for i, value in zip(leaders, self.null_vector(eta))]
        total = name("nu", sum(served[i] * value for i, value in zip(leaders, null)))
        shares = [name("sigma", value / (total * size(1 << i)), 1 << i) for i, value in zip(leaders, null)]
        visits = [shares[k] for k in self.classes.of]
        exits = [b * value for b, value in zip(served, visits)]
        name = program.naming("The weight of every phase:")
        weights = self.level.weights(name, visits, [eta * share for share in exits], "t y x")
        return NamedMeasures(
            NamedDistribution(program, self.rates, self.classes, eta, exits, weights), self.parameters.classes
        )

    def null_vector(self, eta: Term) -> list[Term]:
        """The cofactors of the first column of K - eta H, which are all positive at the root."""
        size = len(self.classes.firsts)
        return [_in_powers(cofactor(self._minor, size, i, 0), eta) for i in range(size)]

    def pgf(self, phase: Phase) -> Term:
        """G_d(z): a geometric series, after the empty state if the phase has one."""
        distribution, z = self.measures.named, self.program.algebra.term(Z)
        first = distribution.idle * distribution.weight(phase)
        empty = distribution.boundary[phase.server] * (phase.longest == self._all)
        if self.parameters.is_numeric:
            name = self.program.naming("The coefficients are")
            first = name("k", first, phase.longest, 1 << phase.server)
            empty = name("k", empty, 1 << phase.server, suffix="0")
            self.program.prominent |= {first.expression, empty.expression}
        function: Term = empty + first * z ** (1 - lag(phase)) / (1 - self.eta * z)
        # Unless eta is rational, an expansion would only hide the pole.
        return function if len(self.program.algebra.modulus) == 2 else Term(function.algebra, function.expression, None)

    @cached_property
    def instability(self) -> Term:
        """Has the sign of det(K - H), which is negative exactly when the model is stable."""
        program, level, minimal = self.program, self.level, self.minimal
        name = program.naming("At $\\eta = 1$ the matrix $K - \\eta H$ has the entries")
        leaders = list(enumerate(self.classes.firsts))
        entries = [
            [name("J", level.constant[a][b] - level.slope[a][b], 1 << i, 1 << j) for b, j in leaders]
            for a, i in leaders
        ]
        minor = minors(lambda i, j: [entries[i][j]], lambda term, *_: multiplied_out(term))
        [determinant] = minor(self._rows, self._rows)
        if minimal is None:
            return Term(program.algebra, determinant.expression, None)
        # Eta's own factor decides, and of that only the factors that can change sign.
        content, factors = minimal.subs({ETA_INDEX: 1}).factor()
        changing = [factor**power for factor, power in factors if min(factor.coeffs()) < 0]
        sign = program.algebra.field.ring.constant(int(content > 0) - int(content < 0))
        return Term(program.algebra, determinant.expression, RationalFunction(prod(changing, start=sign)))

    @cached_property
    def _reversed_polynomial(self) -> Term:
        """c(z) = det(z K - H)."""
        return _in_powers(self.coefficients[::-1], self.program.algebra.term(Z))

    @cached_property
    def _common_factor(self) -> Term:
        """|A(z)| / c(z), by Theorem 4 of derivations/geometric-form.md."""
        z, queues = self.program.algebra.term(Z), self.parameters.queues
        scaled_rows = sum(build_system(queue_levels(self._point.parameters), 0).shifts)
        holding = prod((self.rates.lam + mu) ** 2 ** (queues - 1) for mu in self.rates.mu)
        name = self.program.naming("The determinant is a multiple of $\\det(z K - H)$, with the constant factor")
        scale = name("Lambda", holding * self.level.determinant)
        return scale * z ** (scaled_rows - queues) * (1 - z)

    @cached_property
    def determinant(self) -> Term:
        return self._reversed_polynomial * self._common_factor

    @cached_property
    def numerators(self) -> dict[Phase, Term]:
        """|A_d(z)| for any boundary values P. The visits solve sigma (z K - H) = -P diag(1/b) H."""
        program, level, polynomial, common = self.program, self.level, self._reversed_polynomial, self._common_factor
        progress.announce("naming the numerators")
        z, size = program.algebra.term(Z), self.parameters.queues
        empty = [program.algebra.term(symbol) for symbol in boundary_symbols(size)]
        name = program.naming(
            "The same elimination with $z$ for $1/\\eta$, and with the boundary as a source, gives functions of $z$:"
        )
        c = name("chi", polynomial)
        entries = [
            [name("T", z * level.constant[i][j] - level.slope[i][j], 1 << i, 1 << j) for j in self._span]
            for i in self._span
        ]
        minor = minors(lambda i, j: [entries[i][j]], lambda term, rows, columns, _: name("M", term, rows, columns))
        inverse = [[cofactor(minor, size, i, j)[0] for j in self._span] for i in self._span]
        sources = [name("S", sum(level.from_above[i][j] * empty[i] for i in self._span), 1 << j) for j in self._span]
        visits = [name("U", -sum(sources[j] * inverse[i][j] for j in self._span), 1 << i) for i in self._span]
        above = [name("F", (level.served[i] * visits[i] - c * empty[i]) / z, 1 << i) for i in self._span]
        weights = level.weights(name, visits, above, "O Y X")
        return {
            phase: common
            * (z ** (1 - lag(phase)) * weights[phase] + (phase.longest == self._all) * c * empty[phase.server])
            for phase in phases(size)
        }

    def inner_factor(self) -> Term:
        """c(z) / (z - 1/eta), by synthetic division from the constant term up, which never divides by eta."""
        eta, parts = self.eta, [self.program.algebra.term(0)]
        name = self.program.naming("Dividing out the outer root $1/\\eta$ leaves the inner factor:")
        for power, coefficient in enumerate(self.coefficients[:0:-1]):
            parts.append(name("I", eta * (parts[-1] - coefficient), suffix=str(power)))
        return _in_powers(parts[1:], self.program.algebra.term(Z))


def without_tie_breaks(parameters: Parameters) -> Parameters:
    """With equal rates the total is a birth-death process, so p and q affect neither eta nor idleness."""
    if not parameters.has_equal_rates:
        return parameters
    queues = parameters.queues
    return parameters._replace(p=(Fraction(1, queues),) * queues, q=(Fraction(1),) * queues)


def _in_powers(coefficients: Sequence[Any], variable: Term) -> Term:
    return sum((variable**power * c for power, c in enumerate(coefficients)), variable.algebra.term(0))


def _budget(parameters: Parameters, point: SamplePoint) -> int:
    """Expanding pays with few symbols, or where some symmetry splits eta's polynomial."""
    _, factors = ReducedProblem(
        point.parameters.map(balls.rational), parameters.classes, fmpq_mat
    ).characteristic.factor()
    is_split = len(factors) > 1 or len(parameters.classes.counts) < parameters.queues
    is_special = parameters.queues == 2 or len(parameters.symbols) <= (5 if is_split else 2)
    is_special &= parameters.queues <= 4 or parameters.classes.phases <= max(_HOPEFUL_PHASES, parameters.queues)
    numbers = (each for _, value in parameters.named() for each in number(value).atoms(Rational))
    is_short = all((each.p * each.q).bit_length() <= _LONGEST_EXPANDED_NUMBER for each in numbers)
    return _HOPEFUL_BUDGET if is_special and (is_short or parameters.queues == 2) else _GENERAL_BUDGET
