"""The loops of the search for a covering array.

An entry is a symbol in a column, numbered column * symbols + symbol. A tuple is t entries of different columns.
A set of rows is a row of words, with a bit for each.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..jit import helper, kernel, wide

MISSING = 0
REPAIRS = 1
_RANDOM = 2
"""The places in `State.counts`."""
_WORD = 63
"""The bits used in a word, which is signed."""
_MOST_MISSING = 2**18
"""Further missing tuples are left for the next scan."""
_MOST_CANDIDATES = 24
"""A repair compares this many rows. More are slower, and find little better."""
_TENURE = 5
"""A cell keeps its symbol for this many repairs, or the next would often undo the last."""
_MODULUS = 2**31 - 1
_MULTIPLIER = 48_271
"""These two are Park and Miller's generator."""


class State(NamedTuple):
    array: Ints
    symbols: int
    rows_with: Ints
    """For each entry, the set of rows that have it."""
    missing: Ints
    """Tuples that were missing when they were noted. Some may be covered by now."""
    counts: Ints
    """The number of those tuples, the number of repairs, and the state of the random numbers."""
    frozen_until: Ints
    """For each cell, the repair from which it may change again."""
    target: Ints
    """The tuple that is being repaired."""
    chosen: Ints
    """Room for the columns of a tuple."""
    shared: Ints
    """Room for a set of rows."""


