"""`assert_bounds`, against counts by brute force, and on planted miscounts."""

import re
from itertools import combinations, product

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certlll import AllEqual, Forbidden, InputError, Instance
from certlll.testing import _covers, assert_bounds, small_graphs
from support import cnf, text_input


def argument(events, criterion="cluster", **keys):
    lines = [
        "[[claim]]",
        'name = "it"',
        f'criterion = "{criterion}"',
        *(f"{k} = {v}" for k, v in keys.items()),
    ]
    return text_input("\n".join([*lines, *(f"events.{line}" for line in events)]), "claims")


def of_scopes(scopes):
    """An event for each name, on fair bits: that all of its bits are 1."""
    instance = Instance()
    for bit in sorted({bit for scope in scopes.values() for bit in scope}):
        instance.variable(str(bit))
    for name, scope in scopes.items():
        instance.avoid(Forbidden({str(bit): 1 for bit in scope}), name=name)
    return instance


def passes(*arguments, **options):
    try:
        assert_bounds(*arguments, **options)
    except AssertionError:
        return False
    return True


EDGES = argument(
    ['edge = { probability = "1/C", neighbors = { edge = "d" } }'], reals='"d"', let='{ C = "e^16" }'
)
FAMILY = argument(
    [
        'set = { index = "1 <= i <= n", probability = "2^-i", neighbors = { "set[j]" = "c*i*j", point = 1 } }',
        'point = { probability = "sqrt(p)", neighbors = { "set[j]" = "1/(j - h)" } }',
    ],
    integers='"n"',
    reals='["c", "p", "h"]',
    assume='"n <= 5"',
)
SETS = of_scopes({"set[2] a": [1, 2], "set[2]: b": [2, 3], "set[3]": [1, 3, 4], "point 4": [4]})
FITTING = {"n": 3, "c": "1/3", "p": "1/4", "h": 2}


@settings(max_examples=25)
@given(small_graphs(max_degree=4))
def test_the_bounds_are_tight_at_the_degree_of_the_line_graph(graph):
    assert sorted(graph) == list(range(len(graph))) and max(d for _, d in graph.degree) <= 4
    instance = Instance()
    color = [instance.variable(str(v), 3) for v in sorted(graph)]
    for u, v in [*graph.edges, *graph.edges]:
        instance.avoid(AllEqual([color[u], color[v]]))
    most = max(d for _, d in networkx.line_graph(graph).degree)
    assert passes(EDGES, instance, at={"d": most, "C": 3})
    assert not passes(EDGES, instance, at={"d": most, "C": "3.000000000000000000001"})
    assert most == 0 or not passes(EDGES, instance, at={"d": most - 0.001, "C": 3})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n": 2}, "event 'set[3]' has the type 'set[3]', but the argument has only 1 <= i <= n."),
        ({"c": "1/4"}, "event 'set[3]' has 2 neighbors of type 'set[2]' ('set[2] a', 'set[2]: b'), but"),
        (
            {"c": "1/5"},
            "event 'set[2] a' has 1 neighbor of type 'set[2]' ('set[2]: b'), but the bound is c*i*j",
        ),
        ({"p": "1/5"}, "has the probability 0.5, but the bound is sqrt(p) = about 0.447214 at p = 0.2."),
        ({"h": 3}, "but the bound is 1/(j - h), which is undefined at h = 3, j = 3."),
    ],
)
def test_the_event_that_exceeds_a_bound_is_named(change, message):
    assert_bounds(FAMILY, SETS, at=FITTING)
    with pytest.raises(AssertionError, match=re.escape(message)):
        assert_bounds(FAMILY, SETS, at=FITTING | change)


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
def test_a_type_that_is_left_out_has_the_bound_zero():
    claims = argument(
        ["a = { probability = 1, neighbors = { b = 1 } }", "b = { probability = 1, neighbors = {} }"]
    )
    with pytest.raises(
        AssertionError, match=re.escape("event 'b' has 1 neighbor of type 'a' ('a'), but the bound is 0.")
    ):
        assert_bounds(claims, of_scopes({"a": [1], "b": [1, 2]}), at={})


def test_lopsided_neighbors_disagree():
    formula = cnf([1, 2], [1, 3], [-3, 4])
    assert passes(EDGES, formula, at={"d": 1, "C": 4}, lopsided=True)
    assert not passes(EDGES, formula, at={"d": 1, "C": 4})


COVERED = argument(['a = { probability = 1, cliques = "c", neighbors = { a = "n" } }'], integers='["c", "n"]')


def has_cover(scope, scopes, count, size):
    """By trying every way to hand the neighbors out."""
    neighbors = [other for other in scopes if other != scope and other & scope]
    for places in product(range(count), repeat=len(neighbors)):
        cliques = [[one for one, at in zip(neighbors, places, strict=True) if at == k] for k in range(count)]
        if all(len(one) < size and all(a & b for a, b in combinations(one, 2)) for one in cliques):
            return True
    return False


SCOPES = st.lists(
    st.frozensets(st.integers(0, 5), min_size=1, max_size=4), min_size=1, max_size=7, unique=True
)


@settings(max_examples=100)
@given(SCOPES, st.integers(0, 3), st.integers(0, 5))
def test_cliques_pass_exactly_if_some_cover_exists(scopes, count, size):
    expected = count > 0 and all(has_cover(scope, scopes, count, size) for scope in scopes)
    instance = of_scopes({f"a {k}": scope for k, scope in enumerate(scopes)})
    assert passes(COVERED, instance, at={"c": count, "n": size}) == expected


def test_a_cover_need_not_follow_the_variables(monkeypatch):
    triangle = of_scopes({"a": [1, 2], "b": [2, 3], "c": [1, 3]})
    assert_bounds(COVERED, triangle, at={"c": 1, "n": 3})
    with pytest.raises(AssertionError, match="'b' has neighbors that no cliques cover"):
        assert_bounds(COVERED, of_scopes({"a": [1, 2], "b": [2, 3], "c": [3, 4]}), at={"c": 1, "n": 3})
    monkeypatch.setattr(_covers, "_MOST_STEPS", 1)
    with pytest.raises(InputError, match="could not be decided"):
        assert_bounds(COVERED, triangle, at={"c": 1, "n": 3})


@pytest.mark.parametrize(
    ("claims", "instance", "options", "message"),
    [
        (FAMILY, SETS, {"at": FITTING | {"n": 6}}, "do not meet the assumptions 'n <= 5'"),
        (FAMILY, SETS, {"at": FITTING | {"n": 3.5}}, "n must be an integer"),
        (FAMILY, SETS, {"at": FITTING | {"q": 1}}, "the key 'q'"),
        (FAMILY, SETS, {"at": {"n": 3}}, "needs a value for c"),
        (FAMILY, SETS, {"at": {"c": 3}}, "needs a value for n"),
        (FAMILY, SETS, {"at": FITTING, "claim": "other"}, "choose one of 'it'"),
        (FAMILY, of_scopes({"set 1": [1]}), {"at": FITTING}, "Start its name as in 'set[1]' or 'point'"),
        (FAMILY, of_scopes({"points": [1]}), {"at": FITTING}, "event 'points' has no type"),
        (text_input('[[claim]]\nname = "a"\nprove = "1 > 0"', "claims"), SETS, {"at": {}}, "no claim has"),
    ],
)
def test_a_test_that_cannot_be_made_is_an_input_error(claims, instance, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        assert_bounds(claims, instance, **options)


def test_the_assumptions_can_be_set_aside():
    assert_bounds(FAMILY, SETS, at=FITTING | {"n": 6}, assumptions=False)
