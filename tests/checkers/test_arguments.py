"""The inequalities of a local-lemma argument, at the limits that closed forms give."""

from fractions import Fraction

import pytest

from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.points import holds_at
from support import text_input

TINY = Fraction(1, 10**6)


pytestmark = pytest.mark.filterwarnings("ignore:.*`cliques` below 1")


def holds(criterion, **types):
    tables = "".join(f"[claim.events.{name}]\n" + "\n".join(keys) + "\n" for name, keys in types.items())
    file = text_input(f'[[claim]]\nname = "c"\ncriterion = "{criterion}"\n{tables}', "claims")._parsed
    return all(holds_at(one, {}, Deadline()) for one in file.statements["c"].conclusions({}))


def kind(p, neighbors, *others):
    return [f'probability = "{p}"', f"neighbors = {{ {neighbors} }}", *others]


@pytest.mark.parametrize(
    ("criterion", "limit", "others"),
    [
        ("symmetric", "1/(4*e)", []),
        ("neighborhood", "1/12", []),
        ("asymmetric", "27/256", ['weight = "1/4"']),
        ("cluster", "27/256", ['weight = "1/3"']),
        ("cluster", "1/12", ['weight = "1/3"', "cliques = 2"]),
    ],
)
def test_three_neighbors_are_allowed_up_to_the_limit(criterion, limit, others):
    assert holds(criterion, A=kind(limit, "A = 3", *others))
    assert not holds(criterion, A=kind(f"{limit} + {TINY}", "A = 3", *others))
    assert not holds(criterion, A=kind(f"-{TINY}", "A = 3", *others))


def test_the_symmetric_criterion_pairs_any_probability_with_any_degree():
    assert not holds("symmetric", A=kind("1/10", "B = 1"), B=kind("1/1000", "A = 100"))


@pytest.mark.parametrize(
    ("criterion", "keys"),
    [
        ("neighborhood", kind(1, "")),
        ("neighborhood", kind("1/2", "A = -1")),
        ("asymmetric", kind(1, "", "weight = 1")),
        ("asymmetric", kind("1/2", "A = 2", "weight = 3")),
        ("asymmetric", kind(0, "", "weight = 0")),
        ("cluster", kind("1/2", "A = 2", "weight = -3")),
        ("cluster", kind("9/10", "", "weight = 1", "cliques = 1")),
        ("cluster", kind(1, "A = 1", "weight = 1", "cliques = 0")),
        ("cluster", kind("1/2", "A = 9", "weight = 1", "cliques = 0")),
        ("cluster", kind("1/4", "A = 9", "weight = 1", "cliques = 0.5")),
        ("cluster", kind("1/2", "A = 9", "weight = 1", "cliques = -1")),
    ],
)
def test_values_out_of_range_prove_nothing(criterion, keys):
    assert not holds(criterion, A=keys)
