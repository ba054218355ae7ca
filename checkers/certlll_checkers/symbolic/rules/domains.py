"""The rules that keep the expression, and divide the domain or add facts to it."""

from dataclasses import replace
from math import inf

from ...errors import require
from ...limits import Deadline
from ..expression import decode, unused_name, variable
from ..goal import Goal
from ..interval import NOT_NEGATIVE, POSITIVE, SIGNS, Interval
from ..theorems import Theorems
from .fields import Fields, interval_of


def conditions(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Reduce being defined to signs.

    Side conditions: the arguments of factorials and binomials are evidently integers. Each infinite sum or
        product is known to be defined, or is a part of a fact.
    Premises: the signs that logarithms, powers, factorials and binomials in f need of their arguments, inner
        parts first, except those that interval arithmetic shows. Among them, for each other sum or product,
        that its term is defined at each index.
    Conclusion: f is defined on D.
    """
    premises = []
    for expr, relation in goal.domain.conditions(goal.expr, goal.known):
        if relation != "defined":
            premises.append(Goal(goal.domain, expr, relation))
        elif not goal.knows(expr):
            require(not expr.is_infinite, "nothing shows that an infinite sum or product converges")
            index = unused_name("i", goal.domain.box)
            each = goal.on(goal.domain.with_index(index, *goal.domain.index_range(expr)))
            premises.append(each.defined(expr.term(variable(index))))
    return premises


def split(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Cut a variable's range in two.

    Side condition: `at` is inside the range of `variable`. For an integer it may be the lower end.
    Premises: the goal where `variable` <= `at`; the goal where `variable` >= `at`, or for an integer > `at`.
    Conclusion: the goal, of either kind, on D.
    """
    name = step["variable"].choice(goal.domain.box)
    at = step["at"].rational()
    values = goal.domain.box[name]
    is_integer = name in goal.domain.integers
    require(
        values.low < at < values.high or (is_integer and values.low <= at < values.high),
        "the cut is outside the range",
    )
    lower = values & Interval(-inf, at)
    upper = values & Interval(at, inf, low_open=is_integer)
    return [goal.on(goal.domain.with_range(name, half)) for half in (lower, upper)]


def cases(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Distinguish the signs of an expression.

    Premises: `expr` is defined; the goal where `expr` >= 0; the goal where `expr` < 0.
    Conclusion: the goal, of either kind, on D.
    """
    expr = decode(step["expr"], goal.domain.box)
    return [
        goal.defined(expr),
        goal.on(goal.domain.with_fact(expr, NOT_NEGATIVE)),
        goal.on(goal.domain.with_fact(expr, -POSITIVE)),
    ]


def have(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Prove a fact, and then use it.

    Premises: `expr` is defined; it keeps to each finite end of `range`; the goal where it lies in `range`.
    Conclusion: the goal, of either kind, on D.
    """
    expr = decode(step["expr"], goal.domain.box)
    values = interval_of(step["range"])
    return [*goal.bounds(expr, values), goal.on(goal.domain.with_fact(expr, values))]


def absurd(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Show that the domain has no point.

    Side condition: a fact of D says that `expr` >= 0, or that `expr` > 0.
    Premise: the opposite, `expr` < 0 or `expr` <= 0, on D with that fact weakened to "`expr` is defined".
    Conclusion: the goal, of either kind, on D.
    """
    expr = decode(step["expr"], goal.domain.box)
    facts = goal.domain.facts
    require(expr in facts and facts[expr].satisfies(">="), "no fact says that the expression is at least 0")
    weakened = replace(goal.domain, facts={**facts, expr: Interval()})
    return [Goal(weakened, -expr, ">=" if facts[expr].satisfies(">") else ">")]


def narrow(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Prove bounds on a variable, and make them part of its range.

    Side condition: the narrowed range is not empty.
    Premises: `variable` is defined; it keeps to each finite end of `range`; the goal on the narrowed range.
    Conclusion: the goal, of either kind, on D.
    """
    name = step["variable"].choice(goal.domain.box)
    values = interval_of(step["range"])
    narrowed = goal.domain.with_range(name, goal.domain.box[name] & values)
    require(not narrowed.box[name].is_empty, "the narrowed range is empty")
    return [*goal.bounds(variable(name), values), goal.on(narrowed)]


def induction(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Induction on the integer `variable` n, from the lower end a of its range.

    Side conditions: ~ is >, >= or ==. The range has more than one point, and a is finite.
    Premises:
        1. f ~ 0 where n = a.
        2. Where n > a, each fact that mentions n is defined and holds at n - 1. So that point is in D too.
        3. f ~ 0 where n > a and f(n - 1) ~ 0.
    Conclusion: f ~ 0 on D.
    """
    domain = goal.domain
    name = step["variable"].choice(domain.box)
    require(name in domain.integers, "the variable is no integer")
    span = domain.box[name]
    require(goal.relation in SIGNS, "the goal's relation allows no induction")
    require(-inf < span.low < span.high, "the range has no least member, or no other")
    later = goal.on(domain.with_range(name, Interval(span.low + 1, span.high)))
    previous = {variable(name): variable(name) - 1}
    premises = [goal.on(domain.with_range(name, Interval(span.low, span.low)))]
    for fact, known in domain.facts.items():
        if name in fact.variables:
            premises += later.bounds(fact.replaced(previous), known)
    hypothesis = later.domain.with_fact(goal.expr.replaced(previous), SIGNS[goal.relation])
    return [*premises, goal.on(hypothesis)]


def apply(goal: Goal, step: Fields, theorems: Theorems) -> list[Goal]:
    """Use the theorem `name`, with the expressions in `values` for its variables.

    Side condition: the value of each of its integers is evidently an integer.
    Premises: each value is defined; each assumption is defined and holds; the goal with the conclusions as facts.
    Conclusion: the goal, of either kind, on D.
    """
    theorem = theorems[step["name"].choice(theorems)]
    nodes = step["values"].fields(*theorem.integers, *theorem.reals)
    values = {variable(name): decode(node, goal.domain.box) for name, node in nodes.items()}
    whole = all(goal.domain.is_integer(values[variable(name)]) for name in theorem.integers)
    require(whole, "the value of an integer is not evidently an integer")
    premises = list(map(goal.defined, values.values()))
    for assumption in theorem.assumptions:
        instance = assumption.difference.replaced(values)
        premises += [goal.defined(instance), Goal(goal.domain, instance, assumption.relation)]
    domain = goal.domain
    for conclusion in theorem.conclusions:
        domain = domain.with_fact(conclusion.difference.replaced(values), SIGNS[conclusion.relation])
    return [*premises, goal.on(domain)]
