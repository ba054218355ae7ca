"""Families of instances, as rows of numbers. Impossible parameters raise ValueError.

Shuffles sort the raw output of PCG64, whose stream NumPy keeps stable, so a seed means the same everywhere.
"""

from collections import Counter
from itertools import chain, combinations
from math import comb

import numpy as np

from .arrays import Ints

MOST_ENTRIES = 100_000_000
"""A larger instance would take gigabytes as text."""
_MOST_CHOSEN = 40
"""Choosing this many of at least twice as many gives more sets than any limit here, so more need not be counted."""
_SPARE_TRADES = 10_000
_TRADES_PER_REPEAT = 200
"""Far more than a repeat needs, unless nearly all possible edges are in use."""


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise ValueError(cause)


def require_size(entries: int) -> None:
    require(entries <= MOST_ENTRIES, f"that is more than the limit of {MOST_ENTRIES:,} entries")


def _subsets(n: int, k: int) -> int:
    """C(n, k), or a lower bound that is still above every limit, where that is huge."""
    return comb(n, min(k, n - k, _MOST_CHOSEN))


def _divide_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def shuffled(items: Ints, bits: np.random.PCG64) -> Ints:
    return items[np.argsort(bits.random_raw(len(items)), kind="stable")]


def balanced_sets(count: int, size: int, points: int, bits: np.random.PCG64) -> Ints:
    """Random sets of distinct points from 0, in which the points occur equally often, give or take one.

    Shuffled copies of all points follow one another. A set that straddles two copies swaps its repeats for
    later points of the second copy.
    """
    require(size <= points, f"a set of {size} needs at least that many variables, and there are {points}")
    require_size(count * size)
    copies = _divide_up(count * size, points)
    keys = bits.random_raw(copies * points).reshape(copies, points)
    slots = np.argsort(keys, axis=1, kind="stable").astype(np.int32).ravel()
    for border in range(points, count * size, points):
        before = slots[border - border % size : border]
        if len(before):
            copy = slots[border : border + points]
            early = np.flatnonzero(~np.isin(copy, before))[: size - len(before)]
            copy[:] = np.concatenate([copy[early], np.delete(copy, early)])
    sets = slots[: count * size].reshape(count, size)
    return sets[shuffled(np.arange(count), bits)]


def bounded_sat(k: int, occurrences: int, clauses: int, seed: int) -> tuple[int, Ints]:
    """Variables and clauses of a random k-CNF in which no variable occurs more often than stated."""
    bits = np.random.PCG64(seed)
    require_size(k * clauses)
    variables = max(k, _divide_up(clauses * k, occurrences))
    rows = balanced_sets(clauses, k, variables, bits) + 1
    negative = (bits.random_raw(rows.size) & np.uint64(1)).reshape(rows.shape) == 1
    return variables, np.where(negative, -rows, rows)


def regular_hypergraph(k: int, degree: int, vertices: int, seed: int) -> Ints:
    """Edges of k vertices, with each vertex in `degree` of them, all distinct."""
    require(vertices * degree % k == 0, f"vertices * degree must be a multiple of k = {k}")
    bits = np.random.PCG64(seed)
    edges = np.sort(balanced_sets(vertices * degree // k, k, vertices, bits), axis=1)
    require(degree <= _subsets(vertices - 1, k - 1), "there are not that many distinct edges")
    return _without_repeats(edges, bits) + 1


def _without_repeats(edges: Ints, bits: np.random.PCG64) -> Ints:
    """Trade vertices between a repeated edge and random others, never making more repeats."""
    size = edges.shape[1]
    rows = [tuple(row) for row in edges.tolist()]
    copies = Counter(rows)
    repeated = [index for index, row in enumerate(rows) if copies[row] > 1]
    for _ in range(_SPARE_TRADES + _TRADES_PER_REPEAT * len(repeated)):
        while repeated and copies[rows[repeated[-1]]] == 1:
            repeated.pop()
        if not repeated:
            return np.array(rows, np.int32).reshape(edges.shape)
        own = repeated[-1]
        other, own_place, other_place = bits.random_raw(3).tolist()
        other %= len(rows)
        traded = {rows[own][own_place % size], rows[other][other_place % size]}
        new_own = tuple(sorted(set(rows[own]) ^ traded))
        new_other = tuple(sorted(set(rows[other]) ^ traded))
        if len(new_own) == len(new_other) == size and min(copies[new_own], copies[new_other]) == 0:
            copies.subtract([rows[own], rows[other]])
            copies.update([new_own, new_other])
            rows[own] = new_own
            rows[other] = new_other
            repeated.append(other)
    raise ValueError("found no way to make all edges distinct. Use more vertices")


def ramsey(n: int, k: int) -> tuple[int, Ints]:
    """The edges of K_n as vertices, in lexicographic order, and a hyperedge for each K_k."""
    require(2 <= k <= n, "k must be from 2 to n")
    require_size(max(n * n, _subsets(n, k) * comb(k, 2)))
    number = np.zeros((n, n), np.int32)
    number[np.triu_indices(n, 1)] = np.arange(1, comb(n, 2) + 1)
    cliques = np.fromiter(chain.from_iterable(combinations(range(n), k)), np.int32).reshape(-1, k)
    first, second = np.triu_indices(k, 1)
    return comb(n, 2), number[cliques[:, first], cliques[:, second]]


def van_der_waerden(n: int, k: int) -> Ints:
    """The arithmetic progressions of k terms within 1..n."""
    require(2 <= k <= n, "k must be from 2 to n")
    require_size(n * n * k // (2 * (k - 1)))
    terms = np.arange(k, dtype=np.int32)
    progressions = []
    for step in range(1, (n - 1) // (k - 1) + 1):
        first_terms = np.arange(1, n - (k - 1) * step + 1, dtype=np.int32)
        progressions.append(first_terms[:, None] + step * terms)
    return np.concatenate(progressions)
