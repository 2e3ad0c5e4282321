from fractions import Fraction

import mpmath
import pytest

from symbolic_jsq import Chain, InputError, Model, UnstableError
from tests.support import assert_close, command, queue

SPLIT = Model(3, ["x", "12-x", 3], "1:2:3")
BREAKDOWNS = Chain.load("breakdowns", {"lam": 1, "mu": 3, "xi": 1, "beta": 2})


def total(model, **changes):
    return model.replace(**{name: Fraction(str(value)) for name, value in changes.items()}).solve(30).mean_total


def values(design):
    return [each.value for each in design.solutions]


def test_the_reference_target():
    asked = "--lam=4", "--mu=mu_1,4,6", "--for=mu_1", "--target=mean_overall_sojourn=1"
    found = command("design", *asked, "--digits=30", "--format=json").json()
    [solution] = found["solutions"]
    assert solution["value"].startswith("5.3436") and found["complete"]
    assert_close(Model(4, [solution["value"], 4, 6]).solve(30).mean_overall_sojourn, 1, 28)


def test_every_solution_is_found_even_just_above_the_minimum():
    [best] = SPLIT.design("x", minimize="mean_total", digits=30).solutions
    target = Fraction(str(best.measure)) + Fraction(1, 10**20)
    design = SPLIT.design("x", {"mean_total": target}, digits=30)
    low, high = values(design)
    assert design.proved and low < best.value < high
    assert_close([total(SPLIT, x=low), total(SPLIT, x=high)], [target, target], 28)
    assert values(SPLIT.design("x", {"mean_total": target - Fraction(2, 10**20)})) == []


def test_a_search_finds_the_same_optimum_and_claims_no_more(monkeypatch):
    proved = SPLIT.design("x", minimize="mean_total", digits=20)
    monkeypatch.setattr("symbolic_jsq.curves.profile.turning_polynomials", lambda *_: None)
    searched = SPLIT.design("x", minimize="mean_total", digits=20)
    assert_close(searched.solutions[0][:2], proved.solutions[0][:2], 19)
    assert proved.proved and "global" in str(proved) and not searched.proved and "global" not in str(searched)


def test_five_queues_are_searched():
    design = Model(3, ["x", "12-x", 3, 4, 5]).design("x", minimize="mean_total")
    assert_close(values(design), [6], 14)
    assert not design.proved


def test_a_target_out_of_reach_gives_what_can_be_reached():
    design = BREAKDOWNS.design("beta", "mean_n=0.4")
    assert (design.solutions, design.reachable, design.proved) == ((), ((0.5, mpmath.inf),), True)
    assert values(BREAKDOWNS.design("beta", "mean_n=0.5")) == []  # which is only its limit


def test_optima_at_the_ends():
    assert BREAKDOWNS.design("beta", minimize="mean_n").solutions == ((mpmath.inf, 0.5, True, False),)
    assert BREAKDOWNS.design("beta", maximize="mean_n").solutions == ((0.5, mpmath.inf, True, False),)
    [closed] = BREAKDOWNS.design("beta", minimize="mean_n", between=(0.1, 2)).solutions
    assert_close(closed[:2], [2, Fraction(4, 3)], 14)
    assert closed[2:] == (True, True)
    assert len(Model(3, ["x", "12-x", 3]).design("x", maximize="mean_total").solutions) == 2


def test_a_target_that_is_touched_or_met_at_an_end_or_at_zero():
    parabola = Chain.load("breakdowns", {"lam": "1 + x^2", "mu": 4, "xi": 0, "beta": 1})
    assert values(parabola.design("x", "mean_n=1/3")) == [0]
    assert_close(values(parabola.design("x", "mean_n=1")), [-1, 1], 14)
    assert values(parabola.design("x", "mean_n=1", between="0,1")) == [1]
    assert values(parabola.replace(lam="2 + x").design("x", "mean_n=1")) == [0]


def test_an_optimum_at_a_corner_is_exactly_zero():
    design = Model(2, [3, 4]).design("p_1", minimize="gini", digits=25)
    [(share, gini, *_)] = design.solutions
    first, second = Model(2, [3, 4]).replace(p_1=str(share)).solve(25).mean_length
    assert gini == 0 and design.proved
    assert_close(first, second, 22)


def test_rules_that_compare_the_constant():
    chain = queue("[] true -> max(a, 2 - a) : (n' = n + 1); [] n > 0 -> 3 : (n' = n - 1);", "const double a;")
    [corner] = chain.design("a", minimize="mean_n").solutions
    assert_close(corner[:2], [1, 0.5], 14)
    assert corner[2:] == (False, True)
    assert_close(values(chain.design("a", "mean_n=1")), [0.5, 1.5], 14)


@pytest.mark.parametrize(
    ("model", "asked", "error", "words"),
    [
        (SPLIT, {}, InputError, "one goal"),
        (SPLIT, {"minimize": "mean_length"}, InputError, "like mean_length_1"),
        (SPLIT, {"target": "mean_total"}, InputError, "like mean_total=2"),
        (SPLIT, {"minimize": "idle", "between": "2,1"}, InputError, "lower and then"),
        (SPLIT, {"minimize": "idle", "between": "0.1,0.2"}, UnstableError, "it is stable for"),
        (SPLIT.replace(lam="y"), {"minimize": "idle"}, InputError, "no value for y"),
        (Model(1, [3, 3], "x:1"), {"minimize": "idle"}, InputError, "parameter that moves it"),
        (Model(1, [3, 4], ["x", 0.5]), {"minimize": "idle"}, InputError, "sum to 1"),
    ],
)
def test_bad_questions(model, asked, error, words):
    with pytest.raises(error, match=words):
        model.design("x", **asked)
