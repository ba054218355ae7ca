"""The criteria whose witness is at most one number: symmetric, neighborhood, and the bound by variables.

Equal rows are evaluated once, and a row that floats cannot decide is summed exactly, so ties hold.
"""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from ..arrays import Floats, Ints, distinct_rows, owners, pair_keys, positions, starts
from ..control import Control
from ..dependency import Dependencies
from ..probabilities import SAFETY, Inflated, round_up
from .base import CHEAP_ATTEMPT, Criterion, Witness

_E_ABOVE = Fraction("2.7182818284590453")
_MOST_NEIGHBORHOOD_PAIRS = 20_000_000
"""The neighborhood criterion keeps several arrays of this length, and rarely holds where the others fail."""
_LARGEST_GROWTH = 10**300
"""A bound on w_q(C_B) must stay below this, to be of use as a float."""

# The search for λ works on its logarithm.
_LEAST_LOG_LAMBDA = -25.0
_MOST_LOG_LAMBDA = 20.0
_LOG_LAMBDA_PRECISION = 1e-5
_SLOPE_STEP = 1e-6
"""Two points this close to a third tell which way a function falls there."""
_COMFORT = 1e-5
"""With this much room in its inequalities, a λ survives being rounded."""
_NEAR_TIE = 1e-7
_TIE_DENOMINATOR = 1000
"""At a tie only one λ works, and it is looked for among fractions with denominators up to this."""
_LARGEST_EXPONENT = 600
"""Keeps sums of exponentials finite."""


class Symmetric(Criterion):
    """e q (d + 1) <= 1, for the largest probability q and the largest degree d."""

    name = "symmetric"
    closed_form = True

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        super().__init__(dependencies, control)
        self._least_degree, self._most_degree = dependencies.degree_range
        self._may_count = True

    def size(self) -> int:
        return len(self.dependencies.scopes)

    def _count(self) -> None:
        """Close the range of the largest degree, if neighbors are few enough to count."""
        degree = self.dependencies.max_degree(partial(self.control.tick, "counting neighbors"))
        self._may_count = False
        if degree is not None:
            self._least_degree = degree
            self._most_degree = degree

    def _witness(self, q: Inflated) -> Witness | None:
        load = _E_ABOVE * q.upper(len(q.p.levels) - 1) if q.p.levels else 0
        if self._may_count and load * (self._least_degree + 1) <= 1 < load * (self._most_degree + 1):
            self._count()
        return Witness(self.name, q, {}, math.e) if load * (self._most_degree + 1) <= 1 else None

    def rough_slack(self, known: Witness) -> Witness:
        """On a large instance, a bound on the degree that has sufficed is kept. That spares the checker a count too."""
        if self.size() > CHEAP_ATTEMPT:
            self._may_count = False
        return self.largest_slack(known)

    def caveat(self) -> str | None:
        if self._may_count or self._least_degree == self._most_degree:
            return None
        return (
            f"the neighbors are too many to count, so only the bound d <= {self._most_degree + 1:,} was used"
        )


class _Rows:
    """The distinct rows among some lists of events, where only an event's key matters."""

    def __init__(self, start: Ints, event: Ints, key: Ints) -> None:
        rows = distinct_rows(start, key[event])
        self.start = starts(np.diff(start)[rows])
        self.event = event[positions(start, rows)]
        self._owner = owners(self.start)

    def sums(self, terms: Floats) -> Floats:
        """The sum of each row, from a term for each entry of `event`."""
        return np.bincount(self._owner, terms, len(self.start) - 1).astype(np.float64)

    def members(self, row: int) -> Ints:
        return self.event[self.start[row] : self.start[row + 1]]


class _RowCriterion(Criterion):
    """A criterion with one inequality for each of some lists of events."""

    closed_form = True

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        super().__init__(dependencies, control)
        self._built_for: Ints | None = None
        self._built: _Rows | None = None

    @abstractmethod
    def _build(self, level: Ints) -> _Rows:
        """The distinct lists, where the events have these levels of probability."""

    def size(self) -> int:
        return len(self._built.event) if self._built else 0

    def _rows(self, q: Inflated) -> _Rows:
        """Slack and scale leave the events' levels alone, so all attempts of a search share their rows."""
        if self._built is None or self._built_for is not q.p.level:
            self._built = self._build(q.p.level)
            self._built_for = q.p.level
        return self._built


