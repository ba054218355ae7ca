"""Covering arrays: on any t columns, each tuple of symbols stands in some row.

The search starts from random columns with equally many of each symbol. A scan collects tuples that are missing.
Each is then written into the row in which that loses the fewest others. The variables are the cells, row by row.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..control import Control, OverBudget
from ..stages import Stage
from . import array_kernels as kernels
from .base import Family, Found, Witness

_MOST_TUPLES = 10**12
"""One scan of more would take hours."""
_MOST_BITS = 2**33
"""The sets of rows, one for each symbol of each column, may take a gigabyte."""
_SPARE_REPAIRS = 300_000
_SPARE_WORK = 5 * 10**9
_WORK_PER_TUPLE = 50
"""The repairs give up after the spare ones, or after looking at so many tuples: about half a minute."""
_WORK_PER_SLICE = 20_000_000
_MOST_EXACT_BITS = 2**20
"""A power up to this length is compared exactly."""
_LOG_MARGIN = 1e-12
"""Well above the relative error of the logarithms by which longer powers are compared."""


@dataclass(frozen=True)
class CoveringArray(Family):
    strength: int
    columns: int
    symbols: int
    most_repairs: int | None = None
    """It replaces the default budget."""

    def witness(self, size: int) -> Witness | None:
        """Cluster expansion, with a clique for each column of a set: p d < (1 - 1/t)^(t-1)."""
        t = self.strength
        tuples = self.symbols**t
        meeting = math.comb(self.columns, t) - math.comb(self.columns - t, t)
        excess = tuples * meeting * Fraction(t ** (t - 1), (t - 1) ** (t - 1))
        if size * tuples.bit_length() <= _MOST_EXACT_BITS:
            holds = excess * (tuples - 1) ** size < tuples**size
        else:
            log_excess = math.log(excess.numerator) - math.log(excess.denominator)
            holds = log_excess * (1 + _LOG_MARGIN) < -size * math.log1p(-1 / tuples)
        return Witness("cluster", {}) if holds else None

    def search(self, size: int, seed: int | None, control: Control) -> Found:
        per_set = self.symbols**self.strength
        tuples = math.comb(self.columns, self.strength) * per_set
        if size < per_set:
            raise OverBudget(f"the {per_set:,} tuples of one set of columns need as many rows")
        if tuples > _MOST_TUPLES:
            raise OverBudget(f"there are more than {_MOST_TUPLES:,} tuples to cover")
        if size * self.columns * self.symbols > _MOST_BITS:
            raise OverBudget("the array is too large for so many symbols")
        generator = np.random.default_rng((seed or 0) % 2**64)
        balanced = np.tile(np.arange(size, dtype=np.int32)[:, None] % self.symbols, self.columns)
        state = kernels.start(generator.permuted(balanced, axis=0), self.symbols, self.strength, generator)
        most_repairs = _SPARE_REPAIRS if self.most_repairs is None else self.most_repairs
        most_work = _SPARE_WORK + _WORK_PER_TUPLE * tuples if self.most_repairs is None else math.inf
        work = 0
        while self._scan(state, control):
            while state.counts[kernels.MISSING]:
                repairs = int(state.counts[kernels.REPAIRS])
                if repairs >= most_repairs or work > most_work:
                    advice = f"More rows, or a larger {control.spell_option('max_resamplings')}, would help"
                    raise OverBudget(f"no covering array after {repairs:,} repairs. {advice}")
                control.tick("covering missing tuples", repairs)
                work += kernels.repair(state, _WORK_PER_SLICE, min(most_repairs, 2**62))
        repairs = int(state.counts[kernels.REPAIRS])
        stage = Stage("repairs", repairs, work, f"{size:,} rows; {tuples:,} tuples")
        return Found(state.array.ravel().tolist(), stage)

    def _scan(self, state: kernels.State, control: Control) -> bool:
        """Collect missing tuples, as many as there is room for, and say whether there are any."""
        prefix = np.arange(self.strength - 1) * self.symbols
        while not kernels.scan(state, prefix, _WORK_PER_SLICE):
            control.tick("looking for missing tuples", int(prefix[0]), self.columns * self.symbols)
        return bool(state.counts[kernels.MISSING])
