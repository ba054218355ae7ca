"""The readers at their corners: the smallest files, the ends of blocks, and the line that a message names."""

import bz2
import lzma
import re

import pytest

from certlll_checkers import limits
from certlll_checkers.errors import InputError
from certlll_checkers.readers import dimacs, formats, source
from certlll_checkers.readers.edge_list import looks_like_edge_list
from certlll_checkers.readers.source import Source
from certlll_checkers.readers.strict_json import Malformed
from support import instance_of

INCIDENCE = '{"edge": 1, "node": "a"}'


def read(format, text, name="f"):
    """The content, and the warnings."""
    file = Source(name, text.encode())
    return formats.read(file, format), file.warnings


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("claims", "a = [\n1,", "2: not valid TOML"),
        ("gr", "", "1: expected 'p tw"),
        ("gr", "p tw 2 1\n1\n", "2: expected 'VERTEX VERTEX'"),
        ("hgr", "1 2 1\nx 1 2\n", "2: the edge weight 'x'"),
    ],
)
def test_refusals(format, text, message):
    with pytest.raises(InputError, match="^f:" + re.escape(message)):
        read(format, text)


@pytest.mark.parametrize(
    ("format", "text", "warnings"),
    [
        ("sparse6", ":@^\n:@^\n", ["f:1: self-loops are left out"]),
        ("metis", "1 1\n1\n", ["f:2: self-loops are left out (1 in all)"]),
        ("edges", "& a\n", []),
        ("hif", f'{{"network-type": "undirected", "incidences": [{INCIDENCE}]}}', []),
        (
            "hif",
            '{"nodes": [{"node": "Ann"}, {"node": "ann"}], "incidences": []}',
            ["f:1: 'ann' and 'Ann' look alike, and are read as two vertices"],
        ),
    ],
)
def test_warnings(format, text, warnings):
    assert read(format, text)[1] == warnings


def test_a_blank_first_line_of_hif_is_counted():
    assert read("hif", f'\n{{"incidences": [{INCIDENCE}]}}')[0].lines == {(0,): 2}


def test_the_content_and_the_name_overrule_each_other_only_with_cause():
    assert formats.detect(Source("f", b'"incidences": a b\n'), "sets") == "sets"
    assert formats.detect(Source("f.gr", b"1 2 3\n")) == "gr"


@pytest.mark.parametrize(("text", "places"), [(b"\n", []), (b"1 2 0\n", ["<stdin>:1"])])
def test_standard_input_that_may_be_wcnf(text, places):
    file = Source("<stdin>", text)
    assert formats.detect(file) == "cnf"
    assert [warning.partition(": ")[0] for warning in file.warnings] == places


@pytest.mark.parametrize(
    "text",
    ["from to\nc d e\n", "source c target\n", "a,1,2\n", "who\twhom\tweight\na\n"],
)
def test_what_is_taken_for_an_edge_list(text):
    assert looks_like_edge_list(Source("f", text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        "",
        '"a\n',
        "a,b,c\nd,e,f\n",
        "a,b\nc\n",
        "a b weight\nc\n",
        "c from to\n1 2 0\n",
        "1,a,2\n",
        "a,b,2\nc,d,3\ne,f,g\n",
        "a,b,2\nc,d,3\ne,f,4,5\n",
        "a b 2\n",
        "c one, two\nc three, four\nfive, six\n",
        "1 2\n3 4\n-5 6\n",
    ],
)
def test_what_is_not_taken_for_an_edge_list(text):
    assert not looks_like_edge_list(Source("f", text.encode()))


def test_a_block_of_a_formula_ends_with_its_line(monkeypatch):
    monkeypatch.setattr(dimacs, "_BLOCK", 1)
    assert read("cnf", "1 0\n23 0\n")[0].clauses == [(1,), (23,)]


@pytest.mark.parametrize("module", [bz2, lzma])
def test_a_decompressor_may_hold_more_than_one_block(monkeypatch, module):
    monkeypatch.setattr(source, "_BLOCK", 4)
    assert Source.decode("f", module.compress(b"1 2 3 4 5 0\n")).data == b"1 2 3 4 5 0\n"


def test_leading_tabs_are_kept_only_on_request_and_only_before_text():
    file = Source("f", b"\ta\n\t\n")
    assert list(file.lines(())) == [(1, "a")]
    assert list(file.lines((), indented=True)) == [(1, "\ta")]


def test_the_most_vertices_of_sparse6(monkeypatch):
    monkeypatch.setattr(limits, "VARIABLES", 2)
    assert len(read("sparse6", ":A\n")[0]) == 2
    with pytest.raises(InputError, match="3 vertices are above the limit"):
        read("sparse6", ":B\n")


def test_a_variable_has_as_many_values_as_declared():
    space = instance_of({"x": 1, "y": 2, "z": 3})._parsed.space
    assert [variable.size for variable in space] == [1, 2, 3]


def test_a_claim_with_a_least_value_may_expect_a_word():
    text = "[[claim]]\nname = 'c'\nintegers = 'n'\nassume = 'n >= 1'\nleast = 'n'\nprove = 'n > 2'\n"
    assert read("claims", text + "expect = 'proved'")[0].statements["c"].expect == "proved"


def test_a_long_key_is_cut_in_a_message():
    assert str(Malformed(("k" * 60,), "bad")) == "k" * 60 + ": bad"
    assert str(Malformed(("k" * 61,), "bad")) == f"'{'k' * 57}...': bad"
