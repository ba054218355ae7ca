"""Exact normal forms, enclosures, series and Taylor models of small expressions."""

from fractions import Fraction
from math import e, inf, log, prod

import pytest

from arb_oracle import NAMES
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic import taylor
from certlll_checkers.symbolic.domain import BITS
from certlll_checkers.symbolic.expression import number
from certlll_checkers.symbolic.integers import exact_root, factors_of, is_short_power
from certlll_checkers.symbolic.normal_form import normal_form
from certlll_checkers.symbolic.parser import parse_chain
from certlll_checkers.symbolic.points import holds_at, sign_of
from certlll_checkers.symbolic.series import Expander
from random_goals import domain_of, expr_of, range_of

ANY, ABOVE_0, FROM_0 = "(-inf, inf)", "(0, inf)", "[0, inf)"
HALF = Fraction(1, 2)


def normal_on(span, facts=None):
    """The reals x and y have this range, and n and k are natural numbers."""
    return normal_form(domain_of(facts, x=span, y=span, n=FROM_0, k=FROM_0), Deadline())


def monomial(powers):
    return poly.monomial_of((expr_of(atom), exponent) for atom, exponent in powers.items())


def ends(values):
    """Whether an infinite end is open does not matter."""
    return (
        values.low,
        values.high,
        values.low_open or values.low == -inf,
        values.high_open or values.high == inf,
    )


