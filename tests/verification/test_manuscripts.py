import io
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic_jsq import InputError, Model, verify
from tests.support import command

LEFT = r"(\lambda+\mu_1)P_{n,(1;0,1)}"
ARRIVAL, SERVICE = r"\lambda\frac{p_2}{p_2+p_3}P_{n,(1;1,1)}", r"\mu_3\frac{q_1}{q_1+q_2}P_{n,(3;0,0)}"
GOOD = f"{LEFT} = {ARRIVAL} + {SERVICE}"
ALL_N = r"(\lambda+\mu_2)P_{n,(2;-1,-1)} = \lambda\frac{p_3}{p_1+p_3}P_{n,(2;-1,0)}"
ALL_N += r" + \mu_1\frac{q_2}{q_2+q_3}P_{n+1,(1;0,0)}"


def checked(text, **parameters):
    return verify(io.StringIO(text), **parameters)


def verdicts(text, **parameters):
    return [check.verdict for check in checked(text, **parameters).checks]


@cache
def derived(*arguments):
    return command("derive", *arguments).out


@pytest.mark.parametrize(
    ("arguments", "proved"),
    [
        ("--queues 2 --standalone", 6 + 4 + 8),
        ("--queues 3 --format=text", 15 + 12 + 8),
        ("--queues 4 --section=balance,pgf,system,blocks --format=latex", 36 + 32 + 8),
        ("--lam 4 --mu 4.5,3,5 --format=latex", 35),
        ("--lam 1e-7 --mu 8.123456789,7.987654321,4.111111117 --p 0,.4,.6 --q 7,6,6 --format=latex", 35),
        ("--lam in_rate --mu m,m,N --p a:b:c --format=latex", 35),
        ("--mu mu,mu,mu --format=latex", 35),
        ("--lam 3 --mu 4,5,5 --format=text", 35),
        ("--mu a,w,5 --format=text", 35),
    ],
)
def test_derive_verifies_clean(arguments, proved):
    report = checked(derived(*arguments.split()))
    assert [check for check in report.checks if check.verdict not in ("proved", "holds")] == []
    assert (report.counts["proved"], report.missing) == (proved, ())


