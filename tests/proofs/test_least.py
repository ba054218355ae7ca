from fractions import Fraction

import mpmath
import pytest

from deciding import finding


def least(prove, assume=("n >= 1",), integers="n", **keys):
    return finding(prove, assume, integers=integers, least="n", **keys)


@pytest.mark.parametrize(
    ("prove", "holds"),
    [
        ("n^10 <= 2^n", lambda n: n**10 <= 2**n),
        ("floor(n/100)*101 >= n + 7", lambda n: n // 100 * 101 >= n + 7),
        ("ceil(n/7) <= n/6.9", lambda n: -(-n // 7) <= n / Fraction(69, 10)),
        ("(n - 9000)^2 > 4", lambda n: (n - 9000) ** 2 > 4),
        ("2^(2^n) >= 2^(n^1000)", lambda n: n > 1 and 2**n >= n**1000),
    ],
)
def test_the_threshold_agrees_with_a_scan(prove, holds):
    scan = 1 + next(n for n in range(14_000, 0, -1) if not holds(n))
    found = least(prove)
    assert (found.kind, found.least) == ("least", scan)


def test_a_threshold_of_over_a_thousand_digits_is_exact():
    with mpmath.workdps(1400):
        expected = int(mpmath.ceil(mpmath.exp(mpmath.exp(8))))
    assert least("log(log(n)) > 8", ["n >= 2"]).least == expected


def test_a_threshold_too_long_for_a_certificate_is_no_refutation():
    found = least("log(log(n)) > 10", ["n >= 2"])
    assert found.kind == "open"
    assert "still fails at n = 10^3999" in found.reason


def test_an_undefined_value_counts_as_a_failure():
    assert least("factorial(n) >= 1/2", ["n >= -3"]).least == 0


def test_a_threshold_among_towers_is_exact():
    assert least("2^n >= 2^(10^1000)").least == 10**1000


@pytest.mark.parametrize(("prove", "assume"), [("k^3 <= 2^n", "n >= k >= 1"), ("n^3 <= 2^k", "k >= n >= 1")])
def test_another_integer_may_depend_on_the_threshold(prove, assume):
    assert least(prove, [assume], "nk").least == 1 + max(n for n in range(1, 99) if n**3 > 2**n)


def test_the_worst_real_may_move_with_the_threshold():
    def peak(n):
        return Fraction(n**n, (n + 1) ** (n + 1))

    scan = 1 + max(n for n in range(1, 500) if 1000 * peak(n) > 1)
    assert least("1000*x*(1 - x)^n <= 1", ["n >= 1", "0 <= x <= 1"], reals="x").least == scan


@pytest.mark.parametrize(
    ("prove", "assume", "integers"), [("n^2 <= 100*n", "n >= 1", "n"), ("k^2 <= 100*n", "n >= k >= 1", "nk")]
)
def test_a_refutation_proves_failure_at_every_larger_value(prove, assume, integers):
    found = least(prove, [assume], integers)
    assert (found.kind, found.point["n"]) == ("counterexample", 101)
    assert "onward" in found.evidence


def test_failure_at_the_end_of_a_range_is_reported():
    found = least("n <= 20", ["1 <= n <= 50"])
    assert found.kind == "open"
    assert "n = 50" in found.reason


def test_a_claim_that_never_fails_has_no_threshold():
    assert least("n^2 >= n").kind == "inequality"
