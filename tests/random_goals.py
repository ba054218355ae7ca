"""Domains and expressions from text or from a seeded generator, and Arb's view of goals at points."""

import re
from fractions import Fraction
from math import inf

from arb_oracle import INTEGERS, NAMES, TINY, Undefined, Unknown, contains, known_value, order, value
from certlll_checkers.errors import Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import unused_name, variable
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import parse_expression

SIGNS = {">": [1], ">=": [0, 1], "==": [0], "!=": [-1, 1]}


class Steps(Deadline):
    """A deadline that counts looks, so that a rare costly case ends at the same place on every machine."""

    def __init__(self):
        super().__init__()
        self.left = 20_000

    def remaining(self):
        """The seconds for z3, which does not look."""
        return 5

    def check(self):
        self.left -= 1
        if self.left < 0:
            raise Undecided("out of steps")


def expr_of(text):
    return parse_expression(text, NAMES | {"t": variable("t")})


def json_of(expr):
    """An expression, or its text, as a certificate writes it."""
    expr = expr_of(expr) if isinstance(expr, str) else expr
    if expr.body is not None:
        index = unused_name("i", expr.variables)
        ends = [*map(json_of, expr.ends), None][:2]
        return [expr.op.split()[-1], json_of(expr.term(variable(index))), index, *ends]
    return str(expr.value) if expr.op == "num" else expr.name or [expr.op, *map(json_of, expr.args)]


def range_json(text):
    """A range such as `(0, inf)`, as a certificate writes it."""
    left, low, high, right = re.fullmatch(r"([(\[])(.*), (.*)([)\]])", text).groups()
    return [left, None if low == "-inf" else low, None if high == "inf" else high, right]


def range_of(text):
    left, low, high, right = range_json(text)
    return Interval(
        -inf if low is None else Fraction(low),
        inf if high is None else Fraction(high),
        left == "(" and low is not None,
        right == ")" and high is not None,
    )


def domain_of(facts=None, **ranges):
    """n and k are integers. `facts` maps the text of an expression to that of its range."""
    domain = Domain({}, frozenset(ranges) & frozenset(INTEGERS))
    for name, text in ranges.items():
        domain = domain.with_range(name, range_of(text))
    for text, known in (facts or {}).items():
        domain = domain.with_fact(expr_of(text), range_of(known))
    return domain


VARIABLES = ["x", "x", "x", "n", "xy", "xn", "nk"]
RANGES = [
    *(
        "[0, 1]",
        "(0, 1]",
        "[0, 2)",
        "[-1, 1]",
        "[-3, 0]",
        "[-2, 0)",
        "[-5, -2]",
        "[2, 9]",
        "[1, 3]",
        "[2, 2]",
    ),
    *("[0, 1/8]", "(0, 1/100]", "[-1/4, 1/4]", "[-1/10, 0]", "[1, 9/8]", "[0, 0]"),
    *("[0, inf)", "(0, inf)", "[1, inf)", "(1, inf)", "[3, inf)", "[20, inf)", "[1000, inf)"),
    *("(-inf, 0]", "(-inf, 0)", "(-inf, -4]", "(-inf, inf)"),
]
BOUNDED = [text for text in RANGES if "inf" not in text]
_NUMBERS = ["0", "1", "1", "2", "2", "3", "(-1)", "(-2)", "(1/2)", "(1/3)", "12", "e", "pi", "sqrt(2)"]
_EXPONENTS = ["2", "3", "-1", "-1", "-2", "(1/2)", "(1/2)", "(-1/2)", "(3/2)", "(2/3)", "0", "30", "-31"]
_SMOOTH = [
    *(
        "(A + B)",
        "(A + B)",
        "(A - B)",
        "(A - B)",
        "(A * B)",
        "(A * B)",
        "(A / B)",
        "(A)^Q",
        "(A)^Q",
        "(A)^(B)",
    ),
    *("exp(A)", "exp(-A)", "log(A)", "log(A)", "log(1 + A)", "(1 + A)^Q", "(1 + 1/A)", "(-A)", "2^(A)"),
    *("(A / (1 + A))", "(log(A) / A)", "(A + A^2)", "(1 - A)^(B)"),
]
_ROUGH = [
    "abs(A)",
    "floor(A)",
    "ceil(A)",
    "min(A, B)",
    "max(A, B)",
    "factorial(A)",
    "binomial(A, B)",
    "(-1)^(A)",
]
LAWS = [
    ("sqrt(A^2)", "A"),
    ("sqrt(A^2)", "abs(A)"),
    ("sqrt(A)^2", "abs(A)"),
    ("sqrt(A * B)", "sqrt(abs(A)) * sqrt(abs(B))"),
    ("sqrt(A^2 * B)", "A * sqrt(B)"),
    ("(A^2)^(3/2)", "A^3"),
    ("(A^-2)^(1/2)", "1 / A"),
    ("log(A^2)", "2 * log(abs(A))"),
    ("log(A * B)", "log(A) + log(B)"),
    ("(A^(B))^2", "A^(2 * B)"),
    ("(A^2)^(B)", "A^(2 * B)"),
    ("A^(B + 1)", "A * A^(B)"),
    ("0^(A)", "0"),
    ("A^(B - B)", "1"),
    ("exp(A * log(B))", "B^(A)"),
    ("exp(A / (A + 1))", "e * exp(-1 / (A + 1))"),
    ("1/A + 1/B", "(A + B) / (A * B)"),
    ("1 / (A - B)", "-1 / (B - A)"),
    ("(A - B)^-2", "(B - A)^-2"),
    ("(A - B)^31", "(B - A)^31"),
    ("1 / (1 + sqrt(A))", "(1 - sqrt(A)) / (1 - A)"),
    ("abs(A)", "A"),
    ("abs(A)", "-A"),
    ("max(A, B)", "A"),
    ("min(A, B)", "A"),
    ("floor(A)", "A"),
    ("ceil(A)", "1"),
    ("binomial(A, 2)", "A * (A - 1) / 2"),
    ("A", "B"),
]
"""Pairs that are equal for some signs of A and B, and most of them not for all."""


