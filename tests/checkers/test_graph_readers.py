import io
from fractions import Fraction

import networkx as nx
import pytest
import scipy.io
from hypothesis import given

import certlll
from certlll_checkers.readers.side_files import read_values
from certlll_checkers.readers.source import Source
from strategies import graphs
from support import text_input

pytestmark = pytest.mark.filterwarnings("ignore::certlll.InputWarning")


def edges(graph):
    return sorted(
        tuple(sorted((graph.names[u], graph.names[v])))
        for u, row in enumerate(graph.adjacent)
        for v in row
        if u < v
    )


@pytest.mark.parametrize(
    ("format", "text", "vertices", "expected"),
    [
        ("col", "c x\np edge 3 2\ne 1 2\ne 2 1\n", 3, ["12"]),
        ("col", "p col 2 1\nn 1 5\ne 1 2 7\n", 2, ["12"]),
        ("metis", "3 1\n2\n1\n\n", 3, ["12"]),
        ("metis", "% x\n3 1\n\n% y\n3\n2\n\n\n", 3, ["23"]),
        ("metis", "2 1 011 2\n5 6 2 9\n7 8 1 9\n", 2, ["12"]),
        ("metis", "2 1 100\n5 2\n7 1\n", 2, ["12"]),
        ("graph6", ">>graph6<<A_\n", 2, ["01"]),
        ("mtx", "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n3 3 1\n", 3, ["12"]),
        ("edges", "# x\nb,a\na;c\nd\n", 4, ["ab", "ac"]),
        ("edges", "Source,Target\na,b\n", 2, ["ab"]),
        ("edges", "target source\na b\n", 2, ["ab"]),
        ("edges", 'e\u0301 """"\né a\n', 3, ['"é', "aé"]),
        ("metis", "3 1\n2\n1\n", 3, ["12"]),
        ("edges", "x y\n1 2\n", 2, ["12"]),
        ("edges", "2 3 3\n1 2\n2 3\n", 3, ["12", "23"]),
        ("edges", "1 2 0.5\n2 3 7\n", 3, ["12", "23"]),
        ("edges", "1 2 {}\n2 3 {'weight': 4}\n", 3, ["12", "23"]),
    ],
)
def test_small_files(format, text, vertices, expected):
    graph = text_input(text, format)._parsed
    assert (len(graph), edges(graph)) == (vertices, [tuple(pair) for pair in expected])


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("col", "p edge 2 2\ne 1 2\ne 2 2\n", ":3: self-loops"),
        ("col", "p edge 4 4\ne 1 2\ne 3 4\n", ":1: the header declares 4 edges"),
        ("edges", "1-2\n2-3\n", ":1: .*no edge"),
        ("edges", "4 3\n1 2\n1 3\n1 4\n", ":1: .*If it is a size line"),
        ("metis", "2 2\n2\n1\n", ":1: the header declares 2 edges"),
        ("edges", "2 3 3\n1 2\n2 3\n", ":1: .*size line"),
    ],
)
def test_warnings(format, text, message):
    with pytest.warns(certlll.InputWarning, match=message):
        certlll.info(text_input(text, format))


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("col", "e 1 2\n", ":1: expected 'p edge"),
        ("col", "p edge 2 1\ne 1 3\n", ":2: vertex 3 is outside"),
        ("col", "p edge 2 1\ne 0 1\n", ":2: vertex 0 is outside"),
        ("col", "p edge 2 1\ne 1\n", ":2: expected 'e VERTEX"),
        ("col", "p edge 100000000000000 1\n", ":1: .*limit"),
        ("metis", "", ":1: expected the METIS header"),
        ("metis", "2 1\n2\n\n", ":2: vertex 2 does not list"),
        ("metis", "4 1\n2\n1\n", ":1: .*4 vertices, but 2 lines"),
        ("metis", "3 2\n2\n1 3\n", ":3: vertex 3 does not list"),
        ("edges", "1,2.0\n2,3.0\n", ":2: .*one vertex or two"),
        ("edges", "1: 2\n2: 3\n", ":2: .*one vertex or two"),
        ("edges", "c,d\nsource,target\na,b\n", ":2: a heading"),
        ("metis", "1 0\n\n1\n", ":3: .*only 1 vertices"),
        ("metis", "2 1 1\n2\n1 5\n", ":2: .*lacks a weight"),
        ("metis", "2 1 2\n2\n1\n", ":1: the format code"),
        ("mtx", "%%MatrixMarket matrix array real general\n2 2\n", ":1: only the 'matrix coordinate'"),
        ("mtx", "2 3 1\n1 2\n", ":1: .*square"),
        ("mtx", "2 2 1\n1\n", ":2: expected 'ROW"),
        ("graph6", "A_\nB\n", ":2: 3 vertices take 2 characters"),
        ("graph6", "A!\n", ":1: not graph6"),
        ("graph6", "~~~~~~~~\n", ":1: 68719476735 vertices take"),
        ("edges", "1 2\n2 3 4\n", ":2: expected two vertices"),
        ("edges", "a b c\n", ":1: expected two vertices"),
        ("edges", "# x\n", ":1: .*no vertex"),
    ],
)
def test_refusals(format, text, message):
    with pytest.raises(certlll.InputError, match=f"^test.{format}{message}"):
        certlll.info(text_input(text, format))


@given(graphs(least=1))
def test_files_written_by_other_libraries(graph):
    expected = [sorted(graph[v]) for v in graph]
    matrix = io.BytesIO()
    scipy.io.mmwrite(matrix, nx.to_scipy_sparse_array(graph))
    for text, format in ((nx.to_graph6_bytes(graph), "graph6"), (matrix.getvalue(), "mtx")):
        assert list(map(list, text_input(text, format)._parsed.adjacent)) == expected


def test_a_large_graph6_and_an_index():
    graph = nx.gnm_random_graph(70, 200, seed=1)
    given = text_input(b"A_\n" + nx.to_graph6_bytes(graph), "graph6")
    assert list(map(list, given._parsed.decode(1).adjacent)) == [sorted(graph[v]) for v in graph]
    with pytest.warns(certlll.InputWarning, match="index="):
        assert certlll.info(given).vertices == 2
    with pytest.raises(certlll.InputError, match="counts from 0"):
        certlll.info(given, index=2)


def values(text):
    return read_values(
        Source.decode("p.txt", text.encode()), text_input("a b\n", "edges")._parsed, probabilities=True
    )


@pytest.mark.parametrize(
    "text", ["a 1/4\nb 0.5\n", "\ufeffvertex;p\r\nb;2^-1\r\na;.25\r\n", '"a",25e-2\n\n"b",1/2']
)
def test_a_file_of_values(text):
    assert values(text) == [Fraction(1, 4), Fraction(1, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a 0\n", ":1: .*without vertex 'b'"),
        ("a 0\nb 0\na 0\n", ":3: .*line 1 already"),
        ("c 0\n", ":1: .*no vertex 'c'"),
        ("a,0,5\n", ":1: .*with a point"),
        ("a 1.5\n", ":1: .*outside 0 to 1"),
        ("a half\n", ":1: .*not a number"),
    ],
)
def test_refused_values(text, message):
    with pytest.raises(certlll.InputError, match=f"^p.txt{message}"):
        values(text)


def test_attributes_that_never_close_are_refused():
    with pytest.raises(certlll.InputError, match=":1: brackets may only enclose"):
        certlll.info(text_input("a b" + " {'" * 100_000 + "\n", "edges"))
