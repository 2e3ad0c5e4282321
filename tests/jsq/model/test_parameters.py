import decimal
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic_jsq import InputError, Model


@pytest.mark.parametrize(
    "value",
    [
        "4.2",
        " 21/5 ",
        "42e-1",
        "8.4/2",
        4.2,
        Fraction(21, 5),
        Decimal("4.20"),
        np.float64(4.2),
        np.float32(4.2),
        mpmath.mpf("4.2"),
        sympy.Rational(21, 5),
        sympy.Float("4.2"),
        sympy.Float("4.2", 50),
    ],
)
def test_every_spelling_is_exact(value):
    assert Model(value, [5, 5]).lam == Fraction(21, 5)


@given(st.integers(1, 9999), st.integers(1, 999))
@settings(max_examples=300)
def test_a_float_means_the_fraction_that_was_typed(top, bottom):
    assert Model(top / bottom, [1, 1]).lam == Fraction(top, bottom)


def test_a_long_float_stays_its_decimal_whatever_the_decimal_context():
    with decimal.localcontext(prec=3):
        assert Model(4.02780699187810, [5, 5]).lam == Fraction("4.0278069918781")


@pytest.mark.parametrize("mu", ["4.5,3,5", "[4.5, 3, 5]", (4.5, 3, 5), np.array([4.5, 3, 5]), ["9/2", np.int64(3), 5]])
def test_lists(mu):
    assert Model(4, mu) == Model(4, [4.5, 3, 5], [1 / 3] * 3, [1, 1, 1])


@pytest.mark.parametrize(
    "p", [[0.1, 0.2, 1 - 0.1 - 0.2 + 1e-16], np.sqrt([1, 2, 3]) / np.sqrt([1, 2, 3]).sum(), "1:1:2"]
)
def test_p_is_made_to_sum_to_one(p):
    assert sum(Model(1, [2, 2, 2], p).p) == 1


def test_names_are_symbols_even_where_sympy_has_built_ins():
    model = Model("λ", "N,S,gamma", q=["E", "I", "μ₁"])
    assert [model.lam, *model.mu, *model.q] == list(sympy.symbols("lam N S gamma E I mu1"))
    assert Model("lambda", "1,2").lam == sympy.Symbol("lam")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lam": 0}, "lam must be positive"),
        ({"mu": [1, -2, 3]}, "mu_2 must be positive"),
        ({"q": [1, 0, 3]}, "q_2 must be positive"),
        ({"lam": "nan"}, "lam .* not a finite"),
        ({"lam": float("inf")}, "lam .* not a finite"),
        ({"lam": mpmath.nan}, "lam .* not a finite"),
        ({"lam": True}, "lam .* not a finite"),
        ({"lam": None}, "lam .* not a finite"),
        ({"lam": 1j}, "lam .* not a finite"),
        ({"lam": sympy.pi}, "lam .* not a finite"),
        ({"lam": "1/0"}, "division by zero"),
        ({"lam": "1e999999999"}, "1,000 digits"),
        ({"lam": Decimal("1e-999999999")}, "1,000 digits"),
        ({"lam": mpmath.mpf("1e999999999")}, "1,000 digits"),
        ({"lam": 10**5000}, "1,000 digits"),
        ({"lam": "__import__('os')"}, "not a finite"),
        ({"lam": "print(1)"}, "neither a number nor a name"),
        ({"lam": "z"}, "reserved"),
        ({"lam": "import"}, "reserved"),
        ({"mu": "mu1,mu_1,3"}, "print alike"),
        ({"mu": 5}, "mu must be a list"),
        ({"mu": {1, 2, 3}}, "mu must be a list"),
        ({"mu": [5]}, "2 or more"),
        ({"mu": "1,,3"}, "mu_2"),
        ({"mu": range(1, 10**12)}, "more than 2,000 queues"),
        ({"p": [0.5, 0.5]}, "p has length 2 but mu has length 3"),
        ({"p": [0, 0, 1]}, "more than one zero"),
        ({"p": [-0.5, 0.5, 1]}, "p_1 .* below 0"),
        ({"p": "1,1,2"}, "sums to 4.*--p 1:1:2"),
        ({"p": "0.333,0.333,0.333"}, "sums to 0.999"),
        ({"p": "a,0.6,0.6"}, "already sum"),
    ],
)
def test_bad_input_names_its_cause(changes, words):
    with pytest.raises(InputError, match=words):
        Model(**{"lam": 1, "mu": [2, 3, 4]} | changes)


@given(st.text(max_size=12) | st.text("0123456789.e/-,:[]a_ *^()+", max_size=12))
@settings(max_examples=300)
def test_any_text_is_read_or_refused(text):
    for arguments in ((text, "1,2"), (1, text), (1, "1,2", text)):
        try:
            assert Model(*arguments).queues >= 2
        except InputError as error:
            assert "\n" not in str(error)


def test_arithmetic():
    mu, p, x = sympy.symbols("mu p x")
    assert Model("-(1 - 2^3)/2", "mu,2*mu", "p,1-p") == Model(3.5, [mu, 2 * mu], [p, 1 - p])
    assert Model("2**-1*λ", "(mu+1)/2, (mu-1)^2").mu == ((mu + 1) / 2, (mu - 1) ** 2)
    assert Model(0.3 * x, [x / 3.0, x**2.0]) == Model("3/10*x", "x/3,x^2")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2mu", "with \\* for every product"),
        ("x/(x-x)", "division by zero"),
        ("1/((x+1)^2-x^2-2*x-1)", "division by zero"),
        ("x^0.5", "whole exponents"),
        ("9^9^9", "whole exponents"),
        ("(x^99)^99", "whole exponents"),
        ("1e900*1e900", "1,000 digits"),
        ("(" * 999 + "1" + ")" * 999, "too long"),
        ("1-2", "must be positive"),
        ("2*z", "reserved"),
    ],
)
def test_bad_arithmetic(text, words):
    with pytest.raises(InputError, match=words):
        Model(text, [1, 2])
