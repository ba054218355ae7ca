"""Build a model in Python and solve it, as a user would: models.py NAME SIZE. It prints the criterion found.

The release runs this program too, so a model that is compared with it uses only what the release has.
"""

import sys
from collections.abc import Callable
from itertools import combinations

import networkx as nx

import certlll

DEGREE = 6
FRUGAL_COLORS = 36
STAR_COLORS = 73


def proper_coloring(graph: nx.Graph, colors: int) -> certlll.Instance:
    instance = certlll.Instance()
    for vertex in graph:
        instance.variable(vertex, colors)
    for edge in graph.edges:
        instance.avoid(certlll.AllEqual(edge))
    return instance


def regular_graph(vertices: int) -> nx.Graph:
    return nx.relabel_nodes(nx.random_regular_graph(DEGREE, vertices, seed=1), str)


def frugal(vertices: int) -> certlll.Solution:
    """A proper coloring in which no vertex has three neighbors of one color: built, solved and verified."""
    graph = regular_graph(vertices)
    instance = proper_coloring(graph, FRUGAL_COLORS)
    for vertex in graph:
        for triple in combinations(graph[vertex], 3):
            instance.avoid(certlll.AllEqual(triple))
    return certlll.solve(instance, verify=True)


def star(vertices: int) -> certlll.Solution:
    """A proper coloring in which no path of four vertices has just two colors: built and solved."""
    graph = regular_graph(vertices)
    instance = proper_coloring(graph, STAR_COLORS)
    for second, third in graph.edges:
        for first in graph[second]:
            for fourth in graph[third]:
                if len({first, second, third, fourth}) == 4:
                    instance.avoid(certlll.EqualSequences([first, second], [third, fourth]))
    return certlll.solve(instance)


MODELS: dict[str, Callable[[int], certlll.Solution]] = {"frugal": frugal, "star": star}

if __name__ == "__main__":
    solution = MODELS[sys.argv[1]](int(sys.argv[2]))
    if solution.status != "solved" or (solution.verdict is not None and not solution.verdict):
        sys.exit(f"no verified solution: {solution.reason or solution.verdict}")
    print(f"criterion: {solution.criterion or 'none found'}")
