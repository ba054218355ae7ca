"""Each move proves a claim that needs it, as the checker confirms, and does not prove a false twin."""

from typing import NamedTuple

import pytest

from certlll_proofs import forms, lemmas
from certlll_proofs.budget import Budget, OutOfSteps
from certlll_proofs.prover import Prover
from deciding import claim, finding
from support import text_input


class Example(NamedTuple):
    integers: str
    reals: str
    assume: str
    true: str
    false: str
    uses: str
    """A rule, or the name of a theorem, that the proof must have."""


EXAMPLES = {
    "logarithms": Example("n", "", "n >= 1", "(1 + 1/n)^(n+1) > e", "(1 + 1/n)^(n+0.49) > e", "logarithms"),
    "factorial shifts": Example(
        "n",
        "",
        "n >= 1",
        "factorial(n+1) == (n^2+n) * factorial(n-1)",
        "factorial(n+1) == n^2 * factorial(n-1)",
        "factorial-step",
    ),
    "Pascal's rule": Example(
        "nk",
        "",
        "n > k >= 1",
        "binomial(n,k) == binomial(n-1,k) + binomial(n-1,k-1)",
        "binomial(n,k) == binomial(n-1,k) + binomial(n,k-1)",
        "binomial-factorials",
    ),
    "exact roots": Example("", "", "", "((sqrt(5)-1)/2)^2 + (sqrt(5)-1)/2 == 1", "sqrt(5)^3 == 11", "series"),
    "conjugates": Example(
        "", "x", "x >= 1", "sqrt(4*x^2 - 4*x + 1) <= 2*x - 1", "sqrt(4*x^2 - 4*x + 1) < 2*x - 1", "divide"
    ),
    "elimination by a bound": Example(
        "nk",
        "",
        "k >= 2; n >= 3*k*log(k)",
        "k * (1 - 1/k)^n <= 1/k^2",
        "k * (1 - 1/k)^n <= 1/k^3",
        "slide",
    ),
    "concavity": Example(
        "",
        "tx",
        "t > 0; 0 <= x <= 1",
        "exp(t*x) <= 1 - x + x*exp(t)",
        "exp(t*x) <= 1 - x + x*exp(t/2)",
        "cases",
    ),
    "a bound on a binomial": Example(
        "nk",
        "",
        "n >= k >= 1",
        "binomial(n,k) <= (e*n/k)^k",
        "binomial(n,k) <= (2*n/k)^k",
        "binomial-at-most-power",
    ),
    "a factorial by a smaller one": Example(
        "nk",
        "",
        "n >= k >= 1",
        "factorial(n)/factorial(n-k)/n^k <= exp(-(k-1)^2/(2*n))",
        "factorial(n)/factorial(n-k)/n^k <= exp(-k^2/(2*n))",
        "falling-at-most-exp",
    ),
    "a strict bound on a floor": Example(
        "", "x", "x >= 1", "(floor(sqrt(x)) + 1)^2 > x", "(floor(sqrt(x)) + 0.9)^2 > x", "floor-above"
    ),
    "remainders": Example(
        "n", "", "", "floor(n/2) * ceil(n/2) == floor(n^2/4)", "floor(n/2) * ceil(n/2) == ceil(n^2/4)", "let"
    ),
    "a ratio as the variable": Example(
        "", "ab", "a > 0; b > 0", "a*log(a/b) >= a - b", "a*log(a/b) >= 2*(a - b)", "let"
    ),
    "linear multipliers": Example(
        "",
        "xyz",
        "exp(x) + y <= z; 2*z <= 3*exp(x) + 1",
        "2*y <= exp(x) + 1",
        "3*y <= exp(x) + 1",
        "linear",
    ),
    "a Taylor model at a tight point": Example(
        "", "x", "0 <= x <= 1", "log(1+x) >= x - x^2/2", "log(1+x) >= x - 0.499*x^2", "taylor"
    ),
    "absolute values": Example(
        "", "xy", "", "abs(x + y) <= abs(x) + abs(y)", "abs(x + y) <= max(abs(x), abs(y))", "substitute"
    ),
    "an equation among the assumptions": Example(
        "", "xy", "x + y == 1", "x*y <= 1/4", "x*y < 1/4", "substitute"
    ),
    "absolute values from above": Example(
        "", "xyz", "abs(x - y) < 1; abs(y - z) < 1", "x - z < 2", "x - z < 1.9", "linear"
    ),
    "a maximum from below": Example(
        "", "xy", "max(x, y) >= 2; x >= 0; y >= 1", "x + y >= 2", "x + y >= 3", "cases"
    ),
    "a logarithm in an assumption": Example(
        "", "ab", "a >= 1; log(b^2) >= 1", "log(a*b^2) >= 1", "log(a*b^2) >= 2", "conditions"
    ),
}


def answer(example, prove):
    assume = [part for part in example.assume.split("; ") if part]
    return finding(prove, assume, integers=example.integers, reals=example.reals)


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_the_move_proves_its_claim_without_z3(example):
    found = answer(example, example.true)
    assert found.kind == "inequality"
    used = {name for step in found.evidence["proof"] for name in (step["rule"], step.get("name"))}
    assert example.uses in used
    assert "z3" not in used


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_the_false_twin_is_refuted(example):
    assert answer(example, example.false).kind == "counterexample"


def test_z3_decides_a_polynomial_claim_that_no_move_does():
    found = finding("a^4 + b^4 + c^4 >= a*b*c*(a + b + c)", reals="abc")
    assert found.evidence["proof"][-1] == {"rule": "z3"}


def goal_of(prove, assume, **variables):
    (statement,) = text_input(claim(prove, assume, **variables), "claims")._parsed.statements.values()
    return statement.goals({}, Budget())[-1]


def test_an_attempt_that_runs_out_leaves_the_rest_of_the_budget():
    budget = Budget(100)
    assert budget.within(30, lambda: budget.spend(31)) is None
    assert (budget.starved, budget.left) == (1, 69)
    with pytest.raises(OutOfSteps):
        budget.within(500, lambda: budget.spend(70))


def test_a_polynomial_that_is_costly_to_factor_stays_whole():
    prover = Prover(Budget(), lemmas.theorems())
    small = goal_of("a^2*b^2 >= c^2", [], reals="abc")
    large = goal_of("a^12*b^12 >= c^12", [], reals="abc")
    counts = [len(forms.factors(prover.normal(goal.domain), goal.expr)) for goal in (small, large)]
    assert counts == [3, 2]


def test_the_stuck_goal_is_never_one_that_was_proved_or_that_no_sample_supports():
    tower = "exp(exp(exp(n)/(1 - 1/n))) + 100 < exp(exp(exp(n)/(1 - 1/n - log(n)^-log(n))))"
    prover = Prover(Budget(), lemmas.theorems())
    assert prover.prove_all([goal_of(tower, ["n >= 4"], integers="n")], rounds=1) is None
    stuck = prover.stuck
    assert any(sample.sign(stuck.expr) > 0 for sample in prover.samples(stuck))
    assert not prover.is_proved(stuck)
