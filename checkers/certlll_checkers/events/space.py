"""The probability space: independent variables, each with finitely many values."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

CACHED_SHAPES = 1024  # large instances repeat a few shapes of event, so results are kept by shape


@dataclass(frozen=True, eq=False)
class Distribution:
    """Value v has probability weights[v] / total. Without weights, all `size` values are equally likely."""

    size: int
    weights: tuple[int, ...] = ()

    @cached_property
    def total(self) -> int:
        return sum(self.weights) or self.size

    def weight(self, value: int) -> int:
        if not 0 <= value < self.size:
            return 0
        return self.weights[value] if self.weights else 1

    def support(self) -> list[int]:
        """The values of positive probability."""
        return [value for value in range(self.size) if self.weight(value)]


FAIR_BIT = Distribution(2)

Space = Sequence[Distribution] | Mapping[int, Distribution]
"""The distribution of each variable."""

Values = Sequence[int] | Mapping[int, int]
"""The value of each variable."""

Conditional = Callable[[Mapping[int, int]], tuple[Fraction, Hashable]]
"""What `given` makes of an event and some variables of its scope, which are fixed.

It takes possible values of these, and returns the event's probability given them, and their *residue*.

The tuple of the fixed values is always a valid residue. A coarser one lets a search skip cases. Two choices of
values may share a residue if, however some variables of higher index than all of these are fixed too, they agree on
whether the event can occur, and on whether it can fail to.
"""
