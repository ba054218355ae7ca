"""The deterministic algorithm for events that only Python code can evaluate. It is exact, and slow.

An event's `probability` may be a pessimistic estimator: the conditional expectation of a statistic that is at
least 0, and at least 1 where the event occurs.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import prod
from typing import Protocol

import numpy as np

from ..arrays import Ragged
from ..control import Control, OverBudget
from ..dependency import Dependencies
from ..events import Given, Space
from ..probabilities import Probabilities
from .owners import Owners
from .potential import Potential, Prices, build


class Estimated(Protocol):
    """An event with its conditional probability, or with a pessimistic estimator of that."""

    @property
    def scope(self) -> tuple[int, ...]: ...

    def probability(self, space: Space, given: Given) -> Fraction: ...


class _TableFixer:
    """Fixes the entries in their order. Entry (i, j) of the table has the number i * depth + j."""

    def __init__(self, space: Space, events: Sequence[Estimated], potential: Potential) -> None:
        self._space = space
        self._depth = potential.depth
        self._event_of: list[Estimated] = [events[label] for label in potential.nodes.event.tolist()]
        self._reads = potential.reads.tolist()
        self._readers = potential.reads.transposed(len(space) * self._depth).tolist()
        self._terms = potential.terms.tolist()
        self._is_counted = (potential.coefficient > 0).tolist()
        self._holders = potential.terms.transposed(len(self._event_of)).tolist()
        self._table: list[int] = []
        self._chances = [event.probability(space, {}) for event in self._event_of]

    def _chance_if(self, node: int, variable: int, value: int) -> Fraction:
        """A node's chance, given the entries so far, if the next one has this value."""
        table = self._table
        known = {entry // self._depth: table[entry] for entry in self._reads[node] if entry < len(table)}
        return self._event_of[node].probability(self._space, known | {variable: value})

    def _influence(self, node: int) -> Fraction:
        """The potential's derivative by a node's chance."""
        influence = Fraction(0)
        for term in self._holders[node]:
            if self._is_counted[term]:
                influence += prod(self._chances[other] for other in self._terms[term] if other != node)
        return influence

    def _fix_next(self) -> None:
        entry = len(self._table)
        variable = entry // self._depth
        live = [node for node in self._readers[entry] if self._chances[node]]
        influences = list(map(self._influence, live))
        chances_if = {
            value: [self._chance_if(node, variable, value) for node in live]
            for value in self._space[variable].support()
        }
        best = min(chances_if, key=lambda value: sum(map(Fraction.__mul__, chances_if[value], influences)))
        self._table.append(best)
        for node, chance in zip(live, chances_if[best], strict=True):
            self._chances[node] = chance

    def fix_all(self, control: Control) -> list[list[int]]:
        """The table, as the entries of each variable."""
        entries = len(self._readers)
        for entry in range(entries):
            control.tick("fixing the table", entry, entries)
            self._fix_next()
        return [self._table[first : first + self._depth] for first in range(0, entries, self._depth)]


def _forcing_table(
    space: Space, events: Sequence[Estimated], chances: Sequence[Fraction], most: int, control: Control
) -> list[list[int]]:
    """A table of potential below 1 for events of these positive chances, as the entries of each variable."""
    scopes = Ragged.of([event.scope for event in events])
    dependencies = Dependencies(len(space), scopes.start, scopes.items, np.zeros_like(scopes.items))
    related = Owners.without_auxiliary(dependencies, Probabilities.of(chances))
    potential = build(related, scopes, Prices(Fraction(1), [], []), most, control)
    return _TableFixer(space, events, potential).fix_all(control)


def solve(
    space: Space,
    events: Sequence[Estimated],
    occurs: Callable[[int, Given], bool],
    most: int,
    control: Control,
) -> tuple[list[int], int]:
    """A good configuration and the number of resamplings. `occurs` decides an event on the values of its scope."""
    chances = [event.probability(space, {}) for event in events]
    if max(chances, default=0) >= 1:
        raise OverBudget("the expectation of an event is 1 or more")
    possible = [event for event, chance in zip(events, chances, strict=True) if chance]
    table = _forcing_table(space, possible, [chance for chance in chances if chance], most, control)

    row = [0] * len(space)
    resamplings = 0
    settled = False
    while not settled:
        control.tick("resampling")
        settled = True
        for index, event in enumerate(events):
            if not occurs(index, {variable: table[variable][row[variable]] for variable in event.scope}):
                continue
            for variable in event.scope:
                row[variable] += 1
            if not chances[index] or any(row[variable] == len(table[variable]) for variable in event.scope):
                raise OverBudget("the run left the table, so an oracle's expectations do not fit its event")
            resamplings += 1
            settled = False
    return [entries[last] for entries, last in zip(table, row, strict=True)], resamplings
