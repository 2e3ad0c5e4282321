"""Which scenarios a sweep has, and which columns. All are checked here, before any is solved."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from symbolic_jsq import limits, progress
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.measures.catalogue import Indices, chosen_columns, column_name
from symbolic_jsq.parameters.numbers import exact_text
from symbolic_jsq.parameters.parameter_set import Parameters, split_list
from symbolic_jsq.parameters.scenarios import Defaults, scenario
from symbolic_jsq.parameters.symbols import spelled_in_ascii, standard_name
from symbolic_jsq.reading.scenarios import ScenarioReader, is_single_number
from symbolic_jsq.reading.table import Row, Table
from symbolic_jsq.reading.text import Source, read_text
from symbolic_jsq.sweeps.axes import Axis, require_size

# Western text seldom has three accented letters in a row, and other alphabets read as cp1252 nearly always do.
_GARBLED = re.compile("[\u0080-\u024f\u2020-\u2030]{3}|\ufffd")
_UNDECODED = re.compile("\ufffd")


class Scenario(NamedTuple):
    parameters: Parameters
    extras: tuple[str, ...]  # the input's other cells
    varied: tuple[Fraction, ...]


class Plan:
    """Each row of the input, if there is one, at each point of the grid. The last axis changes fastest."""

    def __init__(
        self,
        defaults: Defaults,
        vary: Sequence[tuple[str, Any]],
        source: Source | None,
        encoding: str | None,
        measures: str | Sequence[str],
    ) -> None:
        # Lists are read once, since an iterator could not be read again.
        lists = (
            value if value is None or isinstance(value, str) else split_list(name, value)
            for name, value in zip(["mu", "p", "q"], defaults[1:])
        )
        self._defaults = Defaults(defaults.lam, *lists)
        self.axes: dict[str, Axis] = {}
        for given, values in vary:
            name = self._axis_name(given)
            if name in self.axes:
                raise InputError(f"{name} is varied twice: give all its values in one list.")
            self.axes[name] = Axis(name, values)
        self.points = points = prod(axis.size for axis in self.axes.values())
        require_size(points)

        self.notes: list[str] = []
        self._table = None if source is None else self._read_table(source, encoding)
        self.size = points * (1 if self._table is None else sum(1 for _ in self._table.rows()))
        require_size(self.size)
        self.first, self.changing = self._survey()
        self.columns: list[tuple[str, Indices]] = chosen_columns(measures, self.first.queues)
        self.extra_names = self._extra_names()

    def __iter__(self) -> Iterator[Scenario]:
        for row in [None] if self._table is None else self._table.rows():
            extras = (
                () if row is None or self._table is None else tuple(row.cells[i].strip() for i in self._table.others)
            )
            for varied in _grid(list(self.axes.values())):
                yield Scenario(self._parameters(row, dict(zip(self.axes, varied))), extras, varied)

    def moved(self, name: str, value: Fraction) -> Parameters:
        """The first scenario, with another value for one parameter or axis."""
        first = {each: next(iter(axis)) for each, axis in self.axes.items()}
        return self._parameters(None if self._table is None else next(self._table.rows()), first | {name: value})

    def _parameters(self, row: Row | None, varied: dict[str, Fraction]) -> Parameters:
        symbols = {name: value for name, value in varied.items() if not _is_parameter(name)}
        changes: dict[str, Any] = {name: value for name, value in varied.items() if name not in symbols}
        defaults = (
            Defaults(*(_substituted(*each, symbols) for each in self._defaults._asdict().items()))
            if symbols
            else self._defaults
        )
        if row is not None and self._table is not None:
            return ScenarioReader(self._table, defaults).parameters(row, changes)
        try:
            return scenario(defaults, changes)
        except InputError as error:
            place = ", ".join(f"{name} = {exact_text(value)[:40]}" for name, value in varied.items())
            raise InputError(f"At {place}: {error}" if place else str(error)) from None

    def _axis_name(self, given: str) -> str:
        """A parameter, or a symbol that stands in the parameters, as m does in --mu m,m,5."""
        name, symbol = standard_name(str(given)), spelled_in_ascii(str(given)[:100])
        if name is not None and _is_parameter(name):
            return name
        texts = (re.split(r"[^\w]+", spelled_in_ascii(str(value))) for value in self._defaults if value is not None)
        if symbol[:1].isalpha() and any(symbol in words for words in texts):
            return symbol
        raise InputError(f"Cannot vary {quoted(given)}: name lam, mu_i, p_i or q_i, or a symbol as in --mu m,m,5.")

    def _read_table(self, source: Source, encoding: str | None) -> Table:
        text = read_text(source, limits.TABLE_BYTES, encoding)
        table = Table(text, standard_name, is_single_number)
        if text.guess is not None:
            if garbled := (_GARBLED if text.guess == "cp1252" else _UNDECODED).search(text.content):
                line = text.content.count("\n", 0, garbled.start()) + 1
                raise InputError(
                    f"{text.name}, line {line}: the encoding is unclear: name it, as in --encoding cp1251."
                )
            self.notes.append(
                f"{text.name} is not Unicode, and was read as {text.guess}. If that is wrong, name its encoding."
            )
        if next(table.rows(), None) is None:
            raise InputError(f"{text.name} has a header but no scenarios: add a row for each.")
        return table

    def _survey(self) -> tuple[Parameters, list[str]]:
        """The first scenario, and the parameters that differ from it in any other."""
        progress.announce("checking the scenarios")
        scenarios = iter(self)
        first = next(scenarios).parameters
        unchanged = dict(first.named())
        for number, (parameters, _, _) in enumerate(scenarios, 2):
            if parameters.queues != first.queues:
                raise InputError(
                    f"Scenario {number} has {parameters.queues} queues, not {first.queues}: sweep each size apart."
                )
            unchanged = {name: value for name, value in parameters.named() if unchanged.get(name) == value}
        return first, [name for name, _ in first.named() if name not in unchanged]

    def _extra_names(self) -> list[str]:
        """The input's own headers, made distinct from ours and from each other."""
        taken = {*dict(self.first.named()), *self.axes, "stable", "certified", *(column_name(*c) for c in self.columns)}
        names = []
        for name in [] if self._table is None else self._table.others.values():
            while name in taken:
                name = f"input_{name}"
            taken.add(name)
            names.append(name)
        return names


def _is_parameter(name: str) -> bool:
    return re.fullmatch(r"lam|(mu|p|q)_[0-9]+", name) is not None


def _substituted(name: str, given: Any, symbols: Mapping[str, Fraction]) -> Any:
    def value(item: Any) -> Any:
        return (
            symbols.get(spelled_in_ascii(str(item)), item) if isinstance(item, str) or hasattr(item, "name") else item
        )

    if given is None or name == "lam":
        return value(given)
    items = list(map(value, split_list(name, given)))
    return ":".join(map(str, items)) if isinstance(given, str) and ":" in given else items


def _grid(axes: list[Axis]) -> Iterator[tuple[Fraction, ...]]:
    """As itertools.product, which would hold every axis in memory."""
    if not axes:
        yield ()
        return
    for value in axes[0]:
        yield from ((value, *rest) for rest in _grid(axes[1:]))
