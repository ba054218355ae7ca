"""The bounds on the chance that no bad event occurs, and on the number of solutions."""

from fractions import Fraction
from itertools import product
from math import ceil, comb, prod

import mpmath
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
import oracles
from certlll_checkers.claims.mu_bounds import WeightBounds
from certlll_checkers.dependency import SharedVariables
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.rationals import log2_of_product
from strategies import clause_lists, documents
from support import (
    claim_of,
    cnf,
    criterion,
    forged,
    graph_input,
    instance_of,
    json_input,
    rejection,
    statement,
    text_input,
)

CRITERIA = ["auto", "symmetric", "neighborhood", "variables", "asymmetric", "cluster", "shearer"]
ONE_CLAUSE = cnf([1, 2, 3])
EXACT = {"criterion": "shearer", "q": [], "witness": {"order": [0]}}


def power_of_two(exponent):
    with mpmath.workprec(300):
        power = mpmath.mpf(2) ** (mpmath.mpf(exponent.numerator) / exponent.denominator)
    return int(power.man) * Fraction(2) ** int(power.exp)


@given(st.dictionaries(st.integers(1, 2**100), st.integers(0, 40), max_size=8))
def test_the_logarithm_of_a_product_is_closely_enclosed(powers):
    low = log2_of_product(powers, Deadline(), upper=False)
    high = log2_of_product(powers, Deadline(), upper=True)
    assert (
        power_of_two(low) <= prod(base**exponent for base, exponent in powers.items()) <= power_of_two(high)
    )
    assert high - low <= Fraction(2, 2**128)


@pytest.mark.parametrize(
    ("powers", "low", "high"),
    [({}, 0, 0), ({2: 5, 8: 100}, 305, 305), ({2**300 + 1: 1}, 0, 1), ({2**300 - 1: 1}, -1, 0)],
)
def test_logarithms_at_and_beside_a_power_of_two(powers, low, high):
    found = [log2_of_product(powers, Deadline(), upper=upper) for upper in (False, True)]
    if len(powers) == 1:
        found = [(bound - 300) * 2**128 for bound in found]
    assert found == [low, high]


def test_a_long_product_can_be_stopped():
    with pytest.raises(Undecided):
        log2_of_product({3: 1}, Deadline(-1), upper=True)


@given(documents(least_scope=3, most_variables=6), st.sampled_from(CRITERIA), st.sampled_from([None, 0]))
def test_no_bound_is_above_brute_force(document, name, eps):
    result = certlll.analyze(json_input(document), criterion=name, eps=eps)
    if result.status != "holds":
        assert result.log2_probability is None
        return
    assert certlll.verify(json_input(document), result.certificate)
    good = [chance for values, chance in oracles.configurations(document) if oracles.good(document, values)]
    assert power_of_two(result.log2_probability) <= sum(good)
    is_uniform = all(len(set(oracles.chances(variable))) == 1 for variable in document["variables"])
    assert (result.log2_solutions is not None) == is_uniform
    assert not is_uniform or power_of_two(result.log2_solutions) <= len(good)


@given(clause_lists(variables=9, least=3), st.sampled_from(CRITERIA), st.booleans())
def test_no_count_of_a_formula_is_above_brute_force(clauses, name, lopsided):
    formula = cnf(*clauses)
    result = certlll.analyze(formula, criterion=name, lopsided=lopsided)
    if result.status == "holds":
        assert certlll.verify(formula, result.certificate)
        rows = product([-1, 1], repeat=certlll.info(formula).variables)
        count = sum(all(any(row[abs(x) - 1] * x > 0 for x in clause) for clause in clauses) for row in rows)
        assert power_of_two(result.log2_solutions) <= count


@pytest.mark.parametrize("name", CRITERIA)
def test_the_bound_is_tight_on_independent_events_whatever_the_slack(name):
    hypergraph = text_input("".join(f"{k} {k + 10} {k + 20}\n" for k in range(1, 11)), "sets")
    result = certlll.analyze(hypergraph, colors=5, criterion=name)
    assert 0.9999 * 120**10 < power_of_two(result.log2_solutions) <= 120**10
    assert "so there are at least 2^(69.0689" in str(certlll.verify(hypergraph, result.certificate))


def test_a_dependency_graph_has_a_chance_and_no_count():
    result = certlll.analyze(nx.path_graph(3), p="1/8")
    assert Fraction(1, 2) < power_of_two(result.log2_probability) <= Fraction(41, 64)
    assert result.log2_solutions is None
    assert certlll.verify(nx.path_graph(3), result.certificate)


