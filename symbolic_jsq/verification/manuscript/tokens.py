"""The tokens that both the LaTeX and the text lexer produce."""

import re
from typing import Any, NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.chain.states import Label
from symbolic_jsq.errors import InputError

MATRIX_NAMES = ("A(z)", "A", "A_0", "A_1", "A_2", "B_0", "B_1", "B_2")
_LABEL = r"\(?([0-9]{1,2})[;,|:]\(?(-?[0-9](?:[,;]-?[0-9])*)\){0,2}"


class Token(NamedTuple):
    """Kinds in capitals go to the grammar. The others only steer the splitting into statements.

    ``BAD`` is something unreadable, and ``VAGUE`` is a P or a G whose subscript names no particular phase.
    """

    kind: str
    value: Any
    line: int


class Probability(NamedTuple):
    """P_{n + level, d} if ``moves``, and otherwise P_{level, d}."""

    moves: bool
    level: int
    label: Label


class Function(NamedTuple):
    """G_d, or a derivative of it."""

    label: Label
    derivative: int = 0


class UnreadableError(Exception):
    """An equation cannot be checked. The message says why."""


def read_label(text: str) -> Label | None:
    match = re.fullmatch(_LABEL, text)
    return None if match is None else (int(match[1]), *map(int, re.split("[,;]", match[2])))


def subscripted(letter: str, subscript: str, primes: int, line: int) -> Token:
    """The token for P or G with a subscript."""
    if letter == "G" and (label := read_label(subscript)):
        return Token("PGF", Function(label, primes), line)
    match = re.fullmatch(r"(?:n([+-][0-9]{1,3})?|([0-9]{1,3}))[,;](.*)", subscript)
    if letter == "P" and match and not primes and (label := read_label(match[3])):
        return Token("STATE", Probability(match[2] is None, int(match[1] or match[2] or 0), label), line)
    return Token("VAGUE", f"{letter}_{{{subscript[:30]}}}", line)


def require_shallow(depth: int, line: int) -> None:
    if depth > limits.NESTING:
        raise InputError(f"line {line}: brackets are nested deeper than the limit of {limits.NESTING}: flatten them.")


def compound_tokens(tokens: list[Token]) -> list[Token]:
    """Join the fixed phrases A(z), G(z), P(z), |A(z)|, |A_d(z)| and det(...) into single tokens."""
    joined: list[Token] = []
    for token in tokens:
        joined.append(token)
        kinds, values = [each.kind for each in joined[-4:]], [each.value for each in joined[-4:]]
        if kinds[1:] == ["OPEN", "NAME", "CLOSE"] and values[2] == "z" and kinds[0] in ("NAME", "COLUMN"):
            if kinds[0] == "COLUMN" or values[0] in ("A", "G", "P"):
                kind = kinds[0] if kinds[0] == "COLUMN" else "NAME"
                joined[-4:] = [Token(kind, values[0] if kind == "COLUMN" else f"{values[0]}(z)", joined[-4].line)]
        elif kinds[-3::2] == ["BAR", "BAR"] and _is_system(joined[-2]):
            joined[-3:] = [_determinant(joined[-2])]
        elif values[0] == "det" and kinds[1::2] == ["OPEN", "CLOSE"] and _is_system(joined[-2]):
            joined[-4:] = [_determinant(joined[-2])]
    return joined


def _is_system(token: Token) -> bool:
    return token.kind == "COLUMN" or token[:2] == ("NAME", "A(z)")


def _determinant(token: Token) -> Token:
    return Token("DETERMINANT", token.value if token.kind == "COLUMN" else None, token.line)
