"""The inner factor of a polynomial whose coefficients are series, from that of its leading part (Hensel)."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import comb
from typing import NamedTuple

from symbolic_jsq.arithmetic import polynomials
from symbolic_jsq.arithmetic.dual import KinkError
from symbolic_jsq.arithmetic.linear import dot, solve_by_minors
from symbolic_jsq.arithmetic.series import ONE, ZERO, Coefficient, RamifiedError, Ring, Series, ShortError

Polynomial = list[Coefficient]


class Family(NamedTuple):
    """``rows`` has a polynomial for each power of t. ``restored`` undoes the change of variable that led to them."""

    inside: int
    rows: list[Polynomial]
    restored: Callable[[list[Series]], list[Series]]


def family(inside: int, coefficients: Sequence[Series]) -> Family:
    """A lone inner root that tends to 0 is scaled up, so that it keeps its terms."""
    if not coefficients[0].terms or (inside == 1 and not coefficients[1].terms and coefficients[1].order < 1):
        raise ShortError
    slope = max(coefficients[0].low - coefficients[1].low, 0) * (inside == 1)
    rows = _rows([each.shifted(slope * k) for k, each in enumerate(coefficients)])
    if slope and coefficients[1].low + slope == min(each.low + slope * k for k, each in enumerate(coefficients)):
        return Family(0, rows, lambda inner: [inner[0].shifted(slope)])
    return Family(inside, _rows(coefficients), list)


def families_at_one(coefficients: Sequence[Series]) -> list[Family]:
    """For a lone inner root that meets an outer one at 1: a family for each rate at which roots tend there.

    With z = 1 + t^slope w, the root has w < 0. So it is the inner root in v, where w = (v - 1) / (v + 1).
    """
    moved, ring = polynomials.shifted(coefficients, 1), coefficients[0].ring
    if not moved[0].terms:
        raise ShortError
    if ring.is_two_sided:
        raise KinkError
    found, corner, degree = [], 0, len(moved) - 1
    while corner < degree:  # along Newton's polygon
        slopes = ((Fraction(moved[corner].low - moved[k].low, k - corner), k) for k in range(corner + 1, degree + 1))
        slope, corner = max(slopes)
        if not moved[corner].terms:
            raise ShortError
        if slope <= 0:
            break
        if slope.denominator > 1:
            raise RamifiedError(slope.denominator)
        scaled = [each.shifted(int(slope) * k) for k, each in enumerate(moved)]
        turned = [dot(scaled, (_turning(degree, k, power) for k in range(degree + 1))) for power in range(degree + 1)]
        found.append(Family(1, _rows(turned), _restoring(int(slope))))
    return found


def lifted_factor(own: Family, start: Sequence[Coefficient], ring: Ring) -> list[Series]:
    """``start`` is the monic inner factor of the first row. If f = I O, each new term of I is linear in that of f."""
    count, inners = len(start) - 1, [list(start[:-1])]
    outers = [list(map(ring.named, polynomials.divide(own.rows[0], start)[0]))]
    columns = [polynomials.divide([*[ZERO] * power, *outers[0]], start)[1] for power in range(count)]
    if count == 1:
        inverse = [[ring.named(ring.inverse(columns[0][0]))]]
    else:
        inverse = [solve_by_minors(columns, [ONE if i == j else ZERO for i in range(count)]) for j in range(count)]
    for row in own.rows[1:]:
        for inner, outer in zip(inners[1:], outers[:0:-1]):
            row = _less(row, polynomials.multiply(inner, outer))
        remainder = polynomials.divide(row, start)[1]
        inners.append([ring.named(dot(remainder, entries)) for entries in zip(*inverse)])
        quotient = polynomials.divide(_less(row, polynomials.multiply(inners[-1], outers[0])), start)[0]
        outers.append(list(map(ring.named, quotient)))
    return own.restored([Series(ring, terms) for terms in zip(*inners)])


def _rows(coefficients: Sequence[Series]) -> list[Polynomial]:
    powers = range(min(each.low for each in coefficients), min(each.order for each in coefficients))
    if not powers:
        raise ShortError
    return [[each[power] for each in coefficients] for power in powers[: coefficients[0].ring.length]]


def _turning(degree: int, k: int, power: int) -> int:
    """A coefficient of (v - 1)^k (v + 1)^(degree - k)."""
    return sum(comb(k, i) * comb(degree - k, power - i) * (1 - (k - i) % 2 * 2) for i in range(min(k, power) + 1))


def _restoring(slope: int) -> Callable[[list[Series]], list[Series]]:
    return lambda inner: [((inner[0] + 1) / (1 - inner[0])).shifted(slope) - 1]


def _less(left: Polynomial, right: Polynomial) -> Polynomial:
    return [a - b for a, b in zip_longest(left, right, fillvalue=ZERO)]
