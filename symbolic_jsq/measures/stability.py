"""Where a chain is stable, as one of its constants moves over the positive numbers."""

from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.dual import Dual, KinkError, lifted
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.chain.drift import drift_sign, mean_drift
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.chain.levels import Tail
from symbolic_jsq.chain.structure import Structure
from symbolic_jsq.errors import ComputationError, InputError, UnstableError
from symbolic_jsq.measures.critical_points import (
    CriticalPoint,
    critical_points,
    critical_polynomials,
)
from symbolic_jsq.measures.evaluation import DEFAULT_DIGITS, Numeral, certified_numeral
from symbolic_jsq.methods.stability import accurate_crossing
from symbolic_jsq.rules.stand_ins import Moving

_SEARCHED_POWERS = (1, 2, 4, 8, 16, 32, 64)  # of 2, by which the search steps away from the constant's own value
_PATIENCE = 2048  # bits
_QUICK_PHASES = 200
_HALVINGS = 20


class End(NamedTuple):
    """A point at which the verdict changes, and the verdict there."""

    place: Numeral
    verdict: bool | None


class Region(NamedTuple):
    """The verdicts on the intervals between ``ends``, from 0 on. None is where the constants give no chain."""

    constant: str
    ends: list[End]
    verdicts: list[bool | None]
    exhaustive: bool  # whether it is proved that the verdict changes nowhere else

    @property
    def boundaries(self) -> list[Numeral]:
        """Where stability changes. The first is the limit."""
        sides = zip(self.ends, pairwise(self.verdicts))
        return [end.place for end, pair in sides if {True, False} <= {end.verdict, *pair}]

    @property
    def limit(self) -> Numeral:
        if not self.boundaries:
            stable = "stable" if True in self.verdicts else "unstable"
            raise InputError(
                f"There is no stability limit in {self.constant}, since the chain is {stable} for every value "
                f"{'that is valid' if self.exhaustive else 'tried'}: name another constant."
            )
        return self.boundaries[0]


def stable_region(instance: Instance, constant: str, digits: int) -> Region:
    name = instance.constant_name(constant)
    instance.require_numbers(apart_from=name)
    critical = critical_polynomials(instance, name)
    points, samples = _searched(instance, name, digits) if critical is None else critical_points(*critical, digits)
    found = [_verdict(instance, name, sample) for sample in samples]
    first, *others = (_known(each) for each in found)
    ends, verdicts, exhaustive = list[End](), [first], critical is not None
    for point, after in zip(points, others):
        if point.exact is not None:
            verdict = _known(_verdict(instance, name, point.exact))
        else:  # the rules change there, and cannot be run there; or else a drift is 0
            verdict, exhaustive = None if point.is_kink or after is None else False, exhaustive and not point.is_kink
        if not verdicts[-1] is verdict is after:
            numeral = balls.at_precision(balls.starting_bits(digits), partial(certified_numeral, point.ball, digits))
            ends, verdicts = [*ends, End(numeral, verdict)], [*verdicts, after]
    if verdicts == [None]:
        raise next(each for each in found if isinstance(each, InputError))
    return Region(name, ends, verdicts, exhaustive)


def limit_sensitivity(instance: Instance, constant: str, by: str, digits: int) -> Numeral:
    """The drift is 0 at the limit, which so moves at minus the ratio of the drift's derivatives."""
    name, other, start = instance.constant_name(constant), instance.constant_name(by), balls.starting_bits(digits)
    if other == name:
        return balls.at_precision(start, lambda: certified_numeral(0, digits))

    def enclose() -> arb:
        count = ctx.prec * 3 // 10
        return balls.point(stable_region(instance, name, count).limit.value) * (1 + arb(0, arb(10) ** -count))

    limit = Irrational(enclose)
    at_limit = instance.setting(name, limit)
    value = at_limit.rules.constants.get(other)
    if value is None:
        raise InputError(f"{other} follows from other constants: differentiate by one of those.")
    moving = instance.setting(name, Dual(limit, 1)), at_limit.setting(other, Moving(Fraction(1) * value, 1))

    def attempt() -> Numeral:
        drifts = [[lifted(mean_drift(each)) for each in one.structure.classes] for one in moving]
        critical = [pair for pair in zip(*drifts) if arb(pair[0].value).contains(0)]
        if ctx.prec > 4 * start + _PATIENCE:
            raise ComputationError(
                f"The limit's derivative by {other} is 0 or does not exist: move the constants slightly."
            )
        if len(critical) != 1:
            raise balls.ImpreciseError
        return certified_numeral(-critical[0][1].slope / critical[0][0].slope, digits)

    try:
        return balls.escalate(start, attempt)
    except KinkError:
        raise InputError(f"The chain itself changes as {other} moves from here: move it off that point.") from None


