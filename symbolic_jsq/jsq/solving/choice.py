"""Picks a method for a model, and refuses at once what no method can do."""

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, UnstableError, quoted
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.distribution import Solver
from symbolic_jsq.jsq.solving.engine import ByCramer, ByMatrixGeometric
from symbolic_jsq.methods import METHODS


def choose_method(method: str, classes: Classes, exact: bool) -> str:
    """The name of the method to use."""
    queues = len(classes.of)
    if method not in METHODS:
        raise InputError(f"method is {quoted(method)}: choose from {', '.join(METHODS)}.")
    if method == "auto":
        method = "cramer" if queues <= 3 else "spectral"
    if method == "cramer":
        limits.require_queues(queues, limits.CRAMER_QUEUES, "The cramer method", "use the spectral method")
    if method == "matrix-geometric":
        limits.require_queues(queues, limits.MATRIX_GEOMETRIC_QUEUES, f"The {method} method", "use the spectral method")
        if exact:
            raise InputError("The matrix-geometric method iterates, so it cannot be exact: use cramer or spectral.")
    if exact:
        classes.require_phases(limits.EXACT_PHASES, "An exact solution", "ask for digits instead")
    require_solvable(classes)
    return method


def require_solvable(classes: Classes, work: str = "Solving") -> None:
    classes.require_phases(limits.QUEUE_PHASES, work, "use fewer queues, or give more of them the same mu, p and q")


def make_solver(method: str, parameters: Parameters, classes: Classes) -> Solver:
    """The spectral method is imported only when it is needed, which keeps NumPy out of the other runs."""
    if method == "cramer":
        return ByCramer(parameters)
    if method == "matrix-geometric":
        return ByMatrixGeometric(parameters, exact=make_solver("spectral", parameters, classes).exact)
    if all(parameters.lam >= rate for rate in parameters.mu):
        raise UnstableError
    from symbolic_jsq.jsq.spectral.solver import SpectralSolver

    return SpectralSolver(parameters, classes)
