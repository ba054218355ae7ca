"""Strong coloring by the augmentation of Aharoni, Berger and Ziv (Section 8 of the paper).

In an augmentation with a color, each block's new holder of that color hands its old color to the old holder. So a
vertex may take part unless a neighbor of the old holder has its color; a blank is no color.
"""

from collections.abc import Iterable
from fractions import Fraction

from ..control import Control, OverBudget
from ..stages import Stage
from . import lemma_transversal
from .augmenting import UNCOVERED, Search
from .lemma import Route, require_ratio
from .partition import Partitioned, Rows, Weights
from .shrinking import halve

BLANK = -1
_AUGMENTING_RATIO = 3
"""An augmentation always exists if b is at least this multiple of Δ."""
_LEMMA_RATIO = 5
"""The lemma's route needs b to be at least this multiple of Δ."""
_PADDING_FACTOR = 10
_SPARE_PADDING = 10**7
"""Padding may multiply the vertices by the factor, and add this many, which take about a gigabyte."""


class _Partial:
    """A partial strong coloring of blocks of equal size."""

    def __init__(self, graph: Partitioned) -> None:
        self.graph = graph
        self.color = dict.fromkeys(graph.block_of, BLANK)
        self.holder = [[UNCOVERED] * len(graph.blocks) for _ in range(graph.size)]
        """For each color and block, the vertex that has it."""
        self.augmentations = 0
        self.steps = 0

    def blank(self, vertices: Iterable[int]) -> list[int]:
        return [vertex for vertex in vertices if self.color[vertex] == BLANK]

    def allowed(self, block: int, holder: int) -> list[int]:
        """The vertices of a block that may take a color over from its holder, who may be UNCOVERED."""
        neighbors = [] if holder == UNCOVERED else self.graph.adjacent[holder]
        barred = {self.color[other] for other in neighbors} - {BLANK}
        return [vertex for vertex in self.graph.blocks[block] if self.color[vertex] not in barred]

    def hand_over(self, color: int, block: int, old: int, new: int) -> None:
        """Give a color to a new holder, whose former color goes to the old holder."""
        former = self.color[new]
        if old != UNCOVERED:
            self.color[old] = former
        if former != BLANK:
            self.holder[former][block] = old
        self.color[new] = color
        self.holder[color][block] = new

    def paint(self, vertex: int, lacking: list[int], control: Control) -> int | None:
        """Give a blank vertex one of the colors that its block lacks, by force if need be. Returns which, if any."""
        taken = {self.color[other] for other in self.graph.adjacent[vertex]}
        for color in lacking:
            if color not in taken:
                self.hand_over(color, self.graph.block_of[vertex], UNCOVERED, vertex)
                return color
        for color in lacking:
            if self._force(vertex, color, control):
                return color
        return None

    def _force(self, vertex: int, color: int, control: Control) -> bool:
        """Try to give a blank vertex a color that its block lacks, changing only the blocks in the way."""
        graph = self.graph
        member = self.holder[color]
        guaranteed = graph.size >= _AUGMENTING_RATIO * graph.degree
        search = Search(graph, member, Fraction(0 if guaranteed else -1), control)
        displaced = [graph.block_of[blocker] for blocker in search.blockers(vertex)]
        for block in displaced:
            search.put(block, UNCOVERED)
        search.put(graph.block_of[vertex], vertex)
        neighbors = set(graph.adjacent[vertex])

        def allowed(block: int) -> list[int]:
            old_holder = search.replaced.get(block, member[block])
            return [other for other in self.allowed(block, old_holder) if other not in neighbors]

        succeeded = all(search.cover(block, allowed) is None for block in displaced)
        for block, old in search.replaced.items():
            if succeeded:
                self.hand_over(color, block, old, member[block])
            else:
                member[block] = old
        self.augmentations += 1
        self.steps += search.steps
        return succeeded

    def most_wanted_color(self, blank: list[int]) -> int:
        """The color that the blocks of most of these vertices lack."""
        blocks = [self.graph.block_of[vertex] for vertex in blank]

        def demand(color: int) -> int:
            return sum(self.holder[color][block] == UNCOVERED for block in blocks)

        return max(range(self.graph.size), key=demand)


