"""The whole distributions that a Solution offers."""

from typing import Any

import mpmath

from symbolic_jsq.api.values import PublicValues
from symbolic_jsq.errors import InputError
from symbolic_jsq.measures.laws import Lengths, Sojourns


class LengthDistribution:
    """The number of customers in one queue, or in all. Any n costs about the same.

    >>> from symbolic_jsq import Model
    >>> total = Model(lam=4, mu=[5, 5, 5]).solve(exact=True).total
    >>> total.pmf(2), total.quantile(0.99)
    (16/125, 20)
    """

    def __init__(self, law: Lengths, public: PublicValues) -> None:
        self._law, self._public = law, public

    def pmf(self, n: Any) -> Any:
        """P(L = n)."""
        return self._public(self._law.at("pmf", n))

    def cdf(self, n: Any) -> Any:
        """P(L <= n)."""
        return self._public(self._law.at("cdf", n))

    def tail(self, n: Any) -> Any:
        """P(L > n)."""
        return self._public(self._law.at("tail", n))

    def quantile(self, probability: Any) -> int:
        """The least n with P(L <= n) >= probability."""
        return self._law.quantile(probability)


class SojournDistribution:
    """The time from a customer's arrival to its departure.

    Functions of time are mpmath numbers with the solution's digits, or with 15 if the solution is exact.
    """

    def __init__(self, law: Sojourns, public: PublicValues, exact: bool) -> None:
        self._law, self._public, self._exact = law, public, exact

    def cdf(self, time: Any) -> Any:
        """P(W <= time)."""
        return self._law.at("cdf", time).value

    def survival(self, time: Any) -> Any:
        """P(W > time), with its relative accuracy kept however small it is."""
        return self._law.at("survival", time).value

    def density(self, time: Any) -> Any:
        return self._law.at("density", time).value

    def quantile(self, probability: Any) -> Any:
        return self._law.quantile(probability).value

    def moment(self, order: int) -> Any:
        """E[W^order]."""
        return self._public(self._law.moment(order))

    def laplace(self, s: Any = None) -> Any:
        """E[exp(-s W)] as a SymPy expression, in the symbol ``s`` unless another expression is given."""
        import sympy

        if s is not None and not isinstance(s, sympy.Expr | int):
            raise InputError("s must be a SymPy expression or an integer: leave it out to get the symbol s.")
        variable = sympy.Symbol("s") if s is None else s

        def polynomial(coefficients: tuple[Any, ...]) -> Any:
            return sympy.Add(*(self._public.in_sympy(c) * variable**power for power, c in enumerate(coefficients)))

        ratios = [polynomial(top) / polynomial(bottom) for top, bottom in self._law.transforms()]
        is_rational = self._exact and s is None and not any(ratio.has(sympy.CRootOf) for ratio in ratios)
        return sympy.factor(sympy.Add(*ratios)) if is_rational else sympy.Add(*ratios)

    def phase_type(self) -> tuple[Any, Any]:
        """The row alpha and the matrix T with P(W > t) = alpha exp(T t) e: mpmath matrices, or SymPy ones if exact."""
        alpha, generator = self._public(self._law.representation())
        if not self._exact:
            return mpmath.matrix([list(alpha)]), mpmath.matrix(list(map(list, generator)))
        import sympy

        return sympy.ImmutableMatrix([alpha]), sympy.ImmutableMatrix(generator)
