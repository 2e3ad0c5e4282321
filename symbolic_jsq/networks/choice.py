"""Picks how a finite network is solved: in doubles with a certificate if it is large, and otherwise by elimination."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb_mat

from symbolic_jsq.arithmetic.balls import StalledError
from symbolic_jsq.arithmetic.domains import MatrixType, Value, total
from symbolic_jsq.networks.elimination import Rates, stationary_weights

_FEW_STATES = 150
_FEW_RATES = 3  # for each state, as on a line, where elimination fills nothing in


def stationary(rates: Rates, matrix_type: MatrixType) -> Sequence[Value]:
    """A multiple of the stationary distribution of an irreducible network."""
    if matrix_type is arb_mat and len(rates) > _FEW_STATES and sum(map(len, rates)) > _FEW_RATES * len(rates):
        from symbolic_jsq.networks.refinement import Refined

        moving = [{j: rate for j, rate in row.items() if j != i} for i, row in enumerate(rates)]
        with suppress(StalledError):
            return Refined(moving, [total(row.values()) for row in moving], None, closed=True).stationary_weights()
    return stationary_weights(rates, 0, matrix_type)
