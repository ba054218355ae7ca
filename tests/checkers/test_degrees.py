"""Counting neighbors, by lists and by bit sets."""

import pytest
from hypothesis import given

import oracles
from certlll_checkers import dependency
from certlll_checkers.claims.mu_bounds import WeightBounds
from certlll_checkers.claims.simple_criteria import symmetric
from certlll_checkers.claims.task import Task
from certlll_checkers.dependency import SharedVariables
from certlll_checkers.errors import Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from strategies import clause_lists
from support import cnf, criterion, forged, instance_of, rejection, statement


@given(clause_lists(least=1, most_clauses=30))
def test_bits_count_what_brute_force_does(clauses):
    instance = cnf(*clauses)._parsed
    assert list(SharedVariables(instance).degrees()) == list(map(len, oracles.neighbors_of(instance.scopes)))


def test_an_event_without_variables_has_no_neighbors():
    certain = instance_of({"x": 2}, {"kind": "all-equal", "variables": []})
    assert list(SharedVariables(certain._parsed).degrees()) == [0]


def test_a_sparse_instance_gets_no_bits(monkeypatch):
    monkeypatch.delattr(dependency, "_as_bits")
    chain = cnf(*([k, k + 1] for k in range(1, 600)))
    assert list(SharedVariables(chain._parsed).degrees()) == [1, *[2] * 597, 1]


def test_a_dense_instance_gets_no_lists(monkeypatch):
    monkeypatch.setattr(SharedVariables, "neighbors", None)
    fan = cnf(*([1, k] for k in range(2, 400)))
    assert list(SharedVariables(fan._parsed).degrees()) == [397] * 398


def test_the_symmetric_criterion_takes_the_count():
    formula = cnf([9, 10, 11], [1, 2, 3], [3, 4, 5], [1, 6, 7])
    reason = rejection(formula, forged(formula, criterion("symmetric")))
    assert "clause (1 2 3): e*q*d exceeds 1, with d = 3" in reason
    assert "d <= 2)" in statement(cnf([1, 2, 3], [1, 2, 4], [5, 6, 7]), criterion("symmetric"))


def test_neighbors_are_not_counted_where_the_quick_bound_suffices():
    formula = cnf(*(range(first, first + 4) for first in (1, 4, 10, 20, 30)))
    assert "d <= 5)" in statement(formula, criterion("symmetric"))


def test_the_count_can_be_stopped():
    system = SharedVariables(cnf([1, 2, 3], [1, 2, 4], [5, 6, 7])._parsed)
    task = Task(system, system.levels.values, WeightBounds(system), Deadline(-1))
    with pytest.raises(Undecided):
        symmetric(Node({}), task)
