"""What the readers guess, what they warn of, and the line and cause that they give for a refusal."""

import bz2
import gc
import gzip
import lzma
import random
import re
from hashlib import sha256

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
from certlll_checkers.errors import InputError, quote
from certlll_checkers.hypergraph import NO_LINE, Hypergraph
from certlll_checkers.readers import dimacs, formats
from certlll_checkers.readers.side_files import Listed, read_blocks, read_values
from certlll_checkers.readers.source import Source, read_bytes
from support import graph_input, instance_of

CLAIM = "[[claim]]\nname = '{}'\nprove = '1 > 0'\n"
ADVICE = "If line 1 is a heading, add header=True."
AUTOMATON = {
    "kind": "automaton",
    "variables": ["x"],
    "states": 1,
    "start": 0,
    "accept": [0],
    "transitions": [[[0, 0]]],
}


def read(format, text, lenient=False):
    """The content, and each warning without the file's name."""
    source = Source.decode("f", text if isinstance(text, bytes) else text.encode(), lenient)
    return formats.read(source, format), [warning.removeprefix("f:") for warning in source.warnings]


def require_starts(found, expected):
    assert len(found) == len(expected) and all(map(str.startswith, found, expected)), found


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("cnf", "\n", "1: the file holds no header"),
        ("cnf", "p aaa 1 1\n1 0\n", "1: expected 'p cnf"),
        ("cnf", "p cnf ² 1\n1 0\n", "1: the variable count '²' is not a whole"),
        ("cnf", "1 c 2 0\n", "1: literal 'c'"),
        ("cnf", "1 0\n%\n2 0\n", "3: data follows"),
        ("cnf", "p cnf 2 2\n1 0\n%\n2 0\n", "4: data follows"),
        ("cnf", b"\0abcde", "1: a zero byte"),
        ("cnf", b"\n1 2 \0", "2: a zero byte"),
        ("cnf", b"a\0\0", "1: a zero byte"),
        ("cnf", b"a\0\0\0b", "1: a zero byte"),
        ("hgr", "1 1 10\n1\nheavy\n", "3: the vertex weight 'heavy'"),
        ("col", "", "1: expected 'p edge"),
        ("mtx", "", "1: expected the size line"),
        ("metis", "\n", "1: expected the METIS header"),
        ("graph6", "~@??\n", "1: 4096 vertices take"),
        ("edges", "7 8 9\n4 5\n", "2: expected two vertices and 1 number(s), like"),
        ("edges", "1 2\n4 5 6\n", "2: expected two vertices, found"),
        ("edges", "a b 1\nc d\n", "2: expected two vertices and"),
        ("edges", "1 2 2\n1 2\n2 3 5\n", "2: expected two vertices and"),
        ("edges", "1 2 1 1\n1 2\n", "2: expected two vertices and 2"),
        ("edges", "a %b-\n", "1: '%b-' may be a name or a comment"),
        ("json", b"\n{\xff}", "2: the text must be UTF-8"),
        ("json", '\n{"format": 1}', "2: format: expected"),
        ("claims", "\nother = 1\n", "2: unknown key"),
        ("claims", "\nclaim = [{name = 'c'}]\n", "1: claim[0]: the key 'prove' is missing"),
        ("claims", "\n[[claim]]\nname = 'a'\n" + CLAIM.format("b"), "2: claim[0]: the key 'prove'"),
        ("claims", "\n" * 30 + CLAIM.format("a") + CLAIM.format("a"), "35: claim[1].name: two claims"),
        ("claims", "[[claim]]\nname = 'a'\nprove = ['1 <',\n'0.5 < 1']", "3: claim[0].prove[0]: expected"),
    ],
)
def test_a_refusal_names_its_line_and_cause(format, text, message):
    with pytest.raises(InputError, match="^f:" + re.escape(message)):
        read(format, text)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": 1}, "start: expected an integer from 0 to 0"),
        ({"accept": [1]}, "accept[0]: expected an integer from 0 to 0"),
        ({"transitions": [[[0, 1]]]}, "[0][0][1]: expected an integer from 0 to 0"),
        ({"variables": ["x", "x", "y"], "transitions": [[[0, 0]]] * 3}, "each variable once"),
    ],
)
def test_an_automaton_keeps_to_its_states_and_variables(change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        certlll.read(instance_of({"x": 2, "y": 2}, AUTOMATON | change))


def test_a_variable_needs_a_probability():
    with pytest.raises(InputError, match="expected 1 to"):
        certlll.read(instance_of({"x": []}))


@pytest.mark.parametrize(
    ("format", "text", "edges", "warnings"),
    [
        ("edges", '"source target"\na b\n', ["a-b"], ["1: 'source target' is read as a vertex"]),
        (
            "edges",
            "source target w\na b 1\n",
            ["a-b"],
            ["1: 'source target w' is read as a heading", "2: columns"],
        ),
        (
            "edges",
            "target source w\na b 1\n",
            ["a-b"],
            ["1: 'target source w' is read as a heading", "2: columns"],
        ),
        ("edges", "u v w\n1 2 0.5\n", ["1-2"], ["1: 'u v w' is read as a heading", "2: columns"]),
        ("edges", "a 1\n1 2\n", ["a-1", "1-2"], ["1: 'a' is read as a vertex"]),
        ("edges", "a b\n1 c\n", ["a-b", "1-c"], []),
        ("edges", "3 1\n9 1\n", ["1-3", "1-9"], []),
        ("edges", "2 1\n3 4\n", ["1-2", "3-4"], ["1: '2 1' is read as an edge"]),
        ("edges", "a\n", [], ["1: no line has two names"]),
        ("edges", "sep=;\na;b\n", ["a-b"], []),
        ("edges", 'a,"",b\n,\n', ["a-b"], []),
        ("edges", "é ü\n", ["é-ü"], []),
        ("edges", b"a b\n\xe9 a\n\xfc a\n", ["a-b", "a-é", "a-ü"], ["2: bytes that are not UTF-8"]),
        ("edges", "a b".encode("utf-16-le"), ["a-b"], []),
        ("graph6", "~~?????A_\n", ["0-1"], []),
        ("graph6", "Ao\n", ["0-1"], []),
    ],
)
def test_a_graph_is_read_with_its_warnings(format, text, edges, warnings):
    graph, found = read(format, text)
    names = graph.names
    assert [f"{names[u]}-{names[v]}" for u, row in enumerate(graph.adjacent) for v in row if u < v] == edges
    require_starts(found, warnings)


def test_only_the_first_line_can_name_a_separator():
    assert read("sets", "sep=;\na;b\n")[0].names == ["a", "b"]
    assert read("sets", "a b\nsep=\n")[0].names == ["a", "b", "sep="]


def test_the_shortest_utf16_without_a_mark():
    assert Source.decode("f", "0\n".encode("utf-16-le")).data == b"0\n"


@pytest.mark.parametrize(
    ("text", "warnings"),
    [("1 0\n%\n0\n", []), ("p cnf 3 1\n1 0\n%\n2 0\n3 0\n", ["4: data follows"])],
)
@pytest.mark.parametrize("block", [1, 2**16])
def test_nothing_after_a_percent_sign_is_a_clause(monkeypatch, text, warnings, block):
    monkeypatch.setattr(dimacs, "_BLOCK", block)
    formula, found = read("cnf", text)
    assert formula.clauses == [(1,)]
    require_starts(found, warnings)


def test_an_h_is_hard_under_a_header_with_a_top():
    assert read("wcnf", "p wcnf 1 1 9\nh 1 0\n")[0].clauses == [(1,)]


def test_an_empty_clause_has_no_variable():
    assert read("cnf", "0\n")[0].space == []


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("1 2\n", "edges"),
        ("1 2 0\n", "cnf"),
        ("1 2 3\n", "cnf"),
        ("a title line\n1 2\n", "edges"),
        ("1 2\n3 -4\n", "edges"),
        ("1 2\n-3 4\n", "cnf"),
        ("1 2\n3 4\n1 2 0\n", "cnf"),
        ("1 2\n1 2 0\n3 4\n", "cnf"),
        ("1 2\n3 4\n5 0\n", "edges"),
        ("1 2\n3 0\n", "cnf"),
        ('{"format": 1}', "json"),
    ],
)
def test_the_format_of_standard_input_is_guessed(text, format):
    assert formats.detect(Source("<stdin>", text.encode())) == format


