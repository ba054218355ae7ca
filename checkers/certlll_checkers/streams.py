"""The standard streams of a command, arranged so that a fault in one cannot pass for a verdict."""

import io
import os
import sys
from typing import Any


class _BestEffort(io.FileIO):
    """Drops what cannot be written. There is nowhere to report that standard error has failed."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def _unusable(mode: str) -> io.TextIOWrapper:
    """A stream whose every use is an OSError. It takes the lowest free descriptor, so that no later file does."""
    descriptor = os.open(os.devnull, os.O_WRONLY if mode == "r" else os.O_RDONLY)
    return io.TextIOWrapper(io.FileIO(descriptor, mode, closefd=False))


def prepare_streams() -> None:
    """Let a closed stream fail as any other does, let any text be printed, and let standard error never fail."""
    sys.stdin = sys.stdin or _unusable("r")
    sys.stdout = sys.stdout or _unusable("w")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.stderr is sys.__stderr__:  # a caller's own stream stays
        stderr = sys.stderr or _unusable("w")
        raw = _BestEffort(stderr.fileno(), "w", closefd=False)
        sys.stderr = io.TextIOWrapper(raw, stderr.encoding, "backslashreplace", line_buffering=True)


def discard_stdout() -> None:
    """Drop output that could not be written. Python would try again at exit, and change the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
