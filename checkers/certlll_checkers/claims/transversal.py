"""Claim `transversal`: an independent set with one vertex in each block, and perhaps a bound on its weight."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..errors import Rejected, require
from ..graph import Graph
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context
from .established import Choice, Established, counted


@dataclass(frozen=True)
class Transversal(Established):
    blocks: int

    def parameters(self) -> set[str]:
        return {"blocks"}

    def words(self) -> str:
        return f"the listed vertices are independent, and one lies in each of the {counted(self.blocks, 'block')}."


@dataclass(frozen=True)
class WeighedTransversal(Transversal):
    """A transversal of known weight, on which no bound is claimed."""

    weight: Fraction

    def parameters(self) -> set[str]:
        return {"blocks", "weights"}

    def choices(self) -> list[Choice]:
        """To leave the share out is the weakest choice. A weight of at least 0 still has the share 0."""
        return [Choice("share", Fraction(0) if self.weight >= 0 else None, needs_pin=True)]

    def words(self) -> str:
        return f"{super().words()} They weigh {exactly(self.weight)}; no bound on that is claimed."


@dataclass(frozen=True)
class HeavyTransversal(Transversal):
    """A transversal with weight >= share * average."""

    weight: Fraction
    share: Fraction
    average: Fraction
    """The sum of the blocks' average weights."""

    def parameters(self) -> set[str]:
        return {"blocks", "weights"}

    def choices(self) -> list[Choice]:
        """Of a negative average, a larger share is a lower bound."""
        share = Choice(
            "share",
            self.share,
            implies_smaller=self.average >= 0,
            implies_larger=self.average <= 0,
            needs_pin=True,
        )
        return [share]

    def words(self) -> str:
        return (
            f"{super().words()} They weigh {exactly(self.weight)}, at least {exactly(self.share)} times "
            f"the sum of the blocks' average weights, which is {exactly(self.average)}."
        )


def _require_independent_transversal(chosen: set[int], graph: Graph, blocks: Sequence[Sequence[int]]) -> None:
    for block in blocks:
        met_once = len(chosen.intersection(block)) == 1
        require(met_once, f"the block of {graph.vertex_name(block[0])} is not met once")
    for vertex in chosen:
        adjacent = chosen.intersection(graph.adjacent[vertex])
        if adjacent:
            raise Rejected(f"{graph.vertex_name(vertex)} and {graph.vertex_name(min(adjacent))} are adjacent")


def _weight_of(vertices: Iterable[int], weights: Sequence[Fraction]) -> Fraction:
    return sum((weights[vertex] for vertex in vertices), Fraction(0))


def check(claim: Node, context: Context) -> Transversal:
    graph = context.graph
    blocks = context.blocks
    weights = context.subject.weights
    fields = claim.fields("kind", "vertices", optional=[] if weights is None else ["share"])
    chosen = set(fields["vertices"].integers(0, len(graph) - 1, len(blocks)))
    _require_independent_transversal(chosen, graph, blocks)
    if weights is None:
        return Transversal(len(blocks), setting=context.graph_setting)
    weight = _weight_of(chosen, weights)
    if "share" not in fields:
        return WeighedTransversal(len(blocks), weight, setting=context.graph_setting)
    share = fields["share"].rational()
    require(share > 0, "the share must be positive")
    average = sum((_weight_of(block, weights) / len(block) for block in blocks), Fraction(0))
    require(weight >= share * average, f"they weigh only {exactly(weight)}")
    return HeavyTransversal(len(blocks), weight, share, average, setting=context.graph_setting)
