"""Claim `infeasible`: on every configuration, one of the listed bad events occurs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, groupby, permutations, product
from math import perm

from .. import limits
from ..errors import Undecided, require
from ..events import Event
from ..instance import Instance
from ..permutations import Permuted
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


def _require_cover(events: Sequence[Event], instance: Instance, deadline: limits.Deadline) -> int:
    """Require that one of the events occurs on each configuration of their variables, and count those.

    The variables of one permutation stand together, and take distinct values. Any other is a group of its own.
    """
    first = instance.first if isinstance(instance, Permuted) else {}
    variables = sorted({variable for event in events for variable in event.scope})
    choices = []
    configurations = 1
    for leader, group in groupby(variables, lambda variable: first.get(variable, variable)):
        deadline.check()
        support = instance.space[leader].support()
        width = len(list(group))
        choices.append(permutations(support, width))
        configurations *= perm(len(support), width)
        if configurations > limits.ENUMERATED_CONFIGURATIONS:
            raise Undecided("the listed events have too many configurations to try them all")
    for row in product(*choices):
        deadline.check()
        values = dict(zip(variables, chain.from_iterable(row), strict=True))
        require(any(event.occurs(values) for event in events), "a configuration avoids all the listed events")
    return configurations


def check(claim: Node, context: Context) -> CertainEvent | CoveringEvents:
    instance = context.any_instance
    listed = claim.fields("kind", "events")["events"].integers(0, len(instance.events) - 1)
    require(0 < len(listed) == len(set(listed)), "the list of events is empty or has a repeat")
    events = [instance.events[index] for index in listed]
    if len(events) == 1:
        name = instance.event_name(listed[0])
        require(instance.probability(events[0]) == 1, f"{name} can be avoided")
        return CertainEvent(name, setting=context.events_setting)
    configurations = _require_cover(events, instance, context.deadline)
    return CoveringEvents(len(events), configurations, setting=context.events_setting)
