"""The exact premises of the rules that came with the normal form, and each of their side conditions."""

import pytest

from arb_oracle import NAMES
from certlll_checkers.errors import Rejected
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_checkers.symbolic.parser import parse_chain
from certlll_checkers.symbolic.rules import Goal, apply
from certlll_checkers.symbolic.theorems import AXIOMS, Theorem
from random_goals import domain_of, expr_of, json_of, range_json
from sum_names import SUM_AXIOMS

THEOREMS = AXIOMS | {
    "roots": Theorem(
        [], ["x", "y"], parse_chain("x > y >= 0", NAMES), parse_chain("sqrt(x) > sqrt(y) >= 0", NAMES)
    )
}
EXPRESSIONS = ("expr", "part", "by", "value", "bound")


def goal_of(text, relation=">=", facts=None, **ranges):
    return Goal(domain_of(facts, **ranges), expr_of(text), relation)


def premises(goal, rule, **fields):
    encoded = {key: json_of(fields[key]) for key in EXPRESSIONS if key in fields}
    return apply(goal, Node({"rule": rule, **fields, **encoded}), Deadline(), THEOREMS)


def shown(goals):
    """All that the goals say, except `known`."""
    return [
        (json_of(one.expr), one.relation, one.domain.box, one.domain.integers, one.domain.facts)
        for one in goals
    ]


def parts(*texts):
    return {part for text in texts for part in expr_of(text).parts()}


def refusal(goal, rule, **fields):
    with pytest.raises((Rejected, Malformed)) as caught:
        premises(goal, rule, **fields)
    return str(caught.value)


@pytest.mark.parametrize("relation", [">", "defined"])
def test_narrow_asks_for_each_bound_and_keeps_the_old_ones(relation):
    given = {"facts": {"x * y": "[1, 2]"}, "y": "[0, 1]"}
    found = premises(
        goal_of("log(x)", relation, x="[0, 5]", **given), "narrow", variable="x", range=range_json("(1, 7]")
    )
    assert shown(found) == shown(
        [
            goal_of("x", "defined", x="[0, 5]", **given),
            goal_of("x - 1", ">", x="[0, 5]", **given),
            goal_of("-x + 7", ">=", x="[0, 5]", **given),
            goal_of("log(x)", relation, x="(1, 5]", **given),
        ]
    )


def test_narrow_rounds_the_range_of_an_integer_and_refuses_an_empty_one():
    goal = goal_of("n", n="[0, inf)")
    assert shown(premises(goal, "narrow", variable="n", range=range_json("(-inf, 3)"))[1:]) == shown(
        [goal_of("-n + 3", ">", n="[0, inf)"), goal_of("n", n="[0, 2]")]
    )
    for empty in ("(0, 1)", "(-inf, 0)"):
        assert "narrowed range is empty" in refusal(goal, "narrow", variable="n", range=range_json(empty))


@pytest.mark.parametrize(("relation", "sign"), [(">", "(0, inf)"), (">=", "[0, inf)"), ("==", "[0, 0]")])
def test_induction_asks_for_the_start_the_facts_one_step_back_and_the_step(relation, sign):
    facts = {"log(x)": "[0, 1]", "n + x": "(1, 9]"}
    later = {"n": "[3, 8]", "x": "(0, 4]"}
    found = premises(goal_of("2^n - x", relation, facts, n="[2, 8]", x="(0, 4]"), "induction", variable="n")
    back = expr_of("n + x").replaced({NAMES["n"]: expr_of("n - 1")})
    domain = domain_of(facts, **later)
    assert shown(found) == shown(
        [
            goal_of("2^n - x", relation, facts, n="[2, 2]", x="(0, 4]"),
            Goal(domain, back, "defined"),
            Goal(domain, back - 1, ">"),
            Goal(domain, -back + 9, ">="),
            goal_of("2^n - x", relation, facts | {"2^(n - 1) - x": sign}, **later),
        ]
    )
    assert found[1].known == parts("2^n - x", *facts)


@pytest.mark.parametrize(
    ("goal", "name", "reason"),
    [
        (goal_of("x", x="[0, 5]", n="[0, 5]"), "x", "no integer"),
        (goal_of("n", n="[0, 5]"), "k", "expected 'n'"),
        (goal_of("n", n="(-inf, 5]"), "n", "no least member"),
        (goal_of("n", n="[5, 5]"), "n", "or no other"),
        (goal_of("n", "!=", n="[1, 5]"), "n", "allows no induction"),
        (goal_of("n", "defined", n="[1, 5]"), "n", "does not apply"),
    ],
)
def test_the_side_conditions_of_induction(goal, name, reason):
    assert reason in refusal(goal, "induction", variable=name)


