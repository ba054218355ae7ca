"""The claims about families: objects against their definitions, counts against brute force, and forgeries."""

import random
from fractions import Fraction
from itertools import combinations, product
from math import comb

import networkx as nx
import pytest

import certlll
import oracles
from certlll.testing import assert_bounds
from certlll_checkers import limits
from certlll_checkers.claims.families import acyclic_edge, nonrepetitive, proper, star
from family_oracles import avoids, bad_events, count_colorings, covers, variables_of
from support import cnf, forged, graph_input, json_input, rejection, statement, text_input

MODULES = {
    "proper-coloring": proper,
    "star-coloring": star,
    "acyclic-edge-coloring": acyclic_edge,
    "nonrepetitive": nonrepetitive,
}
ATLAS = nx.graph_atlas_g()[1:209]
"""Every graph of up to six vertices."""


def degree_of(graph):
    return max(degree for _, degree in graph.degree)


def verifies(given, claim, **parameters):
    verdict = certlll.verify(given, forged(given, claim, **parameters))
    assert verdict.status != "undecided"
    return bool(verdict)


def counting(kind, beta):
    return {"kind": f"{kind}-criterion", "beta": str(beta)}


def shape(strength, columns, symbols, rows, **others):
    sizes = {"strength": strength, "columns": columns, "symbols": symbols, "rows": rows}
    return json_input({"format": "certlll-covering-array/1"} | sizes | others)


@pytest.mark.parametrize("kind", MODULES)
def test_a_coloring_is_verified_exactly_if_it_avoids_the_listed_events(kind):
    rng = random.Random(1)
    outcomes = set()
    for graph in ATLAS:
        events = bad_events(kind, graph)
        pairs = [event[0] for event in events if len(event) == 1]
        for _ in range(3):
            color = []
            for position in range(len(variables_of(kind, graph))):  # mostly proper, and with few colors
                taken = {color[min(pair)] for pair in pairs if max(pair) == position and rng.random() < 0.97}
                color.append(rng.choice([other for other in range(20) if other not in taken][:2]))
            is_good = avoids(events, color)
            assert verifies(graph_input(graph), {"kind": kind, "coloring": color}, colors=20) == is_good
            outcomes.add(is_good)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("kind", "graph", "coloring", "reason"),
    [
        ("proper-coloring", nx.path_graph(3), [0, 1, 1], "vertex '1' and vertex '2' are adjacent"),
        ("proper-coloring", nx.path_graph(3), [0, 1, 3], "from 0 to 2"),
        ("proper-coloring", nx.path_graph(3), [0, 1, -1], "from 0 to 2"),
        ("proper-coloring", nx.path_graph(3), [0, 1], "expected 3 entries"),
        ("star-coloring", nx.path_graph(2), [1, 1], "are adjacent"),
        ("star-coloring", nx.path_graph(4), [0, 1, 0, 1], "vertex '1' and vertex '2' are the middle"),
        ("acyclic-edge-coloring", nx.path_graph(3), [1, 1], "two edges at vertex '1'"),
        ("acyclic-edge-coloring", nx.path_graph(3), [0, 1, 2], "expected 2 entries"),
        ("acyclic-edge-coloring", nx.cycle_graph(4), [2, 1, 1, 2], "a cycle through"),
        ("acyclic-edge-coloring", nx.cycle_graph(400), [0, 1, *[1, 0] * 199], "a cycle through"),
    ],
)
def test_forged_colorings(kind, graph, coloring, reason):
    given = graph_input(graph)
    assert reason in rejection(given, forged(given, {"kind": kind, "coloring": coloring}, colors=3))


def test_a_long_path_of_two_colors_is_no_cycle():
    """Walking it again from each edge would take minutes."""
    path = graph_input(nx.path_graph(30_001))
    claim = {"kind": "acyclic-edge-coloring", "coloring": [0, 1] * 15_000}
    assert certlll.verify(path, forged(path, claim, colors=2), time_limit=20)


