"""The ways in which supervised work ends without its result."""

import errno
import signal
import traceback
from typing import Literal

from ..errors import quote

_KILLED = "the work was killed from outside, as the system does when memory runs out"


class Stopped(Exception):
    """The work ran out of time or memory. `best` is the last result that it offered on the way, or None."""

    def __init__(self, limit: Literal["time", "memory"], reason: str) -> None:
        super().__init__(limit, reason)
        self.limit = limit
        self.reason = reason
        self.best: object = None


class Crashed(Exception):
    """The work failed by a fault of the program. `details` has the traceback, if there is one."""

    def __init__(self, reason: str, details: str = "") -> None:
        super().__init__(reason, details)
        self.reason = reason
        self.details = details


def _memory_is_capped() -> bool:
    """Whether a limit such as `ulimit -v` is in force. Libraries fail in many ways when they meet one."""
    try:
        import resource
    except ImportError:
        return False
    caps = {resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)}
    return caps != {resource.RLIM_INFINITY}


def _under_a_cap(cause: str) -> Stopped:
    return Stopped("memory", f"memory probably ran out under the system's limit ({cause})")


def of_error(error: BaseException) -> Stopped | Crashed:
    """Tell a lack of memory from a fault."""
    if isinstance(error, Stopped | Crashed):
        return error
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return Stopped("memory", "memory ran out")
    cause = f"{type(error).__name__}: {quote(error)}"
    from_the_system = isinstance(error, ImportError | OSError | SystemError) or "new thread" in str(error)
    if from_the_system and _memory_is_capped():
        return _under_a_cap(cause)
    return Crashed(f"{type(error).__name__}: {error}", "".join(traceback.format_exception(error)))


def of_death(exit_code: int) -> Stopped | Crashed:
    """Explain a worker that ended without a word. A negative code is the signal that killed it."""
    if exit_code == -signal.SIGKILL:
        return Stopped("memory", _KILLED)
    if exit_code == -signal.SIGXCPU:
        return Stopped("time", "the system's limit on processor time passed")
    cause = f"the work ended with exit code {exit_code}"
    if _memory_is_capped():
        return _under_a_cap(cause)
    return Crashed(cause)
