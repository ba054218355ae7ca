from collections import Counter
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from certlll_solvers.generators import bounded_sat


@given(st.integers(1, 9), st.integers(1, 9), st.integers(1, 60), st.integers(0, 99))
def test_bounded_sat(k, occurrences, clauses, seed):
    variables, rows = bounded_sat(k, occurrences, clauses, seed)
    assert [len(set(row)) for row in abs(rows).tolist()] == [k] * clauses
    assert max(Counter(abs(rows).ravel().tolist()).values()) <= occurrences
    assert abs(rows).max() <= variables


@pytest.mark.parametrize(
    ("k", "degree", "vertices"), [(2, 3, 10), (3, 6, 8), (2, 5, 8), (4, 1, 4), (9, 9, 100)]
)
def test_regular_hypergraphs(k, degree, vertices):
    edges = certlll.generate("hypergraph", k=k, degree=degree, vertices=vertices)._parsed.lines
    assert {len(edge) for edge in edges} == {k}
    assert Counter(v for edge in edges for v in edge) == dict.fromkeys(range(vertices), degree)


@pytest.mark.parametrize(("family", "largest"), [("ramsey", 5), ("van-der-waerden", 8)])
def test_known_numbers_for_three(family, largest):
    results = [certlll.solve(certlll.generate(family, k=3, n=n), verify=True) for n in (largest, largest + 1)]
    assert [result.status for result in results] == ["solved", "infeasible"]


def test_ramsey_counts():
    found = certlll.info(certlll.generate("ramsey", n=9, k=4))
    assert (found.variables, found.events, found.max_occurrences) == (comb(9, 2), comb(9, 4), comb(7, 2))


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("sudoku", {}, "unknown family"),
        ("ksat", {"k": 3}, "takes exactly: k, occurrences, clauses"),
        ("ksat", {"k": 0, "occurrences": 1, "clauses": 1}, "at least 1"),
        ("ksat", {"k": 10**9, "occurrences": 1, "clauses": 10**9}, "limit"),
        ("ramsey", {"n": 10**9, "k": 10**8}, "limit"),
        ("hypergraph", {"k": 3, "degree": 1, "vertices": 4}, "multiple"),
        ("hypergraph", {"k": 2, "degree": 4, "vertices": 4}, "not that many"),
    ],
)
def test_refusals(family, parameters, message):
    with pytest.raises(certlll.InputError, match=message):
        certlll.generate(family, **parameters)
