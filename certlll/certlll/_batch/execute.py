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

from .._basics.outcomes import ExitCode
from .._basics.version import VERSION
from .digests import digests
from .jobs import Job
from .result import JobResult

FINISHED = 100
"""A job's process adds this to the command's exit code, because Python's own 1 would read as a verdict."""
GRACE = 2.0
"""Seconds between asking a job to end and killing it."""
_CHILD = ("-P", "-c", "from certlll._cli.job import main; main()")  # -P: import nothing from the folder
_POLL_SECONDS = 0.05
"""How often a running job is checked against its deadline."""
_STATUSES = {
    ExitCode.ESTABLISHED: "done",
    ExitCode.OPPOSITE: "failed",
    ExitCode.WRONG_USAGE: "error",
    ExitCode.UNDECIDED: "undecided",
    ExitCode.INTERNAL_ERROR: "crashed",
}
"""The status of a job whose command prints none of its own."""


@dataclass(frozen=True)
class Task:
    """A job, and what the batch sees of its surroundings. Whoever runs it must see the same."""

    job: Job
    folder: str
    reads: dict[str, str | None]
    time_limit: float | None
    memory_limit: str | None = None
    version: str = VERSION

    def ended(self, code: ExitCode, stderr: str) -> JobResult:
        """The job's result, as far as its exit code tells it."""
        return JobResult(
            command=self.job.command,
            line=self.job.line,
            status=_STATUSES[code],
            exit_code=int(code),
            stderr=stderr,
            reads=self.reads,
            version=self.version,
        )

    def refused(self, cause: str) -> JobResult:
        """The result of a job whose surroundings are not what the batch saw."""
        return self.ended(ExitCode.WRONG_USAGE, f"error: {cause}")

    def changed_file(self) -> str | None:
        """A file that the job reads, and that is no longer what the batch saw."""
        now = digests(self.folder, self.reads)
        return next((path for path in now if now[path] != self.reads[path]), None)


def execute(task: Task, unwanted: Callable[[], bool]) -> JobResult:
    """Run a job to its end. It is stopped once `unwanted` is true; nobody reads its result then."""
    if task.version != VERSION:
        return task.refused(f"the worker has certlll {VERSION}. Install {task.version} there.")
    if not os.path.isdir(task.folder):
        return task.refused(f"{task.folder}: the worker has no such folder. It must be shared.")
    changed = task.changed_file()
    if changed:
        return task.refused(f"{changed}: has just changed, or the worker sees another file by this name.")
    start = time.monotonic()
    try:
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            code = _run(task, out, err, unwanted)
            result = _interpret(task, code, _text(out), _text(err).strip())
    except OSError as error:
        return task.ended(ExitCode.INTERNAL_ERROR, f"the job could not be started: {error}")
    seconds = round(time.monotonic() - start, 3)
    changed = task.changed_file()
    if changed:
        return task.refused(f"{changed}: changed while the job ran. Run the batch again.")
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
                    return process.wait(_POLL_SECONDS)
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
    """A job's result, from what its process returned and printed. `returned` is None if it was stopped."""

    def ended_with_remark(code: ExitCode, remark: str) -> JobResult:
        return task.ended(code, f"{stderr}\n{remark}".lstrip())

    if returned is None:
        return replace(ended_with_remark(ExitCode.UNDECIDED, "stopped at the time limit"), status="timeout")
    if returned - FINISHED not in _STATUSES:
        cause = f"was killed by signal {-returned}" if returned < 0 else f"died with exit code {returned}"
        return ended_with_remark(ExitCode.INTERNAL_ERROR, f"the job {cause}")
    code = ExitCode(returned - FINISHED)
    ended = task.ended(code, stderr)
    if code in (ExitCode.WRONG_USAGE, ExitCode.INTERNAL_ERROR) or not task.job.prints_json:
        return replace(ended, stdout=stdout)
    try:
        printed: dict[str, Any] = dict(json.loads(stdout))
    except (ValueError, TypeError):
        return replace(ended_with_remark(ExitCode.INTERNAL_ERROR, "the job printed no result"), stdout=stdout)
    if printed.get("limit") == "memory":
        return replace(ended, result=printed, status="out-of-memory")
    if code == ExitCode.UNDECIDED:
        return replace(ended, result=printed)
    return replace(ended, result=printed, status=printed.get("status", ended.status))
