"""Whole terms leave a floor or ceiling, and no other term does."""

from fractions import Fraction
from itertools import product

import pytest

from arb_oracle import order, value
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.normal_form import normal_form
from certlll_checkers.symbolic.polynomial import as_expr
from random_goals import domain_of, expr_of, values_at

ANY = "(-inf, inf)"
POINTS = [
    {"n": n, "k": k, "x": x}
    for n, k, x in product((-3, 0, 1, 2), (-2, 3), (Fraction(-4, 3), 0, Fraction(1, 2)))
]


@pytest.mark.parametrize("function", ["floor", "ceil"])
@pytest.mark.parametrize(
    ("whole", "rest"),
    [
        ("n", "x"),
        ("-3*n*k", "x + 1"),
        ("n^2", "n/2 + 1"),
        ("k", "1/n"),
        ("k", "sqrt(n)"),
        ("k", "n*x"),
        ("k", "n^k"),
        ("floor(x)", "floor(x)^2/2"),
        ("factorial(n)", "n/3"),
        ("0", "3*n/2"),
        ("0", "abs(x) + min(n, x)"),
    ],
)
def test_only_whole_terms_leave(function, whole, rest):
    normal = normal_form(domain_of(n=ANY, k=ANY, x=ANY), Deadline())
    expr = expr_of(f"{function}({whole} + {rest})")
    found = as_expr(normal.of(expr))
    assert found is as_expr(normal.of(expr_of(f"{whole} + {function}({rest})")))
    values = values_at(expr, POINTS)
    assert len(values) >= len(POINTS) // 2
    for point, expected in values:
        assert order(value(found, point), expected) == 0


@pytest.mark.parametrize(
    ("text", "expected"), [("floor(n + 1/2)", "n"), ("ceil(n + 1/2)", "n + 1"), ("floor(2 * (n/2))", "n")]
)
def test_the_rest_is_rounded_too(text, expected):
    normal = normal_form(domain_of(n=ANY), Deadline())
    assert normal.of(expr_of(text)) == normal.of(expr_of(expected))


def test_the_constant_term_stays_inside():
    expr = expr_of("floor(1 + x)")
    assert as_expr(normal_form(domain_of(x=ANY), Deadline()).of(expr)) is expr
