"""A hypergraph, which becomes an instance once the number of colors is known."""

from collections.abc import Sequence
from dataclasses import dataclass

from .equalities import Equalities
from .errors import quote
from .events import Distribution
from .instance import Instance, digest

NO_LINE = 0
"""The line of an edge that comes from no file."""
_SHOWN_VERTICES = 12  # enough to know an edge by, and still one line


@dataclass(frozen=True)
class Hypergraph:
    vertices: int
    names: Sequence[str] | None
    """None if the file numbers its vertices from 1."""
    lines: dict[tuple[int, ...], int]
    """Each distinct edge, as increasing vertex numbers from 0, with the line where it first stands."""

    def edge_name(self, edge: tuple[int, ...]) -> str:
        """What messages call an edge: its line, or else its first vertices."""
        if self.lines[edge] != NO_LINE or self.names is None:
            return f"the edge on line {self.lines[edge]}"
        shown = ", ".join(quote(self.names[vertex]) for vertex in edge[:_SHOWN_VERTICES])
        return f"the edge ({shown}, ...)" if len(edge) > _SHOWN_VERTICES else f"the edge ({shown})"

    def instance(self, colors: int) -> Instance:
        """A uniform color for each vertex, and a bad event for each edge: that it is monochromatic."""
        edges = list(self.lines)
        groups = [(edge,) for edge in edges]
        space = [Distribution(colors)] * self.vertices
        return Equalities(space, groups, lambda position: self.edge_name(edges[position]), self.names)

    def sha256(self) -> str:
        """A fingerprint of the vertex count and the edges. Names and lines are no part of it."""
        return digest([self.vertices, list(self.lines)])
