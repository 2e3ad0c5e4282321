"""The value of a name that the author defines as a root of an equation."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from flint import acb, fmpq_poly

from symbolic_jsq.manuscripts.syntax import Operation, UnreadableError
from symbolic_jsq.verification.meaning.definitions import Root
from symbolic_jsq.verification.meaning.evaluation import Numbers, Result
from symbolic_jsq.verification.meaning.forms import Form, Forms, NotLinearError
from symbolic_jsq.verification.meaning.indices import IndexScope, Indices
from symbolic_jsq.verification.meaning.samples import Sample

if TYPE_CHECKING:
    from symbolic_jsq.verification.meaning.names import Evaluator

_REGIONS: dict[str, Callable[[acb], bool]] = {
    "disk": lambda root: bool(abs(root) < 1),
    "unit interval": lambda root: bool(root.imag.is_zero() and 0 < root.real < 1),
    "outside": lambda root: bool(abs(root) > 1),
}


def root_value(
    root: Root,
    sample: Sample,
    evaluator: Callable[[Indices, Numbers, Mapping[str, Form]], "Evaluator"],
    indices: Indices,
) -> Result:
    """The roots 0 and 1 do not count. If too many are left, only those of |A(z)| do."""
    sample.enclosed(0)
    determinant = sample.subject.system.numeric.denominator if sample.subject.labels else fmpq_poly([0])
    polynomial = determinant
    if root.equation is not None:
        forms, (left, right) = Forms(sample.subject), root.equation.sides
        walker = evaluator(indices, forms, dict.fromkeys(root.names, forms.argument()))
        try:
            top = walker.side(Operation("+", (left, Operation("-", (right,)))), IndexScope(root.position)).scalar.top
        except NotLinearError:
            raise UnreadableError(f"the equation that defines {root.names[0]} is too involved to solve") from None
        coefficients = {powers[0]: c for powers, c in top.terms()}
        polynomial = fmpq_poly([coefficients.get(k, 0) for k in range(max(coefficients, default=0) + 1)])
    for candidates in (polynomial, polynomial.gcd(determinant)):
        every = [each for each, _ in candidates.numer().complex_roots()] if candidates.degree() > 0 else []
        found = [each for each in every if _REGIONS[root.region](each) and not (each.contains(0) or each.contains(1))]
        if len(found) == len(root.names):
            value = sorted(found, key=lambda each: (each.real.mid(), each.imag.mid()))[root.index]
            return value.real if value.imag.is_zero() else value
    raise UnreadableError(
        f"the equation that defines {root.names[0]} has {len(found)} such roots at {sample.subject.text}"
    )
