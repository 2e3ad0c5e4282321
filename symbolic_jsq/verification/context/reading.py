"""Goes through a manuscript's sentences in order, and gives each claim all that its surroundings add to it."""

from collections.abc import Sequence
from copy import copy

from symbolic_jsq.manuscripts.sentences import Grid, Inset, Part, Sentence
from symbolic_jsq.manuscripts.syntax import Relation
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.items import Item
from symbolic_jsq.verification.context.ranges import RangeKeeper
from symbolic_jsq.verification.context.sorting import Sorter
from symbolic_jsq.verification.context.special_cases import CaseKeeper, InForce
from symbolic_jsq.verification.context.tables import TableReader
from symbolic_jsq.verification.judging.claims import Claim
from symbolic_jsq.verification.meaning.indices import Indices


class Reading:
    """``claims`` are in order. ``sorter`` has what is not to be judged."""

    def __init__(self, indices: Indices, parts: Sequence[Part], declared: Sequence[Relation]) -> None:
        self._subject, self.sorter = indices.subject, Sorter(indices)
        self.claims: list[Claim] = []
        self.has_convention = False  # such as that P is 0 where there is no state
        self._ranges, self._cases = RangeKeeper(self.sorter), CaseKeeper(self.sorter, indices.subject)
        self._tabled: list[Sentence] = []  # tables of parameters, which hold for the text after them
        for relation in declared:
            self.sorter.defining.declare(relation)
        self._read(parts, InForce(), self._ranges)
        self._cases.doubt_what_others_may_set(self.claims)

    def _read(self, parts: Sequence[Part], in_force: InForce, ranges: RangeKeeper) -> None:
        captions = _captions(parts)
        for index, part in enumerate(parts):
            if isinstance(part, Sentence):
                self._sentence(part, in_force, ranges)
            elif isinstance(part, Grid):
                own = self._under(captions.get(index), in_force)
                self._tabled += (table := TableReader(part, self.sorter)).parameters()
                for sentence, has_cells, doubt in table.sentences():
                    self._sentence(sentence, copy(own), ranges.apart(), has_cells, doubt)
            elif part not in captions.values():
                self._inset(part, in_force, ranges.apart())
            while ranges is self._ranges and self._tabled:
                self._sentence(self._tabled.pop(0), in_force, ranges)

    def _inset(self, inset: Inset, in_force: InForce, ranges: RangeKeeper) -> None:
        """A float takes its parameters from its caption and its notes, wherever they stand."""
        captions = [part for part in inset.parts if isinstance(part, Inset) and part.is_caption]
        shared = captions[0] if len(captions) == 1 else None
        own = self._under(shared, in_force)
        parts = [part for part in inset.parts if part is not shared]
        self._read(sorted(parts, key=lambda part: shared is not None and not isinstance(part, Sentence)), own, ranges)

    def _under(self, caption: Inset | None, in_force: InForce) -> InForce:
        """What is in force under a caption, which the paragraph beside it has no part in."""
        own = copy(in_force)
        if caption is not None:
            own.near, own.is_pinned = {}, True
            self._read(caption.parts, own, self._ranges.apart())
        return own

    def _sentence(
        self, sentence: Sentence, in_force: InForce, ranges: RangeKeeper, has_cells: bool = False, doubt: str = ""
    ) -> None:
        items = self.sorter.sort(sentence)
        ranges.attach(sentence, items)
        self._cases.attach(sentence, items, in_force)
        doubt = doubt or self._hedge(sentence, items) or in_force.supposition or in_force.constraint
        self.has_convention |= bool(cues.CONVENTION.search(sentence.text) and sentence.clauses)
        has_bounds = any(item.role == "bound" for item in items)
        previous = self.claims[-1] if self.claims and sentence.opens not in ("section", "subsection") else None
        for item in items:
            if previous is not None and _goes_on(item):
                previous.doubt = previous.doubt or f"line {item.clause.place.line} may go on with it"
            if (claim := item.claim) is not None:
                is_bounded = has_bounds and not claim.stability and bool(set(claim.relation.signs) - {"=", "~"})
                claim.doubt = claim.doubt or doubt or "its sentence has conditions that were not used" * is_bounded
                if cues.CONDITIONAL.match(item.clause.trail) and not (claim.conditions or claim.own or claim.stability):
                    claim.doubt = claim.doubt or "the condition that follows it is not understood"
                claim.is_example = cues.EXAMPLE.search(sentence.text) is not None
                claim.is_cell, previous = has_cells, claim
                self.claims.append(claim)

    def _hedge(self, sentence: Sentence, items: Sequence[Item]) -> str:
        formulas = " ".join("".join(atom.text for atom in clause.atoms[:9]) for clause in sentence.clauses)
        found = cues.HEDGING.search(sentence.text) or self._subject.other_models.search(f"{sentence.text} {formulas}")
        found = found or (None if any(item.values for item in items) else cues.SPECIAL.search(sentence.text))
        if sentence.text.endswith("?"):
            return "it is a question"
        return f"its sentence says {found[0].strip(' •')!r}" if found else ""


def _goes_on(item: Item) -> bool:
    """Whether a clause starts in the middle of a statement."""
    start, *rest = item.clause.atoms
    return len(rest) > 1 and (start.kind == "relation" or (start.is_sign("+-*") and not item.clause.has_relation))


def _captions(parts: Sequence[Part]) -> dict[int, Inset]:
    """For each table that has a caption just before it or just after it, whichever the first one does."""
    found: dict[int, Inset] = {}
    for index, part in enumerate(parts):
        if isinstance(part, Inset) and part.is_caption:
            beside = (k for k in (index - 1, index + 1) if 0 <= k < len(parts) and isinstance(parts[k], Grid))
            found |= dict.fromkeys([k for k in beside if k not in found][:1], part)
    return found
