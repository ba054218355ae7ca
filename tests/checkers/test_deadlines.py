"""Each loop whose length an input or a certificate controls looks at the clock, at least once for each item."""

import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import certlll
from arb_oracle import parsed
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.rules import Goal, apply
from certlll_checkers.symbolic.simplify import simplified
from random_goals import domain_of
from small_certificates import BASE, FORMULA, ROW
from support import LOOSE, cnf, criterion, forged, graph_input, instance_of, statement

CONFLICT, PATH = cnf([1, 2], [1, -2], [-1]), graph_input(nx.path_graph(3))
PRICED = instance_of(
    {"x": 4, "y": 4},
    {"kind": "forbidden", "variables": ["x", "y"], "values": [0, 0]},
    auxiliary=[{"kind": "all-equal", "variables": ["x", "y"], "weight": 1}] * 2,
)
PARALLEL = [*BASE, {"kind": "mis", "wdags": [[0]]}]
COST = {"kind": "cost", "cost": 0, "bound": "1.001", "delta": 1, "tau": 1}


@pytest.fixture
def looks(monkeypatch):
    """How often each `module.function` has looked."""
    counts = Counter()

    def check(_):
        code = sys._getframe(1).f_code
        counts[f"{Path(code.co_filename).stem}.{code.co_name}"] += 1

    monkeypatch.setattr(Deadline, "check", check)
    return counts


@pytest.mark.parametrize(
    ("given", "claims", "parameters", "items"),
    [
        (
            FORMULA,
            PARALLEL,
            {},
            {
                "execution.check": 1,
                "mis.check": 1,
                "mis._require_consistent": 1,
                "wdags.__init__": 2,
                "wdags._grow": 6,
            },
        ),
        (FORMULA, [{"kind": "fooling", "error": 1, "rows": [[1, 1, 1]]}], {}, {"fooling.check": 2}),
        (CONFLICT, [{"kind": "infeasible", "events": [0, 1, 2]}], {}, {"infeasible._require_cover": 2 + 4}),
        (cnf([1]), [criterion("shearer", {"order": [], "table": ROW})], {}, {"shearer._ratio_table": 1}),
        (
            FORMULA,
            [criterion("shearer", {"order": [0, 1]})],
            {},
            {
                "shearer._exact": 2,
                "independence.eliminate": 2 + 1,
                "independence._tables": 3,
                "independence.ratios": 3,
            },
        ),
        (
            PATH,
            [criterion("variables", {"lambda": 1})],
            {"p": 0},
            {"simple_criteria.variables": 2, "simple_criteria.growth": 2, "slack.inflated": 1},
        ),
        (
            PRICED,
            [criterion("neighborhood", bounds=LOOSE | {"cost": 9})],
            {},
            {
                "task.events": 1,
                "mu_bounds.expected_cost": 2,
                "auxiliary.surroundings": 2,
                "auxiliary.implies": 2,
            },
        ),
        (
            PATH,
            [{"kind": "criterion-fails", "eps": 0, "q": [], "events": [0]}],
            {"p": 1},
            {"slack.deflated": 1},
        ),
        (PATH, [{"kind": "solution", "assignment": [0, 0, 1]}], {"t": 1}, {"splitting.events": 3}),
        (
            PATH,
            [{"kind": "nonrepetitive", "coloring": [0, 1, 0]}],
            {"colors": 2},
            {"nonrepetitive.repetition": 2},
        ),
        (
            PATH,
            [{"kind": "acyclic-edge-coloring", "coloring": [0, 1]}],
            {"colors": 2},
            {"acyclic_edge._on_a_cycle": 2},
        ),
        (
            certlll.generate("covering-array", strength=2, columns=2, symbols=2, rows=4),
            [{"kind": "covering-array", "array": [[0, 0], [0, 1], [1, 0], [1, 1]]}],
            {},
            {"covering_array.check": 4, "covering_array._missing": 3},
        ),
    ],
)
def test_the_loops_of_a_claim(looks, given, claims, parameters, items):
    statement(given, *claims, **parameters)
    assert not Counter(items) - looks


def test_the_loop_over_auxiliary_events(looks):
    assert (
        "above what"
        in certlll.verify(PRICED, forged(PRICED, {"kind": "solution", "assignment": [0, 1]}, COST)).reason
    )
    assert looks["wdags.expected_cost"] >= 2


def test_the_loops_of_a_script(looks, tmp_path):
    assert certlll.verify(FORMULA, forged(FORMULA, criterion("neighborhood")), smtlib=tmp_path / "script")
    assert looks["smtlib.define"] >= 1 and looks["smtlib.demand"] >= 2


def test_the_loop_that_finds_the_largest_degree_for_a_script(looks, tmp_path):
    hub = cnf([1, 2], [1, 3], [1, 4])
    assert not certlll.verify(hub, forged(hub, criterion("symmetric")), smtlib=tmp_path / "script")
    assert looks["smtlib.symmetric"] == 3


def test_the_loop_over_a_solvers_models(looks):
    assert certlll.verify(cnf([1, 2]), b"v 1 2\nv 1 -2\n")
    assert looks["sat_output.check"] == 2


def test_a_sum_is_added_exactly_only_in_a_near_tie(looks):
    just_above = f"{3**200 + 8}/{8 * 3**200}"
    cases = [("1/9", True, False), ("1/7", False, False), (just_above, False, True)]
    for p, holds, exact in cases:
        looks.clear()
        assert bool(certlll.verify(PATH, forged(PATH, criterion("neighborhood"), p=p))) == holds
        assert (looks["simple_criteria._sum_at_most"] > 0) == exact
    assert certlll.verify(PATH, forged(PATH, criterion("neighborhood"), p="1/8"))


def test_the_loops_of_a_proof(looks):
    domain, expr = Domain({"x": Interval(Fraction(1), Fraction(2))}), parsed("x * log(8)")
    apply(Goal(domain, expr, ">"), Node({"rule": "interval"}), Deadline())
    simplified(expr, domain, Deadline())
    assert not Counter({"__init__.apply": 1, "closing._enclose_parts": 4, "simplify.build": 4}) - looks
    looks.clear()
    Algebra(Deadline()).value(expr)
    assert not Counter({"algebra._log": 3, "algebra.terms": 1}) - looks


@pytest.mark.parametrize(
    ("step", "items"),
    [
        (
            {"rule": "series", "order": 0},
            {"normal_form.of": 4, "normal_form.product": 1, "ranges.of_monomial": 2},
        ),
        ({"rule": "series", "order": 0, "bits": 97}, {"closing._enclose_parts": 4}),
        ({"rule": "taylor", "variable": "x", "center": "1", "order": 1}, {"taylor.of": 4, "taylor._sum": 3}),
        ({"rule": "linear", "multipliers": [["0", "x"]] * 3}, {"closing.linear": 3}),
    ],
)
def test_the_loops_of_the_rules_that_close_a_goal(looks, step, items):
    goal = Goal(domain_of({"x": "[0, 3]"}, x="[1, 2]"), parsed("x * log(8)"), ">")
    assert apply(goal, Node(step), Deadline()) == []
    assert not Counter(items) - looks
