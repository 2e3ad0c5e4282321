"""A formula on arrays: in doubles where their error bound is small, then in long doubles, and then in balls."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, fmpq

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.bounded import Bounded, Floats
from symbolic_jsq.arithmetic.floats import as_typed
from symbolic_jsq.formulas.formula import Formula
from symbolic_jsq.formulas.interpreter import Interpreter, part_of, seeded
from symbolic_jsq.formulas.values import approximate, meets

_TOLERANCE = 1e-11  # of the relative error's bound
_CHUNK = 8192  # points, so that the work stays in the cache
_FEW_POINTS = 2  # so few are quicker in balls


class ArrayEvaluator:
    """For the results at ``places``, or for their derivatives by the arguments at ``by``."""

    def __init__(self, formula: Formula, places: Sequence[int], by: Sequence[int] = ()) -> None:
        results = list(formula.results.values())
        self._interpreter, self._places, self._by = Interpreter(formula, [results[k] for k in places]), places, by

    def balls(self, arguments: Sequence[Any], bits: int) -> list[Any] | None:
        return approximate(self._interpreter, lambda every: [every[k] for k in self._places], arguments, bits, self._by)

    def arrays(self, arguments: Sequence[Floats]) -> Floats:
        """With the results along a new first axis. They are nan where the model is unstable or invalid."""
        shape = np.broadcast_shapes(*(each.shape for each in arguments))
        flat = [each.reshape(()) if each.size == 1 else np.broadcast_to(each, shape).ravel() for each in arguments]
        found = np.full((len(self._places), int(np.prod(shape))), np.nan, np.result_type(float, *flat))
        waiting = np.arange(found.shape[1])
        for read, kind in ((_in_doubles, np.float64), (_in_long_doubles, np.longdouble)):
            if len(waiting) > _FEW_POINTS:
                chunks = np.split(waiting, range(_CHUNK, len(waiting), _CHUNK))
                waiting = np.concatenate([self._fill(found, flat, chunk, read, kind) for chunk in chunks])
        for point in waiting:
            values = [(each[point] if each.ndim else each).item() for each in flat]
            if np.all(np.isfinite(values)) and (result := self.balls(list(map(_exact, values)), 60)) is not None:
                found[:, point] = [complex(each) if np.iscomplexobj(found) else float(each) for each in result]
        return found.reshape(len(self._places), *shape)

    def _fill(
        self, found: Floats, flat: Sequence[Floats], points: Floats, read: Callable[[Floats], Bounded], kind: Any
    ) -> Floats:
        """Returns the points that it could not settle."""

        def convert(number: fmpq) -> Bounded:
            return _split(np.array([balls.fraction(number)], object).reshape(()), kind)

        depth, requirements = len(self._by), self._interpreter.formula.requirements
        holds, fails = np.ones(len(points), bool), np.zeros(len(points), bool)
        with np.errstate(all="ignore"):
            given = [read(each[points] if each.ndim else each) for each in flat]
            outputs = self._interpreter.run(seeded(given, self._by, convert), convert)
            for requirement, output in zip(requirements, outputs):
                value = part_of(output, depth, slope=False)
                if requirement.kind != "place":
                    fails |= (value.value + value.error < 0) & (holds | (requirement.kind == "valid"))
                holds &= meets(requirement, value.value - value.error) & meets(requirement, value.value)
            results = [part_of(output, depth, slope=True) for output in outputs]
            for result in results:
                holds &= (result.error <= _TOLERANCE * abs(result.value)) & np.isfinite(result.value)
            for row, result in zip(found, results):
                row[points[holds]] = np.broadcast_to(result.value, holds.shape)[holds]
        return points[~holds & ~fails]


def _in_doubles(values: Floats) -> Bounded:
    """A float stands for what its author typed, which is within half a unit of it."""
    is_exact = (values * 1024 == np.round(values * 1024)) & (abs(values) < 2.0**30)
    return Bounded(values, np.where(is_exact, 0, abs(values) * 2.0**-53))


def _in_long_doubles(values: Floats) -> Bounded:
    if np.iscomplexobj(values):
        return _in_doubles(values)
    distinct, places = np.unique(np.where(np.isfinite(values), values, -1), return_inverse=True)
    found = _split(np.array(list(map(as_typed, distinct.tolist())), object), np.longdouble)
    return Bounded(found.value[places].reshape(values.shape), found.error[places].reshape(values.shape))


def _split(fractions: Floats, kind: Any) -> Bounded:
    """Each as the sum of two doubles."""

    def parts(number: Fraction) -> tuple[float, float]:
        if abs(number.numerator.bit_length() - number.denominator.bit_length()) > 900:
            return np.nan, 0
        top, bottom = (high := float(number)).as_integer_ratio()
        return high, (number.numerator * bottom - top * number.denominator) / (number.denominator * bottom)

    high, low = np.array([parts(each) for each in fractions.flat]).T.reshape(2, *fractions.shape).astype(kind)
    return Bounded(high + low, np.where(low == 0, 0, abs(high) * np.finfo(kind).eps))


def _exact(value: float | complex) -> Any:
    return acb(value) if value.imag else balls.rational(as_typed(value.real))
