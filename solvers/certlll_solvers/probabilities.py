"""Event probabilities, exact and grouped by value, and their inflation by a slack or a scale factor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints

TINY = 1e-300
"""Smaller probabilities are raised to this, which only makes a criterion harder to meet."""
SAFETY = 1e-9
"""A search in floats accepts an inequality only with this relative room, far above its rounding errors."""
_HUGE = 10**300
"""Below this, a number is safe to turn into a float."""
_BOUND_DIGITS = 12
_BOUND_ROOM = 1e-12
"""Covers the rounding errors of exp and log in a bound on q, and stays well below SAFETY."""
_ROOT_DENOMINATOR = 10**6
"""A float has enough digits to tell the rationals of denominators up to this apart."""
_HIGHEST_ROOT = 100
"""Testing a higher root for being rational would take huge powers."""


def _rounded(value: float | Fraction, digits: int, rounding: str) -> Fraction:
    numerator, denominator = value.as_integer_ratio()
    return Fraction(Context(digits, rounding).divide(Decimal(numerator), Decimal(denominator)))


def round_up(value: float | Fraction, digits: int) -> Fraction:
    """The least decimal of this many significant digits that is at least the value."""
    return _rounded(value, digits, ROUND_CEILING)


def round_down(value: float | Fraction, digits: int) -> Fraction:
    """The largest decimal of this many significant digits that is at most the value."""
    return _rounded(value, digits, ROUND_FLOOR)


def log(value: Fraction) -> float:
    """The natural logarithm, also where the value is too small or too large for a float."""
    if TINY < value < _HUGE:
        return math.log(value)
    return math.log(value.numerator) - math.log(value.denominator) if value else -math.inf


class BoundedSum(NamedTuple):
    """An event whose level is only a bound above its probability, with the checker's recipe for each tail."""

    event: int
    lower: tuple[str, int] | None
    upper: tuple[str, int] | None


@dataclass(frozen=True)
class Probabilities:
    """The exact probabilities of some events. Few are distinct, so each of those is stored once, as a level."""

    levels: Sequence[Fraction]
    """The distinct values, in increasing order."""
    level: Ints
    """For each event, the index of its value."""
    bounded: Sequence[BoundedSum] = ()
    """The exceptions. If there are any, these probabilities can show that a criterion holds, and nothing else."""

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
        """The logarithm of each level."""
        return np.array([log(value) for value in self.levels], np.float64)


@dataclass(frozen=True)
class Inflated:
    """The probabilities q = (scale * p)^(1-eps)."""

    p: Probabilities
    eps: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)

    @cached_property
    def by_level(self) -> Floats:
        """q for each level, as floats from TINY to e."""
        logs = (self.p.logs + log(self.scale)) * float(1 - self.eps)
        return np.maximum(np.exp(np.minimum(logs, 1)), TINY)

    @cached_property
    def by_event(self) -> Floats:
        return self.by_level[self.p.level]

    def upper(self, level: int) -> Fraction:
        """q itself if it is a short rational, and otherwise a bound above it, within SAFETY / 10."""
        root = self._root(level)
        if root is not None:
            return root
        return round_up(float(self.by_level[level]) * (1 + _BOUND_ROOM), _BOUND_DIGITS)

    def lower(self, level: int) -> Fraction:
        """q itself if it is a short rational, and otherwise a bound below it, which is 0 if q is tiny."""
        root = self._root(level)
        if root is not None:
            return root
        q = float(self.by_level[level])
        return round_down(q * (1 - _BOUND_ROOM), _BOUND_DIGITS) if q > TINY else Fraction(0)

    def upper_bounds(self, events: Ints) -> list[Fraction]:
        return list(map(cache(self.upper), self.p.level[events].tolist()))

    def lower_bounds(self, events: Ints) -> list[Fraction]:
        return list(map(cache(self.lower), self.p.level[events].tolist()))

    def _root(self, level: int) -> Fraction | None:
        """q exactly, if it is a short rational."""
        p = self.p.levels[level] * self.scale
        power, root = (1 - self.eps).as_integer_ratio()
        if root == 1 or p in (0, 1):
            return p
        guess = Fraction(float(self.by_level[level])).limit_denominator(_ROOT_DENOMINATOR)
        return guess if root <= _HIGHEST_ROOT and guess**root == p**power else None

    def below_one(self) -> bool:
        return not self.p.levels or self.upper(len(self.p.levels) - 1) < 1
