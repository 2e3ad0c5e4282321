"""Checks a manuscript: every statement gets a verdict, or is accounted for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import methodcaller

from symbolic_jsq import progress
from symbolic_jsq.manuscripts.reader import Manuscript
from symbolic_jsq.manuscripts.sentences import every_clause
from symbolic_jsq.manuscripts.syntax import Name, Relation, Repeated, heads
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.verification.cases import SpecialCases, doubted
from symbolic_jsq.verification.context.reading import Reading
from symbolic_jsq.verification.declared import Declared
from symbolic_jsq.verification.judging.claims import Claim, Finding
from symbolic_jsq.verification.judging.coverage import Coverage
from symbolic_jsq.verification.judging.generated import generated_equations
from symbolic_jsq.verification.judging.matrices import MatrixEntry, entry_of
from symbolic_jsq.verification.meaning.definitions import Definitions
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices
from symbolic_jsq.verification.meaning.notation import Notation
from symbolic_jsq.verification.report import Check, Verification
from symbolic_jsq.verification.subject import CheckedModel

_MOST_LISTED = 20
_REASONS = {
    "other": "Passed over, since they mention no probability, matrix or measure",
    "supposed": "Supposed and not claimed",
    "mentioned": "Mentioned with no statement",
}


def verify_manuscript(manuscript: Manuscript, subject: CheckedModel, declared: Declared) -> Verification:
    clauses = list(every_clause(manuscript.parts))
    for clause in clauses:
        clause.tree = declared.applied(clause.tree, subject)
    notation = Notation(subject, [clause.tree for clause in clauses if clause.tree is not None])
    return _Checker(Indices(subject, notation, Definitions()), manuscript, declared).report()


class _Checker:
    def __init__(self, indices: Indices, manuscript: Manuscript, declared: Declared) -> None:
        self._indices, self._subject, self._manuscript, self._declared = indices, indices.subject, manuscript, declared
        self._reading, self._cases = Reading(indices, manuscript.parts, declared.definitions), SpecialCases(indices)
        self._found: list[tuple[Place, Finding]] = []
        self._entries: defaultdict[str, list[tuple[Claim, MatrixEntry]]] = defaultdict(list)
        self._has_our_system = self._subject.has_fixed_labels or manuscript.is_derived

    def report(self) -> Verification:
        for claim in self._reading.claims:
            progress.announce(f"checking line {claim.place.line}")
            if self._names_a_factor(claim):
                self._reading.sorter.passed["other"].append(claim.place)
            elif not self._is_entry(claim):
                self._add(claim, self._cases.findings(claim, methodcaller("findings", claim)))
        for name, given in self._entries.items():
            claim = next((each for each, _ in given if each.doubt), given[0][0])
            self._add(claim, self._cases.findings(claim, methodcaller("entries", name, [entry for _, entry in given])))
        self._found += ((place, Finding(name, "unchecked", why)) for place, name, why in self._unchecked())
        coverage = Coverage(each for _, finding in self._found for each in finding.covers)
        order = {file: rank for rank, file in enumerate(self._manuscript.files)}
        self._found.sort(key=lambda each: (order.get(each[0].file, 0), each[0].line))
        is_complete = not any(each.verdict == "unchecked" and each.name == "equation" for _, each in self._found)
        checks = (
            Check(found.name, place.line, *_with_range_checked(found, coverage, is_complete)).within(place.file)
            for place, found in self._found
        )
        generated = generated_equations(self._subject)
        missing = (
            generated.row_text(row) + (f" for {gap}" if gap else "")
            for row, gap in coverage.missing(self._subject.levels)
        )
        return Verification(tuple(checks), tuple(missing), tuple(self._notes()))

    def _unchecked(self) -> Iterator[tuple[Place, str, str]]:
        sorter, remedy = self._reading.sorter, "if that is a quantity of the model, say so with --notation"
        yield from sorter.unchecked
        yield from ((place, "included file", why) for place, why in self._manuscript.unread)
        roots = ("z",) * self._manuscript.is_derived
        for each in (each for each in sorter.defining.results if not each.is_used and each.head.base not in roots):
            yield each.place, "equation", f"it defines {each.head.base}, which nothing uses: {remedy}"

    def _names_a_factor(self, claim: Claim) -> bool:
        """``derive`` gives the name F to a factor of |A(z)| that is too long to write, which claims nothing."""
        names = [name.base for name, argument in heads(claim.relation) if argument is not None]
        return (
            self._manuscript.is_derived and "A" in names and "F" in names and "F" not in self._indices.definitions.bases
        )

    def _is_entry(self, claim: Claim) -> bool:
        """Entries of one matrix are judged together."""
        *named, value = claim.relation.sides
        places = [entry_of(side, self._indices.notation) for side in named]
        if not self._subject.labels or not all(places) or set(claim.relation.signs) != {"="}:
            return False
        for name, row, column in filter(None, places):
            self._entries[name].append(
                (claim, MatrixEntry(row, column, value, IndexScope(claim.position), claim.place))
            )
        return True

    def _add(self, claim: Claim, findings: Sequence[Finding]) -> None:
        for finding in findings:
            self._has_our_system |= finding[:2] == ("matrix A(z)", "proved")
            if claim.is_supposed and not finding.is_right and not finding.is_attempt:
                self._reading.sorter.passed["supposed"].append(claim.place)
            else:
                found = doubted(self._taken_as_own(claim, finding), self._doubt(claim, finding))
                self._found.append(
                    (finding.place or claim.place, found._replace(late=()) if claim.is_example else found)
                )

    def _doubt(self, claim: Claim, finding: Finding) -> str:
        named = heads(claim.relation)
        if claim.doubt or (claim.unless_generated and not finding.is_attempt):
            return claim.doubt or claim.unless_generated
        if letter := next((name.base for name, _ in named if name.base in self._indices.notation.doubtful), None):
            return f"{letter} may not be what it was taken for: declare it with --notation"
        if self._reading.has_convention and "it is stated for" in finding.detail:
            return "the text has a convention, which may allow that"
        if finding.verdict == "wrong" and any(name.base == "R" for name, _ in named) and self._is_mirrored(claim):
            return "it is right if A_0 and A_2 change places: say so with --notation A_0=A_2,A_2=A_0"
        has_system = any(name.base == "A" and argument for name, argument in named) and not finding.is_attempt
        return "the author's A(z) may be scaled differently from ours" * (has_system and not self._has_our_system)

    def _is_mirrored(self, claim: Claim) -> bool:
        """Authors differ over which block goes up."""
        relation = Declared("A_0=A_2,A_2=A_0").applied(claim.relation, self._subject)
        assert isinstance(relation, Relation)
        other = replace(claim, relation=relation)
        return all(each.is_right for each in self._cases.findings(other, methodcaller("findings", other)))

    def _taken_as_own(self, claim: Claim, finding: Finding) -> Finding:
        """An author may mean something else by eta, by a matrix's letter, or by a generating function."""
        (side, *_, body), roles = claim.relation.sides, self._reading.sorter.roles
        head = roles.head(side)
        if head is None or finding.is_right or claim.is_cell or claim.is_defining or len(claim.relation.sides) > 2:
            return finding
        is_eta = side == Name("eta") and finding[:2] == ("identity", "wrong")
        is_series = isinstance(body, Repeated) and bool(self._indices.notation.arguments.intersection(head.arguments))
        is_matrix = finding.name.startswith("matrix") and finding.verdict == "unchecked"
        if is_eta or is_series or is_matrix:
            self._indices.definitions.add(roles.definition(head, body, claim.position, claim.place))
        if not (is_eta or is_series):
            return finding
        what = "the tail's ratio" if is_eta else "our generating function"
        detail = f"this is not {what} ({finding.reason}), so it is taken as your own definition"
        return Finding(head.name.base, "unchecked", detail)

    def _notes(self) -> Iterator[str]:
        if self._declared.texts:
            yield f"Notation declared: {', '.join(self._declared.texts)}."
        if assumed := self._indices.notation.assumed:
            yield f"Notation assumed: {', '.join(assumed)}. To change that, use --notation or --indices."
        has_files = len(self._manuscript.files) > 1
        for reason, lead in _REASONS.items():
            places = [
                f"{file}:{line}" if has_files else str(line)
                for file, line in dict.fromkeys(self._reading.sorter.passed[reason])
            ]
            more = [f"and {len(places) - _MOST_LISTED} more"] * (len(places) > _MOST_LISTED)
            yield from [f"{lead}: lines {', '.join([*places[:_MOST_LISTED], *more])}."] * bool(places)


def _with_range_checked(finding: Finding, coverage: Coverage, is_complete: bool) -> tuple[str, str]:
    """An open range that starts too late is wrong, unless another equation covers the levels it leaves out."""
    for row, start, widest in finding.late if finding.is_right else ():
        if gaps := [gap for gap in coverage.gaps(row, widest.first) if gap.first < start]:
            detail = f"it holds for {widest}, but its range leaves out {gaps[0]}, which no other equation covers"
            return ("wrong", detail) if is_complete else ("unchecked", f"{detail} that could be read")
    return finding.verdict, finding.detail
