"""The verdict on a matrix or a vector that is written out, and on single entries of one."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from symbolic_jsq.manuscripts.syntax import (
    DOTS,
    Call,
    Group,
    Matrix,
    Name,
    Node,
    Number,
    Operation,
    UnreadableError,
    letter_of,
    walk,
)
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.notation.expressions import TextPrinter
from symbolic_jsq.verification.judging.claims import Claim, Finding
from symbolic_jsq.verification.judging.equations import EquationJudge
from symbolic_jsq.verification.meaning.forms import Form, Function, NotLinearError
from symbolic_jsq.verification.meaning.indices import IndexScope
from symbolic_jsq.verification.meaning.names import BLOCKS
from symbolic_jsq.verification.meaning.notation import Notation, run_together

_MOST_LISTED = 12
VECTORS = ("G(z)", "P(z)")

Rows = list[list[Node]]


class MatrixEntry(NamedTuple):
    row: int  # counted from 1, like the column
    column: int
    node: Node
    scope: IndexScope
    place: Place


class WrittenMatrix(NamedTuple):
    rows: Rows
    places: Sequence[Place]
    is_bordered: bool = False


def matrix_name(node: Node, notation: Notation) -> str | None:
    """Which of our matrices or vectors this is."""
    match node:
        case Group("(" | "[", (inner,)):
            return matrix_name(inner, notation)
        case Call(Name("A" | "G" | "P" as base, (), None, 0), Group("(", (at,)), None):
            return f"{base}(z)" if letter_of(at) in notation.arguments else None
        case Name(base, sub, None, 0, font) if font != "script" and all(isinstance(each, Number) for each in sub):
            name = "_".join([base, *(each.text for each in sub if isinstance(each, Number))])
            return name if name in BLOCKS else None
    return None


def entry_of(node: Node, notation: Notation) -> tuple[str, int, int] | None:
    """For ``[A_0]_{4,1}``, the matrix, the row and the column."""
    match node:
        case Operation("entry", (matrix, *place)):
            name = matrix_name(matrix, notation)
        case Name("A", (_, _) as both, None, 0):
            name, place = "A", list(both)
        case Call(Name("A" | "B", (_,)) as matrix, Group("(" | "[", (_, _) as both), None):
            name, place = matrix_name(matrix, notation), list(both)
        case _:
            return None
    texts = [each.text for each in (run_together(place[0]) if len(place) == 1 else place) if isinstance(each, Number)]
    is_place = len(texts) == 2 >= len(place) and all(text.isdecimal() for text in texts)
    return (name, int(texts[0][:9]), int(texts[1][:9])) if name and name not in VECTORS and is_place else None


def written_out(node: Node, place: Place) -> WrittenMatrix | None:
    """The rows of a matrix, after any transposition, with a factor that stands beside it moved in."""
    match node:
        case Matrix(rows, places, is_bordered):
            return WrittenMatrix(list(map(list, rows)), places, is_bordered)
        case Group("(" | "[", items) if all(isinstance(each, Group) and each.bracket == "[" for each in items):
            return WrittenMatrix([list(each.items) for each in items if isinstance(each, Group)], [place] * len(items))
        case Group(bracket, items) if bracket == "[" or (bracket == "(" and len(items) > 1):
            return WrittenMatrix([list(items)], [place])
        case Group("(", (inner,)):
            return written_out(inner, place)
        case Operation("T", (inner,)) | Operation("^", (inner, Name("T"))):
            found = written_out(inner, place) or WrittenMatrix([[inner]], [place])
            if len(set(map(len, found.rows))) > 1:
                raise UnreadableError("its rows differ in length")
            return WrittenMatrix([list(column) for column in zip(*found.rows)], [found.places[0]] * len(found.rows[0]))
        case Operation("*" | "-" as sign, (*factors, Matrix(rows, places, is_bordered))):
            if not any(isinstance(each, Matrix) for factor in factors for each in walk(factor)):
                return WrittenMatrix(
                    [[Operation(sign, (*factors, each)) for each in row] for row in rows], places, is_bordered
                )
    return None


class MatrixJudge:
    def __init__(self, equations: EquationJudge) -> None:
        self._equations, self._subject, self._field = equations, equations.subject, equations.subject.field

    def whole(self, name: str | None, written: WrittenMatrix, claim: Claim) -> Finding | None:
        """A matrix that has another name than ours is taken for the block that it is much like, if there is one."""
        if not self._subject.labels:
            return None
        if any(DOTS in row for row in written.rows):
            raise UnreadableError("it has dots in place of entries")
        if name in VECTORS:
            return self._vector(name, written, claim)
        fits = {
            each: entries for each in ((name,) if name else BLOCKS) if (entries := self._placed(each, written, claim))
        }
        if name is None:
            faults = {each: self._faults(each, entries) for each, entries in fits.items()}
            best = min(faults, key=lambda each: len(faults[each]), default=None)
            if best is None or 3 * len(faults[best]) > self._nonzero_count(best):
                return None
            found = self.entries(best, fits[best])
            return found._replace(detail=f"{found.detail} (it was taken for our {best})")
        if name not in fits:
            return self._misshapen(name, written)
        found = self.entries(name, fits[name])
        other = self._other_meaning(name, fits[name], written, claim) if found.verdict == "wrong" else None
        return found if other is None else Finding(found.name, "unchecked", f"it is not our {name}, but {other}")

    def entries(self, name: str, entries: Sequence[MatrixEntry]) -> Finding:
        if faults := self._faults(name, entries):
            return _wrong(f"matrix {name}", faults)
        absent = len(self._matrix(name).todok().keys() - {(entry.row - 1, entry.column - 1) for entry in entries})
        detail = f"the {len(entries)} entries given are right, and {absent} other nonzero ones are not given"
        return Finding(f"matrix {name}", "proved", detail if absent else "equal to the generated matrix")

    def _matrix(self, name: str) -> Any:
        return self._subject.system.matrix if name == "A(z)" else self._subject.blocks[name]

    def _nonzero_count(self, name: str) -> int:
        return len(self._matrix(name).todok())

    def _placed(self, name: str, written: WrittenMatrix, claim: Claim) -> list[MatrixEntry]:
        """Its entries, if it has the right size. Labels may stand above its columns and beside its rows."""
        (height, width), rows, places = self._matrix(name).shape, written.rows, written.places
        if written.is_bordered and len(rows) == height + 1:
            rows, places = rows[1:], places[1:]
        if written.is_bordered and max(map(len, rows)) == width + 1:
            is_right = (
                written.rows[0][0] != Number("0") and len(written.rows[0]) <= width and len(written.rows) > height
            )
            rows = [row[:-1] if is_right else row[1:] for row in rows]
        if (
            len(rows) != height
            or max(map(len, rows)) > width
            or (max(map(len, rows)) < width and len(set(map(len, rows))) == 1)
        ):
            return []
        return [
            MatrixEntry(i, j, node, IndexScope(claim.position), place)
            for i, (row, place) in enumerate(zip(rows, places), 1)
            for j, node in enumerate([*row, *[Number("0")] * (width - len(row))], 1)
        ]

    def _misshapen(self, name: str, written: WrittenMatrix) -> Finding:
        (height, width), lengths = self._matrix(name).shape, list(map(len, written.rows))
        if len(lengths) == height and lengths.count(width) > height / 2:
            row = next(index for index, length in enumerate(lengths) if length > width)
            detail = f"row {row + 1} has {lengths[row]} entries, but it is {height} x {width}"
            return Finding(f"matrix {name}", "wrong", detail, place=written.places[row])
        detail = (
            f"it is {len(lengths)} x {max(lengths)} and ours is {height} x {width}, so it is taken for another matrix"
        )
        return Finding(f"matrix {name}", "unchecked", detail)

    def _other_meaning(
        self, name: str, entries: Sequence[MatrixEntry], written: WrittenMatrix, claim: Claim
    ) -> str | None:
        """Conventions differ, so a matrix that is wrong in many places may be right in another one."""
        for other in BLOCKS:
            if (placed := self._placed(other, written, claim)) and not self._faults(other, placed):
                return f"equals our {other}: if that is meant, give --notation {name}={other}"
        matrix, faults = self._matrix(name), len(self._faults(name, entries))
        found = {(e.row - 1, e.column - 1): self._form(e).get(None, self._field(0)) for e in entries}
        texts = Counter(self._equations.generated.text(value) for value in found.values() if value != 0)
        if faults > 3 and texts == Counter(
            self._equations.generated.text(self._field(v)) for v in matrix.todok().values()
        ):
            return "has the same entries in other places, so its phases may be in another order"
        ratios = [
            [found[i, j] / self._field(matrix[i, j]) for j in range(matrix.cols) if matrix[i, j] != 0]
            for i in range(matrix.rows)
        ]
        is_sparse = all(value == 0 or matrix[place] != 0 for place, value in found.items())
        is_scaled = all(0 != row[0] == each and (len(row) > 1 or row[0] == 1) for row in ratios for each in row)
        if name == "A(z)" and is_sparse and is_scaled:
            return "each of its rows is a multiple of ours"
        if (
            faults > 2
            and 4 * faults > 3 * self._nonzero_count(name)
            and not any(e.node != Number("0") and not self._fault(name, e) for e in entries)
        ):
            return "has no entry in common with it, so it is taken for another matrix"
        return None

    def _vector(self, name: str, written: WrittenMatrix, claim: Claim) -> Finding:
        nodes = [(node, place) for row, place in zip(written.rows, written.places) for node in row]
        generated, count = self._equations.generated, len(self._subject.labels)
        if len(nodes) != count:
            verdict = "wrong" if abs(len(nodes) - count) == 1 < count / 3 else "unchecked"
            return Finding(f"vector {name}", verdict, f"it has {len(nodes)} entries, but there are {count} phases")
        forms = [self._form(MatrixEntry(0, 0, node, IndexScope(claim.position), place)) for node, place in nodes]
        faults = []
        for row, (form, (_, place)) in enumerate(zip(forms, nodes)):
            right = Form({Function(row): self._field(1)}) if name == "G(z)" else generated.right_side(row)
            if not all(map(self._field.is_zero, (form + -right).values())):
                text = (
                    TextPrinter().line(self._subject.system.rhs[row])
                    if name == "P(z)"
                    else generated.unknown_text(Function(row))
                )
                faults.append((place, f"entry {row + 1} must be {text}"))
        if name == "G(z)" and faults and {key for form in forms for key in form} == set(map(Function, range(count))):
            return Finding("vector G(z)", "unchecked", "its phases are in another order than ours")
        return _wrong(f"vector {name}", faults) if faults else Finding(f"vector {name}", "holds", "entry by entry")

    def _faults(self, name: str, entries: Sequence[MatrixEntry]) -> list[tuple[Place, str]]:
        return [(entry.place, fault) for entry in entries if (fault := self._fault(name, entry))]

    def _fault(self, name: str, entry: MatrixEntry) -> str | None:
        place, expected = f"row {entry.row}, column {entry.column}", self._matrix(name)
        if not (1 <= entry.row <= expected.rows and 1 <= entry.column <= expected.cols):
            return f"there is no {place}"
        right = expected[entry.row - 1, entry.column - 1]
        if entry.node == Number("0") and right == 0:
            return None
        form = self._form(entry)
        if form.keys() != {None}:
            return f"{place} holds an unknown but must be {TextPrinter().line(right)}"
        if self._field.is_zero(form[None] - self._field(right)):
            return None
        return f"{place} is {self._equations.generated.text(form[None])} but must be {TextPrinter().line(right)}"

    def _form(self, entry: MatrixEntry) -> Form:
        try:
            form: Form = self._equations.forms.side(entry.node, entry.scope)
        except (NotLinearError, ZeroDivisionError):
            raise UnreadableError(
                f"an entry on line {entry.place.line} is no plain expression in the parameters"
            ) from None
        return form


def _wrong(name: str, faults: list[tuple[Place, str]]) -> Finding:
    more = f"; and {len(faults) - _MOST_LISTED} more" if len(faults) > _MOST_LISTED else ""
    return Finding(name, "wrong", "; ".join(text for _, text in faults[:_MOST_LISTED]) + more, place=faults[0][0])
