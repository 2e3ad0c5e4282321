import pickle
from fractions import Fraction
from functools import partial

import mpmath
import pytest
from flint import arb_mat

from symbolic_jsq import ComputationError, Model, UnstableError, limits
from symbolic_jsq.arithmetic import balls
from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.jsq.spectral import solver, sparse
from symbolic_jsq.jsq.spectral.elimination import EliminatedLevel
from symbolic_jsq.jsq.spectral.sparse import RefinedLevel
from symbolic_jsq.networks import occupation, scaling
from tests.support import CASES, assert_close, command, flat, model_of, total

LOPSIDED = Model("9/2", [60, "1/3"], [1, 1000], [1000, 1], counts=[12, 12])


def uneven(queues, lam=4, spread=1):
    mu = [4 + Fraction(i * spread, 3) for i in range(queues)]
    return Model(lam, mu, ":".join(map(str, range(queues))), [1 + i % 3 for i in range(queues)])


@pytest.mark.parametrize("exact", [False, True])
def test_five_queues(exact):
    case = CASES["five queues"]
    solution = model_of(case).solve(45, exact=exact)
    assert solution.method == "spectral" and solution.certified
    for name in ("mean_length", "gini", "eta") if exact else MEASURES:
        assert_close(getattr(solution, name), case[name], 39)


def test_six_queues_exactly():
    solution = Model(3, [4] * 6, "1:2:3:4:5:6").solve(exact=True)
    assert (solution.eta, sum(solution.mean_length)) == (Fraction(3, 4) ** 6, 3)


@pytest.mark.parametrize(("queues", "digits"), [(7, 30), (8, 15), (9, 60), (11, 15)])
def test_equal_rates_give_an_mm1_total(queues, digits):
    solution = uneven(queues, lam=3, spread=0).solve(digits)
    assert solution.certified and solution.digits == digits
    assert_close([total(solution.mean_length), total(solution.covariance), solution.idle], [3, 12, 0.25], digits - 1)


def test_relabelling_ten_queues():
    model = uneven(10)
    solution, mirrored = model.solve(10), Model(model.lam, model.mu[::-1], model.p[::-1], model.q[::-1]).solve(10)
    for name in ("mean_length", "variance", "boundary", "arrival_rate"):
        assert_close(getattr(mirrored, name)[::-1], getattr(solution, name), 10)


def refine_always(monkeypatch, fill=5):
    monkeypatch.setattr(solver, "_MOST_ELIMINATION", 0)
    monkeypatch.setattr(sparse, "_FILL", fill)
    monkeypatch.setattr(sparse, "_DENSE_SETS", 16 if fill else 0)


def least_accuracy(rows):
    return min(ball.rel_accuracy_bits() for below, *above in rows for ball in (below, sum(above)))


def ends(model, make, *others):
    level = make(model._parameters.map(balls.ball), model._parameters.classes, *others)
    return [*level.one_longest, *level.all_equal]


HARD = [
    *(uneven(6), uneven(6, "1e-400"), uneven(6, spread=10**6), uneven(5, "3.99999999", 0), uneven(3), uneven(2, 1)),
    *(Model("1e-30", [6, 3], counts=[9, 8]), Model("1e300", ["2e300"], counts=[20]), LOPSIDED),
    Model(1, ["1e6", "1/10"], [1, "1e9"], ["1e9", 1], counts=[30, 5]),
]


@pytest.mark.parametrize("fill", [0, 10**9], ids=["iterated", "factorised"])
@pytest.mark.parametrize("model", HARD, ids=range(len(HARD)))
def test_the_certificate_encloses_the_true_times(model, fill, monkeypatch):
    refine_always(monkeypatch, fill)
    truth = balls.at_precision(1024, lambda: ends(model, EliminatedLevel, arb_mat))
    for bits in (64, 256):
        found = balls.at_precision(bits, lambda: ends(model, RefinedLevel))
        assert all(ball.contains(value) for ball, value in zip(flat(found), flat(truth), strict=True))
        assert balls.at_precision(bits, partial(least_accuracy, found)) > bits // 2 - 16


def test_a_trap_is_pinned(monkeypatch):
    """The chain hovers where just the slow queues are longest."""
    model = Model(1, ["1e9", "1/5"], [1, "1e9"], ["1e9", 1], counts=[110, 13])
    truth = balls.at_precision(1024, lambda: ends(model, EliminatedLevel, arb_mat))
    found = balls.at_precision(256, lambda: ends(model, RefinedLevel))
    assert all(ball.contains(value) for ball, value in zip(flat(found), flat(truth), strict=True))
    assert balls.at_precision(256, partial(least_accuracy, found)) > 128
    monkeypatch.setattr(occupation, "_MOST_PINS", 0)
    with pytest.raises(balls.StalledError):
        balls.at_precision(256, lambda: ends(model, RefinedLevel))


