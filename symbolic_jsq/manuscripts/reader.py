"""Reads LaTeX, Markdown or plain text into the same sentences."""

import re
from collections.abc import Iterator, Set
from pathlib import PurePath
from typing import NamedTuple

from symbolic_jsq.manuscripts.atoms import Atom, AtomReader
from symbolic_jsq.manuscripts.markdown import as_latex
from symbolic_jsq.manuscripts.plain import plain_atoms
from symbolic_jsq.manuscripts.sentences import Part, Ready, SentenceReader
from symbolic_jsq.manuscripts.tex.expansion import expand
from symbolic_jsq.manuscripts.tex.files import Folder
from symbolic_jsq.manuscripts.tex.layout import Break, PageReader, Passage, Words, nested
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.reading.text import Text

_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")
_LATEX = (".tex", ".ltx", ".rnw", ".latex")
_COMMAND = re.compile(r"\\(?:begin|\[|\(|lambda|mu|frac|newcommand|input|include)|\$\$")
_HAS_FORMULAS = re.compile(r"\$|\\[\[(]|\\(?:begin|input|include|subfile|import|def|newcommand)")
_NAMED_ROOTS = re.compile(r"(?<=Let )(?:1/)?([\w, ]+?)(?= be (?:the|a) )")


class Manuscript(NamedTuple):
    """``unread`` says where something was left unread, and why. ``is_derived`` is true of what ``derive`` wrote."""

    parts: list[Part]
    unread: list[tuple[Place, str]]
    files: list[str]
    is_derived: bool


def read_manuscript(text: Text, folder: Folder, names: Set[str]) -> Manuscript:
    """``names`` are those of several letters that the model has."""
    suffix, source = PurePath(text.name).suffix.lower(), text.content
    is_derived = re.search("(?m)^[%#] (?:model|parameters): ", source) is not None
    if suffix not in (*_MARKDOWN, *_LATEX) and not _COMMAND.search(re.sub(r"(?m)^#.*", "", source)):
        reader = SentenceReader(AtomReader(PageReader({}), names))
        return Manuscript(reader.parts(_plain_passages(source, text.name)), [], [text.name], is_derived)
    if suffix in _MARKDOWN or (suffix not in _LATEX and re.search(r"(?m)^#{1,6} ", source)):
        source = as_latex(source)
    elif not _HAS_FORMULAS.search(source):  # bare formulas, one a line
        source = re.sub(r"(?m)^([^%\n]*=[^%\n]*)", r"\\[\1\\]", source)
    tokens, columns, unread = expand(source, text.name, folder)
    layout = PageReader(columns)
    parts = SentenceReader(AtomReader(layout, names)).parts(layout.passages(nested(tokens)))
    return Manuscript(
        parts, unread, list(dict.fromkeys([text.name, *(token.place.file for token in tokens)])), is_derived
    )


def _plain_passages(source: str, file: str) -> Iterator[Passage | Ready]:
    """Comments are the words, and the lines between them one display. A matrix goes on until its brackets close."""
    atoms: list[Atom] = []
    for place, written, comment in _statements(source, file):
        found = plain_atoms(written, place)
        goes_on = any(a.kind == "relation" or a.is_sign("+*/") for a in (*atoms[-1:], *found[:1]))
        is_whole = not goes_on and not (atoms and atoms[-1].is_sign("-"))
        if found:
            atoms += [*[Atom("sign", ";", place)] * (is_whole and bool(atoms)), Atom("row", "", place), *found]
            continue
        if atoms:
            yield from (Ready(atoms, True), Words(". ", place))
        atoms, words = [], comment.lstrip("#")
        if comment.startswith("#"):
            yield from (Break("section"), Words(re.sub("[=;]", " ", words), place), Break("heading"))
        else:
            for index, part in enumerate(_NAMED_ROOTS.split(f"{words} " if words else "")):
                yield (
                    Ready(plain_atoms(part, place), False)
                    if index % 2
                    else Words(re.sub(r"[=<>;\[]", " ", part), place)
                )
    yield Ready(atoms, True)


def _statements(source: str, file: str) -> Iterator[tuple[Place, str, str]]:
    pending, start, depth = list[str](), 1, 0
    for line, content in enumerate(source.split("\n"), 1):
        written, _, comment = content.partition("#")
        if pending and "=" in written:
            yield Place(file, start), "\n".join(pending), ""
            pending, depth = [], 0
        start, depth = start if pending else line, depth + written.count("[") - written.count("]")
        pending.append(written)
        if depth <= 0:
            yield Place(file, start), "\n".join(pending), comment
            pending, depth = [], 0
    yield Place(file, start), "\n".join(pending), ""
