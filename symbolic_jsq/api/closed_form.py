"""The results of ``closed_form`` and ``derive``."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import Parameter, Signature
from operator import call, methodcaller
from typing import TYPE_CHECKING, Any

import sympy

from symbolic_jsq.api.display import Typeset
from symbolic_jsq.arithmetic.sympy_values import Z
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import InputError
from symbolic_jsq.formats.latex_document import document_markdown, document_mathjax
from symbolic_jsq.formats.rendering import render
from symbolic_jsq.formulas.expansion import size
from symbolic_jsq.formulas.formula import INNER_SYMMETRIC, Formula, inequality, needed
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, checked_digits
from symbolic_jsq.reading.numbers import read_number
from symbolic_jsq.reading.symbols import spelled_in_ascii
from symbolic_jsq.reports.document import Document
from symbolic_jsq.reports.formula import FormulaReport
from symbolic_jsq.reports.report import Report

if TYPE_CHECKING:
    from symbolic_jsq.api.functions import Functions
    from symbolic_jsq.formulas.interpreter import Interpreter

_EXPLICIT_SIZE = 1500  # up to this, SymPy differentiates an expression in well under a second


class Derivation(Typeset):
    """Mathematics to read. It prints as text, and renders in Jupyter."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def text(self) -> str:
        return render(self._report, "text")

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        return document_mathjax(self._document)

    def _repr_markdown_(self) -> str:
        return document_markdown(self._document)

    @cached_property
    def _document(self) -> Document:
        return self._report.document()


