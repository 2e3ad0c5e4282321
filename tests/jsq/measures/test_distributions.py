from fractions import Fraction
from itertools import product

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from symbolic_jsq import InputError, Model
from tests.support import CASES, assert_close, cases, model_of, stable_models, total

MODEL = Model(3, [4.5, 3, 5], "1:2:3", [3, 1, 2])


def test_lengths_are_sums_of_state_probabilities():
    solution = MODEL.solve(25)
    states = {tuple(n + extra for extra in extras) for n in range(8) for extras in product((0, 1), repeat=3)}
    for law, size in ((solution.length[1], lambda state: state[1]), (solution.total, sum)):
        for n in range(7):
            assert_close(law.pmf(n), total([solution.probability(state) for state in states if size(state) == n]), 24)
            assert_close(law.cdf(n), total([law.pmf(k) for k in range(n + 1)]), 24)
            assert_close(total([law.cdf(n), law.tail(n)]), 1, 24)


@pytest.mark.parametrize("queues", [2, 3, 5])
def test_with_equal_rates_the_total_is_geometric(queues):
    model = Model(4, [5] * queues, ":".join(map(str, range(queues))), range(1, queues + 1))
    law, ratio = model.solve(exact=True).total, sympy.Rational(4, 5)
    assert [law.pmf(n) for n in range(12)] == [ratio**n / 5 for n in range(12)]
    with mpmath.workdps(60):
        assert_close(model.solve(30).total.tail(10**9), (mpmath.mpf(4) / 5) ** (10**9 + 1), 29)


@pytest.mark.parametrize("method", ["cramer", "spectral", "matrix-geometric"])
def test_a_quantile_at_an_exact_tie(method):
    law, tie = Model(4, [5, 5, 5]).solve(method=method).total, 1 - Fraction(4, 5) ** 6
    assert (law.quantile(tie), law.quantile(tie + Fraction(1, 10**60)), law.quantile(0.1)) == (5, 6, 0)


@given(stable_models(), st.sampled_from(["1e-9", "0.3", "0.5", "0.99", "0.999999999999"]))
def test_quantiles_invert_the_cdf(model, probability):
    solution = model.solve(25)
    with mpmath.workdps(40):
        for law in (solution.length[0], solution.total):
            n = law.quantile(probability)
            assert law.cdf(n) >= mpmath.mpf(probability) - 1e-24 and (
                n == 0 or law.cdf(n - 1) < mpmath.mpf(probability)
            )
        for law in (solution.sojourn[-1], solution.overall_sojourn):
            time = law.quantile(probability)
            assert_close([law.cdf(time), law.survival(time)], [probability, 1 - Fraction(probability)], 22)


@cases()
def test_the_mean_sojourn_is_littles_exactly(case):
    evaluation = model_of(case).solve(exact=True).sojourn[1]._law
    assert evaluation.moment(1) == evaluation.solved.measure("mean_sojourn")[1]


@cases()
def test_the_mean_sojourn_in_digits(case):
    solution = model_of(case).solve(40)
    assert_close([law.moment(1) for law in solution.sojourn], case["mean_sojourn"], 38)
    with mpmath.workdps(50):
        assert_close(solution.overall_sojourn.moment(1) * mpmath.mpmathify(case["lam"]), total(case["mean_length"]), 38)


@pytest.mark.parametrize("pick", [lambda solution: solution.sojourn[0], lambda solution: solution.overall_sojourn])
def test_the_representations_of_the_sojourn_agree(pick):
    law, exact, s = pick(MODEL.solve(30)), pick(MODEL.solve(exact=True)), sympy.Symbol("s")
    alpha, generator = law.phase_type()
    with mpmath.workdps(35):
        ones, waiting = mpmath.ones(generator.rows, 1), alpha * mpmath.expm(generator * 1.5)
        assert_close([law.survival(1.5), law.density(1.5)], [(waiting * ones)[0], -(waiting * generator * ones)[0]], 28)
        transform = -(alpha * mpmath.lu_solve(2 * mpmath.eye(generator.rows) - generator, generator * ones))[0]
    assert_close([law.laplace().subs(s, 2), exact.laplace(2), law.laplace(0)], [transform, transform, 1], 27)
    assert_close([-law.laplace().diff(s, 3).subs(s, 0), exact.moment(3)], [law.moment(3)] * 2, 24)
    assert not exact.laplace().has(sympy.Float) and not exact.phase_type()[1].has(sympy.Float)
    assert (law.cdf(0), law.survival(0), law.moment(0)) == (0, 1, 1)


def test_far_tails_keep_their_relative_accuracy():
    law = MODEL.solve(20).sojourn[0]
    with mpmath.workdps(60):
        near, far, farther = (law.survival(time) for time in (10**6, 2 * 10**6, 3 * 10**6))
        assert_close(far / near, farther / far, 19)
        assert_close(law.cdf("1e-30"), law.density(0) / 10**30, 19)
    assert far < mpmath.mpf("1e-100000")


@pytest.mark.parametrize(
    "name", ["near saturation", "light traffic", "rates far apart", "one p is zero", "five queues"]
)
def test_hard_cases(name):
    law = model_of(CASES[name]).solve().sojourn[0]
    assert_close(law.survival(law.quantile(0.99)), "0.01", 14)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda s: s.sojourn[0].quantile(1), "strictly between"),
        (lambda s: s.length[0].quantile(0), "strictly between"),
        (lambda s: s.sojourn[0].cdf(-1), "A time must"),
        (lambda s: s.sojourn[0].cdf(float("nan")), "not a finite"),
        (lambda s: s.sojourn[0].moment(-1), "order"),
        (lambda s: s.sojourn[0].laplace("s"), "SymPy expression"),
        (lambda s: s.total.pmf(1.5), "whole number"),
        (lambda s: Model(1, range(2, 9)).solve().sojourn, "limited to 192 phases"),
    ],
)
def test_refusals(ask, words):
    with pytest.raises(InputError, match=words):
        ask(MODEL.solve())
