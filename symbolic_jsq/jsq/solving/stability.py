"""The stability verdict, and the limit on lambda.

A busy server completes work at a weighted mean of the mu_i, so the model is stable below the least of them
and unstable from the greatest on. Between the two, the stable rates are not known to form one interval
beyond three queues, so a verdict is always reached at the given lambda itself.
"""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import arb, arb_mat, fmpq_poly

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.real_roots import crossing, isolate
from symbolic_jsq.chain.drift import drifts_down
from symbolic_jsq.errors import UnstableError
from symbolic_jsq.jsq.model.chain import queue_levels
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.choice import make_solver
from symbolic_jsq.jsq.spectral.reduced import ReducedProblem
from symbolic_jsq.jsq.spectral.solver import perron_root
from symbolic_jsq.methods.stability import accurate_crossing, drift_polynomial, root_in

_DETERMINANT_QUEUES = 5  # beyond this, balls around eta give the same exact verdict sooner
POLYNOMIAL_QUEUES = 6


class Boundaries(NamedTuple):
    """The arrival rates at which the drift is zero, in increasing order."""

    rates: list[arb]
    certified: bool
    exhaustive: bool  # whether it is proved that there are no others


def is_stable(parameters: Parameters) -> bool:
    if not min(parameters.mu) <= parameters.lam < max(parameters.mu):
        return bool(parameters.lam < min(parameters.mu))
    if parameters.queues <= _DETERMINANT_QUEUES:
        return drifts_down(queue_levels(parameters.map(balls.rational)).tail)
    try:
        balls.escalate(128, make_solver("spectral", parameters).balls)
    except UnstableError:
        return False
    return True


def boundaries(parameters: Parameters, digits: int) -> Boundaries:
    """Where stability changes, whatever ``parameters.lam`` is."""
    low, high = min(parameters.mu), max(parameters.mu)
    start = balls.starting_bits(digits)
    if low == high:
        return Boundaries([balls.at_precision(start, lambda: balls.ball(low))], True, True)
    drift = _drift_polynomial(parameters)
    if drift is not None:
        intervals = isolate(drift, balls.rational(low), balls.rational(high))
        return Boundaries([root_in(drift, *interval, digits) for interval in intervals], True, True)

    certified = parameters.queues <= limits.CERTIFIED_QUEUES
    guess = Fraction(parameters.queues) / sum((1 / rate for rate in parameters.mu), Fraction(0))

    def search() -> arb:
        ends = balls.ball(low).lower(), balls.ball(high).upper()
        if certified:
            return accurate_crossing(partial(_log_eta, parameters), *ends, digits, balls.ball(guess))
        bits = min(int(digits * 3.33) + 5, 50)
        return crossing(partial(_estimated_log_eta, parameters), *ends, bits, balls.ball(guess))

    return Boundaries([balls.escalate(start, search)], certified, False)


def _drift_polynomial(parameters: Parameters) -> fmpq_poly | None:
    if parameters.queues > POLYNOMIAL_QUEUES:
        return None
    rates = parameters._replace(lam=max(parameters.mu)).map(balls.rational)
    return drift_polynomial(queue_levels(rates._replace(lam=fmpq_poly([0, 1]))).tail, rates.lam)


def _log_eta(parameters: Parameters, lam: arb) -> arb:
    rates = parameters._replace(lam=Fraction(1)).map(balls.ball)._replace(lam=lam)
    return -perron_root(ReducedProblem(rates, arb_mat)).log()


def _estimated_log_eta(parameters: Parameters, lam: arb) -> arb:
    from symbolic_jsq.jsq.spectral.estimated import EstimatedSolver

    return EstimatedSolver(parameters._replace(lam=balls.fraction(lam.fmpq()))).eta().log()
