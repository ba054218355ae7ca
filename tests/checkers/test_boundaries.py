"""Each side of checks that a mutant could loosen or tighten unnoticed."""

from fractions import Fraction

import networkx as nx
import pytest

import certlll
from certlll_checkers import limits, smt_solver
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.rationals import parse_rational
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import number, variable
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.rules import Goal, apply
from support import cnf, criterion, forged, graph_input, json_input, rejection, text_input

EDGE = graph_input(nx.path_graph(2))
PRICED = text_input("1 -1 0\n1 -1 0\n10 1 0\n", "wcnf")
QUIET = {"first_row": [1] * 9, "later": []}
RUN = {"kind": "solution", "assignment": [1] * 9}, {"kind": "execution", "table": QUIET, "log": []}


def test_a_cost_must_be_exact_and_may_meet_its_bound():
    def certificate(cost):
        claim = {"kind": "cost", "cost": cost, "bound": 2, "delta": 1, "tau": 1}
        return forged(PRICED, {"kind": "solution", "assignment": [1]}, claim)

    assert certlll.verify(PRICED, certificate(2))
    assert "costs 2, not" in rejection(PRICED, certificate(3))


def test_a_table_may_cost_just_below_its_allowance():
    table = {"first_row": [0], "later": []}  # it costs 10, and the mean cost is 6
    claim = {"kind": "wdags", "tau": 1, "low_weight": 0, "expectation": "0.6", "delta": "0.67"}
    run = {"kind": "solution", "assignment": [0]}, {"kind": "execution", "table": table, "log": []}
    assert certlll.verify(PRICED, forged(PRICED, *run, claim | {"table": table, "log": []}))


@pytest.mark.parametrize(
    ("given", "output", "reason"),
    [
        (PRICED, "o 3\nv 1 0", "do not cost"),
        (PRICED, "o x\nv 1 0", "'o' line"),
        (text_input("h 1 0\n1 2 3 0\n", "wcnf"), "v 1 2", "no closing 0"),
        (text_input("h 1 0\n1 2 0\n", "wcnf"), "v 1 2 2", "no closing 0"),
        (cnf([1, 3]), "v 1 3", "no closing 0"),
        (cnf([1, 2]), "v +1 0", "not a literal"),
        (cnf([1, 2]), "v x 0", "not a literal"),
        (text_input("1 2\n1 2\n", "hgr"), "v 1 -2 0", "not a certificate"),
    ],
)
def test_a_solvers_output_is_rejected(given, output, reason):
    assert reason in rejection(given, output.encode())


def test_a_wrong_claim_cannot_hide_behind_a_second_of_its_kind():
    formula = cnf([1])
    claims = [{"kind": "solution", "assignment": [bit]} for bit in (0, 1)]
    assert "same kind" in rejection(formula, forged(formula, *claims))


def test_a_second_row_for_an_event_does_not_lower_its_bound():
    """One event with p = 1/2 is resampled once on average."""
    single = graph_input(nx.empty_graph(1))
    table = {"denominator": 4, "event": [0, 0], "r": [2, 2], "missing": [[], []], "children": [[], []]}
    exact = {"mu": 1, "resamplings": 1, "work": 2}
    claim = criterion("shearer", {"order": [], "table": table}, exact)
    assert certlll.verify(single, forged(single, claim, p="1/2"))
    rejection(single, forged(single, claim | {"bounds": exact | {"mu": "0.999"}}, p="1/2"))


@pytest.mark.parametrize(("p", "reason"), [("-1/10", "not the one"), ("11/10", "not the one"), (1, "")])
def test_p_is_a_probability(p, reason):
    assert reason in rejection(EDGE, forged(EDGE, criterion("symmetric", {}), p=p))


def test_p_may_be_zero_or_one_but_not_beside_a_file():
    fails = {"kind": "criterion-fails", "eps": 0, "q": [], "events": [0]}
    assert certlll.verify(EDGE, forged(EDGE, criterion("symmetric", {}), p=0))
    assert certlll.verify(EDGE, forged(EDGE, fails, p=1))
    assert "not the one" in rejection(EDGE, forged(EDGE, fails, p=1, probabilities="x"))


def test_lopsided_dependency_needs_forbidden_assignments():
    variables = [{"name": name, "values": 9} for name in "xy"]
    events = [{"kind": "all-equal", "variables": ["x", "y"]}]
    given = json_input({"format": "certlll-instance/1", "variables": variables, "events": events})
    assert certlll.verify(given, forged(given, criterion("symmetric", {})))
    assert "lopsi" in rejection(given, forged(given, criterion("symmetric", {}) | {"lopsided": True}))


def test_the_load_of_repetitive_paths_may_equal_lambda():
    """On one edge, with λ = 1, the load is 4 / colors."""
    claim = {"kind": "nonrepetitive-criterion", "lambda": 1}
    assert certlll.verify(EDGE, forged(EDGE, claim, colors=4))
    assert "exceeds" in rejection(EDGE, forged(EDGE, claim, colors=3))
    path = graph_input(nx.path_graph(3))
    assert "diverges" in rejection(path, forged(path, claim, colors=4))
    lonely = graph_input(nx.empty_graph(1))
    assert "positive" in rejection(lonely, forged(lonely, claim | {"lambda": 0}, colors=1))


