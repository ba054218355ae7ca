from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
import oracles
from certlll._model.conversion import solver_event, solver_model, solver_space
from certlll_solvers.event_kernels import add_conditionals, occurs
from certlll_solvers.jit import kernel
from strategies import documents
from support import json_input


@kernel
def call_occurs(flat, event, values):
    return occurs(flat, event, values)


@kernel
def call_add_conditionals(flat, event, values, target, scores, scratch):
    return add_conditionals(flat, event, values, target, 3.0, scores, scratch)


@given(documents(most_events=1), st.data())
def test_conditional_probabilities_equal_brute_force(document, data):
    instance, (event,) = json_input(document)._parsed, document["events"]
    if not instance.events:
        return
    rows = [values for values, _ in oracles.configurations(document)]
    fixed = {
        name: value for name, value in data.draw(st.sampled_from(rows)).items() if data.draw(st.booleans())
    }
    numbered = {int(name[1:]): value for name, value in fixed.items()}
    exact = solver_event(instance.events[0]).probability(solver_space(instance.space), numbered)
    assert exact == oracles.probability(document, event, fixed)

    model = solver_model(instance)
    assert model.probabilities.levels == [oracles.probability(document, event)]
    values = np.array([numbered.get(i, -1) for i in range(model.variables)], np.int32)
    for target in set(instance.scopes[0]) - set(numbered):
        scores = np.zeros(4)
        call_add_conditionals(model.flat, 0, values, target, scores, model.scratch())
        for value in instance.space[target].support():
            expected = oracles.probability(document, event, fixed | {f"v{target}": value})
            assert scores[value] == pytest.approx(3 * float(expected), rel=1e-12, abs=0)
    for row in rows if instance.scopes[0] else []:
        assert call_occurs(model.flat, 0, np.array(list(row.values()), np.int32)) == oracles.occurs(
            event, row
        )


def test_a_sum_with_huge_weights_is_tabulated():
    instance = certlll.Instance()
    terms = {instance.variable(f"x{i}"): 10**30 + i * i for i in range(4)}
    instance.avoid(certlll.Sum(terms, outside=(2 * 10**30 + 13, 2 * 10**30 + 13)))
    assert certlll.solve(instance, verify=True).assignment == (0, 0, 1, 1)
    assert certlll.info(instance).p_max == Fraction(15, 16)
