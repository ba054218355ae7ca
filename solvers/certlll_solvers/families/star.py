"""Star coloring: a proper vertex coloring in which no path of four vertices has only two colors."""

import random
from collections.abc import Iterator
from fractions import Fraction

from ..control import Control
from .base import Found
from .coloring import ColoringFamily
from .proper import PartialProper
from .recoloring import BLANK, Recoloring, vertex_order


class _PartialStar(PartialProper):
    def blockers(self, variable: int, color: int) -> Iterator[int]:
        """The neighbors of this color, and each vertex of it two steps away if the path goes on at either end."""
        yield from super().blockers(variable, color)
        for middle in self.adjacent[variable]:
            between = self.color[middle]
            if between == BLANK:
                continue
            for far in self.around[middle].get(color, ()):
                if len(self.around[variable][between]) > 1 or len(self.around[far][between]) > 1:
                    yield far


class Star(ColoringFamily):
    def load(self, beta: Fraction) -> Fraction:
        paths = 2 * self.degree * (self.degree - 1) ** 2
        return self.degree + paths / beta

    def search(self, size: int, seed: int | None, control: Control) -> Found:
        generator = random.Random(seed or 0)
        order = vertex_order(self.adjacent, generator)
        return Recoloring(_PartialStar(self.adjacent), size, generator, control).run(order)
