"""A chain in symbols: its rates, which expressions in them are positive, and points at which it is stable."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.rational_functions import FunctionField, RationalFunction, coefficients_in
from symbolic_jsq.arithmetic.sympy_values import number
from symbolic_jsq.caching import cached_property
from symbolic_jsq.chain.drift import drift_sign
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.chain.naming import Naming
from symbolic_jsq.errors import InputError
from symbolic_jsq.formulas.expansion import Expander, size
from symbolic_jsq.measures.catalogue import Catalogue
from symbolic_jsq.measures.stability import unstable_error

_MOST_TRIES = 3000

Point = Mapping[Any, fmpq]


def shortest(value: Any) -> Any:
    return _shortest(number(value))


@lru_cache(maxsize=4096)
def _shortest(expression: Any) -> Any:
    return min((expression, expression.expand(), expression.factor()), key=size) if expression.args else expression


class SymbolicChain:
    """``levels`` holds the recurrent states, and ``classes`` every closed class of phases, with rates in SymPy."""

    def __init__(self, instance: Instance, near: Callable[[], Iterator[Mapping[str, Fraction]]] | None = None) -> None:
        """``near`` gives the stable points to use, if only one part of the stable region matters."""
        self.instance, self.structure, self._near = instance, instance.structure, near
        found = (sorted(getattr(value, "free_symbols", ()), key=str) for value in instance.with_symbols().values())
        self.symbols = tuple(dict.fromkeys(symbol for group in found for symbol in group))
        if any(symbol.name == "z" for symbol in self.symbols):
            raise InputError("z is the argument of the generating functions: rename that constant, or give it a value.")
        self.part = self.structure.steady
        for count, most, noun in (
            (self.structure.phase_count, limits.FORMULA_PHASES, "phases"),
            (len(self.part.states), limits.FORMULA_STATES, "boundary states"),
        ):
            if count > most:
                raise InputError(f"A formula is limited to {most} {noun}, and this chain has {count:,}: use solve.")
        self.naming, self.levels = Naming(self.structure, self.part), self.part.levels.map(shortest)
        self.classes = [
            [{jump: shortest(rate) for jump, rate in row.items()} for row in each] for each in self.structure.classes
        ]
        self.field = FunctionField(self.symbols)

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.instance.rules)

    @cached_property
    def level_letter(self) -> str:
        """One that means nothing else in the model."""
        names, axis = [variable.name for variable in self.instance.rules.variables], self.structure.axis
        own = {names[axis.variable]} if axis is not None and axis.direction[axis.variable] == 1 else set()
        taken = {*names, *self.instance.description.constants, *(symbol.name for symbol in self.symbols)} - own
        return next((letter for letter in "nkmlNKM" if letter not in taken), "level")

    @cached_property
    def rates(self) -> list[Any]:
        """Those that hold symbols. The derivation takes each to be positive."""
        whole = self.structure.whole.levels
        moves = [rate for site, row in whole.boundary.items() for target, rate in row.items() if target != site]
        moves += [rate for phase, row in enumerate(whole.tail) for jump, rate in row.items() if jump != (0, phase)]
        return [rate for rate in dict.fromkeys(map(shortest, moves)) if rate.free_symbols]

    @cached_property
    def conditions(self) -> list[Any]:
        """What must be positive besides the symbols, such as 1 - p."""
        expander, found = Expander(self.field, (), ()), []
        for rate in map(self.field, self.rates):
            content, factors = (rate.top * rate.bottom).factor()
            open_factors = [factor for factor, _ in factors if min(factor.coeffs()) < 0]
            is_plain = all(power == 1 for factor, power in factors if factor in open_factors)
            if open_factors or content < 0:
                product = sympy.Mul(*map(expander.polynomial, open_factors)) * int(sympy.sign(number(content)))
                found.append(product if is_plain else expander.expression(rate))
        return list(dict.fromkeys(found))

    def sign(self, polynomial: fmpq_mpoly, field: FunctionField, positive: Sequence[Any] = ()) -> int | None:
        """Its sign wherever the symbols, the conditions and these others are positive, if that is plain to see."""
        for condition in (*self.conditions, *positive):
            if (ratio := RationalFunction(polynomial) / field(condition)).is_constant:
                return 1 if ratio.top.leading_coefficient() > 0 else -1
        for index, symbol in enumerate(field.symbols):
            if 1 - symbol in self.conditions:  # then it is t / (1 + t), for a positive t
                t, parts = field.ring.gen(index), coefficients_in(polynomial, index)
                polynomial = sum((c * t**k * (1 + t) ** (len(parts) - 1 - k) for k, c in enumerate(parts)), 0 * t)
        signs = {1 if c > 0 else -1 for c in polynomial.coeffs()}
        return signs.pop() if len(signs) == 1 else None

    def at(self, expression: Any, point: Point) -> fmpq:
        value, values = self._in_field(expression), list(point.values()) or [fmpq(0)]
        return fmpq(value.top(*values) / value.bottom(*values))

    def points(self, stable: bool = True, digits: int = 9) -> Iterator[Point]:
        """Seeded, and with many digits. They steer choices, and no formula is fitted to them."""
        if self._near is not None:
            yield from ({each: balls.rational(found[each.name]) for each in self.symbols} for found in self._near())
            return
        if not self.symbols and stable and not self.structure.is_stable:
            raise unstable_error(self.instance)
        generator, misses = random.Random(0), 0
        while misses < _MOST_TRIES:
            spread = 1 + misses // 300
            point = {
                symbol: balls.rational(
                    generator.randrange(10 ** (digits - 1), 10**digits)
                    * Fraction(10) ** (generator.randint(-spread, spread) - digits)
                )
                for symbol in self.symbols
            }
            tails = ([{j: self.at(r, point) for j, r in row.items()} for row in each] for each in self.classes)
            if all(self.at(rate, point) > 0 for rate in self.rates) and all(
                drift_sign(tail) < 0 for tail in (tails if stable else ())
            ):
                misses = 0
                yield point
            misses += 1
        raise InputError("No positive values of the symbols were found that give a stable chain: check the constants.")

    def too_large(self, what: str) -> InputError:
        """It names first the symbols that stand in the most rates."""
        ranked = sorted(self.symbols, key=lambda symbol: -sum(rate.has(symbol) for rate in self.rates))
        names = ", ".join(symbol.name for symbol in ranked if symbol.name != "lam")
        remedy = f"give values to some of {names} with --const" if names else "use solve, which can be exact"
        return InputError(f"{what} is too large to be of use: {remedy}.")

    @cached_property
    def _in_field(self) -> Any:
        return cache(self.field)