def test_bounds_on_tails_serve_for_the_chance_too():
    instance = certlll.Instance()
    weights = {instance.variable(f"x{k}"): 1 + k**0.5 / 10**6 for k in range(200)}
    instance.avoid(certlll.Sum(weights, outside=(None, 115.5)))
    result = certlll.analyze(instance)
    assert "tails" in claim_of(result.certificate, "criterion")
    assert certlll.verify(instance, result.certificate)
    count = sum(comb(200, ones) for ones in range(116))
    assert 0.9 * count <= power_of_two(result.log2_solutions) <= count


def test_solve_claims_no_count():
    assert "probability" not in claim_of(certlll.solve(ONE_CLAUSE).certificate, "criterion")


def test_the_sentence_gives_the_stated_bounds():
    both = criterion("symmetric", probability={"log2": "-0.1927", "log2_solutions": "2.807"} | EXACT)
    assert statement(ONE_CLAUSE, both).endswith(
        "W_eps. The chance that no bad event occurs is at least 2^(-0.1927), so there are at least 2^(2.807) solutions."
    )
    chance_only = criterion("symmetric", probability={"log2": "-0.4221"})
    assert statement(ONE_CLAUSE, chance_only).endswith("no bad event occurs is at least 2^(-0.4221).")


def test_without_events_the_bounds_are_exact():
    free = instance_of({"x": 4, "y": 2})
    assert statement(free, criterion("symmetric", probability={"log2": 0, "log2_solutions": 3}))


@pytest.mark.parametrize(
    ("probability", "reason"),
    [
        ({"log2": "-0.4219"}, "'log2' is above the -0.42"),  # 1 / (1 + e/8)
        ({"log2": "-0.1926"} | EXACT, "'log2' is above the -0.192645"),  # 7/8
        ({"log2": -1, "log2_solutions": "2.5781"}, "'log2_solutions' is above the 2.57"),
        ({"log2": -1, "log2_solutions": "2.8074"} | EXACT, "'log2_solutions' is above the 2.80735"),
        ({"log2": -9} | EXACT | {"witness": {"order": []}}, "neither in the order"),
        ({"log2": -9} | EXACT | {"q": ["1/1000"]}, "q"),
        ({"log2": -9, "witness": {}}, "witness"),
        ({"log2": -9, "criterion": "symmetric"}, "missing"),
        ({"log2_solutions": 0}, "log2"),
    ],
)
def test_forged_bounds_are_rejected(probability, reason):
    claim = criterion("symmetric", probability=probability)
    assert reason in rejection(ONE_CLAUSE, forged(ONE_CLAUSE, claim))


def test_only_uniform_variables_are_counted():
    claim = criterion("symmetric", probability={"log2": -9, "log2_solutions": 0})
    biased = instance_of({"x": 2, "y": ["1/3", "2/3"]})
    assert "only if each variable is uniform" in rejection(biased, forged(biased, claim))
    graph = graph_input(nx.path_graph(2))
    assert "no solutions to count" in rejection(graph, forged(graph, claim, p="1/100"))


def log2_in_steps(number, rounding):
    """The logarithm, rounded to a multiple of 2^-128 as the checker's are."""
    with mpmath.workprec(400):
        return Fraction(int(rounding(mpmath.log(number, 2) * 2**128)), 2**128)


def test_logarithms_are_rounded_against_the_claim():
    die = instance_of({"x": 3})
    count = criterion(
        "symmetric", probability={"log2": 0, "log2_solutions": str(log2_in_steps(3, mpmath.ceil))}
    )
    assert "'log2_solutions' is above" in rejection(die, forged(die, count))

    growth = 2**64 + ceil(Fraction(2**64, 7))  # 1 + μ, as the checker scales it
    true, false = (
        criterion("symmetric", probability={"log2": str(64 - log2_in_steps(growth, rounding))} | EXACT)
        for rounding in (mpmath.ceil, mpmath.floor)
    )
    assert statement(ONE_CLAUSE, true)
    assert "'log2' is above" in rejection(ONE_CLAUSE, forged(ONE_CLAUSE, false))


def test_an_event_without_a_bound_is_not_taken_for_a_harmless_one():
    with pytest.raises(Rejected, match="no bound on μ"):
        WeightBounds(SharedVariables(ONE_CLAUSE._parsed)).each_mu()
