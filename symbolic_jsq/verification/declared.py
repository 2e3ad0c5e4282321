"""Notation that the user declares, as in ``x=P``, ``A_0=A_2`` or ``L=E[n]``."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.manuscripts.parser import parse
from symbolic_jsq.manuscripts.plain import plain_atoms
from symbolic_jsq.manuscripts.syntax import Name, Node, Number, Relation, UnreadableError, letter_of
from symbolic_jsq.manuscripts.tex.scanner import Place
from symbolic_jsq.verification.subject import CheckedModel

Declarations = str | Iterable[str] | Mapping[str, str]
_OURS = ("P", "G", "z", "lam", "mu")


class Declared:
    """A name for another name is replaced wherever it stands. Anything else is one of the ``definitions``."""

    def __init__(self, given: Declarations) -> None:
        texts = (
            [f"{k}={v}" for k, v in given.items()]
            if isinstance(given, Mapping)
            else [given]
            if isinstance(given, str)
            else given
        )
        self.texts = [
            each.strip()
            for text in texts
            for each in re.split(r",(?=\s*[^\s,=()\[\]]+\s*=)", str(text))
            if each.strip()
        ]
        self._names: dict[tuple[str, tuple[Node, ...]], Name] = {}
        self.definitions: list[Relation] = []
        for text in self.texts:
            theirs, ours = _sides(text)
            if letter_of(theirs) in _OURS and letter_of(ours) not in ("", *_OURS):
                theirs, ours = ours, theirs
            if (
                isinstance(theirs, Name)
                and isinstance(ours, Name)
                and all(isinstance(each, Number) for each in theirs.sub)
            ):
                self._names[theirs.base, theirs.sub] = ours
            else:
                self.definitions.append(Relation((":=",), (theirs, ours)))

    @property
    def words(self) -> set[str]:
        """The names of several letters."""
        return {word for text in self.texts for word in re.findall("[A-Za-z]{2,}", text.partition("=")[0])}

    def applied(self, node: Any, subject: CheckedModel) -> Any:
        """To a tree, or to any part of one."""
        if not self._names or not (isinstance(node, Node) or type(node) is tuple):
            return node
        if isinstance(node, tuple):
            return tuple(self.applied(each, subject) for each in node)
        changed = replace(node, **{each.name: self.applied(getattr(node, each.name), subject) for each in fields(node)})
        if not isinstance(changed, Name):
            return changed
        if whole := self._names.get((changed.base, changed.sub)):
            return replace(changed, base=whole.base, sub=whole.sub)
        stem = self._names.get((changed.base, ()))
        suffix = "".join(each.text if isinstance(each, Number) else "?" for each in changed.sub)
        is_kept = stem is None or stem.sub or (stem.base == "P" and subject.parameter_name(changed.base + suffix))
        return changed if stem is None or is_kept else replace(changed, base=stem.base)


def _sides(text: str) -> tuple[Node, Node]:
    try:
        tree = parse(plain_atoms(re.sub(r"[\\$]", "", text), Place("--notation", 1)))
    except UnreadableError as error:
        raise InputError(
            f"The notation {quoted(text)} is not understood ({error}): write it like x=P or L=E[L_1]."
        ) from None
    if not isinstance(tree, Relation) or tree.signs != ("=",):
        raise InputError(f"The notation {quoted(text)} is not of the form THEIRS=OURS: write it like x=P or L=E[L_1].")
    return tree.sides[0], tree.sides[1]
