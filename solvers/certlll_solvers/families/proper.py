"""Proper vertex coloring: adjacent vertices differ."""

import random
from collections.abc import Iterator
from fractions import Fraction

from ..control import Control
from ..graphs.partition import Rows
from .base import Found
from .coloring import ColoringFamily
from .recoloring import BLANK, PartialColoring, Recoloring, vertex_order


class PartialProper(PartialColoring):
    def __init__(self, adjacent: Rows) -> None:
        super().__init__(len(adjacent))
        self.adjacent = adjacent
        self.around: list[dict[int, list[int]]] = [{} for _ in adjacent]
        """For each vertex, its neighbors of each color."""

    def blockers(self, variable: int, color: int) -> Iterator[int]:
        return iter(self.around[variable].get(color, ()))

    def paint(self, variable: int, color: int) -> None:
        self.color[variable] = color
        for other in self.adjacent[variable]:
            self.around[other].setdefault(color, []).append(variable)

    def erase(self, variable: int) -> None:
        for other in self.adjacent[variable]:
            self.around[other][self.color[variable]].remove(variable)
        self.color[variable] = BLANK


class Proper(ColoringFamily):
    def load(self, beta: Fraction) -> Fraction:
        return Fraction(self.degree)

    def search(self, size: int, seed: int | None, control: Control) -> Found:
        generator = random.Random(seed or 0)
        order = vertex_order(self.adjacent, generator)
        return Recoloring(PartialProper(self.adjacent), size, generator, control).run(order)
