"""Expressions evaluated with Arb, which shares no arithmetic with the checker; and random expressions and claims."""

import json
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, comb, factorial, floor, inf, prod

from flint import arb, ctx, fmpq
from hypothesis import strategies as st

from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.parser import parse_chain, parse_expression
from support import text_input

BITS = 2000
NAMES = {name: variable(name) for name in "xynk"}
INTEGERS = "nk"
TINY = Fraction(1, 2**70)
_HUGE = arb(2) ** 100_000
_HORIZON = 80  # the last index of a sum or product that is looked at


class Undefined(Exception):
    """The expression certainly has no value at the point."""


class Unknown(Exception):
    """Arb cannot tell at this precision, or the value is too large."""


def parsed(text):
    return parse_expression(text, NAMES)


def ball(number):
    with ctx.workprec(BITS):
        return number if isinstance(number, arb) else arb(fmpq(*Fraction(number).as_integer_ratio()))


def order(a, b):
    """The sign of a - b, or None if the balls overlap."""
    if not isinstance(a, arb) and not isinstance(b, arb):
        return (a > b) - (a < b)
    a, b = ball(a), ball(b)
    return 1 if a > b else -1 if a < b else 0 if a == b else None


def contains(values, x):
    """False only if x is certainly outside."""
    below = values.low != -inf and order(x, values.low) in (-1, 0 if values.low_open else -1)
    above = values.high != inf and order(x, values.high) in (1, 0 if values.high_open else 1)
    return not (below or above or values.low == inf or values.high == -inf)


def _sign(number):
    if (sign := order(number, 0)) is None:
        raise Unknown
    return sign


def _whole(number):
    if not isinstance(number, arb):
        return int(number) if number.denominator == 1 else None
    if number.contains_integer():
        raise Unknown
    return None


def _power(base, exponent):
    if _sign(base) == 0:
        if _sign(exponent) < 0:
            raise Undefined
        return Fraction(_sign(exponent) == 0)
    if _sign(base) < 0 and _whole(exponent) is None:
        raise Undefined
    if isinstance(exponent, arb) or exponent.denominator > 1:
        return ball(base) ** ball(exponent)
    if abs(exponent) > 10**6:
        raise Unknown
    return (base if abs(exponent) <= 40 else ball(base)) ** int(exponent)


def _apply(op, args):
    if op == "pow":
        return _power(*args)
    if op in ("factorial", "binomial"):
        whole = [_whole(arg) for arg in args]
        if None in whole or min(whole) < 0:
            raise Undefined
        if max(whole) > 5000:
            raise Unknown
        return Fraction(factorial(*whole) if op == "factorial" else comb(*whole))
    if op == "log" and _sign(args[0]) <= 0:
        raise Undefined
    if op in ("exp", "log", "pi"):
        return getattr(arb, op)(*map(ball, args))
    if any(isinstance(arg, arb) for arg in args):
        args = [ball(arg) for arg in args]
        if op in ("min", "max", "floor", "ceil"):
            return getattr(arb, op)(*args)
    if op in ("abs", "floor", "ceil"):
        result = {"abs": abs, "floor": floor, "ceil": ceil}[op](*args)
        return Fraction(result) if isinstance(result, int) else result
    return {"add": sum, "mul": prod, "min": min, "max": max}[op](args)


def _iterated(whole, args):
    """A sum or product, term by term. The body's placeholders are the coordinates of a point.

    An infinite one is judged by its term at `_HORIZON`. That is right only for terms that fall at least like 2^-i,
    or no faster than 1/i, times a small power of i.
    """
    is_sum = whole.op.endswith("sum")
    is_infinite = whole.op.startswith("infinite")
    if any(isinstance(end, arb) for end in args[: len(whole.ends)]):
        raise Unknown
    first = ceil(args[0])
    last = _HORIZON if is_infinite else floor(args[1])
    if not -_HORIZON < first < _HORIZON / 2 or last > _HORIZON:
        raise Unknown
    others = {f"#{place}": x for place, x in enumerate(args[len(whole.ends) :], 1)}
    terms = [value(whole.body, others | {"#0": i}) for i in range(first, last + 1)]
    total = _apply("add" if is_sum else "mul", [Fraction(not is_sum), *terms])
    if not is_infinite:
        return total
    size = abs(ball(terms[-1]) - (not is_sum))
    if size * _HORIZON > 1 / 100:
        raise Undefined
    if not size < 2.0**-50:
        raise Unknown
    error = arb(0, 2.0**-45)
    return ball(total) + error if is_sum else ball(total) * (1 + error)


def value(expr, point):
    """A Fraction or a ball. The point's coordinates may be either."""
    if expr.op == "num":
        return expr.value
    if expr.op == "var":
        return found if isinstance(found := point[expr.name], arb) else Fraction(found)
    args = [value(arg, point) for arg in expr.args]
    with ctx.workprec(BITS):
        result = _apply(expr.op, args) if expr.body is None else _iterated(expr, args)
    if not isinstance(result, arb):
        return result
    if not result.is_finite() or not abs(result) < _HUGE or 0 < abs(result) < 1 / _HUGE:
        raise Unknown
    if result.is_exact():
        mantissa, exponent = result.man_exp()
        return int(mantissa) * Fraction(2) ** int(exponent)
    return result


def known_value(expr, point):
    """None if the value is undefined or unknown."""
    try:
        return value(expr, point)
    except (Undefined, Unknown):
        return None


