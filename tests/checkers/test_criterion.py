"""Each rule of the claim `criterion`, just inside and just outside its inequality."""

from fractions import Fraction
from itertools import combinations
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
import oracles
from certlll_checkers.claims.simple_criteria import _stable_sum
from strategies import clause_lists
from support import claim_of, cnf, forged, json_input, rejection

LOOSE = {"mu": 10**9, "resamplings": 10**9, "work": 10**9}
NUDGE = Fraction(1, 10**30)


def system(p, *scopes):
    """Events of probability p each. A scope's first letter is a variable of the event's own."""
    names = sorted({name for scope in scopes for name in scope})
    own = {scope[0] for scope in scopes}
    variables = [{"name": n, "probabilities": [str(p), str(1 - p)] if n in own else [1]} for n in names]
    events = [{"kind": "forbidden", "variables": list(scope), "values": [0] * len(scope)} for scope in scopes]
    return json_input({"format": "certlll-instance/1", "variables": variables, "events": events})


def claim(criterion, witness=None, eps=0, q=(), bounds=LOOSE):
    return {
        "kind": "criterion",
        "criterion": criterion,
        "eps": eps,
        "q": q,
        "witness": witness or {},
        "bounds": bounds,
    }


PATH = ("ax", "bxy", "cy")
WHEEL = ("awxyz", "bwk", "cxk", "dyl", "ezl")
STAR = ["a" + "ABCDEFGHIJKLMNOPQRSTU", *(chr(945 + k) + c for k, c in enumerate("ABCDEFGHIJKLMNOPQRSTU"))]
TIGHT = {
    "symmetric": (PATH, Fraction(10**18, 3 * 2718281828459045236), claim("symmetric")),
    "symmetric, two shared variables": (
        ("axy", "bxy", "cz"),
        Fraction(10**18, 2 * 2718281828459045236),
        claim("symmetric"),
    ),
    "neighborhood": (PATH, Fraction(1, 8), claim("neighborhood")),
    "variables": (PATH, Fraction(1, 12), claim("variables", {"lambda": 1})),
    "asymmetric": (PATH, Fraction(3, 32), claim("asymmetric", {"denominator": 8, "x": [4, 3, 4]})),
    "cluster": (
        PATH,
        Fraction(1, 5),
        claim("cluster", {"denominator": 1, "mu": [1] * 3, "sums": "neighborhoods"}),
    ),
    "cluster by variables": (
        PATH,
        Fraction(1, 5),
        claim("cluster", {"denominator": 3, "mu": [3] * 3, "sums": "variables"}),
    ),
    "cluster, exact sum": (
        WHEEL,
        Fraction(1, 10),
        claim("cluster", {"denominator": 2, "mu": [2] * 5, "sums": "neighborhoods"}),
    ),
    "cluster, cliques": (
        STAR,
        Fraction(1, 2**21 + 1),
        claim("cluster", {"denominator": 2, "mu": [2] * 22, "sums": "neighborhoods"}),
    ),
}


@pytest.mark.parametrize("rule", TIGHT)
def test_a_rule_holds_up_to_its_limit_and_no_further(rule):
    scopes, limit, witness = TIGHT[rule]
    inside, outside = system(limit, *scopes), system(limit + NUDGE, *scopes)
    assert certlll.verify(inside, forged(inside, witness))
    assert "claim 'criterion'" in rejection(outside, forged(outside, witness))


