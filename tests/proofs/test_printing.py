"""Printed expressions read well, and parse back to the same value."""

import math
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import make, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, Interval
from certlll_checkers.symbolic.parser import parse_chain, parse_expression
from certlll_proofs.printing import comparison, formula, goal_text, integer, membership

NAMES = {name: variable(name) for name in "xyn"}
POINT = {"x": 0.7310585, "y": 1.9318516, "n": 3.0}
FUNCTIONS = {
    "add": lambda *terms: math.fsum(terms),
    "mul": lambda *factors: math.prod(factors),
    "pow": math.pow,
    "exp": math.exp,
    "log": math.log,
    "abs": abs,
    "min": min,
    "pi": lambda: math.pi,
}


def read(text):
    return parse_expression(text, NAMES)


def value(expr):
    if expr.op == "num":
        return float(expr.value)
    return POINT[expr.name] if expr.op == "var" else FUNCTIONS[expr.op](*map(value, expr.args))


def tame_value(expr):
    """The value, for an expression whose parts are all defined and far from where rounding matters."""
    try:
        sizes = [abs(value(part)) for part in expr.parts() if part.op != "num"]
    except (ValueError, OverflowError):
        assume(False)
    assume(all(1e-4 < size < 1e4 for size in sizes))
    return value(expr)


NUMBERS = (
    st.sampled_from([-1, 0, 1, 2, -2, "1/2", "-1/2", "-3/7", "2.718", "-0.035"]).map(Fraction).map(number)
)
EXPRESSIONS = st.recursive(
    NUMBERS | st.sampled_from([*NAMES.values(), make("pi")]),
    lambda inner: (
        st.builds(make, st.sampled_from(["add", "mul", "pow", "min"]), inner, inner)
        | st.builds(make, st.sampled_from(["add", "mul"]), inner, inner, inner)
        | st.builds(make, st.just("pow"), inner, NUMBERS)
        | st.builds(make, st.just("mul"), NUMBERS, inner)
        | st.builds(make, st.sampled_from(["exp", "log", "abs"]), inner)
    ),
    max_leaves=10,
)


@given(EXPRESSIONS)
def test_a_formula_parses_back_to_an_equal_value(expr):
    expected = tame_value(expr)
    assert value(read(formula(expr))) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@given(EXPRESSIONS, st.sampled_from([">", ">="]))
def test_a_comparison_parses_back_to_the_same_difference(expr, relation):
    expected = tame_value(expr)
    (parsed,) = parse_chain(comparison(expr, relation), NAMES)
    assert parsed.relation == relation
    assert value(parsed.difference) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "1 - x",
        "x - y + 1",
        "-x - 1",
        "2*e - 1",
        "3*x/(2*y^2)",
        "1/sqrt(2*pi*n)",
        "(1 - 1/n)^(n - 1)",
        "(x^y)^n",
        "(-2)^n",
        "2^(-n)",
        "x^(2/3)",
        "2.718*x",
        "exp(-x^2/2)",
        "binomial(n, 2)/factorial(n)",
    ],
)
def test_a_well_written_formula_prints_as_it_was_written(text):
    assert formula(read(text)) == text


def test_a_negated_sum_is_opened():
    assert formula(read("-(x - y)")) == "y - x"


def test_a_long_number_is_abridged_only_on_request():
    long = 123456789 * 10**5000 + 42
    assert integer(-long, abridge=True) == "-12345678...00000042 (5009 digits)"
    assert formula(number(long)) == "123456789" + "0" * 4998 + "42"
    assert formula(number(10**29), abridge=True) == str(10**29)
    assert formula(number(10**40) ** 2, abridge=True) == "(10^40)^2"


@pytest.mark.parametrize(
    ("values", "text"),
    [
        (Interval(), ""),
        (Interval(Fraction(-1), low_open=True), "x > -1"),
        (Interval(high=Fraction(-1, 2)), "x <= -1/2"),
        (Interval(Fraction(0), Fraction(1), high_open=True), "0 <= x < 1"),
        (Interval.point(3), "x == 3"),
    ],
)
def test_a_range_prints_as_inequalities(values, text):
    assert membership(NAMES["x"], values) == text


def test_a_goal_shows_only_the_conditions_that_bear_on_it():
    box = {"x": NOT_NEGATIVE, "y": NOT_NEGATIVE, "n": Interval(Fraction(2))}
    domain = Domain(box, frozenset("n"), {read("n - x"): NOT_NEGATIVE})
    goal = Goal(domain, read("x - log(1 + x)"), ">=")
    assert goal_text(goal) == "x >= log(x + 1) for x >= 0, integer n >= 2, n >= x"
