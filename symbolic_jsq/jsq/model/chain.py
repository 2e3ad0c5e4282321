"""The queues as the engine takes any chain, with the paper's level L_1 and its order of phases."""

from collections.abc import Mapping
from functools import cache

from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.chain import balance
from symbolic_jsq.chain.levels import Jump, Levels, Site
from symbolic_jsq.jsq.model import rules
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase
from symbolic_jsq.jsq.model.states import boundary_phases, first_length, phases, state_at


def queue_levels(parameters: Parameters) -> Levels:
    """In the number type of the parameters. A move is kept even where a zero p makes its rate 0."""
    queues = parameters.queues
    place = {phase: index for index, phase in enumerate(phases(queues))}
    rate_value = cache(lambda rate: rules.rate_value(rate, parameters))

    def row(n: int, phase: Phase) -> dict[Jump, Value]:
        state = state_at(n, phase)
        moves = {(first_length(to) - n, place[to.phase]): rate_value(rate) for to, rate in rules.moves(state, queues)}
        return {(0, place[phase]): -rules.exit_rate(state, parameters), **moves}

    boundary: dict[Site, Mapping[Site, Value]] = {
        (0, place[phase]): {(n, j): rate for (n, j), rate in row(0, phase).items()} for phase in boundary_phases(queues)
    }
    return Levels(boundary, [row(1, phase) for phase in phases(queues)], 1)


def balance_equations(parameters: Parameters) -> list[balance.BalanceEquation[Phase]]:
    return balance.balance_equations(queue_levels(parameters), phases(parameters.queues))
