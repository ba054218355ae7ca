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

_MOST_SLACK = Fraction(99, 100)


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
            else round_up(bound, 7)
            for event, bound in enumerate(self.mu.tolist())
        ]

    @cached_property
    def bounds(self) -> dict[str, Fraction]:
        work = np.broadcast_to(self.growth, self.mu.shape).sum() * (1 + SAFETY)
        found = {"mu": self.mu.max(initial=0), "resamplings": self.mu.sum(), "work": work}
        bounds = {key: round_up(float(value), 7) for key, value in found.items()}
        return bounds | ({} if self.cost is None else {"cost": self.cost})


class Criterion(ABC):
    name: ClassVar[str]
    closed_form: ClassVar[bool] = False
    """Whether an attempt is so cheap that searches are affordable on any instance."""

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        self.dependencies = dependencies
        self.control = control

    def affordable(self) -> bool:
        return True

    @abstractmethod
    def _witness(self, q: Inflated) -> Witness | None: ...

    def attempt(self, q: Inflated) -> Witness | None:
        self.control.tick(f"{self.name} criterion")
        return self._witness(q) if q.below_one() else None

    def find(self, q: Inflated) -> Witness | None:
        """Like `attempt`, but it may first build more of whatever the attempts use."""
        return self.attempt(q)

    def complete(self, witness: Witness) -> Witness:
        """Do the work that only the witness finally chosen needs."""
        return witness

    def tolerance(self) -> Fraction:
        """The relative precision at which a search for slack stops, where attempts are costly."""
        return Fraction(0)

    def largest_slack(self, known: Witness) -> Witness:
        """Improve a witness for eps = 0 in steps of 10^-4, or 10^-8 if eps is that small."""
        p = known.q.p
        for step, most in ((Fraction(1, 10**4), _MOST_SLACK), (Fraction(1, 10**8), Fraction(1, 1000))):
            if known.q.eps < most and not (known.q.eps and self.tolerance()):
                high = min(most + step, known.q.eps + step * 10**4)
                known = self._bisect(
                    known, known.q.eps, high, step, lambda eps: Inflated(p, eps), self.tolerance()
                )
        return known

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
        for _ in range(60):
            start = max(low, _short(high / 4))
            if known := self.attempt(Inflated(p, eps, start)):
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
        """`low` has the witness `known`, and `high` has none. At the time limit, keep the best so far."""
        with suppress(OutOfTime):
            while low < (middle := (low + high) / 2 // step * step) and high - low > tolerance * low:
                if found := self.attempt(at(middle)):
                    known, low = found, middle
                else:
                    high = middle
        return known


def power_of_ten(value: Fraction) -> Fraction:
    """About the largest that is at most the value, also beyond the range of floats."""
    return Fraction(10) ** math.floor(log(value) / math.log(10))


def _short(value: Fraction) -> Fraction:
    unit = power_of_ten(value)
    return round_down(float(value / unit), 2) * unit