@pytest.mark.parametrize("relation", [">", "defined"])
def test_apply_puts_in_all_values_at_once(relation):
    box = {"x": "[0, 1]", "y": "[0, 2]"}
    found = premises(goal_of("log(x)", relation, **box), "apply", name="roots", values={"x": "y", "y": "x"})
    assert shown(found) == shown(
        [
            goal_of("y", "defined", **box),
            goal_of("x", "defined", **box),
            goal_of("y - x", "defined", **box),
            goal_of("y - x", ">", **box),
            goal_of("x", "defined", **box),
            goal_of("x", ">=", **box),
            goal_of("log(x)", relation, {"sqrt(y) - sqrt(x)": "(0, inf)", "sqrt(x)": "[0, inf)"}, **box),
        ]
    )
    assert found[0].known == (set() if relation == "defined" else parts("log(x)"))


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("factorial-step", {"n": "x"}, "not evidently an integer"),
        ("binomial-zero", {"n": "n", "k": "1/2"}, "not evidently an integer"),
        ("factorial-step", {"n": json_of("2^(n - 1)")}, "not evidently an integer"),
        ("factorial-step", {}, "'n' is missing"),
        ("factorial-step", {"n": "n", "k": "n"}, "unknown key 'k'"),
        ("roots", {"x": "x"}, "'y' is missing"),
        ("roots", {"x": "x", "y": "y"}, "is not a number"),
        ("claim c", {}, "found 'claim c'"),
    ],
)
def test_the_side_conditions_of_apply(name, values, reason):
    assert reason in refusal(goal_of("x", x="[1, 2]", n="[0, 3]"), "apply", name=name, values=values)


def test_the_axioms_are_these():
    assert {
        "factorial-step": Theorem(
            ["n"],
            [],
            parse_chain("n >= 1", NAMES),
            parse_chain("factorial(n) == n * factorial(n - 1)", NAMES),
        ),
        "binomial-zero": Theorem(
            ["n", "k"], [], parse_chain("k > n >= 0", NAMES), parse_chain("binomial(n, k) == 0", NAMES)
        ),
    } == {name: axiom for name, axiom in AXIOMS.items() if name not in SUM_AXIOMS}
    assert not any(axiom.trusts_z3 for axiom in AXIOMS.values())


def test_substitute_asks_for_the_equality_and_replaces_every_occurrence():
    goal = goal_of("abs(x) + exp(abs(x))", ">", x="[0, 1]")
    assert shown(premises(goal, "substitute", part="abs(x)", by="sqrt(x)")) == shown(
        [
            goal_of("sqrt(x)", "defined", x="[0, 1]"),
            goal_of("abs(x) - sqrt(x)", "==", x="[0, 1]"),
            goal_of("sqrt(x) + exp(sqrt(x))", ">", x="[0, 1]"),
        ]
    )
    assert "no such part" in refusal(goal, "substitute", part="log(x)", by="x")


@pytest.mark.parametrize("relation", [">", ">=", "==", "!="])
def test_divide_asks_for_a_positive_factor(relation):
    goal = goal_of("x^2 - x", relation, x="[0, 3]")
    assert shown(premises(goal, "divide", by="x", expr="x - 1")) == shown(
        [
            goal_of("x", "defined", x="[0, 3]"),
            goal_of("x", ">", x="[0, 3]"),
            goal_of("x - 1", "defined", x="[0, 3]"),
            goal_of("x - 1", relation, x="[0, 3]"),
        ]
    )
    assert "not found to be identical" in refusal(goal, "divide", by="x", expr="x + 1")


SLIDE = {
    "variable": "t",
    "expr": "exp(t) - y",
    "value": "x",
    "bound": "y",
    "side": "below",
    "strictly": False,
}


