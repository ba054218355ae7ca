"""The independence polynomial Z at -q, by dynamic programming over an elimination order.

The table of a vertex has an entry for each stable subset of its border: Z on its part of the graph, without that
subset's neighbors. The same array code runs on floats for searching, on integers for exact answers, and on the
elements of any other ring.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Ragged
from .orders import borders, elimination_order

Table = NDArray[Any]


@dataclass
class _Step:
    vertex: int
    is_root: bool
    part: int = 1
    children: list["_Step"] = field(default_factory=list)
    entries: int = 1
    free: Ints = field(init=False)
    """The entries whose subset has no neighbor of the vertex."""
    without: Ints = field(init=False)
    """For each entry of the parent, this table's entry when the parent's vertex is left out."""
    taken: Ints = field(init=False)
    """For each free entry of the parent, this table's entry when the parent's vertex is taken."""


@dataclass(frozen=True)
class Plan:
    """An elimination of some events. A list of probabilities follows the order of `events`."""

    events: Ints
    _steps: Sequence[_Step]

    @classmethod
    def of(cls, graph: Ragged, events: Ints, most_entries: int) -> "Plan | None":
        subgraph = graph.induced(events)
        order = elimination_order(subgraph, 4 * most_entries)
        steps = None if order is None else _steps(subgraph.induced(np.array(order, np.int64)), most_entries)
        return None if steps is None else cls(events[order], steps)

    @property
    def entries(self) -> int:
        return sum(step.entries for step in self._steps)

    def seconds(self, bits: int, *, with_ratios: bool) -> float:
        """A rough cost of exact arithmetic on denominators of this many bits, on the slower side: the checker's."""
        total, nanoseconds = len(self._steps) * bits / 30, 0.0
        for step in self._steps:
            words = step.part * bits / 30
            products = (
                sum(child.part * (step.part - child.part) for child in step.children) * (bits / 30) ** 2
            )
            nanoseconds += 40_000 + step.entries * (
                2000 + 10 * words + products + 3 * words * total * with_ratios
            )
        return nanoseconds / 1e9

    def _tables(
        self, up: Sequence[Any], down: Sequence[Any], dtype: type
    ) -> Iterator[tuple[_Step, Table, Table]]:
        """Each step with its table and the terms that take its vertex, for q = up/down, cleared of denominators.

        A table of floats is divided by its first entry once that has been seen, to keep it in range.
        """
        tables: dict[int, Table] = {}
        for step in self._steps:
            table: Table = np.ones(step.entries, dtype)
            taken: Table = np.ones(len(step.free), dtype)
            for child in step.children:
                below = tables.pop(child.vertex)
                table, taken = table * below[child.without], taken * below[child.taken]
            table *= _boxed(down[step.vertex], dtype)
            table[step.free] -= taken * _boxed(up[step.vertex], dtype)
            yield step, table, taken
            tables[step.vertex] = table / table[0] if dtype is float else table

    def _exact_tables(self, q: Sequence[Fraction]) -> Iterator[tuple[_Step, Table, Table]]:
        return self._tables([x.numerator for x in q], [x.denominator for x in q], object)

    def roughly_positive(self, q: Floats) -> bool:
        with np.errstate(all="ignore"):
            return all(table[0] > 0 for _, table, _ in self._tables(q.tolist(), [1] * len(q), float))

    def critical_scale(self, q: Floats, high: float, precision: float) -> float:
        """About the least multiple of q at which the criterion fails, given that it fails at `high`."""
        low = high * 0.9
        while not self.roughly_positive(low * q):
            low, high = low / 2, low
        while high - low > precision * low:
            middle = (low + high) / 2
            low, high = (middle, high) if self.roughly_positive(middle * q) else (low, middle)
        return high

    def violation(self, q: Sequence[Fraction]) -> list[int] | None:
        """Exactly: a connected set with Z <= 0, in elimination order, or None if the criterion holds."""
        for step, table, _ in self._exact_tables(q):
            if table[0] <= 0:
                part, waiting = [], [step]
                while waiting:
                    part.append(waiting[-1].vertex)
                    waiting += waiting.pop().children
                return list(self.events[sorted(part)].tolist())
        return None

    def polynomial(self, weights: Sequence[Any]) -> Any:
        """The sum over stable sets of the product of their weights."""
        tables = self._tables([-weight for weight in weights], [1] * len(weights), object)
        return prod(table[0] for step, table, _ in tables if step.is_root)

    def rough_ratios(self, q: Floats) -> Floats:
        pairs = self._ratios(list(self._tables(q.tolist(), [1] * len(q), float)), q.tolist(), [1] * len(q))
        return np.array([numerator / denominator for numerator, denominator in pairs])

    def ratios(self, q: Sequence[Fraction]) -> list[tuple[int, int]]:
        """Where the criterion holds: for each event v, Z(all - v - its neighbors) and Z(all), up to one factor."""
        return self._ratios(list(self._exact_tables(q)), [x.numerator for x in q], [x.denominator for x in q])

    def _ratios(
        self, tables: list[tuple[_Step, Table, Table]], up: Sequence[Any], down: Sequence[Any]
    ) -> list[tuple[Any, Any]]:
        """Hand down how much of Z(all) comes from the stable sets that meet each border in each subset."""
        handed: dict[int, tuple[Table, Any]] = {}
        result = []
        for step, table, taken in reversed(tables):
            shares, total = (table.copy(), table[0]) if step.is_root else handed.pop(step.vertex)
            divide = np.floor_divide if table.dtype == object else np.divide
            room = divide(shares[step.free], table[step.free]) * taken
            result.append((room.sum() * down[step.vertex], total))
            moved = room * _boxed(up[step.vertex], table.dtype)
            shares[step.free] += moved
            for child in step.children:
                below = np.zeros(child.entries, table.dtype)
                np.add.at(below, child.without, shares)
                np.subtract.at(below, child.taken, moved)
                handed[child.vertex] = below, total
        return result[::-1]


def _boxed(value: Any, dtype: Any) -> Table:
    """An array of one element, whatever NumPy would make of the value."""
    box = np.empty(1, dtype)
    box[0] = value
    return box


def _steps(graph: Ragged, most_entries: int) -> list[_Step] | None:
    """For the vertices in their own order. A subset of a border is a bit mask."""
    neighbors = [set(row) for row in graph.tolist()]
    border = list(borders(neighbors, range(len(graph))))
    steps = [_Step(v, not border[v]) for v in range(len(graph))]
    for step in steps:
        if not step.is_root:
            parent = steps[min(border[step.vertex])]
            parent.children.append(step)
            parent.part += step.part
    dtype = np.int64 if max(map(len, border), default=0) < 62 else object
    bit: dict[int, int] = {}
    subsets: dict[int, Table] = {}
    for step in reversed(steps):
        v = step.vertex
        used = sum(bit[u] for u in border[v])
        bit[v], own = ~used & (used + 1), subsets.pop(v, np.zeros(1, dtype))
        step.free = np.flatnonzero(own & sum(bit[u] for u in neighbors[v] if u > v) == 0).astype(np.int32)
        for child in step.children:
            seen = np.concatenate([own, own[step.free] | bit[v]]) & sum(bit[u] for u in border[child.vertex])
            subsets[child.vertex], index = np.unique(seen, return_inverse=True)
            child.without, child.taken = np.split(index.astype(np.int32), [len(own)])
            child.entries = len(subsets[child.vertex])
            if (most_entries := most_entries - child.entries) < 0:
                return None
    return steps
