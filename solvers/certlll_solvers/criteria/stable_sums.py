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
_MOST_STEPS = 20_000_000
_STEPS_PER_EVENT = 2 ** (SMALL // 2 + 2)  # at most 2^k sets remain after k branchings, or on the last k


class Programs(NamedTuple):
    """A step is (event v, index of Z(S - v), index of the other Z). Index 0 is the empty set."""

    start: Ints
    step: Ints


def no_programs(events: int) -> Programs:
    return Programs(np.zeros(events + 1, np.int64), np.zeros((0, 3), np.int32))


@kernel
def _build(adjacency: Adjacency, out: Programs, local: Ints, index: Ints, work: Ints) -> None:
    masks, stack, sets = work[0], work[1], work[2]
    used = 0
    for event in range(len(out.start) - 1):
        first, size = adjacency.start[event], adjacency.start[event + 1] - adjacency.start[event]
        if 1 < size <= SMALL and used + _STEPS_PER_EVENT <= len(out.step):
            for k in range(size):
                local[adjacency.neighbor[first + k]] = 1 << k
            for k in range(size):
                member, masks[k] = adjacency.neighbor[first + k], 0
                for slot in range(adjacency.start[member], adjacency.start[member + 1]):
                    masks[k] |= local[adjacency.neighbor[slot]]
            stack[0], depth, steps = (1 << size) - 1, 1, 0
            while depth:
                members, k = stack[depth - 1], 0
                while not members >> k & 1:
                    k += 1
                rest = members & (members - 1)
                free = rest & ~masks[k]
                if index[rest] < 0 or index[free] < 0:
                    stack[depth], depth = rest if index[rest] < 0 else free, depth + 1
                    continue
                step = out.step[used + steps]
                step[0], step[1], step[2] = adjacency.neighbor[first + k], index[rest], index[free]
                sets[steps], index[members] = members, steps + 1
                steps, depth = steps + 1, depth - 1
            used += steps
            for k in range(steps):
                index[sets[k]] = -1
            for k in range(size):
                local[adjacency.neighbor[first + k]] = 0
        out.start[event + 1] = used


def programs(adjacency: Adjacency) -> Programs:
    """Events past the memory allowed get no program, and so use the bound by cliques."""
    events = len(adjacency.start) - 1
    room = min(_MOST_STEPS, (events + 1) * _STEPS_PER_EVENT)
    out = Programs(np.zeros(events + 1, np.int64), np.empty((room, 3), np.int32))
    index = np.full(2**SMALL, -1, np.int32)
    index[0] = 0
    _build(adjacency, out, np.zeros(events, np.int32), index, np.zeros((3, _STEPS_PER_EVENT), np.int32))
    return Programs(out.start, out.step[: out.start[-1]].copy())


def scratch() -> Floats:
    return np.ones(_STEPS_PER_EVENT + 1)


@helper
def stable_sum(adjacency: Adjacency, exact: Programs, event: int, mu: Floats, values: Floats) -> float:
    first, steps = exact.start[event], exact.start[event + 1] - exact.start[event]
    if steps:
        for k in range(steps):
            step = exact.step[first + k]
            values[k + 1] = values[step[1]] + mu[step[0]] * values[step[2]]
        return float(values[steps])
    total = clique = 1.0
    for slot in range(adjacency.start[event], adjacency.start[event + 1]):
        if adjacency.opens[slot]:
            total, clique = total * clique, 1.0
        clique += mu[adjacency.neighbor[slot]]
    return total * clique
