"""What a claim implies at chosen values of its variables: a certificate's `failure` or `optimum`."""

from collections.abc import Sequence

from certlll_checkers.symbolic import instances
from certlll_checkers.symbolic.expression import ONE, Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.statement import Statement

from . import sums
from .moves.facts import refuting
from .prover import Prover
from .solving import inequalities
from .steps import Proof, encode


def encoded(chosen: Sequence[Instance]) -> list[dict[str, object]]:
    """The key `instances`."""
    return [{"conclusion": one.conclusion, "values": encode(dict(one.values))} for one in chosen]


def consequence(
    prover: Prover, statement: Statement, chosen: Sequence[Instance], expr: Expr, rounds: int
) -> Proof | None:
    """For a claim without `eventually`: the proof that an expression in its constants is at least 0 if it holds."""
    goals, known = instances.consequences(statement, chosen, instances.free_domain(statement), prover.budget)
    return prover.prove_all([*goals, Goal(known, expr, ">=")], rounds)


def failure(prover: Prover, statement: Statement, chosen: Sequence[Instance], rounds: int) -> Proof | None:
    """For a claim without `eventually`: the proof that the instances cannot all hold."""
    goals, known = instances.consequences(statement, chosen, instances.free_domain(statement), prover.budget)
    admissible = prover.prove_all(goals, rounds)
    absurdity = None if admissible is None else contradiction(prover, Goal(known, -ONE, ">"), rounds)
    return None if admissible is None or absurdity is None else admissible + absurdity


def contradiction(prover: Prover, goal: Goal, rounds: int) -> Proof | None:
    """Close any goal by refuting a fact of its domain from the others, the last fact first. Or a series diverges."""
    proof = prover.first_of(sums.diverging(prover, goal, lambda size: prover.prove_all([size], rounds)))
    if proof is not None:
        return proof
    for one in reversed(list(inequalities(goal.domain, with_sums=True))):
        proof = refuting(prover, one, goal, lambda opposite: prover.prove_all([opposite], rounds))
        if proof is not None:
            return proof
    return None
