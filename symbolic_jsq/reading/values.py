"""Reads a value, which is a number, a symbol or arithmetic on them, and lists of values."""

import re
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import accumulate, islice
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.reading import symbols
from symbolic_jsq.reading.numbers import is_number_text, read_number


def read_value(name: str, value: Any, known: Mapping[str, Fraction] | None = None) -> Any:
    """One exact number, symbol or expression, with the numbers in ``known`` for the symbols that it names."""
    if type(value) in (int, float, Fraction):
        return read_number(name, value)
    if isinstance(value, str) and value.isidentifier() and symbols.looks_like_name(value) and not known:
        return symbols.read_symbol(name, value)
    if isinstance(value, str) and value.strip() and not is_number_text(value):
        from symbolic_jsq.reading.arithmetic import read_arithmetic

        return read_arithmetic(name, value, known or {})
    if getattr(value, "free_symbols", None):
        value = symbols.read_expression(name, value, known or {})
    return value if getattr(value, "free_symbols", None) else read_number(name, value)


def split_list(name: str, values: Any, most: int = limits.QUEUES, noun: str = "queues") -> list[Any]:
    """The items of ``"4.5,3,5"``, ``"[4.5, 3, 5]"``, ``"1:1:2"`` or a Python sequence."""
    if isinstance(values, str):
        text = values.strip()
        if text[:1] + text[-1:] == "[]" or _is_one_bracket(text):
            text = text[1:-1]
        values = text.split(":" if name in ("p", "q") and "," not in text else ",", most) if text else []
    elif not isinstance(values, Iterable) or isinstance(values, Set | Mapping | bytes):
        raise InputError(f"{name} must be a list, not {quoted(values)}: write it like [2, 1, 3].")
    items = list(islice(values, most + 1))
    if len(items) > most:
        raise InputError(f"{name} lists more than {most:,} {noun}, which is the limit: list fewer.")
    return items


def is_list(value: Any) -> bool:
    return bool(re.search("[,:]", value)) if isinstance(value, str) else isinstance(value, Iterable)


def _is_one_bracket(text: str) -> bool:
    """True of ``(a, b)``, and not of ``(a + b), (a - b)``."""
    depths = accumulate((c == "(") - (c == ")") for c in text[:-1])
    return text[:1] + text[-1:] == "()" and all(depths)
