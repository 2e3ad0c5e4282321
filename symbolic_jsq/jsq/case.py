"""One scenario of a sweep of the queues."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple, cast

from symbolic_jsq import limits
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.jsq.measures.catalogue import offered_columns, shown_classes
from symbolic_jsq.jsq.measures.solving import SolvedModel, stability_limit
from symbolic_jsq.jsq.model.classes import classes_of
from symbolic_jsq.jsq.model.counts import Stated
from symbolic_jsq.jsq.model.parameters import Parameters
from symbolic_jsq.jsq.solving.choice import choose_method, require_solvable
from symbolic_jsq.jsq.solving.stability import is_stable
from symbolic_jsq.measures.columns import LIMIT, LIMIT_COLUMN, Column, chosen_columns, entry_at, split_names
from symbolic_jsq.measures.evaluation import Numeral, filling_places
from symbolic_jsq.sweeps.load import arrival_rate
from symbolic_jsq.sweeps.study import Case, Outcome, Task


class QueueCase(NamedTuple):
    """Unless ``has_lam``, the parameters' lam means nothing. It then follows from ``load``, if there is one."""

    stated: Stated
    has_lam: bool
    load: Fraction | None

    @property
    def parameters(self) -> Parameters:
        return self.stated.parameters

    def checked(self) -> "QueueCase":
        self.parameters.require_numbers("each scenario")
        if self.parameters.queues > limits.MATRIX_GEOMETRIC_QUEUES:
            require_solvable(self.parameters.classes)
        return self

    def named(self) -> Iterator[tuple[str, Fraction]]:
        named = [("lam", self.parameters.lam), *self.stated.named] if self.stated.counts else self.parameters.named()
        return (item for item in named if self.has_lam or item[0] != "lam")

    @property
    def phases(self) -> int:
        return self.parameters.classes.phases

    def columns(self, measures: str | Sequence[str], cases: Iterable[Case] | None = None) -> list[Column]:
        names = split_names(measures)
        if self.stated.counts:
            return class_columns(len(self.stated.counts), names)
        queues = self.parameters.queues
        classes = classes_of(range(queues)) if cases is None else shown_classes(self.parameters.classes)
        if len(classes.counts) < queues:
            for case in cast(Iterable[QueueCase], cases):
                classes = classes_of(zip(classes.of, case.parameters.classes.of))
        return chosen_columns(names, offered_columns(classes, names), [LIMIT_COLUMN])

    def method(self, asked: str) -> str:
        """The spectral method is the fastest for any number of queues, so it is what ``auto`` means here."""
        if self.stated.counts and asked not in ("auto", "spectral"):
            raise InputError(
                "Only the spectral method takes any number of queues: with counts that vary, drop the method."
            )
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
        places = [(each.measure, self.stated.queues(each.indices)) for each in task.columns]
        mark = mark or "no pair" * any(at is None for _, at in places)
        numerals = (entry_at(found[name], at) if name in found and at is not None else None for name, at in places)
        return Outcome(stable, tuple(numerals), mark, computed)


def class_columns(count: int, names: Sequence[str]) -> list[Column]:
    """Where an index names a class, a matrix's diagonal is for two queues of one class."""
    offered = offered_columns(classes_of(range(count)), names, limits.QUEUES)
    for index, each in enumerate(offered):
        if len(each.indices) > len(set(each.indices)):
            text, latex = ("L'_".join(written.rsplit("L_", 1)) for written in (each.text, each.latex))
            offered[index] = each._replace(text=text, latex=latex)
    wanted = [
        [each.name for each in offered if name in ("all", each.measure) and list(each.indices) == sorted(each.indices)]
        or [name]
        for name in names
    ]
    return chosen_columns([name for each in wanted for name in each], offered, [LIMIT_COLUMN])


def _limit(parameters: Parameters, digits: int) -> Numeral:
    return _remembered_limit(parameters._replace(lam=Fraction(1)), min(digits, limits.DIGITS))


@lru_cache(maxsize=256)
def _remembered_limit(parameters: Parameters, digits: int) -> Numeral:
    return stability_limit(parameters, digits).boundaries[0]
