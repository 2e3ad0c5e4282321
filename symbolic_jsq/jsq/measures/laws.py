"""Questions about whole distributions, with their arguments checked and their answers certified."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any
from weakref import WeakKeyDictionary

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.errors import InputError, quoted
from symbolic_jsq.jsq.measures.catalogue import queues_text, shown_classes
from symbolic_jsq.jsq.measures.definitions import Measures
from symbolic_jsq.jsq.measures.lengths import LengthLaw
from symbolic_jsq.jsq.measures.sojourn import SojournLaw
from symbolic_jsq.jsq.measures.solving import SolvedModel
from symbolic_jsq.jsq.model.classes import Classes, classes_of
from symbolic_jsq.measures.columns import map_entries
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, Numeral, certified_numeral
from symbolic_jsq.measures.laws import PLOTTED_POINTS, PLOTTED_TAIL, About, LawCurve, read_probability
from symbolic_jsq.reading.numbers import read_number


def read_time(value: Any) -> Fraction:
    time = read_number("The time", value)
    if not 0 <= time <= limits.LENGTH:
        raise InputError(f"A time must lie between 0 and {limits.LENGTH:.0e}, and {quoted(value)} does not: change it.")
    return time


def read_length(value: Any) -> int:
    length = read_number("The length", value)
    if length.denominator != 1 or not 0 <= length <= limits.LENGTH:
        raise InputError(f"A length must be a whole number from 0 to {limits.LENGTH:.0e}, not {quoted(value)}.")
    return int(length)


def require_sojourn(
    classes: Classes,
    queue: int | None,
    most: int = limits.SOJOURN_PHASES,
    work: str = "The sojourn time's law",
    remedy: str = "use mean_sojourn, from solve",
) -> None:
    for each in classes.firsts if queue is None else [queue]:
        classes.apart(each).require_phases(most, f"{work}, for which the customer's queue is a class,", remedy)


def _about(of: str, queue: int | None, classes: Classes) -> About:
    letter, title, argument, axis = (
        ("W", "Sojourn time", "t", "time") if of == "sojourn" else ("L", "Customers", "n", "customers")
    )
    if queue is None:
        whose = "of an arbitrary customer" if of == "sojourn" else "in the system"
        return About(of, letter, letter, f"{title} {whose}", argument, axis, {"queue": None})
    i, shown = queue + 1, shown_classes(classes)
    alike = shown.members[shown.of[queue]]
    where = f"queue {i}" if len(alike) == 1 else f"each of {queues_text(alike)}"
    return About(of, f"{letter}_{i}", f"{letter}_{{{i}}}", f"{title} in {where}", argument, axis, {"queue": i})


class Lengths:
    """One queue's length, counted from 0, or for None the total."""

    functions = ("pmf", "cdf", "tail")
    read_argument = staticmethod(read_length)

    def __init__(self, solved: SolvedModel, queue: int | None) -> None:
        self.solved, self._evaluation, self.queue = solved, solved.evaluation, queue
        self.about = _about("total" if queue is None else "length", queue, solved.classes)

    def at(self, function: str, argument: Any) -> Any:
        n = read_length(argument)
        return self._evaluation.answer(lambda measures: getattr(LengthLaw(measures, self.queue), function)(n))

    def quantile(self, probability: Any) -> int:
        checked = read_probability(probability)
        return int(self._evaluation.decide(lambda measures: LengthLaw(measures, self.queue).quantile(checked)))

    def mean(self) -> Any:
        return self._evaluation.answer(lambda measures: LengthLaw(measures, self.queue).mean)

    def moment(self, order: int) -> Any:
        checked = limits.whole_number("The order", order, 0, limits.MOMENT_ORDER)
        return self._evaluation.answer(lambda measures: LengthLaw(measures, self.queue).moment(checked))

    def curve(self) -> LawCurve:
        end = max(self.quantile(1 - PLOTTED_TAIL), 2)
        points = sorted({end * step // PLOTTED_POINTS for step in range(PLOTTED_POINTS + 1)})

        def question(measures: Measures) -> Any:
            law = LengthLaw(measures, self.queue)
            return tuple(map(law.pmf, points)), tuple(map(law.tail, points))

        masses, tails = map_entries(lambda numeral: numeral.value, self._evaluation.numerals(question, 4))
        return LawCurve(points, masses, tails)


class Sojourns:
    """The sojourn time in one queue, counted from 0, or for None that of an arbitrary customer."""

    functions = ("density", "cdf", "survival")
    read_argument = staticmethod(read_time)

    def __init__(self, solved: SolvedModel, queue: int | None) -> None:
        require_sojourn(solved.classes, queue)
        self.solved, self._evaluation, self.queue = solved, solved.evaluation, queue
        self.about = _about("sojourn", queue, solved.classes)
        self._digits = solved.digits or DEFAULT_DIGITS  # functions of time have no exact form
        self._laws: WeakKeyDictionary[Measures, SojournLaw] = WeakKeyDictionary()

    def at(self, function: str, argument: Any) -> Numeral:
        checked = read_time(argument)
        return self._numeral(lambda law: getattr(law, function)(checked))

    def quantile(self, probability: Any) -> Numeral:
        checked = read_probability(probability)
        return self._numeral(lambda law: law.quantile(checked, self._digits))

    def mean(self) -> Any:
        return self.moment(1)

    def moment(self, order: int) -> Any:
        checked = limits.whole_number("The order", order, 0, limits.MOMENT_ORDER)
        if self.solved.exact:
            require_sojourn(self.solved.classes, self.queue, limits.LAPLACE_PHASES, "An exact moment", "ask for digits")
        return self._evaluation.answer(lambda measures: self._law(measures).moment(checked))

    def representation(self) -> Any:
        """In the paper's phases where those are few enough, and otherwise by classes."""
        parameters, separate = self.solved.parameters, classes_of(range(self.solved.parameters.queues))
        classes = separate if separate.phases <= limits.SOJOURN_PHASES else self.solved.classes
        return self._evaluation.answer(
            lambda found: SojournLaw(found, parameters, classes, self.queue).representation()
        )

    def transforms(self) -> Any:
        """Found exactly even for a solution in digits, since only then do common factors cancel."""
        work, remedy = "The Laplace transform", "use phase_type instead"
        require_sojourn(self.solved.classes, self.queue, limits.LAPLACE_PHASES, work, remedy)
        exact = self._law(self._evaluation.exact_measures).transforms()
        if self.solved.exact:
            return exact
        start = balls.starting_bits(self._digits)
        return balls.escalate(start, lambda: map_entries(lambda value: certified_numeral(value, self._digits), exact))

    def curve(self) -> LawCurve:
        def question(measures: Measures) -> Any:
            law = self._law(measures)
            end = balls.fraction(law.quantile(1 - PLOTTED_TAIL, 1).mid().fmpq())
            return tuple((balls.ball(time), *values) for time, *values in law.curve(end, PLOTTED_POINTS))

        rows = map_entries(lambda numeral: numeral.value, self._evaluation.numerals(question, 4))
        return LawCurve(*zip(*rows))

    def _numeral(self, ask: Callable[[SojournLaw], Any]) -> Numeral:
        numeral: Numeral = self._evaluation.numerals(lambda measures: ask(self._law(measures)), self._digits)
        return numeral

    def _law(self, measures: Measures) -> SojournLaw:
        if measures not in self._laws:
            self._laws[measures] = SojournLaw(measures, self.solved.parameters, self.solved.classes, self.queue)
        return self._laws[measures]
