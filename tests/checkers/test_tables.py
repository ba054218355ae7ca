"""Edge lists, set lists and side files, as spreadsheets, data frames and people write them."""

import csv
import io
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlll_checkers.errors import InputError
from certlll_checkers.graph import Graph
from certlll_checkers.readers import formats
from certlll_checkers.readers.side_files import read_blocks, read_values
from certlll_checkers.readers.source import Source


def source_of(text, header=None, name="f"):
    return Source.decode(name, text.encode(), header=header)


def require_warnings(source, expected):
    """Each warning holds its expected words, and there is no other."""
    assert len(source.warnings) == len(expected), source.warnings
    assert all(words in warning for words, warning in zip(expected, source.warnings, strict=True)), (
        source.warnings
    )


def edges_of(graph):
    """The edges as `u-v`, then the isolated vertices, all in the order of the vertices."""
    names = graph.names
    edges = [f"{names[u]}-{names[v]}" for u, row in enumerate(graph.adjacent) for v in row if u < v]
    return "|".join(edges + [names[u] for u, row in enumerate(graph.adjacent) if not row])


def sets_of(hypergraph):
    return "|".join("+".join(hypergraph.names[vertex] for vertex in edge) for edge in hypergraph.lines)


HEADING = "is read as a heading"
MAY_BE_HEADING = "If it is a heading, add header=True; if not, header=False"
MAY_BE_SIZE = "If it is a size line, add header=True"
MIXED = "mixes separators"
SEVERAL_WORDS = "a name may hold several words"


