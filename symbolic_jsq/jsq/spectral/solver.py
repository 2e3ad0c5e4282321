"""The spectral method in balls, and exactly."""

from functools import cache

import numpy as np
from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from symbolic_jsq import limits, progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import NumberField
from symbolic_jsq.arithmetic.dual import matrices_for
from symbolic_jsq.arithmetic.polynomials import reciprocal
from symbolic_jsq.arithmetic.real_roots import dominant_root
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.drift import drifts_down
from symbolic_jsq.errors import ComputationError, UnstableError
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.level import generate_level
from symbolic_jsq.jsq.model.lumped import lumped_tail
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.distribution import QueueDistribution
from symbolic_jsq.jsq.spectral.reduced import ReducedProblem

_DOUBTFUL_BITS = 500  # from here on, a ball around eta that still holds 1 is settled exactly
_EXACT_VERDICT_PHASES = 1024
# Costs, in products of balls within FLINT's matrices.
_MOST_ELIMINATION, _LEAST_REFINEMENT, _EDGE = 10**8, 15 * 10**5, 20


class SpectralSolver:
    def __init__(self, parameters: Parameters, classes: Classes) -> None:
        self.parameters, self._classes = parameters, classes

    def balls(self) -> QueueDistribution:
        rates = self.parameters.map(balls.ball)
        problem = ball_problem(rates, self._classes)
        root = perron_root(problem)
        if root > 1:
            return problem.distribution(rates, root)
        if root < 1 or (ctx.prec > _DOUBTFUL_BITS and not self._drifts_down):
            raise UnstableError
        raise balls.ImpreciseError

    def exact(self) -> QueueDistribution:
        require_exact(self._classes)
        return self._exact

    @cached_property
    def _drifts_down(self) -> bool:
        if self._classes.phases > _EXACT_VERDICT_PHASES:
            raise ComputationError(
                "Stability is too close to call, since eta cannot be told from 1 at the effort allowed: "
                "move lam away from the limit."
            )
        progress.announce("deciding stability exactly")
        return drifts_down(lumped_tail(self.parameters.map(balls.rational), self._classes))

    @cached_property
    def _exact(self) -> QueueDistribution:
        balls.escalate(128, self.balls)  # refuses an unstable model before the costly part
        problem = ReducedProblem(self.parameters.map(balls.rational), self._classes, fmpq_mat)
        progress.announce("working in the field of eta")
        field = perron_field(problem.characteristic, max(sum(row) for row in problem.rows))
        return problem.distribution(self.parameters.map(field), 1 / field.generator)


def require_exact(classes: Classes) -> None:
    if classes.phases > limits.EXACT_PHASES:
        raise ComputationError(
            f"This needs exact arithmetic, which is limited to {limits.EXACT_PHASES} phases, and there are "
            f"{classes.phases:,}: ask for digits, or change a parameter slightly."
        )


def ball_problem(rates: Parameters, classes: Classes) -> ReducedProblem:
    """For balls, or Duals of balls, by elimination or by refinement: whichever costs less."""
    matrix_type, (elimination, step) = matrices_for([rates.lam], arb_mat), _costs(classes.counts)
    if elimination > min(_MOST_ELIMINATION, _LEAST_REFINEMENT + step * (ctx.prec // 128)):
        from symbolic_jsq.jsq.spectral.sparse import RefinedLevel

        try:
            return ReducedProblem(rates, classes, matrix_type, RefinedLevel(rates, classes))
        except balls.StalledError:
            if elimination > 4 * _MOST_ELIMINATION:
                raise ComputationError(
                    "The equations are too ill-conditioned to refine from floating point: bring the rates and the "
                    "weights closer together, or use fewer queues."
                ) from None
    return ReducedProblem(rates, classes, matrix_type)


@cache
def _costs(counts: tuple[int, ...]) -> tuple[float, float]:
    """Of elimination, and of one step of refinement."""
    level = generate_level(counts)
    phases = np.bincount(level.sizes[level.phases.set]).astype(float)
    return float(phases**2 @ (np.bincount(level.sizes) + 20)), _EDGE * (len(counts) + 1) * len(level.source)


def perron_root(problem: ReducedProblem) -> arb:
    """1/eta, for a problem in balls. It is at most 1 when the model is unstable."""
    return dominant_root(problem.characteristic, max(sum(row, arb(0)).upper() for row in problem.rows))


def perron_field(characteristic: fmpq_poly, bound: fmpq) -> NumberField:
    """Q(eta), for a stable model, given a bound on the Perron root. Only that root's factor changes sign beyond 1."""
    factors = (factor for factor, _ in characteristic.numer().factor()[1])
    minimal: fmpz_poly = next(f for f in factors if f(1) * f.leading_coefficient() < 0)

    def enclose() -> arb:
        return 1 / dominant_root(arb_poly(minimal) * (1 / arb(minimal.leading_coefficient())), arb(bound))

    return NumberField(reciprocal(minimal), enclose)
