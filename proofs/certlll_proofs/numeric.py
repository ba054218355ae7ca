"""Approximate values at sample points. They steer the search, and decide nothing."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import prod
from typing import Any

import mpmath

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.interval import Interval

Point = dict[str, Fraction]
Real = Any
MP = mpmath.MPContext()
_LARGEST_EXPONENT = 4000
_NEAR = [Fraction(1, 10**k) for k in (30, 9, 4, 2)]
_FAR = [
    *map(Fraction, ["1/10", "1/4", "1/2", "1", "3/2", "2", "3", "5", "8", "14", "25", "50", "100", "300"]),
    *(Fraction(10**k) for k in (3, 4, 6, 9, 13, 20, 40)),
]
_STEPS = (0.6180339887, 0.4142135624, 0.7320508076, 0.2360679775, 0.6457513111, 0.3166247904)


class Undefined(ArithmeticError):
    pass


class TooLarge(ArithmeticError):
    pass


@lru_cache(maxsize=4096)
def _rounded(numerator: int, denominator: int, _bits: int) -> Real:
    return MP.mpf(numerator) / denominator


def _real(value: Fraction) -> Real:
    return _rounded(value.numerator, value.denominator, MP.prec)


def _exp(x: Real) -> Real:
    if MP.mag(x) > _LARGEST_EXPONENT:
        raise TooLarge
    return MP.exp(x)


def _whole(x: Real) -> bool:
    return bool(abs(x - MP.nint(x)) < 1e-30)


def _apply(op: str, args: Sequence[Real], noise: Real) -> Real:
    x: Real = args[0] if args else None
    if op == "add":
        total = MP.fsum(args)
        return total if abs(total) > noise * max(map(abs, args)) else MP.zero
    if op == "mul":
        return MP.fprod(args)
    if op == "pi":
        return +MP.pi
    if op == "pow":
        return _power(*args)
    if op == "exp":
        return _exp(x)
    if op in ("floor", "ceil"):
        return MP.nint(x) if abs(x - MP.nint(x)) <= noise * abs(x) else getattr(MP, op)(x)
    if op in ("abs", "min", "max"):
        return abs(x) if op == "abs" else min(args) if op == "min" else max(args)
    if min(args) < 0 or (op == "log" and x == 0) or (op != "log" and not all(map(_whole, args))):
        raise Undefined
    if op == "log":
        return MP.log(x)
    if op == "factorial":
        return _exp(MP.loggamma(x + 1)) if x > 100 else MP.factorial(x)
    n, k = args
    if min(k, n - k) < 30:
        return MP.fprod((n - step) / (step + 1) for step in range(int(min(k, n - k)))) * (k <= n)
    return _exp(MP.loggamma(n + 1) - MP.loggamma(k + 1) - MP.loggamma(n - k + 1))


def _power(base: Real, exponent: Real) -> Real:
    if (base == 0 and exponent < 0) or (base < 0 and not _whole(exponent)):
        raise Undefined
    if base == 0 or (abs(exponent) < 1000 and exponent == int(exponent)):
        return base**exponent
    return _exp(exponent * MP.log(abs(base))) * (-1 if base < 0 and MP.nint(exponent) % 2 else 1)


def evaluate(exprs: Sequence[Expr], point: Mapping[str, Fraction]) -> list[Real]:
    """A sum that cancels down to its rounding errors counts as 0. Raises Undefined or TooLarge."""
    size = max((max(x.numerator.bit_length(), x.denominator.bit_length()) for x in point.values()), default=0)
    MP.prec = 220 + 5 * size
    noise, values = MP.ldexp(1, -160 - 3 * size), dict[Expr, Real]()
    for part in (part for expr in exprs for part in expr.parts()):
        if part not in values:
            if part.op in ("num", "var"):
                values[part] = _real(point[part.name] if part.name else part.value)
            else:
                values[part] = _apply(part.op, [values[arg] for arg in part.args], noise)
    return [values[expr] for expr in exprs]


def value(expr: Expr, point: Mapping[str, Fraction]) -> Real | None:
    try:
        return evaluate([expr], point)[0]
    except ArithmeticError:
        return None


def short(x: Real, digits: int = 6) -> Fraction:
    return Fraction(str(MP.nstr(x, digits)))


def contains(values: Interval, x: Fraction) -> bool:
    return not (values & Interval.point(x)).is_empty


@lru_cache(maxsize=1024)
def axis(values: Interval, is_integer: bool) -> list[Fraction]:
    """Increasing sample points of a range: dense near its ends, and far out if it has none."""
    low, high = values.low, values.high
    ends = [(end, sign) for end, sign in ((low, 1), (high, -1)) if isinstance(end, Fraction)]
    width = high - low if isinstance(low, Fraction) and isinstance(high, Fraction) else None
    points = [Fraction(0)] + [ends[0][0] + width * Fraction(k, 12) for k in range(12) if width]
    for end, sign in ends or [(Fraction(0), 1), (Fraction(0), -1)]:
        scale = max(abs(end), Fraction(1))
        points += [end, *(end + sign * step * min(scale, width or scale) for step in _NEAR)]
        if width is None or (width > 8 * scale and abs(end) <= min(abs(other) for other, _ in ends)):
            points += [end + sign * step * scale for step in _FAR]
        points += [end + sign * step for step in (1, 2, 3) if is_integer]
    return sorted(
        {x for x in (Fraction(round(x)) if is_integer else x for x in points) if contains(values, x)}
    )


def meets(facts: Mapping[Expr, Interval], point: Point) -> bool:
    for expr, known in facts.items():
        if (x := value(expr, point)) is None:
            return False
        for end, sign, is_open in ((known.low, 1, known.low_open), (known.high, -1, known.high_open)):
            if isinstance(end, Fraction) and ((gap := sign * (x - _real(end))) < 0 or (is_open and gap == 0)):
                return False
    return True


def _grid(axes: Sequence[Sequence[Fraction]], count: int) -> Iterator[tuple[Fraction, ...]]:
    """All combinations if they are few; otherwise the corners, and a low-discrepancy sequence."""
    if prod(map(len, axes)) <= count:
        yield from product(*axes)
        return
    yield from islice(product(*((row[0], row[-1]) for row in axes)), 16)
    for k in range(8 * count):
        yield tuple(
            row[int((k * _STEPS[j % 6] + k // 7 * (j // 6) * 0.37) % 1 * len(row))]
            for j, row in enumerate(axes)
        )


def samples(domain: Domain, names: Sequence[str], count: int) -> list[Point]:
    """Points in these variables that meet the facts about them."""
    facts = {
        expr: known for expr, known in domain.facts.items() if expr.variables <= set(names) and expr.variables
    }
    ranges = tuple((name, domain.box[name], name in domain.integers) for name in names)
    return _samples(ranges, frozenset(facts.items()), max(count, 60))


@lru_cache(maxsize=512)
def _samples(
    ranges: tuple[tuple[str, Interval, bool], ...], facts: frozenset[tuple[Expr, Interval]], count: int
) -> list[Point]:
    names, axes = [name for name, _, _ in ranges], [axis(values, whole) for _, values, whole in ranges]
    points = (dict(zip(names, row, strict=True)) for row in dict.fromkeys(_grid(axes, count)))
    return list(islice((point for point in points if meets(dict(facts), point)), count))


def between(low: Fraction, high: Fraction, share: Fraction = Fraction(1, 2)) -> Fraction:
    """A short number inside a range; on a logarithmic scale if that is wide."""
    if low < 0 and high <= 0:
        return -between(-high, -low, 1 - share)
    if low > 0 and high > 8 * low:
        bits = [x.numerator.bit_length() - x.denominator.bit_length() for x in (low, high)]
        if low < (middle := Fraction(2) ** round(bits[0] + share * (bits[1] - bits[0]))) < high:
            return middle
    gap = high - low
    unit = Fraction(2) ** (gap.numerator.bit_length() - gap.denominator.bit_length() - 4)
    return round((low + share * gap) / unit) * unit
