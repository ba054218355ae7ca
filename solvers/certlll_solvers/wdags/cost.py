"""Showing that a cost is δ-good, by enumerating wdags for a bound below the sum of c_E μ(E)."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..control import Control, OverBudget
from ..probabilities import round_down
from . import walk
from .owners import Owners
from .potential import Prices, untied

_MOST_WDAGS = 500_000
_STEPS = 40


@dataclass(frozen=True)
class CostBound:
    tau: Fraction
    bound: Fraction
    """At most (1+δ) times the sum of c_E μ(E)."""

    def shortened(self, cost: Fraction) -> "CostBound":
        return CostBound(self.tau, max(cost, round_down(self.bound, 9)))


class CostBounds:
    """Lowers τ only as far as the costs shown to it need."""

    def __init__(self, related: Owners, prices: Prices, most: int, control: Control) -> None:
        self._related, self._prices, self._most, self._control = (
            related,
            prices,
            min(most, _MOST_WDAGS),
            control,
        )
        self._steps = _STEPS if len(related.free.items) else 0
        self.best = CostBound(Fraction(1), (1 + prices.delta) * sum(prices.expected))

    def covering(self, cost: Fraction) -> CostBound | None:
        related = self._related
        while cost > self.best.bound and self._steps:
            self._steps -= 1
            tau = round_down(
                self.best.tau * min(related.probabilities.levels[-1], Fraction(1, 2)) * Fraction(97, 100), 3
            )
            try:
                tau, _, census = untied(
                    related, walk.AUXILIARY, tau, np.arange(related.events), self._most, self._control
                )
            except OverBudget:
                self._steps = 0
            else:
                self.best = CostBound(tau, self._prices.allowed(census))
        return self.best.shortened(cost) if cost <= self.best.bound else None
