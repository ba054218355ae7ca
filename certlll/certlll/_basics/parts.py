"""Work that falls into parts: done in turn, or side by side with a supervised process for each."""

import os
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from certlll_checkers.errors import InputError
from certlll_checkers.supervisor.outcomes import Crashed, Stopped
from certlll_checkers.supervisor.watch import Limits, wait_for, watching

T = TypeVar("T")

_MOST_WORKERS = 256
"""Each holds two file descriptors of the watching process, and `select` takes none beyond 1,023."""


@dataclass(frozen=True)
class Part(Generic[T]):
    """`work` receives the outcomes of the parts at the positions `after`, all of which come before this one."""

    work: Callable[[Sequence[T | Stopped]], T]
    after: Sequence[int] = ()


def is_safe_to_fork() -> bool:
    """Whether a program that is not ours may be forked. The system libraries of macOS do not allow it."""
    return sys.platform == "linux" and threading.active_count() == 1


def in_turn(parts: Sequence[Part[T]]) -> Iterator[T]:
    """The result of each part, computed in this process."""
    results: list[T] = []
    for part in parts:
        results.append(part.work([results[position] for position in part.after]))
        yield results[-1]


def side_by_side(
    parts: Sequence[Part[T]], limits: Limits, threads: int | None, on_news: Callable[[Any], None]
) -> Iterator[T | Stopped]:
    """The outcome of each part, in order. Each runs under the limits, and at most one for each core at a time.

    A part's error is raised when its turn comes, so which error the user sees does not depend on timing.
    """
    workers = _Workers(parts, limits, min(threads or _MOST_WORKERS, _cores(), _MOST_WORKERS), on_news)
    try:
        for position in range(len(parts)):
            yield workers.outcome_of(position)
    finally:
        workers.kill()


def _cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Workers(Generic[T]):
    """One loop starts and watches them all, because it is not safe to fork from several threads."""

    def __init__(
        self, parts: Sequence[Part[T]], limits: Limits, most: int, on_news: Callable[[Any], None]
    ) -> None:
        self._limits = limits
        self._most = most
        self._on_news = on_news
        self._waiting = dict(enumerate(parts))
        self._running: dict[int, Generator[int, None, T]] = {}
        self._outcomes: dict[int, T | Stopped] = {}
        self._errors: dict[int, InputError | Crashed] = {}

    def outcome_of(self, position: int) -> T | Stopped:
        """Keep all workers going until this part has ended. Those before it must have ended without an error."""
        while position not in self._outcomes:
            if position in self._errors:
                raise self._errors[position]
            self._start_ready_parts()
            pipes = [self._look_at(running) for running in list(self._running)]
            if None not in pipes:
                wait_for([pipe for pipe in pipes if pipe is not None])
        return self._outcomes[position]

    def kill(self) -> None:
        for looks in self._running.values():
            looks.close()

    def _start_ready_parts(self) -> None:
        while len(self._running) < self._most:
            position = next(filter(self._is_ready, self._waiting), None)
            if position is None:
                return
            self._start(position)

    def _is_ready(self, position: int) -> bool:
        return all(earlier in self._outcomes for earlier in self._waiting[position].after)

    def _start(self, position: int) -> None:
        part = self._waiting.pop(position)
        needed = [self._outcomes[earlier] for earlier in part.after]
        self._running[position] = watching(lambda _: part.work(needed), self._limits, self._on_news)

    def _look_at(self, position: int) -> int | None:
        """The pipe of a part's worker, or None if the part has now ended."""
        try:
            return next(self._running[position])
        except StopIteration as end:
            self._outcomes[position] = end.value
        except Stopped as stopped:
            self._outcomes[position] = stopped
        except (InputError, Crashed) as error:
            self._errors[position] = error
        del self._running[position]
        return None
