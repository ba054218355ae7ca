"""The tails of one sum in floats: Chernoff's bound, and counting on rounded scores.

Each bound comes with a recipe by which the checker proves one of its own, and it has the room for the checker's
rounding. docs/certificates.md defines the recipes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, starts
from .events import Space, Sum
from .jit import kernel

LOWER = -1
UPPER = 1

_TINY = 1e-300
"""Smaller chances and bounds are raised to this."""
_LOG_Z = math.log1p(2.0**-22)
"""The checker's Chernoff bound is in powers of z, and rounds each term's exponent up."""
_LARGEST_RATE = 2.0**30
"""In units of 1/span. Beyond this, floats no longer tell the scores apart well enough."""
_LARGEST_SCALE = 2**60
"""The checker's limit on the scale of a recipe."""
_RATE_PRECISION = 1e-4
"""Newton's method stops once it expects to lower the logarithm of the bound by less than this."""
_MOST_NEWTON_STEPS = 80
_LEAST_STEERING = 2.0
"""In units of 1/σ. Of 1, 2, 3 and 5, this let the greedy table meet the narrowest ranges around the mean."""
_FLOAT_ERROR = 1e-15
"""Above the relative error of a few operations on floats."""
_COUNTING_UNIT = 2.0**-60
"""The checker's counting loses less than this with each cell, and each value, of each term."""


class Recipe(NamedTuple):
    """How the checker is to bound a tail."""

    method: str
    scale: int


class Bound(NamedTuple):
    """A number that is at least the probability of a tail. Only the trivial bounds 0 and 1 need no recipe."""

    value: Fraction
    recipe: Recipe | None = None


@kernel
def _tilt(
    start: Ints, score: Floats, chance: Floats, rate: float, gain: Floats
) -> tuple[float, float, float]:
    """log E[exp(rate * total)], and the total's mean and variance when each outcome is weighted by that exp.

    `gain` gets, for each value, what fixing its variable to it adds to that logarithm.
    """
    log_moment = 0.0
    mean = 0.0
    variance = 0.0
    for term in range(len(start) - 1):
        largest = -math.inf
        for k in range(start[term], start[term + 1]):
            if chance[k] > 0:
                largest = max(largest, score[k])
        mass = 0.0
        first_moment = 0.0
        second_moment = 0.0
        for k in range(start[term], start[term + 1]):
            if chance[k] > 0:
                shortfall = largest - score[k]
                weight = chance[k] * math.exp(-rate * shortfall)
                mass += weight
                first_moment += weight * shortfall
                second_moment += weight * shortfall * shortfall
        log_mass = math.log(mass)
        for k in range(start[term], start[term + 1]):
            gain[k] = rate * (score[k] - largest) - log_mass
        log_moment += rate * largest + log_mass
        mean += largest - first_moment / mass
        variance += max(0.0, second_moment / mass - (first_moment / mass) ** 2)
    return log_moment, mean, variance


@kernel
def _count(start: Ints, score: Ints, chance: Floats, scratch: Floats) -> float:
    """The chance that the scores, from 0 to `cells`, add up to `cells` or more. That is the width of `scratch`."""
    cells = scratch.shape[1]
    beyond = 0.0
    scratch[0, 0] = 1.0
    for term in range(len(start) - 1):
        old = scratch[term % 2]
        new = scratch[1 - term % 2]
        for total in range(cells):
            new[total] = 0.0
        for k in range(start[term], start[term + 1]):
            p = chance[k]
            shifted = new[score[k] :]
            for total in range(len(shifted)):
                shifted[total] += p * old[total]
            for total in range(len(shifted), cells):
                beyond += p * old[total]
    return beyond


class Terms:
    """The terms of a sum as arrays, with an entry for each value of each variable."""

    def __init__(self, event: Sum, space: Space) -> None:
        self.event = event
        self.span = event.span
        self.extremes = event.extremes(space)
        self.start = starts(list(map(len, event.scores)))
        self.share = np.array([score / self.span for row in event.scores for score in row])
        """Each score as a part of the span."""
        self.chance = np.array(list(_chances(space, event.scope)))

    def tails(self) -> tuple["Tail", "Tail"]:
        """The lower and the upper tail. The event is their intersection if it is `inside`, and else their union."""
        event = self.event
        if event.inside:
            return Tail(self, LOWER, event.high), Tail(self, UPPER, event.low)
        return Tail(self, LOWER, event.low - 1), Tail(self, UPPER, event.high + 1)


