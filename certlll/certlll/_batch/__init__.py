"""`batch`: run many commands, each in a process of its own, here or on a cluster."""

import os
import sys
from dataclasses import dataclass

from certlll_checkers.errors import InputError
from certlll_checkers.supervisor.memory import parse_amount

from .._basics.arguments import positive_integer, seconds
from .._basics.files import PathLike
from .result import JobResult

__all__ = ["Batch", "JobResult", "batch"]

# A batch is as bad as its worst job. A fault comes first, so that it never looks like a verdict.
_WORST_FIRST = {4: "crashed", 2: "error", 1: "failed", 3: "undecided", 0: "passed"}


@dataclass(frozen=True)
class Batch:
    """The results, in the order of the file. True only if every job exited with 0."""

    status: str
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
    """Run the commands of a file, one on each line, at most `jobs` at a time.

    Each result is added to the JSON Lines file `output` as it arrives. A job whose result is there already is
    skipped, unless its files have changed. `scheduler` is the address of a Dask scheduler, and `time_limit`
    the seconds after which a job is stopped.

    Raises:
        InputError: a line is not a command, `output` cannot be used, or the scheduler cannot be reached.
            A job's own failure is a result, not an exception.
    """
    if sys.platform == "win32":
        raise InputError("batch needs a POSIX system. On Windows, use WSL.")
    from .cluster import cluster
    from .jobs import read_jobs
    from .journal import Journal
    from .local import processes
    from .schedule import run_all, still_valid

    width = None if jobs is None else positive_integer("jobs", jobs)
    limit = seconds(time_limit)
    if memory_limit is not None:
        memory_limit = str(memory_limit)
        parse_amount(memory_limit)
    path = None if output is None else os.fspath(output)
    listed = read_jobs(os.fspath(file), path)
    with (
        processes(width) if scheduler is None else cluster(scheduler, width) as pool,
        Journal(path) as journal,
    ):
        results = still_valid(listed, journal, limit)
        skipped = len(results)
        run_all(listed, results, pool, journal, limit, memory_limit)
    codes = {result.exit_code for result in results.values()}
    code = next(code for code in _WORST_FIRST if code in codes)
    return Batch(_WORST_FIRST[code], code, skipped, tuple(results[job.command] for job in listed))