@pytest.mark.parametrize("option", [{"p": 1}, {"t": 1}, {"colors": 2}, {"index": 0}])
def test_an_option_for_another_kind_of_input_is_refused(option):
    formula = cnf([1])
    with pytest.raises(certlll.InputError):
        certlll.verify(formula, forged(formula, {"kind": "solution", "assignment": [1]}), **option)


X = variable("x")


def unit_goal(expr, integers=()):
    return Goal(Domain({"x": Interval(Fraction(0), Fraction(5))}, frozenset(integers)), expr, ">=")


@pytest.mark.parametrize("name", ["ceil", "stirling"])
def test_a_lemma_applies_only_to_its_own_function(name):
    goal = unit_goal(parse_expression("floor(x)", {"x": X}))
    with pytest.raises(Rejected, match="not about"):
        apply(
            goal, Node({"rule": "lemma", "name": name, "expr": ["floor", "x"], "variable": "t"}), Deadline()
        )


def test_only_an_integer_range_can_be_cut_at_its_start():
    step = Node({"rule": "split", "variable": "x", "at": 0})
    halves = apply(unit_goal(X, ["x"]), step, Deadline())
    assert [(half.domain.box["x"].low, half.domain.box["x"].high) for half in halves] == [(0, 0), (1, 5)]
    with pytest.raises(Rejected, match="outside"):
        apply(unit_goal(X), step, Deadline())


def test_an_identity_cannot_divide_by_zero():
    with pytest.raises(Rejected, match="by zero"):
        Algebra(Deadline()).value(parse_expression("1/(x - x)", {"x": X}))


def test_long_numbers_are_refused():
    with pytest.raises(Undecided):
        number(2**limits.NUMBER_BITS)
    for text in ("1e4000", "1e-4000"):
        with pytest.raises(ValueError, match="digits"):
            parse_rational(text)
    assert (parse_rational("0^2"), parse_rational("1e3999")) == (0, 10**3999)


def test_a_flag_is_true_or_false():
    assert "true or false" in rejection(EDGE, forged(EDGE, criterion("symmetric", {}) | {"lopsided": 0}, p=0))


@pytest.mark.parametrize("ending", ["sys.exit(1)", "os.kill(os.getpid(), 9)"])
def test_an_answer_from_a_z3_that_then_fails_does_not_count(monkeypatch, ending):
    monkeypatch.setattr(smt_solver, "_CHILD", f"import os, sys; print('unsat', flush=True); {ending}")
    with pytest.raises(Undecided):
        smt_solver.is_unsatisfiable("", Deadline())


@pytest.mark.parametrize("limit", ["TABLE_BITS", "NUMBER_BITS"])
def test_exact_tables_past_a_limit_are_undecided(monkeypatch, limit):
    formula = cnf([1, 2, 3, 4, 5], [-2, 6, 7, 8, 9])
    certificates = [
        forged(formula, criterion("shearer", {"order": [0, 1]})),
        forged(
            formula,
            *RUN,
            {
                "kind": "wdags",
                "tau": "1/32",
                "low_weight": "1/2",
                "expectation": "1/2",
                "table": QUIET,
                "log": [],
            },
        ),
    ]
    assert [certlll.verify(formula, one).status for one in certificates] == ["verified"] * 2
    monkeypatch.setattr(limits, limit, 1)
    assert [certlll.verify(formula, one).status for one in certificates] == ["undecided"] * 2


def test_one_certain_event_among_others_meets_no_criterion():
    """The neighborhood criterion asks nothing else of an isolated event."""
    variables = [{"name": "x", "values": 1}, {"name": "y"}]
    events = [{"kind": "forbidden", "variables": [name], "values": [0]} for name in "xy"]
    given = json_input({"format": "certlll-instance/1", "variables": variables, "events": events})
    assert "q >= 1" in rejection(given, forged(given, criterion("neighborhood", {})))


def test_every_entry_of_a_column_must_be_possible():
    formula = cnf([1])
    table = {"first_row": [0], "later": [[0, [0, 2]]]}
    claims = {"kind": "execution", "table": table, "log": [0, 0]}, {"kind": "solution", "assignment": [1]}
    assert "impossible table entry" in rejection(formula, forged(formula, *claims))


def test_a_literal_may_be_repeated():
    assert certlll.verify(cnf([1, -2]), b"v 1 1 -2 -2 0")


def test_a_splitting_takes_no_file_of_probabilities():
    chances = {0: "1/100", 1: "1/100"}
    document = certlll.analyze(EDGE, probabilities=chances).certificate.to_dict()
    assert certlll.verify(EDGE, document, probabilities=chances)
    document["parameters"]["t"] = 0
    assert "of its own" in rejection(EDGE, document, probabilities=chances)
    with pytest.raises(certlll.InputError, match="not both"):
        certlll.verify(EDGE, document, probabilities=chances, p=1)
