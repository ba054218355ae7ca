from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import permutations
from math import factorial, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlll_checkers.errors import Undecided
from certlll_checkers.rationals import (
    E_ABOVE,
    _power_bound,
    above,
    below,
    exactly,
    parse_rational,
    power_at_most,
    product,
)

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
        "0" * 4001,
        "9" * 3000 + "^13000",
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


def test_the_longest_numbers_are_read():
    assert [parse_rational(text) for text in ("9" * 4000, "2^13000", "0^1")] == [10**4000 - 1, 2**13000, 0]


def test_a_decimal_is_printed_if_twenty_digits_are_enough():
    assert exactly(1 + Fraction(1, 10**19)) == "1." + "0" * 18 + "1"
    assert exactly(1 + Fraction(1, 10**20)) == f"{10**20 + 1}/{10**20}"


@pytest.mark.parametrize("exponent", [0, 1, 6, 1000, 1023])
def test_a_rounded_power_is_close_and_on_its_side(exponent):
    low, high = (m << s for m, s in (_power_bound(3, exponent, upper=side) for side in (False, True)))
    assert low <= 3**exponent <= high <= low + (low >> 240)


def test_a_difference_below_the_rounding_is_seen():
    for a, b in permutations([Fraction(2**300 + k) for k in (-2, -1, 0, 1, 2)], 2):
        assert power_at_most(a, 1, b, 1) == power_at_most(1 / b, 1, 1 / a, 1) == (a < b)


def test_a_tie_of_huge_powers_of_two_is_seen():
    assert power_at_most(Fraction(1, 4), 10**20, Fraction(1, 2), 2 * 10**20)


def test_close_powers_of_millions_of_bits_are_not_computed():
    small, large = 1 + Fraction(1, 2**300), 1 + Fraction(10_000, 2**300)
    for arguments in ((small, 10_000, large, 1), (large, 1, small, 10_000)):
        with pytest.raises(Undecided):
            power_at_most(*arguments)


def require_rounding_as_decimal_divides(value, digits):
    for bound, rounding in ((above, ROUND_CEILING), (below, ROUND_FLOOR)):
        expected = Context(prec=digits, rounding=rounding).divide(*map(Decimal, value.as_integer_ratio()))
        assert bound(value, digits).as_tuple() == expected.as_tuple()


@given(st.fractions(), st.integers(-400, 400), st.sampled_from([2, 10]), st.integers(1, 30))
def test_rounding_equals_the_division_of_decimals(factor, exponent, base, digits):
    require_rounding_as_decimal_divides(factor * Fraction(base) ** exponent, digits)


@pytest.mark.parametrize("digits", [1, 2, 7])
@pytest.mark.parametrize("factor", [0, 1, -1, 25, 99, -999, 1024, 9_999_999, 10_000_001])
def test_rounding_at_and_beside_a_short_decimal(factor, digits):
    for exponent in range(-12, 13):
        for side in (-1, 0, 1):
            value = factor * Fraction(10) ** exponent + Fraction(side, 3**80)
            require_rounding_as_decimal_divides(value, digits)


@pytest.mark.parametrize("exponent", [10**6, -(10**6)])
def test_rounding_a_number_of_a_million_digits(exponent):
    value = Fraction(10) ** exponent / 3
    assert below(value) == Decimal(f"3.333333e{exponent - 1}")
    assert above(value) == Decimal(f"3.333334e{exponent - 1}")
