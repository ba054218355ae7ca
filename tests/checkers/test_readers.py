import bz2
import gzip
import lzma
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from certlll_checkers import limits
from certlll_checkers.instance import Instance
from certlll_checkers.readers import dimacs
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import fingerprint
from strategies import clause_lists
from support import EXAMPLES, cnf, text_input


@pytest.mark.parametrize(
    ("format", "text", "variables", "events"),
    [
        ("cnf", "p cnf 1 1\n1 0\n%\n0\n", 1, 1),
        ("cnf", "p cnf 3 1\n1 0", 3, 1),
        ("cnf", "c p cnf 2 2\np cnf 1 1\nc x\n1 0\n", 1, 1),
        ("cnf", "p cnf 2 1\n\n1\n2 0\n", 2, 1),
        ("cnf", "p cnf 2 2\n1 1 2 0\n1 -1 0\n", 2, 1),
        ("cnf", "p cnf 2 2\n1 2 0 2 1 0 c twice\n", 2, 1),
        ("cnf", "p cnf 1 1\n0\n", 1, 1),
        ("cnf", "p cnf 0 0\n", 0, 0),
        ("cnf", "1 2 0\n", 2, 1),
        ("wcnf", "p wcnf 3 3 9\n9 1 2 0\n10 3 0\n8 -1 0\n", 3, 2),
        ("wcnf", "p wcnf 2 1\n9 1 2 0\n", 2, 0),
        ("wcnf", "c{}\nh 1 2 0\n0 -1 0\n5 4 0\n", 4, 1),
        ("hgr", "1 2\n1 2 2\n% end\n", 2, 1),
        ("hgr", "2 3 11\n7 1 2\n9 2 1\n0\n1\n2\n", 3, 1),
        ("sets", '# title\na, b;c\n{c, "d e"} # note\n\nb a c\n', 4, 2),
    ],
)
def test_counts(format, text, variables, events):
    found = certlll.info(text_input(text, format))
    assert (found.variables, found.events) == (variables, events)


def test_repeated_literals_count_once():
    assert certlll.info(text_input("p cnf 2 2\n1 1 2 0\n1 -1 0\n")).p_max == Fraction(1, 4)
    assert certlll.info(text_input("1 2\n1 2 2\n", "hgr"), colors=5).p_max == Fraction(1, 5)


def test_soft_clauses_keep_their_weights():
    formula = text_input("p wcnf 2 4 10\n10 1 2 0\n3 -1 0\n3 -1 0\n0.5 2 0\n", "wcnf")._parsed
    assert [formula.cost(values) for values in ([0, 1], [1, 1], [1, 0])] == [0, 6, Fraction(13, 2)]


