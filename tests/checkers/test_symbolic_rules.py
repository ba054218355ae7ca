"""Each rule of proof, used rightly and then to forge a proof of a claim that Arb shows to be false."""

from contextlib import suppress
from pathlib import Path

import pytest

import certlll
from arb_oracle import NAMES, Claim, contains, grid, known_value, order
from certlll_checkers.errors import Rejected
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.rules import LEMMAS, RULES, apply
from certlll_checkers.symbolic.theorems import AXIOMS
from sum_names import SUM_AXIOMS, SUM_RULES
from support import forged, rejection, text_input

SAMPLES = Path(__file__).parent.parent / "samples"
CONDITIONS, INTERVAL, SIMPLIFY, Z3 = ({"rule": rule} for rule in ("conditions", "interval", "simplify", "z3"))
ANY, FROM_0, ABOVE_0 = ["(", None, None, ")"], ["[", "0", None, ")"], ["(", "0", None, ")"]
EXPRESSIONS = ("expr", "large", "small", "value", "part", "by", "bound")
SIGN = "does not show the sign"


def encoded(text):
    return parse_expression(text, NAMES | {"t": variable("t")}).rebuilt(
        lambda part, args: str(part.value) if part.op == "num" else part.name or [part.op, *args]
    )


def step(rule, then=None, **fields):
    """`then` gives steps for some of the subgoals, by position from the front or the back."""
    texts = {key: encoded(fields[key]) for key in EXPRESSIONS if key in fields}
    return {"rule": rule, **fields, **texts, "then": then or {}}


def rewrite(expr):
    return step("rewrite", expr=expr)


def split(name, at):
    return step("split", variable=name, at=at)


def monotone(end="low", strictly=False, name="x"):
    return step("monotone", variable=name, strictly=strictly, **{"from": end})


def let(value, values, expr, facts=(), name="t", then=None):
    facts = [[encoded(text), known] for text, known in facts]
    return step("let", then, variable=name, value=value, range=values, facts=facts, expr=expr)


def lemma(name, expr, last=None, fresh="t"):
    return step("lemma", {-1: last}, name=name, expr=expr, variable=fresh)


def series(order=0):
    return step("series", order=order)


def taylor(center="0", order=2):
    return step("taylor", variable="x", center=center, order=order)


def linear(*multipliers):
    return step("linear", multipliers=[[multiplier, encoded(fact)] for multiplier, fact in multipliers])


def induction(last=None):
    return step("induction", {-1: last}, variable="n")


def cite(name, last=None, **values):
    return step("apply", {-1: last}, name=name, values={key: encoded(text) for key, text in values.items()})


def slide(expr, value, bound, side="below", strictly=False):
    return step("slide", variable="t", expr=expr, value=value, bound=bound, side=side, strictly=strictly)


def completed(goal, first=None):
    """Routine steps go to whichever subgoals the rule returns. So if it forgot one, the forgery would pass."""
    if first is None:
        if goal.relation == "defined":
            first = CONDITIONS
        elif goal.domain.holds(goal.expr, goal.relation):
            first = INTERVAL
        elif goal.expr.op != "num" and (constant := Algebra(Deadline()).value(goal.expr)) is not None:
            first = step("rewrite", {-1: INTERVAL}, expr=str(constant))
        else:
            return [SIMPLIFY, INTERVAL]
    steps, then = [{key: x for key, x in first.items() if key != "then"}], first.get("then", {})
    with suppress(Rejected):
        goals = apply(goal, Node(steps[0]), Deadline())
        for k, subgoal in enumerate(goals):
            steps += completed(subgoal, then.get(k) or then.get(k - len(goals)))
    return steps


def inequality(proof, name="c", **witness):
    return {"kind": "inequality", "name": name, "witness": witness, "weights": {}, "proof": proof}


def attempt(claim, first):
    file = claim.input()
    defined, goal = file._parsed.statements["c"].goals({}, Deadline())
    witness = {name: str(x) for name, x in claim.points()[0].items()}
    return file, forged(file, inequality(completed(defined) + completed(goal, first), **witness))


def claim(prove, *assume):
    return Claim(prove, assume)


def names_of(cases):
    return [f"{case[1]['rule']}: {', '.join([case[0].prove, *case[0].assume])}" for case in cases]


