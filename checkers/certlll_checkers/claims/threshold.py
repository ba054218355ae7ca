"""Claim `threshold`: Shearer's criterion holds at one multiple of the probabilities and fails at another."""

from ..errors import require
from ..graph import Graph
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context
from .criterion import establish
from .criterion_fails import refute
from .mu_bounds import WeightBounds
from .slack import read_eps


def check(claim: Node, context: Context) -> str:
    fields = claim.fields("kind", "eps", "lower", "upper", optional=["lopsided"])
    (system, events), eps = context.system(fields, unit=True), read_eps(fields["eps"])
    lower = fields["lower"].fields("scale", "criterion", "q", "witness")
    upper = fields["upper"].fields("scale", "q", "events")
    low, high = lower["scale"].rational(), upper["scale"].rational()
    require(0 <= low < high, "the scale factors are negative or out of order")
    criterion = establish(lower, system, low, eps, WeightBounds(system, wanted=False), context.deadline)
    reason = refute(upper, system, high, eps, context.deadline)
    uniform = isinstance(context.subject.content, Graph) and context.subject.probabilities is None
    at = "for the uniform probability" if uniform else "when every probability is multiplied by"
    return (
        f"for {events} and slack eps = {exactly(eps)}, Shearer's criterion holds {at} {exactly(low)}, "
        f"by {criterion}, and fails {at} {exactly(high)}, where {reason}."
    )
