"""Sums and products as expressions: each way to read, change, enclose or evaluate one, against Python's own sums."""

from fractions import Fraction
from itertools import product
from math import inf
from random import Random

import pytest

import certlll
from arb_oracle import contains, known_value
from certlll_checkers.errors import Rejected
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import ONE, decode, make, number, unused_name, variable
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.normal_form import normal_form
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.points import value_at
from certlll_checkers.symbolic.polynomial import as_expr
from certlll_checkers.symbolic.simplify import simplified
from certlll_checkers.symbolic.wording import printed
from random_goals import domain_of, range_of
from random_sums import random_sum, random_text
from written_proofs import LETTERS, attempt, claims_input, encoded, formula, inequality, toml

CASES = 150
RANGES = ["[0, 1]", "(0, 2]", "[-2, 2]", "[1, 3]", "[2, 2]", "[-3, -1)", "[1, inf)", "(-inf, 1]"]
REALS = [Fraction(half, 2) for half in (-5, -2, -1, 0, 1, 2, 4, 5)]
INTEGERS = list(map(Fraction, range(-2, 4)))


def cases():
    """A random sum in x and n, a domain, and the sum's value or None at a few points of that domain."""
    for seed in range(CASES):
        random = Random(seed)
        text = random_sum(random, "xn", random.choice([1, 2, 3]))
        domain = domain_of(x=random.choice(RANGES), n=random.choice(RANGES))
        points = [{"x": x, "n": n} for x, n in product(REALS, INTEGERS)]
        points = [one for one in points if all(contains(domain.box[name], one[name]) for name in one)]
        chosen = random.sample(points, min(4, len(points)))
        yield text, domain, [(point, text.value(point)) for point in chosen]


def test_a_sum_is_read_and_evaluated_as_python_does():
    undefined = 0
    for text, _, samples in cases():
        for point, expected in samples:
            assert known_value(formula(text.claim), point) == expected, (text, point)
            found = value_at(formula(text.claim), point, Deadline())
            assert found is (False if expected is None else number(expected)), (text, point)
            undefined += expected is None
    assert undefined > 5


def test_each_enclosure_holds_each_value():
    bounded = 0
    for text, domain, samples in cases():
        values = domain.enclose(formula(text.claim))
        bounded += -inf < values.low <= values.high < inf
        for point, x in samples:
            if x is not None:
                assert contains(values, x), (text, point)
                assert contains(normal_form(domain, Deadline()).ranges.of(formula(text.claim)), x)
    assert bounded > CASES / 3


def test_simplifying_and_the_normal_form_keep_the_value():
    for text, domain, samples in cases():
        expr = formula(text.claim)
        others = [simplified(expr, domain, Deadline()), as_expr(normal_form(domain, Deadline()).of(expr))]
        for (point, x), other in product(samples, others):
            assert x is None or known_value(other, point) == x, (text, point)


def test_no_substitution_captures_an_index():
    for seed, (text, _, samples) in enumerate(cases()):
        random = Random(-seed)
        new = {name: random_text(random, "xnij", random.choice([0, 0, 1])) for name in "xn"}
        meaning = {variable(name): formula(one.claim) for name, one in new.items()}
        for point, _ in samples:
            point |= {"i": Fraction(2), "j": Fraction(-1)}
            moved = {name: one.value(point) for name, one in new.items()}
            if None not in moved.values() and max(map(abs, moved.values())) < 6:
                for result in (
                    formula(text.claim).replaced(meaning),
                    formula(text.claim).substituted(meaning),
                ):
                    assert known_value(result, point) == text.value(moved), (text, new, point)


