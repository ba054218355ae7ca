"""Orders on the vertices of a graph: for sweeping it, and for eliminating it with small borders."""

import heapq
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from ..arrays import Ints, Ragged, starts

Neighbors = Sequence[set[int]]
_WIDEST = 1000
"""If every vertex has more neighbors than this, even looking for an order costs too much."""
_MOST_WORK = 20_000_000
"""Set operations after which a greedy order is given up: some seconds, and a sign of wide borders."""
_GOOD_ENTRIES_PER_VERTEX = 50
"""An order with tables this small is not worth improving."""


class _Priority(NamedTuple):
    fill: int
    degree: int
    vertex: int


def _matrix(graph: Ragged) -> Any:
    return csr_matrix(
        (np.ones(len(graph.items), np.int8), graph.items, graph.start), (len(graph), len(graph))
    )


def components(graph: Ragged) -> Ragged:
    """The vertices of each connected component."""
    count, label = connected_components(_matrix(graph), directed=False)
    return Ragged(starts(np.bincount(label, minlength=count)), np.argsort(label, kind="stable"))


def sweep_order(graph: Ragged) -> Ints:
    """Breadth first from a vertex of least degree, reversed."""
    return np.asarray(reverse_cuthill_mckee(_matrix(graph), symmetric_mode=True), np.int64)


def _greedy(neighbors: Neighbors, limit: float, *, by_fill: bool) -> list[int] | None:
    """Always eliminate a vertex of least degree, or one whose elimination adds the fewest edges.

    None if that takes too long, or meets a border with more than about `limit` stable subsets.
    """
    around = [set(row) for row in neighbors]

    def priority(vertex: int) -> _Priority:
        own = around[vertex]
        fill = sum(len(own - around[other]) - 1 for other in own) if by_fill else 0
        return _Priority(fill, len(own), vertex)

    current = {vertex: priority(vertex) for vertex in range(len(around))}
    heap = sorted(current.values())
    order = []
    work = 0
    while heap:
        entry = heapq.heappop(heap)
        vertex = entry.vertex
        if current.get(vertex) != entry:  # it is out of date
            continue
        if _is_too_wide(around[vertex], neighbors, limit):
            return None
        del current[vertex]
        order.append(vertex)
        for other in around[vertex]:
            around[other] |= around[vertex]
            around[other] -= {other, vertex}
        work += len(around[vertex]) ** (3 if by_fill else 2)
        if work > _MOST_WORK:
            return None
        for other in around[vertex]:
            current[other] = priority(other)
            heapq.heappush(heap, current[other])
    return order


def borders(neighbors: Neighbors, order: Sequence[int]) -> Iterator[set[int]]:
    """For each vertex in turn: the later vertices adjacent to its component among those so far."""
    position = {vertex: index for index, vertex in enumerate(order)}
    handed: dict[int, set[int]] = {}  # to the first vertex of each border, the whole border
    for vertex in order:
        later = {other for other in neighbors[vertex] if position[other] > position[vertex]}
        border = later | handed.pop(vertex, set())
        border.discard(vertex)
        if border:
            handed.setdefault(min(border, key=position.__getitem__), set()).update(border)
        yield border


def _remove_clique(vertices: set[int], neighbors: Neighbors) -> int:
    """Take a greedy clique out of a set of vertices, and return its size."""
    size = 0
    candidates = vertices
    while candidates:
        member = min(candidates)
        vertices.remove(member)
        size += 1
        candidates = candidates & neighbors[member]
    return size


def _stable_subsets(border: set[int], neighbors: Neighbors, limit: float) -> float:
    """A bound on their number, from covering the border with cliques. It stops once it is past the limit."""
    uncovered = set(border)
    subsets = 1.0
    while uncovered and subsets <= limit:
        subsets *= _remove_clique(uncovered, neighbors) + 1
    return subsets


def _is_too_wide(border: set[int], neighbors: Neighbors, limit: float) -> bool:
    return 2 ** len(border) > limit and _stable_subsets(border, neighbors, limit) > limit


def _estimate(neighbors: Neighbors, order: Sequence[int], limit: float) -> float:
    """A bound on the number of stable subsets of all borders. Past the limit, it is infinite."""
    total = 0.0
    for border in borders(neighbors, order):
        total += _stable_subsets(border, neighbors, limit - total)
        if total > limit:
            return np.inf
    return total


def _further_orders(graph: Ragged, neighbors: Neighbors, limit: float) -> Iterator[list[int] | None]:
    yield list(range(len(graph)))
    sweep = sweep_order(graph).tolist()
    yield sweep
    yield sweep[::-1]
    yield _greedy(neighbors, limit, by_fill=True)


def elimination_order(graph: Ragged, limit: float) -> list[int] | None:
    """The best of some heuristic orders, or None if all need more than about `limit` table entries."""
    if np.diff(graph.start).min(initial=0) > _WIDEST:
        return None
    neighbors = [set(row) for row in graph.tolist()]
    if neighbors and all(_is_too_wide(first_border, neighbors, limit) for first_border in neighbors):
        return None
    best = None

    def consider(order: list[int] | None) -> None:
        nonlocal best, limit
        entries = np.inf if order is None else _estimate(neighbors, order, limit)
        if entries < limit:
            best = order
            limit = entries

    consider(_greedy(neighbors, limit, by_fill=False))
    if limit > _GOOD_ENTRIES_PER_VERTEX * len(graph):
        for order in _further_orders(graph, neighbors, limit):
            consider(order)
    return best
