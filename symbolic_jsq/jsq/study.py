"""The queues as the subject of a sweep."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from symbolic_jsq import limits
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.case import QueueCase
from symbolic_jsq.jsq.model.counts import counted, entries_of, stated_scenario
from symbolic_jsq.jsq.model.headers import count_name, standard_name
from symbolic_jsq.jsq.model.parameters import repeated_rate
from symbolic_jsq.jsq.model.rows import ScenarioReader, has_rows_by_classes, queue_sheet
from symbolic_jsq.jsq.model.scenarios import Defaults, is_parameter, substituted
from symbolic_jsq.measures.columns import LIMIT, split_names
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.symbols import names_in, spelled_in_ascii
from symbolic_jsq.reading.text import Text
from symbolic_jsq.reading.values import read_value, split_list
from symbolic_jsq.sweeps.load import LOAD, checked_load, load_tie
from symbolic_jsq.sweeps.study import Tie


class QueueStudy:
    """A count is varied as ``count_i``, as a symbol in the counts or, for a single rate, as ``queues``."""

    fails_late = False
    usual_measures = "mean_length,mean_sojourn,correlation,gini"

    def __init__(
        self,
        given: Defaults,
        queues: int | None,
        counts: Any,
        varied: Sequence[str],
        measures: str | Sequence[str] | None,
    ) -> None:
        counts = "queues" if counts is None and "queues" in varied else counts
        self._counts = None if counts is None else entries_of("counts", counts)
        self._is_by_classes = bool(names_in(self._counts)) or any(count_name(str(name)) for name in varied)
        has_counts = counts is not None or self._is_by_classes
        if queues is not None and has_counts:
            raise InputError("queues and counts both set the number of queues: drop --queues.")
        # Lists are read once, since an iterator could not be read again.
        listed = entries_of if has_counts else split_list
        lists = (
            value if value is None or isinstance(value, str) else listed(name, value)
            for name, value in zip(["mu", "p", "q"], (repeated_rate(given.mu, queues), given.p, given.q))
        )
        self._defaults = Defaults(given.lam, *lists)
        self._symbols = names_in(self._defaults) | names_in(self._counts)
        self.axes = list(map(self._axis_name, varied))
        self._varies_load = LOAD in self.axes and LOAD not in self._symbols
        if self._varies_load and "lam" in self.axes:
            raise InputError("lam and rho both set the arrival rate: vary one of them.")
        self.computed = ("lam",) if self._varies_load else ()
        self._needs_lam = set(split_names(measures or "all")) != {LIMIT}
        self._has_lam = "lam" in self.axes or (
            given.lam is not None and (self._needs_lam or names_in(given.lam) <= set(self.axes))
        )

    @property
    def gives_verdicts(self) -> bool:
        return self._has_lam or self._varies_load

    def table(self, text: Text) -> Sheet:
        table = queue_sheet(text, standard_name)
        self._has_lam |= "lam" in table.known
        self._is_by_classes |= has_rows_by_classes(table, self._counts)
        return table

    def case(self, place: tuple[Sheet, Row] | None, varied: Mapping[str, Fraction]) -> QueueCase:
        changes, has_lam, load = self._arrivals(varied)
        own = {name: value for name, value in varied.items() if is_parameter(name) or count_name(name) == name}
        changes = own | changes
        defaults = substituted(self._defaults, varied) if self._symbols else self._defaults
        if place is None:
            stated = stated_scenario(defaults, self._counts, changes, varied, self._is_by_classes)
        else:
            table, row = place
            stated = ScenarioReader(table, defaults, self._counts, self._is_by_classes).stated(row, changes, varied)
        return QueueCase(stated, has_lam, load).checked()

    def ties(self) -> list[Tie]:
        ties = self._symbol_ties()
        own = [name for name in self.axes if is_parameter(name) and name != "lam" and name not in self._symbols]
        if self._is_by_classes:
            return [*ties, *self._count_ties(), Tie((), words="each index is that of a class of identical queues")]
        if any(name.startswith("p_") for name in own):
            others = tuple(f"p_{queue + 1}" for queue in range(limits.QUEUES))
            ties.insert(self._varies_load, Tie(others, words="the other p_i share the rest in proportion"))
        if own and self._counts is not None:
            ties.append(Tie((), words="each index is that of a single queue"))
        return ties

    def _count_ties(self) -> Iterator[Tie]:
        named = [(f"count_{index}", each) for index, each in enumerate(self._counts or (), 1) if names_in(each)]
        for written in dict.fromkeys(str(each).strip() for _, each in named):
            import sympy

            names = tuple(name for name, each in named if str(each).strip() == written)
            yield (
                Tie(names, sympy.Symbol(written))
                if written.isidentifier()
                else Tie(names, words=" = ".join([*names, written]))
            )

    def _arrivals(self, varied: Mapping[str, Fraction]) -> tuple[dict[str, Fraction], bool, Fraction | None]:
        """The change to lam, whether lam then means anything, and the load."""
        has_lam = self._has_lam and not self._varies_load
        load = checked_load(varied[LOAD]) if self._varies_load else None
        if not has_lam and (load is not None or not self._needs_lam):
            return {"lam": Fraction(1)}, has_lam, load
        return {"lam": varied["lam"]} if "lam" in varied else {}, has_lam, load

    def _symbol_ties(self) -> list[Tie]:
        ties = [load_tie("lam")] if self._varies_load else []
        defaults = self._defaults if self._is_by_classes else counted(self._defaults, self._counts)
        for stem, given in defaults._asdict().items():
            if names_in(given) & set(self.axes):
                names = [stem] if stem == "lam" else [f"{stem}_{queue + 1}" for queue in range(limits.QUEUES)]
                values = list(map(read_value, names, [given] if stem == "lam" else split_list(stem, given)))
                if stem == "p" and isinstance(given, str) and ":" in given and not self._is_by_classes:
                    values = [value / sum(values) for value in values]
                tied = [
                    (name, value) for name, value in zip(names, values) if names_in(value) and name not in self.axes
                ]
                ties += [
                    Tie(tuple(n for n, v in tied if v == value), value) for value in dict.fromkeys(v for _, v in tied)
                ]
        return ties

    def _axis_name(self, given: str) -> str:
        """A parameter, the load, or a symbol that stands in the parameters, as m does in --mu m,m,5."""
        name, symbol = standard_name(str(given)), spelled_in_ascii(str(given)[:100])
        if symbol in (*self._symbols, LOAD):
            return symbol
        if name is not None and is_parameter(name):
            return name
        if (count := count_name(str(given))) not in (None, "counts"):
            return str(count)
        raise InputError(
            f"Cannot vary {quoted(given)}: name lam, rho, mu_i, p_i, q_i or count_i, or a symbol as in --mu m,m,5."
        )
