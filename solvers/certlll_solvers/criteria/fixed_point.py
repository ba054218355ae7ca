"""The asymmetric and cluster-expansion criteria, whose witnesses are least fixed points.

With μ = x/(1-x), both ask that μ(B) be at least an increasing function of its neighbors' weights. Iteration
from below finds the least such μ if there is one. It runs on slightly raised probabilities, so that the
limit still satisfies the true inequalities after rounding.
"""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..control import Control
from ..dependency import MOST_PAIRS, Adjacency, Dependencies
from ..jit import kernel
from ..probabilities import SAFETY, Inflated
from . import stable_sums
from .base import Criterion, Witness
from .iteration import Leaps, WarmStart, is_time_to_tick
from .stable_sums import Programs, stable_sum

DENOMINATOR = 10**13
"""The certificate's weights are whole multiples of its inverse."""
_RAISE = 1e-6
"""The relative raise of the probabilities: well above SAFETY, and too little to show in a margin."""
_HEAVIEST = 1e5
"""A weight above this is taken to diverge. It also keeps the numerators within 63 bits."""
_WORK = 2e9
"""The operations for one attempt, which take some seconds. They set its number of sweeps, within two limits."""
_FEWEST_SWEEPS = 100
_MOST_SWEEPS = 5000
_WORK_PER_EVENT = 10
"""What updating a weight costs, in reads of a neighbor's."""
_FIRST_SETTLED = _RAISE / 4
"""Once no weight grows by more than this in a sweep, the raise is likely to cover what remains."""
_TIGHTENING = 8
"""If the rounded weights fail all the same, the growth must fall by this factor before the next try."""
_FINEST_SETTLED = 1e-14
"""Less growth than this is rounding noise."""


@kernel
def _sweep(
    adjacency: Adjacency, exact: Programs, q: Floats, asymmetric: bool, mu: Floats, values: Floats
) -> float:
    """Update each weight in turn. Returns the largest relative growth, which is infinite on divergence."""
    growth = 0.0
    for event in range(len(mu)):
        need = q[event] * stable_sum(adjacency, exact, event, mu, values)
        room = 1 - (need if asymmetric else q[event])
        if not need < room * _HEAVIEST:
            return np.inf
        growth = max(growth, 1 - mu[event] * room / need)
        mu[event] = need / room
    return growth


@kernel
def _all_sums(adjacency: Adjacency, exact: Programs, mu: Floats, values: Floats, sums: Floats) -> None:
    for event in range(len(mu)):
        sums[event] = stable_sum(adjacency, exact, event, mu, values)


@kernel
def _sums_by_variables(start: Ints, variable: Ints, mu: Floats, load: Floats, sums: Floats) -> None:
    """A stable set takes at most one other event on each variable. `load` starts at 0 for each variable."""
    for event in range(len(mu)):
        for k in range(start[event], start[event + 1]):
            load[variable[k]] += mu[event]
    for event in range(len(mu)):
        total = 1.0
        for k in range(start[event], start[event + 1]):
            total *= 1 + max(load[variable[k]] - mu[event], 0.0)
        sums[event] = total


def numerators(weights: Floats) -> Ints:
    """Round weights up to positive multiples of 1/DENOMINATOR."""
    return np.maximum(np.ceil(weights * DENOMINATOR), 1).astype(np.int64)


class _FixedPoint(Criterion):
    """A criterion whose witness is a weight μ(B) for each event."""

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        super().__init__(dependencies, control)
        self._values = stable_sums.scratch()
        self._warm = WarmStart()

    def size(self) -> int:
        return self.dependencies.pairs + _WORK_PER_EVENT * self.dependencies.events + 1

    @abstractmethod
    def _improve(self, q: Floats, mu: Floats) -> float:
        """Raise each weight to what its inequality needs. Returns the largest relative growth, or infinity."""

    @abstractmethod
    def _rounded(self, q: Inflated, mu: Floats) -> Witness | None:
        """The witness of these weights, if they satisfy the inequalities after rounding."""

    def _witness(self, q: Inflated) -> Witness | None:
        raised = q.by_event * (1 + _RAISE)
        mu = self._warm.start(raised, np.zeros(len(raised)))
        leaps = Leaps(mu)
        cost = self.size()
        sweeps = int(np.clip(_WORK / cost, _FEWEST_SWEEPS, _MOST_SWEEPS))
        settled = _FIRST_SETTLED
        for sweep in range(sweeps):
            if is_time_to_tick(sweep, cost):
                self.control.tick(f"{self.name} criterion")
            growth = self._improve(raised, mu)
            if growth == np.inf:
                return None
            if growth < settled:
                witness = self._rounded(q, mu)
                if witness:
                    self._warm.remember(raised, mu)
                    return witness
                settled /= _TIGHTENING
                if settled < _FINEST_SETTLED:
                    return None
            leaps.after_sweep(mu)
        return None


