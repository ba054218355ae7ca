"""Graphs for the applications, on vertices from 0. Impossible parameters raise ValueError."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints
from ..generators import regular_hypergraph, require, require_size, shuffled

_WEIGHTS = 100
"""A random weight is a whole number below this."""
_HEAVY = 1000
"""Added to the weight of a heavy vertex: far more than any random weight."""


@dataclass(frozen=True)
class Generated:
    """A graph with a row for each edge, and for some families its blocks and a weight for each vertex."""

    vertices: int
    edges: Ints
    blocks: list[list[int]] | None = None
    weights: list[int] | None = None


def grid(rows: int, columns: int) -> Generated:
    """A rectangle of the square lattice."""
    require_size(4 * rows * columns)
    number = np.arange(rows * columns).reshape(rows, columns)
    across = np.stack([number[:, :-1].ravel(), number[:, 1:].ravel()], axis=1)
    down = np.stack([number[:-1].ravel(), number[1:].ravel()], axis=1)
    return Generated(rows * columns, np.concatenate([across, down]))


def regular(vertices: int, degree: int, seed: int) -> Generated:
    """A random simple graph in which every vertex has this degree."""
    require(vertices * degree % 2 == 0, "vertices * degree must be even")
    return Generated(vertices, regular_hypergraph(2, degree, vertices, seed) - 1)


def _weights(count: int, seed: int) -> list[int]:
    return list((np.random.PCG64(seed).jumped().random_raw(count) % np.uint64(_WEIGHTS)).tolist())


def partitioned(parts: int, size: int, degree: int, seed: int) -> Generated:
    """A random regular graph, cut into blocks of consecutive vertices, with random weights."""
    graph = regular(parts * size, degree, seed)
    blocks = np.arange(parts * size).reshape(parts, size).tolist()
    return Generated(graph.vertices, graph.edges, blocks, _weights(graph.vertices, seed))


def _bicliques(left: Ints, right: Ints) -> Ints:
    """Join each row of `left` completely to that of `right`."""
    degree = left.shape[1]
    return np.stack([np.repeat(left, degree, axis=1).ravel(), np.tile(right, degree).ravel()], axis=1)


def bicliques(parts: int, size: int, degree: int, seed: int) -> Generated:
    """Each side of each K_{Δ,Δ} lies in one block. A block's first side is heavy, and faces another heavy side."""
    require(
        size >= degree and parts % 2 == 0, "it needs an even number of parts, of size at least the degree"
    )
    require_size(parts * size * degree)
    bits = np.random.PCG64(seed)
    number = np.arange(parts * size).reshape(parts, size)
    edges = []
    for first in range(0, size - degree + 1, degree):
        sides = number[shuffled(np.arange(parts), bits), first : first + degree]
        edges.append(_bicliques(sides[::2], sides[1::2]))
    weights = _weights(parts * size, seed)
    for vertex in number[:, :degree].ravel().tolist():
        weights[vertex] += _HEAVY
    return Generated(parts * size, np.concatenate(edges), number.tolist(), weights)


def without_transversal(degree: int) -> Generated:
    """2Δ blocks of size 2Δ-1 on disjoint copies of K_{Δ,Δ}, which show that b >= 2Δ is tight (Szabó and Tardos)."""
    require_size(4 * degree**3)
    sides = np.arange((4 * degree - 2) * degree).reshape(-1, degree)
    unused = sides.tolist()
    blocks = [unused.pop(), unused.pop()]
    while unused:  # share out a block that is too small between the sides of the next biclique
        small = next(block for block in blocks if len(block) < 2 * degree - 1)
        blocks.remove(small)
        blocks += [unused.pop() + small[: degree - 1], unused.pop() + small[degree - 1 :]]
    return Generated(sides.size, _bicliques(sides[::2], sides[1::2]), blocks)
