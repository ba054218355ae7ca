"""Bounds on the probabilities of sums: never below brute force, and never a ground for a refutation."""

import math
from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import certlll
import oracles
from certlll_checkers import limits
from certlll_checkers.claims.tails import confirmed_bounds
from certlll_checkers.events import FAIR_BIT, Distribution, Sum
from certlll_checkers.events.tails import LARGEST_SCALE, Recipe, probability_above
from certlll_checkers.readers.strict_json import Malformed, Node
from strategies import real_sums
from support import criterion, forged, instance_of, json_input, rejection, statement

Z = 1 + Fraction(1, 2**22)
recipes = st.one_of(
    st.none(),
    st.builds(Recipe, st.just("chernoff"), st.integers(0, 60).map(lambda bits: 2**bits)),
    st.builds(Recipe, st.just("chernoff"), st.integers(1, 2**27)),
    st.builds(Recipe, st.just("counting"), st.integers(1, 300)),
)


def bound(event, space, lower=None, upper=None):
    return probability_above(event, space, lower, upper, limits.Deadline())


def only_event(document):
    instance = json_input(document)._parsed
    (event,) = [*instance.events, *instance.impossible]
    return event, instance


@given(real_sums(), st.lists(st.tuples(recipes, recipes), min_size=5, max_size=5))
def test_no_recipe_proves_less_than_brute_force(document, pairs):
    event, instance = only_event(document)
    true = oracles.probability(document, document["events"][0])
    assert (event.probability(instance.space), bool(instance.events)) == (true, true > 0)
    assert event.evidently_occurs(instance.space) in (None, true > 0)
    for lower, upper in pairs:
        assert bound(event, instance.space, lower, upper) >= true


@given(real_sums(numbers=st.integers(-9, 9)))
def test_counting_without_rounding_is_all_but_exact(document):
    event, instance = only_event(document)
    assume(event.scope)
    recipe = Recipe("counting", sum(map(max, event.scores)))
    excess = bound(event, instance.space, recipe, recipe) - oracles.probability(
        document, document["events"][0]
    )
    assert 0 <= excess < 2**-48


def test_chernoff_is_the_formula_rounded_up():
    """With k = 1000 and a span of 3, the scores 1 and 2 become 334 and 667; or -333 and -666 in the lower tail."""
    space = [Distribution(2, (3, 1)), Distribution(2, (9, 1))]
    high = Sum((0, 1), ((0, 1), (0, 2)), 2, 3, True)
    formula = (3 + Z**334) / 4 * (9 + Z**667) / 10 / Z**667
    assert 0 <= bound(high, space, upper=Recipe("chernoff", 1000)) - formula < 1e-20
    low = Sum((0, 1), ((1, 0), (2, 0)), 0, 1, True)
    formula = (3 * Z**-333 + 1) / 4 * (9 * Z**-666 + 1) / 10 / Z**-333
    assert 0 <= bound(low, space, lower=Recipe("chernoff", 1000)) - formula < 1e-20


def test_chernoff_on_fair_bits_is_the_entropy_bound():
    event = Sum(tuple(range(100)), ((0, 1),) * 100, 30, 69, False)
    lower, upper = (Recipe("chernoff", round(100 * math.log(k / (100 - k)) * 2**22)) for k in (71, 70))
    entropy_bounds = [(50 / k) ** k * (50 / (100 - k)) ** (100 - k) for k in (71, 70)]
    assert bound(event, [FAIR_BIT] * 100, lower, upper) == pytest.approx(sum(entropy_bounds), rel=1e-4)


@pytest.mark.parametrize(
    ("low", "high", "inside", "expected"),
    [
        (1, 2, True, 1),
        (3, 3, True, 0),
        (1, 2, False, 1),
        (0, 1, False, 1),
        (0, 2, False, 0),
        (3, -1, True, 0),
    ],
)
def test_without_a_recipe_a_tail_counts_as_1_unless_it_is_empty(low, high, inside, expected):
    event = Sum((0,), ((0, 2, 3),), low, high, inside)
    assert bound(event, [Distribution(3, (1, 1, 0))]) == expected


def test_a_huge_scale_gives_a_short_fraction():
    event = Sum((0,), ((0, 1, 2),), 2, 2, True)
    recipe = Recipe("chernoff", LARGEST_SCALE)
    assert bound(event, [Distribution(3, (1, 1, 0))], upper=recipe) == Fraction(1, 10**400)
    assert bound(Sum((0,), ((0, 1, 2),), 1, 2, True), [Distribution(3)], upper=recipe) == 1


BITS = {f"x{i}": 2 for i in range(30)}
POWERS = {"kind": "sum", "variables": list(BITS), "weights": [2**i for i in range(30)]}
"""The sum is uniform on 2^30 totals, which are too many for an exact probability."""
TOP_QUARTER = POWERS | {"inside": [3 * 2**28, None]}
COUNTED = {"event": 0, "bound": "0.26", "upper": ["counting", 4096]}