@pytest.mark.parametrize("relation", [">", ">="])
@pytest.mark.parametrize("strictly", [False, True])
@pytest.mark.parametrize(
    ("side", "low", "high", "span", "slope"),
    [("below", "y", "x", "[0, 5)", "exp(t)"), ("above", "x", "y", "(1, 2]", "-exp(t)")],
)
def test_slide_asks_for_the_order_the_slope_between_and_the_goal_at_the_bound(
    relation, strictly, side, low, high, span, slope
):
    box = {"x": "(1, 5)", "y": "[0, 2]"}
    facts = {"x * y": "[1, 4]"}
    goal = goal_of("exp(x) - y", relation, facts, **box)
    closed = facts | {f"t - {low}": "[0, inf)", f"{high} - t": "[0, inf)"}
    between = facts | {f"t - {low}": "(0, inf)", f"{high} - t": "(0, inf)"}
    sign = ">" if strictly else ">="
    found = premises(goal, "slide", **SLIDE | {"side": side, "strictly": strictly})
    assert shown(found) == shown(
        [
            goal_of("x", "defined", facts, **box),
            goal_of("y", "defined", facts, **box),
            goal_of(f"{high} - {low}", sign, facts, **box),
            goal_of("exp(t) - y", "defined", closed, t=span, **box),
            goal_of("exp(t)", "defined", between, t=f"({span[1:-1]})", **box),
            goal_of(slope, sign, between, t=f"({span[1:-1]})", **box),
            goal_of("exp(y) - y", ">=" if strictly else relation, facts, **box),
        ]
    )
    assert found[3].known == parts("exp(x) - y", *closed)
    assert found[4].known == parts("exp(t) - y", *closed)


@pytest.mark.parametrize(
    ("relation", "change", "reason"),
    [
        ("==", {}, "no inequality"),
        ("!=", {}, "no inequality"),
        ("defined", {}, "does not apply"),
        (">", {"variable": "y"}, "name is not free"),
        (">", {"variable": "p q"}, "name is not free"),
        (">", {"bound": "t"}, "is not a number"),
        (">", {"value": "t"}, "is not a number"),
        (">", {"expr": "exp(t) + y"}, "not found to be identical"),
        (">", {"bound": "5"}, "on the other side"),
        (">", {"bound": "1", "side": "above"}, "on the other side"),
        (">", {"side": "left"}, "'below' or 'above'"),
        (">", {"expr": "exp(abs(t)) - y"}, "abs has no derivative"),
    ],
)
def test_the_side_conditions_of_slide(relation, change, reason):
    assert reason in refusal(
        goal_of("exp(x) - y", relation, x="(1, 5)", y="[0, 2]"), "slide", **SLIDE | change
    )


def test_slide_takes_an_integer_value_through_the_reals():
    found = premises(goal_of("n", n="[1, 5]"), "slide", **SLIDE | {"expr": "t", "value": "n", "bound": "0"})
    assert all(premise.domain.integers == {"n"} for premise in found)


TAYLOR = {"variable": "x", "center": "0", "order": 2}


@pytest.mark.parametrize(
    ("text", "span", "change", "reason"),
    [
        ("exp(x) - 1 - x", "[0, 1]", {}, None),
        ("exp(x) - 1 - x", "(0, 1]", {}, None),
        ("exp(x) - 1 - x", "[-1, 0)", {}, None),
        ("exp(x) - 1 - x", "[0, 1]", {"order": 40}, None),
        ("exp(x) - 1", "[0, 1]", {"order": 1}, None),
        ("exp(x) - 1 - x", "[0, 1]", {"order": 41}, "from 1 to 40"),
        ("exp(x) - 1 - x", "[0, 1]", {"order": 0}, "from 1 to 40"),
        ("exp(x) - 1 - x", "[0, 1]", {"center": "1"}, "does not show the sign"),
        ("exp(x) - 1 - x", "[0, inf)", {}, "unbounded"),
        ("exp(x) - 1 - x", "(-inf, 0]", {}, "unbounded"),
        ("exp(x) - 1 - x", "[1, 2]", {}, "center is outside"),
        ("exp(x) - 1 - x", "[-2, -1]", {}, "center is outside"),
        ("exp(x) - 1 - x - x^2", "[0, 1]", {}, "does not show the sign"),
        ("exp(2^-200) - 1 - 2^-200 + x", "[0, 1]", {}, "does not show the sign"),
        ("exp(2^-200) - 1 - 2^-200 + x", "[0, 1]", {"bits": 512}, None),
        ("9 - log(x)", "(0, 1]", {}, "not evidently positive"),
        ("9 + sqrt(x)", "(0, 1]", {}, "not evidently smooth"),
        ("9 + 1/x", "(0, 1]", {}, "not evidently smooth"),
        ("9 + (x - 2)^(1/3)", "[0, 1]", {}, "not evidently smooth"),
        ("9 + (x - 2)^x", "[0, 1]", {}, "not evidently positive"),
        ("9 + x^64", "[0, 1]", {}, None),
        ("9 + x^65", "[0, 1]", {}, "not evidently smooth"),
        ("9 + x^0", "[0, 1]", {}, "not evidently smooth"),
        ("9 + abs(x)", "[-1, 1]", {}, "abs is not evidently smooth"),
        ("9 + min(x, 0)", "[-1, 1]", {}, "min is not evidently smooth"),
        ("9 + factorial(x)", "[0, 1]", {}, "factorial is not evidently smooth"),
    ],
)
def test_the_side_conditions_of_taylor(text, span, change, reason):
    goal = goal_of(text, x=span)
    if reason is None:
        assert premises(goal, "taylor", **TAYLOR | change) == []
    else:
        assert reason in refusal(goal, "taylor", **TAYLOR | change)


