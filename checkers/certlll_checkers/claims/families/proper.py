"""Claims `proper-coloring` and `proper-coloring-criterion`: no edge joins two vertices of one color."""

from fractions import Fraction

from ...readers.strict_json import Node
from ..context import Context
from .coloring import GoodColoring, ManyColorings, check_counting, colors_of, require_proper


def check(claim: Node, context: Context) -> GoodColoring:
    require_proper(context.graph, colors_of(claim, context, len(context.graph)))
    return GoodColoring(context.colors, "adjacent vertices differ", setting=context.graph_setting)


def load(degree: int, beta: Fraction) -> Fraction:
    """A vertex lies on at most Δ edges, of weight 0."""
    return Fraction(degree)


def check_criterion(claim: Node, context: Context) -> ManyColorings:
    return check_counting(claim, context, load, len(context.graph), "proper coloring")
