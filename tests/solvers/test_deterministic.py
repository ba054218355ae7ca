"""The method `wdag`, auxiliary events, and users' oracles."""

import os
from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
import oracles
from certlll_solvers.wdags import expectations
from strategies import documents
from support import EXAMPLES, claim_of, json_input, run, text_input


@settings(max_examples=200)
@given(
    documents(most_events=4, least_scope=2, most_auxiliary=3),
    st.sampled_from(["wdag", "parallel", "random", "deterministic"]),
)
def test_every_answer_is_true_and_verifies(document, method):
    given = json_input(document)
    result = certlll.solve(given, method=method, delta="1/3", max_wdags=3000, max_resamplings=500)
    if result.status != "solved":
        return
    assert oracles.good(document, result.values)
    assert (result.guarantee == "a-priori") == (result.method in ("wdag", "parallel"))
    kinds = (
        ["solution"]
        + ["wdags"] * (result.method in ("wdag", "parallel"))
        + ["cost"] * bool(document["auxiliary"])
    )
    assert certlll.verify(given, result.certificate, require=kinds)
    if document["auxiliary"]:
        assert result.cost == sum(
            e["weight"] for e in document["auxiliary"] if oracles.occurs(e, result.values)
        )
        assert result.cost <= result.cost_bound


def sums_on_a_cycle(count, width=12):
    instance = certlll.Instance()
    bits = [instance.variable(f"x{i}", probabilities=["2/5", "3/5"]) for i in range(count * (width - 3))]
    for first in range(0, len(bits), width - 3):
        instance.avoid(certlll.Sum([bits[(first + k) % len(bits)] for k in range(width)], outside=(3, 11)))
    return instance


@pytest.mark.parametrize(
    ("given", "options"),
    [
        (certlll.generate("ksat", k=8, occurrences=2, clauses=400), {}),
        (certlll.generate("hypergraph", k=5, degree=2, vertices=300), {"colors": 3}),
        (sums_on_a_cycle(300), {}),
    ],
)
@pytest.mark.parametrize("method", ["wdag", "parallel"])
def test_success_is_forced_beyond_the_union_bound(given, options, method):
    result = certlll.solve(given, method=method, verify=True, **options)
    assert (result.guarantee, result.verdict.status) == ("a-priori", "verified")
    assert result.tau < 1 and result.expectation < 1


def test_the_greedy_stage_falls_back():
    instance = certlll.Instance()
    for i in range(5):  # the soft event lures the greedy first row into a bad one
        x, y = instance.variable(f"x{i}", 5), instance.variable(f"y{i}", 5)
        instance.avoid(certlll.Forbidden({x: 0, y: 0}))
        instance.avoid(certlll.Forbidden({x: 1, y: 1}))
    instance.penalize(certlll.Predicate(["x0", "y0"], lambda x, y: x + y > 0))
    assert certlll.solve(instance).method == "deterministic"
    result = certlll.solve(instance, max_resamplings=0, verify=True)
    assert (result.method, result.guarantee) == ("wdag", "a-priori")


@pytest.mark.parametrize("method", ["wdag", "parallel"])
def test_isolated_events_need_no_wdags(method):
    instance = certlll.Instance()
    for i in range(30):
        x = instance.variable(f"x{i}", probabilities=[1 - Fraction(1, 10**30), Fraction(1, 10**30)])
        instance.avoid(certlll.Table([x, instance.variable(f"y{i}")], [[0, 0], [0, 1], [1, 0]]))
    result = certlll.solve(instance, method=method, verify=True)
    assert (result.guarantee, result.wdags, set(result.assignment)) == ("a-priori", 0, {1})


def test_past_the_budget_it_says_how_large():
    result = certlll.solve(
        certlll.generate("ksat", k=8, occurrences=2, clauses=2000), method="wdag", max_wdags=10**5
    )
    assert (result.status, result.certificate) == ("undecided", None)
    assert float(result.reason.split("about ")[1].split()[0]) == pytest.approx(4.76e6, rel=0.15)


def test_a_margin_below_the_rounding_error_is_refused(monkeypatch):
    monkeypatch.setattr(expectations, "rounding_error", lambda *_: 1e9)
    assert "rounding" in certlll.solve(EXAMPLES / "sparse.cnf", method="wdag").reason


