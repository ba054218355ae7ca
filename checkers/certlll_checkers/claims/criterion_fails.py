"""Claim `criterion-fails`: some set of events has Z <= 0, so Shearer's criterion fails for p^(1-eps)."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from .. import independence
from ..dependency import DependencySystem
from ..errors import require
from ..limits import Deadline
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context
from .established import Choice, Established, Events, counted
from .slack import deflated, read_eps


@dataclass(frozen=True)
class CriterionFails(Established):
    events: Events
    eps: Fraction
    refuting: int
    """The size of the set on which Z <= 0."""

    def parameters(self) -> set[str]:
        return self.events.parameters()

    def choices(self) -> list[Choice]:
        """More slack raises the probabilities, and ordinary dependency adds edges. It fails after either."""
        return [
            Choice("eps", self.eps, implies_larger=True, needs_pin=self.eps != 0),
            Choice("lopsided", self.events.lopsided, implies_smaller=True),
        ]

    def words(self) -> str:
        return (
            f"Shearer's criterion fails for {self.events.words()}, with slack eps = {exactly(self.eps)}: "
            f"Z <= 0 on a set of {counted(self.refuting, 'event')}. "
            "This refutes the criterion, not the existence of a solution."
        )


def refute(
    fields: Mapping[str, Node], system: DependencySystem, scale: Fraction, eps: Fraction, deadline: Deadline
) -> int:
    """Require Z <= 0 on the listed events at some q <= (scale * p)^(1-eps), and return their number.

    Where the criterion holds, it holds for all smaller probabilities. So it fails at (scale * p)^(1-eps).
    """
    q = deflated([scale * p for p in system.levels.values], eps, fields["q"], deadline)
    order = fields["events"].integers(0, len(system) - 1)
    steps = independence.eliminate(system, order, deadline)
    q_in_order = [q[system.levels.of_event[event]] for event in order]
    require(independence.sign(steps, q_in_order, deadline) <= 0, "Z is positive on the listed events")
    return len(order)


def check(claim: Node, context: Context) -> CriterionFails:
    fields = claim.fields("kind", "eps", "q", "events", optional=["lopsided"])
    system, events = context.system(fields)
    eps = read_eps(fields["eps"])
    refuting = refute(fields, system, Fraction(1), eps, context.deadline)
    return CriterionFails(events, eps, refuting, setting=context.events_setting)
