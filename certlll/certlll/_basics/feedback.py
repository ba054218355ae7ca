"""What an operation tells its caller on the way, and what the command line does for it in return.

In Python, warnings are ordinary warnings and the rest does nothing. The command line installs a `Listener`.
"""

import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from certlll_checkers.options import option
from certlll_checkers.readers.source import Source

from .arguments import positive_integer, seconds

if TYPE_CHECKING:
    from certlll_solvers.control import Control

T = TypeVar("T")


class InputWarning(UserWarning):
    """An input was read, but part of it is doubtful. The message names the file, the line and the doubt."""


class Listener:
    """The hooks of a running operation. These defaults are those of a call from Python."""

    def progress(self, stage: str, done: float, total: float) -> None:
        """The operation has reached this step. A `total` of 0 is unknown."""

    def compilation_starts(self) -> None:
        """A kernel was missing from the cache."""

    def compilation_ends(self) -> None:
        """It is compiled."""

    def search_seconds(self, time_limit: float | None) -> float | None:
        """How long a search that starts now may take, under the user's limit."""
        return time_limit

    def best_so_far(self, make_result: Callable[[], object]) -> None:
        """`make_result` gives what the operation would return if it had to end now."""

    def parts_follow(self) -> None:
        """From now on, the limits apply to each part that goes through `run_part`, and no longer to the whole."""

    def run_part(self, work: Callable[[], T], time_limit: float) -> T:
        """Do one part of the work. Raises the supervisor's Stopped if it had to be ended from outside."""
        return work()


LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def listener() -> Listener:
    return LISTENER.get() or Listener()


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def pass_on_warnings(file: object) -> list[str]:
    """Give the user the warnings of a file that was read, and return them. Rows from a program have none."""
    messages = list(dict.fromkeys(file.warnings)) if isinstance(file, Source) else []
    for message in messages:
        warn(message)
    return messages


def stage(name: str, done: int = 0, total: int = 0) -> None:
    """Name the current step, and say how far it is if that is known."""
    listener().progress(name, done, total)


def start_search(time_limit: float | None, threads: int | None) -> "Control":
    """Load the solvers, and start their clock."""
    hooks = listener()
    allowed = hooks.search_seconds(seconds(time_limit))
    workers = None if threads is None else positive_integer("threads", threads)
    from certlll_solvers import jit
    from certlll_solvers.control import Control

    jit.watch_compilation(hooks.compilation_starts, hooks.compilation_ends)
    return Control(allowed, workers, hooks.progress, spell_option=option)
