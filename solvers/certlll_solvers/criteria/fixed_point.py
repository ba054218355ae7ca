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
from .stable_sums import Programs, stable_sum

DENOMINATOR = 10**13
_RAISE = 1e-6
_HEAVIEST = 1e5
_WORK = 2e9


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
    return np.maximum(np.ceil(weights * DENOMINATOR), 1).astype(np.int64)


class _FixedPoint(Criterion):
    def __init__(self, dependencies: Dependencies, control: Control) -> None:
        super().__init__(dependencies, control)
        self._values = stable_sums.scratch()
        self._solved: tuple[Floats, Floats] | None = None

    @abstractmethod
    def _improve(self, q: Floats, mu: Floats) -> float: ...

    @abstractmethod
    def _rounded(self, q: Inflated, mu: Floats) -> Witness | None: ...

    def _witness(self, q: Inflated) -> Witness | None:
        raised = q.by_event * (1 + _RAISE)
        warm = self._solved is not None and bool((self._solved[0] <= raised).all())
        mu = self._solved[1].copy() if self._solved and warm else np.zeros(len(raised))
        cost = min(self.dependencies.pairs, MOST_PAIRS) + 10 * len(mu) + 1
        sweeps, settled = int(np.clip(_WORK / cost, 100, 5000)), _RAISE / 4
        for sweep in range(sweeps):
            if cost > 10**5 or sweep % 100 == 0:
                self.control.tick(f"{self.name} criterion")
            growth = self._improve(raised, mu)
            if growth == np.inf:
                return None
            if growth < settled:
                if witness := self._rounded(q, mu):
                    self._solved = raised, mu
                    return witness
                if (settled := settled / 8) < 1e-14:
                    return None
        return None


class Asymmetric(_FixedPoint):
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
        x, sums = numerators(mu / (1 + mu)), np.empty_like(mu)
        mu = x / (DENOMINATOR - x)
        _all_sums(*self._structure, mu, self._values, sums)
        if not (q.by_event * sums * (1 + SAFETY) <= x / DENOMINATOR).all():
            return None
        return Witness(self.name, q, {"denominator": DENOMINATOR, "x": x}, sums * (1 + mu))


class Cluster(_FixedPoint):
    name = "cluster"

    @cached_property
    def _structure(self) -> tuple[Adjacency, Programs] | None:
        if self.dependencies.pairs > MOST_PAIRS:
            return None
        return self.dependencies.adjacency, stable_sums.programs(self.dependencies.adjacency)

    def _sums_by_variables(self, mu: Floats) -> Floats:
        """Where neighbors are too many to list, a stable set takes at most one event on each variable."""
        scopes, owner = self.dependencies.scopes, owners(self.dependencies.start)
        others = np.bincount(scopes, mu[owner])[scopes] - mu[owner]
        return np.exp(np.minimum(np.bincount(owner, np.log1p(np.maximum(others, 0)), len(mu)), 700))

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