def true_load(kind, graph, beta):
    """The largest sum of β^-weight over the events on a variable. One color of each group gives all the others."""
    load = [0] * len(variables_of(kind, graph))
    for event in bad_events(kind, graph):
        members = [position for group in event for position in group]
        assert min(map(len, event)) >= 2 and len(set(members)) == len(members)
        for position in members:
            load[position] += beta ** -(len(members) - 1 - len(event))
    return max(load, default=0)


@pytest.mark.parametrize("kind", MODULES)
def test_no_variable_has_more_load_than_the_formula(kind):
    for graph in [*ATLAS[::3], nx.complete_bipartite_graph(3, 3), nx.petersen_graph(), nx.cycle_graph(12)]:
        degree = degree_of(graph)
        for beta in (Fraction(2 * degree**2 + 1), Fraction(50 * degree**2 + 1)):
            assert true_load(kind, graph, beta) <= MODULES[kind].load(degree, beta)


@pytest.mark.parametrize("degree", [1, 2, 3, 6])
def test_the_closed_forms_are_the_sums_of_their_series(degree):
    beta = Fraction(2 * degree**2)
    onward = degree - 1
    paths = sum(k * degree * onward ** (2 * k - 2) * beta ** (1 - k) for k in range(1, 80))
    cycles = 2 * onward + sum(onward ** (2 * k - 2) * beta ** (3 - 2 * k) for k in range(2, 80))
    assert 0 <= nonrepetitive.load(degree, beta) - paths < 1e-15
    assert 0 <= acyclic_edge.load(degree, beta) - cycles < 1e-15


@pytest.mark.parametrize("kind", ["proper-coloring", "star-coloring"])
def test_the_load_is_exact_without_short_cycles(kind):
    assert true_load(kind, nx.petersen_graph(), Fraction(7)) == MODULES[kind].load(3, Fraction(7))


@pytest.mark.parametrize("kind", MODULES)
def test_there_are_as_many_colorings_as_a_verified_criterion_says(kind):
    verified = 0
    for graph in [graph for graph in ATLAS[:52] if len(graph.edges) <= 6] + [nx.cycle_graph(6)]:
        given = graph_input(graph)
        for colors in (1, 2, 3, 4, 6, 7, 13, 19, 45):
            betas = (Fraction(colors * step, 8) for step in range(9, 0, -1))
            beta = next((one for one in betas if verifies(given, counting(kind, one), colors=colors)), None)
            if beta is not None:
                assert count_colorings(kind, graph, colors) >= beta ** len(variables_of(kind, graph)) >= 1
                verified += 1
    assert verified > 100


@pytest.mark.parametrize(
    ("kind", "degree", "beta", "colors", "words"),
    [
        ("proper-coloring", 6, 1, 7, "proper colorings is at least β^7."),
        ("star-coloring", 8, 28, 64, "star colorings is at least β^9."),
        ("star-coloring", 6, 17, 41, "star colorings is at least β^7."),
        ("acyclic-edge-coloring", 6, "8.66", 23, "acyclic edge colorings is at least β^6."),
        ("acyclic-edge-coloring", 0, 2, 2, "acyclic edge colorings is at least β^0."),
        ("nonrepetitive", 3, 10, 19, "non-repetitive colorings is at least β^4."),
    ],
)
def test_the_counting_criterion_at_its_boundary(kind, degree, beta, colors, words):
    given = graph_input(nx.star_graph(degree))
    claim = counting(kind, beta)
    assert statement(given, claim, colors=colors) == (
        f"With {colors} colors and largest degree {degree}, the counting criterion holds at β = {beta}. "
        f"So the number of {words}"
    )
    assert "exceed" in rejection(given, forged(given, claim, colors=colors - 1))
    assert "not for" in rejection(given, forged(given, claim, colors=colors), colors=colors - 1)


