"""On random expressions and domains, Arb agrees with the normal form and with every kind of enclosure."""

from collections import Counter
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from random import Random

import pytest
from hypothesis import settings

from arb_oracle import Unknown, contains, order, truth, value
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic import taylor
from certlll_checkers.symbolic.domain import BITS, Domain
from certlll_checkers.symbolic.normal_form import normal_form
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.points import holds_at
from certlll_checkers.symbolic.polynomial import as_expr
from certlll_checkers.symbolic.series import Expander
from random_goals import BOUNDED, LAWS, RANGES, VARIABLES, Steps, expr_of, filled, random_domain, values_at

EXPANDABLE = [
    *(
        "A",
        "A",
        "log(1 + A) - A",
        "log(A + B) * A",
        "(A + B)^Q",
        "(1 + A)^Q - B",
        "exp(A) - 1 - A",
        "exp(1/A) * B",
    ),
    *(
        "(1 + 1/A)^(B)",
        "(A + A^2)^Q",
        "log(floor(A))",
        "ceil(A)^Q - A",
        "exp(floor(A) - A + B)",
        "log(1 + A)^Q",
    ),
]
NEAR_A_LIMIT = ["[0, 1/8]", "(0, 1/100]", "[-1/4, 1/4]", "[-1/10, 0)", "[3, inf)", "[20, inf)", "(-inf, -4]"]


def random_case(random, template="A", ranges=RANGES):
    """An expression, a domain, and points of it with the expression's value. There is at least one."""
    while True:
        names = random.choice(VARIABLES)
        domain, points = random_domain(random, names, ranges)
        depth = random.choice([2, 3, 3] if template == "A" else [0, 1, 1, 2])
        expr = expr_of(filled([template], random, names, depth)[0])
        values = values_at(expr, points)
        if values and expr.variables:
            return expr, domain, values


@contextmanager
def unless_too_large(seen):
    try:
        yield
    except (Undecided, Unknown):
        seen["too large"] += 1


def require_enclosed(enclosure, expr, domain, values, seen):
    for point, x in values:
        assert contains(enclosure, x), (expr.rank, domain, point, enclosure)
    seen["points"] += len(values)
    seen["useful"] += enclosure.low > -inf or enclosure.high < inf


def normal_forms(random, seen):
    """The normal form is defined where the expression is, so `value` must not raise Undefined."""
    expr, domain, values = random_case(random)
    normal = as_expr(normal_form(domain, Steps()).of(expr))
    for point, x in values:
        assert order(value(normal, point), x) in (0, None), (expr.rank, domain, point)
    seen["points"] += len(values)
    seen["useful"] += normal is not expr


def identities(random, seen):
    values = []
    while not values:
        names = random.choice(VARIABLES)
        domain, points = random_domain(random, names)
        left, right = filled(random.choice(LAWS), random, names, random.choice([0, 1, 2]))
        difference = expr_of(f"({left}) - ({right})")
        values = values_at(difference, points)
    normal = normal_form(domain, Steps())
    if normal.is_zero(normal.of(difference)):
        assert all(order(x, 0) in (0, None) for _, x in values), (left, right, domain)
        seen["points"] += len(values)
        seen["useful"] += 1


def ranges(random, seen):
    expr, domain, values = random_case(random)
    if domain.facts and random.random() < 0.5:
        expr = random.choice(list(domain.facts)) * random.choice([-2, 1, Fraction(1, 3)]) + random.randint(
            -1, 1
        )
        values = values_at(expr, [point for point, _ in values])
    require_enclosed(normal_form(domain, Steps()).ranges.of(expr), expr, domain, values, seen)


def series(random, seen):
    """The series itself is compared at each point too, which is far sharper than its enclosure on the domain."""
    expr, domain, values = random_case(
        random, random.choice(EXPANDABLE), random.choice([RANGES, NEAR_A_LIMIT])
    )
    normal = normal_form(domain, Steps())
    atoms = dict.fromkeys(atom for monomial in normal.of(expr) for atom, _ in monomial)
    kept = [atom for atom in atoms if random.random() < 0.2]
    expander = Expander(normal, random.choice([1, 1, 2, 2, 3, 4, 5, 8]), kept)
    require_enclosed(expander.enclose(expr), expr, domain, values, seen)
    terms = expander.expand(normal.of(expr))
    seen["with a remainder"] += any(coefficient.exact is None for coefficient in terms.values())
    for point, x in values:
        monomials = {monomial: as_expr({monomial: Fraction(1)}) for monomial in terms}
        signs = {monomial: order(value(monomials[monomial], point), 0) for monomial in terms}
        for side in (-1, 1):
            ends = {m: terms[m].high if signs[m] == side else terms[m].low for m in terms if signs[m] != 0}
            if None not in signs.values() and all(isinstance(end, Fraction) for end in ends.values()):
                bound = value(as_expr({m: end for m, end in ends.items() if end}), point)
                assert order(x, bound) != side, (expr.rank, domain, point)


def taylor_models(random, seen):
    expr, domain, values = random_case(random, ranges=BOUNDED)
    name = random.choice(sorted(expr.variables))
    span = domain.box[name]
    center = span.low + (span.high - span.low) * Fraction(random.randint(0, 4), 4)
    try:
        enclosure = taylor.enclose(expr, domain, name, center, random.randint(1, 7), BITS, Steps())
    except Rejected:
        return
    require_enclosed(enclosure, expr, domain, values, seen)


def comparisons_at_points(random, seen):
    names = random.choice(VARIABLES)
    _, (point, *_) = random_domain(random, names)
    large, small = map(expr_of, filled(random.choice(LAWS), random, names, random.choice([0, 1])))
    relation = random.choice([">", ">=", "=="])
    found = holds_at(Comparison(large, relation, small), point, Steps())
    expected = truth(Comparison(large, relation, small), point)
    if None not in (found, expected):
        assert found == expected, (large.rank, small.rank, point)
        seen["useful"] += 1


def histories(random, seen):
    """What was asked before, even in vain, changes no answer."""
    expr, domain, _ = random_case(random)
    fresh = normal_form(Domain(domain.box, domain.integers, domain.facts), Steps())
    used = normal_form(domain, Steps())
    for part in random.sample(list(expr.parts()), 2 if expr.args else 1):
        Expander(used, 2).enclose(part * expr + 1)
    assert list(used.of(expr).items()) == list(fresh.of(expr).items())
    assert used.ranges.of(expr) == fresh.ranges.of(expr)
    assert Expander(used, 2).enclose(expr) == Expander(fresh, 2).enclose(expr)
    seen["useful"] += 1


PROPERTIES = [normal_forms, identities, ranges, series, taylor_models, comparisons_at_points, histories]


def run(check, count, seed=0):
    seen = Counter()
    for case in range(count):
        with unless_too_large(seen):
            check(Random(f"{seed} {case}"), seen)
    return seen


@pytest.mark.parametrize("check", PROPERTIES)
def test_arb_agrees(check):
    count = 3 * settings().max_examples
    seen = run(check, count)
    assert seen["useful"] >= count // 4
    assert seen["too large"] <= count // 10
