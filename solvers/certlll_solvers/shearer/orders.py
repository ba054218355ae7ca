"""Orders on the vertices of a graph: for sweeping it, and for eliminating it with small borders."""

import heapq
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from ..arrays import Ints, Ragged, starts

Neighbors = Sequence[set[int]]
_WIDEST = 1000


def _matrix(graph: Ragged) -> Any:
    return csr_matrix(
        (np.ones(len(graph.items), np.int8), graph.items, graph.start), (len(graph), len(graph))
    )


def components(graph: Ragged) -> Ragged:
    count, label = connected_components(_matrix(graph), directed=False)
    return Ragged(starts(np.bincount(label, minlength=count)), np.argsort(label, kind="stable"))


def sweep_order(graph: Ragged) -> Ints:
    """Breadth first from a vertex of least degree, reversed."""
    return np.asarray(reverse_cuthill_mckee(_matrix(graph), symmetric_mode=True), np.int64)


def _greedy(neighbors: Neighbors, *, by_fill: bool) -> list[int] | None:
    """Always eliminate a vertex of least degree, or one whose elimination adds the fewest edges."""
    around = [set(row) for row in neighbors]

    def key(v: int) -> tuple[int, int, int]:
        fill = sum(len(around[v] - around[u]) - 1 for u in around[v]) if by_fill else 0
        return fill, len(around[v]), v

    current = {v: key(v) for v in range(len(around))}
    heap, order, work = sorted(current.values()), [], 0
    while heap:
        entry = heapq.heappop(heap)
        if current.get(v := entry[2]) != entry:
            continue
        del current[v]
        order.append(v)
        for u in around[v]:
            around[u] |= around[v]
            around[u] -= {u, v}
        if (work := work + len(around[v]) ** (3 if by_fill else 2)) > 20_000_000:
            return None
        for u in around[v]:
            current[u] = key(u)
            heapq.heappush(heap, current[u])
    return order


def borders(neighbors: Neighbors, order: Sequence[int]) -> Iterator[set[int]]:
    """For each vertex in turn: the later vertices adjacent to its component among those so far."""
    position = {v: k for k, v in enumerate(order)}
    handed: dict[int, set[int]] = {}
    for v in order:
        border = {u for u in neighbors[v] if position[u] > position[v]} | handed.pop(v, set())
        border.discard(v)
        if border:
            handed.setdefault(min(border, key=position.__getitem__), set()).update(border)
        yield border


def _estimate(neighbors: Neighbors, order: Sequence[int], limit: float) -> float:
    """A bound on the number of stable subsets of all borders, from covering each border with cliques."""
    total = 0.0
    for border in borders(neighbors, order):
        subsets = 1.0
        while border and total + subsets <= limit:
            size, candidates = 0, border
            while candidates:
                border.remove(member := min(candidates))
                size, candidates = size + 1, candidates & neighbors[member]
            subsets *= size + 1
        if (total := total + subsets) > limit:
            return np.inf
    return total


def elimination_order(graph: Ragged, limit: float) -> list[int] | None:
    """The best of some heuristic orders, or None if all need more than about `limit` table entries."""
    if np.diff(graph.start).min(initial=0) > _WIDEST:
        return None
    neighbors = [set(row) for row in graph.tolist()]
    best = None

    def candidates() -> Iterator[list[int] | None]:
        yield _greedy(neighbors, by_fill=False)
        if limit > 50 * len(graph):  # otherwise the first was good enough
            yield list(range(len(graph)))
            yield (sweep := sweep_order(graph).tolist())
            yield sweep[::-1]
            yield _greedy(neighbors, by_fill=True)

    for order in candidates():
        if order is not None and (size := _estimate(neighbors, order, limit)) < limit:
            best, limit = order, size
    return best
