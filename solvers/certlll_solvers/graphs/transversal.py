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
from .partition import Partitioned, Weights, weight_of

_PASSES = 4
"""Passes of swaps after the greedy start. Later ones gain little, and the complete procedure remains."""


@dataclass(frozen=True)
class Outcome:
    """A transversal, as a vertex of each block; or the obstacle at which the search is stuck; or neither."""

    vertices: list[int] | None = None
    share: Fraction | None = None
    """The weight is at least this multiple of the sum of the blocks' averages."""
    obstacle: Obstacle | None = None
    stages: list[Stage] = field(default_factory=list)


def _new_search(graph: Partitioned, control: Control) -> Search:
    room = Fraction(graph.size - 2 * graph.degree, 2)
    return Search(graph, [UNCOVERED] * len(graph.blocks), room, control)


def _greedy(search: Search, weights: Weights | None) -> Obstacle | None:
    """Take free vertices, those most above their block's average first, and then cover the other blocks."""
    graph = search.graph
    member = search.member
    order = list(graph.block_of)
    if weights:
        averages = graph.block_averages(weights)
        order.sort(key=lambda vertex: averages[graph.block_of[vertex]] - weights[vertex])
    for vertex in order:
        if member[graph.block_of[vertex]] == UNCOVERED and not search.blockers(vertex):
            member[graph.block_of[vertex]] = vertex
    for block in range(len(member)):
        if member[block] == UNCOVERED:
            obstacle = search.cover(block, graph.blocks.__getitem__)
            if obstacle:
                return obstacle
    if weights:
        _swap_in_heavier(search, order, weights)
    return None


def _swap_in_heavier(search: Search, order: list[int], weights: Weights) -> None:
    """Let each free vertex replace a lighter member of its block."""
    for _ in range(_PASSES):
        for vertex in order:
            block = search.graph.block_of[vertex]
            if weights[vertex] > weights[search.member[block]] and not search.blockers(vertex):
                search.member[block] = vertex


def _integer_weights(graph: Partitioned, weights: Weights) -> dict[int, int]:
    """Whole multiples of one unit, measured from each block's heaviest vertex.

    For b > 2Δ they are rounded so coarsely that the rounds are polynomial; the procedure's surplus covers the loss.
    """
    tops = [max(weights[vertex] for vertex in block) for block in graph.blocks]
    gap = sum(tops) - graph.average(weights)
    if graph.size > 2 * graph.degree and gap:
        surplus = Fraction(2, graph.size + 2 * graph.degree) - Fraction(1, graph.size)
        unit = surplus * gap / len(tops)
    else:
        unit = Fraction(1, lcm(*(weights[vertex].denominator for vertex in graph.block_of)))
    return {vertex: floor((weights[vertex] - tops[block]) / unit) for vertex, block in graph.block_of.items()}


def _lower_weights(graph: Partitioned, obstacle: Obstacle, weight: dict[int, int]) -> list[int]:
    """Charge the vertices around an obstacle, until an uncharged one is among the heaviest of one of its blocks.

    Returns the blocks whose weights changed.
    """
    stars = obstacle.centers + obstacle.leaves
    charge = Counter(other for vertex in stars for other in graph.adjacent[vertex])
    charge.update(obstacle.undominated)
    gaps = []
    for block in obstacle.blocks:
        top = max(weight[vertex] for vertex in graph.blocks[block])
        gaps += [top - weight[vertex] for vertex in graph.blocks[block] if vertex not in charge]
    step = min(gaps)
    for vertex, times in charge.items():
        weight[vertex] -= step * times
    return list(dict.fromkeys(graph.block_of[vertex] for vertex in charge))


def descend(search: Search, weight: dict[int, int]) -> list[list[int]]:
    """Cover every block with a heaviest vertex, lowering weights as needed. Returns each obstacle's leaves."""
    graph = search.graph
    member = search.member

    def heaviest(block: int) -> list[int]:
        most = max(weight[vertex] for vertex in graph.blocks[block])
        return [vertex for vertex in graph.blocks[block] if weight[vertex] == most]

    allowed = list(map(heaviest, range(len(member))))
    waiting = list(range(len(member)))
    log = []
    while waiting:
        obstacle = search.cover(waiting[-1], allowed.__getitem__)
        if obstacle is None:
            waiting.pop()
            continue
        log.append(obstacle.leaves)
        for block in _lower_weights(graph, obstacle, weight):
            allowed[block] = heaviest(block)
            if member[block] != UNCOVERED and member[block] not in allowed[block]:
                member[block] = UNCOVERED
                waiting.append(block)
    return log


def ascend(search: Search, leaves: list[int]) -> None:
    """Swap in free leaves of an obstacle, until each of them is a member or has a blocker."""
    changed = True
    while changed:
        changed = False
        for leaf in leaves:
            block = search.graph.block_of[leaf]
            if search.member[block] != leaf and not search.blockers(leaf):
                search.member[block] = leaf
                changed = True


def complete_procedure(
    graph: Partitioned, weights: Weights, stages: list[Stage], control: Control
) -> list[int]:
    """A transversal of at least average weight, for blocks of equal size b >= 2Δ."""
    search = _new_search(graph, control)
    log = descend(search, _integer_weights(graph, weights))
    for leaves in reversed(log):
        ascend(search, leaves)
    stages.append(Stage("weight descent", len(log), search.steps, f"{search.layered:,} layered searches"))
    return search.member


def find(graph: Partitioned, weights: Weights | None, control: Control) -> Outcome:
    """Search on any graph. For b >= 2Δ it meets no obstacle, and reaches the average weight."""
    search = _new_search(graph, control)
    obstacle = _greedy(search, weights)
    sizes = f"b = {graph.size}, Δ = {graph.degree}"
    stages = [Stage("augmenting search", 1, search.steps, f"{sizes}; {search.layered:,} layered searches")]
    if obstacle:
        return Outcome(obstacle=obstacle, stages=stages)
    found = search.member
    if weights is None:
        return Outcome(found, stages=stages)
    average = graph.average(weights)
    if weight_of(found, weights) < average:
        even = graph.heaviest(graph.size, weights)
        if even.size >= 2 * even.degree:
            found = complete_procedure(even, weights, stages, control)
    share = Fraction(1) if weight_of(found, weights) >= average else None
    return Outcome(found, share, stages=stages)


def stuck_reason(partitioned: Partitioned, obstacle: Obstacle) -> str:
    """What an obstacle shows, and what it does not."""
    dominating = len(obstacle.centers) + len(obstacle.leaves)
    return (
        f"the search is stuck: {dominating} vertices dominate all of {len(obstacle.blocks)} blocks, which "
        f"b >= 2Δ would rule out (b = {partitioned.size}, Δ = {partitioned.degree}). "
        "That does not prove that there is no transversal"
    )
