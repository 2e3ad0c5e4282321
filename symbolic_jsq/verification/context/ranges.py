"""Gives claims their ranges: from their own sentence, from one before it, or from one that refers back to them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy

from symbolic_jsq.manuscripts.sentences import Clause, Sentence
from symbolic_jsq.manuscripts.syntax import letters
from symbolic_jsq.manuscripts.tex.layout import REFERENCE
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.items import Item
from symbolic_jsq.verification.context.links import links
from symbolic_jsq.verification.context.sorting import Sorter
from symbolic_jsq.verification.judging.claims import Claim, Condition

_REFERENCE = re.compile(rf"(?P<to>(?:-+|–|\bto\b|\bthrough\b)[\s(]*)?(?:{REFERENCE.pattern}|\((?P<tag>[\w.]+)\))")
_MOST_REFERRED = 100


class RangeKeeper:
    def __init__(self, sorter: Sorter) -> None:
        self._sorter = sorter
        self._claims: list[Claim] = []
        self._labelled: defaultdict[str, list[int]] = defaultdict(list)
        self._latest: list[Claim] = []
        self._leading: list[Condition] = []  # from an earlier sentence
        self._outlasts_paragraph = False

    def apart(self) -> "RangeKeeper":
        """For a footnote, a float or a table. A range that is in force may or may not be meant for it."""
        other = copy(self)
        other._leading, other._latest = [each._replace(is_loose=True) for each in self._leading], []
        return other

    def attach(self, sentence: Sentence, items: Sequence[Item]) -> None:
        text = sentence.text
        if sentence.opens in ("section", "subsection"):
            self._leading, self._latest = [], []
        elif sentence.opens == "paragraph" and not (self._outlasts_paragraph or cues.CONCLUDING.match(text)):
            self._leading = []
        takers = {k: item for k, item in enumerate(items) if item.claim or item.role in ("definition", "setting")}
        ranges = {k: item.condition for k, item in enumerate(items) if item.condition is not None}
        referring = {
            index: ranges.pop(index)
            for index in list(ranges)
            if index > min(takers, default=index) and cues.REFERRING.search(sentence.clauses[index].lead[-60:])
        }
        self._within(sentence, takers, ranges)
        claims = [(item.claim, item.clause) for item in items if item.claim is not None]
        if claims:  # the further a range reaches, the less sure it is
            self._leading = [each._replace(is_loose=True) for each in self._leading]
            self._latest = [claim for claim, _ in claims]
        for claim, clause in claims:
            for label in clause.labels:
                self._labelled[label].append(len(self._claims))
            self._claims.append(claim)
        for index, condition in referring.items():
            self._afterwards(sentence.clauses[index], condition, text)
        if not takers and (cues.VALID.search(text) or re.match(r"(?i)\W*here\b", text)):
            for index, condition in ranges.items():
                self._afterwards(sentence.clauses[index], condition, text)
        elif sentence.is_heading or cues.OPENING.match(text) or text.endswith(":"):
            first = min(takers, default=len(items))
            self._lead([each for index, each in ranges.items() if index < first], sentence, bool(takers))

    def _within(self, sentence: Sentence, takers: dict[int, Item], ranges: dict[int, Condition]) -> None:
        used = {index: letters(item.relation) for index, item in takers.items()}
        groups: defaultdict[frozenset[str], list[int]] = defaultdict(list)
        for index, condition in ranges.items():
            groups[condition.letters].append(index)
        for own, found in groups.items():
            targets = [k for k, item in takers.items() if own & used[k] or (own == {"n"} and item.claim is not None)]
            for target, index, is_loose, is_direct in links(sentence.clauses, targets, found) if targets else ():
                condition = ranges[index]._replace(is_loose=ranges[index].is_loose or is_loose, is_direct=is_direct)
                takers[target].conditions.append(condition)
        for index, item in takers.items():
            firm = {letter for each in item.conditions if not each.is_loose for letter in each.letters}
            item.conditions[:] = [each for each in item.conditions if not (each.is_loose and each.letters <= firm)]
            open_letters = used[index] - {letter for each in item.conditions for letter in each.letters}
            item.conditions += (each for each in self._leading if item.claim and each.letters & open_letters)
            if (definition := item.definition) is not None:
                free = {letter for letter, is_free in zip(definition.pattern, definition.free) if is_free}
                own_conditions = (each for each in item.conditions if each.letters <= free and not each.is_loose)
                definition.conditions = [each.relation for each in own_conditions if each.relation is not None]

    def _lead(self, conditions: Sequence[Condition], sentence: Sentence, is_used: bool) -> None:
        """As in "Let n > 0", or a heading. Two ranges of one letter are about different things."""
        if conditions:
            counts = Counter(each.letters for each in conditions)
            self._leading = [
                each._replace(is_loose=each.is_loose or is_used) for each in conditions if counts[each.letters] == 1
            ]
            self._outlasts_paragraph = sentence.is_heading or sentence.text.endswith(":") or not is_used

    def _afterwards(self, clause: Clause, condition: Condition, text: str) -> None:
        """As in "This holds for n > 0", or "Equations (3) to (5) hold for n > 0"."""
        named = list(self._referred(re.split(r"(?i)\bequations?\b|\beqs?\.", clause.lead)[-1]))
        points_back = cues.POINTING_BACK.match(text) is not None and "⟦" not in clause.lead
        claims = named or self._latest[-_MOST_REFERRED:] * points_back
        is_level = all(self._sorter.roles.is_level(letter) for letter in condition.letters)
        if is_level and not claims and re.search(r"(?i)equation|relation|⟦|\([0-9]", text):
            self._sorter.leave_unchecked(
                clause.place, "range", "it is not clear which equations this range is meant for"
            )
        is_for_all = bool(named) or re.match(r"(?i)\W*(?:these|both|they|all)", text) is not None
        for claim in claims:
            if condition.letters & letters(claim.relation) or (named and condition.letters == {"n"}):
                is_loose = condition.is_loose or not (is_for_all or claim is claims[-1])
                claim.later_ranges.append(condition._replace(is_direct=bool(named), is_loose=is_loose))

    def _referred(self, words: str) -> Iterator[Claim]:
        previous = None
        for match in _REFERENCE.finditer(words):
            label = match[2] or match["tag"] or ""
            found = self._labelled.get(label) or [k for each in label.split(",") for k in self._labelled.get(each, ())]
            span = range(previous + 1, found[-1] + 1) if match["to"] and previous is not None and found else found
            yield from (self._claims[k] for k in span[-_MOST_REFERRED:])
            previous = found[-1] if found else None