@pytest.mark.parametrize("pins", [[5], [5, 40, 17], [5, 5], [32]])
def test_any_pins_give_the_same_derivatives_or_none(pins, monkeypatch):
    """State 32 is the outside of this level."""
    model = uneven(4)
    expected, left, scaled = model.solve(30).sensitivity("variance", "p_2"), list(pins), occupation.scaled
    refine_always(monkeypatch)

    def trapping(jumps, how):
        if left:
            raise scaling.TrappedError(left.pop())
        return scaled(jumps, how)

    solution = model.solve(25)
    monkeypatch.setattr(occupation, "scaled", trapping)
    if len(set(pins) - {32}) == len(pins):
        assert_close(solution.sensitivity("variance", "p_2"), expected, 24)
    else:
        with pytest.raises(ComputationError, match="ill-conditioned"):
            solution.sensitivity("variance", "p_2")


def test_a_bad_solve_widens_the_balls_or_fails_but_never_misleads(monkeypatch):
    refine_always(monkeypatch, 10**9)
    truth, exact_solve = uneven(4).solve(40, "cramer").mean_length, occupation._Refiner._solve
    monkeypatch.setattr(occupation._Refiner, "_solve", lambda self, right: exact_solve(self, right) * 1.001)
    assert_close(uneven(4).solve(30, "spectral").mean_length, truth, 29)
    monkeypatch.setattr(occupation._Refiner, "_solve", lambda self, right: exact_solve(self, right) * 0.5)
    with pytest.raises(ComputationError, match="ill-conditioned"):
        uneven(4).solve(30, "spectral")


@pytest.mark.parametrize(
    "model",
    [uneven(5), uneven(5, "1e-20"), LOPSIDED.replace(lam="1/2"), Model(1, [60, 2], [1, 9], [9, 1], counts=[4, 5])],
    ids=range(4),
)
def test_refinement_agrees_with_elimination(model, monkeypatch):
    def values(solution):
        slopes = [solution.sensitivity("mean_length", name) for name in ("lam", "mu_2", "p_1")]
        return [[getattr(solution, name) for name in MEASURES], slopes, solution.total.pmf(3)]

    expected = values(model.solve(35, "spectral"))
    refine_always(monkeypatch)
    assert_close(values(model.solve(30, "spectral")), expected, 29)


def test_a_refined_limit_and_its_slope(monkeypatch):
    model = Model(1, [6, 3], [1, 2], counts=[2, 2])
    expected = model.stability_limit(25), model.limit_sensitivity("mu_1", 25)
    refine_always(monkeypatch)
    monkeypatch.setattr("symbolic_jsq.jsq.solving.stability.POLYNOMIAL_PHASES", 0)
    assert_close([model.stability_limit(20), model.limit_sensitivity("mu_1", 20)], expected, 19)


def test_a_verdict_too_close_to_call_is_an_error(monkeypatch):
    model = Model(1, [6, 3], counts=[7, 7])
    limit = model.stability_limit(400)
    monkeypatch.setattr(solver, "_EXACT_VERDICT_PHASES", 0)
    below = Fraction(mpmath.nstr(limit, 400)) - Fraction(1, 10**40)
    assert model.replace(lam=below).is_stable() and not model.replace(lam=below + Fraction(2, 10**40)).is_stable()
    with pytest.raises(ComputationError, match="too close to call"):
        model.replace(lam=mpmath.nstr(limit, 400)).is_stable()


def test_an_iteration_that_stalls_gives_way_to_factors(monkeypatch):
    expected = uneven(5).solve().mean_length
    refine_always(monkeypatch, 0)
    monkeypatch.setattr(scaling, "_MOST_ITERATIONS", 1)
    assert_close(uneven(5).solve().mean_length, expected, 15)


def test_an_unstable_large_model_finds_its_limit_only_when_asked():
    model = Model(5, [6, 3], counts=[16, 16])
    with pytest.raises(UnstableError, match="The command stability") as caught:
        model.solve()
    assert pickle.loads(pickle.dumps(caught.value)).limit == model.stability_limit()


def test_a_zero_that_cannot_be_settled_costs_no_other_measure(monkeypatch):
    """The covariance is even in p_1 - 1/2, so its slope is 0 there."""
    monkeypatch.setattr(limits, "EXACT_PHASES", 0)
    words = ["solve", "--lam", 1, "--mu", "2,2", "--p", "1:1", "--sensitivity", "p_1", "--method", "spectral"]
    found = command(*words, "--format", "json").json()
    slopes = found["sensitivity"]["p_1"]
    assert slopes["covariance"][0][1] is None and slopes["mean_length"][0] and "told from 0" in found["notes"][-1]
    assert "undetermined" in command(*words).out
    with pytest.raises(ComputationError, match="cannot be told from 0"):
        Model(1, [2, 2]).solve(method="spectral").sensitivity("covariance", "p_1")
