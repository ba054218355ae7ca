import math
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import certlll
import oracles
from certlll_solvers.shearer import criterion, decision
from strategies import clause_lists, graphs, weighted_graphs
from support import EXAMPLES, claim_of, cnf


def decided(graph, **options):
    """The status, once the certificate has been verified."""
    result = certlll.analyze(graph, criterion="shearer", **options)
    if result.certificate:
        kind = "criterion" if result.status == "holds" else "criterion-fails"
        assert certlll.verify(
            graph, result.certificate, require=kind, probabilities=options.get("probabilities")
        )
    return result.status


@settings(max_examples=40)
@given(weighted_graphs(14))
def test_decisions_equal_brute_force(case):
    graph, neighbors, p = case
    expected = oracles.shearer_holds(neighbors, p)
    assert decided(graph, probabilities=dict(enumerate(p))) == ("holds" if expected else "fails")
    if expected:
        result = certlll.analyze(graph, probabilities=dict(enumerate(p)), criterion="shearer", mu=True)
        assert ([mu for _, mu in result.mu], result.mu_exact) == (oracles.exact_mu(neighbors, p), True)
        assert result.mu_bound <= max(mu for _, mu in result.mu) * Fraction(1001, 1000) + Fraction(1, 10**200)


@settings(max_examples=30)
@given(weighted_graphs(12))
def test_at_and_beside_an_exact_threshold(case):
    graph, neighbors, p = case
    p = [0, *(x / 3 for x in p[1:])]
    if oracles.shearer_holds(neighbors, p):  # Z is linear in p[0], so its root is rational
        z, everything = oracles.independence_polynomial(neighbors, p), frozenset(graph)
        root = z(everything - {0}) / z(everything - {0} - neighbors[0])
        for nudge, expected in ((-1, "holds"), (0, "fails"), (1, "fails")):
            at = dict(enumerate([min(1, root + Fraction(nudge, 10**9)), *p[1:]]))
            assert decided(graph, probabilities=at, eps=0) == expected


@pytest.mark.parametrize(
    ("p", "eps", "status"),
    [
        ("1/4", None, "fails"),
        ("0.249999999", None, "holds"),
        ("0.250000001", None, "fails"),
        ("0.24" + "9" * 40, None, "holds"),
        ("1/16", "1/2", "fails"),
        ("1/16", "0.499999", "holds"),
        ("1", None, "fails"),
        ("0", None, "holds"),
    ],
)
def test_the_complete_graph(p, eps, status):
    assert decided(nx.complete_graph(4), p=p, eps=eps) == status


def lattice(side, kind):
    graph = nx.grid_2d_graph(side, side)
    if kind == "brick":
        graph.remove_edges_from([((i, j), (i + 1, j)) for i, j in graph if (i + j) % 2])
    if kind == "triangular":
        graph.add_edges_from(((i, j), (i + 1, j + 1)) for i in range(side - 1) for j in range(side - 1))
    return graph


# Paths and cycles: closed forms (Shearer 1985). The others were computed independently of this project's code.
THRESHOLDS = {
    **{
        f"path {n}": (nx.path_graph(n), 1 / (4 * math.cos(math.pi / (n + 2)) ** 2))
        for n in (1, 2, 3, 4, 5, 10, 60)
    },
    **{
        f"cycle {n}": (nx.cycle_graph(n), 1 / (4 * math.cos(math.pi / (2 * n)) ** 2))
        for n in (3, 4, 5, 10, 60)
    },
    "Petersen": (nx.petersen_graph(), 0.1811546),
    **{f"cube {n}": (nx.grid_graph([n] * 3), p) for n, p in ((2, 0.1919698), (3, 0.1211002), (4, 0.0994481))},
    **{
        f"{kind} {side}": (lattice(side, kind), p)
        for kind, row in {
            "square": (0.2928932, 0.1964618, 0.1634881, 0.1393851, 0.1306411, 0.1265112, 0.1228861),
            "brick": (0.3333333, 0.2372862, 0.2026323, 0.1766944, 0.1671568, 0.1626281, 0.1586393),
            "triangular": (0.2679492, 0.1683510, 0.1348408, 0.1105465, 0.1017370, 0.0975571, 0.0938606),
        }.items()
        for side, p in zip((2, 3, 4, 6, 8, 10, 14), row, strict=True)
    },
}


@pytest.mark.parametrize("name", THRESHOLDS)
def test_known_thresholds(name):
    graph, expected = THRESHOLDS[name]
    result = certlll.analyze(graph, threshold=True)
    assert [float(result.p_lower), float(result.p_upper)] == pytest.approx([expected] * 2, abs=1e-7)
    assert certlll.verify(graph, result.certificate, require="threshold")


