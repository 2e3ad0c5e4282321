"""Walks through a manuscript's statements, and gives each that concerns the model a verdict."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from symbolic_jsq import limits, progress
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.output.verification import Check, Verification
from symbolic_jsq.parameters.parameter_set import Parameters, completed_parameters
from symbolic_jsq.parameters.scenarios import Defaults
from symbolic_jsq.reading.text import Text
from symbolic_jsq.verification.manuscript import evaluation
from symbolic_jsq.verification.manuscript.coverage import Coverage
from symbolic_jsq.verification.manuscript.equations import EquationJudge, Finding
from symbolic_jsq.verification.manuscript.evaluation import Definition, FaultError, Scope
from symbolic_jsq.verification.manuscript.grammar import Node, is_list, leaves, parse_sides
from symbolic_jsq.verification.manuscript.latex_lexer import latex_tokens
from symbolic_jsq.verification.manuscript.latex_source import passages
from symbolic_jsq.verification.manuscript.matrices import Entry, MatrixJudge
from symbolic_jsq.verification.manuscript.statements import Statement, statements
from symbolic_jsq.verification.manuscript.text_lexer import text_passages
from symbolic_jsq.verification.manuscript.tokens import MATRIX_NAMES, Token, UnreadableError

_HEADER = re.compile(r"^[%#] parameters: lam = ([^;\n]*); mu = ([^;\n]*); p = ([^;\n]*); q = ([^;\n]*)$", re.MULTILINE)
_PARTICULAR = ("STATE", "PGF", "ENTRY", "DETERMINANT")
_VECTORS = ("G(z)", "P(z)")
_QUEUES_BY_ROWS = {3: 2, 4: 2, 7: 3, 12: 3, 16: 4, 32: 4}


def verify_manuscript(text: Text, is_latex: bool, given: Defaults, queues: Any) -> Verification:
    try:
        found, inputs = _read(text.content, is_latex)
    except InputError as error:
        raise InputError(f"{text.name}, {error}") from None
    parameters = _parameters(text.content, [statement for statement, _ in found], given, queues)
    limits.require_queues(parameters.queues, limits.SYSTEM_QUEUES, "Checking a manuscript", "check a smaller case")
    checker = _Checker(parameters)
    for statement, is_inline in found:
        checker.read(statement, is_inline)
    return checker.report(inputs)


def _read(source: str, is_latex: bool) -> tuple[list[tuple[Statement, bool]], list[Check]]:
    """Statements, each with whether it stands inside a sentence, and a check for each file that is not read."""
    if not is_latex:
        return [(statement, False) for tokens in text_passages(source) for statement in statements(tokens)], []
    found, inputs = [], []
    for kind, raw in passages(source):
        if kind == "input":
            detail = f"{quoted(raw[0][0])} is not read: verify that file too"
            inputs.append(Check("included file", raw[0][1], "unchecked", detail))
        else:
            found += [(statement, kind == "inline") for statement in statements(latex_tokens(raw))]
    return found, inputs


def _parameters(source: str, found: list[Statement], given: Defaults, queues: Any) -> Parameters:
    """Those given, else those in the comment that ``derive`` writes, else the general model of the file's size."""
    if all(value is None for value in (*given, queues)) and (header := _HEADER.search(source)):
        lam, mu, p, q = header.groups()
        ratio = [match[1] for share in p.split(", ") if (match := re.fullmatch(r"([^()]+)/\(.*\)", share))]
        return completed_parameters(lam, mu, ":".join(ratio) if len(ratio) == len(p.split(", ")) else p, q, None)
    if queues is None and all(value is None for value in given[1:]):
        sizes = Counter(size for statement in found for size in _sizes(statement))
        queues = sizes.most_common(1)[0][0] if sizes else 3
    return completed_parameters(*given, queues)


def _sizes(statement: Statement) -> Iterator[int]:
    """The numbers of queues that the statement's labels, or its matrix's rows, point to."""
    tokens = statement.tokens
    yield from (min(len(token.value.label), limits.QUEUES) for token in tokens if token.kind in ("STATE", "PGF"))
    if tokens[0].value in MATRIX_NAMES:
        depth = rows = 0
        for token in tokens:
            depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
            rows += token.kind == "COMMA" and depth == 1
        yield from filter(None, [_QUEUES_BY_ROWS.get(rows + 1)])
    if tokens[0].kind == "ENTRY" and max(tokens[0].value[1:]) > 12:
        yield 4


