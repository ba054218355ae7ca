"""Odd and damaged tables, each close to the edge of one of the readers' rules of thumb.

Most were found by a search for tables that a mutant reads differently. The expected values are the readers' own,
read over by a model: they hold a rule in place, where test_tables.py shows what it is for.
"""

import pytest

from certlll_checkers.errors import InputError
from certlll_checkers.graph import Graph
from certlll_checkers.readers import formats
from certlll_checkers.readers.edge_list import looks_like_edge_list
from certlll_checkers.readers.side_files import read_blocks, read_values
from certlll_checkers.readers.source import Source


def content(kind, source):
    """A table's content as one line. The kind of a side file names the vertices, as in `weights of a|b`."""
    if kind == "edges":
        graph = formats.read(source, kind)
        names = graph.names
        edges = [f"{names[u]}-{names[v]}" for u, row in enumerate(graph.adjacent) for v in row if u < v]
        return "|".join(edges + [names[u] for u, row in enumerate(graph.adjacent) if not row])
    if kind == "sets":
        hypergraph = formats.read(source, kind)
        return "|".join("+".join(hypergraph.names[vertex] for vertex in edge) for edge in hypergraph.lines)
    kind, vertices = kind.split(" of ")
    graph = Graph.of(vertices.split("|"), [])
    if kind == "blocks":
        return str(read_blocks(source, graph))
    return " ".join(map(str, read_values(source, graph, probabilities=kind == "probabilities")))


