"""Interval operations give exactly the expected ends, open or closed, and round outward."""

from fractions import Fraction
from math import comb, factorial, inf

import pytest

from arb_oracle import contains, parsed, value
from certlll_checkers.symbolic.domain import Domain, exact_count
from certlll_checkers.symbolic.interval import Interval, pi

HUGE = Fraction(2**20_000)


def interval(text):
    low, high = (float(end) if "inf" in end else Fraction(end) for end in text[1:-1].split(","))
    return Interval(low, high, text[0] == "(", text[-1] == ")")


def enclosure(text, x, y="[0,0]"):
    return Domain({"x": interval(x), "y": interval(y)}).enclose(parsed(text))


@pytest.mark.parametrize(
    ("text", "x", "y", "result"),
    [
        ("x + y", "(0,1)", "[1,2]", "(1,3)"),
        ("x + y", "[0,1]", "(1,2)", "(1,3)"),
        ("x * y", "[1,2]", "(1,2)", "(1,4)"),
        ("x * y", "(1,2)", "[1,2]", "(1,4)"),
        ("x * y", "[0,2]", "(1,2)", "[0,4)"),
        ("max(x, y)", "[1,3]", "[2,2]", "[2,3]"),
        ("abs(x)", "(0,1]", "[0,0]", "(0,1]"),
        ("abs(x)", "[-1,0)", "[0,0]", "(0,1]"),
        ("1 / x", "[1,1]", "[0,0]", "[1,1]"),
        ("1 / x", "[1,2)", "[0,0]", "(1/2,1]"),
        ("1 / x", "[-1,0]", "[0,0]", "[-inf,-1]"),
        ("log(x)", "[-1,0]", "[0,0]", "[-inf,inf]"),
        ("x^y", "[0,1/2]", "[0,1]", "[0,1]"),
        ("x^65535", "[-1,-1]", "[0,0]", "[-1,-1]"),
        ("factorial(x)", "[0,0]", "[0,0]", "[1,1]"),
    ],
)
def test_the_ends_of_an_operation(text, x, y, result):
    assert enclosure(text, x, y) == interval(result)


@pytest.mark.parametrize("text", ["[2,1]", "[1,1)", "(1,1]"])
def test_an_empty_interval(text):
    assert interval(text).is_empty


@pytest.mark.parametrize("text", ["[2,1]", "[1,2]", "[inf,inf]"])
def test_only_a_rational_point_is_exact(text):
    assert interval(text).exact is None


@pytest.mark.parametrize("size", [Fraction(1, 2**2000), Fraction(2**2000)])
def test_infinity_times_a_number_beyond_floats(size):
    point, ray = Interval.point(size), interval("[1,inf]")
    assert point * ray == ray * point == Interval(size, inf)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [Fraction(3**400), Fraction(1, 3**400), Fraction(3**400, 5**270)])
def test_a_long_end_is_rounded_outward_and_becomes_open(size, sign):
    rounded = Interval.point(sign * size).rounded(96)
    assert rounded.low < sign * size < rounded.high and rounded.low_open and rounded.high_open
    assert size / 2**98 < rounded.high - rounded.low < size / 2**94


@pytest.mark.parametrize(
    ("size", "low", "high"),
    [(HUGE * 8 / 7, HUGE, inf), (1 / HUGE / 4, Fraction(0), 1 / HUGE)],
    ids=["huge", "tiny"],
)
def test_an_end_out_of_range_is_cut_off(size, low, high):
    assert Interval.point(size).rounded(96) == Interval(low, high, True, True)
    assert Interval.point(-size).rounded(96) == Interval(-high, -low, True, True)


@pytest.mark.parametrize("size", [HUGE, 1 / HUGE / 2, Fraction(2**288 - 1)], ids=["huge", "tiny", "short"])
def test_an_end_in_range_that_needs_no_rounding_stays(size):
    assert Interval.point(size).rounded(96) == Interval.point(size)


@pytest.mark.parametrize("x", ["[1/2,1/2]", "[2,2]"])
def test_an_irrational_value_is_not_reached(x):
    for result in (interval(x).log(96), interval(x).exp(96), (-interval(x)).exp(96)):
        assert result.low_open and result.high_open


def test_exp_of_a_tiny_number_is_on_its_side_of_one():
    tiny = Interval.point(Fraction(1, 2**200))
    assert tiny.exp(96).low == 1 == (-tiny).exp(96).high


def test_exp_is_finite_and_positive_up_to_its_range():
    assert Interval.point(-13_000).exp(96).low > 0 and Interval.point(13_000).exp(96).high < inf


def test_pi_is_enclosed():
    assert contains(pi(96), value(parsed("pi"), {}))


def test_the_logarithm_of_a_factorial_is_as_close_as_robbins_bounds_allow():
    for n, width in ((1000, Fraction(1, 2**80)), (2000, Fraction(1, (12 * 2000) ** 2))):
        found = Interval.point(n).log_factorial(96)
        assert contains(found, value(parsed(f"log(factorial({n}))"), {})) and found.high - found.low < width


@pytest.mark.parametrize(("low", "high"), [(0, 2), (2, 4), (5, 9)])
def test_a_binomial_is_enclosed_and_is_positive_where_it_cannot_vanish(low, high):
    found = enclosure("binomial(x, 3)", f"[{low},{high}]")
    assert all(contains(found, comb(n, 3)) for n in range(low, high + 1))
    assert found.satisfies(">") == (low >= 3)


def test_a_negative_base_has_a_sign_only_under_a_whole_exponent():
    assert enclosure("sqrt(x)", "[-1,4]").satisfies(">=")
    assert contains(enclosure("x^65537", "[-1,-1]"), -1)


@pytest.mark.parametrize(
    ("op", "args", "count"),
    [
        ("factorial", [-1], None),
        ("binomial", [5, 0], 1),
        ("factorial", [1000], factorial(1000)),
        ("binomial", [2**19, 1000], comb(2**19, 1000)),
        ("binomial", [2**19, 2**19 - 1000], comb(2**19, 1000)),
        ("binomial", [2**19, 1001], None),
    ],
    ids=range(6),
)
def test_a_count_is_exact_up_to_20000_bits(op, args, count):
    assert exact_count(op, list(map(Fraction, args))) == count


@pytest.mark.parametrize("text", ["floor(x)", "ceil(x)", "factorial(x)", "binomial(x, y)"])
def test_some_functions_give_integers(text):
    assert Domain({"x": Interval(), "y": Interval()}).is_integer(parsed(text))
