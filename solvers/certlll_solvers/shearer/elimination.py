"""The independence polynomial Z at -q, by dynamic programming over an elimination order.

The table of a vertex has an entry for each stable subset of its border: Z on its part of the graph, without that
subset's neighbors. The same array code runs on floats for searching, on integers for exact answers, and on the
elements of any other ring.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Ragged
from .orders import borders, elimination_order

Table = NDArray[Any]

_ESTIMATE_EXCESS = 4
"""The estimate of an order's entries is a bound above them, so an order is kept up to this multiple of the budget."""
_WIDEST_MASK = 62
"""The subsets of a narrower border fit in 64-bit integers, with a bit for the vertex itself."""
_FIRST_GUESS = 0.9
"""A critical scale is usually just below the last one known, so the search for it starts at this multiple."""

# A rough model of the checker's time for exact arithmetic, in nanoseconds.
_WORD_BITS = 30  # as in Python's integers
_TIME_PER_STEP = 40_000
_TIME_PER_ENTRY = 2000
_TIME_PER_WORD = 10
_TIME_PER_RATIO_PRODUCT = 3


@dataclass
class _Step:
    """The elimination of one vertex. Its parent is the step of the first vertex of its border."""

    vertex: int
    is_root: bool
    part: int = 1
    """The number of vertices of this step and all below it."""
    children: list["_Step"] = field(default_factory=list)
    entries: int = 1
    free: Ints = field(init=False)
    """The entries whose subset has no neighbor of the vertex."""
    without: Ints = field(init=False)
    """For each entry of the parent, this table's entry when the parent's vertex is left out."""
    taken: Ints = field(init=False)
    """For each free entry of the parent, this table's entry when the parent's vertex is taken."""


class _Result(NamedTuple):
    step: _Step
    table: Table
    taken: Table
    """For each free entry, Z of the children's parts where the step's vertex is taken."""


@dataclass(frozen=True)
class Plan:
    """An elimination of some events. A list of probabilities follows the order of `events`."""

    events: Ints
    _steps: Sequence[_Step]

    @classmethod
    def of(cls, graph: Ragged, events: Ints, most_entries: int) -> "Plan | None":
        """A plan for these events of a graph, or None if its tables would have too many entries."""
        subgraph = graph.induced(events)
        order = elimination_order(subgraph, _ESTIMATE_EXCESS * most_entries)
        if order is None:
            return None
        steps = _steps(subgraph.induced(np.array(order, np.int64)), most_entries)
        return None if steps is None else cls(events[order], steps)

    @property
    def entries(self) -> int:
        return sum(step.entries for step in self._steps)

    def seconds(self, bits: int, *, with_ratios: bool) -> float:
        """A rough cost of exact arithmetic on denominators of this many bits, on the slower side: the checker's."""
        all_words = len(self._steps) * bits / _WORD_BITS
        nanoseconds = 0.0
        for step in self._steps:
            words = step.part * bits / _WORD_BITS
            vertex_pairs = sum(child.part * (step.part - child.part) for child in step.children)
            word_products = vertex_pairs * (bits / _WORD_BITS) ** 2
            per_entry = _TIME_PER_ENTRY + _TIME_PER_WORD * words + word_products
            if with_ratios:
                per_entry += _TIME_PER_RATIO_PRODUCT * words * all_words
            nanoseconds += _TIME_PER_STEP + step.entries * per_entry
        return nanoseconds / 1e9

    def _tables(
        self, numerators: Sequence[Any], denominators: Sequence[Any], dtype: type
    ) -> Iterator[_Result]:
        """The table of each step, cleared of the denominators of q.

        A table of floats is divided by its first entry once that has been seen, to keep it in range.
        """
        tables: dict[int, Table] = {}
        for step in self._steps:
            table: Table = np.ones(step.entries, dtype)
            taken: Table = np.ones(len(step.free), dtype)
            for child in step.children:
                below = tables.pop(child.vertex)
                table = table * below[child.without]
                taken = taken * below[child.taken]
            table *= _boxed(denominators[step.vertex], dtype)
            table[step.free] -= taken * _boxed(numerators[step.vertex], dtype)
            yield _Result(step, table, taken)
            tables[step.vertex] = table / table[0] if dtype is float else table

    def roughly_positive(self, q: Floats) -> bool:
        """Whether the criterion holds, as far as floats can tell."""
        with np.errstate(all="ignore"):
            return all(result.table[0] > 0 for result in self._tables(q.tolist(), [1] * len(q), float))

    def critical_scale(self, q: Floats, high: float, precision: float) -> float:
        """About the least multiple of q at which the criterion fails, given that it fails at `high`."""
        low = high * _FIRST_GUESS
        while not self.roughly_positive(low * q):
            high = low
            low /= 2
        while high - low > precision * low:
            middle = (low + high) / 2
            if self.roughly_positive(middle * q):
                low = middle
            else:
                high = middle
        return high

    def violation(self, q: Sequence[Fraction]) -> list[int] | None:
        """Exactly: a connected set with Z <= 0, in elimination order, or None if the criterion holds."""
        for result in self._tables([x.numerator for x in q], [x.denominator for x in q], object):
            if result.table[0] <= 0:
                return list(self.events[_part_of(result.step)].tolist())
        return None

    def polynomial(self, weights: Sequence[Any]) -> Any:
        """The sum over stable sets of the product of their weights."""
        results = self._tables([-weight for weight in weights], [1] * len(weights), object)
        return prod(result.table[0] for result in results if result.step.is_root)

    def rough_ratios(self, q: Floats) -> Floats:
        """Where the criterion holds: for each event v, Z(all - v - its neighbors) / Z(all), in floats."""
        pairs = self._ratios(q.tolist(), [1] * len(q), float)
        return np.array([numerator / denominator for numerator, denominator in pairs])

    def ratios(self, q: Sequence[Fraction]) -> list[tuple[int, int]]:
        """Where the criterion holds: for each event v, Z(all - v - its neighbors) and Z(all), up to one factor."""
        return self._ratios([x.numerator for x in q], [x.denominator for x in q], object)

    def _ratios(
        self, numerators: Sequence[Any], denominators: Sequence[Any], dtype: type
    ) -> list[tuple[Any, Any]]:
        """Hand down how much of Z(all) comes from the stable sets that meet each border in each subset."""
        divide = np.floor_divide if dtype is object else np.divide
        handed: dict[int, tuple[Table, Any]] = {}
        ratios = []
        for step, table, taken in reversed(list(self._tables(numerators, denominators, dtype))):
            if step.is_root:
                handed[step.vertex] = (table.copy(), table[0])
            shares, total = handed.pop(step.vertex)
            room = divide(shares[step.free], table[step.free]) * taken
            ratios.append((room.sum() * denominators[step.vertex], total))
            moved = room * _boxed(numerators[step.vertex], dtype)
            shares[step.free] += moved
            for child in step.children:
                below: Table = np.zeros(child.entries, dtype)
                np.add.at(below, child.without, shares)
                np.subtract.at(below, child.taken, moved)
                handed[child.vertex] = (below, total)
        return ratios[::-1]


