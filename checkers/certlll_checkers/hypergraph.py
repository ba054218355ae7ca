"""A hypergraph, which becomes an instance once the number of colors is known."""

from collections.abc import Sequence
from dataclasses import dataclass

from .events import Distribution, Equal
from .instance import Instance, digest


@dataclass(frozen=True)
class Hypergraph:
    vertices: int
    names: Sequence[str] | None
    """None if the file numbers its vertices from 1."""
    lines: dict[tuple[int, ...], int]
    """Each distinct edge, as increasing vertex numbers from 0, with the line where it first stands."""

    def instance(self, colors: int) -> Instance:
        """A uniform color for each vertex, and a bad event for each edge: that it is monochromatic."""
        events = ((Equal((edge,)), f"the edge on line {line}") for edge, line in self.lines.items())
        return Instance([Distribution(colors)] * self.vertices, events, names=self.names)

    def sha256(self) -> str:
        """A fingerprint of the vertex count and the edges. Names and lines are no part of it."""
        return digest([self.vertices, list(self.lines)])
