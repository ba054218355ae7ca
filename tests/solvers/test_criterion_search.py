"""The shortcuts of the search for a criterion lose nothing: leaps, rough slack, counting by bits, lopsided lists."""

import json
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
import oracles
from certlll._model.conversion import solver_model
from certlll_solvers import analysis, dependency, unions
from certlll_solvers.arrays import Ragged, pack
from certlll_solvers.control import Control
from certlll_solvers.criteria import fixed_point, iteration
from certlll_solvers.probabilities import Probabilities
from strategies import clause_lists
from support import claim_of, cnf, run


def no_progress(done, total):
    pass


@pytest.fixture
def sweeps(monkeypatch):
    """A list that grows with each sweep of cluster expansion."""
    made = []
    improve = fixed_point.Cluster._improve
    monkeypatch.setattr(fixed_point.Cluster, "_improve", lambda *given: made.append(1) or improve(*given))
    return made


@pytest.mark.parametrize("kind", [fixed_point.Asymmetric, fixed_point.Cluster])
@pytest.mark.parametrize("seed", range(8))
def test_leaps_reach_as_far_as_plain_iteration(kind, seed, monkeypatch):
    parts = [nx.barabasi_albert_graph(40, 2, seed), nx.random_geometric_graph(40, 0.2, seed=seed)]
    graph = nx.disjoint_union_all([*parts[: 1 + seed % 2], nx.path_graph(30)])
    generator = random.Random(seed)
    p = Probabilities.of([Fraction(1, generator.choice([3, 10, 1000])) for _ in graph])
    dependencies = dependency.Dependencies.of_graph(Ragged.of([list(graph[vertex]) for vertex in graph]))

    def limit():
        return kind(dependencies, Control()).largest_scale(p, Fraction(0), 4).q.scale

    with_leaps = limit()
    monkeypatch.setattr(iteration.Leaps, "after_sweep", lambda *_: None)
    assert with_leaps >= limit()


def test_solve_finds_a_rough_slack_in_few_sweeps(sweeps):
    progressions = certlll.generate("van-der-waerden", k=10, n=72)
    solution = certlll.solve(progressions, criterion="cluster", verify=True)
    assert len(sweeps) < 200
    largest = certlll.analyze(progressions, criterion="cluster").eps
    assert largest * Fraction(3, 5) <= solution.eps <= largest


def test_solve_lists_no_neighbors_where_weights_by_variables_suffice(monkeypatch):
    monkeypatch.delattr(dependency.Dependencies, "adjacency")
    formula = certlll.generate("ksat", k=8, occurrences=13, clauses=6000)
    solution = certlll.solve(formula, criterion="cluster", verify=True)
    assert claim_of(solution.certificate, "criterion")["witness"]["sums"] == "variables"


def test_solve_lists_neighbors_only_where_they_overlap(monkeypatch):
    monkeypatch.setattr(analysis, "LARGE", 0)
    monkeypatch.setattr(analysis, "_LONG_LISTS", 0)
    assert certlll.solve(certlll.generate("van-der-waerden", k=10, n=72)).criterion == "asymmetric"
    monkeypatch.delattr(dependency.Dependencies, "adjacency")
    assert certlll.solve(certlll.generate("ksat", k=8, occurrences=14, clauses=10_000)).criterion is None


@given(clause_lists(least=1, most_clauses=20))
def test_neighbors_are_counted_by_bits_as_by_brute_force(clauses):
    instance = cnf(*clauses)._parsed
    expected = list(map(len, oracles.neighbors_of(instance.scopes)))
    assert (unions.rows_met(*pack(instance.scopes), no_progress) - 1).tolist() == expected


def test_bits_are_counted_across_blocks():
    pairs = np.array([[k % 7, 7 + k % 11] for k in range(77 * 300)], np.int32)
    met = unions.rows_met(np.arange(len(pairs) + 1) * 2, pairs.ravel(), no_progress)
    assert set(met.tolist()) == {(7 + 11 - 1) * 300}


