"""PACE, sparse6 and HIF; files that were cut short; and the formats that are refused by name."""

import io
import json
import re
import shlex
import subprocess
import sys
import tarfile
import zipfile

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlll_checkers.errors import InputError
from certlll_checkers.readers import formats
from certlll_checkers.readers.source import Source

MATRIX = "%%MatrixMarket matrix coordinate pattern symmetric\n"


def read(name, content, format=None, lenient=False):
    source = Source.decode(name, content if isinstance(content, bytes) else content.encode(), lenient)
    return formats.read(source, format), source.warnings


def adjacency(graph):
    return list(map(list, graph.adjacent))


@pytest.mark.parametrize("name", ["a.gr", "a.txt", "<stdin>"])
@pytest.mark.parametrize("problem", ["tw", "tdp", "ds"])
def test_pace(name, problem):
    graph, warnings = read(name, f"c note\np {problem} 4 2\n1 2\nc note\n2 3\n")
    assert (graph.names, adjacency(graph), warnings) == (list("1234"), [[1], [0, 2], [1], []], [])


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.col", "p edge 4 3\ne 1 2\ne 2 4\n"),
        ("a.col", "p edge 4 5\ne 1 2\ne 2 4\n"),
        ("a.mtx", MATRIX + "4 4 4\n2 1\n3 1\n"),
        ("a.mtx", MATRIX + "3 3 3\n2 1\n3 1\n"),
        ("a.gr", "p tw 4 4\n1 2\n2 4\n"),
        ("a.gr", "p tw 4 3\n1 2\n2 4\n"),
        ("a.graph", "3 3\n2\n1 3\n2\n"),
        ("a.graph", "5 2\n2\n1 3\n2\n"),
    ],
)
def test_a_truncated_graph_needs_lenient(name, text):
    with pytest.raises(InputError, match=r"may be truncated.*lenient=True"):
        read(name, text)
    graph, warnings = read(name, text, lenient=True)
    assert graph.edge_count == 2
    assert "may be truncated" in warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("a.col", "p edge 4 4\ne 1 2\ne 2 4\n", 1),
        ("a.col", "p edge 4 1\ne 1 2\ne 2 4\n", 1),
        ("a.col", "p edge 4 2\ne 1 2\ne 2 4\ne 2 1\ne 4 2\n", 0),
        ("a.col", "p edge 4 4\ne 1 2\ne 2 4\ne 2 1\ne 4 2\n", 0),
        ("a.graph", "3 4\n2\n1 3\n2\n", 1),
        ("a.gr", "p tw 4 1\n1 2\n2 4\n", 1),
        ("a.mtx", MATRIX + "3 3 1\n2 1\n3 1\n", 1),
        ("a.mtx", MATRIX + "3 3 2\n2 1\n3 1\n", 0),
    ],
)
def test_a_count_that_hides_no_loss_is_at_most_a_warning(name, text, count):
    graph, warnings = read(name, text)
    assert (graph.edge_count, len(warnings)) == (2, count)


@given(
    st.sampled_from([0, 1, 2, 3, 4, 5, 8, 9, 16, 17, 63, 64]), st.integers(0, 40), st.booleans(), st.randoms()
)
def test_sparse6_as_networkx_writes_it(vertices, edges, banner, random):
    expected = nx.gnm_random_graph(vertices, edges, seed=random.randrange(1000))
    graph, warnings = read("<stdin>", nx.to_sparse6_bytes(expected, header=banner))
    assert (adjacency(graph), warnings) == ([sorted(expected[v]) for v in expected], [])


def test_sparse6_with_several_graphs_and_a_loop():
    loop = nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (2, 2)]))
    graphs, warnings = read("a.s6", b":An\nA?\n" + loop)
    assert [adjacency(graphs.decode(k)) for k in range(graphs.count)] == [
        [[1], [0]],
        [[], []],
        [[1], [0], []],
    ]
    assert warnings == ["a.s6:3: self-loops are left out"]