@pytest.mark.parametrize(
    ("kind", "header", "text", "expected", "warnings"),
    [
        ("blocks of a", True, "a\na\n", "[[0]]", []),
        ("blocks of a:|b|c:|d", None, "a: b\nc: d\n", "[[0, 1], [2, 3]]", []),
        ("blocks of a|=|b", None, "a = b\n", "[[0, 1, 2]]", []),
        ("blocks of a|b", None, "\t0\t1\nb\n\na\n", "[[1], [0]]", []),
        ("edges", None, "\t1\t2\n 2\t3\n", "1-2|2-3", []),
        ("edges", None, "\n#sat,b\na,b\n", "a-b", ["2: '#sat,b' is read as a comment"]),
        ("edges", None, "\n,b\nb,NA\n", "b-NA", ["3: 'NA' is read as a vertex"]),
        (
            "edges",
            None,
            '"from" "to"\n"a" 5 6\n"3" 6 7\n',
            "a-5|3-6",
            [
                "1: 'from to' is read as a heading, not as",
                "2: columns after the second are left out",
                "2: 'a' is read as a vertex",
            ],
        ),
        (
            "edges",
            None,
            "# of kids, age\na, b\nc,d\n",
            "a-b|c-d",
            ["1: '# of kids, age' is read as a comment"],
        ),
        ("edges", None, "#sat,bob\nann,#sat\n", "#sat-bob|#sat-ann", []),
        ("edges", None, ",source,target\n0,,b\n1,a,b\n", "b-a", ["2: a row with only one end is read as an"]),
        (
            "edges",
            None,
            "0\t1\t0\t5\n0\t1\t1\t5\n",
            "0-1",
            ["1: columns after the second are left out", "1: '0 1' is read as an edge. If it is a heading"],
        ),
        ("edges", None, "0\n0", "0", ["1: no line has two names, so the graph has"]),
        (
            "edges",
            None,
            "1  \n4 5 6\n",
            "4-5|1",
            ["1: columns after the second are left out", "1: '1' is read as a vertex. If it is a size line"],
        ),
        ("edges", None, "1,2 // note\n", "1-2", []),
        ("edges", None, "1;1\t234\n2;5\n", "2-5", ["1: '1 1 234' is read as a size line, not as"]),
        ("edges", None, "Al,b\nal,b\n", "Al-b|b-al", ["2: 'al' and 'Al' look alike, and are read"]),
        (
            "edges",
            None,
            "My graph\n1;2\n",
            "1-2",
            [
                "1: only semicolons are read as separators,",
                "1: 'My graph' is read as a heading, not as",
                "2: the first column is read as vertices",
            ],
        ),
        (
            "edges",
            False,
            "My graph\nx\n\nb,1\na,1\n",
            "b-1|1-a|My graph|x",
            ["1: only commas are read as separators, so a"],
        ),
        (
            "edges",
            None,
            "Table 1\n\n0,1,0\n",
            "0-1",
            ["1: 'Table 1' is read as a title", "3: columns after the second are left out"],
        ),
        (
            "edges",
            None,
            "a\n0.5\n",
            "a|0.5",
            ["1: 'a' is read as a vertex. If it is a heading", "1: no line has two names, so the graph has"],
        ),
        ("edges", None, 'a b # see ,"x\nb c\n', "a-b|b-c", []),
        ("edges", True, "a b 1\nccd\n", "ccd", ["2: no line has two names, so the graph has"]),
        (
            "edges",
            None,
            "a b,c  \nc d,e\n",
            "a b-c|c d-e",
            [
                "1: only commas are read as separators, so a",
                "1: 'a b c' is read as an edge. If it is a heading",
            ],
        ),
        ("edges", None, 'a,b\n"",""\n', "a-b", []),
        ("edges", None, "a,b\nsource,c\nc,target\na,b\n", "a-b|source-c|c-target", []),
        ("edges", None, "ann;1\nann bob;ann\nann bob\n", "ann-1|ann-ann bob", []),
        (
            "edges",
            None,
            'from to\n"5" 6 7\n',
            "5-6",
            ["1: 'from to' is read as a heading, not as", "2: columns after the second are left out"],
        ),
        (
            "edges",
            None,
            "from,to;to,from\n",
            "from,to-to,from",
            ["1: only semicolons are read as separators,"],
        ),
        (
            "edges",
            None,
            "id,source,target\n1,a,b\nidid,source,target\n",
            "a-b|source-target",
            ["2: columns other than 'source' and 'target'"],
        ),
        (
            "edges",
            True,
            "id,u\n1,d,b\n2\td\td\n",
            "d-b",
            ["1: the file mixes separators, so every", "3: self-loops are left out (1 in all)"],
        ),
        (
            "edges",
            None,
            "id,u,v\n1,1\n",
            "1",
            [
                "1: 'id u v' is read as a heading, not as an",
                "2: a row with only one end is read as an",
                "2: columns other than 'u' and 'v' are left",
                "2: no line has two names, so the graph has",
            ],
        ),
        ("edges", None, "sep=\t\na b\tc\n", "a b-c", []),
        (
            "edges",
            None,
            "set,m1,m2\n1,4\n",
            "1-4",
            ["1: 'set m1 m2' is read as a heading, not as", "2: columns other than 'set' and 'm1' are"],
        ),
        (
            "edges",
            None,
            "source\ttarget\tweight\n\nb\t2\n",
            "b-2",
            ["3: columns other than 'source' and 'target'", "3: 'b' is read as a vertex"],
        ),
        (
            "edges",
            None,
            'source,target,note\na,b,"one\n""two\nthree"\nb,c,\n',
            "a-b|b-c",
            ["2: columns other than 'source' and 'target'"],
        ),
        (
            "edges",
            True,
            "source,target,weight\na,b,,2\n",
            "a-b",
            ["2: columns after the second are left out"],
        ),
        ("edges", True, "u,v\n,;bob\nbob,cy\n", "bob-cy|;bob", []),
        (
            "edges",
            None,
            "u,v\n0,id,1\n",
            "0-id",
            [
                "1: 'u v' is read as a heading, not as an",
                "2: the first column is read as vertices",
                "2: columns after the second are left out",
                "2: 'id' is read as a vertex",
            ],
        ),
        (
            "edges",
            True,
            "vertex\tweight  kg\n1\t1 200\n\t2\t3 400\n",
            "1-200|2-400",
            ["1: the file mixes separators, so every", "2: columns other than 'vertex' and 'kg' are"],
        ),
        ("edges", True, "weight\n4\t2\t2\n", "2-4", ["2: columns after the second are left out"]),
        (
            "edges",
            None,
            "who;whom;#x\n2\n",
            "2",
            [
                "1: 'who whom #x' is read as a heading, not",
                "2: columns other than 'who' and 'whom' are",
                "2: no line has two names, so the graph has",
            ],
        ),
        ("edges", None, "é,è\na,b\n", "é-è|a-b", ["1: 'é è' is read as an edge. If it is a heading"]),
        ("edges", None, "Ａnn,b\nAnn,b\n", "Ａnn-b|b-Ann", ["2: 'Ann' and 'Ａnn' look alike, and are read"]),
        (
            "sets",
            None,
            "\t0\t3\n1\t2\t3\t5\n",
            "2+3+5",
            ["1: '0 3' is read as a heading", "2: the first column is read as labels, not"],
        ),
        ("sets", None, "\nsep=;\na;b\n", "sep=|a+b", ["2: 'sep=' is read as a set. If it is a heading"]),
        ("sets", None, "(0, 0\t (0, 1) {\n", "(0, 0+(0, 1) {", []),
        ("sets", None, "(a,b\n", "(a+b", []),
        (
            "sets",
            False,
            "0\tv\n%x\t0\n2\t1\n",
            "0+v|2+1",
            ["2: '%x\\t0' is read as a comment", "1: 'v' is read as a vertex"],
        ),
        (
            "sets",
            None,
            "1,2\n1\t1\tann\n",
            "1+2|1+ann",
            [
                "1: the file mixes separators, so every",
                "1: '1 2' is read as a set. If it is a size line",
                "2: 'ann' is read as a vertex",
            ],
        ),
        (
            "sets",
            None,
            "1,v4\n2,v4\n",
            "1+v4|v4+2",
            ["1: '1' is read as a vertex", "1: 'v4' is read as a vertex"],
        ),
        (
            "sets",
            True,
            "1;2;0,5\n2;#x;1\n",
            "2",
            [
                "2: a word that starts with # is read as a",
                "1: '1 2 0 5' is left out, because of",
                "2: no line has two names",
            ],
        ),
        ("sets", None, "1;2;3\n2,0,2\n", "1+2+3|0+2", ["1: '1 2 3' is read as a set. If it is a size line"]),
        (
            "sets",
            None,
            "3,3,2\nb,b\nsource,d\n",
            "3+2|b|source+d",
            ["1: '3 3 2' is read as a set. If it is a heading"],
        ),
        (
            "sets",
            None,
            'A = {1 2}\nB={"a", 3}\n',
            "1+2|a+3",
            ["1: 'A' and the like are read as labels", "2: 'a' is read as a vertex"],
        ),
        (
            "sets",
            None,
            "Ann LeeAnn\tBob Ray;Cy Fox\n",
            "Ann LeeAnn+Bob Ray;Cy Fox",
            ["1: only tabs are read as separators, so a"],
        ),
        (
            "sets",
            None,
            "My ,graph\n\na;b\n",
            "My+graph|a+b",
            ["1: the file mixes separators, so every", "1: 'My graph' is read as a set. If it is a heading"],
        ),
        (
            "sets",
            None,
            "My graph\nx\n\nset\tm1\tm2\n1\n0\tc\n2\n",
            "My+graph|x|set+m1+m2|1|0+c|2",
            ["1: the file mixes separators, so every", "1: 'My graph' is read as a set. If it is a heading"],
        ),
        ("sets", None, "[(a) b]\n", "(a)+b", []),
        ("sets", None, "a),b\n", "a)+b", []),
        ("sets", None, "a,ann\nb,bob\n", "a+ann|b+bob", ["1: 'a ann' is read as a set. If it is a heading"]),
        ("sets", None, "a,b\nsep=,\nb,c\n", "a+b|sep=|b+c", []),
        ("sets", None, "a,b),c\n", "a+b)+c", []),
        ("sets", None, "a:1 b:2\na:1 d\n", "a:1+b:2|a:1+d", []),
        ("sets", None, "a:1 c b:2\nc d\n", "a:1+c+b:2|c+d", []),
        (
            "sets",
            None,
            "ann bob\t cy\nbob\tdee\n",
            "ann+bob+cy|bob+dee",
            ["1: the file mixes separators, so every"],
        ),
        ("sets", True, "b a\nc\nc,d\n", "c|c+d", []),
        ("sets", None, "e1,a\ne1,b\n", "e1+a|e1+b", []),
        ("sets", None, "e1:  b\nb c\n", "e1:+b|b+c", ["1: 'e1:' is read as a vertex"]),
        ("sets", None, "e1: a;b\n;;\ne2: b;c\n", "a+b|b+c", ["1: 'e1' and the like are read as labels"]),
        ("sets", None, "e: a b\ne: b c\n", "e:+a+b|e:+b+c", ["1: 'e:' is read as a vertex"]),
        ("sets", None, "u,v,w\na,b,c\n", "u+v+w|a+b+c", ["1: 'u v w' is read as a set. If it is a heading"]),
        (
            "sets",
            None,
            "who,whom\na\nx:\n",
            "who+whom|a|x:",
            ["1: 'who whom' is read as a set. If it is a heading", "3: 'x:' is read as a vertex"],
        ),
        (
            "sets",
            False,
            "who,whom,weight\nann,bob\t2\n",
            "who+whom+weight|ann+bob\t2",
            ["2: only commas are read as separators, so a"],
        ),
        ("weights of 0|1", None, ",,who,value\n1,x,0,5\n0,y,1,6\n", "5 6", []),
        ("weights of 0|1", None, "weight,who,note\n1,0,x\n0,1,y\n", "1 0", []),
        ("weights of a", None, "# percent\nvertex,weight\na,6\n", "6", []),
        ("weights of a", None, "sep=|\na|1.234\n", "617/500", []),
        ("weights of a|b", None, "vertex,weight (%),\nb,5%\na,1.234\n", "617/500 1/20", []),
    ],
)
def test_a_table_is_read(kind, header, text, expected, warnings):
    source = Source("f", text.encode(), header=header)
    assert content(kind, source) == expected
    for found, start in zip(source.warnings, warnings, strict=True):
        assert found.startswith(f"f:{start}")