def start(array: Ints, symbols: int, strength: int, generator: np.random.Generator) -> State:
    rows, columns = array.shape
    words = -(-rows // _WORD)
    rows_with = np.zeros((columns * symbols, words), np.int64)
    for row in range(rows):
        rows_with[np.arange(columns) * symbols + array[row], row // _WORD] |= 1 << row % _WORD
    return State(
        array=np.ascontiguousarray(array),
        symbols=symbols,
        rows_with=rows_with,
        missing=np.zeros((_MOST_MISSING, strength), np.int64),
        counts=np.array([0, 0, generator.integers(1, _MODULUS)], np.int64),
        frozen_until=np.zeros(array.shape, np.int64),
        target=np.zeros(strength, np.int64),
        chosen=np.zeros(strength, np.int64),
        shared=np.zeros(words, np.int64),
    )


@helper
def _random_below(counts: Ints, bound: int) -> int:
    counts[_RANDOM] = counts[_RANDOM] * _MULTIPLIER % _MODULUS
    return int(counts[_RANDOM] % bound)


@helper
def _none_has(shared: Ints, rows_with: Ints, entry: int) -> bool:
    """Whether no row of the set `shared` has the entry."""
    for word in range(len(shared)):  # noqa: SIM110 (a kernel cannot have a generator)
        if shared[word] & rows_with[entry, word]:
            return False
    return True


@helper
def _advance(prefix: Ints, length: int, columns: int, symbols: int) -> bool:
    """Go to the next entries in increasing columns that leave a later column free. False if these were the last."""
    for place in range(length - 1, -1, -1):
        if prefix[place] + 1 < (columns - length + place) * symbols:
            prefix[place] += 1
            for later in range(place + 1, length):
                prefix[later] = (prefix[later - 1] // symbols + 1) * symbols
            return True
    return False


@kernel
def scan(state: State, prefix: Ints, most_work: int) -> bool:
    """Note the missing tuples that start with `prefix` or a later one. False if it must be called again to finish."""
    rows_with = state.rows_with
    shared = state.shared
    length = len(prefix)
    work = 0
    while work < most_work:
        for word in range(len(shared)):
            shared[word] = -1
            for entry in prefix:
                shared[word] &= rows_with[entry, word]
        first = (prefix[length - 1] // state.symbols + 1) * state.symbols if length else 0
        for entry in range(first, len(rows_with)):
            if _none_has(shared, rows_with, entry):
                count = state.counts[MISSING]
                if count == len(state.missing):
                    return True
                for place in range(length):
                    state.missing[count, place] = prefix[place]
                state.missing[count, length] = entry
                state.counts[MISSING] += 1
        work += len(rows_with) - first + len(shared)
        if not _advance(prefix, length, state.array.shape[1], state.symbols):
            return True
    return False


@helper
def _entry(state: State, row: int, column: int) -> int:
    return int(column * state.symbols + state.array[row, column])


@helper
def _other_entry(state: State, row: int, column: int, other: int) -> int:
    """The row's entry in another column. `other` numbers the columns without `column`."""
    return _entry(state, row, other + (other >= column))


@kernel
def _losses(state: State, row: int, column: int, enough: int, noting: int) -> tuple[int, int]:
    """How many tuples through a cell only its own row has, and the work. The count may stop at `enough`.

    With `noting`, they are entered as missing. The strength is at least 2: at 1, the first array lacks nothing.
    """
    length = len(state.target) - 2  # the columns beside the cell's own and the last
    others = state.array.shape[1] - 1
    chosen = state.chosen
    shared = state.shared
    for place in range(length):
        chosen[place] = place
    lost = 0
    work = 0
    while True:
        for word in range(len(shared)):
            shared[word] = state.rows_with[_entry(state, row, column), word]
            for place in range(length):
                shared[word] &= state.rows_with[_other_entry(state, row, column, chosen[place]), word]
        shared[row // _WORD] ^= 1 << row % _WORD
        first = chosen[length - 1] + 1 if length else 0
        for last in range(first, others):
            if _none_has(shared, state.rows_with, _other_entry(state, row, column, last)):
                lost += 1
                count = state.counts[MISSING]
                if noting and count < len(state.missing):
                    chosen[length] = last
                    for place in range(length + 1):
                        state.missing[count, place] = _other_entry(state, row, column, chosen[place])
                    state.missing[count, length + 1] = _entry(state, row, column)
                    state.counts[MISSING] += 1
        work += others - first + len(shared)
        if lost >= enough or not _advance(chosen, length, others, 1):
            return lost, work


@helper
def _differences(state: State, row: int) -> tuple[int, bool]:
    """How many cells of a row differ from the target, and whether one of those is frozen."""
    count = 0
    is_frozen = False
    for entry in state.target:
        column = entry // state.symbols
        if _entry(state, row, column) != entry:
            count += 1
            is_frozen |= state.frozen_until[row, column] > state.counts[REPAIRS]
    return count, is_frozen


@helper
def _best_row(state: State, nearest: int) -> tuple[int, int]:
    """Among some rows that differ from the target in `nearest` cells, the one that loses least; and the work."""
    rows = len(state.array)
    best = _random_below(state.counts, rows)  # it stands if all of them are frozen
    first = best
    fewest = _MODULUS
    candidates = 0
    work = 0
    for step in range(rows):
        row = (first + step) % rows
        count, is_frozen = _differences(state, row)
        if is_frozen or count > nearest:
            continue
        lost = 0
        for entry in state.target:
            column = entry // state.symbols
            if _entry(state, row, column) != entry:
                more, spent = _losses(state, row, column, fewest - lost, wide(False))
                lost += more
                work += spent
        if lost < fewest:
            fewest = lost
            best = row
        candidates += 1
        if fewest == 0 or candidates == _MOST_CANDIDATES:
            break
    return best, work


@kernel
def repair(state: State, most_work: int, most_repairs: int) -> int:
    """Cover noted tuples, in random order, until none is left or a budget is spent. Returns the work."""
    counts = state.counts
    work = 0
    while counts[MISSING] and work < most_work and counts[REPAIRS] < most_repairs:
        position = _random_below(counts, counts[MISSING])
        counts[MISSING] -= 1
        for place in range(len(state.target)):
            state.target[place] = state.missing[position, place]
            state.missing[position, place] = state.missing[counts[MISSING], place]
        nearest = len(state.target)
        for row in range(len(state.array)):
            nearest = min(nearest, _differences(state, row)[0])
        work += len(state.array) * len(state.target)
        if nearest == 0:
            continue
        row, spent = _best_row(state, nearest)
        work += spent
        counts[REPAIRS] += 1
        for entry in state.target:
            column = entry // state.symbols
            old_entry = _entry(state, row, column)
            if old_entry != entry:
                work += _losses(state, row, column, wide(_MODULUS), wide(True))[1]
                state.rows_with[old_entry, row // _WORD] ^= 1 << row % _WORD
                state.rows_with[entry, row // _WORD] ^= 1 << row % _WORD
                state.array[row, column] = entry % state.symbols
                state.frozen_until[row, column] = counts[REPAIRS] + _TENURE
    return work