@pytest.mark.parametrize(
    ("name", "text", "edges", "warnings"),
    [
        ("a.csv", "source,target\nAnn,Room 1\nBob,Room 2\n", "Ann-Room 1|Bob-Room 2", []),
        ("a.csv", ",source,target\n0,0,1\n1,0,2\n2,0,3\n", "0-1|0-2|0-3", []),
        (
            "a.csv",
            "id,source,target\n1,10,20\n2,20,30\n",
            "10-20|20-30",
            ["other than 'source' and 'target'"],
        ),
        ("a.csv", "Source,Target,Type\na,b,Undirected\n", "a-b", ["columns other than"]),
        ("a.csv", "source,target,weight\na,b,2\n", "a-b", ["columns other than"]),
        ("a.csv", "u,v\nann,bob\nbob,cy\n", "u-v|ann-bob|bob-cy", [MAY_BE_HEADING]),
        ("a.csv", "u,v\na,b\n", "u-v|a-b", [MAY_BE_HEADING]),
        ("a.csv", "0,1\nann,bob\nbob,cy\n", "0-1|ann-bob|bob-cy", [MAY_BE_HEADING]),
        ("a.csv", "0,1\n5,6\n6,7\n", "0-1|5-6|6-7", [MAY_BE_HEADING]),
        ("a.csv", "0,1\n0,1\n1,2\n2,3\n", "0-1|1-2|2-3", [MAY_BE_HEADING]),
        ("a.csv", "0,1\n1,2\n2,3\n", "0-1|1-2|2-3", []),
        ("a.txt", "0 1\n5 6\n6 7\n", "0-1|5-6|6-7", []),
        ("a.csv", "gene1,gene2\nann,bob\nbob,cy\n", "gene1-gene2|ann-bob|bob-cy", [MAY_BE_HEADING]),
        ("a.csv", "v1,v2\nv3,v4\n", "v1-v2|v3-v4", []),
        ("a.edges", "ann,#sat\nbob,#sat\nann,bob\n", "ann-#sat|ann-bob|#sat-bob", []),
        ("a.edges", "ann,#sat\n#sat,bob", "ann-#sat|#sat-bob", []),
        ("a.edges", "a,b\n#sat,b\n", "a-b", ["2: '#sat,b' is read as a comment"]),
        ("a.edges", "#source,target\na,b\n", "a-b", []),
        ("a.edges", "Paris_(France) Lyon\nLyon f(x)\n", "Paris_(France)-Lyon|Lyon-f(x)", []),
        ("a.edges", "Room #1,C#\nC#,50% off\n(a),(b)\n", "Room #1-C#|C#-50% off|(a)-(b)", []),
        ("a.edges", "a b #note\nb c #more\n", "a-b|b-c", ["1: a word that starts with #"]),
        ("a.edges", "a,b # note\n", "a-b", ["is read as a comment"]),
        ("a.edges", 'a b # 5", "x\nb c\n', "a-b|b-c", []),
        ("a.edges", "1,2 #note\n(2,3) # note\n", "1-2|2-3", []),
        ("a.txt", "0 1 {}\n1 2 {'weight': 3}\n", "0-1|1-2", []),
        ("a.txt", "0,1,{}\n1,2,{'weight': 3, 'color': 'red'}\n", "0-1|1-2", []),
        ("a.txt", "5 3\n0 1\n1 2\n2 3\n", "0-1|1-2|2-3|3-5", [MAY_BE_SIZE]),
        ("a.txt", "2 3\n1 2\n1 3\n", "1-2|1-3|2-3", [MAY_BE_SIZE]),
        ("a.txt", "2 3\n1 2\n1 4\n", "1-2|1-4|2-3", []),
        ("a.txt", "3\n1 2\n2 3\n", "1-2|2-3", [MAY_BE_SIZE]),
        ("a.edges", "3 2\n1 2 7\n2 3 8\n", "1-2|2-3", ["is read as a size line", "columns after"]),
        ("a.txt", "# Nodes: 3\n# FromNodeId\tToNodeId\n7\t2\n2\t3\n", "2-3|2-7", []),
        ("a.txt", "1\t2\n2 3\n3 \t4\n", "1-2|2-3|3-4", []),
        ("a.edges", "1\t2 0.5\n2\t3 0.5\n", "1-2|2-3", ["columns after"]),
        ("a.txt", "ann\tbob\nbob cy\n", "ann-bob|bob-cy", [MIXED]),
        ("a.edges", "ann,bob\nbob cy\n", "ann-bob|bob-cy", [MIXED]),
        ("a.edges", "ann,bob\nbob;cy\n", "ann-bob|bob-cy", [MIXED]),
        ("a.csv", "ann,bob\nann,cy\nDee Fox\n", "ann-bob|ann-cy|Dee Fox", [SEVERAL_WORDS]),
        ("a.tsv", "New York\tYork\nYork\tSan Jose\n", "New York-York|York-San Jose", []),
        ("a.tsv", "\tsource\ttarget\n0\t5\t6\n1\t6\t7\n", "5-6|6-7", []),
        ("a.txt", "\t1\t2\n\t2\t3\n", "1-2|2-3", []),
        ("a.csv", '"","from","to"\n"1","a","b"\n"2","b","c"\n', "a-b|b-c", []),
        ("a.csv", '"","V1","V2"\n"1",5,6\n"2",6,7\n', "5-6|6-7", [HEADING]),
        ("a.csv", ",0,1\n0,5,6\n1,6,7\n", "5-6|6-7", [HEADING]),
        ("a.txt", '"from" "to"\n"1" 5 6\n"3" 6 7\n', "5-6|6-7", [HEADING]),
        ("a.txt", "from to\n1 a b\n2 b c\n", "a-b|b-c", [HEADING]),
        ("a.txt", "from to\n1 2 9\n2 3 9\n", "1-2|2-3", [HEADING, "If it numbers the rows", "columns after"]),
        ("a.edges", "id,u,v\n1,10,20\n2,20,30\n", "10-20|20-30", [HEADING, "other than 'u' and 'v'"]),
        ("a.csv", "who,whom,weight\nann,bob,2\n", "ann-bob", [HEADING, "columns other than"]),
        ("a.csv", "weight,Target Node,source_id\n2,a,b\n", "a-b", ["columns other than"]),
        ("a.csv", 'source,target,note\na,b,"one\ntwo"\nb,c,\n', "a-b|b-c", ["columns other than"]),
        ("a.csv", "source,target,type\na,b,x\nc,,x\nd\n", "a-b|c|d", ["only one end", "columns other than"]),
        ("a.csv", "source,target\nsource,a\n", "source-a", [HEADING]),
        ("a.csv", "sep=;\nsource;target;w;;\nLee, A;b;0,5;;\n;;;;\n", "Lee, A-b", ["columns other than"]),
        ("a.edges", "sep=|\na b|c,d\n", "a b-c,d", []),
        ("a.edges", "1;2;0,5\n2;3;1\n", "1-2|2-3", ["columns after"]),
        ("a.csv", ",,source,target\n,,a,b\n", "a-b", []),
        ("a.csv", "My graph,,\nsource,target,\na,b,\n", "a-b", ["'My graph' is read as a title"]),
        ("a.csv", "My graph\n\na,b\n", "a-b", ["is read as a title"]),
        ("a.txt", "My graph\n\nfrom to\na b\n", "a-b", ["is read as a title", HEADING]),
        ("a.edges", "1 2\n\n2,3\n", "1-2|2-3", []),
        ("a.csv", 'a , "b, c"\n a,\td\n', "a-b, c|a-d", []),
        ("a.csv", "Ann,bob\nann,bob\n", "Ann-bob|bob-ann", ["look alike"]),
        ("a.csv", "1,3\n2,1E+00\n3,2\n", "1-3|3-2|2-1E+00", ["is read as a vertex", "look alike"]),
        ("a.csv", "Ann,b\nb,Ann.\n", "Ann-b|b-Ann.", ["look alike"]),
        ("a.csv", "A,b\na,b\n", "A-b|b-a", []),
        ("a.csv", "a,b\nb,NA\n", "a-b|b-NA", ["missing value"]),
        ("a.csv", "a,b,2\nb,c,3\n", "a-b|b-c", ["columns after"]),
        ("a.gr", "1 2\n", "1-2", []),
    ],
)
def test_an_edge_list(name, text, edges, warnings):
    source = source_of(text, name=name)
    assert edges_of(formats.read(source)) == edges
    require_warnings(source, warnings)


