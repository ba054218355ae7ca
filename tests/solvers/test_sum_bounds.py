"""Sums with any weights, through `analyze`, `solve` and `verify`."""

import math
import random
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings

import certlll
import oracles
from certlll._model.conversion import bounded_solver_model
from certlll_checkers.events.tails import Recipe, probability_above
from certlll_checkers.limits import Deadline
from certlll_solvers import sum_bounds
from certlll_solvers.control import Control
from strategies import real_sums
from support import claim_of, json_input


@pytest.fixture(scope="class")
def all_sums_costly():
    """Give bounds, estimates and limbs to sums that are small enough for brute force."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [
            "SPARE_STEPS",
            "STEPS_PER_VALUE",
            "SPARE_GREEDY_WORK",
            "GREEDY_WORK_PER_VALUE",
            "MOST_RESAMPLING_WORK",
        ]:
            patch.setattr(sum_bounds, f"_{name}", 0)
        patch.setattr(sum_bounds, "_UNROUNDED_WORK", 10**4)
        patch.setattr(sum_bounds, "_FEWEST_CELLS", 100)
        yield


@pytest.mark.usefixtures("all_sums_costly")
class TestAgainstBruteForce:
    @pytest.mark.parametrize("seconds", [0, None], ids=["chernoff", "counting"])
    @given(real_sums(most_events=3))
    def test_each_bound_is_above_the_checkers_and_that_above_the_truth(self, seconds, document):
        instance = json_input(document)._parsed
        p = bounded_solver_model(instance, Control(seconds), thorough=True).probabilities
        for index, *recipes in p.bounded:
            event = instance.events[index]
            lower, upper = (recipe and Recipe(*recipe) for recipe in recipes)
            proved = probability_above(event, instance.space, lower, upper, Deadline())
            written = document["events"][int(re.search(r"\d+", instance.event_name(index))[0])]
            assert p.levels[p.level[index]] >= min(proved, 1) >= oracles.probability(document, written)

    @pytest.mark.parametrize("method", ["deterministic", "random", "wdag"])
    @settings(max_examples=settings().max_examples // 2)
    @given(real_sums(most_events=3))
    def test_solve(self, method, document):
        result = certlll.solve(
            json_input(document), method=method, max_resamplings=3000, max_wdags=2000, verify=True
        )
        assert result.status == "undecided" or result.verdict
        if result.status == "solved":
            assert oracles.good(document, result.values)
        elif result.status == "infeasible":
            assert not oracles.solvable(document)
        else:
            assert not result.criterion or method == "wdag"

    @given(real_sums(most_events=3))
    def test_analyze(self, document):
        given = json_input(document)
        instance = given._parsed
        p = [event.probability(instance.space) for event in instance.events]
        holds = oracles.shearer_holds(oracles.neighbors_of(instance.scopes), p)
        analysis = certlll.analyze(given, eps=0)
        assert analysis.status == ("holds" if holds else "fails")
        assert certlll.verify(given, analysis.certificate)


def packing(rows, capacity, *, digits=17, width=60, lower=None):
    """Each row has `width` random weights, and shares half of its variables with the next."""
    generator = random.Random(0)
    instance = certlll.Instance()
    names = [instance.variable(f"x{i}", probabilities=["0.7", "0.3"]) for i in range((rows + 1) * width // 2)]
    weights = [
        {name: round(generator.uniform(0.1, 1), digits) for name in names[row * width // 2 :][:width]}
        for row in range(rows)
    ]
    for terms in weights:
        instance.avoid(certlll.Sum(terms, outside=(lower, capacity)))
    return instance, weights


def methods_of(solution):
    tails = claim_of(solution.certificate, "criterion")["tails"]
    return {entry[side][0] for entry in tails for side in ("lower", "upper") if side in entry}


@pytest.mark.parametrize("method", ["deterministic", "random"])
@pytest.mark.parametrize(("lower", "capacity", "tail_method"), [(3, 19, "chernoff"), (6, 14.5, "counting")])
def test_float_weights_are_solved_with_a_criterion(method, lower, capacity, tail_method):
    instance, weights = packing(12, capacity, lower=lower)
    solution = certlll.solve(instance, method=method, verify=True)
    assert solution.verdict and tail_method in methods_of(solution)
    assert tail_method == "counting" or methods_of(solution) == {"chernoff"}
    for terms in weights:
        assert lower <= sum(weight * solution.values[name] for name, weight in terms.items()) <= capacity


def test_the_greedy_table_goes_far_beyond_the_lemma():
    instance, _ = packing(12, 10.5, lower=9.5)
    solution = certlll.solve(instance, verify=True)
    assert (solution.status, solution.criterion, bool(solution.verdict)) == ("solved", None, True)


def test_counting_loses_next_to_nothing_on_whole_weights():
    instance = certlll.Instance()
    bits = [instance.variable(f"x{i}", probabilities=["0.9", "0.1"]) for i in range(1000)]
    instance.avoid(certlll.Sum(bits, inside=(130, None)))
    exact = sum(Fraction(math.comb(1000, k) * 9 ** (1000 - k), 10**1000) for k in range(130, 1001))
    analysis = certlll.analyze(instance, criterion="shearer", mu=True)
    (entry,) = claim_of(analysis.certificate, "criterion")["tails"]
    assert exact <= Fraction(entry["bound"]) <= exact * (1 + 2e-6)
    assert not analysis.mu_exact and certlll.verify(instance, analysis.certificate)


def test_bounds_alone_refute_nothing():
    instance, _ = packing(6, 8)
    analysis = certlll.analyze(instance)
    assert (analysis.status, analysis.certificate, analysis.refuting_events) == ("undecided", None, ())
    assert "exact probabilities" in analysis.criteria[-1].note
    with pytest.warns(certlll.InputWarning, match="exact probabilities"):
        assert certlll.analyze(instance, threshold=True).status == "undecided"
    assert certlll.solve(instance).status == "solved"


@pytest.mark.parametrize("threshold", [False, True])
def test_a_refutation_gets_exact_probabilities_where_they_are_within_reach(threshold, monkeypatch):
    monkeypatch.setattr(sum_bounds, "_SPARE_STEPS", 0)
    instance, _ = packing(4, 8, digits=1)
    analysis = certlll.analyze(instance, threshold=threshold)
    assert analysis.status == "fails" and certlll.verify(instance, analysis.certificate)


def test_what_needs_exact_probabilities_says_so():
    instance, weights = packing(3, 19)
    for result in (
        certlll.solve(instance, method="wdag"),
        certlll.solve(instance, method="parallel"),
        certlll.wdags(instance, eps=0, tau="1/2"),
    ):
        assert result.status == "undecided" and "exact probabilities" in result.reason
    assert (certlll.info(instance).events, certlll.info(instance).p_max) == (3, None)
    with pytest.raises(certlll.InputError, match="too many totals"):
        instance.probability(certlll.Sum(weights[0], inside=(19, None)))
    with pytest.raises(certlll.InputError, match="too many totals"):
        _ = certlll.Wdag(instance, [0]).weight


def test_an_objective_keeps_its_claims():
    instance, _ = packing(3, 19)
    for i in range(120):
        instance.penalize(certlll.Forbidden({f"x{i}": 0}))
    solution = certlll.solve(instance, delta="1/10", verify=True)
    assert solution.verdict and solution.cost <= solution.cost_bound and solution.expected_cost_bound >= 84


def test_nothing_is_claimed_of_the_cost_of_a_sum_that_is_out_of_reach():
    instance, weights = packing(3, 19)
    instance.penalize(certlll.Sum(weights[0], inside=(None, 12)))
    solution = certlll.solve(instance, verify=True)
    assert solution.verdict and (solution.cost, solution.cost_bound, solution.expected_cost_bound) == (
        0,
        None,
        None,
    )
    assert certlll.solve(instance, delta=1).status == "undecided"


def test_a_report_says_that_it_draws_bounds(tmp_path):
    instance, _ = packing(3, 19)
    assert certlll.report(instance, certlll.solve(instance).certificate, output=tmp_path / "page.html")
    assert "Upper bounds stand for" in (tmp_path / "page.html").read_text()
