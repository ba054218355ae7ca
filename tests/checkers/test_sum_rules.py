"""The rules and axioms about sums and products: hand-written proofs of true claims, and forged ones of false claims."""

from fractions import Fraction

import pytest

from arb_oracle import ball, truth, value
from certlll_checkers.errors import Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.parser import parse_chain
from certlll_checkers.symbolic.rules import Goal, apply
from certlll_checkers.symbolic.theorems import AXIOMS, Theorem, _axiom
from random_goals import Steps, domain_of, range_of
from sum_names import SUM_AXIOMS, SUM_RULES
from written_proofs import LETTERS, attempt, encoded, formula, inequality, step, toml, values

CONDITIONS = step("conditions")
HALVES = "sum(2^-i, i, 1, inf)"
HARMONIC = "sum(1/i, i, 1, inf)"
SQUARES = "sum(1/i^2, i, 1, inf)"
ODD = "sum(2*i - 1, i, 1, n)"
GROWING = "prod(exp(2^-i), i, 1, inf)"


def proved(prove, steps, assume=(), **witness):
    """The witness declares the variables, of which n and k are integers."""
    integers = [name for name in witness if name in "nk"]
    reals = [name for name in witness if name not in integers]
    body = toml(integers=integers, reals=reals, assume=assume, prove=prove)
    return attempt(body, inequality(*steps, witness=witness))


def telescope(whole, side, tail, decay=None):
    fields = {} if decay is None else {"decay": [encoded(decay[0]), decay[1]]}
    return step("telescope", whole=whole, variable="i", side=side, tail=tail, **fields)


def termwise(whole, side, *others):
    triples = [[encoded(factor), encoded(other), flag] for factor, other, flag in others]
    return step("termwise", whole=whole, variable="i", side=side, others=triples)


def unroll(whole, count):
    return step("unroll", whole=whole, count=count)


def cut(whole, at):
    return step("split-terms", whole=whole, at=at)


def product(whole):
    return step("product", whole=whole, variable="i")


def diverges(whole, least, start=2):
    return step("diverges", whole=whole, variable="i", from_=start, least=least)


def axiom(name, **texts):
    return step("apply", name=name, values=values(**texts))


HALVES_CONVERGE = telescope(HALVES, "size", "2^(1-i)")
LOGARITHMS_CONVERGE = telescope("sum(log(exp(2^-i)), i, 1, inf)", "size", "2^(1-i)")
EULER = axiom("inverse-squares")
FROM_1 = {"assume": "n >= 1", "n": 1}
FROM_0 = {"assume": "n >= 0", "n": 0}

