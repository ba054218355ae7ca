"""For a random step about a sum or product: where the fact that it adds is false, so is one of its premises."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import settings

from arb_oracle import Undefined, Unknown, contains, value
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.rules import Goal, apply
from random_goals import Steps, domain_of, is_false_at
from random_sums import random_sum
from sum_names import SUM_RULES
from written_proofs import encoded, formula, step

DOMAIN = domain_of(x="[-1, 2]", n="[-1, 3]")
POINTS = [{"x": Fraction(x), "n": Fraction(n)} for x, n in product([-1, 0, "1/2", 2], [-1, 0, 1, 3])]
INDICES = [*range(-2, 8), 30, 10**4]
SIDES = ["equal", "size", "above", "below"]
ENDS = ["0", "1", "1", "2", "3", "n", "n", "n + 1", "x", "x + 3/2", "1/x"]
POLYNOMIALS = ["(I)", "(I)^2", "-(I)", "x * (I)", "1", "-1", "0", "(I) - n", "1/(I)", "1/((I) - 2)"]
GEOMETRIC = ["2^-(I)", "-2^-(I)", "x * 3^-(I)", "(-2)^-(I)", "(I) * 2^-(I)", "1 + 2^-(I)", "2^-(I) - 1", "0"]
DIVERGENT = ["1", "-1", "-(I)", "(I)", "x", "-2^(I)", "2^-(I) / ((I) - 2)"]
"""I stands for the index. The oracle can tell whether the sum of each of these converges."""


class Case:
    """Each method named for a rule returns a step about `whole`. Many are right, and many only just wrong."""

    def __init__(self, random, rule):
        self.random = random
        self.is_infinite = rule == "diverges" or (rule != "unroll" and random.random() < 0.4)
        self.terms = GEOMETRIC * 2 + DIVERGENT if self.is_infinite else POLYNOMIALS
        self.low = random.choice(ENDS)
        self.high = "inf" if self.is_infinite else random.choice(ENDS)
        self.whole = None

    def term(self, index="i", template=None):
        return f"({template or self.random.choice(self.terms)})".replace("I", index)

    def error(self):
        return self.random.choice(["0", "0", "0", self.term()])

    def over(self, term, op=None):
        op = op or self.random.choice(["sum", "prod"])
        term = f"1 + {term}" if op == "prod" else term
        self.whole = f"{op}({term}, i, {self.low}, {self.high})"
        return self.whole

    def unroll(self):
        return step("unroll", whole=self.over(self.term()), count=self.random.randrange(4))

    def split_terms(self):
        at = self.random.choice(["0", "1", "2", "n", "n - 1", "floor(1/x)"])
        return step("split-terms", whole=self.over(self.term()), at=at)

    def product(self):
        return step("product", whole=self.over(self.term(), "prod"), variable="i")

    def termwise(self):
        template = self.random.choice(self.terms)
        factor = self.random.choice(["1", "-2", "x", "1/x"])
        shift = self.random.choice([0, 0, 2])
        is_reversed = not self.is_infinite and self.random.random() < 0.3
        index = f"ceil({self.low}) + floor({self.high}) - i" if is_reversed else "i"
        high = "inf" if self.is_infinite else f"{self.high} + {shift + self.random.choice([0, 0, 0, 1, -1])}"
        other = f"sum({self.term(f'i - {shift}', template)}, i, {self.low} + {shift}, {high})"
        whole = self.over(f"{factor} * {self.term(index, template)} + {self.error()}", "sum")
        others = [[encoded(factor), encoded(other), is_reversed]]
        return step("termwise", whole=whole, variable="i", side=self.random.choice(SIDES), others=others)

    def telescope(self):
        template = self.random.choice(self.terms)
        tail = self.term("i", template)
        whole = self.over(f"{tail} - {self.term('i + 1', template)} + {self.error()}", "sum")
        decay = {"decay": [self.random.choice([4, -4]), 1]} if self.random.random() < 0.3 else {}
        fields = {"side": self.random.choice(SIDES), "tail": tail, **(decay if self.is_infinite else {})}
        return step("telescope", whole=whole, variable="i", **fields)

    def diverges(self):
        least = self.random.choice(["1/100", "0", "x", "-1"])
        return step("diverges", whole=self.over(self.term()), variable="i", from_=2, least=least)


def has_false_premise(premises, point):
    """True, False, or None if Arb cannot tell."""
    found = set()
    for premise in premises:
        new = sorted(set(premise.domain.box) - set(point))
        for indices in product(INDICES, repeat=len(new)):
            found.add(is_false_at(premise, point | dict(zip(new, indices, strict=True))))
            if True in found:
                return True
    return None if None in found else False


def is_outside(domain, point):
    """Whether one of its facts is certainly false or undefined at the point."""
    try:
        return not all(contains(known, value(fact, point)) for fact, known in domain.facts.items())
    except Undefined:
        return True
    except Unknown:
        return False


@pytest.mark.parametrize("rule", sorted(SUM_RULES))
def test_a_false_fact_has_a_false_premise(rule):
    seen = Counter()
    count = 2 * settings().max_examples
    for number in range(count):
        random = Random(f"{rule} {number}")
        case = Case(random, rule)
        chosen = getattr(case, rule.replace("-", "_"))()
        is_known = random.random() < 0.3
        goal = Goal(DOMAIN, formula(case.whole if is_known else "-1"), ">")
        try:
            premises = apply(goal, Node(chosen), Steps())
        except (Rejected, Undecided):
            continue
        for point in random.sample(POINTS, 2):
            if is_known and is_outside(DOMAIN.with_fact(goal.expr, DOMAIN.enclose(goal.expr)), point):
                continue
            if rule == "diverges" or is_outside(premises[-1].domain, point):
                found = has_false_premise(premises if rule == "diverges" else premises[:-1], point)
                assert found is not False, (number, case.whole, chosen, point)
                seen[found] += 1
    assert seen[True] > count // 10 and seen[True] > 2 * seen[None], seen


def test_an_undefined_sum_has_a_false_condition():
    traced = 0
    for number in range(4 * settings().max_examples):
        random = Random(number)
        text = random_sum(random, "xn", 3)
        premises = apply(Goal(DOMAIN, formula(text.claim), "defined"), Node(step("conditions")), Steps())
        for point in random.sample(POINTS, 3):
            if text.value(point) is None:
                assert has_false_premise(premises, point), (text, point)
                traced += 1
    assert traced > 10
