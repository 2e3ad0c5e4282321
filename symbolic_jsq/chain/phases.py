"""The phases far along a direction, and the level from which their rates are proved to repeat."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from symbolic_jsq import limits, progress
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.arithmetic.far import Far, PeriodError, Window
from symbolic_jsq.chain.levels import Jump, reach
from symbolic_jsq.chain.rays import Ray
from symbolic_jsq.chain.stepping import Direction, applied, far, located, moved
from symbolic_jsq.errors import InputError
from symbolic_jsq.rules.interface import Move, RuleError, Rules, State

_WIDE_SPREAD = 20  # values that one unbounded variable takes within a level


class LevelAxis:
    """The level counts steps of the first variable that grows, and a phase is a state moved back to level 0."""

    def __init__(self, direction: Direction) -> None:
        self.direction, self.variable = direction, next(index for index, step in enumerate(direction) if step)
        self._known: dict[State, tuple[int, State]] = {}

    def split(self, state: State) -> tuple[int, State]:
        if (found := self._known.get(state)) is None:
            level = state[self.variable] // self.direction[self.variable]
            found = self._known[state] = level, moved(state, self.direction, -level)
        return found


class FarPhases(NamedTuple):
    axis: LevelAxis
    phases: dict[State, int]
    rows: list[dict[Jump, Value]]
    first: int


def far_phases(rules: Rules, rays: Sequence[Ray]) -> FarPhases:
    """All that the rays lead to. A level is the shortest step that the rules cannot tell from the next."""
    shortest = [tuple(step // gcd(*ray.direction) for step in ray.direction) for ray in rays]
    if shortest[-1] != shortest[0]:
        first, second = (_direction_text(rules, each) for each in (shortest[0], shortest[-1]))
        raise InputError(
            f"{rays[-1].origin}: the chain is unbounded in two directions, as {first} and as {second}: "
            "bound one of them, since only one can be the level."
        )
    multiple = 1
    while multiple <= limits.PHASES:
        axis = LevelAxis(tuple(step * multiple for step in shortest[0]))
        starts = [moved(ray.start, ray.direction, k) for ray in rays for k in range(multiple)]
        try:
            return _closure(rules, axis, starts)
        except PeriodError as error:
            multiple *= error.period
    raise InputError(
        f"The rules repeat only every {multiple:,} steps, above the limit of {limits.PHASES:,}: shorten that."
    )


def _closure(rules: Rules, axis: LevelAxis, starts: Sequence[State]) -> FarPhases:
    progress.announce("finding the phases")
    window, origins = Window(), dict.fromkeys((axis.split(start)[1] for start in starts), "")
    order, rows = list(origins), dict[State, dict[tuple[int, State], Value]]()
    for phase in order:
        state, row = far(phase, axis.direction, window), rows.setdefault(phase, {})
        for move in applied(rules, lambda state: list(rules.moves(state)), state):
            try:
                jump = axis.split(_start_of(rules, move, axis.direction))
            except RuleError as error:
                raise located(rules, error, state) from None
            row[jump] = row[jump] + move.rate if jump in row else move.rate
            if jump[1] not in origins:
                origins[jump[1]] = move.origin
                order.append(jump[1])
        if len(order) > limits.PHASES:
            raise _too_many(rules, axis, origins)
        if rules.observed:  # a label may need a longer step too
            applied(rules, rules.observe, far(phase, axis.direction, Window()))
    phases = {phase: index for index, phase in enumerate(in_order(order))}
    indexed = [{(step, phases[target]): rate for (step, target), rate in rows[phase].items()} for phase in phases]
    if (longest := max(reach(indexed))) * len(phases) > limits.PHASES:
        raise InputError(
            f"The chain has {len(phases):,} phases and jumps of {longest:,} levels, and their product is above the "
            f"limit of {limits.PHASES:,}: shorten the jumps."
        )
    first = min(axis.split(start)[0] for start in starts) if window.lowest is None else window.lowest
    return FarPhases(axis, phases, indexed, first)


def in_order(states: Sequence[State]) -> list[State]:
    """Sorted, unless Python rules use values that have no order."""
    try:
        return sorted(states)
    except TypeError:
        return list(states)


def _start_of(rules: Rules, move: Move, direction: Direction) -> State:
    """The target of a move from level k, with k put to 0."""
    if isinstance(move.rate, Far):
        raise RuleError(
            move.origin, "the rate grows with the level", "bound the variable, or cap it as in min(n, c) * mu"
        )
    start = []
    for variable, value, step in zip(rules.variables, move.target, direction):
        constant, *growth = value.coefficients if isinstance(value, Far) else (value,)
        if growth != ([step] if step else []):
            raise RuleError(
                move.origin, f"{variable.name} makes a jump of unbounded size", "bound the jump, or the variable"
            )
        if step and constant != int(constant):
            raise RuleError(move.origin, f"{variable.name} is no longer whole", "keep it so")
        start.append(int(constant) if step else constant)
    return tuple(start)


def _too_many(rules: Rules, axis: LevelAxis, origins: dict[State, str]) -> InputError:
    growing = _direction_text(rules, axis.direction)
    for index, variable in enumerate(rules.variables):
        if variable.is_unbounded and index != axis.variable and len({phase[index] for phase in origins}) > _WIDE_SPREAD:
            furthest = max(origins, key=lambda phase: abs(phase[index]))
            return InputError(
                f"{origins[furthest]}: as {growing}, {variable.name} spreads over more phases than the limit of "
                f"{limits.PHASES:,}, so the chain seems unbounded in two independent directions: bound one of them."
            )
    return InputError(
        f"As {growing}, the chain has more phases than the limit of {limits.PHASES:,}: narrow the other variables."
    )


def _direction_text(rules: Rules, direction: Direction) -> str:
    return " and ".join(
        f"{each.name} {'grows' if step > 0 else 'falls'}" for each, step in zip(rules.variables, direction) if step
    )
