"""Limits that turn absurd inputs into quick refusals. docs/inputs.md states each of them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from .errors import Undecided
from .options import option

BYTES = 2**30
VARIABLES = 50_000_000
EVENTS = 200_000_000
VALUES = 2**20
PERMUTED_VARIABLES = 2**20
DIGITS = 4000
NESTING = 100
SUM_STATES = 2**20
SUM_STEPS = 10**8
ALL_SUM_STEPS = 2 * 10**9
ENUMERATED_CONFIGURATIONS = 2**20
TABLE_ENTRIES = 10_000_000
TABLE_BITS = 2**34
NUMBER_BITS = 2**20
EXPRESSION_DEPTH = 80
EXPRESSION_SIZE = 50_000
SPLIT_DEGREE = 50_000
STRENGTH = 25
WDAG_NODES = 200
CHECK_SECONDS = 600.0


def listable(entries: int) -> int:
    """Pass on the size of tables that a certificate makes the checker build, unless it is too large."""
    if entries > TABLE_ENTRIES:
        raise Undecided(f"the check needs tables of more than {TABLE_ENTRIES:,} entries")
    return entries


class Deadline:
    """Every loop whose length a certificate controls calls `check`."""

    def __init__(self, seconds: float | None = None) -> None:
        self._seconds = CHECK_SECONDS if seconds is None else seconds
        self._end = monotonic() + self._seconds

    def remaining(self) -> float:
        return min(max(0.0, self._end - monotonic()), 1e6)

    def check(self) -> None:
        if monotonic() > self._end:
            advice = f"Allow more with {option('time_limit')}."
            raise Undecided(f"the check took more than {self._seconds:g} s. {advice}")


@contextmanager
def paused_collector() -> Iterator[None]:
    """For work that makes millions of objects and no garbage cycles: the collector would only rescan them."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
