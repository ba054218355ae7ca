"""What the algebra, the simplifier and evaluation at a point find, and what they must not.

Stored proofs rest on the first, so no release may find less.
"""

from fractions import Fraction

import pytest

from arb_oracle import parsed
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import parse_chain
from certlll_checkers.symbolic.points import holds_at
from certlll_checkers.symbolic.simplify import simplified

BOX = Domain(
    {
        name: Interval(Fraction(low), Fraction(high))
        for name, low, high in (("x", 1, 2), ("y", -3, -2), ("n", -9, 9))
    }
)
HIDDEN_ZERO = "(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))"


def constant(text):
    return Algebra(Deadline()).value(parsed(text))


@pytest.mark.parametrize(
    "text",
    [
        "pi - pi",
        "log(1)",
        "log(4) - 2*log(2)",
        "exp(log(101)) - 101",
        "(1/2)^x * 2^x - 1",
        "0^0 - 1",
        "2^-300 * 2^300 - 1",
        "2^65535 - 2 * 2^65534",
        "x^200 - x^100 * x^100",
        "((x + 1)^-4)^200 - ((x + 1)^-4)^100 * ((x + 1)^-4)^100",
        "sqrt(101^614) - 101^307",
    ],
)
def test_an_identity_is_found(text):
    assert constant(text) == 0


@pytest.mark.parametrize(
    "text",
    [
        "exp(log(x)^2) - x",
        "log(exp(x) / (y + 1)) - x",
        "log(exp(x) + exp(y)) - x",
        "log(exp(x) + exp(y)) - y",
        "x^y - x^n",
        "x^y - n^y",
        "0^(x + 1)",
    ],
)
def test_a_near_miss_is_no_constant(text):
    assert constant(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "4^32768",
        "(4/5)^16384",
        "1^65536",
        "x^201 - x^200 * x",
        "sqrt(101^616)",
    ],
)
def test_a_large_power_is_not_multiplied_out(text):
    assert constant(text) is None


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("n^0", "1"),
        ("1^n", "1"),
        ("min(x, y)", "y"),
        ("min(y, x)", "y"),
        ("max(y, x)", "x"),
        ("binomial(n, 0)", "1"),
        ("binomial(n, 12)", "1/479001600 * n * " + " * ".join(f"(n - {k})" for k in range(1, 12))),
    ],
)
def test_a_law_applies(text, result):
    assert simplified(parsed(text), BOX, Deadline()) is parsed(result)


@pytest.mark.parametrize(
    "text",
    [
        "(x*y*n)^(1/2)",
        "log(y^2)",
        "floor(log(x))",
        "ceil(log(x))",
        "min(y, n)",
        "min(y, y/2 - 1)",
        "binomial(x, n)",
        "x - x",
    ],
)
def test_no_law_applies(text):
    assert simplified(parsed(text), BOX, Deadline()) is parsed(text)


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("factorial(0) == 1", True),
        ("binomial(5, 1/2) >= 0", False),
        (f"{HIDDEN_ZERO}^0 == 1", True),
        ("0^max(0, sqrt(2) - sqrt(2 + 2^-200)) >= 0", True),
        ("exp(20000) > exp(19999)", True),
        ("3 + 2^-5000 > 3", True),
    ],
)
def test_a_comparison_is_decided(text, truth):
    assert holds_at(parse_chain(text, {})[0], {}, Deadline()) is truth


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("(-1)^(2^1000000) <= 1", True),
        ("factorial(2^1000000) >= 0", True),
        ("factorial(floor(-exp(300))) >= 0", False),
        ("-exp(20000) >= -exp(19999)", False),
        (f"{HIDDEN_ZERO} >= exp(-10^6)", False),
        (f"{HIDDEN_ZERO} >= -{HIDDEN_ZERO}", True),
    ],
)
def test_a_hard_comparison_is_right_or_left_open(text, truth):
    assert holds_at(parse_chain(text, {})[0], {}, Deadline()) in (truth, None)
