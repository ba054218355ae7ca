"""Showing that an expression is defined."""

from fractions import Fraction
from functools import partial

from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS

from ..engine import Attempts, Engine, Task, free_variables
from ..steps import step
from .facts import cut

_SMALL_END = 3


def ways(engine: Engine, task: Task) -> Attempts:
    """By the conditions on its arguments. A power of 0 needs the sign of its exponent first, or a case of its own."""
    goal = task.goal
    conditions = step("conditions")
    premises = engine.premises(goal, conditions)
    if premises is not None and all(_looks_true(engine, premise) for premise in premises):
        yield partial(engine.by, goal, conditions, *[engine.to_depth(max(task.depth, 2))] * len(premises))
    if task.depth <= 0:
        return
    onward = engine.to_depth(task.depth - 1)
    for part in goal.expr.parts():
        if part.op == "pow" and part.args[1].variables and not goal.domain.holds(part.args[0], ">"):
            exponent = part.args[1]
            relation = ">=" if goal.domain.is_integer(exponent) else ">"
            if not goal.domain.holds(exponent, relation) and _looks_true(
                engine, Goal(goal.domain, exponent, relation)
            ):
                yield partial(engine.by, goal, step("have", expr=exponent, range=SIGNS[relation]), onward)
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        if isinstance(span.low, Fraction) and abs(span.low) < _SMALL_END and not span.low_open:
            yield partial(cut, engine, goal, name, span.low, onward, onward, joins_below=True)


def _looks_true(engine: Engine, goal: Goal) -> bool:
    if goal.relation == "defined":
        return True
    if engine.normal(goal.domain).ranges.holds(goal.expr, goal.relation):
        return True
    return engine.plausible(goal) and (goal.relation == ">=" or not engine.is_tight(goal))
