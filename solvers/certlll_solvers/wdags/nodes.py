"""The nodes of many wdags, numbered so that those with one label that read the same entries share a number."""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints, Ragged
from ..hashing import first_slot, hash_step, next_slot
from ..jit import helper, kernel, wide

_NO_ROOM = -1
_FIRST_ROOM = 2**16
"""Nodes to make room for at first. Most families have fewer, however many wdags they have."""
_GROWTH = 4
"""Each try starts afresh, so the room grows fast."""
_ROWS_PER_NODE = 32
"""The mean width of an event to make room for. Wider ones only make the room grow sooner."""


class Nodes(NamedTuple):
    """The distinct pairs of an event and the rows that it reads, one row for each variable of its scope."""

    event: Ints
    start: Ints
    row: Ints


@helper
def _node_for(nodes: Nodes, count: int, slots: Ints, event: int, scope: Ints, rows: Ints) -> int:
    """The node of an event that reads `rows[i]` of each variable i. A new one gets the number `count`.

    `slots` is an open hash table of node numbers, plus 1. Returns _NO_ROOM if `nodes` is full.
    """
    width = len(scope)
    code = event
    for k in range(width):
        code = hash_step(code, wide(rows[scope[k]]))
    slot = first_slot(code, slots)
    while slots[slot]:
        node = wide(slots[slot] - 1)
        if nodes.event[node] == event:
            k = 0
            while k < width and nodes.row[nodes.start[node] + k] == rows[scope[k]]:
                k += 1
            if k == width:
                return node
        slot = next_slot(slot, slots)
    first = nodes.start[count]
    if count == len(nodes.event) or first + width > len(nodes.row):
        return _NO_ROOM
    for k in range(width):
        nodes.row[first + k] = rows[scope[k]]
    nodes.event[count] = event
    nodes.start[count + 1] = first + width
    slots[slot] = count + 1
    return count


@kernel
def _number(
    scope_start: Ints,
    scopes: Ints,
    start: Ints,
    labels: Ints,
    numbers: Ints,
    nodes: Nodes,
    slots: Ints,
    rows: Ints,
) -> int:
    """Write the node of each label of each wdag to `numbers`. Returns the number of nodes, or _NO_ROOM."""
    count = wide(0)
    for wdag in range(len(start) - 1):
        for item in range(start[wdag + 1] - 1, start[wdag] - 1, -1):  # the earliest node stands last
            event = wide(labels[item])
            scope = scopes[scope_start[event] : scope_start[event + 1]]
            node = _node_for(nodes, count, slots, event, scope, rows)
            if node == _NO_ROOM:
                return _NO_ROOM
            numbers[item] = node
            count = max(count, node + 1)
            for k in range(len(scope)):
                rows[scope[k]] += 1
        for item in range(start[wdag], start[wdag + 1]):
            for k in range(scope_start[labels[item]], scope_start[labels[item] + 1]):
                rows[scopes[k]] = 0
    return count


def number_nodes(scopes: Ragged, variables: int, wdags: Ragged) -> tuple[Nodes, Ragged]:
    """The distinct nodes of some wdags, whose sinks stand first, and the wdags with nodes in place of labels."""
    numbers = np.empty(len(wdags.items), np.int32)
    room = _FIRST_ROOM
    while True:
        nodes = Nodes(
            event=np.empty(room, np.int32),
            start=np.zeros(room + 1, np.int64),
            row=np.empty(_ROWS_PER_NODE * room, np.int8),
        )
        slots = np.zeros(2 * room, np.int32)
        rows = np.zeros(variables, np.int8)
        count = _number(scopes.start, scopes.items, wdags.start, wdags.items, numbers, nodes, slots, rows)
        if count != _NO_ROOM:
            used = Nodes(nodes.event[:count], nodes.start[: count + 1], nodes.row[: nodes.start[count]])
            return used, Ragged(wdags.start, numbers)
        room *= _GROWTH
