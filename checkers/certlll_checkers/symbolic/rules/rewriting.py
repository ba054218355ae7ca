"""The rules that put another expression in the place of the goal's."""

from dataclasses import replace
from fractions import Fraction

from ...errors import require
from ...limits import Deadline
from ..expression import decode, log, variable
from ..goal import Goal
from ..interval import POSITIVE, Interval
from ..lemmas import LEMMAS
from ..parser import parse_chain, parse_expression
from ..simplify import simplified
from .fields import Fields, fresh_name, interval_of, require_identity

_THETA_RANGE = Interval(Fraction(0), Fraction(1), high_open=True)


def rewrite(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Replace the expression by an identical one.

    Side condition: f = `expr` wherever both are defined on D.
    Premises: `expr` is defined; `expr` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    other = decode(step["expr"], goal.domain.box)
    require_identity(goal, other, deadline)
    return [goal.defined(other), replace(goal, expr=other)]


def simplify(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Apply the laws of logarithms and powers whose conditions are evident.

    Premise: g ~ 0, where g is f as `simplified` leaves it. That is defined and equal to f on D.
    Conclusion: f ~ 0 on D.
    """
    return [replace(goal, expr=simplified(goal.expr, goal.domain, deadline))]


def logarithms(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Compare two positive expressions by their logarithms.

    Side condition: f = `large` - `small` wherever both sides are defined on D.
    Premises: `large` is defined and positive; `small` is defined and positive; log `large` - log `small` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    large = decode(step["large"], goal.domain.box)
    small = decode(step["small"], goal.domain.box)
    require_identity(goal, large - small, deadline)
    return [
        *goal.bounds(large, POSITIVE),
        *goal.bounds(small, POSITIVE),
        replace(goal, expr=log(large) - log(small)),
    ]


def let(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Let a new `variable` stand for `value`, and restate the goal for all its values in `range`.

    The new domain is D with that variable and with `facts`, a list of expressions and their intervals. The
    variable is an integer if `value` evidently is.

    Side conditions: the name is new. With `value` for the variable, `expr` = f wherever both are defined on D.
    Premises:
        1. `value` is defined and lies in `range`.
        2. With `value` for the variable, each of `facts` is defined and lies in its interval.
        3. On the new domain, `expr` is defined.
        4. On the new domain, `expr` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    name = fresh_name(goal, step["variable"])
    value = decode(step["value"], goal.domain.box)
    values = interval_of(step["range"])
    meaning = {variable(name): value}
    domain = goal.domain
    if domain.is_integer(value):
        domain = replace(domain, integers=domain.integers | {name})
    domain = domain.with_range(name, values)
    premises = goal.bounds(value, values)
    require(not domain.box[name].is_empty, "the range holds no integer")
    for fact in step["facts"].items():
        expr_node, range_node = fact.items(2)
        expr = decode(expr_node, domain.box)
        known = interval_of(range_node)
        premises += goal.bounds(expr.replaced(meaning), known)
        domain = domain.with_fact(expr, known)
    restated = decode(step["expr"], domain.box)
    require_identity(goal, restated.replaced(meaning), deadline)
    wider = goal.on(domain)
    return [*premises, wider.defined(restated), replace(wider, expr=restated)]


def lemma(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Replace the part `expr` of f by the formula of the lemma `name`, with a new `variable` as its θ.

    Side conditions: the name is new. `expr` is a part of f, and applies the function that the lemma is about.
    Premises: those of the lemma; then, for every θ in [0, 1), the new expression is defined, and is ~ 0.
    Conclusion: f ~ 0 on D.
    """
    cited = LEMMAS[step["name"].choice(LEMMAS)]
    term = decode(step["expr"], goal.domain.box)
    name = fresh_name(goal, step["variable"])
    require(
        term.op == cited.op and term in set(goal.expr.parts()),
        "the lemma is not about such a part of the goal",
    )
    names = {"θ": variable(name), **dict(zip("ab", term.args, strict=False))}
    wider = goal.on(goal.domain.with_range(name, _THETA_RANGE))
    restated = goal.expr.replaced({term: parse_expression(cited.formula, names)})
    premises = [Goal(goal.domain, parse_chain(text, names)[0].difference, ">=") for text in cited.premises]
    return [*premises, wider.defined(restated), replace(wider, expr=restated)]


def substitute(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Replace each occurrence of `part` in f by an equal expression.

    Side condition: `part` is a part of f.
    Premises: `by` is defined; `part` - `by` == 0; the new expression is ~ 0.
    Conclusion: f ~ 0 on D.
    """
    part = decode(step["part"], goal.domain.box)
    by = decode(step["by"], goal.domain.box)
    require(part in set(goal.expr.parts()), "the goal has no such part")
    equal = Goal(goal.domain, part - by, "==")
    return [goal.defined(by), equal, replace(goal, expr=goal.expr.replaced({part: by}))]


def divide(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Cancel a positive factor.

    Side condition: f = `by` * `expr` wherever both sides are defined on D.
    Premises: `by` is defined and positive; `expr` is defined; `expr` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    factor = decode(step["by"], goal.domain.box)
    rest = decode(step["expr"], goal.domain.box)
    require_identity(goal, factor * rest, deadline)
    return [*goal.bounds(factor, POSITIVE), goal.defined(rest), replace(goal, expr=rest)]
