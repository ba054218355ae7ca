"""Whether a bad event implies an auxiliary one: against brute force, and in few steps on many values."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, product
from math import prod
from typing import get_args

import pytest

from certlll_checkers import auxiliary, limits
from certlll_checkers.auxiliary import Implications, implies
from certlll_checkers.errors import Undecided
from certlll_checkers.events import FAIR_BIT, Automaton, Distribution, Equal, Event, Forbidden, Sum, Table
from certlll_checkers.limits import Deadline
from support import criterion, instance_of, statement

KINDS = get_args(Event)
VARIABLES = 4


def random_space(rng):
    def column():
        size = rng.choice([1, 2, 2, 3, 3])
        weights = tuple(rng.randrange(3) for _ in range(size))
        return Distribution(size, weights if any(weights) and rng.random() < 0.5 else ())

    return [column() for _ in range(VARIABLES)]


def random_event(rng, kind, space):
    scope = tuple(sorted(rng.sample(range(VARIABLES), rng.randint(1, VARIABLES))))
    rows = list(product(*(range(space[i].size) for i in scope)))
    if kind is Forbidden:
        return Forbidden(scope, rng.choice(rows))
    if kind is Table:
        return Table(scope, frozenset(rng.sample(rows, rng.randint(0, len(rows)))))
    if kind is Sum:
        scores = tuple(tuple(rng.randrange(3) for _ in range(space[i].size)) for i in scope)
        low = rng.randrange(4)
        return Sum(scope, scores, low, low + rng.randint(-2, 4), rng.random() < 0.5)
    if kind is Equal:
        order = rng.sample(range(VARIABLES), VARIABLES)
        groups = rng.choice([[order[:2]], [order[:3]], [order[:2], order[2:]]])
        return Equal(tuple(tuple(sorted(group)) for group in groups))
    assert kind is Automaton, "a new kind needs random events here"
    tables = [[tuple(rng.choices(range(3), k=space[i].size)) for _ in range(3)] for i in scope]
    accept = tuple(rng.sample(range(3), rng.randint(1, 2)))
    return Automaton(scope, rng.randrange(3), tuple(map(tuple, tables)), accept)


def configurations(space):
    return list(product(*(column.support() for column in space)))


@pytest.mark.parametrize("auxiliary_kind", KINDS)
@pytest.mark.parametrize("bad_kind", KINDS)
def test_each_pair_of_kinds_equals_brute_force(bad_kind, auxiliary_kind, monkeypatch):
    monkeypatch.setattr(auxiliary, "_KEPT_CONDITIONALS", 5)
    rng = random.Random(0)
    answers = set()
    for _ in range(40):
        space = random_space(rng)
        implications = Implications(space, Deadline())
        for _ in range(5):
            bad = random_event(rng, bad_kind, space)
            occurring = list(filter(bad.occurs, configurations(space)))
            for _ in range(3 if occurring else 0):
                event = random_event(rng, auxiliary_kind, space)
                expected = all(map(event.occurs, occurring))
                assert implications.implies(bad, event) == expected, (bad, event, space)
                answers.add(expected)
        assert len(implications._recent) <= 5
    assert answers == {False, True}


@pytest.mark.parametrize("kind", KINDS)
def test_conditional_probabilities_and_residues_equal_brute_force(kind):
    rng = random.Random(1)
    for _ in range(60):
        space = random_space(rng)
        event = random_event(rng, kind, space)
        for fixed in combinations(sorted(event.scope), rng.randint(0, len(event.scope))):
            conditional = event.given(space, frozenset(fixed))
            later = max(fixed, default=-1) + 1
            extensions = defaultdict(list)
            for row in configurations(space):
                extensions[tuple(row[i] for i in fixed)].append(row)
            futures = {}
            for values, rows in extensions.items():
                weights = {row: prod(map(Distribution.weight, space, row)) for row in rows}
                hits = sum(weights[row] for row in rows if event.occurs(row))
                probability, residue = conditional(dict(zip(fixed, values, strict=True)))
                assert probability == Fraction(hits, sum(weights.values()))
                future = {(row[later:], event.occurs(row)) for row in rows}
                assert futures.setdefault(residue, future) == future


class Steps(Deadline):
    """A deadline that ends after a number of looks."""

    def __init__(self, allowed):
        self.left = allowed

    def check(self):
        self.left -= 1
        if self.left < 0:
            raise Undecided("too many steps")


SIZE = 1000
MANY = [Distribution(SIZE)] * 4
VALUE = tuple(range(SIZE))
DIAGONAL = Table((0, 1), frozenset((v, v) for v in VALUE))
PAIR = Equal(((0, 1),))
EVEN_SUM = Sum((0, 1), (tuple(v % 2 for v in VALUE),) * 2, 1, 1, False)
PARITY = tuple(tuple((state + v) % 2 for v in VALUE) for state in range(2))
EVEN = Automaton((0, 1), 0, (PARITY, PARITY), (0,))


@pytest.mark.parametrize(
    ("bad", "event", "expected", "steps"),
    [
        (Equal(((0, 1, 2),)), PAIR, True, 1),
        (PAIR, Equal(((0, 1, 2),)), False, 1),
        (Equal(((0, 2), (1, 3))), Equal(((0, 1),)), False, 1),
        (Forbidden((0, 1), (7, 7)), DIAGONAL, True, 2),
        (DIAGONAL, Forbidden((0,), (7,)), False, 2),
        (PAIR, Forbidden((0,), (7,)), False, 2),
        (DIAGONAL, PAIR, True, 1 + SIZE),
        (PAIR, DIAGONAL, True, 1 + SIZE),
        (DIAGONAL, EVEN, True, 1 + SIZE),
        (PAIR, EVEN_SUM, True, 1),
        (EVEN_SUM, PAIR, False, 1),
        (PAIR, EVEN, True, 2 + 2 * SIZE),
        (EVEN, PAIR, False, 2),
        (EVEN, EVEN_SUM, True, 2 + 3 * SIZE),
        (EVEN_SUM, EVEN, True, 2 + 3 * SIZE),
    ],
)
def test_the_steps_are_at_most_linear_in_the_values(bad, event, expected, steps):
    assert implies(bad, event, MANY, Steps(steps)) == expected
    with pytest.raises(Undecided):
        implies(bad, event, MANY, Steps(steps - 1))


def test_sums_on_many_shared_bits_are_searched_by_their_totals(monkeypatch):
    def at_least(low):
        return Sum(tuple(range(40)), ((0, 1),) * 40, low, 40, True)

    assert implies(at_least(21), at_least(20), [FAIR_BIT] * 40, Steps(40**2))
    monkeypatch.setattr(limits, "TABLE_ENTRIES", 40)
    with pytest.raises(Undecided, match="tables"):
        implies(at_least(21), at_least(20), [FAIR_BIT] * 40, Deadline())


def test_a_large_table_is_grouped_once_for_many_small_events(monkeypatch):
    groupings = []
    given = Table.given
    monkeypatch.setattr(Table, "given", lambda table, *rest: groupings.append(table) or given(table, *rest))
    implications = Implications(MANY, Deadline())
    assert all(implications.implies(Forbidden((0, 1), (v, v)), DIAGONAL) for v in VALUE)
    assert groupings.count(DIAGONAL) == 1


def test_equalities_on_a_million_values_are_verified():
    instance = instance_of(
        dict.fromkeys("xyz", 2**20),
        {"kind": "all-equal", "variables": ["x", "y", "z"]},
        auxiliary=[{"kind": "all-equal", "variables": ["x", "y"], "weight": 1}],
    )
    bounds = {"mu": 1, "resamplings": 1, "work": 3, "cost": "2^-19"}
    assert "symmetric" in statement(instance, criterion("symmetric", bounds=bounds))
