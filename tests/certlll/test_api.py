import os
from fractions import Fraction

import networkx as nx
import pytest

import certlll
from certlll import AllEqual, EqualSequences, Forbidden, Predicate, Sum, Table
from support import EXAMPLES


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
        (lambda i: i.variable("e", probabilities=[1 / 3] * 3), "sum to"),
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