def _chances(space: Space, scope: Sequence[int]) -> Iterator[float]:
    for variable in map(space.__getitem__, scope):
        for weight in variable.weights or (1,) * variable.size:
            yield max(weight / variable.total, _TINY) if weight else 0.0


class Tilted(NamedTuple):
    """Chernoff's bound at one rate."""

    log_bound: float
    gain: Floats
    """For each value, what fixing its variable to it adds to `log_bound`."""


@dataclass(frozen=True)
class Tail:
    """The event that sign * total >= sign * threshold."""

    terms: Terms
    sign: int
    threshold: int

    @cached_property
    def _reached(self) -> list[bool]:
        """For the least and the largest total, whether it is in the tail."""
        return [self.sign * total >= self.sign * self.threshold for total in self.terms.extremes]

    @property
    def empty(self) -> bool:
        return not any(self._reached)

    @property
    def trivial(self) -> bool:
        """Whether it is empty or certain."""
        return self.empty or all(self._reached)

    @property
    def _target(self) -> float:
        return self.sign * self.threshold / self.terms.span

    def _moments(self, rate: float, gain: Floats) -> tuple[float, float, float]:
        terms = self.terms
        return _tilt(terms.start, self.sign * terms.share, terms.chance, rate, gain)

    def tilted(self, rate: float) -> Tilted:
        gain = np.empty_like(self.terms.share)
        log_moment, _, _ = self._moments(rate, gain)
        return Tilted(log_moment - rate * self._target, gain)

    @cached_property
    def best_rate(self) -> float:
        """About the rate of the least Chernoff bound, by Newton's method. It is 0 if the mean is in the tail."""
        gain = np.empty_like(self.terms.share)
        low = 0.0
        high = _LARGEST_RATE
        rate = 0.0
        for _ in range(_MOST_NEWTON_STEPS):
            _, mean, variance = self._moments(rate, gain)
            miss = self._target - mean
            if miss * miss <= _RATE_PRECISION * variance or (rate == 0 and miss < 0):
                break
            if miss > 0:
                low = rate
            else:
                high = rate
            rate += miss / max(variance, _TINY)
            if not low < rate < high:
                rate = math.sqrt(low * high) if low else high / 4
        return rate

    def steering_rate(self) -> float:
        """The best rate, but at least one that weighs totals a standard deviation apart quite differently."""
        _, _, variance = self._moments(0.0, np.empty_like(self.terms.share))
        least = _LEAST_STEERING / math.sqrt(max(variance, _TINY))
        return min(max(self.best_rate, least), _LARGEST_RATE)

    def chernoff(self) -> Bound:
        if self.trivial:
            return Bound(Fraction(not self.empty))
        scale = max(1, round(self.best_rate / _LOG_Z))
        rate = scale * _LOG_Z
        count = len(self.terms.start)
        room = count * _LOG_Z + _FLOAT_ERROR * (len(self.terms.share) + 10) * (rate - math.log(_TINY))
        log_bound = self.tilted(rate).log_bound + room
        if log_bound >= 0:
            return Bound(Fraction(1))
        return Bound(Fraction(max(math.exp(log_bound), _TINY)), Recipe("chernoff", scale))

    @property
    def exact_cells(self) -> int:
        """How many totals `counting` tracks if it rounds nothing."""
        return self.threshold if self.sign == UPPER else self.terms.span - self.threshold

    def counting(self, most_cells: int) -> Bound:
        """Count on scores that are rounded so that about `most_cells` totals lie before the tail, or fewer."""
        terms = self.terms
        scale = min(terms.span, max(1, terms.span * most_cells // self.exact_cells))
        factor = self.sign * scale
        rows = [[-(-factor * score // terms.span) for score in row] for row in terms.event.scores]
        least = list(map(min, rows))
        cells = -(-factor * self.threshold // terms.span) - sum(least)
        if cells <= 0 or scale > _LARGEST_SCALE:
            return Bound(Fraction(1))
        shifted = [min(score - first, cells) for row, first in zip(rows, least, strict=True) for score in row]
        beyond = _count(terms.start, np.array(shifted, np.int64), terms.chance, np.zeros((2, cells)))
        operations = len(rows) * cells + len(shifted)
        rounding = _FLOAT_ERROR * len(shifted) * (cells + 1)
        bound = beyond * (1 + rounding) + 2 * _COUNTING_UNIT * operations
        return Bound(Fraction(bound), Recipe("counting", scale)) if bound < 1 else Bound(Fraction(1))
