"""Claim `solution`: an assignment avoids every bad event."""

from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..errors import Rejected
from ..instance import Instance
from ..permutations import Permuted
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
    permutations: int = 0

    def words(self) -> str:
        cost = "" if self.cost is None else f", at cost {exactly(self.cost)}"
        forming = f", with distinct values within {counted(self.permutations, 'permutation')},"
        return (
            f"the assignment of {counted(self.variables, 'variable')}{forming if self.permutations else ''} "
            f"avoids every bad event "
            f"({self.events:,} distinct){cost}."
        )


def configuration(node: Node, instance: Instance) -> list[int]:
    """Require one value of positive probability for each variable, and distinct ones within a permutation."""
    values = node.integers(0, limits.VALUES - 1, len(instance.space))
    variable = instance.first_impossible(values)
    if variable is not None:
        name = instance.variable_name(variable)
        is_repeated = instance.space[variable].weight(values[variable]) > 0
        cause = ", which an earlier variable of its permutation has" if is_repeated else ""
        raise Rejected(f"variable {name} cannot take the value {values[variable]}{cause}")
    return values


def claimed_solution(context: Context) -> list[int]:
    """The assignment of the certificate's claim `solution`, for the claims that speak of it."""
    return configuration(context.claim("solution").get("assignment"), context.any_instance)


def check(claim: Node, context: Context) -> Solution:
    instance = context.any_instance
    values = configuration(claim.fields("kind", "assignment")["assignment"], instance)
    event = instance.first_occurring(values)
    if event is not None:
        raise Rejected(f"the assignment does not avoid {instance.event_name(event)}")
    cost = instance.cost(values) if instance.auxiliary else None
    permutations = len(set(instance.first.values())) if isinstance(instance, Permuted) else 0
    return Solution(len(values), len(instance.events), cost, permutations, setting=context.events_setting)
