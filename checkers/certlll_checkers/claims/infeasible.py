"""Claim `infeasible`: on every configuration, one of the listed bad events occurs."""

from itertools import product

from .. import limits
from ..errors import Undecided, require
from ..readers.strict_json import Node
from .context import Context, counted


def check(claim: Node, context: Context) -> str:
    instance = context.instance
    listed = claim.fields("kind", "events")["events"].integers(0, len(instance.events) - 1)
    require(0 < len(listed) == len(set(listed)), "the list of events is empty or has a repeat")
    events = [instance.events[index] for index in listed]
    if len(events) == 1:
        name = instance.event_name(listed[0])
        require(events[0].probability(instance.space) == 1, f"{name} can be avoided")
        return f"there is no solution, because the bad event for {name} always occurs."

    variables = sorted({variable for event in events for variable in event.scope})
    supports, configurations = [], 1
    for variable in variables:
        context.deadline.check()
        supports.append(instance.space[variable].support())
        configurations *= len(supports[-1])
        if configurations > limits.ENUMERATED_CONFIGURATIONS:
            raise Undecided("the listed events have too many configurations to try them all")
    for row in product(*supports):
        context.deadline.check()
        values = dict(zip(variables, row, strict=True))
        require(any(event.occurs(values) for event in events), "a configuration avoids all the listed events")
    return (
        f"there is no solution: one of {len(events):,} listed bad events occurs on each of the "
        f"{counted(configurations, 'configuration')} of their variables."
    )
