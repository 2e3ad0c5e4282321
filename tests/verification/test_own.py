"""Each check passes, and fails when the thing it checks is broken."""

import io
from functools import partial

import mpmath
import pytest

from symbolic_jsq import Chain, Model, UnstableError, verify
from symbolic_jsq.jsq.formulas import censoring
from symbolic_jsq.jsq.formulas import named_solution as derivation
from symbolic_jsq.jsq.model import rules
from symbolic_jsq.jsq.verification.subject import CheckedQueues
from symbolic_jsq.methods.cramer.series import RationalSeries
from symbolic_jsq.methods.matrix_geometric import returns
from symbolic_jsq.verification import own
from symbolic_jsq.verification.chains import CheckedChain
from tests.support import command, queue

RATES = {"lam": 1, "mu": 3, "xi": 1, "beta": 2}
NUMERIC = {"lam": 4, "mu": [4.5, 3, 5], "p": "1:2:3"}


def wrong(**parameters):
    return [check.name for check in verify(**parameters).checks if check.verdict == "wrong"]


@pytest.mark.parametrize(
    ("parameters", "proved"),
    [
        ({}, 4),
        ({"queues": 2}, 4),
        ({"queues": 4}, 3),
        ({"mu": "m,m,5"}, 4),
        (NUMERIC, 6),
        ({"lam": 1, "mu": "1,2,3,4,5"}, 6),
    ],
)
def test_everything_checks(parameters, proved):
    counts = verify(**parameters).counts
    assert (counts["proved"], counts["holds"], sum(counts.values())) == (proved, 7 - proved, 7)


def test_an_unstable_model_is_refused():
    assert command("verify", "--lam", 9, "--mu", "1,2,3").status == 3


def doubled(entries):
    place = next(iter(entries))
    entries[place] = entries[place] * 2


def spoil(monkeypatch, owner, name, damage):
    original = getattr(owner, name)

    def spoilt(*arguments):
        result = original(*arguments)
        damage(result)
        return result

    monkeypatch.setattr(owner, name, spoilt)


@pytest.mark.parametrize("parameters", [NUMERIC, {"queues": 2}])
def test_a_wrong_block_is_caught(monkeypatch, parameters):
    spoil(monkeypatch, own, "qbd_blocks", lambda blocks: doubled(blocks.B_2.entries))
    assert wrong(**parameters) == ["generator rows sum to zero"]


def test_a_wrong_right_side_is_caught(monkeypatch):
    spoil(monkeypatch, own, "build_system", lambda system: doubled(next(iter(system.rhs.values()))))
    assert wrong(**NUMERIC) == ["PGF equations follow from the balance equations"]


def test_a_wrong_entry_is_caught(monkeypatch):
    spoil(monkeypatch, own, "build_system", lambda system: doubled(system.matrix[0, 0]))
    assert "A(z) agrees with the blocks" in wrong(queues=2)


def rebuilt(found, numerator=lambda terms: terms, denominator=lambda terms: terms):
    found._series[0] = RationalSeries(
        numerator(found._series[0]._numerator(0)), denominator(found._series[0]._denominator)
    )


def test_a_wrong_solution_is_caught(monkeypatch):
    spoil(monkeypatch, CheckedQueues, "distribution", partial(rebuilt, numerator=lambda terms: [2 * c for c in terms]))
    expected = ["the solution satisfies every balance equation", "the probabilities sum to 1", "flow identities"]
    assert wrong(**NUMERIC) == expected


def test_a_wrong_tail_is_caught_although_the_first_levels_balance(monkeypatch):
    doubled_pole = {"numerator": lambda terms: [2 * c for c in terms], "denominator": lambda terms: [2 * terms[0], 1]}
    spoil(monkeypatch, CheckedQueues, "distribution", partial(rebuilt, **doubled_pole))
    assert "the solution satisfies every balance equation" in wrong(**NUMERIC)


@pytest.mark.parametrize(
    ("name", "const", "counts"),
    [
        ("batches", {}, (3, 3, 0)),
        ("two-modes", {"lam": 1, "mu_1": 2, "mu_2": 3, "b": 0.25}, (5, 1, 0)),
        ("setup", {"lam": 1, "mu": 1, "alpha": 2}, (5, 1, 0)),
        ("finite-buffer", {"lam": 1, "mu": 2}, (3, 1, 0)),
        ("inventory", {}, (3, 3, 0)),
    ],
)
def test_a_chain_checks(name, const, counts):
    found = verify(model=Chain.load(name, const)).counts
    assert (found["proved"], found["holds"], found["wrong"] + found["unchecked"]) == counts


def test_a_chain_with_an_irrational_rate_is_checked_in_balls():
    model = queue("[] true -> 1 : (n' = n + 1);\n[] n > 0 -> pow(2, 0.5) : (n' = n - 1);")
    assert [check.verdict for check in verify(model=model).checks] == ["unchecked", "holds", "holds", "unchecked"]
    found = verify(io.StringIO("P[0] = sqrt(2)*P[1]\nP[0] = 2*P[1]\nA_0 = [[1]]"), model=model)
    assert [check.verdict for check in found.checks] == ["holds", "wrong", "unchecked"]


def test_a_wrong_solution_of_a_chain_is_caught(monkeypatch):
    far_out = partial(rebuilt, numerator=lambda terms: [*terms, *[terms[0] * 0] * 3, terms[0]])
    spoil(monkeypatch, CheckedChain, "distribution", far_out)
    assert wrong(model=Chain.load("breakdowns", RATES))[0] == "the solution satisfies every balance equation"


@pytest.mark.parametrize(
    ("owner", "name", "damage"),
    [(censoring.CensoredLevel, "weights", doubled), (derivation.NamedSolution, "null_vector", list.reverse)],
)
def test_a_wrong_closed_form_is_caught(monkeypatch, owner, name, damage):
    spoil(monkeypatch, owner, name, damage)
    assert wrong(queues=2) == ["the solution satisfies every balance equation"]


def test_a_disagreement_is_caught(monkeypatch):
    original = returns.first_passage
    monkeypatch.setattr(returns, "first_passage", lambda *blocks: original(*blocks) * (10**35 + 1) / 10**35)
    assert wrong(**NUMERIC) == ["the methods agree"]


def test_a_wrong_exit_rate_is_caught(monkeypatch):
    monkeypatch.setattr(rules, "exit_rate", lambda state, parameters: parameters.lam + parameters.mu[0])
    assert own.structure_checks(CheckedQueues(Model(**NUMERIC)._parameters))[0].verdict == "wrong"


@pytest.mark.parametrize("p", ["1:2:3", "0:1:1"])
def test_the_rate_matrix_solves_its_equation(p):
    model = Model(3, [4.5, 3, 5], p)
    blocks, rate = model.qbd(), model.qbd().rate_matrix(60)
    with mpmath.workdps(70):
        up, local, down = (mpmath.matrix(block.evalf(70).tolist()) for block in (blocks.A_0, blocks.A_1, blocks.A_2))
        assert mpmath.mnorm(up + rate * local + rate * rate * down, 1) < 1e-58
        assert abs(sum(rate[k, k] for k in range(12)) - model.solve(60).eta) < 1e-58
    with pytest.raises(UnstableError):
        Model(9, [1, 2, 3]).qbd().rate_matrix()
