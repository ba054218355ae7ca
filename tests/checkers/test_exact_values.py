"""Small closed-form cases for computations on which soundness rests. Random tests can miss each of them."""

from fractions import Fraction

import networkx as nx
import pytest

import certlll
from certlll_checkers.limits import Deadline
from certlll_checkers.rationals import power_at_most
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import Domain, exact_count
from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import parse_chain, parse_expression
from certlll_checkers.symbolic.points import holds_at
from certlll_checkers.symbolic.rules import Goal, apply
from certlll_checkers.symbolic.simplify import simplified
from certlll_checkers.wdags import is_single_sink
from support import cnf, criterion, forged, graph_input, json_input, rejection, text_input

NAMES = {"x": variable("x")}
SYMMETRIC = criterion("symmetric")


def parsed(text):
    return parse_expression(text, NAMES)


def between(low, high, *open_ends):
    return Domain({"x": Interval(Fraction(low), Fraction(high), *open_ends)})


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, -1)])
def test_the_degree_counts_the_neighbors_on_every_variable(signs):
    """A 4-clause has 1 neighbor on each variable, and e * 5/16 < 1; or 2, and e * 9/16 > 1."""
    for each, status in ((1, "verified"), (2, "rejected")):
        others = [
            [signs[k] * v, *range(10 * v + 3 * k, 10 * v + 3 * k + 3)]
            for v in range(1, 5)
            for k in range(each)
        ]
        formula = cnf([1, 2, 3, 4], *others)
        assert certlll.verify(formula, forged(formula, SYMMETRIC)).status == status


def test_a_wide_clause_with_few_occurrences_has_many_neighbors():
    """The product 5 * 3 is too many for p = 1/32, though the sum is not."""
    others = [[v, *range(20 * v + 4 * k, 20 * v + 4 * k + 4)] for v in range(1, 6) for k in range(3)]
    formula = cnf([1, 2, 3, 4, 5], *others)
    rejection(formula, forged(formula, SYMMETRIC))


def test_powers_are_compared_exactly():
    values = [Fraction(1, 1000), Fraction(2, 3), Fraction(1)]
    for a, b in ((a, b) for a in values for b in values):
        for i, j in ((1, 1), (2, 3), (5000, 4999), (4999, 5000), (1, 5000), (5000, 1)):
            assert power_at_most(a, i, b, j) == (a**i <= b**j)


def test_sinks_are_counted():
    instance = cnf([1, 2], [2, 3], [3, 4])._parsed
    assert [is_single_sink(labels, instance) for labels in ((0,), (0, 2), (1, 0, 2), (0, 1, 2))] == [
        True,
        False,
        True,
        True,
    ]


@pytest.mark.parametrize("extra", [0, 1])
def test_an_index_just_past_the_end_is_rejected(extra):
    edge = graph_input(nx.path_graph(2))
    fails = {"kind": "criterion-fails", "eps": 0, "q": [], "events": [2 + extra]}
    assert "expected an integer" in rejection(edge, forged(edge, fails, p=1))
    document = certlll.transversal(edge, blocks=[[0, 1]]).certificate.to_dict()
    document["claims"][0]["vertices"] = [2 + extra]
    assert "expected an integer" in rejection(edge, document, blocks=[[0, 1]])


def test_a_sum_with_negative_scores_has_its_probability():
    """-3x + 2y is -3, -1, 0 or 2."""
    event = {"kind": "sum", "variables": ["x", "y"], "weights": [-3, 2], "inside": [-1, 2]}
    given = json_input(
        {"format": "certlll-instance/1", "variables": [{"name": "x"}, {"name": "y"}], "events": [event]}
    )
    assert given._parsed.levels.values == [Fraction(3, 4)]
    assert given._parsed.first_occurring([1, 0]) is None


def test_the_error_of_a_distribution_is_exact():
    formula, claim = cnf([1, 2]), {"kind": "fooling", "rows": [[0, 0], [1, 1]]}
    assert certlll.verify(formula, forged(formula, claim | {"error": "1/4"}))
    rejection(formula, forged(formula, claim | {"error": "0.249"}))


def test_a_string_of_bits_needs_weights_and_the_right_length():
    rejection(cnf([1, 2]), b"v 11")
    for bits in (b"1", b"111"):
        rejection(text_input("h 1 0\n1 2 0\n", "wcnf"), b"v " + bits)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sqrt(9/4)", Fraction(3, 2)),
        ("sqrt(5)", None),
        ("sqrt(1/5)", None),
        ("2 / (x + 1)", None),
        ("0^x", None),
        ("(-2)^x - 2^x", None),
        ("binomial(5, 2) + factorial(3)", 16),
        ("factorial(5/2)", None),
    ],
)
def test_a_constant_is_found_only_where_there_is_one(text, value):
    assert Algebra(Deadline()).value(parsed(text)) == value


def test_a_count_needs_natural_numbers():
    assert exact_count("factorial", [Fraction(5, 2)]) is None


@pytest.mark.parametrize(
    ("text", "low", "high", "law"),
    [("abs(x)", -2, -1, "-x"), ("abs(x)", 1, 2, "x"), ("log(-2*x)", -2, -1, "log(2) + log(-x)")],
)
def test_a_law_minds_the_sign(text, low, high, law):
    assert simplified(parsed(text), between(low, high), Deadline()) is parsed(law)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [("log(x)", 1, 2), ("-log(x)", "1/2", 1), ("exp(x) - 1", 0, 1), ("1 - exp(x)", -1, 0)],
)
def test_an_end_is_reached_only_if_it_is_closed(text, low, high):
    assert between(low, high, True, True).holds(parsed(text), ">")
    assert between(low, high).holds(parsed(text), ">=")
    assert not between(low, high).holds(parsed(text), ">")


@pytest.mark.parametrize("end", ["low", "high"])
def test_monotonicity_needs_the_function_at_an_open_end(end):
    goal = Goal(between(0, 1, True, True), NAMES["x"], ">=")
    step = {"rule": "monotone", "variable": "x", "from": end, "strictly": False}
    values = apply(goal, Node(step), Deadline())[0].domain.box["x"]
    assert (values.low_open, values.high_open) == (end != "low", end != "high")


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("factorial(1/2) >= 0", False),
        ("factorial(-1) >= 0", False),
        ("factorial(e) >= 0", None),
        ("binomial(5, e) >= 0", None),
        ("0^0 == 1", True),
        ("0^(1/2) == 0", True),
        ("0^-1 >= 0", False),
    ],
)
def test_being_defined_at_a_point(text, truth):
    assert holds_at(parse_chain(text, {})[0], {}, Deadline()) is truth
