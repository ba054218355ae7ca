"""What an operation tells its caller on the way: warnings, progress, and that kernels are being compiled."""

import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .arguments import positive_integer, seconds

if TYPE_CHECKING:
    from certlll_solvers.control import Control


class InputWarning(UserWarning):
    """An input was read, but part of it is doubtful."""


@dataclass(frozen=True)
class Listener:
    progress: Callable[[str, float, float], None] | None = None
    compiling: Callable[[], None] = lambda: None


LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def stage(name: str, done: int = 0, total: int = 0) -> None:
    """Name the current step, and say how far it is if that is known."""
    if (listener := LISTENER.get()) and listener.progress:
        listener.progress(name, done, total)


def start_search(time_limit: float | None, threads: int | None) -> "Control":
    """Load the solvers, and start the clock."""
    limit, workers = seconds(time_limit), None if threads is None else positive_integer("threads", threads)
    from certlll_solvers import jit
    from certlll_solvers.control import Control

    listener = LISTENER.get() or Listener()
    jit.on_first_compilation(listener.compiling)
    return Control(limit, workers, listener.progress)
