"""The queues as the subject of a sweep."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple, cast

from symbolic_jsq import limits
from symbolic_jsq.errors import ComputationError, InputError, UnstableError, quoted
from symbolic_jsq.jsq.measures.catalogue import offered_columns, shown_classes
from symbolic_jsq.jsq.measures.solving import SolvedModel, stability_limit
from symbolic_jsq.jsq.model.classes import classes_of
from symbolic_jsq.jsq.model.headers import standard_name
from symbolic_jsq.jsq.model.parameters import Parameters, repeated_rate
from symbolic_jsq.jsq.model.rows import ScenarioReader, queue_sheet
from symbolic_jsq.jsq.model.scenarios import Defaults, is_parameter, scenario, substituted
from symbolic_jsq.jsq.solving.choice import choose_method, require_solvable
from symbolic_jsq.jsq.solving.stability import is_stable
from symbolic_jsq.measures.columns import LIMIT, LIMIT_COLUMN, Column, Indices, chosen_columns, entry_at, split_names
from symbolic_jsq.measures.evaluation import Numeral, filling_places
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.symbols import names_in, spelled_in_ascii
from symbolic_jsq.reading.text import Text
from symbolic_jsq.reading.values import read_value, split_list
from symbolic_jsq.sweeps.load import LOAD, arrival_rate, checked_load, load_tie
from symbolic_jsq.sweeps.study import Case, Outcome, Task, Tie


class QueueCase(NamedTuple):
    """Unless ``has_lam``, the parameters' lam means nothing. It then follows from ``load``, if there is one.

    Where counts vary, ``stated`` has the parameters by classes, and an index stands for one of the queues ``firsts``.
    """

    parameters: Parameters
    has_lam: bool
    load: Fraction | None
    stated: tuple[tuple[str, Fraction], ...] = ()
    firsts: tuple[int, ...] = ()

    def checked(self) -> "QueueCase":
        self.parameters.require_numbers("each scenario")
        if self.parameters.queues > limits.MATRIX_GEOMETRIC_QUEUES:
            require_solvable(self.parameters.classes)
        return self

    def named(self) -> Iterator[tuple[str, Fraction]]:
        named = [("lam", self.parameters.lam), *self.stated] if self.stated else self.parameters.named()
        return (item for item in named if self.has_lam or item[0] != "lam")

    @property
    def phases(self) -> int:
        return self.parameters.classes.phases

    def columns(self, measures: str | Sequence[str], cases: Iterable[Case] | None = None) -> list[Column]:
        queues, names = len(self.firsts) or self.parameters.queues, split_names(measures)
        classes = classes_of(range(queues)) if self.firsts or cases is None else shown_classes(self.parameters.classes)
        if len(classes.counts) < queues:
            for case in cast(Iterable[QueueCase], cases):
                classes = classes_of(zip(classes.of, case.parameters.classes.of))
        offered = offered_columns(classes, names, limits.QUEUES if self.firsts else queues)
        return chosen_columns(names, offered, [LIMIT_COLUMN])

    def method(self, asked: str) -> str:
        """The spectral method is the fastest for any number of queues, so it is what ``auto`` means here."""
        if self.firsts and asked not in ("auto", "spectral"):
            raise InputError("Only the spectral method takes any number of queues: drop the method to vary a count.")
        return choose_method("spectral" if asked == "auto" else asked, self.parameters.classes, exact=False)

    def is_stable(self) -> bool | None:
        return is_stable(self.parameters) if self.has_lam else None if self.load is None else self.load < 1

    def solve(self, task: Task) -> Outcome:
        digits, found = task.places.digits_to_compute(task.digits), dict[str, object]()
        parameters, stable, mark, computed = self.parameters, None, "", tuple[Fraction, ...]()
        try:
            if any(each.measure == LIMIT for each in task.columns):
                found[LIMIT] = filling_places(lambda count: _limit(parameters, count), digits, task.places.most)
            if self.load is not None:
                is_known = parameters.has_equal_rates  # the limit is then that rate
                computed = (
                    self.load * parameters.mu[0]
                    if is_known
                    else arrival_rate(self.load, partial(_limit, parameters), task),
                )
                parameters = parameters._replace(lam=computed[0])
            if self.has_lam or computed:
                solved = SolvedModel(parameters, digits, task.method, task.places.most)
                found |= {each.measure: solved.measure(each.measure) for each in task.columns if each.measure != LIMIT}
                stable = True
        except UnstableError:
            stable, mark = False, "unstable"
        except ComputationError:
            mark = "unsolved"
        numerals = (entry_at(found[c.measure], self._queues(c)) if c.measure in found else None for c in task.columns)
        return Outcome(stable, tuple(numerals), mark, computed)

    def _queues(self, column: Column) -> Indices:
        return tuple(self.firsts[index - 1] for index in column.indices) if self.firsts else column.indices


def _limit(parameters: Parameters, digits: int) -> Numeral:
    return _remembered_limit(parameters._replace(lam=Fraction(1)), min(digits, limits.DIGITS))


@lru_cache(maxsize=256)
def _remembered_limit(parameters: Parameters, digits: int) -> Numeral:
    return stability_limit(parameters, digits).boundaries[0]


class QueueStudy:
    fails_late = False
    usual_measures = "mean_length,mean_sojourn,correlation,gini"

    def __init__(
        self, given: Defaults, queues: int | None, varied: Sequence[str], measures: str | Sequence[str] | None
    ) -> None:
        # Lists are read once, since an iterator could not be read again.
        lists = (
            value if value is None or isinstance(value, str) else split_list(name, value)
            for name, value in zip(["mu", "p", "q"], (repeated_rate(given.mu, queues), given.p, given.q))
        )
        self._defaults = Defaults(given.lam, *lists)
        self._symbols = names_in(self._defaults)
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
        return table

    def case(self, place: tuple[Sheet, Row] | None, varied: Mapping[str, Fraction]) -> QueueCase:
        changes, has_lam, load = self._arrivals(varied)
        changes = {name: value for name, value in varied.items() if is_parameter(name)} | changes
        defaults = substituted(self._defaults, varied) if self._symbols else self._defaults
        if place is not None:
            return QueueCase(ScenarioReader(place[0], defaults).parameters(place[1], changes), has_lam, load).checked()
        return QueueCase(scenario(defaults, changes), has_lam, load).checked()

    def ties(self) -> list[Tie]:
        ties = self._symbol_ties()
        if any(name.startswith("p_") and name not in self._symbols for name in self.axes):
            others = tuple(f"p_{queue + 1}" for queue in range(limits.QUEUES))
            ties.insert(self._varies_load, Tie(others, words="the other p_i share the rest in proportion"))
        return ties

    def _arrivals(self, varied: Mapping[str, Fraction]) -> tuple[dict[str, Fraction], bool, Fraction | None]:
        """The change to lam, whether lam then means anything, and the load."""
        has_lam = self._has_lam and not self._varies_load
        load = checked_load(varied[LOAD]) if self._varies_load else None
        if not has_lam and (load is not None or not self._needs_lam):
            return {"lam": Fraction(1)}, has_lam, load
        return {"lam": varied["lam"]} if "lam" in varied else {}, has_lam, load

    def _symbol_ties(self) -> list[Tie]:
        ties = [load_tie("lam")] if self._varies_load else []
        for stem, given in self._defaults._asdict().items():
            if names_in(given) & set(self.axes):
                names = [stem] if stem == "lam" else [f"{stem}_{queue + 1}" for queue in range(limits.QUEUES)]
                values = list(map(read_value, names, [given] if stem == "lam" else split_list(stem, given)))
                if stem == "p" and isinstance(given, str) and ":" in given:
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
        raise InputError(
            f"Cannot vary {quoted(given)}: name lam, rho, mu_i, p_i, q_i or count_i, or a symbol as in --mu m,m,5."
        )
