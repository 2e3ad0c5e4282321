"""Answers the commands for the queues."""

from collections.abc import Callable, Sequence
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.measures import laws, sensitivity, solving
from symbolic_jsq.jsq.measures.catalogue import every_column
from symbolic_jsq.jsq.model.counts import counted
from symbolic_jsq.jsq.model.headers import standard_name
from symbolic_jsq.jsq.model.parameters import completed_parameters
from symbolic_jsq.jsq.model.scenarios import Defaults
from symbolic_jsq.jsq.reports.solution import SolutionReport
from symbolic_jsq.jsq.reports.stability import StabilityReport
from symbolic_jsq.jsq.solving.stability import is_stable
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.laws import Law


class QueueSubject:
    def __init__(self, lam: Any, mu: Any, p: Any, q: Any, queues: int | None, counts: Any) -> None:
        self._has_lam = lam is not None
        self._parameters = completed_parameters(
            *counted(Defaults(lam if self._has_lam else 1, mu, p, q), counts, queues), queues
        )
        self.variables = self._parameters.queues

    def columns(self, names: Sequence[str]) -> list[Column]:
        return every_column(self.variables, names)

    def measure_names(self, given: Sequence[str]) -> list[str]:
        return list(given)

    def parameter_names(self, given: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(sensitivity.checked_parameter(self._parameters, name) for name in given))

    def solved(self, digits: int | None, method: str, places: int | None = None) -> SolutionReport:
        return SolutionReport(solving.solve(self._parameters, digits, method, places))

    def laws(self, of: str, queue: int | None, exact: bool) -> Callable[[solving.SolvedModel], Sequence[Law]]:
        if of not in ("length", "total", "sojourn"):
            raise InputError(f"--of is {quoted(of)}: choose from length, total, sojourn.")
        if of == "sojourn" and exact:
            raise InputError("The sojourn time's distribution has no exact form: drop --exact.")
        if queue is not None and of == "total":
            raise InputError("The total belongs to no single queue: drop --queue, or use --of length.")
        chosen: Sequence[int | None] = range(self.variables) if of == "length" else [None]
        if queue is not None:
            chosen = [limits.whole_number("queue", queue, 1, self.variables) - 1]
        if of == "sojourn":
            laws.require_sojourn(self._parameters.classes, chosen[0])
        return lambda solved: [laws.Sojourns(solved, i) if of == "sojourn" else laws.Lengths(solved, i) for i in chosen]

    def stability(self, constant: str | None, digits: int, by: Sequence[str]) -> StabilityReport:
        parameters = self._parameters
        if constant is not None and standard_name(constant) != "lam":
            raise InputError("For the built-in queues the limit is in lam: for another rate, use --model jsq-slq.")
        parameters.require_numbers("stability")
        limit = solving.stability_limit(parameters, digits)
        slopes = {name: sensitivity.limit_sensitivity(parameters, name, digits) for name in by}
        return StabilityReport(parameters, limit, is_stable(parameters) if self._has_lam else None, slopes)
