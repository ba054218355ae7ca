"""Eliminate: if the goal is monotone in a variable, put in the bound that the domain gives, or its minimum."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import Expr, derivative, variable
from certlll_checkers.symbolic.goal import Goal

from .. import forms
from ..engine import Attempts, Engine, Task, Way, free_variables, fresh_name
from ..steps import Proof, step
from .facts import bounds_on, restated
from .sliding import Bound, function_of, is_defined, slid


def _simplest_first(engine: Engine, goal: Goal) -> list[str]:
    """A variable that a fact bounds comes first, and then those that occur least: their slopes are the simplest."""
    bounded = frozenset[str]().union(
        *(one.expr.variables for one in engine.sampler.constraints(goal.domain, goal.expr.variables))
    )

    def weight(name: str) -> tuple[bool, int]:
        return name not in bounded, sum(name in part.variables for part in goal.expr.parts())

    return sorted(free_variables(goal.domain, goal.expr), key=weight)


def by_bounds(engine: Engine, task: Task) -> Attempts:
    goal = task.goal
    new = variable(fresh_name(goal.domain))

    def stated(side: Goal) -> Proof | None:
        return engine.evident(side) or restated(engine, side) or engine.side(side)

    for name in _simplest_first(engine, goal):
        own = variable(name)
        function = function_of(engine, task, own, goal.expr.replaced({own: new}))
        if function is None:
            continue
        bounds = bounds_on(engine, goal.domain, name, function.direction, curved=True)
        bounds.sort(
            key=lambda bound: (not bound[0].variables <= goal.expr.variables, bool(bound[0].variables))
        )
        for value, is_strict in bounds:
            attempt = slid(
                engine,
                task,
                function,
                Bound(own, value, function.direction, is_strict, stated),
                task.depth - 1,
            )
            if attempt is not None:
                yield attempt


def at_a_minimum(engine: Engine, task: Task) -> Attempts:
    """Where the slope in a variable has one zero in closed form, go there from both sides."""
    goal = task.goal
    for name in _simplest_first(engine, goal):
        with suppress(Rejected, Undecided):
            lowest = _stationary_point(engine, goal, name)
            if lowest is not None and engine.plausible(
                Goal(goal.domain, goal.expr.replaced({variable(name): lowest}), goal.relation)
            ):
                yield partial(_by_cases, engine, task, name, variable(name) - lowest, lowest, lowest)


def _stationary_point(engine: Engine, goal: Goal, name: str) -> Expr | None:
    slope = derivative(goal.expr, name)
    if engine.sign(goal.domain, slope):
        return None
    powers = forms.factors(engine.normal(goal.domain), slope)
    turning = [factor for factor, power in powers if power % 2 == 1 and not engine.sign(goal.domain, factor)]
    root = engine.sampler.root(goal.domain, turning[0], name) if len(turning) == 1 else None
    if root is None or engine.sign(goal.domain, slope * (variable(name) - root.value)) <= 0:
        return None
    return engine.normalized(goal.domain, root.value)


def at_both_ends(engine: Engine, task: Task) -> Attempts:
    """A goal that is concave in a variable is least at one of its two bounds: the one that its slope points from."""
    goal = task.goal
    for name in _simplest_first(engine, goal):
        lows = bounds_on(engine, goal.domain, name, 1)
        highs = bounds_on(engine, goal.domain, name, -1)
        with suppress(Rejected, Undecided):
            if lows and highs and _is_concave(engine, goal, name):
                ends = [lows[0][0], highs[0][0]]
                faces = [replace(goal, expr=goal.expr.replaced({variable(name): end})) for end in ends]
                if all(is_defined(engine, face) and engine.plausible(face) for face in faces):
                    yield partial(_by_cases, engine, task, name, derivative(goal.expr, name), *ends)


def _is_concave(engine: Engine, goal: Goal, name: str) -> bool:
    """And not monotone, for which one bound would do."""
    slope = derivative(goal.expr, name)
    return not engine.sign(goal.domain, slope) and engine.plausible(
        Goal(goal.domain, -derivative(slope, name), ">=")
    )


def _by_cases(engine: Engine, task: Task, name: str, sign: Expr, below: Expr, above: Expr) -> Proof | None:
    """Move the variable down to `below` where `sign` is at least 0, and elsewhere up to `above`."""
    goal = task.goal
    new = variable(fresh_name(goal.domain))

    def moved(side: str, bound: Expr) -> Way:
        applied = step(
            "slide",
            variable=new.name,
            expr=goal.expr.replaced({variable(name): new}),
            value=variable(name),
            bound=bound,
            side=side,
            strictly=False,
        )
        return engine.then(applied, engine.to_depth(max(task.depth - 1, 1)), engine.to_depth(task.depth - 1))

    return engine.by(goal, step("cases", expr=sign), moved("below", below), moved("above", above))
