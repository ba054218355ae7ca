"""Claims `nonrepetitive` and its `-criterion`: on no path do the colors of the first half repeat in the second.

The two halves of such a path are disjoint paths that spell the same word of colors. So the search extends a word
one color at a time, keeping all the paths that spell it and have a disjoint partner that does too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ... import limits
from ...errors import Rejected, require
from ...graph import Graph
from ...rationals import exactly
from ...readers.strict_json import Node
from ..context import Context
from ..established import Established, counted
from .coloring import GoodColoring, ManyColorings, check_counting, colors_of

Path = tuple[int, ...]

_VERTICES_PER_ENTRY = 4
"""A vertex of a stored path takes about a quarter of the memory of a table's entry."""
_NAMED_VERTICES = 8
"""A message names this many vertices of a path, which keeps it to a line or two."""


@dataclass(frozen=True)
class NonrepetitiveColoringExists(Established):
    colors: int
    degree: int
    lambda_: Fraction

    def parameters(self) -> set[str]:
        return {"colors"}

    def words(self) -> str:
        return (
            f"with {counted(self.colors, 'color')} and largest degree {self.degree}, the bound by variables "
            f"(λ = {exactly(self.lambda_)}) holds for the repetitive paths of all lengths. "
            "So a non-repetitive coloring exists."
        )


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


def check(claim: Node, context: Context) -> GoodColoring:
    graph = context.graph
    color = colors_of(claim, context, len(graph))
    path = repetition(graph, color, context.deadline)
    if path is not None:
        names = ", ".join(map(graph.vertex_name, path[:_NAMED_VERTICES]))
        if len(path) > _NAMED_VERTICES:
            names += ", ..."
        raise Rejected(f"a path of {len(path)} vertices is repetitive: {names}")
    checked = "no path of any length repeats its colors"
    return GoodColoring(context.colors, checked, setting=context.graph_setting)


def _over_paths(degree: int, x: Fraction) -> Fraction:
    """The sum over k ≥ 1 of x^(k-1) times k Δ (Δ-1)^(2k-2), the most paths of 2k vertices through a vertex."""
    ratio = max(0, degree - 1) ** 2 * x
    require(ratio < 1, "the series over path lengths diverges")
    return degree / (1 - ratio) ** 2


def load(degree: int, beta: Fraction) -> Fraction:
    """One half of a repetitive path of 2k vertices gives the colors of the other, so its weight is k-1."""
    return _over_paths(degree, 1 / beta)


def check_criterion(claim: Node, context: Context) -> ManyColorings | NonrepetitiveColoringExists:
    """With the key `beta`, the counting criterion. With `lambda`, the bound by variables.

    In that, a path of 2k vertices is repetitive with probability C^-k, and so has the load y^k for y = (1+λ)^2 / C.
    """
    if "beta" in claim.members():
        return check_counting(claim, context, load, len(context.graph), "non-repetitive coloring")
    degree = context.graph.max_degree
    colors = context.colors
    lambda_ = claim.fields("kind", "lambda")["lambda"].rational()
    require(lambda_ > 0, "λ must be positive")
    y = (1 + lambda_) ** 2 / colors
    require(y * _over_paths(degree, y) <= lambda_, "the load on a vertex exceeds λ")
    return NonrepetitiveColoringExists(colors, degree, lambda_, setting=context.graph_setting)
