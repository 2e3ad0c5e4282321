"""JSON, CSV and plain tables."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from tabulate import tabulate

from symbolic_jsq.parameters.numbers import exact_text
from symbolic_jsq.parameters.parameter_set import Parameters, Value

SCREEN_WIDTH = 110


def json_text(content: dict[str, Any]) -> str:
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([[_csv_cell(cell) for cell in row] for row in rows])
    return stream.getvalue()


def table_text(header: Sequence[str], rows: Sequence[Sequence[str]], left_columns: int | None = None) -> str:
    """Cells stay the text they are. Columns after ``left_columns`` are set flush right."""
    sides = ["left" if left_columns is None or k < left_columns else "right" for k in range(len(header))]
    lines = tabulate(rows, header, disable_numparse=True, preserve_whitespace=True, colalign=sides).split("\n")
    lines[1] = lines[1][: max(SCREEN_WIDTH, len(lines[0].rstrip()))]  # a long value needs no rule as long
    return "\n".join(line.rstrip() for line in lines)


def parameter_text(value: Value, decimal: bool = True) -> str:
    if hasattr(value, "free_symbols"):
        from symbolic_jsq.output.expressions import TextPrinter

        return TextPrinter().line(value)
    return exact_text(value, decimal)


def parameters_json(parameters: Parameters, decimal: bool = True) -> dict[str, Any]:
    return parameters.map(lambda value: parameter_text(value, decimal))._asdict()


def parameters_text(parameters: Parameters, decimal: bool = True, with_lam: bool = True) -> str:
    """``lam = 4, mu = (4.5, 3, 5), ...``."""
    lam, *lists = parameters_json(parameters, decimal).items()
    parts = [f"{name} = ({', '.join(values)})" for name, values in lists]
    return ", ".join([f"lam = {lam[1]}", *parts] if with_lam else parts)


def inert(text: str) -> str:
    """Users' text for a CSV cell. A leading apostrophe keeps a spreadsheet from running it as a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_formula and not re.fullmatch(r"\s*[+-]?[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?", text) else text


def printable(text: str) -> str:
    """Users' text for a terminal: on one line, and with no control characters."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _csv_cell(cell: object) -> object:
    return str(cell).lower() if isinstance(cell, bool) else cell
