"""Claims about solutions, runs and graphs, and their parameters, on the smallest inputs that tell cases apart."""

import networkx as nx
import pytest

import certlll
from certlll_checkers.instance import digest
from support import cnf, criterion, forged, graph_input, rejection, statement, text_input

POINT = graph_input(nx.empty_graph(1))
WEIGHTED = text_input("h 1 0\n1 2 0\n", "wcnf")


def test_infeasible_sets_are_described():
    assert "clause () always occurs" in statement(cnf([]), {"kind": "infeasible", "events": [0]})
    formula = cnf([1, 2], [1, -2], [-1])
    assert "each of the 4 configurations" in statement(formula, {"kind": "infeasible", "events": [0, 1, 2]})


def test_a_column_is_read_from_the_top():
    formula, solution = cnf([1]), {"kind": "solution", "assignment": [1]}

    def run(*later):
        return {"kind": "execution", "table": {"first_row": [0], "later": later}, "log": [0, 0, 0]}

    assert "3 resamplings" in statement(formula, solution, run([0, [0, 0, 1]]))
    assert "does not occur" in rejection(formula, forged(formula, solution, run([0, [0, 1, 0]])))
    assert "from 0 to 0" in rejection(formula, forged(formula, solution, run([0, [0, 0, 1]], [1, [0]])))


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        ("o\nv 1 2 0", "neither JSON"),
        ("o 0 7\nv 1 2 0", "neither JSON"),
        ("p 0\nv 1 2 0", "neither JSON"),
        ("x 1 2 0", "neither JSON"),
        ("UNSAT\n1 2 0", "neither JSON"),
        ("v 11 00 0", "not a literal"),
        ("v 11 00", "no closing 0"),
        ("v 12", "no closing 0"),
    ],
)
def test_a_stray_line_or_token_of_a_solver_is_rejected(output, reason):
    assert reason in rejection(WEIGHTED, output.encode())


@pytest.mark.parametrize("size", [8, 10])
def test_eight_vertices_of_a_repetitive_path_are_shown(size):
    path = graph_input(nx.path_graph(size))
    claim = {"kind": "nonrepetitive", "coloring": [*range(size // 2)] * 2}
    reason = rejection(path, forged(path, claim, colors=size))
    assert reason.count("vertex") == 8 and reason.endswith("...") == (size > 8)


def test_the_largest_block_sets_the_colors_of_a_strong_coloring():
    for size, blocks, coloring, words in ((3, [[0], [1, 2]], [0, 0, 1], "2 colors"), (0, [], [], "0 colors")):
        graph = graph_input(nx.empty_graph(size))
        certificate = forged(graph, {"kind": "strong-coloring", "coloring": coloring}, blocks=digest(blocks))
        assert f"with {words} is proper" in str(certlll.verify(graph, certificate, blocks=blocks))


def test_a_block_that_is_met_twice_is_named():
    graph, blocks = graph_input(nx.empty_graph(3)), [[0, 1], [2]]
    certificate = forged(graph, {"kind": "transversal", "vertices": [0, 1]}, blocks=digest(blocks))
    assert "block of vertex '0'" in rejection(graph, certificate, blocks=blocks)


def test_t_runs_from_zero_and_sets_the_events_only_of_claims_about_events():
    split = {"kind": "split", "coloring": [0]}
    assert statement(POINT, split, t=0).startswith("In the 2-coloring")
    assert statement(POINT, criterion("symmetric"), t=2**63).startswith("With a bad event for each vertex")
    assert "expected an integer" in rejection(POINT, forged(POINT, split, t=2**63 + 1))


def test_a_hypergraph_may_have_one_color():
    given = text_input("1 2\n", "sets")
    assert statement(given, {"kind": "infeasible", "events": [0]}, colors=1).startswith("With 1 color and")


def test_the_index_of_a_graph_counts_from_zero():
    graphs = text_input("@\nA_\n", "graph6")
    first = forged(POINT, {"kind": "split", "coloring": [0]}, t=0, index=0)
    assert "graph of index 0" in str(certlll.verify(graphs, first, index=0))
    assert "from 0 to 1" in rejection(graphs, first | {"parameters": {"t": 0, "index": 2}})


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"vertices": 2**63}, f"({2**63} vertices, not 1)"),
        ({"vertices": 2**63 + 1}, "expected an integer"),
        ({"sha256": "0"}, "its content differs"),
    ],
)
def test_another_input_is_told_by_what_differs(change, reason):
    certificate = forged(POINT, {"kind": "split", "coloring": [0]}, t=0)
    assert reason in rejection(POINT, certificate | {"instance": certificate["instance"] | change})


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ({"kind": "fooling", "error": 1, "rows": [[1], 1]}, "rows[1]: expected a list"),
        (criterion(["symmetric"]), "criterion: expected 'symmetric' or"),
    ],
)
def test_a_value_of_another_type_is_rejected(claim, reason):
    formula = cnf([1])
    assert reason in rejection(formula, forged(formula, claim))


def test_variables_that_a_solver_omits_are_counted():
    assert "however the 1 variable that they omit" in str(certlll.verify(cnf([1, 2]), b"v 1 0"))


def test_what_z3_said_is_printed():
    assert "\nc z3: not asked" in str(certlll.verify(cnf([1]), b"v 1 0", z3=True))
