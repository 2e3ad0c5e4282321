import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy

from symbolic_jsq import Chain, ComputationError, InputError, Model, UnstableError
from tests.support import CHAIN_CASES, as_mpf, assert_close, chain_cases, chain_of, command, queue

EXAMPLE = Model(4, [4.5, 3, 5])
SKEWED = Model(2, [8, 7, 4], "1:4:5", [7, 6, 6])
VACATIONS = Chain.load("working-vacations", {"lam": 1, "mu": 3, "mu_v": 1})
STEP = Fraction(1, 10**10)
lam, mu, xi, beta = sympy.symbols("lam mu xi beta")


def solved(model, column, **changes):
    solution = model.replace(**changes).solve(80)
    if isinstance(model, Chain):
        return solution[column]
    value = getattr(solution, column.rstrip("_123"))
    for index in filter(str.isdecimal, column.split("_")):
        value = value[int(index) - 1]
    return value


def assert_meets_the_solver(model, column, name, at, side=1, **options):
    """So near the point, an error in any coefficient up to the third would show."""
    series = model.series(column, name, at, 3, digits=75, **options)
    with mpmath.workdps(100):
        origin = Fraction(mpmath.nstr(as_mpf(series.limit), 75)) if at == "limit" else at
        near = 1 / STEP if at == "inf" else origin + side * STEP
        step = as_mpf(STEP) * (1 if at == "limit" else side)
        terms = [(power, as_mpf(value)) for power, value in series.terms[column].items()]
        error = solved(model, column, **{name: near}) - sum(value * step**power for power, value in terms)
        assert abs(error) < 1e-35 * max(1, *(abs(value) for _, value in terms))


def test_the_reference_expansions():
    light = EXAMPLE.series("mean_length_1", digits=22).terms["mean_length_1"]
    assert_close(list(light.values()), [Fraction(2, 27), "0.02628257887517146776406"], 20)
    heavy = command("series", "mean_length", "--mu=4.5,3,5", "--at=limit", "--order=0", "--digits=25", "--format=json")
    assert heavy.json()["terms"]["mean_length_1"] == [
        {"power": -1, "coefficient": "1.362083593989496154461581"},
        {"power": 0, "coefficient": "-0.3467077240435926147383377"},
    ]


@pytest.mark.parametrize("column", ["mean_sojourn_2", "correlation_1_3", "gini", "boundary_1"])
@pytest.mark.parametrize(
    "place",
    [("lam", 0), ("lam", 1), ("lam", "limit", -1), ("mu_1", "inf"), ("mu_3", "limit"), ("p_1", 1, -1), ("q_2", 0)],
)
def test_a_series_of_the_queues(column, place):
    assert_meets_the_solver(SKEWED, column, *place)


@pytest.mark.parametrize("place", [("lam", 1), ("lam", "limit", -1), ("mu_1", "inf")])
def test_exact_coefficients(place):
    assert_meets_the_solver(Model(2, [8, 4], "1:4"), "correlation_1_2", *place, exact=True)


def test_five_queues():
    assert_meets_the_solver(Model(2, [8, 7, 4, 5, 6]), "variance_2", "lam", "limit", -1)


@chain_cases()
def test_a_series_of_each_chain_in_a_rate_that_leaves_other_coefficients_constant(case):
    chain = chain_of(case)
    name = next(each for each in chain.constants if each.startswith("mu"))
    column = next(each for each in case["values"] if each.startswith("variance"))
    assert_meets_the_solver(chain, column, name, chain.constants[name])


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("place", [("lam", 0), ("lam", "limit", -1), ("mu_1", "inf")])
def test_a_chain_at_its_ends(place, exact):
    chain = chain_of(next(case for case in CHAIN_CASES if "preemptive" in case["file"]))
    assert_meets_the_solver(chain, "mean_L_1", *place, exact=exact)


def test_two_inner_roots_move_together():
    chain = queue("[] true -> a : (n' = n + 2) + 1 : (n' = n + 3); [] n > 2 -> 5 : (n' = n - 3);", "const double a;")
    assert_meets_the_solver(chain, "mean_n", "a", 1)
    assert_meets_the_solver(chain, "mean_n", "a", "limit", -1)


