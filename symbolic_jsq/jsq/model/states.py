"""The paper's names for states: n = L_1 and d = (server; L_1 - L_2, ..., L_1 - L_N), and its order."""

from collections.abc import Sequence
from functools import cache
from numbers import Integral
from typing import NamedTuple

from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.classes import Classes, classes_of
from symbolic_jsq.jsq.model.rules import Phase, State, everyone

Label = tuple[int, ...]


class Event(NamedTuple):
    """The phases in which all of ``longest`` are longest, and the server's place and |S| are as given."""

    longest: int = 0
    server: int | None = None
    size: int | None = None

    @classmethod
    def only(cls, phase: Phase) -> "Event":
        return cls(phase.longest, phase.server, phase.longest.bit_count())

    def holds(self, phase: Phase) -> bool:
        return (
            phase.longest & self.longest == self.longest
            and self.server in (None, phase.server)
            and self.size in (None, phase.longest.bit_count())
        )


@cache
def phases(queues: int) -> tuple[Phase, ...]:
    """All N 2^(N-1) phases, in the order of the paper's vector G(z)."""
    return leading_phases(classes_of(range(queues)))


def leading_phases(classes: Classes) -> tuple[Phase, ...]:
    """One of each kind, where phases are of a kind if they differ only in the labels of identical queues."""
    found = (Phase(longest, server) for longest in classes.sets() for server in classes.firsts if longest >> server & 1)
    return tuple(sorted(found, key=lambda phase: (phase.server, lag(phase), phase.longest)))


def leading_phase(classes: Classes, phase: Phase) -> Phase:
    return Phase(classes.leader(phase.longest), classes.first(phase.server))


def phases_alike(classes: Classes, phase: Phase, event: Event) -> int:
    """In how many phases of this kind the event holds."""
    own = classes.of[phase.server]
    if event.size not in (None, phase.longest.bit_count()):
        return 0
    if event.server is None:
        return classes.alike(phase.longest, event.longest) * classes.numbers(phase.longest)[own]
    return classes.alike(phase.longest, event.longest | 1 << event.server) * (classes.of[event.server] == own)


@cache
def boundary_phases(queues: int) -> tuple[Phase, ...]:
    """The phases that occur with L_1 = 0."""
    return tuple(phase for phase in phases(queues) if lag(phase) or phase.longest == everyone(queues))


def lag(phase: Phase, queue: int = 0) -> int:
    """How far a queue, by default the first, is behind the longest: 0 or 1."""
    return 0 if phase.longest >> queue & 1 else 1


def label(phase: Phase, queues: int) -> Label:
    """The paper's d, with the server counted from 1."""
    return (phase.server + 1, *(lag(phase, queue) - lag(phase) for queue in range(1, queues)))


def label_text(d: Label) -> str:
    """``(1, 0, -1)`` as ``(1;0,-1)``."""
    return f"({d[0]};{','.join(map(str, d[1:]))})"


def phase_of_label(d: Label) -> Phase | None:
    """The phase that the paper calls ``d``, if there is one."""
    state = state_of_lengths([2, *(2 - difference for difference in d[1:])], d[0] - 1)
    return None if state is None else state.phase


def require_phase(d: object, queues: int) -> Phase:
    """The phase that a user names as ``(1, 0, 1)``."""
    parts = tuple(d) if isinstance(d, Sequence) else ()
    is_label = len(parts) == queues and all(isinstance(part, Integral) for part in parts)
    phase = phase_of_label(tuple(map(int, parts))) if is_label else None
    if phase is None:
        example = (1,) + (0,) * (queues - 1)
        raise InputError(
            f"{quoted(d)} is not a phase of this model: give the place of a server at a longest queue, then the "
            f"{queues - 1} differences L_1 - L_j, like {example}."
        )
    return phase


def state_of_lengths(lengths: Sequence[int], server: int) -> State | None:
    """The state with these queue lengths, or None if the policy never reaches it."""
    level = max(lengths)
    if min(lengths) < level - 1 or not 0 <= server < len(lengths) or lengths[server] != level:
        return None
    return State(level, Phase(sum(1 << queue for queue, n in enumerate(lengths) if n == level), server))


def state_at(first_length: int, phase: Phase) -> State:
    """The paper's state (n, d)."""
    return State(first_length + lag(phase), phase)


def first_length(state: State) -> int:
    """The paper's n."""
    return state.level - lag(state.phase)
