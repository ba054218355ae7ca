from fractions import Fraction
from math import factorial, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlll_checkers.errors import Undecided
from certlll_checkers.rationals import E_ABOVE, above, below, exactly, parse_rational, power_at_most, product

positive = st.fractions(Fraction(1, 10**30), 10, max_denominator=10**40)


@pytest.mark.parametrize(
    "text", ["1/8", "0.125", ".125", "125e-3", "2^-3", "2**-3", "2^(-3)", " 1 / 8 ", "8^−1"]
)
def test_spellings_of_an_eighth(text):
    assert parse_rational(text) == Fraction(1, 8)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "nan",
        "inf",
        "1/0",
        "0^-1",
        "0^0",
        "1_0",
        "٣",
        "1,5",
        "1e999999999",
        "2^-99999",
        "-2^2",
        "9" * 4001,
    ],
)
def test_refused_numbers(text):
    with pytest.raises(ValueError, match=r"number|zero|digits"):
        parse_rational(text)


def test_the_bound_on_e_is_above_its_series():
    assert (
        0 < E_ABOVE - (sum(Fraction(1, factorial(k)) for k in range(30)) + Fraction(2, factorial(30))) < 1e-18
    )


@given(st.fractions())
def test_printing_rounds_outward(value):
    assert below(value) <= value <= above(value)
    assert Fraction(exactly(value)) == value


@given(st.lists(st.integers(), max_size=100))
def test_product(factors):
    assert product(factors) == prod(factors)


@given(positive, st.integers(0, 60), positive, st.integers(0, 60))
def test_powers_compare_as_fractions_do(a, i, b, j):
    assert power_at_most(a, i, b, j) == (a**i <= b**j)


@given(positive, st.integers(1, 30), st.integers(1, 30), st.sampled_from([-1, 0, 1]))
def test_powers_at_and_beside_a_tie(root, i, j, side):
    assert power_at_most(root**j * (1 + Fraction(side, 2**400)), i, root**i, j) == (side <= 0)


def test_huge_powers_are_compared_without_being_computed():
    n = 10**20
    assert power_at_most(Fraction(1, 3), n, Fraction(1, 3), n - 1)
    assert not power_at_most(Fraction(1, 3), n - 1, Fraction(1, 3), n)
    with pytest.raises(Undecided):
        power_at_most(Fraction(1, 9), n, Fraction(1, 3), 2 * n)
