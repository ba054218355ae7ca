"""Intervals of reals with rational ends, each of which may be open or infinite.

An operation encloses its values at those arguments where it is defined. Ends stay exact while they are short, and
are otherwise rounded outward to the precision given.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, factorial, floor, inf

End = Fraction | float
"""The only floats are the two infinities."""
_RANGE_BITS = 20_000  # beyond 2 to the plus or minus this, an end loses its digits, so that none grows long
_HUGE = Fraction(2**_RANGE_BITS)
_EXP_RANGE = 13_000  # exp of this is just within that range
_EXACT_FACTORIAL = 1000  # beyond it, Robbins's bounds are close, and cheaper
_EXACT_LENGTH = 3  # an end may be this many times as long as the precision before it is rounded


def _outward(value: End, bits: int, upper: bool) -> End:
    """A short end that is at least the value if `upper`, and otherwise at most the value."""
    if isinstance(value, float):
        return value
    numerator_bits = abs(value.numerator).bit_length()
    denominator_bits = value.denominator.bit_length()
    if max(numerator_bits, denominator_bits) <= _EXACT_LENGTH * bits:
        return value
    exponent = numerator_bits - denominator_bits
    sign = 1 if value > 0 else -1
    away_from_zero = (value > 0) == upper
    if exponent > _RANGE_BITS:
        return sign * inf if away_from_zero else sign * _HUGE
    if -exponent > _RANGE_BITS + 1:
        return sign / _HUGE if away_from_zero else Fraction(0)
    unit = Fraction(2) ** (exponent - bits)
    return (ceil(value / unit) if upper else floor(value / unit)) * unit


def _plus(a: End, b: End) -> End:
    """The sum of two lower ends, or of two upper ones. No fraction is converted to a float."""
    if isinstance(a, float):
        return a
    if isinstance(b, float):
        return b
    return a + b


def _times(a: End, b: End) -> End:
    """The product of two ends, where 0 times an infinity is 0."""
    if a == 0 or b == 0:
        return Fraction(0)
    if isinstance(a, float) or isinstance(b, float):
        return inf if (a > 0) == (b > 0) else -inf
    return a * b


@dataclass(frozen=True)
class Interval:
    """By default, the whole line. No infinity is a member, whatever the flag of its end says."""

    low: End = -inf
    high: End = inf
    low_open: bool = False
    high_open: bool = False

    @classmethod
    def point(cls, value: Fraction | int) -> "Interval":
        return cls(Fraction(value), Fraction(value))

    @property
    def exact(self) -> Fraction | None:
        """The number at which both ends are, if they are at the same."""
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
        """The intersection. Of two equal ends, an open one wins."""
        low, low_open = max((self.low, self.low_open), (other.low, other.low_open))
        high, high_closed = min((self.high, not self.high_open), (other.high, not other.high_open))
        return Interval(low, high, low_open, not high_closed)

    def within(self, other: "Interval") -> "Interval":
        """The intersection. If that is empty there is nothing to enclose, so any interval will do."""
        both = self & other
        return other if both.is_empty else both

    def integers(self) -> "Interval":
        """The least interval that holds the same integers."""
        low = self.low
        if not isinstance(low, float):
            low = Fraction(floor(low) + 1 if self.low_open else ceil(low))
        high = self.high
        if not isinstance(high, float):
            high = Fraction(ceil(high) - 1 if self.high_open else floor(high))
        return Interval(low, high)

    def rounded(self, bits: int) -> "Interval":
        """An enclosure with short ends. An end that has moved is open."""
        low = _outward(self.low, bits, upper=False)
        high = _outward(self.high, bits, upper=True)
        return Interval(low, high, self.low_open or low != self.low, self.high_open or high != self.high)

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low, self.high_open, self.low_open)

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(
            _plus(self.low, other.low),
            _plus(self.high, other.high),
            self.low_open or other.low_open,
            self.high_open or other.high_open,
        )

    def __mul__(self, other: "Interval") -> "Interval":
        """The extremes are products of ends. One is reached if both its ends are, or if one of them is a closed 0."""
        corners = [
            (_times(a, b), not (a_open or b_open) or (a == 0 and not a_open) or (b == 0 and not b_open))
            for a, a_open in ((self.low, self.low_open), (self.high, self.high_open))
            for b, b_open in ((other.low, other.low_open), (other.high, other.high_open))
        ]
        low, low_open = min((value, not reached) for value, reached in corners)
        high, high_reached = max(corners)
        return Interval(low, high, low_open, not high_reached)

    def inverse(self) -> "Interval":
        """1/x, for the members other than 0."""
        if self.low < 0 < self.high or self.exact == 0:
            return Interval()
        if self.low < 0:
            return -(-self).inverse()
        low = Fraction(0) if isinstance(self.high, float) else 1 / self.high
        high = inf if self.low == 0 else 1 / self.low
        return Interval(low, high, self.high_open or low == 0, self.low_open)

    def magnitude(self) -> "Interval":
        """|x|."""
        if self.low < 0 < self.high:
            return Interval(Fraction(0), max(-self.low, self.high))
        return self if self.low >= 0 else -self

    def power(self, exponent: int, bits: int) -> "Interval":
        """x^exponent, by square and multiply."""
        if exponent < 0:
            return self.power(-exponent, bits).inverse()
        result = Interval.point(1)
        for bit in f"{exponent:b}":
            size = result.magnitude()
            result = size * size
            if bit == "1":
                result *= self
            result = result.rounded(bits)
        return result

    def exp(self, bits: int) -> "Interval":
        """exp(x). It is irrational at a rational other than 0, so only an end at 0 can stay closed."""
        from .transcendental import exp_bound

        low: End = Fraction(0)
        if self.low >= -_EXP_RANGE:
            low = exp_bound(Fraction(min(self.low, _EXP_RANGE)), bits, upper=False)
        high: End = inf
        if self.high <= _EXP_RANGE:
            high = exp_bound(Fraction(max(self.high, -_EXP_RANGE)), bits, upper=True)
        return Interval(low, high, self.low_open or self.low != 0, self.high_open or self.high != 0)

    def log(self, bits: int) -> "Interval":
        """log(x), for the positive members. Only an end at 1 can stay closed."""
        from .transcendental import log_bound

        if self.high <= 0:
            return Interval()
        low = -inf if self.low <= 0 else log_bound(Fraction(self.low), bits, upper=False)
        high = self.high if isinstance(self.high, float) else log_bound(self.high, bits, upper=True)
        return Interval(low, high, self.low_open or self.low != 1, self.high_open or self.high != 1)

    def floor(self) -> "Interval":
        low = self.low if isinstance(self.low, float) else Fraction(floor(self.low))
        return Interval(low, self.integers().high)

    def least(self, other: "Interval") -> "Interval":
        """min(x, y), for x in this interval and y in the other."""
        low, low_open = min((self.low, self.low_open), (other.low, other.low_open))
        both = self & other
        return Interval(low, both.high, low_open, both.high_open)

    def log_factorial(self, bits: int) -> "Interval":
        """log(n!), for the members that are natural numbers. It grows with n."""
        low = _log_factorial(max(self.low, Fraction(0)), bits).low
        high = _log_factorial(max(self.high, Fraction(0)), bits).high
        return Interval(low, high)


POSITIVE = Interval(Fraction(0), inf, low_open=True)
NOT_NEGATIVE = Interval(Fraction(0), inf)
SIGNS = {">": POSITIVE, ">=": NOT_NEGATIVE, "==": Interval.point(0)}
"""The numbers that stand in each relation to 0."""
ROUNDING = {
    "floor": Interval(Fraction(-1), Fraction(0), low_open=True),
    "ceil": Interval(Fraction(0), Fraction(1), high_open=True),
}
"""What each of these functions adds to its argument."""


def _log_factorial(end: End, bits: int) -> Interval:
    """log(n!) at n = floor(end). Robbins: it is (n + 1/2) log n - n + log(2π)/2 + 1/(12n + θ), with 0 < θ < 1."""
    if isinstance(end, float):
        return Interval()
    if end <= _EXACT_FACTORIAL:
        return Interval.point(factorial(floor(end))).rounded(bits).log(bits)
    n = Interval.point(floor(end))
    half = Interval.point(Fraction(1, 2))
    theta = Interval(Fraction(0), Fraction(1))
    correction = (Interval.point(12) * n + theta).inverse()
    return (n + half) * n.log(bits) + -n + half * (Interval.point(2) * pi(bits)).log(bits) + correction


def pi(bits: int) -> Interval:
    from .transcendental import pi_bound

    return Interval(pi_bound(bits, upper=False), pi_bound(bits, upper=True))
