"""Event probabilities, exact and grouped by value, and their inflation by a slack or a scale factor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from .arrays import Floats, Ints

TINY = 1e-300
"""Smaller probabilities are raised to this, which only makes a criterion harder to meet."""
SAFETY = 1e-9
"""A search in floats accepts an inequality only with this relative room, far above its rounding errors."""


def _rounded(value: float | Fraction, digits: int, rounding: str) -> Fraction:
    return Fraction(Context(digits, rounding).divide(*map(Decimal, value.as_integer_ratio())))


def round_up(value: float | Fraction, digits: int) -> Fraction:
    return _rounded(value, digits, ROUND_CEILING)


def round_down(value: float | Fraction, digits: int) -> Fraction:
    return _rounded(value, digits, ROUND_FLOOR)


def log(value: Fraction) -> float:
    """Also where the value is too small or too large for a float."""
    if TINY < value < 10**300:
        return math.log(value)
    return math.log(value.numerator) - math.log(value.denominator) if value else -math.inf


@dataclass(frozen=True)
class Probabilities:
    levels: Sequence[Fraction]
    """The distinct values, in increasing order."""
    level: Ints
    """For each event, the index of its value."""

    @classmethod
    def of(cls, values: Sequence[Fraction]) -> "Probabilities":
        levels = sorted(set(values))
        index = {value: k for k, value in enumerate(levels)}
        return cls(levels, np.array([index[value] for value in values], np.int32))

    @property
    def denominator_bits(self) -> int:
        return max((level.denominator.bit_length() for level in self.levels), default=1)

    @cached_property
    def logs(self) -> Floats:
        return np.array([log(value) for value in self.levels], np.float64)


@dataclass(frozen=True)
class Inflated:
    """The probabilities q = (scale * p)^(1-eps)."""

    p: Probabilities
    eps: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)

    @cached_property
    def by_level(self) -> Floats:
        return np.maximum(np.exp(np.minimum((self.p.logs + log(self.scale)) * float(1 - self.eps), 1)), TINY)

    @cached_property
    def by_event(self) -> Floats:
        return self.by_level[self.p.level]

    def upper(self, level: int) -> Fraction:
        """q itself if it is a short rational, and otherwise a bound above it, within SAFETY / 10."""
        root = self._root(level)
        return round_up(float(self.by_level[level]) * (1 + 1e-12), 12) if root is None else root

    def lower(self, level: int) -> Fraction:
        """Likewise from below."""
        root, q = self._root(level), float(self.by_level[level])
        return round_down(q * (1 - 1e-12) * (q > TINY), 12) if root is None else root

    def upper_bounds(self, events: Ints) -> list[Fraction]:
        return list(map(cache(self.upper), self.p.level[events].tolist()))

    def lower_bounds(self, events: Ints) -> list[Fraction]:
        return list(map(cache(self.lower), self.p.level[events].tolist()))

    def _root(self, level: int) -> Fraction | None:
        p = self.p.levels[level] * self.scale
        a, b = (1 - self.eps).as_integer_ratio()
        if b == 1 or p in (0, 1):
            return p
        guess = Fraction(float(self.by_level[level])).limit_denominator(10**6)
        return guess if b <= 100 and guess**b == p**a else None

    def below_one(self) -> bool:
        return not self.p.levels or self.upper(len(self.p.levels) - 1) < 1