@pytest.mark.parametrize("kind", MODULES)
def test_forged_counting(kind):
    given = graph_input(nx.complete_graph(4))
    for beta in (-100, 0, "0.999"):
        assert "at least 1" in rejection(given, forged(given, counting(kind, beta), colors=99))
    assert "unknown key" in rejection(given, forged(given, counting(kind, 9) | {"lambda": 1}, colors=99))
    assert "colors is missing" in rejection(given, forged(given, counting(kind, 9)))
    assert "about a graph" in rejection(cnf([1]), forged(cnf([1]), counting(kind, 9)))


@pytest.mark.parametrize(("kind", "pole"), [("acyclic-edge-coloring", 2), ("nonrepetitive", 4)])
def test_a_series_that_diverges_has_no_closed_form(kind, pole):
    given = graph_input(nx.complete_graph(4))
    for beta in (1, pole):
        assert "diverges" in rejection(given, forged(given, counting(kind, beta), colors=10**6))


def test_an_array_is_verified_exactly_if_it_covers():
    rng = random.Random(2)
    outcomes = set()
    for strength, spare_columns, symbols, factor, _ in product(
        (1, 2, 3), (0, 1, 3), (2, 3), (1, 3, 5), range(8)
    ):
        columns = strength + spare_columns
        array = [rng.choices(range(symbols), k=columns) for _ in range(factor * symbols**strength)]
        is_good = covers(array, strength, symbols)
        given = shape(strength, columns, symbols, len(array))
        assert verifies(given, {"kind": "covering-array", "array": array}) == is_good
        outcomes.add((strength, is_good))
    assert len(outcomes) == 6


def test_each_single_missing_tuple_is_found_and_named():
    everything = list(product(range(2), repeat=5))
    for columns, symbols in product(combinations(range(5), 3), product(range(2), repeat=3)):
        array = [row for row in everything if tuple(row[column] for column in columns) != symbols]
        given = shape(3, 5, 2, len(array))
        reason = rejection(given, forged(given, {"kind": "covering-array", "array": array}))
        assert f"the symbols {list(symbols)} in the columns {list(columns)}" in reason


ORTHOGONAL = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize(
    ("given", "array", "reason"),
    [
        (shape(2, 3, 2, 4), [*ORTHOGONAL, [0, 0, 0]], "expected 4 entries"),
        (shape(2, 4, 2, 4), ORTHOGONAL, "expected 4 entries"),
        (shape(2, 3, 2, 5), [*ORTHOGONAL, [2, 0, 0]], "from 0 to 1"),
        (shape(2, 3, 2, 5), [*ORTHOGONAL, [0, -1, 0]], "from 0 to 1"),
        (shape(3, 3, 2, 4), ORTHOGONAL, "fewer rows than tuples"),
        (cnf([1]), ORTHOGONAL, "asks for none"),
    ],
)
def test_forged_arrays(given, array, reason):
    assert reason in rejection(given, forged(given, {"kind": "covering-array", "array": array}))


def test_a_size_may_be_written_as_a_decimal():
    assert certlll.info(shape(2, 3, 2, 4.0)).rows == 4


def test_what_an_array_is_not():
    given = shape(2, 3, 2, 4)
    claim = {"kind": "covering-array", "array": ORTHOGONAL}
    assert statement(given, claim).startswith(
        "The array of 4 rows and 3 columns over 2 symbols has strength 2:"
    )
    assert "listed events" in rejection(given, forged(given, {"kind": "solution", "assignment": [0] * 12}))
    assert "unknown key" in rejection(given, forged(given, claim, colors=2))
    assert "unknown key" in rejection(given, forged(given, {"kind": "covering-array-criterion", "rows": 99}))
    assert "2 strength, not 1" in rejection(shape(1, 3, 2, 4), forged(given, claim))
    with pytest.raises(certlll.InputError, match="applies only"):
        certlll.verify(given, forged(given, claim), colors=2)


