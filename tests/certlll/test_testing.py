from itertools import product

import pytest
from hypothesis import given, settings

import certlll
from certlll.testing import Case, assert_solution, inside, outside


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
