"""Build a model in Python and solve it, as a user would: models.py NAME SIZE. It prints the criterion found.

The release runs this program too, so a model that is compared with it uses only what the release has.
"""

import sys
from collections.abc import Callable
from itertools import combinations

import networkx as nx
import numpy as np

import certlll

DEGREE = 6
FRUGAL_COLORS = 36
STAR_COLORS = 73
SUM_WIDTH = 100
SUM_OCCURRENCES = 10
DISCREPANCY = 42
COLUMNS_PER_ROW = 20
COLUMN_WEIGHTS = 5
CAPACITY = 23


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


def discrepancy(sums: int) -> certlll.Solution:
    """Sums of 100 fair bits, each bit in 10 of them, that stay near 50: built, solved and verified."""
    generator = np.random.default_rng(1)
    instance = certlll.Instance()
    bits = [instance.variable(f"x{i}") for i in range(sums * SUM_WIDTH // SUM_OCCURRENCES)]
    for _ in range(SUM_OCCURRENCES):
        for row in generator.permutation(len(bits)).reshape(-1, SUM_WIDTH).tolist():
            ends = ((SUM_WIDTH - DISCREPANCY) // 2, (SUM_WIDTH + DISCREPANCY) // 2)
            instance.avoid(certlll.Sum([bits[i] for i in row], outside=ends))
    return certlll.solve(instance, verify=True)


def packing_program(rows: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row and the weight of each nonzero of each column, and a fractional solution."""
    generator = np.random.default_rng(1)
    columns = rows * COLUMNS_PER_ROW
    places = np.array([generator.choice(rows, COLUMN_WEIGHTS, replace=False) for _ in range(columns)])
    return places, generator.uniform(0.1, 1, places.shape), generator.uniform(0.02, 0.38, columns)


def rounding(rows: int) -> certlll.Solution:
    """Round a fractional solution, with weights and probabilities of two digits: built, solved and verified."""
    places, weights, fractional = packing_program(rows)
    instance = certlll.Instance()
    terms: list[dict[str, float]] = [{} for _ in range(rows)]
    for column, p in enumerate(fractional.round(2).tolist()):
        name = instance.variable(f"x{column}", probabilities=[round(1 - p, 2), p])
        for row, weight in zip(places[column].tolist(), weights[column].round(2).tolist(), strict=True):
            terms[row][name] = weight
    for row_terms in terms:
        instance.avoid(certlll.Sum(row_terms, inside=(CAPACITY, None)))
    return certlll.solve(instance, verify=True)


def float_rounding(rows: int) -> certlll.Solution:
    """The same with floats of full length, from a sparse matrix. The release refuses them."""
    from scipy.sparse import csc_array

    places, weights, fractional = packing_program(rows)
    starts = np.arange(len(fractional) + 1) * COLUMN_WEIGHTS
    matrix = csc_array((weights.ravel(), places.ravel(), starts), shape=(rows, len(fractional)))
    instance = certlll.Instance()
    names = [instance.variable(f"x{j}", probabilities=[1 - p, p]) for j, p in enumerate(fractional)]
    instance.avoid_sums(matrix, names, inside=(CAPACITY, None))
    solution = certlll.solve(instance, verify=True)
    if solution.assignment and (matrix @ solution.assignment).max() >= CAPACITY:
        sys.exit("a load is not below the capacity")
    return solution


MODELS: dict[str, Callable[[int], certlll.Solution]] = {
    model.__name__: model for model in (frugal, star, discrepancy, rounding, float_rounding)
}

if __name__ == "__main__":
    solution = MODELS[sys.argv[1]](int(sys.argv[2]))
    if solution.status != "solved" or (solution.verdict is not None and not solution.verdict):
        sys.exit(f"no verified solution: {solution.reason or solution.verdict}")
    print(f"criterion: {solution.criterion or 'none found'}")
