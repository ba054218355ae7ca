import importlib.util
import statistics
import sys
from itertools import product

import networkx as nx
import pytest
from hypothesis import given, settings

import certlll
from certlll import testing
from certlll.testing import Case, assert_solution, inside, outside
from support import ROOT


def satisfies(bits, case):
    return all(any(bits[abs(x) - 1] == (x > 0) for x in clause) for clause in case.clauses)


@settings(max_examples=15)
@given(inside("cluster", max_variables=8))
def test_a_case_inside_has_a_solution_by_brute_force(case):
    assert certlll.analyze(case.input(), criterion="cluster", eps=0).status == "holds"
    assert_solution(
        case, next(bits for bits in product((0, 1), repeat=case.variables) if satisfies(bits, case))
    )


@settings(max_examples=15)
@given(outside("symmetric", max_variables=8))
def test_a_case_outside_is_one_clause_too_far(case):
    shorter = Case(case.variables, case.clauses[:-1])
    statuses = [certlll.analyze(one.input(), criterion="symmetric", eps=0).status for one in (shorter, case)]
    assert statuses[0] == "holds" != statuses[1]


@pytest.mark.parametrize("assignment", [[0, 1], [1], [1, 2]])
def test_a_wrong_assignment_fails_the_assertion(assignment):
    with pytest.raises(AssertionError):
        assert_solution(Case(2, ((1, -2),)), assignment)


def test_a_mapping_is_read_by_variable_name():
    instance = certlll.Instance()
    for name in ("y", "x"):
        instance.variable(name)
    instance.avoid(certlll.Forbidden({"x": 0, "y": 1}))
    assert_solution(instance, {"x": 1, "y": 0})
    assert_solution(instance, certlll.solve(instance).values)
    assert_solution(Case(2, ((1, -2),)), {"2": 0, "1": 0})
    for wrong, message in [({"x": 0, "y": 1}, "does not avoid"), ({"x": 1}, "no value for the variable 'y'")]:
        with pytest.raises(AssertionError, match=message):
            assert_solution(instance, wrong)


@pytest.mark.parametrize("assignment", [{0: 0, 1: 0}, {1: 0, 2: 1}, {0, 1}, {0: 0, 1: 0}.keys(), {"x": 0}])
def test_keys_are_never_taken_for_values(assignment):
    with pytest.raises(certlll.InputError):
        assert_solution(Case(2, ((1, 2),)), assignment)


def drawn(strategy, count):
    cases = []
    settings(max_examples=count)(given(strategy)(lambda case: cases.append(case)))()
    return cases


def without_lone_ends(scopes):
    return scopes[1:-1] or [(1, 2, 3)]


@pytest.mark.parametrize("kind", ["formulas", "hypergraphs", "sums"])
def test_cases_are_inside_the_lemma_tight_and_not_trivial(kind):
    margins = []
    solved_by_zeros = 0
    for case in drawn(getattr(testing, kind)(), 15):
        options = {"colors": case.colors} if kind == "hypergraphs" else {}
        inner = case.input()
        if kind == "formulas":
            inner = certlll.from_clauses(without_lone_ends(case.clauses))
        elif kind == "hypergraphs":
            inner = certlll.from_sets(without_lone_ends(case.edges))
        (row,) = certlll.analyze(inner, criterion="symmetric", eps=0, **options).criteria
        margins.append(row.margin)
        solution = certlll.solve(case.input(), criterion="asymmetric", eps=0, **options)
        assert (row.status, solution.criterion) == ("holds", "asymmetric")
        assert_solution(case, solution.values)
        try:
            assert_solution(case, [0] * len(solution.assignment))
            solved_by_zeros += 1
        except AssertionError:
            pass
    assert statistics.median(margins) < 1.5 and solved_by_zeros <= 3


