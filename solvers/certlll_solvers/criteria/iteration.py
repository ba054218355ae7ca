"""What the iterations toward a least fixed point share: those of two simple criteria, and of ratio tables."""

from ..arrays import Floats

_CHEAP_SWEEP = 10**5
"""A sweep of less work than this takes no longer than a few looks at the clock."""
_CHEAP_SWEEPS_PER_TICK = 100


def is_time_to_tick(sweep: int, cost: int) -> bool:
    """Whether to look at the clock before this sweep, where each takes `cost` operations."""
    return cost > _CHEAP_SWEEP or sweep % _CHEAP_SWEEPS_PER_TICK == 0


class WarmStart:
    """The last fixed point found. It lies below that of any larger probabilities, so it can start their iteration."""

    def __init__(self) -> None:
        self._last: tuple[Floats, Floats] | None = None

    def remember(self, q: Floats, point: Floats) -> None:
        self._last = (q, point)

    def start(self, q: Floats, otherwise: Floats) -> Floats:
        """A point from which to iterate for q, which may be changed in place."""
        if self._last is None:
            return otherwise
        last_q, point = self._last
        return point.copy() if (last_q <= q).all() else otherwise
