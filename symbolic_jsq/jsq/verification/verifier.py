"""Works out which model of the queues a file is about."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.counts import Stated, counted
from symbolic_jsq.jsq.model.headers import standard_name
from symbolic_jsq.jsq.model.parameters import Parameters, completed_parameters, repeated_rate
from symbolic_jsq.jsq.model.rows import ScenarioReader, has_rows_by_classes, queue_sheet
from symbolic_jsq.jsq.model.scenarios import Defaults
from symbolic_jsq.jsq.verification.names import measure_of
from symbolic_jsq.jsq.verification.own import queue_checks
from symbolic_jsq.jsq.verification.subject import CheckedQueues
from symbolic_jsq.manuscripts.reader import Manuscript
from symbolic_jsq.manuscripts.sentences import every_clause
from symbolic_jsq.manuscripts.syntax import Call, Group, Name, Node, Number, Operation, Relation, heads, walk
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.measures.columns import column_name
from symbolic_jsq.reading.symbols import names_in
from symbolic_jsq.reading.text import Text
from symbolic_jsq.verification.judging.matrices import written_out
from symbolic_jsq.verification.meaning.notation import leaves
from symbolic_jsq.verification.report import Check, Verification
from symbolic_jsq.verification.sheets import claim_column, verify_sheet
from symbolic_jsq.verification.subject import FaultError

_HEADER = re.compile(r"^[%#] parameters: lam = ([^;\n]*); mu = ([^;\n]*); p = ([^;\n]*); q = ([^;\n]*)$", re.MULTILINE)
_CHAIN_HEADER = re.compile(r"^[%#] model: ([^,\n]*)", re.MULTILINE)
_subject = lru_cache(maxsize=64)(CheckedQueues)
_NOWHERE = Place("", 0)
_QUEUES_BY_ROWS = {3: 2, 4: 2, 7: 3, 12: 3, 16: 4, 32: 4}


class QueueVerifier:
    def __init__(self, given: Defaults, queues: Any, counts: Any) -> None:
        self._entries, self._counts, given = given, counts, counted(given, counts, queues)
        self._given, self._queues = given._replace(mu=repeated_rate(given.mu, queues)), queues
        self.words = {"GI", "Gini", "idle", *(w for name in names_in(given) for w in re.findall("[A-Za-z]{2,}", name))}

    def own_checks(self) -> Sequence[Check]:
        return queue_checks(CheckedQueues(completed_parameters(*self._given, self._queues)))

    def header(self, text: str) -> str | None:
        found = measure_of(text)
        return claim_column(text) or (standard_name(text) if found is None else column_name(*found))

    def sheet(self, text: Text) -> Verification:
        table = queue_sheet(text, self.header)
        given = self._given if self._counts is None else self._entries
        reader = ScenarioReader(table, given, self._counts, has_rows_by_classes(table, self._counts))
        return verify_sheet(table, list(filter(measure_of, table.known)), lambda row: _in_row(reader.stated(row)))

    def subject(self, source: str, manuscript: Manuscript) -> CheckedQueues:
        if (chain := _CHAIN_HEADER.search(source)) and manuscript.is_derived and "parameters: lam" not in source:
            raise InputError(f"This file is about the model {quoted(chain[1])}: name that with --model.")
        parameters = self._parameters(source, manuscript)
        limits.require_queues(parameters.queues, limits.SYSTEM_QUEUES, "Checking a manuscript", "check a smaller case")
        stems = {stem for stem, value in self._given._asdict().items() if value is not None}
        return _subject(
            parameters, frozenset(name for name, _ in parameters.named() if name.partition("_")[0] in stems)
        )

    def _parameters(self, source: str, manuscript: Manuscript) -> Parameters:
        """Those given, else those in the comment that ``derive`` writes, else the general model of the file's size."""
        given, queues = self._given, self._queues
        if all(value is None for value in (*given, queues)) and (header := _HEADER.search(source)):
            lam, mu, p, q = header.groups()
            ratio = [match[1] for share in p.split(", ") if (match := re.fullmatch(r"([^()]+)/\(.*\)", share))]
            return completed_parameters(lam, mu, ":".join(ratio) if len(ratio) == len(p.split(", ")) else p, q, None)
        if queues is None and all(value is None for value in given[1:]):
            trees = [clause.tree for clause in every_clause(manuscript.parts) if clause.tree is not None]
            found = (Counter(size for tree in trees for size in sizes(tree)) for sizes in (_by_labels, _by_matrices))
            queues = next((counts.most_common(1)[0][0] for counts in found if counts), None) or _by_rates(trees)
        return completed_parameters(*given, queues)


class _InRow(CheckedQueues):
    """The indices of a column may name classes."""

    def __init__(self, stated: Stated) -> None:
        super().__init__(stated.parameters)
        self._stated = stated

    def column(self, header: str) -> str | None:
        found, classes = measure_of(header), len(self._stated.counts)
        if found is None or not classes:
            return super().column(header)
        if not all(0 < index <= classes for index in found[1]) or (queues := self._stated.queues(found[1])) is None:
            raise FaultError(f"with counts an index names a class, and this row has no {header}")
        return column_name(found[0], queues)


_in_row = lru_cache(maxsize=64)(_InRow)


def _by_labels(tree: Node) -> Iterator[int]:
    """A phase has as many numbers as there are queues. A probability's only script has the level too."""
    for name, argument in heads(tree):
        scripts = [each for each in (*name.sub, name.sup, argument) if each is not None]
        for group in (each for script in scripts for each in walk(script) if isinstance(each, Group)):
            is_label = ";" in group.marks or (group.bracket == "(" and group in name.sub and name.base in ("P", "G"))
            is_flat = len(leaves([group])) == len(group.items) > 1
            if is_label and is_flat and all(isinstance(each, Number | Operation) for each in group.items[1:]):
                count = len(group.items) - (scripts == [group] and name.base in ("P", "p", "pi"))
                yield from [min(count, limits.QUEUES)] * (count > 1)


def _by_matrices(tree: Node) -> Iterator[int]:
    head = tree.sides[0] if isinstance(tree, Relation) else None
    name = head.name if isinstance(head, Call) else head
    if isinstance(tree, Relation) and isinstance(name, Name) and name.base in ("A", "B"):
        rows = written_out(tree.sides[-1], _NOWHERE)
        yield from filter(None, [_QUEUES_BY_ROWS.get(len(rows.rows))] if rows else [])
    if isinstance(head, Operation) and head.operator == "entry":
        yield from (
            4
            for each in head.operands[1:]
            if isinstance(each, Number) and each.text in map(str, range(13, 33)) and len(head.operands) == 3
        )


def _by_rates(trees: Sequence[Node]) -> int:
    """Three, unless four service rates are named."""
    named = {name.sub for tree in trees for name, _ in heads(tree) if name.base == "mu" and len(name.sub) == 1}
    numbers = {sub[0].text for sub in named if isinstance(sub[0], Number)}
    return 4 if numbers == set("1234") else 3
