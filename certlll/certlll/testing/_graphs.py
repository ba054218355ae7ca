"""Small graphs, on which to test the counts of an argument."""

from itertools import combinations
from typing import Any

from hypothesis import note
from hypothesis import strategies as st

from .._basics.arguments import integer, optional_integer


def small_graphs(max_vertices: int = 8, max_degree: int | None = None) -> st.SearchStrategy[Any]:
    """A Hypothesis strategy for NetworkX graphs on the vertices 0, 1, ..., each with at least one edge.

    Many have as many edges as the degree allows, since counts are tight there. A failing graph shrinks to few
    edges.

    Args:
        max_vertices: The most vertices; at least 2.
        max_degree: The most neighbors of a vertex, if there is to be such a limit.

    Raises:
        InputError: the limits leave no graph with an edge.

    >>> from hypothesis import find
    >>> from certlll.testing import small_graphs
    >>> sorted(find(small_graphs(max_vertices=3), lambda graph: len(graph.edges) > 2).edges)
    [(0, 1), (0, 2), (1, 2)]
    """
    return _graphs(integer("max_vertices", max_vertices, 2), optional_integer("max_degree", max_degree, 1))


@st.composite
def _graphs(draw: st.DrawFn, max_vertices: int, max_degree: int | None) -> Any:
    """Edges are added in a drawn order, each unless an end is full. Half the time, all pairs are offered."""
    import networkx

    pairs = list(combinations(range(draw(st.integers(2, max_vertices))), 2))
    degree = draw(st.integers(1, max_degree or max_vertices - 1))
    offered = draw(st.lists(st.sampled_from(pairs), min_size=1, unique=True) | st.permutations(pairs))
    graph = networkx.Graph()
    for edge in offered:
        if all(end not in graph or graph.degree(end) < degree for end in edge):
            graph.add_edge(*edge)
    graph = networkx.convert_node_labels_to_integers(graph, ordering="sorted")
    note(
        f"edges: {sorted(graph.edges)}"
    )  # a graph does not print them, so a failure would not show which it is
    return graph
