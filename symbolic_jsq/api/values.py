"""Hands values to Python callers: Figures as mpmath numbers, and exact numbers as SymPy expressions."""

from typing import Any

from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.measures.catalogue import map_entries
from symbolic_jsq.measures.evaluation import Figure
from symbolic_jsq.measures.solving import SolvedModel


class PublicValues:
    def __init__(self, solved: SolvedModel) -> None:
        self._solved = solved

    def __call__(self, value: Any) -> Any:
        return map_entries(self._single, value)

    def in_sympy(self, value: Any) -> Any:
        """One value for use inside a SymPy expression, where a Figure keeps just its own digits."""
        import sympy

        if isinstance(value, Figure):
            return sympy.Float(self._single(value), value.digits)
        return self._single(value)

    def _single(self, value: Any) -> Any:
        if isinstance(value, Figure):
            if value.digits == 0:
                raise ComputationError(
                    "Floating point cannot tell this value from 0: use at most 8 queues, where it is certified."
                )
            return value.value
        from symbolic_jsq.chain.notation import ETA
        from symbolic_jsq.measures.exact_forms import expression, substitute

        form = expression(value)
        return substitute(form, self._eta) if form.has(ETA) else form

    @cached_property
    def _eta(self) -> Any:
        from symbolic_jsq.measures.exact_forms import algebraic_number

        return algebraic_number(self._solved.evaluation.exact_measures.eta.field)
