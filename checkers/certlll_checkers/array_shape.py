"""The input that asks for a covering array."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ArrayShape:
    """Any `strength` columns must show each tuple of symbols in some row. The symbols count from 0."""

    strength: int
    columns: int
    symbols: int
    rows: int
