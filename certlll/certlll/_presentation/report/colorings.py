"""A coloring or a transversal, on its graph."""

from collections import Counter
from collections.abc import Iterator, Sequence
from colorsys import hls_to_rgb
from itertools import chain

from matplotlib.colors import to_hex

from certlll_checkers.claims.context import Context, counted

from ..text import readable
from .drawing import BLUE
from .networks import MOST_NODES, nearby, picture
from .section import Section

_TITLES = {
    "transversal": "Independent transversal",
    "strong-coloring": "Strong coloring",
    "split": "Splitting",
    "nonrepetitive": "Non-repetitive coloring",
}
_WITH_BLOCKS = ("transversal", "strong-coloring")


def _shade(color: int) -> str:
    """Hues a golden angle apart, light enough to write on."""
    return to_hex(hls_to_rgb((0.58 + 0.381966 * (color % 1000)) % 1, (0.76, 0.66, 0.85)[color // 4 % 3], 0.7))


def _first_blocks(blocks: Sequence[Sequence[int]], chosen: set[int]) -> list[list[int]]:
    """Whole blocks while they fit. A large one is cut, but keeps its chosen vertex."""
    groups: list[list[int]] = []
    for block in blocks:
        most = MOST_NODES if sum(map(len, blocks[: MOST_NODES + 1])) <= MOST_NODES else MOST_NODES // 2
        kept = list(block) if len(block) <= most else sorted(block, key=lambda v: v not in chosen)[:most]
        if sum(map(len, groups)) + len(kept) > MOST_NODES:
            break
        groups.append(kept)
    return groups


def _section(context: Context, kind: str) -> Section:
    graph, claim = context.graph, context.claims[kind]
    chosen: set[int] = set()
    if kind == "transversal":
        chosen = set(claim.get("vertices").integers(0, len(graph)))
        color = [int(vertex in chosen) for vertex in range(len(graph))]
        text = "The chosen vertices are filled and ticked."
    else:
        color = claim.get("coloring").integers(0, 2**63)
        sizes = Counter(color).values()
        spread = f"{min(sizes):,}" + f" to {max(sizes):,}" * (max(sizes) > min(sizes))
        used = counted(len(sizes), "color")
        text = f"Each vertex holds its color. The coloring uses {used}, each on {spread} of the vertices."
    if kind in _WITH_BLOCKS:
        groups = _first_blocks(context.blocks, chosen)
        text += " Each shaded arc is a block."
    else:
        groups = [sorted(nearby(range(len(graph)), graph.adjacent.__getitem__))]
    shown = list(chain.from_iterable(groups))
    if len(shown) < len(graph):
        text += f" Only {len(shown)} of the {len(graph):,} vertices are drawn, with the edges among them."
    figure = picture(
        groups,
        graph.adjacent.__getitem__,
        lambda v: (BLUE if v in chosen else "white") if chosen else _shade(color[v]),
        lambda v: "✓" * (v in chosen) if chosen else str(color[v]),
        lambda v: str(graph.labels[v]),
        ring=kind in _WITH_BLOCKS,
    )
    return Section(
        title=_TITLES[kind],
        claim=kind,
        text=text,
        figures=[figure],
        columns=["Vertex", "Chosen" if chosen else "Color"],
        rows=[
            (readable(str(graph.labels[v]), 200), ("no", "yes")[color[v]] if chosen else str(color[v]))
            for v in shown
        ],
        folded="The vertices drawn",
    )


def colorings(context: Context) -> Iterator[Section]:
    return (_section(context, kind) for kind in _TITLES if kind in context.claims and len(context.graph))
