"""Events that some variables have the same value."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from .base import Encoded, Event, Layout, Machine
from .variables import Given, Space, conditional_weight, total_weight

_OpenGroups = frozenset[tuple[int, int]]
"""The first variable and the value of each group that has been read in part."""


@dataclass(frozen=True)
class Equal(Event):
    """Occurs when each of some disjoint groups is constant: one group, or the pairs of two sequences."""

    groups: tuple[tuple[int, ...], ...]

    @property
    def scope(self) -> tuple[int, ...]:
        return tuple(variable for group in self.groups for variable in group)

    def shape(self) -> Hashable:
        return "equal", tuple(map(len, self.groups))

    def probability(self, space: Space, given: Given) -> Fraction:
        weight = prod(_constant_weight(group, space, given) for group in self.groups)
        return Fraction(weight, total_weight(space, self.scope))

    def machine(self) -> Machine[_OpenGroups]:
        ends = {variable: (min(group), max(group)) for group in self.groups for variable in group}

        def step(open_groups: _OpenGroups, variable: int, value: int) -> _OpenGroups | None:
            first, last = ends[variable]
            own = (first, value)
            if variable != first and own not in open_groups:
                return None
            return open_groups - {own} if variable == last else open_groups | {own}

        return Machine(frozenset(), step, lambda _: True)

    def encoded(self, space: Space) -> Encoded:
        numbers = [number for number, group in enumerate(self.groups) for _ in group]
        return Encoded(Layout.EQUAL, self.scope, numbers)

    def together_with(self, other: "Equal") -> "Equal":
        """The event that both occur: groups that overlap become one."""
        group_of: dict[int, frozenset[int]] = {}
        for group in (*self.groups, *other.groups):
            overlapping = {group_of[variable] for variable in group if variable in group_of}
            merged = frozenset(group).union(*overlapping)
            group_of.update(dict.fromkeys(merged, merged))
        return Equal(tuple(tuple(sorted(group)) for group in dict.fromkeys(group_of.values())))


def _constant_weight(group: Sequence[int], space: Space, given: Given) -> int:
    """The conditional chance that all variables of a group agree, times the product of their totals."""
    common = min(space[variable].size for variable in group)
    fixed = [given[variable] for variable in group if variable in given]
    if not fixed and not any(space[variable].weights for variable in group):
        return common
    candidates = fixed[:1] or range(common)
    return sum(
        prod(conditional_weight(space, given, variable, value) for variable in group)
        for value in candidates
        if value < common
    )
