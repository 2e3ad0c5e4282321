"""One suite over every method."""

import subprocess
import sys
import textwrap
import threading
from fractions import Fraction
from itertools import product

import flint
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbolic_jsq import InputError, Model, UnstableError
from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.methods import METHODS
from tests.support import CASES, assert_close, cases, model_of, stable_models, total

every_method = pytest.mark.parametrize("method", [method for method in METHODS if method != "auto"])


@every_method
@cases(4)
def test_reference_values(case, method):
    solution = model_of(case).solve(digits=45, method=method)
    assert solution.certified and solution.method == method
    for name in MEASURES:
        assert_close(getattr(solution, name), case[name], 39)


@given(stable_models((2, 3, 4)))
def test_the_methods_agree_to_forty_digits(model):
    first, *others = (model.solve(digits=42, method=method) for method in METHODS[1:])
    orders, lengths = (3, 1, 2, 0)[: model.queues], (6, 7, 6, 7)[: model.queues]
    for other in others:
        for name in MEASURES:
            assert_close(getattr(other, name), getattr(first, name), 40)
        assert_close(other.moment(orders), first.moment(orders), 40)
        assert_close(other.probability(lengths, server=2), first.probability(lengths, server=2), 40)


@given(stable_models())
def test_conservation(model):
    solution = model.solve(digits=30)
    assert_close(total(solution.server_at), 1, 29)
    assert_close(total([solution.idle, solution.utilization]), 1, 29)
    assert_close(total(solution.arrival_rate), model.lam, 29)


@every_method
def test_state_probabilities_add_up_to_the_moments(method):
    solution = Model(1, [4, 3, 5], "1:2:3", [3, 1, 2]).solve(digits=25, method=method)
    states = {tuple(n + extra for extra in extras) for n in range(20) for extras in product((0, 1), repeat=3)}
    chances = {state: solution.probability(state) for state in states}
    with mpmath.workdps(30):
        assert_close(total(list(chances.values())), 1, 24)
        assert_close(total([a * a * b * p for (a, b, _), p in chances.items()]), solution.moment((2, 1, 0)), 24)
    assert solution.probability((3, 1, 2)) == solution.probability((2, 1, 1), server=2) == 0
    assert solution.probability((0, 0, 0), server=3) == solution.boundary[2]


@given(stable_models(), st.data())
def test_relabelling_permutes_the_answers(model, data):
    order = data.draw(st.permutations(range(model.queues)))
    relabelled = Model(model.lam, *([values[i] for i in order] for values in (model.mu, model.p, model.q))).solve(25)
    original = model.solve(25)
    for name in ("boundary", "mean_length", "variance", "mean_sojourn", "server_at"):
        assert_close(getattr(relabelled, name), [getattr(original, name)[i] for i in order], 24)
    assert_close(relabelled.correlation, [[original.correlation[i][j] for j in order] for i in order], 24)


@given(stable_models(), st.fractions(Fraction(1, 1000), 1000, max_denominator=1000))
def test_scaling_time_leaves_lengths_unchanged(model, scale):
    scaled = Model(model.lam * scale, [rate * scale for rate in model.mu], model.p, model.q)
    assert_close(scaled.solve(25).covariance, model.solve(25).covariance, 24)


@every_method
@pytest.mark.parametrize("queues", [2, 3, 4])
def test_equal_rates_give_an_mm1_total(method, queues):
    p = ":".join(map(str, range(queues)))
    solution = Model(3, [4] * queues, p, range(1, queues + 1)).solve(30, method)
    assert_close([solution.eta, total(solution.mean_length)], [Fraction(3, 4) ** queues, 3], 29)


@every_method
@pytest.mark.parametrize("gap", [30, 100])
def test_near_saturation(method, gap):
    lam = 5 - Fraction(1, 10**gap)
    assert_close(total(Model(lam, [5, 5, 5], "1:2:3").solve(30, method).mean_length), lam / (5 - lam), 29)


@every_method
def test_a_gini_index_of_zero_without_symmetry(method):
    solution = Model(2, [3, 6], "2:5").solve(method=method)
    assert_close(solution.mean_length[0], solution.mean_length[1], 16)
    assert solution.gini == 0


@every_method
@pytest.mark.parametrize(("lam", "mu", "limit"), [(5, "5,5,5", "5.0"), (4.95, "4,5,6", "4.90214"), (3, "2,6", "3.0")])
def test_an_unstable_model_states_its_limit(method, lam, mu, limit):
    p = "3:1" if mu == "2,6" else None  # lam = 3 is then the limit itself
    with pytest.raises(UnstableError, match=f"limit {limit}") as caught:
        Model(lam, mu, p).solve(method=method)
    assert str(caught.value.limit).startswith(limit)


@pytest.mark.parametrize(
    ("queues", "options", "words"),
    [
        (3, {"digits": 0}, "digits must"),
        (3, {"digits": 10**9}, "100,000"),
        (3, {"digits": 2.5}, "digits must"),
        (3, {"method": "guess"}, "choose from"),
        (5, {"method": "cramer"}, "use the spectral"),
        (8, {"exact": True}, "ask for digits"),
    ],
)
def test_refusals(queues, options, words):
    with pytest.raises(InputError, match=words):
        Model(1, range(2, 2 + queues)).solve(**options)


def test_a_symbol_cannot_be_solved_for():
    with pytest.raises(InputError, match="mu_2 is the symbol 'm'"):
        Model(1, [2, "m"]).solve()


def test_threads_get_right_answers_and_leave_the_precision_alone():
    case, results = CASES["near saturation"], {}
    before = mpmath.mp.prec, flint.ctx.prec

    def work(digits):
        results[digits] = [model_of(case).solve(digits, method).variance for method in METHODS[1:] * 2]

    threads = [threading.Thread(target=work, args=(digits,)) for digits in (5, 20, 38, 300)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (mpmath.mp.prec, flint.ctx.prec) == before and len(results) == 4
    for digits, found in results.items():
        assert_close(found, [case["variance"]] * len(found), min(digits, 39))


def test_a_thread_that_waits_for_the_precision_blocks_no_other():
    script = """
        import threading, time
        from symbolic_jsq import Model
        from symbolic_jsq.arithmetic.balls import at_precision
        exact, numeric = (Model(3, [4, 5, 6]).solve(exact=kind) for kind in (True, False))
        waiting = threading.Thread(target=lambda: exact.gini)  # its signs need the precision
        at_precision(64, lambda: (waiting.start(), time.sleep(0.3), numeric.gini))
        waiting.join()
    """
    # In a process of its own, since a deadlock would also stop every later test.
    subprocess.run([sys.executable, "-c", textwrap.dedent(script)], check=True, timeout=30)
