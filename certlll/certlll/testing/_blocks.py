"""A strategy for graphs with blocks, which are just large enough for an independent transversal."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import ceil
from random import Random

import networkx
from hypothesis import strategies as st

from certlll_checkers.errors import InputError, quote

from .._basics.arguments import Number, integer, rational
from ._drawing import CACHED_INSTANCES, counts, kept, marks, seeds

_LARGEST_DEGREE = 3
_LEAST_RATIO = 2
"""Blocks of 2Δ vertices always have an independent transversal (Haxell, 2001), and smaller ones need not."""
_LARGEST_RATIO = 20


@dataclass(frozen=True)
class BlocksCase:
    """A graph whose vertices are split into blocks of one size, as `graphs_with_blocks` draws it.

    Attributes:
        vertices: The number of vertices. They are numbered from 0.
        edges: Pairs of vertices from different blocks. Each edge stands once, in either direction.
        blocks: Tuples of vertices. Each vertex is in one.

    >>> from certlll.testing import BlocksCase
    >>> BlocksCase(4, ((0, 2),), ((0, 1), (2, 3))).blocks
    ((0, 1), (2, 3))
    """

    vertices: int
    edges: tuple[tuple[int, int], ...]
    blocks: tuple[tuple[int, ...], ...]

    def input(self) -> "networkx.Graph[int]":
        """The graph as one of NetworkX, for any of certlll's operations. Give them `blocks` too.

        >>> import certlll
        >>> from certlll.testing import BlocksCase
        >>> case = BlocksCase(4, ((0, 2),), ((0, 1), (2, 3)))
        >>> certlll.transversal(case.input(), case.blocks).status
        'solved'
        """
        graph = networkx.empty_graph(self.vertices)
        graph.add_edges_from(self.edges)
        return graph


@lru_cache(CACHED_INSTANCES)
def _graph(
    size: int, degree: int, dense: bool, count: int, seed: int
) -> tuple[list[list[int]], list[tuple[int, int]]]:
    """Blocks, and edges between them: from random matchings, or if `dense`, from complete bipartite graphs.

    In one of those, a single chosen vertex rules out Δ vertices of a block, as in the graphs that show 2Δ to be
    needed (Szabó and Tardos, 2006).
    """
    generator = Random(seed)
    order = generator.sample(range(count * size), count * size)
    blocks = [order[first : first + size] for first in range(0, len(order), size)]
    side = degree if dense else 1
    edges: dict[frozenset[int], tuple[int, int]] = {}
    for _ in range(degree // side):
        sides = [(k, block[i : i + side]) for k, block in enumerate(blocks) for i in range(0, size, side)]
        generator.shuffle(sides)
        for (one, left), (other, right) in zip(sides[::2], sides[1::2], strict=False):
            if one != other:
                edges |= {frozenset(edge): edge for edge in product(left, right)}
    return [sorted(block) for block in blocks], list(edges.values())


@st.composite
def _graphs_with_blocks(draw: st.DrawFn, ratio: Fraction, max_blocks: int) -> BlocksCase:
    most_edges = max_blocks * ceil(ratio * _LARGEST_DEGREE) * _LARGEST_DEGREE // 2
    drawn_marks = draw(marks(most_edges))
    degree = draw(st.integers(1, _LARGEST_DEGREE))
    blocks, edges = _graph(
        ceil(ratio * degree), degree, draw(st.booleans()), draw(counts(max_blocks)), draw(seeds)
    )
    blocks = kept(draw(marks(max_blocks)), blocks)
    left = sorted(vertex for block in blocks for vertex in block)
    number = {vertex: position for position, vertex in enumerate(left)}
    marked = kept(drawn_marks, edges)
    return BlocksCase(
        vertices=len(number),
        edges=tuple((number[u], number[v]) for u, v in marked if u in number and v in number),
        blocks=tuple(tuple(number[vertex] for vertex in block) for block in blocks),
    )


def graphs_with_blocks(*, ratio: Number = 2, max_blocks: int = 16) -> st.SearchStrategy[BlocksCase]:
    """A Hypothesis strategy for a `BlocksCase` with blocks of `ratio` * Δ vertices, for a degree Δ from 1 to 3.

    Each has an independent transversal.

    Args:
        ratio: From 2 to 20. At 2, a greedy choice can get stuck. From 3 on there is a strong coloring, and from
            2e, about 5.44, the symmetric criterion gives the transversal.
        max_blocks: The most blocks of a graph.

    Raises:
        InputError: `ratio` is out of range, or `max_blocks` is too small.

    >>> import certlll
    >>> from certlll.testing import assert_transversal, graphs_with_blocks
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, deadline=None, database=None)
    ... @given(graphs_with_blocks())
    ... def test(case):
    ...     assert_transversal(case, certlll.transversal(case.input(), case.blocks).transversal)
    >>> test()
    """
    exact = rational("ratio", ratio)
    if not _LEAST_RATIO <= exact <= _LARGEST_RATIO:
        raise InputError(f"ratio must be from {_LEAST_RATIO} to {_LARGEST_RATIO}, not {quote(ratio)}.")
    return _graphs_with_blocks(exact, integer("max_blocks", max_blocks, 1))
