"""A coloring or a transversal, on its graph."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from colorsys import hls_to_rgb
from dataclasses import dataclass
from itertools import chain, combinations

from matplotlib.colors import to_hex

from certlll_checkers.claims.context import Context, counted
from certlll_checkers.readers.strict_json import Node

from ..text import readable
from .drawing import BLUE
from .networks import MOST_NODES, nearby, picture
from .section import LONGEST_NAME, Section

_TITLES = {
    "transversal": "Independent transversal",
    "strong-coloring": "Strong coloring",
    "split": "Splitting",
    "nonrepetitive": "Non-repetitive coloring",
    "proper-coloring": "Proper coloring",
    "star-coloring": "Star coloring",
}
_OF_EDGES = "acyclic-edge-coloring"
_MOST_MARKED_EDGES = 80
"""The numbers on more edges would hide each other."""
_WITH_BLOCKS = ("transversal", "strong-coloring")
_LARGEST_COLOR = 2**63

_FIRST_HUE = 0.58
"""Color 0 is blue."""
_GOLDEN_ANGLE = 0.381966
"""As a share of the circle. Steps of this size keep any number of hues well apart."""
_HUES = 1000
"""Hues repeat after this many colors, so that a huge color loses no precision as a float."""
_LIGHTNESSES = (0.76, 0.66, 0.85)
"""Each is light enough to write on. It changes after every four colors, when the hues begin to look alike."""
_SATURATION = 0.7


@dataclass(frozen=True)
class _Marking:
    """How a claim shows on each vertex: in the picture as a fill and a mark, and in the table as an entry."""

    text: str
    fill: Callable[[int], str]
    mark: Callable[[int], str]
    column: str
    entry: Callable[[int], str]
    favored: Collection[int] = ()
    """The vertices to keep when a block is cut."""


def colorings(context: Context) -> Iterator[Section]:
    """A section for each claim that colors or chooses vertices, or colors edges."""
    yield from (
        _section(context, kind) for kind in _TITLES if kind in context.claims and len(context.graph) > 0
    )
    if _OF_EDGES in context.claims and context.graph.edge_count > 0:
        yield _edge_section(context)


def _edge_section(context: Context) -> Section:
    graph = context.graph
    colors = context.claims[_OF_EDGES].get("coloring").integers(0, _LARGEST_COLOR)
    color_of = dict(zip(graph.edges(), colors, strict=True))
    shown = nearby((u for u, _ in color_of), graph.adjacent.__getitem__)
    edges = [pair for pair in combinations(sorted(shown), 2) if pair in color_of]
    while len(edges) > _MOST_MARKED_EDGES:
        farthest = shown.pop()
        edges = [edge for edge in edges if farthest not in edge]
    text = f"Each edge bears its color. The coloring uses {counted(len(set(colors)), 'color')}."
    if len(edges) < len(colors):
        text += f" Only {len(edges)} of the {len(colors):,} edges are drawn."

    def name(vertex: int) -> str:
        return readable(str(graph.labels[vertex]), LONGEST_NAME)

    figure = picture(
        [sorted(shown)],
        neighbors=graph.adjacent.__getitem__,
        fill=lambda _: "white",
        mark=lambda _: "",
        name=name,
        edge_marks={edge: (_shade(color_of[edge]), str(color_of[edge])) for edge in edges},
    )
    return Section(
        title="Acyclic edge coloring",
        claim=_OF_EDGES,
        text=text,
        figures=[figure],
        columns=["From", "To", "Color"],
        rows=[(name(u), name(v), str(color_of[u, v])) for u, v in edges],
        folded="The edges drawn",
    )


def _section(context: Context, kind: str) -> Section:
    graph = context.graph
    claim = context.claims[kind]
    marking = _of_transversal(claim, len(graph)) if kind == "transversal" else _of_coloring(claim)
    text = marking.text
    if kind in _WITH_BLOCKS:
        groups = _first_blocks(context.blocks, marking.favored)
        text += " Each shaded arc is a block."
    else:
        groups = [sorted(nearby(range(len(graph)), graph.adjacent.__getitem__))]
    shown = list(chain.from_iterable(groups))
    if len(shown) < len(graph):
        text += f" Only {len(shown)} of the {len(graph):,} vertices are drawn, with the edges among them."

    def name(vertex: int) -> str:
        return str(graph.labels[vertex])

    figure = picture(
        groups,
        neighbors=graph.adjacent.__getitem__,
        fill=marking.fill,
        mark=marking.mark,
        name=name,
        ring=kind in _WITH_BLOCKS,
    )
    return Section(
        title=_TITLES[kind],
        claim=kind,
        text=text,
        figures=[figure],
        columns=["Vertex", marking.column],
        rows=[(readable(name(vertex), LONGEST_NAME), marking.entry(vertex)) for vertex in shown],
        folded="The vertices drawn",
    )


def _of_transversal(claim: Node, vertices: int) -> _Marking:
    chosen = set(claim.get("vertices").integers(0, vertices))
    return _Marking(
        text="The chosen vertices are filled and ticked.",
        fill=lambda vertex: BLUE if vertex in chosen else "white",
        mark=lambda vertex: "✓" if vertex in chosen else "",
        column="Chosen",
        entry=lambda vertex: "yes" if vertex in chosen else "no",
        favored=chosen,
    )


def _of_coloring(claim: Node) -> _Marking:
    colors = claim.get("coloring").integers(0, _LARGEST_COLOR)
    sizes = Counter(colors).values()
    spread = f"{min(sizes):,}"
    if max(sizes) > min(sizes):
        spread += f" to {max(sizes):,}"
    used = counted(len(sizes), "color")
    return _Marking(
        text=f"Each vertex holds its color. The coloring uses {used}, each on {spread} of the vertices.",
        fill=lambda vertex: _shade(colors[vertex]),
        mark=lambda vertex: str(colors[vertex]),
        column="Color",
        entry=lambda vertex: str(colors[vertex]),
    )


def _shade(color: int) -> str:
    """The fill for a color's number."""
    hue = (_FIRST_HUE + _GOLDEN_ANGLE * (color % _HUES)) % 1
    lightness = _LIGHTNESSES[color // 4 % len(_LIGHTNESSES)]
    return to_hex(hls_to_rgb(hue, lightness, _SATURATION))


def _first_blocks(blocks: Sequence[Sequence[int]], favored: Collection[int]) -> list[list[int]]:
    """Whole blocks while they fit. Unless all fit, a large one is cut, so that a second has room."""
    all_fit = sum(map(len, blocks)) <= MOST_NODES
    largest = MOST_NODES if all_fit else MOST_NODES // 2
    groups: list[list[int]] = []
    room = MOST_NODES
    for block in blocks:
        kept = list(block)
        if len(kept) > largest:
            kept = sorted(block, key=lambda vertex: vertex not in favored)[:largest]
        if len(kept) > room:
            break
        groups.append(kept)
        room -= len(kept)
    return groups
