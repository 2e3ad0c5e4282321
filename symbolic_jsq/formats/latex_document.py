"""A document as LaTeX: a fragment to paste, a whole file, or the mathematics alone for Jupyter."""

import textwrap
from collections import Counter
from itertools import pairwise
from typing import Any

from symbolic_jsq.errors import InputError
from symbolic_jsq.formats.latex_diagram import diagram_latex, natural_width
from symbolic_jsq.formats.latex_page import Page, checked_label, page
from symbolic_jsq.formats.latex_tables import FIT_TO_LINE, table_latex
from symbolic_jsq.formats.typesetting import Typesetting
from symbolic_jsq.measures.evaluation import Numeral
from symbolic_jsq.notation.latex_math import LatexPrinter, latex_lines, numeral_latex
from symbolic_jsq.notation.latex_width import width
from symbolic_jsq.notation.line_breaks import BREAK
from symbolic_jsq.reports.document import (
    Diagram,
    Document,
    Equation,
    Equations,
    Heading,
    Matrix,
    Paragraph,
    Part,
    Remark,
    Sum,
    Table,
    Written,
)
from symbolic_jsq.spelling import latex_text

_MOST_SHRINKING = 0.6  # of a matrix or a diagram, where room is scarce
_WIDEST_GRID = 12  # a larger matrix is unreadable when shrunk to the page, so its entries are listed
_SLIDE_STYLE = r"\footnotesize\setlength{\abovedisplayskip}{4pt}\setlength{\belowdisplayskip}{4pt}"
_RELATIONS = {"=": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "~": r"\approx", "to": r"\to"}
_PACKAGES = {
    "amsmath": "",
    "amssymb": "",
    "booktabs": r"\toprule",
    "graphicx": r"\resizebox",
    "longtable": "{longtable}",
    "tikz": "{tikzpicture}",
}


def document_latex(document: Document, typesetting: Typesetting) -> str:
    standalone, page_width, label, caption, prose = typesetting
    room = page(page_width, standalone)
    if caption is not None and not any(isinstance(part, Table | Diagram) for part in document.parts):
        raise InputError("A caption is for a table or a diagram, and this output has none: drop it.")
    writer = _Typesetter(room, checked_label(label), None if caption is None else latex_text(str(caption)), prose)
    body = "\n".join(map(writer.part, document.parts if prose else document.without_prose()))
    packages = rf"\usepackage{{{','.join(name for name, sign in _PACKAGES.items() if sign in body)}}}"
    if room.rows is not None:  # narrow lines need room to stretch, up to the paragraph's end
        body = rf"\setlength{{\emergencystretch}}{{6em}}{_SLIDE_STYLE * room.is_slide}" + f"\n{body}\n\\par"
    if not standalone:
        advice = "% Put it in \\begin{frame}[allowframebreaks], unless it is short.\n" * room.is_slide
        return f"% Needs {packages}\n{advice}\\begingroup\\allowdisplaybreaks\n{body}\n\\endgroup\n"
    preamble = [*room.preamble, packages, r"\allowdisplaybreaks", r"\setlength{\emergencystretch}{3em}"]
    title = document.title * prose
    if room.is_slide:
        body = f"\\begin{{frame}}[allowframebreaks]{{{title}}}\n{body}\n\\end{{frame}}"
    elif title:
        body = f"\\begin{{center}}\\Large {title}\\end{{center}}\n{body}"
    return "\n".join([*preamble, r"\begin{document}", body, r"\end{document}", ""])


def document_mathjax(document: Document) -> str:
    """The equations, matrices and tables, in one display."""
    writer, rows = _Typesetter(page(None, standalone=True)), list[str]()
    for part in document.without_prose():
        if isinstance(part, Equations):
            rows += (row for lines in writer.aligned_rows(part) for row in lines)
        elif isinstance(part, Matrix):
            rows.append(f"{part.name.latex} &= {writer.grid(part)}")
        elif isinstance(part, Table):
            lines = (" & ".join(map(_cell_mathjax, row)) + r" \\" for row in (part.header, *part.rows))
            rows.append(
                rf"&\begin{{array}}{{{'l' * len(part.header)}}} {next(lines)} \hline {' '.join(lines)} \end{{array}}"
            )
    return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"


