"""The supervisor's side: starting a worker, watching it, and killing it."""

import os
import pickle
import select
import signal
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Any, TypeVar, cast

from ..errors import InputError
from ..options import option
from . import worker
from .memory import MEGABYTE, resident_bytes
from .outcomes import Stopped, of_death
from .worker import Link, Topic

T = TypeVar("T")

GRACE_SECONDS = 1.0
"""Work that watches the clock itself has this long after the limit to hand over what it has found."""
_LOOK_SECONDS = 0.02
"""Between two looks at its memory, a process can gain some tens of megabytes."""
_READ_BYTES = 2**20


@dataclass(frozen=True)
class Limits:
    """None stands for no limit."""

    seconds: float | None = None
    memory_bytes: int | None = None


class _Watch:
    """Reads a worker's messages, and holds it to its limits."""

    def __init__(self, process: int, limits: Limits, on_news: Callable[[Any], None]) -> None:
        self._process = process
        self._limits = limits
        self._on_news = on_news
        self._started = monotonic()
        self._paused_at = inf
        self._next_look = self._started
        self._unread = bytearray()
        self.best: object = None

    def result(self, pipe: int) -> Generator[int, None, object]:
        """Yields the pipe before each look. Raises the worker's error, Stopped at a limit, or EOFError if it dies."""
        while True:
            yield pipe
            self._enforce()
            if not select.select([pipe], [], [], 0)[0]:
                continue
            for topic, content in self._receive(pipe):
                if topic == "result":
                    return content
                self._take(topic, content)

    def _receive(self, pipe: int) -> list[tuple[Topic, Any]]:
        """The messages that one more read completes."""
        block = os.read(pipe, _READ_BYTES)
        if not block:
            raise EOFError
        self._unread += block
        messages: list[tuple[Topic, Any]] = []
        while True:
            end = worker.LENGTH_BYTES + int.from_bytes(self._unread[: worker.LENGTH_BYTES])
            if len(self._unread) < end:
                return messages
            messages.append(pickle.loads(self._unread[worker.LENGTH_BYTES : end]))
            del self._unread[:end]

    def _take(self, topic: Topic, content: Any) -> None:
        match topic:
            case "error":
                raise content
            case "best":
                self.best = content
            case "news":
                self._on_news(content)
            case "pause":
                self._paused_at = monotonic()
            case "resume":
                self._started += monotonic() - self._paused_at
                self._paused_at = inf
            case "release":
                self._limits = Limits()

    def _enforce(self) -> None:
        now = monotonic()
        seconds = self._limits.seconds
        if seconds is not None and min(now, self._paused_at) - self._started > seconds + GRACE_SECONDS:
            advice = f"Allow more with {option('time_limit')}."
            raise Stopped("time", f"the time limit of {seconds:g} s passed. {advice}")
        allowed = self._limits.memory_bytes
        if allowed is not None and now > self._next_look:
            self._next_look = now + _LOOK_SECONDS
            if resident_bytes(self._process) > allowed:
                advice = f"Allow more with {option('memory_limit')}."
                raise Stopped(
                    "memory", f"the memory limit of {allowed / MEGABYTE:g} MB was reached. {advice}"
                )


def supervise(work: Callable[[Link], T], limits: Limits, on_news: Callable[[Any], None]) -> T:
    """Return what `work` returns in a worker, which is gone by then. `on_news` gets what it tells on the way.

    Raises:
        InputError: the work raised it.
        Stopped: it reached a limit, or the system had no more memory.
        Crashed: it failed in any other way.
    """
    if not hasattr(os, "fork"):
        return _unsupervised(work, limits, on_news)
    with closing(watching(work, limits, on_news)) as looks:
        while True:
            try:
                wait_for([next(looks)])
            except StopIteration as end:
                return cast(T, end.value)


def wait_for(pipes: Sequence[int]) -> None:
    """Wait until one of these workers has something to say, or it is time to look at their limits again."""
    select.select(pipes, [], [], _LOOK_SECONDS)


def watching(
    work: Callable[[Link], T], limits: Limits, on_news: Callable[[Any], None]
) -> Generator[int, None, T]:
    """Supervise work one look at a time, so that one loop can watch several workers.

    The first `next` forks the worker, and each yields its pipe, for `wait_for`. The generator returns the work's
    result, or raises InputError, Stopped or Crashed. Closing it kills the worker.
    """
    pipe, workers_pipe = os.pipe()
    workers_lifeline, lifeline = os.pipe()
    process = os.fork()
    if process == 0:
        os.close(lifeline)
        worker.run(work, workers_pipe, workers_lifeline)
    watch = _Watch(process, limits, on_news)
    try:
        try:
            os.close(workers_pipe)
            os.close(workers_lifeline)
            return cast(T, (yield from watch.result(pipe)))
        finally:
            os.kill(process, signal.SIGKILL)
            status = os.waitpid(process, 0)[1]
            os.close(pipe)
            os.close(lifeline)
    except EOFError:
        failure = of_death(os.waitstatus_to_exitcode(status))
    except Stopped as stopped:
        failure = stopped
    if isinstance(failure, Stopped):
        failure.best = watch.best
    raise failure


def _unsupervised(work: Callable[[Link], T], limits: Limits, on_news: Callable[[Any], None]) -> T:
    """Where a process cannot fork, as on Windows, only the work's own looks at the clock limit it."""
    if limits.memory_bytes is not None:
        raise InputError(f"{option('memory_limit')} needs a POSIX system. On Windows, use WSL.")

    def send(topic: Topic, content: object) -> None:
        if topic == "news":
            on_news(content)

    return work(Link(send))
