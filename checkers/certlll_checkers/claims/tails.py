"""The key `tails` of a claim `criterion`: bounds that stand for the probabilities of some sums."""

from collections.abc import Hashable
from fractions import Fraction

from ..errors import Rejected, require
from ..events import Sum
from ..events.tails import LARGEST_SCALE, METHODS, Recipe, probability_above
from ..instance import Instance
from ..limits import Deadline
from ..rationals import above
from ..readers.strict_json import Node


def confirmed_bounds(node: Node, instance: Instance, deadline: Deadline) -> dict[int, Fraction]:
    """Require that each listed event is a sum whose probability is at most its bound. Returns those by event."""
    bounds: dict[int, Fraction] = {}
    proved: dict[Hashable, Fraction] = {}
    for entry in node.items():
        deadline.check()
        fields = entry.fields("event", "bound", optional=["lower", "upper"])
        index = fields["event"].integer(0, len(instance.events) - 1)
        event = instance.events[index]
        name = instance.event_name(index)
        if not isinstance(event, Sum):
            raise Rejected(f"{name} is no sum, so it has no tails")
        require(index not in bounds, f"{name} has two bounds")
        lower = _recipe(fields.get("lower"))
        upper = _recipe(fields.get("upper"))
        key = event.shape(instance.space), lower, upper
        if key not in proved:
            proved[key] = probability_above(event, instance.space, lower, upper, deadline)
        bounds[index] = fields["bound"].rational()
        if bounds[index] < proved[key]:
            raise Rejected(
                f"the bound on the probability of {name} is below the {above(proved[key]):g} proved"
            )
    return bounds


def _recipe(node: Node | None) -> Recipe | None:
    if node is None:
        return None
    method, scale = node.items(2)
    return Recipe(method.choice(METHODS), scale.integer(1, LARGEST_SCALE))