@pytest.mark.parametrize(
    ("text", "header", "edges", "warnings"),
    [
        ("u,v\nann,bob\n", True, "ann-bob", []),
        ("u,v\nann,bob\n", False, "u-v|ann-bob", []),
        ("5 3\n0 1\n1 2\n2 3\n", True, "0-1|1-2|2-3", []),
        ("5 3\n0 1\n1 2\n2 3\n", False, "0-1|1-2|2-3|3-5", []),
        ("a b\n1 2\n", False, "a-b|1-2", ["'a' is read as a vertex"]),
        ("a,b\nb,c\n", True, "b-c", ["left out, because of header=True"]),
        ("from,to\nto,from\n", False, "from-to", ["read as data, because of header=False"]),
        ("who,whom,how\na,b,well\n", True, "a-b", ["columns other than 'who' and 'whom'"]),
    ],
)
def test_the_user_settles_the_first_row_of_an_edge_list(text, header, edges, warnings):
    source = source_of(text, header)
    assert edges_of(formats.read(source, "edges")) == edges
    require_warnings(source, warnings)


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("edges", "a,b,friend\n", "1: expected two vertices and 1 number"),
        ("edges", "source,target\na,b\nsource,target\n", "3: a heading stands below"),
        ("edges", "id,source,target\n1,a,b\nid,source,target\n", "3: a heading stands below"),
        ("edges", "id,source,target\n1,Lee, A,b\n2,b,c\n", "2: expected a row that fits"),
        ("edges", "id,source,target\n1,a,b\n2\n", "3: expected a row that fits"),
        ("edges", "id source target\n1 a b\nc d\n", "3: expected a row that fits"),
        ("edges", ",{}\n", "1: the file holds no vertex"),
        ("edges", "source,target\n", "1: the file holds no vertex"),
        ("edges", ",a,b\na,0,1\nb,1,0\n", "1: this is an adjacency matrix"),
        ("edges", "0 1 1\n1 0 0\n1 0 0\n", "1: this is an adjacency matrix"),
        ("edges", "(0, 0) (0, 1) {}\n", "1: brackets"),
        ("edges", "f(x,y),z\n", "1: brackets"),
        ("edges", 'a,b\n"c,d\ne,f\n', "2: "),
        ("edges", 'a,"b\nc",d\n', "1: "),
        ("sets", 'a,"b\nc",d\n', "1: the name 'b\\nc' spans lines"),
        ("sets", "[[1, 2], [2, 3]]\n", "1: brackets"),
        ("sets", "{1 2} {2 3}\n", "1: brackets"),
    ],
)
def test_a_table_is_refused(format, text, message):
    with pytest.raises(InputError, match="^f:" + re.escape(message)):
        formats.read(source_of(text), format)