def test_a_sum_survives_printing_and_a_certificate():
    for text, _, samples in cases():
        expr = formula(text.claim)
        assert decode(Node(encoded(expr)), LETTERS) is expr
        again = parse_expression(printed(expr), LETTERS)
        assert all(known_value(again, point) == x for point, x in samples), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(x, i, 1, n)", "[2, 8]"),
        ("sum(i, i, 1/2, 7/2)", "[3, 9]"),
        ("sum(x, i, 3, n)", "[0, 4]"),
        ("sum(x, i, 4, n)", "[0, 2]"),
        ("sum(x, i, n, 2 * n - 5)", "[0, 4]"),
        ("sum(1/0, i, 5, n)", "[0, 0]"),
        ("prod(1/0, i, 5, n)", "[1, 1]"),
        ("prod(x, i, 1, 3)", "[1, 8]"),
        ("prod(x - 1, i, 1, 3)", "[0, 1]"),
        ("prod(-x, i, 1, n)", "(-inf, inf)"),
        ("sum(1/i^2, i, 1, inf)", "(0, inf)"),
        ("sum(1 + 1/i, i, 1, inf)", "(1, inf)"),
        ("sum(-1/i^2, i, n, inf)", "(-inf, 0)"),
        ("prod(1 - 1/i^2, i, 2, inf)", "(0, 1)"),
        ("sum(1, i, 1, 10^12)", "[1000000000000, 1000000000000]"),
    ],
)
def test_an_enclosure_is_that_of_the_term_times_or_to_the_power_of_the_count(text, expected):
    found = domain_of(x="[1, 2]", n="[2, 4]").enclose(formula(text))
    wanted = range_of(expected)
    assert (found.low, found.high) == (wanted.low, wanted.high)
    assert [found.satisfies(sign) for sign in (">", "!=")] == [wanted.satisfies(sign) for sign in (">", "!=")]


@pytest.mark.parametrize(
    ("first", "second", "are_identical"),
    [
        ("sum(x*i, i, 1, n)", "sum(x*j, j, 2 - 1, n + x - x)", True),
        ("sum(x*i, i, 1, n)", "sum(x + i, i, 1, n)", False),
        ("sum(x*i, i, 1, n)", "sum(y*i, i, 1, n)", False),
        ("sum(x*i, i, 1, n)", "prod(x*i, i, 1, n)", False),
        ("sum(x*i, i, 1, n)", "sum(x*i, i, 2, n)", False),
        ("sum(x^i, i, 1, inf)", "sum(x^i, i, 1, x)", False),
        ("sum(x^y, i, 1, n)", "sum(y^x, i, 1, n)", False),
        ("sum(i, i, 1, n)", "sum(i, j, 1, n)", False),
    ],
)
def test_two_sums_are_identical_only_with_the_same_term_and_ends(first, second, are_identical):
    difference = formula(first) - formula(second)
    normal = normal_form(Domain(dict.fromkeys("xyni", Interval())), Deadline())
    assert (Algebra(Deadline()).value(difference) == 0) == are_identical
    assert normal.is_zero(normal.of(difference)) == are_identical


@pytest.mark.parametrize(("x", "y"), [("y", "x"), ("y", "y"), ("i", "2"), ("i + 1", "j")])
def test_a_substitution_gives_the_sum_that_one_would_write(x, y):
    meaning = {variable("x"): formula(x), variable("y"): formula(y)}
    found = formula("sum(x^i - y, i, x, y)").substituted(meaning)
    assert found is formula(f"sum(({x})^k - ({y}), k, {x}, {y})")


@pytest.mark.parametrize(
    ("low", "high", "span", "facts"),
    [
        ("1/2", "3", "[1, 3]", []),
        ("n - 1", "2*n", "[1, 8]", ["i - (n - 1)", "2*n - i"]),
        ("n", None, "[2, inf)", ["i - n"]),
        ("3", "2", "[3, inf)", ["2 - i"]),
        ("1/3", "2/3", "[1, inf)", ["2/3 - i"]),
    ],
)
def test_an_index_has_a_range_and_a_fact_for_each_end_that_this_does_not_tell(low, high, span, facts):
    domain = domain_of(n="[2, 4]").with_index("i", formula(low), high and formula(high))
    assert (domain.box["i"], domain.integers) == (range_of(span), {"n", "i"})
    assert domain.facts == dict.fromkeys(map(formula, facts), range_of("[0, inf)"))


