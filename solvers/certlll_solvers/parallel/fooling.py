"""A small distribution that fools given automata, by divide and conquer.

It has m equally likely rows, for a prime m. A leaf spreads one variable's values over the rows. A node of the tree
joins row j of its left half to row (aj + c) mod m of its right half. Over all (a, c) the partners of two rows are
independent, so at least half the pairings keep the squared deviation from the true product of the halves within
2N/(m-1), for N states in all. Among the first such pairings, the one nearest to the true transition matrices wins.
With n variables of σ values and S states, the error is at most nσ/m + n sqrt(2SN/(m-1)), and far less in practice.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, owners
from ..control import Control, OverBudget
from ..jit import helper, kernel, wide
from .layers import Layers

_CANDIDATES = 16
_MOST_CELLS = 100_000_000
_MOST_WORK = 2e11


class Variables(NamedTuple):
    size: Ints
    offset: Ints
    chance: Floats


@dataclass
class Effort:
    """Rounds are steps that must follow one another. Work counts elementary operations, roughly."""

    rounds: int = 0
    work: int = 0


class _Scratch(NamedTuple):
    maps: Ints  # for each half, state and row: the state that the half leads to
    matrices: Floats
    vectors: Floats


@helper
def _width(layers: Layers, automaton: int, layer: int) -> int:
    return wide(layers.after[layer - 1]) if layer > layers.start[automaton] else 2


@helper
def _advance(
    layers: Layers, variables: Variables, automaton: int, first: int, last: int, vector: Floats, spare: Floats
) -> None:
    """Push a distribution of states through some layers, under the true distribution."""
    for layer in range(first, last):
        variable, size = layers.variable[layer], variables.size[layers.variable[layer]]
        for state in range(layers.after[layer]):
            spare[state] = 0.0
        for value in range(size):
            p = (
                1.0 / size
                if variables.offset[variable] < 0
                else variables.chance[variables.offset[variable] + value]
            )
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
        for layer in range(first, last if state else first):
            base, size, column = (
                layers.table_start[layer],
                variables.size[layers.variable[layer]],
                columns[layers.variable[layer]],
            )
            for row in range(rows):
                own[row] = layers.table[base + own[row] * size + column[row]]
        for end in range(layers.after[last - 1]):
            matrix[state, end] = 0.0
        for row in range(rows):
            matrix[state, own[row]] += 1.0 / rows


@kernel
def _score(
    layers: Layers,
    variables: Variables,
    columns: Ints,
    level: int,
    joins: Ints,
    pairings: Ints,
    scratch: _Scratch,
    out: Floats,
) -> None:
    """Each join is an automaton, and its first layer in the right half of a node. `pairings` is by node.

    For each candidate, `out` gets the squared deviation from the product of the halves, less its allowance; and the
    squared distance from the true matrix, with each start state weighted by its probability.
    """
    rows, (left, right), (to_middle, to_end) = (
        columns.shape[1],
        (scratch.maps[0], scratch.maps[1]),
        (scratch.matrices[0], scratch.matrices[1]),
    )
    reach, true, product, seen = (
        scratch.vectors[0],
        scratch.vectors[1],
        scratch.vectors[2],
        scratch.vectors[3],
    )
    for join in range(len(joins)):
        automaton, middle = joins[join, 0], joins[join, 1]
        node, first, last = layers.variable[middle] >> level, middle, middle
        while first > layers.start[automaton] and layers.variable[first - 1] >> level == node:
            first -= 1
        while last < layers.start[automaton + 1] and layers.variable[last] >> level == node:
            last += 1
        states, middles, ends = (
            _width(layers, automaton, first),
            wide(layers.after[middle - 1]),
            layers.after[last - 1],
        )
        _half(layers, variables, columns, first, middle, states, left, to_middle)
        _half(layers, variables, columns, middle, last, middles, right, to_end)
        reach[0], reach[1] = 0.0, 1.0
        _advance(layers, variables, automaton, layers.start[automaton], first, reach, seen)
        for state in range(1, states):
            for other in range(states):
                true[other] = other == state
            _advance(layers, variables, automaton, first, last, true, seen)
            for end in range(ends):
                product[end] = 0.0
                for between in range(middles):
                    product[end] += to_middle[state, between] * to_end[between, end]
            for candidate in range(pairings.shape[1]):
                step, partner = pairings[node, candidate, 0], pairings[node, candidate, 1]
                for end in range(ends):
                    seen[end] = 0.0
                for row in range(rows):
                    if left[state, row]:
                        seen[right[left[state, row], partner]] += 1.0
                    partner += step - rows * (partner + step >= rows)
                seen[0] += rows * to_middle[state, 0]
                out[join, 0, candidate] -= 2.0 / (rows - 1)
                for end in range(ends):
                    out[join, 0, candidate] += (seen[end] / rows - product[end]) ** 2
                    out[join, 1, candidate] += reach[state] * (seen[end] / rows - true[end]) ** 2


@kernel
def _add_up(layers: Layers, level: int, joins: Ints, scores: Floats, base: int, totals: Floats) -> None:
    for join in range(len(joins)):
        total = totals[(layers.variable[joins[join, 1]] >> level) - base]
        for candidate in range(scores.shape[2]):
            total[0, candidate] += scores[join, 0, candidate]
            total[1, candidate] += scores[join, 1, candidate]


@kernel
def _permute(columns: Ints, level: int, chosen: Ints, first: int, last: int, spare: Ints) -> None:
    for variable in range(first, last):
        if variable >> (level - 1) & 1:
            step, partner = chosen[variable >> level, 0], chosen[variable >> level, 1]
            for row in range(len(spare)):
                spare[row] = columns[variable, (step * row + partner) % len(spare)]
            for row in range(len(spare)):
                columns[variable, row] = spare[row]


def _leaves(variables: Variables, rows: int) -> Ints:
    """Each variable rounds at its own offset, so that the roundings do not all lean one way."""
    columns = np.empty((len(variables.size), rows), np.int32)
    phases = np.arange(1, len(columns) + 1) * 0.6180339887498949 % 1
    kinds, kind = np.unique(variables.offset << 24 | variables.size, return_inverse=True)
    for index, key in enumerate(kinds.tolist()):
        offset, size = key >> 24, key & (2**24 - 1)
        chances = np.full(size, 1 / size) if offset < 0 else variables.chance[offset : offset + size]
        values = np.searchsorted(
            np.cumsum(chances), (np.arange(rows) + phases[kind == index, None]) / rows, "right"
        )
        columns[kind == index] = np.minimum(values, np.flatnonzero(chances)[-1])
    return columns


class Construction:
    """The tree over all variables, with the joins at each of its levels."""

    def __init__(self, layers: Layers, variables: Variables, control: Control) -> None:
        self._layers, self._variables, self._control = layers, variables, control
        self.effort = Effort()
        level = np.zeros(len(layers.variable), np.int8)
        level[1:] = np.frexp(layers.variable[1:] ^ layers.variable[:-1])[1]
        level[layers.start[:-1][np.diff(layers.start) > 0]] = 0
        automaton = owners(layers.start)

        def joins(height: int) -> Ints:
            middle = np.flatnonzero(level == height)
            middle = middle[np.argsort(layers.variable[middle] >> height, kind="stable")]
            return np.stack([automaton[middle], middle], axis=1)

        self._joins = control.map(joins, range(1, max(0, len(variables.size) - 1).bit_length() + 1))
        self._states = int(layers.after.max(initial=2))
        self._work_per_row = int(layers.after.sum(dtype=np.int64)) * _CANDIDATES

    def supports(self, least: int, factor: int) -> Iterator[int]:
        """Growing primes, until the budget ends."""
        rows = least
        while True:
            while any(rows % divisor == 0 for divisor in range(2, min(rows, 40_000))):
                rows += 1
            if (
                rows * max(len(self._variables.size), 2 * self._states) > _MOST_CELLS
                or rows * self._work_per_row > _MOST_WORK
            ):
                raise OverBudget(f"a support of {rows:,} rows or more is needed, which is over the budget")
            yield rows
            rows *= factor

    def columns(self, rows: int) -> Ints:
        """`columns[i]` holds variable i's value in each row."""
        columns = _leaves(self._variables, rows)
        for level, joins in enumerate(self._joins, 1):
            self._join_halves(columns, level, joins)
        self.effort.work += rows * self._work_per_row
        return columns

    def _join_halves(self, columns: Ints, level: int, joins: Ints) -> None:
        rows, nodes = columns.shape[1], (len(columns) >> level) + 1
        chosen, pending = np.zeros((nodes, 2), np.int64), np.ones(nodes, np.bool_)
        numbers = (np.arange(nodes) * 131 + level * 17)[:, None] + np.arange(_CANDIDATES)
        while pending.any():
            scrambled = numbers % 2**30 * 2654435761 % (rows * (rows - 1))
            pairings = np.stack([1 + scrambled % (rows - 1), scrambled // (rows - 1)], axis=2)
            totals = self._totals(columns, level, joins, pairings)
            distance = np.where(totals[:, 0] <= 0, totals[:, 1], np.inf)
            settled = pending & np.isfinite(distance.min(axis=1))
            chosen[settled] = pairings[np.arange(nodes), distance.argmin(axis=1)][settled]
            pending, numbers = pending & ~settled, numbers + _CANDIDATES
            joins = joins[pending[self._layers.variable[joins[:, 1]] >> level]] if pending.any() else joins
            self.effort.rounds += 1
        self._control.in_pieces(
            f"fooling with {rows:,} rows",
            len(columns),
            lambda a, b: _permute(columns, level, chosen, a, b, np.empty(rows, np.int32)),
            4096,
        )

    def _totals(self, columns: Ints, level: int, joins: Ints, pairings: Ints) -> Floats:
        """The scores by node. The pieces and their order are fixed, so the sums do not depend on the threads."""
        rows, states, layers = columns.shape[1], self._states, self._layers

        def piece(first: int, last: int) -> tuple[int, Floats]:
            scratch = _Scratch(
                np.empty((2, states, rows), np.int32), np.empty((2, states, states)), np.empty((4, states))
            )
            own, scores = joins[first:last], np.zeros((last - first, 2, _CANDIDATES))
            _score(layers, self._variables, columns, level, own, pairings, scratch, scores)
            low, high = (layers.variable[own[[0, -1], 1]] >> level).tolist()
            sums = np.zeros((high - low + 1, 2, _CANDIDATES))
            _add_up(layers, level, own, scores, low, sums)
            return low, sums

        totals, size = np.zeros((len(pairings), 2, _CANDIDATES)), max(1, 200_000 // (rows * states))
        for low, sums in self._control.in_pieces(f"fooling with {rows:,} rows", len(joins), piece, size):
            totals[low : low + len(sums)] += sums
        return totals
