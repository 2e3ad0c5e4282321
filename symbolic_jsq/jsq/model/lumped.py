"""The phases of a busy system, with those of one kind lumped together."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.chain.levels import Jump, Tail
from symbolic_jsq.jsq.model import rules
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Rate, State
from symbolic_jsq.jsq.model.states import leading_phase, leading_phases


class LumpedMove(NamedTuple):
    """Between places in ``leading_phases``. ``cause`` is one of the moves that it lumps."""

    source: int
    target: int
    step: int
    cause: Rate
    rate: Value


def lumped_moves(parameters: Parameters, classes: Classes) -> Iterator[LumpedMove]:
    """Those of one source and target may come in two parts, an arrival and a service."""
    place = {phase: index for index, phase in enumerate(leading_phases(classes))}
    rate_value = cache(lambda rate: rules.rate_value(rate, parameters))
    for phase, source in place.items():
        causes: dict[tuple[bool, int], list[tuple[State, Rate]]] = {}
        for reached, rate in rules.moves(State(1, phase), parameters.queues):
            causes.setdefault((rate.served is None, classes.of[rate.chosen]), []).append((reached, rate))
        for alike in causes.values():
            reached, rate = alike[0]
            target = place[leading_phase(classes, reached.phase)]
            yield LumpedMove(source, target, reached.level - 1, rate, rate_value(rate) * len(alike))


def lumped_tail(parameters: Parameters, classes: Classes) -> Tail:
    """Its level is the length of the longest queue."""
    rows: list[dict[Jump, Value]] = [
        {(0, index): -rules.exit_rate(State(1, phase), parameters)}
        for index, phase in enumerate(leading_phases(classes))
    ]
    for move in lumped_moves(parameters, classes):
        rows[move.source][move.step, move.target] = move.rate
    return rows
