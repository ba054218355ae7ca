"""A graph whose vertices are partitioned into blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

Rows = Sequence[Sequence[int]]
"""Lists of vertices: the neighbors of each vertex, or the members of each block."""
Weights = Sequence[Fraction]
"""A weight for each vertex."""


def weight_of(vertices: Iterable[int], weights: Weights) -> Fraction:
    return sum((weights[vertex] for vertex in vertices), Fraction(0))


@dataclass(frozen=True)
class Partitioned:
    """Vertices keep their numbers. Those outside the blocks, and edges within a block, are ignored."""

    all_edges: Rows
    blocks: Rows

    @cached_property
    def block_of(self) -> dict[int, int]:
        return {vertex: index for index, block in enumerate(self.blocks) for vertex in block}

    @cached_property
    def adjacent(self) -> dict[int, list[int]]:
        """For each vertex of a block, its neighbors in other blocks."""
        block_of = self.block_of
        return {
            vertex: [other for other in self.all_edges[vertex] if block_of.get(other, own) != own]
            for vertex, own in block_of.items()
        }

    @cached_property
    def degree(self) -> int:
        """Δ, the most neighbors that a vertex has in other blocks."""
        return max(map(len, self.adjacent.values()), default=0)

    @property
    def size(self) -> int:
        """b, the size of the smallest block."""
        return min(map(len, self.blocks), default=0)

    def within(self, blocks: Rows) -> "Partitioned":
        """The same graph with other blocks."""
        return Partitioned(self.all_edges, blocks)

    def heaviest(self, size: int, weights: Weights | None) -> "Partitioned":
        """Keep this many vertices of each block, which lowers no block's average weight."""
        if not weights:
            return self.within([list(block[:size]) for block in self.blocks])
        return self.within(
            [sorted(block, key=lambda vertex: -weights[vertex])[:size] for block in self.blocks]
        )

    def block_averages(self, weights: Weights) -> list[Fraction]:
        return [weight_of(block, weights) / len(block) for block in self.blocks]

    def average(self, weights: Weights) -> Fraction:
        """The sum of the blocks' average weights: w(V)/b if they are equal."""
        return sum(self.block_averages(weights), Fraction(0))
