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
from ..jit import helper, kernel, wide
from ..probabilities import SAFETY

DENOMINATOR = 10**10
_RAISE = 2e-5
_SLICE = 30_000_000
_FULL = -1


class _Rows(NamedTuple):
    event: Ints
    missing_start: Ints
    missing: Ints
    child_start: Ints
    child: Ints


class _Work(NamedTuple):
    slots: Ints  # an open hash table of row numbers, plus 1
    gone: Ints  # marks T, v and the neighbors taken so far
    seen: Ints
    queue: Ints
    found: Ints
    state: Ints  # rows made, rows expanded, the next event to start from, searches made, work done


@helper
def _remembered(start: Ints, neighbor: Ints, work: _Work, event: int, stamp: int, radius: int) -> int:
    """Collect in `found`, in increasing order, the marked events within reach of this one."""
    work.state[3] += 1
    search, count, head, tail = work.state[3], 0, 0, 1
    work.queue[0], work.seen[event] = event, search
    for _ in range(radius):
        end = tail
        while head < end:
            first, last = start[work.queue[head]], start[work.queue[head] + 1]
            head += 1
            work.state[4] += last - first
            for slot in range(first, last):
                other = neighbor[slot]
                if work.seen[other] == search:
                    continue
                work.seen[other] = search
                if work.gone[other] != stamp:
                    work.queue[tail], tail = other, tail + 1
                else:
                    k, count = count, count + 1
                    while k > 0 and work.found[k - 1] > other:
                        work.found[k], k = work.found[k - 1], k - 1
                    work.found[k] = other
    return count


@helper
def _row_for(rows: _Rows, work: _Work, event: int, count: int) -> int:
    """The row of this event that misses the first `count` of `found`, made if it is new."""
    code = event
    for k in range(count):
        code = (code * 0x2545F491 + work.found[k] + (code >> 17)) & 0xFFFFFFFF
    slot = (code * 0x2545F491 >> 22) & (len(work.slots) - 1)
    while work.slots[slot]:
        row = wide(work.slots[slot] - 1)
        first, k = rows.missing_start[row], 0
        if rows.event[row] == event and rows.missing_start[row + 1] - first == count:
            while k < count and rows.missing[first + k] == work.found[k]:
                k += 1
            if k == count:
                return row
        slot = (slot + 1) & (len(work.slots) - 1)
    row = wide(work.state[0])
    first = rows.missing_start[row]
    if row == len(rows.event) or first + count > len(rows.missing):
        return _FULL
    for k in range(count):
        rows.missing[first + k] = work.found[k]
    rows.event[row], rows.missing_start[row + 1], work.slots[slot] = event, first + count, row + 1
    work.state[0] += 1
    return row


@kernel
def _grow(start: Ints, neighbor: Ints, rows: _Rows, work: _Work, radius: int, until: int) -> int:
    """Make the rows that miss nothing, and all their descendants. Returns 1 when done, 0 to go on, or _FULL."""
    while work.state[4] < until:
        if work.state[1] == work.state[0]:
            if work.state[2] == len(work.gone):
                return 1
            if _row_for(rows, work, work.state[2], wide(0)) == _FULL:
                return _FULL
            work.state[2] += 1
            continue
        row = work.state[1]
        event, used, stamp = rows.event[row], rows.child_start[row], row + 1
        for k in range(rows.missing_start[row], rows.missing_start[row + 1]):
            work.gone[rows.missing[k]] = stamp
        work.gone[event] = stamp
        for slot in range(start[event], start[event + 1]):
            other = wide(neighbor[slot])
            if work.gone[other] != stamp:
                child = _row_for(rows, work, other, _remembered(start, neighbor, work, other, stamp, radius))
                if child == _FULL or used == len(rows.child):
                    return _FULL
                rows.child[used], work.gone[other] = child, stamp
                used += 1
        rows.child_start[row + 1] = used
        work.state[1] += 1
        work.state[4] += 20 * (1 + used - rows.child_start[row])
    return 0