def test_a_certificate_may_give_the_index_any_name():
    for index in "ajz":
        assert decode(Node(["sum", ["mul", "c", "x", index], index, 1, "n"]), LETTERS) is formula(
            "sum(c*x*i, i, 1, n)"
        )


def test_only_a_sum_or_product_has_a_body_and_terms():
    for wrong in (lambda: make("sum", ONE, ONE), lambda: make("exp", ONE, body=ONE), lambda: ONE.term(ONE)):
        with pytest.raises(Rejected, match="sum or product over an index"):
            wrong()


def test_an_unused_name_has_the_least_number():
    assert [unused_name("i", taken) for taken in ([], ["i"], ["i", "i1", "i3"])] == ["i", "i1", "i2"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(i, i, 1, 1000)", 500500),
        ("sum(i, i, 0, 10000)", None),
        ("sum(i, i, 1, 10^12)", None),
        ("sum(1, i, 1, 10^10^12)", None),
        ("sum(1, i, -10^10^12, 1)", None),
        ("sum(1, i, 1, -10^10^12)", None),
        ("sum(pi, i, 1, 243) * 0 + sum(1, i, 1, 37)", 37),
        ("sum(2^-i, i, 1, inf)", None),
        ("sum(1/(i - 3), i, 1, 10^12)", False),
        ("prod(1/(i - 3), i, 1, inf)", False),
        ("sum(1/(i - 4), i, 1, inf)", None),
        ("sum(i, i, e, pi)", 3),
        ("sum(exp(i), i, 1, 245)", None),
        ("sum(pi, i, 1, 243) + sum(i, i, 1, 30) + 1/0", False),
        ("sum(pi, i, 1, 243) + sum(max(i, i, i, i, i, i, i), i, 1, 20) + 1/0", None),
        ("sum(pi, i, 1, 243) + sum(max(i, i, i, i, i, i, i), i, 1, 19) + 1/0", False),
        ("sum(pi, i, 1, 243) + sum(1, i, 1, 37) + sum(1/(i - 2), i, 1, 2)", None),
        ("sum(pi, i, 1, 243) + sum(1, i, 1, 35) + sum(1/(i - 2), i, 1, 2)", False),
        ("sum(pi, i, 1, 243) + sum(1, i, 1, 36) + sum(1/(i - 2), i, 1, 2)", None),
    ],
)
def test_a_long_sum_has_no_value_at_a_point_unless_an_early_term_is_undefined(text, expected):
    found = value_at(formula(text), {}, Deadline())
    assert found is (number(expected) if type(expected) is int else expected)


def nested(depth):
    """The sum of all the indices, over the chains 1 <= i0 <= i1 <= ... <= n."""
    text = " + ".join(f"i{level}" for level in range(depth))
    for level in range(depth):
        text = f"sum({text}, i{level}, 1, {f'i{level + 1}' if level + 1 < depth else 'n'})"
    return text


def test_sums_nested_39_deep_are_proved_and_too_long_to_add_up():
    body = toml(integers="n", assume="n >= 1", prove=f"{nested(39)} >= 39")
    assert attempt(body, inequality(witness={"n": 1})).words
    verdict = attempt(body, {"kind": "counterexample", "point": {"n": 9}}).verdict
    assert (verdict.status, verdict.reason) == (
        "undecided",
        "claim 'c': the claim cannot be decided at the point",
    )


@pytest.mark.parametrize("depth", [40, 400])
def test_deeper_sums_are_refused(depth):
    with pytest.raises(certlll.InputError, match=r"test\.claims:4: .* nested too deeply"):
        certlll.info(claims_input(toml(integers="n", prove=f"{nested(depth)} >= 0")))


def test_a_sum_of_a_trillion_terms_is_proved_or_left_undecided():
    assert attempt(toml(prove="sum(1/i, i, 1, 10^12) <= 10^12"), inequality()).words
    refutation = {"kind": "counterexample", "point": {}}
    assert attempt(toml(prove="sum(1/i, i, 1, 10^12) <= 1"), refutation).verdict.status == "undecided"
