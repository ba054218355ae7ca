"""Wdags as sequences of labels, earliest first. Each node has an edge to every later node that shares a variable."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

Scopes = Sequence[Sequence[int]]
Trace = tuple[int, ...]


def heights(labels: Sequence[int], scopes: Scopes) -> list[int]:
    """For each node, the length of the longest path from it. The sinks have height 0."""
    top: dict[int, int] = {}  # for each variable, the height of the earliest node so far that has it
    result = []
    for label in reversed(labels):
        height = 1 + max((top.get(variable, -1) for variable in scopes[label]), default=-1)
        result.append(height)
        top.update(dict.fromkeys(scopes[label], height))
    return result[::-1]


def canonical(labels: Sequence[int], scopes: Scopes) -> Trace:
    """The same sequence for isomorphic wdags: by decreasing height, and then by decreasing label."""
    nodes = sorted(zip(heights(labels, scopes), labels, strict=True), reverse=True)
    return tuple(label for _, label in nodes)


def sinks(labels: Sequence[int], scopes: Scopes) -> list[int]:
    """The labels of the nodes with no edge to a later one, in increasing order."""
    return sorted(label for label, height in zip(labels, heights(labels, scopes), strict=True) if height == 0)


def edges(labels: Sequence[int], scopes: Scopes) -> list[tuple[int, int]]:
    """The pairs of an earlier and a later node that share a variable."""
    sets = [set(scopes[label]) for label in labels]
    return [(u, v) for v in range(len(labels)) for u in range(v) if sets[u] & sets[v]]


def prefix(labels: Sequence[int], scopes: Scopes, nodes: Iterable[int]) -> Trace:
    """The nodes with a path to one of the given ones."""
    wanted = set(nodes)
    touched: set[int] = set()
    kept = []
    for node in reversed(range(len(labels))):
        if node in wanted or not touched.isdisjoint(scopes[labels[node]]):
            kept.append(labels[node])
            touched.update(scopes[labels[node]])
    return canonical(kept[::-1], scopes)


def prefixes(labels: Trace, scopes: Scopes) -> Iterator[Trace]:
    """Each prefix once, from the whole wdag down to the empty one."""
    level = {canonical(labels, scopes)}
    while level:
        yield from sorted(level)
        level = {
            canonical(trace[:node] + trace[node + 1 :], scopes)
            for trace in level
            for node, height in enumerate(heights(trace, scopes))
            if height == 0
        }


def rows(labels: Sequence[int], scopes: Scopes) -> Iterator[dict[int, int]]:
    """For each node, the row of the table that it reads for each of its variables."""
    count: Counter[int] = Counter()
    for label in labels:
        yield {variable: count[variable] for variable in scopes[label]}
        count.update(scopes[label])
