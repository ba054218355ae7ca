"""DIMACS CNF, and WCNF in both the `p wcnf` and the `h` style."""

import json
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from math import lcm
from typing import cast

from .. import limits
from ..errors import quote
from ..formula import Clause, Formula
from ..instance import digest
from ..options import option
from ..rationals import TOO_LARGE, parse_rational
from . import foreign
from .source import Source

_LITERAL = re.compile(r"[0-9]+|[+-][1-9][0-9]*")
_BLOCK = 2**16
"""Bytes taken at a time: enough to pay for a call, and few enough that a comment slows only its own block."""
_COMMAS = bytes.maketrans(b" \t\n", b",,,")


@dataclass(frozen=True)
class _Header:
    line: int
    variables: int
    clauses: int
    top: Fraction | None
    """In WCNF, the least weight of a hard clause."""


def read_cnf(source: Source) -> Formula:
    return _Reader(source, weighted=False).read()


def read_wcnf(source: Source) -> Formula:
    return _Reader(source, weighted=True).read()


def _normalized(literals: list[int]) -> Clause | None:
    """The clause in order of variables and without repeats, or None if it is always true."""
    literals.sort(key=abs)
    variables = len(set(map(abs, literals)))
    if variables == len(literals):
        return tuple(literals)
    clause = tuple(dict.fromkeys(literals))
    return clause if len(clause) == variables else None


def _integers(block: bytes) -> list[int]:
    """The integers in a block of digits, minus signs and blanks.

    Where single blanks separate them, they are read as a JSON list, which is quicker.
    """
    try:
        return cast(list[int], json.loads(b"[" + block.strip().translate(_COMMAS) + b"]"))
    except ValueError:
        return list(map(int, block.split()))


