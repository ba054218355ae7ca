"""Which events share a variable."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from .arrays import Ints, Ragged, owners, pair_keys, positions, starts
from .jit import kernel
from .unions import WORD_BITS, rows_met

MOST_PAIRS = 150_000_000
"""Neighbors are listed only if the events on each variable form at most this many ordered pairs in all."""
_MOST_PAIRS_COUNTED = 20 * MOST_PAIRS
"""Counting neighbors needs no memory, so it can go further than listing them."""
_MOST_WORDS = 150_000_000_000
"""The most words to combine when neighbors are counted by bit sets: seconds here, and minutes in the checker."""
_DENSE = 200
"""Bit sets are used if a variable lies, on average, in one of this many events. The checker must use them too."""


class Occurrences(NamedTuple):
    """For each variable, a row of (event, that event's datum for the variable), by increasing event."""

    start: Ints
    entry: Ints

    def events_on(self, variable: int) -> Ints:
        return self.entry[self.start[variable] : self.start[variable + 1], 0]


class Adjacency(NamedTuple):
    """For each event, its neighbors. They come in cliques, and `opens` marks the first of each."""

    start: Ints
    neighbor: Ints
    opens: Ints


@kernel
def _count(variable: Ints, items: int, count: Ints) -> None:
    for k in range(items):
        count[variable[k]] += 1


@kernel
def _transpose(start: Ints, variable: Ints, datum: Ints, free: Ints, entry: Ints) -> None:
    """Fill `Occurrences.entry`. `free` holds each variable's next free slot."""
    for event in range(len(start) - 1):
        for k in range(start[event], start[event + 1]):
            slot = free[variable[k]]
            entry[slot, 0] = event
            entry[slot, 1] = datum[k]
            free[variable[k]] = slot + 1


@kernel
def _max_degree(start: Ints, variable: Ints, on: Occurrences, ceiling: int, seen: Ints) -> int:
    """The most neighbors of any event. It stops at `ceiling`, and skips the events that cannot beat the best."""
    best = 0
    for event in range(len(start) - 1):
        if best == ceiling:
            break
        bound = 0
        for k in range(start[event], start[event + 1]):
            bound += on.start[variable[k] + 1] - on.start[variable[k]] - 1
        if bound <= best:
            continue
        degree = 0
        seen[event] = event
        for k in range(start[event], start[event + 1]):
            for slot in range(on.start[variable[k]], on.start[variable[k] + 1]):
                degree += seen[on.entry[slot, 0]] != event
                seen[on.entry[slot, 0]] = event
        best = max(best, degree)
    return best


@kernel
def _list_neighbors(start: Ints, variable: Ints, on: Occurrences, seen: Ints, out: Adjacency) -> None:
    """Fill `out`. `seen` holds, for each event, the last one whose neighbor it was."""
    used = 0
    for event in range(len(start) - 1):
        seen[event] = event
        for k in range(start[event], start[event + 1]):
            opens = 1
            for slot in range(on.start[variable[k]], on.start[variable[k] + 1]):
                other = on.entry[slot, 0]
                if seen[other] != event:
                    seen[other] = event
                    out.neighbor[used] = other
                    out.opens[used] = opens
                    used += 1
                    opens = 0
        out.start[event + 1] = used


@kernel
def _disagreeing(
    start: Ints, variable: Ints, datum: Ints, on: Occurrences, seen: Ints, out: Adjacency
) -> None:
    """Fill `out.start` for the events that give one of an event's variables another value; with room, list them."""
    used = 0
    for event in range(len(start) - 1):
        for k in range(start[event], start[event + 1]):
            for slot in range(on.start[variable[k]], on.start[variable[k] + 1]):
                other = on.entry[slot, 0]
                if on.entry[slot, 1] != datum[k] and seen[other] != event:
                    seen[other] = event
                    if len(out.neighbor):
                        out.neighbor[used] = other
                    used += 1
        out.start[event + 1] = used


@dataclass(frozen=True)
class Dependencies:
    """Event i has the variables `variable[start[i]:start[i+1]]`."""

    is_lopsided: ClassVar[bool] = False
    """If so, events can share a variable without being adjacent, and `by_variables` is costly."""

    variables: int
    start: Ints
    variable: Ints
    datum: Ints

    @classmethod
    def of_graph(cls, graph: Ragged) -> "Dependencies":
        """A variable for each edge, and one for each isolated vertex, makes any graph a dependency graph."""
        degree = np.diff(graph.start)
        lonely = np.flatnonzero(degree == 0)
        tails = np.concatenate([owners(graph.start), lonely]).astype(np.int64)
        heads = np.concatenate([graph.items, lonely])
        keys = pair_keys(np.minimum(tails, heads), np.maximum(tails, heads))
        edges, variable = np.unique(keys, return_inverse=True)
        scopes = variable[np.argsort(tails, kind="stable")].astype(np.int32)
        return cls(len(edges), starts(np.maximum(degree, 1)), scopes, np.zeros_like(scopes))

    def lopsided(self) -> "Dependencies | None":
        """For forbidden assignments: only events that disagree are adjacent. None if there are too many."""
        if self.pairs > _MOST_PAIRS_COUNTED:
            return None
        return _Lopsided(self.variables, self.start, self.variable, self.datum)

    @property
    def by_variables(self) -> "Dependencies":
        """The same graph, with variables that events share exactly if they are adjacent."""
        return self

    @property
    def events(self) -> int:
        return len(self.start) - 1

    @property
    def scopes(self) -> Ints:
        """The variables of all events, one event after another."""
        return self.variable[: self.start[-1]]

    @cached_property
    def occurrences(self) -> Occurrences:
        count = np.zeros(self.variables, np.int32)
        _count(self.variable, int(self.start[-1]), count)
        on = Occurrences(starts(count), np.empty((self.start[-1], 2), np.int32))
        _transpose(self.start, self.variable, self.datum, on.start[:-1].astype(np.int32), on.entry)
        return on

    @cached_property
    def pairs(self) -> int:
        """The work of listing all neighbors, and a bound on their number."""
        count = np.diff(self.occurrences.start)
        return int((count * (count - 1)).sum())

    def events_met(self, event: int) -> Ints:
        """The other events on each of an event's variables, one variable after another."""
        on = self.occurrences
        met = on.entry[positions(on.start, self.variable[self.start[event] : self.start[event + 1]]), 0]
        return np.compress(met != event, met)

    @cached_property
    def degree_range(self) -> tuple[int, int]:
        """Bounds below and above the most neighbors of any event, from the numbers of occurrences alone."""
        widest = int(np.diff(self.start).max(initial=0))
        busiest = int(np.diff(self.occurrences.start).max(initial=1))
        return busiest - 1, max(min(self.events - 1, widest * (busiest - 1)), 0)

    def max_degree(self, progress: Callable[[int, int], None]) -> int | None:
        """The most neighbors of any event, or None if they are too many to count.

        A long count tells `progress` how much of it is done, and its total.
        """
        least, most = self.degree_range
        if least == most:
            return most
        used_variables = np.count_nonzero(np.diff(self.occurrences.start))
        is_dense = used_variables * self.events <= _DENSE * len(self.scopes)
        if is_dense and len(self.scopes) * self.events <= _MOST_WORDS * WORD_BITS and self.pairs > MOST_PAIRS:
            return int(rows_met(self.start, self.scopes, progress).max()) - 1
        if self.pairs > _MOST_PAIRS_COUNTED:
            return None
        seen = np.full(self.events, -1, np.int32)
        return _max_degree(self.start, self.variable, self.occurrences, most, seen)

    @cached_property
    def adjacency(self) -> Adjacency:
        """Neighbors grouped by their least shared variable. Look at `pairs` before asking for them."""
        offsets = np.repeat(np.arange(self.events, dtype=np.int64) * self.variables, np.diff(self.start))
        ordered = (np.sort(offsets + self.scopes) - offsets).astype(np.int32)
        out = Adjacency(
            start=np.zeros_like(self.start),
            neighbor=np.empty(self.pairs, np.int32),
            opens=np.empty(self.pairs, np.int8),
        )
        _list_neighbors(self.start, ordered, self.occurrences, np.full(self.events, -1, np.int32), out)
        return Adjacency(out.start, out.neighbor[: out.start[-1]], out.opens[: out.start[-1]])


class _Lopsided(Dependencies):
    """Forbidden assignments, adjacent if they disagree on a variable. Each event's `datum` holds its values."""

    is_lopsided = True

    def _neighbors(self, room: int) -> Adjacency:
        out = Adjacency(np.zeros_like(self.start), np.empty(room, np.int32), np.ones(room, np.int8))
        seen = np.full(self.events, -1, np.int32)
        _disagreeing(self.start, self.variable, self.datum, self.occurrences, seen, out)
        return out

    @cached_property
    def _degrees(self) -> Ints:
        return np.diff(self._neighbors(room=0).start)

    @cached_property
    def pairs(self) -> int:
        return int(self._degrees.sum())

    @cached_property
    def degree_range(self) -> tuple[int, int]:
        degree = int(self._degrees.max(initial=0))
        return degree, degree

    @cached_property
    def adjacency(self) -> Adjacency:
        """Each neighbor is a clique of its own."""
        return self._neighbors(room=self.pairs)

    @cached_property
    def by_variables(self) -> Dependencies:
        """A variable for each edge. Look at `pairs` before asking for them."""
        return Dependencies.of_graph(Ragged(self.adjacency.start, self.adjacency.neighbor))
