"""The size of the union of some sets, for many choices of sets from one family, by bit sets.

Where each variable lies in a good share of all events, this counts neighbors far sooner than lists do. The events
are taken a block at a time, so that the bits stay in the processor's cache.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Ints
from .jit import helper, kernel

WORD_BITS = 64
_BLOCK_WORDS = 256


@helper
def _ones(word: np.uint64) -> int:
    """The number of bits set. The compiler knows this pattern, and has one instruction for it."""
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@kernel
def _arrange(start: Ints, variable: Ints, last_row: Ints, arranged: Ints, shared: Ints) -> None:
    """Order each row so that it opens like the one before, for its first `shared` items. Newcomers go last."""
    for row in range(len(shared)):
        first = start[row]
        for k in range(first, start[row + 1]):
            last_row[variable[k]] = row
        used = first
        before = start[max(row - 1, 0)]
        for k in range(before, first):
            if last_row[arranged[k]] == row:
                shared[row] += used - first == k - before
                arranged[used] = arranged[k]
                last_row[arranged[k]] = -1
                used += 1
        for k in range(first, start[row + 1]):
            if last_row[variable[k]] == row:
                arranged[used] = variable[k]
                used += 1


@kernel
def _mark(start: Ints, variable: Ints, first: int, last: int, bits: Ints) -> None:
    """Set the bit of each row from `first` to before `last`, for each of its variables."""
    for place in range(last - first):
        bit = np.uint64(1) << np.uint64(place % WORD_BITS)
        for k in range(start[first + place], start[first + place + 1]):
            bits[variable[k], place // WORD_BITS] |= bit


@kernel
def _add_sizes(start: Ints, arranged: Ints, shared: Ints, bits: Ints, unions: Ints, sizes: Ints) -> None:
    """Count the rows of one block that each row meets. `unions[k]` is for the first k variables of a row."""
    for row in range(len(sizes)):
        width = start[row + 1] - start[row]
        for k in range(shared[row], width):
            own = bits[arranged[start[row] + k]]
            before = unions[k]
            after = unions[k + 1]
            for word in range(len(own)):
                after[word] = before[word] | own[word]
        union = unions[width]
        size = 0
        for word in range(len(union)):
            size += _ones(union[word])
        sizes[row] += size


def rows_met(start: Ints, variable: Ints, progress: Callable[[int, int], None]) -> Ints:
    """For each row of distinct variables, how many rows share one with it, itself included.

    `progress` is told how many rows have been looked for, and how many there are.
    """
    rows = len(start) - 1
    is_used = np.bincount(variable) > 0
    variable = (np.cumsum(is_used, dtype=np.int32) - 1)[variable]
    variables = int(is_used.sum())
    arranged = np.empty_like(variable)
    shared = np.zeros(rows, np.int32)
    _arrange(start, variable, np.full(variables, -1, np.int32), arranged, shared)

    words = min(_BLOCK_WORDS, rows // WORD_BITS + 1)
    unions = np.zeros((np.diff(start).max(initial=0) + 1, words), np.uint64)
    sizes = np.zeros(rows, np.int64)
    for first in range(0, rows, words * WORD_BITS):
        progress(first, rows)
        bits = np.zeros((variables, words), np.uint64)
        _mark(start, variable, first, min(first + words * WORD_BITS, rows), bits)
        _add_sizes(start, arranged, shared, bits, unions, sizes)
    return sizes
