"""A compiled reader for the clauses of large, clean DIMACS files. On anything unusual it gives up.

Its caller then turns to the checkers' reader, which words the error. Only searches use this one.
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Ints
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

_HASH_FACTOR = 0x2545F491
_HASH_MASK = 2**32 - 1
_NUMBER_BITS = 28
"""A slot of the hash table holds a clause's hash above this many bits for its number, counted from 1."""
_NUMBER_MASK = 2**_NUMBER_BITS - 1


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


@helper
def _keep_if_new(start: Ints, literals: Ints, kept: int, size: int, table: Ints) -> bool:
    """Add the `size` literals that follow the `kept` clauses as another clause, unless they repeat one."""
    base = start[kept]
    code = 0
    for k in range(size):
        code = ((code + literals[base + k]) * _HASH_FACTOR + (code >> 15)) & _HASH_MASK
    slot = (code ^ code >> 13) & (len(table) - 1)
    while table[slot]:
        other = (table[slot] & _NUMBER_MASK) - 1
        if table[slot] >> _NUMBER_BITS == code and start[other + 1] - start[other] == size:
            k = 0
            while k < size and literals[start[other] + k] == literals[base + k]:
                k += 1
            if k == size:
                return False
        slot = (slot + 1) & (len(table) - 1)
    table[slot] = code << _NUMBER_BITS | (kept + 1)
    start[kept + 1] = base + size
    return True


@kernel
def _distinct_clauses(stream: Ints, start: Ints, literals: Ints, table: Ints, keys: Ints) -> int:
    """Fill `start` and `literals`. Returns the number of clauses kept, or _UNUSUAL."""
    kept = wide(0)
    first = wide(0)
    for last in range(len(stream)):
        if stream[last] != 0:
            continue
        if last - first > _LONGEST_CLAUSE:
            return _UNUSUAL
        size = _sort_clause(stream, first, last, keys, literals, start[kept])
        first = last + 1
        if size != _TAUTOLOGY and _keep_if_new(start, literals, kept, size, table):
            kept += 1
    return kept


def scan_clauses(data: bytes, offset: int, variables: int, declared: int) -> Scanned | None:
    """Read the clauses that follow a header, which ends at `offset` and declares these two numbers.

    Returns None unless the rest is exactly that many clauses on those variables, in plain decimals, and comments.
    """
    if declared > _NUMBER_MASK or variables > np.iinfo(np.int32).max:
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
    table = np.zeros(1 << (3 * declared // 2).bit_length(), np.int64)  # at most two thirds full
    kept = _distinct_clauses(stream, start, literals, table, np.empty(_LONGEST_CLAUSE, np.int64))
    if kept == _UNUSUAL:
        return None
    return Scanned(start[: kept + 1], literals[: start[kept]], stream)
