"""Ball arithmetic: the working precision, raising it on demand, and conversions."""

import os
import threading
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import mpmath
from flint import arb, ctx, fmpq
from mpmath import libmp

from symbolic_jsq import limits
from symbolic_jsq.errors import ComputationError

Result = TypeVar("Result")

_GUARD_BITS = 24
_BITS_PER_DIGIT = 3.3219280948873626
# mpmath prints 17 digits at its default precision, so that many are always right.
FEWEST_DIGITS = 17

# FLINT's precision is process-wide, so only one thread at a time may set and use it.
_precision_lock = threading.RLock()


def _renew_lock() -> None:
    global _precision_lock
    _precision_lock = threading.RLock()


if hasattr(os, "register_at_fork"):  # a child must not inherit a lock held by another thread
    os.register_at_fork(after_in_child=_renew_lock)


class ImpreciseError(ArithmeticError):
    """The balls are too wide to go on. More precision will help."""


def at_precision(bits: int, compute: Callable[[], Result]) -> Result:
    """Run ``compute`` at a working precision, and restore the caller's."""
    with _precision_lock:
        saved, ctx.prec = ctx.prec, bits
        try:
            return compute()
        finally:
            ctx.prec = saved


def escalate(bits: int, compute: Callable[[], Result]) -> Result:
    """Run ``compute``, doubling the working precision until it no longer finds it too low."""
    while bits <= limits.WORKING_BITS:
        try:
            return at_precision(bits, compute)
        except (ImpreciseError, ZeroDivisionError):  # FLINT's word for a pivot ball that holds 0
            bits *= 2
    raise ComputationError(
        f"The digits were still uncertain at {limits.WORKING_BITS:,} bits: ask for fewer, or round the parameters."
    )


def accuracy_bits(digits: int) -> int:
    """The relative accuracy that leaves the last of ``digits`` digits within one unit after rounding."""
    return int(max(digits, FEWEST_DIGITS) * _BITS_PER_DIGIT) + 6


def starting_bits(digits: int) -> int:
    """A working precision that usually suffices for ``digits`` digits. Arb counts in words of 64 bits."""
    return -(-(accuracy_bits(digits) + _GUARD_BITS) // 64) * 64


def supported_digits(value: arb) -> int:
    """How many significant digits of the ball's midpoint are within one unit after rounding."""
    return max(0, int((value.rel_accuracy_bits() - 3) / _BITS_PER_DIGIT))


def rational(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


def ball(number: Fraction | int) -> arb:
    return arb(number.numerator) / number.denominator


def midpoint(value: arb) -> Any:
    """The midpoint as an mpmath number with all its bits, whatever mpmath's precision is."""
    return mpmath.mp.make_mpf(raw_midpoint(value))


def raw_midpoint(value: arb) -> tuple[int, int, int, int]:
    """As mpmath holds it. FLINT's mantissa is odd, as mpmath's must be."""
    mantissa, exponent = map(int, value.mid().man_exp())
    return int(mantissa < 0), libmp.MPZ(abs(mantissa)), exponent, mantissa.bit_length()


def point(number: Any) -> arb:
    """An mpmath real as a ball of radius 0."""
    sign, mantissa, exponent, _ = number._mpf_
    return arb((int(-mantissa if sign else mantissa), int(exponent)))


def is_positive(value: Any) -> bool:
    """Whether a number that is not zero is above zero."""
    if value > 0:
        return True
    if value < 0:
        return False
    raise ImpreciseError


class StalledError(ImpreciseError):
    """Doubles cannot resolve this problem, so it must be solved in ball arithmetic throughout."""


def as_ball(value: Any) -> arb:
    """Of any of our numbers."""
    return value.ball() if hasattr(value, "ball") else ball(value) if type(value) is Fraction else arb(value)
