"""Points of the extended real line: rationals, roots of polynomials, and places where a function changes sign."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cmp_to_key, partial
from math import inf

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from symbolic_jsq.arithmetic import balls
from symbolic_jsq.arithmetic.algebraic import Algebraic, NumberField
from symbolic_jsq.arithmetic.irrational import Irrational
from symbolic_jsq.arithmetic.polynomials import reciprocal
from symbolic_jsq.arithmetic.real_roots import isolate
from symbolic_jsq.errors import ComputationError
from symbolic_jsq.measures.evaluation import Numeral, certified_numeral
from symbolic_jsq.methods.stability import accurate_crossing, root_in

Point = Fraction | Algebraic | Irrational | float  # an Algebraic generates its field, and a float is infinite
Signed = Callable[[Fraction], arb]  # a continuous function, at the working precision

_PATIENCE = 2048  # bits
_MIRROR = fmpz_poly([0, -1])
_APPROACH = (1, 2, 3, 5, 8, 12, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120)


def working_digits() -> int:
    return int(ctx.prec * 3 // 10)


def patiently(bits: int, compute: Callable[[], balls.Result], failure: str) -> balls.Result:
    """As ``escalate``, where no precision may be enough."""

    def attempt() -> balls.Result:
        if ctx.prec > 4 * bits + _PATIENCE:
            raise ComputationError(failure)
        return compute()

    return balls.escalate(bits, attempt)


def numeral(point: Point, digits: int) -> Numeral | float:
    if isinstance(point, float):
        return point
    return balls.escalate(balls.starting_bits(digits), lambda: certified_numeral(point, digits))


def compared(first: Point, second: Point) -> int:
    if isinstance(first, float) or isinstance(second, float):
        ends = [each if isinstance(each, float) else 0 for each in (first, second)]
        return (ends[0] > ends[1]) - (ends[0] < ends[1])
    if isinstance(first, Fraction) and isinstance(second, Fraction):
        return (first > second) - (first < second)
    if first is second or _is_same_root(first, second):
        return 0
    is_above = patiently(
        64,
        lambda: balls.is_positive(balls.as_ball(first) - balls.as_ball(second)),
        "Two values of the parameter are too close to tell apart: move the other parameters slightly.",
    )
    return 1 if is_above else -1


def between(low: Point, high: Point) -> Fraction:
    """A short rational in the middle half, or a step away from the one finite end."""
    if isinstance(low, float) and isinstance(high, float):
        return Fraction(0)

    def attempt() -> Fraction:
        if isinstance(low, float) or isinstance(high, float):
            end = balls.as_ball(high if isinstance(low, float) else low)
            ends = [end + (abs(end) + 1) * k * (-1 if isinstance(low, float) else 1) / 2 for k in (1, 3)]
        else:
            ends = [balls.as_ball(low), balls.as_ball(high)]
        if (width := abs(ends[1] - ends[0])).rel_accuracy_bits() < 8:
            raise balls.ImpreciseError
        mantissa, exponent = width.mid().man_exp()
        unit = Fraction(2) ** int(exponent + mantissa.bit_length() - 3)
        return round(balls.fraction(((ends[0] + ends[1]) / 2).mid().fmpq()) / unit) * unit

    return balls.escalate(64, attempt)


def approaching(start: Fraction, end: Point) -> Iterator[Fraction]:
    """Rationals that close in on the end ever faster."""
    for power in _APPROACH:
        if isinstance(end, float):
            yield start + (abs(start) or 1) * (2**power - 1) * (1 if end > 0 else -1)
        else:
            near = end + (start - end) / 2**power if isinstance(end, Fraction) else _towards(start, end, power)
            yield between(near, end)


def _towards(start: Fraction, end: Algebraic | Irrational, power: int) -> Irrational:
    return Irrational(lambda: end.ball() + (balls.ball(start) - end.ball()) / 2**power)


def in_order(points: Iterable[Point]) -> list[Point]:
    """Each once."""
    ordered = sorted(points, key=cmp_to_key(compared))
    return [point for k, point in enumerate(ordered) if not k or compared(ordered[k - 1], point)]


def real_roots(polynomials: Iterable[fmpq_poly], low: Point = -inf, high: Point = inf) -> list[Point]:
    """Those strictly between the ends, in order."""
    factors = {tuple(f.coeffs()): f for each in polynomials if each.degree() > 0 for f, _ in each.numer().factor()[1]}
    found: list[Point] = []
    for factor in factors.values():
        if factor.degree() == 1:
            found.append(balls.fraction(fmpq(-factor[0], factor[1])))
            continue
        for sign, near, far in ((1, low, high), (-1, high, low)):
            own = factor if sign > 0 else factor(_MIRROR)
            start = max(1 / _root_bound(reciprocal(own)), _bound(near, sign, -1))
            end, exact = min(_root_bound(own), _bound(far, sign, 1)), fmpq_poly(own)
            for interval in isolate(exact, *(balls.rational(Fraction(e)) for e in (start, end))) if start < end else ():
                found.append(NumberField(factor, partial(_enclosed, exact, interval, sign)).generator)
    return in_order(each for each in found if compared(low, each) < 0 < compared(high, each))


def crossing_point(function: Signed, low: Fraction, high: Fraction, slack: bool = False) -> Irrational:
    """A root, given opposite signs at two points on one side of 0. With ``slack``, a ball holds a little more."""
    if high < 0:
        return Irrational(partial(_negated, crossing_point(lambda x: function(-x), -high, -low, slack)))
    failure = "A root could not be enclosed: narrow the range with --between."
    sign = 1 if patiently(64, lambda: balls.is_positive(function(high)), failure) else -1

    def search(digits: int) -> arb:
        ends = balls.ball(low).lower(), balls.ball(high).upper()
        root = accurate_crossing(lambda x: sign * function(balls.fraction(x.mid().fmpq())), *ends, digits)
        return root * arb(1, arb(10) ** -digits * slack)

    return Irrational(lambda: patiently(ctx.prec + 32, partial(search, working_digits()), failure))


def _negated(point: Irrational) -> arb:
    return -point.ball()


def _enclosed(polynomial: fmpq_poly, interval: tuple[fmpq, fmpq], sign: int) -> arb:
    return sign * root_in(polynomial, *interval, working_digits() + 2)


def _is_same_root(first: Point, second: Point) -> bool:
    if not (isinstance(first, Algebraic) and isinstance(second, Algebraic)):
        return False
    if first.field.polynomial != second.field.polynomial:
        return False
    low, high = first.field.interval
    return second > low and second < high


def _root_bound(polynomial: fmpz_poly) -> Fraction:
    """A power of 2 above Fujiwara's bound."""
    lead, *others = (abs(c).bit_length() for c in polynomial.coeffs()[::-1])
    return Fraction(2) ** int(2 + max((bits - lead + k) // k for k, bits in enumerate(others, 1) if bits))


def _bound(point: Point, sign: int, outwards: int) -> Fraction | float:
    """A short number just beyond the point times the sign."""
    if isinstance(point, float):
        return point * sign
    ball = balls.at_precision(64, lambda: balls.as_ball(point) * sign)
    return balls.fraction(balls.at_precision(16, ball.upper if outwards > 0 else ball.lower).fmpq())