def test_a_criterion_may_rest_on_a_bound():
    given = instance_of(BITS, TOP_QUARTER)
    said = statement(given, criterion("symmetric", tails=[COUNTED]))
    assert "1 bad event (by upper bounds on the probabilities of 1 sum)" in said and "q <= 0.26 " in said
    verdict = certlll.verify(given, forged(given, criterion("symmetric", tails=[COUNTED])), z3=True)
    assert verdict.second_opinion.startswith("confirms")


def test_a_bound_may_equal_what_is_proved():
    given = instance_of({"x": 4}, {"kind": "sum", "variables": ["x"], "inside": [3, 3]})
    assert statement(
        given, criterion("symmetric", tails=[{"event": 0, "bound": "1/4", "upper": ["counting", 3]}])
    )


@pytest.mark.parametrize(
    ("tails", "reason"),
    [
        ([COUNTED | {"bound": "0.25"}], "is below the 0.25"),
        ([COUNTED | {"bound": "0.4"}], "e*q*d exceeds 1"),
        ([{"event": 0, "bound": "0.26"}], "is below the 1 proved"),
        ([{"event": 0, "bound": "0.26", "lower": ["counting", 4096]}], "is below the 1 proved"),
        ([COUNTED, COUNTED], "two bounds"),
        ([COUNTED | {"event": 1}], "is no sum"),
        ([COUNTED | {"event": 2}], "from 0 to 1"),
        ([COUNTED | {"event": -1}], "from 0 to 1"),
        ([COUNTED | {"upper": ["counting", 0]}], "from 1 to"),
        ([COUNTED | {"upper": ["chernoff", -(2**25)]}], "from 1 to"),
        ([COUNTED | {"upper": ["chernoff", LARGEST_SCALE + 1]}], "from 1 to"),
        ([COUNTED | {"upper": ["guess", 1]}], "expected 'chernoff' or 'counting'"),
        ([COUNTED | {"upper": ["counting"]}], "expected 2 entries"),
        ([], "empty"),
    ],
)
def test_forged_tails(tails, reason):
    given = instance_of(
        BITS | {"y": 9}, TOP_QUARTER, {"kind": "forbidden", "variables": ["y"], "values": [0]}
    )
    assert reason in rejection(given, forged(given, criterion("symmetric", tails=tails)))


def test_a_bound_is_not_taken_over_from_a_sum_that_differs():
    def over(names):
        return {"kind": "sum", "variables": names, "inside": [2, None]}

    given = instance_of(
        {"a": 2, "b": 2, "c": 2, "d": ["1/4", "3/4"], "e": 2, "f": 2},
        *map(over, map(list, ["ab", "cd", "ef"])),
    )
    first = {"event": 0, "bound": "1/4", "upper": ["counting", 2]}
    for second in (first | {"event": 1}, first | {"event": 2, "upper": ["chernoff", 2]}):
        assert "is below" in rejection(given, forged(given, criterion("symmetric", tails=[first, second])))


def test_tails_are_not_lopsided():
    given = instance_of(BITS, TOP_QUARTER)
    assert "lopsid" in rejection(given, forged(given, criterion("symmetric", tails=[COUNTED], lopsided=True)))


def test_a_refutation_takes_no_bound():
    """At the bound 1, Z would be 0."""
    given = instance_of({"x": 4}, {"kind": "sum", "variables": ["x"], "inside": [3, 3]})
    tails = [{"event": 0, "bound": 1}]
    fails = {"kind": "criterion-fails", "eps": 0, "q": [], "events": [0]}
    lower = {"scale": "1/10", "criterion": "symmetric", "q": [], "witness": {}}
    threshold = {"kind": "threshold", "eps": 0, "lower": lower, "upper": {"scale": 1, "q": [], "events": [0]}}
    for claim in (fails, threshold):
        assert "unknown key 'tails'" in rejection(given, forged(given, claim | {"tails": tails}))
    loose = criterion("neighborhood", tails=[{"event": 0, "bound": "0.9", "upper": ["counting", 3]}])
    beside = threshold | {"upper": {"scale": 2, "q": [], "events": [0]}}
    assert statement(given, loose) and "Z is positive" in rejection(given, forged(given, loose, beside))


SOLUTION = {"kind": "solution", "assignment": [0] * 30}


@pytest.mark.parametrize(
    "claims",
    [
        [criterion("symmetric")],
        [
            criterion("symmetric", tails=[COUNTED]),
            {"kind": "criterion-fails", "eps": 0, "q": [], "events": [0]},
        ],
        [{"kind": "infeasible", "events": [0]}],
        [{"kind": "fooling", "error": 1, "rows": [[0] * 30]}],
        [SOLUTION, {"kind": "cost", "cost": 0, "bound": 0, "delta": 1, "tau": 1}],
    ],
    ids=lambda claims: claims[-1]["kind"],
)
def test_a_claim_that_needs_an_exact_probability_is_undecided(claims):
    given = instance_of(BITS, TOP_QUARTER, auxiliary=[TOP_QUARTER | {"weight": 1}])
    verdict = certlll.verify(given, forged(given, *claims))
    assert verdict.status == "undecided" and "exact distribution" in verdict.reason