@pytest.mark.parametrize(
    ("text", "span", "terms"),
    [
        ("x - x + 0^0", ANY, [(1, {})]),
        ("0^2 + sqrt(x - x)", ANY, []),
        ("0^x", ABOVE_0, []),
        ("0^x", FROM_0, [(1, {"0^x": 1})]),
        ("(x - 1)^x", "[1, 2]", [(1, {"(x - 1)^x": 1})]),
        ("x * y", "[3, 3]", [(9, {})]),
        ("sqrt(12)", ANY, [(2, {"3": HALF})]),
        ("sqrt(1/2)", ANY, [(HALF, {"2": HALF})]),
        ("sqrt(101^2 * 103^2 * 2)", ANY, [(101 * 103, {"2": HALF})]),
        ("2^(10^6)", ANY, [(1, {"2": 10**6})]),
        ("sqrt(x^2)", ANY, [(1, {"x^2": HALF})]),
        ("sqrt(x^2)", FROM_0, [(1, {"x": 1})]),
        ("sqrt(x * y)", FROM_0, [(1, {"x": HALF, "y": HALF})]),
        ("sqrt(x * n)", ANY, [(1, {"n * x": HALF})]),
        ("sqrt(-x * y)", FROM_0, [(1, {"-x * y": HALF})]),
        ("sqrt(-4 * x)", "(-inf, 0]", [(2, {"-x": HALF})]),
        ("sqrt(x + x^2)", FROM_0, [(1, {"x + x^2": HALF})]),
        ("sqrt(x + x^2)", ABOVE_0, [(1, {"x": HALF, "1 + x": HALF})]),
        ("sqrt(1 + x)^3", ABOVE_0, [(1, {"x": 1, "1 + x": HALF}), (1, {"1 + x": HALF})]),
        ("(1 + x)^25", ANY, [(1, {"1 + x": 25})]),
        ("1 / (2*x + 4*x^2)", ANY, [(HALF, {"x": -1, "1 + 2*x": -1})]),
        ("1 / (1 + 1/x)", ANY, [(1, {"x": 1, "1 + x": -1})]),
        ("1 / (1 - x)", ANY, [(-1, {"x - 1": -1})]),
        ("1 / (x - 1)", ANY, [(1, {"x - 1": -1})]),
        ("1 / (1 - x)", "[0, 1]", [(1, {"1 - x": -1})]),
        ("1 / (x - 1)", "[0, 1]", [(-1, {"1 - x": -1})]),
        ("(1 - x)^-2", ANY, [(1, {"x - 1": -2})]),
        ("(-2)^-3", ANY, [(Fraction(-1, 8), {})]),
        ("log(12 * x^2)", FROM_0, [(2, {"log(2)": 1}), (1, {"log(3)": 1}), (2, {"log(x)": 1})]),
        ("log(x^2)", ANY, [(1, {"log(x^2)": 1})]),
        ("log(x + x^2)", ABOVE_0, [(1, {"log(x)": 1}), (1, {"log(1 + x)": 1})]),
        ("log(exp(x) / 2)", ANY, [(1, {"x": 1}), (-1, {"log(2)": 1})]),
        ("log(1 / (1 + x))", ABOVE_0, [(-1, {"log(1 + x)": 1})]),
        ("log(sqrt(2))", ANY, [(HALF, {"log(2)": 1})]),
        ("x^y", ABOVE_0, [(1, {"exp(y * log(x))": 1})]),
        ("x^(y + 0*x)", FROM_0, [(1, {"x^y": 1})]),
        ("2^(x + 1)", ANY, [(2, {"exp(x * log(2))": 1})]),
        ("exp(2*log(x) + log(y)^2)", ABOVE_0, [(1, {"x": 2, "exp(log(y)^2)": 1})]),
        ("exp(x / (x - 1))", ANY, [(1, {"e": 1, "exp((x - 1)^-1)": 1})]),
        ("exp(4 * x^2 / (2*x + 1))", ABOVE_0, [(1, {"e": -1, "exp(x)": 2, "exp((1 + 2*x)^-1)": 1})]),
        ("exp(y / (x + 1))", ABOVE_0, [(1, {"exp(y / (1 + x))": 1})]),
        ("exp(x / sqrt(1 + x))", ABOVE_0, [(1, {"exp(x * (1 + x)^(-1/2))": 1})]),
        ("exp(log(x) / (1 + log(x)))", ABOVE_0, [(1, {"exp(log(x) / (1 + log(x)))": 1})]),
        ("abs(x)", FROM_0, [(1, {"x": 1})]),
        ("abs(x)", "(-inf, 0]", [(-1, {"x": 1})]),
        ("abs(x + x)", ANY, [(1, {"abs(2*x)": 1})]),
        ("abs(x - x^2)", "[2, inf)", [(1, {"x": 2}), (-1, {"x": 1})]),
        ("max(x, 0) + 2*min(x, 0) + 4*max(0, x) + 8*min(0, x)", FROM_0, [(5, {"x": 1})]),
        ("max(x, 0)", ANY, [(1, {"max(x, 0)": 1})]),
        ("floor(n^2) + ceil(k)", ANY, [(1, {"n": 2}), (1, {"k": 1})]),
        ("floor(x - x^2) + ceil(x - x^2)", "(0, 1/2]", [(1, {})]),
        ("floor(x)", "[0, 1]", [(1, {"floor(x)": 1})]),
        ("factorial(3) + binomial(30, 28)", ANY, [(6 + 435, {})]),
        ("factorial(n + n)", ANY, [(1, {"factorial(2*n)": 1})]),
        ("factorial(binomial(n, 2))", ANY, [(1, {"factorial(binomial(n, 2))": 1})]),
        ("binomial(n, 2) + binomial(n, 0)", ANY, [(HALF, {"n": 2}), (-HALF, {"n": 1}), (1, {})]),
        ("binomial(n, 13)", ANY, [(1, {"binomial(n, 13)": 1})]),
    ],
)
def test_a_normal_form(text, span, terms):
    assert normal_on(span).of(expr_of(text)) == {
        monomial(powers): coefficient for coefficient, powers in terms
    }


@pytest.mark.parametrize(
    ("text", "count"),
    [("(1 + x)^24", 25), ("binomial(n, 12)", 12), ("(1 + x + y)^20", 231), ("(1 + x + y)^21", 1)],
)
def test_what_is_multiplied_out(text, count):
    assert len(normal_on(ANY).of(expr_of(text))) == count


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1 / (x - x)", "divides by zero"),
        ("(x - x)^(-1/2)", "divides by zero"),
        ("sqrt(-2)", "root of a negative"),
        ("log(-2)", "not positive"),
        ("log(x - x)", "not positive"),
    ],
)
def test_what_is_nowhere_defined_has_no_normal_form(text, reason):
    with pytest.raises(Rejected, match=reason):
        normal_on(ANY).of(expr_of(text))