PRECISE = INTERVAL | {"bits": 1024}
HIDDEN_POLE = rewrite("(x^-2)^-1")
BY_LOGARITHMS = {-1: step("simplify")}
VALID = [
    (claim("x >= 0", "0 <= x <= 1"), INTERVAL),
    (claim("x > 0", "0 < x <= 1"), INTERVAL),
    (claim("exp(2^-200) > 1 + 2^-200"), PRECISE),
    (claim("0 * log(x) * x^y / x >= 0", "x > 0"), INTERVAL),
    (claim("0 * sqrt(x) * factorial(n) * (-1)^n >= 0", "x >= 0", "n >= 0"), INTERVAL),
    (claim("x * x >= 0"), split("x", "0")),
    (claim("n * (n - 1) >= 0"), split("n", "0")),
    (claim("(x - y) * (x - y) >= 0"), step("cases", expr="x - y")),
    (claim("x * x + 1 > 0"), step("have", {1: split("x", "0")}, expr="x * x", range=FROM_0)),
    (claim("x < 2", "x <= 1"), step("cases", {1: step("absurd", expr="x - 2")}, expr="x - 2")),
    (claim("x^2 + 2*x + 1 >= 0"), rewrite("(x + 1)^2")),
    (claim("x / x >= 1", "x > 0"), rewrite("0")),
    (claim("exp(log(x)) == x", "x > 0"), rewrite("0")),
    (claim("x^2 > 0", "x > 0"), HIDDEN_POLE),
    (claim("log(-2*x) > log(-x)", "x < 0"), rewrite("log(2)")),
    (claim("sqrt(x^2) == x", "x > 0"), step("simplify")),
    (claim("exp(x + 1) > exp(x)"), step("logarithms", BY_LOGARITHMS, large="exp(x + 1)", small="exp(x)")),
    (claim("exp(x) >= 1 + x", "x >= 0"), monotone()),
    (claim("exp(x) > 1 + x", "x > 0"), monotone(strictly=True)),
    (claim("exp(x) > 1 + x", "x < 0"), monotone("high", strictly=True)),
    (claim("(x + y) * (x + y) >= 0"), let("x + y", ANY, "t^2")),
    (claim("exp(x) > 0"), let("exp(x)", ANY, "t", [("t", ABOVE_0)])),
    (claim("(n + k) * (n + k - 1) >= 0"), let("n + k", ANY, "t * (t - 1)", then={-1: split("t", "0")})),
    (claim("floor(x) <= x"), lemma("floor", "floor(x)", rewrite("t"))),
    (claim("ceil(x) < x + 1"), lemma("ceil", "ceil(x)", rewrite("1 - t"))),
    (claim("factorial(n) > 0", "n >= 1"), lemma("stirling", "factorial(n)")),
    *(
        (claim("binomial(n, k) > 0", "n >= 3", "1 <= k <= 3"), lemma(name, "binomial(n, k)"))
        for name in LEMMAS
        if name.startswith("binomial")
    ),
    (claim("x^2 + y^2 >= 2*x*y"), Z3),
    (claim("((sqrt(5) - 1)/2)^2 + (sqrt(5) - 1)/2 == 1"), series()),
    (claim("x^2 > 3*x + log(x)", "x >= 4"), series()),
    (claim("(1 + 1/x)^x < e", "x >= 2"), step("logarithms", {-1: series(2)}, large="e", small="(1 + 1/x)^x")),
    (claim("exp(x) > 1 + x", "0 < x <= 1"), taylor()),
    (claim("x > k", "x > y", "y >= k"), linear(("1", "x - y"), ("1", "y - k"))),
    (claim("x < 2", "2*x <= 2"), step("narrow", {1: series()}, variable="x", range=["(", None, "1", "]"])),
    (claim("2^n > n", "n >= 1"), induction(linear(("2", "2^(n - 1) - (n - 1)")))),
    (claim("factorial(n) == n * factorial(n - 1)", "n >= 1"), cite("factorial-step", n="n")),
    (claim("binomial(n, k) == 0", "k > n >= 0", "k >= 0"), cite("binomial-zero", n="n", k="k")),
    (claim("exp(x - y) >= 1", "x == y"), step("substitute", {1: series()}, part="x - y", by="0")),
    (claim("x * y > x", "x > 0", "y > 1"), step("divide", by="x", expr="y - 1")),
    (claim("exp(x) >= exp(y)", "x >= y"), slide("exp(t) - exp(y)", "x", "y")),
    (claim("exp(y) > exp(x)", "y > x"), slide("exp(y) - exp(t)", "x", "y", "above", strictly=True)),
]
FORGED = [
    (claim("x > 0", "0 <= x <= 1"), INTERVAL, SIGN),
    (claim("x == 0", "0 <= x <= 1"), INTERVAL, SIGN),
    (claim("exp(2^-40) <= 1 + 2^-40"), INTERVAL, SIGN),
    (claim("exp(2^-200) <= 1 + 2^-200"), PRECISE, SIGN),
    (claim("1 < 0"), CONDITIONS, "does not apply"),
    (claim("0 * log(x) >= 0", "x >= 0"), INTERVAL, SIGN),
    (claim("0 / x >= 0", "x >= 0"), INTERVAL, SIGN),
    (claim("0 * sqrt(x) >= 0", "x >= -1"), INTERVAL, SIGN),
    (claim("0 * x^y >= 0", "x >= 0"), INTERVAL, SIGN),
    (claim("0 * x^n >= 0", "x >= 0"), INTERVAL, SIGN),
    (claim("0 * (-1)^x >= 0", "x >= 1"), INTERVAL, SIGN),
    (claim("0 * factorial(n) >= 0", "n >= -1"), INTERVAL, SIGN),
    (claim("0 * factorial(x) >= 0", "x >= 0"), INTERVAL, "not evidently an integer"),
    (claim("0 * factorial(2^n) >= 0"), INTERVAL, "not evidently an integer"),
    (claim("x * x > 0"), split("x", "0"), SIGN),
    (claim("x * (x - 1) >= 0"), split("x", "0"), SIGN),
    (claim("(2*n - 1) * (n - 1) > 0"), split("n", "0"), SIGN),
    (claim("x > 0", "0 <= x <= 1"), split("x", "2"), "cut is outside"),
    (claim("n > 0", "0 <= n <= 1"), split("n", "1"), "cut is outside"),
    (claim("(x - y) * (x - y) > 0"), step("cases", expr="x - y"), SIGN),
    (claim("x - y >= 0"), step("cases", expr="x - y"), SIGN),
    (claim("x^2 > 0"), step("cases", {-2: HIDDEN_POLE, -1: HIDDEN_POLE}, expr="x^-2"), SIGN),
    (claim("x > 0", "x >= 0"), step("have", expr="x", range=ABOVE_0), SIGN),
    (claim("x <= 1", "x >= 0"), step("have", expr="x", range=["[", "0", "1", "]"]), SIGN),
    (claim("x^2 > 0"), step("have", {-1: HIDDEN_POLE}, expr="x^-2", range=ANY), SIGN),
    (claim("x > 0"), step("have", expr="x", range=["(", "1", "1", "]"]), "interval is empty"),
    (claim("1 < 0"), step("absurd", expr="-1"), "no fact says"),
    (claim("1 < 0"), step("have", {-1: step("absurd", expr="-1")}, expr="-1", range=ANY), "no fact says"),
    (claim("x > y", "x <= 0", "y >= 0", "x >= y"), step("absurd", expr="x - y"), SIGN),
    (claim("x^2 + 3*x + 1 >= 0"), rewrite("(x + 1)^2"), "not found to be identical"),
    (claim("x / x >= 1"), rewrite("0"), SIGN),
    (claim("exp(log(x)) == x"), rewrite("0"), SIGN),
    (claim("sqrt(x^2) == x"), rewrite("0"), "not found to be identical"),
    (claim("x^2 > 0"), HIDDEN_POLE, SIGN),
    (claim("sqrt(x^2) == x", "x < 0"), step("simplify"), SIGN),
    (claim("abs(x) == x"), step("simplify"), SIGN),
    (claim("floor(x) == x"), step("simplify"), SIGN),
    (claim("max(x, 1) == x", "x >= 0"), step("simplify"), SIGN),
    (claim("1 > 2"), step("logarithms", large="2", small="1"), "not found to be identical"),
    (claim("x > 0", "x <= 1"), step("logarithms", large="x", small="0"), SIGN),
    (claim("2*x > x", "x < 0"), step("logarithms", BY_LOGARITHMS, large="2*x", small="x"), SIGN),
    (claim("x > 1", "x < -2"), step("logarithms", large="x", small="1"), SIGN),
    (claim("1 == x", "x < 0"), step("logarithms", large="1", small="x"), SIGN),
    (claim("x == 0", "0 <= x <= 1"), monotone(), "no inequality"),
    (claim("x >= 0", "x <= 1"), monotone(), "no such end"),
    (claim("x > 0", "x == 0"), monotone(), "no such end"),
    (claim("x > 0", "x >= 0"), monotone(strictly=True), "belongs to the range"),
    (claim("x > 0", "x >= 0"), monotone(), SIGN),
    (claim("0 * x > 0", "x > 0"), monotone(strictly=True), SIGN),
    (claim("x >= 1", "0 <= x <= 1"), monotone("high"), SIGN),
    (claim("x <= 0", "0 <= x <= 1"), monotone(), SIGN),
    (claim("x - floor(x) >= 1/2", "1/2 <= x <= 2"), monotone(), "no derivative"),
    (claim("x^3/3 - x >= 0", "0 <= x <= 2", "x^2 >= 1"), monotone(), SIGN),
    (claim("(-1)^n >= 1", "n >= 0"), monotone(name="n"), SIGN),
    (claim("n <= 0", "0 <= n <= 1"), monotone(name="n"), SIGN),
    (claim("0^x >= 1", "x > 0"), monotone(), SIGN),
    (claim("log(x) >= 0", "x > 0"), monotone(), SIGN),
    (claim("x >= 0"), let("x", FROM_0, "t"), SIGN),
    (claim("x >= 0"), let("x", ANY, "t", [("t", FROM_0)]), SIGN),
    (claim("x >= 0"), let("x", ANY, "t^2"), "not found to be identical"),
    (claim("x^2 > 0"), let("x", ANY, "(t^-2)^-1"), SIGN),
    (claim("x^2 > 0"), let("x^-2", ABOVE_0, "1/t"), SIGN),
    (claim("x > 0"), let("1", ABOVE_0, "x", name="x"), "name is not free"),
    (claim("x > 0"), let("1", ABOVE_0, "x", name="1"), "name is not free"),
    (claim("n > 0"), let("n", ["(", "0", "1", ")"], "t"), "holds no integer"),
    (claim("n/2 * (n/2 - 1) >= 0"), let("n/2", ANY, "t * (t - 1)", then={-1: split("t", "0")}), SIGN),
    (claim("floor(x) < x"), lemma("floor", "floor(x)", rewrite("t")), SIGN),
    (claim("ceil(x) <= x"), lemma("floor", "ceil(x)", rewrite("t")), "not about such a part"),
    (claim("floor(x) < x"), lemma("floor", "floor(2*x)"), "not about such a part"),
    (claim("floor(x) == 0"), lemma("floor", "floor(x)", fresh="x"), "name is not free"),
    *(
        (claim("binomial(n, k) > 0", "n >= 1", "k >= 1"), lemma(name, "binomial(n, k)"), SIGN)
        for name in LEMMAS
        if name.startswith("binomial")
    ),
    (claim("x^2 + y^2 > 2*x*y"), Z3, "z3 does not confirm"),
    (claim("sqrt(x) >= x", "x >= 0"), Z3, "z3 does not confirm"),
    (claim("min(x, y) >= x"), Z3, "z3 does not confirm"),
    (claim("exp(x) >= exp(y)"), Z3, "z3 does not confirm"),
    (claim("sqrt(x^2) == x"), series(), SIGN),
    (claim("sqrt(x^2 * y) == x * sqrt(y)", "y > 0"), series(), SIGN),
    (claim("0^x == 0", "x >= 0"), series(), SIGN),
    (claim("x + x^2 > 0", "x >= 0"), series(2), SIGN),
    (claim("x - x^2 > 0", "0 <= x <= 1/2"), series(), SIGN),
    (claim("log(1 + x) >= x", "0 <= x <= 1/2"), series(2), SIGN),
    (claim("exp(x) > 1 + x", "0 <= x <= 1"), taylor(), SIGN),
    (claim("exp(x) <= 1 + x + x^2/2", "0 <= x <= 1"), taylor(), SIGN),
    (claim("floor(x) >= x", "0 <= x <= 2"), taylor(), SIGN),
    (claim("x > k", "x >= y", "y >= k"), linear(("1", "x - y"), ("1", "y - k")), SIGN),
    (claim("y >= x", "x >= y"), linear(("-1", "x - y")), SIGN),
    (claim("x > 0", "x >= 0"), step("narrow", variable="x", range=ABOVE_0), SIGN),
    (claim("x <= 1"), step("narrow", variable="x", range=["(", None, "1", "]"]), SIGN),
    (claim("n > 0", "n >= 0"), induction(), SIGN),
    (claim("n <= 0", "n >= 0"), induction(), SIGN),
    (claim("n >= 3", "n >= 0", "n^2 >= 4"), induction(linear(("1", "n - 1 - 3"))), SIGN),
    (claim("x >= 1", "x >= 0", "n >= 0", "x + n >= 1"), induction(), SIGN),
    (claim("factorial(n) == n * factorial(abs(n - 1))", "n >= 0"), cite("factorial-step", n="n"), SIGN),
    (claim("binomial(n, k) == 0", "k >= n >= 0", "k >= 0"), cite("binomial-zero", n="n", k="k"), SIGN),
    (claim("x > 0", "x >= 0"), step("substitute", part="x", by="1"), SIGN),
    (claim("x^2 > 0"), step("substitute", part="x^2", by="(x^-2)^-1"), SIGN),
    (claim("x * y > 0", "x >= 0", "y > 0"), step("divide", by="x", expr="y"), SIGN),
    (claim("x * y > 0", "x > 0", "y >= 0"), step("divide", by="x", expr="y"), SIGN),
    (claim("x^2 > 0"), step("divide", by="(x^-2)^-1", expr="1"), SIGN),
    (claim("x^2 > 0"), step("divide", by="1", expr="(x^-2)^-1"), SIGN),
    (claim("x >= 1", "x >= 0"), slide("t - 1", "x", "1"), SIGN),
    (claim("x >= 1", "x >= 0"), slide("t - 1", "x", "0"), SIGN),
    (claim("x <= 0", "x >= 0"), slide("-t", "x", "0"), SIGN),
    (claim("x >= 1", "0 <= x <= 1"), slide("t - 1", "x", "1", "above"), SIGN),
    (claim("x > 0", "x >= 0"), slide("t", "x", "0", strictly=True), SIGN),
    (claim("0 * x > 0", "x > 0"), slide("0 * t", "x", "0", strictly=True), SIGN),
    (claim("-1/x >= 0", "x >= 1"), slide("-1/t", "x", "-1"), SIGN),
    (claim("0^x >= 1", "x > 0"), slide("0^t - 1", "x", "0"), SIGN),
]