def hif(*pairs, **others):
    return json.dumps(others | {"incidences": [{"edge": e, "node": v} for e, v in pairs]}, indent=1)


@pytest.mark.parametrize("name", ["a.json", "a.hif", "<stdin>"])
def test_hif(name):
    found, warnings = read(name, '{"incidences":[{"edge":0,"node":1},{"edge":0,"node":2}]}')
    assert (found.names, found.lines, warnings) == (["1", "2"], {(0, 1): 1}, [])


def test_hif_with_all_its_parts():
    text = """{"network-type": "directed", "metadata": {"incidences": 3, "mean": NaN},
        "nodes": [{"node": "lone", "weight": 0.5, "attrs": {}}], "edges": [{"edge": "none"}, {"edge": 1}],
        "incidences": [{"edge": 1, "node": "b", "direction": "head", "attrs": {"edge": 2}},
                       {"edge": "x", "node": 7}, {"edge": 1, "node": 7, "direction": "tail", "weight": -2},
                       {"edge": "x", "node": 7}, {"edge": "twin", "node": 7}]}"""
    found, warnings = read("a.json", text, "json")
    assert (found.names, found.lines) == (["lone", "b", "7"], {(1, 2): 3, (2,): 4})
    assert warnings[0].startswith("a.json:1: directions are left out")
    assert warnings[1:] == ["a.json:2: edges with no vertex are left out (1 in all, first 'none')"]


def test_hif_orders_integers_and_knows_a_complex():
    found, warnings = read("a.json", hif((0, 10), (0, 9), **{"network-type": "asc"}))
    assert found.names == ["9", "10"]
    assert "only the listed faces" in warnings[0]
    assert "look alike" in read("a.json", hif((0, "a b"), (0, "a\xa0b")))[1][0]
    assert read("a.json", hif())[0].vertices == 0


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", hif((0, 1), (0, "1")), "9: incidences[1].node: '1' stands as a number and as a string"),
        ("a.json", hif((0, 1), ("0", 2)), "8: incidences[1].edge: '0' stands as a number"),
        ("a.json", hif((0, True)), "5: incidences[0].node: expected a string or an integer"),
        ("a.json", hif((0, 1.5)), "5: incidences[0].node: expected a string or an integer"),
        ("a.json", hif((0, "\ud800")), "5: incidences[0].node: half of a surrogate pair"),
        ("a.json", hif(extra=1), "2: unknown key 'extra'"),
        ("a.json", '{"incidences": [{"edge": 1}]}', "1: incidences[0]: the key 'node' is missing"),
        ("a.json", '{"incidences": 1}', "1: incidences: expected a list"),
        ("a.json", '{"format": "certlll-instance/1", "incidences": []}', "1: unknown key 'incidences'"),
        ("a.gr", "p ocr 2 2 1\n1 3\n", "1: expected 'p tw"),
        ("a.gr", "p tw 2 1\n1 2 3\n", "2: expected 'VERTEX VERTEX'"),
        ("a.gr", "p tw 2 1\n0 1\n", "2: vertex 0 is outside"),
        ("a.s6", ":\n", "1: not graph6 or sparse6"),
        ("a.s6", ":~?\n", "1: the line ends within"),
        ("a.s6", ":~~~~~~~~\n", "1: 68719476735 vertices are above the limit"),
        ("a.s6", ":An\n;n\n", "2: incremental sparse6"),
    ],
)
def test_refusals(name, text, message):
    with pytest.raises(InputError, match="^" + re.escape(f"{name}:{message}")):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "text", "format", "warns"),
    [
        ("<stdin>", "c note\n3 1 2 0\n2 -2 0\n", None, True),
        ("<stdin>", "3 1 2 0\n2 -2 0\n", "cnf", False),
        ("a.cnf", "3 1 2 0\n2 -2 0\n", None, False),
        ("<stdin>", "3 1 2 0\n-2 1 0\n", None, False),
        ("<stdin>", "3 1 2 0\n2 0\n", None, False),
        ("<stdin>", "p cnf 3 1\n3 1 2 0\n", None, False),
    ],
)
def test_a_formula_on_standard_input_may_have_weights(name, text, format, warns):
    formula, warnings = read(name, text, format)
    assert (1, 2, 3) in formula.clauses
    assert ["may be WCNF" in warning for warning in warnings] == ([True] if warns else [])


