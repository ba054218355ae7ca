"""Small certificates that ask for huge numbers or lists get their verdict without that work."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from certlll_checkers import smtlib
from certlll_checkers.claims.simple_criteria import _sum_at_most
from certlll_checkers.limits import Deadline
from certlll_checkers.readers import strict_json
from support import cnf, criterion, forged, graph_input, rejection

ONE = 10**40


def test_no_script_is_made_for_z3_if_the_checker_rejects(monkeypatch):
    monkeypatch.setattr(smtlib, "script_of", lambda _: pytest.fail("a script was made"))
    hub = cnf(*([1, leaf] for leaf in range(2, 3000)))
    assert "e*q*d exceeds 1" in rejection(hub, forged(hub, criterion("symmetric")), z3=True)


@given(
    st.lists(st.fractions(0, 2), max_size=6), st.sampled_from([-1, 0, 1]), st.sampled_from([1, 250, 256, 300])
)
def test_a_sum_is_compared_exactly(terms, side, bits):
    assert _sum_at_most(terms, sum(terms) + Fraction(side, 2**bits), Deadline()) == (side >= 0)


def test_many_long_denominators_are_not_multiplied_out(monkeypatch):
    terms = [Fraction(1, base**1000) for base in range(1001, 1800, 2)]
    monkeypatch.setattr(Fraction, "__add__", lambda *_: pytest.fail("an exact sum was started"))
    assert _sum_at_most(terms, Fraction(1, 4), Deadline())


def star_claim(leaves):
    """The bound at the center is ONE^(leaves + 1)."""
    return criterion("asymmetric", {"denominator": ONE, "x": [ONE - 1] * (leaves + 1)})


def test_a_bound_beyond_every_number_is_not_computed():
    star = graph_input(nx.star_graph(100))
    assert "above every number" in rejection(star, forged(star, star_claim(100), p=0))


def test_a_bound_that_can_be_stated_is_computed():
    star = graph_input(nx.star_graph(98))
    claim = star_claim(98) | {"bounds": {"mu": 0, "resamplings": 0, "work": "2e3960"}}
    assert certlll.verify(star, forged(star, claim, p=0))


def test_a_threshold_needs_no_bound():
    star = graph_input(nx.star_graph(100))
    lower = {"scale": 0, "criterion": "asymmetric", "q": [], "witness": star_claim(100)["witness"]}
    claim = {"kind": "threshold", "eps": 0, "lower": lower, "upper": {"scale": 1, "q": [], "events": [0]}}
    assert certlll.verify(star, forged(star, claim))


@pytest.mark.parametrize(
    "claim",
    [
        {"kind": "execution", "table": {"first_row": [1, 1], "later": [[]] * 10_000}, "log": []},
        {"kind": "execution", "table": {"first_row": [1, 1], "later": []}, "log": [[]] * 10_000},
        {"kind": "fooling", "error": 1, "rows": [0] * 10_000},
        {"kind": "solution"} | {str(key): 0 for key in range(10_000)},
    ],
)
def test_the_first_bad_entry_ends_a_long_list(monkeypatch, claim):
    made = []
    node = strict_json.Node
    monkeypatch.setattr(strict_json, "Node", lambda *fields: made.append(None) or node(*fields))
    rejection(cnf([1, 2]), forged(cnf([1, 2]), claim))
    assert 0 < len(made) < 100


def test_the_entries_of_a_list_know_their_places():
    items = strict_json.Node([7, 8, 9], ("a",)).items()
    assert [(item.value, item.path) for item in (items[0], items[-1], *items[1:2])] == [
        (7, ("a", 0)),
        (9, ("a", 2)),
        (8, ("a", 1)),
    ]
