"""The stability verdict, and the limit on lambda.

A busy server completes work at a weighted mean of the mu_i, so the model is stable below the least of them
and unstable from the greatest on. Between the two, the stable rates are not known to form one interval
beyond three queues, so a verdict is always reached at the given lambda itself.
"""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import arb, fmpq_poly

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.real_roots import isolate
from symbolic_jsq.chain.drift import drifts_down
from symbolic_jsq.errors import UnstableError
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.lumped import lumped_tail
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.choice import make_solver, require_solvable
from symbolic_jsq.methods.stability import accurate_crossing, drift_polynomial, root_in

_DETERMINANT_PHASES = 80  # beyond this, balls around eta give the same exact verdict sooner
POLYNOMIAL_PHASES = 192


class Boundaries(NamedTuple):
    """The arrival rates at which the drift is zero, in increasing order."""

    rates: list[arb]
    exhaustive: bool  # whether it is proved that there are no others


def is_stable(parameters: Parameters) -> bool:
    if not min(parameters.mu) <= parameters.lam < max(parameters.mu):
        return bool(parameters.lam < min(parameters.mu))
    classes = parameters.classes
    if classes.phases <= _DETERMINANT_PHASES:
        return drifts_down(lumped_tail(parameters.map(balls.rational), classes))
    require_solvable(classes, "A stability verdict")
    try:
        balls.escalate(128, make_solver("spectral", parameters, classes).balls)
    except UnstableError:
        return False
    return True


def boundaries(parameters: Parameters, digits: int) -> Boundaries:
    """Where stability changes, whatever ``parameters.lam`` is."""
    low, high = min(parameters.mu), max(parameters.mu)
    start = balls.starting_bits(digits)
    if low == high:
        return Boundaries([balls.at_precision(start, lambda: balls.ball(low))], True)
    classes = parameters.classes
    require_solvable(classes, "The stability limit")
    drift = _drift_polynomial(parameters, classes)
    if drift is not None:
        intervals = isolate(drift, balls.rational(low), balls.rational(high))
        return Boundaries([root_in(drift, *interval, digits) for interval in intervals], True)

    guess = Fraction(parameters.queues) / sum((1 / rate for rate in parameters.mu), Fraction(0))

    def search() -> arb:
        ends = balls.ball(low).lower(), balls.ball(high).upper()
        return accurate_crossing(partial(_log_eta, parameters, classes), *ends, digits, balls.ball(guess))

    return Boundaries([balls.escalate(start, search)], False)


def _drift_polynomial(parameters: Parameters, classes: Classes) -> fmpq_poly | None:
    if classes.phases > POLYNOMIAL_PHASES:
        return None
    rates = parameters._replace(lam=max(parameters.mu)).map(balls.rational)
    return drift_polynomial(lumped_tail(rates._replace(lam=fmpq_poly([0, 1])), classes), rates.lam)


def _log_eta(parameters: Parameters, classes: Classes, lam: arb) -> arb:
    from symbolic_jsq.jsq.spectral.solver import ball_problem, perron_root

    rates = parameters._replace(lam=Fraction(1)).map(balls.ball)._replace(lam=lam)
    return -perron_root(ball_problem(rates, classes)).log()