def padded(adjacent: Rows, blocks: Rows) -> Partitioned:
    """Fill the smaller blocks with new isolated vertices."""
    size = max(map(len, blocks), default=0)
    if size * len(blocks) > _PADDING_FACTOR * len(adjacent) + _SPARE_PADDING:
        raise OverBudget(
            "the blocks are too unequal: filling them all up to the largest takes too much memory"
        )
    rows = list(adjacent)
    filled = []
    for block in blocks:
        new_vertices = range(len(rows), len(rows) + size - len(block))
        filled.append([*block, *new_vertices])
        rows += [() for _ in new_vertices]
    return Partitioned(rows, filled)


def by_augmentation(graph: Partitioned, stages: list[Stage], control: Control) -> dict[int, int] | None:
    """Color one vertex at a time, in blocks of equal size. It always succeeds for b >= 3Δ."""
    partial = _Partial(graph)
    for block, vertices in enumerate(graph.blocks):
        control.tick("coloring", block, len(graph.blocks))
        lacking = list(range(graph.size))
        while lacking:
            for vertex in partial.blank(vertices):
                color = partial.paint(vertex, lacking, control)
                if color is None:
                    return None
                lacking.remove(color)
    sizes = f"b = {graph.size}, Δ = {graph.degree}"
    stages.append(Stage("augmentation", partial.augmentations, partial.steps, sizes))
    return partial.color


def _augmentation_problem(partial: _Partial, color: int, blank: list[int]) -> tuple[Partitioned, Weights]:
    """The vertices that may take a color, b - Δ in each block, and a weight of 1 on those that would be a gain."""
    graph = partial.graph
    holders = partial.holder[color]
    weights = [Fraction(0)] * len(graph.all_edges)
    for vertex in blank:
        if holders[graph.block_of[vertex]] == UNCOVERED:
            weights[vertex] = Fraction(1)
    candidates = graph.within([partial.allowed(block, holder) for block, holder in enumerate(holders)])
    return candidates.heaviest(graph.size - graph.degree, weights), weights


def _by_transversals(graph: Partitioned, route: Route) -> dict[int, int] | None:
    """Theorem 8.2: each round augments the most wanted color by a weighted transversal.

    Once the method has failed, all further rounds use the greedy table.
    """
    partial = _Partial(graph)
    vertices = len(partial.color)
    by_method = 0
    by_greedy_table = 0
    blank = partial.blank(graph.block_of)
    while blank:
        route.control.tick("coloring by transversals", vertices - len(blank), vertices)
        color = partial.most_wanted_color(blank)
        candidates, weights = _augmentation_problem(partial, color, blank)
        found = None if by_greedy_table else lemma_transversal.by_method(candidates, weights, route)
        if found is None:
            found = lemma_transversal.by_greedy_table(candidates, weights, route)
            by_greedy_table += 1
        else:
            by_method += 1
        if not found or not any(weights[vertex] for vertex in found):
            return None
        for block, vertex in enumerate(found):
            partial.hand_over(color, block, partial.holder[color][block], vertex)
        blank = partial.blank(graph.block_of)
    rounds = by_method + by_greedy_table
    tables = f"{by_method} by method {route.method}, {by_greedy_table} by the greedy table"
    detail = f"b = {graph.size}, Δ = {graph.degree}; {tables}"
    route.stages.append(Stage("rounds of transversals", rounds, rounds * vertices, detail))
    return partial.color


def _by_halving(graph: Partitioned, route: Route) -> dict[int, int] | None:
    """Halve the blocks while that lowers Δ, and color the parts with colors of their own."""
    halves = halve(graph, _LEMMA_RATIO, route)
    if halves is None:
        return _by_transversals(graph, route)
    first, second = halves
    first_colors = _by_halving(first, route)
    second_colors = _by_halving(second, route)
    if first_colors is None or second_colors is None:
        return None
    return first_colors | {vertex: color + first.size for vertex, color in second_colors.items()}


def by_lemma(graph: Partitioned, route: Route) -> dict[int, int] | None:
    """Color blocks of equal size by the paper's route. Raises Inapplicable if b < 5Δ."""
    require_ratio(graph, _LEMMA_RATIO, route)
    return _by_halving(graph, route)