def document_markdown(document: Document) -> str:
    """For a notebook: the prose too, between the displays."""

    def written(part: Part) -> str:
        if isinstance(part, Heading | Paragraph):
            return "#### " * isinstance(part, Heading) + part[0]
        return "" if isinstance(part, Remark | Diagram) else document_mathjax(Document("", [part]))

    return "\n\n".join(filter(None, map(written, document.parts)))


def _cell_mathjax(cell: str) -> str:
    return cell.split("$")[1] if "$" in cell else rf"\text{{{cell}}}"


def _stacked(rows: list[str]) -> str:
    """Rows that hold fractions get more room."""
    gaps = (" \\\\[3pt]\n" if r"\frac" in above + below else " \\\\\n" for above, below in pairwise(rows))
    return "".join(row + gap for row, gap in zip(rows, [*gaps, ""]))


class _Typesetter:
    """``label`` is the stem of labels. With one, equations are numbered, and each has a line of its own."""

    def __init__(self, room: Page, label: str | None = None, caption: str | None = None, prose: bool = True) -> None:
        self._page, self._line = room, room.line - (2.8 if label else 0)
        self._label, self._caption, self._prose, self._counts = label, caption, prose, Counter[str]()

    def part(self, part: Part) -> str:
        match part:
            case Heading(title):
                return (
                    f"\n\\par\\medskip\\textbf{{{title}}}\\par"
                    if self._page.is_slide
                    else f"\n\\subsection*{{{title}}}"
                )
            case Paragraph(source):
                return textwrap.fill(source, 110, break_long_words=False, break_on_hyphens=False)
            case Remark(text):
                return f"% {text}"
            case Equations():
                return self._display(part)
            case Matrix():
                return self._matrix(part)
            case Table():
                return self._table(part)
            case Diagram():
                caption = rf"\caption{{{self._caption or 'The transition diagram.'}}}"
                content = f"{FIT_TO_LINE}{{{diagram_latex(part)}}}"
                if self._page.is_slide:
                    content = (
                        rf"\resizebox{{!}}{{\ifdim\height>0.7\textheight 0.7\textheight\else\height\fi}}{{{content}}}"
                    )
                is_across = natural_width(part) * 0.8 > self._page.line
                return self._float(f"{content}\n{caption}{self._labelled('fig')}", is_across)

    def _next_label(self, kind: str) -> str | None:
        self._counts[kind] += 1
        return self._label and f"{kind}:{self._label}:{self._counts[kind]}"

    def _labelled(self, kind: str) -> str:
        return rf"\label{{{label}}}" if (label := self._next_label(kind)) else ""

    def _float(self, content: str, is_across: bool) -> str:
        kind, place = ("figure*", "tp") if is_across and self._page.full_line else ("figure", "htbp")
        return f"\\begin{{{kind}}}[{place}]\n\\centering\n{content}\n\\end{{{kind}}}"

    def _table(self, table: Table) -> str:
        caption = self._caption or table.caption or ("Numerical results." if self._label else "")
        return table_latex(table._replace(caption=caption), self._page, self._next_label("tab"))

    def _display(self, block: Equations) -> str:
        rows = []
        for *lines, last in self.aligned_rows(block):
            rows += [
                *(line + r" \notag" * bool(self._label) for line in lines),
                f"{last} {self._labelled('eq')}".strip(),
            ]
        name = "align" if self._label else "align*"
        return f"\\begin{{{name}}}\n{_stacked(rows)}\n\\end{{{name}}}"

    def aligned_rows(self, block: Equations) -> list[list[str]]:
        """The lines of each equation. They are aligned at the relation, or at the margin if a left side is long."""
        left_width = max(width(self._side(row.left, self._line).replace(BREAK, "")) for row in block.rows)
        at_margin = left_width > self._line / (3 if self._line > 25 else 6)
        room = self._line - (0 if at_margin else left_width) - 0.5
        indent, indent_width = (r"\qquad", 2) if self._line > 25 else (r"\quad", 1)
        rows: list[list[str]] = []
        used = room
        for index, equation in enumerate(block.rows, 1):
            left, right = self._sides(equation, room - 3 - indent_width)
            right += ("." if index == len(block.rows) else ",") * self._prose
            extra = width(rf"\qquad {left} {right}".replace(BREAK, ""))
            if block.packed and not self._label and used + extra <= room:
                rows[-1][-1] += rf" \qquad {left} {right}".replace(BREAK, "")
                used += extra
                continue
            lead, rest = ("", f"{left} {BREAK}{right}") if at_margin else (left.replace(BREAK, "") + " ", right)
            first, *others = latex_lines(rest, room - 1, room - 1 - indent_width)
            later = (f"&{indent} {line}" if line[0] not in "+-" else f"&{indent} {{}} {line}" for line in others)
            rows.append([f"{lead}&{first}", *later])
            used = room if others else width(first)
        return rows

    def grid(self, matrix: Matrix) -> str:
        rows = _stacked([" & ".join(map(LatexPrinter().line, row)) for row in matrix.rows])
        return f"\\left(\\begin{{array}}{{{'c' * len(matrix.rows[0])}}}\n{rows}\n\\end{{array}}\\right)"

    def _sides(self, equation: Equation, room: float) -> tuple[str, str]:
        # A range stays with the last term, since alone on a line it would look lost.
        condition = "" if equation.condition is None else rf", \quad {equation.condition.latex}"
        if condition and self._line < 25:
            condition = condition.replace(" ", f" {BREAK}", 1)
        room_left = room if BREAK in condition else room - width(condition)
        right = f"{_RELATIONS[equation.relation]} {self._side(equation.right, room_left)}{condition}"
        return self._side(equation.left, room), right

    def _side(self, side: Any, room: float) -> str:
        if isinstance(side, Written):
            return side.latex
        if isinstance(side, Numeral):
            return numeral_latex(side, room)
        if isinstance(side, Sum):
            terms = [(c, self._side(c, room - 4), power.latex) for c, power in side.terms]
            return LatexPrinter(room).series(terms, side.rest.latex)
        if isinstance(side, list):
            return rf"\bigl({f', {BREAK}'.join(self._side(item, room) for item in side)}\bigr)^{{T}}"
        return LatexPrinter(room).marked(side)

    def _matrix(self, matrix: Matrix) -> str:
        name, columns = matrix.name.latex, list(zip(*matrix.rows))
        needed = sum(max(width(LatexPrinter().line(entry)) for entry in column) for column in columns)
        grid = f"{FIT_TO_LINE}{{\\setlength{{\\arraycolsep}}{{3pt}}${name} = {self.grid(matrix)}$}}"
        grid = rf"\raisebox{{\depth}}{{{grid}}}" if self._page.is_slide else grid  # a frame's break ignores depth
        least = (needed + 0.6 * len(columns) + 4) * _MOST_SHRINKING
        is_low = len(matrix.rows) <= (self._page.rows or 40)
        if (
            len(columns) <= _WIDEST_GRID
            and is_low
            and (needed < 100 if self._page.rows is None else least <= self._page.line)
        ):
            return f"\\[\n{grid}\n\\]"
        if len(columns) <= _WIDEST_GRID and is_low and least <= (self._page.full_line or 0):
            return self._float(f"{grid}\n\\caption{{The matrix ${name}$.}}{self._labelled('fig')}", is_across=True)
        entries = [
            Equation(Written("", f"[{name}]_{{{i},{j}}}"), entry)
            for i, row in enumerate(matrix.rows, 1)
            for j, entry in enumerate(row, 1)
            if entry != 0
        ]
        heading = rf"The nonzero entries of the ${len(matrix.rows)} \times {len(columns)}$ matrix ${name}$ are"
        return f"{heading}\n" * self._prose + self.part(Equations(entries or [Equation(matrix.name, 0)], packed=True))