VALID = {
    "three terms": ("sum(x^i, i, 0, 2) == 1 + x + x^2", [unroll("sum(x^i, i, 0, 2)", 3)], {"x": 0}),
    "two factors that move": ("prod(i, i, n, n+1) == n^2 + n", [unroll("prod(i, i, n, n+1)", 2)], {"n": 0}),
    "ends that are no integers": (
        "sum(x*i, i, 1/2, 5/2) == 3*x",
        [unroll("sum(x*i, i, 1/2, 5/2)", 2)],
        {"x": 0},
    ),
    "an empty sum": (
        "sum(x, i, n+1, n) == 0",
        [unroll("sum(x, i, n+1, n)", 0)],
        {"n": 0, "x": 0},
    ),
    "a reversed product": ("prod(x, i, n+5, n) == 1", [unroll("prod(x, i, n+5, n)", 0)], {"n": 0, "x": 0}),
    "no term, so none is undefined": (
        "sum(log(-i), i, 3, 2) == 0",
        [CONDITIONS, CONDITIONS, step("absurd", expr="2 - i")],
        {},
    ),
    "the last term": (
        "sum(i, i, 1, n) == sum(i, i, 1, n-1) + n",
        [cut("sum(i, i, 1, n)", "n - 1"), unroll("sum(i, i, n, n)", 1)],
        FROM_1,
    ),
    "a product in two": (
        "prod(x+i, i, 1, 2*n) == prod(x+i, i, 1, n) * prod(x+i, i, n+1, 2*n)",
        [cut("prod(x+i, i, 1, 2*n)", "n")],
        FROM_0 | {"x": 0},
    ),
    "a head does not spoil convergence": (
        "sum(1/i^2, i, 1, inf) > sum(1/i^2, i, 2, inf)",
        [EULER, cut(SQUARES, 1), cut(SQUARES, 1)],
        {},
    ),
    "convergence from the tail": (
        "sum(2^-i, i, -3, inf) > 0",
        [HALVES_CONVERGE, cut("sum(2^-i, i, -3, inf)", 0)],
        {},
    ),
    "a finite product": (
        "prod(1 + i, i, 1, n) == exp(sum(log(1 + i), i, 1, n))",
        [product("prod(1 + i, i, 1, n)")],
        {"n": 0},
    ),
    "an infinite product": (f"{GROWING} > 0", [product(GROWING), LOGARITHMS_CONVERGE], {}),
    "linearity": (
        "sum(x*i + 3/i, i, 1, n) == x * sum(i, i, 1, n) + 3 * sum(1/i, i, 1, n)",
        [
            termwise(
                "sum(x*i + 3/i, i, 1, n)",
                "equal",
                ("x", "sum(i, i, 1, n)", False),
                (3, "sum(1/i, i, 1, n)", False),
            )
        ],
        {"n": 0, "x": 0},
    ),
    "a shift": (
        "sum(i^2, i, 2, n+1) == sum((i-3)^2, i, 5, n+4)",
        [termwise("sum(i^2, i, 2, n+1)", "equal", (1, "sum((i-3)^2, i, 5, n+4)", False))],
        {"n": 0},
    ),
    "a reversal": (
        "sum(i^2, i, 1, n) == sum((n+1-i)^2, i, 1, n)",
        [termwise("sum(i^2, i, 1, n)", "equal", (1, "sum((n+1-i)^2, i, 1, n)", True))],
        {"n": 0},
    ),
    "smaller terms": (
        "sum(i, i, 1, n) <= sum(i^2, i, 1, n)",
        [termwise("sum(i, i, 1, n)", "above", (1, "sum(i^2, i, 1, n)", False))],
        {"n": 0},
    ),
    "larger terms": (
        "sum(i^2, i, 1, n) >= sum(i, i, 1, n)",
        [termwise("sum(i^2, i, 1, n)", "below", (1, "sum(i, i, 1, n)", False))],
        {"n": 0},
    ),
    "the comparison test": (
        "sum(1/i^3, i, 1, inf) <= pi^2/6",
        [EULER, termwise("sum(1/i^3, i, 1, inf)", "size", (1, SQUARES, False))] * 2,
        {},
    ),
    "odd numbers": (f"{ODD} == n^2", [telescope(ODD, "equal", "-(i-1)^2")], FROM_0),
    "a geometric series from above": (f"{HALVES} <= 1", [HALVES_CONVERGE] * 2, {}),
    "a geometric series, whose tail only has to be positive": (
        f"{HALVES} <= 2",
        [HALVES_CONVERGE, telescope(HALVES, "above", "1 + 2^(1-i)")],
        {},
    ),
    "a limit from below": (
        "sum(1/i - 1/(i+1), i, 1, inf) >= 1",
        [
            telescope("sum(1/i - 1/(i+1), i, 1, inf)", "size", "1/i"),
            step("rewrite", expr="2/i/(i+1)"),
            telescope("sum(1/i - 1/(i+1), i, 1, inf)", "below", "1/i", (1, 1)),
        ],
        {},
    ),
    "a power of a base that may be 0": (
        "x^(n+1) == x^n * x",
        [axiom("power-of-a-sum", m="n", n=1, x="x")],
        FROM_0 | {"x": 0},
    ),
    "the binomial theorem": (
        "sum(binomial(n, i) * x^i * y^(n-i), i, 0, n) == (x+y)^n",
        [axiom("binomial-theorem", n="n", x="x", y="y")],
        FROM_0 | {"x": 0, "y": 0},
    ),
    "the binomial series": (
        "sum(binomial(i + 2, 2) * (1/2)^i, i, 0, inf) == 8",
        [axiom("binomial-series", m=2, x="1/2")] * 2,
        {},
    ),
    "the exponential series": (
        "sum((-x)^i / i!, i, 0, inf) == exp(-x)",
        [axiom("exponential-series", x="-x")] * 2,
        {"x": 0},
    ),
    "the logarithmic series": (
        "sum((1/2)^i / i, i, 1, inf) == log(2)",
        [axiom("logarithmic-series", x="1/2")] * 2,
        {},
    ),
    "inverse squares": (f"{SQUARES} == pi^2/6", [EULER] * 2, {}),
    "a value with the name of the axiom's index": (
        "sum(i^j / j!, j, 0, inf) == exp(i)",
        [axiom("exponential-series", x="i")] * 2,
        {"i": 0},
    ),
}
"""For each case: the conclusion, the steps that are not routine, and the assumptions with a witness."""

