"""Claim `infeasible`: on every configuration, one of the listed bad events occurs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from .. import limits
from ..errors import Undecided, require
from ..events import Event, Space
from ..readers.strict_json import Node
from .context import Context
from .established import Established, counted


@dataclass(frozen=True)
class CertainEvent(Established):
    name: str

    def words(self) -> str:
        return f"there is no solution, because the bad event for {self.name} always occurs."


@dataclass(frozen=True)
class CoveringEvents(Established):
    events: int
    configurations: int

    def words(self) -> str:
        return (
            f"there is no solution: one of {self.events:,} listed bad events occurs on each of the "
            f"{counted(self.configurations, 'configuration')} of their variables."
        )


def _require_cover(events: Sequence[Event], space: Space, deadline: limits.Deadline) -> int:
    """Require that one of the events occurs on each configuration of their variables, and count those."""
    variables = sorted({variable for event in events for variable in event.scope})
    supports = []
    configurations = 1
    for variable in variables:
        deadline.check()
        support = space[variable].support()
        supports.append(support)
        configurations *= len(support)
        if configurations > limits.ENUMERATED_CONFIGURATIONS:
            raise Undecided("the listed events have too many configurations to try them all")
    for row in product(*supports):
        deadline.check()
        values = dict(zip(variables, row, strict=True))
        require(any(event.occurs(values) for event in events), "a configuration avoids all the listed events")
    return configurations


def check(claim: Node, context: Context) -> CertainEvent | CoveringEvents:
    instance = context.instance
    listed = claim.fields("kind", "events")["events"].integers(0, len(instance.events) - 1)
    require(0 < len(listed) == len(set(listed)), "the list of events is empty or has a repeat")
    events = [instance.events[index] for index in listed]
    if len(events) == 1:
        name = instance.event_name(listed[0])
        require(events[0].probability(instance.space) == 1, f"{name} can be avoided")
        return CertainEvent(name, setting=context.events_setting)
    configurations = _require_cover(events, instance.space, context.deadline)
    return CoveringEvents(len(events), configurations, setting=context.events_setting)
