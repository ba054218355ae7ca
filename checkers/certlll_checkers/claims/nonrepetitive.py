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


@dataclass(frozen=True)
class NonrepetitiveColoring(Established):
    colors: int

    def parameters(self) -> set[str]:
        return {"colors"}

    def words(self) -> str:
        colors = counted(self.colors, "color")
        return f"in the coloring with at most {colors}, no path of any length repeats its colors."


def repetition(graph: Graph, color: Sequence[int], deadline: limits.Deadline) -> Path | None:
    """A repetitive path, of any length, if there is one."""

    def by_last_color(paths: list[Path]) -> list[list[Path]]:
        groups: dict[int, list[Path]] = {}
        for path in paths:
            groups.setdefault(color[path[-1]], []).append(path)
        return [group for group in groups.values() if len(group) > 1]

    words, stored = by_last_color([(vertex,) for vertex in range(len(graph))]), len(graph)
    while words:
        paths = words.pop()
        starting: dict[int, list[Path]] = {}
        for path in paths:
            starting.setdefault(path[0], []).append(path)
        longer: list[Path] = []
        for path in paths:
            deadline.check()
            vertices = set(path)
            onward = [other for other in graph.adjacent[path[-1]] if other not in vertices]
            for other in onward:
                for second in starting.get(other, ()):
                    if vertices.isdisjoint(second):
                        return path + second
            if any(map(vertices.isdisjoint, paths)):
                longer += [(*path, other) for other in onward]
                limits.listable((stored + len(longer) * (len(path) + 1)) // 4)
        groups = by_last_color(longer)
        stored += sum(map(len, groups)) * (len(paths[0]) + 1) - len(paths) * len(paths[0])
        words += groups
    return None


def check(claim: Node, context: Context) -> NonrepetitiveColoring:
    graph, colors = context.graph, context.colors
    color = claim.fields("kind", "coloring")["coloring"].integers(0, colors - 1, len(graph))
    if path := repetition(graph, color, context.deadline):
        names = ", ".join(map(graph.vertex_name, path[:8])) + ", ..." * (len(path) > 8)
        raise Rejected(f"a path of {len(path)} vertices is repetitive: {names}")
    return NonrepetitiveColoring(colors, setting=context.graph_setting)