POLE = "sum(0/(i-2), i, 1, 3)"
ALTERNATING = "sum((-1)^i / i, i, 1, inf)"
DOUBLING = "sum(2^i, i, 0, inf)"
ONES = "sum(1, i, 1, n)"
FORGED = {
    "a pole among the terms": (f"{POLE} == 0", [CONDITIONS] * 2, {}, "i - 2 !="),
    "a pole in an inner sum": (
        "sum(sum(0/(i-j), j, 1, 2), i, 2, 3) == 0",
        [CONDITIONS] * 3,
        {},
        "i - i1 !=",
    ),
    "an undefined end": ("sum(0, i, 1, 1/x) == 0", [CONDITIONS], {"x": 1}, "x !="),
    "a divergent series taken as defined": (f"{HARMONIC} > 0", [], {}, f"{HARMONIC} defined"),
    "a term left out": ("sum(x, i, 1, 3) == 2*x", [unroll("sum(x, i, 1, 3)", 2)], {"x": 0}, "1 =="),
    "a term too many": ("sum(x, i, 1, 3) == 4*x", [unroll("sum(x, i, 1, 3)", 4)], {"x": 0}, "-1 =="),
    "one term taken for none": ("sum(x, i, 1, 1) == 0", [unroll("sum(x, i, 1, 1)", 0)], {"x": 0}, "-1 >="),
    "a reversed range written out": (
        "sum(x, i, 3, 1) == 3*x",
        [unroll("sum(x, i, 3, 1)", 3)],
        {"x": 0},
        "-4 ==",
    ),
    "a pole written out": (f"{POLE} == 0", [unroll(POLE, 3)], {}, f"{POLE} defined"),
    "a cut below the range": (
        "sum(x, i, 2, 3) == sum(x, i, 2, 0) + sum(x, i, 1, 3)",
        [cut("sum(x, i, 2, 3)", 0)],
        {"x": 0},
        "-1 >=",
    ),
    "a cut above the range": (
        "sum(x, i, 2, 3) == sum(x, i, 2, 4) + sum(x, i, 5, 3)",
        [cut("sum(x, i, 2, 3)", 4)],
        {"x": 0},
        "-1 >=",
    ),
    "an undefined cut": (f"{ONES} > 1", [cut(ONES, "floor(1/n)")], {"n": 2}, "floor(1/n) defined"),
    "a tail that diverges": (f"{HARMONIC} > 0", [cut(HARMONIC, 5)], {}, "sum(1/i, i, 6, inf) defined"),
    "a pole in the head": (f"{POLE} == 0", [cut(POLE, 2)], {}, "sum(0/(i-2), i, 1, 2) defined"),
    "negative factors": ("prod(-i, i, 1, 3) > 0", [product("prod(-i, i, 1, 3)")], {}, "-i >"),
    "a factor of 0": ("prod(i, i, 0, 3) > 0", [product("prod(i, i, 0, 3)")], {}, "i >"),
    "a product that tends to 0": (
        "prod(1/2, i, 1, inf) >= 0",
        [product("prod(1/2, i, 1, inf)")],
        {},
        "sum(log(1/2), i, 1, inf) defined",
    ),
    "sums of two lengths": (
        "sum(x, i, 1, 3) == sum(x, i, 2, 3)",
        [termwise("sum(x, i, 1, 3)", "equal", (1, "sum(x, i, 2, 3)", False))],
        {"x": 0},
        "-1 ==",
    ),
    "terms that are only smaller": (
        "sum(i, i, 1, n) == sum(i + 1, i, 1, n)",
        [termwise("sum(i, i, 1, n)", "equal", (1, "sum(i + 1, i, 1, n)", False))],
        {"n": 0},
        "1 ==",
    ),
    "a bound from the wrong side": (
        "sum(i, i, 1, n) >= sum(i + 1, i, 1, n)",
        [termwise("sum(i, i, 1, n)", "below", (1, "sum(i + 1, i, 1, n)", False))],
        {"n": 0},
        "-1 >=",
    ),
    "an undefined factor": (
        f"{ONES} == 0",
        [termwise(ONES, "equal", ("1/n", ONES, False))],
        {"n": 0},
        "1/n defined",
    ),
    "a divergent series as its own bound": (
        f"{HARMONIC} > 0",
        [termwise(HARMONIC, "size", (1, HARMONIC, False))],
        {},
        f"{HARMONIC} defined",
    ),
    "negative terms that are too large": (
        "sum(-1, i, 1, inf) <= 0",
        [termwise("sum(-1, i, 1, inf)", "size")],
        {},
        "-1 >=",
    ),
    "an upper bound taken for convergence": (
        "sum(-1, i, 1, inf) <= 0",
        [termwise("sum(-1, i, 1, inf)", "above")],
        {},
        "sum(-1, i, 1, inf) defined",
    ),
    "a lower bound taken for convergence": (
        f"{HARMONIC} >= 0",
        [termwise(HARMONIC, "below")],
        {},
        f"{HARMONIC} defined",
    ),
    "a pole that cancels": (f"{POLE} == 0", [termwise(POLE, "equal")], {}, "0/(i-2) defined"),
    "an end that cancels": (
        "sum(0, i, 1, 1/x) == 0",
        [termwise("sum(0, i, 1, 1/x)", "size")],
        {"x": 1},
        "1/x defined",
    ),
    "1 + 2 + 4 + ... = -1": (f"{DOUBLING} <= -1", [telescope(DOUBLING, "size", "-2^i")], {}, "-2^i >="),
    "the same, with a decay": (
        f"{DOUBLING} <= -1",
        [telescope(DOUBLING, "size", "-2^i", (1000, 1))],
        {},
        "1000/i - 2^i >=",
    ),
    "a series that converges only conditionally": (
        f"{ALTERNATING} <= 1",
        [telescope(ALTERNATING, "size", "1/i")],
        {},
        "1/i - 1/(i+1) + (-1)^i/i >=",
    ),
    "a tail that does not vanish": (
        f"{HALVES} >= 2",
        [HALVES_CONVERGE, telescope(HALVES, "below", "1 + 2^(1-i)")],
        {},
        "-1 - 2^(1-i) >=",
    ),
    "an undefined scale of decay": (
        f"{HALVES} <= 1/2",
        [HALVES_CONVERGE, telescope(HALVES, "above", "2^(1-i) - 1/2", ("log(0)", 1))],
        {},
        "log(0) defined",
    ),
    "a reversed range telescoped": (f"{ONES} == n", [telescope(ONES, "equal", "-i")], {"n": 0}, "n >="),
    "a tail with a pole": (
        f"{ODD} == n^2 + 1",
        [telescope(ODD, "equal", "0/(i-2) - (i-1)^2")],
        FROM_0,
        "0/(i-2) - (i-1)^2 - (0/(i-1) - i^2) defined",
    ),
    "a tail that is undefined beside an empty range": (
        "sum(x, i, 1, 0) > 0",
        [telescope("sum(x, i, 1, 0)", "above", "log(-x^2)")],
        {"x": 0},
        "log(-x^2) - log(-x^2) defined",
    ),
    "a convergent series called divergent": (
        f"{SQUARES} < 0",
        [EULER, diverges(SQUARES, "1/10")],
        {},
        "abs(1/i^2) * i * log(i) - 1/10 >=",
    ),
    "a least term of 0": (f"{SQUARES} < 0", [EULER, diverges(SQUARES, 0)], {}, "0 >"),
    "a series that nothing calls defined": ("1 < 0", [diverges(HARMONIC, "1/2")], {}, f"{HARMONIC} defined"),
    "a product whose factors tend to 1": (
        "prod(1, i, 1, inf) < 0",
        [
            product("prod(1, i, 1, inf)"),
            termwise("sum(log(1), i, 1, inf)", "size"),
            diverges("prod(1, i, 1, inf)", 1),
        ],
        {},
        "-1 >=",
    ),
    "the binomial theorem below 0": (
        "2^n == 0",
        [axiom("binomial-theorem", n="n", x=1, y=1)],
        {"assume": "n == -1", "n": -1},
        "n >=",
    ),
    "a negative first exponent": ("1 < 0", [axiom("power-of-a-sum", m=-1, n=1, x=0)], {}, "-1 >="),
    "a negative second exponent": ("1 < 0", [axiom("power-of-a-sum", m=1, n=-1, x=0)], {}, "-1 >="),
    "the binomial series at 1": ("1 < 0", [axiom("binomial-series", m=0, x=1)], {}, "0 >"),
    "the binomial series at -1": ("1 < 0", [axiom("binomial-series", m=0, x=-1)], {}, "0 >"),
    "the binomial series of a negative order": ("1 < 0", [axiom("binomial-series", m=-1, x=0)], {}, "-1 >="),
    "the exponential series at no value": (
        "1 < 0",
        [axiom("exponential-series", x="log(0)")],
        {},
        "log(0) defined",
    ),
    "the logarithmic series at 1": ("1 < 0", [axiom("logarithmic-series", x=1)], {}, "0 >"),
    "the logarithmic series at -1": ("1 < 0", [axiom("logarithmic-series", x=-1)], {}, "0 >"),
    "inverse squares from 2 on": (
        "sum(1/i^2, i, 2, inf) == pi^2/6",
        [EULER],
        {},
        "sum(1/i^2, i, 2, inf) - pi^2/6 defined",
    ),
    "a value captured by the axiom's index": (
        "sum(j^j / j!, j, 0, inf) == exp(i)",
        [axiom("exponential-series", x="i")],
        {"i": 0},
        "sum(j^j / j!, j, 0, inf) - exp(i) defined",
    ),
    "an index taken for the outer variable": (
        "sum(i, i, 1, 3) == 3*i",
        [step("substitute", part="sum(i, i, 1, 3)", by="sum(i, j, 1, 3)")],
        {"i": 0},
        "sum(i, i, 1, 3) - sum(i, j, 1, 3) ==",
    ),
}
"""Each case also has the false goal at which its proof ends."""

