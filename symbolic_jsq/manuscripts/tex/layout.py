"""Tells the words of a document from its formulas and its tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.tex.definitions import DECIDED, UNDECIDED
from symbolic_jsq.manuscripts.tex.scanner import Place, Token

_DISPLAYS = """equation displaymath align flalign gather multline eqnarray subeqnarray mathpar math"""
# The arguments that come before an environment's content: o is optional, and m is not.
_ARGUMENTS = {
    **dict.fromkeys(_DISPLAYS.split(), ""),
    **dict.fromkeys(("alignat", "xalignat", "xxalignat"), "m"),
    "IEEEeqnarray": "om",
    **dict.fromkeys(("dmath", "dgroup"), "o"),
    **dict.fromkeys(("numcases", "subnumcases"), ""),
}
_TABLES = {
    **dict.fromkeys(("tabular", "longtable", "supertabular", "xtabular", "tabu", "NiceTabular", "array"), "om"),
    **dict.fromkeys(("tabular*", "tabularx", "tabulary", "xltabular"), "mom"),
    **dict.fromkeys(("tblr", "longtblr", "booktabs"), "om"),
}
_FLOATS = ("table", "figure", "sidewaystable", "wraptable", "wrapfigure", "subtable", "threeparttable", "tikzpicture")
_WITHIN_A_SENTENCE = """subequations small footnotesize scriptsize tiny normalsize large center flushleft flushright
widetext strip linenomath fleqn adjustbox minipage quote spacing split landscape"""
_MATHEMATICS = {"$": "$", "\\(": "\\)", "\\[": "\\]"}
_SIGNS = {"~": " ", "\\ ": " ", "\\,": " ", "\\row@": " ", "\\quad": " ", "\\verb": "", "\\cite@": "[citation]"}
_FIGURES = re.compile(r"&\s*[0-9]*\.[0-9]+\s*(?:&|\\row@|$)")
REFERENCE = re.compile("⟦(.*?)⟧")


class Group(NamedTuple):
    """What is between braces or, if it has a ``name``, in an environment."""

    name: str
    children: list["Token | Group"]
    place: Place


Node = Token | Group


class Words(NamedTuple):
    """A reference stands in them as ⟦label⟧."""

    text: str
    place: Place


class Mathematics(NamedTuple):
    """``doubt`` says why it may not be what the document shows."""

    nodes: Sequence[Node]
    is_display: bool
    place: Place
    doubt: str = ""


class Break(NamedTuple):
    """Before a new paragraph, an item, a section or a subsection, or after a heading."""

    kind: str


class Cell(NamedTuple):
    passages: list["Passage"]
    span: int


class Tabular(NamedTuple):
    rows: list[list[Cell]]
    place: Place


class Aside(NamedTuple):
    """A footnote, a float or a caption: it interrupts no sentence, and what it supposes stays within it."""

    passages: list["Passage"]
    is_caption: bool = False


Passage = Words | Mathematics | Break | Tabular | Aside


def nested(tokens: Sequence[Token]) -> list[Node]:
    """A closing that has no opening stays as a token. An opening that has no closing ends with what holds it."""
    stack = [Group("", [], Place("", 0))]
    for token in tokens:
        text = token.text
        if text == "{" or text.startswith("\\begin{"):
            if len(stack) > limits.NESTING:
                raise InputError(f"{token.place.file}, line {token.place.line}: {limits.TOO_DEEP}")
            stack.append(Group(text[7:-1], [], token.place))
            stack[-2].children.append(stack[-1])
        elif text == "}" and len(stack) > 1 and not stack[-1].name:
            stack.pop()
        elif text.startswith("\\end{") and any(group.name == text[5:-1] != "" for group in stack):
            while stack.pop().name != text[5:-1]:
                pass
        else:
            stack[-1].children.append(token)
    return stack[0].children


def text_of(node: Node | None) -> str:
    """Of a token. A group has none."""
    return node.text if isinstance(node, Token) else ""


def source_of(nodes: Sequence[Node]) -> str:
    return "".join(node.text if isinstance(node, Token) else f"{{{source_of(node.children)}}}" for node in nodes)


class Cursor:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes, self.position = nodes, 0

    def __iter__(self) -> Iterator[Node]:
        while self.position < len(self.nodes):
            self.position += 1
            yield self.nodes[self.position - 1]

    def peek(self) -> Node | None:
        while self.position < len(self.nodes) and text_of(self.nodes[self.position]) == " ":
            self.position += 1
        return self.nodes[self.position] if self.position < len(self.nodes) else None

    def argument(self) -> Sequence[Node]:
        node = self.peek()
        self.position += node is not None
        return [] if node is None else node.children if isinstance(node, Group) and not node.name else [node]

    def optional(self) -> Sequence[Node] | None:
        if text_of(self.peek()) == "[":
            for end in range(self.position, min(self.position + 300, len(self.nodes))):
                if text_of(self.nodes[end]) == "]":
                    start, self.position = self.position + 1, end + 1
                    return self.nodes[start:end]
        return None

    def skip(self, signature: str) -> Sequence[Node]:
        """Gives the last of these arguments."""
        found = [self.argument() if letter == "m" else self.optional() or [] for letter in signature]
        return found[-1] if found else []

    def rest(self) -> Sequence[Node]:
        return self.nodes[self.position :]


class PageReader:
    """``columns`` has the document's own types of column."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self._columns, self._undecided = columns, 0

    def passages(self, nodes: Sequence[Node], doubt: str = "") -> Iterator[Passage]:
        cursor, unknown = Cursor(nodes), ""
        for node in cursor:
            if isinstance(node, Group):
                inner = f"it is an argument of {unknown}, which may hide it" if unknown else doubt
                yield from self._environment(node, doubt) if node.name else self.passages(node.children, inner)
                continue
            text, place = node
            unknown = unknown if text == " " else ""
            if text in _MATHEMATICS:
                yield self._delimited(node, cursor, doubt)
            elif len(text) < 3 or text in _SIGNS:
                yield Words(_SIGNS.get(text, text[-1]), place)
            elif text in ("\\par", "\\item@"):
                yield Break("paragraph" if text == "\\par" else "item")
            elif text in ("\\heading", "\\subheading"):
                yield Break("section" if text == "\\heading" else "subsection")
                yield from (*self.passages(cursor.argument(), doubt), Break("heading"))
            elif text in ("\\footnote@", "\\caption@"):
                yield Aside(list(self.passages(cursor.argument(), doubt)), text == "\\caption@")
            elif text in ("\\ref", "\\label@"):
                label = source_of(cursor.argument())
                yield Words(f"⟦{label}⟧" * (text == "\\ref"), place)
            elif text == "\\ensuremath":
                yield self._formula(cursor.argument(), False, place, doubt)
            elif text in (UNDECIDED, DECIDED):
                self._undecided += 1 if text == UNDECIDED else -1
            elif text not in ("\\text", "\\underline", "\\bf", "\\it", "\\rm"):
                unknown = text
                yield Words(f"{text} ", place)

    def _formula(self, nodes: Sequence[Node], is_display: bool, place: Place, doubt: str) -> Mathematics | Tabular:
        first, *rest = [node for node in nodes if text_of(node) not in (" ", ".", ",")] or [Token("", place)]
        if (
            not rest
            and isinstance(first, Group)
            and first.name == "array"
            and _FIGURES.search(source_of(first.children))
        ):
            return self.table(first, doubt)
        undecided = "it stands in a conditional that cannot be decided without typesetting" * (self._undecided > 0)
        self._undecided += sum((text_of(node) == UNDECIDED) - (text_of(node) == DECIDED) for node in nodes)
        return Mathematics(nodes, is_display, place, doubt or undecided)

    def _delimited(self, opening: Token, cursor: Cursor, doubt: str) -> Passage:
        nodes, start, closing = cursor.nodes, cursor.position, _MATHEMATICS[opening.text]
        is_double = opening.text == "$" and start < len(nodes) and text_of(nodes[start]) == "$"
        is_display = is_double or opening.text == "\\["
        ends = (closing, opening.text, "\\par" if not is_display else closing)
        end = next((k for k in range(start + is_double, len(nodes)) if text_of(nodes[k]) in ends), len(nodes))
        if end == len(nodes) or text_of(nodes[end]) != closing:
            return Words("$", opening.place)
        cursor.position = end + 1 + (is_double and end + 1 < len(nodes) and text_of(nodes[end + 1]) == "$")
        return self._formula(nodes[start + is_double : end], is_display, opening.place, doubt)

    def _environment(self, group: Group, doubt: str) -> Iterator[Passage]:
        name, cursor = group.name.rstrip("*"), Cursor(group.children)
        if name in _ARGUMENTS:
            cursor.skip(_ARGUMENTS[name])
            is_whole = name in ("numcases", "subnumcases", "multline")  # their names matter to the formula
            yield self._formula([group] if is_whole else cursor.rest(), name != "math", group.place, doubt)
        elif group.name in _TABLES:
            yield from self._captioned(self.table(group, doubt))
        elif name in _FLOATS:
            yield Aside(list(self.passages(group.children, doubt)))
        elif _is_bare_mathematics(group.children):
            has_arguments = isinstance(first := cursor.peek(), Group) or text_of(first) == "["
            unsure = f"the environment {group.name} is not known, and may take arguments" * has_arguments
            yield self._formula(group.children, True, group.place, doubt or unsure)
        else:
            ends = [Break("paragraph")] * (name not in _WITHIN_A_SENTENCE.split())
            cursor.skip({"minipage": "ooom", "adjustbox": "m", "spacing": "m"}.get(name, ""))
            yield from (*ends, *self.passages(cursor.rest(), doubt), *ends)

    @staticmethod
    def _captioned(table: Tabular) -> Iterator[Passage]:
        """A long table has its caption in a row."""
        for cell in (row[0] for row in table.rows):
            captions = [each for each in cell.passages if isinstance(each, Aside) and each.is_caption]
            cell.passages[:] = [each for each in cell.passages if each not in captions]
            yield from captions[:1]
        yield table

    def table(self, group: Group, doubt: str = "") -> Tabular:
        cursor = Cursor(group.children)
        is_mathematics = self._column_modes(cursor.skip(_TABLES[group.name]))
        rows: list[list[Cell]] = []
        for row in split(cursor.rest(), "\\row@"):
            rows.append([])
            column = 0
            for nodes in split(row, "&"):
                cell = Cursor(nodes)
                span = source_of(cell.skip("mm")) if text_of(cell.peek()) == "\\span@" else ""
                is_formula = group.name == "array" or (not span and is_mathematics[column : column + 1] == [True])
                whole: list[Passage] = [self._formula(cell.rest(), False, group.place, doubt)] if is_formula else []
                width = int(span) if re.fullmatch("[1-9][0-9]?", span) else 1
                rows[-1].append(Cell(whole or list(self.passages(cell.rest(), doubt)), width))
                column += width
        return Tabular(rows, group.place)

    def _column_modes(self, specification: Sequence[Node], depth: int = 0) -> list[bool]:
        """For each column, whether its cells are mathematics."""
        modes: list[bool] = []
        cursor, is_mathematics = Cursor(specification), False
        for node in cursor:
            text = text_of(node)
            if text == ">":
                is_mathematics |= re.search(r"\$|\\\(", source_of(cursor.argument())) is not None
            elif text == "*" and depth < 2:
                count = source_of(cursor.argument())
                modes += self._column_modes(cursor.argument(), depth + 1)[:99] * int(count.isdecimal() and count[:2])
            elif text == "[":
                cursor.position -= 1
                if cursor.optional() is None:
                    cursor.position += 1
            elif text.isalpha():
                modes.append(is_mathematics or re.search(r"\$|\\\(", self._columns.get(text, "")) is not None)
                is_mathematics = False
        return modes


def split(nodes: Sequence[Node], mark: str) -> list[Sequence[Node]]:
    places = [-1, *(index for index, node in enumerate(nodes) if text_of(node) == mark), len(nodes)]
    return [nodes[start + 1 : end] for start, end in pairwise(places)]


def _is_bare_mathematics(nodes: Sequence[Node]) -> bool:
    """TeX allows a subscript only in a formula, so an environment that has one and no dollars sets a formula."""
    texts = set(map(text_of, nodes))
    has_display = any(isinstance(node, Group) and node.name.rstrip("*") in _ARGUMENTS for node in nodes)
    return {"_", "="} <= texts and texts.isdisjoint([*_MATHEMATICS, "\\par"]) and not has_display
