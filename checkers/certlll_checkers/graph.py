"""A simple undirected graph whose vertices keep the names that they have in the file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .errors import quote
from .instance import digest


@dataclass(frozen=True)
class Graph:
    labels: Sequence[str] | range
    adjacent: Sequence[Sequence[int]]
    """For each vertex, numbered from 0, its neighbors in increasing order."""

    @classmethod
    def of(cls, labels: Sequence[str] | range, pairs: Iterable[tuple[int, int]]) -> "Graph":
        """Repeated and reversed pairs are merged, and self-loops dropped."""
        around: dict[int, set[int]] = {}
        for u, v in pairs:
            if u != v:
                around.setdefault(u, set()).add(v)
                around.setdefault(v, set()).add(u)
        adjacent: list[Sequence[int]] = [()] * len(labels)
        for vertex, neighbors in around.items():
            adjacent[vertex] = sorted(neighbors)
        return cls(labels, adjacent)

    def __len__(self) -> int:
        return len(self.adjacent)

    @cached_property
    def names(self) -> list[str]:
        return list(map(str, self.labels))

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: vertex for vertex, name in enumerate(self.names)}

    @cached_property
    def edge_count(self) -> int:
        return sum(map(len, self.adjacent)) // 2

    @cached_property
    def max_degree(self) -> int:
        return max(map(len, self.adjacent), default=0)

    def vertex_name(self, vertex: int) -> str:
        return f"vertex {quote(self.labels[vertex])}"

    def sha256(self) -> str:
        return digest(self.adjacent)


@dataclass(frozen=True)
class GraphList:
    """A file of several graphs. `decode` takes an index from 0."""

    count: int
    decode: Callable[[int], Graph]
