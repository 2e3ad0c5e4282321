"""Pairs of a true manuscript and its twin with a planted error.

A pair is safe if the true one has no fault, and the twin a fault or something unchecked. It is judged if the true one
is all proved or holds, and the twin has a fault.
"""

import json
import re
from functools import cache

import pytest

from symbolic_jsq import Chain, verify
from tests.support import ROOT

DATA = ROOT / "tests/data"
CASES = json.loads((DATA / "manuscripts/cases.json").read_text())
NOT_JUDGED = {"chapter_macros_elsewhere", "other_model_qbd", "unrelated_matrix_A"}
PIECES = {
    "E": r"\lambda P_{0,(1;0,0)} = «\mu_1¦\mu_2» P_{1,(1;1,1)}",
    "OK": r"\lambda P_{0,(3;0,0)} = \mu_3 P_{0,(3;0,-1)}",
    "OK0": r"\lambda P_{0,(3;0,0)}",
    "BAD": r"\lambda P_{0,(1;0,0)} = \mu_3 P_{1,(1;1,1)}",
    "L": r"(\lambda+\mu_1)P_{n,(1;0,1)}",
    "A": r"\lambda\frac{p_2}{p_2+p_3}P_{n,(1;1,1)}",
    "S": r"\mu_3\frac{«q_1¦q_2»}{q_1+q_2}P_{n,(3;0,0)}",
    "N": r"(\lambda+\mu_1)P_{n,(1;0,0)} = \lambda(P_{n,(1;1,0)}+P_{n,(1;0,1)})+\mu_1P_{n+1,(1;1,1)}",
    "Z": r"(\lambda+\mu_2)P_{n,(2;-1,-1)} = \frac{\lambda p_3}{p_1+p_3}P_{n,(2;-1,0)}"
    r"+\frac{\mu_1q_2}{q_2+q_3}P_{n+1,(1;0,0)}",
    "Z0": r"(\lambda+\mu_2)P_{0,(2;-1,-1)} = \frac{\lambda p_3}{p_1+p_3}P_{0,(2;-1,0)}"
    r"+\frac{\mu_1q_2}{q_2+q_3}P_{1,(1;0,0)}",
    "B": r"""-\lambda&0&\lambda p_2&0&0&\lambda p_3&0\\ 0&-\lambda&\lambda p_2&0&0&\lambda p_3&0\\
    0&«\mu_2¦\mu_1»&-\lambda-\mu_2&\frac{\lambda p_3}{p_1+p_3}&0&0&0\\ 0&0&0&-\lambda-\mu_2&0&\mu_2&0\\
    0&0&\lambda p_2&0&-\lambda&\lambda p_3&0\\ 0&0&0&0&\mu_3&-\lambda-\mu_3&\frac{\lambda p_2}{p_1+p_2}\\
    0&0&\mu_3&0&0&0&-\lambda-\mu_3""",
}
OPENINGS = {
    ".tex": r"\[ \lambda P_{0,(2;0,0)} = \mu_2 P_{0,(2;-1,0)}. \]",
    ".md": r"$$ \lambda P_{0,(2;0,0)} = \mu_2 P_{0,(2;-1,0)}. $$",
    ".txt": "lam*P[0,(2;0,0)] = mu_2*P[0,(2;-1,0)]",
    "queues": r"\[ \lambda P_{0,(2;0)} = \mu_2 P_{0,(2;-1)}. \]",
    "model": r"\[ E[n] = E[n]. \]",
}


def habits(path):
    blocks = (block.partition("\n") for block in path.read_text("utf-8").split("\n== ")[1:])
    return {heading: text for heading, _, text in blocks}


HABITS = habits(DATA / "habits.txt")


@cache
def chain(name, const):
    return Chain.load(name, dict(each.split("=") for each in const.split(",") if each))


def options(flags):
    found = dict(re.findall(r"--(\w+) (\S+)", flags))
    if "model" in found:
        found["model"] = chain(found["model"], found.pop("const", ""))
    return found | ({"queues": int(found["queues"])} if "queues" in found else {})


def versions(heading, text, folder):
    flags, ending = options(heading), (re.findall(r" (\.\w+)", heading) or [".tex"])[0]
    opening = OPENINGS[next((name for name in ("queues", "model") if name in flags), ending)]
    whole = re.sub(r"<([A-Z]+0?)>", lambda name: PIECES[name[1]], f"{opening}\n\n{text}\n")
    for version in (1, 2):
        path = folder / f"{version}{ending}"
        path.write_text(re.sub("«(.*?)¦(.*?)»", rf"\{version}", whole), "utf-8")
        yield verify(path, **flags).checks


def assert_pair(true, planted, is_judged):
    assert [each for each in true if each.verdict in ("wrong", *["unchecked", "rounding"] * is_judged)] == []
    assert planted is None or {each.verdict for each in planted} & {"wrong", *["unchecked"] * (not is_judged)}, planted


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["true"])
def test_a_stored_pair(case):
    true, planted = (
        case.get(version) and verify(DATA / "manuscripts" / case[version], **options(case["flags"])).checks
        for version in ("true", "planted")
    )
    assert_pair(true, planted or None, case["true"].split(".")[0] not in NOT_JUDGED)


@pytest.mark.parametrize("heading", HABITS)
def test_a_habit(heading, tmp_path):
    assert_pair(*versions(heading, HABITS[heading], tmp_path), ", safe" not in heading)
