"""The search's budget. It counts steps of work, so the search takes the same course on every machine."""

from collections.abc import Callable
from math import inf
from time import monotonic
from typing import TypeVar

from certlll_checkers.limits import Deadline

T = TypeVar("T")

_STEPS_PER_LOOK = 16
"""Between two looks at the clock."""


def weight_of(bits: int) -> int:
    """How many times as much a step costs with numbers of this length."""
    return 1 + bits // 600 + (bits // 1500) ** 2


class OutOfTime(Exception):
    """The time limit has passed."""


class OutOfSteps(Exception):
    """The search, or a branch of it, has used its steps."""


class Budget(Deadline):
    """A step is one look of the checker at its deadline, or a few operations at a sample point: some 30 µs."""

    def __init__(self, steps: float = inf, seconds: float = inf) -> None:
        super().__init__(seconds)
        self.used = 0.0
        self.starved = 0
        """How many attempts have been given up."""
        self._last_step = steps
        self._next_look = 0.0
        self._end_of_time = monotonic() + seconds

    @property
    def left(self) -> float:
        return self._last_step - self.used

    def check(self) -> None:
        self.spend(1)

    def spend(self, steps: float) -> None:
        self.used += steps
        if self.used > self._last_step:
            raise OutOfSteps
        if self.used > self._next_look:
            self._next_look = self.used + _STEPS_PER_LOOK
            if monotonic() > self._end_of_time:
                raise OutOfTime

    def within(self, steps: float, attempt: Callable[[], T | None]) -> T | None:
        """Give up on an attempt after so many steps, so that a hopeless one cannot starve the others."""
        outer = self._last_step
        self._last_step = min(outer, self.used + steps)
        try:
            return attempt()
        except OutOfSteps:
            if self.used > outer:
                raise
            self.starved += 1
            return None
        finally:
            self._last_step = outer