@kernel
def _sweep(rows: _Rows, q: Floats, room: Floats, backward: bool) -> float:
    """Update room = 1 - r in place. Returns the largest relative growth of r, or infinity once some r >= 1."""
    growth, count = 0.0, len(room)
    for k in range(count):
        row, product = count - 1 - k if backward else k, 1.0
        for slot in range(rows.child_start[row], rows.child_start[row + 1]):
            product *= room[rows.child[slot]]
        r = q[rows.event[row]] / product
        if not r < 1:
            return np.inf
        growth = max(growth, (r + room[row] - 1 - 1e-15) / r)
        room[row] = 1 - r
    return growth


@kernel
def _products(rows: _Rows, room: Floats, out: Floats) -> None:
    for row in range(len(room)):
        out[row] = 1.0
        for slot in range(rows.child_start[row], rows.child_start[row + 1]):
            out[row] *= room[rows.child[slot]]


@dataclass(frozen=True)
class Closed:
    """Values of r that satisfy every row."""

    r: Ints
    growth: Floats
    """For each event, a bound on w_q(C_B)."""


class RatioTable:
    """The rows for a graph whose vertices are numbered in sweep order."""

    def __init__(self, rows: _Rows, control: Control) -> None:
        self._rows, self._control = rows, control
        self._roots = np.flatnonzero(np.diff(rows.missing_start) == 0)
        self._roots = self._roots[np.argsort(rows.event[self._roots])]
        self._solved: tuple[Floats, Floats] | None = None
        self.stress = np.zeros(len(self._roots))
        """Each event's r when the last iteration ended."""

    def __len__(self) -> int:
        return len(self._rows.event)

    @property
    def cost(self) -> int:
        return len(self) + len(self._rows.child)

    @classmethod
    def build(cls, graph: Ragged, radius: int, entries: int, control: Control) -> "RatioTable | None":
        """None if the table has more than about `entries` children, or takes too long to find."""
        capacity, count = entries // 2, len(graph)
        rows = _Rows(
            np.empty(capacity, np.int32),
            np.zeros(capacity + 1, np.int64),
            np.empty(3 * entries, np.int32),
            np.zeros(capacity + 1, np.int64),
            np.empty(entries, np.int32),
        )
        slots = np.zeros(1 << (3 * capacity // 2).bit_length(), np.int32)
        marks = [np.zeros(count, np.int64) for _ in range(2)]
        work = _Work(
            slots,
            marks[0],
            marks[1],
            np.empty(count, np.int32),
            np.empty(count, np.int32),
            np.zeros(5, np.int64),
        )
        status = 0
        while status == 0 and work.state[4] < 200 * entries:
            control.tick(f"building a ratio table of radius {radius}", work.state[2], count)
            status = _grow(graph.start, graph.items, rows, work, radius, int(work.state[4]) + _SLICE)
        if status != 1:
            return None
        made = work.state[0]
        missing_start, child_start = rows.missing_start[: made + 1], rows.child_start[: made + 1]
        kept = (
            rows.event[:made],
            missing_start,
            rows.missing[: missing_start[-1]],
            child_start,
            rows.child[: child_start[-1]],
        )
        return cls(_Rows(*(array.copy() for array in kept)), control)

    def close(self, q: Floats, sweeps: int) -> Closed | None:
        """Iterate from below on slightly raised probabilities, until the rounded values satisfy the true ones."""
        raised = q * (1 + _RAISE)
        warm = self._solved is not None and bool((self._solved[0] <= raised).all())
        room = self._solved[1].copy() if self._solved and warm else np.ones(len(self))
        settled, closed = _RAISE, None
        for sweep in range(sweeps):
            if self.cost > 10**5 or sweep % 100 == 0:
                self._control.tick(f"closing a ratio table of {len(self):,} rows")
            growth = _sweep(self._rows, raised, room, sweep % 2 == 0)
            if growth < settled:
                closed, settled = self._rounded(q, room), settled / 4
            if closed or growth == np.inf or settled < 1e-13:
                break
        self.stress = 1 - room[self._roots]
        if closed:
            self._solved = raised, room
        return closed

    def _rounded(self, q: Floats, room: Floats) -> Closed | None:
        r = np.floor((1 - room) * DENOMINATOR).astype(np.int64) + 2
        room, products = (DENOMINATOR - r) / DENOMINATOR, np.empty_like(room)
        _products(self._rows, room, products)
        if (
            r.max() >= DENOMINATOR
            or not (q[self._rows.event] * (1 + SAFETY) <= r / DENOMINATOR * products).all()
        ):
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
