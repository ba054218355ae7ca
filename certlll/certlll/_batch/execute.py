"""Running one job in a child process. A local thread and a Dask worker both do exactly this."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import IO, Any

from .._basics.version import VERSION
from .digests import digests
from .jobs import Job
from .result import JobResult

FINISHED = 100
"""A job's process adds this to the command's exit code, because Python's own 1 would read as a verdict."""
GRACE = 2.0
"""Seconds between asking a job to end and killing it."""
_CHILD = ("-P", "-c", "from certlll._cli.job import main; main()")  # -P: import nothing from the folder
_STATUSES = {0: "done", 1: "failed", 2: "error", 3: "undecided", 4: "crashed"}


@dataclass(frozen=True)
class Task:
    """A job, and what the batch sees of its surroundings. Whoever runs it must see the same."""

    job: Job
    folder: str
    reads: dict[str, str | None]
    time_limit: float | None
    memory_limit: str | None = None
    version: str = VERSION

    def ended(self, code: int, stderr: str) -> JobResult:
        job = self.job
        return JobResult(
            job.command,
            job.line,
            _STATUSES[code],
            code,
            stderr=stderr,
            reads=self.reads,
            version=self.version,
        )

    def changed_file(self) -> str | None:
        now = digests(self.folder, self.reads)
        return next((path for path in now if now[path] != self.reads[path]), None)


def execute(task: Task, unwanted: Callable[[], bool]) -> JobResult:
    """The job is stopped once `unwanted` is true; nobody reads its result then."""
    if task.version != VERSION:
        return task.ended(2, f"error: the worker has certlll {VERSION}. Install {task.version} there.")
    if not os.path.isdir(task.folder):
        return task.ended(2, f"error: {task.folder}: the worker has no such folder. It must be shared.")
    if path := task.changed_file():
        return task.ended(
            2, f"error: {path}: has just changed, or the worker sees another file by this name."
        )
    start = time.monotonic()
    try:
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            code = _run(task, out, err, unwanted)
            result = _interpret(task, code, _text(out), _text(err).strip())
    except OSError as error:
        return task.ended(4, f"the job could not be started: {error}")
    seconds = round(time.monotonic() - start, 3)
    if path := task.changed_file():
        return task.ended(2, f"error: {path}: changed while the job ran. Run the batch again.")
    return replace(result, seconds=seconds, writes=digests(task.folder, task.job.writes))


def _run(task: Task, out: IO[bytes], err: IO[bytes], unwanted: Callable[[], bool]) -> int | None:
    """The exit code of the process, or None if it had to be stopped."""
    deadline = time.monotonic() + (task.time_limit or float("inf"))
    with subprocess.Popen(
        [sys.executable, *_CHILD, *task.job.arguments(task.memory_limit)],
        cwd=task.folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.PIPE,  # the child's lifeline
        stdout=out,
        stderr=err,
        start_new_session=True,  # so that z3 is stopped with it, and Ctrl-C reaches only the batch
    ) as process:
        try:
            while time.monotonic() < deadline and not unwanted():
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(0.05)
            _signal(process.pid, signal.SIGTERM)  # lets it remove a half-written file
            with suppress(subprocess.TimeoutExpired):
                process.wait(GRACE)
            return None
        finally:
            _signal(process.pid, signal.SIGKILL)


def _signal(group: int, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)


def _text(stream: IO[bytes]) -> str:
    stream.seek(0)
    return stream.read().decode(errors="replace")


def _interpret(task: Task, returned: int | None, stdout: str, stderr: str) -> JobResult:
    if returned is None:
        return replace(task.ended(3, f"{stderr}\nstopped at the time limit".lstrip()), status="timeout")
    code = returned - FINISHED
    if code not in _STATUSES:
        cause = f"was killed by signal {-returned}" if returned < 0 else f"died with exit code {returned}"
        return task.ended(4, f"{stderr}\nthe job {cause}".lstrip())
    ended = task.ended(code, stderr)
    if code in (2, 4) or not task.job.prints_json:
        return replace(ended, stdout=stdout)
    try:
        printed: dict[str, Any] = dict(json.loads(stdout))
    except (ValueError, TypeError):
        return replace(task.ended(4, f"{stderr}\nthe job printed no result".lstrip()), stdout=stdout)
    if printed.get("limit") == "memory":
        return replace(ended, result=printed, status="out-of-memory")
    return replace(
        ended, result=printed, status=ended.status if code == 3 else printed.get("status", ended.status)
    )
