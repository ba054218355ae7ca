"""The rules that rest on the mean value theorem."""

from dataclasses import replace
from fractions import Fraction

from ...errors import require
from ...limits import Deadline
from ..domain import Domain
from ..expression import decode, derivative, variable
from ..goal import Goal
from ..interval import NOT_NEGATIVE, POSITIVE, Interval
from ..normal_form import normal_form
from .fields import Fields, fresh_name, require_identity


def monotone(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """The mean value theorem: f grows as `variable` moves away from the end `from` of its range.

    The premises take the variable as real, and do without the facts that mention it.

    Side conditions: ~ is > or >=. The end is finite, and is not the whole range. With `strictly`, it is open.
    Premises:
        1. f is defined on the range, with that end included. So it is continuous there.
        2. At that end f ~ 0, or with `strictly` f >= 0.
        3. Inside the range, the derivative of f is defined.
        4. Inside the range, the derivative away from that end is >= 0, or with `strictly` > 0.
    Conclusion: f ~ 0 on D.
    """
    require(goal.relation in (">", ">="), "the goal is no inequality")
    name = step["variable"].choice(goal.domain.box)
    from_low = step["from"].choice(["low", "high"]) == "low"
    values = goal.domain.box[name]
    if from_low:
        end = values.low
        end_is_open = values.low_open
        with_end = replace(values, low_open=False)
    else:
        end = values.high
        end_is_open = values.high_open
        with_end = replace(values, high_open=False)
    require(
        isinstance(end, Fraction) and values.low < values.high, "the range has no such end, or is one point"
    )
    strictly = step["strictly"].flag()
    require(
        end_is_open or not strictly,
        "the end belongs to the range, so the inequality must hold there as it stands",
    )
    facts = {expr: known for expr, known in goal.domain.facts.items() if name not in expr.variables}
    relaxed = Domain(goal.domain.box, goal.domain.integers - {name}, facts)
    at_end = relaxed.with_range(name, Interval(end, end))
    inside = relaxed.with_range(name, replace(values, low_open=True, high_open=True))
    slope = derivative(goal.expr, name)
    return [
        Goal(relaxed.with_range(name, with_end), goal.expr, "defined"),
        Goal(at_end, goal.expr, ">=" if strictly else goal.relation),
        Goal(inside, goal.expr, ">=").defined(slope),  # by the first premise, f is defined there
        Goal(inside, slope if from_low else -slope, ">" if strictly else ">="),
    ]


def slide(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Replace `value` by a `bound` on the safe side. `expr` is f as a function F(t) of a new real `variable` t.

    The text is for a bound on the `side` "below". For one "above", turn the inequalities of 2 and 5 around.

    Side conditions: ~ is > or >=. The name is new. F(`value`) = f wherever both are defined on D.
    Premises:
        1. `value` is defined, and so is `bound`.
        2. `value` >= `bound`, or with `strictly` >.
        3. For t from `bound` to `value`, F is defined. So it is continuous there.
        4. For t strictly between them, F' is defined.
        5. There F' >= 0, or with `strictly` F' > 0.
        6. F(`bound`) ~ 0, or with `strictly` F(`bound`) >= 0.
    Conclusion: f ~ 0 on D.
    """
    require(goal.relation in (">", ">="), "the goal is no inequality")
    domain = goal.domain
    name = fresh_name(goal, step["variable"])
    t = variable(name)
    value = decode(step["value"], domain.box)
    bound = decode(step["bound"], domain.box)
    function = decode(step["expr"], {**domain.box, name: None})
    is_below = step["side"].choice(["below", "above"]) == "below"
    sign = ">" if step["strictly"].flag() else ">="
    require_identity(goal, function.replaced({t: value}), deadline)

    low, high = (bound, value) if is_below else (value, bound)
    ranges = normal_form(domain, deadline).ranges
    span = replace(ranges.of(low), high=ranges.of(high).high, high_open=ranges.of(high).high_open)
    require(not span.is_empty, "the bound is on the other side")
    closed = domain.with_range(name, span).with_fact(t - low, NOT_NEGATIVE).with_fact(high - t, NOT_NEGATIVE)
    inside = closed.with_range(name, replace(span, low_open=True, high_open=True))
    inside = inside.with_fact(t - low, POSITIVE).with_fact(high - t, POSITIVE)
    slope = derivative(function, name)
    return [
        goal.defined(value),
        goal.defined(bound),
        Goal(domain, high - low, sign),
        goal.on(closed).defined(function),
        Goal(inside, function, ">=").defined(slope),  # by the third premise, F is defined there
        Goal(inside, slope if is_below else -slope, sign),
        Goal(domain, function.replaced({t: bound}), ">=" if sign == ">" else goal.relation),
    ]
