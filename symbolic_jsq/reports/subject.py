"""Answers the commands for a chain."""

from collections.abc import Callable, Sequence

from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures import solving, stability
from symbolic_jsq.measures.catalogue import Catalogue
from symbolic_jsq.measures.columns import Column
from symbolic_jsq.measures.laws import Law
from symbolic_jsq.measures.variable_law import VariableLaw
from symbolic_jsq.reports.solution import ChainReport
from symbolic_jsq.reports.stability import ChainStabilityReport


class ChainSubject:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    @property
    def variables(self) -> int:
        return len(Catalogue(self._instance.rules).integers)

    def columns(self, names: Sequence[str]) -> list[Column]:
        return Catalogue(self._instance.rules).columns

    def measure_names(self, given: Sequence[str]) -> list[str]:
        return Catalogue(self._instance.rules).standard_names(given)

    def parameter_names(self, given: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(map(self._instance.constant_name, given)))

    def solved(self, digits: int | None, method: str, places: int | None = None) -> ChainReport:
        return ChainReport(solving.solve(self._instance, digits, method, places))

    def laws(self, of: str, queue: int | None, exact: bool) -> Callable[[solving.SolvedChain], Sequence[Law]]:
        if queue is not None:
            raise InputError("--queue is for the built-in queues: with --model, name a variable with --of.")
        Catalogue(self._instance.rules).variable(of)
        return lambda solved: [VariableLaw(solved, of)]

    def stability(self, constant: str | None, digits: int, by: Sequence[str]) -> ChainStabilityReport:
        """Unless one is named, the limit is in the one constant with no value, or else in lam if there is one."""
        instance, missing = self._instance, self._instance.missing
        if constant is None:
            lam = instance.constant_name("lam", required=False)
            is_free = lam in instance.description.constants and instance.description.constants[lam].kind == "double"
            constant = missing[0] if len(missing) == 1 else lam if is_free else None
        if constant is None:
            instance.require_numbers()
            if by:
                raise InputError("--sensitivity gives the derivative of a limit: say in which constant, with --for.")
        drifts = None if missing else stability.class_drifts(instance.structure, digits)
        region = None if constant is None else stability.stable_region(instance, constant, digits)
        slopes = {name: stability.limit_sensitivity(instance, str(constant), name, digits) for name in by}
        return ChainStabilityReport(instance, digits, region, drifts, slopes)
