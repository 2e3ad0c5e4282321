"""Users' text, made harmless for a terminal or a spreadsheet."""

import re
import textwrap

SCREEN_WIDTH = 110


def inert(text: str) -> str:
    """Users' text for a CSV cell. A leading apostrophe keeps a spreadsheet from running it as a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_formula and not re.fullmatch(r"\s*[+-]?[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?", text) else text


def printable(text: str) -> str:
    """Users' text for a terminal: on one line, and with no control characters."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def filled(paragraph: str) -> str:
    return textwrap.fill(paragraph, SCREEN_WIDTH, break_long_words=False, break_on_hyphens=False)
