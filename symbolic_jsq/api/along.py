"""What a Model and a Chain both answer about one parameter."""

from operator import methodcaller
from typing import TYPE_CHECKING, Any

from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS

if TYPE_CHECKING:
    from symbolic_jsq.api.curves import Design, Series
    from symbolic_jsq.reports.curves import CurveSubject


class Along:
    def series(
        self,
        measure: str,
        parameter: Any = "lam",
        at: Any = 0,
        order: int = 2,
        *,
        digits: int = DEFAULT_DIGITS,
        exact: bool = False,
    ) -> "Series":
        """A measure's series in a parameter or a symbol, up to the power ``order``.

        ``at`` is a value, "inf", or "limit" for the distance to the stability limit.
        """
        from symbolic_jsq.api.curves import Series

        asked = methodcaller("series", measure, parameter, at, order, digits=digits, exact=exact)
        return Series(self._along(parameter).series(measure, at, order, digits, exact), self, asked)

    def design(
        self,
        parameter: Any,
        target: Any = None,
        *,
        minimize: str | None = None,
        maximize: str | None = None,
        between: Any = None,
        digits: int = DEFAULT_DIGITS,
    ) -> "Design":
        """The values of a parameter or a symbol that meet a ``target`` like {"mean_total": 2}, or give an optimum."""
        from symbolic_jsq.api.curves import Design

        asked = methodcaller(
            "design", parameter, target, minimize=minimize, maximize=maximize, between=between, digits=digits
        )
        return Design(self._along(parameter).design(target, minimize, maximize, between, digits), self, asked)

    def _along(self, parameter: Any) -> "CurveSubject":
        raise NotImplementedError
