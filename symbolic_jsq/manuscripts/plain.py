"""Mathematics as plain text, the way that ``derive`` prints it."""

import re
from collections.abc import Iterator

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts import glyphs
from symbolic_jsq.manuscripts.atoms import Atom
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.reading.numbers import DECIMAL
from symbolic_jsq.reading.symbols import spelled_in_ascii

_TOKEN = re.compile(
    rf"""(?P<sign>\.\.\.)|(?P<number>(?![0-9]+\.(?![0-9])){DECIMAL}|[0-9]+)
    |(?P<words>(?:for(?:\s+all)?|if|when|where|and)\b)
    |(?P<letter>[^\W\d_][^\W_]*(?:_[^\W_]+)*)
    |(?P<script>\*\*|\^|_)|(?P<relation>[<>!:]=|==?|~)|(?P<space>\s+)|(?P<other>.)""",
    re.VERBOSE,
)
_SUBSCRIPTED = ("P", "p", "pi", "G", "A", "B", "sum")
_PAIRS = {"(": ")", "[": "]", "{": "}"}


def plain_atoms(text: str, place: Place) -> list[Atom]:
    tokens: list[Atom] = []
    for match in _TOKEN.finditer(text):
        kind, written = str(match.lastgroup), match[0]
        if kind == "other":
            kind = (
                "sign"
                if written in (*glyphs.SIGNS, *"{}%")
                else "relation"
                if written in glyphs.RELATIONS
                else "unknown"
            )
            written = glyphs.SIGNS.get(written) or glyphs.RELATIONS.get(written, written)
        is_spaced = written == "," and text[match.end() : match.end() + 1].isspace()
        if kind != "space":
            tokens.append(Atom(kind, {"**": "^", "==": "="}.get(written, written), place, font="spaced" * is_spaced))
        elif "\n" in written:
            place = place._replace(line=place.line + written.count("\n"))
    return list(_atoms(tokens[::-1], "", 0))


def _atoms(pending: list[Atom], closing: str, depth: int) -> Iterator[Atom]:
    """Up to a closing bracket, which is taken too. ``pending`` is in reverse."""
    while pending and not (closing and pending[-1].is_sign(closing)):
        yield from _next(pending, depth)
    if closing:
        yield pending.pop() if pending else Atom("space", "0", Place("", 0))


def _next(pending: list[Atom], depth: int) -> list[Atom]:
    """One token with what belongs to it."""
    token = pending.pop()
    if depth > limits.NESTING:
        raise InputError(f"{token.place.file}, line {token.place.line}: {limits.TOO_DEEP}")
    if token.kind == "script" and not pending:
        return [token._replace(kind="unknown")]
    if token.kind == "script":
        sign = [pending.pop()] if pending[-1].is_sign("-") and len(pending) > 1 else []
        inner = _next(pending, depth + 1)
        is_bare = inner[0].is_sign("{[" if token.text == "_" else "{") and inner[-1].kind == "sign"
        return [token._replace(parts=([*sign, *(inner[1:-1] if is_bare else inner)],))]
    if token.is_sign("([{"):
        return [token, *_atoms(pending, _PAIRS[token.text], depth + 1)]
    if token.kind != "letter":
        return [token]
    base, *scripts = re.sub(r"^([A-Za-z]+)([0-9]+)$", r"\1_\2", spelled_in_ascii(token.text)).split("_")
    if base == "sqrt" and pending and pending[-1].is_sign("("):
        return [Atom("root", base, token.place, (_next(pending, depth + 1),))]
    parts = [a for each in scripts for a in (Atom("sign", ",", token.place), _word(each, token.place))][1:]
    atoms = [token._replace(text=base), *([Atom("script", "_", token.place, (parts,))] if parts else [])]
    if base == "A" and [each.text for each in pending[-4:]] == ["[", ")", "z", "("]:
        atoms += _next(pending, depth + 1)
    while pending and pending[-1].is_sign("'"):
        atoms.append(pending.pop())
    if base in _SUBSCRIPTED and pending and pending[-1].is_sign("["):
        inner = _next(pending, depth + 1)
        script = Atom("script", "_", token.place, (inner[1:-1] if inner[-1].kind == "sign" else inner,))
        is_entry = base in "AB" and len(atoms) > 1 and atoms[-1].text != "'"
        atoms = [Atom("sign", "(", token.place), *atoms, Atom("sign", ")", token.place)] if is_entry else atoms
        atoms.append(script)
    return atoms


def _word(text: str, place: Place) -> Atom:
    return Atom("number" if text.isdecimal() else "letter", text, place)
