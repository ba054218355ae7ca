"""Two constructions that make blocks and degrees smaller: degree reduction, and the halving of blocks.

The paper sets their thresholds by Chernoff's bound, for enormous b. Here each bad event gets the tightest threshold
whose exact binomial tail is at most 2^-k, for the least k that a criterion certifies and the method can handle.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache

from ..events import FAIR_BIT, Sum, Table, Variable
from ..events.sum import binomial_weights
from ..model import Model, from_events
from ..stages import Stage
from .lemma import Route, least_certified
from .partition import Partitioned, Weights
from .splitting import count_outside

_LARGEST_K = 60
"""Events as rare as 2^-60 meet a criterion on any graph that fits in memory."""
_WEIGHT_DELTA = Fraction(1, 8)
"""The δ at which a degree reduction keeps the dropped weight near its expectation."""

# In a degree reduction, a vertex has the value 0 if it is dropped and 1 if it is kept.
_DROPPED = 0
_COUNT_KEPT = (0, 1)

# In a halving, a vertex has the value 0 for the first half, 1 for the second, and 2 if it is free.
_COUNT_FIRST = (1, 0, 0)
_COUNT_SECOND = (0, 1, 0)
_COUNT_FIRST_OR_FREE = (1, 0, 1)
_COUNT_SECOND_OR_FREE = (0, 1, 1)
_PLACE_IN_BLOCK = (0, 2, 1)
"""The free vertices stand between the halves, where either can take them."""
_SHARES = 128
"""The chance of each half is a multiple of its inverse, which keeps the exact tails short."""


@cache
def quantile(trials: int, chance: Fraction, k: int) -> int:
    """The least t that a binomial count exceeds with probability at most 2^-k."""
    if chance == 1:
        return trials
    weights = binomial_weights(trials, chance.denominator - chance.numerator, chance.numerator)
    total = chance.denominator**trials
    tail = 0
    for t in range(trials, 0, -1):
        tail += weights[t]
        if tail << k > total:
            return t
    return 0


def _tightest(
    model_at: Callable[[int], Model], useful: Callable[[int], bool], delta: Fraction | None, route: Route
) -> tuple[int, list[int]] | None:
    """The least certified k at which the method succeeds, with its solution.

    Larger k are easier, until the thresholds stop being useful.
    """
    most = next((k for k in range(_LARGEST_K, 0, -1) if useful(k)), 0)
    for k in range(least_certified(model_at, 1, most + 1, route.control), most + 1):
        values = route.values(model_at(k), delta) if useful(k) else None
        if values is not None:
            return k, values
    return None


class _Counts:
    """Bad events on a graph with one variable for each vertex."""

    def __init__(self, graph: Partitioned) -> None:
        self._graph = graph
        self.variable = {vertex: index for index, vertex in enumerate(graph.block_of)}

    def outside(self, vertices: Sequence[int], scores: tuple[int, ...], low: int, high: int) -> Sum:
        """The event that the count among these vertices is outside [low, high]."""
        return count_outside([self.variable[vertex] for vertex in vertices], scores, low, high)

    def crowded(self, scores: tuple[int, ...], most: int) -> list[Sum]:
        """For each vertex that has enough neighbors, the event that their count exceeds `most`."""
        return [
            self.outside(row, scores, 0, most) for row in self._graph.adjacent.values() if len(row) > most
        ]


def reduce_degree(
    graph: Partitioned, weights: Weights | None, ratio: int, route: Route
) -> Partitioned | None:
    """Keep about half the vertices, with a smaller Δ, b >= ratio * Δ, and about the same average weight.

    This is Lemma 7.1 and Proposition 7.2. The blocks have equal sizes.
    """
    counts = _Counts(graph)

    def least_size(k: int) -> int:
        return graph.size - quantile(graph.size, Fraction(1, 2), k)

    def most_degree(k: int) -> int:
        return quantile(graph.degree, Fraction(1, 2), k)

    def useful(k: int) -> bool:
        return most_degree(k) < graph.degree and least_size(k) >= ratio * max(1, most_degree(k))

    def model_at(k: int) -> Model:
        size = least_size(k)
        uneven = [counts.outside(block, _COUNT_KEPT, size, graph.size - size) for block in graph.blocks]
        crowded = counts.crowded(_COUNT_KEPT, most_degree(k))
        dropped = [
            (Table((variable,), ((_DROPPED,),)), weights[vertex])
            for vertex, variable in counts.variable.items()
            if weights and weights[vertex]
        ]
        return from_events([FAIR_BIT] * len(counts.variable), [*uneven, *crowded], dropped)

    found = _tightest(model_at, useful, _WEIGHT_DELTA, route)
    if found is None:
        return None
    k, values = found
    kept = graph.within(
        [
            [vertex for vertex in block if values[counts.variable[vertex]] != _DROPPED]
            for block in graph.blocks
        ]
    )
    reduced = kept.heaviest(kept.size, weights)
    sizes = f"b {graph.size} to {reduced.size}, Δ {graph.degree} to {reduced.degree}"
    route.stages.append(Stage("degree reduction", 1, len(values), f"{sizes}; tails of 2^-{k}"))
    return reduced


def halve(graph: Partitioned, ratio: int, route: Route) -> tuple[Partitioned, Partitioned] | None:
    """Proposition 8.3: two halves of each block, with a smaller Δ and b >= ratio * Δ in both.

    A vertex goes to the first half, to the second, or stays free to fill up either. The blocks have equal sizes.
    """
    half = graph.size // 2
    if half < ratio:
        return None
    counts = _Counts(graph)

    def share(k: int) -> int:
        """The largest chance of each half, in `_SHARES`, at which a half is rarely overfull."""
        options = range(_SHARES // 2, 0, -1)
        return next((n for n in options if quantile(graph.size, Fraction(n, _SHARES), k) <= half), 0)

    def most_degree(k: int) -> int:
        return quantile(graph.degree, 1 - Fraction(share(k), _SHARES), k)

    def useful(k: int) -> bool:
        return most_degree(k) < graph.degree and ratio * most_degree(k) <= half

    def model_at(k: int) -> Model:
        events = [
            counts.outside(block, scores, 0, half)
            for block in graph.blocks
            for scores in (_COUNT_FIRST, _COUNT_SECOND)
        ]
        events += counts.crowded(_COUNT_FIRST_OR_FREE, most_degree(k))
        events += counts.crowded(_COUNT_SECOND_OR_FREE, most_degree(k))
        chances = (share(k), share(k), _SHARES - 2 * share(k))
        return from_events([Variable(3, chances, _SHARES)] * len(counts.variable), events)

    found = _tightest(model_at, useful, None, route)
    if found is None:
        return None
    k, values = found
    place = {vertex: _PLACE_IN_BLOCK[values[variable]] for vertex, variable in counts.variable.items()}
    ordered = [sorted(block, key=place.__getitem__) for block in graph.blocks]
    first = graph.within([block[:-half] for block in ordered])
    second = graph.within([block[-half:] for block in ordered])
    sizes = (
        f"b {graph.size} to {first.size} and {half}, Δ {graph.degree} to {max(first.degree, second.degree)}"
    )
    route.stages.append(Stage("halving", 1, len(values), f"{sizes}; tails of 2^-{k}"))
    return first, second
