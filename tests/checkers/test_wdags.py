"""The claims `wdags` and `cost`, and the checker's own enumeration."""

from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import certlll
import oracles
from certlll_checkers.auxiliary import implies
from certlll_checkers.limits import Deadline
from certlll_checkers.wdags import SCALE, Family, Weight
from strategies import documents
from support import claim_of, cnf, forged, json_input, rejection, statement, text_input

# Events 0 and 1 share variable 2, and event 2 is isolated. Each has probability 1/4.
FORMULA = cnf([1, 2], [-2, 3], [4, 5])
TABLE = {"first_row": [0, 0, 1, 1, 1], "later": [[0, [1]], [1, [0]], [2, [1]]]}
WDAGS = {
    "kind": "wdags",
    "tau": "1/4",
    "low_weight": "1/4",
    "expectation": "1/4",
    "table": TABLE,
    "log": [[0]],
}
RUN = [
    {"kind": "solution", "assignment": [1, 0, 1, 1, 1]},
    {
        "kind": "execution",
        "table": {"first_row": TABLE["first_row"], "later": TABLE["later"][:2]},
        "log": [0],
    },
]


def test_a_true_claim():
    assert "among 6 wdags" in str(certlll.verify(FORMULA, forged(FORMULA, *RUN, WDAGS)))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"log": []}, "[0] is compatible with the table, but not logged"),
        ({"log": [[0], [1]]}, "[1] does not belong"),
        ({"log": [[1]]}, "[0] is compatible with the table, but not logged"),
        ({"log": [[0], [0] * 200]}, "does not belong"),
        ({"log": [[0], [0] * 201]}, "too long"),
        ({"log": [[0], []]}, "does not belong"),
        ({"log": [[0], [0]]}, "twice"),
        ({"low_weight": "0.2499999"}, "low weight is understated"),
        ({"expectation": "0.2499999"}, "expectation is understated"),
        ({"expectation": 1}, "not below 1"),
        (
            {"tau": "0.2500001", "low_weight": "1/2", "expectation": "1/2", "log": []},
            "low wdag [0] is compatible",
        ),
        ({"tau": 0}, "above 0"),
        ({"tau": 2}, "at most 1"),
        ({"delta": 1}, "unknown key"),
        ({"table": TABLE | {"first_row": [1, 0, 1, 1, 1]}}, "another table"),
        ({"table": TABLE | {"later": [[0, [1]], [1, [1]]]}}, "another table"),
        ({"table": TABLE | {"later": []}}, "another table"),
    ],
)
def test_forged_wdags(change, reason):
    assert reason in rejection(FORMULA, forged(FORMULA, *RUN, WDAGS | change))


def test_wdags_need_an_execution_and_quiet_isolated_events():
    assert "certificate has none" in rejection(FORMULA, forged(FORMULA, RUN[0], WDAGS))
    table = {"first_row": [1, 0, 1, 0, 0], "later": [[3, [1]], [4, [1]]]}
    execution = {"kind": "execution", "table": table, "log": [2]}
    assert "isolated event occurs" in rejection(
        FORMULA, forged(FORMULA, RUN[0], execution, WDAGS | {"table": table})
    )


def test_a_greedy_run_cannot_pass_for_a_priori():
    formula = certlll.generate("ksat", k=5, occurrences=3, clauses=100)
    claims = certlll.solve(formula).certificate.to_dict()["claims"]
    for tau in (1, "1/32", "1/1024"):
        forgery = WDAGS | {
            "tau": tau,
            "low_weight": "0.99",
            "expectation": "0.99",
            "table": claims[-1]["table"],
            "log": [],
        }
        assert "low weight is understated" in rejection(formula, forged(formula, *claims, forgery))


def test_a_costly_table_is_rejected():
    formula = text_input("1 -1 0\n1 -1 0\n10 1 0\n", "wcnf")

    def certificate(value, delta="1/2", expectation="2/3"):
        table = {"first_row": [value], "later": []}
        claim = WDAGS | {
            "tau": 1,
            "low_weight": 0,
            "expectation": expectation,
            "delta": delta,
            "table": table,
            "log": [],
        }
        run = {"kind": "solution", "assignment": [value]}, {"kind": "execution", "table": table, "log": []}
        return forged(formula, *run, claim)

    assert certlll.verify(formula, certificate(1))
    assert "raise the table's potential" in rejection(formula, certificate(0))
    assert "raise the table's potential" in rejection(formula, certificate(0, "2/3"))
    assert "understated" in rejection(formula, certificate(1, expectation="0.66"))
    assert "above 0" in rejection(formula, certificate(1, delta=-2))