class Neighborhood(_RowCriterion):
    """The probabilities of each event's neighbors add up to at most 1/4."""

    name = "neighborhood"

    def affordable(self) -> bool:
        return self.dependencies.pairs <= _MOST_NEIGHBORHOOD_PAIRS

    def _build(self, level: Ints) -> _Rows:
        adjacency = self.dependencies.adjacency
        return _Rows(adjacency.start, adjacency.neighbor, level)

    def _holds(self, q: Inflated) -> bool:
        rows = self._rows(q)
        load = 4 * rows.sums(q.by_level[q.p.level[rows.event]])
        if load.max(initial=0) > 1 + SAFETY:
            return False
        for row in np.flatnonzero(load > 1 - SAFETY).tolist():
            counts = Counter(q.p.level[rows.members(row)].tolist())
            if 4 * sum(q.upper(level) * count for level, count in counts.items()) > 1:
                return False
        return True

    def _witness(self, q: Inflated) -> Witness | None:
        if not self._holds(q):
            return None
        isolated = np.diff(self.dependencies.adjacency.start) == 0
        growth = np.full(len(isolated), 4.0)
        for level in np.unique(q.p.level[isolated]).tolist():  # the criterion says nothing of these
            own_growth = 1 / (1 - q.upper(level))
            if own_growth >= _LARGEST_GROWTH:
                return None
            growth[isolated & (q.p.level == level)] = float(own_growth)
        return Witness(self.name, q, {}, growth)


class Variables(_RowCriterion):
    """For some λ and each variable, the sum of q(B) (1+λ)^|var(B)| over its events B is at most λ."""

    name = "variables"

    def affordable(self) -> bool:
        return not self.dependencies.is_lopsided or self.dependencies.pairs <= _MOST_NEIGHBORHOOD_PAIRS

    @cached_property
    def _width(self) -> Ints:
        return np.diff(self.dependencies.by_variables.start)

    def _build(self, level: Ints) -> _Rows:
        on = self.dependencies.by_variables.occurrences
        return _Rows(on.start, on.entry[:, 0], pair_keys(level, self._width))

    def _holds_exactly(self, q: Inflated, events: Ints, lam: Fraction) -> bool:
        """The inequality of the variable that has these events."""
        counts = Counter(zip(q.p.level[events].tolist(), self._width[events].tolist(), strict=True))
        load = sum(q.upper(level) * (1 + lam) ** width * count for (level, width), count in counts.items())
        return load <= lam

    def _witness(self, q: Inflated) -> Witness | None:
        rows = self._rows(q)
        logs = np.log(q.by_level[q.p.level[rows.event]])
        width = self._width[rows.event]

        def loads(lam: float) -> Floats:
            """Each variable's side of the inequality, over λ."""
            exponents = logs + width * math.log1p(lam) - math.log(lam)
            return rows.sums(np.exp(np.minimum(exponents, _LARGEST_EXPONENT)))

        lam = _best_lambda(loads)
        load = loads(float(lam))
        if load.max(initial=0) > 1 + SAFETY:
            return None
        doubtful = np.flatnonzero(load > 1 - SAFETY).tolist()
        if not all(self._holds_exactly(q, rows.members(row), lam) for row in doubtful):
            return None
        growth = np.exp(self._width * math.log1p(lam))
        return Witness(self.name, q, {"lambda": lam}, growth) if np.isfinite(growth.sum()) else None


def _best_lambda(loads: Callable[[float], Floats]) -> Fraction:
    """The least λ that keeps all loads below 1, since it bounds μ best; or else the one that comes closest."""

    def worst(log_lam: float) -> float:
        return float(loads(math.exp(log_lam)).max(initial=0))

    low = _LEAST_LOG_LAMBDA
    high = _MOST_LOG_LAMBDA
    while high - low > _LOG_LAMBDA_PRECISION:
        middle = (low + high) / 2
        # The logarithm of `worst` is convex, so where it rises, its minimum lies to the left.
        if worst(middle) <= 1 - _COMFORT or worst(middle - _SLOPE_STEP) <= worst(middle + _SLOPE_STEP):
            high = middle
        else:
            low = middle
    lam = round_up(math.exp(high), digits=9)
    if abs(worst(high) - 1) < _NEAR_TIE:
        return max(lam.limit_denominator(_TIE_DENOMINATOR), Fraction(1, _TIE_DENOMINATOR))
    return lam