def filled(templates, random, names, depth, smooth=False):
    """The templates, with one random expression for each A and B, and one exponent for each Q."""
    parts = {letter: f"({random_text(random, names, depth, smooth)})" for letter in "AB"}
    parts["Q"] = random.choice(_EXPONENTS)
    return [re.sub("[ABQ]", lambda match: parts[match[0]], template) for template in templates]


def random_text(random, names, depth, smooth=False):
    if depth == 0 or random.random() < 0.15:
        return random.choice(names if random.random() < 0.7 else _NUMBERS)
    template = random.choice(_SMOOTH if smooth or random.random() < 0.8 else _ROUGH)
    return filled([template], random, names, depth - 1, smooth)[0]


def _coordinates(values, is_integer):
    """Members of a range: its ends or points next to them, small numbers, and far ones."""
    ends = [end for end in (values.low, values.high) if isinstance(end, Fraction)]
    steps = (
        [0, 1, 2, 3, 7, 40, 10**6] if is_integer else [0, TINY, Fraction(1, 70), Fraction(1, 3), 1, 4, 10**6]
    )
    near = {Fraction(start + sign * step) for start in (0, *ends) for step in steps for sign in (1, -1)}
    if len(ends) == 2 and not is_integer:
        near |= {ends[0] + (ends[1] - ends[0]) * Fraction(k, 4) for k in (1, 2, 3)}
    return sorted(x for x in near if contains(values, x))


def random_domain(random, names, ranges=RANGES, count=8):
    """A domain with up to two facts, and some of its points."""
    while True:
        domain = domain_of(**{name: random.choice(ranges) for name in names})
        axes = {name: _coordinates(domain.box[name], name in INTEGERS) for name in names}
        if not all(axes.values()):
            continue
        for _ in range(random.choice([0, 0, 1, 2])):
            fact = expr_of(filled([random.choice(["A", "A - B"])], random, names, 1)[0])
            domain = domain.with_fact(fact, range_of(random.choice(RANGES)))
        drawn = {tuple(map(random.choice, axes.values())) for _ in range(2 * count)}
        points = [dict(zip(names, point, strict=True)) for point in sorted(drawn)]
        points = [point for point in points if inside(domain, point)]
        if points:
            return domain, random.sample(points, min(count, len(points)))


def _member(values, x):
    """True, False, or None if Arb cannot tell."""
    if not contains(values, x):
        return False
    ends = [end for end in (values.low, values.high) if isinstance(end, Fraction)]
    return None if any(order(x, end) is None for end in ends) else True


def inside(domain, point):
    """Whether a point is in a domain, or None if Arb cannot tell."""
    found = [_member(values, point[name]) for name, values in domain.box.items()]
    if False in found:
        return False
    for fact, known in domain.facts.items():
        try:
            found.append(_member(known, value(fact, point)))
        except Undefined:
            return False
        except Unknown:
            found.append(None)
    if False in found:
        return False
    return None if None in found else True


def is_false_at(goal, point):
    """Whether a point of its domain refutes a goal, or None if Arb cannot tell.

    The checker takes an expression with a sign, and each part in `known`, as defined. So where they are not, the
    goal does not count as false.
    """
    member = inside(goal.domain, point)
    if not member:
        return member
    try:
        x = value(goal.expr, point)
    except Unknown:
        return None
    except Undefined:
        if goal.relation != "defined":
            return False
        return _are_defined(goal.known, point)
    if goal.relation == "defined":
        return False
    sign = order(x, 0)
    return None if sign is None else sign not in SIGNS[goal.relation]


def _are_defined(exprs, point):
    try:
        for expr in sorted(exprs, key=lambda expr: expr.rank):
            value(expr, point)
    except Undefined:
        return False
    except Unknown:
        return None
    return True


def values_at(expr, points):
    """Each point at which Arb finds a value, with that value."""
    found = ((point, known_value(expr, point)) for point in points)
    return [(point, x) for point, x in found if x is not None]
