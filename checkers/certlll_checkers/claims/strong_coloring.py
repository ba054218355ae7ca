"""Claim `strong-coloring`: a proper coloring in which no block repeats a color, with as few colors as that allows."""

from ..errors import Rejected, require
from ..readers.strict_json import Node
from .context import Context, counted


def check(claim: Node, context: Context) -> str:
    graph, blocks = context.graph, context.blocks
    colors = max(map(len, blocks), default=0)
    color = claim.fields("kind", "coloring")["coloring"].integers(0, colors - 1, len(graph))
    for block in blocks:
        distinct = len({color[vertex] for vertex in block}) == len(block)
        require(distinct, f"the block of {graph.vertex_name(block[0])} repeats a color")
    for vertex, neighbors in enumerate(graph.adjacent):
        for other in neighbors:
            if color[other] == color[vertex]:
                raise Rejected(
                    f"{graph.vertex_name(vertex)} and its neighbor {graph.vertex_name(other)} have one color"
                )
    return (
        f"the coloring with {counted(colors, 'color')} is proper, and none of the "
        f"{counted(len(blocks), 'block')} repeats a color."
    )
