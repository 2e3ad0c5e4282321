"""Decides what kind of file is to be verified, and hands it to the verifier of its kind of model."""

import os
import re
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePath
from typing import Protocol

from symbolic_jsq import limits
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.errors import InputError
from symbolic_jsq.manuscripts.reader import Manuscript, read_manuscript
from symbolic_jsq.manuscripts.tex.files import Folder
from symbolic_jsq.reading.sheet import Row, Sheet, find_header
from symbolic_jsq.reading.text import Source, Text, read_text, too_large
from symbolic_jsq.sweeps.chains import constant_of
from symbolic_jsq.verification.chains import CheckedChain
from symbolic_jsq.verification.declared import Declared
from symbolic_jsq.verification.manuscript import verify_manuscript
from symbolic_jsq.verification.own_chain import chain_checks
from symbolic_jsq.verification.report import Check, Verification
from symbolic_jsq.verification.sheets import claim_column, verify_sheet
from symbolic_jsq.verification.subject import CheckedModel

_HEADER = re.compile(r"^[%#] model: [^\n]*?, with ([^\n]*)$", re.MULTILINE)


class Verifier(Protocol):
    """For the built-in queues, or for a chain."""

    @property
    def words(self) -> Set[str]:
        """The model's names of several letters."""

    def own_checks(self) -> Sequence[Check]: ...

    def header(self, text: str) -> str | None:
        """The standard name of a column."""

    def sheet(self, text: Text) -> Verification: ...

    def subject(self, source: str, manuscript: Manuscript) -> CheckedModel: ...


def run_verification(
    source: Source | None, verifier: Verifier, encoding: str | None, declared: Declared, strict: bool
) -> Verification:
    if source is None:
        if declared.texts:
            raise InputError("A notation is for a manuscript: name a file, or drop it.")
        return Verification(tuple(verifier.own_checks()), strict=strict)
    text = read_text(source, limits.TABLE_BYTES, encoding)
    suffix = PurePath(text.name).suffix.lower()
    if suffix in (".csv", ".tsv") or (suffix not in (".tex", ".md") and _looks_like_table(text, verifier)):
        report = verifier.sheet(text)
    else:
        if len(text.content) > limits.MANUSCRIPT_BYTES:
            raise too_large(text.name, limits.MANUSCRIPT_BYTES)
        is_file = isinstance(source, str | os.PathLike) or os.path.isfile(text.name)
        manuscript = read_manuscript(
            text, Folder(text.name if is_file else None, encoding), verifier.words | declared.words
        )
        report = verify_manuscript(manuscript, verifier.subject(text.content, manuscript), declared)
    if all(check.verdict == "unchecked" for check in report.checks):
        first = report.checks[0] if report.checks else None
        reason = f" (line {first.line} is unchecked: {first.detail})" if first else ""
        raise InputError(
            f"{text.name} has nothing that can be checked{reason}: write equations in P_{{n,d}} or G_d(z) as derive "
            "prints them, or a table of claimed values. For another model give --model, and for other letters "
            "--notation."
        )
    return replace(report, strict=strict, source=text.name)


def _looks_like_table(text: Text, verifier: Verifier) -> bool:
    found = find_header(text._replace(content=text.content[:20_000]), verifier.header)
    if found is None or re.search(r"=|\\\\", "".join(found[1].cells)):
        return False
    return sum(verifier.header(cell) is not None for cell in found[1].cells) > 1


class ChainVerifier:
    def __init__(self, instance: Instance, indices: Sequence[str]) -> None:
        self._instance, self._indices = instance, indices
        # Its names do not depend on the constants, which the file may still have to give.
        shaping = {
            name: 1
            for name, each in instance.description.constants.items()
            if name in instance.missing and each.kind != "double"
        }
        self._named = CheckedChain(instance.replaced(shaping), indices)
        self.words = self._named.words

    def own_checks(self) -> Sequence[Check]:
        return chain_checks(CheckedChain(self._instance))

    def header(self, text: str) -> str | None:
        return claim_column(text) or constant_of(self._instance, text) or self._named.column(text)

    def sheet(self, text: Text) -> Verification:
        table = Sheet(text, self.header, lambda name: name != "measure", lambda name: constant_of(self._instance, name))
        constants = [name for name in table.known if constant_of(self._instance, name)]

        @lru_cache(maxsize=256)
        def numeric(values: tuple[str, ...]) -> CheckedModel:
            instance = self._instance.replaced(dict(zip(constants, values)))
            instance.require_numbers()
            return CheckedChain(instance)

        def subject_of(row: Row) -> CheckedModel:
            values = tuple(table.number(row, name) for name in constants)
            try:
                return numeric(values)
            except InputError as error:
                raise table.error(row, str(error)) from None

        return verify_sheet(table, [name for name in table.known if self._named.column(name)], subject_of)

    def subject(self, source: str, manuscript: Manuscript) -> CheckedModel:
        """The comment that ``derive`` writes fills in the constants that are not given."""
        header, instance = _HEADER.search(source), self._instance
        stated: Mapping[str, str] = dict(re.findall(r"(\w+) = ([^,]+)", header[1])) if header else {}
        others = {
            name: value
            for name, value in stated.items()
            if name in instance.description.constants.keys() - instance.given
        }
        return CheckedChain(instance.replaced(others), self._indices, given=instance.given.keys())
