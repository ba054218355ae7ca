"""Claims `star-coloring` and `star-coloring-criterion`: proper, and no path of four vertices has only two colors."""

from collections import Counter
from fractions import Fraction

from ...errors import Rejected
from ...readers.strict_json import Node
from ..context import Context
from .coloring import GoodColoring, ManyColorings, check_counting, colors_of, require_proper


def check(claim: Node, context: Context) -> GoodColoring:
    """An edge is the middle of such a path exactly if each end has a second neighbor of the other end's color."""
    graph = context.graph
    color = colors_of(claim, context, len(graph))
    require_proper(graph, color)
    around = [Counter(color[other] for other in neighbors) for neighbors in graph.adjacent]
    for u, v in graph.edges():
        if around[u][color[v]] > 1 and around[v][color[u]] > 1:
            middle = f"{graph.vertex_name(u)} and {graph.vertex_name(v)}"
            raise Rejected(f"{middle} are the middle of a path of four vertices with two colors")
    checked = "adjacent vertices differ, and no path of four vertices has only two colors"
    return GoodColoring(context.colors, checked, setting=context.graph_setting)


def load(degree: int, beta: Fraction) -> Fraction:
    """A vertex lies on at most Δ edges, of weight 0, and on 2Δ(Δ-1)^2 paths of four vertices, of weight 1."""
    return degree + 2 * degree * (degree - 1) ** 2 / beta


def check_criterion(claim: Node, context: Context) -> ManyColorings:
    return check_counting(claim, context, load, len(context.graph), "star coloring")
