"""The distribution of a chain's variable."""

from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.measures.columns import map_entries
from symbolic_jsq.measures.laws import PLOTTED_POINTS, PLOTTED_TAIL, About, LawCurve, read_probability
from symbolic_jsq.measures.quantities import Means, Quantity
from symbolic_jsq.measures.solving import SolvedChain
from symbolic_jsq.reading.numbers import read_number
from symbolic_jsq.spelling import latex_name


class VariableLaw:
    """An integer variable of a chain. A truth value counts as 0 or 1."""

    functions = ("pmf", "cdf", "tail")

    def __init__(self, solved: SolvedChain, name: str) -> None:
        self._solved, self.index = solved, solved.catalogue.variable(name)
        if not all(
            isinstance(state[self.index], int) for state in (*solved.steady.states.values(), *solved.steady.phases)
        ):
            raise InputError(f"{name} is not a number, so it has no cdf: ask for the probability of each value.")
        self.about = About(
            name,
            name,
            latex_name(name),
            f"The variable {name}",
            "k" if name != "k" else "j",
            "value",
            {"variable": name},
        )

    @staticmethod
    def read_argument(value: Any) -> int:
        number = read_number("The value", int(value) if isinstance(value, bool) else value)
        if number.denominator != 1 or abs(number) > limits.LENGTH:
            raise InputError(
                f"A value must be a whole number of size at most {limits.LENGTH:.0e}, not {quoted(value)}."
            )
        return int(number)

    def at(self, function: str, argument: Any) -> Any:
        return self._solved.mean(self._event(function, self.read_argument(argument)))

    def mean(self) -> Any:
        return self.moment(1)

    def moment(self, order: int) -> Any:
        return self._solved.moment({self.index: limits.whole_number("The order", order, 0, limits.MOMENT_ORDER)})

    def quantile(self, probability: Any) -> int:
        """The least k with P(X <= k) >= probability. The rarer side is compared, so that nothing cancels."""
        checked = read_probability(probability)
        function, bound, sign = ("tail", 1 - checked, 1) if checked > 0.5 else ("cdf", checked, -1)

        def is_short(k: int) -> bool:
            event = self._event(function, k)

            def question(means: Means) -> bool:
                gap: Any = (means.of(event) - means.number(balls.rational(bound))) * sign
                return not gap == 0 and balls.is_positive(gap)  # noqa: SIM201 (a ball may be neither)

            return bool(self._solved.evaluation.decide(question))

        low, high = -1, 1
        while is_short(high):
            low, high = high, 2 * high
        while not is_short(low):
            low, high = 2 * low, low
        while high - low > 1:
            low, high = (middle, high) if is_short(middle := (low + high) // 2) else (low, middle)
        return high

    def curve(self) -> LawCurve:
        start, end = self.quantile(PLOTTED_TAIL), self.quantile(1 - PLOTTED_TAIL)
        start = 0 if 0 < start < end / 4 else start
        points = sorted({start + max(end - start, 2) * step // PLOTTED_POINTS for step in range(PLOTTED_POINTS + 1)})
        events = [[self._event(function, k) for k in points] for function in ("pmf", "tail")]
        found = self._solved.evaluation.numerals(lambda means: tuple(tuple(map(means.of, each)) for each in events), 4)
        return LawCurve(points, *map_entries(lambda numeral: numeral.value, found))

    def _event(self, function: str, k: int) -> Quantity:
        return self._solved.quantities.event(
            {self.index: {"pmf": (k, k), "cdf": (None, k), "tail": (k + 1, None)}[function]}
        )
