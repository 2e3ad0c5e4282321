from fractions import Fraction

import pytest

from symbolic_jsq import InputError, Model, sweep
from symbolic_jsq.jsq.measures.catalogue import MEASURES
from symbolic_jsq.jsq.model.classes import classes_of
from symbolic_jsq.jsq.model.parameters import Parameters
from tests.support import assert_close, command, total

FIVE = Model(3, [3, 6, 3, 6, 3], "2:1:2:1:2", [1, 3, 1, 3, 1])


def everything(model, **options):
    solution, queues = model.solve(25, **options), model.queues
    orders, lengths = [2, 0, 1, 1, 0][:queues], [1, 2, 2, 1, 2][:queues]
    return [
        [getattr(solution, name) for name in MEASURES],
        [solution.moment(orders), solution.probability(lengths), solution.probability(lengths, 3)],
        [
            solution.total.pmf(7),
            solution.length[2].tail(1),
            solution.sojourn[2].cdf(1),
            solution.overall_sojourn.moment(2),
        ],
        [solution.sensitivity("variance", name) for name in ("mu_3", "p_2", "q_1")],
        model.stability_limit(25),
    ]


@pytest.mark.parametrize("model", [FIVE, Model(2, [5, 3, 3, 4], "0:1:1:2"), Model(1, [2, 2, 2])], ids=range(3))
def test_classes_agree_with_the_full_model(model, monkeypatch):
    lumped = everything(model, method="spectral")
    monkeypatch.setattr(Parameters, "classes", property(lambda self: classes_of(range(self.queues))))
    assert_close(lumped, everything(model, method="spectral"), 24)


def test_two_hundred_queues():
    solution = Model("3.7", [6, 3], counts=[100, 100]).solve()
    found = [solution.mean_length[99], solution.mean_length[100], solution.idle]
    assert_close(found, ["0.06599455732", "0.06853614914", "0.07541519898"], 9)
    assert len(solution.covariance) == len(solution.covariance[199]) == 200
    assert_close(total(solution.arrival_rate), "3.7", 15)


def test_light_traffic_does_not_underflow():
    assert_close(Model("1e-9", 2, counts=300).solve().eta, Fraction(1, 2 * 10**9) ** 300, 15)


def test_exact_answers_and_sojourns_count_phases():
    solution = Model(3, 4, counts=20).solve(exact=True)
    assert (solution.eta, solution.mean_total, solution.overall_sojourn.moment(1)) == (Fraction(3, 4) ** 20, 3, 1)


@pytest.mark.parametrize(("mu", "counts", "measure"), [("a,b", [2, 3], "covariance"), ("b", [11], "variance")])
def test_formulas_count_phases(mu, counts, measure):
    model = Model("lam", mu, [1, 2][: len(counts)], [3, 1][: len(counts)], counts)
    values = {name: value for name, value in {"lam": 3, "a": 6, "b": 4}.items() if name in f"lam,{mu}".split(",")}
    form = model.closed_form(measure)
    assert_close(form.function()(**values).tolist(), getattr(model.replace(**values).solve(), measure), 11)


def test_counts_repeat_the_entries():
    model = Model(3, [6, 3], [1, 2], [3, 1], counts=[2, 3])
    assert model == Model(3, [6, 6, 3, 3, 3], "1:1:2:2:2", [3, 3, 1, 1, 1])
    assert repr(model) == "Model(lam='3', mu=('6', '3'), p=('0.125', '0.25'), q=('3', '1'), counts=(2, 3))"