@pytest.mark.parametrize(
    ("text", "header", "sets", "warnings"),
    [
        (
            "Ann Lee,Bob Ray\nBob Ray,Cy Fox\nCy Fox,Ann Lee\n",
            None,
            "Ann Lee+Bob Ray|Bob Ray+Cy Fox|Ann Lee+Cy Fox",
            [],
        ),
        ("e1: a b\ne2: b c\ne3: c a\n", None, "a+b|b+c|a+c", ["read as labels"]),
        ("Team A: Ann Lee, Bob\nTeam B: Bob, Cy\n", None, "Ann Lee+Bob|Bob+Cy", ["read as labels"]),
        ("A = {1, 2}\nB={2, 3}\n", None, "1+2|2+3", ["read as labels"]),
        ("e1: a b\nb c\n", None, "e1:+a+b|b+c", ["If it is a label"]),
        ("e1,a,b\ne2,b,c\n", None, "e1+a+b|b+e2+c", ["If it is a label"]),
        ("{1, 2, 3}\n{3, 4},\n", None, "1+2+3|3+4", []),
        ("{Ann Lee, Bob}\n[Bob; Cy]\n", None, "Ann+Lee+Bob|Bob+Cy", [MIXED]),
        ("{Ann Lee, Bob}\n[Bob, Cy]\n", None, "Ann Lee+Bob|Bob+Cy", []),
        ("1 2,3\n3,4 5\n", None, "1+2+3|3+4+5", []),
        ("a b\tc\nb c\td\n", None, "a+b+c|b+c+d", []),
        ("{v1 v2\tv3}\n", None, "v1+v2+v3", []),
        ("ann  bob\tcy\n", None, "ann+bob+cy", [MIXED]),
        ("ann bob \tcy\nbob\tdee\n", None, "ann+bob+cy|bob+dee", [MIXED]),
        ("ann bob\tcy\nbob\tcy\n", None, "ann bob+cy|cy+bob", []),
        ("a b,c d\nc d,e\n", None, "a b+c d|c d+e", [SEVERAL_WORDS]),
        ("a,b,c\nc,d,\n,,\n", None, "a+b+c|c+d", []),
        (",0,1,2\n0,a,b,c\n1,c,d,\n", None, "a+b+c|c+d", [HEADING, "first column is read as labels"]),
        ("m1,m2\nann,bob\n", None, "m1+m2|ann+bob", [MAY_BE_HEADING]),
        ("m1,m2\nann,bob\n", True, "ann+bob", []),
        ("m1,m2\nann,bob\n", False, "m1+m2|ann+bob", []),
        ("set,m1,m2\nA,ann,bob\n", True, "ann+bob", ["first column is read as labels"]),
        ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n', True, "5+6|6+7", ["first column is read as labels"]),
        ("2 4\n1 2 3\n2 3 4\n", None, "2+4|1+2+3|2+3+4", [MAY_BE_SIZE]),
        ("2 4\n1 2 3\n2 3 4\n", True, "1+2+3|2+3+4", []),
        ("a|b\n", None, "a|b", ["no line has two names"]),
    ],
)
def test_a_set_list(text, header, sets, warnings):
    source = source_of(text, header)
    assert sets_of(formats.read(source, "sets")) == sets
    require_warnings(source, warnings)


