"""The parts that mathematical documents are made of, whatever format they are then written in."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Written(NamedTuple):
    """Mathematics that is already written out in both formats."""

    text: str
    latex: str


class Heading(NamedTuple):
    title: str


class Paragraph(NamedTuple):
    """Our own prose, with inline mathematics in LaTeX between dollar signs. Never users' text.

    ``bare`` has that mathematics as a display, if it cannot be left out along with the prose. Plain text has
    ``plain`` instead of the source, if that is given.
    """

    source: str
    bare: "Equations | None" = None
    plain: str = ""


class Remark(NamedTuple):
    """A comment in the source, for programs and for whoever reads the file."""

    text: str


class Sum(NamedTuple):
    """Coefficients with their powers, in the order given, and then what is left."""

    terms: Sequence[tuple[Any, Written]]
    rest: Written


class Equation(NamedTuple):
    """Each side is a SymPy expression, a Numeral, a Written, a Sum, or a list of these."""

    left: Any
    right: Any
    relation: str = "="  # or "<", or "~" for a rounded value
    condition: Written | None = None


class Equations(NamedTuple):
    rows: Sequence[Equation]
    packed: bool = False  # whether short ones may share a line


class Matrix(NamedTuple):
    name: Written
    rows: Sequence[Sequence[Any]]


class Table(NamedTuple):
    """Cells are LaTeX. The first ``keys`` columns name the rows, and repeat if the table must be split."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    keys: int = 1
    caption: str = ""


class Node(NamedTuple):
    column: int
    row: int
    latex: str


class Arrow(NamedTuple):
    source: int
    target: int
    latex: str


class Diagram(NamedTuple):
    """Only LaTeX shows it. If it ``goes_on``, dots follow its last column."""

    nodes: Sequence[Node]
    arrows: Sequence[Arrow]
    goes_on: bool


Part = Heading | Paragraph | Remark | Equations | Matrix | Table | Diagram


class Document(NamedTuple):
    title: str
    parts: Sequence[Part]

    def without_prose(self) -> list[Part]:
        parts = (part.bare if isinstance(part, Paragraph) else part for part in self.parts)
        return [part for part in parts if part is not None and not isinstance(part, Heading)]
