"""The one way in which kernels are compiled: cached on disk, without the GIL, with IEEE arithmetic."""

from collections.abc import Callable
from time import monotonic
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: bool) -> F:
    settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    try:
        return cast(F, numba.njit(cache=True, **settings)(function))
    except RuntimeError:  # no writable folder for the cache
        return cast(F, numba.njit(**settings)(function))


def kernel(function: F) -> F:
    """Compile a function that allocates nothing. Without reference counts, its calls are far cheaper."""
    return _compile(function, _nrt=False)


def helper(function: F) -> F:
    """Like `kernel`, but with no entry point for Python, which is slow to compile. Only kernels may call it."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


wide = cast(Callable[[Any], int], np.int64)
"""Widen an integer before passing it to a helper, which would otherwise be compiled once for each width."""


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self.announce: Callable[[], None] | None = None
        self.seconds = 0.0
        self._started: list[float] = []

    def on_start(self, _: object) -> None:
        self._started.append(monotonic())
        announce, self.announce = self.announce, None
        if announce:
            announce()

    def on_end(self, _: object) -> None:
        started = self._started.pop()
        if not self._started:
            self.seconds += monotonic() - started


_LISTENER = _Listener()
event.register("numba:compile", _LISTENER)


def on_first_compilation(announce: Callable[[], None]) -> None:
    """Call `announce` once, when a kernel is next missing from the cache."""
    _LISTENER.announce = announce


def clock() -> float:
    """Seconds that do not count compilation, so that a first run gets as far as a later one."""
    return monotonic() - _LISTENER.seconds
