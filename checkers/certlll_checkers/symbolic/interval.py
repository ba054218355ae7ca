"""Intervals of reals with rational ends, each of which may be open or infinite.

An operation encloses its values at those arguments where it is defined. Ends stay exact while they are short, and
are otherwise rounded outward to the precision given.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, factorial, floor, inf

End = Fraction | float
"""The only floats are the two infinities."""
_RANGE_BITS = 20_000
_HUGE = Fraction(2**_RANGE_BITS)
_EXP_RANGE = 13_000
_EXACT_FACTORIAL = 1000


def _outward(value: End, bits: int, upper: bool) -> End:
    if isinstance(value, float):
        return value
    top, bottom = abs(value.numerator).bit_length(), value.denominator.bit_length()
    if max(top, bottom) <= 3 * bits:
        return value
    sign, away = (1 if value > 0 else -1), (value > 0) == upper
    if top - bottom > _RANGE_BITS:
        return sign * inf if away else sign * _HUGE
    if bottom - top > _RANGE_BITS + 1:
        return sign / _HUGE if away else Fraction(0)
    unit = Fraction(2) ** (top - bottom - bits)
    return (ceil(value / unit) if upper else floor(value / unit)) * unit


def _plus(a: End, b: End) -> End:
    return a if isinstance(a, float) else b if isinstance(b, float) else a + b


def _times(a: End, b: End) -> End:
    if a == 0 or b == 0:
        return Fraction(0)
    if isinstance(a, float) or isinstance(b, float):
        return inf if (a > 0) == (b > 0) else -inf
    return a * b


@dataclass(frozen=True)
class Interval:
    low: End = -inf
    high: End = inf
    low_open: bool = False
    high_open: bool = False

    @classmethod
    def point(cls, value: Fraction | int) -> "Interval":
        return cls(Fraction(value), Fraction(value))

    @property
    def exact(self) -> Fraction | None:
        return self.low if isinstance(self.low, Fraction) and self.low == self.high else None

    @property
    def is_empty(self) -> bool:
        return self.low > self.high or (self.low == self.high and (self.low_open or self.high_open))

    def satisfies(self, relation: str) -> bool:
        """Whether every member stands in this relation to 0."""
        if relation == "!=":
            return self.satisfies(">") or (-self).satisfies(">")
        if relation == "==":
            return self.exact == 0
        return self.low > 0 or (self.low == 0 and (self.low_open or relation == ">="))

    def __and__(self, other: "Interval") -> "Interval":
        low, low_open = max((self.low, self.low_open), (other.low, other.low_open))
        high, closed = min((self.high, not self.high_open), (other.high, not other.high_open))
        return Interval(low, high, low_open, not closed)

    def within(self, other: "Interval") -> "Interval":
        """The intersection. If that is empty there is nothing to enclose, so any interval will do."""
        return other if (both := self & other).is_empty else both

    def integers(self) -> "Interval":
        low, high = self.low, self.high
        low = low if isinstance(low, float) else Fraction(floor(low) + 1 if self.low_open else ceil(low))
        high = (
            high if isinstance(high, float) else Fraction(ceil(high) - 1 if self.high_open else floor(high))
        )
        return Interval(low, high)

    def rounded(self, bits: int) -> "Interval":
        low, high = _outward(self.low, bits, False), _outward(self.high, bits, True)
        return Interval(low, high, self.low_open or low != self.low, self.high_open or high != self.high)

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low, self.high_open, self.low_open)

    def __add__(self, other: "Interval") -> "Interval":
        opens = self.low_open or other.low_open, self.high_open or other.high_open
        return Interval(_plus(self.low, other.low), _plus(self.high, other.high), *opens)

    def __mul__(self, other: "Interval") -> "Interval":
        corners = [
            (_times(a, b), not (a_open or b_open) or (a == 0 and not a_open) or (b == 0 and not b_open))
            for a, a_open in ((self.low, self.low_open), (self.high, self.high_open))
            for b, b_open in ((other.low, other.low_open), (other.high, other.high_open))
        ]
        low, low_open = min((value, not reached) for value, reached in corners)
        high, reached = max(corners)
        return Interval(low, high, low_open, not reached)

    def inverse(self) -> "Interval":
        if self.low < 0 < self.high or self.exact == 0:
            return Interval()
        if self.low < 0:
            return -(-self).inverse()
        low = Fraction(0) if isinstance(self.high, float) else 1 / self.high
        return Interval(
            low, inf if self.low == 0 else 1 / self.low, self.high_open or low == 0, self.low_open
        )

    def magnitude(self) -> "Interval":
        if self.low < 0 < self.high:
            return Interval(Fraction(0), max(-self.low, self.high))
        return self if self.low >= 0 else -self

    def power(self, exponent: int, bits: int) -> "Interval":
        if exponent < 0:
            return self.power(-exponent, bits).inverse()
        result = Interval.point(1)
        for bit in f"{exponent:b}":
            size = result.magnitude()
            result = (size * size * self if bit == "1" else size * size).rounded(bits)
        return result

    def exp(self, bits: int) -> "Interval":
        from .transcendental import exp_bound

        low = (
            Fraction(0)
            if self.low < -_EXP_RANGE
            else exp_bound(Fraction(min(self.low, _EXP_RANGE)), bits, False)
        )
        high = inf if self.high > _EXP_RANGE else exp_bound(Fraction(max(self.high, -_EXP_RANGE)), bits, True)
        return Interval(low, high, self.low_open or self.low != 0, self.high_open or self.high != 0)

    def log(self, bits: int) -> "Interval":
        from .transcendental import log_bound

        if self.high <= 0:
            return Interval()
        low = -inf if self.low <= 0 else log_bound(Fraction(self.low), bits, False)
        high = self.high if isinstance(self.high, float) else log_bound(self.high, bits, True)
        return Interval(low, high, self.low_open or self.low != 1, self.high_open or self.high != 1)

    def floor(self) -> "Interval":
        low = self.low if isinstance(self.low, float) else Fraction(floor(self.low))
        return Interval(low, self.integers().high)

    def least(self, other: "Interval") -> "Interval":
        low, low_open = min((self.low, self.low_open), (other.low, other.low_open))
        both = self & other
        return Interval(low, both.high, low_open, both.high_open)

    def log_factorial(self, bits: int) -> "Interval":
        """Robbins: log n! = (n + 1/2) log n - n + log(2π)/2 + 1/(12n + θ), with 0 < θ < 1."""

        def at(end: End) -> Interval:
            if isinstance(end, float):
                return Interval()
            if end <= _EXACT_FACTORIAL:
                return Interval.point(factorial(floor(end))).rounded(bits).log(bits)
            n, half = Interval.point(floor(end)), Interval.point(Fraction(1, 2))
            rest = (Interval.point(12) * n + Interval(Fraction(0), Fraction(1))).inverse()
            return (n + half) * n.log(bits) + -n + half * (Interval.point(2) * pi(bits)).log(bits) + rest

        return Interval(at(max(self.low, Fraction(0))).low, at(max(self.high, Fraction(0))).high)


POSITIVE, NOT_NEGATIVE = Interval(Fraction(0), inf, True), Interval(Fraction(0), inf)
SIGNS = {">": POSITIVE, ">=": NOT_NEGATIVE, "==": Interval.point(0)}


def pi(bits: int) -> Interval:
    from .transcendental import pi_bound

    return Interval(pi_bound(bits, False), pi_bound(bits, True))
