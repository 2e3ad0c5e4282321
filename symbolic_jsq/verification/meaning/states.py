"""The value of a probability or a generating function that is named by its label."""

from collections.abc import Sequence

from symbolic_jsq.arithmetic.far import Far
from symbolic_jsq.manuscripts.syntax import Group, Name, Node, UnreadableError, heads
from symbolic_jsq.verification.meaning.evaluation import Found, Result, Walker
from symbolic_jsq.verification.meaning.indices import Index, IndexScope
from symbolic_jsq.verification.meaning.notation import FunctionName, StateName
from symbolic_jsq.verification.subject import FaultError, Located

_HIGHEST_DERIVATIVE = 20
_TWO_ROLES = "one letter in it stands for a level and for a phase"


def probability(walker: Walker, site: Located | None) -> Result:
    return walker.numbers.number(0) if site is None else walker.numbers.probability(site)


def state_value(walker: Walker, state: StateName, scope: IndexScope) -> Found:
    values, known = walker.indices.flat(state.indices, scope), walker.subject.index_values
    if not all(isinstance(value, int | Far) for value in values) or not (len(values) == len(known) or state.is_tuple):
        raise UnreadableError("the indices of a probability in it are not those of a state")
    if any(
        isinstance(value, Far) and (own is not None or len(values) != len(known)) for value, own in zip(values, known)
    ):
        raise UnreadableError(_TWO_ROLES)
    try:
        site = walker.subject.locate(values, state.is_tuple)
    except LookupError as error:
        _require_computed(state.indices[len(state.indices) > 1 :], values, error)
        site = None
    return Found(probability(walker, site), state.takes_sup, state.takes_argument)


def function_value(
    walker: Walker, function: FunctionName, name: Name, argument: Group | None, scope: IndexScope
) -> Found:
    order = name.primes
    if name.sup is not None and not function.takes_sup:
        order = walker.indices.index(name.sup, scope) if isinstance(name.sup, Group) and not order else -1
    if isinstance(order, Far) or order not in range(_HIGHEST_DERIVATIVE):
        raise UnreadableError(f"the superscript on {name.base} may be a power or a derivative")
    phase = phase_of(walker, function.phase, scope)
    at = walker.value(Name("z") if argument is None else argument.items[0], scope)
    value = walker.numbers.number(0) if phase is None else walker.numbers.generating(phase, at, order)
    return Found(value, True, True, True)


def phase_of(walker: Walker, nodes: Sequence[Node], scope: IndexScope) -> int | None:
    """None for one that has probability 0."""
    label, subject = walker.indices.flat(nodes, scope), walker.subject
    if any(isinstance(value, Far) for value in label):
        raise UnreadableError(_TWO_ROLES)
    if label in subject.labels or (subject.labels == [()] and label == (0,)):
        return subject.labels.index(label) if label in subject.labels else 0
    try:
        if subject.indices:
            raise LookupError
        subject.locate((0, *label), False)
    except LookupError as error:
        _require_computed(nodes, label, error)
    return None


def _require_computed(nodes: Sequence[Node], values: Sequence[Index], error: LookupError) -> None:
    """An index that is computed may step outside the states, where the probability is 0. A written one may not."""
    if any(map(heads, nodes)):
        return
    if error.args:
        raise FaultError(*error.args) from None
    label = ",".join("n" if isinstance(value, Far) else str(value) for value in values)
    raise UnreadableError(f"the model has no state or phase ({label}): say what the indices are with --indices")
