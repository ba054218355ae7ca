"""The kernels that judge and apply the pairings of `fooling`.

At each level of its tree, a node holds the variables whose numbers agree above that many bits. A join is an
automaton that reads variables of both halves of a node, given with its first layer in the right half. A pairing
(step, offset) joins row j of the left half to row (step * j + offset) mod m of the right half.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..jit import helper, kernel, wide
from .layers import Layers

# The two scores of a pairing.
EXCESS = 0  # the squared deviation from the product of the halves, less its allowance
DISTANCE = 1  # the squared distance from the true matrix, with each start state weighted by its probability
SCORES = 2

_START_WIDTH = 2
"""Before its first layer, an automaton has the dead state 0 and its start state 1."""


class Variables(NamedTuple):
    """The distributions of the variables, as in `Flat`."""

    size: Ints
    offset: Ints
    chance: Floats


class Scratch(NamedTuple):
    """Room for scoring one join."""

    left: Ints  # for each state and row, the state that the left half leads to
    right: Ints  # the same for the right half
    to_middle: Floats  # the left half's transition matrix, averaged over the rows
    to_end: Floats  # the same for the right half
    reach: Floats  # the true distribution of the state in which the node is entered
    true: Floats  # from one such state, the true distribution of the state in which it is left
    product: Floats  # that distribution if the halves' rows were independent
    seen: Floats  # that distribution under one pairing, as counts of rows


def new_scratch(states: int, rows: int) -> Scratch:
    return Scratch(
        left=np.empty((states, rows), np.int32),
        right=np.empty((states, rows), np.int32),
        to_middle=np.empty((states, states)),
        to_end=np.empty((states, states)),
        reach=np.empty(states),
        true=np.empty(states),
        product=np.empty(states),
        seen=np.empty(states),
    )


@helper
def _width(layers: Layers, automaton: int, layer: int) -> int:
    """The number of states before a layer."""
    return wide(layers.after[layer - 1]) if layer > layers.start[automaton] else _START_WIDTH


@helper
def _advance(
    layers: Layers, variables: Variables, automaton: int, first: int, last: int, vector: Floats, spare: Floats
) -> None:
    """Push a distribution of states through some layers, under the true distribution."""
    for layer in range(first, last):
        size = variables.size[layers.variable[layer]]
        offset = variables.offset[layers.variable[layer]]
        for state in range(layers.after[layer]):
            spare[state] = 0.0
        for value in range(size):
            p = 1.0 / size if offset < 0 else variables.chance[offset + value]
            for state in range(_width(layers, automaton, layer)):
                spare[layers.table[layers.table_start[layer] + state * size + value]] += p * vector[state]
        for state in range(layers.after[layer]):
            vector[state] = spare[state]


@helper
def _half(
    layers: Layers,
    variables: Variables,
    columns: Ints,
    first: int,
    last: int,
    states: int,
    maps: Ints,
    matrix: Floats,
) -> None:
    """The state maps of some layers on each row, and their average."""
    rows = columns.shape[1]
    for state in range(states):
        own = maps[state]
        for row in range(rows):
            own[row] = state
        if state:  # the dead state stays dead
            for layer in range(first, last):
                base = layers.table_start[layer]
                size = variables.size[layers.variable[layer]]
                column = columns[layers.variable[layer]]
                for row in range(rows):
                    own[row] = layers.table[base + own[row] * size + column[row]]
        for end in range(layers.after[last - 1]):
            matrix[state, end] = 0.0
        for row in range(rows):
            matrix[state, own[row]] += 1.0 / rows


@helper
def _layers_in_node(layers: Layers, automaton: int, middle: int, level: int) -> tuple[int, int]:
    """The range of an automaton's layers whose variables are in the same node as that of `middle`."""
    node = layers.variable[middle] >> level
    first = middle
    while first > layers.start[automaton] and layers.variable[first - 1] >> level == node:
        first -= 1
    last = middle
    while last < layers.start[automaton + 1] and layers.variable[last] >> level == node:
        last += 1
    return first, last


