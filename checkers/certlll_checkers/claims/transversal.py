"""Claim `transversal`: an independent set with one vertex in each block, and perhaps a bound on its weight."""

from fractions import Fraction

from ..errors import Rejected, require
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context, counted


def check(claim: Node, context: Context) -> str:
    graph, blocks, weights = context.graph, context.blocks, context.subject.weights
    fields = claim.fields("kind", "vertices", optional=[] if weights is None else ["share"])
    chosen = set(fields["vertices"].integers(0, len(graph) - 1, len(blocks)))
    for block in blocks:
        require(
            len(chosen.intersection(block)) == 1,
            f"the block of {graph.vertex_name(block[0])} is not met once",
        )
    for vertex in chosen:
        if clash := chosen.intersection(graph.adjacent[vertex]):
            raise Rejected(f"{graph.vertex_name(vertex)} and {graph.vertex_name(min(clash))} are adjacent")
    statement = (
        f"the listed vertices are independent, and one lies in each of the {counted(len(blocks), 'block')}."
    )
    if weights is None:
        return statement
    weight = sum((weights[vertex] for vertex in chosen), Fraction(0))
    if "share" not in fields:
        return f"{statement} They weigh {exactly(weight)}; no bound on that is claimed."
    share = fields["share"].rational()
    require(share > 0, "the share must be positive")
    average = sum((sum(weights[v] for v in block) / Fraction(len(block)) for block in blocks), Fraction(0))
    require(weight >= share * average, f"they weigh only {exactly(weight)}")
    return (
        f"{statement} They weigh {exactly(weight)}, at least {exactly(share)} times the sum of the blocks' "
        f"average weights, which is {exactly(average)}."
    )
