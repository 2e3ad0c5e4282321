"""Cuts the atoms of a formula into clauses and the words between them, across its rows and columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from symbolic_jsq.errors import quoted
from symbolic_jsq.manuscripts.atoms import LINKING_WORD, Atom
from symbolic_jsq.manuscripts.glyphs import WIDE_SPACE
from symbolic_jsq.manuscripts.parser import rows_of

_OPENING, _CLOSING = "([{⟨", ")]}⟩"
_GAPS = ("space", "tab", "row")
_TAG = re.compile(
    r"[#.]*[(\[](?:[A-Za-z]{0,3}\.?[0-9]+(?:[.-]?[0-9]+)*[a-z]?'*|\*+|[ivx]+|[a-h]|⟦.*⟧|\\(?:star|dagger))[)\]]\.?"
)
_LABEL = re.compile(r"\(?[-+0-9nk,;()]*[,;][-+0-9nk,;()]*\)?")
_REASON = re.compile(
    r"(?i)[\s(\[]*(?:by|as|since|using|from|because|see|cf|defin\w+|\w+ing)\b"
    r"|\s*[(\[](?!.*\b(?:if|for|when|otherwise|else|case|unless)\b)\w"
)
_INDICES = ("n", "k", "m", "l", "i", "j", "d")


@dataclass
class Piece:
    """``before`` holds the gaps and the punctuation that part it from the piece before."""

    atoms: list[Atom]
    before: list[Atom]
    row: int
    last_row: int = 0
    relations: int = 0
    doubt: str = ""
    labels: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(atom.text for atom in self.atoms if atom.kind not in _GAPS)

    @property
    def is_words(self) -> bool:
        return self.atoms[0].kind == "words" and len(self.atoms) == 1

    @property
    def marks(self) -> str:
        return "".join(atom.text for atom in self.before if atom.kind == "sign")

    @property
    def is_near(self) -> bool:
        return all(atom.kind == "space" and int(atom.text) < WIDE_SPACE for atom in self.before)

    def absorb(self, other: "Piece", between: Sequence[Atom] = ()) -> None:
        self.atoms += [*between, *other.atoms]
        self.relations, self.last_row = self.relations + other.relations, other.last_row
        self.doubt = self.doubt or other.doubt


def pieces_of(atoms: Sequence[Atom]) -> tuple[list[Piece], list[Atom]]:
    """The clauses and the words of a formula, with the punctuation that ends it. Then come its notes."""
    flat = list(_unblocked(_without_brackets(atoms)))
    notes = [atom for atom in flat if atom.kind == "aside" and atom.text in ("\\underbrace", "\\footnote@")]
    pieces, labels = _cut(list(_with_tags(flat)))
    found = _gathered(_without_tags(_continued(_with_reasons_last(pieces))))
    for piece in found:
        piece.labels = [label for row in range(piece.row, piece.last_row + 1) for label in labels.get(row, ())]
    for piece in found if len(labels) == 1 else ():  # it may be that of a whole system
        piece.labels = [label for each in labels.values() for label in each] * (piece.row < min(labels)) or piece.labels
    return found, notes


def _without_brackets(atoms: Sequence[Atom]) -> Sequence[Atom]:
    """A condition is often set in brackets of its own."""
    kept, opened = list(atoms), list[tuple[int, bool]]()
    for index, atom in enumerate(atoms):
        if atom.is_sign(_OPENING):
            opened.append((index, False))
        elif atom.kind == "relation" and opened:
            opened[-1] = (opened[-1][0], True)
        elif atom.is_sign(_CLOSING) and opened:
            start, has_relation = opened.pop()
            is_apart = start == 0 or atoms[start - 1].kind in (*_GAPS, "words") or atoms[start - 1].is_sign(",")
            is_thin = start > 1 and atoms[start - 1].kind == "space" and int(atoms[start - 1].text) < 5
            is_argument = is_thin and atoms[start - 2].kind == "letter"
            if has_relation and not opened and is_apart and not is_argument and atoms[start].is_sign("(["):
                kept[start] = kept[index] = Atom("words", " ", atom.place)
    return kept


def _unblocked(atoms: Sequence[Atom]) -> Iterator[Atom]:
    """A block is a system of statements if nothing leads into it, and else the cases of a value, or a matrix."""
    seen = [index for index, atom in enumerate(atoms) if atom.kind not in ("space", "label", "aside")]
    changes: dict[int, Sequence[Atom]] = {}

    def at(place: int) -> Atom | None:
        return atoms[seen[place]] if 0 <= place < len(seen) else None

    for place, index in enumerate(seen):
        if (block := atoms[index]).kind != "block":
            continue
        left, right = at(place - 1), at(place + 1)
        has_left, has_right = (a is not None and a.is_sign(sign) for a, sign in ((left, "{"), (right, "}")))
        lead = at(place - 1 - has_left)
        is_led = lead is not None and lead.kind not in ("row", "words", "tab") and not lead.is_sign(",;:.")
        is_stack = all(len(row) == 1 for row in rows_of(block)) and not (left and left.is_sign("([|{"))
        has_relation = any(atom.kind == "relation" for atom in block.parts[0])
        if block.text == "cases" or has_left or has_relation or is_stack:
            changes |= {seen[place - 1]: ()} if has_left else {}
            changes |= {seen[place + 1]: ()} if has_right else {}
            if is_led and (block.text == "cases" or has_left):
                changes[index] = [block._replace(text="cases")]
            else:
                row = [Atom("row", "", block.place)] * (not is_led)
                changes[index] = [*row, *_unblocked(_without_brackets(block.parts[0])), *row]
    if seen and atoms[seen[0]].is_sign("{") and not any(atom.is_sign("}") for atom in atoms):
        changes[seen[0]] = ()  # the brace of a system
    elif not any(atom.is_sign("{") for atom in atoms):
        changes |= {index: () for index in seen if atoms[index].is_sign("}")}
    return (each for index, atom in enumerate(atoms) for each in changes.get(index, [atom]))


def _with_tags(atoms: Sequence[Atom]) -> Iterator[Atom]:
    """A tag that states a condition is read at the end of its row."""
    pending: list[Atom] = []
    for atom in atoms:
        if atom.kind == "row":
            yield from pending
            pending = []
        if atom.kind != "aside":
            yield atom
        elif atom.text not in ("\\underbrace", "\\footnote@") and any(a.kind == "relation" for a in atom.parts[0]):
            pending += [Atom("words", " ", atom.place), *_without_brackets(atom.parts[0])]
        elif atom.text == "\\tag@" or "eqno" in atom.text:
            yield Atom("label", "".join(each.text for each in atom.parts[0]).strip("()"), atom.place)
    yield from pending


def _cut(atoms: Sequence[Atom]) -> tuple[list[Piece], dict[int, list[str]]]:
    """At every gap, word and punctuation mark outside brackets. The last piece is the closing punctuation."""
    pieces: list[Piece] = []
    labels: dict[int, list[str]] = {}
    before: list[Atom] = []
    depth = row = 0
    for index, atom in enumerate(atoms):
        row += atom.kind == "row"
        if atom.kind == "words" and depth == 0 and _is_name(atom.text, atoms[index + 1 : index + 3]):
            atom = atom._replace(kind="letter")
        if atom[:2] == ("letter", "min") and _is_unit(atoms[max(index - 2, 0) : index], atoms[index + 1 : index + 2]):
            atom = atom._replace(kind="words")
        if atom.kind == "label":
            labels.setdefault(row, []).append(atom.text)
        elif depth == 0 and atom.font != "opening" and (atom.kind in _GAPS or atom.is_sign(",;:.")):
            before.append(atom)
        else:
            is_words = depth == 0 and atom.kind == "words"
            if before or not pieces or is_words or (depth == 0 and pieces[-1].is_words):
                pieces.append(Piece([], before, row))
            before = []
            pieces[-1].atoms.append(atom)
            pieces[-1].relations += depth == 0 and atom.kind == "relation"
            pieces[-1].last_row = row
            depth = max(0, depth + atom.is_sign(_OPENING) - atom.is_sign(_CLOSING))
    closing = [Piece([Atom("words", "", atoms[-1].place)], before, row, row)] if pieces else []
    return [piece for piece in (*pieces, *closing) if any(atom.kind != "space" for atom in piece.atoms)], labels


def _is_name(word: str, following: Sequence[Atom]) -> bool:
    """One word that has a script, an argument or a value."""
    after = next((atom for atom in following if atom.kind != "tab"), None)
    if after is None or not word.isidentifier():
        return False
    return after.kind == "script" or (
        not LINKING_WORD.fullmatch(word) and (after.kind == "relation" or after.is_sign("(["))
    )


def _is_unit(before: Sequence[Atom], after: Sequence[Atom]) -> bool:
    return any(atom.kind == "number" for atom in before) and all(atom.is_sign(".,;") for atom in after)


def is_operator(atom: Atom) -> bool:
    return atom.kind == "relation" or atom.is_sign("+-*/")


def _with_reasons_last(pieces: list[Piece]) -> list[Piece]:
    """Reasons beside the steps of a calculation do not interrupt it. A row of vertical dots says nothing."""
    kept: list[Piece] = []
    reasons: list[Piece] = []
    for piece in (each for each in pieces if each.text != "\\vdots"):
        is_beside = bool(kept) and piece.row == kept[-1].last_row and not piece.is_near
        if (reasons and piece.row == reasons[-1].last_row) or (
            is_beside and piece.is_words and _REASON.match(piece.text)
        ):
            reasons.append(piece if piece.is_words or piece.relations else _as_words(piece))
        elif reasons and piece.row > kept[-1].last_row and not is_operator(piece.atoms[0]):
            kept += [*reasons, piece]
            reasons = []
        else:
            kept.append(piece)
    return kept + reasons


def _as_words(piece: Piece) -> Piece:
    return replace(piece, atoms=[Atom("words", " ", piece.atoms[0].place)]) if len(piece.atoms) < 6 else piece


def _continued(pieces: list[Piece]) -> list[Piece]:
    """Joins what plainly goes on: across an operator, or a narrow space."""
    joined: list[Piece] = []
    for index, piece in enumerate(pieces):
        last = joined[-1] if joined else None
        if last is None or last.is_words or piece.is_words or piece.marks:
            joined.append(piece)
            continue
        end, start = last.atoms[-1], next(atom for atom in piece.atoms if atom.kind != "space")
        if is_operator(end):
            is_repeated = end[:2] == start[:2] and piece.row > last.last_row
            last.absorb(Piece(piece.atoms[is_repeated:], [], 0, piece.last_row, piece.relations, piece.doubt))
        elif piece.is_near and not (last.relations and (_is_range(pieces, index) or _is_spaced_tag(piece))):
            last.absorb(piece, piece.before)
        elif start.kind == "script" or (is_operator(start) and not (start.text == "-" and _opens_row(piece))):
            last.absorb(piece)
        else:
            joined.append(piece)
    return joined


def _opens_row(piece: Piece) -> bool:
    return any(atom.kind == "row" and atom.font != "one" for atom in piece.before)


def _is_range(pieces: Sequence[Piece], index: int) -> bool:
    atoms = [atom for piece in pieces[index : index + 3] for atom in piece.atoms[:3]][:3]
    has_index = any(atom.kind == "letter" and atom.text in _INDICES for atom in atoms[::2])
    return len(atoms) == 3 and atoms[1].kind == "relation" and has_index


def _is_spaced_tag(piece: Piece) -> bool:
    return _TAG.fullmatch(piece.text) is not None and sum(int(atom.text) for atom in piece.before) >= 5


def _without_tags(pieces: list[Piece]) -> list[Piece]:
    """Equation numbers that are typed by hand, and labels such as a state before a colon."""
    kept: list[Piece] = []
    for piece, after in zip(pieces, [*pieces[1:], None]):
        if (marks := [k for k, atom in enumerate(piece.atoms) if atom.is_sign("#")]) and not piece.is_words:
            piece.atoms = piece.atoms[: marks[0]] or piece.atoms  # as Word numbers an equation
        is_first = not kept or kept[-1].last_row < piece.row or kept[-1].is_words
        is_last = after is None or after.is_words or after.row > piece.last_row or after.relations > 0
        is_label = is_first and after is not None and (":" in after.marks or _LABEL.fullmatch(piece.text))
        is_state = not is_first and is_last and _LABEL.fullmatch(piece.text) and piece.text[0] == "("
        is_remark = piece.atoms[0].is_sign("([") and piece.atoms[-1].is_sign(")]") and piece.atoms[1].kind == "words"
        is_tag = (_TAG.fullmatch(piece.text) or is_remark) and (is_first or is_last)
        if (
            after
            and not piece.is_words
            and not piece.relations
            and (is_tag or is_state or (is_label and after.relations))
        ):
            after.before = [*piece.before, *(atom for atom in after.before if not atom.is_sign(":"))]
            if piece.is_near and kept and not piece.marks:
                kept[-1].doubt = f"{quoted(piece.text)} was taken as its number"
        else:
            kept.append(piece)
    return kept


def _gathered(pieces: list[Piece]) -> list[Piece]:
    """Joins lists, and what cannot stand alone. A neighbour of what is left over may not be complete."""
    joined: list[Piece] = []
    for piece in pieces:
        last = joined[-1] if joined else None
        if last is None or last.is_words or piece.is_words:
            joined.append(piece)
        elif piece.marks == "," and not (last.relations and piece.relations) and _is_item(last, piece):
            last.absorb(
                piece, [atom._replace(font="spaced") if len(piece.before) > 1 else atom for atom in piece.before]
            )
        elif (piece.atoms[0].text == "-" and not piece.marks and not _is_own_statement(last, piece)) or (
            piece.marks in ("", ",") and not piece.relations and is_operator(piece.atoms[0])
        ):
            last.absorb(piece)
        elif not piece.marks and not (last.relations and piece.relations):
            piece.doubt = f"what follows the gap before {quoted(piece.text, 20)} was taken as a factor"
            last.absorb(piece)
        else:
            joined.append(piece)
    return joined


def _is_item(last: Piece, piece: Piece) -> bool:
    return (
        piece.row == last.last_row
        and len((piece if last.relations else last).atoms) <= 5
        and (last.relations > 0 or piece.relations > 0)
    ) or (not last.relations and not piece.relations and len(last.atoms) < 9 and last.text.replace(",", "").isalpha())


def _is_own_statement(last: Piece, piece: Piece) -> bool:
    """A row that opens with a minus goes on from the one above, unless both have a relation, in line."""
    is_indented = piece.before[-1].kind == "tab" and not any(atom.kind == "tab" for atom in last.before[-1:])
    return last.relations > 0 and piece.relations > 0 and not is_indented
