"""Upper bounds on the sum, over the stable sets among an event's neighbors, of the product of their weights.

A small neighborhood is summed exactly by a straight-line program, built once: each step says
Z(S) = Z(S - v) + μ(v) Z(S - v - neighbors of v). A large one takes at most one event from each clique.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..dependency import Adjacency
from ..jit import helper, kernel

SMALL = 20
"""The most neighbors that are summed exactly. Building the programs takes an index of all their subsets."""
_MOST_STEPS = 20_000_000
"""The steps of all programs together, at 12 bytes each."""
_STEPS_PER_EVENT = 2 ** (SMALL // 2 + 2)
"""Enough for any program: at most 2^k sets remain after k branchings, or on the last k neighbors."""
_UNKNOWN = -1


class Programs(NamedTuple):
    """A step is (event v, index of Z(S - v), index of the other Z). Index 0 is the empty set."""

    start: Ints
    step: Ints


class _Work(NamedTuple):
    """Room for building one program. A set of the event's neighbors is a bit mask."""

    bit: Ints  # for each event, its bit if it is one of the neighbors, and otherwise 0
    adjacent: Ints  # for each neighbor, the others that are adjacent to it
    place: Ints  # for each set, the index of its Z, or _UNKNOWN
    sets: Ints  # for each step, its set
    stack: Ints  # the sets whose Z is wanted


def no_programs(events: int) -> Programs:
    return Programs(np.zeros(events + 1, np.int64), np.zeros((0, 3), np.int32))


@helper
def _relate(adjacency: Adjacency, neighbors: Ints, work: _Work) -> None:
    """Fill `work.adjacent`."""
    for k in range(len(neighbors)):
        work.bit[neighbors[k]] = 1 << k
    for k in range(len(neighbors)):
        work.adjacent[k] = 0
        for slot in range(adjacency.start[neighbors[k]], adjacency.start[neighbors[k] + 1]):
            work.adjacent[k] |= work.bit[adjacency.neighbor[slot]]
    for k in range(len(neighbors)):
        work.bit[neighbors[k]] = 0


@helper
def _write_program(neighbors: Ints, work: _Work, out: Ints) -> int:
    """Write the steps that lead to Z(all neighbors), each branching on its least member. Returns their number."""
    work.stack[0] = (1 << len(neighbors)) - 1
    depth = 1
    steps = 0
    while depth:
        members = work.stack[depth - 1]
        least = 0
        while not members >> least & 1:
            least += 1
        rest = members & (members - 1)
        free = rest & ~work.adjacent[least]
        if work.place[rest] == _UNKNOWN or work.place[free] == _UNKNOWN:
            work.stack[depth] = rest if work.place[rest] == _UNKNOWN else free
            depth += 1
            continue
        out[steps, 0] = neighbors[least]
        out[steps, 1] = work.place[rest]
        out[steps, 2] = work.place[free]
        work.sets[steps] = members
        steps += 1
        work.place[members] = steps
        depth -= 1
    for step in range(steps):
        work.place[work.sets[step]] = _UNKNOWN
    return steps


@kernel
def _build(adjacency: Adjacency, out: Programs, work: _Work) -> None:
    used = 0
    for event in range(len(out.start) - 1):
        neighbors = adjacency.neighbor[adjacency.start[event] : adjacency.start[event + 1]]
        if 1 < len(neighbors) <= SMALL and used + _STEPS_PER_EVENT <= len(out.step):
            _relate(adjacency, neighbors, work)
            used += _write_program(neighbors, work, out.step[used:])
        out.start[event + 1] = used


def programs(adjacency: Adjacency) -> Programs:
    """A program for each small neighborhood. Events past the memory allowed get none, and use their cliques."""
    events = len(adjacency.start) - 1
    room = min(_MOST_STEPS, (events + 1) * _STEPS_PER_EVENT)
    out = Programs(np.zeros(events + 1, np.int64), np.empty((room, 3), np.int32))
    work = _Work(
        bit=np.zeros(events, np.int32),
        adjacent=np.zeros(SMALL, np.int32),
        place=np.full(2**SMALL, _UNKNOWN, np.int32),
        sets=np.zeros(_STEPS_PER_EVENT, np.int32),
        stack=np.zeros(_STEPS_PER_EVENT, np.int32),
    )
    work.place[0] = 0
    _build(adjacency, out, work)
    return Programs(out.start, out.step[: out.start[-1]].copy())


def scratch() -> Floats:
    """Room for the values of one program. That of the empty set, at index 0, is 1."""
    return np.ones(_STEPS_PER_EVENT + 1)


@helper
def stable_sum(adjacency: Adjacency, exact: Programs, event: int, mu: Floats, values: Floats) -> float:
    """The sum for an event by its program if it has one, and otherwise the bound by its cliques."""
    first = exact.start[event]
    steps = exact.start[event + 1] - first
    if steps:
        for k in range(steps):
            step = exact.step[first + k]
            values[k + 1] = values[step[1]] + mu[step[0]] * values[step[2]]
        return float(values[steps])
    total = 1.0
    clique = 1.0
    for slot in range(adjacency.start[event], adjacency.start[event + 1]):
        if adjacency.opens[slot]:
            total *= clique
            clique = 1.0
        clique += mu[adjacency.neighbor[slot]]
    return total * clique
