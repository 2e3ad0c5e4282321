"""Reads a file in whatever encoding and line ending it was saved with."""

import codecs
import os
import re
from typing import IO, NamedTuple

from symbolic_jsq.errors import InputError, quoted

Source = str | os.PathLike[str] | IO[str] | IO[bytes]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\0-\x08\x0e-\x1f]")
_SPREADSHEET_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Code pages with Greek letters. One is chosen only if it turns a header's bytes into our own lambda or mu.
_GREEK_PAGES = ("cp1253", "cp932", "gb18030")
_GREEK_HEADER = re.compile(r"(?:^|[,;\t|\"])\s*(?:λ|μ[_ ]?[0-9]+)\s*(?:$|[,;\t|\"])", re.MULTILINE)


class Text(NamedTuple):
    content: str  # with \n for every line ending
    name: str
    guess: str | None  # the code page, if it had to be assumed


def read_text(source: Source, most_bytes: int, encoding: str | None = None) -> Text:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else str(getattr(source, "name", "the input"))
    data = _read(source, name, most_bytes + 1)
    if len(data) > most_bytes:
        raise too_large(name, most_bytes)
    content, guess = (data, None) if isinstance(data, str) else _decode(data, name, encoding)
    if len(_CONTROL.findall(content[:100_000].rstrip("\0"))) > 1 + min(len(content), 100_000) // 200:
        raise InputError(f"{name} is not a text file: save it as LaTeX, CSV or plain text.")
    content = (
        content.replace("\0", " ")
        .replace("\ufeff", "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
    )
    return Text(content.rstrip("\x1a"), name, guess)


def too_large(name: str, most_bytes: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {most_bytes // 10**6} MB: split it.")


def _read(source: Source, name: str, size: int) -> str | bytes:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise InputError(f"{quoted(source)} is not a file: give a path, or an open file.")
        return source.read(size)
    try:
        with open(source, "rb") as stream:
            return stream.read(size)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {quoted(name, 200)} ({cause}): check the path.") from None


def _decode(data: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    if data.startswith(_SPREADSHEET_STARTS):
        raise InputError(f"{name} is a workbook or an archive: save the sheet as CSV.")
    encoding = encoding or next((page for mark, page in _MARKS if data.startswith(mark)), None) or _unmarked_wide(data)
    try:
        return data.decode(encoding or "utf-8"), None
    except LookupError:
        raise InputError(f"There is no encoding {quoted(encoding)}: name one like utf-8 or cp1252.") from None
    except UnicodeError as error:
        if encoding is not None:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{name}, line {line}: the text is not valid {encoding}: save it as UTF-8.") from None
    content = data.decode("utf-8", "replace")
    if 2 * content.count("\ufffd") < len(re.findall("[^\0-\x7f]", content)):  # UTF-8 with a few stray bytes
        return content, "utf-8"
    for page in _GREEK_PAGES:
        content = data.decode(page, "replace")
        if "\ufffd" not in content and _GREEK_HEADER.search(content[:10_000].replace("\r", "\n")):
            return content, page
    return data.decode("cp1252", "replace"), "cp1252"


def _unmarked_wide(data: bytes) -> str | None:
    """UTF-16 without a byte-order mark has a zero in nearly every other byte."""
    start = data[:1000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
