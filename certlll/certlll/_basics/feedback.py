"""What an operation tells its caller on the way, and what the command line does for it in return.

In Python, warnings are ordinary warnings and the rest does nothing. The command line installs a `Listener`.
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from certlll_checkers.options import option
from certlll_checkers.readers.source import Source
from certlll_checkers.supervisor.outcomes import Stopped
from certlll_checkers.supervisor.watch import Limits

from . import parts
from .arguments import positive_integer, seconds

if TYPE_CHECKING:
    from certlll_solvers.control import Control

T = TypeVar("T")


class InputWarning(UserWarning):
    """An input was read, but part of it is doubtful. The message names the file, the line and the doubt.

    >>> import certlll, pathlib, tempfile, warnings
    >>> with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     short = pathlib.Path(folder, "short.cnf")
    ...     _ = short.write_text("p cnf 2 3\\n1 2 0\\n")
    ...     _ = certlll.read(short, lenient=True)
    >>> [warning.category.__name__ for warning in caught]
    ['InputWarning']
    """


class Listener:
    """The hooks of a running operation. These defaults are those of a call from Python."""

    def progress(self, stage: str, done: float, total: float) -> None:
        """The operation has reached this step. A `total` of 0 is unknown."""

    def note(self, message: str) -> None:
        """Something for a user at a terminal to read. A program finds it in the result."""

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
        """From now on, the limits apply to each part that goes through `run_parts`, not to the whole."""

    def run_parts(
        self, work: Sequence[parts.Part[T]], time_limit: float, threads: int | None
    ) -> Iterator[T | Stopped]:
        """The result of each part, in order; or the supervisor's Stopped, if it had to be ended from outside.

        The caller's process is forked only if it asks for several `threads`, and has no other thread: a lock that
        another thread held at that moment would stay locked in the copy.
        """
        if threads is None or threads == 1 or not parts.is_safe_to_fork():
            return parts.in_turn(work)
        return parts.side_by_side(work, Limits(time_limit), threads, lambda _: None)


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
