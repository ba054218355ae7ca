import itertools

from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
from certlll._bridge import fast_cnf, problem
from support import text_input

clauses = st.lists(st.lists(st.integers(-4, 4).filter(bool), max_size=4), min_size=1, max_size=12)
noise = st.sampled_from(
    ["-", "0", "-0", "+", "%", "c", "\nc 1 0\n", "9", "\x0b", "\n", " ", "\t", "p cnf 4 1\n", "1" * 12]
)


def text_of(rows):
    return f"c x\n\np cnf 4 {len(rows)}\n" + "".join(" ".join(map(str, [*row, 0])) + "\n" for row in rows)


def assert_equal(fast, text):
    slow = text_input(text)._parsed
    start = fast.start.tolist()
    assert [tuple(fast.literals[a:b].tolist()) for a, b in itertools.pairwise(start)] == slow.clauses
    assert (fast.variables, fast.sha256) == (len(slow.space), slow.sha256())


@given(clauses)
def test_clean_files_are_read_as_the_checker_reads_them(rows):
    assert_equal(fast_cnf.parse(text_of(rows).encode()), text_of(rows))


@settings(max_examples=600)
@given(clauses, noise, st.data())
def test_damaged_files_are_declined_or_read_alike(rows, extra, data):
    text = text_of(rows)
    position = data.draw(st.integers(0, len(text)))
    text = text[:position] + extra + text[position + data.draw(st.integers(0, 2)) :]
    fast = fast_cnf.parse(text.encode())
    if fast:
        assert_equal(fast, text)


def test_both_paths_give_the_same_bytes(monkeypatch):
    formula = certlll.generate("ksat", k=3, occurrences=8, clauses=300)
    slow = certlll.solve(formula).certificate, certlll.analyze(formula, criterion="symmetric")
    monkeypatch.setattr(problem, "FAST_PATH_BYTES", 0)
    assert (certlll.solve(formula).certificate, certlll.analyze(formula, criterion="symmetric")) == slow
