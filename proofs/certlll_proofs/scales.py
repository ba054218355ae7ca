"""Where to look in a range: short numbers, near its ends and on every scale."""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor

from certlll_checkers.symbolic.interval import Interval

_NEAR = [Fraction(1, 10**k) for k in (12, 5, 2)]
"""Distances from an end, as shares of the range's scale."""
_FAR = [
    *map(Fraction, ["1/10", "1/4", "1/2", "1", "3/2", "2", "3", "5", "8", "14", "25", "50", "100", "300"]),
    *(Fraction(10**k) for k in (3, 4, 6, 9, 15, 30)),
]
_EVEN_PARTS = 12
_FIRST_INTEGERS = 6
_WIDE = 8
"""A range whose ends differ by a larger factor is divided on a logarithmic scale."""


def contains(values: Interval, x: Fraction) -> bool:
    return not (values & Interval(x, x)).is_empty


@lru_cache(maxsize=4096)
def axis(values: Interval, is_integer: bool) -> list[Fraction]:
    """Increasing points of a range: dense near its ends, and far out where it has none."""
    ends = [(end, way) for end, way in ((values.low, 1), (values.high, -1)) if isinstance(end, Fraction)]
    width = ends[1][0] - ends[0][0] if len(ends) == 2 else None
    points = [Fraction(0)]
    if width:
        points += [ends[0][0] + width * Fraction(k, _EVEN_PARTS) for k in range(_EVEN_PARTS)]
    for end, way in ends or [(Fraction(0), 1), (Fraction(0), -1)]:
        scale = max(abs(end), Fraction(1))
        points.append(end)
        points += [end + way * share * min(scale, width or scale) for share in _NEAR]
        if width is None or width > _WIDE * scale:
            points += [end + way * share * scale for share in _FAR]
        if is_integer:
            points += [end + way * step for step in range(_FIRST_INTEGERS)]
    if values.low < -1 and values.high > 1 and ends:
        points += [way * x for x in (_NEAR[-1], *_FAR[:6]) for way in (1, -1)]
    rounded = (Fraction(round(x)) if is_integer else x for x in points)
    return sorted({x for x in rounded if contains(values, x)})


def log2(x: Fraction) -> int:
    """Within 1."""
    return abs(x.numerator).bit_length() - x.denominator.bit_length()


def is_wide(low: Fraction, high: Fraction) -> bool:
    """Whether a range spans several orders of magnitude."""
    return (low > 0 and high > _WIDE * low) or (high < 0 and low < _WIDE * high)


def between(low: Fraction, high: Fraction, share: Fraction = Fraction(1, 2)) -> Fraction:
    """A short number inside a range. If that is wide, its logarithm is divided, or even the logarithm of that."""
    if low < 0 and high <= 0:
        return -between(-high, -low, 1 - share)
    floor_of_scale = max(low, Fraction(1)) if low <= 0 else low
    if is_wide(floor_of_scale, high):
        exponent = between(Fraction(log2(floor_of_scale)), Fraction(log2(high)), share)
        middle = Fraction(2) ** round(exponent)
        if low < middle < high:
            return middle
    gap = high - low
    unit = Fraction(2) ** (log2(gap) - 4)
    return round((low + share * gap) / unit) * unit


def shortened(x: Fraction, *, upward: bool, digits: int = 4) -> Fraction:
    """A number with few digits on one side of x; x itself if it is short already."""
    if max(abs(x.numerator), x.denominator) < 10 ** (3 * digits):
        return x
    return rounded(x, upward=upward, digits=digits)


def rounded(x: Fraction, *, upward: bool, digits: int) -> Fraction:
    """A number with about so many significant digits, on one side of x."""
    unit = Fraction(10) ** (log2(x) * 3 // 10 - digits)
    return (ceil if upward else floor)(x / unit) * unit


def short_range(values: Interval) -> Interval:
    """A range with short ends around an enclosure."""
    low = values.low if isinstance(values.low, float) else shortened(values.low, upward=False)
    high = values.high if isinstance(values.high, float) else shortened(values.high, upward=True)
    return Interval(low, high, values.low_open, values.high_open)
