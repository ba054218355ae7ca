"""Showing that an infinite sum or product converges, or that it does not."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from certlll_checkers.symbolic.expression import ONE, Expr, log, make, number
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval

from .. import forms
from ..engine import Attempts, Engine, Task, Way
from ..scales import rounded
from ..steps import Proof, step
from . import bounds, estimates
from .estimates import Estimate
from .whole import Whole

_HEADS = (1, 4, 30)
"""So many first terms may be set apart."""
_FAR_POWER = 64
"""The size of a term is compared with that of the term at this power of its index."""
_LATE_STARTS = (2, 100, 10**6, 10**30)
"""From these indices on, the terms of a divergent series are tried."""


def converging(engine: Engine, task: Task) -> Attempts:
    """For a goal of being defined: its first infinite sum or product that is not known to be."""
    goal = task.goal
    parts = [part for part in forms.iterated_parts(goal.expr) if part.is_infinite]
    part = next((part for part in parts if part not in goal.known and not goal.knows(part)), None)
    if part is None:
        return
    if part is not goal.expr:
        onward = engine.to_depth(task.depth)
        yield partial(
            estimates.learning(engine, step("have", expr=part, range=Interval()), onward, onward), goal
        )
        return
    for estimate in _with_convergence(Whole(engine, goal.domain, part), engine.to_depth(max(task.depth, 3))):
        yield partial(estimate.learn(engine.then(step("conditions"))), goal)


def _with_convergence(whole: Whole, way: Way) -> Iterator[Estimate]:
    if not whole.is_sum and whole.looks_true(whole.term, ">"):
        yield estimates.as_exponential(whole, way)
        return
    if whole.is_sum:
        yield from bounds.equations(whole, way)
        yield from bounds.inequalities(whole, "size", way)
        yield from bounds.rearrangements(whole, way)
    if whole.is_sum and not whole.sign:
        yield from _by_absolute_values(whole, way)
    for count in _HEADS if whole.first.op == "num" and whole.first.value < _HEADS[-1] else _HEADS[:0]:
        yield estimates.split(whole, whole.first + (count - 1))[0]


def _by_absolute_values(whole: Whole, way: Way) -> Iterator[Estimate]:
    """Terms that change their sign by a factor such as (-1)^i."""
    signs = {part: ONE for part in whole.term.parts() if part.op == "pow" and part.args[0] is -ONE}
    if signs:
        yield estimates.termwise(
            whole, "size", [(ONE, whole.with_term(whole.term.substituted(signs)).expr)], way
        )


def diverging(engine: Engine, goal: Goal, way: Way) -> Attempts:
    """Close any goal, if a fact has an infinite sum or product whose terms are too large."""
    parts = [part for fact in goal.domain.facts for part in forms.iterated_parts(fact) if part.is_infinite]
    for part in dict.fromkeys(parts):
        whole = Whole(engine, goal.domain, part)
        if whole.is_sum:
            yield from _too_large(whole, goal, way)
        elif whole.looks_divergent:
            exponential = estimates.as_exponential(whole, way)
            logarithms = exponential.value.args[0]
            yield partial(exponential.learn(partial(_with_too_large_terms, engine, logarithms, way)), goal)


def _with_too_large_terms(engine: Engine, part: Expr, way: Way, goal: Goal) -> Proof | None:
    return engine.first_of(_too_large(Whole(engine, goal.domain, part), goal, way))


def _too_large(whole: Whole, goal: Goal, way: Way) -> Attempts:
    for start in _LATE_STARTS:
        least = _least_size(whole.over(number(start), None))
        if least is not None:
            applied = step("diverges", whole=whole.expr, variable=whole.name, from_=start, least=least)
            yield partial(whole.engine.by, goal, applied, way)
            return


def _least_size(late: Whole) -> Expr | None:
    """A positive constant below |term| i log i, if that does not seem to tend to 0."""
    size = make("abs", late.term) * late.index * log(late.index)
    least = late.engine.least(late.inside, size)
    if not least or not late.looks_true(late.at(size, late.index**_FAR_POWER) * 2 - size):
        return None
    return number(rounded(min(least, Fraction(1)) / 2, upward=False, digits=1))
