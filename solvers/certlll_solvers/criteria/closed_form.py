"""The criteria whose witness is at most one number: symmetric, neighborhood, and the bound by variables.

Equal rows are evaluated once, and a row that floats cannot decide is summed exactly, so ties hold.
"""

import math
from abc import abstractmethod
from collections import Counter
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, distinct_rows, owners, positions, starts
from ..control import Control
from ..dependency import Dependencies
from ..probabilities import SAFETY, Inflated, round_up
from .base import Criterion, Witness

_E_ABOVE = Fraction("2.7182818284590453")


class Symmetric(Criterion):
    name = "symmetric"
    closed_form = True

    def _witness(self, q: Inflated) -> Witness | None:
        levels = len(q.p.levels)
        if levels and _E_ABOVE * q.upper(levels - 1) * (self.dependencies.max_degree + 1) > 1:
            return None
        return Witness(self.name, q, {}, math.e)


class _Rows:
    """The distinct rows among some lists of events, where only an event's key matters."""

    def __init__(self, start: Ints, event: Ints, key: Ints) -> None:
        rows = distinct_rows(start, key[event])
        self.start = starts(np.diff(start)[rows])
        self.event = event[positions(start, rows)]
        self._owner = owners(self.start)

    def sums(self, terms: Floats) -> Floats:
        return np.bincount(self._owner, terms, len(self.start) - 1).astype(np.float64)

    def members(self, row: int) -> Ints:
        return self.event[self.start[row] : self.start[row + 1]]


class _RowCriterion(Criterion):
    closed_form = True

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        super().__init__(dependencies, control)
        self._built: tuple[Ints, _Rows] | None = None

    @abstractmethod
    def _build(self, level: Ints) -> _Rows: ...

    def _rows(self, q: Inflated) -> _Rows:
        if self._built is None or self._built[0] is not q.p.level:
            self._built = q.p.level, self._build(q.p.level)
        return self._built[1]


class Neighborhood(_RowCriterion):
    name = "neighborhood"

    def affordable(self) -> bool:
        return self.dependencies.pairs <= 20_000_000

    def _build(self, level: Ints) -> _Rows:
        adjacency = self.dependencies.adjacency
        return _Rows(adjacency.start, adjacency.neighbor, level)

    def _witness(self, q: Inflated) -> Witness | None:
        rows = self._rows(q)
        load = 4 * rows.sums(q.by_level[q.p.level[rows.event]])
        if load.max(initial=0) > 1 + SAFETY:
            return None
        for row in np.flatnonzero(load > 1 - SAFETY).tolist():
            counts = Counter(q.p.level[rows.members(row)].tolist())
            if 4 * sum(q.upper(level) * count for level, count in counts.items()) > 1:
                return None
        isolated = np.diff(self.dependencies.adjacency.start) == 0
        growth = np.full(len(isolated), 4.0)
        for level in np.unique(q.p.level[isolated]).tolist():
            growth[isolated & (q.p.level == level)] = float(min(1 / (1 - q.upper(level)), Fraction(10**300)))
        return Witness(self.name, q, {}, growth) if growth.max(initial=0) < 1e300 else None


class Variables(_RowCriterion):
    name = "variables"

    @cached_property
    def _width(self) -> Ints:
        return np.diff(self.dependencies.start)

    def _build(self, level: Ints) -> _Rows:
        on = self.dependencies.occurrences
        return _Rows(on.start, on.entry[:, 0], level.astype(np.int64) << 32 | self._width)

    def _witness(self, q: Inflated) -> Witness | None:
        rows = self._rows(q)
        logs, width = np.log(q.by_level[q.p.level[rows.event]]), self._width[rows.event]

        def loads(lam: float) -> Floats:
            """Each variable's side of the inequality, over λ."""
            return rows.sums(np.exp(np.minimum(logs + width * math.log1p(lam) - math.log(lam), 600)))

        def worst(log_lam: float) -> float:
            return float(loads(math.exp(log_lam)).max(initial=0))

        low, high = -25.0, 20.0  # the logarithm of `worst` is convex, so compare two close points
        while high - low > 1e-5:
            middle = (low + high) / 2
            if worst(middle) <= 1 - 1e-5 or worst(middle - 1e-6) <= worst(middle + 1e-6):
                high = middle  # a smaller λ gives better bounds on μ
            else:
                low = middle
        lam = round_up(math.exp(high), 9)
        if abs(worst(high) - 1) < 1e-7:  # perhaps a tie, at which only one λ works
            lam = max(lam.limit_denominator(1000), Fraction(1, 1000))
        load = loads(float(lam))
        if load.max(initial=0) > 1 + SAFETY:
            return None
        for row in np.flatnonzero(load > 1 - SAFETY).tolist():
            events = rows.members(row)
            counts = Counter(zip(q.p.level[events].tolist(), self._width[events].tolist(), strict=True))
            if sum(q.upper(level) * (1 + lam) ** k * count for (level, k), count in counts.items()) > lam:
                return None
        growth = np.exp(self._width * math.log1p(lam))
        return Witness(self.name, q, {"lambda": lam}, growth) if np.isfinite(growth.sum()) else None
