"""What the solutions of a Model and of a Chain have in common."""

from typing import Any, Generic

from symbolic_jsq.api.display import Displayed, Typeset
from symbolic_jsq.api.values import PublicValues
from symbolic_jsq.measures.inner_roots import Root
from symbolic_jsq.reports.report import Screen
from symbolic_jsq.reports.steady import Kind, SteadyReport


class SteadyState(Displayed, Typeset, Generic[Kind]):
    _report: SteadyReport[Kind]

    def __init__(self, report: SteadyReport[Kind], digits: int | None) -> None:
        self._report, self._solved = report, report.solved
        self._public = PublicValues(report.solved, digits)

    @property
    def method(self) -> str:
        return self._solved.method

    @property
    def exact(self) -> bool:
        return self._solved.exact

    @property
    def certified(self) -> bool:
        """Whether the digits are proved, which they always are."""
        return True

    @property
    def digits(self) -> int | None:
        """How many significant digits of every measure are right. None for an exact solution."""
        return self._solved.digits

    @property
    def roots(self) -> tuple[Root, ...] | None:
        """The roots of |A(z)| in the unit disk but 0 and 1, as ``(re, im, multiplicity)``. Cramer's method only."""
        if self._solved.roots is None:
            return None
        return tuple(Root(self._public(re), self._public(im), times) for re, im, times in self._solved.roots)

    @property
    def minimal_polynomial(self) -> Any:
        """That of the number in which exact values are written. None if there is no such number."""
        return self._definition[0] if self._definition else None

    @property
    def isolating_interval(self) -> tuple[Any, ...] | None:
        """Rational bounds between which that number is the polynomial's only root."""
        return self._definition[1:] or None

    @property
    def _definition(self) -> tuple[Any, ...]:
        if not self.exact or self._solved.field.name is None:
            return ()
        from symbolic_jsq.measures.exact_forms import definition

        return definition(self._solved.field)

    @property
    def _accuracy(self) -> str:
        return "exact" if self.exact else f"{self.digits} certified digits"

    def _screen(self) -> Screen:
        return self._report.screen()

    def _repr_latex_(self) -> str:
        from symbolic_jsq.formats.latex_document import document_mathjax

        return document_mathjax(self._report.document())
