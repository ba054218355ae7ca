"""`wdag` and `parallel` on tables that need resamplings, and where their family cannot fit."""

import pytest

import certlll
from certlll_solvers import dependency
from certlll_solvers.parallel import layers
from certlll_solvers.wdags import family, potential
from support import rejection, text_input

SPARSE = certlll.generate("ksat", k=8, occurrences=2, clauses=400)


# Soft clauses that lure the first row into a violation, found by a random search.
LURES = [
    ([[1, 5], [2, 3]], "3 3 -2 0\n1 -1 -4 0\n"),
    ([[2, 5]], "1 4 1 0\n1 4 -2 0\n3 -1 -4 0\n"),
    ([[1, -2, 4], [5, 3, 1]], "4 2 -4 0\n3 3 -1 0\n"),
    ([[4, 2, 5], [2, -3]], "3 -3 -2 0\n4 1 2 0\n"),
]
BEYOND_THE_UNION_BOUND = [
    [k + shift, k + shift + 1, k + shift + 2] for k in range(6, 26, 5) for shift in (0, 2)
]


@pytest.mark.parametrize("method", ["wdag", "parallel"])
@pytest.mark.parametrize(("hard", "soft"), LURES)
def test_a_table_that_needs_resamplings(hard, soft, method):
    clauses = hard + BEYOND_THE_UNION_BOUND
    instance = text_input("".join(f"h {' '.join(map(str, clause))} 0\n" for clause in clauses) + soft, "wcnf")
    result = certlll.solve(instance, method=method, verify=True)
    assert (result.guarantee, result.verdict.status) == ("a-priori", "verified")
    assert result.tau < 1
    assert result.resamplings > 0
    assert all(any(result.assignment[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)

    forged = result.certificate.to_dict()
    (wdags,) = (claim for claim in forged["claims"] if claim["kind"] == "wdags")
    wdags["log"].pop()
    assert "compatible with the table, but not logged" in rejection(instance, forged)


@pytest.fixture
def stored(monkeypatch):
    """The size of each family that is stored."""
    sizes = []
    store = family.Family.store
    monkeypatch.setattr(
        family.Family, "store", lambda own, census: sizes.append(census.size) or store(own, census)
    )
    return sizes


def test_parallel_refuses_large_automata_from_a_sample(stored):
    result = certlll.solve(certlll.generate("ksat", k=8, occurrences=2, clauses=2000), method="parallel")
    assert "the automata would have about 5." in result.reason
    assert sum(stored) < 100_000


def test_a_sample_estimates_the_automata_well(monkeypatch):
    transitions = certlll.solve(SPARSE, method="parallel").stages[1].work
    monkeypatch.setattr(potential, "LARGE_FAMILY", 2000)
    monkeypatch.setattr(family, "_SAMPLE", 2000)
    monkeypatch.setattr(layers, "_MOST_TRANSITIONS", transitions * 1.1)
    assert certlll.solve(SPARSE, method="parallel").status == "solved"
    monkeypatch.setattr(layers, "_MOST_TRANSITIONS", transitions * 0.9)
    assert "transitions" in certlll.solve(SPARSE, method="parallel").reason


@pytest.mark.parametrize("method", ["wdag", "parallel"])
def test_a_hopeless_family_is_refused_before_neighbors_are_listed(method, monkeypatch):
    monkeypatch.delattr(dependency.Dependencies, "adjacency")
    formula = certlll.generate("ksat", k=8, occurrences=10, clauses=2000)
    assert "the budget is 100,000" in certlll.solve(formula, method=method, max_wdags=10**5).reason


def test_a_family_that_just_fits_is_not_refused():
    size = certlll.solve(SPARSE, method="wdag").wdags
    assert certlll.solve(SPARSE, method="wdag", max_wdags=size).status == "solved"
    assert certlll.solve(SPARSE, method="wdag", max_wdags=size - 1).status == "undecided"


def test_many_neighbors_are_no_obstacle_where_the_union_bound_holds():
    progressions = certlll.generate("van-der-waerden", k=10, n=60)
    assert certlll.solve(progressions, method="wdag", max_wdags=200).tau == 1
