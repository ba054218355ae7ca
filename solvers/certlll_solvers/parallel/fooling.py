"""A small distribution that fools given automata, by divide and conquer.

It has m equally likely rows, for a prime m. A leaf spreads one variable's values over the rows. A node of the tree
joins row j of its left half to row (aj + c) mod m of its right half. Over all (a, c) the partners of two rows are
independent, so at least half the pairings keep the squared deviation from the true product of the halves within
2N/(m-1), for N states in all. Among the first such pairings, the one nearest to the true transition matrices wins.
With n variables of σ values and S states, the error is at most nσ/m + n sqrt(2SN/(m-1)), and far less in practice.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isqrt

import numpy as np

from ..arrays import Floats, Ints, owners
from ..control import Control, OverBudget
from ..stages import Stage
from . import pairing
from .layers import Layers
from .pairing import Variables

__all__ = ["SCRAMBLER", "Construction", "Effort", "Variables", "prime_from"]

SCRAMBLER = 2654435761
"""A prime near 2^32 over the golden ratio. Multiplying by it sends consecutive numbers far apart."""
_GOLDEN_RATIO = 0.6180339887498949
"""Its multiples spread evenly over [0, 1), modulo 1."""
_FIRST_SUPPORT = 7
"""Easy instances need only a handful of rows."""
_CANDIDATES = 16
"""Pairings tried at once for a node. At least half of all are admissible, so one batch nearly always has one."""
_NODE_STRIDE = 131
_LEVEL_STRIDE = 17
"""With these strides, nearby nodes and levels try different candidates."""
_CANDIDATE_NUMBERS = 2**30
"""A candidate's number stays below this, so that its product with SCRAMBLER fits in 63 bits."""
_MOST_CELLS = 100_000_000
"""The values of all variables on all rows, at 4 bytes each."""
_MOST_WORK = 2e11
"""The operations for one support: some minutes."""
_CELLS_PER_PIECE = 200_000
"""The joins of one piece of work, times their states and the rows."""
_SIZE_BITS = 24
"""Enough for the number of values of any variable."""


@dataclass
class Effort:
    """Rounds are steps that must follow one another. Work counts elementary operations, roughly."""

    rounds: int = 0
    work: int = 0

    def as_stage(self, name: str, detail: str) -> Stage:
        return Stage(name, self.rounds, self.work, detail)


def prime_from(least: int) -> int:
    """The least prime that is at least a number above 1."""
    candidate = least
    while any(candidate % divisor == 0 for divisor in range(2, isqrt(candidate) + 1)):
        candidate += 1
    return candidate


def _leaves(variables: Variables, rows: int) -> Ints:
    """Spread each variable's values over the rows in proportion to their chances.

    Each variable rounds at its own offset, so that the roundings do not all lean one way.
    """
    columns = np.empty((len(variables.size), rows), np.int32)
    phases = np.arange(1, len(columns) + 1) * _GOLDEN_RATIO % 1
    keys, distribution = np.unique(variables.offset << _SIZE_BITS | variables.size, return_inverse=True)
    for index, key in enumerate(keys.tolist()):
        offset, size = divmod(key, 2**_SIZE_BITS)
        chances = np.full(size, 1 / size) if offset < 0 else variables.chance[offset : offset + size]
        alike = distribution == index
        points = (np.arange(rows) + phases[alike, None]) / rows
        values = np.searchsorted(np.cumsum(chances), points, "right")
        last_possible = np.flatnonzero(chances)[-1]
        columns[alike] = np.minimum(values, last_possible)
    return columns


def _joins_by_level(layers: Layers, variables: int, control: Control) -> list[Ints]:
    """For each level from 1 on, rows of an automaton and its first layer in a right half, in order of the nodes.

    Two consecutive layers of an automaton meet at the level of the highest bit in which their variables differ.
    """
    meeting_level = np.zeros(len(layers.variable), np.int8)
    _, meeting_level[1:] = np.frexp(layers.variable[1:] ^ layers.variable[:-1])
    first_layers = layers.start[:-1][np.diff(layers.start) > 0]
    meeting_level[first_layers] = 0
    automaton = owners(layers.start)

    def joins(level: int) -> Ints:
        middle = np.flatnonzero(meeting_level == level)
        middle = middle[np.argsort(layers.variable[middle] >> level, kind="stable")]
        return np.stack([automaton[middle], middle], axis=1)

    height = max(0, variables - 1).bit_length()
    return control.map(joins, range(1, height + 1))


