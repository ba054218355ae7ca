from itertools import permutations

import pytest
from hypothesis import given

import oracles
from certlll._model.conversion import solver_event, solver_space
from certlll_solvers.control import Control
from certlll_solvers.events import Equal, Table, Variable
from certlll_solvers.implication import implies
from strategies import documents
from support import json_input


@given(documents())
def test_implication_equals_brute_force(document):
    rows = [values for values, chance in oracles.configurations(document) if chance]
    events = []
    for written in document["events"]:
        instance = json_input(document | {"events": [written]})._parsed
        events += [(written, solver_event(event)) for event in instance.events]
        space = solver_space(instance.space)
    for (first, premise), (second, conclusion) in permutations(events, 2):
        expected = all(oracles.occurs(second, row) for row in rows if oracles.occurs(first, row))
        assert implies(premise, conclusion, space, Control()) == expected


@pytest.mark.parametrize(
    ("premise", "conclusion", "expected"),
    [
        (Equal(((0, 1, 2),)), Equal(((0, 1),)), True),
        (Equal(((0, 1),)), Equal(((0, 1, 2),)), False),
        (Equal(((0, 1), (2, 3))), Equal(((1, 2),)), False),
        (Equal(((0, 1, 2, 3),)), Equal(((0, 2), (1, 3))), True),
        (Table((0, 1), ((5, 5), (7, 7))), Equal(((0, 1),)), True),
        (Table((0, 1), ((5, 5), (7, 8))), Equal(((0, 1),)), False),
        (Equal(((0, 1),)), Table((0, 1), ((5, 5), (7, 7))), False),
        (Equal(((0, 4),)), Table((0,), ((0,), (1,))), True),
    ],
)
def test_variables_with_too_many_values_to_enumerate(premise, conclusion, expected):
    space = [Variable(10**15, (), 10**15)] * 4 + [Variable(2, (), 2)]
    assert implies(premise, conclusion, space, Control()) == expected
