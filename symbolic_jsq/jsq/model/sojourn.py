"""The chain that a waiting customer sees. derivations/sojourn-law.md derives it."""

from collections.abc import Callable
from typing import NamedTuple

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.chain.blocks import Block, Sparse
from symbolic_jsq.jsq.model import rules
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.lumped import lumped_moves
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase, State
from symbolic_jsq.jsq.model.states import Event, leading_phases, phases_alike


class WaitingChain(NamedTuple):
    """The phases' generator, split into the services at one queue, D_1, and the rest, D_0."""

    others: Block
    services: Block


def waiting_chain(parameters: Parameters, classes: Classes, queue: int) -> WaitingChain:
    """The queue must be in a class of its own."""
    order = leading_phases(classes)
    others: Sparse = {(row, row): -rules.exit_rate(State(1, phase), parameters) for row, phase in enumerate(order)}
    services: Sparse = {}
    for move in lumped_moves(parameters, classes):
        part, place = services if move.cause.served == queue else others, (move.source, move.target)
        part[place] = part.get(place, 0) + move.rate  # with two queues, an arrival and a service can end alike
    return WaitingChain(Block(len(order), len(order), others), Block(len(order), len(order), services))


def joining_flows(parameters: Parameters, classes: Classes, queue: int, mass: Callable[[Phase], Value]) -> list[Value]:
    """For each kind of phase, the rate of arrivals to the queue that leave the system in it.

    ``mass`` is that of a single phase, with level 0.
    """
    order = leading_phases(classes)
    flows = [0 * parameters.lam] * len(order)
    for move in lumped_moves(parameters, classes):
        if move.cause.served is None and move.cause.chosen == queue:
            phase = order[move.source]
            flows[move.target] += mass(phase) * move.rate * phases_alike(classes, phase, Event())
    return flows
