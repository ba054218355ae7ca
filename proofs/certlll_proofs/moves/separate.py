"""Separate: bound a group of terms, or a factor, by a constant. That leaves two smaller goals."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval
from certlll_checkers.symbolic.polynomial import Polynomial

from ..engine import Attempts, Engine, Task, Way, free_variables, fresh_name
from ..scales import between, shortened
from ..steps import Proof, step
from .abstract import LARGE
from .relax import COUNTS
from .sliding import Bound, function_of, slid

_MOST_GROUPS = 2
_ROOM = Fraction(1, 100)
"""A constant that is guessed from samples is moved by this share to the safe side."""


def by_a_constant(engine: Engine, task: Task) -> Attempts:
    """The group is the terms in one variable, if that occurs in no other."""
    goal = task.goal
    polynomial = engine.normal(goal.domain).of(goal.expr)
    onward = engine.to_depth(task.depth - 1)
    for terms in islice(_by_variables(goal, polynomial), _MOST_GROUPS):
        rest = poly.as_expr(poly.plus(polynomial, poly.scaled(terms, -1)))
        if len(terms) < 2 or not rest.variables:
            continue
        group = poly.as_expr(terms)
        least = engine.least(goal.domain, group)
        least_of_rest = engine.least(goal.domain, rest)
        if least is not None and least_of_rest is not None and least + least_of_rest > 0:
            constant = between(max(-least_of_rest, least - abs(least) - 1), least)
            yield partial(_by_the_sum, engine, [group - constant, rest + constant], onward, 0, goal)


def _by_variables(goal: Goal, polynomial: Polynomial) -> Iterator[Polynomial]:
    for name in free_variables(goal.domain, goal.expr):
        terms = {m: factor for m, factor in polynomial.items() if name in poly.monomial_expr(m).variables}
        if poly.as_expr(terms).variables == {name}:
            yield terms


def _by_the_sum(engine: Engine, parts: list[Expr], way: Way, done: int, goal: Goal) -> Proof | None:
    """The goal's expression is the sum of the parts. Prove each in turn."""
    if done == len(parts):
        return engine.by(goal, step("linear", multipliers=[[Fraction(1), part] for part in parts]))
    applied = step("have", expr=parts[done], range=SIGNS[">"])
    return engine.by(goal, applied, way, partial(_by_the_sum, engine, parts, way, done + 1))


def powers_of_counts(engine: Engine, task: Task) -> Attempts:
    """A power such as (1 - 1/B)^B, for a factorial or binomial B. It is sampled in B, which may be too large to use."""
    goal = task.goal
    new = variable(fresh_name(goal.domain))
    parts = list(goal.expr.parts())
    powers = [part for part in parts if part.op == "pow" and all(arg.variables for arg in part.args)]
    for power in powers:
        for count in (part for part in power.args[1].parts() if part.op in COUNTS):
            abstracted = power.replaced({count: new})
            least_count = engine.least(goal.domain, count) if abstracted.variables == {new.name} else None
            function = (
                function_of(engine, task, power, goal.expr.replaced({power: new})) if least_count else None
            )
            if least_count is None or function is None:
                continue
            line = Domain({new.name: Interval(min(least_count, LARGE))})
            extreme = engine.least(line, abstracted * function.direction)
            if extreme:
                safe = shortened(extreme - _ROOM * abs(extreme), upward=False, digits=2) * function.direction
                bound = Bound(power, number(safe), function.direction, False, engine.side)
                attempt = slid(engine, task, function, bound, task.depth)
                if attempt is not None:
                    yield attempt