def zipped(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(zipfile.ZipInfo(member), "1 2\n")
    return data.getvalue()


GRAPH = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
WRITTEN_BY_NETWORKX = {
    "GML": "\n".join(nx.generate_gml(GRAPH)),
    "GraphML": "<?xml version='1.0'?>\n" + "\n".join(nx.generate_graphml(GRAPH)),
    "GEXF": "\n".join(nx.generate_gexf(GRAPH)),
    "Pajek": "\n".join(nx.generate_pajek(GRAPH)),
    "NetworkX's node-link JSON": json.dumps(nx.node_link_data(GRAPH, edges="links")),
}
FOREIGN = {
    **WRITTEN_BY_NETWORKX,
    "CNF with XOR": "p cnf 2 1\nx1 2 0\n",
    "QDIMACS": "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n",
    "OPB": "* note\n+1 x1 +2 ~x2 >= 1;\n",
    "SMT-LIB": "; note\n(declare-const a Bool)\n(declare-const b Bool)\n(assert (or a b))\n",
    "Graphviz DOT": "// note\nstrict graph G {\n a -- b\n}\n",
    "digraph6": "&DI?AO?\n",
    "a DIMACS flow": "c note\np sp 2 1\na 1 2 7\n",
    "an Excel or OpenDocument": zipped("xl/workbook.xml"),
    "a zip": zipped("a.txt"),
    "a tar": tarfile.TarInfo("a.cnf").tobuf(),
    "Zstandard": b"\x28\xb5\x2f\xfd\x04\x58",
    "Parquet": b"PAR1\x15\x00",
}


@pytest.mark.parametrize("name", ["a.cnf", "a.txt", "a.json", "a.sets", "a.edges", "a.g6", "<stdin>"])
@pytest.mark.parametrize("format", FOREIGN)
def test_a_foreign_format_is_refused_by_its_name(format, name):
    with pytest.raises(InputError, match=f"this looks like {format}"):
        read(name, FOREIGN[format])


@pytest.mark.parametrize(
    ("name", "format"), [("a.opb", "OPB"), ("a.GML.gz", "GML"), ("a.qdimacs", "QDIMACS")]
)
def test_a_foreign_format_is_known_by_its_ending(name, format):
    with pytest.raises(InputError, match=f"this looks like {format}"):
        read(name, "something else entirely\n")


@pytest.mark.parametrize("text", ["graph tree\n", "PAR1 PAR2\n", "graph a {}\n", "graph a {'w': 1}\n"])
def test_a_name_does_not_make_a_format_foreign(text):
    assert read("a.net", text)[0].edge_count == 1


def follow_advice(folder, content):
    (folder / "FILE").write_text(content)
    with pytest.raises(InputError) as refusal:
        read("FILE", content)
    arguments = shlex.split(str(refusal.value).partition("it with: python")[2])
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True)


@pytest.mark.parametrize("format", WRITTEN_BY_NETWORKX)
def test_the_advice_converts_a_graph(format, tmp_path):
    follow_advice(tmp_path, FOREIGN[format])
    graph, warnings = read("graph.csv", (tmp_path / "graph.csv").read_bytes())
    assert (adjacency(graph), warnings) == ([[1], [0, 2], [1], []], [])


def test_the_advice_converts_smtlib(tmp_path):
    pytest.importorskip("z3")
    follow_advice(tmp_path, FOREIGN["SMT-LIB"])
    formula, _ = read("formula.cnf", (tmp_path / "formula.cnf").read_bytes())
    assert formula.clauses == [(1, 2)]


def test_running_out_of_memory_is_not_the_fault_of_the_input(monkeypatch):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setitem(formats.READERS, "cnf", exhausted)
    with pytest.raises(MemoryError):
        read("a.cnf", "1 0\n")
