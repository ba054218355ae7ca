"""Floors and ceilings that no bound can replace: by an integer variable of their own, or by remainders."""

from fractions import Fraction
from functools import partial
from math import lcm

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import Expr, make, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval

from .. import forms
from ..engine import Attempts, Engine, Task, free_variables, fresh_name
from ..scales import short_range
from ..steps import Proof, step
from .abstract import Renaming, renamed
from .cases import value_by_value
from .relax import COUNTS, ROUNDINGS

_LARGEST_MODULUS = 12


def _roundings(goal: Goal) -> list[Expr]:
    return [part for part in goal.expr.parts() if part.op in ROUNDINGS and free_variables(goal.domain, part)]


def as_a_variable(engine: Engine, task: Task, *, only_in_counts: bool = False) -> Attempts:
    """Let k stand for ceil(x), with x <= k < x + 1; likewise for a floor."""
    goal = task.goal
    new = variable(fresh_name(goal.domain))
    counted = {inner for part in goal.expr.parts() if part.op in COUNTS for inner in part.parts()}
    for part in [part for part in _roundings(goal) if part in counted or not only_in_counts][:1]:
        gap = new - part.args[0] if part.op == "ceil" else part.args[0] - new
        wider = goal.domain.with_range(new.name, Interval())
        if only_in_counts and not any(
            engine.sampler.root(wider, gap, name) for name in sorted(part.variables)
        ):
            return
        applied = step(
            "let",
            variable=new.name,
            value=part,
            range=short_range(engine.normal(goal.domain).ranges.of(part)),
            facts=[[gap, SIGNS[">="]], [-gap + 1, SIGNS[">"]]],
            expr=goal.expr.replaced({part: new}),
        )
        yield partial(engine.by, goal, applied, engine.to_depth(task.depth - 1))


def by_remainders(engine: Engine, task: Task) -> Attempts:
    """For the rounding of a polynomial in an integer n, write n = mq + r and take each remainder r in turn."""
    goal = task.goal
    moduli: dict[str, int] = {}
    for part in _roundings(goal):
        polynomial = engine.normal(goal.domain).of(part.args[0])
        if all(goal.domain.is_integer(poly.monomial_expr(monomial)) for monomial in polynomial):
            for monomial, coefficient in polynomial.items():
                for atom, _ in monomial:
                    if atom.op == "var" and coefficient.denominator > 1:
                        moduli[atom.name] = lcm(moduli.get(atom.name, 1), coefficient.denominator)
    for name, modulus in list(moduli.items())[:1]:
        if modulus <= _LARGEST_MODULUS:
            yield partial(_with_a_quotient, engine, task, variable(name), modulus)


def _with_a_quotient(engine: Engine, task: Task, dividend: Expr, modulus: int) -> Proof | None:
    goal = task.goal
    quotient = variable(fresh_name(goal.domain))
    remainders = Interval(Fraction(0), Fraction(modulus - 1))
    rounded = make("floor", dividend / modulus)

    def with_a_remainder(wider: Goal) -> Proof | None:
        remainder = variable(fresh_name(wider.domain))
        renaming = Renaming(
            dividend - quotient * modulus, {dividend: quotient * modulus + remainder}, remainders
        )
        each = partial(value_by_value, engine, remainder.name, engine.to_depth(task.depth - 1))
        return renamed(engine, renaming, each, wider)

    applied = step(
        "let",
        variable=quotient.name,
        value=rounded,
        range=goal.domain.enclose(rounded),
        facts=[[dividend - quotient * modulus, remainders]],
        expr=goal.expr,
    )
    return engine.by(goal, applied, with_a_remainder)


def in_the_facts(engine: Engine, task: Task) -> Attempts:
    """From i <= floor(x) learn that i <= x, and likewise for a ceiling, if the goal has no such part."""
    goal = task.goal
    domain = goal.domain
    own = set(goal.expr.parts())
    for one in engine.sampler.constraints(domain, goal.expr.variables):
        for term in forms.summands(one.expr):
            part = term if term.op == "floor" else -term
            name = "floor-at-most" if part is term else "ceil-at-least"
            if not name.startswith(part.op) or name not in engine.theorems or part in own:
                continue
            relaxed = one.expr.substituted({part: part.args[0]})
            if relaxed not in domain.facts and not engine.normal(domain).ranges.holds(relaxed, one.relation):
                (rounding,) = engine.theorems[name].conclusions
                gap = rounding.difference.replaced({variable("x"): part.args[0]})
                adding = engine.then(
                    step("linear", multipliers=[[Fraction(one.sign), one.fact], [Fraction(1), gap]])
                )
                way = engine.then(step("apply", name=name, values={"x": part.args[0]}), adding)
                applied = step("have", expr=relaxed, range=SIGNS[one.relation])
                yield partial(engine.by, goal, applied, way, engine.to_depth(task.depth))
