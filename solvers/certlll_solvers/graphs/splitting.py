"""Vertex splitting, and the two constructions built on it: degree reduction and the halving of blocks.

The paper sets their thresholds by Chernoff's bound, for enormous b. Here each bad event gets the tightest threshold
whose exact binomial tail is at most 2^-k, for the least k that a criterion certifies and the method can handle.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..control import Control
from ..events import Sum, Table, Variable, binomial_weights
from ..model import FAIR_BIT, Model, from_events
from ..solving import Result
from ..stages import Stage
from .lemma import Route, least_certified
from .partition import Partitioned, Rows, Weights

_CERTIFYING_SHARE = 0.4
"""The part of the time for finding the least certified t. The rest is for solving, perhaps at several t."""
_RAREST = 60
_WEIGHT_DELTA = Fraction(1, 8)


def _count(scope: Sequence[int], scores: tuple[int, ...], low: int, high: int) -> Sum:
    """The event that a count is outside [low, high]."""
    return Sum(tuple(scope), (scores,) * len(scope), low, high, False)


def least_split(adjacent: Rows, control: Control) -> int:
    """The least t for which a criterion promises at most t neighbors of either color."""
    rows, degree = list(dict.fromkeys(map(tuple, adjacent))), max(map(len, adjacent), default=0)

    def model_at(t: int) -> Model:
        return from_events(
            [FAIR_BIT] * len(adjacent), [_count(row, (0, 1), len(row) - t, t) for row in rows if len(row) > t]
        )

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
        if result.execution and not result.reason and not result.covering:
            return Splitting(bound, model, result)
        reason = result.reason
    return Splitting(least, reason=reason or "no splitting with this t was found")


@cache
def quantile(trials: int, chance: Fraction, k: int) -> int:
    """The least t that a binomial count exceeds with probability at most 2^-k."""
    weights = binomial_weights(trials, chance.denominator - chance.numerator, chance.numerator)
    t, tail, total = trials, 0, chance.denominator**trials
    while t > 0 and (tail := tail + weights[t]) << k <= total:
        t -= 1
    return t


def _tightest(
    model_at: Callable[[int], Model], useful: Callable[[int], bool], delta: Fraction | None, route: Route
) -> tuple[int, list[int]] | None:
    """Larger k are easier, until the thresholds stop being useful."""
    most = next((k for k in range(_RAREST, 0, -1) if useful(k)), 0)
    for k in range(least_certified(model_at, 1, most + 1, route.control), most + 1):
        if useful(k) and (values := route.values(model_at(k), delta)) is not None:
            return k, values
    return None


def _crowded(graph: Partitioned, number: dict[int, int], scores: tuple[int, ...], t: int) -> list[Sum]:
    return [_count([number[u] for u in row], scores, 0, t) for row in graph.adjacent.values() if len(row) > t]


def reduce_degree(
    graph: Partitioned, weights: Weights | None, ratio: int, route: Route
) -> Partitioned | None:
    """Lemma 7.1 and Proposition 7.2: keep about half the vertices, with a smaller Δ, b >= ratio * Δ, and about the
    same average weight. The blocks have equal sizes."""
    half, number = Fraction(1, 2), {vertex: index for index, vertex in enumerate(graph.block_of)}

    def limits(k: int) -> tuple[int, int]:
        return graph.size - quantile(graph.size, half, k), quantile(graph.degree, half, k)

    def model_at(k: int) -> Model:
        size, degree = limits(k)
        sparse = [
            _count([number[v] for v in block], (0, 1), size, graph.size - size) for block in graph.blocks
        ]
        dropped = [
            (Table((index,), ((0,),)), weights[v]) for v, index in number.items() if weights and weights[v]
        ]
        return from_events(
            [FAIR_BIT] * len(number), [*sparse, *_crowded(graph, number, (0, 1), degree)], dropped
        )

    found = _tightest(
        model_at,
        lambda k: graph.degree > limits(k)[1] and limits(k)[0] >= ratio * max(1, limits(k)[1]),
        _WEIGHT_DELTA,
        route,
    )
    if found is None:
        return None
    kept = graph.within([[v for v in block if found[1][number[v]]] for block in graph.blocks])
    reduced = kept.heaviest(kept.size, weights)
    sizes = f"b {graph.size} to {reduced.size}, Δ {graph.degree} to {reduced.degree}"
    route.stages.append(Stage("degree reduction", 1, len(number), f"{sizes}; tails of 2^-{found[0]}"))
    return reduced


def halve(graph: Partitioned, ratio: int, route: Route) -> tuple[Partitioned, Partitioned] | None:
    """Proposition 8.3: two halves of each block, with a smaller Δ and b >= ratio * Δ in both.

    A vertex goes to the first half, to the second, or stays free to fill up either. The blocks have equal sizes.
    """
    small, number = graph.size // 2, {vertex: index for index, vertex in enumerate(graph.block_of)}

    def limits(k: int) -> tuple[int, int]:
        """Each half's chance, in 128ths, and the degree that follows."""
        share = next((n for n in range(64, 0, -1) if quantile(graph.size, Fraction(n, 128), k) <= small), 0)
        return share, quantile(graph.degree, 1 - Fraction(share, 128), k)

    def model_at(k: int) -> Model:
        share, degree = limits(k)
        full = [
            _count([number[v] for v in block], scores, 0, small)
            for block in graph.blocks
            for scores in ((1, 0, 0), (0, 1, 0))
        ]
        crowded = [
            event for scores in ((1, 0, 1), (0, 1, 1)) for event in _crowded(graph, number, scores, degree)
        ]
        return from_events(
            [Variable(3, (share, share, 128 - 2 * share), 128)] * len(number), [*full, *crowded]
        )

    if small < ratio or not (
        found := _tightest(
            model_at, lambda k: limits(k)[1] < graph.degree and ratio * limits(k)[1] <= small, None, route
        )
    ):
        return None
    ordered = [sorted(block, key=lambda v: (0, 2, 1)[found[1][number[v]]]) for block in graph.blocks]
    first, second = (
        graph.within([block[:-small] for block in ordered]),
        graph.within([block[-small:] for block in ordered]),
    )
    sizes = (
        f"b {graph.size} to {first.size} and {small}, Δ {graph.degree} to {max(first.degree, second.degree)}"
    )
    route.stages.append(Stage("halving", 1, len(number), f"{sizes}; tails of 2^-{found[0]}"))
    return first, second
