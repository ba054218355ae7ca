"""Malformed files that a careless reader would take for some other instance."""

import json

import networkx as nx
import pytest

import certlll
from support import graph_input, text_input

AUTOMATON = {"kind": "automaton", "states": 1, "start": 0, "accept": [0], "transitions": [[[0, 0]]] * 2}


def instance(*events, **others):
    variables = [{"name": "x"}, {"name": "y"}]
    return json.dumps({"format": "certlll-instance/1", "variables": variables, "events": events} | others)


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("cnf", "1\np cnf 1 1\n0\n", "only once, before"),
        ("wcnf", "3\np wcnf 1 1\n1 0\n", "only once, before"),
        ("nonsense", "1 0\n", "unknown format"),
        ("col", "a edge 2 0\n", "expected 'p edge"),
        ("col", "p edge 2\n", "expected 'p edge"),
        ("col", "p edge 2 0 0\n", "expected 'p edge"),
        ("col", "p cnf 2 0\n", "expected 'p edge"),
        ("col", "p node 2 0\n", "expected 'p edge"),
        ("mtx", "2 2\n1 2\n", "size line"),
        ("col", "p edge 2 1\na 1 2\n", "expected 'e"),
        ("col", "p edge 2 1\nx 1 2\n", "expected 'e"),
        ("col", "p edge 2 1\nn 1\n", "expected 'e"),
        ("col", "p edge 2 1\nn 1 2 3\n", "expected 'e"),
        ("graph6", "", "no graph"),
        ("graph6", "Aé\n", "not graph6"),
        ("mtx", "", "size line"),
        ("mtx", "2 2 1 1\n1 2\n", "size line"),
        ("mtx", "2 2 1\n1 2 3 4 5\n", "ROW COLUMN"),
        ("metis", "2\n2\n1\n", "METIS header"),
        ("metis", "2 1 0 1 1\n2\n1\n", "METIS header"),
        ("metis", "2 0 10\n\n1\n", "lacks a weight"),
        ("hgr", "1\n1 2\n", "hMETIS"),
        ("hgr", "1 2 0 0\n1 2\n", "hMETIS"),
        ("edges", "a %b\n", "name or a comment"),
        ("claims", "[[claim]]\nname = 'c'\nprove = '2e-1 < e'", "whichever is meant"),
        ("edges", "a !#b\n", "double quotes"),
        ("json", instance(AUTOMATON | {"variables": ["y", "x"]}), "order of declaration"),
        ("json", instance(AUTOMATON | {"variables": ["x", "x"]}), "each variable once"),
        ("json", instance(AUTOMATON | {"variables": ["x", "y"], "transitions": [[[0]]] * 2}), "each value"),
        ("json", instance({"kind": "equal-sequences", "left": ["x"], "right": ["x", "y"]}), "as many"),
        ("json", instance({"kind": "all-equal", "variables": ["x", 1]}), "string"),
        ("json", instance(auxiliary=[{"kind": "all-equal", "variables": ["x"], "weight": -1}]), "negative"),
        (
            "json",
            instance(auxiliary=[{"kind": "all-equal", "variables": ["x"], "weight": "w"}]),
            "not a number",
        ),
    ],
)
def test_a_file_is_refused(format, text, message):
    with pytest.raises(certlll.InputError, match=message):
        certlll.info(text_input(text, format))


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("mtx", "2 2 1\n1 2 0.5 0.5\n"),
        ("metis", "2 1 101\n7 2 9\n7 1 9\n"),
        ("metis", "2 1 110\n7 7 2\n7 7 1\n"),
        ("metis", "2 1 111\n7 7 2 9\n7 7 1 9\n"),
        ("metis", "2 1 10 2\n7 7 2\n7 7 1\n"),
        ("edges", "a b #c\n"),
        ("edges", "a b % c\n"),
        ("edges", 'a "b#"\n'),
    ],
)
def test_weights_and_comments_are_no_vertices(format, text):
    found = certlll.info(text_input(text, format))
    assert (found.vertices, found.edges) == (2, 1)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(certlll.InputError, match=r"absent\.cnf: No such"):
        certlll.info(tmp_path / "absent.cnf")


def test_an_empty_block_is_refused():
    with pytest.raises(certlll.InputError, match="block is empty"):
        certlll.transversal(graph_input(nx.path_graph(2)), blocks=[[0, 1], []])