def _part_of(top: _Step) -> list[int]:
    """The vertices of a step and of all below it, in increasing order."""
    part = []
    waiting = [top]
    while waiting:
        step = waiting.pop()
        part.append(step.vertex)
        waiting += step.children
    return sorted(part)


def _boxed(value: Any, dtype: Any) -> Table:
    """An array of one element, whatever NumPy would make of the value."""
    box = np.empty(1, dtype)
    box[0] = value
    return box


def _forest(border: Sequence[set[int]]) -> list[_Step]:
    """A step for each vertex, linked to its children."""
    steps = [_Step(vertex, is_root=not own) for vertex, own in enumerate(border)]
    for step in steps:
        if not step.is_root:
            parent = steps[min(border[step.vertex])]
            parent.children.append(step)
            parent.part += step.part
    return steps


def _steps(graph: Ragged, most_entries: int) -> list[_Step] | None:
    """The steps for the vertices in their own order, or None if their tables have too many entries.

    A subset of a border is a bit mask. Each vertex takes the lowest bit that none of its own border has.
    """
    neighbors = [set(row) for row in graph.tolist()]
    border = list(borders(neighbors, range(len(graph))))
    steps = _forest(border)
    dtype = np.int64 if max(map(len, border), default=0) < _WIDEST_MASK else object
    bit: dict[int, int] = {}
    subsets: dict[int, Table] = {}
    entries = 0

    def mask(vertices: Iterable[int]) -> int:
        return sum(bit[vertex] for vertex in vertices)

    for step in reversed(steps):
        vertex = step.vertex
        used = mask(border[vertex])
        bit[vertex] = ~used & (used + 1)
        own = subsets.pop(vertex, np.zeros(1, dtype))
        later_neighbors = mask(other for other in neighbors[vertex] if other > vertex)
        step.free = np.flatnonzero((own & later_neighbors) == 0).astype(np.int32)
        for child in step.children:
            seen = np.concatenate([own, own[step.free] | bit[vertex]]) & mask(border[child.vertex])
            subsets[child.vertex], index = np.unique(seen, return_inverse=True)
            child.without, child.taken = np.split(index.astype(np.int32), [len(own)])
            child.entries = len(subsets[child.vertex])
            entries += child.entries
            if entries > most_entries:
                return None
    return steps
