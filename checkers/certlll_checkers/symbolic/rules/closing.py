"""The rules that close a goal, by enclosing its expression or by asking z3."""

from math import inf

from ...errors import require
from ...limits import Deadline
from .. import taylor as taylor_model
from ..domain import BITS
from ..expression import decode
from ..goal import Goal
from ..interval import Interval
from ..normal_form import normal_form
from ..series import Expander
from .fields import Fields, precision

MOST_ORDER = 40  # of a Taylor model or a series; the work grows with its square


def interval(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal by interval arithmetic.

    Side condition: every member of the enclosure of f on D, to `bits` bits, is ~ 0.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    bits = precision(step)
    _enclose_parts(goal, bits, deadline)
    require(goal.domain.holds(goal.expr, goal.relation, bits), "interval arithmetic does not show the sign")
    return []


def _enclose_parts(goal: Goal, bits: int, deadline: Deadline) -> None:
    """Let the domain enclose the parts one at a time, to look at the clock between them. It keeps the results."""
    for part in goal.expr.parts():
        deadline.check()
        goal.domain.enclose(part, bits)


def series(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal by its normal form, with each function expanded to `order` terms and a remainder.

    At order 0 nothing is expanded, and the atoms listed in `keep` never are.

    Side condition: the normal form is 0, and ~ allows that; or every member of its enclosure on D is ~ 0.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    order = step["order"].integer(0, MOST_ORDER)
    kept = [decode(node, goal.domain.box) for node in step["keep"].items()] if "keep" in step else []
    bits = precision(step)
    if bits > BITS:
        _enclose_parts(goal, bits, deadline)
    normal = normal_form(goal.domain, deadline, bits)
    if order > 0:
        values = Expander(normal, order, kept).enclose(goal.expr)
    else:
        values = normal.ranges.of(goal.expr)
        if not values.satisfies(goal.relation) and normal.is_zero(normal.of(goal.expr)):
            values = Interval.point(0)
    require(values.satisfies(goal.relation), "the series does not show the sign")
    return []


def taylor(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal by a Taylor model in `variable` around `center`, with `order` terms and a remainder.

    Coefficients that are exactly 0 drop out, so a goal may be tight at a center that is an end of the range.

    Side conditions: the range is bounded, and holds `center` or ends in it. f is evidently smooth on the closed
        range. Every member of the model's enclosure is ~ 0.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    name = step["variable"].choice(goal.domain.box)
    center = step["center"].rational()
    order = step["order"].integer(1, MOST_ORDER)
    span = goal.domain.box[name]
    require(
        -inf < span.low <= center <= span.high < inf, "the range is unbounded, or the center is outside it"
    )
    values = taylor_model.enclose(goal.expr, goal.domain, name, center, order, precision(step), deadline)
    require(values.satisfies(goal.relation), "the Taylor model does not show the sign")
    return []


def linear(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal as a combination of facts. `multipliers` lists pairs of a rational λ and a fact's expression F.

    Side condition: the enclosure of f - Σ λF in normal form, plus Σ λ times the interval of each fact, is ~ 0.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    rest = goal.expr
    combination = Interval.point(0)
    for pair in step["multipliers"].items():
        deadline.check()
        multiplier_node, fact_node = pair.items(2)
        multiplier = multiplier_node.rational()
        fact = decode(fact_node, goal.domain.box)
        require(fact in goal.domain.facts, "a multiplier belongs to no fact")
        rest -= fact * multiplier
        combination += Interval.point(multiplier) * goal.domain.facts[fact]
    normal = normal_form(goal.domain, deadline)
    values = Interval.point(0) if normal.is_zero(normal.of(rest)) else normal.ranges.of(rest)
    require((values + combination).satisfies(goal.relation), "the combination does not show the sign")
    return []


def z3(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal by trusting z3.

    Side condition: z3 finds the goal's negation unsatisfiable, as a polynomial problem over the reals.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    from ...smt_solver import is_unsatisfiable
    from ..polynomial_smt import script_for

    script = script_for(goal.domain, goal.expr, goal.relation)
    require(is_unsatisfiable(script, deadline), "z3 does not confirm the goal")
    return []
