"""Hands a solver of the queues to the evaluation."""

from symbolic_jsq import limits
from symbolic_jsq.jsq.measures.definitions import Measures
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.distribution import Solver
from symbolic_jsq.measures.evaluation import Source


def queue_source(solver: Solver, parameters: Parameters, classes: Classes) -> Source[Measures]:
    def patience() -> int:
        """More for long parameters, and where exactness is dear. Less where it is out of reach."""
        longest = max(v.numerator.bit_length() + v.denominator.bit_length() for _, v in parameters.named())
        return int(
            2 * min(parameters.queues, 8) * longest + 2 * classes.phases * (classes.phases <= limits.EXACT_PHASES)
        )

    return Source(
        lambda: Measures(solver.balls(), classes),
        lambda: Measures(solver.exact(), classes),
        lambda measures: measures.idle,
        patience,
    )
