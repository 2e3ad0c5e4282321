"""A chain as the subject of a sweep over its constants."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, cast

from symbolic_jsq import limits
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.measures.catalogue import Catalogue
from symbolic_jsq.measures.columns import LIMIT, LIMIT_COLUMN, Column, chosen_columns, split_names
from symbolic_jsq.measures.evaluation import Numeral, filling_places
from symbolic_jsq.measures.solving import SolvedChain
from symbolic_jsq.measures.stability import stable_region
from symbolic_jsq.methods.choice import checked_method
from symbolic_jsq.reading.sheet import Row, Sheet
from symbolic_jsq.reading.symbols import names_in, squeezed
from symbolic_jsq.reading.text import Text
from symbolic_jsq.sweeps.load import LOAD, arrival_rate, checked_load, load_tie
from symbolic_jsq.sweeps.study import Case, Outcome, Task, Tie

_WORK_OF_A_STATE = 20  # in the units of the queues' phases, since the chain must be found again for each scenario


class ChainCase(NamedTuple):
    """``unset`` names the arrival rate if it follows from ``load``, or is not needed. ``shown`` has the constants."""

    instance: Instance
    shown: tuple[tuple[str, Fraction], ...]
    unset: str
    load: Fraction | None

    def named(self) -> Iterator[tuple[str, Fraction]]:
        return iter(self.shown)

    @property
    def phases(self) -> int:
        structure = self.instance.structure
        return _WORK_OF_A_STATE * (structure.phase_count + structure.boundary_count)

    def columns(self, measures: str | Sequence[str], cases: Iterable[Case] | None = None) -> list[Column]:
        catalogue = Catalogue(self.instance.rules)
        columns = chosen_columns(catalogue.standard_names(measures), catalogue.columns, [LIMIT_COLUMN])
        if LIMIT_COLUMN in columns:
            self.instance.constant_name("lam")
        if clashes := {each.name for each in columns} & {*dict(self.shown), "stable", "certified", "problem"}:
            raise InputError(f"The measure {min(clashes)} has the name of another column: rename it in the model.")
        return columns

    def method(self, asked: str) -> str:
        return checked_method(asked)

    def is_stable(self) -> bool | None:
        return self.instance.structure.is_stable if not self.unset else None if self.load is None else self.load < 1

    def solve(self, task: Task) -> Outcome:
        digits, found = task.places.digits_to_compute(task.digits), dict[str, object]()
        instance, stable, mark, problem, computed = self.instance, None, "", "", tuple[Fraction, ...]()
        try:
            if LIMIT_COLUMN in task.columns:
                found[LIMIT] = filling_places(self._limit, digits, task.places.most)
        except (InputError, ComputationError) as error:
            found[LIMIT], problem = error, str(error)
        try:
            if self.load is not None:
                computed = (arrival_rate(self.load, self._limit, task),)
                instance = instance.setting(self.unset, computed[0])
            if computed or not self.unset:
                solved = SolvedChain(instance, digits, task.method, task.places.most)
                found |= solved.found(each.name for each in task.columns if each != LIMIT_COLUMN)
                stable, problem = True, " ".join(str(each) for each in found.values() if isinstance(each, Exception))
        except UnstableError:
            stable, mark = False, "unstable"
        except (InputError, ComputationError) as error:
            mark, problem = "invalid" if isinstance(error, InputError) else "unsolved", str(error)
        values = (found.get(each.name) for each in task.columns)
        return Outcome(
            stable, tuple(each if isinstance(each, Numeral) else None for each in values), mark, computed, problem
        )

    def _limit(self, digits: int) -> Numeral:
        return stable_region(self.instance, "lam", min(digits, limits.DIGITS)).limit


def constant_of(instance: Instance, header: str) -> str | None:
    """The constant or the symbol that heads a column."""
    names = [*instance.description.constants, *instance.missing]
    alike = {name for name in names if squeezed(name) == squeezed(header)}
    return header.strip() if header.strip() in names else alike.pop() if len(alike) == 1 else None


class ChainStudy:
    fails_late = True

    def __init__(self, instance: Instance, varied: Sequence[str], measures: str | Sequence[str] | None) -> None:
        self._instance, self._is_proven = instance, False
        self._varies_load = LOAD in varied and not instance.constant_name(LOAD, required=False)
        self.axes = [LOAD if name == LOAD and self._varies_load else instance.constant_name(name) for name in varied]
        self._lam = instance.constant_name("lam", required=self._varies_load)
        if self._varies_load and self._lam in self.axes:
            raise InputError(f"{self._lam} and rho both set the arrival rate: vary one of them.")
        if self._lam in names_in(list(instance.given.values())) and (
            self._varies_load or LIMIT in split_names(measures or "")
        ):
            raise InputError(f"Other constants follow {self._lam}, so a sweep has no rho or {LIMIT}: give them values.")
        self.computed = (self._lam,) if self._varies_load else ()
        self._needs_lam = (
            set(split_names(measures or "all")) != {LIMIT}
            or self._lam not in instance.missing
            or self._lam in self.axes
        )
        self.usual_measures = ""

    @property
    def gives_verdicts(self) -> bool:
        return self._needs_lam or self._varies_load

    def table(self, text: Text) -> Sheet:
        sheet = Sheet(text, partial(constant_of, self._instance), bool)
        self._needs_lam |= self._lam in sheet.known
        return sheet

    def case(self, place: tuple[Sheet, Row] | None, varied: Mapping[str, Fraction]) -> ChainCase:
        unset = self._lam if self._varies_load or not self._needs_lam else ""
        cells = {} if place is None else {name: place[0].number(place[1], name) for name in place[0].known}
        changes = cells | {name: value for name, value in varied.items() if not (self._varies_load and name == LOAD)}
        try:
            instance = self._instance.replaced(changes | ({unset: 1} if unset else {}))
            instance.require_numbers()
            shown = tuple(
                (name, cast(Fraction, Fraction(1) * value))
                for name, value in instance.rules.constants.items()
                if name != unset
            )
            if not self._is_proven:  # so that a model that is wrong everywhere is an error
                self.usual_measures = ",".join(Catalogue(instance.rules).usual)
                self._is_proven = instance.structure is not None
        except InputError as error:
            raise error if place is None else place[0].error(place[1], str(error)) from None
        return ChainCase(instance, shown, unset, checked_load(varied[LOAD]) if self._varies_load else None)

    def ties(self) -> list[Tie]:
        tied = {name: value for name, value in self._instance.given.items() if names_in(value) & set(self.axes)}
        ties = [Tie(tuple(n for n, v in tied.items() if v == value), value) for value in dict.fromkeys(tied.values())]
        return ties + ([load_tie(self._lam)] if self._varies_load else [])