def test_a_table_of_memberships_is_no_set_list():
    with pytest.raises(InputError, match=r"^f:3: expected a label of its own"):
        formats.read(source_of("edge,node\n1,a\n1,b\n", True), "sets")


NAMES = ["Ann Lee", "bob", "C#", "50% off", "f(x)", "Lee, A", 'the "boss"', "Zoë", "Room #1", "x;y"]


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@given(
    st.lists(st.lists(st.sampled_from(NAMES), min_size=2, max_size=2, unique=True), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.permutations(range(4)),
)
def test_what_the_csv_module_writes_is_read_back(pairs, delimiter, quoting, order):
    rows = [["id", "source", "target", "note"], *([k, *pair, "as is"] for k, pair in enumerate(pairs))]
    text = written([[row[column] for column in order] for row in rows], delimiter=delimiter, quoting=quoting)
    graph = formats.read(source_of(text, name="a.csv"))
    found = {frozenset((graph.names[u], graph.names[v])) for u, row in enumerate(graph.adjacent) for v in row}
    assert found == set(map(frozenset, pairs))


@given(
    st.lists(st.lists(st.integers(1, 9), min_size=1, max_size=4), min_size=1),
    st.sampled_from(["{}", "v{}"]),
    st.data(),
)
def test_blanks_and_tabs_may_be_mixed(rows, spelling, data):
    gaps = st.sampled_from([" ", "\t", " \t", "  "])
    rows = [list(map(spelling.format, row)) for row in rows]
    text = "".join("".join(data.draw(gaps) + name for name in row) + "\n" for row in rows)
    names = list(dict.fromkeys(name for row in rows for name in row))
    assert formats.read(source_of(text, False), "sets").names == (
        sorted(names) if spelling == "{}" else names
    )


def graph_on(names):
    return Graph.of(names.split("|"), [])


@pytest.mark.parametrize("header", [None, True, False])
@pytest.mark.parametrize(
    ("names", "text", "values"),
    [
        ("1|2", "1;0.6 %\n2;0.6 %\n", "0.006 0.006"),
        ("1|2", "1 0.6 %\n2 7%\n", "0.006 0.07"),
        ("ann", "vertex;p\nann;0,05\n", "0.05"),
        ("ann", "My table\n\nvertex,p\nann,0.05\n", "0.05"),
        ("ann", "Table 1\n\nann 0.05\n", "0.05"),
        ("ann", 'ann,"0,05"\n', "0.05"),
        ("ann", "sep=;\nvertex;p;;\nann;5,5 %;;\n;;;\n", "0.055"),
        ("Ann Lee|#sat", "#sat,1/2\nAnn Lee,0.25\n", "1/4 1/2"),
        ("0|1", ",vertex,p\n0,1,0.5\n1,0,0.25\n", "1/4 1/2"),
        ("0|1", ",0\n0,0.5\n1,0.25\n", "1/2 1/4"),
        ("0|1", "\tp\n0\t0.5\n1\t0.25\n", "1/2 1/4"),
        ("1|2", '"vertex" "p"\n"1" 2 0.5\n"2" 1 0.25\n', "1/4 1/2"),
        ("a|b", "vertex p\n1 b 0.5\n2 a 0.25\n", "1/4 1/2"),
        ("a|b", '"x"\n"a" 0.5\n"b" 0.25\n', "1/2 1/4"),
        ("0|1", "p,vertex\n1,0\n0,1\n", "1 0"),
        ("a|b", "Id,Label,weight,probability\n7,b,9,0.5\n8,a,9,0.25\n", "1/4 1/2"),
        ("vertex|p", "vertex p\np 0.5\nvertex 0.25\n", "1/4 1/2"),
        ("a|b", "a 0.5\nb,0.25 # note\n", "1/2 1/4"),
    ],
)
def test_plain_probabilities_need_no_option_and_heed_none(names, text, values, header):
    found = read_values(source_of(text, header), graph_on(names), probabilities=True)
    assert found == list(map(Fraction, values.split()))


@pytest.mark.parametrize(
    ("text", "values", "warnings"),
    [
        ("a;1,234\nb;0,5\n", "1.234 0.5", []),
        ("a,1.234\nb,5\n", "1.234 5", []),
        ("a;1.234\nb;5\n", "1.234 5", ["read as a decimal point"]),
        ("a 6 % note\nb 5\n", "6 5", ["not read as a percent sign"]),
        ("vertex,weight (%)\na,6\nb,5\n", "6 5", ["1: this speaks of percent"]),
        ("vertex,weight (%)\na,6%\nb,5%\n", "0.06 0.05", []),
        ("The weight of each vertex\na 6\nb 5\n", "6 5", []),
        ("weight table\na 6\nb 5\n", "6 5", []),
        ("id,p,weight\na,1,6\nb,1,5\n", "6 5", []),
    ],
)
def test_weights(text, values, warnings):
    source = source_of(text)
    assert read_values(source, graph_on("a|b"), probabilities=False) == list(map(Fraction, values.split()))
    require_warnings(source, warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1;1,234\n2;5\n", "1: the comma in '1,234' may start decimals or group thousands"),
        ("vertex;weight;note\n1;1,234\n2;5,678\n", "2: the comma in '1,234' may start"),
        ("vertex\tweight kg\n1\t1 200\n2\t3 400\n", "2: '1 200' is not a number"),
        ("1;1.234\n2;0,5\n", "1: '1.234' has a point, and the column has commas"),
        ("1;1 234\n2;5\n", "1: '1 234' is not a number"),
        ("vertex,weight\n1,1,5\n2,2,5\n", "2: expected a vertex and a number"),
        ("vertex,x,y\n1,1,5\n2,2,5\n", "1: cannot tell which column"),
        ("vertex,weight\n1,\n2,5\n", "2: expected a vertex and a number"),
        (
            "1,2\n1,7\n2,5\n",
            "2: vertex '1' stands on line 1 already. If line 1 is a heading, add header=True.",
        ),
    ],
)
def test_weights_are_refused(text, message):
    with pytest.raises(InputError, match="^f:" + re.escape(message)):
        read_values(source_of(text), graph_on("1|2"), probabilities=False)


