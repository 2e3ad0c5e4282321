"""Numerals and exact values as text."""

import re
from decimal import Context, Decimal
from typing import Any

from symbolic_jsq.arithmetic.real import decimal_text
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.reading.numbers import exact_text

UNDETERMINED = "undetermined"
EVERY_DIGIT = "Every digit is certified, to one unit in the last."
NEAR_ZERO = "An undetermined value cannot be told from 0, and the model is too large to settle that exactly."


def numeral_text(numeral: Numeral) -> str:
    """Exactly the numeral's places or else its significant digits, trailing zeros included."""
    if numeral.digits == 0:
        return UNDETERMINED
    if numeral.places is not None and (fixed := _fixed_text(numeral, numeral.places)):
        return fixed
    if not numeral.value:
        return "0"
    text = decimal_text(numeral.value, numeral.digits, strip_zeros=False, min_fixed=-6, max_fixed=numeral.digits)
    return re.sub(r"\.(?=e|$)", "", text)


def _fixed_text(numeral: Numeral, places: int) -> str | None:
    """None if fewer places are known."""
    value = Decimal(decimal_text(numeral.value, numeral.digits + 5))
    if value and numeral.digits - value.adjusted() - 1 < places:
        return None
    return f"{value.quantize(Decimal(f'1e-{places}'), context=Context(prec=numeral.digits + places + 5)):f}"


def value_text(value: Any) -> str:
    """A Numeral, an exact number or a SymPy expression."""
    if isinstance(value, Numeral):
        return numeral_text(value)
    if isinstance(value, int):
        return str(value)
    from symbolic_jsq.measures.exact_forms import expression
    from symbolic_jsq.notation.expressions import TextPrinter

    return TextPrinter().line(expression(value))


def json_value(value: Any) -> str | None:
    """As ``value_text``, with null where no digit is known."""
    text = value_text(value)
    return None if text == UNDETERMINED else text


def parameter_text(value: Any, decimal: bool = True) -> str:
    if hasattr(value, "free_symbols"):
        from symbolic_jsq.notation.expressions import TextPrinter

        return TextPrinter().line(value)
    return exact_text(value, decimal)
