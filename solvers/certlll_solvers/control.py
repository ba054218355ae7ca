"""How a caller limits and watches a search."""

import os
from collections.abc import Callable

from .jit import clock

Progress = Callable[[str, float, float], None]


class OutOfTime(Exception):
    """The time limit has passed."""


class Control:
    """Kernels run in slices and call `tick` between them, which is also where Ctrl-C takes effect."""

    def __init__(
        self, seconds: float | None = None, threads: int | None = None, progress: Progress | None = None
    ) -> None:
        self._end = float("inf") if seconds is None else clock() + seconds
        self._progress = progress
        self.threads = threads or os.cpu_count() or 1

    def tick(self, stage: str, done: float = 0, total: float = 0) -> None:
        if clock() > self._end:
            raise OutOfTime
        if self._progress:
            self._progress(stage, done, total)

    def share(self, fraction: float) -> "Control":
        """A control that expires after this fraction of the remaining time."""
        return Control((self._end - clock()) * fraction, self.threads, self._progress)