def test_coefficients_that_are_exactly_zero_are_left_out():
    assert Model(4, [5, 5, 5]).series("eta", "lam", 2, 6).terms["eta"].keys() == {0, 1, 2, 3}
    assert Model(4, ["5+x", "5-x", 5]).series("mean_total", "x", 0, 4).terms["mean_total"].keys() == {0, 2, 4}
    assert Model(4, [5, 5]).series("mean_total", "lam", 5, exact=True).terms == {"mean_total": {-1: -5, 0: -1}}


def test_fractional_powers_are_named_and_the_remedy_works():
    with pytest.raises(InputError, match=r"fractional powers, the first of which is -1/2: write s\^2 for theta"):
        VACATIONS.series("mean_n", "theta")
    assert_meets_the_solver(VACATIONS.replace(theta="s^2"), "mean_n", "s", 0)


@pytest.mark.parametrize(
    ("model", "asked", "error", "words"),
    [
        (EXAMPLE, ("mean_total", "lam", 5), UnstableError, "stable for 0 < lam < 4.027807"),
        (EXAMPLE, ("mean_total", "lam", "inf"), UnstableError, "for large lam"),
        (EXAMPLE, ("mean_total", "p_1", 2), InputError, "no valid model"),
        (Model(4, [5, 5, 5]), ("gini", "mu_1", 5), InputError, "corner"),
        (Model(1, [5, 3]), ("idle", "p_1", "limit"), InputError, "no stability limit"),
        (EXAMPLE, ("idle", "nu"), InputError, "no parameter"),
        (EXAMPLE, ("idle", "lam", 0, 51), InputError, "order"),
        (Model(1, range(5, 12)), ("idle",), InputError, "192 phases"),
        (Chain.load("working-vacations"), ("mean_n", "theta"), InputError, "No one series holds"),
    ],
)
def test_where_there_is_no_series(model, asked, error, words):
    with pytest.raises(error, match=words):
        model.series(*asked)


@pytest.mark.parametrize("place", [("lam", 0), ("beta", "inf"), ("lam", "limit"), ("xi", 1)])
def test_a_symbolic_series_is_that_of_the_known_formula(place):
    series, t = Chain.load("breakdowns").series("mean_n", *place), sympy.Symbol("t")
    near = {"inf": 1 / t, "limit": (series.limit or 0) - t}.get(place[1]) or place[1] + t
    formula = lam * ((xi + beta) ** 2 + mu * xi) / ((xi + beta) * (mu * beta - lam * (xi + beta)))
    top, bottom = sympy.fraction(sympy.cancel(formula.subs(place[0], near) * t))
    found = sum(value * t ** (power + 1) for power, value in series.terms["mean_n"].items())
    assert [sympy.cancel(sympy.expand(found * bottom - top).coeff(t, k)) for k in range(4)] == [0] * 4


def test_the_general_light_traffic_and_heavy_traffic_laws():
    general = Model.symbolic()
    values = {sympy.Symbol(name): sympy.S(value) for name, value in SKEWED._parameters.named()}
    light = general.series("mean_length_2", order=3).terms["mean_length_2"]
    wanted = SKEWED.series("mean_length_2", order=3, exact=True).terms["mean_length_2"]
    assert {power: value.xreplace(values) for power, value in light.items()} == wanted
    heavy = general.series("mean_length_2", at="limit", order=-1)
    *steps, equation = heavy.definitions
    values[heavy.limit] = sympy.Float(SKEWED.stability_limit(40), 40)
    for step in steps:
        values[step.lhs] = step.rhs.xreplace(values)
    assert abs(equation.lhs.xreplace(values)) < 1e-35
    wanted = SKEWED.series("mean_length_2", at="limit", order=-1, digits=30).terms["mean_length_2"]
    assert_close(heavy.terms["mean_length_2"][-1].xreplace(values), wanted[-1], 28)


def test_a_symbolic_series_that_differs_from_the_numeric_one_is_withheld(monkeypatch):
    monkeypatch.setattr("symbolic_jsq.curves.symbolic.readable", lambda *_: sympy.S.One)
    with pytest.raises(ComputationError, match="withheld"):
        Chain.load("breakdowns").series("mean_n")


def test_a_series_keeps_the_callers_symbols_and_survives_a_pickle():
    x, m = sympy.symbols("x m", positive=True)
    series = Model(x, [m, m]).series("mean_total", x, 1, 1)
    assert series.expression.free_symbols == {x, m}
    assert sympy.cancel(series.expression.doit() - 1 / (m - 1) - m * (x - 1) / (m - 1) ** 2) == 0
    assert pickle.loads(pickle.dumps(series)).terms == series.terms
