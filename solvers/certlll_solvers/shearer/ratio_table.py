"""Ratio tables: rows (v, T, r) that promise Z(S)/Z(S-v) >= 1-r for each S that has v and misses T.

A child row remembers only the members of T that a short path from its event reaches without crossing T.
Anything else lies too far away to matter much, or is shielded by other members. Neighbors are taken in one global
order that sweeps the graph, so that few distinct sets arise, whatever the vertices' numbers are.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..control import Control
from ..criteria.iteration import WarmStart, is_time_to_tick
from ..hashing import first_slot, hash_step, next_slot
from ..jit import helper, kernel, wide
from ..probabilities import SAFETY

DENOMINATOR = 10**10
"""The certificate's values of r are whole multiples of its inverse."""
_RAISE = 2e-5
"""The relative raise of the probabilities: enough to cover rounding each r up, and too little to show."""
_TIGHTENING = 4
"""If the rounded values fail all the same, the growth must fall by this factor before the next try."""
_FINEST_SETTLED = 1e-13
"""Less growth than this is rounding noise."""
_STORAGE_ERROR = 1e-15
"""An r that is stored as 1 - r is off by less than this, which must not count as growth."""
_SLICE = 30_000_000
"""The work of one call of the kernel: a fraction of a second, so that time limits and Ctrl-C act soon."""
_WORK_PER_ROW = 20
"""What looking a row up costs, in reads of a neighbor."""
_WORK_PER_ENTRY = 200
"""A table is given up after this much work for each entry allowed: its searches reach too far."""
_PATHS_PER_ENTRY = 6
"""A table has about a child for each path of two edges, or a third of that in a clique. Far more paths cannot fit."""

# What growing a table can come to.
_FULL = -1
_UNFINISHED = 0
_FINISHED = 1

# The entries of `_Work.counts`.
_MADE = 0  # rows
_EXPANDED = 1  # rows whose children are listed
_STARTED = 2  # events that have their row that misses nothing
_SEARCHES = 3
_WORK = 4
_COUNTS = 5


class _Rows(NamedTuple):
    event: Ints
    missing_start: Ints
    missing: Ints  # each row's T, in increasing order
    child_start: Ints
    child: Ints  # for each row, a row for each neighbor of its event that is not in T


class _Work(NamedTuple):
    slots: Ints  # an open hash table of row numbers, plus 1
    gone: Ints  # holds the current row's stamp for T, v and the neighbors taken so far
    seen: Ints  # for each event, the last search that met it
    queue: Ints
    found: Ints  # what the last search collected
    counts: Ints


@helper
def _insert(found: Ints, count: int, event: int) -> None:
    """Add an event to the first `count` of `found`, keeping them in increasing order."""
    place = count
    while place > 0 and found[place - 1] > event:
        found[place] = found[place - 1]
        place -= 1
    found[place] = event


@helper
def _remembered(start: Ints, neighbor: Ints, work: _Work, event: int, stamp: int, radius: int) -> int:
    """Collect in `found` the gone events within reach of this one, in increasing order. Returns their number."""
    work.counts[_SEARCHES] += 1
    search = work.counts[_SEARCHES]
    work.seen[event] = search
    work.queue[0] = event
    head = 0
    tail = 1
    count = wide(0)
    for _ in range(radius):
        end = tail
        while head < end:
            first = start[work.queue[head]]
            last = start[work.queue[head] + 1]
            head += 1
            work.counts[_WORK] += last - first
            for slot in range(first, last):
                other = neighbor[slot]
                if work.seen[other] == search:
                    continue
                work.seen[other] = search
                if work.gone[other] == stamp:
                    _insert(work.found, count, other)
                    count += 1
                else:
                    work.queue[tail] = other
                    tail += 1
    return count