def test_the_user_settles_a_heading_of_numbers():
    graph = graph_on("0|1")
    assert read_values(source_of("0,1\n0,7\n1,5\n", True), graph, probabilities=False) == [7, 5]
    assert read_blocks(source_of("0,1\n1\n0\n", True), graph) == [[1], [0]]
    for header in (None, False):
        with pytest.raises(InputError, match="header=True"):
            read_blocks(source_of("0,1\n1\n0\n", header), graph)


@pytest.mark.parametrize("header", [None, True, False])
@pytest.mark.parametrize(
    ("names", "text"),
    [
        ("a|b|c", "a b\nc\n"),
        ("a|b|c", "{a, b}\n{c}\n"),
        ("a|b|c", "My blocks\n\nfirst;second\na;b\nc;\n"),
        ("a|b|c", "B1: a b\nB2: c\n"),
        ("a|b|c", "block,first,second\nB1,a,b\nB2,c,\n"),
        ("0|1|2", ",0,1\n0,0,1\n1,2,\n"),
        ("Ann Lee|Bob Ray|Cy Fox", "Ann Lee\tBob Ray\nCy Fox\n"),
        ("a:|b|c:", "a: b\nc:\n"),
    ],
)
def test_plain_blocks_need_no_option_and_heed_none(names, text, header):
    assert read_blocks(source_of(text, header), graph_on(names)) == [[0, 1], [2]]
