"""Claim `cost`: the solution is δ-good. Its cost is compared with a bound *below* the sum of c_E μ(E)."""

from dataclasses import dataclass
from fractions import Fraction

from ..errors import require
from ..rationals import exactly
from ..readers.strict_json import Node
from ..wdags import Family
from .context import Context
from .established import Choice, Established
from .solution import claimed_solution


@dataclass(frozen=True)
class DeltaGood(Established):
    delta: Fraction
    cost: Fraction
    bound: Fraction

    def choices(self) -> list[Choice]:
        return [delta_choice(self.delta)]

    def words(self) -> str:
        return (
            f"the solution is delta-good for delta = {exactly(self.delta)}: it costs {exactly(self.cost)}, "
            f"at most {exactly(self.bound)}, which is at most (1 + delta) times the sum of c_E mu(E)."
        )


def delta_choice(delta: Fraction) -> Choice:
    """A cost within a factor 1 + δ is within every larger factor."""
    return Choice("delta", delta, implies_larger=True, needs_pin=True)


def read_tau(node: Node) -> Fraction:
    tau = node.rational()
    require(0 < tau <= 1, "tau must be above 0 and at most 1")
    return tau


def read_delta(node: Node) -> Fraction:
    delta = node.rational()
    require(delta > 0, "delta must be above 0")
    return delta


def check(claim: Node, context: Context) -> DeltaGood:
    """Require cost <= bound <= (1 + δ) s, where s is the part of the sum of c_E μ(E) from the high wdags."""
    instance = context.instance
    fields = claim.fields("kind", "cost", "bound", "delta", "tau")
    delta = read_delta(fields["delta"])
    bound = fields["bound"].rational()
    cost = instance.cost(claimed_solution(context))
    require(fields["cost"].rational() == cost, f"the solution costs {exactly(cost)}, not what is stated")
    require(cost <= bound, "the cost is above its bound")
    tau = read_tau(fields["tau"])
    expected = Fraction(0)
    for event, weight in instance.auxiliary:
        context.deadline.check()
        expected += weight * event.probability(instance.space)
    if bound > (1 + delta) * expected:  # the empty wdag alone is not enough
        family = Family(instance, tau, context.deadline)
        family.walk_auxiliary()
        expected = family.expected_cost()
    require(bound <= (1 + delta) * expected, "the bound is above what the enumerated wdags support")
    return DeltaGood(delta, cost, bound, setting=context.events_setting)
