"""Events that list the assignments on which they occur."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from .base import Encoded, Event, Layout, Machine
from .variables import Given, Space, conditional_weight, total_weight

Rows = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Table(Event):
    """Occurs on the listed rows, which are distinct. With one row, it is a forbidden assignment."""

    scope: tuple[int, ...]
    rows: Rows

    def shape(self) -> Hashable:
        return "table", self.rows

    def probability(self, space: Space, given: Given) -> Fraction:
        weight = 0
        for row in self.rows:
            cells = zip(self.scope, row, strict=True)
            weight += prod(conditional_weight(space, given, variable, value) for variable, value in cells)
        return Fraction(weight, total_weight(space, self.scope))

    def machine(self) -> Machine[Rows]:
        """The state is the rows that agree with all values so far."""
        column = {variable: index for index, variable in enumerate(self.scope)}

        def step(rows: Rows, variable: int, value: int) -> Rows | None:
            return tuple(row for row in rows if row[column[variable]] == value) or None

        return Machine(self.rows, step, bool)

    def encoded(self, space: Space) -> Encoded:
        if len(self.rows) == 1:
            return Encoded(Layout.FORBIDDEN, self.scope, self.rows[0])
        cells = [value for row in self.rows for value in row]
        return Encoded(Layout.TABLE, self.scope, [0] * len(self.scope), cells)