def largest_drift(structure: Structure) -> arb:
    return reduce(arb.max, (arb(mean_drift(each)) for each in structure.classes)) if structure.classes else arb(-1)


def class_drifts(structure: Structure, digits: int) -> list[Numeral]:
    def drift(phases: Tail) -> Numeral:
        is_zero = drift_sign(phases) == 0
        return balls.escalate(
            balls.starting_bits(digits), lambda: certified_numeral(0 if is_zero else mean_drift(phases), digits)
        )

    return list(map(drift, structure.classes))


def unstable_error(instance: Instance) -> UnstableError:
    """It states the limit on the arrival rate, if the chain has one that is quickly found."""
    structure, name = instance.structure, instance.constant_name("lam", required=False)
    drift = max(each.value for each in class_drifts(structure, 6))
    where = " in one closed class of phases" if len(structure.classes) > 1 else ""
    cause = f"far from the boundary its level drifts by {drift} per unit of time{where}, and not down"
    region = None
    if name and structure.phase_count <= _QUICK_PHASES:
        with suppress(InputError, ComputationError):
            region = stable_region(instance, name, DEFAULT_DIGITS)
    if region is None or len(region.boundaries) != 1 or {True, False} - {*region.verdicts}:
        return UnstableError(f"The chain is unstable, since {cause}: lower the arrivals or raise the service rates.")
    side = "below" if next(each for each in region.verdicts if each is not None) else "above"
    limit = region.limit.value
    return UnstableError(
        f"The chain is unstable, since {cause}: take {name} {side} the stability limit {limit}.", limit
    )


def _verdict(instance: Instance, name: str, value: Fraction) -> bool | InputError:
    try:
        return instance.setting(name, value).structure.is_stable
    except InputError as error:
        return error


def _known(verdict: bool | InputError) -> bool | None:
    return None if isinstance(verdict, InputError) else verdict


def _searched(instance: Instance, name: str, digits: int) -> tuple[list[CriticalPoint], list[Fraction]]:
    """One point at which the verdict changes, if stepping away from the constant's value meets one."""
    own = None if instance.missing else instance.rules.constants.get(name)
    start = Fraction(own) if isinstance(own, int | Fraction) and own > 0 else Fraction(1)
    steps = (start * Fraction(2) ** (sign * k) for k in _SEARCHED_POWERS for sign in (1, -1))
    tried = {value: _known(_verdict(instance, name, value)) for value in (start, *steps)}
    for _ in range(_HALVINGS):  # the change may lie just short of where the values stop being valid
        if {True, False} <= set(tried.values()):
            break
        edges = [(a + b) / 2 for a, b in pairwise(sorted(tried)) if tried[a] is not tried[b]]
        tried |= {value: _known(_verdict(instance, name, value)) for value in edges}
    verdicts = {value: verdict for value, verdict in tried.items() if verdict is not None}
    if len(set(verdicts.values())) < 2:
        return [], [next(iter(verdicts), start)]
    low, high = next(pair for pair in pairwise(sorted(verdicts)) if verdicts[pair[0]] != verdicts[pair[1]])

    def signed_drift(at: arb) -> arb:
        drift = largest_drift(instance.setting(name, balls.fraction(at.mid().fmpq())).structure)
        return drift if verdicts[low] else -drift

    def search() -> arb:
        if ctx.prec > 4 * balls.starting_bits(digits) + _PATIENCE:
            raise ComputationError(f"The limit in {name} could not be enclosed: use sweep to look for it.")
        return accurate_crossing(signed_drift, balls.ball(low).lower(), balls.ball(high).upper(), digits)

    return [CriticalPoint(balls.escalate(balls.starting_bits(digits), search))], [low, high]
