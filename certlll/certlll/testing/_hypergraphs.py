"""A strategy for hypergraphs to color, at the limit of the symmetric criterion."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from random import Random

from hypothesis import strategies as st

from .._basics.arguments import integer, optional_integer
from .._model.input import Input, from_sets
from ._drawing import (
    CACHED_INSTANCES,
    counts,
    kept,
    marks,
    mixed_widths,
    most_neighbors,
    renumbered,
    seeds,
    tight_scopes,
    with_lone_ends,
)

_COLORS = st.sampled_from([2, 3, 4, 5, 9, 11, 14])
"""From 9 colors on, the edges are pairs: the hypergraph is a graph."""
_EXTRA_WIDTHS = st.sampled_from([0, 0, 0, 1])
_LONE_WIDTHS = (2,)
_FEWEST_NEIGHBORS = 2
"""Edges are at least so large that each may meet this many others: with fewer, they would only form pairs."""


@dataclass(frozen=True)
class HypergraphCase:
    """A hypergraph to color so that no edge has just one color, as `hypergraphs` draws it.

    Attributes:
        vertices: The number of vertices. They are numbered from 0.
        edges: Tuples of distinct vertices.
        colors: The number of colors. They are numbered from 0.

    >>> from certlll.testing import HypergraphCase
    >>> HypergraphCase(3, ((0, 1, 2),), 2).edges
    ((0, 1, 2),)
    """

    vertices: int
    edges: tuple[tuple[int, ...], ...]
    colors: int

    def input(self) -> Input:
        """The hypergraph as an `Input`, for any of certlll's operations. Give them `colors` too.

        >>> import certlll
        >>> from certlll.testing import HypergraphCase
        >>> certlll.solve(HypergraphCase(2, ((0, 1),), 2).input(), colors=2).assignment
        (0, 1)
        """
        return from_sets(self.edges, vertices=range(self.vertices))


@lru_cache(CACHED_INSTANCES)
def _edges(colors: int, extra_width: int, edges: int, seed: int) -> list[list[int]]:
    generator = Random(seed)
    narrowest = next(k for k in count(2) if most_neighbors(colors ** (1 - k)) >= _FEWEST_NEIGHBORS)
    width = narrowest + extra_width
    scopes = tight_scopes(
        generator, mixed_widths(generator, edges, width), most_neighbors(colors ** (1 - width))
    )
    return with_lone_ends(generator, scopes, _LONE_WIDTHS)


@st.composite
def _hypergraphs(draw: st.DrawFn, colors: int | None, max_edges: int) -> HypergraphCase:
    drawn_marks = draw(marks(max_edges))
    colors = colors or draw(_COLORS)
    edges = kept(drawn_marks, _edges(colors, draw(_EXTRA_WIDTHS), draw(counts(max_edges)), draw(seeds)))
    number, vertices = renumbered(draw, edges)
    return HypergraphCase(vertices, tuple(tuple(number[v] for v in edge) for edge in edges), colors)


def hypergraphs(*, colors: int | None = None, max_edges: int = 200) -> st.SearchStrategy[HypergraphCase]:
    """A Hypothesis strategy for a `HypergraphCase` whose edges meet as many others as the symmetric criterion allows.

    A pair that meets no other edge may stand first or last. Each case has a proper coloring, and a random
    coloring is rarely one.

    Args:
        colors: The number of colors; at least 2. By default it is drawn, from 2 to 14.
        max_edges: The most edges of a hypergraph.

    Raises:
        InputError: `colors` or `max_edges` is too small.

    >>> import certlll
    >>> from certlll.testing import assert_coloring, hypergraphs
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, deadline=None, database=None)
    ... @given(hypergraphs())
    ... def test(case):
    ...     assert_coloring(case, certlll.solve(case.input(), colors=case.colors).values)
    >>> test()
    """
    return _hypergraphs(optional_integer("colors", colors, 2), integer("max_edges", max_edges, 1))