@helper
def _row_for(rows: _Rows, work: _Work, event: int, count: int) -> int:
    """The row of this event that misses the first `count` of `found`, made if it is new; or _FULL."""
    code = event
    for k in range(count):
        code = hash_step(code, wide(work.found[k]))
    slot = first_slot(code, work.slots)
    while work.slots[slot]:
        row = wide(work.slots[slot] - 1)
        first = rows.missing_start[row]
        if rows.event[row] == event and rows.missing_start[row + 1] - first == count:
            k = 0
            while k < count and rows.missing[first + k] == work.found[k]:
                k += 1
            if k == count:
                return row
        slot = next_slot(slot, work.slots)
    row = wide(work.counts[_MADE])
    first = rows.missing_start[row]
    if row == len(rows.event) or first + count > len(rows.missing):
        return _FULL
    for k in range(count):
        rows.missing[first + k] = work.found[k]
    rows.event[row] = event
    rows.missing_start[row + 1] = first + count
    work.slots[slot] = row + 1
    work.counts[_MADE] += 1
    return row


@helper
def _expand(start: Ints, neighbor: Ints, rows: _Rows, work: _Work, row: int, radius: int) -> bool:
    """List a row's children, and make those that are new. Returns whether there was room."""
    event = rows.event[row]
    used = rows.child_start[row]
    stamp = row + 1
    for k in range(rows.missing_start[row], rows.missing_start[row + 1]):
        work.gone[rows.missing[k]] = stamp
    work.gone[event] = stamp
    for slot in range(start[event], start[event + 1]):
        other = wide(neighbor[slot])
        if work.gone[other] != stamp:
            child = _row_for(rows, work, other, _remembered(start, neighbor, work, other, stamp, radius))
            if child == _FULL or used == len(rows.child):
                return False
            rows.child[used] = child
            used += 1
            work.gone[other] = stamp
    rows.child_start[row + 1] = used
    work.counts[_WORK] += _WORK_PER_ROW * (1 + used - rows.child_start[row])
    return True


@kernel
def _grow(start: Ints, neighbor: Ints, rows: _Rows, work: _Work, radius: int, until: int) -> int:
    """Make the rows that miss nothing, and all their descendants, until the work done reaches `until`."""
    counts = work.counts
    while counts[_WORK] < until:
        if counts[_EXPANDED] < counts[_MADE]:
            if not _expand(start, neighbor, rows, work, counts[_EXPANDED], radius):
                return _FULL
            counts[_EXPANDED] += 1
        elif counts[_STARTED] < len(work.gone):
            if _row_for(rows, work, counts[_STARTED], wide(0)) == _FULL:
                return _FULL
            counts[_STARTED] += 1
        else:
            return _FINISHED
    return _UNFINISHED


def _blank_rows(entries: int) -> _Rows:
    """Room for this many children, half as many rows, and three times as many missed events."""
    most_rows = entries // 2
    return _Rows(
        event=np.empty(most_rows, np.int32),
        missing_start=np.zeros(most_rows + 1, np.int64),
        missing=np.empty(3 * entries, np.int32),
        child_start=np.zeros(most_rows + 1, np.int64),
        child=np.empty(entries, np.int32),
    )


