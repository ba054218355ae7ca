"""A quick way in for large, clean DIMACS files. On anything unusual it yields to the checkers' reader.

Only searches use it. `verify` always reads the file with the checkers' own reader.
"""

import re
from dataclasses import dataclass
from hashlib import sha256

from certlll_checkers import limits
from certlll_solvers.arrays import Ints
from certlll_solvers.dimacs_scan import scan_clauses

_HEADER = re.compile(rb"^p[ \t]+cnf[ \t]+([0-9]{1,9})[ \t]+([0-9]{1,9})[ \t]*\n", re.MULTILINE)
_LONGEST_PREAMBLE = 2**20
"""Bytes in which the header is looked for, so that a large file without one is not searched through."""


@dataclass(frozen=True)
class Clauses:
    """Clause k has the literals from `start[k]` up to `start[k + 1]`. `sha256` is the checkers' fingerprint."""

    variables: int
    start: Ints
    literals: Ints
    sha256: str


def parse(data: bytes) -> Clauses | None:
    """The distinct clauses of a file, or None if the checkers' reader must read it."""
    header = _HEADER.search(data, 0, _LONGEST_PREAMBLE)
    if header is None:
        return None
    preamble = data[: header.start()].split(b"\n")
    if any(line[:1] not in (b"", b"c") for line in preamble):
        return None
    variables = int(header[1])
    declared = int(header[2])
    if variables > limits.VARIABLES or declared > limits.EVENTS:
        return None
    scanned = scan_clauses(data, header.end(), variables, declared)
    if scanned is None:
        return None
    digest = sha256(scanned.stream.astype("<i4", copy=False).data).hexdigest()
    return Clauses(variables, scanned.start, scanned.literals, digest)
