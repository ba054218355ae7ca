"""Jobs on this machine: a thread watches each process."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from .execute import Task, execute
from .schedule import Poll, Pool


class _Processes:
    def __init__(self, width: int) -> None:
        self._width = width
        self._threads = ThreadPoolExecutor(width)
        self._closed = threading.Event()

    def width(self) -> int:
        return self._width

    def start(self, task: Task) -> Poll:
        future = self._threads.submit(execute, task, self._closed.is_set)
        return lambda: future.result() if future.done() else None

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)


@contextmanager
def processes(width: int | None) -> Iterator[Pool]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = _Processes(width or cores or 1)
    try:
        yield pool
    finally:
        pool.close()
