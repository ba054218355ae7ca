"""`batch`: run many commands, each in a process of its own, here or on a cluster."""

import os
import sys
from dataclasses import dataclass
from typing import Literal

from certlll_checkers.errors import InputError
from certlll_checkers.supervisor.memory import parse_amount

from .._basics.arguments import optional_integer, seconds
from .._basics.files import PathLike
from .._basics.outcomes import ExitCode
from .result import JobResult

__all__ = ["Batch", "JobResult", "batch"]

Status = Literal["crashed", "error", "failed", "undecided", "passed"]

# A batch is as bad as its worst job. A fault comes first, so that it never looks like a verdict.
_WORST_FIRST: dict[ExitCode, Status] = {
    ExitCode.INTERNAL_ERROR: "crashed",
    ExitCode.WRONG_USAGE: "error",
    ExitCode.OPPOSITE: "failed",
    ExitCode.UNDECIDED: "undecided",
    ExitCode.ESTABLISHED: "passed",
}


@dataclass(frozen=True)
class Batch:
    """What `batch` returns. It is true only if every job exited with 0.

    Attributes:
        status: That of the worst job. From the worst: "crashed", "error", "failed", "undecided", "passed".
        exit_code: The worst job's exit code: 4, 2, 1, 3 or 0, in the same order.
        skipped: How many jobs did not run, because their results were in the output already.
        jobs: A `JobResult` for each job, in the order of the file.

    >>> import certlll, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     jobs = pathlib.Path(folder, "jobs.txt")
    ...     _ = jobs.write_text("info library:classics")
    ...     result = certlll.batch(jobs)
    >>> bool(result), len(result.jobs)
    (True, 1)
    """

    status: Status
    exit_code: int
    skipped: int
    jobs: tuple[JobResult, ...]

    def __bool__(self) -> bool:
        return self.exit_code == 0


def batch(
    file: PathLike,
    *,
    output: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    memory_limit: str | None = None,
) -> Batch:
    """Run many commands, each in a process of its own. Returns a `Batch`.

    Args:
        file: A file with one certlll command on each line, or "-" for standard input.
        output: A JSON Lines file, to which each result is added as it arrives. A job whose result is there
            already is skipped, unless its files have changed.
        jobs: How many run at a time; by default, one for each core.
        scheduler: The address of a Dask scheduler, as "tcp://HOST:PORT", to run them on its cluster.
        time_limit: Seconds after which a job is stopped.
        memory_limit: The memory above which a job is stopped, such as "500M" or "2G".

    Raises:
        InputError: a line is not a command, `output` cannot be used, or the scheduler cannot be reached.
            A job's own failure is a result, not an exception.

    >>> import certlll, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     jobs = pathlib.Path(folder, "jobs.txt")
    ...     _ = jobs.write_text("info library:classics")
    ...     first = certlll.batch(jobs, output=f"{folder}/results.jsonl")
    ...     again = certlll.batch(jobs, output=f"{folder}/results.jsonl")
    >>> first.status, again.skipped
    ('passed', 1)
    """
    if sys.platform == "win32":
        raise InputError("batch needs a POSIX system. On Windows, use WSL.")
    from .cluster import cluster
    from .jobs import read_jobs
    from .journal import Journal
    from .local import processes
    from .schedule import run_all, still_valid

    width = optional_integer("jobs", jobs, 1)
    time_limit = seconds(time_limit)
    if memory_limit is not None:
        memory_limit = str(memory_limit)
        parse_amount(memory_limit)
    path = None if output is None else os.fspath(output)
    listed = read_jobs(os.fspath(file), path)
    with (
        processes(width) if scheduler is None else cluster(scheduler, width) as pool,
        Journal(path) as journal,
    ):
        results = still_valid(listed, journal, time_limit)
        skipped = len(results)
        run_all(listed, results, pool, journal, time_limit, memory_limit)
    codes = {result.exit_code for result in results.values()}
    worst = next(code for code in _WORST_FIRST if code in codes)
    in_order = tuple(results[job.command] for job in listed)
    return Batch(_WORST_FIRST[worst], int(worst), skipped, in_order)
