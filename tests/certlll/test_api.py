import os
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from certlll import AllEqual, EqualSequences, Forbidden, Predicate, Sum, Table
from support import EXAMPLES, cnf, text_input


def dice():
    instance = certlll.Instance()
    for name in "abcd":
        instance.variable(name, 6)
    return instance


@pytest.mark.parametrize(
    ("event", "given", "expected"),
    [
        (Forbidden({"a": 1, "b": 2}), {}, Fraction(1, 36)),
        (Table(["a", "b"], [(0, 0), (0, 1)]), {"a": 0}, Fraction(1, 3)),
        (Sum(["a", "b"], inside=(5, 5)), {}, Fraction(1, 6)),
        (Sum({"a": 0.1, "b": -0.1}, outside=(None, 0.3)), {}, Fraction(3, 36)),
        (Sum({"a": [1, 0, 0, 0, 0, 0], "b": [1, 0, 0, 0, 0, 0]}, inside=(1, None)), {}, Fraction(11, 36)),
        (AllEqual(["a", "b", "c"]), {"a": 1, "b": 1}, Fraction(1, 6)),
        (EqualSequences(["a", "b"], ["b", "c"]), {}, Fraction(1, 36)),
        (Predicate(["a", "b"], lambda a, b: a < b), {"b": 3}, Fraction(1, 2)),
    ],
)
def test_probabilities(event, given, expected):
    assert dice().probability(event, given) == expected


def test_a_saved_instance_accepts_the_certificate(tmp_path):
    instance = dice()
    instance.avoid(Predicate(["a", "b"], lambda a, b: a + b != 7), name="seven")
    instance.avoid(Sum({"c": Fraction(1, 3), "d": "2^-2"}, inside=(0, "1/3")))
    instance.penalize(Forbidden({}), "5/2")
    result = certlll.solve(instance)
    assert (result.values["a"] + result.values["b"], result.cost) == (7, Fraction(5, 2))
    instance.save(tmp_path / "i.json.xz")
    result.certificate.save(tmp_path / "c.json.gz")
    assert certlll.verify(tmp_path / "i.json.xz", tmp_path / "c.json.gz")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda i: i.variable("a"), "declared twice"),
        (lambda i: i.variable("e", probabilities=[0.333] * 3), "sum to"),
        (lambda i: i.variable("e", probabilities=["0.3333333333333333"] * 3), "sum to"),
        (lambda i: i.variable("e", probabilities=[0.0, 0.0]), "sum to"),
        (lambda i: i.variable("e", probabilities={0: 0.3, 1: 0.7}), "must be a list, not dict"),
        (lambda i: i.avoid(Table(["a", "b"], [{0: 1, 1: 1}])), "must be a list, not dict"),
        (lambda i: i.avoid(Sum({"a": dict.fromkeys(range(6), 1)}, inside=(0, 1))), "must be a list"),
        (lambda i: i.avoid(Sum(["a"], inside={0, 1})), "must be a list, not set"),
        (lambda i: certlll.solve(i, max_wdags=0), "^max_wdags must be"),
        (lambda i: i.avoid(AllEqual(["a", "z"])), "'z' is not declared"),
        (lambda i: i.avoid(AllEqual("ab")), "list of variable names"),
        (lambda i: i.avoid(lambda: True), "expected an event"),
        (lambda i: i.avoid(Predicate(["a", "b", "c", i.variable("e", 400)], max)), "65,536"),
        (lambda i: i.penalize(Forbidden({}), -1), "negative"),
        (lambda i: i.probability(Forbidden({}), {"a": 6}), "at most 5"),
        (lambda i: certlll.solve(i, method="guess"), "unknown method"),
        (lambda i: certlll.solve(i, colors=3), "only to a hypergraph"),
        (lambda i: certlll.analyze(i, eps=1), "below 1"),
        (lambda i: certlll.analyze(i, time_limit=float("nan")), "above 0"),
        (lambda i: certlll.info(42), "expected a path"),
    ],
)
def test_wrong_arguments(call, message):
    with pytest.raises(certlll.InputError, match=message):
        call(dice())


def test_an_interrupted_write_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    certificate = certlll.solve(EXAMPLES / "sparse.cnf").certificate
    (tmp_path / "c.json").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        certificate.save(tmp_path / "c.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("c.json", "old")]


def test_a_probability_below_floats_has_a_huge_margin():
    assert certlll.analyze(nx.path_graph(2), p="1e-400").status == "holds"


def test_an_unprintable_name_keeps_its_ending(tmp_path):
    (tmp_path / "a\tb.hgr").write_text("1 3\n1 2 3\n")
    assert certlll.info(tmp_path / "a\tb.hgr").format == "hgr"


def chances_of(probabilities):
    instance = certlll.Instance()
    instance.variable("x", probabilities=probabilities)
    return [instance.probability(Forbidden({"x": value})) for value in range(len(probabilities))]


@given(st.floats(0, 1))
def test_a_float_and_its_complement_are_a_distribution(p):
    chances = chances_of([1 - p, p])
    assert sum(chances) == 1 and abs(chances[1] - Fraction(str(p))) <= Fraction(str(p)) / 10**15


@given(st.lists(st.floats(1, 1000), min_size=1, max_size=50), st.sampled_from([np.float32, np.float64]))
def test_normalized_floats_are_a_distribution(weights, kind):
    array = np.array(weights, kind)
    assert list(map(float, chances_of(array / array.sum()))) == pytest.approx(array / array.sum(), rel=1e-5)


def test_floats_that_sum_to_one_stay_as_they_print_and_equal_ones_stay_equal():
    assert chances_of([0.1, 0.9]) == [Fraction(1, 10), Fraction(9, 10)]
    assert chances_of([1 / 3] * 3) == [Fraction(1, 3)] * 3


@pytest.mark.filterwarnings("error")
def test_a_failed_result_is_true_with_a_warning():
    assert certlll.solve(cnf([1])) and certlll.analyze(cnf([1])) and certlll.info(cnf([]))
    for result in (certlll.solve(cnf([])), certlll.analyze(cnf([])), certlll.split(nx.star_graph(4), t=1)):
        with pytest.warns(UserWarning, match=f"status is '{result.status}'") as caught:
            assert bool(result) is True
        assert caught[0].filename == __file__


def test_a_result_with_a_very_long_number_has_a_repr():
    assert "p_min=<about 3.548666e-4516>" in repr(certlll.info(cnf(range(1, 15_001))))
    nested = certlll.AuditedClaim(name="c", status="refuted", counterexample={"n": 10**5000})
    assert "{'n': <about 1.000000e+5000>}" in repr(nested)


def test_an_instance_is_checked_once_and_agrees_with_its_saved_file(tmp_path, monkeypatch):
    instance = dice()
    instance.avoid(Sum(["a", "b"], inside=(0, 1)), name="low")
    before = certlll.read(instance)
    instance.avoid(AllEqual(["b", "c", "d"]))
    instance.save(tmp_path / "i.json")
    from_file = certlll.solve(tmp_path / "i.json").certificate
    monkeypatch.setattr("certlll._model.instance.read_event", None)
    monkeypatch.setattr("certlll_checkers.readers.formats.read", None)
    assert certlll.solve(instance, verify=True).certificate == from_file
    assert (certlll.info(before).events, certlll.info(instance).events) == (1, 2)


def test_a_verdict_carries_the_readers_warnings():
    with pytest.warns(certlll.InputWarning):
        verdict = certlll.verify(text_input("p cnf 1 2\n1 0\n", lenient=True), b"v 1 0\n")
    assert verdict and len(verdict.warnings) == 1 and "truncated" in verdict.warnings[0]
