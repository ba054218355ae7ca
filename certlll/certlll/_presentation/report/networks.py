"""Pictures of small graphs, and the choice of a small part of a large one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from math import atan2, cos, degrees, pi, sin, sqrt

import networkx
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.patches import Wedge

from ..text import readable
from .drawing import PALE, Point, canvas, disks, lines, svg

Neighbors = Callable[[int], Iterable[int]]

MOST_NODES = 60
"""More disks would overlap on a page's width."""
_WIDEST_INCHES = 9.0
_MOST_BOWED_EDGES = 300
"""A curve takes many points, so more edges than this are drawn straight, to keep the page small."""
_BOW_PIECES = 12
"""So many straight pieces look like a curve."""
_GAP = 0.5
"""The space between two groups on a ring, in places."""
_LONGEST_LABEL = 16
"""A longer name would run into the next node."""
_PLACE_DIGITS = 3
"""Places are rounded, so that the last bits of the layout's floats do not change the page."""


def nearby(starts: Iterable[int], neighbors: Neighbors, most: int = MOST_NODES) -> list[int]:
    """At most so many nodes, found breadth first from each start in turn."""
    found: dict[int, None] = {}
    for start in starts:
        queue = [start]
        for node in queue:
            if node not in found:
                found[node] = None
                if len(found) == most:
                    return list(found)
                queue += sorted(neighbors(node))
    return list(found)


def picture(
    groups: Sequence[Sequence[int]],
    *,
    neighbors: Neighbors,
    fill: Callable[[int], str],
    mark: Callable[[int], str],
    name: Callable[[int], str] | None = None,
    ring: bool = False,
    edge_marks: Mapping[tuple[int, int], tuple[str, str]] | None = None,
) -> Markup:
    """The graph induced on the nodes of the groups. The groups themselves show only on a `ring`.

    Each node is a disk with its `fill` color, its `mark` inside, and any `name` beside it. An edge of
    `edge_marks` has the color and the text given there.
    """
    nodes = list(chain.from_iterable(groups))
    edges = _induced_edges(nodes, neighbors)
    side = min(_WIDEST_INCHES, 2.4 + 0.8 * sqrt(len(nodes)))
    axes = canvas(side, side)
    places = _on_a_ring(axes, list(map(len, groups))) if ring else _by_distance(len(nodes), edges)
    if ring and len(edges) <= _MOST_BOWED_EDGES:
        lines(axes, [_bowed(places[u], places[v]) for u, v in edges])
    else:
        lines(axes, [[places[u], places[v]] for u, v in edges])
    for (u, v), (shade, text) in (edge_marks or {}).items():
        _marked_edge(axes, places[nodes.index(u)], places[nodes.index(v)], shade, text)
    disks(axes, places, list(map(fill, nodes)), list(map(mark, nodes)))
    if name is not None:
        for node, place in zip(nodes, places, strict=True):
            _label(axes, name(node), place, outward=ring)
    axes.set_aspect("equal")
    return svg(axes)


def _marked_edge(axes: Axes, start: Point, end: Point, shade: str, text: str) -> None:
    """The text stands off the middle, where edges often cross."""
    axes.plot(*zip(start, end, strict=True), color=shade, linewidth=3, zorder=2)
    x, y = (0.58 * first + 0.42 * second for first, second in zip(start, end, strict=True))
    box = {"boxstyle": "round,pad=0.15", "facecolor": shade, "linewidth": 0}
    axes.text(x, y, text, ha="center", va="center", size=7, bbox=box, zorder=2.5)


def _induced_edges(nodes: Sequence[int], neighbors: Neighbors) -> list[tuple[int, int]]:
    """Each edge among the nodes once, as a pair of positions in the list."""
    position = {node: k for k, node in enumerate(nodes)}
    return sorted(
        (position[node], position[other])
        for node in nodes
        for other in neighbors(node)
        if other in position and position[other] > position[node]
    )


def _by_distance(count: int, edges: Sequence[tuple[int, int]]) -> list[Point]:
    """Places whose distances follow the graph's. Components are kept a little more than a diameter apart."""
    graph = networkx.empty_graph(count)
    graph.add_edges_from(edges)
    connected = dict(networkx.all_pairs_shortest_path_length(graph))
    far = 1 + max(max(row.values()) for row in connected.values())
    distance = {u: {v: connected[u].get(v, far) for v in graph} for u in graph}
    layout = networkx.kamada_kawai_layout(graph, dist=distance)
    places = [layout[node].tolist() for node in graph]
    return [(round(x, _PLACE_DIGITS), round(y, _PLACE_DIGITS)) for x, y in places]


def _on_a_ring(axes: Axes, sizes: Sequence[int]) -> list[Point]:
    """Shade an arc of the unit circle for each group, clockwise from the top, and return the places on them."""
    step = 2 * pi / (sum(sizes) + _GAP * len(sizes))
    first_slot = 0.0
    places = []
    for size in sizes:
        angles = [pi / 2 - step * (first_slot + k) for k in range(size)]
        start = degrees(angles[-1] - step / 2)
        end = degrees(angles[0] + step / 2)
        axes.add_patch(Wedge((0, 0), r=1.08, theta1=start, theta2=end, width=0.16, color=PALE, zorder=0))
        places += [(cos(angle), sin(angle)) for angle in angles]
        first_slot += size + _GAP
    return places


def _bowed(start: Point, end: Point) -> list[Point]:
    """A chord bent toward the ring's center, so that it passes under no other node."""
    points = []
    for piece in range(_BOW_PIECES + 1):
        t = piece / _BOW_PIECES
        # A quadratic Bézier curve whose control point is a fifth of the chord's midpoint.
        of_start = (1 - t) * (1 - 0.8 * t)
        of_end = t * (0.2 + 0.8 * t)
        points.append((of_start * start[0] + of_end * end[0], of_start * start[1] + of_end * end[1]))
    return points


def _label(axes: Axes, text: str, place: Point, *, outward: bool) -> None:
    """Write a node's name above it, or `outward` from the center of a ring."""
    x, y = place
    angle = atan2(y, x) if outward else pi / 2
    points_away = 19 if outward else 10
    axes.annotate(
        readable(text, _LONGEST_LABEL),
        place,
        (points_away * cos(angle), points_away * sin(angle)),
        textcoords="offset points",
        horizontalalignment=_alignment(angle),
        verticalalignment="center" if outward else "bottom",
        size=8,
        zorder=5,
        annotation_clip=False,
    )


def _alignment(angle: float) -> str:
    """The side of a label that faces its node, if the label lies in this direction."""
    if abs(cos(angle)) <= 0.2:
        return "center"
    return "left" if cos(angle) > 0 else "right"