def test_no_rule_or_lemma_is_left_out():
    def used(node):
        return {node["rule"]}.union(*(used(other) for other in node.get("then", {}).values() if other))

    assert set().union(*(used(first) for _, first in VALID)) | {"conditions", *SUM_RULES} == {*RULES, "apply"}
    assert {first["rule"] for _, first, _ in FORGED} | SUM_RULES == {*RULES, "apply"}
    assert {first["name"] for _, first in VALID if "name" in first} | SUM_AXIOMS == {*LEMMAS, *AXIOMS}


@pytest.mark.parametrize(("true", "first"), VALID, ids=names_of(VALID))
def test_a_valid_step_is_accepted(true, first):
    verdict = certlll.verify(*attempt(true, first))
    assert verdict, verdict.reason
    assert ("trusts z3" in verdict.claims[0].statement) == (first is Z3)


@pytest.mark.parametrize(("false", "first", "reason"), FORGED, ids=names_of(FORGED))
def test_a_forged_step_is_rejected(false, first, reason):
    assert false.counterexamples()
    assert reason in rejection(*attempt(false, first))


def fails(goal):
    """Whether Arb finds a point of the domain at which the goal is false."""
    domain, signs = goal.domain, {">": [1], ">=": [0, 1], "==": [0], "!=": [-1, 1]}

    def inside(point):
        return all(contains(domain.box[name], x) for name, x in point.items()) and all(
            (x := known_value(expr, point)) is not None and contains(known, x)
            for expr, known in domain.facts.items()
        )

    values = (
        known_value(goal.expr, point) for point in grid(list(domain.box), domain.integers) if inside(point)
    )
    if goal.relation == "defined":
        return any(x is None for x in values)
    return any(x is not None and order(x, 0) not in [None, *signs[goal.relation]] for x in values)


