"""The finite part of a resampling table that a certificate lists."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .. import limits
from ..errors import Rejected, require
from ..instance import Instance
from ..readers.strict_json import Node
from .solution import configuration


@dataclass(frozen=True)
class ResamplingTable:
    first_row: list[int]
    later: dict[int, list[int]]
    """R(i, 1), R(i, 2), ... for each variable i that has such entries."""

    @classmethod
    def read(cls, node: Node, instance: Instance) -> "ResamplingTable":
        """Require entries of positive probability, and at most one column for each variable."""
        fields = node.fields("first_row", "later")
        later: dict[int, list[int]] = {}
        for pair in fields["later"].items():
            index, column = pair.items(2)
            variable = index.integer(0, len(instance.space) - 1)
            values = column.integers(0, limits.VALUES - 1)
            name = instance.variable_name(variable)
            require(variable not in later and len(values) > 0, f"the column of {name} is repeated or empty")
            possible = all(map(instance.space[variable].weight, values))
            require(possible, f"{name} has an impossible table entry")
            later[variable] = values
        return cls(configuration(fields["first_row"], instance), later)

    def entry(self, variable: int, row: int) -> int:
        """R(variable, row), which the table must list."""
        if row == 0:
            return self.first_row[variable]
        if row > len(self.later.get(variable, ())):
            raise Rejected(f"the table lacks the entry R({variable}, {row})")
        return self.later[variable][row - 1]

    def view(self, scope: Iterable[int], rows: Mapping[int, int]) -> dict[int, int]:
        """The values of some variables, each in the row given for it."""
        return {variable: self.entry(variable, rows.get(variable, 0)) for variable in scope}

    def extends(self, other: "ResamplingTable") -> bool:
        """Whether this table has every entry of the other."""
        return self.first_row == other.first_row and all(
            self.later.get(variable, [])[: len(column)] == column for variable, column in other.later.items()
        )
