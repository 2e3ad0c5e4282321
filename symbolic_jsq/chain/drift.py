"""The mean drift of the level far from the boundary, in each closed class of phases.

A chain is stable when every class drifts down (Neuts' condition). Transient phases may drift up.
"""

from collections.abc import Sequence

from flint import arb_mat, ctx, fmpq, fmpq_mat

from symbolic_jsq import progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.dual import enclosed, matrices_for
from symbolic_jsq.arithmetic.linear import filled
from symbolic_jsq.chain.graphs import closed_classes
from symbolic_jsq.chain.levels import Tail
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.networks.choice import stationary

_FEW_PHASES = 100  # beyond this, balls usually give the same exact verdict sooner
_DOUBTFUL_BITS = 512


def phase_classes(tail: Tail) -> list[Tail]:
    """Each closed class as a tail of its own."""
    classes = []
    for phases in closed_classes({phase: {target for _, target in row} for phase, row in enumerate(tail)}):
        place = {phase: index for index, phase in enumerate(sorted(phases))}
        classes.append([{(step, place[target]): rate for (step, target), rate in tail[i].items()} for i in place])
    return list(classes)


def drift_entries(phases: Tail) -> dict[tuple[int, int], Value]:
    """For one class, -A with its last column replaced by each phase's drift.

    The cofactors of that column are a positive multiple of the phases' stationary distribution, so the determinant
    has the sign of the mean drift.
    """
    entries: dict[tuple[int, int], Value] = {}
    last = len(phases) - 1
    for source, row in enumerate(phases):
        entries[source, last] = total(rate * step for (step, _), rate in row.items() if step)
        for (_, target), rate in row.items():
            if target < last:
                entries[source, target] = entries.get((source, target), 0) - rate
    return entries


def mean_drift(phases: Tail) -> Value:
    """Of one class, in levels per unit of time, as a ball or a Dual of balls."""
    rates: list[dict[int, Value]] = [{} for _ in phases]
    for moves, row in zip(rates, phases):
        for (_, target), rate in row.items():
            moves[target] = moves.get(target, 0) + enclosed(rate)
    weights: Sequence[Value] = stationary(
        rates, matrices_for((rate for row in rates for rate in row.values()), arb_mat)
    )
    drifts = (total(enclosed(rate) * step for (step, _), rate in row.items() if step) for row in phases)
    return total(weight * drift for weight, drift in zip(weights, drifts)) / total(weights)


def drift_sign(phases: Tail) -> int:
    """Of one class. The verdict is exact."""
    is_rational = all(isinstance(rate, fmpq | int) for row in phases for rate in row.values())

    def attempt() -> int:
        if is_rational and (len(phases) <= _FEW_PHASES or ctx.prec > _DOUBTFUL_BITS):
            progress.announce("deciding stability exactly")
            entries = ((*place, value) for place, value in drift_entries(phases).items())
            matrix: fmpq_mat = filled(fmpq_mat, len(phases), len(phases), entries)
            determinant = matrix.det()
            return int(determinant > 0) - int(determinant < 0)
        if ctx.prec > 8 * _DOUBTFUL_BITS:
            raise ComputationError("With irrational rates, this drift cannot be told from 0: move a constant slightly.")
        return 1 if balls.is_positive(mean_drift(phases)) else -1

    return balls.escalate(128, attempt)


def drifts_down(tail: Tail) -> bool:
    return all(drift_sign(phases) < 0 for phases in phase_classes(tail))