@pytest.mark.parametrize(
    "text",
    [
        rf"\[ {GOOD}, \quad n \geq 1. \]",
        rf"$$ {GOOD} \qquad (n>0) $$",
        rf"So ${GOOD}$ for every level.",
        rf"\begin{{equation}}\label{{a=b}} {GOOD} \text{{ for }} n=1,2,\ldots \end{{equation}}",
        rf"\begin{{equation*}} {GOOD} \quad \text{{for $n \ge 1$}} \end{{equation*}}",
        rf"\begin{{equation}} {GOOD}, \ \forall n = 1, 2, ... \end{{equation}}",
        rf"\begin{{equation}} {GOOD} \;\; 1 \le n \tag{{7}} \end{{equation}}",
        rf"\begin{{eqnarray}}{LEFT}&=&{ARRIVAL}\nonumber\\ && {{}}+{SERVICE}, n\ge1 \end{{eqnarray}}",
        rf"\begin{{align*}}{LEFT}=&{ARRIVAL}+%=0" + "\n" + rf"\\[2mm] & {SERVICE} && n\geqslant1\\ \end{{align*}}",
        rf"\begin{{multline}} {LEFT} \\ = {ARRIVAL} \\ + {SERVICE} \end{{multline}}",
        rf"\begin{{equation}}\begin{{split}} {SERVICE} + {ARRIVAL} \\ - {LEFT} &= 0 \end{{split}}\end{{equation}}",
        rf"\[ \left\{{ \begin{{array}}{{ll}} {GOOD}, & n \ge 1 \end{{array}} \right. \]",
        r"\[ \left(\mu_{1}+\lambda\right) \cdot P_{n, (1; 0, 1)} - \dfrac{\lambda\,p_{2}}{1-p_1} \times P_{n,(1;1,1)}"
        r" = \frac{q_1\mu_3}{q_2+q_1}\,{P}_{n,\left(3;0,0\right)} \]",
        rf"\[ P_{{n,(1,0,1)}} = \frac1{{\lambda+\mu_1}} \Big[ {ARRIVAL} + {SERVICE} \Big] \]",
        rf"\[ {GOOD.replace('{n,', '{n+1,')}, \quad n \ge 0 \]",
        rf"\[ {GOOD.replace('{n,', '{3,')} \]",
        r"\newcommand{\la}{\lambda}\newcommand\PP[2][n]{P_{#1,(#2)}}\def\sh#1#2#3{\frac{#1_#2}{#1_#2+#1_#3}}"
        r"\newcommand{\be}{\begin{equation}}\newcommand{\ee}{\end{equation}}"
        r"\be (\la+\mu_1)\PP{1;0,1} = \la\sh p23\PP[n]{1;1,1} + \mu_3\sh q12\PP{3;0,0} \ee",
        rf"Let $\alpha_1 = \lambda+\mu_1$. \[ \alpha_1 P_{{n,(1;0,1)}} = {ARRIVAL} + {SERVICE} \]",
        rf"\begin{{verbatim}} \[ {LEFT} = 0 \] \end{{verbatim}} It costs \$5. \[ {GOOD} \] % \[ {LEFT} = 1 \]",
        rf"\[ \mbox{{$\displaystyle {GOOD}$}} \]",
        rf"\newcommand{{\unclosed}}{{ \[ {GOOD} \]",
        rf"\[ {ARRIVAL} = {LEFT} - \\ - {SERVICE} \]",
        rf"\[ {GOOD} \qquad (3) \]",
        rf"$$ {GOOD} \eqno(2.4) $$",
        rf"\[ {GOOD} \quad \text{{(two longest queues)}} \]",
        rf"\[ {GOOD.replace('{n,', '{k,')}, \quad 1 \le k < \infty \]",
        rf"\[ {ALL_N}, \quad n \in \mathbb{{N}}_0 \]",
        r"\let\la\lambda \def\lambda{x} \[ \la P_{0,(1;0)} = \mu_1 P_{1,(1;1)} \]",
        rf"\[ \bar p_{{2}} = p_2/(p_2+p_3) \] \[ {LEFT} = \lambda \bar p_2 P_{{n,(1;1,1)}} + {SERVICE} \]",
        r"\[ A_0 = \lambda \begin{pmatrix} &&& \\ p_1&&& \\ p_1&&& \\ &&1& \end{pmatrix} \]",
        GOOD,
        "(λ + μ_1) P[n,(1;0,1)] = lambda*p2/(p_2+p_3)*P_{n,(1;1,1)} + mu_3*q_1/(q_1+q_2)*P[n,(3;0,0)], n ≥ 1  # ok",
    ],
)
def test_one_equation_as_authors_type_it(text):
    assert verdicts(text) == ["proved"]


