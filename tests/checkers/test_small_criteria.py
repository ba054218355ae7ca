"""Criteria and slack on inputs small enough to work out in closed form."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import certlll
from certlll_checkers import independence
from certlll_checkers.claims.mu_bounds import WeightBounds
from certlll_checkers.dependency import SharedVariables
from certlll_checkers.errors import Rejected
from certlll_checkers.limits import Deadline
from small_certificates import ROW
from support import LOOSE, cnf, criterion, forged, graph_input, instance_of, rejection, statement

POINT, EDGE = graph_input(nx.empty_graph(1)), graph_input(nx.path_graph(2))
FAILS = {"kind": "criterion-fails", "eps": "1/2", "events": [0]}


def threshold(low, high, name="shearer", witness=None):
    lower = {"scale": low, "criterion": name, "q": [], "witness": witness or {"order": [0]}}
    return {"kind": "threshold", "eps": 0, "lower": lower, "upper": {"scale": high, "q": [], "events": [0]}}


def test_the_bound_on_mu_is_for_the_likeliest_event():
    """Apart from each other, events of probability 1/2 and 1/4 have μ = 1 and 1/3."""
    formula = cnf([1], [2, 3])
    assert "at most 1;" in statement(formula, criterion("neighborhood", bounds=LOOSE | {"mu": 1}))
    claim = criterion("neighborhood", bounds=LOOSE | {"mu": "0.999"})
    assert "'mu' is below" in rejection(formula, forged(formula, claim))


def test_an_event_without_a_bound_on_mu_is_noticed():
    bounds = WeightBounds(SharedVariables(cnf([1], [2])._parsed))
    bounds.add([0], 2, 1)
    with pytest.raises(Rejected, match="no bound"):
        bounds.proved()


def test_without_events_every_bound_is_zero():
    claim = criterion("symmetric", bounds=dict.fromkeys(LOOSE, 0))
    assert "q <= 0 and d <= 1)" in statement(instance_of({"x": 2}), claim)


def test_the_symmetric_criterion_takes_the_largest_probability():
    formula = cnf([1], [2, 3, 4])
    assert "exceeds 1" in rejection(formula, forged(formula, criterion("symmetric")))


@pytest.mark.parametrize(
    ("clauses", "lopsided", "d"),
    [
        ([range(1, 9)], True, 1),
        ([range(1, 9), range(-1, -9, -1)], True, 2),
        ([range(1, 9), range(1, 10)], False, 2),
        ([range(k, k + 8) for k in (1, 11, 21)], False, 1),
        ([[1, 2], [2, 3], [3, 4]], True, 1),
    ],
)
def test_the_symmetric_criterion_states_its_degree(clauses, lopsided, d):
    assert f"d <= {d})" in statement(cnf(*clauses), criterion("symmetric", lopsided=lopsided))


@pytest.mark.parametrize(
    ("name", "witness", "p"),
    [
        ("asymmetric", {"denominator": 2, "x": [1]}, "1/2"),
        ("variables", {"lambda": 10**40}, "0.999"),
        ("shearer", {"order": [], "table": ROW | {"denominator": 1, "r": [0]}}, 0),
    ],
)
def test_a_witness_may_lie_at_the_end_of_its_range(name, witness, p):
    assert "holds" in statement(POINT, criterion(name, witness, dict.fromkeys(LOOSE, 10**50)), p=p)


def test_stable_sets_are_summed_exactly_among_twenty_neighbors():
    """In a clique of n events with weight 1, the exact sum allows p = 1/(n + 1), and the product does not."""
    for size in (21, 22):
        clique = graph_input(nx.complete_graph(size))
        claim = criterion("cluster", {"denominator": 1, "mu": [1] * size, "sums": "neighborhoods"})
        assert bool(certlll.verify(clique, forged(clique, claim, p=f"1/{size + 1}"))) == (size == 21)


def test_an_overloaded_edge_is_named():
    path = graph_input(nx.Graph([("a", "b"), ("b", "c")]))
    reason = rejection(path, forged(path, criterion("variables", {"lambda": 1}), p="1/2"))
    assert "the edge between vertex 'a' and vertex 'b' exceeds" in reason


@pytest.mark.parametrize("events", [[0, 1], [1, 0]])
def test_the_first_row_of_a_ratio_table_needs_its_children(events):
    table = {"denominator": 4, "event": events, "r": [1, 1], "missing": [[], []], "children": [[], []]}
    claim = criterion("shearer", {"order": [], "table": table})
    assert "row 0: a neighbor" in rejection(EDGE, forged(EDGE, claim, p="1/4"))


@pytest.mark.parametrize(
    "witness",
    [
        {"order": [0, 1]},
        {"order": [], "table": ROW | {"event": [1]}},
        {"order": [], "table": ROW | {"missing": [[1]]}},
    ],
)
def test_a_witness_names_no_event_past_the_last(witness):
    assert "from 0 to 0" in rejection(POINT, forged(POINT, criterion("shearer", witness), p="1/2"))


def test_shearers_criterion_says_how_it_was_checked():
    chain, table = "Z > 0 along a chain of {} events, computed exactly", "a ratio table of 1 rows"
    for given, witness, words in (
        (instance_of({"x": 2}), {"order": []}, chain.format(0)),
        (cnf([1]), {"order": [], "table": ROW}, table),
        (cnf([1], [2]), {"order": [1], "table": ROW}, f"{chain.format(1)}; {table}"),
    ):
        assert f"({words})" in statement(given, criterion("shearer", witness))


@pytest.mark.parametrize(("q", "sign"), [([1, 1], 0), ([1, "1/2"], 0), ([2, 2], 1), ([2, "1/2"], -1)])
def test_the_sign_of_z_is_the_product_over_components(q, sign):
    steps = independence.eliminate(SharedVariables(cnf([1], [2])._parsed), [0, 1], Deadline())
    assert independence.sign(steps, list(map(Fraction, q)), Deadline()) == sign


@pytest.mark.parametrize(
    ("p", "q", "reason"),
    [
        ("1/4", 1, "negative or above"),
        ("1/4", "-1/2", "negative or above"),
        (0, "2^-2000", "negative or above"),
        ("1/4", 0, "Z is positive"),
        ("1/4", "1/2", "Z is positive"),
    ],
)
def test_a_refutation_may_only_lower_the_probabilities(p, q, reason):
    assert reason in rejection(POINT, forged(POINT, FAILS | {"q": [q]}, p=p))


@pytest.mark.parametrize("q", [0, "2^-2000"])
def test_any_q_bounds_a_probability_of_zero_at_the_finest_slack(q):
    assert "holds" in statement(POINT, criterion("symmetric", eps="1e-30", q=[q]), p=0)


def test_a_threshold_may_start_at_zero_and_has_a_width():
    assert "holds for the uniform probability 0," in statement(POINT, threshold(0, 1))
    assert "out of order" in rejection(POINT, forged(POINT, threshold(1, 1)))


def test_a_threshold_for_given_probabilities_is_a_factor():
    words = "fails when every probability is multiplied by 2,"
    assert words in statement(cnf([1]), threshold(1, 2))
    document = certlll.analyze(POINT, probabilities={0: "1/2"}).certificate.to_dict()
    assert words in str(
        certlll.verify(POINT, document | {"claims": [threshold(1, 2)]}, probabilities={0: "1/2"})
    )


def test_the_bound_by_variables_cannot_see_an_event_without_any():
    """Scaled by 1/2, the empty clause is no longer certain."""
    empty = cnf([])
    assert "no variable" in rejection(empty, forged(empty, threshold("1/2", 1, "variables", {"lambda": 1})))


def test_a_child_row_may_miss_its_elder_siblings():
    """On a triangle with p = 1/4, the exact ratios are 1/4, 1/3 and 1/2."""
    rows = [
        (v, list(gone))
        for size in range(3)
        for gone in combinations(range(3), size)
        for v in range(3)
        if v not in gone
    ]
    children = [
        [rows.index((u, sorted({*gone, v, *range(u)}))) for u in range(3) if u != v and u not in gone]
        for v, gone in rows
    ]
    table = {
        "denominator": 12,
        "event": [v for v, _ in rows],
        "r": [12 // (2 + len(gone)) for _, gone in rows],
        "missing": [gone for _, gone in rows],
        "children": children,
    }
    triangle = graph_input(nx.complete_graph(3))
    assert "12 rows" in statement(triangle, criterion("shearer", {"order": [], "table": table}), p="1/4")
