"""Upper bounds on the probability of a sum, for when its exact value costs too much.

A tail is the event ±S >= ±t. Multiply both sides by k/span, for a k >= 1 that the certificate chooses, and round
each score up. The new scores are integers, and on the tail they add up to at least the new threshold, rounded up.
So it is enough to bound that chance, which is done by Chernoff's bound or by counting.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from .. import limits
from ..errors import Undecided
from .space import Distribution, Space
from .sums import Sum

LARGEST_SCALE = 2**60
"""Keeps each power of z within the exponents that a Decimal can have."""

_UP = Context(prec=28, rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)
_Z = Fraction(2**22 + 1, 2**22)
"""The base of Chernoff's bound. It is so near 1 that rounding its exponents loses next to nothing."""
_ONE = Decimal(1)
_LEAST_BOUND = Decimal("1e-400")
"""A smaller bound is raised to this, so that it is short as a fraction."""
_POWER_BLOCK = 2**12  # a power is the product of two that are remembered: whole blocks, and the rest
_REMEMBERED_POWERS = 2**16

_CHANCE_BITS = 60
"""Counting rounds each chance down to a multiple of 2^-60."""
_CELL_BYTES = 16
"""The room for one chance of a distribution. It holds the product of two chances, which is at most 2^120."""
_CELL_BITS = 8 * _CELL_BYTES

_Term = tuple[Distribution, Sequence[int]]
"""A variable's distribution, and the rounded score of each of its values."""


@dataclass(frozen=True)
class Recipe:
    """How a certificate says to bound one tail."""

    method: str
    """A key of `METHODS`."""
    scale: int
    """The number k, from 1 to LARGEST_SCALE."""


def probability_above(
    event: Sum, space: Space, lower: Recipe | None, upper: Recipe | None, deadline: limits.Deadline
) -> Fraction:
    """A number that is at least the event's probability, from a bound on a tail on each side.

    Pr(S outside [low, high]) <= Pr(S <= low - 1) + Pr(S >= high + 1), and
    Pr(S inside [low, high]) = Pr(S <= high) + Pr(S >= low) - 1 if that range is not empty.
    """
    if event.inside:
        at_most_high = _tail(event, space, -1, event.high, lower, deadline)
        at_least_low = _tail(event, space, 1, event.low, upper, deadline)
        return max(at_most_high + at_least_low - 1, Fraction(0))
    too_low = _tail(event, space, -1, event.low - 1, lower, deadline)
    too_high = _tail(event, space, 1, event.high + 1, upper, deadline)
    return too_low + too_high


def _tail(
    event: Sum, space: Space, sign: int, threshold: int, recipe: Recipe | None, deadline: limits.Deadline
) -> Fraction:
    """A bound above Pr(sign * S >= sign * threshold). Without a recipe it is 1, or 0 if the tail is empty."""
    if recipe is None:
        reached = any(sign * total >= sign * threshold for total in event.extremes(space))
        return Fraction(reached)
    factor = sign * recipe.scale
    span = sum(map(max, event.scores)) or 1
    columns = (space[i] for i in event.scope)
    rounded = ([-(-factor * score // span) for score in row] for row in event.scores)
    terms = list(zip(columns, rounded, strict=True))
    return METHODS[recipe.method](terms, -(-factor * threshold // span), deadline)


def _chernoff(terms: Sequence[_Term], threshold: int, deadline: limits.Deadline) -> Fraction:
    """Pr(total >= threshold) <= z^-threshold * prod(E[z^score]), by Markov's inequality. All is rounded up."""
    bound = _power(-threshold)
    for column, scores in terms:
        deadline.check()
        moment = Decimal(0)
        for value, score in enumerate(scores):
            rest = score % _POWER_BLOCK
            power = _UP.multiply(_power(score - rest), _power(rest)) if score else _ONE
            moment = _UP.fma(column.weight(value), power, moment)
        bound = _UP.multiply(bound, _UP.divide(moment, column.total))
    return Fraction(min(max(bound, _LEAST_BOUND), _ONE))


@lru_cache(maxsize=_REMEMBERED_POWERS)
def _power(exponent: int) -> Decimal:
    """A bound above z^exponent, by square and multiply."""
    if abs(exponent) <= 1:
        return _UP.divide(*(_Z**exponent).as_integer_ratio())
    half = _power(exponent // 2)
    return _UP.multiply(_UP.multiply(half, half), _power(exponent % 2))


def _counting(terms: Sequence[_Term], threshold: int, deadline: limits.Deadline) -> Fraction:
    """Pr(total >= threshold) = 1 - Pr(total < threshold), where the last is counted and rounded down.

    Each term is shifted to a least score of 0, so that a total never returns below the threshold. The chances of
    the totals below it are the cells of one long integer, on which a shift adds a score to all totals at once.
    The cells add up to at most 2^120, so none carries into the next.
    """
    cells = max(0, threshold - sum(min(scores) for _, scores in terms))
    if cells > limits.SUM_STATES:
        raise Undecided(f"counting the tail of a sum needs more than {limits.SUM_STATES:,} totals")
    one_cell = (2 ** (_CHANCE_BITS + 1) - 1).to_bytes(_CELL_BYTES, "little")
    kept_bits = int.from_bytes(one_cell * cells, "little")
    chances = (1 << _CHANCE_BITS) & kept_bits
    for column, scores in terms:
        least = min(scores)
        products = 0
        for value, score in enumerate(scores):
            deadline.check()
            chance = (column.weight(value) << _CHANCE_BITS) // column.total
            products += (chances * chance) << (_CELL_BITS * min(score - least, cells))
        chances = (products >> _CHANCE_BITS) & kept_bits
    below = chances % (2**_CELL_BITS - 1)  # the sum of the cells, as a number's digits add up modulo 9
    return 1 - Fraction(below, 2**_CHANCE_BITS)


METHODS = {"chernoff": _chernoff, "counting": _counting}
