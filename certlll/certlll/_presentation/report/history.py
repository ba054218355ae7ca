"""The history wdag of an execution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

import networkx
from markupsafe import Markup
from matplotlib.patches import FancyArrowPatch

from certlll_checkers.claims.context import Context, counted

from .drawing import BLUE, Point, canvas, disks, svg
from .networks import nearby
from .section import Section

MOST_NODES = 40
_MOST_LAYERS = 12


def parents_of(scopes: Sequence[Sequence[int]], log: Sequence[int]) -> list[list[int]]:
    """For each step, the latest earlier step on each of its variables. Paths of these give all other edges."""
    latest: dict[int, int] = {}
    parents = []
    for step, event in enumerate(log):
        parents.append(sorted({latest[i] for i in scopes[event] if i in latest}))
        latest.update(dict.fromkeys(scopes[event], step))
    return parents


def _places(shown: Sequence[int], parents: Sequence[Sequence[int]], depth: Sequence[int]) -> dict[int, Point]:
    """Components stand side by side. Layers run downward, and a node stands near its parents."""
    graph = networkx.empty_graph(shown)
    graph.add_edges_from((step, other) for step in shown for other in parents[step] if other in graph)
    row = {level: k for k, level in enumerate(sorted({depth[step] for step in shown}))}
    places: dict[int, Point] = {}

    def pull(step: int) -> float:
        return fmean([places[other][0] for other in parents[step] if other in places] or [0])

    left = 0
    for component in sorted(networkx.connected_components(graph), key=lambda c: (-len(c), min(c))):
        layers = defaultdict(list)
        for step in sorted(component):
            layers[depth[step]].append(step)
        width = max(map(len, layers.values()))
        for level, layer in sorted(layers.items()):
            for k, step in enumerate(sorted(layer, key=pull)):
                places[step] = (left + (k + 0.5) * width / len(layer), -row[level])
        left += width
    return places


def _picture(shown: Sequence[int], parents: Sequence[Sequence[int]], depth: Sequence[int]) -> Markup:
    places = _places(shown, parents, depth)
    width, height = max(x for x, _ in places.values()) + 0.5, 1 - min(y for _, y in places.values())
    axes = canvas(max(3, min(0.9 * width, max(10, 0.36 * width))), 0.7 * height)
    for step in shown:
        for other in filter(places.__contains__, parents[step]):
            bend = 0.3 if places[other][1] - places[step][1] > 1 else 0  # around the nodes in between
            arrow = FancyArrowPatch(
                places[other],
                places[step],
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={bend}",
                mutation_scale=9,
                shrinkA=9,
                shrinkB=9,
                color="#6b7785",
                linewidth=0.8,
                clip_on=False,
            )
            axes.add_patch(arrow)
    disks(axes, [places[step] for step in shown], [BLUE] * len(shown), list(map(str, shown)))
    axes.set(xlim=(0, width), ylim=(0.5 - height, 0.5))
    return svg(axes)


def history(context: Context) -> Iterator[Section]:
    if "execution" not in context.claims:
        return
    instance = context.instance
    log = context.claims["execution"].get("log").integers(0, len(instance.events))
    if not log:
        text = "It is empty: the first row of the table is already a solution."
        yield Section(title="History wdag", claim="execution", text=text)
        return
    parents, depth = parents_of(instance.scopes, log), [0] * len(log)
    for step, earlier in enumerate(parents):
        depth[step] = 1 + max(map(depth.__getitem__, earlier), default=0)
    text = (
        f"{counted(len(log), 'resampling')} of {counted(len(set(log)), 'event')}, in "
        f"{counted(max(depth), 'layer')}. A node is a step, counted from 0. An arrow leads to the next step "
        "that resamples one of its variables; the wdag's other edges follow paths of these."
    )
    shown = list(range(len(log)))
    if len(log) > MOST_NODES:
        floor = max(depth) - _MOST_LAYERS
        deepest = sorted((step for step in shown if depth[step] > floor), key=lambda step: -depth[step])
        shown = sorted(
            nearby(deepest, lambda step: [k for k in parents[step] if depth[k] > floor], MOST_NODES)
        )
        text += f" Only {len(shown)} steps are drawn: the deepest, and some that led to them."
    yield Section(
        title="History wdag",
        claim="execution",
        text=text,
        figures=[_picture(shown, parents, depth)],
        columns=["Step", "Event", "Follows"],
        rows=[
            (str(step), instance.event_name(log[step]), ", ".join(map(str, parents[step]))) for step in shown
        ],
        folded="The steps drawn",
    )
