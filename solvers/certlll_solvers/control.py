"""How a caller limits and watches a search, and the ways in which a search gives up."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .jit import clock

T = TypeVar("T")
U = TypeVar("U")
Progress = Callable[[str, float, float], None]
"""Is told the name of a stage, how much of it is done, and its total, which is 0 if unknown."""

_PIECE = 4096
"""Items in one piece of work: enough to outweigh the cost of handing it to a thread."""


class OutOfTime(Exception):
    """The time limit has passed."""


class OverBudget(Exception):
    """A search would be too large. The message says how large, and what would help."""


class Inapplicable(ValueError):
    """The input does not meet a hypothesis of the method asked for. The message says which."""


def as_flag(option: str) -> str:
    """Spell an option as on the command line: `max_wdags` becomes `--max-wdags`."""
    return "--" + option.replace("_", "-")


class Control:
    """A time limit, a number of threads, and who is told of progress.

    Kernels run in slices and call `tick` between them, which is also where Ctrl-C takes effect. A message names
    an option through `spell_option`, which is given the name of the Python argument.
    """

    def __init__(
        self,
        seconds: float | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
        spell_option: Callable[[str], str] = as_flag,
    ) -> None:
        self._end = math.inf if seconds is None else clock() + seconds
        self._progress = progress
        self.threads = threads or os.cpu_count() or 1
        self.spell_option = spell_option

    def expired(self) -> bool:
        return clock() > self._end

    def tick(self, stage: str, done: float = 0, total: float = 0) -> None:
        """Report progress, or raise OutOfTime."""
        if self.expired():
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
        self, stage: str, count: int, function: Callable[[int, int], U], size: int = _PIECE
    ) -> list[U]:
        """Call `function(first, last)` on consecutive ranges, which do not depend on the number of threads."""

        def run(first: int) -> U:
            self.tick(stage, first, count)
            return function(first, min(first + size, count))

        return self.map(run, range(0, count, size))

    def share(self, fraction: float) -> "Control":
        """A control that expires after this fraction of the remaining time."""
        seconds = (self._end - clock()) * fraction
        return Control(seconds, self.threads, self._progress, self.spell_option)
