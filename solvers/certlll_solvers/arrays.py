"""Array types and helpers for compressed rows (CSR): row i is `items[start[i]:start[i+1]]`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

_HALF_WORD = 32


def starts(lengths: Ints | Sequence[int]) -> Ints:
    """Where rows of these lengths start, and where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def pack(rows: Sequence[Sequence[int]], dtype: type[np.integer[Any]] = np.int32) -> tuple[Ints, Ints]:
    """The starts and the items of some rows."""
    start = starts(list(map(len, rows)))
    return start, np.fromiter(chain.from_iterable(rows), dtype, int(start[-1]))


def owners(start: Ints) -> Ints:
    """The row of each item."""
    return np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))


def positions(start: Ints, rows: Ints) -> Ints:
    """Where the items of the given rows stand, row after row."""
    lengths = start[rows + 1] - start[rows]
    return np.repeat(start[rows] - starts(lengths)[:-1], lengths) + np.arange(lengths.sum())


def row_sums(start: Ints, items: Floats) -> Floats:
    return np.bincount(owners(start), items, len(start) - 1).astype(np.float64)


def pair_keys(first: Ints, second: Ints) -> Ints:
    """One number for each pair of 32-bit numbers that are not negative. The keys sort as the pairs do."""
    return first.astype(np.int64) << _HALF_WORD | second


def _row_hashes(start: Ints, items: Ints) -> Ints:
    """For each row, the sum of a 64-bit hash of each item. It tells multisets apart."""
    totals = np.zeros(len(items) + 1, np.uint64)
    mixed = totals[1:]
    mixed[:] = items
    mixed += np.uint64(1)
    mixed *= np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(31)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(29)
    np.cumsum(totals, out=totals)
    return np.diff(totals[start])


def distinct_rows(start: Ints, items: Ints) -> Ints:
    """One row for each multiset of items."""
    _, first_rows = np.unique(_row_hashes(start, items), return_index=True)
    return first_rows


def row_classes(start: Ints, items: Ints) -> tuple[Ints, Ints]:
    """The `distinct_rows`, and for each row the place among them of the one with the same items."""
    _, first_rows, place = np.unique(_row_hashes(start, items), return_index=True, return_inverse=True)
    return first_rows, place


@dataclass(frozen=True)
class Ragged:
    """Rows of integers. As a graph, row v lists the neighbors of v."""

    start: Ints
    items: Ints

    @classmethod
    def of(cls, rows: Sequence[Sequence[int]]) -> "Ragged":
        return cls(*pack(rows))

    @classmethod
    def of_pair_keys(cls, keys: Ints, rows: int) -> "Ragged":
        """From the increasing `pair_keys` of (row, item)."""
        lengths = np.bincount(keys >> _HALF_WORD, minlength=rows)
        return cls(starts(lengths), (keys & (2**_HALF_WORD - 1)).astype(np.int32))

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, row: int) -> Ints:
        return self.items[self.start[row] : self.start[row + 1]]

    def tolist(self) -> list[list[int]]:
        items = self.items.tolist()
        return [items[first:last] for first, last in pairwise(self.start.tolist())]

    def take(self, rows: Ints) -> "Ragged":
        """These rows, in this order."""
        return Ragged(starts(np.diff(self.start)[rows]), self.items[positions(self.start, rows)])

    def transposed(self, size: int) -> "Ragged":
        """For each item below `size`, the rows that hold it, in increasing order."""
        order = np.argsort(self.items, kind="stable")
        return Ragged(starts(np.bincount(self.items, minlength=size)), owners(self.start)[order])

    def induced(self, vertices: Ints) -> "Ragged":
        """The subgraph on these vertices, renumbered in their order, with each row increasing."""
        number = np.full(len(self), -1, np.int64)
        number[vertices] = np.arange(len(vertices))
        heads = number[self.items[positions(self.start, vertices)]]
        tails = np.repeat(np.arange(len(vertices)), self.start[vertices + 1] - self.start[vertices])
        inside = heads >= 0
        return Ragged.of_pair_keys(np.sort(pair_keys(tails[inside], heads[inside])), len(vertices))
