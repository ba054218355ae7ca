"""What Coq makes of exports. `make formal` runs these tests, and `make test` leaves them out."""

import json
import shutil
import subprocess
import sys

import networkx as nx
import pytest

import certlll
from certlll_checkers.subject import Demands
from certlll_proofs.coq.document import translate
from support import EXAMPLES, ROOT, cnf, criterion, forged, graph_input, instance_of, run, text_input

pytestmark = [pytest.mark.formal, pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")]

SAMPLES = ROOT / "tests" / "samples"
TOOLS = ROOT / "assurance" / "coq"
EDGE = graph_input(nx.path_graph(2))
TRIANGLE = graph_input(nx.complete_graph(3))
PATH = graph_input(nx.path_graph(3))
BELOW_A_THIRD = "0." + "3" * 25  # too close for rounded numbers to tell
ABOVE_A_THIRD = BELOW_A_THIRD + "4"
AWKWARD_NAMES = ['*) Axiom cheat : False. (* "', "(*", '"', "two\nlines \\ é \u202e"]


@pytest.fixture
def accepted(monkeypatch):
    monkeypatch.syspath_prepend(TOOLS)
    import session

    return session.accepted


def document(given, certificate):
    data = certificate if isinstance(certificate, bytes) else json.dumps(certificate).encode()
    return translate(given._parsed, "certificate", data, Demands())


def sample(name, certificate):
    return certlll.read(SAMPLES / name), (SAMPLES / certificate).read_bytes()


def fails(events, **others):
    return {"kind": "criterion-fails", "eps": 0, "q": [], "events": events} | others


def solution(*values):
    return {"kind": "solution", "assignment": list(values)}


def case(given, *claims, **parameters):
    return given, forged(given, *claims, **parameters)


def exact(*order):
    return criterion("shearer", {"order": list(order)})


def by_table(**changes):
    """For an edge, up to p = 1/3: each end has a row that misses the other, and one that misses nothing."""
    table = {"denominator": 6, "event": [0, 1, 0, 1], "r": [2, 2, 3, 3]}
    table |= {"missing": [[1], [0], [], []], "children": [[], [], [1], [0]]}
    return criterion("shearer", {"order": [], "table": table | changes})


def mixed_instance():
    first, second, third, fourth = AWKWARD_NAMES
    return instance_of(
        {first: ["1/3", "2/3", 0], second: 3, third: 4, fourth: 1},
        {"kind": "forbidden", "variables": [first, second], "values": [0, 1]},
        {"kind": "forbidden", "variables": [first], "values": [2]},
        {"kind": "table", "variables": [third, second], "rows": [[0, 0], [3, 2]]},
        {"kind": "all-equal", "variables": [first, second, third]},
    )


def test_every_kind_of_export_is_accepted_with_no_axiom(accepted):
    names = ["symmetric", "neighborhood", "variables", "asymmetric", "cluster", "lopsided"]
    threshold = {
        "kind": "threshold",
        "eps": "1/2",
        "lower": {"scale": "1/4", "q": ["1/4"], "criterion": "shearer", "witness": {"order": [0, 1]}},
        "upper": {"scale": 1, "q": ["1/2"], "events": [0, 1]},
    }
    unslacked = {
        "eps": 0,
        "lower": threshold["lower"] | {"q": []},
        "upper": {"scale": 2, "q": [], "events": [0, 1]},
    }
    cases = [
        *(sample("formula.cnf", f"formula.{name}.cert") for name in names),
        *(sample("petersen.g6", f"petersen.{name}.cert") for name in ("exact", "fails", "threshold")),
        sample("path.edges", "path.table.cert"),
        sample("teams.sets", "teams.solved.cert"),
        sample("weighted.wcnf", "weighted.solved.cert"),
        case(mixed_instance(), exact(0, 1, 2), solution(1, 0, 1, 0)),
        case(cnf([1, 2], [-1, 2]), threshold | {"lopsided": True}),
        case(cnf([1, 2], [-1, 2]), threshold | unslacked, fails([0, 1], eps="1/2", q=["1/2"])),
        (cnf([1, 2], [-1, 3]), b"s SATISFIABLE\nv 1 3 0\n"),
    ]
    assert all(certlll.verify(*pair) for pair in cases)
    assert accepted([document(*pair) for pair in cases], assumptions=True) == [True] * len(cases)


def test_the_checkers_agree_on_each_side_of_a_boundary(accepted):
    lopsided_pair = cnf([1], [1, 2], [1, 3])
    triangle = text_input("a b\nb c\na c\n", "sets")
    star = graph_input(nx.star_graph(20))
    star_weights = {"denominator": 20, "mu": [1] * 21, "sums": "neighborhoods"}
    halves = criterion("asymmetric", {"denominator": 2, "x": [1, 1]})
    thirds = criterion("cluster", {"denominator": 1, "mu": [1, 1], "sums": "variables"})
    true_and_false = {
        "asymmetric, with equality": (case(EDGE, halves, p="1/4"), case(EDGE, halves, p="0.34")),
        "cluster, with equality": (case(EDGE, thirds, p="1/3"), case(EDGE, thirds, p=ABOVE_A_THIRD)),
        "20 neighbors": tuple(
            case(star, criterion("cluster", star_weights), p=p) for p in ("0.0184", "0.0185")
        ),
        "Z = 0": (
            case(TRIANGLE, fails([0, 1, 2]), p="1/3"),
            case(TRIANGLE, fails([0, 1, 2]), p=BELOW_A_THIRD),
        ),
        "Z > 0": (case(TRIANGLE, exact(0, 1, 2), p=BELOW_A_THIRD), case(TRIANGLE, exact(0, 1, 2), p="1/3")),
        "Z > 0 at each step": (case(PATH, exact(0, 2, 1), p="1/3"), case(PATH, exact(0, 1), p="1/3")),
        "a set, not a list": (case(EDGE, fails([0, 1]), p="1/2"), case(EDGE, fails([0, 0]), p="1/2")),
        "a row's inequality": (
            case(EDGE, by_table(), p="1/3"),
            case(EDGE, by_table(), p=ABOVE_A_THIRD),
        ),
        "r below 1": (
            case(EDGE, by_table(r=[2, 2, 5, 5]), p="1/3"),
            case(EDGE, by_table(r=[2, 2, 6, 6]), p="1/3"),
        ),
        "a child for each neighbor": (
            case(EDGE, by_table(), p="1/4"),
            case(EDGE, by_table(children=[[], [], [], []]), p="1/4"),
        ),
        "lopsided": (
            case(lopsided_pair, exact(0, 1, 2) | {"lopsided": True}),
            case(lopsided_pair, exact(0, 1, 2)),
        ),
        "colors": tuple(case(triangle, exact(0, 1, 2), colors=colors) for colors in (4, 3)),
        "a color in range": tuple(case(triangle, solution(0, 1, 2), colors=colors) for colors in (3, 2)),
        "a possible value": tuple(case(mixed_instance(), solution(value, 0, 1, 0)) for value in (1, 2)),
        "no event at all": (case(text_input("p cnf 0 0\n"), criterion("symmetric")), case(cnf([]), exact(0))),
    }
    cases = [pair for pairs in true_and_false.values() for pair in pairs]
    by_coq = accepted([document(*pair) for pair in cases])
    by_python = [bool(certlll.verify(*pair)) for pair in cases]
    expected = [(name, truth) for name in true_and_false for truth in (True, False)]
    names = [name for name, _ in expected]
    assert list(zip(names, by_python, strict=True)) == expected
    assert list(zip(names, by_coq, strict=True)) == expected


def test_mutated_certificates():
    compared = subprocess.run(
        [sys.executable, TOOLS / "compare.py", "80"], capture_output=True, text=True, check=False
    )
    assert compared.returncode == 0, compared.stdout + compared.stderr
    assert "both reject, and the statement is false" in compared.stdout


def test_verify_runs_coq_on_a_whole_file(tmp_path):
    formula = EXAMPLES / "sparse.cnf"
    certlll.analyze(formula).certificate.save(tmp_path / "criterion.json")
    result = run("verify", formula, tmp_path / "criterion.json", "--coq", "--json")
    printed = json.loads(result.stdout)
    assert (result.returncode, printed["status"], printed["exported"]) == (0, "verified", ["criterion"])
    assert printed["theorem"].endswith("/\\ satisfiable formula")


def test_coq_catches_what_a_faulty_checker_lets_through(monkeypatch):
    monkeypatch.setattr("certlll_checkers.formula.Formula.first_occurring", lambda *_: None)
    wrong = case(cnf([1], [2]), solution(1, 0))
    assert certlll.verify(*wrong)
    verdict = certlll.verify(*wrong, coq=True)
    assert (verdict.status, verdict.claims, verdict.theorem) == ("rejected", (), None)
    assert "the checkers disagree" in verdict.reason
