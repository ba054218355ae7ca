"""Reading what the facts say: a goal that restates one, a box that breaks one, and what else follows."""

from fractions import Fraction
from functools import partial
from math import inf

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, make, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval
from certlll_checkers.symbolic.normal_form import NormalForm

from ..engine import Attempts, Engine, Task, Way, free_variables
from ..forms import iterated_parts, without_positive_factors
from ..solving import Inequality, inequalities
from ..steps import Proof, step
from .linear import by_multipliers

INTEGER_GAP = "integer-gap"
"""The lemma that a positive integer is at least 1."""


def restated(engine: Engine, goal: Goal) -> Proof | None:
    """If the goal is a positive multiple of a fact."""
    normal = engine.normal(goal.domain)
    known = inequalities(goal.domain, with_sums=bool(iterated_parts(goal.expr)))
    related = [one for one in known if one.expr.variables & goal.expr.variables]
    if not related:
        return None
    factor, rest = without_positive_factors(normal, goal.expr)
    for one in related:
        fact_factor, fact_rest = without_positive_factors(normal, one.expr)
        if fact_rest is rest and (one.is_strict or goal.relation != ">"):
            exactly_it = partial(by_its_fact, engine, one)
            if factor is fact_factor:
                return exactly_it(goal)
            return engine.by(goal, step("divide", by=factor / fact_factor, expr=one.expr), exactly_it)
    return None


def by_its_fact(engine: Engine, one: Inequality, goal: Goal) -> Proof | None:
    return engine.by(goal, step("linear", multipliers=[[Fraction(one.sign), one.fact]]))


def refuting(engine: Engine, one: Inequality, goal: Goal, way: Way) -> Proof | None:
    """Close any goal, given a way to show that this side of a fact fails on the domain."""

    def absurd(inner: Goal) -> Proof | None:
        return engine.by(inner, step("absurd", expr=one.expr), way)

    known = goal.domain.facts.get(one.expr)
    if known is not None and known.satisfies(one.relation):
        return absurd(goal)
    as_a_fact = step("have", expr=one.expr, range=SIGNS[one.relation])
    return engine.by(goal, as_a_fact, partial(by_its_fact, engine, one), absurd)


def contradiction(engine: Engine, goal: Goal, names: frozenset[str]) -> Proof | None:
    """If a fact about these variables evidently fails on the whole box."""
    related = [one for one in inequalities(goal.domain) if one.expr.variables & names]
    box = engine.normal(Domain(goal.domain.box, goal.domain.integers)) if related else None
    for one in related:
        if box is not None and _fails(box, one):
            return refuting(engine, one, goal, engine.evident)
    return None


def _fails(box: NormalForm, one: Inequality) -> bool:
    return box.ranges.holds(-one.expr, ">=" if one.is_strict else ">")


def empty_domain(engine: Engine, task: Task) -> Attempts:
    """No sample meets the facts, so try to refute one of them from the others."""
    goal = task.goal
    for one in reversed(list(inequalities(goal.domain))):
        yield partial(
            refuting, engine, one, goal, lambda rest: engine.evident(rest) or by_multipliers(engine, rest)
        )
    for one in reversed(list(inequalities(goal.domain))) if task.depth > 0 else ():
        yield partial(refuting, engine, one, goal, engine.to_depth(task.depth - 1))


def cut(
    engine: Engine, goal: Goal, name: str, at: Fraction, below: Way, above: Way, *, joins_below: bool
) -> Proof | None:
    """Divide a range in two parts that do not overlap. The point itself goes below, or else above."""
    if name in goal.domain.integers:
        last_below = Interval(-inf, at, False, not joins_below).integers().high
        return engine.by(goal, step("split", variable=name, at=last_below), below, above)
    lower = Interval(-inf, at, False, not joins_below)
    upper = Interval(at, inf, joins_below)

    def narrowed(values: Interval, way: Way) -> Way:
        return lambda part: engine.by(part, step("narrow", variable=name, range=values), way)

    ways = [narrowed(lower, below), narrowed(upper, above)]
    if joins_below:
        return engine.by(goal, step("cases", expr=number(at) - variable(name)), *ways)
    return engine.by(goal, step("cases", expr=variable(name) - at), *reversed(ways))


def signs_of_bases(engine: Engine, task: Task) -> Attempts:
    """Record that a denominator or the base of a power is positive. The laws of powers and of division need it."""
    goal = task.goal
    ranges = engine.normal(goal.domain).ranges
    constraints = engine.sampler.constraints(goal.domain, goal.expr.variables) if goal.domain.facts else []
    bases = [part.args[0] for part in goal.expr.parts() if part.op == "pow" and part.args[1].variables]
    bases = [*(part.args[0] for base in bases for part in base.parts() if _is_a_quotient(part)), *bases]
    for one in constraints:
        bases += [part.args[0] for part in one.expr.parts() if _is_a_quotient(part)]
    for base in dict.fromkeys(bases):
        if base.op == "var" or base is goal.expr or ranges.holds(base, "!="):
            continue
        positive = Goal(goal.domain, base, ">")
        if engine.plausible(positive) and not engine.is_tight(positive) and engine.side(positive):
            applied = step("have", expr=base, range=SIGNS[">"])
            yield partial(engine.by, goal, applied, engine.side, engine.to_depth(task.depth))


def _is_a_quotient(part: Expr) -> bool:
    return part.op == "pow" and part.args[1].op == "num" and part.args[1].value < 0


