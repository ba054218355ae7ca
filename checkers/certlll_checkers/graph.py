"""A simple undirected graph whose vertices keep the names that they have in the file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from .errors import quote
from .instance import digest


@dataclass(frozen=True)
class Graph:
    labels: Sequence[str] | range
    """What the file calls each vertex: a name, or a number from a range."""
    adjacent: Sequence[Sequence[int]]
    """For each vertex, numbered from 0, its neighbors in increasing order."""

    @classmethod
    def of(cls, labels: Sequence[str] | range, pairs: Iterable[tuple[int, int]]) -> "Graph":
        """The graph with these pairs as edges. Repeated and reversed pairs are merged, and self-loops dropped."""
        neighbors_of: dict[int, set[int]] = {}
        for u, v in pairs:
            if u != v:
                neighbors_of.setdefault(u, set()).add(v)
                neighbors_of.setdefault(v, set()).add(u)
        adjacent: list[Sequence[int]] = [()] * len(labels)
        for vertex, neighbors in neighbors_of.items():
            adjacent[vertex] = sorted(neighbors)
        return cls(labels, adjacent)

    def __len__(self) -> int:
        return len(self.adjacent)

    @cached_property
    def names(self) -> list[str]:
        return list(map(str, self.labels))

    @cached_property
    def index(self) -> dict[str, int]:
        """The vertex of each name."""
        return {name: vertex for vertex, name in enumerate(self.names)}

    @cached_property
    def edge_count(self) -> int:
        return sum(map(len, self.adjacent)) // 2

    @cached_property
    def max_degree(self) -> int:
        return max(map(len, self.adjacent), default=0)

    def edges(self) -> Iterator[tuple[int, int]]:
        """Each edge once, as (u, v) with u < v, in lexicographic order."""
        return ((u, v) for u, neighbors in enumerate(self.adjacent) for v in neighbors if u < v)

    def vertex_name(self, vertex: int) -> str:
        return f"vertex {quote(self.labels[vertex])}"

    def sha256(self) -> str:
        """A fingerprint of the edges. The names are no part of it."""
        return digest(self.adjacent)


@dataclass(frozen=True)
class GraphList:
    """A file of several graphs. `decode` takes an index from 0."""

    count: int
    decode: Callable[[int], Graph]
