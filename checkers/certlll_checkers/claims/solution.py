"""Claim `solution`: an assignment avoids every bad event."""

from .. import limits
from ..errors import Rejected
from ..instance import Instance
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context, counted


def configuration(node: Node, instance: Instance) -> list[int]:
    """Require one value of positive probability for each variable."""
    values = node.integers(0, limits.VALUES - 1, len(instance.space))
    if (variable := instance.first_impossible(values)) is not None:
        raise Rejected(
            f"variable {instance.variable_name(variable)} cannot take the value {values[variable]}"
        )
    return values


def check(claim: Node, context: Context) -> str:
    instance = context.instance
    values = configuration(claim.fields("kind", "assignment")["assignment"], instance)
    if (event := instance.first_occurring(values)) is not None:
        raise Rejected(f"the assignment does not avoid {instance.event_name(event)}")
    cost = f", at cost {exactly(instance.cost(values))}" if instance.auxiliary else ""
    return (
        f"the assignment of {counted(len(values), 'variable')} avoids every bad event "
        f"({len(instance.events):,} distinct){cost}."
    )
