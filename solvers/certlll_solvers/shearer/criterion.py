"""Witnesses of Shearer's criterion: narrow components exactly, and the rest by a ratio table."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Ragged, row_sums
from ..control import Control
from ..criteria.base import Criterion, Witness
from ..criteria.fixed_point import Cluster
from ..dependency import Dependencies
from ..probabilities import Inflated
from .elimination import Plan
from .orders import components, sweep_order
from .ratio_table import Closed, RatioTable

_RADII = (1, 2, 3, 4, 5, 6, 8, 11, 16)
_EXACT_EVENTS = 4000
_NEAR = Fraction(2, 3)
"""A quick search is tried only if cluster expansion holds at this multiple of the probabilities."""
_DOUBT = 1e-7
"""Within this relative distance of a threshold, floats give way to exact arithmetic."""


@dataclass(frozen=True)
class Effort:
    pairs: int
    exact_entries: int
    exact_seconds: float
    table_entries: int
    sweep_work: float


QUICK = Effort(1_000_000, 100_000, 1, 1_500_000, 2e8)
FULL = Effort(40_000_000, 2_000_000, 5, 10_000_000, 2e9)
PATIENT = replace(FULL, exact_entries=4_000_000, exact_seconds=60)


@dataclass(frozen=True)
class _Draft(Witness):
    """A witness found in floats, whose exact part is still to be confirmed."""

    table: tuple[RatioTable, Closed] | None = None


class Shearer(Criterion):
    """An attempt uses the current table. `deepen` replaces it with one that remembers more."""

    name = "shearer"

    def __init__(
        self, dependencies: Dependencies, control: Control, effort: Effort, bits: int, ratios: bool
    ) -> None:
        """`bits` is the size of the denominators to expect, and `ratios` says whether bounds on μ are needed."""
        super().__init__(dependencies, control)
        self._effort, self._bits, self._ratios = effort, bits, ratios
        self._radii = iter(_RADII)
        self.table: RatioTable | None = None

    def with_effort(self, effort: Effort) -> "Shearer":
        return Shearer(self.dependencies, self.control, effort, self._bits, self._ratios)

    def affordable(self) -> bool:
        return self.dependencies.pairs <= self._effort.pairs

    @cached_property
    def graph(self) -> Ragged:
        return Ragged(self.dependencies.adjacency.start, self.dependencies.adjacency.neighbor)

    @cached_property
    def plans(self) -> list[Plan]:
        """The components to treat exactly: the largest first, while the budgets last."""
        parts, plans = components(self.graph), []
        events, seconds = _EXACT_EVENTS, self._effort.exact_seconds
        for part in np.argsort(-np.diff(parts.start), kind="stable")[:_EXACT_EVENTS].tolist():
            if len(parts[part]) <= events:
                self.control.tick("ordering the events")
                events -= len(parts[part])
                plan = Plan.of(self.graph, parts[part], self._effort.exact_entries)
                if plan and (cost := plan.seconds(self._bits, with_ratios=self._ratios)) <= seconds:
                    plans.append(plan)
                    seconds -= cost
        return plans

    @cached_property
    def rest(self) -> Ints:
        """The other events: those of high degree first, and otherwise along a sweep."""
        remaining = np.ones(len(self.graph), np.bool_)
        for plan in self.plans:
            remaining[plan.events] = False
        events: Ints = np.flatnonzero(remaining)
        if len(events):
            events = events[sweep_order(self.graph.induced(events))]
        return events[np.argsort(-np.diff(self.graph.start)[events], kind="stable")]

    @cached_property
    def _rest_graph(self) -> Ragged:
        return self.graph.induced(self.rest)

    @cached_property
    def _cluster(self) -> Cluster:
        return Cluster(self.dependencies, self.control)

    def deepen(self) -> bool:
        """False if there is nothing left to do by table, or no larger table fits the budget."""
        radius = next(self._radii, None) if len(self.rest) else None
        table = radius and RatioTable.build(
            self._rest_graph, radius, self._effort.table_entries, self.control
        )
        if not table:
            self._radii = iter(())
            return False
        self.table = table
        return True

    def stress(self, q: Inflated) -> Floats:
        """How close each event is to breaking the criterion, by the last iteration or else by its load."""
        stress = np.zeros(len(self.graph))
        if self.table and self.table.stress.any():
            stress[self.rest] = self.table.stress
            return stress
        return q.by_event + row_sums(self.graph.start, q.by_event[self.graph.items])

    def exact_part_holds(self, plan: Plan, q: Inflated) -> bool:
        self.control.tick("eliminating events")
        floats = q.by_event[plan.events]
        if plan.roughly_positive(floats * (1 + _DOUBT)):
            return True
        return plan.roughly_positive(floats * (1 - _DOUBT)) and not plan.violation(
            q.upper_bounds(plan.events)
        )

    def _witness(self, q: Inflated) -> Witness | None:
        if not all(self.exact_part_holds(plan, q) for plan in self.plans):
            return None
        if not len(self.rest):
            return _Draft(self.name, q, {}, 0.0)
        if self.table is None:
            return None
        sweeps = int(np.clip(self._effort.sweep_work / self.table.cost, 200, 4000))
        closed = self.table.close(q.by_event[self.rest], sweeps)
        return _Draft(self.name, q, {}, 0.0, table=(self.table, closed)) if closed else None

    def find(self, q: Inflated) -> Witness | None:
        """Remember more until the table closes or the budget ends."""
        if self._effort is QUICK and not self._cluster.attempt(replace(q, scale=q.scale * _NEAR)):
            return None
        while not (witness := self.attempt(q)) and q.below_one():
            if not all(self.exact_part_holds(plan, q) for plan in self.plans) or not self.deepen():
                break
        return witness

    def tolerance(self) -> Fraction:
        return Fraction(1, 10) if self.table and self.table.cost > 200_000 else Fraction(0)

    def complete(self, witness: Witness) -> Witness:
        q, plain = witness.q, replace(witness.q, eps=Fraction(0))
        growth, at_p = np.ones(len(self.graph)), np.ones(len(self.graph))
        data: dict[str, object] = {"order": [event for plan in self.plans for event in plan.events.tolist()]}
        if isinstance(witness, _Draft) and witness.table:
            table, closed = witness.table
            data["table"] = table.document(closed, self.rest)
            growth[self.rest] = at_p[self.rest] = closed.growth
        exact: dict[int, tuple[int, int]] = {}
        for plan in self.plans:
            if plan.violation(q.upper_bounds(plan.events)):
                raise ArithmeticError("floats and exact arithmetic disagree about Shearer's criterion")
            if self._ratios:
                ratios = plan.ratios(q.upper_bounds(plan.events))
                own = plan.ratios(plain.upper_bounds(plan.events)) if q.eps else ratios
                growth[plan.events], at_p[plan.events] = _as_floats(ratios), _as_floats(own)
                exact.update(zip(plan.events.tolist(), own, strict=True))
        return Witness(self.name, q, data, growth, at_p, exact)


def _as_floats(ratios: list[tuple[int, int]]) -> list[float]:
    return [a / b if a < b << 1000 else np.inf for a, b in ratios]
