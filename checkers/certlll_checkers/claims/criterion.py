"""Claim `criterion`: a sufficient condition of the local lemma holds for the probabilities p^(1-eps)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..dependency import DependencySystem, SharedVariables
from ..errors import require
from ..instance import Instance
from ..limits import Deadline
from ..rationals import above, exactly
from ..readers.strict_json import Node
from . import shearer, simple_criteria
from .context import Context
from .established import Choice, Established, Events, InstanceEvents
from .mu_bounds import WeightBounds, confirm
from .probability import Probability, confirm_probability
from .slack import inflated, read_eps
from .task import Method, Task

RULES: dict[str, Callable[[Node, Task], Method]] = {
    "symmetric": simple_criteria.symmetric,
    "neighborhood": simple_criteria.neighborhood,
    "variables": simple_criteria.variables,
    "asymmetric": simple_criteria.asymmetric,
    "cluster": simple_criteria.cluster,
    "shearer": shearer.shearer,
}


@dataclass(frozen=True)
class CriterionHolds(Established):
    events: Events
    eps: Fraction
    method: Method
    mu: Fraction
    """A bound on each μ(B). Like the three bounds below, it is for the dependency that `events` names."""
    resamplings: Fraction
    """A bound on the sum of μ(B)."""
    work: Fraction
    """A bound on the bad events' share of W_ε."""
    cost: Fraction | None = None
    """A bound on the sum of c_E μ(E), if one is claimed."""
    probability: Probability | None = None

    def parameters(self) -> set[str]:
        return self.events.parameters()

    def choices(self) -> list[Choice]:
        """Less slack lowers the probabilities, and lopsided dependency drops edges. Neither raises any μ."""
        return [
            Choice("eps", self.eps, implies_smaller=True),
            Choice("lopsided", self.events.lopsided, implies_larger=True),
        ]

    def words(self) -> str:
        words = (
            f"{self.method.words()} holds for {self.events.words()}, with slack eps = {exactly(self.eps)}. "
            f"So with positive probability no bad event occurs. {self._bounds()}"
        )
        if self.cost is not None:
            words += (
                " The sum of c_E mu(E), which bounds the expected cost of a random run, "
                f"is at most {above(self.cost):g}."
            )
        if self.probability is not None:
            words += f" {self.probability.words()}"
        return words

    def _bounds(self) -> str:
        mu = f"{above(self.mu):g}"
        total = f"{above(self.resamplings):g}"
        work = f"{above(self.work):g}"
        if self.events.lopsided:
            return (
                f"Each lopsided mu(B) is at most {mu}; their sum is at most {total}; "
                f"the bad events contribute at most {work} to the lopsided W_eps. "
                "These lopsided bounds need not hold when all events that share a variable are adjacent."
            )
        can_resample = isinstance(self.events, InstanceEvents) and not self.events.permutations
        meaning = ", which bounds the expected number of resamplings," if can_resample else ""
        return (
            f"Each mu(B) is at most {mu}; their sum{meaning} is at most {total}; "
            f"the bad events contribute at most {work} to W_eps."
        )


def establish(
    fields: Mapping[str, Node],
    system: DependencySystem,
    scale: Fraction,
    eps: Fraction,
    bounds: WeightBounds,
    deadline: Deadline,
) -> Method:
    """Require the criterion that `fields` names, at probabilities q with (scale * p)^(1-eps) <= q < 1."""
    rule = RULES[fields["criterion"].choice(RULES)]
    q = inflated([scale * p for p in system.levels.values], eps, fields["q"], deadline)
    require(all(bound < 1 for bound in q), "a bad event has q >= 1")
    return rule(fields["witness"], Task(system, q, bounds, deadline))


def _probability(
    node: Node, system: DependencySystem, bounds: WeightBounds, instance: Instance | None, deadline: Deadline
) -> Probability:
    """The key `probability`. It rests on the claim's `bounds` on μ, or on a criterion of its own without slack."""
    if "criterion" not in node.members():
        return confirm_probability(
            node.fields("log2", optional=["log2_solutions"]), bounds, instance, deadline
        )
    fields = node.fields("log2", "criterion", "q", "witness", optional=["log2_solutions"])
    own_bounds = WeightBounds(system)
    establish(fields, system, Fraction(1), Fraction(0), own_bounds, deadline)
    return confirm_probability(fields, own_bounds, instance, deadline)


def check(claim: Node, context: Context) -> CriterionHolds:
    fields = claim.fields(
        "kind", "criterion", "eps", "q", "witness", "bounds", optional=["lopsided", "tails", "probability"]
    )
    system, events = context.system_from_above(fields)
    eps = read_eps(fields["eps"])
    bounds = WeightBounds(system)
    method = establish(fields, system, Fraction(1), eps, bounds, context.deadline)
    proved = bounds.proved()
    if isinstance(system, SharedVariables) and "cost" in fields["bounds"].members():
        proved["cost"] = bounds.expected_cost(context.instance, system, context.deadline)
    stated = confirm(fields["bounds"], proved)
    probability = None
    if "probability" in fields:
        instance = context.any_instance if isinstance(events, InstanceEvents) else None
        probability = _probability(fields["probability"], system, bounds, instance, context.deadline)
    return CriterionHolds(
        events, eps, method, **stated, probability=probability, setting=context.events_setting
    )
