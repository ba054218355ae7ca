"""Acyclic edge coloring: edges that meet differ, and no cycle has only two colors.

The variables are the edges (u, v) with u < v, in lexicographic order.
"""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..control import Control, OverBudget
from .base import Found
from .coloring import ColoringFamily
from .recoloring import BLANK, PartialColoring, Recoloring, vertex_order


class _PartialAcyclic(PartialColoring):
    spreads_colors = True  # this keeps the paths of two colors short

    def __init__(self, vertices: int, edges: Sequence[tuple[int, int]]) -> None:
        super().__init__(len(edges))
        self._edges = edges
        self._at: list[dict[int, int]] = [{} for _ in range(vertices)]
        """For each vertex, its edge of each color."""

    def blockers(self, variable: int, color: int) -> Iterator[int]:
        """The edges of this color at either end, and one on each path of two colors that joins the ends."""
        u, v = self._edges[variable]
        for end in (u, v):
            if color in self._at[end]:
                yield self._at[end][color]
        for other_color in self._at[u].keys() & self._at[v].keys():
            if other_color != color:
                yield from self._last_on_path(u, v, other_color, color)

    def _last_on_path(self, start: int, goal: int, outer: int, inner: int) -> Iterator[int]:
        """If a path of the colors outer, inner, ..., outer leads from start to goal, its last inner edge."""
        vertex = self._across(self._at[start][outer], start)
        while inner in self._at[vertex]:
            edge = self._at[vertex][inner]
            vertex = self._across(edge, vertex)
            if outer not in self._at[vertex]:
                return
            vertex = self._across(self._at[vertex][outer], vertex)
            if vertex == goal:
                yield edge
                return

    def _across(self, edge: int, end: int) -> int:
        return sum(self._edges[edge]) - end

    def paint(self, variable: int, color: int) -> None:
        self.color[variable] = color
        for end in self._edges[variable]:
            self._at[end][color] = variable

    def erase(self, variable: int) -> None:
        for end in self._edges[variable]:
            del self._at[end][self.color[variable]]
        self.color[variable] = BLANK


class AcyclicEdge(ColoringFamily):
    colors_edges = True

    def load(self, beta: Fraction) -> Fraction | None:
        onward = max(0, self.degree - 1)
        if beta <= onward:
            return None
        return 2 * onward + beta * onward**2 / (beta**2 - onward**2)

    def search(self, size: int, seed: int | None, control: Control) -> Found:
        if size < self.degree:
            raise OverBudget(f"the {self.degree} edges at one vertex need as many colors")
        generator = random.Random(seed or 0)
        edges = [(u, v) for u, row in enumerate(self.adjacent) for v in row if u < v]
        rank = {vertex: position for position, vertex in enumerate(vertex_order(self.adjacent, generator))}
        order = sorted(range(len(edges)), key=lambda edge: min(rank[end] for end in edges[edge]))
        return Recoloring(_PartialAcyclic(len(self.adjacent), edges), size, generator, control).run(order)
