"""Bisecting a box in several variables."""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import floor, inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import derivative
from certlll_checkers.symbolic.goal import Goal

from ..engine import Engine, free_variables
from ..scales import between
from ..steps import Proof, step
from .facts import contradiction

ORDERS = (1, 3)
"""Of the series that are tried on a box."""

_DEEPEST_BOX = 24
_TURNS = 3
"""While a range is unbounded, the bounded ones may be cut once in so many levels."""


def by_bisection(engine: Engine, level: int, goal: Goal) -> Proof | None:
    """Bisect, for a goal with room to spare. Where a slope's sign is evident, go to the face where it is least."""
    names = free_variables(goal.domain, goal.expr)
    proof = engine.evident(goal) or contradiction(engine, goal, goal.expr.variables)
    if proof is not None or len(names) < 2:
        return proof or engine.on_a_line(goal)
    for order in ORDERS:
        proof = engine.by(goal, step("series", order=order))
        if proof is not None:
            return proof
    deeper = partial(engine.remembered, way=partial(by_bisection, engine, level + 1))
    needs_facts = bool(engine.sampler.constraints(goal.domain, goal.expr.variables))
    for name in () if needs_facts else names:
        end = _lowest_end(engine, goal, name)
        if end is not None:
            applied = step("monotone", variable=name, from_=end, strictly=False)
            proof = engine.by(goal, applied, deeper, engine.evident)
            if proof is not None:
                return proof
    if level > _DEEPEST_BOX:
        return None
    name = _widest(goal, names, level)
    return engine.by(goal, step("split", variable=name, at=_cut_of(goal, name)), deeper, deeper)


def _lowest_end(engine: Engine, goal: Goal, name: str) -> str | None:
    span = goal.domain.box[name]
    with suppress(Rejected, Undecided):
        slope = derivative(goal.expr, name)
        ranges = engine.normal(goal.domain).ranges
        if span.low > -inf and ranges.holds(slope, ">="):
            return "low"
        if span.high < inf and ranges.holds(-slope, ">="):
            return "high"
    return None


def _widest(goal: Goal, names: list[str], level: int) -> str:
    """Unbounded ranges take turns, with a turn for the others now and then. Otherwise the widest for its size."""
    unbounded = [name for name in names if inf in (-goal.domain.box[name].low, goal.domain.box[name].high)]
    if unbounded:
        turn = unbounded if (level + 1) % _TURNS else names
        return turn[level % len(turn)]

    def relative_width(name: str) -> Fraction:
        low = Fraction(goal.domain.box[name].low)
        high = Fraction(goal.domain.box[name].high)
        return (high - low) / max(Fraction(1), min(abs(low), abs(high)))

    return max(names, key=relative_width)


def _cut_of(goal: Goal, name: str) -> Fraction:
    span = goal.domain.box[name]
    if span.low < 0 < span.high and inf in (-span.low, span.high):
        return Fraction(0)
    if span.high == inf:
        return max(Fraction(span.low) ** 2, Fraction(span.low) + 3)
    if span.low == -inf:
        return -max(Fraction(span.high) ** 2, 3 - Fraction(span.high))
    middle = between(Fraction(span.low), Fraction(span.high))
    return Fraction(floor(middle)) if name in goal.domain.integers else middle
