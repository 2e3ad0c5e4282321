"""True derivatives of the measures, and of the stability limit."""

from fractions import Fraction
from typing import Any

from flint import ctx

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.dual import KinkError, lifted
from symbolic_jsq.errors import ComputationError, InputError, quoted
from symbolic_jsq.jsq.measures.catalogue import OF_THE_TOTAL
from symbolic_jsq.jsq.measures.source import queue_source
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.headers import standard_name
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving import stability
from symbolic_jsq.jsq.solving.choice import require_solvable
from symbolic_jsq.measures.columns import map_entries
from symbolic_jsq.measures.evaluation import Evaluation, Numeral, certified_numeral

_LIMIT_PATIENCE = 2048  # bits beyond those asked for


def checked_parameter(parameters: Parameters, given: object) -> str:
    """The standard name of the parameter to differentiate by."""
    name = standard_name(str(given))
    if name not in dict(parameters.named()):
        raise InputError(
            f"There is no parameter {quoted(given)}: choose lam, or mu_i, p_i or q_i with i up to {parameters.queues}."
        )
    work = "Solving" if name == "lam" else f"A sensitivity by {name}, for which that queue is a class,"
    require_solvable(moving_classes(parameters, str(name)), work)
    return str(name)


def moving_classes(parameters: Parameters, name: str) -> Classes:
    stem, _, queue = name.partition("_")
    is_idle = not queue or (stem == "q" and parameters.queues == 2)
    return parameters.classes if is_idle else parameters.classes.apart(int(queue) - 1)


class Sensitivity:
    """Derivatives of a stable model's measures by one parameter: Numerals, or exact numbers if ``digits`` is None."""

    def __init__(self, parameters: Parameters, name: str, digits: int | None, places: int | None = None) -> None:
        from symbolic_jsq.jsq.spectral.derivative import DerivativeSolver

        self.name, classes = name, moving_classes(parameters, name)
        if digits is None:
            classes.require_phases(limits.EXACT_PHASES, f"An exact sensitivity by {name}", "ask for digits instead")
        self._ignored_by_total = parameters.has_equal_rates and name[0] in "pq"
        source = queue_source(DerivativeSolver(parameters, classes, name), parameters, classes)
        self._evaluation = Evaluation(source, digits, places)

    def of(self, measure: str) -> Any:
        if self._ignored_by_total and measure in OF_THE_TOTAL:  # with equal rates the total is M/M/1
            return self._evaluation.answer(lambda _: 0)
        try:
            return self._evaluation.answer(lambda measures: map_entries(_slope, getattr(measures, measure)))
        except KinkError:
            raise InputError(
                f"gini has no derivative by {self.name} here, because two mean lengths are tied and it moves them "
                "apart in either direction: move the parameters off the tie."
            ) from None


def limit_sensitivity(parameters: Parameters, name: str, digits: int) -> Numeral:
    """Eta is 1 at the limit, so the limit moves at minus the ratio of eta's derivatives by the parameter and by lam."""
    from symbolic_jsq.jsq.spectral.derivative import moving_perron_root, seeded
    from symbolic_jsq.jsq.spectral.solver import ball_problem

    parameters = parameters._replace(lam=Fraction(1))
    parameters.require_numbers("the stability limit")
    stem, start = name.partition("_")[0], balls.starting_bits(digits)
    is_unaffected = stem == "lam" or (stem in "pq" and parameters.has_equal_rates)

    def attempt() -> Numeral:
        if is_unaffected:
            return certified_numeral(0, digits)
        if ctx.prec > 2 * start + (2 * start + _LIMIT_PATIENCE) * (parameters.classes.phases <= limits.EXACT_PHASES):
            raise ComputationError(
                f"The limit's derivative by {name} cannot be told from 0: move the parameters slightly."
            )
        limit = stability.boundaries(parameters, ctx.prec // 5).rates[0]
        rates = parameters.map(balls.ball)._replace(lam=limit)
        own, by_lam = (
            moving_perron_root(ball_problem(seeded(rates, each), moving_classes(parameters, each)))
            for each in (name, "lam")
        )
        return certified_numeral(-own.slope / by_lam.slope, digits)

    return balls.escalate(start, attempt)


def _slope(value: Any) -> Any:
    return lifted(value).slope
