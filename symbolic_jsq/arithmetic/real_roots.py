"""Real roots: isolating them exactly, and enclosing them in balls."""

from collections.abc import Callable
from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from symbolic_jsq.arithmetic.balls import ImpreciseError
from symbolic_jsq.arithmetic.polynomials import reciprocal


def isolate(squarefree: fmpq_poly, low: fmpq, high: fmpq) -> list[tuple[fmpq, fmpq]]:
    """Open intervals, in order, that hold one root each and together all roots between low and high.

    Descartes' rule of signs, with bisection. FLINT's own isolation finds all complex roots, which takes
    far longer at high degree.
    """
    unit = squarefree(fmpq_poly([low, high - low]))
    signs = [c > 0 for c in reciprocal(unit)(fmpq_poly([1, 1])).numer().coeffs() if c != 0]
    changes = sum(a != b for a, b in pairwise(signs))
    if changes < 2:
        return [(low, high)] * changes
    middle = (low + high) / 2
    while squarefree(middle) == 0:
        middle = (low + middle) / 2
    return isolate(squarefree, low, middle) + isolate(squarefree, middle, high)


def crossing(function: Callable[[arb], arb], low: arb, high: arb, bits: int, guess: arb | None = None) -> arb:
    """A ball around a root of a continuous function, given 0 < low < high and function(low) < 0 < function(high).

    Secant steps, with bisection as a safeguard. Each end of the ball is a given end, or a point where the sign
    is certain. It has ``bits`` bits of relative accuracy if the function's own balls allow that.
    """
    tolerance = arb(2) ** -(bits + 3)
    x = guess.mid() if guess is not None and low < guess.mid() < high else _between(low, high)
    previous: tuple[arb, arb] | None = None
    steps = [arb.pos_inf()] * 2
    while high - low > 4 * tolerance * low:
        value = function(x)
        if value.contains(0):
            return _close_in(function, low, x, high, tolerance)
        value, direction = value.mid(), 1 if value < 0 else -1
        low, high = (x, high) if value < 0 else (low, x)
        step = x / 256 if previous is None else direction * value * (previous[0] - x) / (value - previous[1])
        is_probe, previous = previous is None, (x, value)
        # A step of at least the tolerance lands beyond the point once x is near it, and closes the bracket.
        x = (x + direction * max(step.mid(), (tolerance * x).mid())).mid()
        if not (low < x < high and 2 * (x / previous[0]).log().abs_upper() < steps[-2]):
            x = _between(low, high)
        if not is_probe:  # the first step only finds a slope, so later ones need not be shorter than it
            steps.append((x / previous[0]).log().abs_upper())
    return low.union(high)


def _close_in(function: Callable[[arb], arb], low: arb, x: arb, high: arb, distance: arb) -> arb:
    """The tightest bracket with certain signs around a point where the sign is not certain."""
    while high - low > 4 * distance * x:
        below, above = (x * (1 - distance)).mid(), (x * (1 + distance)).mid()
        if below > low and function(below) < 0:
            low = below
        if above < high and function(above) > 0:
            high = above
        distance *= max(arb(16), (distance ** arb(-0.125)).mid())
    return low.union(high)


def dominant_root(monic: arb_poly, above: arb) -> arb:
    """The root of a real polynomial that is positive, simple, and beyond all others in modulus.

    Every derivative is positive to its right, so Newton's method descends to it from the bound ``above``.
    """
    slope = monic.derivative()
    x = above.upper()
    half_precision = arb(2) ** -(ctx.prec // 2)
    for _ in range(ctx.prec):
        step = monic(x) / slope(x)
        if not step > 0:
            break
        x = (x - step).mid()
        if step < half_precision * x:
            break
    radius = (2 * monic(x) / slope(x)).abs_upper()
    # If all Taylor coefficients but the first are positive at x - radius, the polynomial rises from there
    # on, and the mean value theorem bounds the distance to its last real root.
    rising = monic(arb_poly([(x - radius).lower(), 1])).coeffs()[1:]
    distance = monic(x) / rising[0]
    if not (all(c > 0 for c in rising) and distance.abs_upper() <= radius):
        raise ImpreciseError
    return x + arb(0, radius)


def _between(low: arb, high: arb) -> arb:
    return ((low * high).sqrt() if high > 2 * low else (low + high) / 2).mid()