def test_a_polynomial_has_limits():
    def powers(count):
        return {monomial({"x": k + 1}): Fraction(1) for k in range(count)}

    with pytest.raises(Undecided, match="too many terms"):
        normal_on(ANY).times(powers(11), powers(9091))
    assert poly.total([((), Fraction(2 ** (2**18 - 2)))])
    with pytest.raises(Undecided, match="too long a coefficient"):
        poly.total([((), Fraction(2 ** (2**18 - 1)))])


@pytest.mark.parametrize(
    ("text", "span", "is_zero"),
    [
        ("1/x - 1/(x + 1) - 1/(x * (x + 1))", ANY, True),
        ("1/x - 1/(x + 1) - 1/(x * (x + 2))", ANY, False),
        ("1/(1 + sqrt(2)) - sqrt(2) + 1", ANY, True),
        ("1/(1 + 1/(1 + x)) - (1 + x)/(2 + x)", ANY, True),
        ("(1 + x)/sqrt(1 + x) - sqrt(1 + x)", FROM_0, True),
        ("(1 + x)/(1 + x)^2 - 1/(1 + x)", ANY, True),
        ("1/x", ANY, False),
        ("sqrt(1 + x)", FROM_0, False),
        ("sqrt(x^2) - x", ANY, False),
    ],
)
def test_what_is_zero(text, span, is_zero):
    normal = normal_on(span)
    assert normal.is_zero(normal.of(expr_of(text))) == is_zero


@pytest.mark.parametrize(
    ("text", "span", "facts", "expected"),
    [
        ("x^2 - x", "[2, inf)", {}, "[2, inf)"),
        ("x^3 - x^2 - x", "[2, inf)", {}, "[2, inf)"),
        ("-x - x^2 + x^3", "[2, inf)", {}, "[2, inf)"),
        ("x^2 + x", "(-inf, -2]", {}, "[2, inf)"),
        ("x*y - x", "[2, inf)", {}, "[2, inf)"),
        ("x - x^2", "[0, 1/2]", {}, "[0, 1/2]"),
        ("-x^2 + x", "[0, 1/2]", {}, "[0, 1/2]"),
        ("x - x^2", "(0, 1/2]", {}, "(0, 1/2)"),
        ("x - x^2", "[2, 3]", {}, "[-6, -2]"),
        ("x - y", "[0, 1]", {}, "[-1, 1]"),
        ("1/x - 1/x^2", "[2, inf)", {}, "(0, 1/2)"),
        ("log(x) / x", "[2, inf)", {}, "(0, 3/8]"),
        ("log(x) / x", "(0, 2]", {}, ANY),
        ("x^2 / log(x)^2", "[2, inf)", {}, "[64/9, inf)"),
        ("6*y - 6*x + 1", ANY, {"2*x - 2*y + 4": "(0, 2]"}, "[7, 13)"),
        ("y - x", ANY, {"1 + log(x - y)": ANY}, "(-inf, 0)"),
        ("y - x", ANY, {"1 + exp(x - y)": ANY}, ANY),
        ("x + y", ANY, {"x - y": "(0, 2]"}, ANY),
        ("log(x)^2", ABOVE_0, {"2*log(x) - 1": "[1, 3]"}, "[1, 4]"),
        ("abs(x - y)^3", ANY, {"y - x": "[-1, 2]"}, "[0, 8]"),
        ("binomial(n, k)", ANY, {"2*n - 2*k": FROM_0}, "[1, inf)"),
        ("binomial(n, k)", ANY, {}, FROM_0),
    ],
)
def test_a_range(text, span, facts, expected):
    assert ends(normal_on(span, facts).ranges.of(expr_of(text))) == ends(range_of(expected))


