"""Reference figures, model strategies and comparisons that several test modules use."""

import contextlib
import io
import json
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import mpmath
import pytest
from hypothesis import strategies as st

from symbolic_jsq import Model
from symbolic_jsq.cli import run

ROOT = Path(__file__).parent.parent
CASES = {case["name"]: case for case in json.loads((ROOT / "tests/data/reference_values.json").read_text())["cases"]}
FIRST = ["--lam", "4", "--mu", "4.5,3,5"]


def cases(most_queues=5):
    chosen = [pytest.param(case, id=name) for name, case in CASES.items() if len(case["mu"]) <= most_queues]
    return pytest.mark.parametrize("case", chosen)


def model_of(case):
    return Model(case["lam"], case["mu"], case["p"], case["q"])


def flat(value):
    return [leaf for part in value for leaf in flat(part)] if isinstance(value, list | tuple) else [value]


def as_mpf(value):
    if isinstance(value, Fraction):
        return mpmath.mpf(value.numerator) / value.denominator
    return mpmath.mpf(value.evalf(mpmath.mp.dps) if hasattr(value, "evalf") else value)


def assert_close(actual, expected, digits):
    """Relative agreement, value by value. An expected 0 must be met exactly."""
    with mpmath.workdps(digits + 20):
        for got, wanted in zip(flat(actual), flat(expected), strict=True):
            got, wanted = as_mpf(got), as_mpf(wanted)
            assert abs(got - wanted) <= abs(wanted) * mpmath.mpf(10) ** -digits, (got, wanted)


def total(values):
    with mpmath.workdps(200):
        return mpmath.fsum(flat(values))


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


def command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    return Ran(status, out.getvalue(), err.getvalue())


@st.composite
def stable_models(draw, queues=(2, 3)):
    """Any load from 1% to 99% of the limit, and at times a p of zero."""
    count = draw(st.sampled_from(queues))
    mu, p, q = (draw(st.lists(st.integers(1, top), min_size=count, max_size=count)) for top in (40, 9, 9))
    if draw(st.integers(0, 4)) == 4:
        p[draw(st.integers(0, count - 1))] = 0
    p = [Fraction(weight, sum(p)) for weight in p]
    limit = Fraction(mpmath.nstr(Model(1, mu, p, q).stability_limit(), 4))
    return Model(limit * draw(st.integers(1, 99)) / 100, mu, p, q)