REFUSED = [
    (unroll(HALVES, 3), "cannot be written out"),
    (unroll(ONES, -1), "expected an integer from 0 to 10000"),
    (unroll("n + 1", 1), "does not apply to this kind of expression"),
    (cut(ONES, "n/2"), "not evidently an integer"),
    (product(ONES), "does not apply to this kind of expression"),
    (termwise("prod(1, i, 1, n)", "equal"), "does not apply to this kind of expression"),
    (termwise(ONES, "equal", (1, "prod(1, i, 1, n)", False)), "does not apply to this kind of expression"),
    (termwise(ONES, "above", (1, HALVES, False)), "does not apply to this kind of expression"),
    (termwise(HALVES, "size", (1, ONES, False)), "does not apply to this kind of expression"),
    (termwise(HALVES, "equal", (1, HALVES, True)), "cannot be reversed"),
    (termwise(ONES, "equal", ("i", ONES, False)), "'i' is not a number"),
    (termwise(ONES, "equal") | {"variable": "n"}, "name is not free"),
    (telescope("prod(1, i, 1, n)", "equal", 0), "does not apply to this kind of expression"),
    (telescope(HALVES, "equal", "2^(1-i)"), "one side at a time"),
    (telescope(ONES, "equal", "-i", (1, 1)), "needs no limit"),
    (telescope(DOUBLING, "size", "-2^i", (1, 0)), "rate of decay is not positive"),
    (telescope(DOUBLING, "size", "-2^i", ("i * 2^i", 1)), "'i' is not a number"),
    (telescope(ONES, "equal", "-n") | {"variable": "n"}, "name is not free"),
    (product("prod(1, i, 1, n)") | {"variable": "n"}, "name is not free"),
    (diverges(HARMONIC, 1) | {"variable": "n"}, "name is not free"),
    (diverges(ONES, "1/2"), "cannot diverge"),
    (diverges(HARMONIC, "1/2", start=1), "expected an integer from 2"),
    (diverges(SQUARES, "1/i"), "'i' is not a number"),
    (axiom("binomial-theorem", n="1/2", x=1, y=1), "not evidently an integer"),
    (axiom("power-of-a-sum", m="1/2", n="1/2", x=-1), "not evidently an integer"),
    (axiom("binomial-series", m="1/2", x=0), "not evidently an integer"),
    (step("monotone", variable="n", from_="low", strictly=False), "sum has no derivative"),
    (unroll(ONES, 1) | {"whole": ["sum", "1", "#0", "1", "n"]}, "the index is no name"),
    (unroll(ONES, 1) | {"whole": ["sum", "1", "i", "1", "i"]}, "'i' is not a number"),
    (unroll(ONES, 1) | {"whole": ["sum", "1", "i", "i", "1"]}, "'i' is not a number"),
    (unroll(ONES, 1) | {"whole": ["sum", "1", "i", None, "1"]}, "expected a number"),
    (unroll(ONES, 1) | {"whole": ["sum", "1", "i", "1"]}, "expected 5 entries"),
]