def full_binomials(engine: Engine, task: Task) -> Attempts:
    """Record that k <= n, where that can be shown: C(n, k) is then evidently positive."""
    goal = task.goal
    ranges = engine.normal(goal.domain).ranges
    for part in goal.expr.parts():
        if part.op == "binomial" and part.args[1].variables:
            rest = Goal(goal.domain, part.args[0] - part.args[1], ">=")
            if not ranges.holds(rest.expr, ">=") and engine.plausible(rest) and engine.side(rest):
                applied = step("have", expr=rest.expr, range=SIGNS[">="])
                yield partial(engine.by, goal, applied, engine.side, engine.to_depth(task.depth))


def whole_gaps(engine: Engine, task: Task) -> Attempts:
    """A fact that an integer is positive says that it is at least 1."""
    goal = task.goal
    if INTEGER_GAP not in engine.theorems:
        return
    ranges = engine.normal(goal.domain).ranges
    for one in engine.sampler.constraints(goal.domain, goal.expr.variables):
        if one.is_strict and goal.domain.is_integer(one.expr) and not ranges.holds(one.expr - 1, ">="):
            applied = step("apply", name=INTEGER_GAP, values={"n": one.expr})
            yield partial(engine.by, goal, applied, partial(restated, engine), engine.to_depth(task.depth))


def bounds_on(
    engine: Engine, domain: Domain, name: str, side: int, *, curved: bool = False
) -> list[tuple[Expr, bool]]:
    """Expressions that the variable is at least (side 1) or at most (side -1), each with whether strictly.

    With `curved`, also those from facts that are not linear in it.
    """
    found = []
    for one in inequalities(domain):
        root = engine.sampler.root(domain, one.expr, name) if name in one.expr.variables else None
        if root is None or root.value.op == "num" or not (root.is_linear or curved):
            continue
        if engine.normal(domain).ranges.holds(root.slope * side, ">"):
            found.append((root.value, one.is_strict))
    values = engine.normal(domain).ranges.of(variable(name)) if domain.facts else domain.box[name]
    end, is_open = (values.low, values.low_open) if side > 0 else (values.high, values.high_open)
    if isinstance(end, Fraction):
        found.append((number(end), is_open))
    return list(dict.fromkeys(found))


def projections(engine: Engine, task: Task) -> Attempts:
    """A variable that has left the goal still says that its lower bounds are below its upper ones."""
    goal = task.goal
    domain = goal.domain
    constraints = engine.sampler.constraints(domain, goal.expr.variables)
    absent = frozenset[str]().union(*(one.expr.variables for one in constraints)) - goal.expr.variables
    for name in sorted(absent):
        for low, low_strict in bounds_on(engine, domain, name, 1):
            for high, high_strict in bounds_on(engine, domain, name, -1):
                gap = engine.normalized(domain, high - low)
                relation = ">" if low_strict or high_strict else ">="
                is_new = gap not in domain.facts and not engine.normal(domain).ranges.holds(gap, relation)
                if is_new and gap.variables & goal.expr.variables and not gap.variables & absent:
                    sides = [(variable(name) - low, low_strict), (high - variable(name), high_strict)]
                    applied = step("have", expr=gap, range=SIGNS[relation])
                    way = partial(_by_adding, engine, sides)
                    yield partial(engine.by, goal, applied, way, engine.to_depth(task.depth))


def _by_adding(engine: Engine, sides: list[tuple[Expr, bool]], goal: Goal, done: int = 0) -> Proof | None:
    """The goal is the sum of some expressions, each of which restates a fact or the box."""
    if done == len(sides):
        return engine.by(goal, step("linear", multipliers=[[Fraction(1), expr] for expr, _ in sides]))
    expr, is_strict = sides[done]
    return engine.by(
        goal,
        step("have", expr=expr, range=SIGNS[">" if is_strict else ">="]),
        lambda side: engine.evident(side) or restated(engine, side),
        partial(_by_adding, engine, sides, done=done + 1),
    )


def equations(engine: Engine, task: Task) -> Attempts:
    """Put in a variable's value from a fact that fixes it.

    Each equation removes the same variable every time, so that two cannot replace each other in turn.
    """
    goal = task.goal
    domain = goal.domain
    for fact in domain.facts if task.depth >= 0 else ():
        value = engine.normal(domain).ranges.of(fact).exact if fact.variables & goal.expr.variables else None
        if value is None or iterated_parts(fact):
            continue
        last_first = free_variables(domain, fact)[::-1]
        reals_first = sorted(last_first, key=domain.integers.__contains__)
        for name in reals_first:
            root = engine.sampler.root(domain, fact - value, name)
            if root is None or not root.is_linear:
                continue
            if name in goal.expr.variables:
                equal = partial(_equal_by, engine, fact - value, root.slope)
                applied = step("substitute", part=variable(name), by=root.value)
                yield partial(engine.by, goal, applied, equal, engine.to_depth(task.depth - 1))
            break


def _equal_by(engine: Engine, zero: Expr, slope: Expr, goal: Goal) -> Proof | None:
    def product(known: Goal) -> Proof | None:
        return engine.by(known, step("rewrite", expr=make("mul", zero, slope**-1)), engine.evident)

    return engine.evident(goal) or engine.by(goal, step("have", expr=zero, range=SIGNS["=="]), product)
