"""Vertex splitting: two colors, such that no vertex has more than t neighbors of either."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..control import Control
from ..events import FAIR_BIT, Sum
from ..model import Model, from_events
from ..solving import Result
from .lemma import Route, least_certified
from .partition import Rows

_CERTIFYING_SHARE = 0.4
"""The part of the time for finding the least certified t. The rest is for solving, perhaps at several t."""


def count_outside(scope: Sequence[int], scores: tuple[int, ...], low: int, high: int) -> Sum:
    """The event that a total is outside [low, high], where every variable's values have the same scores."""
    return Sum(tuple(scope), (scores,) * len(scope), low, high, inside=False)


def least_split(adjacent: Rows, control: Control) -> int:
    """The least t for which a criterion promises at most t neighbors of either color."""
    neighborhoods = list(dict.fromkeys(map(tuple, adjacent)))
    degree = max(map(len, adjacent), default=0)

    def model_at(t: int) -> Model:
        uneven = [count_outside(row, (0, 1), len(row) - t, t) for row in neighborhoods if len(row) > t]
        return from_events([FAIR_BIT] * len(adjacent), uneven)

    return least_certified(model_at, (degree + 1) // 2, degree, control)


@dataclass(frozen=True)
class Splitting:
    """The outcome of `search`. Without a splitting, `model` and `result` are None and `reason` says why."""

    t: int
    """The bound that the splitting meets, or else the least that was considered."""
    model: Model | None = None
    result: Result | None = None
    reason: str | None = None
    searched: bool = True
    """False if t is below half the largest degree, so that no method ran."""


def search(adjacent: Rows, t: int | None, model_for: Callable[[int], Model], route: Route) -> Splitting:
    """Find two colors such that no vertex has more than t neighbors of either. `model_for` gives a t's events.

    Without a t, take the least that a criterion certifies and the method reaches. Raises OutOfTime.
    """
    degree = max(map(len, adjacent), default=0)
    least = least_split(adjacent, route.control.share(_CERTIFYING_SHARE)) if t is None else t
    if 2 * least < degree:
        return Splitting(least, reason=f"t is below half the largest degree, {degree}", searched=False)
    most = degree if t is None else t
    reason = None
    for bound in range(least, most + 1):
        model = model_for(bound)
        result = route.solve(model, criterion="auto")
        if result.solution is not None:
            return Splitting(bound, model, result)
        reason = result.reason
    return Splitting(least, reason=reason or "no splitting with this t was found")
