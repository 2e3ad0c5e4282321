import io

import pytest

from symbolic_jsq import InputError, verify
from tests.support import FIRST, ROOT, command


def verdicts(text, **parameters):
    return [check.verdict for check in verify(io.StringIO(text), **parameters).checks]


def test_the_papers_tables():
    counts = verify(ROOT / "derivations/printed_tables.csv").counts
    assert counts == {"proved": 0, "holds": 659, "rounding": 108, "wrong": 81, "unchecked": 0}


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        *[(text, "holds") for text in ("49", "48.64", "4.864e1", "48.636812630273840206600700")],
        *[(text, "rounding") for text in ("48", "48.63", "48.636812630273840206600701")],
        *[(text, "wrong") for text in ("48.640", "48.62", "4864/100", "-48.64")],
    ],
)
def test_a_cell_is_judged_at_its_own_precision(printed, verdict):
    [check] = verify(io.StringIO(f"lam,mu_1,mu_2,mu_3,mean_length_1\n4,4.5,3,5,{printed}\n")).checks
    assert (check.verdict, check.line) == (verdict, 2) and "the value is 48.63" in check.detail


def test_exact_values_and_ties():
    text = "lambda,EL_1,GI,Cor_12,idle,idle_note,eta\n4,4/3,0,296/323,0.1,x,0.51\n3.75,,,,0.2,,\n3.75,,,,0.3,,\n"
    assert verdicts(text, mu=[5, 5, 5]) == ["holds", "holds", "holds", "rounding", "holds", "holds", "holds"]


def test_the_papers_notation_is_known():
    text = 'λ;E[L_1];Var(L_2);"Cor(L_1,L_3)";$\\lambda^2_{eff}$;γ_3\n4;48,64;2383,18;0,9999;1,22;0,284\n'
    assert verdicts(text, mu=[4.5, 3, 5]) == ["holds"] * 5


def test_cells_that_cannot_be_judged():
    rows = ["1,EL_1,n/a", "1,median,1", "1,EL_4,1", "9,EL_1,1"]
    assert verdicts("\n".join(["lam,measure,printed", *rows]), mu="2,3,4") == ["unchecked"] * 3 + ["wrong"]


def test_a_claim_of_instability():
    assert verdicts("lam,idle\n1,unstable\n9,Unstable\n", mu="2,3") == ["wrong", "holds"]


def test_our_own_csv_verifies():
    assert set(verdicts(command("solve", *FIRST, "--digits", 30, "--format", "csv").out)) == {"holds"}


def test_a_table_without_claims_is_an_error():
    with pytest.raises(InputError, match="claims no values"):
        verdicts("lam,mu_1,mu_2\n1,2,3\n")
