"""A compiled reader for large, clean DIMACS files. On anything unusual it yields to the checkers' reader.

Only searches use it. `verify` always reads the file with the checkers' own reader.
"""

import re
from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from certlll_checkers import limits
from certlll_solvers.arrays import Ints
from certlll_solvers.jit import helper, kernel, wide

_HEADER = re.compile(rb"^p[ \t]+cnf[ \t]+([0-9]{1,9})[ \t]+([0-9]{1,9})[ \t]*\n", re.MULTILINE)
_LONGEST_CLAUSE = 1000
_TAB, _NEWLINE, _SPACE, _MINUS, _ZERO, _NINE, _COMMENT = b"\t\n -09c"


@dataclass(frozen=True)
class Clauses:
    variables: int
    start: Ints
    literals: Ints
    sha256: str


@kernel
def _scan(text: Ints, variables: int, stream: Ints) -> int:
    """Write the literals and closing zeros to `stream`. Returns their number, or -1."""
    position, count, end = 0, 0, len(text)
    while position < end:
        byte = text[position]
        if byte == _SPACE or byte == _NEWLINE or byte == _TAB:  # noqa: SIM109
            position += 1
        elif byte == _COMMENT and (position == 0 or text[position - 1] == _NEWLINE):
            while position < end and text[position] != _NEWLINE:
                position += 1
        else:
            negative = int(byte == _MINUS)
            first = position = position + negative
            value = 0
            while position < end and _ZERO <= text[position] <= _NINE and position - first < 10:
                value = 10 * value + (text[position] - _ZERO)
                position += 1
            if position == first or value > variables or (position < end and text[position] > _SPACE):
                return -1
            if text[first] == _ZERO and position - first + negative > 1:
                return -1
            stream[count] = value * (1 - 2 * negative)
            count += 1
    return count


@helper
def _sort_clause(stream: Ints, first: int, last: int, keys: Ints, out: Ints, base: int) -> int:
    """Copy a clause in order of variables, without repeats. Returns its length, or -1 for a tautology."""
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
        literal, previous = out[base + k], out[base + kept - 1]
        if literal == -previous:
            return -1
        out[base + kept] = literal
        kept += literal != previous
    return kept


@kernel
def _distinct_clauses(stream: Ints, start: Ints, literals: Ints, table: Ints, keys: Ints) -> int:
    """Fill `start` and `literals`. Returns the number of clauses kept, or -1."""
    kept = first = wide(0)
    for last in range(len(stream)):
        if stream[last] != 0:
            continue
        if last - first > _LONGEST_CLAUSE:
            return -1
        base = start[kept]
        size, first = _sort_clause(stream, first, last, keys, literals, base), last + 1
        if size < 0:
            continue
        code = 0
        for k in range(size):
            code = ((code + literals[base + k]) * 0x2545F491 + (code >> 15)) & 0xFFFFFFFF
        slot, repeated = (code ^ code >> 13) & (len(table) - 1), False
        while table[slot] and not repeated:
            other, k = table[slot] & 0xFFFFFFF, 0
            if table[slot] >> 28 == code and start[other] - start[other - 1] == size:
                while k < size and literals[start[other - 1] + k] == literals[base + k]:
                    k += 1
                repeated = k == size
            slot = (slot + 1) & (len(table) - 1)
        if not repeated:
            kept += 1
            table[slot], start[kept] = code << 28 | kept, base + size
    return kept


def parse(data: bytes) -> Clauses | None:
    header = _HEADER.search(data, 0, 2**20)
    if not header or any(line[:1] not in (b"", b"c") for line in data[: header.start()].split(b"\n")):
        return None
    variables, declared = int(header[1]), int(header[2])
    if variables > limits.VARIABLES or declared > limits.EVENTS:
        return None
    stream = np.empty(len(data) // 2 + 1, np.int32)
    count = _scan(np.frombuffer(data, np.uint8)[header.end() :], variables, stream)
    stream = stream[: max(count, 0)]
    if count <= 0 or stream[-1] != 0 or count - np.count_nonzero(stream) != declared:
        return None
    start, literals = np.zeros(declared + 1, np.int64), np.empty(count - declared, np.int32)
    table = np.zeros(1 << (3 * declared // 2).bit_length(), np.int64)
    kept = _distinct_clauses(stream, start, literals, table, np.empty(_LONGEST_CLAUSE, np.int64))
    if kept < 0:
        return None
    digest = sha256(stream.astype("<i4", copy=False).data).hexdigest()
    return Clauses(variables, start[: kept + 1], literals[: start[kept]], digest)
