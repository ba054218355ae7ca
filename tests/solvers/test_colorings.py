"""Splitting and non-repetitive coloring."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

import certlll
import oracles
from certlll_solvers.families.nonrepetitive import NonrepetitiveByLemma
from certlll_solvers.graphs.shrinking import quantile
from strategies import graphs


@given(st.integers(0, 300), st.sampled_from([Fraction(1, 2), Fraction(53, 128)]), st.integers(1, 40))
def test_quantiles_agree_with_scipy(trials, chance, k):
    t = quantile(trials, chance, k)
    assert binom.sf(t, trials, float(chance)) <= 2**-k * (1 + 1e-9)
    assert t == 0 or binom.sf(t - 1, trials, float(chance)) > 2**-k * (1 - 1e-9)


@given(graphs(most=14), st.sampled_from(["deterministic", "random", "wdag", "parallel"]))
def test_splitting(graph, method):
    result = certlll.split(graph, method=method, max_wdags=2000)
    assert all(
        sum(result.coloring[u] == color for u in graph[v]) <= result.t for v in graph for color in (0, 1)
    )
    assert (result.guarantee == "a-priori") >= (method in ("wdag", "parallel"))
    assert certlll.verify(graph, result.certificate, require="split,criterion", t=result.t)


def test_t_is_the_least_certified_and_may_be_given():
    graph = nx.random_regular_graph(20, 400, seed=1)
    least = certlll.split(graph).t
    tighter = certlll.split(graph, t=least - 1)
    assert (tighter.status, tighter.criterion) == ("solved", None)
    assert certlll.verify(graph, tighter.certificate, require="split")
    assert "below half" in certlll.split(graph, t=9).reason
    assert certlll.split(nx.complete_graph(3), t=1).status == "undecided"


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 5, 19])
def test_the_fewest_colors_against_a_summed_series(degree):
    def holds(colors):
        def terms(lam):
            return (
                k * degree * ((degree - 1) ** 2 * (1 + lam) ** 2 / colors) ** (k - 1) for k in range(1, 300)
            )

        return any(
            sum(terms(lam)) * (1 + lam) ** 2 / colors <= lam for lam in (n / 400 for n in range(1, 401))
        )

    colors = NonrepetitiveByLemma([range(degree)]).fewest()
    assert holds(colors) and (colors == 1 or not holds(colors - 1))
    assert degree != 3 or colors == 29


@given(graphs(most=7), st.sampled_from(["deterministic", "random"]), st.sampled_from(["auto", 7]))
def test_colorings_are_nonrepetitive_by_brute_force(graph, method, colors):
    result = certlll.nonrepetitive(graph, method=method, colors=colors)
    assert not oracles.is_repetitive(graph, result.coloring)
    kinds = ["nonrepetitive", "nonrepetitive-criterion"] if colors == "auto" else ["nonrepetitive"]
    assert certlll.verify(graph, result.certificate, require=kinds, colors=result.colors)


@pytest.mark.parametrize(
    ("graph", "colors"),
    [
        (nx.path_graph(60), 3),
        (nx.cycle_graph(11), 3),
        (nx.petersen_graph(), 5),
        (nx.grid_2d_graph(12, 12), 9),
    ],
)
def test_fewer_colors_than_the_lemma_needs(graph, colors):
    result = certlll.nonrepetitive(graph, colors=colors)
    assert result.criterion is None and certlll.verify(graph, result.certificate)


def test_too_few_colors_are_undecided():
    assert certlll.nonrepetitive(nx.cycle_graph(5), colors=3, time_limit=0.2).status == "undecided"


@pytest.mark.parametrize("method", ["wdag", "parallel"])
def test_the_explicit_construction(method):
    result = certlll.nonrepetitive(nx.petersen_graph(), method=method, max_wdags=20_000)
    assert result.stages[-1].detail == f"L = 2; method {method}"
    assert certlll.verify(nx.petersen_graph(), result.certificate)


def test_graph_families():
    grid = certlll.info(certlll.generate("grid", rows=3, columns=5))
    regular = certlll.info(certlll.generate("regular", vertices=50, degree=7))
    assert (grid.edges, grid.max_degree, regular.edges, regular.max_degree) == (22, 4, 175, 7)
