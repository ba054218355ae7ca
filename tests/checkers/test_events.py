"""Events as the reader normalizes them, and the counts on which the symmetric criterion rests."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import get_args

import pytest

from certlll_checkers.events import FAIR_BIT, KINDS, Distribution, Equal, Event, Sum
from certlll_checkers.graph import Graph
from support import cnf, instance_of, text_input

BIASED = Distribution(2, (1, 2))


@pytest.mark.parametrize(
    ("space", "scores"),
    [
        ([FAIR_BIT] * 6, [(0, 1)] * 6),
        ([BIASED] * 3, [(0, 1)] * 3),
        ([FAIR_BIT, BIASED], [(0, 1)] * 2),
        ([FAIR_BIT] * 2, [(0, 1), (0, 2)]),
        ([FAIR_BIT] * 2, [(0, 2)] * 2),
        ([FAIR_BIT] * 2, [(1, 1)] * 2),
    ],
)
def test_each_total_of_a_sum_has_its_probability(space, scores):
    for total in range(7):
        rows = (
            row
            for row in product([0, 1], repeat=len(space))
            if sum(map(tuple.__getitem__, scores, row)) == total
        )
        weight = sum(prod(map(Distribution.weight, space, row)) for row in rows)
        event = Sum(tuple(range(len(space))), tuple(scores), total, total, True)
        assert event.probability(space) == Fraction(weight, prod(column.total for column in space))


@pytest.mark.parametrize(
    ("fields", "event"),
    [
        ({"variables": "xy", "inside": [-5, 1]}, Sum((0, 1), ((0, 1), (0, 1)), 0, 1, True)),
        ({"variables": "xy", "outside": [9, None]}, Sum((0, 1), ((0, 1), (0, 1)), 3, 2, False)),
        ({"variables": "xy", "outside": [None, -9]}, Sum((0, 1), ((0, 1), (0, 1)), 0, -1, False)),
        (
            {"variables": "xyz", "weights": [[1, 4], 0, 6], "inside": [4, 7]},
            Sum((0, 2), ((0, 1), (0, 2)), 1, 2, True),
        ),
        ({"kind": "all-equal", "variables": "xx"}, Equal(())),
        ({"kind": "equal-sequences", "left": "xy", "right": "xz"}, Equal(((1, 2),))),
        ({"kind": "equal-sequences", "left": "z", "right": "y"}, Equal(((1, 2),))),
    ],
)
def test_an_event_has_one_normal_form(fields, event):
    """The fingerprints of stored certificates depend on it."""
    listed = {key: list(value) for key, value in fields.items() if key != "kind"}
    given = instance_of(dict.fromkeys("xyz", 2), {"kind": fields.get("kind", "sum"), **listed})
    assert given._parsed.events == [event]


def test_equal_probabilities_are_a_plain_variable():
    assert instance_of({"x": ["1/2", "1/2"]})._parsed.sha256() == instance_of({"x": 2})._parsed.sha256()


@pytest.mark.parametrize("variable", [1, 700])
def test_hundreds_of_occurrences_are_counted(variable):
    clauses = [[variable if k < 300 else -variable, k + 2] for k in range(600)]
    assert cnf(*clauses)._parsed.most_occurrences() == 600


def test_a_value_that_is_no_bit_satisfies_no_literal():
    assert [cnf([literal])._parsed.first_occurring([x]) for literal in (1, -1) for x in (-1, 2)] == [0] * 4


def test_without_events_or_vertices_the_largest_size_is_zero():
    assert (
        text_input("p cnf 1 0\n")._parsed.widest_scope() == instance_of({"x": 2})._parsed.widest_scope() == 0
    )
    assert Graph.of([], []).max_degree == 0


def test_each_class_of_event_is_read_by_its_own_module():
    assert {kind.__module__ for kind in get_args(Event)} == {s.read.__module__ for s in KINDS.values()}
