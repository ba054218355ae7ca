"""Tables that have two readings: each is read rightly, refused, or read with a warning that names the cause."""

from fractions import Fraction

import pytest

from certlll_checkers.errors import InputError
from certlll_checkers.graph import Graph
from certlll_checkers.readers import formats
from certlll_checkers.readers.side_files import read_values
from certlll_checkers.readers.source import Source

COMMENT = "is read as a comment"
BULLET = "If it holds a bullet"
LABELS = ["is read as a heading", "the first column is read as labels"]


def source_of(text, header=None):
    return Source.decode("f", text.replace(" / ", "\n").encode(), header=header)


def require_warnings(source, expected):
    assert len(source.warnings) == len(expected), source.warnings
    for words, warning in zip(expected, source.warnings, strict=True):
        assert words in warning


def edges_of(source):
    graph = formats.read(source, "edges")
    names = graph.names
    edges = [f"{names[u]}-{names[v]}" for u, row in enumerate(graph.adjacent) for v in row if u < v]
    return "|".join(edges + [names[u] for u, row in enumerate(graph.adjacent) if not row])


def sets_of(source):
    hypergraph = formats.read(source, "sets")
    return "|".join("+".join(hypergraph.names[vertex] for vertex in edge) for edge in hypergraph.lines)


def weights_of(text):
    return read_values(source_of(text), Graph.of(["1", "2", "3"], []), probabilities=False)


@pytest.mark.parametrize(
    "text",
    [
        "row,node_id,w / 1,2,20 / 2,1,10 / 3,3,30",
        "id,Vertex Name,w / 1,2,20 / 2,1,10 / 3,3,30",
        "event,id,w / 2,1,20 / 1,2,10 / 3,3,30",
        "cost,node_id / 20,2 / 10,1 / 30,3",
        "index,v,w / 1,1,10 / 2,2,20 / 3,3,30",
        "node,vertex,w / 2,2,20 / 1,1,10 / 3,3,30",
        "id,event,w / 2,rain,20 / 1,snow,10 / 3,hail,30",
        "v,degree,w / 2,2,20 / 1,1,10 / 3,1,30",
        "size,v,w / 1,2,20 / 7,1,10 / 8,3,30",
        ",v,w / 1,2,20 / 2,1,10 / 3,3,30",
        ",size,w / 2,7,20 / 1,8,10 / 3,9,30",
        ",node,w / 3,2,20 / 2,1,10 / 1,3,30",
        "size,id / 20,2 / 10,1 / 30,3",
    ],
)
def test_the_column_of_the_vertices_is_found(text):
    assert weights_of(text) == [10, 20, 30]


@pytest.mark.parametrize("heading", ["task,cost", "task,weight"])
def test_values_that_are_also_names_of_vertices_stay_values(heading):
    assert weights_of(f"{heading} / 1,2 / 2,3 / 3,1") == [2, 3, 1]
    assert weights_of("task,note,weight / 1,x,2 / 2,y,3 / 3,z,1") == [2, 3, 1]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{heading} / 1,2,20 / 2,1,10 / 3,3,30"
            for heading in ["index,v,w", "No,Knoten,w", "rank,task,weight", "id,label,w", "node,event,w"]
        ),
        "No,Knoten,w / 1,2,20 / 2,1,10 / 3,4,30",
        ",rank,w / 2,1,20 / 1,2,10 / 3,3,30",
    ],
)
def test_two_columns_that_could_be_the_vertices_are_refused(text):
    with pytest.raises(InputError, match="f:1: cannot tell which column holds the vertices"):
        weights_of(text)


def test_a_column_of_which_half_are_vertices_is_no_rival():
    source = source_of("size,v,p / 1,2,0.5 / 7,1,0.25")
    values = read_values(source, Graph.of(["1", "2"], []), probabilities=True)
    assert values == [Fraction(1, 4), Fraction(1, 2)]


def test_a_misspelled_vertex_does_not_hand_over_to_the_row_counter():
    with pytest.raises(InputError, match="f:3: the graph has no vertex '8'"):
        weights_of("id,node,w / 1,2,20 / 2,8,10 / 3,9,30")