class Asymmetric(_FixedPoint):
    """q(B) <= x(B) times the product of 1 - x(A) over the neighbors A of B, for each event B."""

    name = "asymmetric"

    def affordable(self) -> bool:
        return self.dependencies.pairs <= MOST_PAIRS

    @cached_property
    def _structure(self) -> tuple[Adjacency, Programs]:
        """Each neighbor is a clique of its own, which makes the sum the product of 1/(1-x)."""
        adjacency = self.dependencies.adjacency
        singly = adjacency._replace(opens=np.ones_like(adjacency.opens))
        return singly, stable_sums.no_programs(self.dependencies.events)

    def _improve(self, q: Floats, mu: Floats) -> float:
        return _sweep(*self._structure, q, True, mu, self._values)

    def _rounded(self, q: Inflated, mu: Floats) -> Witness | None:
        x = numerators(mu / (1 + mu))
        mu = x / (DENOMINATOR - x)
        sums = np.empty_like(mu)
        _all_sums(*self._structure, mu, self._values, sums)
        if not (q.by_event * sums * (1 + SAFETY) <= x / DENOMINATOR).all():
            return None
        return Witness(self.name, q, {"denominator": DENOMINATOR, "x": x}, sums * (1 + mu))


class Cluster(_FixedPoint):
    """μ(B) >= q(B) times the total weight of the stable sets among B and its neighbors, for each event B.

    Where neighbors are too many to list, or with `by_variables`, a stable set is taken to have one event on each
    variable. A sweep then costs no more than reading the instance, but an event counts once for each variable shared.
    """

    name = "cluster"

    def __init__(self, dependencies: Dependencies, control: Control, *, by_variables: bool = False) -> None:
        super().__init__(dependencies, control)
        self._by_variables = by_variables or dependencies.pairs > MOST_PAIRS

    def affordable(self) -> bool:
        return not (self._by_variables and self.dependencies.is_lopsided)

    def size(self) -> int:
        if not self._by_variables:
            return super().size()
        return len(self.dependencies.scopes) + _WORK_PER_EVENT * self.dependencies.events + 1

    def caveat(self) -> str | None:
        if not self._by_variables:
            return None
        return "the neighbors are too many to list, so each was counted once for every variable shared"

    @cached_property
    def _structure(self) -> tuple[Adjacency, Programs]:
        return self.dependencies.adjacency, stable_sums.programs(self.dependencies.adjacency)

    def _sums(self, mu: Floats) -> Floats:
        """For each event, the total weight of the stable sets among its neighbors, or a bound above it."""
        sums = np.empty_like(mu)
        if self._by_variables:
            load = np.zeros(self.dependencies.variables)
            _sums_by_variables(self.dependencies.start, self.dependencies.variable, mu, load, sums)
        else:
            _all_sums(*self._structure, mu, self._values, sums)
        return sums

    def _improve(self, q: Floats, mu: Floats) -> float:
        if not self._by_variables:
            return _sweep(*self._structure, q, False, mu, self._values)
        need = q * self._sums(mu)
        if not (need < (1 - q) * _HEAVIEST).all():
            return np.inf
        need /= 1 - q
        growth = 1 - float((mu / need).min(initial=1))
        mu[:] = need
        return growth

    def _rounded(self, q: Inflated, mu: Floats) -> Witness | None:
        weights = numerators(mu)
        mu = weights / DENOMINATOR
        sums = self._sums(mu)
        if not (q.by_event * (mu + sums) * (1 + SAFETY) <= mu).all():
            return None
        way = "variables" if self._by_variables else "neighborhoods"
        return Witness(self.name, q, {"denominator": DENOMINATOR, "mu": weights, "sums": way}, mu + sums)
