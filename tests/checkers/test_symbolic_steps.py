"""For a random step of each rule: where Arb finds the goal false, it finds a premise false at a matching point."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from hypothesis import settings

from arb_oracle import NAMES, Unknown, ball, known_value, order, value
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.parser import parse_chain
from certlll_checkers.symbolic.rules import LEMMAS, RULES, Goal, apply
from certlll_checkers.symbolic.theorems import AXIOMS, Theorem
from random_goals import (
    BOUNDED,
    LAWS,
    RANGES,
    VARIABLES,
    Steps,
    expr_of,
    filled,
    inside,
    is_false_at,
    json_of,
    random_domain,
    random_text,
    range_json,
    values_at,
)
from random_sums import random_sum
from sum_names import SUM_AXIOMS, SUM_RULES

T = variable("t")
HALVINGS = 24
THEOREMS = {name: axiom for name, axiom in AXIOMS.items() if name not in SUM_AXIOMS} | {
    name: Theorem(integers, reals, parse_chain(assume, NAMES), parse_chain(prove, NAMES))
    for name, integers, reals, assume, prove in [
        ("tangent", [], ["x"], "x > -1", "log(1 + x) <= x"),
        ("roots", [], ["x", "y"], "x > y >= 0", "sqrt(x) > sqrt(y) >= 0"),
        ("gap", ["n"], ["x"], "n > x >= 0", "n >= 1"),
    ]
}
THETAS = {
    "floor": "x - floor(x)",
    "ceil": "ceil(x) - x",
    "stirling": "1 / log(factorial(x) / sqrt(2*pi*x) / (x/e)^x) - 12*x",
    "binomial-factorials": "0",
    "binomial-powers": "log(binomial(x, y) / (x/y)^y) / y",
    "binomial-falling": "1 - binomial(x, y) * factorial(y) / x^y",
    "binomial-total": "1 - binomial(x, y) / 2^x",
}
"""The θ of each lemma, at the arguments x and y."""


class Case:
    """A random domain with some of its points. Each method named for a rule returns a goal and a step's fields.

    It may also set `matches`, which takes a point of the goal to the points at which to try the premises.
    """

    def __init__(self, random, rule):
        self.random = random
        self.names = random.choice(["n", "nk", "xn"] if rule in ("induction", "lemma") else VARIABLES)
        self.name = "n" if rule == "induction" else random.choice(self.names)
        self.domain, self.points = random_domain(random, self.names, BOUNDED if rule == "taylor" else RANGES)
        self.matches = lambda point: [point]

    def text(self, depth=2, names=None, smooth=False):
        return random_text(self.random, names or self.names, depth, smooth)

    def expr(self, *arguments, **options):
        return expr_of(self.text(*arguments, **options))

    def range(self):
        return range_json(self.random.choice(RANGES))

    def level(self, expr):
        """A rational at or next to one of the expression's values, so that goals are barely true or barely false."""
        values = [x for _, x in values_at(expr, self.points) if abs(ball(x)) < 10**9] or [Fraction(0)]
        x = self.random.choice([min, min, self.random.choice])([rational(x) for x in values])
        return x + self.random.choice([0, 0, Fraction(1, 10**6), Fraction(-1, 10**6)])

    def goal(self, expr, relations=(">", ">", ">=", ">=", "==", "!=")):
        return Goal(self.domain, expr, self.random.choice(relations))

    def any_goal(self, kinds=("sign",), smooth=False):
        expr = self.expr(smooth=smooth)
        if self.random.choice(kinds) == "defined":
            return Goal(self.domain, expr, "defined")
        return self.goal(expr - self.level(expr))

    def either_goal(self):
        return self.any_goal(("sign", "sign", "defined"))

    def law(self, depth=1):
        sides = filled(self.random.choice(LAWS), self.random, self.names, depth)
        return map(expr_of, self.random.sample(sides, 2))

    def interval(self):
        return self.any_goal(), {}

    simplify = z3 = interval

    def series(self):
        return self.any_goal(), {"order": self.random.randint(0, 4)}

    def taylor(self):
        span = self.domain.box[self.name]
        center = str(self.random.choice([span.low, span.high, (span.low + span.high) / 2]))
        return self.any_goal(), {"variable": self.name, "center": center, "order": self.random.randint(1, 5)}

    def linear(self):
        pairs = [(self.random.choice([-2, -1, 0, 1, 3]), fact) for fact in self.domain.facts]
        expr = self.expr(0)
        for multiplier, fact in pairs:
            expr += fact * self.random.choice([multiplier, multiplier, -multiplier])
        multipliers = [[multiplier, json_of(fact)] for multiplier, fact in pairs]
        return self.goal(expr - self.level(expr)), {"multipliers": multipliers}

    def conditions(self):
        return self.any_goal(("defined",)), {}

    def split(self):
        return self.either_goal(), {
            "variable": self.name,
            "at": str(self.random.choice(self.points)[self.name]),
        }

    def cases(self):
        return self.either_goal(), {"expr": json_of(self.expr())}

    def have(self):
        return self.either_goal(), {"expr": json_of(self.expr(1)), "range": self.range()}

    def absurd(self):
        return self.either_goal(), {"expr": json_of(self.random.choice([*self.domain.facts] or ["0"]))}

    def narrow(self):
        return self.either_goal(), {"variable": self.name, "range": self.range()}

    def induction(self):
        goal = self.any_goal()

        def matches(point):
            """The rule may assume that the goal's expression is defined on the whole domain."""
            low = self.domain.box["n"].low
            if point["n"] - low > 50:
                raise Unknown
            earlier = [point | {"n": Fraction(n)} for n in range(int(low), int(point["n"]) + 1)]
            if any(inside(self.domain, one) and known_value(goal.expr, one) is None for one in earlier):
                raise Unknown
            yield from earlier

        self.matches = matches
        return goal, {"variable": "n"}

    def apply(self):
        name = self.random.choice(list(THEOREMS))
        theorem = THEOREMS[name]
        values = {key: json_of(self.expr(1)) for key in (*theorem.integers, *theorem.reals)}
        return self.either_goal(), {"name": name, "values": values}

    def rewrite(self):
        left, right = self.law()
        level = self.level(left)
        return self.goal(left - level), {"expr": json_of(right - level)}

    def logarithms(self):
        left, right = self.law()
        small = self.expr(1)
        return self.goal(left - small), {"large": json_of(right), "small": json_of(small)}

    def divide(self):
        left, right = self.law()
        other = self.expr(1)
        by, rest = self.random.sample([right, other], 2)
        return self.goal(left * other), {"by": json_of(by), "expr": json_of(rest)}

    def substitute(self):
        left, right = self.law()
        expr = self.function().replaced({T: left})
        return self.goal(expr - self.level(expr)), {"part": json_of(left), "by": json_of(right)}

    def function(self, smooth=False):
        return self.expr(2, "tt" + self.name, smooth)

    def in_terms_of_t(self, meaning, smooth=False):
        """A goal, and its expression as a function of t."""
        function = self.function(smooth)
        function -= self.level(function.replaced({T: meaning}))
        return self.goal(function.replaced({T: meaning})), function

    def let(self):
        meaning = self.expr(1)
        goal, function = self.in_terms_of_t(meaning)
        facts = [[json_of(self.function()), self.range()] for _ in range(self.random.randrange(2))]
        self.matches = lambda point: [point | {"t": known_value(meaning, point) or 0}]
        fields = {"value": json_of(meaning), "range": self.range(), "facts": facts, "expr": json_of(function)}
        return goal, {"variable": "t", **fields}

    def lemma(self):
        name = self.random.choice(list(LEMMAS))
        op = LEMMAS[name].op
        texts = [self.text(1) for _ in range(2 if op == "binomial" else 1)]
        term = expr_of(f"{op}({', '.join(texts)})")
        theta = expr_of(THETAS[name]).replaced(dict(zip([NAMES["x"], NAMES["y"]], term.args, strict=False)))
        self.matches = lambda point: [point | {"t": known_value(theta, point) or 0}]
        return self.in_terms_of_t(term)[0], {"name": name, "expr": json_of(term), "variable": "t"}

    def monotone(self):
        goal = self.any_goal(smooth=True)
        side = self.random.choice(["low", "high"])
        end = getattr(self.domain.box[self.name], side)
        self.matches = lambda point: descent(goal.expr, point, self.name, end, point[self.name])
        return goal, {"variable": self.name, "from": side, "strictly": self.random.random() < 0.3}

    def slide(self):
        meaning, bound = self.expr(1), self.expr(1)
        goal, function = self.in_terms_of_t(meaning, smooth=True)

        def matches(point):
            ends = [known_value(expr, point) for expr in (bound, meaning)]
            return [point | {"t": 0}] if None in ends else descent(function, point, "t", *ends)

        self.matches = matches
        return goal, {
            "variable": "t",
            "expr": json_of(function),
            "value": json_of(meaning),
            "bound": json_of(bound),
            "side": self.random.choice(["below", "above"]),
            "strictly": self.random.random() < 0.3,
        }