@pytest.fixture
def no_lists(monkeypatch):
    monkeypatch.setattr(dependency, "MOST_PAIRS", 0)
    monkeypatch.setattr(dependency, "_MOST_PAIRS_COUNTED", 0)


def test_the_symmetric_criterion_uses_the_true_degree_of_a_dense_instance(no_lists):
    ramsey = certlll.generate("ramsey", k=6, n=15)
    result = certlll.analyze(ramsey, criterion="symmetric")
    degree = 5005 - 84 - 6 * 126  # the 6-sets that meet a given one in at least two points
    assert float(result.criteria[0].margin) == pytest.approx(2**14 / np.e / degree, rel=2e-3)
    assert result.criteria[0].caveat is None
    assert f"d <= {degree})" in str(certlll.verify(ramsey, result.certificate))


def test_a_mere_bound_on_the_degree_is_named(no_lists, monkeypatch):
    monkeypatch.setattr(dependency, "_MOST_WORDS", 0)
    (row,) = certlll.analyze(certlll.generate("ramsey", k=6, n=16), criterion="symmetric").criteria
    assert row.status == "undecided"
    assert "only the bound d <= 8,008 was used" in row.caveat


@given(clause_lists(least=1))
def test_lopsided_neighbors_are_those_that_disagree(clauses):
    instance = cnf(*clauses)._parsed
    lopsided = solver_model(instance).dependencies.lopsided()
    rows = Ragged(lopsided.adjacency.start, lopsided.adjacency.neighbor).tolist()
    expected = [
        [k for k, other in enumerate(instance.clauses) if any(-literal in other for literal in clause)]
        for clause in instance.clauses
    ]
    assert list(map(sorted, rows)) == expected
    assert lopsided.max_degree(no_progress) == max(map(len, expected))


@given(clause_lists(variables=7, least=3), st.sampled_from(["deterministic", "random"]))
def test_a_hint_is_kept_by_the_option(clauses, method):
    formula = cnf(*clauses)
    plain = certlll.solve(formula, method=method, criterion="cluster")
    lopsided = certlll.solve(formula, method=method, criterion="cluster", lopsided=True, verify=True)
    assert (plain.hint is not None) == (plain.criterion is None and lopsided.criterion is not None)
    assert lopsided.hint is None
    if lopsided.criterion:
        assert certlll.verify(formula, lopsided.certificate, require="criterion", lopsided=True)
        assert not certlll.verify(formula, lopsided.certificate, lopsided=False)


def test_the_commands_hint_and_the_option_gives_a_criterion(tmp_path):
    path = tmp_path / "formula.cnf"
    certlll.generate("ksat", k=8, occurrences=15, clauses=1000).save(path)
    assert "criterion holds with --lopsided" in run("solve", path).stdout
    assert "criterion holds with lopsided=True" in certlll.analyze(path, criterion="symmetric").hint
    result = json.loads(run("solve", path, "--lopsided", "--verify", "--json").stdout)
    assert (result["criterion"], result["lopsided"], result["hint"]) == ("symmetric", True, None)


def test_lopsided_dependency_needs_forbidden_assignments():
    fano = certlll.generate("ramsey", k=3, n=5)
    assert certlll.solve(fano).hint is None
    with pytest.raises(certlll.InputError, match="only to clauses and forbidden assignments"):
        certlll.solve(fano, lopsided=True)


def test_a_lopsided_criterion_claims_no_cost():
    instance = certlll.Instance()
    x, y = instance.variable("x", 3), instance.variable("y", 3)
    instance.avoid(certlll.Forbidden({x: 0, y: 0}))
    instance.penalize(certlll.Forbidden({x: 1}))
    solution = certlll.solve(instance, lopsided=True, verify=True)
    assert (solution.criterion, solution.expected_cost_bound, solution.cost) == ("symmetric", None, 0)
