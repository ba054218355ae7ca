"""Showing that a cost is δ-good, by enumerating wdags for a bound below the sum of c_E μ(E)."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..control import Control, OverBudget
from ..probabilities import round_down
from . import walk
from .owners import Owners
from .potential import Prices, just_below, untied

_MOST_WDAGS = 500_000
"""The checker walks the same wdags, in Python, so the bound must come from a small family."""
_MOST_STEPS = 40
"""Each step at least halves τ, so later ones add next to nothing to the bound."""


@dataclass(frozen=True)
class CostBound:
    """A cost up to which a solution is δ-good, as the wdags of weight at least τ show."""

    tau: Fraction
    bound: Fraction
    """At most (1+δ) times the sum of c_E μ(E)."""

    def shortened(self, cost: Fraction) -> "CostBound":
        """A bound with fewer digits that still covers a cost, which this one must cover."""
        return CostBound(self.tau, max(cost, round_down(self.bound, digits=9)))


class CostBounds:
    """Lowers τ only as far as the costs shown to it need."""

    def __init__(self, related: Owners, prices: Prices, most: int, control: Control) -> None:
        self._related = related
        self._prices = prices
        self._most = min(most, _MOST_WDAGS)
        self._control = control
        self._steps_left = _MOST_STEPS if len(related.free.items) else 0
        self._best = CostBound(Fraction(1), (1 + prices.delta) * sum(prices.expected))

    def covering(self, cost: Fraction) -> CostBound | None:
        """A bound that shows this cost to be δ-good, if one is within the budget."""
        while cost > self._best.bound and self._steps_left:
            self._steps_left -= 1
            try:
                self._best = self._next_bound()
            except OverBudget:
                self._steps_left = 0
        return self._best.shortened(cost) if cost <= self._best.bound else None

    def _next_bound(self) -> CostBound:
        """Lower τ by enough for one more node of the likeliest label, and at least by half."""
        related = self._related
        factor = min(related.probabilities.levels[-1], Fraction(1, 2))
        tau = just_below(self._best.tau * factor)
        roots = np.arange(related.events)
        tau, _, census = untied(related, walk.AUXILIARY, tau, roots, self._most, self._control)
        return CostBound(tau, self._prices.allowed(census))
