"""Claim `split`: in a coloring with two colors, no vertex has more than t neighbors of one color."""

from dataclasses import dataclass

from ..errors import Rejected
from ..readers.strict_json import Node
from .context import Context
from .established import Established


@dataclass(frozen=True)
class Splitting(Established):
    t: int

    def parameters(self) -> set[str]:
        return {"t"}

    def words(self) -> str:
        return f"in the 2-coloring, no vertex has more than t = {self.t} neighbors of one color."


def check(claim: Node, context: Context) -> Splitting:
    graph = context.graph
    t = context.subject.t
    if t is None:
        raise Rejected("the parameter t is missing")
    color = claim.fields("kind", "coloring")["coloring"].integers(0, 1, len(graph))
    for vertex, neighbors in enumerate(graph.adjacent):
        ones = sum(color[other] for other in neighbors)
        zeros = len(neighbors) - ones
        if max(ones, zeros) > t:
            raise Rejected(f"{graph.vertex_name(vertex)} has more than {t} neighbors of one color")
    return Splitting(t, setting=context.graph_setting)