CLOSING = ("interval", "series", "taylor", "linear")
REDUCTIONS = [case[:2] for case in FORGED if case[2] == SIGN and case[1]["rule"] not in CLOSING]


@pytest.mark.parametrize(("false", "first"), REDUCTIONS, ids=names_of(REDUCTIONS))
def test_a_false_goal_leaves_a_false_subgoal(false, first):
    """So the forgery fails for want of truth, and no cleverer proof of the subgoals could complete it."""
    defined, goal = false.input()._parsed.statements["c"].goals({}, Deadline())
    subgoals = apply(goal, Node({key: x for key, x in first.items() if key != "then"}), Deadline())
    assert any(map(fails, [defined, *subgoals]))


@pytest.mark.parametrize("prove", ["x / x >= 1", "exp(log(x)) >= x"])
@pytest.mark.parametrize("first", [{"rule": "rewrite", "expr": "0"}, SIMPLIFY, INTERVAL, Z3])
def test_no_step_turns_an_undefined_expression_into_a_defined_one(prove, first):
    file = claim(prove).input()
    proof = [first, CONDITIONS, CONDITIONS, {"rule": "rewrite", "expr": "0"}, CONDITIONS, INTERVAL]
    assert "does not apply" in rejection(file, forged(file, inequality(proof, x="1")))