def test_a_named_file_is_not_taken_for_a_formula_by_default():
    with pytest.raises(InputError, match="cannot tell the format"):
        formats.detect(Source("data.txt", b"1 2 0\n"))


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_long_compressed_file_is_read_whole(module):
    data = random.Random(0).randbytes(150_000).hex().encode()
    assert Source.decode("f", module.compress(data)).data == data
    assert Source.decode("f", module.compress(b"1 0\n").ljust(2**16, b"\0")).data == b"1 0\n"


def test_a_users_text_is_shown_on_one_short_line(tmp_path, monkeypatch):
    assert (quote("x" * 60), quote("x" * 61)) == (repr("x" * 60), repr("x" * 57 + "..."))
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"^a\\nb: "):
        read_bytes("a\nb")


def weights_of(source, graph):
    return read_values(source, graph, probabilities=False)


@pytest.mark.parametrize(
    ("reader", "rows", "message"),
    [
        (weights_of, "a 1\nb 1\n", "2: the file ends without vertex 'c'."),
        (weights_of, "a 1\n", "1: the file ends without vertex 'b' and 1 more."),
        (weights_of, "a 1\nname weight\n", "2: the graph has no vertex 'name'."),
        (weights_of, "a\n", "1: expected a vertex and a number, found 'a'."),
        (weights_of, "a 1 2 3\n", "1: expected a vertex and a number, found 'a 1 2 3'."),
        (weights_of, [["name", "weight"]], "1: the graph has no vertex 'name'."),
        (read_blocks, [["name"], ["a", "b", "c"]], "1: the graph has no vertex 'name'."),
        (read_blocks, "a b c\nname\n", "2: the graph has no vertex 'name'."),
        (read_blocks, "a name\na b c\n", f"1: the graph has no vertex 'name'. {ADVICE}"),
        (read_blocks, "7\na b c\n", f"1: the graph has no vertex '7'. {ADVICE}"),
    ],
)
def test_only_a_files_first_line_of_words_is_a_heading(reader, rows, message):
    source = Source("f", rows.encode()) if isinstance(rows, str) else Listed("f", rows)
    with pytest.raises(InputError) as error:
        reader(source, graph_input(nx.empty_graph("abc"))._parsed)
    assert str(error.value) == f"f:{message}"


