"""True and planted equations in random layout, macros and unknown commands."""

import io
import random

import pytest

from symbolic_jsq import verify

OPENING = r"\[ \lambda P_{0,(2;0,0)} = \mu_2 P_{0,(2;-1,0)}. \]" + "\n\n"
# Each is a list of terms and signs. A term is a list of factors, and the planted error replaces the first of a pair.
EQUATIONS = [
    [[r"\lambda", "0,(1;0,0)"], "=", [(r"\mu_1", r"\mu_2"), "1,(1;1,1)"]],
    [
        *([r"(\lambda+\mu_1)", "n,(1;0,1)"], "=", [r"\lambda", r"\frac{p_2}{p_2+p_3}", "n,(1;1,1)"]),
        *("+", [r"\mu_3", (r"\frac{q_1}{q_1+q_2}", r"\frac{q_2}{q_1+q_2}"), "n,(3;0,0)"]),
    ],
    [
        *([r"\lambda", "n,(1;1,0)"], "=", [r"(\lambda+\mu_1)", "n,(1;0,0)"], "-", [r"\lambda", "n,(1;0,1)"]),
        *("-", [r"\mu_1", ("n+1,(1;1,1)", "n,(1;1,1)")]),
    ],
]
DRESSES = r"{%s} \textcolor{red}{%s} {\color[rgb]{0,0,1}%s} \left(%s\right) \bigl[%s\bigr] \boxed{%s} \mbox{$%s$}"
DRESSES += r" \underbrace{%s}_{\text{a~term}} \smash{%s} \own{%s} \iftrue%%%%\n%s\else{}9\fi \replaced{%s}{9}"
GAPS = ["", " ", r"\,", r"\!", r"\;", "%c\n", r"\hspace{1pt}", r"\allowbreak ", r"\label{a=b}"]
BREAKS = [r"\\", r"\\[2mm]&", r"\nonumber\\&\qquad", r"\displaybreak[3]\\ &\phantom{=}", r"\\*&{}"]
UNKNOWN = [r"\odd ", r"\odd[2]", r"\odd{3}", r"\text{ and so }", r"\ifodd\x 2\fi ", "§", r"\stackrel{?}{+}", r"\cdots "]
ENDINGS = ["", ".", ",", r"\qquad(3)", r"\tag{2}", r"\quad\text{(flow)}", r"\hfill\text{(A.1)}", r"\,.\qedhere"]
FRAMES = [
    r"\begin{align}%s\end{align}",
    r"\begin{multline*}%s\end{multline*}",
    r"\[\begin{aligned}%s\end{aligned}\]",
    r"\begin{empheq}[box=\fbox]{align}%s\end{empheq}",
    r"\begin{mine}%s\end{mine}",
    r"$$\left\{\begin{array}{rl}%s\end{array}\right.$$",
    r"\iffalse x\else\be %s\ee\fi",
]
PREAMBLE = r"""\newcommand{\own}[1]{#1}\newcommand\PP[1]{P_{#1}}\def\be{\begin{eqnarray}}\def\ee{\end{eqnarray}}
\newenvironment{mine}{\begin{gather}}{\end{gather}}"""


def dressed(seed, is_planted, has_unknown):
    generator = random.Random(seed)
    pick = generator.choice

    def factor(written):
        text = written[is_planted] if isinstance(written, tuple) else written
        text = pick([r"P_{%s}", r"\PP{%s}", r"\pi_{%s}", r"{P}_{%s}"]) % text if ";" in text else f"{text} "
        return pick(DRESSES.split()).replace(r"\n%s", "\n%s") % text + " " if generator.random() < 0.3 else text

    parts = []
    for each in pick(EQUATIONS):
        if isinstance(each, list):
            parts.append(pick(["", r"\cdot ", pick(GAPS)]).join(map(factor, each)))
        else:
            parts += pick([[each], [pick(BREAKS), each], [each, pick(BREAKS)], ["&", each], [pick(GAPS), each]])
    place, unknown = generator.randint(0, len(parts)), pick(UNKNOWN)
    parts.insert(place, unknown * has_unknown)
    return PREAMBLE + OPENING + pick(FRAMES) % ("".join(parts) + pick(ENDINGS))


def verdicts(*arguments):
    return {check.verdict for check in verify(io.StringIO(dressed(*arguments))).checks}


@pytest.mark.parametrize("start", range(0, 80, 20))
def test_what_is_understood_is_judged_and_the_rest_is_safe(start):
    for seed in range(start, start + 20):
        assert (verdicts(seed, False, False), verdicts(seed, True, False)) == ({"proved"}, {"proved", "wrong"}), seed
        assert "wrong" not in verdicts(seed, False, True) and verdicts(seed, True, True) != {"proved"}, seed
