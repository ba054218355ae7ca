"""What each status of a result means, and the exit codes of the command line."""

from enum import IntEnum


class ExitCode(IntEnum):
    ESTABLISHED = 0
    OPPOSITE = 1
    """The opposite of what was asked is established, or a certificate is not verified."""
    WRONG_USAGE = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 4


EXIT_CODES = {
    "counted": ExitCode.ESTABLISHED,
    "exported": ExitCode.ESTABLISHED,
    "holds": ExitCode.ESTABLISHED,
    "passed": ExitCode.ESTABLISHED,
    "proved": ExitCode.ESTABLISHED,
    "solved": ExitCode.ESTABLISHED,
    "verified": ExitCode.ESTABLISHED,
    "failed": ExitCode.OPPOSITE,
    "fails": ExitCode.OPPOSITE,
    "infeasible": ExitCode.OPPOSITE,
    "refuted": ExitCode.OPPOSITE,
    "rejected": ExitCode.OPPOSITE,
    "undecided": ExitCode.UNDECIDED,
}
"""By the status of a result."""
