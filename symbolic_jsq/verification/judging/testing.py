"""Compares the two sides of a statement as numbers, on the solution at a few sets of parameters."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple, TypeVar

import numpy as np
from flint import acb, arb

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.far import PeriodError, UnfollowedError
from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.syntax import Node, UnreadableError
from symbolic_jsq.verification.judging.figures import digits_of
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices
from symbolic_jsq.verification.meaning.names import Evaluator
from symbolic_jsq.verification.meaning.samples import InexactError, Ones, Sample
from symbolic_jsq.verification.meaning.summands import Summand
from symbolic_jsq.verification.subject import CheckedModel, FaultError

_ARGUMENTS = (Fraction(2, 7), Fraction(-3, 11), Fraction(5, 13))
_PRECISIONS = (512, 4096)
AGREEMENT_DIGITS = 60  # asked of sides that are not exact
_AGREEMENT = arb(2) ** -210

Answer = TypeVar("Answer")


class Gap(NamedTuple):
    """Between two sides: the sign of the first less the second, and how they read."""

    sign: int
    text: str = ""
    is_exact: bool = True
    relative: float = 0.0


class TrialPoint:
    """One numeric model, with a value for z."""

    def __init__(self, indices: Indices, subject: CheckedModel, z: Fraction) -> None:
        self.subject, self._z = subject, z
        self._indices, self._evaluators = indices, dict[int, Evaluator]()

    def ask(self, question: Callable[[Evaluator], Answer], precisions: tuple[int, ...] = (0, *_PRECISIONS)) -> Answer:
        """At each precision in turn, where 0 is exact, until there is an answer."""
        for bits in precisions:
            try:
                return balls.at_precision(bits or 128, partial(question, self._evaluator(bits)))
            except (InexactError, balls.ImpreciseError):
                continue
            except ZeroDivisionError:
                if bits:
                    continue
                raise FaultError("it divides by zero") from None
            except (UnfollowedError, PeriodError):
                raise UnreadableError("an infinite sum in it has no one general term") from None
            except InputError as error:
                raise UnreadableError(str(error).rstrip(".")) from None
        raise UnreadableError("its value could not be told closely enough")

    def gap(self, left: Node, right: Node, scope: IndexScope) -> Gap:
        def compare(evaluator: Evaluator) -> Gap:
            evaluator.numbers.sample.has_read_z = False
            found = _first_gap(evaluator.side(left, scope), evaluator.side(right, scope))
            z = f", z = {self._z}" * evaluator.numbers.sample.has_read_z
            return found._replace(text=f"{found.text} at {self.subject.text}{z}")

        return self.ask(compare)

    def sign(self, left: Node, right: Node, scope: IndexScope) -> int:
        """Of the first side less the second."""
        return self.ask(
            lambda evaluator: _sign(plain(evaluator.side(left, scope)), plain(evaluator.side(right, scope)))
        )

    def _evaluator(self, bits: int) -> Evaluator:
        if bits not in self._evaluators:
            self._evaluators[bits] = Evaluator(self._indices, Sample(self.subject, self._z, exact=not bits))
        return self._evaluators[bits]


def points_of(indices: Indices) -> list[TrialPoint]:
    subject = indices.subject
    try:
        samples = subject.samples
    except InputError as error:
        raise UnreadableError(f"it is no generated equation, and cannot be tested: {str(error).rstrip('.')}") from None
    if not samples:
        raise UnreadableError("it is no generated equation, and these parameters have no steady state to test it on")
    return [TrialPoint(indices, sample, z) for sample, z in zip(cycle(samples), _ARGUMENTS)]


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | Ones | Summand):
        raise UnreadableError("it compares a vector or a matrix with a number")
    return value


def _first_gap(left: Any, right: Any) -> Gap:
    gaps = list(_gaps(left, right))
    return next((gap for gap in gaps if gap.sign), Gap(0, "its sides are equal", all(gap.is_exact for gap in gaps)))


def _gaps(left: Any, right: Any) -> Iterator[Gap]:
    shapes = {each.shape for each in (left, right) if isinstance(each, np.ndarray)}
    if not shapes:
        yield _gap(plain(left), plain(right), "its sides are")
        return
    if len(shapes) > 1:
        raise UnreadableError("its sides are matrices of different sizes")
    [shape] = shapes
    sides = [np.ones(shape, object) if type(each) is Ones else each for each in (left, right)]
    if any(not isinstance(each, np.ndarray) and each != 0 for each in sides):
        raise UnreadableError("it compares a vector or a matrix with a number")
    for place in np.ndindex(shape):
        first, second = (plain(each[place]) if isinstance(each, np.ndarray) else each for each in sides)
        yield _gap(first, second, f"in entry {','.join(str(k + 1) for k in place)} its sides are")


def _sign(left: Any, right: Any) -> int:
    """Balls that overlap count as equal once they are narrow enough."""
    difference = left - right
    if not isinstance(difference, arb | acb):
        return 0 if difference == 0 else 1 if difference > 0 else -1
    if not difference.contains(0):
        return -1 if difference.real < 0 else 1
    scale = max(_size(left).lower(), _size(right).lower())
    if not abs(difference) < (scale if scale > 0 else _AGREEMENT) * _AGREEMENT:
        raise balls.ImpreciseError
    return 0


def _size(value: Any) -> arb:
    return abs(value if isinstance(value, acb) else balls.as_ball(value))


def _gap(left: Any, right: Any, lead: str) -> Gap:
    sign, is_exact = _sign(left, right), not isinstance(left - right, arb | acb)
    if not sign:
        return Gap(0, is_exact=is_exact)
    first, second = digits_of(left, 8), digits_of(right, 8)
    more = f", which differ by {digits_of(left - right, 2)}," * (first == second)
    return Gap(
        sign, f"{lead} {first} and {second}{more}", is_exact, float(_size(left - right) / (_size(left) + _size(right)))
    )