@pytest.mark.parametrize(
    ("text", "span", "low", "high"),
    [
        ("log(x) / x", "[3, inf)", 0, log(3) / 3),
        ("log(x) / x", "[3, 9]", log(9) / 9, log(3) / 3),
        ("log(log(x)) / x", "[16, inf)", 0, 3 / 8 * log(16) / 16),
        ("log(log(x)) / x", "[30, inf)", 0, log(log(30)) / 30),
        ("log(x)^2 / x", "[100, inf)", 0, log(100) ** 2 / 100),
        ("x * exp(-x)", "[3, inf)", 0, 3 / e**3),
        ("x * exp(-x) / y", "[3, inf)", 0, 1 / e**3),
    ],
)
def test_a_product_of_growing_and_shrinking_atoms(text, span, low, high):
    values = normal_on(span).ranges.of(expr_of(text))
    assert (values.low, values.high) == pytest.approx((low, high), rel=1e-12)
    assert values.low_open


@pytest.mark.parametrize(
    ("above", "below", "span", "ratio"),
    [
        ({"x": 2}, {"x": 1}, ANY, {"x": 1}),
        ({"x": 1}, {"x": 1}, ANY, {}),
        ({}, {"x": -1}, ANY, {"x": 1}),
        ({"x": -2}, {"x": -1}, ANY, {"x": -1}),
        ({"x": 1}, {"x": 2}, ABOVE_0, {"x": -1}),
        ({"x": 1}, {"x": 2}, FROM_0, None),
        ({}, {"x": HALF}, FROM_0, None),
    ],
)
def test_a_ratio_never_divides_by_what_may_be_zero(above, below, span, ratio):
    found = normal_on(span).ranges.ratio(monomial(above), monomial(below))
    assert found == (None if ratio is None else monomial(ratio))


