"""Solves a plan's scenarios in order, here or on an executor, holding only a few at a time."""

import os
import signal
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from symbolic_jsq import limits, progress
from symbolic_jsq.errors import ComputationError, UnstableError
from symbolic_jsq.measures.catalogue import Indices, entry_at
from symbolic_jsq.measures.evaluation import Figure
from symbolic_jsq.measures.solving import SolvedModel, checked_digits
from symbolic_jsq.methods.choice import choose_method
from symbolic_jsq.parameters.parameter_set import Parameters
from symbolic_jsq.sweeps.plan import Plan, Scenario

# Work is counted in phases. A batch takes about a tenth of a second, and processes pay from about a second on.
_PHASES_IN_A_BATCH, _PHASES_WORTH_PROCESSES = 1500, 15_000
_BATCHES_IN_FLIGHT = 256  # on the caller's executor, whose size we cannot ask


class Task(NamedTuple):
    """What to find for each scenario. With ``decimals``, each figure has the digits to fill that many places."""

    columns: list[tuple[str, Indices]]
    digits: int
    decimals: int | None
    method: str


class Outcome(NamedTuple):
    """``stable`` is None where floating point could not solve the scenario. Only stable ones have figures."""

    stable: bool | None
    figures: tuple[Figure, ...] = ()


Result = tuple[Scenario, Outcome]


def make_task(plan: Plan, digits: int, decimals: int | None, method: str) -> Task:
    """The spectral method is the fastest for any number of queues, so it is what ``auto`` means here."""
    places = None if decimals is None else limits.whole_number("decimals", decimals, 0, limits.DIGITS // 2)
    chosen = choose_method("spectral" if method == "auto" else method, plan.first.queues, exact=False)
    return Task(plan.columns, checked_digits(digits), places, chosen)


def results(plan: Plan, task: Task, jobs: int | None, executor: Executor | None = None) -> Iterator[Result]:
    """``jobs`` of None uses every core if the sweep is large enough to gain by it."""
    phases = plan.first.queues << plan.first.queues - 1
    if jobs is None:
        jobs = _cores() if plan.size * phases >= _PHASES_WORTH_PROCESSES else 1
    workers = min(limits.whole_number("jobs", jobs, 1, limits.JOBS), plan.size)
    scenarios, size = iter(plan), max(1, min(_PHASES_IN_A_BATCH // phases, plan.size // (8 * workers)))
    batches = iter(lambda: list(islice(scenarios, size)), [])
    done = 0
    with _pool(workers, executor) as pool:
        in_flight = 2 * workers if executor is None else _BATCHES_IN_FLIGHT
        for batch, outcomes in _solved(batches, task, pool, in_flight):
            yield from zip(batch, outcomes)
            done += len(batch)
            progress.announce(f"{done:,} of {plan.size:,} scenarios ({done / plan.size:.0%})")


def solve_batch(batch: list[Parameters], task: Task) -> list[Outcome]:
    token = progress.listener.set(None)  # the count of scenarios says more than each one's steps
    try:
        return [_outcome(parameters, task) for parameters in batch]
    finally:
        progress.listener.reset(token)


def _outcome(parameters: Parameters, task: Task) -> Outcome:
    digits = task.digits if task.decimals is None else task.decimals + 10
    try:
        while True:
            solved = SolvedModel(parameters, digits, task.method)
            figures = tuple(entry_at(solved.measure(name), indices) for name, indices in task.columns)
            if task.decimals is None or (needed := task.decimals + max(map(_whole_digits, figures))) <= digits:
                return Outcome(True, figures)
            digits = needed
    except UnstableError:
        return Outcome(False)
    except ComputationError:
        return Outcome(None)


def _whole_digits(figure: Figure) -> int:
    """At least the number of digits before the point."""
    _, _, exponent, bits = figure.value._mpf_
    return int(exponent + bits) * 31 // 100 + 2


def _solved(
    batches: Iterator[list[Scenario]], task: Task, pool: Executor | None, in_flight: int
) -> Iterator[tuple[list[Scenario], list[Outcome]]]:
    if pool is None:
        yield from ((batch, solve_batch([each.parameters for each in batch], task)) for batch in batches)
        return
    pending: deque[tuple[list[Scenario], Future[list[Outcome]]]] = deque()
    try:
        while True:
            for batch in islice(batches, in_flight - len(pending)):
                pending.append((batch, pool.submit(solve_batch, [each.parameters for each in batch], task)))
            if not pending:
                return
            batch, future = pending.popleft()
            yield batch, future.result()
    except BrokenExecutor:
        raise ComputationError("A worker process died, perhaps for lack of memory: use fewer jobs.") from None
    finally:
        for _, future in pending:
            future.cancel()


@contextmanager
def _pool(workers: int, executor: Executor | None) -> Iterator[Executor | None]:
    if executor is not None or workers == 1:
        yield executor
        return
    # Ctrl-C then ends a worker at once and without a traceback.
    with ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_DFL)) as pool:
        yield pool


def _cores() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, limits.JOBS)
