"""The parameters in one row of a table."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.model.counts import Stated, stated_scenario
from symbolic_jsq.jsq.model.headers import count_name, standard_name
from symbolic_jsq.jsq.model.scenarios import Defaults
from symbolic_jsq.reading.numbers import read_number
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.symbols import squeezed
from symbolic_jsq.reading.text import Text

_LISTS = ("mu", "p", "q", "counts")


def is_single_number(name: str) -> bool:
    """Whether a known column holds one number a cell."""
    return name not in (*_LISTS, "measure")


def parameter_name(header: str) -> str | None:
    return standard_name(header) or count_name(header)


def has_rows_by_classes(table: Sheet, counts: Any) -> bool:
    """Whether a column has counts, or there are ``counts`` and a column has a rate or a weight."""
    return any(count_name(name) or (counts is not None and name != "lam") for name in _parameter_columns(table))


def _parameter_columns(table: Sheet) -> list[str]:
    return [name for name in table.known if parameter_name(name) == name]


class ScenarioReader:
    def __init__(self, table: Sheet, defaults: Defaults, counts: Any, is_by_classes: bool) -> None:
        self._table, self._defaults, self._counts, self._is_by_classes = table, defaults, counts, is_by_classes
        self.names = _parameter_columns(table)

    def stated(
        self, row: Row, varied: Mapping[str, Any] | None = None, known: Mapping[str, Fraction] | None = None
    ) -> Stated:
        """The row's values, then the varied ones, with the defaults for whatever neither gives."""
        table = self._table
        cells = {
            name: row.cells[table.known[name]] if name in _LISTS else table.number(row, name) for name in self.names
        }
        try:
            for name, cell in cells.items():
                if not cell.strip():
                    raise InputError(f"{name} is empty: fill it in, or remove the row.")
            numbers = {
                name: cell if name in _LISTS or name[0] == "p" else read_number(name, cell)
                for name, cell in cells.items()
            }
            changes = {**numbers, **(varied or {})}
            stated = stated_scenario(self._defaults, self._counts, changes, known or {}, self._is_by_classes)
            stated.parameters.require_numbers("each scenario")
            return stated
        except InputError as error:
            raise table.error(row, str(error)) from None


def queue_sheet(text: Text, recognise: Callable[[str], str | None]) -> Sheet:
    sheet = Sheet(text, lambda header: count_name(header) or recognise(header), is_single_number, parameter_name)
    _refuse_doubtful_headers(sheet)
    return sheet


def _refuse_doubtful_headers(sheet: Sheet) -> None:
    """A parameter's column that was carried through as text, or read in another unit, would change the model."""
    for header in sheet.others.values():
        match = re.match(r"(?:mu|p|q)[0-9](?![0-9])|lam(?=$|[^a-z]|per|in)", squeezed(header))
        if match and (name := standard_name(match[0])) not in sheet.known:
            raise sheet.error(sheet.header, f"the column {quoted(header)} may mean {name}: name it so, or unlike it.")
    rates = (sheet.header.cells[index] for name, index in sheet.known.items() if name.startswith(("lam", "mu")))
    units = {
        unit.lower() for header in rates for unit in re.findall(r" [(\[]([^()\[\]]*[A-Za-z][^()\[\]]*)[)\]]", header)
    }
    if len(units) > 1:
        raise sheet.error(sheet.header, f"the rates are in {' and '.join(map(quoted, sorted(units)))}: use one unit.")