class _Reader:
    """The state of reading one formula. A clause may span lines, and so blocks."""

    def __init__(self, source: Source, *, weighted: bool) -> None:
        self.source = source
        self.weighted = weighted
        self.header: _Header | None = None
        self.largest_allowed = limits.VARIABLES  # a larger variable needs a message
        self.largest = 0
        self.clause_count = 0
        self.open_clause: list[int] = []  # literals of the clause that has no 0 yet
        self.has_weight = False  # whether that clause's weight has been read
        self.weight: Fraction | None = None  # None for a hard clause
        self.denominator = 1
        self.last_line = 1
        self.after_percent = False
        self.hard: dict[Clause | None, None] = {}
        self.soft: list[tuple[Clause, Fraction]] = []
        self.hash = sha256()

    def read(self) -> Formula:
        for first_line, block in self._blocks():
            if self.weighted or self.after_percent or not self._take_plain_block(first_line, block):
                for number, line in enumerate(block.split(b"\n"), first_line):
                    self._read_line(number, line.decode(errors="replace").split())
        self._finish()
        if self.soft:
            self.hash.update(digest(self.soft).encode())
        variables = max(self.largest, self.header.variables if self.header else 0)
        clauses = [clause for clause in self.hard if clause is not None]
        return Formula(variables, clauses, self.soft if self.weighted else None, self.hash.hexdigest())

    def _blocks(self) -> Iterator[tuple[int, bytes]]:
        """The text in blocks of whole lines, each with the number of its first line."""
        data = self.source.data
        start = 0
        line = 1
        while start < len(data):
            line_end = data.find(b"\n", start + _BLOCK)
            end = len(data) if line_end < 0 else line_end + 1
            yield line, data[start:end]
            line += data.count(b"\n", start, end)
            start = end

    def _take_plain_block(self, first_line: int, block: bytes) -> bool:
        """Take many lines at once if they hold nothing but literals in range; otherwise change nothing."""
        if block.translate(None, b"0123456789- \t\n") or b"-0" in block:
            return False
        try:
            literals = _integers(block)
        except ValueError:
            return False
        if not literals:
            return False
        largest = max(max(literals), -min(literals))
        if largest > self.largest_allowed:
            return False
        self.largest = max(self.largest, largest)
        self.last_line = first_line + block.rstrip().count(b"\n")
        self._take(literals)
        return True

    def _read_line(self, number: int, tokens: list[str]) -> None:
        if not tokens or tokens[0].startswith("c"):
            return
        if self.after_percent:
            self._after_end(number, tokens)
        elif tokens[0].startswith("%"):
            self.after_percent = True
        elif tokens[0] == "p":
            self._read_header(number, tokens)
        else:
            self.last_line = number
            for token in tokens:
                if token == "c" and not self.open_clause:
                    break
                if self.weighted and not self.has_weight:
                    self._read_weight(number, token)
                else:
                    self._take([self._literal(number, token)])

    def _after_end(self, number: int, tokens: list[str]) -> None:
        """Leave out a line after the `%`. The SATLIB files have a lone 0 there."""
        cause = "data follows the '%' that ends the formula, and is left out"
        if tokens == ["0"] or any(cause in warning for warning in self.source.warnings):
            return
        if self.header and self.header.clauses == self.clause_count:
            self.source.warn(number, cause)
        else:
            self.source.doubt(number, cause)

    def _read_header(self, number: int, tokens: list[str]) -> None:
        name = "wcnf" if self.weighted else "cnf"
        lengths = (4, 5) if self.weighted else (4,)
        if self.header or self.clause_count or self.open_clause or self.has_weight:
            raise self.source.error(number, "a 'p' line may stand only once, before the clauses.")
        if len(tokens) not in lengths or tokens[1].lower() != name:
            expected = "'p wcnf VARIABLES CLAUSES [TOP]'" if self.weighted else "'p cnf VARIABLES CLAUSES'"
            raise self.source.error(number, f"expected {expected}, found {quote(' '.join(tokens))}.")
        self.largest_allowed = self.source.integer(number, tokens[2], "the variable count", limits.VARIABLES)
        clauses = self.source.integer(number, tokens[3], "the clause count", limits.EVENTS)
        top = self._parse_weight(number, tokens[4]) if tokens[4:] else None
        self.header = _Header(number, self.largest_allowed, clauses, top)

    def _parse_weight(self, number: int, token: str) -> Fraction:
        try:
            weight = parse_rational(token)
        except ValueError as error:
            raise self.source.error(number, f"weight {error}.") from None
        if weight < 0:
            raise self.source.error(number, f"weight {quote(token)} is negative.")
        self.denominator = lcm(self.denominator, weight.denominator)
        if self.denominator >= TOO_LARGE:
            raise self.source.error(
                number, f"the weights' common denominator is above {limits.DIGITS} digits."
            )
        return weight

    def _read_weight(self, number: int, token: str) -> None:
        weight = None if token == "h" else self._parse_weight(number, token)
        top = self.header.top if self.header else None
        is_hard = weight is None or (top is not None and weight >= top)
        self.weight = None if is_hard else weight
        self.has_weight = True

    def _literal(self, number: int, token: str) -> int:
        if not _LITERAL.fullmatch(token):
            foreign.refuse_dimacs_extension(self.source.name, number, token)
            name = "WCNF" if self.weighted else "CNF"
            advice = f"If this is not DIMACS {name}, name its format with {option('format')}."
            raise self.source.error(number, f"literal {quote(token)} is not an integer. {advice}")
        variable = self.source.integer(number, token.lstrip("+-"), "variable", limits.VARIABLES)
        if variable > self.largest_allowed:
            self.source.doubt(
                number, f"variable {variable} is above the {self.largest_allowed} of the header"
            )
            self.largest_allowed = limits.VARIABLES
        self.largest = max(self.largest, variable)
        return int(token)

    def _take(self, literals: list[int]) -> None:
        """Add literals, in which each 0 ends a clause."""
        self.hash.update(struct.pack(f"<{len(literals)}i", *literals))
        ends = literals.count(0)
        variables = list(map(abs, literals))
        start = 0
        for _ in range(ends):
            end = literals.index(0, start)
            written = literals[start:end]
            if start > 0 and len(set(variables[start:end])) == len(written):  # as nearly all clauses are
                written.sort(key=abs)
                clause: Clause | None = tuple(written)
            else:
                clause = _normalized(self.open_clause + written if start == 0 else written)
            if self.weight is None:
                self.hard[clause] = None
            elif clause is not None:
                self.soft.append((clause, self.weight))
            start = end + 1
        if ends:
            self.clause_count += ends
            self.open_clause = []
            self.has_weight = False
        self.open_clause += literals[start:]

    def _finish(self) -> None:
        """Close the last clause, and compare the number of clauses with the header."""
        if self.open_clause or self.has_weight:
            self.source.doubt(
                self.last_line, "the last clause has no closing 0, so the file may be truncated"
            )
            self._take([0])
        if self.header is None:
            if not self.clause_count:
                raise self.source.error(1, "the file holds no header and no clause.")
        elif self.header.clauses != self.clause_count:
            counts = (
                f"the header declares {self.header.clauses} clauses, but the file holds {self.clause_count}"
            )
            truncated = ", so it may be truncated" if self.clause_count < self.header.clauses else ""
            self.source.doubt(self.header.line, counts + truncated)