@pytest.mark.parametrize(
    ("text", "span", "order", "terms"),
    [
        ("log(1 + x)", "[0, 1]", 1, {"x": "[1/2, 1]"}),
        ("log(1 + x)", "[0, 1]", 2, {"x": 1, "x^2": "[-1/2, -1/8]"}),
        ("log(1 + x)", "[0, 1]", 3, {"x": 1, "x^2": "-1/2", "x^3": "[1/24, 1/3]"}),
        ("log(1 + x)", "[1/2, 3/4]", 2, {"x": 1, "x^2": "[-1/2, -8/49]"}),
        ("log(1 + x)", "[-1/2, 0]", 2, {"x": 1, "x^2": "[-2, -1/2]"}),
        ("log(1 + x)", "[-1/2, -1/4]", 2, {"x": 1, "x^2": "[-2, -1/2]"}),
        ("log(1 + x)", "[0, 2]", 2, {"log(1 + x)": 1}),
        ("log(1 + x)", "(-1, 0]", 2, {"log(1 + x)": 1}),
        ("log(x + y)", "[0, 1]", 1, {"log(x + y)": 1}),
        ("log(2*x + 1)", "[1, inf)", 2, {"log(2)": 1, "log(x)": 1, "1/x": "1/2", "x^-2": "[-1/8, -1/18]"}),
        ("log(1 + x)^2", "[0, 1]", 2, {"x^2": 1, "x^3": "[-1, 0]"}),
        ("log(1 + x) + x^3", "[0, 1]", 2, {"x": 1, "x^2": "[-1/2, 7/8]"}),
        ("log(1 + x) - x", "[0, 1]", 2, {"x^2": "[-1/2, -1/8]"}),
        ("1 / log(1 + x)", "(0, 1/2]", 1, {"1/x": "[33/40, 63/40]"}),
        ("1 / (1 + x)", "[0, 1]", 2, {"1": 1, "x": -1, "x^2": "[1/8, 1]"}),
        ("1 / (1 + x)", "[1, inf)", 2, {"1/x": 1, "x^-2": -1, "x^-3": "[1/8, 1]"}),
        ("1 / (1 + x)", "[0, 2]", 2, {"1 / (1 + x)": 1}),
        ("exp(x)", "[-1, 0]", 1, {"1": 1, "x": (1 / e, 1)}),
        ("exp(x)", "[0, 1]", 3, {"1": 1, "x": 1, "x^2": "1/2", "x^3": (1 / 6, e / 6)}),
        ("exp(x)", "[0, 2]", 3, {"exp(x)": 1}),
        ("exp(x + 1/x + 1)", "[2, inf)", 1, {"e * exp(x)": 1, "e * exp(x) / x": (1, e**0.5)}),
        ("sqrt(1 + x)", "[0, 1]", 2, {"1": 1, "x": "1/2", "x^2": (-1 / 8, -(2**-4.5))}),
        ("(1 + 1/x)^x", "[2, inf)", 2, {"e": 1, "e / x": "(-1/2, -23/144]"}),
        ("floor(x)", "[0, 2]", 1, {"floor(x)": 1}),
        ("floor(x)", "[0, 3]", 1, {"x": 1, "1": "(-1, 0]"}),
        ("ceil(x)", "[1, inf)", 1, {"x": 1, "1": "[0, 1)"}),
        ("floor(x)^2", "[1, inf)", 2, {"x^2": 1, "x": "(-2, 1)"}),
        ("floor(x)^2", "[2, inf)", 1, {"x^2": 1, "x": "(-2, 0]"}),
        ("exp(floor(x))", "[3, inf)", 1, {"exp(x)": "(0, 1]"}),
        ("exp(x * floor(x))", "[3, inf)", 2, {"exp(x * floor(x))": 1}),
    ],
)
def test_a_series(text, span, order, terms):
    normal = normal_on(span)
    series = Expander(normal, order).expand(normal.of(expr_of(text)))
    for term, expected in terms.items():
        (key,) = normal.of(expr_of(term))
        found = series.pop(key)
        if isinstance(expected, tuple):
            assert (found.low, found.high) == pytest.approx(expected, rel=1e-12)
        elif "," in str(expected):
            assert found == range_of(expected)
        else:
            assert found.exact == Fraction(expected)
    assert not series


@pytest.mark.parametrize(
    ("text", "span", "center", "order", "expected"),
    [
        ("x^3", "[0, 2]", 1, 1, "[-11, 13]"),
        ("x^3", "[0, 2]", 1, 2, "[-8, 10]"),
        ("x^3", "[0, 2]", 0, 3, "[0, 8]"),
        ("x^2", "(0, 1]", 0, 2, "(0, 1]"),
        ("1/x", "[1, 2]", 1, 2, "[0, 1]"),
        ("1/x", "[-2, -1]", -1, 1, "[-1, 0]"),
        ("1/x - 1 + (x - 1)", "[1, 2]", 1, 2, "[0, 1]"),
        ("1/x - 1 + (x - 1) - (x - 1)^2", "[1, 2]", 1, 3, "[-1, 0]"),
        ("log(x) - (x - 1)", "[1, 2]", 1, 2, "[-1/2, 0]"),
        ("log(x) - (x - 1) + (x - 1)^2/2", "[1, 2]", 1, 3, "[0, 1/3]"),
        ("exp(x) - 1 - x", "[-1, 0]", 0, 2, "[0, 1/2]"),
        ("exp(-x^2) - 1 + x^2", "[0, 0]", 0, 3, "[0, 0]"),
        ("exp(x) - 1 - x - x^2/2", "[-1, 0]", 0, 3, "[-1/6, 0]"),
        ("abs(x) - x", "[-2, -1]", -1, 1, "[2, 4]"),
        ("abs(x) - x", "[1, 2]", 1, 1, "[0, 0]"),
        ("max(x, 3)", "[1, 2]", 1, 1, "[3, 3]"),
        ("max(3, x)", "[1, 2]", 1, 1, "[3, 3]"),
        ("min(x, 3)", "[1, 2]", 1, 1, "[1, 2]"),
        ("min(3, x)", "[1, 2]", 1, 1, "[1, 2]"),
        ("floor(x) - x", "[0, 5]", 0, 1, "(-1, 0]"),
        ("ceil(x) - x", "[0, 5]", 0, 1, "[0, 1)"),
        ("floor(x)", "[0, 1/2]", 0, 1, "[0, 0]"),
        ("x*y - x", "[0, 1]", 0, 1, "[0, 2]"),
    ],
)
def test_a_taylor_model(text, span, center, order, expected):
    domain = domain_of(x=span, y="[2, 3]")
    found = taylor.enclose(expr_of(text), domain, "x", Fraction(center), order, BITS, Deadline())
    assert found == range_of(expected)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("exp(x^2 + x)", e ** (1 / 16 + 1 / 4)),
        ("log(2 + x^2 + x)", log(2 + 1 / 16 + 1 / 4)),
        ("(2 + x + x^2)^(-2/3)", (2 + 1 / 4 + 1 / 16) ** (-2 / 3)),
        ("(2 + x)^(1 + x)", 2.25**1.25),
    ],
)
def test_a_taylor_model_of_high_order_is_sharp(text, exact):
    """Each function is monotone, so one end of its range is its value at 1/4."""
    found = taylor.enclose(expr_of(text), domain_of(x="[0, 1/4]"), "x", Fraction(0), 12, BITS, Deadline())
    assert min(abs(found.low - exact), abs(found.high - exact)) < 0.02
    assert found.low <= exact <= found.high


