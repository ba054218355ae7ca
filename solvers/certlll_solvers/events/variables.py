"""Independent random variables with exact, finite distributions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod


@dataclass(frozen=True, eq=False)
class Variable:
    """Values 0 .. size-1 with chances weights[v] / total, or equal chances if there are no weights.

    Variables compare by identity, so that hashing one is cheap. Those of one distribution should share an object.
    """

    size: int
    weights: tuple[int, ...]
    total: int

    @classmethod
    def uniform(cls, size: int) -> "Variable":
        return cls(size, (), size)

    def weight(self, value: int) -> int:
        return self.weights[value] if self.weights else 1

    def support(self) -> list[int]:
        """The values of positive probability."""
        return [value for value in range(self.size) if self.weight(value)]


FAIR_BIT = Variable.uniform(2)

Space = Sequence[Variable]
"""All variables of an instance. Events name them by their index."""
Given = Mapping[int, int]
"""Fixed values for some variables."""


def conditional_weight(space: Space, given: Given, variable: int, value: int) -> int:
    """The conditional chance of a value, times the variable's total."""
    if variable in given:
        return space[variable].total if given[variable] == value else 0
    return space[variable].weight(value)


def total_weight(space: Space, variables: Iterable[int]) -> int:
    """The common denominator of all chances on these variables."""
    return prod(space[variable].total for variable in variables)