def test_taylor_does_without_the_facts_about_its_variable():
    """Between the center and a point of the domain, they need not hold."""
    goal = goal_of("x^3/3 - x", facts={"x^2": "[1, inf)", "x^2 - 1": "[0, inf)"}, x="[0, 2]")
    assert "does not show the sign" in refusal(goal, "taylor", **TAYLOR | {"order": 1})


@pytest.mark.parametrize(
    ("text", "relation", "fields", "reason"),
    [
        ("x^2 - x", ">", {"order": 0}, None),
        ("1/(x - 1) - 1/x - 1/(x^2 - x)", "==", {"order": 0}, None),
        ("1/(x - 1) - 1/x - 1/(x^2 - x)", ">=", {"order": 0}, None),
        ("1/(x - 1) - 1/x - 1/(x^2 - x)", ">", {"order": 0}, "does not show the sign"),
        ("x - x^2", ">=", {"order": 0}, "does not show the sign"),
        ("1/x - log(1 + 1/x)", ">", {"order": 0}, "does not show the sign"),
        ("exp(1/x) - 1", ">", {"order": 1}, None),
        ("x * (exp(1/x) - 1) - 1/2", ">", {"order": 0}, "does not show the sign"),
        ("x * (exp(1/x) - 1) - 1/2", ">", {"order": 1}, None),
        ("1/x - log(1 + 1/x)", ">", {"order": 2}, None),
        ("1/x - log(1 + 1/x)", ">", {"order": 2, "keep": [json_of("log(1 + x)")]}, "does not show the sign"),
        ("log(1 + 1/x) - 1/x", ">=", {"order": 2}, "does not show the sign"),
        ("x", ">", {"order": 40}, None),
        ("x", ">", {"order": 41}, "from 0 to 40"),
        ("x", ">", {"order": -1}, "from 0 to 40"),
        ("exp(2^-200) - 1 - 2^-200", ">", {"order": 0}, "does not show the sign"),
        ("exp(2^-200) - 1 - 2^-200", ">", {"order": 0, "bits": 512}, None),
    ],
)
def test_the_side_conditions_of_series(text, relation, fields, reason):
    goal = goal_of(text, relation, x="[2, inf)")
    if reason is None:
        assert premises(goal, "series", **fields) == []
    else:
        assert reason in refusal(goal, "series", **fields)


@pytest.mark.parametrize(
    ("text", "relation", "multipliers", "reason"),
    [
        ("x + y - 3", ">", {"x - y": 1, "y - k": 2, "k": 2}, None),
        ("x + y - 4", ">=", {"x - y": 1, "y - k": 2, "k": 2}, "does not show the sign"),
        ("x - k - 1", ">", {"x - y": 1, "y - k": 1}, None),
        ("x - k - 1", ">", {}, "does not show the sign"),
        ("y - x + 2", ">=", {"x - y": -1}, None),
        ("y - x + 2", ">", {"x - y": -1}, "does not show the sign"),
        ("k - y", ">=", {"y - k": -1}, "does not show the sign"),
        ("(x - y) * (1/(k + 1) + k/(k + 1))", ">", {"x - y": 1}, None),
        ("x - k", ">", {"x - k": 1}, "belongs to no fact"),
    ],
)
def test_the_side_conditions_of_linear(text, relation, multipliers, reason):
    facts = {"x - y": "(1, 2]", "y - k": "[0, inf)", "k": "[1, 9]"}
    goal = goal_of(text, relation, facts, x="(-inf, inf)", y="(-inf, inf)", k="[0, inf)")
    pairs = [[str(multiplier), json_of(fact)] for fact, multiplier in multipliers.items()]
    if reason is None:
        assert premises(goal, "linear", multipliers=pairs) == []
    else:
        assert reason in refusal(goal, "linear", multipliers=pairs)


@pytest.mark.parametrize(
    ("rule", "fields"),
    [
        ("series", {"order": 0}),
        ("taylor", TAYLOR),
        ("linear", {"multipliers": []}),
        ("substitute", {"part": "x", "by": "x"}),
        ("divide", {"by": "1", "expr": "x"}),
    ],
)
def test_a_rule_about_signs_never_shows_that_something_is_defined(rule, fields):
    assert "does not apply" in refusal(goal_of("x", "defined", x="[0, 1]"), rule, **fields)
