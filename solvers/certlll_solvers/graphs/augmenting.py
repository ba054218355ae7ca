"""Extending a partial independent transversal to one more block, or finding a small dominating set.

The fast search is Haxell's alternating tree, which always succeeds for b >= 2Δ but has no polynomial bound. For
b > 2Δ, a layered search with lazy swaps takes over when it is slow. That one plays the role of Graf and Haxell's
FindITorBD, and is polynomial for fixed Δ and b; it is a variant, not their algorithm.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..control import Control, OverBudget
from .partition import Partitioned

Allowed = Callable[[int], Sequence[int]]
"""The vertices that may be used in a block."""
UNCOVERED = -1
FAST_STEPS = 20_000
_HOPELESS_STEPS = 300_000


@dataclass(frozen=True)
class Obstacle:
    """Disjoint stars, whose vertices dominate all allowed ones in some blocks, but for the `undominated`.

    The leaves are the members of those blocks. It does not prove that no transversal exists.
    """

    blocks: list[int]
    centers: list[int]
    leaves: list[int]
    undominated: list[int]


class Search:
    """`member` holds each block's vertex, or UNCOVERED, and is changed in place. Covered blocks stay covered."""

    def __init__(self, graph: Partitioned, member: list[int], room: Fraction, control: Control) -> None:
        """`room` is the layered search's slack, at most b - 2Δ; with 0 there is none, and below 0 no guarantee."""
        self.graph, self.member, self._room, self._control = graph, member, room, control
        self.replaced: dict[int, int] = {}
        """What each changed block held at first."""
        self.steps = self.layered = 0

    def blockers(self, vertex: int) -> list[int]:
        member, block_of = self.member, self.graph.block_of
        return [other for other in self.graph.adjacent[vertex] if member[block_of[other]] == other]

    def put(self, block: int, vertex: int) -> None:
        self.replaced.setdefault(block, self.member[block])
        self.member[block] = vertex

    def cover(self, root: int, allowed: Allowed) -> Obstacle | None:
        limit = FAST_STEPS if self._room > 0 else _HOPELESS_STEPS if self._room < 0 else 2**62
        obstacle = self._alternating_tree(root, allowed, limit)
        if obstacle or self.member[root] != UNCOVERED:
            return obstacle
        if self._room <= 0:
            raise OverBudget(f"the search for one block took more than {limit:,} steps")
        self.layered += 1
        return self._layers(root, allowed)

    def _step(self) -> None:
        self.steps += 1
        if self.steps % 2000 == 0:
            self._control.tick("searching for a transversal")

    def _alternating_tree(self, root: int, allowed: Allowed, limit: int) -> Obstacle | None:
        adjacent, block_of = self.graph.adjacent, self.graph.block_of
        stack: list[tuple[int, list[int]]] = []
        dominated: Counter[int] = Counter()
        blocks, scanned = [root], 0

        def pop() -> int:
            center, leaves = stack.pop()
            for vertex in (center, *leaves):
                dominated.subtract(adjacent[vertex])
            return center

        for _ in range(limit):
            self._step()
            while scanned < len(blocks) and not (
                options := [v for v in allowed(blocks[scanned]) if not dominated[v]]
            ):
                scanned += 1
            if scanned == len(blocks):
                return Obstacle(
                    blocks, [center for center, _ in stack], [y for _, leaves in stack for y in leaves], []
                )
            vertex = min(options, key=lambda v: len(self.blockers(v)))
            if leaves := self.blockers(vertex):
                stack.append((vertex, leaves))
                blocks += [block_of[leaf] for leaf in leaves]
                for added in (vertex, *leaves):
                    dominated.update(adjacent[added])
                continue
            while block_of[vertex] != root:  # the vertex is free, so it replaces a leaf
                leaf = self.member[block_of[vertex]]
                self.put(block_of[vertex], vertex)
                while leaf not in stack[-1][1]:
                    pop()
                stack[-1][1].remove(leaf)
                dominated.subtract(adjacent[leaf])
                if stack[-1][1]:
                    break
                vertex = pop()
            else:
                self.put(root, vertex)
                return None
            blocks, scanned = [root, *(block_of[y] for _, leaves in stack for y in leaves)], 0
        return None

    def _layers(self, root: int, allowed: Allowed) -> Obstacle | None:
        graph, layers = self.graph, list[list[int]]()
        rho = min(Fraction(1), self._room / (6 * max(1, graph.degree) ** 2))
        alpha = rho**2 / (2 * max(map(len, graph.blocks)))
        while True:
            self._step()
            centers = [x for layer in layers for x in layer]
            leaves = [y for x in centers for y in self.blockers(x)]
            blocks = [root, *(graph.block_of[y] for y in leaves)]
            near, layer = {u for v in centers + leaves for u in (v, *graph.adjacent[v])}, []
            for vertex in (v for block in blocks for v in allowed(block)):
                if vertex not in near:
                    layer.append(vertex)
                    near.update(u for v in (vertex, *self.blockers(vertex)) for u in (v, *graph.adjacent[v]))
            layers.append(layer)
            swapped = False
            while (level := self._swap_ripe_level(root, layers, alpha)) is not None:
                if level == 0:
                    return None
                del layers[level:]
                swapped = True
            if not swapped and len(layer) < rho * len(blocks):
                centers = [x for x in centers if self.blockers(x)]
                dominated = {u for v in centers + leaves for u in graph.adjacent[v]}
                return Obstacle(
                    blocks, centers, leaves, [v for b in blocks for v in allowed(b) if v not in dominated]
                )

    def _swap_ripe_level(self, root: int, layers: list[list[int]], alpha: Fraction) -> int | None:
        """In the lowest level where enough blocks hold a free vertex of the last layer, swap those in."""
        block_of = self.graph.block_of
        free = {block_of[x]: x for x in layers[-1] if not self.blockers(x)}
        for level in range(len(layers)):
            blocks = [block_of[y] for x in layers[level - 1] for y in self.blockers(x)] if level else [root]
            ripe = [block for block in blocks if block in free]
            if ripe and len(ripe) >= alpha * len(blocks):
                for block in ripe:
                    self.put(block, free[block])
                return level
        return None