def test_numeric_names_are_in_numeric_order():
    assert text_input("10 2\n9 2\n", "sets")._parsed.names == ["2", "9", "10"]


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("cnf", "A_\n", ":1: literal 'A_' is not an integer"),
        ("cnf", "1 2 0\n1_0 0\n", ":2: literal"),
        ("cnf", "1 -0 2 0\n", ":1: literal '-0'"),
        ("cnf", "1 2- 0\n", ":1: literal"),
        ("cnf", "1 ٣ 0\n", ":1: literal"),
        ("cnf", "", ":1: .*no header and no clause"),
        ("cnf", "1 0\np cnf 1 1\n", ":2: .*only once"),
        ("cnf", "p cnf 1 1\np cnf 1 1\n", ":2: .*only once"),
        ("cnf", "p cnf 1\n", ":1: expected 'p cnf"),
        ("cnf", "p wcnf 1 1\n1 1 0\n", ":1: expected 'p cnf"),
        ("cnf", "p cnf -1 1\n", ":1: .*not a whole number"),
        ("cnf", "p cnf 100000000000000 1\n1 0\n", ":1: .*above the limit of 50,000,000"),
        ("cnf", "p cnf 1 100000000000000\n1 0\n", ":1: .*above the limit"),
        ("cnf", "1 0\n4294967297 0\n", ":2: .*above the limit"),
        ("cnf", "9" * 5000 + " 0\n", ":1: .*above the limit"),
        ("cnf", b"1 0\n\x001 0\n", ":2: a zero byte"),
        ("cnf", gzip.compress(b"1 2 0\n", mtime=0)[:-5], ": .*damaged or truncated"),
        ("cnf", lzma.compress(b"1 2 0\n")[:-20] + b"x" * 20, ": .*damaged or truncated"),
        ("cnf", b"\xff\xfe1\x00 ", ": starts like UTF-16"),
        ("wcnf", "-3 1 0\n", ":1: weight '-3' is negative"),
        ("wcnf", "h 1 0\nx 1 0\n", ":2: weight 'x'"),
        ("hgr", "1 2\n0 1\n", ":2: .*start at 1"),
        ("hgr", "3 2\n2\n1 3\n2\n", ":3: .*METIS graph"),
        ("hgr", "1 100000000000000\n1 2\n", ":1: .*above the limit"),
        ("hgr", "1 2 7\n1 2\n", ":1: the format code"),
        ("hgr", "1 2 1\n5\n", ":2: .*no vertex"),
        ("hgr", "1 2 10\n1 2\n1\n", ":1: .*2 vertex weights"),
        ("hgr", "1 2 10\n1 2\n1\n1 2\n", ":4: expected one vertex weight"),
        ("hgr", "% nothing\n", ":1: expected the hMETIS header"),
        ("sets", "1 2\n01 3\n", ":2: .*one vertex or two"),
        ("sets", 'a b\n"c d\n', ":2: .*pair of double quotes"),
        ("sets", "a b\na c# last\n", ":2: .*pair of double quotes"),
        ("sets", "b c\nc %a\n", ":2: .*a name or a comment"),
        ("sets", "{1,2},{2,3}\n", ":1: brackets"),
        ("sets", "1 2\n{}\n", ":2: brackets"),
        ("wcnf", bz2.compress(b"h 1 0\n") + b"X" + bz2.compress(b"h -1 0\n")[1:], ": .*damaged"),
        ("wcnf", lzma.compress(b"h 1 0\n") + b"X" + lzma.compress(b"h -1 0\n")[1:], ": .*damaged"),
        ("wcnf", "9973^-990 1 0\n9967^-990 1 0\n", ":2: .*common denominator"),
        ("hgr", "2 2 1\n1 1 2\n1 % note\n", ":3: .*no vertex"),
        ("sets", "# nothing\n", ":1: .*no set"),
    ],
)
def test_refusals_name_file_line_and_cause(format, text, message):
    with pytest.raises(certlll.InputError, match=f"^test.{format}{message}"):
        certlll.info(text_input(text, format, lenient=True))


@pytest.mark.parametrize(
    ("format", "text", "message", "events"),
    [
        ("cnf", "p cnf 1 1\n1 0\n-1 0\n", ":1: .*declares 1 clauses, but the file holds 2", 2),
        ("cnf", "p cnf 1 2\n1 0\n", ":1: .*truncated", 1),
        ("cnf", "1 0\n2 3\n\n", ":2: .*no closing 0", 2),
        ("cnf", "p cnf 1 1\n2 0\n", ":2: variable 2 is above", 1),
        ("cnf", "1 0\n% a comment?\n-1 0\n", ":3: data follows", 1),
        ("wcnf", "h 1 0\nh\n", ":2: .*no closing 0", 2),
        ("hgr", "2 3\n1 2\n", ":1: .*declares 2 edges, but 1", 1),
    ],
)
def test_doubtful_files_need_lenient(format, text, message, events):
    with pytest.raises(certlll.InputError, match=message + ".*lenient=True"):
        certlll.info(text_input(text, format))
    with pytest.warns(certlll.InputWarning, match=message):
        assert certlll.info(text_input(text, format, lenient=True)).events == events


