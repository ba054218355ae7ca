"""The searches and criteria of the families, against their definitions and the checker."""

import csv
import json
import math
import runpy

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
from certlll_solvers.families import array_kernels, covering_array, recoloring
from family_oracles import avoids, bad_events, count_colorings, covers
from strategies import graphs
from support import EXAMPLES, forged, graph_input, run

PROPERTIES = ["star", "acyclic-edge", "proper"]


def wanted(strength, columns, symbols, **rows):
    return certlll.generate("covering-array", strength=strength, columns=columns, symbols=symbols, **rows)


def colored(graph, name, **options):
    if name == "nonrepetitive":
        return certlll.nonrepetitive(graph, criterion="counting", **options)
    return certlll.color(graph, name, **options)


@settings(max_examples=60)
@given(graphs(most=6), st.sampled_from(PROPERTIES), st.sampled_from(["deterministic", "random"]))
def test_colorings_by_their_definitions(graph, name, method):
    kind = f"{name}-coloring"
    result = certlll.color(graph, name, method=method, seed=5)
    if name == "acyclic-edge":
        assert {frozenset(entry[:2]) for entry in result.coloring} == set(map(frozenset, graph.edges))
        color = [entry[2] for entry in result.coloring]
    else:
        color = result.coloring
    assert avoids(bad_events(kind, graph), color)
    assert certlll.verify(
        graph, result.certificate, require=[kind, f"{kind}-criterion"], colors=result.colors
    )
    if len(color) <= 7:
        assert result.log2_solutions <= math.log2(count_colorings(kind, graph, result.colors))


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 6, 8, 200])
def test_the_fewest_colors_against_closed_forms(degree):
    onward = max(0, degree - 1)
    expected = {
        "proper": degree + 1,
        "star": max(degree + 1, math.ceil(degree + math.sqrt(8 * degree) * onward)),
        "acyclic-edge": max(1, math.ceil((2 + 1.5 * math.sqrt(3)) * onward)),
    }
    assert {name: certlll.color(nx.star_graph(degree), name).colors for name in PROPERTIES} == expected


@pytest.mark.parametrize(
    ("name", "degree", "colors"), [("star", 6, 41), ("acyclic-edge", 6, 23), ("nonrepetitive", 3, 19)]
)
def test_regular_graphs(name, degree, colors):
    graph = nx.random_regular_graph(degree, 200, seed=1)
    result = colored(graph, name)
    assert (result.colors, result.criterion) == (colors, "counting")
    assert "counting criterion" in certlll.verify(graph, result.certificate).claims[1].statement
    assert colored(graph, name, colors=colors - 1).criterion is None
    assert result.certificate == colored(graph, name).certificate
    assert result.certificate != colored(graph, name, method="random", seed=1).certificate


def test_the_bound_on_the_colorings_of_a_clique_is_nearly_exact():
    result = certlll.color(nx.complete_graph(3), "proper", colors=1026)
    assert 29.99 < result.log2_solutions <= 30 < math.log2(1026 * 1025 * 1024)
    assert certlll.verify(nx.complete_graph(3), result.certificate)


@pytest.mark.parametrize(
    ("graph", "name", "colors"),
    [
        (nx.grid_2d_graph(9, 9), "proper", 2),
        (nx.random_regular_graph(6, 200, seed=2), "proper", 4),
        (nx.petersen_graph(), "star", 5),
        (nx.random_regular_graph(6, 200, seed=2), "star", 10),
        (nx.petersen_graph(), "acyclic-edge", 4),
        (nx.random_regular_graph(6, 200, seed=2), "acyclic-edge", 7),
    ],
)
def test_fewer_colors_than_the_criterion_needs(graph, name, colors):
    result = certlll.color(graph, name, colors=colors)
    assert (result.criterion, result.log2_solutions) == (None, None)
    assert certlll.verify(graph, result.certificate, colors=colors)


@pytest.mark.parametrize(
    ("name", "colors"), [("proper", 3), ("star", 3), ("acyclic-edge", 4), ("acyclic-edge", 2)]
)
def test_too_few_colors_are_undecided(monkeypatch, name, colors):
    monkeypatch.setattr(recoloring, "_SPARE_TRIALS", 2000)
    result = certlll.color(nx.complete_graph(4), name, colors=colors)
    assert (result.status, result.certificate) == ("undecided", None) and "colors" in result.reason


@pytest.mark.parametrize(
    "sizes",
    [(1, 1, 2), (1, 4, 5), (2, 2, 2), (2, 30, 2), (2, 7, 6), (3, 3, 3), (3, 12, 2), (4, 7, 2), (5, 6, 2)],
)
def test_arrays_at_the_fewest_certified_rows(sizes):
    solution = certlll.solve(wanted(*sizes), verify=True)
    assert covers(solution.array, sizes[0], sizes[2]) and len(solution.array[0]) == sizes[1]
    assert [claim.kind for claim in solution.verdict.claims] == ["covering-array", "covering-array-criterion"]
    fewer = wanted(*sizes, rows=len(solution.array) - 1)
    assert not certlll.verify(fewer, forged(fewer, {"kind": "covering-array-criterion"}))


