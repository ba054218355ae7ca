"""Searches along a line of points: for the place where something changes, for jumps, and for a minimum."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from mpmath import libmp

from certlll_checkers.symbolic.expression import Expr

from .engine import Engine
from .margins import Measure, Reading, length
from .numeric import Binary, Point, Unknown
from .scales import between, is_wide, log2

_REAL_BITS = 64
"""A real is located to this relative precision."""
_MOST_NARROWINGS = 600
"""Enough to bisect a number of 150 digits. A longer one needs secants."""
_SECTIONS = 70
_SECTIONS_AT_AN_END = 6
"""If so many sections have not moved a minimum off the end of its range, it is there."""
_GOLDEN = Fraction(3, 8)
_SHORT_DENOMINATORS = (1, 10, 1000, 10**6)
_SHORT_DIGITS = (2, 5)


@dataclass(frozen=True)
class Line:
    """Points that depend on the value of one variable. `at` gives None where there is none."""

    engine: Engine
    name: str
    is_integer: bool
    at: Callable[[Fraction], Point | None]

    def read(self, measure: Measure, x: Fraction, *, in_full: bool = False) -> Reading:
        point = self.at(x)
        return Reading(None) if point is None else measure.at(point, in_full=in_full)

    def inside(self, one: Fraction, other: Fraction, share: Fraction = Fraction(1, 2)) -> Fraction | None:
        """A value strictly between two, at a share of the way from the first. None if they are neighbors."""
        if other < one:
            return self.inside(other, one, 1 - share)
        if self.is_integer:
            if other - one < 2:
                return None
            return min(max(Fraction(round(between(one, other, share))), one + 1), other - 1)
        if (other - one) * 2**_REAL_BITS <= max(abs(one), abs(other)):
            return None
        return between(one, other, share)

    def shorter(self, x: Fraction) -> list[Fraction]:
        """Short values near a real one, the shortest first."""
        if self.is_integer:
            return []
        scale = Fraction(10) ** (log2(x) * 3 // 10) if x else Fraction(1)
        near = [
            (x / unit).limit_denominator(most) * unit for most in _SHORT_DENOMINATORS for unit in (1, scale)
        ]
        for digits in _SHORT_DIGITS:
            unit = scale / 10**digits
            near += [floor(x / unit) * unit, ceil(x / unit) * unit]
        return sorted(dict.fromkeys(near), key=lambda value: length({self.name: value}))


def crossing(
    line: Line, measure: Measure, ends: tuple[Fraction, Fraction], like_first: Callable[[Fraction], bool]
) -> tuple[Fraction, Fraction]:
    """Bring two ends together, of which the first has a property and the second has not.

    The measure should change its sign where the property changes. It only guides: secants through its readings
    double the number of right digits every step or two, where bisection adds one bit.
    """
    first, second = ends
    readings: list[tuple[Fraction, Binary]] = []
    planned: list[Fraction] = []
    for _ in range(_MOST_NARROWINGS if line.is_integer else 2 * _REAL_BITS):
        middle = line.inside(first, second)
        if middle is None:
            break
        low, high = sorted((first, second))
        is_narrow = not is_wide(low, high)
        planned = [x for x in planned if low < x < high]
        if is_narrow and not planned:
            planned = [x for x in _only_jump(line, measure, low, high) if low < x < high]
        guess = planned.pop() if planned else _secant(line, readings, low, high)
        x = middle if guess is None else guess
        if like_first(x):
            first = x
        else:
            second = x
        reading = line.read(measure, x, in_full=True) if is_narrow else Reading(None)
        if reading.sign is not None:
            readings.append((x, reading.level))
    return first, second


def _secant(
    line: Line, readings: list[tuple[Fraction, Binary]], low: Fraction, high: Fraction
) -> Fraction | None:
    """Where the last two readings point to, if that is in the range, and the steps are shrinking fast."""
    if len(readings) < 3:
        return None
    (oldest, _), (before, earlier_level), (last, level) = readings[-3:]
    bits = max(log2(high), log2(low), 0) + 2 * _REAL_BITS
    change = libmp.mpf_sub(level, earlier_level, bits)
    if change == libmp.fzero:
        return None
    share = libmp.mpf_div(level, change, bits)
    if abs(share[2]) > 4 * bits:
        return None
    x = last - (last - before) * Fraction(*map(int, libmp.to_rational(share)))
    if not low <= x <= high or 2 * abs(x - last) > abs(before - oldest) or abs(before - oldest) == 1:
        return None
    unit = Fraction(1) if line.is_integer else Fraction(2) ** (log2(x) - _REAL_BITS - 2)
    x = min(max(round(x / unit) * unit, low + unit), high - unit)
    return x if low < x < high else None


def zero_of(line: Line, expr: Expr, one: Fraction, other: Fraction) -> tuple[Fraction, Fraction]:
    """Neighbors between two values: the expression has its sign from `one` at the first, and not at the second."""
    measure = Measure(line.engine, expr)
    sign = line.read(measure, one).sign
    return crossing(line, measure, (one, other), lambda x: line.read(measure, x).sign == sign)


def _whole_value(line: Line, rounding: Expr, x: Fraction) -> int | None:
    point = line.at(x)
    if point is None:
        return None
    value = Measure(line.engine, rounding).sample(point).value(rounding)
    try:
        return (
            None if value is None or value.error > 0 else round(value.fraction(int(max(value.size, 0)) + 2))
        )
    except Unknown:
        return None


def next_jump(line: Line, rounding: Expr, start: Fraction, end: Fraction) -> list[Fraction]:
    """Values on both sides of the first jump of a floor or ceiling, on the way from `start` to `end`."""
    before = _whole_value(line, rounding, start)
    after = _whole_value(line, rounding, end)
    if before is None or after is None or before == after:
        return []
    lower_step = before if after > before else before - 1
    edge = lower_step + 1 if rounding.op == "floor" else lower_step
    measure = Measure(line.engine, rounding.args[0] - edge)
    return list(crossing(line, measure, (start, end), lambda x: _whole_value(line, rounding, x) == before))


def _only_jump(line: Line, measure: Measure, low: Fraction, high: Fraction) -> list[Fraction]:
    """Secants cannot find a jump, so one that is alone in a long range is located by the rounded expression."""
    for rounding in measure.roundings if log2(high - low) > _REAL_BITS else ():
        before = _whole_value(line, rounding, low)
        after = _whole_value(line, rounding, high)
        if before is not None and after is not None and abs(after - before) == 1:
            return next_jump(line, rounding, low, high)
    return []


def jumps(line: Line, rounding: Expr, start: Fraction, end: Fraction, most: int) -> Iterator[Fraction]:
    """Values on both sides of the first jumps of a floor or ceiling, on the way from `start` to `end`."""
    for _ in range(most):
        sides = next_jump(line, rounding, start, end)
        if not sides:
            return
        yield from sides
        start = sides[1]


def minimum(
    line: Line,
    read: Callable[[Fraction], Reading],
    low: Fraction,
    best: Fraction,
    high: Fraction,
    *,
    sections: int = _SECTIONS,
) -> Fraction:
    """A local minimum by golden sections, from a value that reads no higher than the two ends."""
    lowest = read(best)
    for count in range(sections):
        if count == _SECTIONS_AT_AN_END and best in (low, high):
            break
        looks_down = count % 2 == 1 if is_wide(low, high) else best - low > high - best
        ends = (low, high) if looks_down else (high, low)
        x = line.inside(best, ends[0], _GOLDEN)
        if x is None:
            x = line.inside(best, ends[1], _GOLDEN)
        if x is None or lowest.sign == -1:
            break
        reading = read(x)
        if reading.is_below(lowest):
            x, best = best, x
            lowest = reading
        if x < best:
            low = x
        else:
            high = x
    return best


def whole_beside(x: Fraction, side: int, *, strictly: bool) -> Fraction:
    """The nearest integer at or above x (side 1), or at or below it (side -1)."""
    whole = Fraction(ceil(x) if side > 0 else floor(x))
    return whole + side if strictly and whole == x else whole