@pytest.mark.parametrize("ratio", [2, 3])
def test_blocks_are_large_enough_for_their_degree(ratio):
    tight = 0
    for case in drawn(testing.graphs_with_blocks(ratio=ratio), 12):
        graph = case.input()
        (size,) = set(map(len, case.blocks))
        degree = max(degree for _, degree in graph.degree)
        assert sorted(v for block in case.blocks for v in block) == list(graph) and size >= ratio * degree
        tight += size == ratio * degree
        testing.assert_transversal(case, certlll.transversal(graph, case.blocks).transversal)
        if ratio == 3:
            testing.assert_strong_coloring(case, certlll.strong_color(graph, case.blocks).coloring)
    assert tight >= 8


PAIRS = testing.BlocksCase(4, ((0, 2),), ((0, 1), (2, 3)))
EDGE = testing.HypergraphCase(3, ((0, 1),), 2)


@pytest.mark.parametrize(
    ("assertion", "problem", "answer", "reason"),
    [
        (testing.assert_coloring, EDGE, [1, 1, 0], "does not avoid the edge"),
        (testing.assert_coloring, EDGE, [0, 2, 0], "cannot take the value 2"),
        (testing.assert_coloring, EDGE, {0: 0, 1: 1}, "no value for the variable '2'"),
        (testing.assert_coloring, EDGE, None, "no answer"),
        (testing.assert_transversal, PAIRS, {0, 2}, "are adjacent"),
        (testing.assert_transversal, PAIRS, [0, 1], "not met once"),
        (testing.assert_transversal, PAIRS, [0], "expected 2 entries"),
        (testing.assert_transversal, PAIRS, [0, 7], "'7' is no vertex"),
        (testing.assert_transversal, PAIRS, None, "no answer"),
        (testing.assert_strong_coloring, PAIRS, [0, 1, 0, 1], "have one color"),
        (testing.assert_strong_coloring, PAIRS, [0, 0, 1, 0], "repeats a color"),
        (
            assert_solution,
            testing.SumsCase((0.5, 0.5), ({0: 0.5, 1: 1},), (0,), (1,)),
            [1, 1],
            "does not avoid",
        ),
    ],
)
def test_wrong_colorings_and_transversals_fail(assertion, problem, answer, reason):
    with pytest.raises(AssertionError, match=reason):
        assertion(problem, answer)


def test_assertions_take_a_programs_own_graphs_and_labels():
    graph = nx.Graph([("a", (0, 1)), ("b", "c")])
    testing.assert_coloring(graph, {"a": 0, (0, 1): 1, "b": 1, "c": 0}, colors=2)
    testing.assert_transversal(graph, [(0, 1), "c"], blocks=[["a", "c"], [(0, 1), "b"]])
    instance = certlll.Instance()
    instance.avoid(certlll.Forbidden({instance.variable("x", [1, 0]): 1}))
    assert_solution(instance, {"x": 0})
    for wrong in ({"x": 1}, {"x": 2}, [0]):
        with pytest.raises(AssertionError):
            assert_solution(instance, wrong)
    for misuse in (
        lambda: testing.assert_coloring(graph, [0, 1, 0, 1]),
        lambda: testing.assert_transversal(graph, ["a"]),
        lambda: testing.assert_transversal(PAIRS, {0: 1, 3: 2}),
        lambda: testing.graphs_with_blocks(ratio=1.5),
        lambda: testing.hypergraphs(colors=1),
    ):
        with pytest.raises(certlll.InputError):
            misuse()


def load_planted_bugs():
    specification = importlib.util.spec_from_file_location(
        "planted_bugs", ROOT / "assurance" / "planted_bugs.py"
    )
    module = sys.modules["planted_bugs"] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


PLANTED = load_planted_bugs()


@pytest.mark.parametrize("subject", PLANTED.SUBJECTS, ids=lambda subject: subject.check.__name__)
def test_planted_bugs_are_caught_and_the_solver_without_them_passes(subject):
    assert [bug for bug in subject.bugs if PLANTED.run(subject, bug, 0, examples=300)[1] is None] == []
    assert PLANTED.run(subject, None, 0, examples=10)[1] is None


def test_a_failure_shrinks_to_what_causes_it():
    _, smallest = PLANTED.run(PLANTED.SUBJECTS[1], "color 0 taken for uncolored", 0, shrink=True)
    assert len(smallest.edges) <= 2
