"""Claim `cost`: the solution is δ-good. Its cost is compared with a bound *below* the sum of c_E μ(E)."""

from fractions import Fraction

from ..errors import require
from ..rationals import exactly
from ..readers.strict_json import Node
from ..wdags import Family
from .context import Context
from .solution import configuration


def read_tau(node: Node) -> Fraction:
    require(0 < node.rational() <= 1, "tau must be above 0 and at most 1")
    return node.rational()


def read_delta(node: Node) -> Fraction:
    require(node.rational() > 0, "delta must be above 0")
    return node.rational()


def check(claim: Node, context: Context) -> str:
    instance, fields = context.instance, claim.fields("kind", "cost", "bound", "delta", "tau")
    delta, bound = read_delta(fields["delta"]), fields["bound"].rational()
    cost = instance.cost(configuration(context.claim("solution").get("assignment"), instance))
    require(fields["cost"].rational() == cost, f"the solution costs {exactly(cost)}, not what is stated")
    require(cost <= bound, "the cost is above its bound")
    tau = read_tau(fields["tau"])
    least = sum(weight * event.probability(instance.space) for event, weight in instance.auxiliary)
    if bound > (1 + delta) * least:  # the empty wdag alone is not enough
        family = Family(instance, tau, context.deadline)
        family.walk_auxiliary()
        least = family.expected_cost()
    require(bound <= (1 + delta) * least, "the bound is above what the enumerated wdags support")
    return (
        f"the solution is delta-good for delta = {exactly(delta)}: it costs {exactly(cost)}, at most "
        f"{exactly(bound)}, which is at most (1 + delta) times the sum of c_E mu(E)."
    )
