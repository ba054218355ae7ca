"""Claims `acyclic-edge-coloring` and its `-criterion`: edges that meet differ, and no cycle has only two colors."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...errors import Rejected, require
from ...limits import Deadline
from ...readers.strict_json import Node
from ..context import Context
from .coloring import GoodColoring, ManyColorings, check_counting, colors_of


def check(claim: Node, context: Context) -> GoodColoring:
    graph = context.graph
    across: list[dict[int, int]] = [{} for _ in graph.adjacent]
    matchings: dict[int, list[int]] = {}
    for (u, v), color in zip(graph.edges(), colors_of(claim, context, graph.edge_count), strict=True):
        for end, other_end in ((u, v), (v, u)):
            if color in across[end]:
                raise Rejected(f"two edges at {graph.vertex_name(end)} have the color {color}")
            across[end][color] = other_end
        matchings.setdefault(color, []).append(u)
    for color, starts in matchings.items():
        vertex = _on_a_cycle(across, color, starts, context.deadline)
        if vertex is not None:
            raise Rejected(
                f"a cycle through {graph.vertex_name(vertex)} has only the color {color} and one more"
            )
    checked = "edges that meet differ, and no cycle has edges of only two colors"
    return GoodColoring(context.colors, checked, setting=context.graph_setting)


def _on_a_cycle(
    across: Sequence[Mapping[int, int]], first: int, starts: Sequence[int], deadline: Deadline
) -> int | None:
    """A vertex on a cycle of the color `first` and a larger one, if there is such a cycle.

    `across[v][c]` is the other end of the edge of color c at v, and `starts` has an end of each edge of the color
    `first`. Two colors form disjoint paths and cycles, so the first walk that enters a cycle goes all around it.
    """
    passed: set[tuple[int, int]] = set()
    for start in starts:
        deadline.check()
        for second in across[start].keys() & across[across[start][first]].keys():
            vertex: int | None = start
            while second > first and vertex is not None and (vertex, second) not in passed:
                passed.add((vertex, second))
                middle = across[vertex].get(first)
                vertex = None if middle is None else across[middle].get(second)
                if vertex == start:
                    return start
    return None


def load(degree: int, beta: Fraction) -> Fraction:
    """An edge meets at most 2(Δ-1) others, at weight 0.

    For each k ≥ 2 it lies on at most (Δ-1)^(2k-2) cycles of 2k edges. Two adjacent edges give the colors of all,
    so the weight is 2k-3. With r = (Δ-1)^2 / β^2, the cycles add up to β r / (1 - r).
    """
    onward = max(0, degree - 1)
    ratio = (onward / beta) ** 2
    require(ratio < 1, "the series over cycle lengths diverges")
    return 2 * onward + beta * ratio / (1 - ratio)


def check_criterion(claim: Node, context: Context) -> ManyColorings:
    return check_counting(claim, context, load, context.graph.edge_count, "acyclic edge coloring")
