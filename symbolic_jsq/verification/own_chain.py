"""Checks our own solution of anyone's chain."""

from collections.abc import Callable, Iterator
from functools import partial

from flint import arb

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.domains import Value
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.measures.solving import solve
from symbolic_jsq.measures.stability import unstable_error
from symbolic_jsq.methods.choice import cramer_obstacle, degree
from symbolic_jsq.methods.distribution import Distribution
from symbolic_jsq.verification import own
from symbolic_jsq.verification.chains import CheckedChain
from symbolic_jsq.verification.report import Check
from symbolic_jsq.verification.subject import CheckedModel

_BITS = 256
_LEVELS_IN_BALLS = 3

Test = Callable[[CheckedChain, Distribution, Callable[[Value], bool], int], Iterator[str]]


def chain_checks(subject: CheckedChain) -> list[Check]:
    if not subject.samples:
        raise unstable_error(subject.instance)
    is_exact = all(map(_has_exact_solution, subject.samples))

    def check(name: str, test: Test, exactly: str) -> Check:
        if is_exact:
            return own.at_samples(subject, name, partial(_exactly, test), exactly)
        return own.at_samples(subject, name, partial(_in_balls, test), f"to {own.AGREEMENT_DIGITS} places", "holds")

    first = subject.samples[0]
    assert isinstance(first, CheckedChain)
    if obstacle := cramer_obstacle(first.instance.structure.steady.levels):
        agreement = Check("the methods agree", None, "unchecked", f"the cramer method {obstacle}")
    else:
        detail = f"cramer, matrix-geometric, to {own.AGREEMENT_DIGITS} digits of the usual measures"
        agreement = own.at_samples(subject, "the methods agree", _disagreements, detail, "holds")
    return [
        *own.structure_checks(subject),
        check(own.BALANCE, _unbalanced, own.FOR_ALL_N if subject.labels else "the residual is exactly 0"),
        check("the probabilities sum to 1", _unnormalised, "exactly"),
        agreement,
    ]


def _has_exact_solution(sample: CheckedModel) -> bool:
    try:
        return sample.evaluation.exact_measures is not None
    except ComputationError:
        return False


def _exactly(test: Test, sample: CheckedChain) -> Iterator[str]:
    """No generating function has a numerator or a denominator of a higher degree than this order."""
    order = degree(sample.levels) + sample.levels.first - sample.levels.lowest + 2 * sample.levels.span
    return test(sample, sample.distribution(sample.evaluation.exact_measures), lambda value: value == 0, order)


def _in_balls(test: Test, sample: CheckedChain) -> list[str]:
    def is_zero(value: Value) -> bool:
        if (ball := arb(value)).contains(0) and not abs(ball) * 10**own.AGREEMENT_DIGITS < 1:
            raise balls.ImpreciseError
        return bool(ball.contains(0))

    return balls.escalate(
        _BITS, lambda: list(test(sample, sample.evaluation.ball_measures().distribution, is_zero, _LEVELS_IN_BALLS))
    )


def _unbalanced(
    sample: CheckedChain, found: Distribution, is_zero: Callable[[Value], bool], order: int
) -> Iterator[str]:
    return own.unbalanced(sample, found, order, is_zero)


def _unnormalised(sample: CheckedChain, found: Distribution, is_zero: Callable[[Value], bool], _: int) -> Iterator[str]:
    yield from [] if is_zero(own.mass(sample.levels, found) - 1) else ["the total"]


def _disagreements(sample: CheckedChain) -> Iterator[str]:
    solved = [solve(sample.instance, own.AGREEMENT_DIGITS + 2, method) for method in ("cramer", "matrix-geometric")]
    return own.disagreements(solved, solved[0].catalogue.usual)
