"""A macro: what it takes, and what it puts in its place. Those of LaTeX and its packages are in commands.txt."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from symbolic_jsq.manuscripts.tex.scanner import Token, Verbatim, scan
from symbolic_jsq.manuscripts.tex.stream import Stream

NO_VALUE, TRUE, FALSE = "\\NoValue", "\\BooleanTrue", "\\BooleanFalse"
_TOKEN = r"\\[A-Za-z@]+|\\.|[^\s]"
_BRACED = r"\s*\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_PAIR = rf"\s*({_TOKEN})\s*({_TOKEN})"
_SPECIFIER = re.compile(
    rf"[\s+!]*(?:([mosgk])|(t)\s*({_TOKEN})|([rd]){_PAIR}|([RD]){_PAIR}{_BRACED}|([OGeu]){_BRACED})\s*"
)


class Parameter(NamedTuple):
    """One of: argument, optional, flag, script, until, glue, or a prefix, which is no argument."""

    kind: str
    marks: tuple[str, ...] = ()
    default: tuple[str, ...] = (NO_VALUE,)


class Macro(NamedTuple):
    parameters: tuple[Parameter, ...]
    body: tuple[str, ...]

    def arguments(self, call: Token, stream: Stream) -> list[list[Token]]:
        found = (_argument(each, call, stream) for each in self.parameters)
        return [tokens for tokens, each in zip(found, self.parameters) if each.kind != "prefix"]

    def filled(self, call: Token, arguments: Sequence[Sequence[Token]]) -> list[Token]:
        """The body stands on the line of the call, and the arguments on their own."""
        tokens: list[Token] = []
        texts = iter(self.body)
        for text in texts:
            if text == "#" and (text := next(texts, "#")) in "123456789" and int(text) <= len(arguments):
                tokens += arguments[int(text) - 1]
            else:
                tokens.append(Token(text, call.place))
        return tokens


def _argument(parameter: Parameter, call: Token, stream: Stream) -> list[Token]:
    kind, marks, default = parameter
    found: list[Token] | None = None
    if kind == "argument":
        found = stream.argument()
    elif kind == "optional":
        found = stream.optional(*marks)
    elif kind == "until":
        found = stream.until(list(marks))
        default = (call.text + "?",)  # no command has such a name, so the formula that holds it is not read
    elif kind == "glue":
        found = stream.glue()
    elif kind == "script":
        found = stream.argument() if stream.take(marks[0]) else None
    else:
        default = (TRUE if all(stream.take(mark) for mark in marks if mark != " ") else FALSE,)
    return [Token(text, call.place) for text in default] if found is None else found


def texts_of(source: str) -> tuple[str, ...]:
    return tuple(token.text for token in scan(source, "", Verbatim()))


def signature(specification: str) -> tuple[Parameter, ...] | None:
    r"""From the letters of ``\NewDocumentCommand``, with ``k`` for a bare length. None if one is not known."""
    parameters: list[Parameter] = []
    position, specification = 0, specification.strip()
    while match := _SPECIFIER.match(specification, position):
        position, (letter, *rest) = match.end(), [group for group in match.groups() if group is not None]
        default = texts_of(rest[-1]) if letter in "RDOG" else (NO_VALUE,)
        if letter in "oOgGrdRD":
            marks = {"o": "[]", "g": "{}"}.get(letter.lower()) or rest[:2]
            parameters.append(Parameter("optional", tuple(marks), default))
        elif letter == "e":
            parameters += (Parameter("script", (mark,)) for mark in texts_of(rest[0]))
        else:
            kind = {"m": "argument", "k": "glue", "u": "until"}.get(letter, "flag")
            parameters.append(Parameter(kind, texts_of(rest[0] if rest else "*")))
    return tuple(parameters) if position == len(specification) else None


def pattern(texts: Sequence[str]) -> Iterator[Parameter]:
    r"""From what stands between a name and its body in ``\def``."""
    prefix, *parts = "\0".join(texts).split("#")
    if marks := tuple(filter(None, prefix.split("\0"))):
        yield Parameter("prefix", marks)
    for part in filter(None, (part.strip("\0") for part in parts)):
        marks = tuple(part.split("\0")[1:])
        yield Parameter("until" if marks else "argument", marks)


@cache
def standard_macros() -> dict[str, Macro]:
    macros: dict[str, Macro] = {}
    for line in files(__package__).joinpath("commands.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("%"):
            names, specification, body = (part.strip() for part in line.split(" ::"))
            macro = Macro(signature(specification) or (), texts_of(body))
            macros |= {f"\\{name}": macro for name in names.split()}
    return macros
