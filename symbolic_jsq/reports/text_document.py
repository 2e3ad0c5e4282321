"""A document as plain text: one equation a line, and prose as comments, so that ``verify`` can read it back."""

import re
import textwrap
from typing import Any

from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.notation.expressions import TextPrinter
from symbolic_jsq.notation.line_breaks import BREAK
from symbolic_jsq.notation.numerals import numeral_text
from symbolic_jsq.notation.plain import SCREEN_WIDTH
from symbolic_jsq.reports.document import (
    Diagram,
    Document,
    Equation,
    Equations,
    Heading,
    Matrix,
    Paragraph,
    Part,
    Remark,
    Sum,
    Written,
)

_PLAIN = {
    r"\lambda": "lam",
    r"\ge": ">=",
    r"\dots": "...",
    r"\mathfrak": "",
    r"\mathit": "",
    r"\text": "",
    r"\vec": "",
    r"\mathbb": "",
    r"\,": " ",
}


def document_text(document: Document) -> str:
    return (
        "\n\n".join(
            [
                f"# {plain_prose(document.title)}",
                *(_part(part) for part in document.parts if not isinstance(part, Diagram)),
            ]
        )
        + "\n"
    )


def plain_prose(source: str) -> str:
    r"""Inline LaTeX, simplified: ``$\mu_{i}$`` as ``mu_i``."""
    text = re.sub(r"\\[A-Za-z]+|\\,", lambda command: _PLAIN.get(command[0], command[0][1:]), source)
    text = re.sub(r"_\{([^{}]*[,(][^{}]*)\}", r"[\1]", text)
    text = re.sub(r"\^\{([^{}]*[ +-][^{}]*)\}", r"^(\1)", text)
    return re.sub(r"(?<!\\)[${}]", "", text).replace("\\", "")


def _part(part: Part) -> str:
    match part:
        case Heading(title):
            return f"\n## {plain_prose(title)}"
        case Paragraph(source, _, plain):
            words = plain or plain_prose(source)
            return textwrap.fill(words, SCREEN_WIDTH, initial_indent="# ", subsequent_indent="# ")
        case Remark(text):
            return f"# {text}"
        case Equations(rows):
            return "\n".join(map(_equation, rows))
        case Matrix(name, rows):
            return _matrix(name.text, [[_side(entry) for entry in row] for row in rows])
    raise TypeError(f"{type(part).__name__} has no plain form")


def _equation(equation: Equation) -> str:
    condition = "" if equation.condition is None else f"   for {equation.condition.text}"
    return f"{_side(equation.left)} {equation.relation} {_side(equation.right)}{condition}"


def _side(side: Any) -> str:
    if isinstance(side, Written):
        return side.text
    if isinstance(side, Numeral):
        return numeral_text(side)
    if isinstance(side, Sum):
        terms = [(c, _side(c), power.text) for c, power in side.terms]
        return TextPrinter().series(terms, side.rest.text).replace(BREAK, "")
    return f"[{', '.join(map(_side, side))}]" if isinstance(side, list) else TextPrinter().line(side)


def _matrix(name: str, rows: list[list[str]]) -> str:
    """A grid if that fits on the screen, and otherwise a list of entries."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    if sum(widths) + 2 * len(widths) + 4 <= SCREEN_WIDTH:
        lines = (", ".join(entry.rjust(width) for entry, width in zip(row, widths)) for row in rows)
        return f"{name} = [\n" + ",\n".join(f"  [{line}]" for line in lines) + "]"
    entries = ((i, j, entry) for i, row in enumerate(rows, 1) for j, entry in enumerate(row, 1) if entry != "0")
    heading = f"# The nonzero entries of the {len(rows)} x {len(widths)} matrix {name}:"
    return "\n".join([heading, *(f"{name}[{i},{j}] = {entry}" for i, j, entry in entries)])
