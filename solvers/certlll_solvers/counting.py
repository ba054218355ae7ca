"""Bounds below the chance that no bad event occurs, and below the number of solutions.

The chance is at least the product of 1 / (1 + μ(B)). A witness with the largest slack bounds μ loosely, so a second
one is sought at the probabilities themselves.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .analysis import LARGE
from .arrays import Ints
from .control import Control, OutOfTime
from .criteria.base import Witness
from .criteria.catalog import CRITERIA
from .criteria.fixed_point import Cluster
from .dependency import Dependencies
from .probabilities import SAFETY, Inflated, round_down

_DIGITS = 7
_COUNT_PLACES = 6
"""The logarithm of a count can be large, so it keeps this many digits after the point."""
_ROUNDING_PER_EVENT = 2.0**-61
"""More than the checker loses on an event, by rounding μ up to a multiple of 2^-64."""
_REAL_GAIN = Fraction(99, 100)
"""A second witness costs the checker time, so it must bring the logarithm down to this multiple."""


@dataclass(frozen=True)
class Chance:
    """No bad event occurs with probability at least 2 to the power `log2`."""

    log2: Fraction
    witness: Witness | None = None
    """Shows it without slack. None if the criterion's own witness does."""

    def log2_solutions(self, sizes: Ints) -> Fraction:
        """A bound below the logarithm of the number of solutions, if the variables are uniform on so many values."""
        size, count = np.unique(sizes, return_counts=True)
        configurations = sum(map(_log2_below, size.tolist(), count.tolist()), Fraction(0))
        unit = Fraction(1, 10**_COUNT_PLACES)
        return (configurations + self.log2) // unit * unit


def _log2_below(size: int, count: int) -> Fraction:
    """A bound below the logarithm of size^count, which is exact for a power of two."""
    if size.bit_count() == 1:
        return Fraction(count * (size.bit_length() - 1))
    return count * Fraction(math.log2(size) * (1 - SAFETY))


def _log2_chance(witness: Witness) -> Fraction:
    loss = float(np.log1p(witness.mu).sum()) / math.log(2) * (1 + SAFETY)
    return round_down(-loss - _ROUNDING_PER_EVENT * len(witness.mu), _DIGITS)


def chance_of_avoiding(witness: Witness, dependencies: Dependencies, control: Control) -> Chance:
    """The best bound that is quickly found, given a witness of a criterion for these dependencies."""
    best = Chance(_log2_chance(witness))
    if dependencies.pairs > LARGE or witness.criterion not in CRITERIA:
        return best
    # By variables, the weights are the quickest to check. Lopsided neighbors have only their lists.
    candidates = [
        Cluster(dependencies, control, by_variables=not dependencies.is_lopsided),
        CRITERIA[witness.criterion](dependencies, control),
    ]
    with suppress(OutOfTime):
        for criterion in candidates:
            found = criterion.attempt(Inflated(witness.q.p))
            if found and _log2_chance(found) > best.log2 * _REAL_GAIN:
                best = Chance(_log2_chance(found), found)
    return best
