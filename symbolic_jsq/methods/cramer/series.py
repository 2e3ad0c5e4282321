"""The coefficients of a generating function whose poles all lie outside the unit disk, and sums over them."""

from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import polynomials
from symbolic_jsq.arithmetic.algebraic import too_long
from symbolic_jsq.arithmetic.domains import Value, total
from symbolic_jsq.arithmetic.dual import Dual
from symbolic_jsq.chain.levels import Levels, Site

_FEW_STEPS = 32


class RationalSeries:
    """A numerator over a monic denominator."""

    def __init__(self, numerator: Sequence[Value], denominator: Sequence[Value]) -> None:
        self._denominator, self._scale = denominator, 1 / denominator[0]
        self._numerators = {0: numerator}
        self._derivatives: dict[int, list[Value]] = {}
        self._squares: list[Sequence[Value]] = []

    def coefficient(self, power: int) -> Value:
        return self._numerator(power)[0] * self._scale

    def beyond(self, start: int, order: int) -> Value:
        """The sum of (n - start)^order times the coefficient of z^n, over n >= start. Derivatives at 1 give it."""
        terms = self._derivatives.setdefault(start, [])
        if len(terms) <= order:
            top, bottom = (polynomials.shifted(each, 1) for each in (self._numerator(start), self._denominator))
            scale = 1 / bottom[0]
            for k in range(len(terms), max(order, 2) + 1):
                terms.append(
                    ((top[k] if k < len(top) else 0) - total(a * b for a, b in zip(bottom[1:], terms[::-1]))) * scale
                )
        return total(terms[k] * polynomials.surjections(order, k) for k in range(order + 1))

    def from_power(self, start: int, ratio: Value) -> "RationalSeries":
        """The series from z^start on, divided by z^start, with ratio z for z. Only its sums may be asked for."""
        parts = (self._numerator(start), self._denominator)
        return RationalSeries(*([c * ratio**k if k else c for k, c in enumerate(part)] for part in parts))

    def _numerator(self, start: int) -> Sequence[Value]:
        """That of the series from z^start on, divided by z^start. Far out, it is a remainder of z^-start."""
        if start not in self._numerators:
            near = min(start, max(len(self._numerators[0]), _FEW_STEPS))
            for known in range(near):
                if known + 1 not in self._numerators:
                    self._numerators[known + 1] = self._stepped(self._numerators[known])
            numerator = self._numerators[near]
            for bit in range((start - near).bit_length() if len(self._denominator) > 1 else 0):
                if bit == len(self._squares):
                    self._squares.append(self._times(*self._squares[-1:] * 2) if bit else self._stepped([1]))
                numerator = self._times(numerator, self._squares[bit]) if start - near >> bit & 1 else numerator
            self._numerators[start] = numerator
        return self._numerators[start]

    def _stepped(self, numerator: Sequence[Value]) -> Sequence[Value]:
        first, zero = numerator[0] * self._scale, self._scale * 0
        return [a - b * first for a, b in zip_longest(numerator[1:], self._denominator[1:], fillvalue=zero)] or [zero]

    def _times(self, left: Sequence[Value], right: Sequence[Value]) -> Sequence[Value]:
        return polynomials.divide(polynomials.multiply(left, right), self._denominator)[1]


class SeriesDistribution:
    """With twice as many series as phases, the second half are derivatives. Each level adds ``height`` bits.

    ``hidden`` gives the weights of the states that ``levels`` leaves out, from those of its boundary.
    """

    def __init__(
        self,
        levels: Levels,
        series: Sequence[RationalSeries],
        hidden: Callable[[dict[Site, Value]], Mapping[Site, Value]],
        height: int,
    ) -> None:
        self._levels, self._series, self._height = levels, series, height
        self._scale: Value = 1
        low = {n: self.level(n) for n in range(levels.lowest, levels.first)}
        weights: dict[Site, Value] = {(n, phase): low[n][phase] for n, phase in levels.boundary if n is not None}
        others = hidden(weights)
        if others:
            self._scale = 1 / (1 + total(others.values()))
        self.boundary = {site: weight * self._scale for site, weight in {**others, **weights}.items()}

    def level(self, n: int) -> Sequence[Value]:
        return self._joined([series.coefficient(self._power(n)) for series in self._series])

    def beyond(self, start: int, order: int) -> Sequence[Value]:
        return self._joined([series.beyond(self._power(start), order) for series in self._series])

    def discounted(self, phase: int, start: int, order: int, ratio: Value) -> Value:
        """As ``beyond``, with each term times ratio^(n - start)."""
        return self._series[phase].from_power(self._power(start), ratio).beyond(0, order) * self._scale

    def _power(self, n: int) -> int:
        if (power := n - self._levels.lowest) * self._height > limits.EXACT_POWER_BITS:
            raise too_long(power)
        return power

    def _joined(self, values: Sequence[Value]) -> Sequence[Value]:
        phases = len(self._levels.tail)
        return [value * self._scale for value in (map(Dual, values, values[phases:]) if values[phases:] else values)]