@pytest.mark.parametrize(
    ("kind", "header", "text", "message"),
    [
        (
            "blocks of 0|1",
            None,
            " 0 {}\n-1\n0\n",
            "1: brackets may only enclose all the names of a line, and",
        ),
        ("blocks of 0|1", False, "0\t1\nx:\t0\n1\t1\n", "2: the graph has no vertex 'x:'."),
        (
            "blocks of 0|1",
            None,
            "7\n#x\n0\n",
            "1: the graph has no vertex '7'. If line 1 is a heading, add header=True.",
        ),
        ("blocks of 0|1", None, "x\n0 x: 1\n", "2: the file ends without vertex '0'."),
        ("blocks of a", None, "\n", "1: the file ends without vertex 'a'."),
        ("blocks of a", True, "0,a\n", "1: the graph has no vertex '0'."),
        ("blocks of a", None, 'My graph\nx\n\na b\na "1"\n\n', "4: the graph has no vertex 'b'."),
        (
            "blocks of a|b|c",
            None,
            ",0,1\na\n\nc\n",
            "2: expected a label of its own and then all the names of",
        ),
        ("blocks of a|b|c", True, "7\nann\na c\n", "3: the file ends without vertex 'b'."),
        (
            "blocks of a|b|c",
            False,
            "a,b\nb\nann\nc\n",
            "2: vertex 'b' stands on line 1 already. If line 1 is a heading, add header=True.",
        ),
        ("blocks of a|b|c", False, "block\n0,a\n1,b,c\n", "2: the graph has no vertex '0'."),
        ("blocks of a|b|c", True, "block;member\n0;b\n1;a;ann\n2;c\n", "2: the graph has no vertex '0'."),
        (
            "blocks of a|b|c",
            None,
            "first 1\nc b a\n",
            "1: the graph has no vertex 'first'. If line 1 is a heading, add header=True.",
        ),
        ("edges", None, '"a"x,b\n', "1: "),
        ("edges", None, '"from" ;to"\n"1" 5 6\n"3" 6 7\n', "1: "),
        ("edges", None, ",0,1\n0,0,101,2,\n", "2: expected two vertices, found '0 0 101 2'"),
        ("edges", None, ",a,b\na,01\nb,1,0\n", "3: '1' and '01' may be one vertex or two"),
        ("edges", None, ",vertex,p\n,0,1,0.5\n1,0,0.25\n", "2: expected two vertices, found '0 1 0.5'"),
        ("edges", True, "0,1,0\n", "1: the file holds no vertex."),
        ("edges", None, "0,1,1\n1,,\n1,,\n", "1: this is an adjacency matrix"),
        ("edges", None, "1 1 10\n1 heavy\n", "2: expected two vertices and 1 number(s), like the first"),
        ("edges", False, "1;1,234\n2,;5\n", "2: expected two vertices and 1 number(s), like the first"),
        ("edges", None, "2,3\n1,1,a\n2,2,1\n", "2: expected two vertices and 1 number(s), like the first"),
        ("edges", None, "3 2\n1 2 7\n2 #x 8\n\n", "2: expected two vertices, found '1 2 7'"),
        ("edges", None, ": a b\nb c\n", "1: expected two vertices and 1 number(s), like the first"),
        (
            "edges",
            True,
            "The weight of each vertex\n 6\nb 5\n",
            "3: expected a row that fits the heading 'The weight of each",
        ),
        ("edges", None, "a b\tc\nb c# x ydid", "2: 'c#' needs a pair of double quotes around the name."),
        ("edges", None, "a b\nb c\n\nfrom to\n", "4: a heading stands below other lines"),
        ("edges", None, "a b\nfrom to\nb c\n", "2: a heading stands below other lines"),
        ("edges", None, "c,a,d\na,b,c\n", "1: expected two vertices and 1 number(s), like the first"),
        ("edges", None, "id;u\n0;a;c\n1;b;c;#x\n", "2: expected two vertices, found '0 a c'"),
        ("edges", None, 'sep=|\na|"b\nc"|d\n', "2: a name lacks its pair of double quotes."),
        (
            "edges",
            True,
            "set m1 m2\n0 0\n1 1 5\n",
            "2: expected a row that fits the heading 'set m1 m2', found",
        ),
        ("edges", None, "u\tweight\na\ta\t5\n", "2: expected two vertices, found 'a a 5'"),
        ("edges", None, "u v w\n1(a)20.5\n", "1: expected two vertices and 1 number(s), like the first"),
        (
            "edges",
            None,
            "vertex,x,y\n1,1,5\n2,a,;\n",
            "1: expected two vertices and 1 number(s), like the first",
        ),
        (
            "edges",
            None,
            "weight,u,v\nv4,v2,v2,5\n",
            "1: expected two vertices and 1 number(s), like the first",
        ),
        (
            "edges",
            None,
            "{Ann Lee, Bob}\n[Bob, Cy]]\n",
            "2: brackets may only enclose all the names of a line, and",
        ),
        ("probabilities of 0|1", None, 'value,who\n"a",5%\n0,0.25\n', "2: the graph has no vertex '5%'."),
        ("probabilities of a", None, ";0\na\n", "2: expected a vertex and a number, found 'a'."),
        ("probabilities of a", None, "vertex,weight (%)\n0,a\n", "2: the graph has no vertex '0'."),
        (
            "probabilities of a|b",
            False,
            " x weight\n1 weight 0.5\n2 b 0\n",
            "2: expected a vertex and a number, found '1 weight 0.5'",
        ),
        (
            "probabilities of a|b",
            False,
            "a\ta\nb\t0.5\n",
            "1: 'a' is not a number such as 1/8, 0.125, 1e-3 or 2^-10.",
        ),
        (
            "probabilities of a|b",
            False,
            "who,how\n1,b,5%\nid a 0.5\n",
            "2: expected a vertex and a number, found '1 b 5%'",
        ),
        (
            "sets",
            True,
            "\n[[claim]]\nname = ''\n",
            "2: brackets may only enclose all the names of a line, and",
        ),
        ("sets", None, "((a) b)\n", "1: brackets may only enclose all the names of a line, and"),
        ("sets", None, "(a,b))\n", "1: brackets may only enclose all the names of a line, and"),
        ("sets", None, "0,1,1\n1,1,0\n1\n", "1: this is a matrix of zeros and ones"),
        (
            "sets",
            None,
            'My graph\n1\tc\ta\n2\td\t"\n3\tb\tweight\n',
            "3: '\"' needs a pair of double quotes around the name.",
        ),
        ("sets", None, "a ()\n", "1: brackets may only enclose all the names of a line, and"),
        ("sets", None, "a b)\n", "1: brackets may only enclose all the names of a line, and"),
        (
            "sets",
            None,
            "{Ann Lee, Bob}\n,Bob; Cy]\n",
            "2: brackets may only enclose all the names of a line, and",
        ),
        ("weights of 0|1", None, ",x\n1,1,3\n0,0.25\n", "2: expected a vertex and a number, found '1 1 3'"),
        (
            "weights of 0|1",
            True,
            "0 (a)\n1\t0\n0 NA\n\n",
            "3: 'NA' is not a number such as 1/8, 0.125, 1e-3 or 2^-10.",
        ),
        ("weights of 0|1", True, "0,1\n0,7\n1,5\n1,6\n", "2: vertex '0' stands on line 1 already."),
        ("weights of 0|1", None, ";x\n,1,0,7\n2,0,1,7\n", "2: cannot tell which column holds the vertices"),
        (
            "weights of 0|1",
            False,
            "id,name,value\n5%\n0.5,NA\n",
            "2: expected a vertex and a number, found '5%'.",
        ),
        (
            "weights of 1|2",
            None,
            '"a" p\n0 2 0\n1 1 5%\n',
            "2: expected a vertex and a number, found '0 2 0'",
        ),
        ("weights of 1|2", None, "1;1,2,3\n2;5\n", "1: '1,2,3' is not a number such as 1/8, 0.125, 1e-3 or"),
        ("weights of 1|2", None, "a\n\n\n1;0,5\n2 x:\n", "5: expected a vertex and a number, found '2 x:'."),
        ("weights of a", True, ",0\n5%,a\n", "2: the graph has no vertex '5%'."),
        ("weights of a", True, "0;1\n1;a;0,5;7\n", "2: expected a vertex and a number, found '1 a 0,5 7'."),
        ("weights of a", True, "5%\n", "1: expected a vertex and a number, found '5%'."),
        ("weights of a", False, "vertex\n1 a\n", "2: the graph has no vertex '1'."),
        ("weights of a", None, "who;x;y\n0.5;a\n", "1: cannot tell which column holds the values"),
        (
            "weights of a|b",
            None,
            "\t(a)\na\t0\t7\nb\t0.25\t7\n",
            "1: expected a vertex and a number, found 'a'.",
        ),
        ("weights of a|b", None, "value,who\n1,0,5\n2,1.234,b\n", "2: the graph has no vertex '5'."),
        (
            "weights of a|b",
            None,
            "who 3\n1 a 0\n2 b 0.25\n",
            "1: the graph has no vertex 'who'. If line 1 is a heading, add header=True.",
        ),
        (
            "weights of a|b|c",
            True,
            "vertex weight (%)\na 0.25\nc,0,5\nb\n",
            "3: expected a vertex and a number, found 'c 0 5'",
        ),
    ],
)
def test_a_table_is_refused(kind, header, text, message):
    with pytest.raises(InputError) as caught:
        content(kind, Source("f", text.encode(), header=header))
    assert str(caught.value).startswith(f"f:{message}")
    assert ("If line 1 is a heading" in str(caught.value)) == ("If line 1 is a heading" in message)


@pytest.mark.parametrize(
    ("text", "is_edge_list"),
    [
        ("\n\n", False),
        ("\nother = other1\n", False),
        (', b # 5", x\nb c\n', True),
        (",,source,\n ,a,b\n", True),
        ("0,3\n3\n", False),
        ("0.5\nd\td\t-1\n", True),
        ("0;1;1;1\n", False),
        ("2,3\n0,v3,3\n", False),
        ("Title\n\nwho\n3 2 5\n", False),
        ("a %b-NA", False),
        ('a,a",b\n,\n', False),
        ("u\n2;2;5\nb;1;5\n", False),
        ("weight\tu\tv\n0\t1\t4\n1\t3\n", True),
    ],
)
def test_the_guess_of_an_edge_list(text, is_edge_list):
    assert looks_like_edge_list(Source("f", text.encode())) == is_edge_list


@pytest.mark.parametrize(("digits", "may_count"), [(4000, True), (4001, False), (5000, False)])
def test_a_first_row_of_too_many_digits_is_no_size_line(digits, may_count):
    source = Source("f", b"9" * digits + b"\n1 2\n")
    formats.read(source, "sets")
    assert any("size line" in warning for warning in source.warnings) == may_count