@helper
def _multiply_halves(scratch: Scratch, state: int, middles: int, ends: int) -> None:
    """Fill `scratch.product` for one start state."""
    for end in range(ends):
        scratch.product[end] = 0.0
        for between in range(middles):
            scratch.product[end] += scratch.to_middle[state, between] * scratch.to_end[between, end]


@helper
def _score_from(scratch: Scratch, state: int, ends: int, pairings: Ints, out: Floats) -> None:
    """Add one start state's part to the scores of each of a node's pairings."""
    left = scratch.left[state]
    right = scratch.right
    seen = scratch.seen
    rows = len(left)
    for candidate in range(len(pairings)):
        step = pairings[candidate, 0]
        partner = pairings[candidate, 1]
        for end in range(ends):
            seen[end] = 0.0
        for row in range(rows):
            if left[row]:
                seen[right[left[row], partner]] += 1.0
            partner += step
            if partner >= rows:
                partner -= rows
        seen[0] += rows * scratch.to_middle[state, 0]  # the rows that died in the left half
        out[EXCESS, candidate] -= 2.0 / (rows - 1)
        for end in range(ends):
            share = seen[end] / rows
            out[EXCESS, candidate] += (share - scratch.product[end]) ** 2
            out[DISTANCE, candidate] += scratch.reach[state] * (share - scratch.true[end]) ** 2


@kernel
def score(
    layers: Layers,
    variables: Variables,
    columns: Ints,
    level: int,
    joins: Ints,
    pairings: Ints,
    scratch: Scratch,
    out: Floats,
) -> None:
    """For each join, add to `out[join]` both scores of each candidate in `pairings[node]`."""
    for join in range(len(joins)):
        automaton = joins[join, 0]
        middle = joins[join, 1]
        node = layers.variable[middle] >> level
        first, last = _layers_in_node(layers, automaton, middle, level)
        states = _width(layers, automaton, first)
        middles = wide(layers.after[middle - 1])
        ends = wide(layers.after[last - 1])
        _half(layers, variables, columns, first, middle, states, scratch.left, scratch.to_middle)
        _half(layers, variables, columns, middle, last, middles, scratch.right, scratch.to_end)
        scratch.reach[0] = 0.0
        scratch.reach[1] = 1.0
        _advance(layers, variables, automaton, layers.start[automaton], first, scratch.reach, scratch.seen)
        for state in range(1, states):
            for other in range(states):
                scratch.true[other] = 1.0 if other == state else 0.0
            _advance(layers, variables, automaton, first, last, scratch.true, scratch.seen)
            _multiply_halves(scratch, state, middles, ends)
            _score_from(scratch, state, ends, pairings[node], out[join])


@kernel
def add_by_node(
    layers: Layers, level: int, joins: Ints, scores: Floats, first_node: int, totals: Floats
) -> None:
    """Add the scores of each join to `totals[node - first_node]`."""
    for join in range(len(joins)):
        total = totals[(layers.variable[joins[join, 1]] >> level) - first_node]
        for candidate in range(scores.shape[2]):
            total[EXCESS, candidate] += scores[join, EXCESS, candidate]
            total[DISTANCE, candidate] += scores[join, DISTANCE, candidate]


@kernel
def permute(columns: Ints, level: int, chosen: Ints, first: int, last: int, spare: Ints) -> None:
    """Apply each node's chosen pairing to those of some variables that are in a right half."""
    rows = len(spare)
    for variable in range(first, last):
        if variable >> (level - 1) & 1:
            step = chosen[variable >> level, 0]
            offset = chosen[variable >> level, 1]
            for row in range(rows):
                spare[row] = columns[variable, (step * row + offset) % rows]
            for row in range(rows):
                columns[variable, row] = spare[row]