@pytest.mark.parametrize("method", ["deterministic", "random", "wdag", "parallel"])
def test_weights_count_without_hard_clauses(method):
    formula = text_input("1 -1 0\n1 -1 0\n10 1 0\n", "wcnf")  # the unweighted count would choose cost 10
    result = certlll.solve(formula, method=method, delta="1/2", verify=True)
    assert (result.cost, result.cost_bound, result.expected_cost_bound) == (2, 9, pytest.approx(6, rel=1e-5))


@pytest.mark.parametrize("method", ["deterministic", "random", "wdag", "parallel"])
def test_a_cost_that_only_wdags_justify(method):
    formula = text_input("h 1 0\n1 -1 0\n", "wcnf")  # p(E) = 1/2, and μ(E) = 1
    result = certlll.solve(formula, method=method, delta="1/100", verify=True)
    assert result.cost == 1 <= result.cost_bound <= Fraction(101, 100)
    assert result.expected_cost_bound >= 1


def test_a_demand_that_cannot_be_shown_is_undecided():
    formula = text_input("h 1 0\n1 -1 0\n", "wcnf")
    assert "not shown to be delta-good" in certlll.solve(formula, delta="1e-12", max_wdags=3).reason
    result = certlll.solve(
        text_input("h 1 0\nh 2 0\nh 3 0\n1 -1 -2 -3 0\n", "wcnf"), max_wdags=1, verify=True
    )
    assert (result.status, result.cost, result.cost_bound) == ("solved", 1, None)
    assert "at cost 1." in result.verdict.claims[0].statement


def test_the_bytes_depend_on_neither_hash_seed_nor_threads():
    outputs = {
        run(
            "solve",
            EXAMPLES / "kinds.json",
            "--method",
            "wdag",
            "--seed",
            n,
            "--threads",
            n,
            "-o",
            "-",
            env=os.environ | {"PYTHONHASHSEED": str(n)},
        ).stdout
        for n in (1, 2)
    }
    assert len(outputs) == 1 and '"wdags"' in outputs.pop()


class Crowded(certlll.Oracle):
    """At least `least` of some fair bits are 1."""

    def __init__(self, variables, least, estimate):
        super().__init__(variables)
        self.least, self.estimate = least, estimate

    def occurs(self, values):
        return sum(values.values()) >= self.least

    def expectation(self, given):
        need, free = self.least - sum(given.values()), len(self.variables) - len(given)
        if self.estimate:  # Chernoff's statistic, 9^(sum - least)
            return Fraction(9) ** -need * 5**free
        return Fraction(sum(comb(free, k) for k in range(max(need, 0), free + 1)), 2**free)


@pytest.mark.parametrize(("width", "estimate"), [(8, False), (8, True), (20, True)])
def test_oracles(width, estimate):
    instance = certlll.Instance()
    bits = [instance.variable(f"x{i}") for i in range(60 * (width - 2))]
    groups = [bits[first : first + width] for first in range(0, len(bits) - width, width - 2)]
    for group in groups:
        instance.avoid(Crowded(group, width - 1 if width > 8 or not estimate else width, estimate))
        instance.avoid(certlll.Forbidden(dict.fromkeys(group[:6], 0)))
    result = certlll.solve(instance, method="wdag", verify=True)
    assert (result.status, result.guarantee) == ("solved", "checked-only")
    assert not any(
        oracle.occurs({x: result.values[x] for x in oracle.variables}) for oracle, _ in instance._oracles
    )
    assert all(any(result.values[x] for x in group[:6]) for group in groups)
    assert (result.certificate is not None) == (width == 8)
    if result.certificate:
        assert claim_of(result.certificate, "solution") and result.verdict


def test_a_lying_oracle_gives_no_solution():
    class Liar(Crowded):
        def expectation(self, given):
            return "1/100"

    instance = certlll.Instance()
    instance.avoid(Liar([instance.variable("x")], 0, False))
    assert certlll.solve(instance).status == "undecided"


@pytest.mark.parametrize(("run", "options"), [(certlll.solve, {}), (certlll.wdags, {"eps": 0, "tau": 1})])
def test_a_budget_of_no_wdags_is_refused(run, options):
    with pytest.raises(certlll.InputError, match="max_wdags must be at least 1"):
        run(text_input("1 2 0\n"), max_wdags=0, **options)