@pytest.mark.parametrize(
    ("text", "edges", "warnings"),
    [
        ("source,target / age,% fat / % fat,income", "age-% fat|% fat-income", []),
        ("source,target / age,# kids / # kids,income", "age-# kids|# kids-income", []),
        ("source,target / age,//x / //x,income", "age-//x|//x-income", []),
        ("source,target / age,% /   %,income", "age-%|%-income", []),
        ("source,target / # of kids,age / age,income", "age-income", ["f:2: '# of kids,age' " + COMMENT]),
        ("source,target / // x,age / age,income", "age-income", [COMMENT]),
        ("source, target / # of kids, age / age, income", "age-income", [COMMENT]),
        ("source,target / #kids, age / age,income", "age-income", [COMMENT]),
        ("# by hand, in May / source,target / age,income", "age-income", []),
        ("# one;two / source,target / age,income", "age-income", []),
        ("# source,target / age,income", "age-income", []),
        ("#\tby hand / age\tincome", "age-income", []),
        ("source,target / 10 % off,age / age,income", "age-income|10", ["f:2: what follows ' % '", "'age'"]),
        ("1,2 / 10 # of kids,2", "1-2|10", ["f:2: what follows ' # '"]),
        ("1,2 / 10 // of kids,2", "1-2|10", ["f:2: what follows ' // '"]),
        ("1,2 / 2,10 % off", "1-2|2-10", ["f:2: what follows ' % '"]),
        ("1,2 # first, by hand / 7 # alone", "1-2|7", []),
        ("(1,2) % first / (2,3)", "1-2|2-3", []),
        ("1,0,1 / 2,0,1 / 3,0,1", "0-1|0-2|0-3", ["columns after"]),
        ("0 1 2 / 1 0 3 / 2 1 0", "0-1|1-2", ["columns after"]),
        ("0,1 / 1,0", "0-1", []),
        ("source,target,w / 0,1,1 / 1,0,1 / 0,1,0", "0-1", ["columns other"]),
        (",0,1 / 0,0,1 / 1,1,2", "0-1|1-2", ["is read as a heading"]),
        ("a,b / b", "a-b", []),
        ("a,b,1,1,1 / b,c,1,0,1 / c,d,1,1,0", "a-b|b-c|c-d", ["columns after"]),
    ],
)
def test_edge_lists(text, edges, warnings):
    source = source_of(text)
    assert edges_of(source) == edges
    require_warnings(source, warnings)


@pytest.mark.parametrize(
    "text",
    [
        "0.0,1.0,0.0 / 1.0,0.0,1.0 / 0.0,1.0,0.0",
        "0.00e+00 1.00e+00 0.00e+00 / 1.00e+00 0.00e+00 1.00e+00 / 0.00e+00 1.00e+00 0.00e+00",
        "1,1,0 / 1,1,1 / 0,1,1",
        "id,a,b,c / a,0,1,0 / b,1,0,1 / c,0,1,0",
        ",a,b,c / a,1,1,0 / b,1,1,1 / c,0,1,1",
        ",a,b,c / a,,1, / b,1,,1 / c,,1,",
        "a,b,c / 0,1,0 / 1,0,1 / 0,1,0",
        "a,0,1,0 / b,1,0,1 / c,0,1,0",
        "a,b,c / False,True,False / True,False,True / False,True,False",
        "id,a,b / a,0,5 / b,7,0",
    ],
)
def test_an_adjacency_matrix_is_no_edge_list(text):
    with pytest.raises(InputError, match="f:1: this is an adjacency matrix"):
        edges_of(source_of(text))


@pytest.mark.parametrize(
    "text",
    [
        "1,1,0 / 0,1,1 / 1,0,1",
        "1 1 1 / 0 1 1",
        "1.0,1.0,0.0,0.0 / 0.0,1.0,1.0,1.0",
        ",a,b,c / e,1,1,0 / f,0,1,1",
        "1,,1 / ,1,1,1",
    ],
)
def test_an_incidence_matrix_is_no_set_list(text):
    with pytest.raises(InputError, match="f:1: this is a matrix of zeros and ones"):
        sets_of(source_of(text))


@pytest.mark.parametrize(
    ("text", "header", "sets", "warnings"),
    [
        (",0,1 / 3,0,2 / 5,2,4 / 7,4,0", None, "0+2|2+4|0+4", LABELS),
        (",0,1 / 7,a,b / 3,b,c", None, "a+b|b+c", LABELS),
        (",0,1 / 3,0,2 / 5,2,4", False, "0+1|0+2+3|2+4+5", []),
        (",0,1 / 3,0,2 / 3,2,4", None, "0+1|0+2+3|2+3+4", ["If it is a heading"]),
        (",a,b / x,a,c / y,b,c", None, "a+b|a+x+c|b+c+y", ["If it is a heading"]),
        (",a,b / ,a,c / b,c,d", None, "a+b|a+c|b+c+d", []),
        ("2,0,1 / 3,0,1 / 4,0,1", None, "0+1+2|0+1+3|0+1+4", []),
        ("0 1 / 1 1", None, "0+1|1", []),
        ("2 3 / 1 1 1", None, "2+3|1", []),
        ("0 2 2 / 2 0 1", None, "0+2|0+1+2", []),
        ("0 1 / 2 2 0", None, "0+1|0+2", []),
        ("- a b / - b c", None, "-+a+b|-+b+c", ["f:1: '-' is read as a vertex. " + BULLET]),
        ("a,b,c / b,d,- / c,?", None, "a+b+c|b+d+-|c+?", ["f:2: '-'"]),
        ("* ann,bob / * bob,bob", None, "* ann+bob|bob+* bob", [BULLET]),
        ("-a b / b c-", None, "-a+b|b+c-", []),
    ],
)
def test_set_lists(text, header, sets, warnings):
    source = source_of(text, header)
    assert sets_of(source) == sets
    require_warnings(source, warnings)


def test_a_heading_with_more_words_than_there_are_columns_chooses_none():
    source = source_of("vertex name weight\n1 5\n2 6\n3 7\n")
    assert read_values(source, Graph.of(["1", "2", "3"], []), probabilities=False) == [5, 6, 7]