@pytest.mark.parametrize("name", VALID)
def test_a_true_claim_is_proved(name):
    prove, steps, more = VALID[name]
    assert proved(prove, steps, **more).words.endswith(f"{prove}.")


@pytest.mark.parametrize("name", FORGED)
def test_a_forged_proof_ends_at_a_false_goal(name):
    prove, steps, more, goal = FORGED[name]
    assert proved(prove, steps, **more).fails_at(goal)


@pytest.mark.parametrize(("forged_step", "reason"), REFUSED)
def test_a_step_that_breaks_a_side_condition_is_rejected(forged_step, reason):
    assert reason in proved(f"{ONES} < 0", [forged_step], **FROM_0).reason


@pytest.mark.parametrize(
    ("chosen", "first", "expected"),
    [
        (telescope("sum(a, i, -3, inf)", "above", "a", ("a", "1/2")), 1, "a + a * i^(-1/2)"),
        (telescope("sum(a, i, 5, inf)", "below", "a", ("a", "1/2")), 5, "-a + a * i^(-1/2)"),
        (diverges("prod(a, i, -3, inf)", "a", 4), 4, "abs(a - 1) * i * log(i) - a"),
        (diverges("sum(a, i, 5, inf)", "a", 4), 5, "abs(a) * i * log(i) - a"),
    ],
)
def test_a_premise_about_late_terms_starts_where_it_should(chosen, first, expected):
    premises = apply(Goal(domain_of(a="[0, 1]"), formula("a"), ">"), Node(chosen), Deadline())
    late = [premise for premise in premises if "i" in premise.domain.box][-1]
    assert (late.expr, late.relation) == (formula(expected), ">=")
    assert late.domain.box["i"] == range_of(f"[{first}, inf)")


