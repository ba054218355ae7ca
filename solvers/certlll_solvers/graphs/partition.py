"""A graph whose vertices are partitioned into blocks."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

Rows = Sequence[Sequence[int]]
Weights = Sequence[Fraction]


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
        block_of = self.block_of
        return {
            v: [u for u in self.all_edges[v] if block_of.get(u, own) != own] for v, own in block_of.items()
        }

    @cached_property
    def degree(self) -> int:
        return max(map(len, self.adjacent.values()), default=0)

    @property
    def size(self) -> int:
        """Of the smallest block."""
        return min(map(len, self.blocks), default=0)

    def within(self, blocks: Rows) -> "Partitioned":
        return Partitioned(self.all_edges, blocks)

    def heaviest(self, size: int, weights: Weights | None) -> "Partitioned":
        """Keep this many vertices of each block, which lowers no block's average weight."""
        return self.within(
            [sorted(block, key=lambda v: -weights[v] if weights else 0)[:size] for block in self.blocks]
        )

    def average(self, weights: Weights) -> Fraction:
        """The sum of the blocks' average weights: w(V)/b if they are equal."""
        return sum(
            (sum(weights[v] for v in block) / Fraction(len(block)) for block in self.blocks), Fraction(0)
        )
