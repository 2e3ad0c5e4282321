"""Hands values to Python callers: Numerals as mpmath numbers, and exact numbers as SymPy expressions."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol

from symbolic_jsq.arithmetic.algebraic import NumberField
from symbolic_jsq.arithmetic.real import Real, as_float
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.measures.columns import map_entries
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, Numeral


class InAField(Protocol):
    @property
    def field(self) -> NumberField | None: ...


class PublicValues:
    def __init__(self, solved: InAField, digits: int | None) -> None:
        self._solved, self._digits = solved, digits

    def __call__(self, value: Any) -> Any:
        return map_entries(self._single, value)

    def in_sympy(self, value: Any) -> Any:
        """One value for use inside a SymPy expression, where a Numeral keeps just its own digits."""
        import sympy

        if isinstance(value, Numeral):
            return sympy.Float(self._single(value), value.digits)
        return self._single(value)

    def at_each(self, function: Callable[[Any], Any], arguments: Any) -> Any:
        """The function's value at one argument or, for an array or a list, an array of its values.

        The array holds floats where that loses no digit that was asked for.
        """
        if isinstance(arguments, str | bytes) or not isinstance(arguments, Iterable):
            return function(arguments)
        import numpy as np

        given = np.asarray(arguments if hasattr(arguments, "shape") else list(arguments), dtype=object)
        values = [function(argument) for argument in given.flat]
        if (self._digits or DEFAULT_DIGITS) <= DEFAULT_DIGITS:
            values = [as_float(value) if isinstance(value, Real) else value for value in values]
        is_plain = all(type(value) in (int, float) for value in values)
        return np.array(values, dtype=None if is_plain else object).reshape(given.shape)

    def _single(self, value: Any) -> Any:
        if isinstance(value, Numeral):
            if value.digits == 0:
                raise ComputationError(
                    "This value cannot be told from 0, and the model is too large to settle that exactly: "
                    "change a parameter slightly. The other measures are not affected."
                )
            return value.value
        from symbolic_jsq.api.exact import safe_to_evaluate
        from symbolic_jsq.measures.exact_forms import expression, substitute

        form = expression(value)
        return safe_to_evaluate(substitute(form, self._generator) if form.free_symbols else form)

    @cached_property
    def _generator(self) -> Any:
        from symbolic_jsq.measures.exact_forms import algebraic_number

        assert self._solved.field is not None
        return algebraic_number(self._solved.field)
