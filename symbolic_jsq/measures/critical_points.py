"""The values of one constant at which a chain's stability can change."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_poly

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.rational_functions import RationalFunction, univariate
from symbolic_jsq.arithmetic.real_roots import isolate
from symbolic_jsq.chain.instance import Instance
from symbolic_jsq.chain.levels import Jump, Tail
from symbolic_jsq.chain.structure import Structure, in_flint
from symbolic_jsq.errors import InputError
from symbolic_jsq.methods.stability import drift_polynomial, root_in, squarefree
from symbolic_jsq.rules.stand_ins import unknown

_MOST_PIECES = 40


class CriticalPoint(NamedTuple):
    """At a kink, the rules may do something else than on either side. It is ``exact`` if it is also rational."""

    ball: arb
    is_kink: bool = False
    exact: Fraction | None = None


def critical_polynomials(instance: Instance, name: str, sign: int = 1) -> tuple[fmpq_poly, list[fmpq_poly]] | None:
    """The rules keep their form between the roots of the first. Each such interval has one of the others.

    Its roots there are where a drift is 0. The rules are run in an unknown, once for each interval.
    None if they cannot be, or if that is too costly. The constant is that unknown times ``sign``.
    """
    kinks, drifts = fmpq_poly([1]), dict[fmpq, fmpq_poly]()
    while len(drifts) < _MOST_PIECES:
        intervals, samples = _separated(kinks)
        pieces = {sum(_is_below(kinks, *each, at) for each in intervals): drifts[at] for at in drifts if kinks(at) != 0}
        near = next((sample for piece, sample in enumerate(samples) if piece not in pieces), None)
        if near is None:
            return kinks, [pieces[piece] for piece in range(len(samples))]
        variable, tested = unknown(near)
        try:
            classes = Structure(instance.setting(name, variable * sign).rules, is_symbolic=True).classes
        except (InputError, TypeError):  # the constant is rounded, or meets an irrational number
            return None
        found = list(map(moving_drift, classes))
        if any(each is None for each in found):
            return None
        drifts[near] = _with_all_roots(each for each in found if each is not None)
        kinks = _with_all_roots([kinks, *map(univariate, tested)])
    return None


def moving_drift(phases: Tail) -> fmpq_poly | None:
    """As ``drift_polynomial``, for rates that are rational functions of one unknown."""
    return drift_polynomial(list(map(_cleared, phases)), fmpq(1009, 997))


def _is_below(polynomial: fmpq_poly, low: fmpq, high: fmpq, point: fmpq) -> bool:
    """Whether the one root between ``low`` and ``high`` is below the point."""
    return bool(point >= high or (point > low and polynomial(low) * polynomial(point) < 0))


def _with_all_roots(parts: Iterable[fmpq_poly]) -> fmpq_poly:
    """Each once, and without 0."""
    distinct = {tuple((part / part.leading_coefficient()).coeffs()) for part in parts if part.degree() > 0}
    product = squarefree(reduce(lambda a, b: a * fmpq_poly(list(b)), distinct, fmpq_poly([1])))
    return product.right_shift(1) if product[0] == 0 else product


def _cleared(row: Mapping[Jump, Any]) -> dict[Jump, fmpq_poly]:
    """A row times its denominators, which moves no zero of the drift."""
    ratios = {jump: _univariate(rate) for jump, rate in row.items()}
    common = reduce(lambda a, b: a * b / a.gcd(b), (bottom for _, bottom in ratios.values()))
    return {jump: top * common / bottom for jump, (top, bottom) in ratios.items()}


def _univariate(rate: Any) -> tuple[fmpq_poly, fmpq_poly]:
    if not isinstance(rate, RationalFunction):
        return fmpq_poly([fmpq(in_flint(rate))]), fmpq_poly([1])
    return univariate(rate.top), univariate(rate.bottom)


def _separated(polynomial: fmpq_poly) -> tuple[list[tuple[fmpq, fmpq]], list[fmpq]]:
    """Intervals around its positive roots, and a point before, between and after them. Cauchy's bounds hold all."""
    sizes = list(map(abs, polynomial.coeffs()))
    low, high = sizes[0] / (sizes[0] + max(sizes)) / 2, 2 * (1 + max(sizes) / sizes[-1])
    intervals = isolate(polynomial, low, high)
    return intervals, [low, *(above for _, above in intervals)] if intervals else [fmpq(1)]


def critical_points(
    kinks: fmpq_poly, drifts: list[fmpq_poly], digits: int
) -> tuple[list[CriticalPoint], list[Fraction]]:
    polynomial, rational = _with_all_roots([kinks, *drifts]), [root for root, _ in kinks.roots()]
    intervals, samples = _separated(polynomial)

    points, kept = list[CriticalPoint](), samples[:1]
    for (below, above), after in zip(intervals, samples[1:]):
        is_kink, drift = bool(kinks(below) * kinks(above) < 0), drifts[sum(point.is_kink for point in points)]
        if is_kink or drift(below) * drift(above) < 0:
            exact = next((balls.fraction(root) for root in rational if below < root < above), None)
            points.append(CriticalPoint(root_in(polynomial, below, above, digits), is_kink, exact))
            kept.append(after)
    return points, list(map(balls.fraction, kept))
