"""What several rules read from a step, and the test of identity that they share."""

from contextlib import suppress
from math import inf

from ...errors import require
from ...limits import Deadline
from ...readers.strict_json import Node
from ..algebra import Algebra
from ..domain import BITS
from ..expression import Expr
from ..goal import Goal
from ..interval import Interval
from ..normal_form import FAILURES, normal_form
from ..parser import is_name
from ..simplify import simplified

MOST_BITS = 16_384  # the precision that a step may ask for; it bounds the time of one exp or log

Fields = dict[str, Node]


def precision(step: Fields) -> int:
    return step["bits"].integer(BITS, MOST_BITS) if "bits" in step else BITS


def interval_of(node: Node) -> Interval:
    """Read [bracket, low, high, bracket], with null for an infinite end."""
    left, low, high, right = node.items(4)
    values = Interval(
        low=-inf if low.value is None else low.rational(),
        high=inf if high.value is None else high.rational(),
        low_open=left.choice(["(", "["]) == "(",
        high_open=right.choice([")", "]"]) == ")",
    )
    require(not values.is_empty, "an interval is empty")
    return values


def fresh_name(goal: Goal, node: Node) -> str:
    """Read the name of a variable that the goal's domain does not have."""
    name = node.text()
    require(is_name(name) and name not in goal.domain.box, "the new variable's name is not free")
    return name


def require_identity(goal: Goal, other: Expr, deadline: Deadline) -> None:
    """Require that the goal's expression equals the other at each point of the domain where both are defined.

    Each of the three tests finds identities that the others miss.
    """
    difference = goal.expr - other
    normal = normal_form(goal.domain, deadline)
    with suppress(*FAILURES):
        if other is goal.expr or normal.is_zero(normal.of(difference)):
            return
    if Algebra(deadline).value(difference) != 0:
        difference = simplified(difference, goal.domain, deadline)
        require(Algebra(deadline).value(difference) == 0, "the two expressions are not found to be identical")