SAMPLES = {
    "cnf": "c café\np cnf 3 2\n1 -2 0\n2 3 0\n",
    "wcnf": "c café\nh 1 -2 0\n4 2 3 0\n",
    "hgr": "% café\n2 3\n1 2\n2 3\n",
    "sets": "# café\n1 2\n2 3\n",
    "json": (EXAMPLES / "kinds.json").read_text(),
}
SAVED_AS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]
    },
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: re.sub(r"(?<![a-z]) ", "\t", text),
    **{
        module.__name__: lambda text, module=module: module.compress(text.encode())
        for module in (gzip, bz2, lzma)
    },
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("format", SAMPLES)
def test_the_way_of_saving_changes_nothing(format, way):
    saved = text_input(SAVED_AS[way](SAMPLES[format]), format)
    assert fingerprint(saved._parsed) == fingerprint(text_input(SAMPLES[format], format)._parsed)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_every_stream_of_a_compressed_file_is_read(module):
    large = b"c " + b"x" * 17_000_000 + b"\n1 0\n"
    joined = module.compress(b"2 0\n") + bytes(4) + module.compress(large) + module.compress(b"3 0\n")
    assert text_input(joined)._parsed.clauses == [(2,), (1,), (3,)]


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
@pytest.mark.parametrize(
    "text",
    [
        "(1,2)\n(2,3)\n[1, 3]\n",
        "a b\nb c\na c // last\n",
        "\ufeffa b\nb c\n\ufeffa c\n",
        "é b\nb c\né c # ".encode() + b"\xe9\n",
        '"a" "a "\n"a " "#"\n"#";a\n',
    ],
)
def test_spellings_of_a_triangle(text):
    assert list(text_input(text, "sets")._parsed.lines) == [(0, 1), (1, 2), (0, 2)]


def test_decompression_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 1000)
    with pytest.raises(certlll.InputError, match="above the limit of 1,000 bytes"):
        text_input(gzip.compress(b" " * 1001))


@given(
    clause_lists(), st.lists(st.sampled_from([" ", "\n", "\nc 1 0\n", " \t"]), min_size=1), st.integers(1, 30)
)
def test_blocks_and_line_breaks_do_not_matter(clauses, gaps, block):
    tokens = [str(literal) for clause in clauses for literal in [*clause, 0]]
    expected = cnf(*clauses)._parsed
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dimacs, "_BLOCK", block)
        formula = text_input("".join(token + gaps[k % len(gaps)] for k, token in enumerate(tokens)))._parsed
    assert list(map(frozenset, formula.clauses)) == list(dict.fromkeys(map(frozenset, clauses)))
    assert formula.sha256() == expected.sha256()


@given(clause_lists(least=0), st.data())
def test_a_formula_answers_as_a_general_instance_does(clauses, data):
    formula = cnf(*clauses)._parsed
    general = Instance(formula.space, [(event, "") for event in formula.events])
    values = [data.draw(st.integers(0, 1)) for _ in formula.space]
    for ask in (
        lambda instance: (
            instance.levels,
            instance.scopes,
            instance.widest_scope(),
            instance.most_occurrences(),
        ),
        lambda instance: instance.first_occurring(values),
    ):
        assert ask(formula) == ask(general)


def test_occurrences_beyond_one_byte():
    assert certlll.info(cnf(*([1, v] for v in range(2, 302)))).max_occurrences == 300


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("a.CNF.gz", "1 0", "cnf"),
        ("a.cnf", "p wcnf 1 0", "wcnf"),
        ("a", "c\np cnf 1 0", "cnf"),
        ("a", "h 1 0", "wcnf"),
    ],
)
def test_format_detection(tmp_path, name, text, format):
    (tmp_path / name).write_text(text)
    assert certlll.read(tmp_path / name).format == format


@pytest.mark.parametrize("text", [b"c unit\nc clauses\n1 0\n2 0\n", b"c made by gen (v2)\n1 2 3 0\n"])
def test_standard_input_is_cnf_despite_its_comments(text):
    assert certlll.Input(Source.decode("<stdin>", text)).format == "cnf"


def test_an_unknown_format_is_not_guessed(tmp_path):
    (tmp_path / "a.txt").write_text("1 2 3 4\n2 3 4 5\n")
    with pytest.raises(certlll.InputError, match="format="):
        certlll.read(tmp_path / "a.txt")


def test_each_clause_of_a_plain_block_gets_its_normal_form():
    formula = text_input("1 0\n3 -2 0\n4 2 2 0\n5 -5 0\n-2 3 0\n")._parsed
    assert formula.clauses == [(1,), (-2, 3), (2, 4)]


def test_an_open_clause_continues_only_in_the_first_clause_of_the_next_block(monkeypatch):
    monkeypatch.setattr("certlll_checkers.readers.dimacs._BLOCK", 1)
    assert text_input("1 2\n3 0 4 4 0\n")._parsed.clauses == [(1, 2, 3), (4,)]
