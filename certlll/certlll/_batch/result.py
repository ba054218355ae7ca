"""What became of one job."""

from dataclasses import dataclass, field
from typing import Any

from .._basics.results import Result


@dataclass(frozen=True, repr=False)
class JobResult(Result):
    """One line of a results file. `reads` and `writes` map each of the job's files to its SHA-256."""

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
        return self.exit_code == 0