def _blank_work(events: int, most_rows: int) -> _Work:
    return _Work(
        slots=np.zeros(1 << (3 * most_rows // 2).bit_length(), np.int32),  # at most two thirds full
        gone=np.zeros(events, np.int64),
        seen=np.zeros(events, np.int64),
        queue=np.empty(events, np.int32),
        found=np.empty(events, np.int32),
        counts=np.zeros(_COUNTS, np.int64),
    )


def _first_rows(rows: _Rows, count: int) -> _Rows:
    """A copy, so that the unused room is freed."""
    return _Rows(
        event=rows.event[:count].copy(),
        missing_start=rows.missing_start[: count + 1].copy(),
        missing=rows.missing[: rows.missing_start[count]].copy(),
        child_start=rows.child_start[: count + 1].copy(),
        child=rows.child[: rows.child_start[count]].copy(),
    )


@kernel
def _sweep(rows: _Rows, q: Floats, room: Floats, backward: bool) -> float:
    """Update room = 1 - r in place. Returns the largest relative growth of r, or infinity once some r >= 1."""
    growth = 0.0
    count = len(room)
    for k in range(count):
        row = count - 1 - k if backward else k
        product = 1.0
        for slot in range(rows.child_start[row], rows.child_start[row + 1]):
            product *= room[rows.child[slot]]
        r = q[rows.event[row]] / product
        if not r < 1:
            return np.inf
        growth = max(growth, (r + room[row] - 1 - _STORAGE_ERROR) / r)
        room[row] = 1 - r
    return growth


@kernel
def _products(rows: _Rows, room: Floats, out: Floats) -> None:
    """For each row, the product of its children's room."""
    for row in range(len(room)):
        out[row] = 1.0
        for slot in range(rows.child_start[row], rows.child_start[row + 1]):
            out[row] *= room[rows.child[slot]]


@dataclass(frozen=True)
class Closed:
    """Values of r that satisfy every row."""

    r: Ints
    """For each row, the numerator over DENOMINATOR."""
    growth: Floats
    """For each event, a bound on w_q(C_B)."""


class RatioTable:
    """The rows for a graph whose vertices are numbered in sweep order."""

    def __init__(self, rows: _Rows, control: Control) -> None:
        self._rows = rows
        self._control = control
        missing_nothing = np.flatnonzero(np.diff(rows.missing_start) == 0)
        self._roots = missing_nothing[np.argsort(rows.event[missing_nothing])]
        self._warm = WarmStart()
        self.stress = np.zeros(len(self._roots))
        """Each event's r when the last iteration ended."""

    def __len__(self) -> int:
        return len(self._rows.event)

    @property
    def cost(self) -> int:
        """The operations of one sweep."""
        return len(self) + len(self._rows.child)

    @classmethod
    def build(cls, graph: Ragged, radius: int, entries: int, control: Control) -> "RatioTable | None":
        """None if the table has more than about `entries` children, or takes too long to find."""
        degree = np.diff(graph.start)
        if (degree * (degree - 1)).sum() > _PATHS_PER_ENTRY * entries:
            return None
        rows = _blank_rows(entries)
        work = _blank_work(len(graph), len(rows.event))
        status = _UNFINISHED
        while status == _UNFINISHED and work.counts[_WORK] < _WORK_PER_ENTRY * entries:
            control.tick(f"building a ratio table of radius {radius}", work.counts[_STARTED], len(graph))
            status = _grow(graph.start, graph.items, rows, work, radius, int(work.counts[_WORK]) + _SLICE)
        if status != _FINISHED:
            return None
        return cls(_first_rows(rows, work.counts[_MADE]), control)

    def close(self, q: Floats, sweeps: int) -> Closed | None:
        """Iterate from below on slightly raised probabilities, until the rounded values satisfy the true ones."""
        raised = q * (1 + _RAISE)
        room = self._warm.start(raised, np.ones(len(self)))
        settled = _RAISE
        closed = None
        for sweep in range(sweeps):
            if is_time_to_tick(sweep, self.cost):
                self._control.tick(f"closing a ratio table of {len(self):,} rows")
            growth = _sweep(self._rows, raised, room, sweep % 2 == 0)
            if growth < settled:
                closed = self._rounded(q, room)
                settled /= _TIGHTENING
            if closed or growth == np.inf or settled < _FINEST_SETTLED:
                break
        self.stress = 1 - room[self._roots]
        if closed:
            self._warm.remember(raised, room)
        return closed

    def _rounded(self, q: Floats, room: Floats) -> Closed | None:
        """Round each r up, with one unit to spare. None unless the rounded values satisfy every row."""
        r = np.floor((1 - room) * DENOMINATOR).astype(np.int64) + 2
        if r.max() >= DENOMINATOR:
            return None
        room = (DENOMINATOR - r) / DENOMINATOR
        products = np.empty_like(room)
        _products(self._rows, room, products)
        if not (q[self._rows.event] * (1 + SAFETY) <= r / DENOMINATOR * products).all():
            return None
        return Closed(r, 1 / (products * room)[self._roots])

    def document(self, closed: Closed, events: Ints) -> dict[str, object]:
        """The certificate's table, with the rows of an event together. `events` names the vertices."""
        rows = self._rows
        order = np.argsort(rows.event, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))

        return {
            "denominator": DENOMINATOR,
            "event": events[rows.event[order]],
            "r": closed.r[order],
            "missing": Ragged(rows.missing_start, events[rows.missing]).take(order),
            "children": Ragged(rows.child_start, place[rows.child]).take(order),
        }
