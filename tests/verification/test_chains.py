import io
import json

import pytest

from symbolic_jsq import Chain, InputError, verify
from symbolic_jsq.rules.prism.library import built_in_model
from tests.support import ROOT, command

RATES = {"lam": 1, "mu": 3, "xi": 1, "beta": 2}


def checked(text, model, **options):
    return verify(io.StringIO(text), model=model, **options)


@pytest.mark.parametrize(
    ("name", "const", "style", "rate"),
    [
        ("breakdowns", {}, "latex", "-> xi"),
        ("batches", {}, "latex", "-> mu"),
        ("two-modes", {}, "text", "? mu_1"),
        ("finite-buffer", {}, "latex", "-> mu"),
        ("setup", {"c": 2, "lam": 1, "mu": 1, "alpha": 2}, "text", "-> lam"),
    ],
)
def test_a_derivation_is_proved_and_wrong_for_another_rate(name, const, style, rate):
    derived = getattr(Chain.load(name, const).derive(), style)()
    report = checked(derived, Chain.load(name))
    assert [check for check in report.checks if check.verdict not in ("proved", "holds")] == [] and not report.missing
    assert all(
        check.verdict == "proved" for check in report.checks if check.name.startswith(("balance", "PGF", "matrix"))
    )
    source = built_in_model(name)[0]
    assert rate in source
    changed = checked(derived, Chain.load(io.StringIO(source.replace(rate, f"{rate} * 1.01"))))
    assert any(check.verdict == "wrong" and check.name.startswith("balance") for check in changed.checks)


def test_a_constant_that_is_given_wins_over_the_files():
    derived = Chain.load("breakdowns", RATES).derive("balance").text()
    assert not checked(derived, Chain.load("breakdowns", {"mu": 7})).ok


def test_a_level_of_several_steps():
    model = Chain.load(ROOT / "tests/data/chains/periodic.prism")
    assert checked(model.derive(["balance", "pgf"]).latex(), model, strict=True).ok


def test_labels_in_the_variables_themselves():
    model = Chain.load("jsq-slq", {"lam": 4, "mu_1": 10, "mu_2": 3, "mu_3": 5})
    names = model.variables
    text = "4*P[0,0,0,1] = 10*P[1,0,0,1]\n14*P[n,n,n,1] = 4*P[n,n-1,n,1] + 4*P[n,n,n-1,1] + 10*P[n+1,n,n,1] for n >= 1"
    assert [check.verdict for check in checked(text, model, indices=names).checks] == ["proved"] * 2
    assert not checked(text.replace("P[n+1,n,n,1]", "P[n,n+1,n,2]"), model, indices=names).ok


def test_the_order_of_the_indices_is_inferred_and_stated():
    report = checked(r"\[ (\lambda+\beta)P_{0,n} = \lambda P_{0,n-1} + \xi P_{1,n} \]", Chain.load("breakdowns"))
    assert report.counts["proved"] == 1 and "the level as the last index" in report.notes[0]
    assert report.missing == ("0 for n = 0", "1 for n >= 0")


def test_a_table_of_a_chain():
    report = checked("lam,mean_n,E[up]\n1,1.333,1\n1,1.34,1\n9,1,1\n", Chain.load("breakdowns", RATES))
    assert [check.verdict for check in report.checks] == ["holds", "rounding", "wrong"] and "E[up]" in report.notes[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"model": Chain.load("breakdowns"), "indices": "n,x"}, "'x' is no variable"),
        ({"indices": "n"}, "name one with --model"),
        ({"model": Chain.load("breakdowns"), "lam": 1}, "in place of lam"),
        ({}, "about the model 'breakdowns'"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        verify(io.StringIO("# model: breakdowns\nlam*P[0,0] = xi*P[0,1]"), **options)


def test_the_command(tmp_path):
    file = tmp_path / "draft.md"
    file.write_text(r"$(\lambda+\xi)x_{1,0} = \mu x_{1,1} + \beta x_{0,0}$")
    result = command("verify", file, "--model=breakdowns", "--indices=up,n", "--notation=x=P", "--format=json")
    [check] = json.loads(result.out)["checks"]
    assert (check["verdict"], check["file"], result.status) == ("proved", str(file), 0)
    assert command("verify", "--model=breakdowns", "--const=lam=9,mu=1,xi=1,beta=1").status == 3
