"""Independent transversals for b >= 2Δ, of at least average weight (Aharoni, Berger and Ziv).

A greedy attempt usually reaches that weight. If not, the complete procedure lowers the weights around each
obstacle until the heaviest vertices hold a transversal, and then wins the loss back by swaps, in reverse order.
It follows the idea of Graf, Harris and Haxell's recursion, as two loops.
"""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, lcm

from ..control import Control
from ..stages import Stage
from .augmenting import UNCOVERED, Obstacle, Search
from .partition import Partitioned, Weights

_PASSES = 4


@dataclass(frozen=True)
class Outcome:
    vertices: list[int] | None = None
    share: Fraction | None = None
    """The weight is at least this multiple of the sum of the blocks' averages."""
    obstacle: Obstacle | None = None
    stages: list[Stage] = field(default_factory=list)


def _new_search(graph: Partitioned, control: Control) -> Search:
    return Search(graph, [UNCOVERED] * len(graph.blocks), Fraction(graph.size - 2 * graph.degree, 2), control)


def _greedy(search: Search, weights: Weights | None) -> Obstacle | None:
    graph, member = search.graph, search.member
    order = list(graph.block_of)
    if weights:
        means = [sum(weights[v] for v in block) / Fraction(len(block)) for block in graph.blocks]
        order.sort(key=lambda v: means[graph.block_of[v]] - weights[v])
    for vertex in order:
        if member[graph.block_of[vertex]] == UNCOVERED and not search.blockers(vertex):
            member[graph.block_of[vertex]] = vertex
    for block in range(len(member)):
        if member[block] == UNCOVERED and (obstacle := search.cover(block, graph.blocks.__getitem__)):
            return obstacle
    for vertex in order * _PASSES if weights else ():
        if (
            weights
            and weights[vertex] > weights[member[graph.block_of[vertex]]]
            and not search.blockers(vertex)
        ):
            member[graph.block_of[vertex]] = vertex
    return None


def _integer_weights(graph: Partitioned, weights: Weights) -> dict[int, int]:
    """For b > 2Δ, rounded so coarsely that the rounds are polynomial; the procedure's surplus covers the loss."""
    tops = [max(weights[v] for v in block) for block in graph.blocks]
    gap = sum(tops) - graph.average(weights)
    if graph.size > 2 * graph.degree and gap:
        unit = (Fraction(2, graph.size + 2 * graph.degree) - Fraction(1, graph.size)) * gap / len(tops)
    else:
        unit = Fraction(1, lcm(*(weights[v].denominator for v in graph.block_of)))
    return {v: floor((weights[v] - tops[block]) / unit) for v, block in graph.block_of.items()}


def descend(search: Search, weight: dict[int, int]) -> list[list[int]]:
    """Cover every block with a heaviest vertex, lowering weights as needed. Returns each obstacle's leaves."""
    graph, member, log = search.graph, search.member, []

    def heaviest(block: int) -> list[int]:
        most = max(weight[v] for v in graph.blocks[block])
        return [v for v in graph.blocks[block] if weight[v] == most]

    top = list(map(heaviest, range(len(member))))
    waiting = list(range(len(member)))
    while waiting:
        obstacle = search.cover(waiting[-1], top.__getitem__)
        if obstacle is None:
            waiting.pop()
            continue
        charge = Counter(u for v in obstacle.centers + obstacle.leaves for u in graph.adjacent[v])
        charge.update(obstacle.undominated)
        gaps = [
            weight[top[b][0]] - weight[v] for b in obstacle.blocks for v in graph.blocks[b] if v not in charge
        ]
        step = min(gaps)
        for vertex, times in charge.items():
            weight[vertex] -= step * times
        log.append(obstacle.leaves)
        for block in dict.fromkeys(graph.block_of[vertex] for vertex in charge):
            top[block] = heaviest(block)
            if member[block] != UNCOVERED and member[block] not in top[block]:
                member[block] = UNCOVERED
                waiting.append(block)
    return log


def ascend(search: Search, leaves: list[int]) -> None:
    """Afterwards each of the leaves is a member or has a blocker."""
    block_of, member = search.graph.block_of, search.member
    changed = True
    while changed:
        changed = False
        for leaf in leaves:
            if member[block_of[leaf]] != leaf and not search.blockers(leaf):
                member[block_of[leaf]], changed = leaf, True


def complete_procedure(
    graph: Partitioned, weights: Weights, stages: list[Stage], control: Control
) -> list[int]:
    """For blocks of equal size b >= 2Δ."""
    search = _new_search(graph, control)
    log = descend(search, _integer_weights(graph, weights))
    for leaves in reversed(log):
        ascend(search, leaves)
    stages.append(Stage("weight descent", len(log), search.steps, f"{search.layered:,} layered searches"))
    return search.member


def find(graph: Partitioned, weights: Weights | None, control: Control) -> Outcome:
    search = _new_search(graph, control)
    obstacle = _greedy(search, weights)
    sizes = f"b = {graph.size}, Δ = {graph.degree}"
    stages = [Stage("augmenting search", 1, search.steps, f"{sizes}; {search.layered:,} layered searches")]
    if obstacle:
        return Outcome(obstacle=obstacle, stages=stages)
    if weights is None:
        return Outcome(search.member, stages=stages)
    found, goal = search.member, graph.average(weights)
    if sum(weights[v] for v in found) < goal:
        even = graph.heaviest(graph.size, weights)
        if even.size >= 2 * even.degree:
            found = complete_procedure(even, weights, stages, control)
    return Outcome(found, Fraction(1) if sum(weights[v] for v in found) >= goal else None, stages=stages)


def stuck_reason(partitioned: Partitioned, obstacle: Obstacle) -> str:
    """What an obstacle shows, and what it does not."""
    dominating = len(obstacle.centers) + len(obstacle.leaves)
    return (
        f"the search is stuck: {dominating} vertices dominate all of {len(obstacle.blocks)} blocks, which "
        f"b >= 2Δ would rule out (b = {partitioned.size}, Δ = {partitioned.degree}). "
        "That does not prove that there is no transversal"
    )