class ClosedForm(Derivation):
    """A formula to compute with, as ``expression`` or ``function()``, and to read or publish.

    >>> from symbolic_jsq import Model
    >>> form = Model(lam="lam", mu=["mu"] * 3).closed_form("mean_length")
    >>> form.expression[0].diff(form.symbols[0]).factor()
    mu/(3*(lam - mu)**2)
    >>> form.function()(lam=[1, 4], mu=5)[0]
    array([0.08333333, 1.33333333])
    """

    _report: FormulaReport

    def __init__(
        self, owner: Any, derive: Callable[..., FormulaReport], callers: Mapping[str, Any], *asked: Any
    ) -> None:
        """``callers`` has the caller's own symbols by our names. ``asked`` has the arguments of ``closed_form``."""
        super().__init__(derive(*asked))
        self._owner, self._derive, self._asked, self._formula = owner, derive, asked, self._report.formula
        self._own = {each: callers.get(each.name, each) for each in self._formula.arguments}

    @property
    def symbols(self) -> tuple[Any, ...]:
        """What the formula is a function of."""
        return tuple(self._own.values())

    @cached_property
    def expression(self) -> Any:
        """In the measure's shape, and in ``symbols`` alone. What is long or needs a root is a function of them."""
        values = list(self._computed.results.values())
        found = {value: self._expression(values.index(value)).xreplace(self._own) for value in set(values)}
        return self._shaped([found[value] for value in values])

    def function(self) -> Callable[..., Any]:
        """A NumPy function of the symbols, by keyword or in order. It is nan where the model is unstable or invalid."""
        import numpy as np

        from symbolic_jsq.api.functions import as_array
        from symbolic_jsq.formulas.vectorised import ArrayEvaluator

        formula = self._computed
        evaluator = ArrayEvaluator(formula, range(len(formula.results)))

        def function(*ordered: Any, **named: Any) -> Any:
            values = evaluator.arrays(list(map(as_array, self._in_order(ordered, named))))
            if formula.is_verdict:
                return np.all(values < 0, axis=0)
            shaped = formula.shaped([each[()] for each in values])
            return np.array(shaped) if isinstance(shaped, tuple) else shaped

        function.__name__ = formula.measure
        with suppress(ValueError):  # a name that is one of Python's keywords
            parameters = [Parameter(each.name, Parameter.POSITIONAL_OR_KEYWORD) for each in self.symbols]
            vars(function)["__signature__"] = Signature(parameters)
        return function

    @property
    def definitions(self) -> tuple[Any, ...]:
        """SymPy equations ``name = value``, in order. ``polynomial = 0`` defines its root in the unit disk."""
        sides = ((step.expression, sympy.S.Zero) if step.is_root else step[:2] for step in self._formula.steps)
        return tuple(sympy.Eq(*(side.xreplace(self._own) for side in pair), evaluate=False) for pair in sides)

    @property
    def result(self) -> Any:
        """In terms of the names in ``definitions``, which SymPy takes for constants. To compute, use ``expression``."""
        return self._shaped([each.xreplace(self._own) for each in self._formula.results.values()])

    def evaluate(self, values: dict[Any, Any] | None = None, /, digits: int = DEFAULT_DIGITS, **named: Any) -> Any:
        """The formula's value, with certified digits. Give each symbol's value by keyword, or in a dict."""
        from symbolic_jsq.formulas.values import certified

        given = self._in_order((), {str(name): value for name, value in (values or {}).items()} | named)
        numbers = [read_number(symbol.name, value) for symbol, value in zip(self.symbols, given)]
        found = certified(self._interpreter, numbers, checked_digits(digits))
        return all(found) if self._formula.is_verdict else self._formula.shaped([each.value for each in found])

    def python(self) -> str:
        """A module that needs only mpmath, with a function named after the measure."""
        return render(self._report, "python")

    def mathematica(self) -> str:
        return render(self._report, "mathematica")

    def _repr_markdown_(self) -> str:
        names = ", ".join(f"`{symbol.name}`" for symbol in self.symbols)
        lead = "To compute with it, use `.expression` in SymPy or `.function()` in NumPy."
        return f"{lead}{f' Its symbols are {names}.' * bool(names)}\n\n{super()._repr_markdown_()}"

    @cached_property
    def _computed(self) -> Formula:
        """Viete's radicals are only for show."""
        has_cosine = any(step.expression.has(sympy.cos) for step in self._formula.steps)
        return self._derive(self._asked[0]).formula if has_cosine else self._formula

    @cached_property
    def _interpreter(self) -> "Interpreter":
        from symbolic_jsq.formulas.interpreter import Interpreter

        return Interpreter(self._computed, list(self._computed.results.values()))

    @cached_property
    def _functions(self) -> "Functions":
        from symbolic_jsq.api.functions import Functions

        return Functions(self._computed, self._report.names, partial(_function_call, self))

    def _expression(self, place: int) -> Any:
        result = list(self._computed.results.values())[place]
        steps, sizes, explicit = needed(self._computed.steps, [result]), dict[Any, int](), dict[Any, Any]()

        def length(expression: Any) -> int:
            return size(expression) + sum(sizes.get(node, 0) for node in sympy.preorder_traversal(expression))

        for step in steps:
            sizes[step.symbol] = _EXPLICIT_SIZE if step.value.func == INNER_SYMMETRIC else length(step.expression)
        if length(result) > _EXPLICIT_SIZE or any(
            each.has(sympy.Abs) for each in (result, *(s.expression for s in steps))
        ):
            return self._functions.of(place)(*self._computed.arguments)
        for step in steps:
            explicit[step.symbol] = step.expression.xreplace(explicit)
        written = result.xreplace(explicit)
        divisors = (each.base for each in written.atoms(sympy.Pow) if each.exp < 0 and each.has(Z))
        # A generating function that is written with a removable pole at 1 could not give its moments.
        if any(sympy.cancel(divisor.subs(Z, 1)) in (0, sympy.nan, sympy.zoo) for divisor in divisors):
            return self._functions.of(place)(*self._computed.arguments)
        return written

    def _shaped(self, values: list[Any]) -> Any:
        if self._formula.is_verdict:
            return sympy.And(*(sympy.Lt(*inequality(each)) for each in values))
        return self._formula.shaped(values)

    def _in_order(self, ordered: tuple[Any, ...], named: Mapping[str, Any]) -> list[Any]:
        expected = [spelled_in_ascii(symbol.name) for symbol in self._own]
        given = [*zip(expected, ordered), *((spelled_in_ascii(name), value) for name, value in named.items())]
        if sorted(name for name, _ in given) != sorted(expected) or len(ordered) > len(expected):
            names = ", ".join(symbol.name for symbol in self.symbols)
            raise InputError(f"The formula needs values for exactly these symbols: {names or 'none'}.")
        return [dict(given)[name] for name in expected]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is derived afresh, through public names alone."""
        return call, (methodcaller("closed_form", *self._asked), self._owner)


def _function_call(form: ClosedForm, place: int, by: tuple[int, ...], arguments: tuple[Any, ...]) -> Any:
    """Pickles of expressions name this function."""
    return form._functions.of(place, by)(*arguments)
