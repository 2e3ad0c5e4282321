"""Turns characters into TeX's tokens, and leaves out comments and verbatim text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

_VERBATIM = """verbatim Verbatim BVerbatim LVerbatim SaveVerbatim spverbatim lstlisting minted comment filecontents
tcblisting Sinput Soutput Scode pycode sageblock sagesilent luacode CCSXML asy gnuplot mmaCell"""
_PIECE = re.compile(
    r"""(?P<text>[^\\%\s<]+)
    |(?P<chunk>(?<![^\n])<<[^\n]{0,300}>>=)
    |(?P<par>(?:[^\S\n]*+|%[^\n]*+)\n(?:[^\S\n]*+\n)++[^\S\n]*+)
    |(?P<comment>%[^\n]*+\n?[^\S\n]*+)
    |(?P<space>\s+)
    |\\begin\s*\{(?P<environment>[^{}\s\\]{1,60})\}
    |(?P<quoted>\\(?:verb\*?|Verb|spverb|lstinline|mintinline(?:\[[^\]\n]{0,200}\])?\{\w{1,30}\}|url|nolinkurl|href)
        (?![A-Za-z])(?:\[[^\]\n]{0,200}\](?=\S))?(?:\{(?:[^{}\n]|\{[^{}\n]{0,200}\}){0,2000}+\}
        |(?P<mark>[^\s{\\#])[^\n]{0,2000}?(?P=mark)))
    |(?P<word>\\[A-Za-z@]+)(?:[^\S\n]*+(?:\n[^\S\n]*+(?!\n))?)
    |(?P<symbol>\\?.)""",
    re.VERBOSE | re.DOTALL,
)
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")


class Place(NamedTuple):
    file: str
    line: int


class Token(NamedTuple):
    r"""One character, or a command with its backslash. Any run of spaces is one, and a blank line is ``\par``."""

    text: str
    place: Place


@dataclass
class Verbatim:
    """What is not read as TeX. A document may add to both as it goes."""

    environments: set[str] = field(default_factory=lambda: set(_VERBATIM.split()))
    marks: set[str] = field(default_factory=set)


def scan(source: str, file: str, verbatim: Verbatim) -> Iterator[Token]:
    position, place, unclosed = 0, Place(file, 1), set[str]()

    def after(closing: str) -> int | None:
        found = -1 if closing in unclosed else source.find(closing, position)
        if found < 0:
            unclosed.add(closing)
        return None if found < 0 else found + len(closing)

    while match := _PIECE.match(source, position):
        start, position = match.span()
        kind, texts = str(match.lastgroup), list[str]()
        if kind == "text":
            texts = list(match[0])
            if (mark := next((k for k, c in enumerate(texts) if c in verbatim.marks), None)) is not None:
                position = start + mark + 1
                texts, position = texts[:mark], after(texts[mark]) or position
        elif kind == "chunk":  # of Sweave or knitr
            position = after("\n@") or position
        elif kind == "environment":
            name = match[kind]
            end = after(f"\\end{{{name}}}") if name.rstrip("*") in verbatim.environments else None
            texts, position = ([] if end else ["\\begin", "{", *name, "}"]), end or position
        elif kind == "par" or (kind == "space" and _BLANK_LINE.search(match[0])):
            texts = ["\\par"]
        elif kind != "comment":
            text = match[kind]
            texts = [{"space": " ", "quoted": "\\verb"}.get(kind, "\\ " if text[1:].isspace() else text)]
        for text in texts:
            yield Token(text, place)
        if lines := source.count("\n", start, position):
            place = Place(file, place.line + lines)


def spelled(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens).strip()
