"""A guess at the value of an infinite sum, from its first terms. It steers the search, and decides nothing."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import comb
from typing import Any

from mpmath.ctx_mp import MPContext

from .arithmetic import Binary

_CONTEXT = MPContext()
_SETTLED_BITS = 90
"""A difference this many bits below the sum is taken for rounding."""


def extrapolated(terms: Sequence[Binary], bits: int) -> tuple[Binary, Binary]:
    """The limit of the partial sums, and an estimate of its error.

    Wynn's method is exact for a geometric series and its derivatives. Levin's suits terms that fall like a power.
    """
    _CONTEXT.prec = bits
    numbers = [_CONTEXT.make_mpf(term) for term in terms]
    sums = list(accumulate(numbers))
    value, error = _wynn(sums)
    if error > _CONTEXT.ldexp(abs(value), -_SETTLED_BITS // 2) and all(numbers):
        best = _levin(numbers, sums)
        change = abs(best - _levin(numbers[:-2], sums[:-2]))
        if change < error:
            value = best
            error = change
    return value._mpf_, max(error, _CONTEXT.ldexp(abs(value), -_SETTLED_BITS))._mpf_


def _wynn(sums: list[Any]) -> tuple[Any, Any]:
    """The epsilon algorithm. The error is the change between the two ends of its best column."""
    best = sums[-1], abs(sums[-1] - sums[len(sums) // 2])
    before = [_CONTEXT.zero] * (len(sums) + 1)
    column = sums
    for order in range(1, len(sums) - 2):
        differences = [later - earlier for earlier, later in pairwise(column)]
        if not all(differences):
            break
        following = [earlier + 1 / gap for earlier, gap in zip(before[1:], differences, strict=False)]
        before = column
        column = following
        if order % 2 == 0:
            best = min(best, (column[-1], abs(column[-1] - column[0])), key=lambda guess: guess[1])
            if best[1] < _CONTEXT.ldexp(abs(best[0]), -_SETTLED_BITS):
                break
    return best


def _levin(terms: list[Any], sums: list[Any]) -> Any:
    """The u-transform."""
    order = len(terms) - 1
    weights = [(-1) ** k * comb(order, k) * (k + 1) ** (order - 2) / term for k, term in enumerate(terms)]
    total = _CONTEXT.fsum(weights)
    return _CONTEXT.fdot(weights, sums) / total if total else sums[-1]
