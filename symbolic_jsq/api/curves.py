"""The results of ``series`` and ``design``."""

from math import inf
from operator import call, methodcaller
from typing import Any, NamedTuple

import mpmath

from symbolic_jsq.api.display import Displayed, Typeset
from symbolic_jsq.api.values import PublicValues
from symbolic_jsq.caching import cached_property
from symbolic_jsq.curves.design import Shown
from symbolic_jsq.formats.rendering import render
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.reading.symbols import spelled_in_ascii, with_callers
from symbolic_jsq.reports.design import DesignReport
from symbolic_jsq.reports.report import Screen
from symbolic_jsq.reports.series import SeriesReport


class _Result(Displayed, Typeset):
    def __init__(self, report: Any, owner: Any, asked: methodcaller) -> None:
        self._report, self._owner, self._asked = report, owner, asked

    def text(self) -> str:
        return render(self._report, "text")

    __str__ = __repr__ = text

    def _screen(self) -> Screen:
        return [self.text().rstrip()] if self._report.is_prose else self._report.screen()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is worked out afresh, through public names alone."""
        return call, (self._asked, self._owner)


class Series(_Result):
    """``terms`` has the coefficients that are not 0, by column and by power.

    >>> from symbolic_jsq import Model
    >>> light = Model(mu=[4.5, 3, 5]).series("mean_length", "lam", 0, exact=True)
    >>> light.terms["mean_length_1"], light.expression[0]
    ({1: 2/27, 2: 479/18225}, 479*lam**2/18225 + 2*lam/27)
    """

    _report: SeriesReport

    @cached_property
    def terms(self) -> dict[str, dict[int, Any]]:
        return {c.name: {k: self._public(v) for k, v in own.items()} for c, own in self._report.expansion.terms.items()}

    @cached_property
    def limit(self) -> Any:
        """The stability limit, if the series is there. In symbols it may be a name, which ``definitions`` has."""
        found = self._report.expansion
        if found.at != "limit":
            return None
        return self._symbol(self._report.limit.text) if self._is_limit_named else self._public(found.origin)

    @property
    def variable(self) -> Any:
        """What the powers are of, in SymPy."""
        found, own = self._report.expansion, self._symbol(self._report.expansion.name)
        if found.at == "limit":
            return self._symbol(self._report.variable.text)
        return 1 / own if found.at == inf else own - with_callers(found.at, self._owner._callers)

    @cached_property
    def expression(self) -> Any:
        """In SymPy, with no O term: one expression, or a tuple with one for each column."""
        import sympy

        def coefficient(value: Any, own: Any) -> Any:
            return sympy.Float(value, own.digits) if isinstance(own, Numeral) and own.digits else sympy.S(value)

        def term(value: Any, power: int) -> Any:
            is_spread = power == 1 and self.variable.is_Add  # SymPy would multiply it out
            return sympy.Mul(value, self.variable**power, evaluate=not is_spread)

        sums = tuple(
            sympy.Add(*(term(coefficient(value, own[power]), power) for power, value in terms.items()))
            for terms, own in zip(self.terms.values(), self._report.expansion.terms.values())
        )
        return sums if len(sums) > 1 else sums[0]

    @property
    def definitions(self) -> tuple[Any, ...]:
        """SymPy equations for the names in the coefficients, as a ``ClosedForm`` has. The limit's comes last."""
        import sympy

        found = self._report.expansion
        sides = [(step.expression, sympy.S.Zero) if step.is_root else step[:2] for step in found.steps]
        sides += [found.origin.args] if isinstance(found.origin, sympy.Eq) else []
        return tuple(sympy.Eq(*(with_callers(e, self._owner._callers) for e in pair), evaluate=False) for pair in sides)

    def _repr_latex_(self) -> str:
        from symbolic_jsq.formats.latex_document import document_mathjax

        return document_mathjax(self._report.document())

    def _repr_html_(self) -> Any:
        """None lets a notebook set the mathematics."""
        return None

    @property
    def _is_limit_named(self) -> bool:
        return (origin := self._report.expansion.origin) is None or hasattr(origin, "lhs")

    def _symbol(self, name: str) -> Any:
        import sympy

        return with_callers(sympy.Symbol(spelled_in_ascii(name)), self._owner._callers)

    def _public(self, value: Any) -> Any:
        if isinstance(value, Numeral):
            return value.value
        return with_callers(value, self._owner._callers) if self._report.is_prose else self._values(value)

    @cached_property
    def _values(self) -> PublicValues:
        return PublicValues(self._report, None)


class DesignPoint(NamedTuple):
    """At an end that is not attained, ``measure`` is the limit. Either may be infinite."""

    value: Any
    measure: Any
    at_end: bool
    attained: bool


class Design(_Result):
    """``proved`` says that there is no other solution, or that an optimum is global.

    >>> from symbolic_jsq import Model
    >>> found = Model(4, ["mu_1", 4, 6]).design("mu_1", target={"mean_overall_sojourn": 1}, digits=5)
    >>> [each.value for each in found.solutions], found.proved
    ([5.3437], True)
    """

    _report: DesignReport

    @property
    def solutions(self) -> tuple[DesignPoint, ...]:
        return tuple(
            DesignPoint(_number(each.value), _number(each.measure), *each[2:]) for each in self._report.design.solutions
        )

    @property
    def proved(self) -> bool:
        return self._report.design.is_proved

    @property
    def ranges(self) -> tuple[tuple[Any, Any], ...]:
        """The stable intervals that were searched."""
        return tuple((_number(low), _number(high)) for low, high in self._report.design.ranges)

    @property
    def reachable(self) -> tuple[tuple[Any, Any], ...]:
        """If a target is not met, the measure's least and greatest on each of the ranges."""
        return tuple((_number(low.measure), _number(high.measure)) for low, high in self._report.design.reached)


def _number(value: Shown) -> Any:
    return mpmath.mpf(value) if isinstance(value, float) else value.value
