"""Which roots of a polynomial with exact coefficients are the limits of the inner ones, and their factor."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import count
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mat, fmpq_poly

from symbolic_jsq import limits
from symbolic_jsq.arithmetic import balls, polynomials
from symbolic_jsq.arithmetic.algebraic import Algebraic, NumberField
from symbolic_jsq.curves.lifting import Polynomial
from symbolic_jsq.curves.points import patiently
from symbolic_jsq.errors import InputError
from symbolic_jsq.methods.cramer.inner_field import field_degree, inner_field
from symbolic_jsq.methods.cramer.roots import Factor

_UNPLACED = "The roots of |A(z)| could not be told apart at this point: move a parameter slightly."


class OutOfReachError(InputError):
    """Exact coefficients would take too long."""

    def __init__(self, cause: str = "lie in too large a field") -> None:
        super().__init__(f"The exact coefficients {cause}: ask for digits instead.")


class Leading:
    """Roots on the unit circle are roots of unity, so they belong to its rational factors.

    They count as inner if that gives ``inside`` roots. It ``is_parted`` unless only some of them are.
    """

    def __init__(self, inside: int, coefficients: Polynomial) -> None:
        degree = max(k for k, c in enumerate(coefficients) if c != 0)
        coordinates = [c.coefficients if isinstance(c, Algebraic) else fmpq_poly([c]) for c in coefficients]
        parts = (fmpq_poly([each[k] for each in coordinates]) for k in range(max(map(len, coordinates))))
        rational = reduce(fmpq_poly.gcd, parts, fmpq_poly())
        scale, zeros = 1 / coefficients[degree], polynomials.lowest_power(rational)
        self._rest = polynomials.divide([c * scale for c in coefficients[: degree + 1]], rational.coeffs())[0]
        factors = [Factor(*each) for each in rational.right_shift(zeros).numer().factor()[1]]
        self._split = [each for each in factors if each.is_split()]
        whole = [each for each in factors if not each.outside and not each.on_circle]
        circle = [each for each in factors if each.on_circle]
        self._in_rest = len(patiently(128, lambda: roots_by_side(self._rest, True), _UNPLACED))
        strictly = zeros + self._in_rest + _inside([*whole, *self._split])
        self.strictly, self.on_circle = strictly, _inside(circle)
        self.is_parted = inside in (strictly, strictly + self.on_circle)
        self.is_strict = inside == strictly
        self._whole = [
            [*[fmpq(0)] * zeros, fmpq(1)],
            *(each.monic for each in whole + circle * (not self.is_strict) for _ in range(each.multiplicity)),
        ]

    def in_balls(self) -> Polynomial:
        roots = [root for each in self._split for root in each.inner_roots() * each.multiplicity]
        split = [c.real for c in acb_poly.from_roots([*roots, *roots_by_side(self._rest, True)]).coeffs()[:-1]]
        return self._times([[*split, fmpq(1)]])

    def _times(self, others: Sequence[Polynomial]) -> Polynomial:
        return reduce(polynomials.multiply, [*self._whole, *others])


def exact_factors(leading: Sequence[Leading], origin: Any) -> tuple[Any, list[Polynomial]]:
    """The inner factors, and the origin as a member of the field that they need."""
    if not isinstance(origin, Algebraic):
        distinct = {str(f.polynomial): f for each in leading for f in each._split}
        if field_degree(list(distinct.values())) > limits.SERIES_FIELD_DEGREE:
            raise OutOfReachError
        parts = inner_field(list(distinct.values()))[1]
        own = ([parts[distinct[str(f.polynomial)]] for f in e._split for _ in range(f.multiplicity)] for e in leading)
        return origin, [each._times(found) for each, found in zip(leading, own)]
    pieces = [[each._rest, *(f.monic for f in each._split for _ in range(f.multiplicity))] for each in leading]
    for piece in (piece for each in pieces for piece in each):
        embed, inner = _inner_part(origin.field, piece)
        origin = embed(origin)
        for other in (other for each in pieces for other in each):
            other[:] = inner if other is piece else list(map(embed, other))
    return origin, [each._times(found) for each, found in zip(leading, pieces)]


def _inner_part(field: NumberField, monic: Polynomial) -> tuple[Callable[[Any], Any], Polynomial]:
    inside, degree = len(patiently(128, lambda: roots_by_side(monic, True), _UNPLACED)), len(monic) - 1
    if inside in (0, degree):
        return field, list(monic) if inside else [fmpq(1)]
    if inside not in (1, degree - 1) or field.degree * degree > limits.SERIES_FIELD_DEGREE:
        raise OutOfReachError
    own = list(monic)
    embed, root = _adjoined(field, own, lambda: roots_by_side(own, inside == 1)[0].real)
    return embed, [-root, fmpq(1)] if inside == 1 else polynomials.divide(list(map(embed, own)), [-root, 1])[0]


def _adjoined(
    field: NumberField, monic: Polynomial, enclose: Callable[[], arb]
) -> tuple[Callable[[Any], Algebraic], Algebraic]:
    """The map into a field that has a root too, and that root. The root plus a multiple of the generator gives both."""
    degree, size = len(monic) - 1, field.degree * (len(monic) - 1)

    def column(element: Polynomial) -> list[fmpq]:
        remainder = polynomials.divide(element, monic)[1][:degree]
        return [field(c).coefficients[k] for c in remainder for k in range(field.degree)]

    for multiple in count():
        powers = [[field(1)]]
        while len(powers) <= size:
            powers.append(
                polynomials.divide(polynomials.multiply(powers[-1], [field.generator * multiple, 1]), monic)[1]
            )
        if (basis := fmpq_mat(list(map(column, powers[:-1]))).transpose()).det() != 0:
            break
    wanted = fmpq_mat([column(powers[-1]), column([field.generator]), column([0, 1])]).transpose()
    last, old, root = map(fmpq_poly, basis.solve(wanted).transpose().tolist())

    def generator() -> arb:
        return enclose() + field.generator_ball() * multiple

    def minimal() -> Any:
        factors = (fmpq_poly([1]).left_shift(size) - last).numer().factor()[1]
        vanishing = [each for each, _ in factors if acb_poly(each)(generator()).contains(0)]
        if len(vanishing) != 1:
            raise balls.ImpreciseError
        return vanishing[0]

    larger = NumberField(balls.escalate(128, minimal), generator, "zeta")
    image, new = (Algebraic(larger, each % larger.modulus) for each in (old, root))
    return lambda number: larger(polynomials.evaluate(field(number).coefficients.coeffs() or [0], image)), new


def roots_by_side(monic: Polynomial, inner: bool) -> list[acb]:
    try:
        roots = acb_poly(list(map(balls.as_ball, monic))).roots(tol=arb(2) ** -(ctx.prec * 3 // 4))
    except ValueError:  # FLINT's word for roots that it could not part
        raise balls.ImpreciseError from None
    return [root for root in roots if balls.is_positive(1 - abs(root)) == inner]


def _inside(factors: Sequence[Factor]) -> int:
    return sum((each.polynomial.degree() - each.outside) * each.multiplicity for each in factors)
