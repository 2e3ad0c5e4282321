"""Which of the values that the text gives to parameters are in force for each claim."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from symbolic_jsq.manuscripts.sentences import Sentence
from symbolic_jsq.verification.context import cues
from symbolic_jsq.verification.context.items import Item
from symbolic_jsq.verification.context.links import links
from symbolic_jsq.verification.context.sorting import Sorter
from symbolic_jsq.verification.judging.claims import Claim, Setting, Settings
from symbolic_jsq.verification.subject import CheckedModel


@dataclass
class InForce:
    """For the paragraph, for the section, and all so far. What ``is_pinned`` by a caption lasts through its float."""

    near: Settings = field(default_factory=dict)
    wide: Settings = field(default_factory=dict)
    far: Settings = field(default_factory=dict)
    constraint: str = ""
    supposition: str = ""
    is_pinned: bool = False


class _Stated(NamedTuple):
    sentence: int
    settings: Settings


class CaseKeeper:
    def __init__(self, sorter: Sorter, subject: CheckedModel) -> None:
        self._sorter, self._subject, self._section = sorter, subject, 0
        self._afterthoughts: list[_Stated] = []  # in sentences that have no claim of their own
        self._for_tables: defaultdict[str, dict[object, Setting]] = defaultdict(dict)

    def attach(self, sentence: Sentence, items: Sequence[Item], in_force: InForce) -> None:
        self._open(sentence, in_force)
        text, targets = sentence.text, [index for index, item in enumerate(items) if item.claim is not None]
        is_wide = sentence.is_heading or cues.IN_SECTION.search(text) is not None
        section = None if cues.LASTING.search(text) and not is_wide else self._section
        named = self._named_case(sentence, section)
        given: defaultdict[str, dict[int, Setting]] = defaultdict(dict)
        for index, item in enumerate(items):
            if item.role == "setting":
                item.values = self._sorter.settings.read(item.relation, item.conditions, item.position)
            elif item.role == "supposition":
                in_force.supposition = f"it may rest on the supposition on line {item.clause.place.line}"
            elif item.role == "constraint":
                in_force.constraint = f"the condition on line {item.clause.place.line} was not taken into account"
            for name, value in item.values.items():
                given[name][index] = Setting(value, item.clause.place, section)
        stated = {name: found[max(found)] for name, found in given.items()}
        own = {index: dict(stated) for index in targets}
        for name, found in given.items():
            for link in links(sentence.clauses, targets, list(found)) if targets and len(found) > 1 else ():
                own[link.target][name] = found[link.qualifier]
        for index, settings in own.items():
            claim = items[index].claim
            assert claim is not None
            claim.near, claim.far = (
                {**in_force.wide, **in_force.near, **named, **settings},
                {**in_force.far, **settings},
            )
            claim.own, claim.section = settings.keys() | named.keys(), self._section
        in_force.far = {**in_force.far, **stated}
        if not targets or named or in_force.is_pinned or cues.OPENING.match(text):
            in_force.near = {**in_force.near, **named, **stated}
        if is_wide or section is None:
            in_force.wide = {**in_force.wide, **named, **stated}
        if stated and not targets and not in_force.is_pinned:
            self._remember(sentence, items, stated)

    def doubt_what_others_may_set(self, claims: Sequence[Claim]) -> None:
        """Values may also come after a figure, or in a sentence that refers to its table."""
        for claim in claims:
            start = bisect_right(self._afterthoughts, claim.position.sentence, key=lambda each: each.sentence)
            later = [
                each for each in self._afterthoughts[start : start + 1] if each.sentence <= claim.position.sentence + 1
            ]
            rivals = [(name, setting) for each in later for name, setting in each.settings.items()]
            if claim.is_cell:
                rivals += (
                    (name, each) for name, found in self._for_tables.items() for each in list(found.values())[:2]
                )
            for name, setting in rivals:
                known = claim.far[name].value if name in claim.far else self._subject.values.get(name)
                if name not in claim.near and known != setting.value:
                    claim.rival = f"the value of {name} on line {setting.place.line} may be meant for it"

    def _open(self, sentence: Sentence, in_force: InForce) -> None:
        goes_on = cues.CONCLUDING.match(sentence.text) is not None
        if sentence.opens in ("section", "subsection"):
            self._section += sentence.opens == "section"
            in_force.wide = {name: each for name, each in in_force.wide.items() if each.section is None}
        if sentence.opens not in ("", "item") and not (
            in_force.is_pinned or (goes_on and sentence.opens == "paragraph")
        ):
            in_force.near, in_force.constraint = {}, ""
        if cues.GENERAL.search(sentence.text):
            in_force.near, in_force.wide, in_force.far, in_force.constraint = {}, {}, {}, ""
        in_force.supposition = in_force.supposition if goes_on else ""

    def _named_case(self, sentence: Sentence, section: int | None) -> Settings:
        if not cues.SYMMETRIC.search(sentence.text + " case" * sentence.is_heading):
            return {}
        self._sorter.roles.introduced |= self._subject.symmetric.keys() - self._subject.values.keys()
        return {name: Setting(value, sentence.place, section) for name, value in self._subject.symmetric.items()}

    def _remember(self, sentence: Sentence, items: Sequence[Item], stated: Settings) -> None:
        if re.search(r"(?i)\btab(?:les?\b|\.)|⟦tab", sentence.text):
            for name, setting in stated.items():
                self._for_tables[name][setting.value] = setting
        elif not cues.OPENING.match(sentence.text) and not sentence.opens:
            self._afterthoughts.append(_Stated(items[0].position.sentence, stated))
