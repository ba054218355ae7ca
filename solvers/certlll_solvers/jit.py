"""The one way in which kernels are compiled: cached on disk, without the GIL, with IEEE arithmetic."""

from collections.abc import Callable
from contextlib import suppress
from threading import RLock
from time import monotonic
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from .kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: bool) -> F:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    with suppress(RuntimeError, OSError):  # without a writable folder, each run compiles for itself
        compiled._cache = KernelCache(function)
    return cast(F, compiled)


def kernel(function: F) -> F:
    """Compile a function that allocates nothing. Without reference counts, its calls are far cheaper."""
    return _compile(function, _nrt=False)


def helper(function: F) -> F:
    """Compile a function that allocates nothing and that only kernels call.

    It gets no entry point for Python, which is slow to compile. It is always inlined, since a call would copy
    the description of every array in its arguments.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


wide = cast(Callable[[Any], int], np.int64)
"""Widen an integer before passing it to a helper, which would otherwise be compiled once for each width."""


def _nothing() -> None:
    pass


class _Watchers(NamedTuple):
    on_start: Callable[[], None] = _nothing
    on_end: Callable[[], None] = _nothing


class _Compilations(event.Listener):  # type: ignore[misc]
    """Numba compiles in one thread at a time, and a kernel's compilation encloses those of its callees."""

    def __init__(self) -> None:
        self.announce: Callable[[], None] = _nothing
        self.watchers = _Watchers()
        self._told = _Watchers()  # those who heard of the current compilation's start
        self._depth = 0
        self._clock_lock = RLock()  # reentrant, since a signal handler may read the clock
        self._seconds_spent = 0.0
        self._stopped_at: float | None = None

    def clock(self) -> float:
        with self._clock_lock:
            if self._stopped_at is not None:
                return self._stopped_at
            return monotonic() - self._seconds_spent

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth > 1:
            return
        with self._clock_lock:
            self._stopped_at = self.clock()
        self._told = self.watchers
        self._told.on_start()
        announce = self.announce
        self.announce = _nothing
        announce()

    def on_end(self, _: object) -> None:
        if self._depth == 0:  # it began before this module was loaded
            return
        self._depth -= 1
        if self._depth > 0:
            return
        with self._clock_lock:
            stopped_at = self.clock()
            self._seconds_spent = monotonic() - stopped_at
            self._stopped_at = None
        self._told.on_end()


_COMPILATIONS = _Compilations()
event.register("numba:compile", _COMPILATIONS)


def on_first_compilation(announce: Callable[[], None]) -> None:
    """Call `announce` once, when a kernel is next missing from the cache."""
    _COMPILATIONS.announce = announce


def watch_compilation(on_start: Callable[[], None], on_end: Callable[[], None]) -> None:
    """Call these around each outermost compilation, in the compiling thread, in place of earlier watchers.

    The calls alternate strictly: a compilation that fails still ends, and one that is under way reports its end
    to the watcher that saw it start. Loading a kernel from the cache is no compilation.
    """
    _COMPILATIONS.watchers = _Watchers(on_start, on_end)


def clock() -> float:
    """Seconds that stand still while any thread compiles, so that a first run gets as far as a later one."""
    return _COMPILATIONS.clock()
