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
from ..events import Given, Space, support
from ..probabilities import Probabilities
from .owners import Owners
from .potential import Potential, Prices, build


class Estimated(Protocol):
    @property
    def scope(self) -> tuple[int, ...]: ...

    def probability(self, space: Space, given: Given) -> Fraction: ...


def _fix_table(
    space: Space, events: Sequence[Estimated], potential: Potential, control: Control
) -> list[int]:
    labels: list[int] = potential.nodes.event.tolist()
    depth, reads = potential.depth, potential.reads.tolist()
    terms, counted = potential.terms.tolist(), (potential.coefficient > 0).tolist()
    holders = potential.terms.transposed(len(labels)).tolist()
    table: list[int] = []

    def chance(node: int, *further: int) -> Fraction:
        known = {entry // depth: table[entry] for entry in reads[node] if entry < len(table)}
        return events[labels[node]].probability(
            space, known | {len(table) // depth: value for value in further}
        )

    chances = list(map(chance, range(len(labels))))
    for entry, readers in enumerate(potential.reads.transposed(len(space) * depth).tolist()):
        control.tick("fixing the table", entry, len(space) * depth)
        live = [node for node in readers if chances[node]]
        weights = [
            sum(
                prod(chances[other] for other in terms[term] if other != node)
                for term in holders[node]
                if counted[term]
            )
            for node in live
        ]
        options = [
            (value, [chance(node, value) for node in live]) for value in support(space[entry // depth])
        ]
        value, after = min(options, key=lambda option: sum(map(Fraction.__mul__, option[1], weights)))
        table.append(value)
        for node, new in zip(live, after, strict=True):
            chances[node] = new
    return table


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
    possible = [index for index, chance in enumerate(chances) if chance]
    scopes = Ragged.of([events[index].scope for index in possible])
    dependencies = Dependencies(len(space), scopes.start, scopes.items, np.zeros_like(scopes.items))
    related = Owners.without_auxiliary(dependencies, Probabilities.of([chances[index] for index in possible]))
    potential = build(related, scopes, Prices(Fraction(1), [], []), most, control)
    table, depth = (
        _fix_table(space, [events[index] for index in possible], potential, control),
        potential.depth,
    )

    rows, resamplings, settled = [0] * len(space), 0, False
    while not settled:
        control.tick("resampling")
        settled = True
        for index, event in enumerate(events):
            if occurs(index, {i: table[i * depth + rows[i]] for i in event.scope}):
                for i in event.scope:
                    rows[i] += 1
                if not chances[index] or any(rows[i] == depth for i in event.scope):
                    raise OverBudget(
                        "the run left the table, so an oracle's expectations do not fit its event"
                    )
                resamplings, settled = resamplings + 1, False
    return [table[i * depth + row] for i, row in enumerate(rows)], resamplings
