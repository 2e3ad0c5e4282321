"""The files that a manuscript includes. Only those within its own folder are ever opened."""

import os
from pathlib import Path

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.reading.text import read_text


class NotReadError(Exception):
    """The message says why a file is not read."""


class Folder:
    """``main`` is None for a manuscript that is not a file, which so can include none."""

    def __init__(self, main: str | None, encoding: str | None) -> None:
        self._root = None if main is None else Path(main).absolute().parent.resolve()
        self._shown, self._encoding = os.path.dirname(main or ""), encoding
        self._room = limits.MANUSCRIPT_BYTES

    def read(self, name: str, suffix: str, beside: str) -> tuple[str, str]:
        """The text and the name of a file. It is sought from the main file, and then from the file ``beside``."""
        if self._root is None:
            raise NotReadError(f"{quoted(name)} is not read, since the manuscript is not a file: give its path")
        folders = (self._root, self._root / os.path.relpath(os.path.dirname(beside) or ".", self._shown or "."))
        try:
            paths = [(folder / (name + end)).resolve() for folder in folders for end in (suffix, "")]
            inside = [path for path in paths if path.is_relative_to(self._root)]
            path = next((path for path in inside if path.is_file()), None)
        except (OSError, ValueError, RuntimeError):
            raise NotReadError(f"{quoted(name)} is not the name of a file") from None
        if path is None:
            cause = "was not found" if len(inside) == len(paths) else "is outside the manuscript's folder"
            raise NotReadError(f"{quoted(name)} {cause}, so it is not read: put it in that folder")
        try:
            content = read_text(path, limits.MANUSCRIPT_BYTES, self._encoding).content
        except InputError as error:
            raise NotReadError(str(error).replace(str(path), quoted(name)).rstrip(".")) from None
        self._room -= len(content) + 1000
        if self._room < 0:
            raise InputError(
                f"The included files are together above the limit of {limits.MANUSCRIPT_BYTES // 10**6} MB: verify "
                "them one at a time."
            )
        return content, os.path.join(self._shown, path.relative_to(self._root))