def test_a_solution_needs_no_probability_and_is_checked_exactly():
    given = instance_of(BITS, POWERS | {"inside": [1, None]})
    assert statement(given, SOLUTION)
    assert "does not avoid" in rejection(given, forged(given, SOLUTION | {"assignment": [1] + [0] * 29}))


def test_the_extremes_decide_certain_and_impossible_sums_of_any_size():
    ranges = [{"inside": [2**30, None]}, {"inside": ["5.2", "5.8"]}, {"outside": [-2, -1]}]
    given = instance_of(BITS, *(POWERS | ends for ends in ranges))
    assert (len(given._parsed.events), len(given._parsed.impossible)) == (1, 2)
    assert "always occurs" in statement(given, {"kind": "infeasible", "events": [0]})


def test_a_sum_that_may_be_impossible_is_kept():
    """Only a search could show that no subset of the weights 3^i adds up to 2."""
    sparse = POWERS | {"weights": [3**i for i in range(30)], "inside": [2, 2]}
    assert len(instance_of(BITS, sparse)._parsed.events) == 1


def test_the_bound_on_the_cost_counts_every_neighbor_beside_tails():
    """The bad event implies the auxiliary one. So the bound is p(E) = 1/2 alone, or (1 + e/4)/2 with it."""
    bad = {"kind": "sum", "variables": ["x"], "inside": [3, 3]}
    given = instance_of({"x": 4}, bad, auxiliary=[bad | {"inside": [2, 3], "weight": 1}])
    tails = [{"event": 0, "bound": "1/4", "upper": ["counting", 3]}]

    def claim(cost, **others):
        return criterion("symmetric", bounds={"mu": 1, "resamplings": 1, "work": 3, "cost": cost}, **others)

    assert statement(given, claim("0.5")) and statement(given, claim("0.84", tails=tails))
    assert "'cost' is below" in rejection(given, forged(given, claim("0.839", tails=tails)))


@pytest.mark.parametrize(
    ("weights", "ends", "evident"),
    [([1, 2, 4], [5, 5], True), ([3, 3, 4], [6, 6], None), ([2, 3], [0, 0], True), ([2, 3], [5, 5], True)],
)
def test_a_range_that_the_largest_weights_hit_needs_no_distribution(weights, ends, evident):
    names = list(BITS)[: len(weights)]
    instance = instance_of(
        BITS, {"kind": "sum", "variables": names, "weights": weights, "inside": ends}
    )._parsed
    assert instance.events[0].evidently_occurs(instance.space) is evident


def test_counting_rounds_each_chance_down_to_60_bits():
    """No total of 0 is left where its chance is (2^60 - 1) / 2^120."""
    unit = 2**60
    rare = Distribution(2, (1, unit - 1))
    likely = Distribution(2, (unit - 1, 1))
    assert bound(Sum((0,), ((0, 1),), 1, 1, True), [rare], upper=Recipe("counting", 1)) == 1 - Fraction(
        1, unit
    )
    assert bound(Sum((0, 1), ((0, 1),) * 2, 1, 2, True), [rare, likely], upper=Recipe("counting", 2)) == 1


def test_values_that_are_never_taken_are_no_extremes():
    space = [Distribution(3, (0, 2, 3)), FAIR_BIT]
    event = Sum((0, 1), ((0, 5, 7), (0, 3)), 7, 7, True)
    assert (event.extremes(space), event.evidently_occurs(space)) == ((5, 10), True)


@pytest.mark.parametrize(
    ("low", "high", "inside", "expected"),
    [(0, 2**30 - 1, True, 1), (0, 2**30 - 1, False, 0), (2**30, 2**30, True, 0), (-1, -1, False, 1)],
)
def test_a_constant_event_needs_no_distribution(low, high, inside, expected):
    event = Sum(tuple(range(30)), tuple((0, 2**i) for i in range(30)), low, high, inside)
    assert event.probability([FAIR_BIT] * 30) == event.may_occur([FAIR_BIT] * 30) == expected


@pytest.mark.parametrize(("method", "looks"), [("chernoff", 1 + 2), ("counting", 1 + 4)])
def test_the_clock_is_read_for_each_entry_and_each_term(method, looks):
    instance = instance_of(BITS, {"kind": "sum", "variables": ["x0", "x1"], "inside": [2, 2]})._parsed
    deadline = mock.Mock()
    confirmed_bounds(Node([{"event": 0, "bound": 1, "upper": [method, 2]}]), instance, deadline)
    assert deadline.check.call_count == looks


def test_a_list_of_numbers_holds_to_the_limit_on_digits():
    assert Node([10**4000 - 1, "1/2"]).rationals() == [10**4000 - 1, Fraction(1, 2)]
    with pytest.raises(Malformed, match="expected a number"):
        Node([1, 10**4000]).rationals()


def test_the_clock_is_read_before_the_probability_of_an_auxiliary_sum():
    given = instance_of(BITS, auxiliary=[TOP_QUARTER | {"weight": 1}])
    claims = [SOLUTION, {"kind": "cost", "cost": 0, "bound": 0, "delta": 1, "tau": 1}]
    assert "took more than" in certlll.verify(given, forged(given, *claims), time_limit=1e-9).reason
