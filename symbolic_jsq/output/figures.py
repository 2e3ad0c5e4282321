"""Figures and exact values as text."""

import re
from decimal import Context, Decimal
from typing import Any

from mpmath import libmp

from symbolic_jsq.measures.evaluation import Figure

UNDETERMINED = "undetermined"


def figure_text(figure: Figure) -> str:
    """Exactly the figure's significant digits, trailing zeros included. Only an exact zero is ``0``."""
    if figure.digits == 0:
        return UNDETERMINED
    if not figure.value:
        return "0"
    text = libmp.to_str(figure.value._mpf_, figure.digits, strip_zeros=False, min_fixed=-6, max_fixed=figure.digits)
    return re.sub(r"\.(?=e|$)", "", text)


def fixed_text(figure: Figure, decimals: int) -> str:
    """With this many places after the point, or fewer if an estimate supports no more."""
    if figure.digits == 0:
        return UNDETERMINED
    value = Decimal(libmp.to_str(figure.value._mpf_, figure.digits + 5))
    if value and figure.digits - value.adjusted() - 1 < decimals:
        return figure_text(figure)
    return f"{value.quantize(Decimal(f'1e-{decimals}'), context=Context(prec=figure.digits + decimals + 5)):f}"


def value_text(value: Any) -> str:
    """A Figure, an exact number or a SymPy expression."""
    if isinstance(value, Figure):
        return figure_text(value)
    if isinstance(value, int):
        return str(value)
    from symbolic_jsq.measures.exact_forms import expression
    from symbolic_jsq.output.expressions import TextPrinter

    return TextPrinter().line(expression(value))


def json_value(value: Any) -> str | None:
    """As ``value_text``, with null where an estimate supports no digit."""
    text = value_text(value)
    return None if text == UNDETERMINED else text
