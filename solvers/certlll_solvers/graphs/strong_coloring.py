"""Strong coloring by the augmentation of Aharoni, Berger and Ziv (Section 8 of the paper).

In an augmentation with a color, each block's new holder of that color hands its old color to the old holder. So a
vertex may take part unless a neighbor of the old holder has its color; a blank is no color.
"""

from fractions import Fraction

from ..control import Control, OverBudget
from ..stages import Stage
from . import lemma_transversal
from .augmenting import UNCOVERED, Search
from .lemma import Route, require_ratio
from .partition import Partitioned, Rows
from .splitting import halve

BLANK = -1


class _Partial:
    """A partial strong coloring of blocks of equal size."""

    def __init__(self, graph: Partitioned) -> None:
        self.graph = graph
        self.color = dict.fromkeys(graph.block_of, BLANK)
        self.holder = [[UNCOVERED] * len(graph.blocks) for _ in range(graph.size)]

    def allowed(self, block: int, holder: int) -> list[int]:
        barred = (
            set() if holder == UNCOVERED else {self.color[u] for u in self.graph.adjacent[holder]} - {BLANK}
        )
        return [v for v in self.graph.blocks[block] if self.color[v] not in barred]

    def hand_over(self, color: int, block: int, old: int, new: int) -> None:
        former = self.color[new]
        if old != UNCOVERED:
            self.color[old] = former
        if former != BLANK:
            self.holder[former][block] = old
        self.color[new], self.holder[color][block] = color, new

    def force(self, vertex: int, color: int, control: Control) -> tuple[bool, int]:
        """Give a blank vertex a color that its block lacks, changing only the blocks in the way.

        Returns whether that worked, and the steps that it took.
        """
        graph, member = self.graph, self.holder[color]
        search = Search(graph, member, Fraction(0 if graph.size >= 3 * graph.degree else -1), control)
        displaced, barred = [graph.block_of[u] for u in search.blockers(vertex)], set(graph.adjacent[vertex])
        for block in displaced:
            search.put(block, UNCOVERED)
        search.put(graph.block_of[vertex], vertex)

        def allowed(block: int) -> list[int]:
            return [
                v for v in self.allowed(block, search.replaced.get(block, member[block])) if v not in barred
            ]

        succeeded = not any(search.cover(block, allowed) for block in displaced)
        for block, old in search.replaced.items():
            if succeeded:
                self.hand_over(color, block, old, member[block])
            else:
                member[block] = old
        return succeeded, search.steps


def padded(adjacent: Rows, blocks: Rows) -> Partitioned:
    """Fill the smaller blocks with new isolated vertices."""
    size, total = max(map(len, blocks), default=0), len(adjacent)
    if size * len(blocks) > 10 * total + 10**7:
        raise OverBudget(
            "the blocks are too unequal: filling them all up to the largest takes too much memory"
        )
    filled = []
    for block in blocks:
        filled.append([*block, *range(total, total + size - len(block))])
        total += size - len(block)
    return Partitioned([*adjacent, *[()] * (total - len(adjacent))], filled)


def by_augmentation(graph: Partitioned, stages: list[Stage], control: Control) -> dict[int, int] | None:
    """It always succeeds for b >= 3Δ."""
    partial, rounds, work = _Partial(graph), 0, 0
    for block, vertices in enumerate(graph.blocks):
        control.tick("coloring", block, len(graph.blocks))
        lacking = list(range(graph.size))
        while blank := [v for v in vertices if partial.color[v] == BLANK]:
            for vertex in blank:
                taken = {partial.color[u] for u in graph.adjacent[vertex]}
                if (color := next((c for c in lacking if c not in taken), None)) is not None:
                    partial.hand_over(color, block, UNCOVERED, vertex)
                else:
                    for color in lacking:
                        succeeded, steps = partial.force(vertex, color, control)
                        rounds, work = rounds + 1, work + steps
                        if succeeded:
                            break
                    else:
                        return None
                lacking.remove(color)
    stages.append(Stage("augmentation", rounds, work, f"b = {graph.size}, Δ = {graph.degree}"))
    return partial.color


def _by_transversals(graph: Partitioned, route: Route) -> dict[int, int] | None:
    """Theorem 8.2: each round augments the most wanted color by a weighted transversal."""
    partial, rounds, by_method = _Partial(graph), 0, 0
    while blank := [v for v, color in partial.color.items() if color == BLANK]:
        route.control.tick("coloring by transversals", len(partial.color) - len(blank), len(partial.color))
        color = max(
            range(graph.size),
            key=lambda c: sum(partial.holder[c][graph.block_of[v]] == UNCOVERED for v in blank),
        )
        holders, weights = list(partial.holder[color]), [Fraction(0)] * len(graph.all_edges)
        for vertex in blank:
            weights[vertex] = Fraction(holders[graph.block_of[vertex]] == UNCOVERED)
        candidates = graph.within(list(map(partial.allowed, range(len(holders)), holders)))
        candidates = candidates.heaviest(graph.size - graph.degree, weights)
        found = lemma_transversal.by_method(candidates, weights, route) if by_method == rounds else None
        by_method, rounds = by_method + (found is not None), rounds + 1
        found = found or lemma_transversal.by_greedy_table(candidates, weights, route)
        if not found or not any(weights[vertex] for vertex in found):
            return None
        for block, vertex in enumerate(found):
            partial.hand_over(color, block, holders[block], vertex)
    tables = f"{by_method} by method {route.method}, {rounds - by_method} by the greedy table"
    route.stages.append(
        Stage(
            "rounds of transversals",
            rounds,
            rounds * len(partial.color),
            f"b = {graph.size}, Δ = {graph.degree}; {tables}",
        )
    )
    return partial.color


def by_lemma(graph: Partitioned, route: Route) -> dict[int, int] | None:
    """The paper's route. Raises Inapplicable if b < 5Δ."""
    require_ratio(graph, 5, route)
    return _by_halving(graph, route)


def _by_halving(graph: Partitioned, route: Route) -> dict[int, int] | None:
    """Halve the blocks while that lowers Δ, and color the parts with colors of their own."""
    if not (halves := halve(graph, 5, route)):
        return _by_transversals(graph, route)
    first, second = _by_halving(halves[0], route), _by_halving(halves[1], route)
    if first is None or second is None:
        return None
    return first | {vertex: color + halves[0].size for vertex, color in second.items()}
