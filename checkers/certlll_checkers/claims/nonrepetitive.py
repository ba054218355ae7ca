"""Claim `nonrepetitive`: on no path do the colors of the first half repeat in the second.

The two halves of such a path are disjoint paths that spell the same word of colors. So the search extends a word
one color at a time, keeping all the paths that spell it and have a disjoint partner that does too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import limits
from ..errors import Rejected
from ..graph import Graph
from ..readers.strict_json import Node
from .context import Context
from .established import Established, counted

Path = tuple[int, ...]

_VERTICES_PER_ENTRY = 4
"""A vertex of a stored path takes about a quarter of the memory of a table's entry."""
_NAMED_VERTICES = 8
"""A message names this many vertices of a path, which keeps it to a line or two."""


@dataclass(frozen=True)
class NonrepetitiveColoring(Established):
    colors: int

    def parameters(self) -> set[str]:
        return {"colors"}

    def words(self) -> str:
        colors = counted(self.colors, "color")
        return f"in the coloring with at most {colors}, no path of any length repeats its colors."


def _by_last_color(paths: list[Path], color: Sequence[int]) -> list[list[Path]]:
    """Group paths by the color in which they end. A path that is alone has no partner, and is dropped."""
    groups: dict[int, list[Path]] = {}
    for path in paths:
        groups.setdefault(color[path[-1]], []).append(path)
    return [group for group in groups.values() if len(group) > 1]


def repetition(graph: Graph, color: Sequence[int], deadline: limits.Deadline) -> Path | None:
    """A repetitive path, of any length, if there is one."""
    waiting = _by_last_color([(vertex,) for vertex in range(len(graph))], color)
    stored_vertices = len(graph)
    while waiting:
        paths = waiting.pop()  # all of these spell one word
        length = len(paths[0])
        starting_at: dict[int, list[Path]] = {}
        for path in paths:
            starting_at.setdefault(path[0], []).append(path)
        longer: list[Path] = []
        for path in paths:
            deadline.check()
            vertices = set(path)
            onward = [other for other in graph.adjacent[path[-1]] if other not in vertices]
            for other in onward:
                for second_half in starting_at.get(other, ()):
                    if vertices.isdisjoint(second_half):
                        return path + second_half
            has_partner = any(map(vertices.isdisjoint, paths))
            if has_partner:
                longer += [(*path, other) for other in onward]
                limits.listable((stored_vertices + len(longer) * (length + 1)) // _VERTICES_PER_ENTRY)
        groups = _by_last_color(longer, color)
        stored_vertices += sum(map(len, groups)) * (length + 1) - len(paths) * length
        waiting += groups
    return None


def check(claim: Node, context: Context) -> NonrepetitiveColoring:
    graph = context.graph
    colors = context.colors
    color = claim.fields("kind", "coloring")["coloring"].integers(0, colors - 1, len(graph))
    path = repetition(graph, color, context.deadline)
    if path is not None:
        names = ", ".join(map(graph.vertex_name, path[:_NAMED_VERTICES]))
        if len(path) > _NAMED_VERTICES:
            names += ", ..."
        raise Rejected(f"a path of {len(path)} vertices is repetitive: {names}")
    return NonrepetitiveColoring(colors, setting=context.graph_setting)
