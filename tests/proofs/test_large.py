"""Claims with `eventually`. The checker confirms each finding."""

import pytest

from deciding import finding


def large(prove, assume=(), *, integers="", reals="", **keys):
    assumptions = ["n >= 1", *assume]
    return finding(prove, assumptions, integers=["n", *integers], reals=reals, eventually="n", **keys)


@pytest.mark.parametrize(
    ("prove", "bound"),
    [
        ("2^n >= n^10", [0, "1", "59"]),
        ("log(n - 100) >= 0", [0, "1", "110"]),
        ("log(n)^10 <= n^(1/100)", [1, "1", "9200"]),
        ("log(log(n)) >= 10", [1, "1", "23000"]),
    ],
)
def test_a_constant_threshold_is_the_true_one_to_two_digits(prove, bound):
    assert large(prove).evidence["threshold"]["bounds"][-1] == bound


def test_a_claim_that_holds_for_a_long_time_is_refuted():
    assert large("log(n)^10 >= n^(1/100)").failure.endswith("fails for all large n")
