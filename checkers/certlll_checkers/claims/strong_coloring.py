"""Claim `strong-coloring`: a proper coloring in which no block repeats a color, with as few colors as that allows."""

from dataclasses import dataclass

from ..errors import Rejected, require
from ..readers.strict_json import Node
from .context import Context
from .established import Established, counted


@dataclass(frozen=True)
class StrongColoring(Established):
    colors: int
    blocks: int

    def parameters(self) -> set[str]:
        return {"blocks"}

    def words(self) -> str:
        return (
            f"the coloring with {counted(self.colors, 'color')} is proper, and none of the "
            f"{counted(self.blocks, 'block')} repeats a color."
        )


def check(claim: Node, context: Context) -> StrongColoring:
    graph = context.graph
    blocks = context.blocks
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
    return StrongColoring(colors, len(blocks), setting=context.graph_setting)
