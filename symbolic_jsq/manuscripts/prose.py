"""What the words between formulas contribute: the ends of sentences, and mathematics that is written in them."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from symbolic_jsq.manuscripts.atoms import Atom
from symbolic_jsq.manuscripts.plain import plain_atoms
from symbolic_jsq.manuscripts.tex.layout import Words
from symbolic_jsq.manuscripts.tex.scanner import Place

_ABBREVIATIONS = r"e\.g|i\.e|w\.p|a\.s|s\.t|cf|resp|al|vs|viz|[Ee]qn?s?|Figs?|Sec|Tab|Ref|Thm|No|pp?|approx|\b[A-Z]"
_STOP = re.compile(rf"⟦[^⟧]*⟧|\b(?:{_ABBREVIATIONS})\.|(?P<stop>[.?!][)'\"]*)(?=\s|$)")
_NUMBER = r"-?[0-9]+(?:[.,/][0-9]+)?"
_NAME = r"(?:[A-Za-zλμξρ]|lambda|mu)_?[0-9₁-₉]?"
_WRITTEN = re.compile(
    r"⟦[^⟧]*⟧"
    # A probability or a moment outside any formula, to the end of its run of mathematics.
    r"|(?P<stray>(?:[PGπ]|\\pi )_?[\[({]?[-+n0-9]{0,9},?\s?\(?[0-9];|\b(?:E|Var)[\[(][LW]_?[0-9])"
    r"(?:[^\s]|\s(?![A-Za-z]{2}))*"
    rf"|(?<![\w\\=/-])(?P<plain>{_NAME}\s*(?:[<>]=?|[=≥≤])\s*{_NUMBER})(?![\w/(]|\.[0-9]|\s*[-+*=])"
)
_VERB = re.compile(
    r"[\s,]*(?:(?:is|are|was|becomes|comes to)(?: then| thus| therefore| exactly| found to be)?(?: equal to| given by)?"
    r"|equals?|[=:]|(?P<sign>≈))(?P<about> (?:about|approximately|roughly|around|nearly|close to))?[\s:]*"
    rf"(?:(?P<number>{_NUMBER}|zero|one)(?P<percent> ?%| per ?cent)?"
    r"(?:\s*$|[.,;:)]|\s+(?:and|for|when|if|at|in|with|while|customers|jobs)\b).*)?",
    re.DOTALL,
)


def sentence_parts(text: str) -> list[str]:
    """All but the last end a sentence."""
    ends = [match.end() for match in _STOP.finditer(text) if match["stop"]]
    return [text[start:end] for start, end in zip([0, *ends], [*ends, len(text)])]


def ends_sentence(following: str) -> bool:
    """Whether these words, after a display with no full stop, start a new sentence."""
    return re.match(r"\s*(?!Where\b)[A-Z][a-z ]", following) is not None


def formulas_in(run: Sequence[Words]) -> Iterator[Words | list[Atom]]:
    """A run of words as one, but for mathematics that was typed with no dollars."""
    text, starts = "".join(each.text for each in run), list(accumulate((len(each.text) for each in run), initial=0))
    done = 0

    def place(position: int) -> Place:
        return run[min(bisect_right(starts, position), len(run)) - 1].place

    for match in _WRITTEN.finditer(text):
        if match.lastgroup is not None:
            yield Words(text[done : match.start()], place(match.start()))
            written, where = match[0].rstrip(" .,;"), place(match.start())
            stray = [Atom("unknown", written, where, font="stray"), Atom("relation", "=", where)]
            yield plain_atoms(written, where) if match.lastgroup == "plain" else stray
            done = match.start() + len(written)
    yield Words(text[done:], place(len(text.rstrip()) - 1))


def joining_atoms(left: Sequence[Atom], words: str, right: Sequence[Atom]) -> list[Atom] | None:
    """What makes one formula of two, if the first breaks off or the second goes on from it."""
    place, sign = right[0].place, words.strip()
    if sign:
        return plain_atoms(sign, place) if sign in list("=+-–−<>×/≈") else None
    end, start = (
        next((atom for atom in atoms if atom.kind not in ("space", "tab", "row", "label", "aside")), None)
        for atoms in (reversed(left), right)
    )
    is_broken = any(atom is not None and (atom.kind == "relation" or atom.is_sign("+-*/")) for atom in (end, start))
    is_unknown = start is not None and start.kind == "unknown" and not any(a.kind == "relation" for a in right)
    return (
        [Atom("row", "", place)]
        if is_broken or is_unknown
        else []
        if not words and end and start and _is_script(start)
        else None
    )


def _is_script(atom: Atom) -> bool:
    return atom.kind == "script"


def stated_value(words: str, place: Place) -> list[Atom]:
    """The relation that words like "is about" stand for, with the number that follows in them, if there is one."""
    if (match := _VERB.fullmatch(words)) is None or (words.strip() == ":"):
        return []
    number = {"zero": "0", "one": "1"}.get(match["number"], match["number"] or "")
    relation = Atom("relation", "~" if match["about"] or match["sign"] else "=", place)
    return [relation, *plain_atoms(number, place), *[Atom("sign", "%", place)] * bool(match["percent"])]