def test_roots_and_factors():
    for value in range(130):
        for degree in (1, 2, 3, 7):
            assert exact_root(value, degree) == next((r for r in range(130) if r**degree == value), None)
    assert exact_root(2**4094, 2) == 2**2047
    assert exact_root(2**4095, 5) is None
    assert (exact_root(1, 4095), exact_root(1, 4096)) == (1, None)
    assert factors_of(Fraction(1)) == []
    assert factors_of(Fraction(2**5 * 97, 9 * 101 * 103)) == [(2, 5), (97, 1), (3, -2), (101 * 103, -1)]
    assert factors_of(Fraction(101**30)) == [(101, 30)]
    for value in range(1, 600):
        assert prod(factor**count for factor, count in factors_of(Fraction(value))) == value


@pytest.mark.parametrize(
    ("base", "largest"), [(1, 2**16 - 1), (2, 2**16 - 1), (4, 2**15 - 1), (Fraction(1, 4), 2**15 - 1)]
)
def test_a_short_power(base, largest):
    for sign in (1, -1):
        assert is_short_power(Fraction(base), sign * largest)
        assert not is_short_power(Fraction(base), sign * (largest + 1))


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("sqrt(2) * sqrt(3) - sqrt(6)", 0),
        ("1/(1 + sqrt(2)) - sqrt(2) + 1", 0),
        ("2^(10^6) / 2^(10^6 - 1) - 3", -1),
        ("exp(2^-5000) - 1 - 2^-5000", 1),
        ("log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2))", None),
    ],
)
def test_the_sign_of_a_constant(text, sign):
    assert sign_of(expr_of(text), Deadline()) == sign


@pytest.mark.parametrize(("relation", "truth"), [(">", False), ("<", True)])
def test_a_tower_is_compared_by_its_series(relation, truth):
    (comparison,) = parse_chain(f"log(1 + exp(-exp(x))) {relation} exp(-exp(x))", NAMES)
    assert holds_at(comparison, {"x": Fraction(100)}, Deadline()) is truth


def test_equal_polynomials_give_one_expression():
    terms = [(monomial({"y": 1}), Fraction(2)), (monomial({"x": 2}), Fraction(1)), ((), Fraction(3))]
    assert poly.as_expr(dict(terms)) is poly.as_expr(dict(terms[::-1])) is expr_of("3 + x^2 + 2*y")
    assert poly.as_expr({}) is number(0)