def _pairings(numbers: Ints, rows: int) -> Ints:
    """The pairing (step, offset) that each number stands for. The step is never 0."""
    scrambled = numbers % _CANDIDATE_NUMBERS * SCRAMBLER % (rows * (rows - 1))
    return np.stack([1 + scrambled % (rows - 1), scrambled // (rows - 1)], axis=2)


class Construction:
    """The tree over all variables, with the joins at each of its levels."""

    def __init__(self, layers: Layers, variables: Variables, control: Control) -> None:
        self._layers = layers
        self._variables = variables
        self._control = control
        self._joins = _joins_by_level(layers, len(variables.size), control)
        self._states = int(layers.after.max(initial=2))
        self._work_per_row = int(layers.after.sum(dtype=np.int64)) * _CANDIDATES
        self.effort = Effort()

    def supports(self, factor: int) -> Iterator[int]:
        """Primes that grow by about this factor, until the budget ends with OverBudget."""
        cells_per_row = max(len(self._variables.size), 2 * self._states)
        rows = _FIRST_SUPPORT
        while rows * cells_per_row <= _MOST_CELLS and rows * self._work_per_row <= _MOST_WORK:
            yield rows
            rows = prime_from(rows * factor)
        raise OverBudget(f"a support of {rows:,} rows or more is needed, which is over the budget")

    def columns(self, rows: int) -> Ints:
        """The distribution on this prime number of rows. `columns[i]` holds variable i's value in each row."""
        columns = _leaves(self._variables, rows)
        for level, joins in enumerate(self._joins, 1):
            self._pair_halves(columns, level, self._choose_pairings(columns, level, joins))
        self.effort.work += rows * self._work_per_row
        return columns

    def _choose_pairings(self, columns: Ints, level: int, joins: Ints) -> Ints:
        """For each node of a level, the nearest admissible pairing of the first batch that has one."""
        nodes = (len(columns) >> level) + 1
        chosen = np.zeros((nodes, 2), np.int64)
        pending = np.ones(nodes, np.bool_)
        numbers = (np.arange(nodes) * _NODE_STRIDE + level * _LEVEL_STRIDE)[:, None] + np.arange(_CANDIDATES)
        while True:
            pairings = _pairings(numbers, columns.shape[1])
            totals = self._totals(columns, level, joins, pairings)
            distance = np.where(totals[:, pairing.EXCESS] <= 0, totals[:, pairing.DISTANCE], np.inf)
            settled = pending & np.isfinite(distance.min(axis=1))
            chosen[settled] = pairings[np.arange(nodes), distance.argmin(axis=1)][settled]
            pending &= ~settled
            self.effort.rounds += 1
            if not pending.any():
                return chosen
            numbers += _CANDIDATES
            joins = joins[pending[self._layers.variable[joins[:, 1]] >> level]]

    def _pair_halves(self, columns: Ints, level: int, chosen: Ints) -> None:
        rows = columns.shape[1]

        def piece(first: int, last: int) -> None:
            pairing.permute(columns, level, chosen, first, last, np.empty(rows, np.int32))

        self._control.in_pieces(f"fooling with {rows:,} rows", len(columns), piece)

    def _totals(self, columns: Ints, level: int, joins: Ints, pairings: Ints) -> Floats:
        """The scores by node. The pieces and their order are fixed, so the sums do not depend on the threads."""
        rows = columns.shape[1]
        layers = self._layers

        def piece(first: int, last: int) -> tuple[int, Floats]:
            own = joins[first:last]
            scores = np.zeros((len(own), pairing.SCORES, _CANDIDATES))
            scratch = pairing.new_scratch(self._states, rows)
            pairing.score(layers, self._variables, columns, level, own, pairings, scratch, scores)
            first_node = int(layers.variable[own[0, 1]]) >> level
            last_node = int(layers.variable[own[-1, 1]]) >> level
            sums = np.zeros((last_node - first_node + 1, pairing.SCORES, _CANDIDATES))
            pairing.add_by_node(layers, level, own, scores, first_node, sums)
            return first_node, sums

        totals = np.zeros((len(pairings), pairing.SCORES, _CANDIDATES))
        size = max(1, _CELLS_PER_PIECE // (rows * self._states))
        for first_node, sums in self._control.in_pieces(
            f"fooling with {rows:,} rows", len(joins), piece, size
        ):
            totals[first_node : first_node + len(sums)] += sums
        return totals
