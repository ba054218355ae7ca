"""The rows of a dense or sparse matrix, and the ends of their ranges, as exact numbers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from certlll_checkers.errors import InputError

from .._basics.arguments import Number, in_order, rational

End = Number | Iterable[Number | None] | None
"""One end of the ranges: the same number for all rows, a number for each row, or None for no end."""


def nonzero_rows(matrix: Any, columns: int) -> list[list[tuple[int, Fraction]]]:
    """For each row, the column and the value of each entry that is not 0."""
    rows = _sparse_rows(matrix, columns) if hasattr(matrix, "tocsr") else _dense_rows(matrix, columns)
    exact = []
    for number, (places, entries) in enumerate(rows):
        name = f"an entry of row {number} of the matrix"
        pairs = zip(places, (rational(name, entry) for entry in entries), strict=True)
        exact.append([(place, weight) for place, weight in pairs if weight])
    return exact


def _require_shape(shape: Sequence[int], columns: int) -> None:
    if len(shape) != 2 or shape[1] != columns:
        raise InputError(
            f"the matrix needs a column for each of the {columns:,} variables; its shape is {shape}."
        )


def _entries(array: Any) -> Iterable[Any]:
    """A short float stays one of NumPy, since as one of Python it would print as a longer decimal."""
    if array.dtype.kind == "b":
        return map(int, array.tolist())
    return iter(array) if array.dtype.kind == "f" and array.dtype.name != "float64" else list(array.tolist())


def _sparse_rows(matrix: Any, columns: int) -> Iterator[tuple[Iterable[int], Iterable[Any]]]:
    _require_shape(matrix.shape, columns)
    compressed = matrix.tocsr(copy=True)
    compressed.sum_duplicates()
    for row in range(matrix.shape[0]):
        own = slice(compressed.indptr[row], compressed.indptr[row + 1])
        yield compressed.indices[own].tolist(), _entries(compressed.data[own])


def _dense_rows(matrix: Any, columns: int) -> Iterator[tuple[Iterable[int], Iterable[Any]]]:
    if hasattr(matrix, "__array__"):
        import numpy as np

        array = np.asarray(matrix)
        _require_shape(array.shape, columns)
        for row in array:
            places = np.flatnonzero(row != 0)
            yield places.tolist(), _entries(row[places])
        return
    for number, row in enumerate(in_order("the matrix", matrix)):
        entries = in_order("a row of the matrix", row)
        if len(entries) != columns or isinstance(row, str):
            raise InputError(
                f"row {number} of the matrix needs an entry for each of the {columns:,} variables."
            )
        yield range(columns), (int(entry) if isinstance(entry, bool) else entry for entry in entries)


def ranges(name: str, ends: Iterable[End], rows: int) -> list[tuple[Fraction | None, Fraction | None]]:
    """The argument `name`, a pair of ends, as a range for each row. An infinite end on its own side is no end."""
    listed = in_order(name, ends)
    if len(listed) != 2:
        raise InputError(f"{name} must be a pair (low, high), and it has {len(listed)} entries.")
    low, high = listed
    return list(
        zip(_for_each_row(name, low, -math.inf, rows), _for_each_row(name, high, math.inf, rows), strict=True)
    )


def _for_each_row(name: str, end: Any, unbounded: float, rows: int) -> list[Fraction | None]:
    is_list = isinstance(end, Iterable) and not isinstance(end, str) and getattr(end, "ndim", 1) != 0
    values = in_order(f"an end of {name}", end) if is_list else [end] * rows
    if len(values) != rows or getattr(end, "ndim", 1) > 1:
        raise InputError(
            f"an end of {name} must be a number, None, or a list of {rows:,} numbers: one for each row."
        )
    return [None if value is None or value == unbounded else rational(name, value) for value in values]
