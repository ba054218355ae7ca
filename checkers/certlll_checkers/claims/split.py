"""Claim `split`: in a coloring with two colors, no vertex has more than t neighbors of one color."""

from ..errors import Rejected
from ..readers.strict_json import Node
from .context import Context


def check(claim: Node, context: Context) -> str:
    graph, t = context.graph, context.subject.t
    if t is None:
        raise Rejected("the parameter t is missing")
    color = claim.fields("kind", "coloring")["coloring"].integers(0, 1, len(graph))
    for vertex, neighbors in enumerate(graph.adjacent):
        ones = sum(color[other] for other in neighbors)
        if max(ones, len(neighbors) - ones) > t:
            raise Rejected(f"{graph.vertex_name(vertex)} has more than {t} neighbors of one color")
    return f"in the 2-coloring, no vertex has more than t = {t} neighbors of one color."
