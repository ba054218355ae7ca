"""The asymmetric and cluster-expansion criteria, whose witnesses are least fixed points.

With μ = x/(1-x), both ask that μ(B) be at least an increasing function of its neighbors' weights. Iteration
from below finds the least such μ if there is one. It runs on slightly raised probabilities, so that the
limit still satisfies the true inequalities after rounding.
"""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, owners
from ..control import Control
from ..dependency import MOST_PAIRS, Adjacency, Dependencies
from ..jit import kernel
from ..probabilities import SAFETY, Inflated
from . import stable_sums
from .base import Criterion, Witness
from .iteration import WarmStart, is_time_to_tick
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
_LARGEST_EXPONENT = 700
"""Keeps an exponential finite."""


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


def numerators(weights: Floats) -> Ints:
    """Round weights up to positive multiples of 1/DENOMINATOR."""
    return np.maximum(np.ceil(weights * DENOMINATOR), 1).astype(np.int64)


class _FixedPoint(Criterion):
    """A criterion whose witness is a weight μ(B) for each event."""

    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        super().__init__(dependencies, control)
        self._values = stable_sums.scratch()
        self._warm = WarmStart()

    @abstractmethod
    def _improve(self, q: Floats, mu: Floats) -> float:
        """Raise each weight to what its inequality needs. Returns the largest relative growth, or infinity."""

    @abstractmethod
    def _rounded(self, q: Inflated, mu: Floats) -> Witness | None:
        """The witness of these weights, if they satisfy the inequalities after rounding."""

    def _witness(self, q: Inflated) -> Witness | None:
        raised = q.by_event * (1 + _RAISE)
        mu = self._warm.start(raised, np.zeros(len(raised)))
        cost = min(self.dependencies.pairs, MOST_PAIRS) + _WORK_PER_EVENT * len(mu) + 1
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
    """μ(B) >= q(B) times the total weight of the stable sets among B and its neighbors, for each event B."""

    name = "cluster"

    @cached_property
    def _structure(self) -> tuple[Adjacency, Programs] | None:
        if self.dependencies.pairs > MOST_PAIRS:
            return None
        return self.dependencies.adjacency, stable_sums.programs(self.dependencies.adjacency)

    def _sums_by_variables(self, mu: Floats) -> Floats:
        """Where neighbors are too many to list, a stable set takes at most one event on each variable."""
        scopes = self.dependencies.scopes
        owner = owners(self.dependencies.start)
        others_on_variable = np.bincount(scopes, mu[owner])[scopes] - mu[owner]
        logs = np.bincount(owner, np.log1p(np.maximum(others_on_variable, 0)), len(mu))
        return np.exp(np.minimum(logs, _LARGEST_EXPONENT))

    def _improve(self, q: Floats, mu: Floats) -> float:
        if self._structure:
            return _sweep(*self._structure, q, False, mu, self._values)
        need = q * self._sums_by_variables(mu)
        if not (need < (1 - q) * _HEAVIEST).all():
            return np.inf
        growth = float((1 - mu * (1 - q) / need).max())
        mu[:] = need / (1 - q)
        return growth

    def _rounded(self, q: Inflated, mu: Floats) -> Witness | None:
        weights = numerators(mu)
        mu = weights / DENOMINATOR
        if self._structure:
            sums = np.empty_like(mu)
            _all_sums(*self._structure, mu, self._values, sums)
        else:
            sums = self._sums_by_variables(mu)
        if not (q.by_event * (mu + sums) * (1 + SAFETY) <= mu).all():
            return None
        way = "neighborhoods" if self._structure else "variables"
        return Witness(self.name, q, {"denominator": DENOMINATOR, "mu": weights, "sums": way}, mu + sums)
