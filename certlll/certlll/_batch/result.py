"""What became of one job."""

from dataclasses import dataclass, field
from typing import Any

from .._basics.outcomes import ExitCode
from .._basics.results import Result


@dataclass(frozen=True, repr=False)
class JobResult(Result):
    """What became of one job of a batch: one line of its results file.

    Attributes:
        command: The job's command line.
        line: Its line in the file of jobs.
        status: The command's own, or "done" or "failed" if it has none; otherwise "error", "undecided",
            "timeout", "out-of-memory" or "crashed".
        exit_code: The command's own; 3 after a timeout, and 4 if it died.
        result: The fields of the command's result, as JSON, or None.
        stdout: What else it printed.
        stderr: Its warnings and errors.
        seconds: The wall-clock time that it took.
        reads: The SHA-256 of each file that it reads, by path. None stands for a missing file, and
            "unknown" for a pipe or an unreadable one.
        writes: The SHA-256 of each file that it writes, in the same form.
        version: The version of certlll that ran it.

    >>> import certlll, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     jobs = pathlib.Path(folder, "jobs.txt")
    ...     _ = jobs.write_text("info library:classics")
    ...     (job,) = certlll.batch(jobs).jobs
    >>> job.status, job.result["format"]
    ('done', 'claims')
    """

    command: str
    line: int
    status: str
    exit_code: int
    result: dict[str, Any] | None = None
    stdout: str = ""
    stderr: str = ""
    seconds: float = 0.0
    reads: dict[str, str | None] = field(default_factory=dict)
    writes: dict[str, str | None] = field(default_factory=dict)
    version: str = ""

    def _is_success(self) -> bool:
        return self.exit_code == ExitCode.ESTABLISHED