@pytest.mark.parametrize(
    ("events", "others"),
    [([], {"comment": 1}), ([{"kind": "all-equal", "variables": [], "name": 1, "weight": 1}], {})],
)
def test_a_comment_or_a_name_is_a_string(events, others):
    with pytest.raises(InputError, match="expected a string"):
        certlll.read(instance_of({}, auxiliary=events, **others))


def test_the_collector_is_paused_only_while_reading(monkeypatch):
    monkeypatch.setitem(formats.READERS, "cnf", lambda _: gc.isenabled())
    assert read("cnf", "")[0] is False and gc.isenabled()


def test_the_fingerprint_of_a_formula_hashes_little_endian_words():
    assert (
        read("cnf", "1 -2 0")[0].sha256() == sha256(bytes.fromhex("01000000 feffffff 00000000")).hexdigest()
    )


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(["0", "0", "1", "2", "10", "-", "-1", " ", " ", " ", "\t", "\n"]), max_size=12)
)
def test_a_block_is_read_as_its_tokens_are(pieces):
    """A comment sends the whole block the slow way."""

    def outcome(text):
        try:
            formula, warnings = read("cnf", text, lenient=True)
        except InputError as error:
            return str(error)
        return formula.clauses, len(formula.space), formula.sha256(), warnings

    assert outcome("".join(pieces)) == outcome("".join(pieces) + "\nc")


@pytest.mark.parametrize(("size", "ending"), [(12, "'11')"), (13, "'11', ...)")])
def test_an_edge_from_no_file_is_named_by_its_first_vertices(size, ending):
    edge = tuple(range(size))
    names = list(map(str, edge))
    name = Hypergraph(size, names, {edge: NO_LINE}).instance(2).event_name(0)
    assert name.startswith("the edge ('0', '1', ") and name.endswith(ending)
    assert Hypergraph(size, names, {edge: 7}).edge_name(edge) == "the edge on line 7"
    assert Hypergraph(size, None, {edge: NO_LINE}).edge_name(edge) == "the edge on line 0"
