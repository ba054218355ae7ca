"""The estimates of one sum or product that are worth a try, the likeliest first."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, number
from certlll_checkers.symbolic.goal import Goal

from .. import forms
from ..engine import Way, free_variables
from . import estimates, majorants, primitives, standard
from .estimates import Estimate, Side, telescoped, termwise
from .geometric import as_linear, pieces_of
from .whole import Whole

_FEW_TERMS = 12
_MANY_TERMS = 2000
"""So many terms are written out if they have variables, and so many if they are numbers."""
_LARGEST_WRITTEN = 40_000
"""The size of a sum that is written out."""
_DECAY_RATES = (Fraction(1), Fraction(1, 2), Fraction(1, 8))


def short_count(whole: Whole) -> int | None:
    """The number of its terms, if that is fixed and they are worth writing out."""
    if whole.length is None:
        return None
    if whole.engine.normal(whole.domain).ranges.holds(-whole.length, ">="):
        return 0
    count = whole.whole_number(whole.length)
    most = _FEW_TERMS if free_variables(whole.domain, whole.expr) else _MANY_TERMS
    fits = count is not None and count <= most and count * whole.term.size <= _LARGEST_WRITTEN
    return count if fits else None


def equations(whole: Whole, way: Way) -> Iterator[Estimate]:
    """Closed forms. Those of an infinite sum also show that it converges."""
    count = short_count(whole)
    if count is not None:
        yield estimates.unrolled(whole, count)
        return
    if not whole.is_sum:
        return
    found = standard.geometric_series(whole, way) or standard.exactly(whole, way)
    if found is not None:
        yield found
    elif whole.last is not None:
        for tail in primitives.exact(whole):
            if whole.looks_true(_step_of(whole, tail) - whole.term, "=="):
                yield telescoped(whole, "equal", tail, way)


def as_if_infinite(whole: Whole, way: Way) -> Iterator[Estimate]:
    """A finite geometric sum from above, without the power that its closed form subtracts."""
    pieces = pieces_of(whole.term, whole.name) if whole.last is not None and whole.is_sum else None
    if pieces is not None and short_count(whole) is None and all(piece.ratio is not ONE for piece in pieces):
        tail = add(*(piece.tail(whole.index) for piece in pieces))
        if whole.looks_true(tail):
            yield estimates.without_the_rest(whole, telescoped(whole, "equal", tail, way), tail, way)


def rearrangements(whole: Whole, way: Way) -> Iterator[Estimate]:
    """Equations by simpler sums: the terms in reverse, or a sum for each part of the term."""
    if whole.last is not None and _runs_backward(whole):
        turned = whole.engine.normalized(
            whole.inside, whole.at(whole.term, whole.first + whole.last - whole.index)
        )
        other = whole.with_term(turned)
        if not _runs_backward(other):
            yield termwise(whole, "equal", [(ONE, other.expr)], way, is_reversed=True)
    parts = forms.summands(whole.term)
    if len(parts) == 1 and whole.last is not None:
        parts = primitives.partial_fractions(whole)
    if len(parts) > 1:
        yield termwise(whole, "equal", [(ONE, whole.with_term(part).expr) for part in parts], way)


def _runs_backward(whole: Whole) -> bool:
    """Whether the index only occurs in differences such as n - i, which shrink as it grows."""
    falling = {}
    for part in whole.term.parts():
        line = as_linear(part, whole.name) if part.op == "add" else None
        if (
            line is not None
            and line[0] in (ONE, -ONE)
            and whole.engine.sign(whole.inside, part * line[0]) < 0
        ):
            falling[part] = ZERO
    return bool(falling) and whole.name not in whole.term.replaced(falling).variables


def _step_of(whole: Whole, tail: Expr) -> Expr:
    return tail - whole.at(tail, whole.index + 1)


def by_a_tail(whole: Whole, tail: Expr, side: Side, way: Way) -> Iterator[Estimate]:
    """The estimate by telescoping from a side, if the samples allow it."""
    direction = estimates.DIRECTIONS[side]
    gap = _step_of(whole, tail) - (whole.term * whole.sign if side == "size" else whole.term)
    if not whole.looks_true(gap * (direction or 1), ">=" if direction else "=="):
        return
    has_that_sign = direction != 0 and whole.looks_true(tail * direction)
    if whole.last is not None or has_that_sign:
        estimate = telescoped(whole, side, tail, way)
        if whole.last is not None and has_that_sign and tail is not ZERO:
            yield estimates.without_the_rest(whole, estimate, tail, way)
        yield estimate
        return
    late = whole.over(ONE, None) if not whole.inside.holds(whole.index, ">") else whole
    scale = ONE
    for factor in standard.factors_of(tail):
        if whole.name not in factor.variables and factor.variables:
            scale *= factor * whole.engine.sign(whole.domain, factor)
    for rate in _DECAY_RATES:
        most = majorants.greatest(late, tail * -direction * whole.index**rate / scale)
        if most is not None:
            yield telescoped(whole, side, tail, way, (scale * (2 * most + 1), rate))
            return


def inequalities(whole: Whole, side: Side, way: Way) -> Iterator[Estimate]:
    """Bounds on a sum from above, from below, or on its size."""
    direction = estimates.DIRECTIONS[side]
    sign = whole.sign if side == "size" else 1
    exact = ((tail, way) for tail in (primitives.exact(whole) if whole.last is None else ()))
    for tail, comparing in chain(exact, primitives.integrals(whole, way)):
        with suppress(Rejected, Undecided):
            yield from by_a_tail(whole, tail * sign, side, comparing)
    if side == "above" or (side == "size" and whole.sign > 0):
        yield from standard.by_the_total(whole, side, way)
    for found in majorants.bounds(whole, direction * sign, way) if sign else ():
        other = whole.with_term(found.term)
        if not other.looks_divergent:
            yield termwise(whole, side, [(number(sign), other.expr)], found.way)
    for tail in _crude_tails(whole, side):
        with suppress(Rejected, Undecided):
            yield from by_a_tail(whole, tail, side, way)


def _crude_tails(whole: Whole, side: Side) -> Iterator[Expr]:
    """By a geometric series with the largest ratio of the terms; by an end's term for each; and by 0."""
    size = whole.term * whole.sign
    outward = estimates.DIRECTIONS[side] * (1 if side == "size" else whole.sign)
    sign = 1 if side == "size" else whole.sign
    if outward > 0:
        for ratio in _ratios(whole, 1, whole.first):
            yield size * sign / (ONE - ratio)
        for ratio in _ratios(whole, -1, whole.last) if whole.last is not None else ():
            yield -whole.at(size, whole.index - 1) * sign / (ONE - ratio)
    if whole.last is not None:
        yield from (-whole.index * whole.at(whole.term, end) for end in (whole.last, whole.first))
    if outward < 0:
        yield ZERO


def _ratios(whole: Whole, step: int, end: Expr) -> Iterator[Expr]:
    """Bounds below 1 on the ratio of a term's neighbor to itself: that at an end, and a constant."""
    ratio = whole.at(whole.term, whole.index + step) / whole.term
    at_end = _simplest(whole, whole.at(ratio, end))
    if at_end.variables and whole.engine.plausible(Goal(whole.domain, ONE - at_end, ">")):
        yield at_end
    most = majorants.greatest(whole, ratio)
    if most is not None and 0 < most < 1:
        yield number(most)


def _simplest(whole: Whole, expr: Expr) -> Expr:
    return min(expr, whole.engine.normalized(whole.domain, expr), key=lambda form: form.size)
