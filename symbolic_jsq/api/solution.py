"""The result of ``Model.solve``."""

from collections.abc import Sequence
from operator import call, methodcaller
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.api.display import Displayed
from symbolic_jsq.api.distributions import LengthDistribution, SojournDistribution
from symbolic_jsq.api.steady import SteadyState
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import InputError
from symbolic_jsq.jsq.measures.catalogue import require_measure
from symbolic_jsq.jsq.measures.laws import Lengths, Sojourns
from symbolic_jsq.jsq.measures.sensitivity import checked_parameter, limit_sensitivity
from symbolic_jsq.jsq.measures.solving import SolvedModel
from symbolic_jsq.jsq.model.rules import State, everyone
from symbolic_jsq.jsq.model.states import lag, require_phase
from symbolic_jsq.jsq.reports.solution import SolutionReport
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS
from symbolic_jsq.reading.values import split_list


def _measure(name: str, meaning: str) -> Any:
    def read(solution: "Solution") -> Any:
        return solution._public(solution._solved.measure(name))

    read.__doc__ = meaning
    return cached_property(read)


class Solution(SteadyState[SolvedModel]):
    """A steady state. Values are mpmath numbers, or SymPy expressions if it is exact.

    The numbers print all their digits, but mpmath computes with them at its own precision, ``mpmath.mp.dps``.

    >>> from symbolic_jsq import Model
    >>> Model(lam=4, mu=[5, 5, 5]).solve(exact=True).variance
    (1292/549, 1292/549, 1292/549)
    """

    boundary = _measure("boundary", "For each i, P(the system is empty and the server is at queue i).")
    idle = _measure("idle", "P(the system is empty).")
    mean_length = _measure("mean_length", "E[L_i].")
    variance = _measure("variance", "Var(L_i).")
    covariance = _measure("covariance", "Cov(L_i, L_j).")
    correlation = _measure("correlation", "Cor(L_i, L_j).")
    arrival_rate = _measure("arrival_rate", "The rate at which customers join each queue.")
    utilization = _measure("utilization", "For each i, P(the server is serving queue i).")
    mean_sojourn = _measure("mean_sojourn", "E[W_i], the mean time from joining queue i to leaving it.")
    server_at = _measure("server_at", "For each i, P(the server is at queue i), busy or not.")
    gini = _measure("gini", "The Gini index of the mean lengths.")
    eta = _measure("eta", "P(the longest queue has n + 1) / P(it has n), the same for all n >= 1.")
    mean_total = _measure("mean_total", "E[L_1 + ... + L_N].")
    mean_overall_sojourn = _measure("mean_overall_sojourn", "E[W], the mean sojourn time of an arbitrary customer.")

    def __init__(self, solved: SolvedModel) -> None:
        super().__init__(SolutionReport(solved), solved.digits)
        self._queues = solved.parameters.queues

    @cached_property
    def length(self) -> tuple[LengthDistribution, ...]:
        """The distribution of each queue's length."""
        return tuple(
            LengthDistribution(Lengths(self._solved, i), self._public, self._report) for i in range(self._queues)
        )

    @cached_property
    def total(self) -> LengthDistribution:
        """The distribution of the number of customers in the system."""
        return LengthDistribution(Lengths(self._solved, None), self._public, self._report)

    @cached_property
    def sojourn(self) -> tuple[SojournDistribution, ...]:
        """The distribution of the sojourn time in each queue."""
        return tuple(
            SojournDistribution(Sojourns(self._solved, i), self._public, self._report) for i in range(self._queues)
        )

    @cached_property
    def overall_sojourn(self) -> SojournDistribution:
        """The distribution of an arbitrary customer's sojourn time."""
        return SojournDistribution(Sojourns(self._solved, None), self._public, self._report)

    def sensitivity(self, measure: str, parameter: str) -> Any:
        """The derivative of a measure, or of ``"stability_limit"``, by ``lam``, ``mu_i``, ``p_i`` or ``q_i``.

        A ``p_i`` moves as a weight: p is divided by its new sum. The limit's derivative is never exact.
        """
        parameters = self._solved.parameters
        name = checked_parameter(parameters, parameter)
        if measure in ("limit", "stability") or require_measure(measure, ("stability_limit",)) == "stability_limit":
            return limit_sensitivity(parameters, name, self.digits or DEFAULT_DIGITS).value
        return self._public(self._solved.sensitivity(name).of(measure))

    def moment(self, orders: Sequence[int]) -> Any:
        """E[L_1^orders[0] ... L_N^orders[N-1]]."""
        checked = self._per_queue("orders", orders, limits.MOMENT_ORDER)
        limits.whole_number("The sum of the orders", sum(checked), 0, limits.MOMENT_ORDER)
        return self._public(self._solved.moment(checked))

    def probability(self, lengths: Sequence[int], server: int | None = None) -> Any:
        """P(the queues have these lengths), with the server at queue ``server`` if that is given."""
        checked = self._per_queue("lengths", lengths, limits.LENGTH)
        place = None if server is None else limits.whole_number("server", server, 1, self._queues) - 1
        return self._public(self._solved.evaluation.answer(lambda measures: measures.probability(checked, place)))

    def pgf(self, d: Sequence[int]) -> Any:
        """G_d(z) as a SymPy expression in the symbol ``z``. ``(1, 0, 1)`` stands for the paper's (1;0,1)."""
        from symbolic_jsq.arithmetic.sympy_values import Z

        phase = require_phase(d, self._queues)
        first = self._solved.evaluation.answer(lambda measures: measures.distribution.probability(State(1, phase)))
        busy = self._public.in_sympy(first) * Z ** (1 - lag(phase))
        empty = self._solved.measure("boundary")[phase.server] if phase.longest == everyone(self._queues) else 0
        return self._public.in_sympy(empty) + busy / (1 - self._public.in_sympy(self._solved.measure("eta")) * Z)

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's numbers cannot be pickled, so a copy is solved afresh, through public names alone."""
        from symbolic_jsq.api.model import Model

        solved = self._solved
        options = methodcaller("solve", solved.digits or DEFAULT_DIGITS, solved.method, solved.exact)
        return call, (options, Model(*solved.parameters))

    _repr_pretty_ = Displayed._repr_pretty_  # IPython would prefer this class's own repr

    def __repr__(self) -> str:
        return f"<Solution: {self._queues} queues, {self.method}, {self._accuracy}>"

    def _per_queue(self, name: str, values: Sequence[int], highest: int) -> tuple[int, ...]:
        items = split_list(name, values)
        if len(items) != self._queues:
            raise InputError(f"{name} has length {len(items)}: give one for each of the {self._queues} queues.")
        return tuple(limits.whole_number(f"Each of the {name}", item, 0, highest) for item in items)
