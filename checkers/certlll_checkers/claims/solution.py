"""Claim `solution`: an assignment avoids every bad event."""

from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..errors import Rejected
from ..instance import Instance
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context
from .established import Established, counted


@dataclass(frozen=True)
class Solution(Established):
    variables: int
    events: int
    cost: Fraction | None
    """None if there are no auxiliary events."""

    def words(self) -> str:
        cost = "" if self.cost is None else f", at cost {exactly(self.cost)}"
        return (
            f"the assignment of {counted(self.variables, 'variable')} avoids every bad event "
            f"({self.events:,} distinct){cost}."
        )


def configuration(node: Node, instance: Instance) -> list[int]:
    """Require one value of positive probability for each variable."""
    values = node.integers(0, limits.VALUES - 1, len(instance.space))
    variable = instance.first_impossible(values)
    if variable is not None:
        name = instance.variable_name(variable)
        raise Rejected(f"variable {name} cannot take the value {values[variable]}")
    return values


def claimed_solution(context: Context) -> list[int]:
    """The assignment of the certificate's claim `solution`, for the claims that speak of it."""
    return configuration(context.claim("solution").get("assignment"), context.instance)


def check(claim: Node, context: Context) -> Solution:
    instance = context.instance
    values = configuration(claim.fields("kind", "assignment")["assignment"], instance)
    event = instance.first_occurring(values)
    if event is not None:
        raise Rejected(f"the assignment does not avoid {instance.event_name(event)}")
    cost = instance.cost(values) if instance.auxiliary else None
    return Solution(len(values), len(instance.events), cost, setting=context.events_setting)
