"""A closed form as SymPy functions of its symbols, which know their own values and derivatives."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

import mpmath
import numpy as np
import sympy
from flint import acb

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.formulas.formula import Formula
from symbolic_jsq.formulas.vectorised import ArrayEvaluator
from symbolic_jsq.reading.numbers import read_number
from symbolic_jsq.spelling import latex_name, latex_text

_SERIAL = count(1)  # lambdify tells functions apart by their names alone
_SPARE_BITS = 256  # of an irrational argument


class Functions:
    """One for each result and each of its derivatives. ``rebuild`` gives them again, from a pickle."""

    def __init__(self, formula: Formula, names: Sequence[str], rebuild: Callable[..., Any]) -> None:
        self._formula, self._names, self._rebuild = formula, names, rebuild
        self._made: dict[tuple[int, tuple[int, ...]], Any] = {}

    def of(self, place: int, by: tuple[int, ...] = ()) -> Any:
        if (place, by) not in self._made:
            self._made[place, by] = self._new(place, by)
        return self._made[place, by]

    def _new(self, place: int, by: tuple[int, ...]) -> Any:
        name, symbols = self._names[place], [self._formula.arguments[k].name for k in by]
        values = _Values(self._formula, place, by)
        positive = {each.expression for each in self._formula.requirements if each.relation == ">"}
        members = {
            "_imp_": staticmethod(values.numeric),
            "_eval_evalf": lambda own, prec: values.in_sympy(own.args, prec),
            "_text": "_d_".join([f"d_{name}" if by else name, *symbols]),
            "_tex": "".join(rf"\partial_{{{latex_name(each)}}} " for each in symbols) + _operator(name),
            "fdiff": lambda own, index=1: self.of(place, tuple(sorted((*by, index - 1))))(*own.args),
            "__reduce_ex__": lambda own, _: (self._rebuild, (place, by, own.args)),
            "__deepcopy__": lambda own, _: own,
            "_positive": [k for k, each in enumerate(self._formula.arguments) if each in positive],
            "nargs": len(self._formula.arguments),
        }
        return type(sympy.Function)(f"{members['_text']}_{next(_SERIAL)}", (_Measure,), members)


class _Measure(sympy.Function):  # type: ignore[misc]
    is_commutative = True

    @classmethod
    def eval(cls, *arguments: Any) -> Any:
        """As SymPy's own functions do with a float."""
        floats = [each._prec for each in arguments if each.is_Float]
        if floats and all(each.is_number for each in arguments):
            return cls(*arguments, evaluate=False)._eval_evalf(min(floats))
        return None

    def _eval_nseries(self, x: Any, *others: Any, **named: Any) -> Any:
        self._require_regular(x)
        return super()._eval_nseries(x, *others, **named)

    def _eval_as_leading_term(self, x: Any, *others: Any, **named: Any) -> Any:
        self._require_regular(x)
        return super()._eval_as_leading_term(x, *others, **named)

    def _require_regular(self, x: Any) -> None:
        """SymPy would take the function to be finite and not 0 at the edge of its domain, and give wrong limits."""
        there = self.subs(x, 0)
        is_edge = any(there.args[k] == 0 for k in self._positive) if there.func == self.func else True
        if is_edge or there.has(sympy.zoo, sympy.oo, sympy.nan) or (there.is_number and there.evalf() is sympy.nan):
            raise ComputationError(f"{self._text} has no series there, at the edge of its domain: evaluate it nearby.")

    def _sympystr(self, printer: Any) -> str:
        return f"{self._text}({printer.stringify(self.args, ', ')})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        call = rf"{self._tex}\left({', '.join(map(printer._print, self.args))}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        return printer._print(sympy.Function(self._text)(*self.args))


class _Values:
    def __init__(self, formula: Formula, place: int, by: tuple[int, ...]) -> None:
        self._given = formula, [place], by

    @cached_property
    def _evaluator(self) -> ArrayEvaluator:
        return ArrayEvaluator(*self._given)

    def in_sympy(self, arguments: Sequence[Any], bits: int) -> Any:
        if not all(each.is_number and each.is_finite for each in arguments):
            return None
        found = self._evaluator.balls([_exact(each, bits) for each in arguments], bits + 8)
        if found is None:
            return sympy.nan
        real, imaginary = (sympy.Float(balls.midpoint(part), precision=bits) for part in (found[0].real, found[0].imag))
        return real + sympy.I * imaginary if imaginary else real

    def numeric(self, *arguments: Any) -> Any:
        """What lambdify calls, with arrays, floats or mpmath's numbers."""
        if any(isinstance(each, mpmath.mpf | mpmath.mpc) for each in arguments):
            found = self.in_sympy(list(map(sympy.sympify, arguments)), mpmath.mp.prec)
            return mpmath.nan if found in (None, sympy.nan) else found._to_mpmath(mpmath.mp.prec)
        return self._evaluator.arrays(list(map(as_array, arguments)))[0][()]


def as_array(value: Any) -> Any:
    """Of doubles. SymPy's plots pass real numbers as complex ones."""
    array = np.asarray(value)
    return (
        (array.astype(complex) if array.imag.any() else array.real) if np.iscomplexobj(array) else array.astype(float)
    )


def _exact(value: Any, bits: int) -> Any:
    if value.is_Rational:
        return balls.rational(value)
    if value.is_Float:
        return balls.rational(read_number("An argument", value))
    parts = value.evalf((bits + _SPARE_BITS) // 3).as_real_imag()
    real, imaginary = (balls.point(sympy.Float(part, precision=bits + _SPARE_BITS)) for part in parts)
    return acb(real, imaginary) if imaginary != 0 else real.fmpq()


def _operator(name: str) -> str:
    return rf"\operatorname{{{latex_text(name)}}}"
