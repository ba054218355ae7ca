"""The history wdag of an execution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

import networkx
from markupsafe import Markup
from matplotlib.patches import FancyArrowPatch

from certlll_checkers.claims.context import Context, counted

from .drawing import BLUE, SLATE, Point, canvas, disks, svg
from .networks import nearby
from .section import Section

Parents = Sequence[Sequence[int]]
"""For each step, the earlier steps from which an arrow leads to it."""

MOST_STEPS = 40
"""So many disks fit side by side."""
_MOST_LAYERS = 12
"""So many layers fit on a screen."""
_MOST_UNFOLDED = 10
"""A longer table of steps starts folded away."""
_TITLE = "History wdag"

# The picture's size, in inches.
_LAYER_HEIGHT = 0.7
_ROOMY_COLUMN = 0.9
_NARROWEST_COLUMN = 0.36
_NARROWEST_PICTURE = 3
_PAGE_WIDTH = 10


def history(context: Context) -> Iterator[Section]:
    """The section on a certificate's claim `execution`, if it has one. Swaps have no history wdag."""
    if "execution" in context.claims and not context.has_permutations:
        yield _section(context)


def parents_of(scopes: Sequence[Sequence[int]], log: Sequence[int]) -> list[list[int]]:
    """For each step, the latest earlier step on each of its variables. Paths of these give all other edges."""
    latest: dict[int, int] = {}
    parents = []
    for step, event in enumerate(log):
        parents.append(sorted({latest[variable] for variable in scopes[event] if variable in latest}))
        latest.update(dict.fromkeys(scopes[event], step))
    return parents


def _section(context: Context) -> Section:
    instance = context.instance
    log = context.claims["execution"].get("log").integers(0, len(instance.events))
    if not log:
        text = "Nothing was resampled: the first row of the table is already a solution."
        return Section(title=_TITLE, claim="execution", text=text)
    parents = parents_of(instance.scopes, log)
    depths = _depths(parents)
    shown = _deepest_steps(parents, depths)
    text = f"{counted(len(log), 'resampling')} of {counted(len(set(log)), 'event')}"
    if any(parents):
        figures = [_picture(shown, parents, depths)]
        text += (
            f", in {counted(max(depths), 'layer')}. A node is a step, counted from 0. An arrow leads to the next "
            "step that resamples one of its variables; the wdag's other edges follow paths of these."
        )
        which = "the deepest, and some that led to them"
    else:
        figures = []
        text += ". No step shares a variable with another, so the wdag has no arrows."
        which = "the first ones"
    if len(shown) < len(log):
        text += f" Only {len(shown)} steps are shown: {which}."
    rows = [(str(step), instance.event_name(log[step]), ", ".join(map(str, parents[step]))) for step in shown]
    columns = ["Step", "Event", "Follows"] if figures else ["Step", "Event"]
    return Section(
        title=_TITLE,
        claim="execution",
        text=text,
        figures=figures,
        columns=columns,
        rows=[row[: len(columns)] for row in rows],
        folded="The steps" if figures or len(shown) > _MOST_UNFOLDED else None,
    )


def _depths(parents: Parents) -> list[int]:
    """For each step, the number of steps on a longest path that ends in it."""
    depths: list[int] = []
    for earlier in parents:
        depths.append(1 + max((depths[step] for step in earlier), default=0))
    return depths


def _deepest_steps(parents: Parents, depths: Sequence[int]) -> list[int]:
    """All steps if they fit; otherwise the deepest, and their ancestors within the deepest layers."""
    steps = range(len(parents))
    if len(steps) <= MOST_STEPS:
        return list(steps)
    too_shallow = max(depths) - _MOST_LAYERS

    def deep(candidates: Sequence[int]) -> list[int]:
        return [step for step in candidates if depths[step] > too_shallow]

    deepest_first = sorted(deep(steps), key=lambda step: -depths[step])
    return sorted(nearby(deepest_first, lambda step: deep(parents[step]), MOST_STEPS))


def _places(shown: Sequence[int], parents: Parents, depths: Sequence[int]) -> dict[int, Point]:
    """Components stand side by side. Layers run downward, and a node stands near its parents."""
    graph = networkx.empty_graph(shown)
    graph.add_edges_from((step, parent) for step in shown for parent in parents[step] if parent in graph)
    row_of_depth = {depth: row for row, depth in enumerate(sorted({depths[step] for step in shown}))}
    places: dict[int, Point] = {}

    def center_of_parents(step: int) -> float:
        return fmean([places[parent][0] for parent in parents[step] if parent in places] or [0])

    left = 0
    largest_first = sorted(networkx.connected_components(graph), key=lambda steps: (-len(steps), min(steps)))
    for component in largest_first:
        layers = defaultdict(list)
        for step in sorted(component):
            layers[depths[step]].append(step)
        width = max(map(len, layers.values()))
        for depth, layer in sorted(layers.items()):
            for column, step in enumerate(sorted(layer, key=center_of_parents)):
                places[step] = (left + (column + 0.5) * width / len(layer), -row_of_depth[depth])
        left += width
    return places


def _picture(shown: Sequence[int], parents: Parents, depths: Sequence[int]) -> Markup:
    places = _places(shown, parents, depths)
    columns = max(x for x, _ in places.values()) + 0.5
    rows = 1 - min(y for _, y in places.values())
    axes = canvas(_width(columns), _LAYER_HEIGHT * rows)
    for step in shown:
        for parent in parents[step]:
            if parent in places:
                axes.add_patch(_arrow(places[parent], places[step]))
    disks(axes, [places[step] for step in shown], [BLUE] * len(shown), list(map(str, shown)))
    axes.set(xlim=(0, columns), ylim=(0.5 - rows, 0.5))
    return svg(axes)


def _width(columns: float) -> float:
    """In inches. Columns narrow to fit the page, but never so far that their disks touch."""
    fitted = min(_ROOMY_COLUMN * columns, _PAGE_WIDTH)
    return max(fitted, _NARROWEST_COLUMN * columns, _NARROWEST_PICTURE)


def _arrow(start: Point, end: Point) -> FancyArrowPatch:
    """An arrow from disk to disk. If it skips a layer, it bends around the nodes in between."""
    skips_a_layer = start[1] - end[1] > 1
    return FancyArrowPatch(
        start,
        end,
        arrowstyle="-|>",
        connectionstyle="arc3,rad=0.3" if skips_a_layer else "arc3,rad=0",
        mutation_scale=9,
        shrinkA=9,
        shrinkB=9,
        color=SLATE,
        linewidth=0.8,
        clip_on=False,
    )
