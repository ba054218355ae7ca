"""Claim `criterion-fails`: some set of events has Z <= 0, so Shearer's criterion fails for p^(1-eps)."""

from collections.abc import Mapping
from fractions import Fraction

from .. import independence
from ..dependency import DependencySystem
from ..errors import require
from ..limits import Deadline
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context, counted
from .slack import deflated, read_eps


def refute(
    fields: Mapping[str, Node], system: DependencySystem, scale: Fraction, eps: Fraction, deadline: Deadline
) -> str:
    """Require Z <= 0 at some q <= (scale * p)^(1-eps). Where the criterion holds, it holds for all smaller q."""
    q = deflated([scale * p for p in system.levels.values], eps, fields["q"], deadline)
    order = fields["events"].integers(0, len(system) - 1)
    steps = independence.eliminate(system, order, deadline)
    positive = independence.sign(steps, [q[system.levels.of_event[event]] for event in order], deadline) > 0
    require(not positive, "Z is positive on the listed events")
    return f"Z <= 0 on a set of {counted(len(order), 'event')}"


def check(claim: Node, context: Context) -> str:
    fields = claim.fields("kind", "eps", "q", "events", optional=["lopsided"])
    (system, events), eps = context.system(fields), read_eps(fields["eps"])
    reason = refute(fields, system, Fraction(1), eps, context.deadline)
    return (
        f"Shearer's criterion fails for {events}, with slack eps = {exactly(eps)}: {reason}. "
        "This refutes the criterion, not the existence of a solution."
    )