def truth(comparison, point):
    """True, False or None for unknown. A comparison with an undefined side is false."""
    try:
        sign = order(value(comparison.large, point), value(comparison.small, point))
    except Undefined:
        return False
    except Unknown:
        return None
    return None if sign is None else {">": sign > 0, ">=": sign >= 0, "==": sign == 0}[comparison.relation]


def _all_true(texts, point):
    found = [truth(one, point) for text in texts for one in parse_chain(text, NAMES)]
    return False if False in found else None if None in found else True


_WHOLE = [0, 1, -1, 2, -2, 3, -3, 4, 5, 8, 9, 30, -30]
_GRID = [*_WHOLE, *(Fraction(k, 6) for k in (-9, -3, 1, 2, 3, 5, 9)), TINY, -TINY, 1 - TINY, 1 + TINY]


def grid(names, integers=INTEGERS):
    values = product(*(_WHOLE if name in integers else _GRID for name in names))
    return (dict(zip(names, map(Fraction, point), strict=True)) for point in values)


@dataclass(frozen=True)
class Claim:
    """A claim about the reals x and y and the integers n and k. It declares those that it uses."""

    prove: str
    assume: tuple[str, ...] = ()

    @property
    def names(self):
        chains = [parse_chain(text, NAMES) for text in (self.prove, *self.assume)]
        return sorted({name for chain in chains for one in chain for name in one.difference.variables})

    def toml(self, name="c", **more):
        fields = {
            "name": name,
            "integers": [name for name in self.names if name in INTEGERS],
            "reals": [name for name in self.names if name not in INTEGERS],
            "assume": self.assume,
            "prove": self.prove,
        }
        return "[[claim]]\n" + "".join(f"{key} = {json.dumps(x)}\n" for key, x in (fields | more).items())

    def input(self, **more):
        return text_input(self.toml(**more), "claims")

    def admits(self, point):
        return _all_true(self.assume, point)

    def holds(self, point):
        return _all_true([self.prove], point)

    def points(self):
        """The points of a fixed grid at which the assumptions certainly hold."""
        assumptions = [one for text in self.assume for one in parse_chain(text, NAMES)]
        return [point for point in grid(self.names) if all(truth(one, point) for one in assumptions)]

    def counterexamples(self):
        chain = parse_chain(self.prove, NAMES)
        return [point for point in self.points() if any(truth(one, point) is False for one in chain)]


_SMOOTH = ["exp({})", "log({})", "sqrt({})", "(-{})", "({})^2", "({})^3", "({})^-1", "({})^(-2/3)", "2^({})"]
_ROUGH = ["abs({})", "floor({})", "ceil({})", "factorial({})", "({})^0", "(-1)^({})"]
_BINARY = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "({})^({})"]
_ROUGH_BINARY = ["min({}, {})", "max({}, {})", "binomial({}, {})"]


def texts(names="xyn", smooth=False, depth=3):
    """Expressions as a user would write them. Many are undefined at some points."""
    leaves = st.sampled_from([*names * (8 // len(names)), "0", "1", "2", "(-1)", "(1/2)", "3", "e", "pi"])
    if depth == 0:
        return leaves
    inner = texts(names, smooth, depth - 1)
    unary = st.sampled_from(_SMOOTH + ([] if smooth else _ROUGH))
    binary = st.sampled_from(_BINARY + ([] if smooth else _ROUGH_BINARY))
    return st.one_of(st.builds(str.format, unary, inner), st.builds(str.format, binary, inner, inner), leaves)


def expressions(names="xyn", smooth=False, depth=3):
    return texts(names, smooth, depth).map(parsed)


_RANGES = ["0 < _ <= 2", "0 <= _ <= 1", "_ >= 1", "_ > 0", "-1 <= _ <= 1", "_ < 0", "2 <= _ < 9", "_ >= 0"]
_LINKS = ["{} <= {}", "{} > {}", "{} + {} <= 3", "{} * {} >= 1", "{} <= 2^{}", "{} >= {}^2", "{} == {} + 1"]


@st.composite
def claims(draw, linked=False):
    """Most compare an expression with its least value on the grid, so that they are barely true or barely false.

    A linked claim has two variables, and an assumption about both.
    """
    names = draw(st.sampled_from(["xy", "xn", "nk"] if linked else ["x", "x", "n", "xy", "xn"]))
    assume = tuple(draw(st.sampled_from(_RANGES)).replace("_", name) for name in names)
    if linked:
        assume += (draw(st.sampled_from(_LINKS)).format(*names),)
    relation = draw(st.sampled_from([">=", ">"]))
    left, right = (draw(texts(names, depth=2)) for _ in range(2))
    text = f"{left} {draw(st.sampled_from('+-*'))} {right} + {draw(st.sampled_from(['0', names[0], '-' + names[0]]))}"
    expr = parsed(text)
    values = [known_value(expr, point) for point in Claim("1 > 0", assume).points()]
    sizes = [float(ball(x)) for x in values if x is not None]
    if not sizes or abs(min(sizes)) > 1e6 or draw(st.integers(0, 5)) == 5:
        return Claim(f"{left} {draw(st.sampled_from([relation, '==']))} {right}", assume)
    slack = draw(st.sampled_from([0, Fraction(1, 100), 1, Fraction(-1, 10**6)]))
    return Claim(f"{text} {relation} {Fraction(min(sizes)).limit_denominator(1000) - slack}", assume)
