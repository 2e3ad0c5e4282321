"""Numbers as spreadsheets write them. One that could mean two things is an error, never a guess."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from symbolic_jsq.errors import InputError, quoted

_GROUPED = r"[+-]?[1-9][0-9]{0,2}"
_EITHER_WAY = re.compile(rf"{_GROUPED}([.,])[0-9]{{3}}")
_DECIMAL = re.compile(r"[+-]?[0-9]*([.,])[0-9]+(?:[eE][+-]?[0-9]+)?%?")
_THOUSANDS = re.compile(rf"{_GROUPED}([.,' ’])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)[.,][0-9]+)?")
_MIXED_FRACTION = re.compile(r"([0-9]{1,15}) +([0-9]{1,15})/([0-9]{1,15})")
_PERCENT = re.compile(r"([0-9]{0,100}\.?[0-9]{1,100}) ?%")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells leave no doubt about."""
    matches = (_DECIMAL.fullmatch(text) for text in map(_trimmed, cells) if not _EITHER_WAY.fullmatch(text))
    return {match[1] for match in matches if match}


def plain_number(cell: str, marks: set[str], delimiter: str) -> str:
    """The cell as we write numbers, keeping its printed precision. Anything else comes back unchanged.

    >>> [plain_number(cell, {","}, ";") for cell in ("4,50", "1.234,5", "1 1/2", "12,5 %")]
    ['4.50', '1234.5', '3/2', '0.125']
    """
    text = _trimmed(cell)
    if match := _EITHER_WAY.fullmatch(text):
        # With no other evidence, a comma is a decimal mark only in the files that semicolons separate.
        if (marks or {"," if delimiter == ";" else "."}) != {match[1]}:
            raise InputError(
                f"{quoted(text)} could be {text.replace(',', '.')} or {text.replace(match[1], '')}: "
                "write it without a thousands separator, or with a fourth decimal."
            )
    elif match := _THOUSANDS.fullmatch(text):
        text = text.replace(match[1], "")
    if _DECIMAL.fullmatch(text.replace(" %", "%")):
        text = text.replace(",", ".")
    if match := _MIXED_FRACTION.fullmatch(text):
        return f"{int(match[1]) * int(match[3]) + int(match[2])}/{match[3]}"
    if match := _PERCENT.fullmatch(text):
        return str(Decimal(f"{match[1]}e-2"))
    return text


def _trimmed(cell: str) -> str:
    if not cell.isascii():
        spaced = re.sub(r"(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", cell)  # 4½ is not 41/2
        if not re.search("[⁰-⁹²³¹]", spaced):  # nor is 10² 102
            cell = unicodedata.normalize("NFKC", spaced).replace("⁄", "/").replace("−", "-").replace("\u200b", "")
    text = cell.strip()
    # Two ways of keeping a spreadsheet from turning 1/3 into a date.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
