"""The scripts for a second opinion, each decided by z3 alone."""

import json
import math
import re
from fractions import Fraction

import networkx as nx
import pytest
import z3

import certlll
from arb_oracle import parsed
from certlll_checkers.smt_solver import numeral
from certlll_checkers.subject import Demands
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.polynomial_smt import script_for
from certlll_checkers.verdict import verify
from small_certificates import ROW
from support import ROOT, cnf, criterion, forged, graph_input

POINT, STAR, CLIQUE = (graph_input(g) for g in (nx.empty_graph(1), nx.star_graph(3), nx.complete_graph(21)))
BOX = Domain({"x": Interval(Fraction(-2), Fraction(3)), "y": Interval(Fraction(1), Fraction(2))})


def is_unsatisfiable(script):
    solver = z3.Solver()
    solver.from_string(script)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.unsat


def checked(given, claim, z3=False, **parameters):
    """The verdict, and the scripts that were handed out."""
    scripts, data = [], json.dumps(forged(given, claim, **parameters)).encode()
    return verify(given._parsed, "c", data, Demands(), z3=z3, smtlib=scripts.append), scripts


def weights(*mu):
    return criterion("cluster", {"denominator": 1, "mu": list(mu), "sums": "neighborhoods"})


@pytest.mark.parametrize(
    ("graph", "claim", "p", "holds"),
    [
        (STAR, criterion("symmetric"), "0.0919", True),
        (STAR, criterion("symmetric"), "0.0920", False),
        (CLIQUE, weights(*[1] * 21), "1/22", True),
        (CLIQUE, weights(*[1] * 21), "0.0455", False),
        (POINT, weights(0), 0, True),
        (POINT, weights(0), "1e-9", False),
        (POINT, criterion("symmetric", eps="1e-20", q=[0]), 0, True),
        (POINT, criterion("symmetric", eps="1e-20", q=["1/4"]), 0, True),
        (POINT, criterion("symmetric", eps="1e-20", q=[0]), "1/4", False),
        (POINT, criterion("neighborhood"), "1/2", True),
    ],
)
def test_the_script_and_the_checker_agree(graph, claim, p, holds):
    verdict, (script,) = checked(graph, claim, p=p)
    assert is_unsatisfiable(script) == bool(verdict) == holds
    assert verdict.second_opinion is None


def test_a_sum_or_product_has_two_operands_as_the_standard_asks():
    _, (script,) = checked(STAR, criterion("neighborhood"), p="1/12")
    assert "(+ " in script and not re.search(r"\([+*] [^ ()]+\)", script)


def test_numerals():
    assert [numeral(x) for x in (0, -3, Fraction(-1, 2))] == ["0.0", "(- 3.0)", "(- (/ 1.0 2.0))"]


def test_no_script_names_an_event_past_the_last():
    verdict, scripts = checked(POINT, criterion("shearer", {"order": [1]}), p=0)
    assert "from 0 to 0" in verdict.reason and not scripts


def test_an_audit_does_not_pass_for_confirmed_by_z3():
    files = [ROOT / "tests" / "samples" / name for name in ("claims.toml", "claims.audit.cert")]
    assert certlll.verify(*files, z3=True).second_opinion.startswith("not asked")
    assert certlll.verify(*files).second_opinion is None


def test_without_a_criterion_z3_is_not_asked():
    verdict, scripts = checked(cnf([1]), {"kind": "solution", "assignment": [1]}, z3=True)
    assert verdict and verdict.second_opinion.startswith("not asked") and not scripts


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("abs(x)^2 - x^2", True),
        ("abs(x) - x", False),
        ("min(x, y) + max(x, y) - x - y", True),
        ("max(x, y) - abs(x)", False),
        ("y^64 - y^63 * y", True),
        ("y^0 - 1", True),
        ("y^x - 1", False),
        ("y^pi - 1", False),
        ("sqrt(y)^2 - y", True),
    ],
)
def test_a_polynomial_identity_is_confirmed_only_if_it_holds(text, holds):
    assert is_unsatisfiable(script_for(BOX, parsed(text), "==")) == holds


@pytest.mark.parametrize("text", ["x^100000", "y^(1/100000)"])
def test_a_large_power_is_not_written_out(text):
    assert len(script_for(BOX, parsed(text), ">=")) < 2000


def fails(q, eps="1/2"):
    return {"kind": "criterion-fails", "eps": eps, "q": q, "events": [0]}


@pytest.mark.parametrize(
    ("graph", "claim", "p"),
    [
        (POINT, fails([], 0), "1/2"),
        (graph_input(nx.empty_graph(2)), criterion("neighborhood"), 1),
        (POINT, criterion("asymmetric", {"denominator": 1, "x": [1]}), "1/2"),
        (POINT, criterion("variables", {"lambda": 0}), 0),
        (POINT, criterion("neighborhood", eps="1/2", q=[-1]), 0),
        (POINT, criterion("shearer", {"order": [], "table": ROW}), "0.51"),
    ],
)
def test_the_script_of_a_false_claim_is_satisfiable(graph, claim, p):
    verdict, (script,) = checked(graph, claim, p=p)
    assert not verdict and not is_unsatisfiable(script)


def test_a_negative_q_refutes_nothing():
    """Both events of an edge are listed, and Z = 1 - q - q' is not positive at -1 and 2."""
    formula = cnf([1, 2], [1])
    upper = {"scale": 8, "q": [-1, 2], "events": [0, 1]}
    lower = {"scale": 0, "criterion": "neighborhood", "q": [0, 0], "witness": {}}
    for q, holds in ((1, True), (-1, False)):
        claim = {"kind": "threshold", "eps": "1/2", "lower": lower, "upper": upper | {"q": [q, 2]}}
        verdict, (script,) = checked(formula, claim)
        assert is_unsatisfiable(script) == bool(verdict) == holds


def test_each_step_of_a_rounded_power_is_in_the_script(monkeypatch):
    """If the rounding goes the wrong way, z3 sees that."""
    claim = criterion("symmetric", eps="1e-20", q=["1/3"])
    assert is_unsatisfiable(checked(POINT, claim, p="1/7")[1][0])
    monkeypatch.setattr("certlll_checkers.smtlib.ceil", math.floor)
    assert not is_unsatisfiable(checked(POINT, claim, p="1/7")[1][0])


def test_ranges_and_facts_are_in_the_script():
    assert is_unsatisfiable(script_for(BOX, parsed("y - 1"), ">="))
    gap = parsed("x - y")
    assert is_unsatisfiable(script_for(BOX.with_fact(gap, Interval(Fraction(0))), parsed("x - 1"), ">="))
    assert not is_unsatisfiable(script_for(BOX, parsed("x - 1"), ">="))


@pytest.mark.parametrize(
    ("lower", "upper", "holds"),
    [
        (("1/4", "1/2"), (1, 1), True),
        (("1/4", "0.49"), (1, 1), False),
        (("1/4", "1/2"), ("0.99", 1), False),
        ((-1, -1), (1, 1), False),
    ],
)
def test_the_script_of_a_threshold_holds_both_sides_to_their_q(lower, upper, holds):
    """Each side is a scale and its q, which at this slack is the scale's square root."""
    claim = {
        "kind": "threshold",
        "eps": "1/2",
        "lower": {"scale": lower[0], "q": [lower[1]], "criterion": "shearer", "witness": {"order": [0]}},
        "upper": {"scale": upper[0], "q": [upper[1]], "events": [0]},
    }
    _, (script,) = checked(POINT, claim)
    assert is_unsatisfiable(script) == holds
