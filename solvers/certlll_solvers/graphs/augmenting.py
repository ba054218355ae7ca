"""Extending a partial independent transversal to one more block, or finding a small dominating set.

The fast search is Haxell's alternating tree, which always succeeds for b >= 2Δ but has no polynomial bound. For
b > 2Δ, a layered search with lazy swaps takes over when it is slow. That one plays the role of Graf and Haxell's
FindITorBD, and is polynomial for fixed Δ and b; it is a variant, not their algorithm.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..control import Control, OverBudget
from .partition import Partitioned

Allowed = Callable[[int], Sequence[int]]
"""The vertices that may be used in a block."""
UNCOVERED = -1
FAST_STEPS = 20_000
"""Steps of the alternating tree for one block, before the layered search takes over."""
_HOPELESS_STEPS = 300_000
"""Steps for one block where nothing guarantees success: some seconds."""
_UNLIMITED = 2**62
_STEPS_PER_TICK = 2000


@dataclass(frozen=True)
class Obstacle:
    """Disjoint stars, whose vertices dominate all allowed ones in some blocks, but for the `undominated`.

    The leaves are the members of those blocks. It does not prove that no transversal exists.
    """

    blocks: list[int]
    centers: list[int]
    leaves: list[int]
    undominated: list[int]


class _Tree:
    """Haxell's alternating tree: a stack of stars, each a vertex that is wanted and the members that block it."""

    def __init__(self, graph: Partitioned, root: int) -> None:
        self._graph = graph
        self._root = root
        self._stars: list[tuple[int, list[int]]] = []
        self._dominated: Counter[int] = Counter()
        self._blocks = [root]
        self._exhausted = 0  # this many of the first blocks have no undominated vertex

    def undominated(self, allowed: Allowed) -> list[int]:
        """The allowed vertices with no neighbor in a star, of the first block of the tree that has any."""
        while self._exhausted < len(self._blocks):
            block = self._blocks[self._exhausted]
            options = [vertex for vertex in allowed(block) if not self._dominated[vertex]]
            if options:
                return options
            self._exhausted += 1
        return []

    def push(self, center: int, leaves: list[int]) -> None:
        self._stars.append((center, leaves))
        self._blocks += [self._graph.block_of[leaf] for leaf in leaves]
        for vertex in (center, *leaves):
            self._dominated.update(self._graph.adjacent[vertex])

    def _pop(self) -> int:
        center, leaves = self._stars.pop()
        for vertex in (center, *leaves):
            self._dominated.subtract(self._graph.adjacent[vertex])
        return center

    def remove_leaf(self, leaf: int) -> int | None:
        """Drop a leaf and all later stars. If it was its star's last, drop that too, and return its free center."""
        while leaf not in self._stars[-1][1]:
            self._pop()
        _, leaves = self._stars[-1]
        leaves.remove(leaf)
        self._dominated.subtract(self._graph.adjacent[leaf])
        if not leaves:
            return self._pop()
        self._blocks = [self._root, *(self._graph.block_of[other] for other in self._leaves())]
        self._exhausted = 0
        return None

    def _leaves(self) -> list[int]:
        return [leaf for _, leaves in self._stars for leaf in leaves]

    def obstacle(self) -> Obstacle:
        """What a tree with no undominated vertex amounts to."""
        return Obstacle(self._blocks, [center for center, _ in self._stars], self._leaves(), [])


