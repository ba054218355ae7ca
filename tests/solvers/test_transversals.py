import random
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
from certlll_solvers.control import Control
from certlll_solvers.graphs import augmenting, transversal
from certlll_solvers.graphs.augmenting import UNCOVERED, Search
from certlll_solvers.graphs.partition import Partitioned


@st.composite
def partitioned(draw, ratio=2, extras=(0, 0, 1, 2)):
    """Graphs on which greedy choices get stuck: each side of a K_{Δ,Δ} lies inside one block."""
    degree, choose = draw(st.integers(1, 3)), random.Random(draw(st.integers(0, 10**6)))
    size, count = max(degree, ratio * degree + draw(st.sampled_from(extras))), draw(st.integers(2, 8))
    blocks = [list(range(k * size, (k + 1) * size)) for k in range(count)]
    sides = [
        block[first : first + degree] for block in blocks for first in range(0, size - degree + 1, degree)
    ]
    choose.shuffle(sides)
    graph = nx.empty_graph(size * count)
    graph.add_edges_from(
        edge for a, b in zip(sides[::2], sides[1::2], strict=False) for edge in product(a, b)
    )
    spread = draw(st.sampled_from([1, 3, 1000]))
    weights = {v: Fraction(choose.randint(-spread, spread), choose.choice([1, 3])) for v in graph}
    return graph, blocks, weights


def is_transversal(graph, blocks, chosen):
    return (
        all(v in block for v, block in zip(chosen, blocks, strict=True)) and not graph.subgraph(chosen).edges
    )


def inner(graph, blocks):
    return Partitioned([list(graph[v]) for v in graph], blocks)


@settings(max_examples=150)
@given(partitioned())
def test_at_least_average_weight(case):
    graph, blocks, weights = case
    result = certlll.transversal(graph, blocks, weights=weights)
    assert is_transversal(graph, blocks, result.transversal)
    assert (
        sum(weights[v] for v in result.transversal)
        >= result.weight_bound
        == sum(weights.values()) / len(blocks[0])
    )
    assert certlll.verify(graph, result.certificate, blocks=blocks, weights=weights)


@settings(max_examples=300)
@given(partitioned(), st.sampled_from([0, 2, 20_000]))
def test_the_complete_procedure_with_either_search(case, fast_steps):
    graph, blocks, weights = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(augmenting, "FAST_STEPS", fast_steps)
        chosen = transversal.complete_procedure(inner(graph, blocks), list(weights.values()), [], Control())
    assert is_transversal(graph, blocks, chosen)
    assert len(blocks[0]) * sum(weights[v] for v in chosen) >= sum(weights.values())


@given(partitioned())
def test_the_ascent_leaves_no_free_leaf(case):
    graph, blocks, weights = case
    search = Search(inner(graph, blocks), [UNCOVERED] * len(blocks), Fraction(0), Control())
    for leaves in reversed(transversal.descend(search, {v: int(3 * w) for v, w in weights.items()})):
        transversal.ascend(search, leaves)
        assert all(leaf in search.member or set(graph[leaf]) & set(search.member) for leaf in leaves)
    assert is_transversal(graph, blocks, search.member)


@given(partitioned(ratio=1, extras=(0, 1)))
def test_below_the_bound_an_obstacle_dominates(case):
    graph, blocks, _ = case
    result = certlll.transversal(graph, blocks)
    if result.status == "solved":
        assert is_transversal(graph, blocks, result.transversal)
    else:
        assert all(set(graph[v]) & set(result.dominating_set) for k in result.stuck_blocks for v in blocks[k])
        assert len(result.dominating_set) <= 2 * (len(result.stuck_blocks) - 1)


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_the_tight_example_is_stuck_but_not_refuted(degree):
    graph = certlll.generate("no-transversal", degree=degree)
    assert list(map(len, graph.blocks)) == [2 * degree - 1] * (2 * degree)
    result = certlll.transversal(graph, graph.blocks)
    assert (result.status, len(result.stuck_blocks), len(result.dominating_set)) == (
        "undecided",
        2 * degree,
        4 * degree - 2,
    )
    assert "does not prove" in result.reason


@pytest.mark.parametrize("method", ["deterministic", "wdag", "parallel"])
@pytest.mark.parametrize("blocks", [[], [[0]], [[0, 1, 2], [3]]])
def test_unequal_blocks_and_no_edges(method, blocks):
    graph = nx.empty_graph(sum(map(len, blocks)))
    weights = {v: v for v in graph}
    found = certlll.transversal(graph, blocks, weights=weights, method=method)
    assert certlll.verify(graph, found.certificate, blocks=blocks, weights=weights)
    assert certlll.verify(
        graph, certlll.strong_color(graph, blocks, method=method).certificate, blocks=blocks
    )