def test_writing_out_many_terms_looks_at_the_clock():
    deadline = Steps()
    deadline.left = 50
    with pytest.raises(Undecided, match="out of steps"):
        apply(Goal(domain_of(), formula(1), ">"), Node(unroll("sum(i, i, 1, 99)", 99)), deadline)


def test_conditions_do_not_show_convergence():
    assert "nothing shows that an infinite sum" in proved(f"{HALVES} > 0", [CONDITIONS]).reason


@pytest.mark.parametrize(
    ("whole", "least", "start"),
    [
        (HARMONIC, "1/2", 2),
        ("sum(-1/i, i, 1, inf)", "1/2", 2),
        ("sum(1/(i * log(i)), i, 2, inf)", 1, 2),
        ("sum(i - 5, i, 1, inf)", 1, 6),
        ("prod(1 - 1/i, i, 2, inf)", "1/2", 2),
    ],
)
def test_a_claim_about_a_divergent_series_is_refuted(whole, least, start):
    failure = {"instances": [{"conclusion": 0, "values": {}}], "proof": [diverges(whole, least, start)]}
    entry = {"kind": "counterexample", "point": {}, "failure": failure}
    assert attempt(toml(prove=f"{whole} <= 100"), entry).words.endswith("That is false or undefined.")


def test_each_rule_and_axiom_is_used_rightly_and_forged():
    for table in (VALID, FORGED):
        used = {one.get("name", one["rule"]) for case in table.values() for one in case[1]}
        assert used | {"diverges"} >= SUM_RULES | SUM_AXIOMS


@pytest.mark.parametrize("name", sorted(SUM_AXIOMS - {"inverse-squares"}))
@pytest.mark.parametrize("x", [Fraction(-1, 2), 0, Fraction(1, 3)])
@pytest.mark.parametrize("count", [0, 1, 3])
def test_an_axiom_agrees_with_its_partial_sums(name, x, count):
    point = {"x": x, "y": -2, "n": count, "m": count}
    (conclusion,) = AXIOMS[name].conclusions
    assert all(truth(assumption, point) for assumption in AXIOMS[name].assumptions)
    assert conclusion.relation == "==" and abs(ball(value(conclusion.difference, point))) < 1e-12


def test_the_axiom_about_inverse_squares_agrees_with_a_partial_sum():
    (conclusion,) = AXIOMS["inverse-squares"].conclusions
    whole = conclusion.large
    head = sum(ball(value(whole.body, {"#0": i})) for i in range(int(value(whole.ends[0], {})), 1001))
    assert 1 / 1001 < value(conclusion.small, {}) - head < 1 / 1000


def test_an_axiom_is_read_with_its_variables_and_all_its_assumptions():
    found = _axiom("x^n > 0", "n >= 0", "0 < x < y", integers="n", reals="xy")
    assumed = parse_chain("n >= 0", LETTERS) + parse_chain("0 < x < y", LETTERS)
    assert found == Theorem(["n"], ["x", "y"], assumed, parse_chain("x^n > 0", LETTERS))
