"""The spectral method, differentiated with respect to one parameter."""

from typing import Any

from flint import arb, fmpq_mat

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import algebraic
from symbolic_jsq.arithmetic.dual import Dual, dual_matrices
from symbolic_jsq.arithmetic.polynomials import evaluate
from symbolic_jsq.arithmetic.real_roots import dominant_root
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.distribution import QueueDistribution
from symbolic_jsq.jsq.spectral.reduced import ReducedProblem
from symbolic_jsq.jsq.spectral.solver import SpectralSolver, ball_problem


class DerivativeSolver:
    """Its distributions hold Duals. The model must be stable."""

    def __init__(self, parameters: Parameters, classes: Classes, name: str) -> None:
        self._parameters, self._classes, self._name = parameters, classes, name

    def balls(self) -> QueueDistribution:
        rates = seeded(self._parameters.map(balls.ball), self._name)
        problem = ball_problem(rates, self._classes)
        root = moving_perron_root(problem)
        if not root.value > 1:
            raise balls.ImpreciseError
        return problem.distribution(rates, root)

    def exact(self) -> QueueDistribution:
        eta = SpectralSolver(self._parameters, self._classes).exact().eta
        rates = seeded(self._parameters.map(balls.rational), self._name)
        problem = ReducedProblem(rates, self._classes, dual_matrices(fmpq_mat))
        return problem.distribution(
            seeded(self._parameters.map(algebraic(eta).field), self._name), _moving_root(problem, 1 / eta)
        )


def seeded(parameters: Parameters, name: str) -> Parameters:
    """Duals whose slopes say how each parameter moves with the named one. A p_i moves as a weight."""
    duals = [Dual(value, int(each == name)) for each, value in parameters.named()]
    queues = parameters.queues
    mu, p, q = (tuple(duals[1 + k * queues : 1 + (k + 1) * queues]) for k in range(3))
    total = Dual(1, int(name.startswith("p")))
    return Parameters(duals[0], mu, tuple(weight / total for weight in p), q)


def moving_perron_root(problem: ReducedProblem) -> Dual:
    """1/eta and its derivative, for a problem in balls."""
    bound = max(sum((entry.value for entry in row), arb(0)).upper() for row in problem.rows)
    return _moving_root(problem, dominant_root(problem.characteristic.value, bound))


def _moving_root(problem: ReducedProblem, root: Any) -> Dual:
    """Implicit differentiation of chi(root) = 0."""
    chi = problem.characteristic
    return Dual(root, -evaluate(chi.slopes, root) / evaluate(chi.value.derivative().coeffs(), root))
