"""Putting a bound in the place of a part of the goal, by the checker's rule `slide`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import Expr, add, derivative, variable
from certlll_checkers.symbolic.goal import Goal

from .. import forms
from ..engine import Attempt, Engine, Task, Way, fresh_name
from ..steps import Proof, step


@dataclass(frozen=True)
class Bound:
    """`part` is at least `value` if `side` is 1, and at most it if -1. `way` proves that, given `needs`."""

    part: Expr
    value: Expr
    side: int
    is_strict: bool
    way: Way
    needs: tuple[Goal, ...] = ()


@dataclass(frozen=True)
class Function:
    """The goal's expression with a new variable in some places of a part, and whether it rises with that."""

    expr: Expr
    variable: Expr
    direction: int


def by_theorem(engine: Engine, name: str, values: Mapping[str, Expr], goal: Goal) -> Proof | None:
    """Prove a goal that is a conclusion of the theorem, at these values."""

    def conclude(known: Goal) -> Proof | None:
        meaning = {variable(key): value for key, value in values.items()}
        for conclusion in engine.theorems[name].conclusions:
            fact = conclusion.difference.replaced(meaning)
            for multiplier in (1, -1) if conclusion.relation == "==" else (1,):
                proof = engine.by(known, step("linear", multipliers=[[Fraction(multiplier), fact]]))
                if proof is not None:
                    return proof
        return None

    return engine.by(goal, step("apply", name=name, values=dict(values)), conclude)


def function_of(engine: Engine, task: Task, part: Expr, expr: Expr) -> Function | None:
    """`expr` is the goal's expression with the next fresh variable for the part. None unless it looks monotone."""
    domain = task.goal.domain
    new = variable(fresh_name(domain))
    try:
        slope = derivative(expr, new.name).replaced({new: part})
    except (Rejected, Undecided):
        return None
    direction = engine.sign(domain, slope)
    if not direction:
        task.near_misses += [Goal(domain, slope, ">="), Goal(domain, -slope, ">=")]
        return None
    return Function(expr, new, direction)


def functions_of(engine: Engine, task: Task, part: Expr) -> Iterator[Function]:
    """All its occurrences at once; or, if the goal is not monotone in that, those in one term."""
    goal = task.goal
    swap = {part: variable(fresh_name(goal.domain))}
    whole = function_of(engine, task, part, goal.expr.replaced(swap))
    if whole is not None:
        yield whole
    terms = forms.summands(goal.expr)
    holding = [index for index, term in enumerate(terms) if part in set(term.parts())]
    if len(holding) > 1 and (whole is None or engine.effort > 0):
        for index in holding:
            one = add(*terms[:index], terms[index].replaced(swap), *terms[index + 1 :])
            found = function_of(engine, Task(goal, task.depth), part, one)
            if found is not None:
                yield found


def weaker_goal(goal: Goal, function: Function, bound: Bound) -> Goal:
    return replace(goal, expr=function.expr.replaced({function.variable: bound.value}))


def slid(engine: Engine, task: Task, function: Function, bound: Bound, depth: int) -> Attempt | None:
    """The attempt that puts the bound in, if it is on the safe side and leaves a plausible goal."""
    goal = task.goal
    if bound.side != function.direction:
        return None
    weaker = weaker_goal(goal, function, bound)
    needed = replace(weaker, relation=">=") if bound.is_strict else weaker
    if not all(engine.worth_trying(task, need) for need in (*bound.needs, needed)):
        return None
    if not is_defined(engine, weaker):
        return None
    strictly = bound.is_strict and goal.relation == ">" and engine.is_tight(weaker)
    applied = step(
        "slide",
        variable=function.variable.name,
        expr=function.expr,
        value=bound.part,
        bound=bound.value,
        side="below" if bound.side > 0 else "above",
        strictly=strictly,
    )
    return partial(
        engine.by, goal, applied, bound.way, engine.to_depth(max(depth, 1)), engine.to_depth(depth)
    )


def is_defined(engine: Engine, goal: Goal) -> bool:
    return not any(sample.is_undefined(goal.expr) for sample in engine.samples(goal))