class _Checker:
    def __init__(self, parameters: Parameters) -> None:
        self._equations = EquationJudge(parameters)
        self._matrices = MatrixJudge(self._equations)
        self._reserved = {*evaluation.parameter_values(parameters), "z", "n"}
        self._definitions: Scope = {}
        self._count = 0
        self._unused: dict[int, Check] = {}  # definitions in terms of the unknowns that nothing has used yet
        self._entries: defaultdict[str, list[Entry]] = defaultdict(list)
        self._findings: list[tuple[int, Finding]] = []
        self._checks: list[Check] = []

    def read(self, statement: Statement, is_inline: bool) -> None:
        progress.announce(f"checking line {statement.line}")
        tokens = statement.tokens
        is_particular = any(token.kind in _PARTICULAR for token in tokens)
        names = {
            token.value
            for token in tokens
            if token.kind == "NAME" and token.value.replace("_", "") not in self._reserved
        }
        is_general = any(token.kind in ("VAGUE", "COLUMN") for token in tokens) or bool(
            names & {*MATRIX_NAMES, *_VECTORS}
        )
        is_matrix = tokens[0].value in MATRIX_NAMES and [token.kind for token in tokens[1:4]] == [
            "EQUALS",
            "OPEN",
            "OPEN",
        ]
        has_state = any(token.kind in ("STATE", "PGF", "ENTRY") for token in tokens)
        if is_inline and not (statement.has_relation and (has_state or is_matrix)):
            is_particular = is_general = False
        if is_particular or is_general:
            self._guarded("equation", statement.line, partial(self._check, statement, is_particular))
        elif [token.kind for token in tokens[:2]] == ["NAME", "EQUALS"] and tokens[0].value in names:
            try:
                self._define(tokens[0].value, parse_sides(tokens)[-1])
            except UnreadableError:
                self._definitions.pop(tokens[0].value, None)

    def report(self, others: list[Check]) -> Verification:
        for name, entries in self._entries.items():
            line = entries[0].line
            self._guarded(f"matrix {name}", line, partial(self._check_entries, name, entries, line))
        coverage = Coverage(finding.covers for _, finding in self._findings if finding.covers)
        judged = (_with_range_checked(finding, line, coverage) for line, finding in self._findings)
        checks = sorted([*judged, *self._checks, *self._unused.values(), *others], key=lambda check: check.line or 0)
        return Verification(tuple(checks), tuple(coverage.missing(self._equations.parameters.queues)))

    def _guarded(self, name: str, line: int, check: Callable[[], None]) -> None:
        try:
            check()
        except (UnreadableError, FaultError) as error:
            self._checks.append(
                Check(name, line, "wrong" if isinstance(error, FaultError) else "unchecked", str(error))
            )

    def _check(self, statement: Statement, is_particular: bool) -> None:
        is_rounded = any(token.kind == "about" for token in statement.tokens)
        sides = parse_sides(
            [token._replace(kind="EQUALS") if token.kind == "about" else token for token in statement.tokens]
        )
        if len(sides) < 2:
            raise UnreadableError("it has no equals sign")
        head, last, line = sides[0], sides[-1], statement.line
        name = head.value if isinstance(head, Token) and head.kind == "NAME" else ""
        if name in (*MATRIX_NAMES, *_VECTORS):
            judge = self._matrices.vector if name in _VECTORS else self._matrices.whole
            self._checks.append(judge(name, last, self._scope(last), line))
        elif isinstance(head, Token) and head.kind == "ENTRY":
            self._entries[head.value[0]].append(Entry(head.value[1], head.value[2], last, self._scope(last)))
        elif not is_particular or is_list(last):
            raise UnreadableError("it is not about particular states or entries")
        elif self._is_new(name) and len(sides) == 2 and not evaluation.mentions_n(last):
            self._define(name, last)
            self._unused[self._count] = Check(
                "equation", line, "unchecked", f"it defines {name}, which no equation uses"
            )
        else:
            known = sides[1:] if self._is_new(name) and len(sides) > 2 else sides
            for left, right in pairwise(known):
                self._findings.append((line, self._judge(left, right, statement, is_rounded)))

    def _judge(self, left: Node, right: Node, statement: Statement, is_rounded: bool) -> Finding:
        scope = self._scope(left) | self._scope(right)
        printed = right.value if isinstance(right, Token) and right.kind == "NUMBER" else ""
        if printed and (is_rounded or not printed.isdecimal()):
            return self._equations.judge_figure(left, printed, scope)
        if is_rounded:
            return self._equations.judge_figure(left, _scientific(right), scope)
        return self._equations.judge(left, right, scope, statement.range())

    def _check_entries(self, name: str, entries: list[Entry], line: int) -> None:
        self._checks.append(self._matrices.entries(name, entries, line))

    def _is_new(self, name: str) -> bool:
        is_known = name.replace("_", "") in self._reserved or re.fullmatch(r"eta|(gamma|lam_eff|rho_eff)_[0-9]+", name)
        return bool(name) and not is_known

    def _define(self, name: str, expression: Node) -> None:
        if not evaluation.mentions_n(expression):
            scope = self._scope(expression)
            self._count += 1
            self._definitions[name] = Definition(self._count, expression, scope)

    def _scope(self, node: Node) -> Scope:
        names = {leaf.value for leaf in leaves(node) if leaf.kind == "NAME"}
        scope = {name: self._definitions[name] for name in names if name in self._definitions}
        for definition in scope.values():
            self._unused.pop(definition.number, None)
        return scope


def _scientific(node: Node) -> str:
    """The text of a rounded value that is written with a power of ten."""
    parts = [leaf.value for leaf in leaves(node)]
    shape = "" if isinstance(node, Token) else "".join(tree.data[:3] for tree in node.iter_subtrees_topdown())
    if len(parts) != 3 or parts[1] != "10" or shape not in ("propow", "propowneg"):
        raise UnreadableError("it is an approximation, and not by a plain number")
    return f"{parts[0]}e{'-' * shape.endswith('neg')}{parts[2]}"


def _with_range_checked(finding: Finding, line: int, coverage: Coverage) -> Check:
    """An open range that starts too late is wrong, unless another equation covers the levels it leaves out."""
    if finding.covers and finding.widest and finding.covers[1].last is None:
        d, claimed = finding.covers
        gaps = [gap for gap in coverage.gaps(d, finding.widest.first) if gap.first < claimed.first]
        if gaps:
            detail = (
                f"it holds for {finding.widest}, but its range leaves out {gaps[0]}, which no other equation covers"
            )
            return Check(finding.name, line, "wrong", detail)
    return Check(finding.name, line, finding.verdict, finding.detail)
