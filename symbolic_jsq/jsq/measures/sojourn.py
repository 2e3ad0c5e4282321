"""The sojourn time, which is phase-type: P(W_i > t) = alpha exp(T t) e, with T = D_0 + eta D_1."""

from collections.abc import Iterator
from fractions import Fraction
from math import factorial
from typing import Any

from flint import arb, arb_mat

from symbolic_jsq import progress
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import algebraic
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.exponential import Exponential
from symbolic_jsq.arithmetic.field_matrices import FieldPencil
from symbolic_jsq.arithmetic.linear import dot
from symbolic_jsq.arithmetic.real_roots import crossing
from symbolic_jsq.caching import cached_property
from symbolic_jsq.jsq.measures.definitions import Measures
from symbolic_jsq.jsq.model.classes import Classes
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.model.rules import Phase, everyone
from symbolic_jsq.jsq.model.sojourn import joining_flows, waiting_chain
from symbolic_jsq.jsq.model.states import Event


class Component:
    """The customers of one queue. ``start`` is alpha, times their share of the customers under study."""

    def __init__(
        self, measures: Measures, parameters: Parameters, classes: Classes, queue: int, total_rate: Value
    ) -> None:
        distribution, self._eta, classes = measures.distribution, measures.eta, classes.apart(queue)

        def mass(phase: Phase) -> Value:
            empty = measures.boundary[phase.server] if phase.longest == everyone(parameters.queues) else 0
            return distribution.excess_moment(0, Event.only(phase)) + empty

        scale = 1 / total_rate
        self.start = [flow * scale for flow in joining_flows(distribution.parameters, classes, queue, mass)]
        self._chain = waiting_chain(parameters.map(balls.rational), classes, queue)
        self._size = size = len(self.start)
        self._serving: list[Value] = [0] * size
        for (row, _), rate in self._chain.services.entries.items():
            self._serving[row] += rate

    def generator(self) -> list[list[Value]]:
        flat = [
            self._eta * served + other if served else other for other, served in zip(*(b.flat() for b in self._chain))
        ]
        return [flat[row : row + self._size] for row in range(0, len(flat), self._size)]

    def exits(self) -> list[Value]:
        """-T e."""
        return [(1 - self._eta) * rate for rate in self._serving]

    @cached_property
    def matrix(self) -> arb_mat:
        return arb_mat(self.generator())

    @cached_property
    def exponential(self) -> Exponential:
        return Exponential(self.matrix)

    @cached_property
    def pencil(self) -> FieldPencil:
        return FieldPencil(
            algebraic(self._eta).field, self._chain.others.flat(), self._chain.services.flat(), self._size
        )

    def moment(self, order: int) -> Value:
        """order! alpha (-T)^-order e."""
        if isinstance(self._eta, arb):
            vector, inverse = arb_mat([self.start]), self.matrix.inv()
            for _ in range(order):
                vector *= inverse
            entries = vector.entries()
        else:
            entries = self.pencil.divided(self.start, order)
        return total(entries) * int((-1) ** order * factorial(order))


class SojournLaw:
    """``queue`` counts from 0, and None is an arbitrary customer. Functions of time need balls."""

    def __init__(self, measures: Measures, parameters: Parameters, classes: Classes, queue: int | None) -> None:
        queues = range(parameters.queues) if queue is None else [queue]
        rate = sum(measures.arrival_rate[i] for i in queues)
        self._fastest = max(parameters.mu)
        self._little = sum(measures.mean_length[i] for i in queues) / rate
        counts = dict(zip(classes.firsts, classes.counts)) if queue is None else {queue: 1}
        self.components = [Component(measures, parameters, classes, i, rate / count) for i, count in counts.items()]

    def moment(self, order: int) -> Value:
        return sum(component.moment(order) for component in self.components) if order else 1

    def survival(self, time: Fraction) -> Value:
        return _total(self._waiting(balls.ball(time))) if time else 1

    def cdf(self, time: Fraction) -> Value:
        return 1 - self.survival(time)

    def density(self, time: Fraction) -> arb:
        return self._density(self._waiting(balls.ball(time)))

    def quantile(self, probability: Fraction, digits: int) -> arb:
        """No customer leaves faster than the greatest mu, and Markov's inequality bounds the other side."""
        target, mean = balls.ball(1 - probability).log(), self._little
        low, high = balls.ball(probability / self._fastest / 2).lower(), (mean / balls.ball(1 - probability)).upper()

        def excess(time: arb) -> arb:
            survival = _total(self._waiting(time))
            if not survival > 0:
                raise balls.ImpreciseError
            return target - survival.log()

        return crossing(excess, low, high, balls.accuracy_bits(digits) + 2, guess=-target * mean)

    def curve(self, end: Fraction, steps: int) -> Iterator[tuple[Fraction, arb, arb]]:
        """The time, the density and the survival at equal steps, from one exponential."""
        movers = [(component.matrix * balls.ball(end / steps)).exp() for component in self.components]
        vectors = [arb_mat([component.start]) for component in self.components]
        for step in range(steps + 1):
            waiting = [vector.entries() for vector in vectors]
            yield end * step / steps, self._density(waiting), _total(waiting)
            vectors = [vector * mover for vector, mover in zip(vectors, movers)]

    def representation(self) -> tuple[tuple[Value, ...], tuple[tuple[Value, ...], ...]]:
        """Alpha and T. For an arbitrary customer, T has the classes' blocks along its diagonal."""
        start = tuple(value for component in self.components for value in component.start)
        rows = []
        for index, component in enumerate(self.components):
            before, after = index * len(component.start), len(start) - (index + 1) * len(component.start)
            rows += [(*[0] * before, *row, *[0] * after) for row in component.generator()]
        return start, tuple(rows)

    def transforms(self) -> tuple[Any, ...]:
        """For exact measures: numerators and denominators in s, lowest power first, whose ratios sum to E[e^(-sW)]."""
        progress.announce("expanding the Laplace transform")
        return tuple(component.pencil.resolvent(component.start, component.exits()) for component in self.components)

    def _waiting(self, time: arb) -> list[list[arb]]:
        progress.announce("exponentiating the phase-type generator")
        return [each.exponential.advanced(arb_mat([each.start]), time).entries() for each in self.components]

    def _density(self, waiting: list[list[arb]]) -> arb:
        return sum(dot(vector, component.exits()) for vector, component in zip(waiting, self.components))


def _total(waiting: list[list[arb]]) -> arb:
    return sum(map(sum, waiting))
