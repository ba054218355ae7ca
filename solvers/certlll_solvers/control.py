"""How a caller limits and watches a search."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .jit import clock

T = TypeVar("T")
U = TypeVar("U")
Progress = Callable[[str, float, float], None]


class OutOfTime(Exception):
    """The time limit has passed."""


class OverBudget(Exception):
    """A search would be too large. The message says how large, and what would help."""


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

    def map(self, function: Callable[[T], U], jobs: Sequence[T]) -> list[U]:
        """Run jobs on the threads allowed. The results keep their order."""
        if self.threads == 1 or len(jobs) < 2:
            return list(map(function, jobs))
        pool = ThreadPoolExecutor(self.threads)
        try:
            return list(pool.map(function, jobs))
        finally:
            pool.shutdown(cancel_futures=True)

    def in_pieces(
        self, stage: str, count: int, function: Callable[[int, int], U], size: int = 4096
    ) -> list[U]:
        """Call `function(first, last)` on consecutive ranges, which do not depend on the number of threads."""

        def run(first: int) -> U:
            self.tick(stage, first, count)
            return function(first, min(first + size, count))

        return self.map(run, range(0, count, size))

    def share(self, fraction: float) -> "Control":
        """A control that expires after this fraction of the remaining time."""
        return Control((self._end - clock()) * fraction, self.threads, self._progress)