def test_several_equations_in_one_row():
    first, second = r"\lambda P_{0,(1;0,0)} &= \mu_1P_{1,(1;1,1)}", r"\lambda P_{0,(2;0,0)} &= \mu_2P_{0,(2;-1,0)}"
    assert verdicts(rf"\begin{{align}} {first} & {second} \\ {first}, \qquad {second} \end{{align}}") == ["proved"] * 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GOOD.replace(r"\mu_3", r"\mu_2"), "coefficient of P[n,(3;0,0)] is mu_2*q_1/(q_1 + q_2) but must be mu_3*q_1/"),
        (GOOD.replace(r"+\mu_1", ""), "coefficient of P[n,(1;0,1)] is lam but must be lam + mu_1"),
        (f"{LEFT} = {ARRIVAL}", "P[n,(3;0,0)], with the coefficient mu_3*q_1/(q_1 + q_2), is missing"),
        (GOOD.replace("{n,(3", "{n+1,(3"), "P[n+1,(3;0,0)] does not belong"),
        (GOOD.replace("(3;0,0)", "(3;1,1)"), "no phase (3;1,1)"),
        (GOOD.replace(r"\mu_3", r"\mu_4"), "there are 3 queues"),
        (rf"{LEFT} = {ARRIVAL} - \\ - {SERVICE}", "is -mu_3*q_1"),
        (r"3\lambda P_{0,(1;0)} = \mu_1 P_{1,(1;1)} \qquad (3)", "is 3*lam but must be lam"),
        (r"\gamma_1 + \gamma_2 + \gamma_3 = 2", "its sides are 1.0000000 and 2.0000000"),
        (r"\mathbb{E}[L_1] = \frac{\lambda}{\mu_1-\lambda}", "its sides are"),
        (r"[A_0]_{4,1} = [A_0]_{6,1} = \lambda p_2", "; row 6, column 1"),
        (GOOD + r", n \ge 0", "stated for n >= 0 but holds for n >= 1"),
        (ALL_N + r", n \ge 1", "leaves out n = 0"),
        (r"\lambda P_{n,(1;0,0)} = \mu_1 P_{n+1,(1;1,1)}, n \ge 0", "holds for n = 0"),
        (r"P_{0,(1;0,0)} + P_{0,(2;0,0)} + P_{0,(3;0,0)} = 1", "its sides are"),
        (r"\sum_d P_{n,d} = 1", "its sides are"),
        (r"\lambda \pi_{0,(2;0,0)} = 1", "it fails in general: if a special case is meant, give its parameters"),
        (r"Var(L_1) = E[L_1^2] - 1", "its sides are"),
    ],
)
def test_a_fault_is_named_with_its_line(text, words):
    [check] = checked(f"Text.\n\n\\[\n{text}\n\\]").checks
    assert (check.verdict, check.line) == ("wrong", 4) and words in check.detail


def test_a_range_may_be_split():
    first = ALL_N.replace("{n,", "{0,").replace("{n+1,", "{1,")
    report = checked(rf"\[ {ALL_N}, n \ge 1 \] \[ {first} \]")
    assert report.counts["proved"] == 2 and len(report.missing) == 11 and "(1;0,0) for n >= 0" in report.missing


def test_other_identities_hold():
    cut = r"\lambda (P_{n,(1;0)} + P_{n,(2;0)}) = \mu_1 P_{n+1,(1;1)} + \mu_2 P_{n,(2;-1)}, \quad n \ge 0"
    total = r"G_{(1;1)}(1) + G_{(1;0)}(1) + G_{(2;0)}(1) + G_{(2;-1)}(1) = 1"
    tail = r"P_{n+1,(1;1)} = \eta P_{n,(1;1)}"
    assert verdicts(rf"\[{cut}\] \[{total}\] \[{tail}\] \[{tail}, n \ge 0\]") == ["holds", "holds", "holds", "wrong"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (rf"\[ {GOOD} \] for all $n \ge 0$.", ["wrong"]),
        (rf"For $n \ge 0$, we have \[ {GOOD} \]", ["wrong"]),
        (rf"for $n \ge 0$, \[ {ALL_N} \] for $n \ge 1$, \[ {GOOD} \]", ["proved"] * 2),
        (rf"\[ {ALL_N} \] for $n \ge 0$, and \[ {GOOD} \] for $n \ge 1$.", ["proved"] * 2),
        (rf"\[ {GOOD} \] Something else is true for $n = 0$.", ["proved"]),
    ],
)
def test_a_range_in_the_prose(text, expected):
    assert verdicts(text) == expected


def test_measures_are_checked_and_other_equations_are_noted():
    text = "\n".join([r"\[ \eta = 0.1133 \]", r"\[ P_{2,(1;1,1)} = \eta P_{1,(1;1,1)} \]", r"\[ \lambda < 2\mu_1 \]"])
    report = checked(text, lam=2, mu=[7, 3, 4])
    assert report.counts["holds"] == 2 and report.notes[0].endswith("lines 3.")
    tampered = re.sub("(?m)^mean_length_1 = .*", "mean_length_1 = 42", derived("--queues", "2"))
    assert checked(tampered).counts["wrong"] == 1


def test_derivatives():
    assert verdicts(r"\[ G_{(1;1)}^{(2)}(1) = \frac{2\eta P_{1,(1;1)}}{(1-\eta)^3} \]") == ["holds"]
    phases = ("1;1", "1;0", "2;0", "2;-1")
    mean = " + ".join(f"G'_{{({d})}}(1)" for d in phases)
    assert verdicts(rf"\[ {mean} = \frac{{\lambda}}{{2(m-\lambda)}} \]", mu="m,m") == ["holds"]


