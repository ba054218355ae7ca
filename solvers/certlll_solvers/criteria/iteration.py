"""What the iterations toward a least fixed point share: those of two simple criteria, and of ratio tables."""

import numpy as np

from ..arrays import Floats

_CHEAP_SWEEP = 10**5
"""A sweep of less work than this takes no longer than a few looks at the clock."""
_CHEAP_SWEEPS_PER_TICK = 100
_STEADY = 0.1
"""A rate of convergence is trusted once it changes by less than this part of its distance from 1."""
_LONGEST_LEAP = 0.5
"""No weight leaps by a larger share than this part of the rate's distance from 1."""


def is_time_to_tick(sweep: int, cost: int) -> bool:
    """Whether to look at the clock before this sweep, where each takes `cost` operations."""
    return cost > _CHEAP_SWEEP or sweep % _CHEAP_SWEEPS_PER_TICK == 0


class WarmStart:
    """The last fixed point found. It lies below that of any larger probabilities, so it can start their iteration."""

    def __init__(self) -> None:
        self._last: tuple[Floats, Floats] | None = None

    def remember(self, q: Floats, point: Floats) -> None:
        self._last = (q, point)

    def start(self, q: Floats, otherwise: Floats) -> Floats:
        """A point from which to iterate for q, which may be changed in place."""
        if self._last is None:
            return otherwise
        last_q, point = self._last
        return point.copy() if (last_q <= q).all() else otherwise


class Leaps:
    """Newton's method along the slowest direction of an iteration on positive weights.

    Near a criterion's limit, each step is almost r times the one before, with r close to 1. A leap adds the rest of
    that geometric series at once. The map is convex, so the rate only rises, and a leap from below falls short of
    the least fixed point. The rate passes 1 between the two fixed points, or where there is none, so leaps are
    kept short there. A witness is checked in any case: a bad leap could lose one, but never make a false one.
    """

    def __init__(self, weights: Floats) -> None:
        self._before = weights.copy()
        self._step: Floats | None = None
        self._rate: float | None = None

    def after_sweep(self, weights: Floats) -> None:
        """Take note of a sweep's result, and move it ahead in place if the rate is steady."""
        step = weights - self._before
        rate = None if self._step is None else _rate(self._step / weights, step / weights)
        if rate and self._rate and abs(rate - self._rate) < _STEADY * abs(1 - rate):
            longest = _LONGEST_LEAP * min(abs(1 - rate), 1) / np.abs(step / weights).max()
            weights += min(rate / abs(1 - rate), longest) * step
            self._step = None
            self._rate = None
        else:
            self._step = step
            self._rate = rate
        self._before[:] = weights


def _rate(earlier: Floats, later: Floats) -> float | None:
    """The factor from one step to the next, by least squares. None unless it is positive."""
    agreement = float((earlier * later).sum())
    return agreement / float((earlier * earlier).sum()) if agreement > 0 else None