class Search:
    """`member` holds each block's vertex, or UNCOVERED, and is changed in place. Covered blocks stay covered."""

    def __init__(self, graph: Partitioned, member: list[int], room: Fraction, control: Control) -> None:
        """`room` is the layered search's slack, at most b - 2Δ; with 0 there is none, and below 0 no guarantee."""
        self.graph = graph
        self.member = member
        self._room = room
        self._control = control
        self.replaced: dict[int, int] = {}
        """What each changed block held at first."""
        self.steps = 0
        self.layered = 0
        """How often the layered search took over."""

    def blockers(self, vertex: int) -> list[int]:
        """The members that are adjacent to a vertex. A vertex without any is free."""
        member = self.member
        block_of = self.graph.block_of
        return [other for other in self.graph.adjacent[vertex] if member[block_of[other]] == other]

    def put(self, block: int, vertex: int) -> None:
        self.replaced.setdefault(block, self.member[block])
        self.member[block] = vertex

    def cover(self, root: int, allowed: Allowed) -> Obstacle | None:
        """Give an uncovered block a member, and return None; or return what stands in the way."""
        limit = self._most_tree_steps()
        obstacle = self._alternating_tree(root, allowed, limit)
        if obstacle or self.member[root] != UNCOVERED:
            return obstacle
        if self._room <= 0:
            raise OverBudget(f"the search for one block took more than {limit:,} steps")
        self.layered += 1
        return self._layers(root, allowed)

    def _most_tree_steps(self) -> int:
        if self._room > 0:
            return FAST_STEPS
        if self._room < 0:
            return _HOPELESS_STEPS
        return _UNLIMITED  # success is certain, and there is no other search to turn to

    def _step(self) -> None:
        self.steps += 1
        if self.steps % _STEPS_PER_TICK == 0:
            self._control.tick("searching for a transversal")

    def _alternating_tree(self, root: int, allowed: Allowed, limit: int) -> Obstacle | None:
        """Returns None once the root is covered, and also after `limit` steps."""
        tree = _Tree(self.graph, root)
        for _ in range(limit):
            self._step()
            options = tree.undominated(allowed)
            if not options:
                return tree.obstacle()
            vertex = min(options, key=lambda option: len(self.blockers(option)))
            leaves = self.blockers(vertex)
            if leaves:
                tree.push(vertex, leaves)
            elif self._swap_toward_root(tree, root, vertex):
                return None
        return None

    def _swap_toward_root(self, tree: _Tree, root: int, vertex: int) -> bool:
        """Let a free vertex replace a leaf, and so on with each center that this frees. True if the root is covered."""
        free: int | None = vertex
        while free is not None:
            block = self.graph.block_of[free]
            leaf = self.member[block]
            self.put(block, free)
            if block == root:
                return True
            free = tree.remove_leaf(leaf)
        return False

    def _layers(self, root: int, allowed: Allowed) -> Obstacle | None:
        """Add layers of stars, and swap whenever enough centers are free. It is stuck once a layer is too small."""
        graph = self.graph
        least_growth = min(Fraction(1), self._room / (6 * max(1, graph.degree) ** 2))
        ripe_share = least_growth**2 / (2 * max(map(len, graph.blocks)))
        layers: list[list[int]] = []
        while True:
            self._step()
            centers = [center for layer in layers for center in layer]
            leaves = [leaf for center in centers for leaf in self.blockers(center)]
            blocks = [root, *(graph.block_of[leaf] for leaf in leaves)]
            layer = self._next_layer(centers + leaves, blocks, allowed)
            layers.append(layer)
            level = self._swap_ripe_level(root, layers, ripe_share)
            if level is None and len(layer) < least_growth * len(blocks):
                return self._layered_obstacle(blocks, centers, leaves, allowed)
            while level is not None:
                if level == 0:
                    return None
                del layers[level:]
                level = self._swap_ripe_level(root, layers, ripe_share)

    def _with_neighbors(self, vertices: Iterable[int]) -> set[int]:
        return {near for vertex in vertices for near in (vertex, *self.graph.adjacent[vertex])}

    def _next_layer(self, stars: list[int], blocks: list[int], allowed: Allowed) -> list[int]:
        """A maximal list of new centers in these blocks, none of them in or next to an earlier star."""
        near = self._with_neighbors(stars)
        layer = []
        for block in blocks:
            for vertex in allowed(block):
                if vertex not in near:
                    layer.append(vertex)
                    near |= self._with_neighbors([vertex, *self.blockers(vertex)])
        return layer

    def _layered_obstacle(
        self, blocks: list[int], centers: list[int], leaves: list[int], allowed: Allowed
    ) -> Obstacle:
        blocked = [center for center in centers if self.blockers(center)]
        dominated = {other for vertex in blocked + leaves for other in self.graph.adjacent[vertex]}
        undominated = [vertex for block in blocks for vertex in allowed(block) if vertex not in dominated]
        return Obstacle(blocks, blocked, leaves, undominated)

    def _swap_ripe_level(self, root: int, layers: list[list[int]], ripe_share: Fraction) -> int | None:
        """In the lowest level where enough blocks hold a free vertex of the last layer, swap those in.

        Returns that level, if there is one. Level 0 is the root, and level k the leaves' blocks of the k-th layer.
        """
        block_of = self.graph.block_of
        free = {block_of[center]: center for center in layers[-1] if not self.blockers(center)}
        for level in range(len(layers)):
            if level == 0:
                blocks = [root]
            else:
                blocks = [block_of[leaf] for center in layers[level - 1] for leaf in self.blockers(center)]
            ripe = [block for block in blocks if block in free]
            if ripe and len(ripe) >= ripe_share * len(blocks):
                for block in ripe:
                    self.put(block, free[block])
                return level
        return None
