"""Light and heavy traffic, the stable interval, and when preemption helps. Every figure is computed afresh."""

import io
import subprocess
import sys
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from string import Template

import mpmath
import sympy
from flint import fmpz_mpoly, fmpz_mpoly_ctx

from symbolic_jsq import Chain, Model

mpmath.mp.dps = 30
EXAMPLE = Model(mu=[4.5, 3, 5])
RATES = {"mu_1": 8, "mu_2": 5, "p_1": "0.1"}
SWITCHING, BUSY = 200, "5"


def determinant(rows: list[dict[int, fmpz_mpoly]]) -> fmpz_mpoly:
    """By minors, one for each set of columns used."""
    minors = {0: 1}
    for done, row in enumerate(rows, 1):
        later, grown = sum(1 << column for column in set().union(*rows[done:])), defaultdict(int)
        for used, minor in minors.items():
            for column, entry in row.items():
                if not used >> column & 1 and (used | 1 << column | later).bit_count() == len(rows):
                    grown[used | 1 << column] += minor * entry * (-1) ** (used >> column).bit_count()
        minors = grown
    return sum(minors.values())


def drift_certificate() -> dict[str, str]:
    """The polynomials of Theorem 2, from the generator of the phases. It fails if a sign is not as the note says."""
    model = Model("lam", ["mu_1", "mu_2", "mu_3"], "p_1:p_2:p_3", ["q_1", "q_2", "q_3"])
    blocks, symbols = model.qbd(), [model.lam, *model.mu, *sympy.symbols("p_1:4"), *model.q]
    ring = fmpz_mpoly_ctx.get(list(map(str, symbols)))

    def polynomial(expression: sympy.Expr) -> fmpz_mpoly:
        return ring.from_dict({k: int(c) for k, c in sympy.Poly(sympy.cancel(expression), *symbols).terms()})

    scales = [sympy.lcm([sympy.denom(sympy.cancel(entry)) for entry in row if entry]) for row in blocks.A.tolist()]
    rows = [{j: polynomial(-e * s) for j, e in enumerate(row) if e} for row, s in zip(blocks.A.tolist(), scales)]
    weights = [
        polynomial(scales[k]) * determinant([{j - (j > k): e for j, e in row.items() if j != k} for row in others])
        for k in range(len(rows))
        for others in [rows[:k] + rows[k + 1 :]]
    ]
    whole = sum(weights)
    served = sum(weight * polynomial(model.mu[phase[0] - 1]) for weight, phase in zip(weights, blocks.phases))
    whole, served = (each / whole.gcd(served) for each in (whole, served))
    slope = whole * (whole - served.derivative(0)) + served * whole.derivative(0)
    with_a_zero = [each.subs({f"p_{i}": 0}) for each in (whole, slope) for i in (1, 2, 3)]
    if not all(each != 0 and min(each.coeffs()) > 0 for each in (whole, slope, *with_a_zero)):
        raise ArithmeticError("The certificate fails.")
    return {"whole_terms": f"{len(whole):,}", "slope_terms": f"{len(slope):,}"}


def with_total(name: str) -> Chain:
    command = [sys.executable, "-m", "symbolic_jsq", "models", name]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    return Chain.load(io.StringIO(text + 'rewards "total" true : L_1 + L_2; endrewards'))


def sign_change(difference, low: Fraction, high: Fraction) -> str:
    """To four places, by bisection on values with 15 certified digits."""
    low, high, is_rising = int(low * 20000), int(high * 20000), difference(high) > 0
    if (difference(Fraction(low, 20000)) > 0) == is_rising:
        raise ArithmeticError("There is no change of sign.")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if (difference(Fraction(middle, 20000)) > 0) == is_rising else (middle, high)
    return f"{(low + high) / 40000:.4f}"


def policies() -> dict[str, str]:
    pair, patient, slow = (
        Model("lam", ["mu_1", "mu_2"], ["p_1", "1-p_1"]),
        *map(with_total, ("non-preemptive", "switch-over")),
    )
    first, second = pair.series("mean_total", order=3).expression, patient.series("total", order=3).expression
    switching = slow.series("total", order=1).expression
    own = pair.replace(**RATES), patient.replace(**RATES), slow.replace(**RATES, gamma=SWITCHING)

    def total(index: int, lam: Fraction) -> mpmath.mpf:
        solution = own[index].replace(lam=lam).solve()
        return solution["total"] if index else solution.mean_total

    def limits_apart(share: Fraction) -> mpmath.mpf:
        return own[0].replace(p_1=share).stability_limit() - own[1].replace(p_1=share).stability_limit()

    loads = [Fraction(k, 20) for k in (1, *range(8, 100, 8), 100, 104, 108, 111, 114)]
    values = [[total(index, lam) for lam in loads] for index in range(3)]
    found = {}
    for index, name in enumerate(("preemptive", "patient", "slow")):
        found[f"{name}_limit"] = f"{own[index].stability_limit():.4f}"
        [leading] = own[index].series("total" if index else "mean_total", at="limit", order=-1).terms.values()
        found[f"{name}_constant"] = f"{leading[-1]:.4f}"
        found[f"{name}_busy"] = f"{total(index, Fraction(BUSY)):.4f}"
        excess = [(lam, 100 * (value / base - 1)) for lam, value, base in zip(loads, values[index], values[0])]
        found[f"{name}_curve"] = " ".join(f"({float(x):g},{v:.3f})" for x, v in zip(loads, values[index]))
        found[f"{name}_excess"] = " ".join(f"({float(x):g},{v:.3f})" for x, v in excess)
        for (low, before), (high, after) in pairwise(excess):
            if before > 0 > after:
                found[f"{name}_even"] = sign_change(lambda x, k=index: total(k, x) - total(0, x), low, high)
    target = str(own[0].replace(lam=BUSY).solve(30).mean_total)
    design = own[2].replace(lam=BUSY).design("gamma", {"total": target}, digits=5)
    [solution] = design.solutions
    return found | {
        "gain": sympy.latex(sympy.factor((second - first) / (pair.lam**3 * pair.p[0] * pair.p[1]))),
        "switch_cost": sympy.latex(sympy.factor((switching - second).expand().coeff(pair.lam) / pair.p[0] / pair.p[1])),
        "share_even": sign_change(limits_apart, Fraction(1, 10), Fraction(9, 10)),
        "gamma_even": str(solution.value),
        "gamma_claim": "is proved to be the only such rate" if design.proved else "is the only such rate found",
    }


def laws() -> dict[str, str]:
    light = Model.symbolic().series("mean_length_1", order=3).latex(prose=False, width="17cm")
    options = {"prose": False, "width": "15cm"}
    return {
        "light": light,
        "light_example": EXAMPLE.series("mean_length_1", order=3, exact=True).latex(**options),
        "heavy_example": EXAMPLE.series("mean_length", at="limit", order=1, digits=8).latex(**options),
        "heavy_pair": Model(mu=["a", "b"]).series("mean_length_1", at="limit", order=-1).latex(**options),
    }


class Note(Template):
    delimiter = "@"


note = Note(Path(__file__).with_suffix(".template").read_text("utf-8"))
print(note.substitute(laws() | drift_certificate() | policies(), switching=SWITCHING, busy=BUSY), end="")
