"""Narrow: cut off the ends of a variable's range that the facts rule out."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import inf

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval

from ..engine import Attempts, Engine, Task, free_variables
from ..scales import axis, between, short_range, shortened
from ..solving import Inequality
from ..steps import Proof, step
from .facts import bounds_on, by_its_fact, cut, refuting, restated

_EDGE_BISECTIONS = 14
"""They place the end of a range that is found from samples."""
_SHORTEST_BOUND = 4
"""The enclosure of a shorter expression is sharp already."""
_LARGEST_GUESS = Fraction(1000)
_SAFETY = Fraction(15, 16)
"""A bound that is guessed from samples keeps this share of the least one."""
_WORTHWHILE_GAIN = Fraction(1, 8)
"""A range is narrowed only by this share of its scale or more, or two facts could nudge each other for ever."""


def narrowings(engine: Engine, task: Task) -> Attempts:
    """Cut off an end of a range that a fact rules out, as n >= k >= 1 does."""
    goal = task.goal
    constraints = engine.sampler.constraints(goal.domain, goal.expr.variables)
    for one in constraints:
        for name in free_variables(goal.domain, one.expr):
            for allowed, is_linear in _implied_ranges(engine, goal.domain, one, name):
                if _is_gain(goal.domain.box[name], allowed, name in goal.domain.integers):
                    yield partial(_narrowed, engine, task, one, name, allowed, is_linear)


def _implied_ranges(
    engine: Engine, domain: Domain, one: Inequality, name: str
) -> Iterator[tuple[Interval, bool]]:
    """Half-lines that hold the variable's values, each with whether the fact is linear in it."""
    ranges = engine.normal(domain).ranges
    root = engine.sampler.root(domain, one.expr, name)
    if root is not None:
        values = short_range(ranges.of(root.value))
        if ranges.holds(root.slope, ">"):
            yield Interval(values.low, inf, values.low_open or one.is_strict), root.is_linear
        elif ranges.holds(-root.slope, ">"):
            yield Interval(-inf, values.high, False, values.high_open or one.is_strict), root.is_linear
        return
    exact = list(_within_absolute_value(engine, domain, one, name))
    yield from exact
    if not exact and one.expr.variables == {name}:
        yield from _by_samples(engine, domain, one, name)


def _by_samples(
    engine: Engine, domain: Domain, one: Inequality, name: str
) -> Iterator[tuple[Interval, bool]]:
    """For a fact in one variable that cannot be solved: from just outside its first and last samples."""
    row = axis(domain.box[name], name in domain.integers)

    def fails(x: Fraction) -> bool:
        return engine.sampler.at({name: x}).sign(one.expr) < 0

    def edge(outside: Fraction, inside: Fraction) -> Fraction:
        for _ in range(_EDGE_BISECTIONS):
            middle = between(min(outside, inside), max(outside, inside))
            if fails(middle):
                outside = middle
            else:
                inside = middle
        return outside

    possible = [index for index, x in enumerate(row) if not fails(x)]
    if possible and possible[0] > 0:
        yield Interval(edge(row[possible[0] - 1], row[possible[0]])), False
    if possible and possible[-1] < len(row) - 1:
        yield Interval(-inf, edge(row[possible[-1] + 1], row[possible[-1]])), False


def _within_absolute_value(
    engine: Engine, domain: Domain, one: Inequality, name: str
) -> Iterator[tuple[Interval, bool]]:
    """|x| <= r gives both ends exactly."""
    for part in one.expr.parts():
        if part.op == "abs" and part.args[0] is variable(name):
            root = engine.sampler.root(domain, one.expr.replaced({part: variable(name)}), name)
            ranges = engine.normal(domain).ranges
            if root is not None and ranges.holds(-root.slope, ">"):
                radius = short_range(ranges.of(root.value)).high
                yield Interval(-radius, inf, one.is_strict), False
                yield Interval(-inf, radius, False, one.is_strict), False


def _is_gain(old: Interval, allowed: Interval, is_integer: bool) -> bool:
    new = (old & allowed).integers() if is_integer else old & allowed
    if new.is_empty:
        return False
    for before, after in ((old, new), (-old, -new)):
        if isinstance(after.low, Fraction):
            if isinstance(before.low, float) or (after.low == 0 and after.low_open > before.low_open):
                return True
            if after.low - before.low > _WORTHWHILE_GAIN * abs(before.low):
                return True
    return False


def _narrowed(
    engine: Engine, task: Task, one: Inequality, name: str, allowed: Interval, is_linear: bool
) -> Proof | None:
    goal = task.goal
    onward = engine.to_depth(task.depth)
    is_lower = isinstance(allowed.low, Fraction)
    root = engine.sampler.root(goal.domain, one.expr, name)
    if is_linear and root is not None:
        gap = (variable(name) - root.value) * (1 if is_lower else -1)

        def then_narrow(known: Goal) -> Proof | None:
            through_the_gap = partial(by_its_fact, engine, Inequality(gap, 1, gap, one.is_strict))
            return engine.by(known, step("narrow", variable=name, range=allowed), through_the_gap, onward)

        solved = step("have", expr=gap, range=SIGNS[one.relation])
        return engine.by(goal, solved, partial(restated, engine), then_narrow)

    def outside(part: Goal) -> Proof | None:
        return refuting(engine, one, part, lambda rest: engine.evident(rest) or engine.on_a_line(rest))

    if is_lower:
        return cut(engine, goal, name, Fraction(allowed.low), outside, onward, joins_below=allowed.low_open)
    return cut(engine, goal, name, Fraction(allowed.high), onward, outside, joins_below=not allowed.high_open)


def sharper_bounds(engine: Engine, task: Task) -> Attempts:
    """A variable's lower bound in one other variable may be far larger than its enclosure says. Prove that first."""
    goal = task.goal
    domain = goal.domain
    for name in free_variables(domain, goal.expr) if domain.facts else ():
        for bound, _ in bounds_on(engine, domain, name, 1):
            is_worthwhile = bound.size >= _SHORTEST_BOUND and bound not in domain.facts
            if not is_worthwhile or len(free_variables(domain, bound)) != 1:
                continue
            least = engine.least(Domain(domain.box, domain.integers), bound)
            if least is None or least < 1:
                continue
            low = shortened(min(least, _LARGEST_GUESS) * _SAFETY, upward=False, digits=2)
            is_gain = _is_gain(domain.box[name], Interval(low), is_integer=False)
            if is_gain and engine.on_a_line(Goal(domain, bound - low, ">=")):
                applied = step("have", expr=bound, range=Interval(low))
                yield partial(engine.by, goal, applied, engine.on_a_line, engine.to_depth(task.depth))
