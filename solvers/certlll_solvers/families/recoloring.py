"""A search that keeps a partial coloring without bad events, and extends it.

It colors greedily. A variable for which no color is left then takes one from those that block it, which become blank.
A variable grows heavier each time that this happens to it, and the lightest blockers give way, so the search moves on.
"""

import heapq
import random
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from ..control import Control, OverBudget
from ..graphs.partition import Rows
from ..stages import Stage
from .base import Found

BLANK = -1
_SPARE_TRIALS = 1_000_000
_TRIALS_PER_VARIABLE = 200
"""The repairs give up after trying these and the spare colors: some seconds on a small graph."""
_TRIALS_PER_TICK = 5000


class PartialColoring(ABC):
    """Colors for some of the variables, on which no bad event occurs."""

    spreads_colors = False
    """Whether the greedy pass starts at a random color. If not, it takes the least, and so uses few."""

    def __init__(self, variables: int) -> None:
        self.color = [BLANK] * variables

    @abstractmethod
    def blockers(self, variable: int, color: int) -> Iterator[int]:
        """A colored variable of each bad event that would occur if this blank variable took this color."""

    @abstractmethod
    def paint(self, variable: int, color: int) -> None:
        """Give a blank variable a color that has no blockers."""

    @abstractmethod
    def erase(self, variable: int) -> None:
        """Make a colored variable blank."""


def vertex_order(adjacent: Rows, generator: random.Random) -> list[int]:
    """Next comes a vertex with the most earlier neighbors, and among those one of the largest degree."""
    earlier = [0] * len(adjacent)
    waiting = [(0, -len(row), generator.random(), vertex) for vertex, row in enumerate(adjacent)]
    heapq.heapify(waiting)
    order: dict[int, None] = {}  # an ordered set
    while len(order) < len(adjacent):
        vertex = heapq.heappop(waiting)[-1]
        if vertex in order:
            continue
        order[vertex] = None
        for other in adjacent[vertex]:
            if other not in order:
                earlier[other] += 1
                heapq.heappush(waiting, (-earlier[other], -len(adjacent[other]), generator.random(), other))
    return list(order)


class Recoloring:
    """One run of the search."""

    def __init__(
        self, partial: PartialColoring, colors: int, generator: random.Random, control: Control
    ) -> None:
        self._partial = partial
        self._colors = colors
        self._generator = generator
        self._control = control
        self._weight = [1] * len(partial.color)
        self._trials = 0

    def run(self, order: Sequence[int]) -> Found:
        """Color all variables, first in this order."""
        blank = [variable for variable in order if not self._paint_greedily(variable)]
        most_trials = self._trials + _SPARE_TRIALS + _TRIALS_PER_VARIABLE * len(order)
        repairs = 0
        while blank:
            if self._trials > most_trials:
                raise OverBudget(f"no coloring after {repairs:,} repairs. More colors would help")
            position = self._generator.randrange(len(blank))
            variable = blank[position]
            blank[position] = blank[-1]
            blank.pop()
            blank += self._paint_by_force(variable)
            repairs += 1
        stage = Stage("recoloring", len(order) + repairs, self._trials, f"{repairs:,} repairs")
        return Found(self._partial.color, stage)

    def _colors_from(self, first: int) -> Iterator[int]:
        """Each color once. The trials are counted here."""
        for step in range(self._colors):
            if self._trials % _TRIALS_PER_TICK == 0:
                self._control.tick("trying colors", self._trials)
            self._trials += 1
            yield (first + step) % self._colors

    def _paint_greedily(self, variable: int) -> bool:
        """Give it the first color without blockers, and say whether there was one."""
        first = self._generator.randrange(self._colors) if self._partial.spreads_colors else 0
        for color in self._colors_from(first):
            if next(self._partial.blockers(variable, color), None) is None:
                self._partial.paint(variable, color)
                return True
        return False

    def _paint_by_force(self, variable: int) -> list[int]:
        """Give it the color whose blockers weigh least. They are erased, and returned."""
        colors = self._colors_from(self._generator.randrange(self._colors))
        options = ((color, set(self._partial.blockers(variable, color))) for color in colors)
        color, blockers = min(options, key=lambda option: sum(self._weight[other] for other in option[1]))
        for other in blockers:
            self._partial.erase(other)
        self._partial.paint(variable, color)
        self._weight[variable] += 1
        return sorted(blockers)
