from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
import oracles
from certlll_solvers import moser_tardos
from strategies import documents
from support import EXAMPLES, claim_of, cnf, json_input


@given(documents(most_events=8), st.sampled_from(["deterministic", "random"]), st.integers())
def test_every_answer_is_true_and_verifies(document, method, seed):
    given = json_input(document)
    result = certlll.solve(given, method=method, seed=seed, max_resamplings=3000)
    if result.status == "solved":
        assert oracles.good(document, result.values)
        assert certlll.verify(given, result.certificate, require="solution,execution")
    elif result.status == "infeasible":
        assert not oracles.solvable(document)
        assert certlll.verify(given, result.certificate, require="infeasible")
    else:
        assert result.certificate is None


@pytest.mark.parametrize("method", ["deterministic", "random"])
def test_runs_with_many_resamplings_verify_and_repeat(method):
    formula = certlll.generate("ksat", k=3, occurrences=7 if method == "random" else 11, clauses=1500)
    first, second = (certlll.solve(formula, method=method, seed=5, verify=True) for _ in range(2))
    assert (first.status, first.guarantee, first.criterion) == ("solved", "checked-only", None)
    assert first.resamplings > 50
    assert first.certificate == second.certificate


def test_seeds_differ():
    results = [certlll.solve(EXAMPLES / "sparse.cnf", method="random", seed=seed) for seed in (1, 2)]
    assert results[0].assignment != results[1].assignment


def test_the_seeded_table_follows_the_distributions():
    instance = certlll.Instance()
    for i in range(4000):
        instance.variable(f"x{i}", probabilities=["1/10", 0, "3/10", "6/10"])
        instance.variable(f"y{i}", 4)
    values = certlll.solve(instance, method="random").assignment
    for column, expected in (
        (values[::2], {0: 400, 2: 1200, 3: 2400}),
        (values[1::2], dict.fromkeys(range(4), 1000)),
    ):
        assert Counter(column) == pytest.approx(expected, abs=120)


def test_the_mean_number_of_resamplings_of_isolated_events():
    result = certlll.solve(cnf(*([2 * i + 1, 2 * i + 2] for i in range(9000))), method="random")
    assert result.resamplings == pytest.approx(9000 / 3, rel=0.07)  # geometric, with p/(1-p) = 1/3


def test_the_greedy_first_row_beats_the_expectation():
    formula = certlll.generate(
        "ksat", k=7, occurrences=40, clauses=127
    )  # under one violated clause on average
    assert certlll.solve(formula).resamplings == 0


@pytest.mark.parametrize("most", [0, 1, 70000])
def test_the_budget_is_exact(most):
    chain = cnf([1], *([-i, i + 1] for i in range(1, 60)), [-60])
    result = certlll.solve(chain, max_resamplings=most)
    assert (result.status, result.resamplings, result.certificate) == ("undecided", most, None)


def test_small_unsatisfiable_inputs_are_proved_so():
    assert certlll.solve(cnf([])).status == "infeasible"
    assert certlll.solve(EXAMPLES / "fano.hgr", verify=True).verdict.claims[0].kind == "infeasible"


def test_slicing_does_not_change_the_run(monkeypatch):
    formula, new_run = certlll.generate("ksat", k=3, occurrences=11, clauses=600), moser_tardos._new_run
    whole = certlll.solve(formula)
    monkeypatch.setattr(
        moser_tardos, "_new_run", lambda model: (run := new_run(model))._replace(drawn=run.drawn[:7])
    )
    assert claim_of(certlll.solve(formula).certificate, "execution") == claim_of(
        whole.certificate, "execution"
    )


def test_the_time_limit_gives_undecided():
    assert certlll.solve(EXAMPLES / "sparse.cnf", time_limit=1e-9).reason == "the time limit passed"
