"""What every criterion offers, and the searches for the largest slack and scale factor that it allows."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..control import Control, OutOfTime
from ..dependency import Dependencies
from ..probabilities import SAFETY, Inflated, Probabilities, log, round_down, round_up

_BOUND_DIGITS = 7
"""Bounds are for people to read, and are rounded up to this many digits."""
_MOST_SLACK = Fraction(99, 100)
"""At a slack of 1 every probability would become 1, so the search ends short of that."""
_SLACK_STEP = Fraction(1, 10**4)
_SMALL_SLACK = Fraction(1, 1000)
"""Below this, `_SLACK_STEP` leaves a slack with one digit or none, so a finer search follows."""
_FINE_SLACK_STEP = Fraction(1, 10**8)
_STEPS_PER_SEARCH = 10**4
"""A search for slack covers at most this many of its steps: for the fine one, a single coarse step."""
_ROUGH_SLACKS = [
    *(Fraction(tenths, 10**place) for place in range(7, 1, -1) for tenths in (10, 15, 20, 30, 50, 70)),
    Fraction(8, 10),
    Fraction(9, 10),
    _MOST_SLACK,
]
"""Six attempts choose among these, and come within a factor 5/3 of the largest slack, if that is 10^-6 or more."""
CHEAP_ATTEMPT = 10_000
"""Where the instance's size, as a criterion counts it, is at most this, even the largest slack takes no time."""
_SHRINK = 4
_MOST_SHRINKINGS = 60
"""The search for a first scale factor that works gives up at about 10^-36 of the largest possible."""


@dataclass(frozen=True)
class Witness:
    """Evidence that a criterion holds for the probabilities q."""

    criterion: str
    q: Inflated
    data: dict[str, object]
    """The certificate's `witness` object; arrays stand for lists."""
    growth: Floats | float
    """For each event B, or for all at once, a bound on w_q(C_B) up to rounding."""
    growth_at_p: Floats | None = None
    """A better bound on w_p(C_B), if there is one."""
    exact: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """w_p(C_B) as a ratio, for the events where it is known exactly."""
    cost: Fraction | None = None
    """A bound above the sum of c_E μ(E)."""

    @cached_property
    def mu(self) -> Floats:
        """Upper bounds on μ(B)."""
        growth = self.growth if self.growth_at_p is None else self.growth_at_p
        return Inflated(self.q.p, scale=self.q.scale).by_event * growth * (1 + SAFETY)

    def each_mu(self) -> list[Fraction]:
        """μ(B) where it is known exactly, and otherwise a bound above it."""
        p = self.q.p
        return [
            p.levels[p.level[event]] * Fraction(*self.exact[event])
            if event in self.exact
            else round_up(bound, _BOUND_DIGITS)
            for event, bound in enumerate(self.mu.tolist())
        ]

    @cached_property
    def bounds(self) -> dict[str, Fraction]:
        """Bounds above the largest μ(B), the expected resamplings, W_ε, and the expected cost if there is one."""
        work = np.broadcast_to(self.growth, self.mu.shape).sum() * (1 + SAFETY)
        bounds = {
            "mu": round_up(float(self.mu.max(initial=0)), _BOUND_DIGITS),
            "resamplings": round_up(float(self.mu.sum()), _BOUND_DIGITS),
            "work": round_up(float(work), _BOUND_DIGITS),
        }
        if self.cost is not None:
            bounds["cost"] = self.cost
        return bounds


