"""The instance behind vertex splitting."""

from collections.abc import Iterator

from . import limits
from .errors import Undecided
from .events import FAIR_BIT, Event, Sum
from .graph import Graph
from .instance import Instance


def splitting_instance(graph: Graph, t: int, deadline: limits.Deadline) -> Instance:
    """A fair bit for each vertex, and a bad event for each vertex that can have more than t neighbors of one color."""
    if t < graph.max_degree > limits.SPLIT_DEGREE:
        raise Undecided(f"exact binomial tails are limited to degree {limits.SPLIT_DEGREE:,}")

    def events() -> Iterator[tuple[Event, str]]:
        for vertex, row in enumerate(graph.adjacent):
            deadline.check()
            if len(row) > t:
                yield Sum(tuple(row), ((0, 1),) * len(row), len(row) - t, t, False), graph.vertex_name(vertex)

    return Instance([FAIR_BIT] * len(graph), events(), names=graph.names)
