"""The queues as the subject of a sweep in which their number changes. An index then names an entry of the lists."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NoReturn

from symbolic_jsq.errors import InputError
from symbolic_jsq.jsq.model.counts import counted, entries_of
from symbolic_jsq.jsq.model.scenarios import Defaults, is_parameter, scenario, substituted
from symbolic_jsq.jsq.study import QueueCase, QueueStudy
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.symbols import names_in, spelled_in_ascii
from symbolic_jsq.reading.text import Text
from symbolic_jsq.reading.values import read_value
from symbolic_jsq.sweeps.study import Tie


def queue_study(
    given: Defaults, queues: int | None, counts: Any, varied: Sequence[str], measures: str | Sequence[str] | None
) -> QueueStudy:
    """A count is varied as ``count_i``, as a symbol in the counts or, for a single rate, as ``queues``."""
    listed = None if counts is None else entries_of("counts", counts)
    if listed is None and "queues" in varied:
        listed = ["queues"]
    if not names_in(listed) and not any(map(_count_name, varied)):
        return QueueStudy(counted(given, listed, queues), queues, varied, measures)
    if queues is not None or given.mu is None:
        raise InputError("To vary a count, give one rate a class and no --queues, like --mu 6,3 --counts n,n.")
    return CountStudy(given, listed, varied, measures)


class CountStudy(QueueStudy):
    def __init__(
        self, given: Defaults, counts: list[Any] | None, varied: Sequence[str], measures: str | Sequence[str] | None
    ) -> None:
        mu = entries_of("mu", given.mu)
        p, q = ([1] * len(mu) if values is None else entries_of(name, values) for name, values in zip("pq", given[2:]))
        self._counts = counts or [1] * len(mu)
        super().__init__(Defaults(given.lam, mu, p, q), None, varied, measures)

    def table(self, text: Text) -> NoReturn:
        raise InputError("A count cannot be varied over a file's scenarios: give the rates as options instead.")

    def case(self, place: tuple[Sheet, Row] | None, varied: Mapping[str, Fraction]) -> QueueCase:
        given = substituted(self._defaults, varied)
        lists = {"mu": list(given.mu), "p": list(given.p), "q": list(given.q), "count": list(self._counts)}
        for name, value in varied.items():
            stem, _, index = name.partition("_")
            if index and (is_parameter(name) or _count_name(name)) and name not in self._symbols:
                if not 0 < int(index) <= len(lists[stem]):
                    raise InputError(f"{name} is varied, but there are only {len(lists[stem])} classes.")
                lists[stem][int(index) - 1] = value
        shown = {
            f"{stem}_{index}": read_value(f"{stem}_{index}", item, varied)
            for stem, items in lists.items()
            for index, item in enumerate(items, 1)
        }
        counts = [value for name, value in shown.items() if name.startswith("count")]
        changes, has_lam, load = self._arrivals(varied)
        parameters = scenario(counted(Defaults(given.lam, lists["mu"], lists["p"], lists["q"]), counts), changes)
        firsts = tuple(accumulate(map(int, counts[:-1]), initial=1))
        return QueueCase(parameters, has_lam, load, tuple(shown.items()), firsts).checked()

    def ties(self) -> list[Tie]:
        ties = self._symbol_ties()
        if names_in(self._counts):
            names = tuple(f"count_{index + 1}" for index, each in enumerate(self._counts) if names_in(each))
            ties.append(Tie(names, words=f"the counts are ({', '.join(map(str, self._counts))})"))
        return [*ties, Tie((), words="an index names a class")]

    def _axis_name(self, given: str) -> str:
        symbol = spelled_in_ascii(str(given)[:100])
        return symbol if symbol in names_in(self._counts) else _count_name(given) or super()._axis_name(given)


def _count_name(given: object) -> str | None:
    match = re.fullmatch(r"counts?_?([0-9]{1,4})", str(given).strip().lower())
    return match and f"count_{int(match[1])}"