def test_people_see_each_class_once_and_programs_every_queue():
    words = ["--lam", 3, "--mu", "6,3", "--counts", "2,3"]
    text, latex = (command("solve", *words, "--format", style).out for style in ("text", "latex"))
    assert "queues 3-5" in text and "queue 2" not in text and "$i = 3$" in latex and "$i = 2$" not in latex
    assert len(command("solve", *words, "--format", "json").json()["correlation"]) == 5
    assert "correlation_4_5" in command("solve", *words, "--format", "csv").out
    assert command("distribution", *words, "--of", "length").out.count("Customers in") == 2
    assert len(command("distribution", *words, "--of", "length", "--format", "json").json()["means"]) == 5
    assert command("series", "mean_length", *words).out.count("mean_length_") == 2
    assert "E[L_2]" not in command("sweep", *words, "--vary", "lam=1,2").out
    assert "E[L_2]" in command("sweep", *words, "--vary", "mu_1=6,7").out
    assert "mean_length_2" in command("sweep", *words, "--vary", "lam=1,2", "--format", "csv").out


@pytest.mark.parametrize(("counts", "axis"), [("2,n", "n"), ([2, 1], "count_2")])
def test_a_sweep_varies_a_count(counts, axis):
    rows = sweep({axis: [0, 3, 10**6]}, lam=3, mu=[6, 3], p=[1, 2], q=[3, 1], counts=counts)
    assert_close([rows[1]["mean_length_1"], rows[1]["mean_length_2"]], FIVE.solve().mean_length[1:3], 14)
    assert [row["count_2"] for row in rows][1] == 3 and rows[0]["problem"] and rows[2]["problem"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"mu": [6, 3], "counts": [2]}, "counts has length 1"),
        ({"mu": [6, 3], "counts": [2, 0]}, "count_2 must be a whole number"),
        ({"mu": [6, 3], "counts": [2, 1.5]}, "count_2 must be a whole number"),
        ({"mu": [6, 3], "counts": [10**12, 1]}, "2,000 queues"),
        ({"mu": [6, 3], "counts": [2, 2], "p": [0, 1]}, "more than one zero"),
        ({"mu": [6, 3], "counts": [900, 900]}, "600,000 phases"),
        ({"mu": range(2, 19)}, "600,000 phases"),
        ({"mu": range(2, 2000)}, "more than 10\\^15"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(InputError, match=words):
        Model(1, **given).solve()


def test_a_models_sweep_knows_its_counts():
    model = Model(3, [6, 3], counts=[3, 2])
    [row] = model.sweep({"count_2": [2]}, measures="idle,correlation")
    assert_close([row["idle"], row["correlation_2_2"]], [model.solve().idle, model.solve().correlation[3][4]], 14)


def test_a_file_by_classes_is_read_as_it_is_written(tmp_path):
    path = tmp_path / "rows.csv"
    command("sweep", "--lam", 3, "--mu", "6,3", "--p", "1,2", "--counts", "n,2", "--vary", "n=1,3", "-o", path)
    checked = command("verify", path, "--format", "json").json()
    assert checked["ok"] and checked["counts"]["holds"] > 40 and not checked["counts"].get("unchecked")
    expected = Model(3, [6, 3], [1, 2], counts=[3, 2]).solve().mean_length[3]
    assert_close(sweep(input=path, measures="mean_length")[1]["mean_length_2"], expected, 14)
    path.write_text("lam,mu_1,mu_2\n3,6,3\n")
    assert_close(sweep(input=path, p=[1, 2], counts=[3, 2])[0]["mean_length_2"], expected, 14)


def test_columns_that_are_named_are_shown():
    words = ["solve", "--lam", 3, "--mu", "6,3", "--counts", "3,2", "--measures", "mean_length_1,mean_length_2"]
    text = command(*words, "--moments", 1, "--sensitivity", "mu_2").out
    assert "mean_length_2" in text and "queue 2 alone" in text and "E[L_4]" in text and "E[L_5]" not in text


def test_a_symbol_may_be_named_like_a_count():
    [row] = sweep({"counts_1": [3]}, lam=3, mu=[6, 3], counts=[2, "counts_1"], measures="idle")
    assert_close(row["idle"], Model(3, [6, 3], counts=[2, 3]).solve().idle, 14)
