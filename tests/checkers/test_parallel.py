"""The claims `mis` and `fooling`."""

import pytest

import certlll
from certlll._model.input import as_input
from small_certificates import BASE, FORMULA, TABLE
from support import cnf, forged, rejection


@pytest.mark.parametrize(
    ("wdags", "reason"),
    [
        ([[0], [1]], "inconsistent"),
        ([], "not maximal"),
        ([[0], [1, 0]], "not a single-sink wdag that is compatible"),
        ([[0], []], "not a single-sink wdag"),
        ([[0], [0]], "twice"),
        ([[1]], "another configuration"),
    ],
)
def test_forged_sets(wdags, reason):
    assert certlll.verify(FORMULA, forged(FORMULA, *BASE, {"kind": "mis", "wdags": [[0]]}))
    assert reason in rejection(FORMULA, forged(FORMULA, *BASE, {"kind": "mis", "wdags": wdags}))


def test_a_set_needs_a_true_log():
    claim = {"kind": "mis", "wdags": [[0]]}
    assert "certificate has none" in rejection(FORMULA, forged(FORMULA, *BASE[:2], claim))
    assert "not logged" in rejection(FORMULA, forged(FORMULA, claim, *BASE[:2], BASE[2] | {"log": [[0]]}))


def counter():
    instance = certlll.Instance()
    bits = [instance.variable("x", probabilities=["2/3", "1/3", 0]), instance.variable("y")]
    instance.avoid(certlll.Automaton(bits, 3, lambda state, _, value: min(state + value, 2)))
    return as_input(instance, None, False)


FULL = {"kind": "fooling", "error": 0, "rows": [[0, 0], [0, 1], [1, 0], [1, 1]], "weights": [2, 2, 1, 1]}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"weights": [1, 1, 1, 1], "error": "0.083333"}, "more than stated"),
        ({"rows": [[0, 0], [1, 1]], "weights": [2, 1], "error": "0.499999"}, "more than stated"),
        ({"rows": [], "weights": [], "error": 1}, "no row"),
        ({"rows": [[0, 0], [0, 1], [1, 0], [1]]}, "lacks a value"),
        ({"rows": [[0, 0], [0, 1], [1, 0], [2, 0]]}, "impossible value"),
        ({"weights": [2, 4, -1, 1]}, "expected an integer"),
        ({"weights": [2, 2, 1]}, "expected 4 entries"),
    ],
)
def test_forged_distributions(change, reason):
    given = counter()
    assert certlll.verify(given, forged(given, FULL))
    assert certlll.verify(given, forged(given, FULL | {"weights": [1] * 4, "error": "1/12"}))
    assert reason in rejection(given, forged(given, FULL | change))


def test_other_events_are_fooled_in_their_probability():
    for error, verified in (("1/4", True), ("0.2499", False)):
        claim = {"kind": "fooling", "error": error, "rows": [[1, 1, 1]]}
        assert bool(certlll.verify(FORMULA, forged(FORMULA, claim))) == verified


def test_a_set_must_yield_the_solution_and_not_a_larger_one():
    table = TABLE | {"later": TABLE["later"][1:]}
    run = {"kind": "solution", "assignment": [0, 1, 1]}, {"kind": "execution", "table": table, "log": [1]}
    assert certlll.verify(FORMULA, forged(FORMULA, *run, BASE[2], {"kind": "mis", "wdags": [[1]]}))
    assert "another conf" in rejection(
        FORMULA, forged(FORMULA, *run, BASE[2], {"kind": "mis", "wdags": [[0]]})
    )


@pytest.mark.parametrize("wdag", [[], [0, 2]])
def test_a_logged_wdag_without_a_single_sink_cannot_be_chosen(wdag):
    path = cnf([1, 2], [2, 3], [3, 4])
    claims = {"kind": "mis", "wdags": [wdag]}, BASE[2] | {"log": [wdag]}
    assert "not a single-sink wdag" in rejection(path, forged(path, *claims))