class CaseWithSums(Case):
    """Many of its expressions hold a short sum or product, whose index may hide a variable."""

    def text(self, depth=2, names=None, smooth=False):
        plain = super().text(max(depth - 1, 0), names, smooth)
        if self.random.random() < 0.4:
            return plain
        whole = random_sum(self.random, names or self.names, self.random.choice([1, 2]))
        return f"({whole.claim} {self.random.choice('+-*')} {plain})"


def rational(x):
    return x if isinstance(x, Fraction) else Fraction(float(x))


def descent(function, point, name, start, stop):
    """The ends of a path, and points that close in on a place where the function does not rise along it.

    If it jumps there, no sampled point need be at the pole, so Arb cannot tell.
    """
    yield point | {name: start}
    yield point | {name: stop}
    half = expr_of("(x + y) / 2")
    rise = expr_of("y - x")

    def change(a, b):
        heights = [known_value(function, point | {name: x}) for x in (a, b)]
        if None in heights:
            raise Unknown
        return value(rise, dict(zip("xy", heights, strict=True)))

    whole = change(start, stop)
    for _ in range(HALVINGS):
        middle = value(half, {"x": start, "y": stop})
        yield point | {name: middle}
        if order(change(start, middle), change(middle, stop)) == 1:
            start = middle
        else:
            stop = middle
    if order(whole, 0) is None or abs(ball(change(start, stop))) * 1000 > abs(ball(whole)) > 0:
        raise Unknown


