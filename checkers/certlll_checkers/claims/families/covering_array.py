"""Claims `covering-array` and `covering-array-criterion`: any t columns show every t-tuple of symbols in some row."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb

from ...array_shape import ArrayShape
from ...errors import Rejected, require
from ...limits import Deadline, listable
from ...rationals import power_at_most
from ...readers.strict_json import Node
from ..context import Context
from ..established import Established, Setting, counted

_BITS_PER_TABLE_ENTRY = 1024
"""About the memory that an entry of the checker's other tables takes."""


def _described(shape: ArrayShape) -> str:
    return f"{counted(shape.rows, 'row')} and {counted(shape.columns, 'column')} over {shape.symbols} symbols"


@dataclass(frozen=True)
class Covers(Established):
    shape: ArrayShape

    def words(self) -> str:
        strength = self.shape.strength
        return (
            f"the array of {_described(self.shape)} has strength {strength}: "
            f"on every set of {counted(strength, 'column')}, each tuple of symbols stands in some row."
        )


@dataclass(frozen=True)
class CoveringArrayExists(Established):
    shape: ArrayShape

    def words(self) -> str:
        return (
            f"with {_described(self.shape)}, the cluster expansion criterion holds for the sets of "
            f"{counted(self.shape.strength, 'column')}. So a covering array of that strength exists."
        )


def _missing(
    rows_with: Sequence[int], symbols: int, rows: int, first: int, strength: int, deadline: Deadline
) -> list[int] | None:
    """So many entries, in increasing columns and none before `first`, that none of the `rows` has them all.

    An entry is a symbol in a column, numbered column * symbols + symbol. `rows_with` gives the rows that have each
    entry. Sets of rows are the bits of integers.
    """
    deadline.check()
    if strength == 1 and all(map(rows.__and__, rows_with[first:])):
        return None
    for entry in range(first, len(rows_with) - (strength - 1) * symbols):
        remaining = rows & rows_with[entry]
        if strength > 1:
            next_column = (entry // symbols + 1) * symbols
            others = _missing(rows_with, symbols, remaining, next_column, strength - 1, deadline)
            if others is not None:
                return [entry, *others]
        elif not remaining:
            return [entry]
    return None


def check(claim: Node, context: Context) -> Covers:
    shape = context.array_shape
    rows = claim.fields("kind", "array")["array"].items(shape.rows)
    require(shape.rows >= shape.symbols**shape.strength, "there are fewer rows than tuples of symbols")
    listable(shape.rows * shape.columns * shape.symbols // _BITS_PER_TABLE_ENTRY)
    rows_with = [0] * (shape.columns * shape.symbols)
    for position, row in enumerate(rows):
        context.deadline.check()
        for column, symbol in enumerate(row.integers(0, shape.symbols - 1, shape.columns)):
            rows_with[column * shape.symbols + symbol] |= 1 << position
    all_rows = 2**shape.rows - 1
    entries = _missing(rows_with, shape.symbols, all_rows, 0, shape.strength, context.deadline)
    if entries is not None:
        symbols = [entry % shape.symbols for entry in entries]
        columns = [entry // shape.symbols for entry in entries]
        raise Rejected(f"no row has the symbols {symbols} in the columns {columns}, counted from 0")
    return Covers(shape, setting=Setting())


def check_criterion(claim: Node, context: Context) -> CoveringArrayExists:
    """Require p d < (1 - 1/t)^(t-1), for N rows, k columns, v symbols and strength t.

    A set of t columns misses a tuple with probability at most p = v^t (1 - v^-t)^N. It meets d = C(k, t) - C(k-t, t)
    sets, itself included. Those fall into t cliques by the first column that they share with it. So with the weight
    w on each, their stable sets weigh at most (1 + d w/t)^t, and cluster expansion holds at w = t / (d (t-1)). For
    t = 1 the events are independent, and the inequality is p < 1.
    """
    claim.fields("kind")
    shape = context.array_shape
    t = shape.strength
    tuples = shape.symbols**t
    meeting = comb(shape.columns, t) - comb(shape.columns - t, t)
    room = (1 - Fraction(1, t)) ** (t - 1) / (meeting * tuples)
    too_likely = power_at_most(room, 1, 1 - Fraction(1, tuples), shape.rows)
    require(not too_likely, "with so few rows, a set of columns is too likely to miss a tuple")
    return CoveringArrayExists(shape, setting=Setting())