PRICED = text_input(
    "h 1 0\n1 -1 0\n5 1 0\n", "wcnf"
)  # μ is 1 for the first soft clause, and 1/2 for the second
COST = {"kind": "cost", "cost": 1, "bound": "27/4", "delta": 1, "tau": "1/4"}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"cost": 0}, "costs 1, not"),
        ({"bound": "0.9"}, "above its bound"),
        ({"bound": "6.7500001"}, "above what the enumerated"),
        ({"tau": "0.2500001"}, "above what the enumerated"),
        ({"bound": "7", "tau": "2^-100"}, "above what the enumerated"),
        ({"delta": 0}, "above 0"),
    ],
)
def test_forged_costs(change, reason):
    solution = {"kind": "solution", "assignment": [1]}
    assert certlll.verify(PRICED, forged(PRICED, solution, COST))
    assert reason in rejection(PRICED, forged(PRICED, solution, COST | change))


def test_a_tiny_tau_is_undecided():
    certificate = forged(PRICED, {"kind": "solution", "assignment": [1]}, COST | {"tau": "2^-999"})
    assert certlll.verify(PRICED, certificate).status == "undecided"


def test_the_bound_above_the_expected_cost():
    claim = claim_of(certlll.analyze(PRICED, criterion="shearer").certificate, "criterion")
    for stated, verified in (("3.5", True), ("3.4999999", False)):
        assert (
            bool(
                certlll.verify(PRICED, forged(PRICED, claim | {"bounds": claim["bounds"] | {"cost": stated}}))
            )
            == verified
        )


@given(documents(most_events=2, most_auxiliary=2))
def test_implication_equals_brute_force(document):
    instance = json_input(document)._parsed
    rows = [list(values.values()) for values, _ in oracles.configurations(document)]
    for bad in instance.events:
        for event, _ in instance.auxiliary:
            assert implies(bad, event, instance.space, Deadline()) == all(
                map(event.occurs, filter(bad.occurs, rows))
            )


@settings(max_examples=80)
@given(documents(most_events=4, least_scope=1, most_variables=5, most_auxiliary=2), st.integers(0, 2))
def test_the_walk_equals_its_definition(document, power):
    given = json_input(document)
    instance = given._parsed
    assume(instance.events and instance.levels.values[-1] < 1)
    require_the_defined_family(given, instance.levels.values[-1] ** power)


@pytest.mark.parametrize(
    ("text", "tau"),
    [
        ("h 1 2 3 0\nh 1 0\nh 2 0\nh 3 0\n", "1/8"),
        ("h 1 0\nh 2 4 0\nh 3 0\nh 1 2 3 0\n", "1/16"),
        ("h 1 0\nh 1 2 0\nh 2 3 0\nh 3 4 0\nh 4 0\n", "1/16"),
        ("h 3 4 0\nh 1 0\nh 4 5 0\nh 1 2 0\nh 2 3 0\n", "1/32"),
        ("h 1 2 3 0\nh 4 0\nh 3 4 0\n", "1/4"),
        ("h 1 0\nh 2 4 5 0\nh 3 6 0\nh 1 2 3 0\n", "1/16"),
        ("h 1 0\nh 2 0\nh 3 0\n1 -1 -2 0\n1 -2 -3 0\n1 3 0\n", "1/8"),
    ],
)
def test_the_walk_through_wdags_with_several_sinks(text, tau):
    require_the_defined_family(text_input(text, "wcnf"), Fraction(tau))


def require_the_same_with_tallies(family, quiet, wdags):
    """Each wdag that is not visited is low, ends in a quiet label, and is tallied once at its weight."""
    unvisited = dict(wdags)
    tallied = Counter()

    def tally(weight, count):
        assert not weight.high
        tallied[weight.value] += count

    family.walk(lambda labels, *_: unvisited.pop(tuple(labels[::-1])), quiet, tally)
    assert all(labels[0] in quiet for labels in unvisited)
    assert Counter(unvisited.values()) == +tallied


