"""Pictures of small graphs, and the choice of a small part of a large one."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from math import atan2, cos, degrees, pi, sin

import networkx
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.patches import Wedge

from ..text import readable
from .drawing import Point, canvas, disks, lines, svg

MOST_NODES = 60
_BOWED_EDGES = 300
Neighbors = Callable[[int], Iterable[int]]


def nearby(starts: Iterable[int], neighbors: Neighbors, most: int = MOST_NODES) -> list[int]:
    """Breadth first from each start in turn, until there are enough."""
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


def _by_distance(count: int, edges: Sequence[tuple[int, int]]) -> list[Point]:
    """Components are kept a little more than a diameter apart."""
    graph = networkx.empty_graph(count)
    graph.add_edges_from(edges)
    known = dict(networkx.all_pairs_shortest_path_length(graph))
    far = 1 + max(max(row.values()) for row in known.values())
    distance = {u: {v: known[u].get(v, far) for v in graph} for u in graph}
    places = networkx.kamada_kawai_layout(graph, dist=distance)
    return [(round(float(places[v][0]), 3), round(float(places[v][1]), 3)) for v in graph]


def _on_a_ring(axes: Axes, sizes: Sequence[int]) -> list[Point]:
    """Each group on a shaded arc of its own."""
    step, slot, places = 2 * pi / (sum(sizes) + 0.5 * len(sizes)), 0.0, []
    for size in sizes:
        angles = [pi / 2 - step * (slot + k) for k in range(size)]
        ends = degrees(angles[-1] - step / 2), degrees(angles[0] + step / 2)
        axes.add_patch(Wedge((0, 0), 1.08, *ends, width=0.16, color="#e4e9ee", zorder=0))
        places += [(cos(angle), sin(angle)) for angle in angles]
        slot += size + 0.5
    return places


def _bowed(a: Point, b: Point) -> list[Point]:
    """A chord bent toward the ring's center, so that it passes under no other node."""
    weights = [((1 - t) * (1 - 0.8 * t), t * (0.2 + 0.8 * t)) for t in (k / 12 for k in range(13))]
    return [(u * a[0] + v * b[0], u * a[1] + v * b[1]) for u, v in weights]


def picture(
    groups: Sequence[Sequence[int]],
    neighbors: Neighbors,
    fill: Callable[[int], str],
    mark: Callable[[int], str],
    name: Callable[[int], str] | None = None,
    *,
    ring: bool = False,
) -> Markup:
    """The graph induced on the nodes of the groups. The groups themselves show only on a `ring`."""
    nodes = list(chain.from_iterable(groups))
    index = {node: k for k, node in enumerate(nodes)}
    edges = sorted((k, index[v]) for u, k in index.items() for v in neighbors(u) if index.get(v, -1) > k)
    side = min(9.0, 2.4 + 0.8 * len(nodes) ** 0.5)
    axes = canvas(side, side)
    places = _on_a_ring(axes, list(map(len, groups))) if ring else _by_distance(len(nodes), edges)
    bow = ring and len(edges) <= _BOWED_EDGES
    lines(axes, [_bowed(places[u], places[v]) if bow else [places[u], places[v]] for u, v in edges])
    disks(axes, places, list(map(fill, nodes)), list(map(mark, nodes)))
    for text, (x, y) in zip(map(name, nodes) if name else (), places, strict=False):
        angle = atan2(y, x) if ring else pi / 2
        reach = 19 if ring else 10
        axes.annotate(
            readable(text, 16),
            (x, y),
            (reach * cos(angle), reach * sin(angle)),
            textcoords="offset points",
            ha="left" if cos(angle) > 0.2 else "right" if cos(angle) < -0.2 else "center",
            va="center" if ring else "bottom",
            size=8,
            zorder=5,
            annotation_clip=False,
        )
    axes.set_aspect("equal")
    return svg(axes)
