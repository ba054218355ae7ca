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
"""The radii of successive tables. Only thin graphs can afford the larger ones, where one more changes little."""
_EXACT_EVENTS = 4000
"""The most events to treat exactly. Their integers grow with their number, so the time is at least quadratic."""
_NEAR = Fraction(2, 3)
"""A quick search is tried only if cluster expansion holds at this multiple of the probabilities."""
_DOUBT = 1e-7
"""Within this relative distance of a threshold, floats give way to exact arithmetic."""
_FEWEST_SWEEPS = 200
_MOST_SWEEPS = 4000
_COSTLY_TABLE = 200_000
_COSTLY_TOLERANCE = Fraction(1, 10)
"""Each attempt on a costly table takes a noticeable time, so its slack is found only to this relative precision."""
_FLOAT_BITS = 1000
"""A ratio above 2 to this power is near the end of floats, and counts as infinite."""


@dataclass(frozen=True)
class Effort:
    """The budgets of a search."""

    pairs: int
    """The most adjacent pairs of events."""
    exact_entries: int
    """The most entries in the tables of one elimination."""
    exact_seconds: float
    """The most estimated time for all exact arithmetic. No clock is read, so results do not depend on the machine."""
    table_entries: int
    """The most children in a ratio table."""
    sweep_work: float
    """The operations for closing a ratio table once."""


QUICK = Effort(
    pairs=1_000_000, exact_entries=100_000, exact_seconds=1, table_entries=1_500_000, sweep_work=2e8
)
"""For a search on the way to something else."""
FULL = Effort(
    pairs=40_000_000, exact_entries=2_000_000, exact_seconds=5, table_entries=10_000_000, sweep_work=2e9
)
"""For a search that was asked for."""
PATIENT = replace(FULL, exact_entries=4_000_000, exact_seconds=60)
"""The last resort, where neither a table nor a small set has decided."""


@dataclass(frozen=True)
class _Draft(Witness):
    """A witness found in floats, whose exact part is still to be confirmed."""

    table: tuple[RatioTable, Closed] | None = None


class Shearer(Criterion):
    """An attempt uses the current table. `deepen` replaces it with one that remembers more."""

    name = "shearer"

    def __init__(
        self, dependencies: Dependencies, control: Control, effort: Effort, bits: int, *, with_ratios: bool
    ) -> None:
        """`bits` is the size of the denominators to expect. `with_ratios` says whether bounds on μ are needed."""
        super().__init__(dependencies, control)
        self._effort = effort
        self._bits = bits
        self._with_ratios = with_ratios
        self._radii = iter(_RADII)
        self.table: RatioTable | None = None

    def with_effort(self, effort: Effort) -> "Shearer":
        """A fresh search with other budgets."""
        return Shearer(self.dependencies, self.control, effort, self._bits, with_ratios=self._with_ratios)

    def affordable(self) -> bool:
        return self.dependencies.pairs <= self._effort.pairs

    @cached_property
    def graph(self) -> Ragged:
        return Ragged(self.dependencies.adjacency.start, self.dependencies.adjacency.neighbor)

    @cached_property
    def plans(self) -> list[Plan]:
        """The components to treat exactly: the largest first, while the budgets last."""
        parts = components(self.graph)
        plans = []
        events_left = _EXACT_EVENTS
        seconds_left = self._effort.exact_seconds
        for part in np.argsort(-np.diff(parts.start), kind="stable")[:_EXACT_EVENTS].tolist():
            if len(parts[part]) > events_left:
                continue
            self.control.tick("ordering the events")
            events_left -= len(parts[part])
            plan = Plan.of(self.graph, parts[part], self._effort.exact_entries)
            if plan is None:
                continue
            seconds = plan.seconds(self._bits, with_ratios=self._with_ratios)
            if seconds <= seconds_left:
                plans.append(plan)
                seconds_left -= seconds
        return plans

    @cached_property
    def rest(self) -> Ints:
        """The events that no plan has: those of high degree first, and otherwise along a sweep."""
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
        """Build the next larger table. False if the plans leave nothing to it, or if it does not fit the budget."""
        radius = next(self._radii, None)
        if radius is None or not len(self.rest):
            return False
        table = RatioTable.build(self._rest_graph, radius, self._effort.table_entries, self.control)
        if table is None:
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
        """Whether the criterion holds on a plan's events: by floats, or exactly where they leave doubt."""
        self.control.tick("eliminating events")
        floats = q.by_event[plan.events]
        if plan.roughly_positive(floats * (1 + _DOUBT)):
            return True
        if not plan.roughly_positive(floats * (1 - _DOUBT)):
            return False
        return not plan.violation(q.upper_bounds(plan.events))

    def _all_exact_parts_hold(self, q: Inflated) -> bool:
        return all(self.exact_part_holds(plan, q) for plan in self.plans)

    def _witness(self, q: Inflated) -> Witness | None:
        if not self._all_exact_parts_hold(q):
            return None
        if not len(self.rest):
            return _Draft(self.name, q, {}, 0.0)
        if self.table is None:
            return None
        sweeps = int(np.clip(self._effort.sweep_work / self.table.cost, _FEWEST_SWEEPS, _MOST_SWEEPS))
        closed = self.table.close(q.by_event[self.rest], sweeps)
        return _Draft(self.name, q, {}, 0.0, table=(self.table, closed)) if closed else None

    def find(self, q: Inflated) -> Witness | None:
        """Remember more until the table closes or the budget ends."""
        if self._effort is QUICK and not self._cluster.attempt(replace(q, scale=q.scale * _NEAR)):
            return None
        witness = self.attempt(q)
        while not witness and q.below_one() and self._all_exact_parts_hold(q) and self.deepen():
            witness = self.attempt(q)
        return witness

    def size(self) -> int:
        return sum(plan.entries for plan in self.plans) + (self.table.cost if self.table else 0)

    def tolerance(self) -> Fraction:
        return _COSTLY_TOLERANCE if self.table and self.table.cost > _COSTLY_TABLE else Fraction(0)

    def complete(self, witness: Witness) -> Witness:
        """Confirm the exact parts in exact arithmetic, and write out the table and the bounds on μ."""
        q = witness.q
        without_slack = replace(q, eps=Fraction(0))
        growth = np.ones(len(self.graph))
        growth_at_p = np.ones(len(self.graph))
        data: dict[str, object] = {"order": [event for plan in self.plans for event in plan.events.tolist()]}
        if isinstance(witness, _Draft) and witness.table:
            table, closed = witness.table
            data["table"] = table.document(closed, self.rest)
            growth[self.rest] = closed.growth
            growth_at_p[self.rest] = closed.growth
        exact: dict[int, tuple[int, int]] = {}
        for plan in self.plans:
            if plan.violation(q.upper_bounds(plan.events)):
                raise ArithmeticError("floats and exact arithmetic disagree about Shearer's criterion")
            if self._with_ratios:
                ratios = plan.ratios(q.upper_bounds(plan.events))
                ratios_at_p = plan.ratios(without_slack.upper_bounds(plan.events)) if q.eps else ratios
                growth[plan.events] = _as_floats(ratios)
                growth_at_p[plan.events] = _as_floats(ratios_at_p)
                exact.update(zip(plan.events.tolist(), ratios_at_p, strict=True))
        return Witness(self.name, q, data, growth, growth_at_p, exact)


def _as_floats(ratios: list[tuple[int, int]]) -> list[float]:
    return [
        numerator / denominator if numerator < denominator << _FLOAT_BITS else np.inf
        for numerator, denominator in ratios
    ]
