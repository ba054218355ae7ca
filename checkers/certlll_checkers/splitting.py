"""The instance behind vertex splitting."""

from collections.abc import Iterator

from . import limits
from .errors import Undecided
from .events import FAIR_BIT, Event, Sum
from .graph import Graph
from .instance import Instance


def splitting_instance(graph: Graph, t: int, deadline: limits.Deadline) -> Instance:
    """A fair bit for each vertex, and a bad event for each vertex that can have more than t neighbors of one color."""
    if graph.max_degree > max(t, limits.SPLIT_DEGREE):
        raise Undecided(f"exact binomial tails are limited to degree {limits.SPLIT_DEGREE:,}")

    def events() -> Iterator[tuple[Event, str]]:
        for vertex, neighbors in enumerate(graph.adjacent):
            deadline.check()
            degree = len(neighbors)
            if degree > t:  # the event: the sum of the neighbors' bits is outside [degree - t, t]
                unbalanced = Sum(tuple(neighbors), ((0, 1),) * degree, degree - t, t, False)
                yield unbalanced, graph.vertex_name(vertex)

    return Instance([FAIR_BIT] * len(graph), events(), names=graph.names)