class Criterion(ABC):
    """A search for witnesses of one criterion on one dependency graph, for any probabilities."""

    name: ClassVar[str]
    closed_form: ClassVar[bool] = False
    """Whether an attempt is so cheap that searches are affordable on any instance."""

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        self.dependencies = dependencies
        self.control = control

    def affordable(self) -> bool:
        """Whether the instance is small enough to try."""
        return True

    @abstractmethod
    def _witness(self, q: Inflated) -> Witness | None:
        """Search for a witness. All of q is below 1."""

    def attempt(self, q: Inflated) -> Witness | None:
        """A witness for q, or None, which does not prove that the criterion fails."""
        self.control.tick(f"{self.name} criterion")
        return self._witness(q) if q.below_one() else None

    def find(self, q: Inflated) -> Witness | None:
        """A witness for q, or None. Unlike an attempt, it may first build more of whatever the attempts use."""
        return self.attempt(q)

    def complete(self, witness: Witness) -> Witness:
        """Do the work that only the witness finally chosen needs."""
        return witness

    def caveat(self) -> str | None:
        """What kept the attempts so far from using the criterion's full strength, if anything did."""
        return None

    def tolerance(self) -> Fraction:
        """The relative precision at which a search for slack stops, where attempts are costly."""
        return Fraction(0)

    @abstractmethod
    def size(self) -> int:
        """About the operations of one pass over the inequalities, once an attempt has succeeded."""

    def rough_slack(self, known: Witness) -> Witness:
        """Improve a witness for eps = 0 by a few attempts, most of them far from the limit, where they are quick."""
        if self.size() <= CHEAP_ATTEMPT:
            return self.largest_slack(known)
        low = -1
        high = len(_ROUGH_SLACKS)
        with suppress(OutOfTime):
            while high - low > 1:
                middle = (low + high + 1) // 2
                found = self.attempt(Inflated(known.q.p, _ROUGH_SLACKS[middle]))
                if found:
                    known = found
                    low = middle
                else:
                    high = middle
        return known

    def largest_slack(self, known: Witness) -> Witness:
        """Improve a witness for eps = 0 in steps of 10^-4, or 10^-8 if eps is that small."""
        known = self._raise_slack(known, _SLACK_STEP, _MOST_SLACK)
        return self._raise_slack(known, _FINE_SLACK_STEP, _SMALL_SLACK)

    def _raise_slack(self, known: Witness, step: Fraction, most: Fraction) -> Witness:
        """Search the multiples of a step, up to `most`. Where attempts are costly, any positive slack is kept."""
        p = known.q.p
        low = known.q.eps
        if low >= most or (low and self.tolerance()):
            return known
        high = min(most + step, low + step * _STEPS_PER_SEARCH)
        return self._bisect(known, low, high, step, lambda eps: Inflated(p, eps), self.tolerance())

    def largest_scale(
        self,
        p: Probabilities,
        eps: Fraction,
        digits: int,
        low: Fraction = Fraction(0),
        high: Fraction | None = None,
    ) -> Witness | None:
        """A witness for about the largest multiple of p that has one, between the limits given."""
        high = high or 1 / p.levels[-1]
        for _ in range(_MOST_SHRINKINGS):
            start = max(low, _short(high / _SHRINK))
            known = self.attempt(Inflated(p, eps, start))
            if known:
                step = power_of_ten(start) / 10**digits
                return self._bisect(known, start, high, step, lambda scale: Inflated(p, eps, scale))
            if start == low:
                break
            high = start
        return None

    def _bisect(
        self,
        known: Witness,
        low: Fraction,
        high: Fraction,
        step: Fraction,
        at: Callable[[Fraction], Inflated],
        tolerance: Fraction = Fraction(0),
    ) -> Witness:
        """The witness at the largest multiple of `step` that is found to have one. `at` gives a number's q.

        `low` has the witness `known`, and `high` has none. At the time limit, it keeps the best so far.
        """
        with suppress(OutOfTime):
            while high - low > tolerance * low:
                middle = (low + high) / 2 // step * step
                if middle <= low:
                    break
                found = self.attempt(at(middle))
                if found:
                    known = found
                    low = middle
                else:
                    high = middle
        return known


def power_of_ten(value: Fraction) -> Fraction:
    """About the largest power of ten that is at most the value, also beyond the range of floats."""
    return Fraction(10) ** math.floor(log(value) / math.log(10))


def _short(value: Fraction) -> Fraction:
    """About the value, rounded down to two digits."""
    unit = power_of_ten(value)
    return round_down(float(value / unit), 2) * unit
