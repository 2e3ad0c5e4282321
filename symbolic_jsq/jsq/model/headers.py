"""The many spellings of the parameters' names."""

import re

from symbolic_jsq.reading.symbols import squeezed

_PARAMETER = re.compile(r"(lam|arrivalrate)|(mu|p|q|servicerates?)([0-9]{0,4})")


def standard_name(text: str) -> str | None:
    """``lam``, ``mu_1`` and so on, or ``mu``, ``p`` or ``q`` for a whole list, however the text spells it."""
    match = _PARAMETER.fullmatch(squeezed(text))
    if match is None:
        return None
    stem = "lam" if match[1] else "mu" if match[2].startswith("service") else match[2]
    return f"{stem}_{int(match[3])}" if match[3] else stem


def count_name(text: str) -> str | None:
    """``count_1`` and so on, or ``counts`` for the whole list."""
    match = re.fullmatch(r"counts|counts?([0-9]{1,4})", squeezed(text))
    return match and (f"count_{int(match[1])}" if match[1] else "counts")
