"""Cases: the sides of abs, min and max, and small or special values apart."""

from fractions import Fraction
from functools import partial
from itertools import permutations
from math import inf
from typing import NamedTuple

from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS

from .. import forms
from ..engine import Attempts, Engine, Task, Way, alone, free_variables
from ..steps import Proof, step
from .facts import cut

BRANCHING = ("abs", "min", "max")
SHORT_RANGE = 200
"""On a range that is shorter, enclosures alone are tried first."""
_NEARBY = 3
"""So far around a tight point, a goal keeps its form."""
_FEW_VALUES = 6
"""An integer with no more values than this, or a few times as many in later rounds, is tried value by value."""


class Branches(NamedTuple):
    """An abs, min or max is the first value where `sign` is at least 0, and elsewhere the second."""

    sign: Expr
    values: tuple[Expr, Expr]


def branches(part: Expr) -> Branches:
    if part.op == "abs":
        return Branches(part.args[0], (part.args[0], -part.args[0]))
    first, second = part.args
    return Branches(first - second, (first, second) if part.op == "max" else (second, first))


def absolute_values(engine: Engine, task: Task) -> Attempts:
    """The innermost abs, min or max gives way to each of its two values."""
    goal = task.goal
    part = next((x for x in goal.expr.parts() if x.op in BRANCHING and x.variables), None)
    if part is None:
        return
    sign, values = branches(part)
    first, second = (
        engine.then(step("substitute", part=part, by=value), engine.evident, engine.to_depth(task.depth))
        for value in values
    )
    ranges = engine.normal(goal.domain).ranges
    if ranges.holds(sign, ">="):
        yield partial(first, goal)
    elif ranges.holds(-sign, ">="):
        yield partial(second, goal)
    else:
        yield partial(engine.by, goal, step("cases", expr=sign), first, second)


def few_values(engine: Engine, task: Task) -> Attempts:
    """An integer with a short range takes each of its values in turn."""
    goal = task.goal
    most = _FEW_VALUES * (1 + engine.effort) ** 2
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        if name in goal.domain.integers and -inf < span.low and span.high < span.low + most:
            yield partial(value_by_value, engine, name, engine.to_depth(task.depth), goal)
            return


def value_by_value(engine: Engine, name: str, way: Way, goal: Goal) -> Proof | None:
    span = goal.domain.box[name]
    if span.exact is not None:
        return way(goal)
    rest = partial(value_by_value, engine, name, way)
    return engine.evident(goal) or engine.by(goal, step("split", variable=name, at=span.low), way, rest)


def first_values(engine: Engine, task: Task) -> Attempts:
    """Take a range's closed lower end apart, where powers and logarithms are often delicate; or cut at 0."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        if span.low < 0 < span.high:
            yield partial(engine.by, goal, step("split", variable=name, at=Fraction(0)), onward, onward)
        elif (
            isinstance(span.low, Fraction)
            and not span.low_open
            and (name in goal.domain.integers or span.low == 0)
        ):
            yield partial(cut, engine, goal, name, span.low, onward, onward, joins_below=True)


def small_values_apart(engine: Engine, task: Task, name: str) -> Attempts:
    """Between two samples, a bound may fail just where a floor or ceiling jumps. That matters least far out."""
    span = task.goal.domain.box[name]
    if name in task.goal.domain.integers and -inf < span.low < SHORT_RANGE:
        applied = step("split", variable=name, at=span.low + SHORT_RANGE - 1)
        yield partial(engine.by, task.goal, applied, engine.on_a_line, engine.to_depth(task.depth))


def near_a_tight_point(engine: Engine, task: Task, name: str) -> Attempts:
    """A sum of exponentials needs logarithms far out, but they would spoil the exact Taylor model at that point."""
    goal = task.goal
    if name in goal.domain.integers or len(forms.groups(engine.normal(goal.domain).of(goal.expr))) <= 2:
        return
    tight = [sample.point[name] for sample in engine.samples(alone(goal)) if sample.is_tight(goal.expr)]
    span = goal.domain.box[name]
    onward = engine.to_depth(task.depth)
    if tight and span.high > tight[-1] + SHORT_RANGE:
        yield partial(engine.by, goal, step("split", variable=name, at=tight[-1] + _NEARBY), onward, onward)
    elif tight and span.low < tight[0] - SHORT_RANGE:
        yield partial(engine.by, goal, step("split", variable=name, at=tight[0] - _NEARBY), onward, onward)


def zero_bases(engine: Engine, task: Task) -> Attempts:
    """A power with a variable exponent has a logarithm and a slope only once a base of 0 is taken apart."""
    goal = task.goal
    ranges = engine.normal(goal.domain).ranges
    onward = engine.to_depth(task.depth)
    for part in goal.expr.parts():
        if part.op == "pow" and all(free_variables(goal.domain, arg) for arg in part.args):
            base = part.args[0]
            if ranges.holds(base, ">=") and not ranges.holds(base, ">") and -base not in goal.domain.facts:
                yield partial(engine.by, goal, step("cases", expr=-base), onward, onward)
                return


def vanishing_binomials(engine: Engine, task: Task) -> Attempts:
    """To compare two binomials with one k, the case that one of them is 0 must be taken apart."""
    goal = task.goal
    binomials = [part for part in goal.expr.parts() if part.op == "binomial" and part.args[1].variables]
    onward = engine.to_depth(task.depth)
    for first, second in permutations(binomials, 2):
        rest = first.args[0] - first.args[1]
        if first.args[1] is second.args[1] and not engine.sign(goal.domain, rest):
            yield partial(engine.by, goal, step("cases", expr=rest), onward, onward)
            return


def both_inequalities(engine: Engine, task: Task) -> Attempts:
    """For an equation."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    yield partial(
        engine.by, goal, step("have", expr=goal.expr, range=SIGNS["=="]), onward, onward, engine.evident
    )


def one_sign(engine: Engine, task: Task) -> Attempts:
    """For a goal that something is not 0."""
    goal = task.goal
    sign = engine.sign(goal.domain, goal.expr)
    if sign:
        applied = step("have", expr=goal.expr, range=SIGNS[">"] if sign > 0 else -SIGNS[">"])
        yield partial(engine.by, goal, applied, engine.to_depth(task.depth), engine.evident)
