from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlll_solvers.arrays import Ragged
from certlll_solvers.dimacs_scan import _without_repeats, scan_clauses

LITERALS = st.sampled_from([-3, -2, -1, 1, 2, 3])
HEADER = b"p cnf 3 ?\n"


@given(
    st.lists(st.lists(LITERALS, max_size=4), min_size=1, max_size=12),
    st.sampled_from([" ", "\t ", "\n", "\nc 1 x\n"]),
)
def test_clauses_are_sorted_and_lose_repeats_and_tautologies(clauses, gap):
    stream = [literal for clause in clauses for literal in [*clause, 0]]
    scanned = scan_clauses(HEADER + gap.join(map(str, stream)).encode(), len(HEADER), 3, len(clauses))
    proper = [clause for clause in clauses if not any(-literal in clause for literal in clause)]
    expected = dict.fromkeys(tuple(sorted(set(clause), key=abs)) for clause in proper)
    assert [tuple(scanned.literals[a:b]) for a, b in pairwise(scanned.start)] == list(expected)
    assert scanned.stream.tolist() == stream


@pytest.mark.parametrize(
    "body",
    [b"", b"1 2", b"1 0 2 0", b"4 0", b"01 0", b"1 -0", b"1x 0", b"- 0", b"+1 0", b"1 c\n0", b"1 0\n%"],
)
def test_anything_unusual_is_left_to_the_other_reader(body):
    assert scan_clauses(HEADER + body, len(HEADER), 3, 1) is None


def test_the_longest_clause():
    assert scan_clauses(b"1 " * 1000 + b"0", 0, 3, 1).literals.tolist() == [1]
    assert scan_clauses(b"1 " * 1001 + b"0", 0, 3, 1) is None


@pytest.mark.parametrize("other", [[1, 3], [1]])
def test_clauses_that_only_share_a_hash_are_left_to_the_other_reader(other):
    assert _without_repeats(Ragged.of([[1, 2], other]), np.zeros(2, np.uint64)) is None
