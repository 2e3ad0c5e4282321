"""A manuscript as sentences, whose clauses are its formulas, and as tables of such sentences."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby, pairwise

from symbolic_jsq.caching import cached_property
from symbolic_jsq.errors import quoted
from symbolic_jsq.manuscripts.atoms import Atom, AtomReader
from symbolic_jsq.manuscripts.clauses import Piece, is_operator, pieces_of
from symbolic_jsq.manuscripts.parser import parse
from symbolic_jsq.manuscripts.plain import plain_atoms
from symbolic_jsq.manuscripts.prose import ends_sentence, formulas_in, joining_atoms, sentence_parts, stated_value
from symbolic_jsq.manuscripts.syntax import Node, UnreadableError
from symbolic_jsq.manuscripts.tex.layout import Aside, Break, Mathematics, Passage, Tabular, Words
from symbolic_jsq.manuscripts.tex.scanner import Place

_NOWHERE = Place("", 0)


@dataclass(eq=False)
class Clause:
    """``lead`` has the words since the clause before. If there is no ``tree``, ``problem`` says why."""

    atoms: list[Atom]
    lead: str
    display: int | None  # those of one display have one number
    rows: range
    has_relation: bool
    doubt: str = ""
    labels: Sequence[str] = ()
    trail: str = ""
    tree: Node | None = None
    problem: str = ""

    @property
    def place(self) -> Place:
        return self.atoms[0].place


@dataclass(eq=False)
class Sentence:
    """``opens`` is the largest part of the document that it is the first of, as in ``Break``."""

    opens: str = ""
    clauses: list[Clause] = field(default_factory=list)
    words: str = ""
    is_heading: bool = False
    place: Place = _NOWHERE

    @cached_property
    def text(self) -> str:
        """With a bullet for each clause."""
        return " ".join("".join([*(f"{clause.lead} • " for clause in self.clauses), self.words]).split())


@dataclass
class Grid:
    """A cell that spans several columns stands in each."""

    rows: list[list[Sentence]]
    lines: list[Sentence]  # each row without figures as one sentence, since it may lay out a statement
    place: Place


@dataclass(eq=False)
class Inset:
    """A footnote, a float or a caption."""

    parts: list["Part"]
    is_caption: bool


@dataclass
class Ready:
    """A formula that is in atoms already."""

    atoms: list[Atom]
    is_display: bool
    doubt: str = ""


Part = Sentence | Grid | Inset
_FIGURE = re.compile(r"[0-9]+\.[0-9]+")
_LISTING = re.compile(r"[\s,]*(?:,|and)\s*")
_GOVERNING = re.compile(
    r"\b(?:of|to|by|in|on|for|and|over|from|with|(?<!(?:sojourn|waiting) )times|twice|half|between|than|plus|minus)\s*$"
)
_RANKS = ("", "item", "paragraph", "subsection", "section")


class SentenceReader:
    def __init__(self, atoms: AtomReader) -> None:
        self._atoms, self._displays = atoms, count()

    def parts(self, passages: Iterable[Passage | Ready]) -> list[Part]:
        found: list[Part] = []
        waiting: list[Part] = []
        sentence, is_open, latest = Sentence("paragraph"), False, _NOWHERE

        def close(opens: str = "") -> None:
            nonlocal sentence, is_open
            is_empty = not sentence.clauses and not re.search(r"\w", sentence.words)
            sentence.place = sentence.clauses[0].place if sentence.clauses else latest
            found.extend([*([] if is_empty else [_finished(sentence)]), *waiting])
            waiting.clear()
            sentence, is_open = Sentence(max(opens, sentence.opens * is_empty, key=_RANKS.index)), False

        def add_words(text: str) -> None:
            nonlocal is_open
            if is_open and not sentence.words.strip() and ends_sentence(text):
                close("paragraph" * ("\n" in sentence.words))
            *whole, rest = sentence_parts(text)
            for each in whole:
                sentence.words += each
                close()
            sentence.words += rest

        for passage in self._joined(passages):
            if isinstance(passage, Words):
                latest = passage.place
                add_words(passage.text)
            elif isinstance(passage, Ready):
                pieces, notes = pieces_of(passage.atoms)
                waiting += [Inset(self.parts([Ready(list(note.parts[0]), False)]), False) for note in notes]
                display = next(self._displays) if passage.is_display else None
                for index, piece in enumerate(pieces):
                    is_inside = display is not None and index < len(pieces) - 1
                    marks = piece.marks.replace(".", ";") if is_inside and not piece.is_words else piece.marks
                    add_words(f"{marks} {piece.text}{' ' * is_inside}" if piece.is_words else f"{marks} " * bool(marks))
                    if not piece.is_words:
                        sentence.clauses.append(_clause(piece, sentence.words, display, passage.doubt))
                        sentence.words = ""
                is_open = passage.is_display and bool(sentence.clauses)
            elif isinstance(passage, Break):
                sentence.is_heading |= passage.kind == "heading"
                leads_on = re.search(r"(?:[:,]|\b[a-z]{2,})\s*$", sentence.words) and len(sentence.words) < 2000
                if passage.kind == "paragraph" and (leads_on or (is_open and not sentence.words.strip())):
                    sentence.words += "\n"  # a blank line beside a display need not end the sentence
                    is_open = is_open or bool(leads_on)
                else:
                    close("" if passage.kind == "heading" else passage.kind)
            else:
                is_between = not sentence.clauses and not sentence.words.strip() and not waiting
                (found if is_between else waiting).append(
                    self._grid(passage)
                    if isinstance(passage, Tabular)
                    else Inset(self.parts(passage.passages), passage.is_caption)
                )
        close()
        return found

    def _grid(self, table: Tabular) -> Grid:
        def sentence(passages: Iterable[Passage | Ready]) -> Sentence:
            """All of them as one."""
            whole = Sentence()
            for each in _sentences(self.parts(passages)):
                for clause in each.clauses:
                    clause.lead, whole.words = whole.words + clause.lead, ""
                    whole.clauses.append(clause)
                whole.words, whole.place = whole.words + each.words, each.place
            return whole

        tab = Words(" ", table.place)
        rows = [[each for cell in row for each in [sentence(cell.passages)] * cell.span] for row in table.rows]
        stacked: list[list[Passage]] = []
        for row, cells in zip(table.rows, rows):
            passages = [each for cell in row for each in (*cell.passages, tab)]
            start = next((cell for cell in cells if cell.text), Sentence())
            is_signed = start.text in ("=", "+") or (
                start.text[:1] == "•"
                and is_operator(start.clauses[0].atoms[0])
                and not (start.clauses[0].has_relation and start.clauses[0].atoms[0].text == "-")
            )
            if is_signed and (open_row := next((each for each in stacked[-9:][::-1] if each), None)):
                open_row += passages
            has_figure = any(_FIGURE.fullmatch(cell.text) for cell in cells)
            stacked.append([] if has_figure or (is_signed and any(stacked[-9:])) else passages)
        lines = list(map(sentence, stacked))
        return Grid(rows, lines, table.place)

    def _joined(self, passages: Iterable[Passage | Ready]) -> list[Words | Ready | Break | Tabular | Aside]:
        """Formulas that only a sign or a space parts become one."""
        found: list[Words | Ready | Break | Tabular | Aside] = []
        for passage in self._runs(passages):
            between = found[-1] if found and isinstance(found[-1], Words) else None
            before = found[-1 - bool(between)] if len(found) > bool(between) else None
            if isinstance(passage, Ready) and isinstance(before, Ready) and before.atoms and passage.atoms:
                link = joining_atoms(before.atoms, between.text if between else "", passage.atoms)
                if link is not None:
                    before.atoms += [*link, *passage.atoms]
                    before.is_display |= passage.is_display
                    before.doubt = before.doubt or passage.doubt
                    del found[len(found) - bool(between) :]
                    continue
            found.append(passage)
        return found

    def _runs(self, passages: Iterable[Passage | Ready]) -> Iterator[Words | Ready | Break | Tabular | Aside]:
        for is_words, run in groupby(passages, lambda passage: isinstance(passage, Words)):
            found = list(run)
            if is_words:
                for each in formulas_in([passage for passage in found if isinstance(passage, Words)]):
                    yield each if isinstance(each, Words) else Ready(each, False)
            for passage in () if is_words else found:
                if isinstance(passage, Mathematics):
                    yield Ready(self._atoms.read(passage.nodes), passage.is_display, passage.doubt)
                else:
                    yield passage


def _sentences(parts: Iterable[Part]) -> Iterator[Sentence]:
    for part in parts:
        if isinstance(part, Sentence):
            yield part
        else:
            yield from part.lines if isinstance(part, Grid) else _sentences(part.parts)


def _clause(piece: Piece, lead: str, display: int | None, doubt: str) -> Clause:
    rows = range(piece.row, piece.last_row + 1)
    return Clause(piece.atoms, lead, display, rows, piece.relations > 0, doubt or piece.doubt, piece.labels)


def _finished(sentence: Sentence) -> Sentence:
    """Values that are given in words join their subjects, and each clause is parsed."""
    clauses: list[Clause] = []
    for clause, after in zip(sentence.clauses, [*sentence.clauses[1:], None]):
        clause.trail = sentence.words if after is None else after.lead
    for clause in _paired(sentence.clauses):
        subject = clauses[-1] if clauses and not clauses[-1].has_relation else None
        verb = [] if subject is None or clause.has_relation else stated_value(subject.trail, subject.place)
        if subject is not None and len(verb) == 1:
            _equate(subject, [*verb, *clause.atoms])
            subject.trail, subject.display = clause.trail, clause.display
        else:
            clauses.append(clause)
    for clause in clauses:
        if not clause.has_relation and len(stated := stated_value(clause.trail, clause.place)) > 1:
            _equate(clause, stated)
        if re.match(r"\s*(?:%|per ?cent\b)", clause.trail) and clause.atoms[-1].kind == "number":
            clause.atoms.append(Atom("sign", "%", clause.place))
        try:
            clause.tree = parse(clause.atoms)
        except UnreadableError as error:
            clause.problem = str(error)
    for first, second in pairwise(clauses):
        if first.display is not None and first.display == second.display:
            for clause, other in ((first, second), (second, first)):
                if not other.has_relation and other.rows[0] <= clause.rows[-1] + 1:
                    text = "".join(atom.text for atom in other.atoms if atom.kind != "space")
                    clause.doubt = clause.doubt or f"{quoted(text, 20)} beside it may be part of it"
    sentence.clauses = clauses
    return sentence


def _paired(clauses: list[Clause]) -> list[Clause]:
    """As in "x and y are 1.2 and 3.4, respectively"."""
    verb = next((k for k, each in enumerate(clauses) if re.match(r"\s*(?:are|equal)\b", each.trail)), None)
    if verb is None:
        return clauses
    start, end = verb, verb + 1
    while start and not clauses[start - 1].has_relation and _LISTING.fullmatch(clauses[start].lead):
        start -= 1
    words = re.fullmatch(r"([^0-9]*)(.*)", re.sub(r",? respectively,?", "", clauses[verb].trail), re.DOTALL)
    assert words is not None
    place = clauses[verb].place
    values = [plain_atoms(each, place) for each in _FIGURE.findall(words[2])]
    while not words[2] and end < len(clauses) and not clauses[end].has_relation:
        if end > verb + 1 and not _LISTING.fullmatch(clauses[end].lead):
            break
        values, end = [*values, clauses[end].atoms], end + 1
    subjects, sign = clauses[start : verb + 1], stated_value(words[1], place)
    if len(values) != len(subjects) or len(values) < 2 or len(sign) != 1 or subjects[-1].has_relation:
        return clauses
    for subject, value in zip(subjects, values):
        subject.lead = subjects[0].lead if subject is subjects[0] else ", "
        _equate(subject, [*sign, *value])
        subject.doubt = subject.doubt or subjects[0].doubt
    return [*clauses[: verb + 1], *clauses[end:]]


def _equate(clause: Clause, atoms: Sequence[Atom]) -> None:
    clause.atoms += atoms
    clause.has_relation = True
    if _GOVERNING.search(clause.lead):
        clause.doubt = "the words before it may change what is meant"


def every_clause(parts: Sequence[Part]) -> Iterator[Clause]:
    for part in parts:
        if isinstance(part, Sentence):
            yield from part.clauses
        elif isinstance(part, Grid):
            yield from every_clause([*part.lines, *dict.fromkeys(cell for row in part.rows for cell in row)])
        elif isinstance(part, Inset):
            yield from every_clause(part.parts)