def require_the_defined_family(given, tau):
    instance, found = given._parsed, []
    family = Family(instance, tau, Deadline())
    family.walk(lambda labels, weight, _: found.append((tuple(labels[::-1]), weight.value)))

    for quiet in (range(len(instance.events)), range(0, len(instance.events), 2)):
        require_the_same_with_tallies(Family(instance, tau, Deadline()), quiet, found)

    def just_beyond(wdag):
        sinks = [v for v in range(len(wdag)) if all(u != v for u, _ in wdag.edges)]
        if len(sinks) == 1:
            return wdag.prefix(set(range(len(wdag))) - set(sinks)).weight >= tau
        return all(wdag.prefix(set(sinks) - {v}).weight >= tau for v in sinks)

    paper = certlll.wdags(given, eps=0, tau=tau, list=True)
    expected = [*paper.high_wdags[1:], *filter(just_beyond, paper.low_wdags)]
    assert sorted(found) == sorted(
        (g.labels, g.weight) for g in expected if g.labels[0] not in family.isolated
    )
    assert (
        family.expected_cost()
        >= sum(c * e.probability(instance.space) for e, c in instance.auxiliary)
        >= Fraction(0)
    )


def test_a_compatible_low_wdag_is_found_among_those_that_are_tallied():
    """At τ = 1/8 both clauses are high. The first occurs on both of the first two rows, and that wdag is low."""
    formula = cnf([1, 2, 3], [3, 4, 5])
    later = [[variable, [0, 1]] for variable in range(3)]
    table = {"first_row": [0, 0, 0, 1, 1], "later": later}
    run = {"kind": "solution", "assignment": [1] * 5}, {"kind": "execution", "table": table, "log": [0, 0]}
    claim = {"kind": "wdags", "tau": "1/8", "low_weight": "1/16", "expectation": "1/16", "log": [[0]]}
    reason = rejection(formula, forged(formula, *run, claim | {"table": table}))
    assert "the low wdag [0, 0] is compatible" in reason


def test_most_wdags_are_only_tallied():
    formula = certlll.generate("ksat", k=8, occurrences=2, clauses=20)._parsed
    visited = []
    counts = []
    family = Family(formula, Fraction(1, 2**16), Deadline())
    family.walk(lambda *_: visited.append(1), range(20), lambda _, count: counts.append(count))
    assert sum(counts) > 3 * len(visited)


def test_a_weight_is_rounded_both_ways():
    weight = Weight(Fraction(2, 3), Fraction(1))
    assert weight.below < Fraction(2 * SCALE, 3) < weight.above == weight.below + 1


def test_a_resampling_pays_for_the_auxiliary_event_that_it_causes():
    """The expected cost is 1/2 * (1 + 1/4), so a cost of 1 needs a delta above 3/5."""
    formula = text_input("h 1 2 0\n1 -1 0\n", "wcnf")

    def certificate(values, delta):
        table = {"first_row": [0, 0], "later": [[0, values[:1]], [1, values[1:]]]}
        run = {"kind": "solution", "assignment": values}, {"kind": "execution", "table": table, "log": [0]}
        claim = WDAGS | {"low_weight": "1/16", "expectation": "0.99", "delta": delta, "table": table}
        return forged(formula, *run, claim)

    assert certlll.verify(formula, certificate([1, 0], "0.601"))
    assert "raise the table's potential" in rejection(formula, certificate([1, 0], "0.6"))
    assert certlll.verify(formula, certificate([0, 1], "0.1"))


def test_an_event_that_implies_an_auxiliary_one_is_not_isolated():
    formula = text_input("h 1 2 0\nh 3 0\n1 1 0\n", "wcnf")
    assert Family(formula._parsed, Fraction(1), Deadline()).isolated == {1}


@pytest.mark.parametrize("change", [{"bound": 6, "tau": "2^-999"}, {"bound": "3.5", "delta": "0.1"}])
def test_wdags_are_enumerated_exactly_if_the_empty_one_does_not_support_the_bound(change):
    """The empty wdag gives 3, and those above 1/4 give 27/8."""
    assert "delta-good" in statement(PRICED, {"kind": "solution", "assignment": [1]}, COST | change)


def test_wdags_far_from_every_auxiliary_event_are_not_enumerated_for_a_cost():
    formula = text_input("h 1 0\nh 1 2 0\n1 3 0\n", "wcnf")
    family = Family(formula._parsed, Fraction(1, 2**999), Deadline())
    family.walk_auxiliary()
    assert family.expected_cost() == Fraction(1, 2)
