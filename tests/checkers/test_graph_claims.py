"""The claims of the applications, and the file of blocks."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
import oracles
from certlll_checkers.claims.families.nonrepetitive import repetition
from certlll_checkers.instance import digest
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.side_files import read_blocks
from certlll_checkers.readers.source import Source
from strategies import graphs
from support import cnf, forged, graph_input, rejection

PATH = graph_input(nx.path_graph(4))
BLOCKS, WEIGHTS = [[0, 1], [2, 3]], {0: 1, 1: 5, 2: 0, 3: 2}
SIDES = {"blocks": digest(BLOCKS), "weights": digest([Fraction(w) for w in WEIGHTS.values()])}


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ({"kind": "transversal", "vertices": [1, 2]}, "are adjacent"),
        ({"kind": "transversal", "vertices": [0, 0]}, "is not met once"),
        ({"kind": "transversal", "vertices": [3]}, "expected 2 entries"),
        ({"kind": "transversal", "vertices": [0, -1]}, "expected an integer"),
        ({"kind": "transversal", "vertices": [0, 3], "share": "0.7500001"}, "weigh only 3"),
        ({"kind": "transversal", "vertices": [0, 3], "share": 0}, "must be positive"),
        ({"kind": "strong-coloring", "coloring": [0, 1, 1, 0]}, "have one color"),
        ({"kind": "strong-coloring", "coloring": [0, 0, 1, 0]}, "repeats a color"),
        ({"kind": "strong-coloring", "coloring": [0, 1, 2, 0]}, "from 0 to 1"),
        ({"kind": "strong-coloring", "coloring": [0, 1, 0]}, "expected 4 entries"),
        ({"kind": "split", "coloring": [0, 0, 1, 1]}, "t is missing"),
        ({"kind": "nonrepetitive", "coloring": [0, 1, 2, 0]}, "colors is missing"),
    ],
)
def test_forgeries_with_blocks(claim, reason):
    assert reason in rejection(PATH, forged(PATH, claim, **SIDES), blocks=BLOCKS, weights=WEIGHTS)


def test_side_files_must_be_the_same():
    claim = {"kind": "transversal", "vertices": [0, 3], "share": "3/4"}
    certificate = forged(PATH, claim, **SIDES)
    assert "at least 0.75 times" in str(certlll.verify(PATH, certificate, blocks=BLOCKS, weights=WEIGHTS))
    assert "made with weights=" in rejection(PATH, certificate, blocks=BLOCKS)
    assert "this blocks=" in rejection(PATH, certificate, blocks=[[0, 3], [1, 2]], weights=WEIGHTS)
    assert "unknown key 'share'" in rejection(
        PATH, forged(PATH, claim, blocks=SIDES["blocks"]), blocks=BLOCKS
    )
    assert "needs blocks=" in rejection(PATH, forged(PATH, claim))
    assert "about a graph" in rejection(cnf([1]), forged(cnf([1]), claim))


def test_a_block_cannot_repeat_a_color_across_a_non_edge():
    graph, claim = graph_input(nx.empty_graph(2)), {"kind": "strong-coloring", "coloring": [1, 1]}
    assert "repeats a color" in rejection(
        graph, forged(graph, claim, blocks=digest([[0, 1]])), blocks=[[0, 1]]
    )


def test_splitting():
    def certificate(coloring, **parameters):
        return forged(PATH, {"kind": "split", "coloring": coloring}, t=1, **parameters)

    assert certlll.verify(PATH, certificate([0, 0, 1, 1]), t=1)
    for coloring in ([0, 0, 0, 1], [1, 0, 1, 1]):
        assert "more than 1 neighbors" in rejection(PATH, certificate(coloring))
    assert "from 0 to 1" in rejection(PATH, certificate([0, 0, 2, 1]))
    assert "not for t=0" in rejection(PATH, certificate([0, 0, 1, 1]), t=0)
    assert "of its own" in rejection(PATH, certificate([0, 0, 1, 1], p="1/9"))
    solution = forged(PATH, {"kind": "solution", "assignment": [0, 0, 1, 1]}, t=1)
    assert "more than 1 neighbors of one color: the assignment" in str(certlll.verify(PATH, solution))
    assert "avoid vertex '1'" in rejection(
        PATH, forged(PATH, {"kind": "solution", "assignment": [1, 0, 1, 1]}, t=1)
    )


@settings(max_examples=400)
@given(graphs(most=8), st.randoms(use_true_random=False))
def test_repetitions_equal_brute_force(graph, choose):
    color = {}
    for v in graph:  # proper, so that the longer paths decide
        color[v] = choose.choice([c for c in range(9) if c not in {color.get(u) for u in graph[v]}][:2])
    path = repetition(graph_input(graph)._parsed, color, Deadline())
    assert (path is not None) == oracles.is_repetitive(graph, color)
    assert path is None or nx.is_simple_path(graph, path)


@pytest.mark.parametrize("length", range(3, 20))
def test_thue_numbers_of_cycles(length):
    """Three colors are enough except for these lengths (Currie, 2002)."""
    words = [(0, 1)]
    while len(words[0]) < length:
        path = graph_input(nx.path_graph(len(words[0]) + 1))._parsed
        words = [
            (*word, c) for word in words for c in range(3) if not repetition(path, (*word, c), Deadline())
        ]
    cycle = graph_input(nx.cycle_graph(length))._parsed
    assert all(repetition(cycle, word, Deadline()) for word in words) == (length in (5, 7, 9, 10, 14, 17))


def test_a_repetition_of_any_length_is_found():
    word = certlll.nonrepetitive(nx.path_graph(150), colors=4).coloring
    half, graph = [*word.values(), 4], graph_input(nx.path_graph(302))
    assert "302 vertices" in rejection(
        graph, forged(graph, {"kind": "nonrepetitive", "coloring": half * 2}, colors=5)
    )
    assert "from 0 to 3" in rejection(
        graph, forged(graph, {"kind": "nonrepetitive", "coloring": half * 2}, colors=4)
    )
    claim = forged(graph, {"kind": "nonrepetitive", "coloring": [*half, *half[:-1], 5]}, colors=6)
    assert (
        certlll.verify(graph, claim) and certlll.verify(graph, claim, time_limit=1e-9).status == "undecided"
    )


@pytest.mark.parametrize(
    ("colors", "lam", "reason"),
    [(28, "1/2", "exceeds λ"), (29, "1/10", "exceeds λ"), (4, 99, "diverges"), (29, -1, "positive")],
)
def test_the_bound_over_all_lengths(colors, lam, reason):
    graph, claim = graph_input(nx.petersen_graph()), {"kind": "nonrepetitive-criterion", "lambda": "1/2"}
    assert certlll.verify(graph, forged(graph, claim, colors=29))
    assert reason in rejection(graph, forged(graph, claim | {"lambda": lam}, colors=colors))


@pytest.mark.parametrize("text", ["0 1\n2 3\n", "\ufefffirst;second\r\n0;1\r\n2;3\r\n", "0, 1,\n\n{2, 3}"])
def test_a_file_of_blocks(text):
    assert read_blocks(Source.decode("b.txt", text.encode()), PATH._parsed) == BLOCKS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1 2 3\n", ":2: vertex '1' stands on line 1"),
        ("0 1\n2\n", ":2: .*without vertex '3'"),
        ("0 1\n2 3 x\n", ":2: .*no vertex 'x'"),
    ],
)
def test_refused_blocks(text, message):
    with pytest.raises(certlll.InputError, match=f"^b.txt{message}"):
        read_blocks(Source.decode("b.txt", text.encode()), PATH._parsed)
