"""What the families of colorings share: the counting criterion (Rosenfeld, 2020; Wanless and Wood, 2022)."""

import math
from abc import abstractmethod
from fractions import Fraction

from ..graphs.lemma import Route
from ..graphs.partition import Rows
from .base import Family, Witness, least

_GRID = 10_000
"""β is a multiple of one over this, so it is short, and may be an integer, where tight cases have it."""
_LOG_GRID = 1000
_LOG_MARGIN = 1 - 1e-9
"""Far more than the rounding error of a logarithm, even next to β = 1."""


class ColoringFamily(Family):
    """Colorings of a graph's vertices or edges."""

    colors_edges = False

    def __init__(self, adjacent: Rows) -> None:
        self.adjacent = adjacent
        self.degree = max(map(len, adjacent), default=0)

    def variables(self) -> int:
        """How many things get a color."""
        return sum(map(len, self.adjacent)) // 2 if self.colors_edges else len(self.adjacent)

    def by_route(self, colors: int, route: Route) -> list[int]:
        """Search by the route's method, and enter the stage in it."""
        found = self.search(colors, route.seed if route.method == "random" else None, route.control)
        route.stages.append(found.stage)
        return found.values

    @abstractmethod
    def load(self, beta: Fraction) -> Fraction | None:
        """Σ E_k β^-k, for at most E_k bad events of weight k on a variable. None if the series diverges."""

    def witness(self, size: int) -> Witness | None:
        """The largest β ≥ 1 with β + load ≤ colors. There are then at least β^variables good colorings."""

        def needed(point: int) -> Fraction | float:
            beta = Fraction(point, _GRID)
            load = self.load(beta)
            return math.inf if load is None else beta + load

        best = least(
            lambda point: needed(point) < needed(point + 1), _GRID
        )  # it is convex where it is finite
        if needed(best) > size:
            return None
        beta = Fraction(least(lambda point: needed(point) > size, best) - 1, _GRID)
        bits = self.variables() * math.log2(beta) * _LOG_MARGIN
        return Witness("counting", {"beta": beta}, Fraction(math.floor(bits * _LOG_GRID), _LOG_GRID))