@pytest.mark.parametrize(
    ("forgery", "reason"),
    [
        (claim("magic"), "found 'magic'"),
        (claim("symmetric", {"d": 1}), "unknown key"),
        (claim("neighborhood", {"d": 1}), "unknown key"),
        (claim("symmetric", eps="-1/2", q=["1/256"]), "at least 0"),
        (claim("symmetric", eps=1, q=["1/256"]), "below 1"),
        (claim("symmetric", eps="1e-31", q=["1/200"]), "denominator"),
        (claim("symmetric", eps="1/2", q=[str(Fraction(1, 16) - NUDGE)]), "below p^(1-eps)"),
        (claim("symmetric", eps="1/2", q=["-1/16"]), "below p^(1-eps)"),
        (claim("symmetric", eps="1/2", q=[]), "expected 1 entries"),
        (claim("symmetric", q=["1e-9"]), "expected 0 entries"),
        (claim("symmetric", eps="1/2", q=["1/8"]), "e*q*d exceeds 1"),
        (claim("neighborhood", eps="1/2", q=[1]), "q >= 1"),
        (claim("variables", {"lambda": 0}), "positive"),
        (claim("variables", {"lambda": -1}), "positive"),
        (claim("variables", {"lambda": "1e-41"}), "short"),
        (claim("asymmetric", {"denominator": 8, "x": [1, 1]}), "expected 3 entries"),
        (claim("asymmetric", {"denominator": 8, "x": [9, 1, 9]}), "from 1 to 7"),
        (claim("asymmetric", {"denominator": -8, "x": [1, 1, 1]}), "expected an integer"),
        (claim("cluster", {"denominator": 8, "mu": [0, 0, 0], "sums": "variables"}), "weight is below"),
        (claim("cluster", {"denominator": 8, "mu": [-8, 1, -8], "sums": "variables"}), "expected an integer"),
        (claim("cluster", {"denominator": 0, "mu": [0, 0, 0], "sums": "variables"}), "expected an integer"),
        (claim("cluster", {"denominator": 8, "mu": [1, 1], "sums": "variables"}), "expected 3 entries"),
        (claim("symmetric", bounds=LOOSE | {"mu": "0.0106"}), "'mu' is below"),
        (claim("symmetric", bounds=LOOSE | {"resamplings": "0.0318"}), "'resamplings' is below"),
        (claim("symmetric", bounds=LOOSE | {"work": "8.15"}), "'work' is below"),
    ],
)
def test_forgeries(forgery, reason):
    given = system(Fraction(1, 256), *PATH)
    assert reason in rejection(given, forged(given, forgery))


def test_slack_at_an_exact_root():
    given = system(Fraction(1, 256), *PATH)
    assert (
        "eps = 0.5."
        in certlll.verify(given, forged(given, claim("symmetric", eps="1/2", q=["1/16"]))).claims[0].statement
    )


@pytest.mark.parametrize("forgery", [claim("neighborhood"), claim("variables", {"lambda": 1})])
def test_an_empty_clause_meets_no_criterion(forgery):
    assert "q >= 1" in rejection(cnf([]), forged(cnf([]), forgery))


@given(st.integers(0, 7), st.data())
def test_stable_sums_equal_brute_force(size, data):
    edges = [pair for pair in combinations(range(size), 2) if data.draw(st.booleans())]
    mu = [data.draw(st.integers(0, 9)) for _ in range(size)]
    masks = [sum(1 << (a + b - v) for a, b in edges if v in (a, b)) for v in range(size)]
    sets = (
        s
        for k in range(size + 1)
        for s in combinations(range(size), k)
        if not set(combinations(s, 2)) & set(edges)
    )
    assert Fraction(_stable_sum(masks, mu, 7), 7**size) == sum(
        prod(Fraction(mu[v], 7) for v in s) for s in sets
    )


@given(clause_lists(), st.sampled_from(["symmetric", "neighborhood", "variables", "asymmetric", "cluster"]))
def test_verified_bounds_on_mu_hold(clauses, criterion):
    formula = cnf(*clauses)
    result = certlll.analyze(formula, criterion=criterion, eps=0)
    if result.status == "holds":
        assert certlll.verify(formula, result.certificate)
        distinct = formula._parsed.clauses
        neighbors, p = (
            oracles.neighbors_of([set(map(abs, c)) for c in distinct]),
            [Fraction(1, 2 ** len(c)) for c in distinct],
        )
        assert oracles.shearer_holds(neighbors, p)
        mu = oracles.exact_mu(neighbors, p)
        truth = {
            "mu": max(mu),
            "resamplings": sum(mu),
            "work": sum(m / chance for m, chance in zip(mu, p, strict=True)),
        }
        honest = claim_of(result.certificate, "criterion")
        for key, value in truth.items():
            understated = honest | {"bounds": honest["bounds"] | {key: str(value - NUDGE)}}
            assert f"{key!r} is below" in rejection(formula, forged(formula, understated))