def has_false_premise(premises, points):
    """True, False, or None if Arb cannot tell."""
    found = False
    try:
        for point in points:
            for premise in premises:
                is_false = is_false_at(premise, point)
                if is_false:
                    return True
                if is_false is None:
                    found = None
    except Unknown:
        return None
    return found


def run(rule, count, seed=0, kind=Case):
    seen = Counter()
    for number in range(count):
        case = kind(Random(f"{seed} {rule} {number}"), rule)
        goal, fields = getattr(case, rule)()
        false = [point for point in case.points if is_false_at(goal, point)]
        seen["false goals"] += bool(false)
        try:
            premises = apply(goal, Node({"rule": rule, **fields}), Steps(), THEOREMS)
        except (Rejected, Undecided):
            continue
        seen["accepted"] += 1
        for point in false[:3]:
            found = has_false_premise(premises, case.matches(point)) if premises else False
            assert found is not False, (number, json_of(goal.expr), goal.relation, fields, point)
            seen["traced" if found else "unknown"] += 1
    return seen


CLOSING = ["interval", "series", "taylor", "linear", "z3"]


@pytest.mark.parametrize("rule", [*(rule for rule in RULES if rule not in SUM_RULES), "apply"])
def test_a_false_goal_has_a_false_premise(rule):
    count = 10 if rule == "z3" else 2 * settings().max_examples  # z3 starts a process for each
    seen = run(rule, count)
    assert seen["false goals"] >= count // 10
    assert seen["accepted"] >= count // 20
    assert seen["traced"] > 2 * seen["unknown"] or rule in CLOSING


@pytest.mark.parametrize("rule", [*sorted(RULES.keys() - SUM_RULES - {"z3", "conditions"}), "apply"])
def test_a_false_goal_with_sums_has_a_false_premise(rule):
    """The premises of `conditions` have an index, so test_sum_steps.py has that rule."""
    seen = run(rule, settings().max_examples // 2, kind=CaseWithSums)
    assert seen["false goals"] > 0
