"""Claim `criterion`: a sufficient condition of the local lemma holds for the probabilities p^(1-eps)."""

from collections.abc import Callable

from ..dependency import DependencySystem
from ..errors import require
from ..rationals import exactly
from ..readers.strict_json import Node
from . import simple_criteria
from .context import Context, counted
from .simple_criteria import Task
from .slack import WeightBounds, inflated, read_eps

RULES: dict[str, Callable[[Node, Task], str]] = {
    "symmetric": simple_criteria.symmetric,
    "neighborhood": simple_criteria.neighborhood,
    "variables": simple_criteria.variables,
    "asymmetric": simple_criteria.asymmetric,
    "cluster": simple_criteria.cluster,
}


def check(claim: Node, context: Context) -> str:
    fields = claim.fields("kind", "criterion", "eps", "q", "witness", "bounds")
    rule = RULES[fields["criterion"].choice(RULES)]
    system = DependencySystem(context.instance)
    eps = read_eps(fields["eps"])
    q = inflated(system.levels.values, eps, fields["q"], context.deadline)
    require(all(bound < 1 for bound in q), "a bad event has q >= 1")
    bounds = WeightBounds(system)
    criterion = rule(fields["witness"], Task(system, q, bounds, context.deadline))
    mu, resamplings, work = bounds.confirm(fields["bounds"])
    return (
        f"{criterion} holds for the {counted(len(system), 'bad event')} with slack eps = {exactly(eps)}. "
        f"So Shearer's criterion holds for p^(1-eps), and a solution exists. Each mu(B) is at most {mu}; "
        f"their sum, which bounds the expected number of resamplings, is at most {resamplings}; "
        f"the bad events contribute at most {work} to W_eps."
    )
