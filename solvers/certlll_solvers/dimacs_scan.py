"""A compiled reader for the clauses of large, clean DIMACS files. On anything unusual it gives up.

Its caller then turns to the checkers' reader, which words the error. Only searches use this one.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Ints, Ragged
from .jit import helper, kernel, wide

_LONGEST_CLAUSE = 1000
"""Sorting a clause takes quadratic time, so a longer one is left to the other reader."""
_MOST_DIGITS = 10
"""Enough for any 32-bit literal, and too few to overflow 64 bits."""
_UNUSUAL = -1
_TAUTOLOGY = -1

_TAB = ord("\t")
_NEWLINE = ord("\n")
_SPACE = ord(" ")
_MINUS = ord("-")
_ZERO = ord("0")
_NINE = ord("9")
_COMMENT = ord("c")

_HASH_FACTOR = 0x2545F4914F6CDD1D


@dataclass(frozen=True)
class Scanned:
    """The distinct clauses that are no tautologies: clause i is `literals[start[i]:start[i+1]]`.

    The literals of a clause are distinct, and in order of their variables.
    """

    start: Ints
    literals: Ints
    stream: Ints
    """All literals and closing zeros, as the file has them, in 32 bits each."""


@kernel
def _scan(text: Ints, variables: int, stream: Ints) -> int:
    """Write the literals and closing zeros to `stream`. Returns their number, or _UNUSUAL."""
    position = 0
    count = 0
    end = len(text)
    while position < end:
        byte = text[position]
        if byte == _SPACE or byte == _NEWLINE or byte == _TAB:  # noqa: SIM109
            position += 1
        elif byte == _COMMENT and (position == 0 or text[position - 1] == _NEWLINE):
            while position < end and text[position] != _NEWLINE:
                position += 1
        else:
            minus_signs = int(byte == _MINUS)  # as a number, since a branch on the sign is unpredictable
            position += minus_signs
            first = position
            value = 0
            while position < end and _ZERO <= text[position] <= _NINE and position - first < _MOST_DIGITS:
                value = 10 * value + (text[position] - _ZERO)
                position += 1
            if position == first or value > variables or (position < end and text[position] > _SPACE):
                return _UNUSUAL
            if text[first] == _ZERO and position - first + minus_signs > 1:  # such as 07 or -0
                return _UNUSUAL
            stream[count] = value * (1 - 2 * minus_signs)
            count += 1
    return count


@helper
def _sort_clause(stream: Ints, first: int, last: int, keys: Ints, out: Ints, base: int) -> int:
    """Copy a clause to `out[base:]` in order of variables, without repeats. Returns its length, or _TAUTOLOGY."""
    size = last - first
    for k in range(size):
        keys[k] = abs(stream[first + k]) * size + k
    for k in range(size):  # counting ranks has no branch to mispredict
        rank = 0
        for other in range(size):
            rank += keys[other] < keys[k]
        out[base + rank] = stream[first + k]
    kept = min(size, 1)
    for k in range(1, size):
        literal = out[base + k]
        previous = out[base + kept - 1]
        if literal == -previous:
            return _TAUTOLOGY
        out[base + kept] = literal
        kept += literal != previous
    return kept


@kernel
def _sort_clauses(stream: Ints, start: Ints, literals: Ints, codes: Ints, keys: Ints) -> int:
    """Fill `start` and `literals` with the clauses that are no tautologies, and `codes` with a hash of each.

    Returns their number, or _UNUSUAL.
    """
    kept = wide(0)
    first = wide(0)
    for last in range(len(stream)):
        if stream[last] != 0:
            continue
        if last - first > _LONGEST_CLAUSE:
            return _UNUSUAL
        size = _sort_clause(stream, first, last, keys, literals, start[kept])
        first = last + 1
        if size == _TAUTOLOGY:
            continue
        code = np.uint64(size + 1) * np.uint64(_HASH_FACTOR)
        for k in range(start[kept], start[kept] + size):
            code = ((code ^ code >> np.uint64(31)) + np.uint64(literals[k])) * np.uint64(_HASH_FACTOR)
        codes[kept] = code
        start[kept + 1] = start[kept] + size
        kept += 1
    return kept


@kernel
def _are_equal(start: Ints, literals: Ints, some: Ints, others: Ints) -> bool:
    """Whether each of some clauses equals its counterpart among the others."""
    for pair in range(len(some)):
        first = start[some[pair]]
        other = start[others[pair]]
        size = start[some[pair] + 1] - first
        if size != start[others[pair] + 1] - other:
            return False
        for k in range(size):
            if literals[first + k] != literals[other + k]:
                return False
    return True


def _without_repeats(clauses: Ragged, codes: Ints) -> Ragged | None:
    """The first of each clause. None if two clauses differ and have the same hash."""
    ordered = np.sort(codes)  # far quicker than a hash table, each of whose reads would miss the cache
    if (ordered[1:] != ordered[:-1]).all():
        return clauses
    _, first, group = np.unique(codes, return_index=True, return_inverse=True)
    repeats = np.flatnonzero(first[group] != np.arange(len(codes)))
    if not _are_equal(clauses.start, clauses.items, repeats, first[group[repeats]]):
        return None
    return clauses.take(np.sort(first))


def scan_clauses(data: bytes, offset: int, variables: int, declared: int) -> Scanned | None:
    """Read the clauses that follow a header, which ends at `offset` and declares these two numbers.

    Returns None unless the rest is exactly that many clauses on those variables, in plain decimals, and comments.
    """
    if max(declared, variables) > np.iinfo(np.int32).max:
        return None
    stream = np.empty(len(data) // 2 + 1, np.int32)
    count = _scan(np.frombuffer(data, np.uint8)[offset:], variables, stream)
    if count in (_UNUSUAL, 0):
        return None
    stream = stream[:count]
    if stream[-1] != 0 or count - np.count_nonzero(stream) != declared:
        return None
    start = np.zeros(declared + 1, np.int64)
    literals = np.empty(count - declared, np.int32)
    codes = np.empty(declared, np.uint64)
    kept = _sort_clauses(stream, start, literals, codes, np.empty(_LONGEST_CLAUSE, np.int64))
    if kept == _UNUSUAL:
        return None
    distinct = _without_repeats(Ragged(start[: kept + 1], literals[: start[kept]]), codes[:kept])
    return None if distinct is None else Scanned(distinct.start, distinct.items, stream)