@pytest.mark.parametrize(
    ("sizes", "rows"), [((2, 4, 3), 9), ((2, 10, 2), 6), ((3, 11, 2), 12), ((4, 5, 2), 16)]
)
def test_the_search_reaches_known_optima(sizes, rows):
    solution = certlll.solve(wanted(*sizes, rows=rows), verify=True)
    assert (len(solution.array), solution.criterion) == (rows, None)
    assert covers(solution.array, sizes[0], sizes[2])


def test_slices_and_a_full_list_of_missing_tuples(monkeypatch):
    monkeypatch.setattr(covering_array, "_WORK_PER_SLICE", 10)
    monkeypatch.setattr(array_kernels, "_MOST_MISSING", 3)
    solution = certlll.solve(wanted(3, 9, 3, rows=80), method="random", seed=-1)
    assert solution.resamplings > 3 and covers(solution.array, 3, 3)


def test_the_criterion_by_logarithms_agrees_with_the_exact_one(monkeypatch):
    families = [covering_array.CoveringArray(t, k, v) for t in (2, 3, 4) for k in (4, 90) for v in (2, 5)]
    exact = [family.fewest() for family in families]
    monkeypatch.setattr(covering_array, "_MOST_EXACT_BITS", 0)
    assert [family.fewest() for family in families] == exact


@pytest.mark.parametrize(
    ("given", "options", "reason"),
    [
        (wanted(3, 5, 2, rows=7), {}, "need as many rows"),
        (wanted(2, 4, 2, rows=4), {"max_resamplings": 50}, "after 50 repairs"),
        (wanted(3, 60, 2, rows=12), {"max_resamplings": 10**30, "time_limit": 0.05}, "time limit"),
        (wanted(6, 1000, 2), {}, "tuples to cover"),
        (wanted(1, 2, 10**6), {}, "too large"),
    ],
)
def test_arrays_out_of_reach_are_undecided(given, options, reason):
    solution = certlll.solve(given, **options)
    assert (solution.status, solution.array) == ("undecided", None) and reason in solution.reason


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wanted(3, 2, 2), "at most the number of columns"),
        (lambda: wanted(2, 2, 1), "2 to"),
        (lambda: wanted(25, 10**9, 2**20), "cells"),
        (lambda: wanted(2, 2, 2, k=1), "optionally rows"),
        (lambda: certlll.solve(wanted(2, 3, 2), method="wdag"), "needs listed events"),
        (lambda: certlll.solve(wanted(2, 3, 2), criterion="shearer"), "is cluster"),
        (lambda: certlll.solve(wanted(2, 3, 2), eps="1/2"), "does not apply"),
        (lambda: certlll.analyze(wanted(2, 3, 2)), "needs listed events"),
        (lambda: certlll.color(wanted(2, 3, 2), "star"), "needs a graph"),
        (lambda: certlll.color(nx.path_graph(2), "total"), "unknown property"),
        (lambda: certlll.color(nx.path_graph(2), "star", method="wdag"), "unknown method"),
        (lambda: certlll.nonrepetitive(nx.path_graph(2), criterion="cluster"), "unknown criterion"),
        (lambda: certlll.Solution(status="undecided").save_csv("none.csv"), "only a covering array"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(certlll.InputError, match=message):
        call()


def test_an_array_on_the_command_line(tmp_path):
    wanted(2, 5, 3).save(tmp_path / "pairs.json")
    printed = json.loads(run("solve", "pairs.json", "--json", "--csv", "pairs.csv", cwd=tmp_path).stdout)
    with (tmp_path / "pairs.csv").open() as file:
        assert [list(map(int, row)) for row in csv.reader(file)] == printed["array"]
    assert covers(printed["array"], 2, 3)
    assert run("solve", EXAMPLES / "three.cnf", "--csv", "no.csv", cwd=tmp_path).returncode == 2


def test_an_edge_coloring_on_the_command_line(tmp_path):
    (tmp_path / "path.edges").write_text("a b\nb c\n")
    printed = json.loads(run("color", tmp_path / "path.edges", "--property", "acyclic-edge", "--json").stdout)
    assert [entry[:2] for entry in printed["coloring"]] == [["a", "b"], ["b", "c"]]
    assert (printed["colors"], printed["criterion"]) == (5, "counting")


@pytest.mark.parametrize(
    ("name", "graph", "words"),
    [
        ("star", nx.petersen_graph(), "Star coloring"),
        ("acyclic-edge", nx.Graph([("<b>", "$x$")]), "&lt;b&gt;"),
        ("acyclic-edge", nx.complete_graph(15), "Only 78 of the 105 edges"),
    ],
)
def test_colorings_are_drawn(tmp_path, name, graph, words):
    given = graph_input(graph)
    assert certlll.report(given, certlll.color(given, name).certificate, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert words in page and "<svg" in page and "<b><" not in page


def test_an_array_is_shown(tmp_path):
    given = wanted(2, 30, 2)
    assert certlll.report(given, certlll.solve(given).certificate, tmp_path / "page.html")
    assert "rows and 20 columns are shown" in (tmp_path / "page.html").read_text("utf-8")


def test_the_example(capsys):
    runpy.run_path(str(EXAMPLES / "covering_array.py"))
    printed = capsys.readouterr().out
    assert "83 tests; criterion: cluster" in printed and printed.count("s VERIFIED") == 2
