"""Induction on an integer."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf

from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE

from ..engine import Attempts, Engine, Task, Way, free_variables
from ..steps import Proof, step


def by_induction(engine: Engine, task: Task) -> Attempts:
    """First try to show that each step gains, and then to use the hypothesis in any other way."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    parts = [part for part in goal.expr.parts() if part.op in ("factorial", "binomial", "pow")]
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        is_discrete = any(name in (part.args[1] if part.op == "pow" else part).variables for part in parts)
        if name not in goal.domain.integers or span.low == -inf or not is_discrete:
            continue
        previous = {variable(name): variable(name) - 1}
        later = goal.domain.with_range(name, replace(span, low=span.low + 1))
        stays = (
            Goal(later, one.expr.replaced(previous), one.relation)
            for one in engine.sampler.constraints(later, frozenset([name]))
        )
        if not all(map(engine.plausible, stays)):
            continue
        before = goal.expr.replaced(previous)
        gain = goal.expr - before
        if engine.plausible(Goal(later, gain, ">=")):
            yield partial(
                induct, engine, goal, name, onward, partial(_by_the_gain, engine, before, gain, onward)
            )
        elif engine.effort > 1:
            yield partial(induct, engine, goal, name, onward, onward)


def induct(engine: Engine, goal: Goal, name: str, base: Way, inductive_step: Way) -> Proof | None:
    applied = step("induction", variable=name)
    premises = engine.premises(goal, applied) or []
    signs = sum(premise.relation != "defined" for premise in premises)
    return engine.by(goal, applied, base, *[engine.side] * (signs - 2), inductive_step)


def _by_the_gain(engine: Engine, before: Expr, gain: Expr, way: Way, goal: Goal) -> Proof | None:
    def added(known: Goal) -> Proof | None:
        return engine.by(known, step("linear", multipliers=[[Fraction(1), before], [Fraction(1), gain]]))

    return engine.by(goal, step("have", expr=gain, range=NOT_NEGATIVE), way, added)
