"""What every criterion offers, and the searches for the largest slack and scale factor that it allows."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..control import Control, OutOfTime
from ..dependency import Dependencies
from ..probabilities import SAFETY, Inflated, Probabilities, round_down, round_up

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

    @cached_property
    def mu(self) -> Floats:
        """Upper bounds on μ(B)."""
        return Inflated(self.q.p, scale=self.q.scale).by_event * self.growth * (1 + SAFETY)

    @cached_property
    def bounds(self) -> dict[str, Fraction]:
        work = np.broadcast_to(self.growth, self.mu.shape).sum() * (1 + SAFETY)
        found = {"mu": self.mu.max(initial=0), "resamplings": self.mu.sum(), "work": work}
        return {key: round_up(float(value), 7) for key, value in found.items()}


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

    def largest_slack(self, known: Witness) -> Witness:
        """Improve a witness for eps = 0 in steps of 10^-4, or 10^-8 if eps is that small."""
        p = known.q.p
        for step, most in ((Fraction(1, 10**4), _MOST_SLACK), (Fraction(1, 10**8), Fraction(1, 1000))):
            if known.q.eps < most:
                high = min(most + step, known.q.eps + step * 10**4)
                known = self._bisect(known, known.q.eps, high, step, lambda eps: Inflated(p, eps))
        return known

    def largest_scale(self, p: Probabilities, eps: Fraction, digits: int) -> Witness | None:
        """A witness for about the largest multiple of p that has one."""
        high = 1 / p.levels[-1]
        for _ in range(40):
            if known := self.attempt(Inflated(p, eps, _short(high / 4))):
                step = _power_of_ten(known.q.scale) / 10**digits
                return self._bisect(known, known.q.scale, high, step, lambda scale: Inflated(p, eps, scale))
            high /= 4
        return None

    def _bisect(
        self,
        known: Witness,
        low: Fraction,
        high: Fraction,
        step: Fraction,
        at: Callable[[Fraction], Inflated],
    ) -> Witness:
        """`low` has the witness `known`, and `high` has none. At the time limit, keep the best so far."""
        try:
            while low < (middle := (low + high) / 2 // step * step):
                if found := self.attempt(at(middle)):
                    known, low = found, middle
                else:
                    high = middle
        except OutOfTime:
            pass
        return known


def _power_of_ten(value: Fraction) -> Fraction:
    """Within a factor of ten of the value, also beyond the range of floats."""
    return Fraction(10) ** int(
        np.floor((value.numerator.bit_length() - value.denominator.bit_length()) * np.log10(2))
    )


def _short(value: Fraction) -> Fraction:
    unit = _power_of_ten(value)
    return round_down(float(value / unit), 2) * unit
