"""Claim `criterion`: a sufficient condition of the local lemma holds for the probabilities p^(1-eps)."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from ..dependency import DependencySystem, SharedVariables
from ..errors import require
from ..limits import Deadline
from ..rationals import exactly
from ..readers.strict_json import Node
from . import shearer, simple_criteria
from .context import Context
from .mu_bounds import WeightBounds, confirm
from .simple_criteria import Task
from .slack import inflated, read_eps

RULES: dict[str, Callable[[Node, Task], str]] = {
    "symmetric": simple_criteria.symmetric,
    "neighborhood": simple_criteria.neighborhood,
    "variables": simple_criteria.variables,
    "asymmetric": simple_criteria.asymmetric,
    "cluster": simple_criteria.cluster,
    "shearer": shearer.shearer,
}


def establish(
    fields: Mapping[str, Node],
    system: DependencySystem,
    scale: Fraction,
    eps: Fraction,
    bounds: WeightBounds,
    deadline: Deadline,
) -> str:
    """Require the named criterion for (scale * p)^(1-eps), and return its description."""
    rule = RULES[fields["criterion"].choice(RULES)]
    q = inflated([scale * p for p in system.levels.values], eps, fields["q"], deadline)
    require(all(bound < 1 for bound in q), "a bad event has q >= 1")
    return rule(fields["witness"], Task(system, q, bounds, deadline))


def check(claim: Node, context: Context) -> str:
    fields = claim.fields("kind", "criterion", "eps", "q", "witness", "bounds", optional=["lopsided"])
    (system, events), eps = context.system(fields), read_eps(fields["eps"])
    bounds = WeightBounds(system)
    criterion = establish(fields, system, Fraction(1), eps, bounds, context.deadline)
    proved, resamplings, cost = bounds.proved(), "", ""
    if isinstance(system, SharedVariables):
        resamplings = ", which bounds the expected number of resamplings,"
        if "cost" in fields["bounds"].members():
            proved["cost"] = bounds.expected_cost(context.instance, system, context.deadline)
    stated = confirm(fields["bounds"], proved)
    if "cost" in stated:
        cost = f" The sum of c_E mu(E), which bounds the expected cost of a random run, is at most {stated['cost']}."
    return (
        f"{criterion} holds for {events}, with slack eps = {exactly(eps)}. "
        f"So with positive probability no bad event occurs. Each mu(B) is at most {stated['mu']}; "
        f"their sum{resamplings} is at most {stated['resamplings']}; "
        f"the bad events contribute at most {stated['work']} to W_eps.{cost}"
    )
