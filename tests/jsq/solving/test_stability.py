from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbolic_jsq import Model
from symbolic_jsq.jsq.solving import stability
from tests.support import assert_close, command


@pytest.mark.parametrize(
    ("p", "limit"),
    [(None, "4.90215"), ("0.2,0.3,0.5", "5.0149"), ("0.05,0.05,0.9", "5.17335"), ("0.9,0.05,0.05", "4.63355")],
)
def test_table_1(p, limit):
    assert mpmath.nstr(Model(mu=[4, 5, 6], p=p).stability_limit(), 6) == limit


@given(st.integers(1, 30), st.integers(1, 30), st.integers(1, 30), st.fractions(0, 1, max_denominator=6))
def test_the_two_queue_inequality(lam, first, second, p):
    expected = lam**2 + lam * (first * (1 - p) + second * p) < 2 * first * second
    assert Model(lam, [first, second], [p, 1 - p]).is_stable() == expected


@pytest.mark.parametrize(("queues", "digits"), [(2, 500), (3, 60), (5, 40), (6, 20), (7, 20), (9, 10)])
def test_the_verdict_changes_at_the_limit(queues, digits):
    mu = range(3, 3 + queues)
    limit = Fraction(mpmath.nstr(Model(mu=mu).stability_limit(digits), digits))
    unit = Fraction(1, 10 ** (digits - 1))
    assert Model(limit - unit, mu).is_stable() and not Model(limit + unit, mu).is_stable()


@pytest.mark.parametrize("mu", [[4, 5, 6, 7], ["1e-200", 3, "1e200"], [1, 1, 10**6]])
def test_the_search_agrees_with_the_polynomial(mu, monkeypatch):
    isolated = Model(mu=mu).stability_limit(30)
    monkeypatch.setattr(stability, "POLYNOMIAL_PHASES", 1)
    assert_close(Model(mu=mu).stability_limit(30), isolated, 29)


def test_the_report_claims_uniqueness_only_when_it_is_proved():
    assert command("stability", "--mu", "4,5,6", "--format", "json").json()["unique"] is True
    assert command("stability", "--mu", "1,2,3,4,5,6,7", "--format", "json").json()["unique"] is None
