"""What the families of colorings share: their statements, and the counting criterion.

The criterion is that of Rosenfeld (2020), in the form of Wanless and Wood (2022). A bad event on the variable v has
weight k if, in a coloring on which it occurs, the colors of v and of k more of its variables follow from those of
the rest. Let at most E_k events of weight k lie on each variable, and call Σ E_k β^-k the load. If β ≥ 1 and
β + load is at most the number of colors, then each further variable multiplies the number of good colorings by β
or more.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ...errors import Rejected, require
from ...graph import Graph
from ...rationals import exactly
from ...readers.strict_json import Node
from ..context import Context
from ..established import Established, counted


@dataclass(frozen=True)
class GoodColoring(Established):
    colors: int
    property: str
    """What was checked, as a clause."""

    def parameters(self) -> set[str]:
        return {"colors"}

    def words(self) -> str:
        return f"in the coloring with at most {counted(self.colors, 'color')}, {self.property}."


@dataclass(frozen=True)
class ManyColorings(Established):
    """There are at least beta^variables colorings of the kind that `name` gives."""

    colors: int
    degree: int
    beta: Fraction
    variables: int
    name: str

    def parameters(self) -> set[str]:
        return {"colors"}

    def words(self) -> str:
        return (
            f"with {counted(self.colors, 'color')} and largest degree {self.degree}, the counting criterion holds "
            f"at β = {exactly(self.beta)}. So the number of {self.name}s is at least β^{self.variables}."
        )


def colors_of(claim: Node, context: Context, variables: int) -> list[int]:
    """The claim's color for each variable."""
    return claim.fields("kind", "coloring")["coloring"].integers(0, context.colors - 1, variables)


def require_proper(graph: Graph, color: Sequence[int]) -> None:
    for u, v in graph.edges():
        if color[u] == color[v]:
            raise Rejected(
                f"{graph.vertex_name(u)} and {graph.vertex_name(v)} are adjacent, and have one color"
            )


def check_counting(
    claim: Node, context: Context, load: Callable[[int, Fraction], Fraction], variables: int, name: str
) -> ManyColorings:
    """Require β ≥ 1 and β + load(Δ, β) ≤ colors. `load` rejects a β at which its series diverges."""
    degree = context.graph.max_degree
    colors = context.colors
    beta = claim.fields("kind", "beta")["beta"].rational()
    require(beta >= 1, "β must be at least 1")
    require(beta + load(degree, beta) <= colors, "β and the load together exceed the number of colors")
    return ManyColorings(colors, degree, beta, variables, name, setting=context.graph_setting)
