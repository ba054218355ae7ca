"""Unfold abs, min and max in the facts, so that the other moves can read them."""

from functools import partial

from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, SIGNS, Interval

from ..engine import Attempts, Engine, Task, fresh_name
from ..solving import Inequality
from ..steps import Proof, step
from .cases import BRANCHING, branches
from .facts import by_its_fact
from .linear import by_multipliers


def in_the_facts(engine: Engine, task: Task) -> Attempts:
    """|u| <= b says both u <= b and -u <= b. |u| >= b says one of two things, according to the sign of u."""
    goal = task.goal
    domain = goal.domain
    new = variable(fresh_name(domain))
    for one in engine.sampler.constraints(domain, goal.expr.variables) if domain.facts else ():
        outermost = [part for part in one.expr.parts() if part.op in BRANCHING and part.variables][-1:]
        for part in outermost:
            root = engine.sampler.root(
                domain.with_range(new.name, Interval()), one.expr.replaced({part: new}), new.name
            )
            if root is not None and root.is_linear and root.slope.op == "num":
                says_both = (root.slope.value > 0) == (part.op == "min")
                yield from (_both if says_both else _either)(engine, task, one, part)


def _with_value(one: Inequality, part: Expr, value: Expr) -> Expr:
    return one.expr.replaced({part: value})


def _both(engine: Engine, task: Task, one: Inequality, part: Expr) -> Attempts:
    for value in branches(part).values:
        plain = _with_value(one, part, value)
        if plain not in task.goal.domain.facts:
            gap = value - part if part.op == "min" else part - value
            by_the_gap = engine.then(
                step("have", expr=gap, range=NOT_NEGATIVE),
                partial(_by_branches, engine, part),
                partial(by_multipliers, engine),
            )
            applied = step("have", expr=plain, range=SIGNS[one.relation])
            yield partial(engine.by, task.goal, applied, by_the_gap, engine.to_depth(task.depth))


def _by_branches(engine: Engine, part: Expr, goal: Goal) -> Proof | None:
    """A goal that is evident in each case of the part."""
    return engine.by(goal, step("cases", expr=branches(part).sign), engine.evident, engine.evident)


def _either(engine: Engine, task: Task, one: Inequality, part: Expr) -> Attempts:
    sign, values = branches(part)
    plain = [_with_value(one, part, value) for value in values]
    if not any(expr in task.goal.domain.facts for expr in plain):
        ways = [
            engine.then(
                step("have", expr=expr, range=SIGNS[one.relation]),
                partial(by_its_fact, engine, one),
                engine.to_depth(task.depth),
            )
            for expr in plain
        ]
        yield partial(engine.by, task.goal, step("cases", expr=sign), *ways)
