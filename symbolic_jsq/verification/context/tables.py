"""Reads a table as sentences, in which each figure has the quantity and the parameters of its row and column."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from symbolic_jsq.errors import quoted
from symbolic_jsq.manuscripts.atoms import Atom
from symbolic_jsq.manuscripts.parser import parse
from symbolic_jsq.manuscripts.plain import plain_atoms
from symbolic_jsq.manuscripts.sentences import Clause, Grid, Sentence
from symbolic_jsq.manuscripts.syntax import Group, Number, Relation, UnreadableError, heads, letter_of
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.sorting import Sorter
from symbolic_jsq.verification.meaning.definitions import LATEST

_NO_VALUE = re.compile(r"(?i)[\s*—–-]*|n/?a|unstable|inf|∞")
_TYPED = re.compile(r"[-−–]?[0-9.][-+0-9.,/ e]*%?|[\w\[\](),]{1,30}")  # a number or a name with no dollars
_MOST_HEADERS = 6


class TableCell(NamedTuple):
    """The kinds are figure, quantity, name (of a parameter or an index), relations, words and empty."""

    kind: str
    clauses: Sequence[Clause]
    words: str = ""


class Labels(NamedTuple):
    """Of one figure: the clauses that set its parameters, each perhaps with a value, and what is not understood."""

    settings: tuple[tuple[Clause, Clause | None], ...]
    doubt: str


class TableSentence(NamedTuple):
    sentence: Sentence
    has_cells: bool = False
    doubt: str = ""


class TableReader:
    def __init__(self, grid: Grid, sorter: Sorter) -> None:
        self._grid, self._sorter = grid, sorter
        self._rows = [list(map(self._cell, row)) for row in grid.rows]
        self._above: defaultdict[int, list[TableCell]] = defaultdict(list)
        self._parameter_rows = [row for row in self._rows if row[0].kind == "name"][:50]
        self._unexplained: list[Clause] = []

    def sentences(self) -> Iterator[TableSentence]:
        """A row with no figure heads the columns below it, and is also read as it stands."""
        heading = " ".join(cell.words for row in self._rows[:1] for cell in row)
        previous: list[TableCell] = []
        for row, line in zip(self._rows, self._grid.lines):
            is_statement = self._is_statement(line)
            if any(cell.kind == "figure" for cell in row) and not is_statement:
                previous = self._filled(row, previous)
                yield from self._figures(previous)
                continue
            self._add_headers(row * (not is_statement), starts_anew=bool(previous))
            previous = []
            if any(clause.has_relation for clause in line.clauses):
                first = replace(line.clauses[0], lead=f"{heading} {line.clauses[0].lead}")
                yield TableSentence(replace(line, clauses=[first, *line.clauses[1:]]))
        if self._unexplained and any(cell.kind in ("quantity", "name") for row in self._rows for cell in row):
            why = f"no one quantity of the model heads {len(self._unexplained)} of its figures"
            self._sorter.leave_unchecked(self._unexplained[0].place, "table", why)
        elif self._unexplained:
            self._sorter.passed["other"].append(self._grid.place)

    def parameters(self) -> list[Sentence]:
        """If the table has one value for each of some parameters, and nothing else."""
        rows = [[cell for cell in row if cell.kind in ("name", "figure", "quantity")] for row in self._rows]
        rows = [row for row in rows if row]
        pairs = list(zip(*rows)) if len(rows) == 2 and rows[0][-1].kind == "name" else rows
        if not pairs or any([cell.kind for cell in pair] != ["name", "figure"] for pair in pairs):
            return []
        settings = [_equated(name.clauses[0], value.clauses[0]) for name, value in pairs]
        return [Sentence("item", settings, place=self._grid.place)]

    def _is_statement(self, line: Sentence) -> bool:
        """Whether a row lays out an equation, so that its numbers only label it."""
        trees = (clause.tree for clause in line.clauses if clause.has_relation)
        is_stated = any(tree is None or self._sorter.roles.topics(tree, LATEST) for tree in trees)
        return is_stated and not any(map(self._has_quantity, list(self._above)))

    def _cell(self, sentence: Sentence) -> TableCell:
        clauses, words = sentence.clauses, re.sub(r"•|\\\w+", "", sentence.text).strip()
        has_words = re.search(r"\w", words) is not None
        if not clauses and has_words and _TYPED.fullmatch(words):
            atoms = plain_atoms(re.sub(r"(?<=[0-9]) (?=[0-9]{3})", "", words), sentence.place)
            try:
                tree = Number(words) if re.fullmatch("[0-9]+,[0-9]+", words) else parse(atoms)
                typed = [Clause(atoms, "", None, range(1), False, tree=tree)]
            except UnreadableError:
                typed = []
            if (kind := self._kind(typed)) != "words":
                return TableCell(kind, typed)
        kind = self._kind(clauses) if clauses or has_words else "empty"
        return TableCell("words" if kind == "figure" and has_words else kind, clauses, words)

    def _kind(self, clauses: Sequence[Clause]) -> str:
        trees, roles = [clause.tree for clause in clauses], self._sorter.roles
        if trees and all(isinstance(tree, Relation) for tree in trees):
            return "relations"
        if len(trees) != 1 or (tree := trees[0]) is None:
            return "words"
        if not heads(tree):
            return "figure" if any(atom.kind in ("number", "fraction") for atom in clauses[0].atoms) else "words"
        if roles.topics(tree, LATEST):
            return "quantity"
        names = tree.items if isinstance(tree, Group) else (tree,)
        is_name = all(roles.is_parameter(each) or roles.is_stem(each) or letter_of(each) in [*"ijnd"] for each in names)
        return "name" if is_name else "words"

    def _add_headers(self, row: Sequence[TableCell], starts_anew: bool) -> None:
        """Below some figures, a header replaces that of its own kind."""
        if starts_anew and any(cell.kind == "quantity" for cell in row):
            self._above.clear()
        for column, cell in enumerate(row):
            kept = [each for each in self._above[column] if not (starts_anew and each.kind == cell.kind)]
            self._above[column] = [*kept, *[cell] * (cell.kind != "empty")][-_MOST_HEADERS:]

    def _has_quantity(self, column: int) -> bool:
        return any(cell.kind == "quantity" for cell in self._above[column])

    def _is_headed(self, row: Sequence[TableCell], column: int) -> bool:
        return self._has_quantity(column) or any(cell.kind == "quantity" for cell in row[:column])

    def _filled(self, row: Sequence[TableCell], previous: Sequence[TableCell]) -> list[TableCell]:
        """A label that is left out before the first figure is that of the row above."""
        first = next(column for column, cell in enumerate(row) if cell.kind != "empty")
        is_kept = [k < min(first, len(previous)) and not self._has_quantity(k) for k in range(len(row))]
        return [previous[column] if is_kept[column] else cell for column, cell in enumerate(row)]

    def _figures(self, row: Sequence[TableCell]) -> Iterator[TableSentence]:
        """Neighbours that have the same labels make one sentence."""
        found, stated = [], list[Clause]()
        last = max((k for k, cell in enumerate(row) if cell.kind == "figure" and self._is_headed(row, k)), default=-1)
        for column, cell in enumerate(row):
            own, beside = self._above[column], [each for each in row[:column] if each.kind != "figure"]
            quantities = [each for each in (own if self._has_quantity(column) else beside) if each.kind == "quantity"]
            if cell.kind == "figure" and len(quantities) == 1 and not (own and own[-1].kind == "name"):
                found.append((self._labels(row, column), _equated(quantities[0].clauses[0], cell.clauses[0])))
            elif cell.kind == "figure" and column and not any(each.kind == "name" for each in (*own, *beside)):
                self._unexplained.append(cell.clauses[0])
            elif (
                quantities
                and cell.kind in ("words", "relations")
                and (cell.clauses or not _NO_VALUE.fullmatch(cell.words))
            ):
                place = next((each.clauses[0].place for each in (cell, *row) if each.clauses), self._grid.place)
                self._sorter.leave_unchecked(place, "value", f"the cell {quoted(cell.words)} is not one number")
            elif column > last and any(clause.has_relation for clause in cell.clauses):  # so it labels no figure
                heading, (first, *rest) = " ".join(each.words for each in own), cell.clauses
                stated += [replace(first, lead=f", {heading} {first.lead}"), *rest]
        for labels, group in groupby(found, lambda each: each[0]):
            yield _labelled(labels, [claim for _, claim in group], True)
        if stated:
            yield _labelled(self._labels(row, len(row) - 1, by_columns=True), stated, False)

    def _labels(self, row: Sequence[TableCell], column: int, by_columns: bool = False) -> Labels:
        cells = [*self._above[column], *(each for each in row[:column] if each.kind != "figure")] * (not by_columns)
        headed = [(self._above[k][-1], each) for k, each in enumerate(row) if each.kind == "figure" and self._above[k]]
        if by_columns or self._has_quantity(
            column
        ):  # a column of numbers before it may be a parameter that we do not know
            cells += (
                self._above[k][-1]
                for k in range(column)
                if row[k].kind == "figure" and self._above[k] and not self._has_quantity(k)
            )
        else:
            headed += ((each[0], each[column]) for each in self._parameter_rows if len(each) > column)
        settings = (
            *((clause, None) for cell in cells if cell.kind == "relations" for clause in cell.clauses),
            *(
                (name.clauses[0], value.clauses[0])
                for name, value in headed
                if (name.kind, value.kind) == ("name", "figure")
            ),
        )
        odd = next(filter(None, map(_not_understood, cells)), "")
        return Labels(settings, odd and f"the heading {quoted(odd)} is not understood")


def _labelled(labels: Labels, clauses: Sequence[Clause], has_cells: bool) -> TableSentence:
    settings = [replace(own, lead=", ") if value is None else _equated(own, value) for own, value in labels.settings]
    return TableSentence(Sentence("", [*settings, *clauses], place=clauses[0].place), has_cells, labels.doubt)


def _not_understood(cell: TableCell) -> str:
    if cell.kind == "words" and cell.clauses:
        return "".join(atom.text for clause in cell.clauses for atom in clause.atoms if atom.kind != "space")
    return "" if cell.kind not in ("words", "quantity") or cues.HARMLESS_HEADER.fullmatch(cell.words) else cell.words


def _equated(head: Clause, value: Clause) -> Clause:
    assert head.tree is not None and value.tree is not None
    atoms = [head.atoms[0]._replace(place=value.place), Atom("relation", "=", value.place), *value.atoms]
    return Clause(atoms, ", ", None, range(1), True, value.doubt, tree=Relation(("=",), (head.tree, value.tree)))