PROOF = [CONDITIONS, INTERVAL]


@pytest.mark.parametrize(
    ("prove", "proof", "reason"),
    [
        ("1 < 0", [], "leaves a goal open"),
        ("1 < 0", [CONDITIONS], "leaves a goal open"),
        ("0 < 1 < 0", PROOF, "leaves a goal open"),
        ("0 < 1", [*PROOF, INTERVAL], "goes on after its last goal"),
        ("1 < 0", [CONDITIONS, {"rule": "trust"}], "rule"),
        ("0 < 1", [CONDITIONS, INTERVAL | {"bits": 1}], "bits"),
        ("0 < 1", [CONDITIONS, INTERVAL | {"bits": 10**9}], "bits"),
        ("0 < 1", [CONDITIONS, INTERVAL | {"at": "0"}], "'at'"),
        ("1 < 0", [CONDITIONS, {"rule": "rewrite", "expr": []}], "expected an operator"),
        ("1 < 0", [CONDITIONS, {"rule": "rewrite", "expr": ["exp", "1", "1"]}], "number of arguments"),
        ("1 < 0", [CONDITIONS, {"rule": "rewrite", "expr": ["add", "1"]}], "number of arguments"),
    ],
)
def test_a_proof_must_be_well_formed_and_close_exactly_its_goals(prove, proof, reason):
    file = claim(prove).input()
    assert reason in rejection(file, forged(file, inequality(proof)))