def test_numerical_values_need_numbers():
    text = rf"\[ {GOOD} \] \[ P_{{0,(1;0,0)}} = 0.00237 \] \[ P_{{0,(2;0,0)}} \approx 2.1 \times 10^{{-3}} \]"
    assert verdicts(text) == ["proved", "unchecked", "unchecked"]
    assert verdicts(text, lam=4, mu=[4.5, 3, 5]) == ["proved", "holds", "wrong"]


@pytest.mark.parametrize(
    "text",
    [
        rf"\[ {LEFT} = \nu P_{{n,(1;1,1)}} \]",
        rf"\[ {LEFT} = ({ARRIVAL} \]",
        rf"\[ {LEFT} = (\lambda + \mu_1 + \mu_2 + q_1)^{{99999999}} \]",
        rf"\[ {LEFT} = ((9^{{999}})^{{999}})^{{999}} \]",
        r"\input{other}",
        r"\[ P_{0,(1;0,0)} = 2\mu_1 P_{1,(1;1,1)} / 2\lambda \]",
        r"\[ G_{(1;1,1)}^2(1) = 1 \]",
        r"\[ \lambda P_{0,(1;0)} = \mu_1 P_{1,(1;1)} \]",
        rf"\[ {LEFT} = \text{{constant}} \cdot {ARRIVAL} \]",
        r"\[ \eta = \lambda/\mu_1 \]",
        r"\[ A_0 = \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} \]",
        r"\[ E[L_1] < E[L_1] + E[L_2] \]",
        r"The mean $E[L_1]$ never falls below 1.2 here.",
        r"$P_{0,(1;0,0)}$ is twice as large.",
        r"\[ \bar N = \frac{\lambda}{\mu_1} \]",
        r"\[ a = b + 1 \] \[ b = a + 1 \] \[ P_{0,(1;0,0)} = a \]",
        r"\iffalse and no end",
    ],
)
def test_what_cannot_be_read_is_listed(text):
    first, *others = verdicts(rf"\[ {GOOD} \] {text}")
    assert (first, set(others)) == ("proved", {"unchecked"})


@pytest.mark.parametrize("opening", [r"\begin{bmatrix}", r"\left[\begin{array}{ccc}"])
def test_a_matrix_fault_is_on_its_own_line(opening):
    closing = r"\end{bmatrix}" if "bmatrix" in opening else r"\end{array}\right]"
    rows = [r"-\lambda & 0 & \lambda p_2", r"0 & -\lambda & \lambda(1-p_1)", r"0 & \mu_1 & -\lambda-\mu_2"]
    [check] = checked(
        rf"\[ B_1 = {opening}" + "".join(f"\n{row} \\\\" for row in rows) + rf"{closing}_{{3\times3}}. \]"
    ).checks
    assert check == ("matrix B_1", 4, "wrong", "row 3, column 2 is mu_1 but must be mu_2")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_endings(encoding, ending):
    text = f"% Erlang’s café\n\\[\n{GOOD}\n\\]\n".replace("\n", ending)
    assert verify(io.BytesIO(text.encode(encoding))).checks[0][1:3] == (3, "proved")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "nothing that can be checked"),
        (r"\[ x = 1 \]", "nothing that can be checked"),
        ("\\[" + "(" * 5000 + LEFT + "\\]", "nested deeper"),
        ("\\[" + "\\frac{" * 5000 + "\\]", "nested deeper"),
        (r"\newcommand{\x}{\x\x} \[ \x \]", "expands without end"),
        ("x" * 2_000_001, "limit of 2 MB"),
    ],
    ids=range(6),
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        checked(text)


def test_a_long_chain_of_definitions():
    steps = "\n".join(f"a_{k + 1} = a_{k} + 1" for k in range(600))
    assert verdicts(f"a_0 = mu_1 - 600\n{steps}\nlam*P[0,(1;0,0)] = a_600*P[1,(1;1,1)]") == ["proved"]


