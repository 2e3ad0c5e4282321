"""The variables' ranges, and the initial states."""

from collections.abc import Sequence
from itertools import product
from math import floor, prod
from typing import Any, NamedTuple

from lark import Token

from symbolic_jsq import limits
from symbolic_jsq.arithmetic.irrational import TieError
from symbolic_jsq.rules.interface import State
from symbolic_jsq.rules.prism.declarations import Declaration, Declarations
from symbolic_jsq.rules.prism.functions import UndefinedError
from symbolic_jsq.rules.prism.grammar import ModelError, Node, names_in
from symbolic_jsq.rules.prism.scope import Scope


class Slot(NamedTuple):
    """A variable's place in a state. ``values`` is None if it is unbounded or a bool."""

    position: int
    kind: str
    values: range | None
    start: Any


def slots(declarations: Declarations, scope: Scope) -> dict[str, Slot]:
    return {name: _slot(index, each, scope) for index, (name, each) in enumerate(declarations.variables.items())}


def _slot(index: int, declared: Declaration, scope: Scope) -> Slot:
    name, domain, start = declared.node.children
    kind, values = "bool" if domain == "bool" else "int", None
    if not isinstance(domain, Token):
        low, high = (scope.constant(end, "int", declared.module) for end in domain.children)
        if not -limits.LENGTH <= low <= high <= limits.LENGTH:
            raise ModelError(domain, f"the range of {name} is empty, or beyond 1e18: change it, or the constants.")
        values = range(low, high + 1)
    first = (
        (False if kind == "bool" else values[0] if values else 0)
        if start is None
        else scope.constant(start, kind, declared.module)
    )
    if (values is not None and first not in values) or abs(first) > limits.LENGTH:
        raise ModelError(start, f"{name} starts outside its range: change the one or the other.")
    return Slot(index, kind, values, first)


def initial_states(declarations: Declarations, scope: Scope, variables: dict[str, Slot]) -> list[State]:
    """One, or all that satisfy the init block."""
    condition = declarations.initial
    if condition is None:
        return [tuple(slot.start for slot in variables.values())]
    for node, _ in declarations.variables.values():
        if node.children[2] is not None:
            raise ModelError(node.children[2], "the init block already gives the initial states: drop one of the two.")
    holds = scope.compiler().typed(condition, "bool").value
    choices = [_candidates(name, slot, _conjuncts(condition), scope) for name, slot in variables.items()]
    if prod(map(len, choices)) > 10 * limits.STATES:
        raise ModelError(
            condition, "too many states could be initial: bound each unbounded or wide variable, as in n = 0."
        )
    states = []
    for state in product(*choices):
        try:
            states += [state] if holds(state) else []
        except (UndefinedError, TypeError, TieError) as error:
            cause = error if isinstance(error, UndefinedError) else "cannot be decided"
            where = ", ".join(f"{name} = {value}" for name, value in zip(variables, state))
            raise ModelError(condition, f"this {cause}, in the state ({where}): simplify it.") from None
    if not states:
        raise ModelError(condition, "no state satisfies this condition: correct it.")
    return states


def _candidates(name: str, slot: Slot, parts: list[Node], scope: Scope) -> Sequence[int]:
    """The values left by those parts of the condition that compare the variable with a constant."""
    if slot.kind == "bool":
        alone = [part for part in parts if set(names_in(part)) == {name}]
        tests = [scope.compiler().typed(part, "bool").value for part in alone]
        return [value for value in (False, True) if all(test((value,) * (slot.position + 1)) for test in tests)]
    low, high = (slot.values[0], slot.values[-1]) if slot.values else (-limits.LENGTH, limits.LENGTH)
    for left, sign, right in (part.children for part in parts if getattr(part, "data", "") in ("equality", "relation")):
        for own, other, below, above in ((left, right, "<", ">"), (right, left, ">", "<")):
            if own == name and sign != "!=" and scope.compiler().compiled(other).is_constant:
                bound = floor(scope.constant(other, "double"))
                low, high = low if below in sign else max(low, bound), high if above in sign else min(high, bound)
    return range(low, high + 1)


def _conjuncts(node: Node) -> list[Node]:
    return (
        [part for child in node.children for part in _conjuncts(child)]
        if getattr(node, "data", "") == "all_of"
        else [node]
    )