def test_a_threshold_with_slack_and_as_a_scale_factor():
    result = certlll.analyze(nx.complete_graph(4), threshold=True, eps="1/2")
    assert result.p_lower < Fraction(1, 16) == result.p_upper < result.p_lower * Fraction("1.000001")
    for colors, status in ((2, "fails"), (3, "holds")):
        result = certlll.analyze(EXAMPLES / "fano.hgr", colors=colors, threshold=True)
        assert (result.status, float(result.p_upper)) == (status, pytest.approx(colors**2 / 7))
        assert certlll.verify(EXAMPLES / "fano.hgr", result.certificate)
    named = certlll.analyze(nx.cycle_graph(9), threshold=True, criterion="asymmetric")
    assert (named.criterion, float(named.p_lower)) == ("asymmetric", pytest.approx(4 / 27, rel=1e-4))


def shuffled_grid(side):
    grid = nx.grid_2d_graph(side, side)
    graph = nx.empty_graph(random.Random(0).sample(list(grid), len(grid)))
    graph.add_edges_from(grid.edges)
    return graph


def test_a_wide_grid_in_random_order():
    graph = shuffled_grid(30)
    result = certlll.analyze(graph, p="0.117")
    assert [row.status for row in result.criteria] == ["undecided"] * 5 + ["holds"]
    assert "table" in claim_of(result.certificate, "criterion")["witness"]
    assert certlll.verify(graph, result.certificate)
    assert decided(graph, p="0.127") == "fails"


def test_exact_components_beside_a_table():
    graph = nx.disjoint_union(nx.grid_2d_graph(25, 25), nx.complete_graph(9))
    witness = claim_of(certlll.analyze(graph, p="0.111111111", eps=0).certificate, "criterion")["witness"]
    assert (sorted(witness["order"]), len(set(witness["table"]["event"]))) == (list(range(625, 634)), 625)
    assert decided(graph, p="0.111111111", eps=0) == "holds"
    assert len(certlll.analyze(graph, p="1/9").refuting_events) == 9


def test_a_dense_graph_exhausts_the_budget(monkeypatch):
    monkeypatch.setattr(criterion, "FULL", criterion.QUICK)
    monkeypatch.setattr(decision, "PATIENT", criterion.QUICK)
    monkeypatch.setattr(decision, "_LARGEST_SET", 30)
    assert decided(nx.random_regular_graph(60, 300, seed=1), p="0.0085") == "undecided"


@pytest.mark.usefixtures("tables_only")
class TestTables:
    @given(weighted_graphs(10))
    def test_tables_and_small_sets_never_contradict_brute_force(self, case):
        graph, neighbors, p = case
        status = decided(graph, probabilities=dict(enumerate(p)), eps=0)
        assert status == ("holds" if oracles.shearer_holds(neighbors, p) else "fails")
        if status == "holds":
            result = certlll.analyze(
                graph, probabilities=dict(enumerate(p)), criterion="shearer", eps=0, mu=True
            )
            assert all(
                bound >= mu for (_, bound), mu in zip(result.mu, oracles.exact_mu(neighbors, p), strict=True)
            )

    def test_a_table_brackets_the_exact_threshold(self):
        result = certlll.analyze(lattice(8, "square"), threshold=True)
        assert 0.1295 < result.p_lower < 0.1306411 < result.p_upper < 0.131


@given(clause_lists(variables=5, least=1, most=3))
def test_lopsided_decisions_equal_brute_force(clauses):
    formula = cnf(*clauses)
    distinct = formula._parsed.clauses
    neighbors = [frozenset(k for k, b in enumerate(distinct) if any(-x in b for x in a)) for a in distinct]
    expected = oracles.shearer_holds(neighbors, [Fraction(1, 2 ** len(clause)) for clause in distinct])
    result = certlll.analyze(formula, lopsided=True)
    assert result.status == ("holds" if expected else "fails")
    assert "lopsided" in certlll.verify(formula, result.certificate).claims[0].statement
    assert not expected or certlll.solve(formula).status == "solved"


@settings(max_examples=15)
@given(graphs(most=7))
def test_the_independence_polynomial(graph):
    stable = [[], *nx.enumerate_all_cliques(nx.complement(graph))]
    assert certlll.independence_polynomial(graph) == sum(
        math.prod(sympy.Symbol(f"x_{v}") for v in s) for s in stable
    )


def test_a_large_polynomial_is_refused():
    with pytest.raises(certlll.InputError, match="limited"):
        certlll.independence_polynomial(nx.empty_graph(40))
