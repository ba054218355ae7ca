"""Which wdags belong to F. An owner is a bad event B, for C_B, or an auxiliary event E, for C'_E."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Ragged, starts
from ..control import Control, OverBudget
from ..dependency import MOST_PAIRS, Dependencies
from ..implication import STAGE, implies
from ..model import Model
from ..probabilities import SAFETY, Probabilities, round_up


@dataclass(frozen=True)
class Owners:
    """The owners of an instance, and their labels. Auxiliary events are numbered after the bad ones."""

    dependencies: Dependencies
    probabilities: Probabilities
    free: Ragged
    """For each auxiliary event E, the bad events that share a variable with E and can occur without it (B^E)."""
    implying: Ragged
    """For each auxiliary event E, the bad events that share a variable with E and imply it."""

    @classmethod
    def without_auxiliary(cls, dependencies: Dependencies, probabilities: Probabilities) -> "Owners":
        return cls(dependencies, probabilities, Ragged.of([]), Ragged.of([]))

    @classmethod
    def of(cls, model: Model, control: Control, *, implications: bool = True) -> "Owners":
        """Without `implications`, no bad event counts as implying an auxiliary one. That can only raise μ(E)."""
        on = model.dependencies.occurrences
        free = []
        implying = []
        for index in range(len(model.costs)):
            control.tick(STAGE, index, len(model.costs))
            event = model.event(model.events + index)
            near = dict.fromkeys(
                bad for variable in sorted(event.scope) for bad in on.events_on(variable).tolist()
            )
            not_implying = [
                bad
                for bad in near
                if not (implications and implies(model.event(bad), event, model.space, control))
            ]
            free.append(not_implying)
            implying.append(sorted(near.keys() - not_implying))
        return cls(model.dependencies, model.probabilities, Ragged.of(free), Ragged.of(implying))

    @property
    def events(self) -> int:
        """The number of bad events."""
        return self.dependencies.events

    @cached_property
    def members(self) -> Ragged:
        """For each owner, the labels that a sink may have."""
        if self.dependencies.pairs > MOST_PAIRS:
            raise OverBudget(
                f"the events have about {self.dependencies.pairs:.1e} adjacent pairs, too many to list"
            )
        adjacency = self.dependencies.adjacency
        inclusive = np.insert(
            adjacency.neighbor, adjacency.start[:-1], np.arange(self.events, dtype=np.int32)
        )
        lengths = np.concatenate([np.diff(adjacency.start) + 1, np.diff(self.free.start)])
        return Ragged(starts(lengths), np.concatenate([inclusive, self.free.items]))

    @cached_property
    def of_label(self) -> Ragged:
        """For each label, the owners that may have it as a sink."""
        members = self.members
        on = Dependencies(self.events, members.start, members.items, members.items).occurrences
        return Ragged(on.start, np.ascontiguousarray(on.entry[:, 0]))

    @cached_property
    def lost_with(self) -> Ragged:
        """For each label, the auxiliary owners that cannot have it anywhere in a wdag."""
        lost = self.implying.transposed(self.events)
        return Ragged(lost.start, lost.items + self.events)

    @cached_property
    def isolated(self) -> Ints:
        """The bad events that share no variable with any other event."""
        return np.flatnonzero(np.diff(self.of_label.start) + np.diff(self.lost_with.start) == 1)


def expected_cost_above(model: Model, related: Owners, mu: Floats) -> Fraction:
    """A bound above the sum of c_E μ(E), from bounds on each μ(B): there is at most one sink on each variable."""
    total = Fraction(0)
    bounds = mu.tolist()
    for index, members in enumerate(related.free.tolist()):
        scope = set(model.event(model.events + index).scope)
        loads: dict[int, float] = {}
        for bad in members:
            variable = min(scope.intersection(model.event(bad).scope))
            loads[variable] = loads.get(variable, 1.0) + bounds[bad]
        growth = Fraction(1 + SAFETY)
        for load in loads.values():
            growth *= Fraction(load)
        total += round_up(model.costs[index] * model.auxiliary_probabilities[index] * growth, digits=12)
    return round_up(total, digits=7)
