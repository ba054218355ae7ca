"""A strategy for sums, each held to the narrowest range that the symmetric criterion allows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

from .._basics.arguments import integer
from .._model.events import Sum
from .._model.instance import Instance
from ._drawing import CACHED_INSTANCES, counts, kept, marks, renumbered, seeds, tight_scopes

_WEIGHTS = ((1,), (1, 2, 3, 5), (-3, -2, -1, 1, 2, 3))
_EIGHTHS = tuple(k / 8 for k in (-5, -1, 1, 2, 3, 4, 6, 7, 9))
"""Floats add these exactly, so a solver that uses floats meets the same ties as the checker."""
_PROBABILITIES = ((0.5,), (0.25, 0.375, 0.5, 0.75))
_WIDTHS = st.integers(8, 16)
_DEGREES = st.integers(2, 8)
_LOWER_SHARES = (0.5, 0.0, 1.0)
"""How much of a sum's allowed probability goes to the totals below its range."""


@dataclass(frozen=True)
class SumsCase:
    """Bits x to choose so that low[i] <= sum of rows[i][j] * x[j] <= high[i] for each i, as `sums` draws it.

    Attributes:
        probabilities: For each bit, the chance of a 1 under which the lemma holds.
        rows: For each sum, the weight of each of its bits, which are numbered from 0.
        low: The least total of each sum that is allowed.
        high: The largest total of each sum that is allowed.

    >>> from certlll.testing import SumsCase
    >>> SumsCase((0.5, 0.5), ({0: 1, 1: -1},), (1,), (1,)).variables
    2
    """

    probabilities: tuple[float, ...]
    rows: tuple[dict[int, float], ...]
    low: tuple[float, ...]
    high: tuple[float, ...]

    @property
    def variables(self) -> int:
        """The number of bits.

        >>> from certlll.testing import SumsCase
        >>> SumsCase((0.5,), (), (), ()).variables
        1
        """
        return len(self.probabilities)

    def input(self) -> Instance:
        """The sums as an `Instance`, for any of certlll's operations. Its bits are named "0", "1" and so on.

        >>> import certlll
        >>> from certlll.testing import SumsCase
        >>> certlll.solve(SumsCase((0.5, 0.5), ({0: 1, 1: -1},), (1,), (1,)).input()).assignment
        (1, 0)
        """
        instance = Instance()
        bits = [instance.variable(str(j), probabilities=[1 - p, p]) for j, p in enumerate(self.probabilities)]
        for row, low, high in zip(self.rows, self.low, self.high, strict=True):
            instance.avoid(Sum({bits[j]: weight for j, weight in row.items()}, outside=(low, high)))
        return instance


class _Row(NamedTuple):
    weights: dict[int, float]
    low: float
    high: float


def _narrowest_range(
    weights: dict[int, float], probabilities: Sequence[float], allowed: float, lower_share: float
) -> tuple[float, float]:
    """A range that the sum leaves with a chance of at most `allowed`, and from whose ends no total can be spared."""
    chances: dict[float, float] = {0: 1.0}
    for variable, weight in weights.items():
        following: dict[float, float] = defaultdict(float)
        for total, chance in chances.items():
            following[total] += chance * (1 - probabilities[variable])
            following[total + weight] += chance * probabilities[variable]
        chances = following
    totals = sorted(chances)
    spent = 0.0
    for end, limit in ((0, lower_share * allowed), (-1, allowed), (0, allowed)):
        while spent + chances[totals[end]] <= limit:
            spent += chances[totals.pop(end)]
    return totals[0], totals[-1]


@lru_cache(CACHED_INSTANCES)
def _rows(
    weights: tuple[float, ...], chances: tuple[float, ...], width: int, degree: int, count: int, seed: int
) -> tuple[list[_Row], list[float]]:
    """The sums, with weights from those given, and the probability of each bit."""
    generator = Random(seed)
    scopes = tight_scopes(generator, [width] * count, degree)
    probabilities = generator.choices(chances, k=1 + max(map(max, scopes)))
    allowed = 1 / (math.e * (degree + 1))
    rows = []
    for scope in scopes:
        terms = {variable: generator.choice(weights) for variable in scope}
        ends = _narrowest_range(terms, probabilities, allowed, generator.choice(_LOWER_SHARES))
        rows.append(_Row(terms, *ends))
    return rows, probabilities


@st.composite
def _sums(draw: st.DrawFn, fractional: bool, max_sums: int) -> SumsCase:
    drawn_marks = draw(marks(max_sums))
    weights = draw(st.sampled_from([*_WEIGHTS, _EIGHTHS] if fractional else _WEIGHTS))
    chances = draw(st.sampled_from(_PROBABILITIES))
    rows, probabilities = _rows(
        weights, chances, draw(_WIDTHS), draw(_DEGREES), draw(counts(max_sums)), draw(seeds)
    )
    rows = kept(drawn_marks, rows)
    number, variables = renumbered(draw, [row.weights for row in rows])
    chance_of = {new: probabilities[old] for old, new in number.items()}
    return SumsCase(
        probabilities=tuple(chance_of.get(bit, chances[0]) for bit in range(variables)),
        rows=tuple({number[old]: weight for old, weight in sorted(row.weights.items())} for row in rows),
        low=tuple(row.low for row in rows),
        high=tuple(row.high for row in rows),
    )


def sums(*, fractional: bool = True, max_sums: int = 40) -> st.SearchStrategy[SumsCase]:
    """A Hypothesis strategy for a `SumsCase` whose ranges are as narrow as the symmetric criterion allows.

    Each has a solution. Weights are all 1, or positive, or of both signs; and bits are fair, or biased.

    Args:
        fractional: Whether some cases have weights that are no integers. These are floats, in multiples of 1/8.
        max_sums: The most sums of a case.

    Raises:
        InputError: `max_sums` is too small.

    >>> import certlll
    >>> from certlll.testing import assert_solution, sums
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, deadline=None, database=None)
    ... @given(sums())
    ... def test(case):
    ...     assert_solution(case, certlll.solve(case.input()).assignment)
    >>> test()
    """
    return _sums(bool(fractional), integer("max_sums", max_sums, 1))
