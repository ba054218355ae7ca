"""Tell a matrix from an edge list or a set list, whose readers would take its entries for names."""

import re
from collections.abc import Iterable

from .names import Rows, is_number

_ZERO = re.compile(r"(?:0(?:[.,]0*)?(?:e\+00)?|false)?", re.IGNORECASE)
_ONE = re.compile(r"1(?:[.,]0*)?(?:e\+00)?|true", re.IGNORECASE)
_SMALLEST = 3
"""Rows of two entries are as well the edges of a graph on the vertices 0 and 1."""


def _is_binary(entries: Iterable[list[str]]) -> bool:
    return all(_ZERO.fullmatch(entry) or _ONE.fullmatch(entry) for row in entries for entry in row)


def is_adjacency_matrix(rows: Rows) -> bool:
    """Whether the table is a square of zeros and ones, perhaps with titles above it or to its left.

    If the same titles stand on both sides, zeros on the diagonal are enough.
    """
    table = [cells for _, cells in rows]
    corner, *titles = table[0]
    if len(titles) > 1 and not is_number(corner) and titles == [cells[0] for cells in table[1:]]:
        diagonal = ("".join(cells[k : k + 1]) for k, cells in enumerate(table[1:], 1))
        if all(map(_ZERO.fullmatch, diagonal)):
            return True
    for body in (table, table[1:]):
        title_columns = max(map(len, body), default=0) - len(body)
        is_square = len(body) >= _SMALLEST and title_columns in (0, 1)
        if is_square and _is_binary(cells[title_columns:] for cells in body):
            return True
    return False


def is_incidence_matrix(rows: Rows) -> bool:
    """Whether all but the first row and column, which may be titles, is zeros and ones.

    The table must also have a zero, and a row that repeats a cell: sets such as `2,0,1` repeat none.
    """
    if not _is_binary(cells[1:] for _, cells in rows[1:]):
        return False
    table = [cells if cells[0] else cells[1:] for _, cells in rows]
    has_zero = any(_ZERO.fullmatch(cell) for cells in table for cell in cells)
    return has_zero and any(len(cells) >= _SMALLEST and len(set(cells)) < len(cells) for cells in table[1:])
