"""What SymPy and NumPy do with a formula after we return it."""

import copy
import pickle
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from sympy.abc import lamda

from symbolic_jsq import Chain, ComputationError, InputError, Model
from tests.support import assert_close, command

NUMERIC = Model(3, [4.5, 3, 5], [0.2, 0.3, 0.5], [1, 2, 3])
VALUES = dict(
    zip(["lam", *(f"{s}_{i}" for s in ("mu", "p", "q") for i in (1, 2, 3))], [3, 4.5, 3, 5, 0.2, 0.3, 0.5, 1, 2, 3])
)
POINT = {sympy.Symbol(name): sympy.Rational(str(value)) for name, value in VALUES.items()}
LAM, MU_1 = sympy.symbols("lam mu_1")


@cache
def general(measure="mean_length"):
    return Model.symbolic().closed_form(measure)


def test_subs_diff_and_evalf():
    mean, solution = general().expression[0], NUMERIC.solve(40)
    assert mean.free_symbols == set(general().symbols)
    assert_close(mean.subs(POINT).evalf(40), solution.mean_length[0], 39)
    assert_close(mean.subs({sympy.Symbol(name): value for name, value in VALUES.items()}), solution.mean_length[0], 14)
    for name in ("lam", "mu_1", "q_2"):
        assert_close(mean.diff(name).subs(POINT).evalf(30), solution.sensitivity("mean_length", name)[0], 29)
    step = Fraction(1, 10**12)
    above, below = (NUMERIC.replace(mu_1=Fraction(9, 2) + each).solve(40) for each in (step, -step))
    with mpmath.workdps(40):
        slope = (above.sensitivity("mean_length", "lam")[0] - below.sensitivity("mean_length", "lam")[0]) * 10**12 / 2
    assert_close(mean.diff(LAM, MU_1).subs(POINT).evalf(25), slope, 20)
    assert mean.subs(POINT | {LAM: 9}).evalf() is sympy.nan


def test_lambdify_plot_and_pickle(tmp_path):
    curve = general().expression[0].subs({key: value for key, value in POINT.items() if key != LAM})
    other = Model("lam", [7, 8, 9]).closed_form("mean_length").expression[0]
    wanted = NUMERIC.solve(30).mean_length[0], NUMERIC.solve().sensitivity("mean_length", "lam")[0]
    both = sympy.lambdify(LAM, [curve, curve.diff(LAM), other])(np.array([1, 2, 3.0]))
    assert_close([each[2] for each in both], [*wanted, Model(3, [7, 8, 9]).solve().mean_length[0]], 11)
    with mpmath.workdps(30):
        assert_close(sympy.lambdify(LAM, curve, "mpmath")(mpmath.mpf(3)), wanted[0], 28)
    _, heights = sympy.plot(curve, (LAM, 1, 3), show=False)[0].get_points()
    assert_close(heights[-1], wanted[0], 11)
    assert_close(
        pickle.loads(pickle.dumps(other.diff(LAM))).subs(LAM, 3).evalf(), other.diff(LAM).subs(LAM, 3).evalf(), 14
    )
    assert copy.deepcopy(curve) == curve and str(other) == "mean_length_1(lam)" and r"\lambda" in sympy.latex(other)


def test_a_short_formula_is_written_out():
    form = Model(mu=["m1", "m2"], p=[1, 0]).closed_form("mean_length")
    slope = form.expression[0].diff(form.symbols[0]).subs(dict(zip(form.symbols, (3, 4, 7))))
    assert not form.expression[0].atoms(sympy.Function)
    assert_close(slope, Model(3, [4, 7], [1, 0]).solve().sensitivity("mean_length", "lam")[0], 14)


@pytest.mark.parametrize("measure", ["mean_length", "variance", "gini", "correlation"])
def test_the_function_in_light_and_heavy_traffic(measure):
    limit = float(NUMERIC.stability_limit())
    rates = [1e-200, 1e-30, 1e-9, 1e-3, 1, 3, *(limit * (1 - gap) for gap in (1e-3, 1e-6, 1e-9, 1e-13))]
    found = general(measure).function()(**VALUES | {"lam": [*rates, limit * 1.001, -1, np.nan]})
    for k, rate in enumerate(rates):
        assert_close(found[..., k].tolist(), getattr(NUMERIC.replace(lam=rate).solve(), measure), 11)
    assert np.isnan(found[..., -3:]).all()


def test_the_function_broadcasts_and_checks_its_arguments():
    function = Model("lam", "m,5").closed_form("idle").function()
    assert function(lam=np.ones((4, 1)), m=[3, 4, 5]).shape == (4, 3) and function(1, 5) == pytest.approx(0.8)
    with pytest.raises(InputError, match="lam, m"):
        function(lam=1)
    pgf = Model(1, [2, 2]).closed_form("pgf").function()(z=[1j, 0, 0.5])[1, 1]
    assert pgf == pytest.approx([1j / (8 - 2j), 0, 1 / 14])


@pytest.mark.parametrize("own", [lamda, sympy.Symbol("λ", positive=True), sympy.Symbol("lam", positive=True)])
def test_the_callers_symbols_are_kept(own):
    model = Model(own, [4, 4])
    forms = [
        pickle.loads(pickle.dumps(model)).replace(mu_1=4).closed_form("idle"),
        Chain.load("inventory", {"lam": own, "mu": 4, "nu": 1}).closed_form("mean_n"),
    ]
    assert model.lam is own and model.qbd().A_0.free_symbols == {own} and own in model.pgf_system().matrix.free_symbols
    assert [form.symbols for form in forms] == [(own,)] * 2
    assert forms[0].result.diff(own) == -sympy.Rational(1, 4)
    assert forms[1].expression.diff(own).subs(own, 2) == 1
    assert forms[0].evaluate({own: 1}) == forms[0].evaluate(lam=1) == forms[0].function()(**{own.name: 1}) == 0.75


@pytest.mark.parametrize("rates", ["a,b,b", "b,a,b", "a,a,b,b", "b,a,b,b"])
def test_identical_queues_leave_a_quadratic(rates):
    form = Model("lam", rates).closed_form("mean_length")
    assert len(form.text().splitlines()) <= 40 and "sqrt(" in form.text()
    assert form.text().count("mean_length_") == (3 if len(rates) == 5 else 2)  # beyond three queues, one a class
    assert_close(form.evaluate(lam=3, a=4, b=7), Model("lam", rates).replace(lam=3, a=4, b=7).solve().mean_length, 14)


def test_no_noise():
    def text(words):
        return command("formula", "mean_length", *words.split()).out

    assert "eta" not in text("--mu mu,mu,mu --p p1,p2,p3").replace("theta", "") and "omega" not in text(
        "--queues 2 --p 1,0"
    )
    assert "phat" not in text("--p p1,p2,p3") and "mu_1 =" not in text("--mu mu1,mu2")
    assert "det(K - eta*H) = 0" in general().text() and "m_23" not in general().text() and "m_23" in general().python()
    assert "det(K - eta*H) = 0" in text("--queues 4")


def test_a_limit_at_the_edge_is_refused_and_a_series_within_is_right():
    mean = Model("lam", [4, 3, 5]).closed_form("mean_length").expression[0]
    with pytest.raises(ComputationError, match="edge"):
        sympy.limit(mean / LAM, LAM, 0)
    slope = mean.series(LAM, 1, 2).removeO().diff(LAM)
    assert_close(slope.doit().evalf(), Model(1, [4, 3, 5]).solve().sensitivity("mean_length", "lam")[0], 14)