def refutation(name="c", **point):
    return {"kind": "counterexample", "name": name, "point": point}


def test_each_claim_of_the_file_needs_its_entry_in_order():
    file = text_input(claim("0 < 1").toml("true") + claim("1 < 0").toml("false"), "claims")
    true, false = inequality(PROOF, "true"), refutation("false")
    assert [one.kind for one in certlll.verify(file, forged(file, true, false)).claims] == [
        "inequality",
        "counterexample",
    ]
    for entries in ([false, true], [true, true], [true, refutation("other")]):
        assert "one entry for each claim" in rejection(file, forged(file, *entries))
    for entries in ([true], [true, false, false]):
        assert "expected 2 entries" in rejection(file, forged(file, *entries))


def test_an_open_entry_claims_nothing():
    file = text_input(claim("0 < 1").toml("true") + claim("1 < 0").toml("false"), "claims")
    certificate = forged(file, inequality(PROOF, "true"), {"kind": "open", "name": "false"})
    assert "neither proved nor refuted" in certlll.verify(file, certificate).claims[1].statement
    assert "not among those required" in rejection(file, certificate, require=["inequality"])
    assert not certlll.verify(file, forged(file, *({"kind": "open", "name": x} for x in ("true", "false"))))


def test_a_certificate_does_not_fit_another_claim_file():
    text, certificate = (SAMPLES / "claims.toml").read_text("utf-8"), SAMPLES / "claims.audit.cert"
    assert certlll.verify(text_input(text, "claims"), certificate)
    assert "another input" in rejection(claim("0 < 1").input(), certificate)
    altered = text_input(text.replace("1 + x ≤ exp(x)", "1 + x < exp(x)"), "claims")
    assert "the tangent of exp" in rejection(altered, certificate)