def stage_names(result):
    return [stage.name for stage in result.stages]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["wdag", "parallel"])
def test_the_lemma_route_runs(method):
    graph = certlll.generate("partitioned", parts=8, size=16, degree=1)
    result = certlll.transversal(graph, graph.blocks, weights=graph.weights, method=method)
    assert (result.method, stage_names(result)) == (method, ["transversal by the lemma"])
    assert result.weight >= result.weight_bound == Fraction(3 * sum(graph.weights.values()), 4 * 31)
    assert certlll.verify(graph, result.certificate, blocks=graph.blocks, weights=graph.weights)


def test_the_lemma_route_states_its_conditions():
    graph = certlll.generate("bicliques", parts=4, size=7, degree=2)
    with pytest.raises(certlll.InputError, match="b >= 4Δ, and here b = 7 and Δ = 2"):
        certlll.transversal(graph, graph.blocks, method="wdag")
    with pytest.raises(certlll.InputError, match="at least 0"):
        certlll.transversal(nx.empty_graph(1), [[0]], weights={0: -1}, method="wdag")


def sizes(stage):
    """The numbers of a detail such as `b 240 to 101, Δ 24 to 19; ...`."""
    return [int(word.strip(",")) for word in stage.detail.split(";")[0].split() if word.strip(",").isdigit()]


@pytest.mark.parametrize("method", ["wdag", "parallel"])
def test_degree_reduction_shrinks_a_graph(method):
    graph = certlll.generate("bicliques", parts=2, size=240, degree=24)
    with pytest.warns(certlll.InputWarning, match="greedy table stood in"):
        result = certlll.transversal(graph, graph.blocks, weights=graph.weights, method=method)
    assert (result.method, stage_names(result)[-2:]) == (
        "deterministic",
        ["degree reduction", "transversal by the lemma"],
    )
    size, smaller, degree, lower = sizes(result.stages[0])
    assert (size, degree) == (240, 24) and 4 * lower <= smaller < 160 and lower < 24
    assert certlll.verify(graph, result.certificate, blocks=graph.blocks, weights=graph.weights)


@settings(max_examples=100)
@given(partitioned(ratio=3, extras=(0, 0, 1)), st.randoms(use_true_random=False))
def test_strong_coloring(case, choose):
    graph, blocks, _ = case
    blocks = [choose.sample(block, len(block)) for block in blocks]
    result = certlll.strong_color(graph, blocks)
    color = result.coloring
    assert all(color[u] != color[v] for u, v in graph.edges)
    assert all(sorted(color[v] for v in block) == list(range(len(block))) for block in blocks)
    assert certlll.verify(graph, result.certificate, blocks=blocks)


def test_strong_coloring_needs_its_augmentations():
    graph = certlll.generate("partitioned", parts=200, size=9, degree=3)
    result = certlll.strong_color(graph, graph.blocks)
    assert result.stages[0].rounds > 20 and certlll.verify(graph, result.certificate, blocks=graph.blocks)
    tight = certlll.generate("no-transversal", degree=2)
    assert certlll.strong_color(tight, tight.blocks).status == "undecided"


@pytest.mark.filterwarnings("error")
def test_strong_coloring_by_parallel_transversals():
    graph = certlll.generate("partitioned", parts=4, size=8, degree=1)
    result = certlll.strong_color(graph, graph.blocks, method="parallel")
    assert (result.method, stage_names(result)) == ("parallel", ["rounds of transversals"])
    assert certlll.verify(graph, result.certificate, blocks=graph.blocks)


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
def test_halving_shrinks_a_graph():
    graph = certlll.generate("bicliques", parts=2, size=200, degree=20)
    result = certlll.strong_color(graph, graph.blocks, method="parallel", max_wdags=20_000)
    assert stage_names(result) == ["halving", "rounds of transversals", "rounds of transversals"]
    size, first, second, degree, lower = sizes(result.stages[0])
    assert (size, first, second, degree) == (200, 100, 100, 20) and lower < 20
    assert certlll.verify(graph, result.certificate, blocks=graph.blocks)


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
@pytest.mark.parametrize("size", [10, 13, 16])
def test_strong_coloring_by_the_lemma_on_blocks_too_small_to_halve(size):
    graph = certlll.generate("partitioned", parts=4, size=size, degree=2)
    result = certlll.strong_color(graph, graph.blocks, method="wdag", max_wdags=2000)
    assert stage_names(result) == ["rounds of transversals"]
    assert certlll.verify(graph, result.certificate, blocks=graph.blocks)