def test_what_is_no_claim_is_accounted_for():
    text = "\n\n".join([rf"\[ {GOOD} \]", "Suppose $E[L_1] = 0$.", "We plot $E[W_1]$.", r"\[ x^2 \ge 0 \]"])
    report = checked(text)
    assert [note.rpartition(" ")[2] for note in report.notes] == ["7.", "3.", "5."] and len(report.checks) == 1


def test_the_notation_that_was_assumed_is_stated():
    assert checked(GOOD.replace("P_", r"\pi_")).notes[0].startswith("Notation assumed: pi for P.")
    report = checked(r"\[ m = \sum_d G'_d(1) \]", notation={"m": "E[L_1]"})
    assert report.notes == ("Notation declared: m=E[L_1].",) and report.counts["holds"] == 1


@pytest.mark.parametrize("notation", ["x", "x=(", "mu_1=3"])
def test_a_bad_notation_is_refused(notation):
    with pytest.raises(InputError, match="notation"):
        checked(GOOD, notation=notation)


def test_strict_fails_on_anything_unchecked(tmp_path):
    file = tmp_path / "draft.tex"
    file.write_text(rf"\[ {GOOD} \] \[ {GOOD} \odd \]")
    lenient, strict = command("verify", file), command("verify", file, "--strict")
    assert (lenient.status, strict.status) == (0, 1) and lenient.out == strict.out
    assert "'\\odd' on line 1 is not understood" in strict.out and "Judged: 1 of 2." in strict.out
    assert verify(file).ok and not verify(file, strict=True).ok


def test_exit_statuses(tmp_path):
    file = tmp_path / "draft.tex"
    for text, status in ((GOOD, 0), (GOOD + " + 1", 1), ("x", 2)):
        file.write_text(rf"\[ {text} \]")
        assert command("verify", file).status == status
    assert command("verify", tmp_path / "absent.tex").status == command("verify", file, "-o", file).status == 2


MARKUP = r"""
\[ \] $ \\ & = + - ( ) [ ] { } ^ _ , . ; ' | / * n z 0 1 2 9 x P G A A(z) B_0 \lambda \mu_1 p_2 \frac \left
\begin{align} \end{align} \begin{pmatrix} \end{pmatrix} \begin{array} \ge \approx \text \def \newcommand
P_{n,(1;0,1)} P_{0,(1;0,0)} G_{(1;1,1)} P[n,(1;0,1)] A_0[1,2] P(z) ^T % # ~ ²
"""
PIECES = [*MARKUP.split(), "\n", " "]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=30), st.sampled_from(range(4)))
@settings(max_examples=600)
def test_any_text_gives_verdicts_or_a_clear_error(text, setting):
    wrapped = (text, rf"\[ {text} \]", rf"\[ {LEFT} = {text} \]", f"P[0,(1;0,0)] = {text}")[setting]
    try:
        assert checked(wrapped).checks
    except InputError as error:
        assert ": " in str(error)


CHANGES = [
    (r"mu_\d", lambda text: f"mu_{int(text[-1]) % 3 + 1}"),
    (r"[pq]_\d", lambda text: f"{text[:2]}{int(text[-1]) % 3 + 1}"),
    (r"lam", lambda _: "(2*lam)"),
    (r" [+-] ", lambda text: " - " if "+" in text else " + "),
    (r"\[n[+-]1|\[n|\[0", lambda text: {"[n": "[n+1", "[0": "[1"}.get(text, "[n")),
    (r"\(\d;[-\d,]+\)", lambda text: "(2;0,0)" if text == "(1;0,0)" else "(1;0,0)"),
    (r"(?<=\*)z", lambda _: "1"),
    (r">= \d", lambda text: f">= {1 - int(text[-1])}"),
]


@given(st.data())
@settings(max_examples=150)
def test_any_change_to_one_term_is_caught(data):
    lines = [line for line in Model.symbolic().derive(["balance", "pgf"]).text().split("\n") if line[:1] not in "#"]
    line = data.draw(st.sampled_from(lines))
    places = [(match, change) for pattern, change in CHANGES for match in re.finditer(pattern, line)]
    match, change = data.draw(st.sampled_from(places))
    assert verdicts(line[: match.start()] + change(match[0]) + line[match.end() :]) == ["wrong"]
