"""Bounds, enclosures, identities, derivatives and lemmas, each against Arb."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import inf

import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from arb_oracle import (
    BITS,
    TINY,
    Undefined,
    Unknown,
    ball,
    contains,
    expressions,
    known_value,
    order,
    parsed,
    texts,
    truth,
    value,
)
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import derivative, make, number, variable
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import Comparison, parse_chain, parse_expression
from certlll_checkers.symbolic.points import holds_at
from certlll_checkers.symbolic.rules import LEMMAS
from certlll_checkers.symbolic.simplify import simplified
from certlll_checkers.symbolic.transcendental import exp_bound, log_bound, pi_bound

MORE = settings(max_examples=3 * settings().max_examples)
SMALL = [Fraction(sign, 2**k) for k in range(1, 401) for sign in (1, -1)]
ENDS = [Fraction(x) for x in (0, 1, -1, 2, -2, "1/2", "-1/3", 3, 7, 1200, TINY)]


def require_bounds(bound, function, x, bits):
    low, high = bound(x, bits, False), bound(x, bits, True)
    exact = value(make(function, number(x)), {})
    assert order(low, exact) in (-1, 0) and order(high, exact) in (0, 1), x
    assert high - low <= (1 + abs(high)) / 2 ** (bits - 3)


@pytest.mark.parametrize("bits", [96, 512])
def test_exp_and_log_are_bounded_where_they_are_almost_rational(bits):
    for x in (Fraction(0), *SMALL):
        require_bounds(exp_bound, "exp", x, bits)
        require_bounds(exp_bound, "exp", 1 + x, bits)
        require_bounds(log_bound, "log", 1 + x, bits)
        require_bounds(log_bound, "log", abs(x) or Fraction(1), bits)


@given(st.fractions(-13_000, 13_000), st.integers(96, 1000), st.integers(-2000, 2000))
def test_exp_and_log_are_bounded_at_any_rational(x, bits, scale):
    require_bounds(exp_bound, "exp", x, bits)
    require_bounds(log_bound, "log", (abs(x) or 1) * Fraction(2) ** scale, bits)


@pytest.mark.parametrize("bits", [96, 97, 512, 1500])
def test_pi_is_bounded(bits):
    low, high = pi_bound(bits, False), pi_bound(bits, True)
    assert ball(low) < value(make("pi"), {}) < ball(high)
    assert high - low < Fraction(8, 2**bits)


def members(values, whole):
    ends = [end for end in (values.low, values.high) if isinstance(end, Fraction)]
    near = [end + step for end in ends for step in (0, TINY, -TINY, 1, -1)]
    candidates = {*near, *ENDS, Fraction(sum(ends), 2), Fraction(-40)}
    return sorted(x for x in candidates if contains(values, x) and (x.denominator == 1 or not whole))


_RANGES = [
    Interval(low, high, *opens)
    for low, high, opens in product([*ENDS, -inf], [inf, *ENDS], product([False, True], repeat=2))
]
RANGES = {whole: [values for values in _RANGES if members(values, whole)] for whole in (False, True)}


@st.composite
def boxes(draw):
    """A domain, and points of it that include its corners."""
    domain, axes, random = Domain({}, frozenset("n")), [], draw(st.randoms(use_true_random=True))
    for name in "xyn":
        values = random.choice(RANGES[name == "n"])
        domain = domain.with_range(name, values)
        axis = members(values, name == "n")
        axes.append(sorted({axis[0], axis[-1], random.choice(axis), *({Fraction(0)} & set(axis))}))
    return domain, [dict(zip("xyn", point, strict=True)) for point in product(*axes)]


def defined_values(expr, points):
    distinct = {tuple(point[name] for name in sorted(expr.variables)): point for point in points}
    return [(point, x) for point in distinct.values() if (x := known_value(expr, point)) is not None]


@MORE
@given(expressions(), boxes())
def test_an_enclosure_holds_every_value(expr, box):
    domain, points = box
    for part in expr.parts():
        for point, x in defined_values(part, points):
            assert contains(domain.enclose(part), x), point


@pytest.mark.parametrize(
    "text",
    [
        "x+y",
        "x*y",
        "x/y",
        "x^y",
        "x^n",
        "x^2",
        "x^3",
        "x^-2",
        "x^(1/3)",
        "exp(x)",
        "log(x)",
        "abs(x)",
        "floor(x)",
        "ceil(x)",
        "min(x,y)",
        "max(x,y)",
        "factorial(n)",
        "binomial(n,x)",
        "log(binomial(x,n))",
        "log(factorial(n))",
    ],
)
@settings(max_examples=settings().max_examples // 2)
@given(box=boxes())
def test_each_operation_encloses_its_values(text, box):
    domain, points = box
    for point, x in defined_values(expr := parsed(text), points):
        assert contains(domain.enclose(expr), x), point


@MORE
@given(expressions(), boxes())
def test_an_expression_is_defined_wherever_its_conditions_hold(expr, box):
    domain, points = box
    try:
        conditions = list(domain.conditions(expr))
    except Rejected:
        assert any(part.op in ("factorial", "binomial") for part in expr.parts())
        return
    for point in points:
        try:
            value(expr, point)
        except Unknown:
            continue
        except Undefined:
            signs = [(known_value(part, point), relation) for part, relation in conditions]
            allowed = {">": [1], ">=": [0, 1], "!=": [-1, 1]}
            assert any(x is not None and order(x, 0) not in allowed[kind] for x, kind in signs), point


LAWS = [
    "log(A * B)", "log((A)^(B))", "((A)^2)^(1/2)", "((A)^(B))^(1/2)", "(A * B)^(1/2)", "exp(A)^(B)", "exp(log(A))",
    "min(A, B)", "max(A, B)", "abs(A)", "floor(A)", "ceil(A)", "binomial(A, 3)", "A",
]  # fmt: skip


@MORE
@given(st.sampled_from(LAWS), texts(depth=2), texts(depth=1), boxes())
def test_simplifying_keeps_the_value(law, a, b, box):
    expr, (domain, points) = parsed(law.replace("A", a).replace("B", b)), box
    if values := defined_values(expr, points):
        result = simplified(expr, domain, Deadline())
        for point, x in values:
            try:
                assert order(value(result, point), x) in (0, None), point
            except Unknown:
                continue


IDENTITIES = [
    "(A + B)^2 - A^2 - 2*A*B - B^2", "1/A + 1/B - (A + B)/(A*B)", "exp(A + B) - exp(A)*exp(B)",
    "2^(A + 1) - 2*2^A", "6^A - 2^A * 3^A", "A^(3/2) - A*sqrt(A)", "exp(2*log(A)) - A^2", "log(exp(A)) - A",
]  # fmt: skip
NEAR_MISSES = [
    "sqrt(A^2) - A", "(A^2)^(3/2) - A^3", "abs(A) - A", "floor(A) - ceil(A)", "min(A, B) - max(A, B)", "A^B - B^A",
    "exp(A*B) - exp(A)*exp(B)", "log(A + B) - log(A) - log(B)", "binomial(A, B) - binomial(B, A)", "A - B",
    "exp(A/2) - exp(A)", "log(2*exp(A)) - A", "A^(-1/2) - sqrt(A)", "exp(log(A)/2) - A",
]  # fmt: skip
POINTS = [
    dict(zip("xyn", point, strict=True)) for point in product([-2, 0, Fraction(1, 3), 3], [-1, 2], [0, 3])
]


@pytest.mark.parametrize("text", IDENTITIES)
def test_identities_are_found(text):
    assert Algebra(Deadline()).value(parsed(text.replace("A", "x").replace("B", "y"))) == 0


def test_a_constant_found_by_algebra_is_the_value_everywhere():
    seen = Counter()

    @MORE
    @given(st.sampled_from(IDENTITIES + NEAR_MISSES), texts(depth=2), texts(depth=1))
    def check(form, a, b):
        expr = parsed(form.replace("A", f"({a})").replace("B", f"({b})"))
        if values := defined_values(expr, POINTS):
            constant = Algebra(Deadline()).value(expr)
            seen[constant is not None] += 1
            assert constant is None or all(order(x, constant) in (0, None) for _, x in values)

    check()
    assert min(seen[True], seen[False]) >= 20


def test_a_derivative_matches_the_difference_quotient():
    step, compared = Fraction(1, 2**400), []

    @MORE
    @given(expressions("xy", smooth=True))
    def check(expr):
        slope = derivative(expr, "x")
        for point, middle in defined_values(expr, POINTS):
            stated = known_value(slope, point)
            if stated is None or not abs(ball(stated)) + abs(ball(middle)) < 2**100:
                continue
            for h in (step, -step):
                try:
                    moved = value(expr, point | {"x": point["x"] + h})
                except (Unknown, Undefined):
                    continue
                with ctx.workprec(BITS):
                    error = abs((ball(moved) - ball(middle)) / ball(h) - ball(stated))
                assert not error > arb(2) ** -60, point
                compared.append(order(stated, 0) != 0)

    check()
    assert sum(compared) > 100


@pytest.mark.parametrize("text", ["abs(x)", "floor(x)", "ceil(x)", "min(x, 1)", "max(1, x)", "factorial(x)"])
def test_a_function_with_a_kink_or_a_jump_has_no_derivative(text):
    with pytest.raises(Rejected, match="no derivative"):
        derivative(parsed(text), "x")


@MORE
@given(expressions(), expressions(depth=1), st.sampled_from([">", ">=", "=="]), st.sampled_from(POINTS))
def test_a_comparison_at_a_point_agrees_with_arb(large, small, relation, point):
    comparison = Comparison(large, relation, small)
    try:
        found = holds_at(comparison, {name: Fraction(x) for name, x in point.items()}, Deadline())
    except Undecided:
        found = None
    assert {found, truth(comparison, point)} != {True, False}


@pytest.mark.parametrize("name", LEMMAS)
def test_a_lemma_has_its_theta(name):
    """The formula is continuous in θ, so it is enough that the value is at 0 or strictly between 0 and 1."""
    op, formula, needs = LEMMAS[name]
    names = {name: variable(name) for name in "abθ"}
    term = make(op, *(names[name] for name in ("ab" if op == "binomial" else "a")))
    formula = parse_expression(formula, names)
    arguments = {"binomial": product(range(26), repeat=2), "factorial": product([*range(200), 3000], [0])}
    points = [{"a": a, "b": b} for a, b in arguments.get(op, ((Fraction(k, 6), 0) for k in range(-60, 61)))]
    points = [point for point in points if all(truth(parse_chain(need, names)[0], point) for need in needs)]
    assert len(points) > 100
    for point in points:
        first, last = (order(value(formula, point | {"θ": θ}), value(term, point)) for θ in (0, 1))
        assert first == 0 or {first, last} == {-1, 1}, point