@pytest.mark.parametrize(
    ("statement", "entry", "reason"),
    [
        (claim("n > 0", "n >= 1"), inequality(PROOF, n="1"), None),
        (claim("n > 0", "n >= 1"), inequality(PROOF, n="0"), "violates an assumption"),
        (claim("n > 0", "n >= 1"), inequality(PROOF, n="3/2"), "fractional value"),
        (claim("n > 0", "n >= 1"), inequality(PROOF), "'n'"),
        (claim("x^2 < -1", "x^2 < -1"), inequality(PROOF, x="0"), "violates an assumption"),
        (claim("x^2 >= 0", "1/x >= 0"), inequality(PROOF, x="0"), "violates an assumption"),
        (claim("x > 0", "x >= 0"), refutation(x="0"), None),
        (claim("x / x > 0"), refutation(x="0"), None),
        (claim("x > 0", "x > 0"), refutation(x="0"), "violates an assumption"),
        (claim("x > 0", "log(x) <= 1"), refutation(x="-1"), "violates an assumption"),
        (claim("x >= 0", "x >= 0"), refutation(x="0"), "holds at the point"),
        (claim("exp(x) > 1 + x"), refutation(x=f"1/{2**200}"), "holds at the point"),
        (claim("n * (n - 1) >= 0"), refutation(n="1/2"), "fractional value"),
    ],
)
def test_a_point_must_meet_the_assumptions_and_a_counterexample_must_fail(statement, entry, reason):
    file = statement.input()
    if reason is None:
        assert certlll.verify(file, forged(file, entry))
    else:
        assert reason in rejection(file, forged(file, entry))


def test_what_cannot_be_decided_at_a_point_is_not_verified():
    left, right = "log(3 + 2*sqrt(2))", "2*log(1 + sqrt(2))"
    for statement in (claim(f"{left} == {right}"), claim("1 < 0", f"{left} > {right}")):
        verdict = certlll.verify(file := statement.input(), forged(file, refutation()))
        assert verdict.status == "undecided"
        assert "cannot be decided at the point" in verdict.reason


def least(value, below):
    return inequality(PROOF, n="20") | {"kind": "least", "value": value, "point": {"n": str(below)}}


def test_least_is_accepted_at_the_right_value_only():
    file = claim("2^n > 100", "n >= 0").input(least="n")
    assert "n >= 7" in certlll.verify(file, forged(file, least(7, 6))).claims[0].statement
    assert SIGN in rejection(file, forged(file, least(6, 5)))
    assert "holds at the point" in rejection(file, forged(file, least(8, 7)))
    assert "not just below" in rejection(file, forged(file, least(8, 6)))
    narrow = claim("2^n > 100", "n >= 7").input(least="n")
    assert "violates an assumption" in rejection(narrow, forged(narrow, least(7, 6)))
    plain = claim("2^n > 100", "n >= 0").input()
    assert "asks for no least value" in rejection(plain, forged(plain, least(7, 6)))


def argument(probability, weight=""):
    header = '[[claim]]\nname = "c"\ncriterion = "asymmetric"\n[claim.events.a]\nneighbors = { a = 1 }\n'
    return text_input(f'{header}probability = "{probability}"\n{weight}', "claims")


def test_weights_are_checked_and_only_stated_weights_can_be_refuted():
    def entry(weight):
        return inequality(PROOF * 5) | {"weights": {"a": weight}}

    tight, false, stated = argument("1/4"), argument("0.2501"), argument("1/4", 'weight = "1/3"')
    assert certlll.verify(tight, forged(tight, entry("1/2")))
    assert SIGN in rejection(tight, forged(tight, entry("1/3")))
    assert SIGN in rejection(false, forged(false, entry("1/2")))
    assert "other weights might work" in rejection(tight, forged(tight, refutation()))
    assert certlll.verify(stated, forged(stated, refutation()))
    assert "'a'" in rejection(stated, forged(stated, entry("1/2")))