def test_the_limits_of_a_check(monkeypatch):
    wide = shape(6, 60, 2, 2000)
    rng = random.Random(3)
    claim = {"kind": "covering-array", "array": [rng.choices((0, 1), k=60) for _ in range(2000)]}
    assert "took more" in certlll.verify(wide, forged(wide, claim), time_limit=0.2).reason
    monkeypatch.setattr(limits, "TABLE_ENTRIES", 200)
    assert "tables of more" in certlll.verify(wide, forged(wide, claim), time_limit=0.2).reason


def fewest_rows(strength, columns, symbols):
    claim = {"kind": "covering-array-criterion"}
    return next(rows for rows in range(1, 999) if verifies(shape(strength, columns, symbols, rows), claim))


@pytest.mark.parametrize(("sizes", "rows"), [((3, 50, 2), 83), ((3, 200, 3), 400), ((1, 9, 2), 2)])
def test_the_rows_that_the_criterion_needs(sizes, rows):
    assert fewest_rows(*sizes) == rows


@pytest.mark.parametrize("sizes", [(1, 3, 3), (2, 2, 2), (2, 4, 2), (2, 6, 3), (3, 4, 2), (3, 6, 2)])
def test_a_verified_array_criterion_implies_shearers(sizes):
    strength, columns, symbols = sizes
    p = symbols**strength * (1 - Fraction(1, symbols**strength)) ** fewest_rows(*sizes)
    sets = [set(chosen) for chosen in combinations(range(columns), strength)]
    neighbors = [{j for j, other in enumerate(sets) if other & one and other != one} for one in sets]
    z = oracles.independence_polynomial(neighbors, [p] * len(sets))
    assert all(z(frozenset(range(size + 1))) > 0 for size in range(len(sets)))


ARRAY_BOUNDS = """
[[claim]]
name = "covering array"
integers = ["t", "k", "v", "N"]
criterion = "symmetric"
events.columns.probability = "v^t * (1 - v^-t)^N"
events.columns.neighbors.columns = "binomial(k, t) - binomial(k - t, t) - 1"
"""


@pytest.mark.parametrize(("t", "k", "v", "rows"), [(2, 5, 2, 5), (3, 7, 2, 2)])
def test_the_counts_of_an_array_against_its_listed_events(t, k, v, rows):
    """A variable is a whole column, whose digits in base v are its cells."""

    def misses_a_tuple(*columns):
        return len({tuple(column // v**row % v for column in columns) for row in range(rows)}) < v**t

    instance = certlll.Instance()
    columns = [instance.variable(f"column {position}", v**rows) for position in range(k)]
    for chosen in combinations(columns, t):
        instance.avoid(certlll.Predicate(chosen, misses_a_tuple))
    assert certlll.info(instance).events == comb(k, t)
    values = {"t": t, "k": k, "v": v, "N": rows}
    assert_bounds(text_input(ARRAY_BOUNDS, "claims"), instance, at=values)
    with pytest.raises(AssertionError, match="neighbors"):
        assert_bounds(text_input(ARRAY_BOUNDS.replace('t) - 1"', 't) - 2"'), "claims"), instance, at=values)


@pytest.mark.parametrize(
    ("sizes", "others", "message"),
    [
        ((0, 3, 2, 4), {}, "strength: expected an integer from 1 to 25"),
        ((4, 3, 2, 4), {}, "columns: expected an integer from 4"),
        ((2, 3, 1, 4), {}, "symbols: expected an integer from 2"),
        ((2, 1000, 2, 0), {}, "rows: expected an integer from 1 to 50000\\."),
        ((2, 3, 2, 4), {"comment": 1}, "comment: expected a string"),
        ((2, 3, 2, 4), {"events": []}, "unknown key"),
        ((2, 3, 2, 4), {"format": "certlll-covering-array/2"}, "format: expected"),
    ],
)
def test_a_faulty_shape(sizes, others, message):
    with pytest.raises(certlll.InputError, match=f"test.json:1: {message}"):
        certlll.info(shape(*sizes, **others))
