"""What a claim with `eventually` implies at chosen values: a certificate's `failure` or `optimum`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from certlll_checkers.errors import Rejected
from certlll_checkers.symbolic import instances
from certlll_checkers.symbolic.expression import ONE, Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.threshold import Threshold

from ..consequences import encoded
from ..prover import Prover
from ..steps import Proof, Step, step
from .search import Search


@dataclass(frozen=True)
class Consequence:
    """`node` has the keys `instances`, `threshold` and `proof`. `steps` has all their steps, for `cited`."""

    node: dict[str, object]
    steps: Proof


def consequence(
    prover: Prover, statement: Statement, chosen: Sequence[Instance], expr: Expr, rounds: int
) -> Consequence | None:
    """That an expression in the claim's constants is at least 0 if the instances hold for all large parameters."""
    return _drawn(prover, statement, chosen, (expr, ">="), rounds)


def failure(
    prover: Prover, statement: Statement, chosen: Sequence[Instance], rounds: int
) -> Consequence | None:
    """That the instances cannot all hold, for any large parameter."""
    return _drawn(prover, statement, chosen, (-ONE, ">"), rounds)


def _drawn(
    prover: Prover, statement: Statement, chosen: Sequence[Instance], last: tuple[Expr, str], rounds: int
) -> Consequence | None:
    free = instances.free_domain(statement)
    search = Search(prover, statement.eventually or "", free)

    def goals_beyond(opening: Sequence[Step], threshold: Threshold) -> list[Goal]:
        domain = instances.beyond(free, threshold, prover.budget)
        goals, known = instances.consequences(statement, chosen, domain, prover.budget)
        waiting = [Goal(known, *last)]
        for applied in opening:
            premises = prover.premises(waiting.pop(), applied)
            if premises is None:
                raise Rejected("the step does not apply")
            waiting += premises
        return [*goals, *waiting]

    for opening in _openings(statement, chosen, last[0]):
        proved = search.prove(partial(goals_beyond, opening), rounds)
        if proved is not None:
            proof = _with_the_opening(opening, proved.proofs)
            node: dict[str, object] = {
                "instances": encoded(chosen),
                "threshold": proved.threshold,
                "proof": proof,
            }
            return Consequence(node, proof + proved.threshold_proof)
    return None


def _openings(statement: Statement, chosen: Sequence[Instance], expr: Expr) -> Iterator[list[Step]]:
    """First steps for the last goal, each for the last premise of the one before. Most refute one instance."""
    conclusions = statement.conclusions({})
    supposing = [step("cases", expr=expr)] if expr.variables else []
    for instance in reversed(chosen):
        meaning = {variable(name): value for name, value in instance.values.items()}
        conclusion = conclusions[instance.conclusion].substituted(meaning)
        yield [*supposing, step("absurd", expr=conclusion.difference)]
    if statement.constants:
        yield []


def _with_the_opening(opening: Sequence[Step], proofs: Sequence[Proof]) -> Proof:
    """Put each step in front of the proofs of its premises. `cases` has three, and `absurd` one."""
    parts = list(proofs)
    for applied in reversed(opening):
        count = 3 if applied["rule"] == "cases" else 1
        parts[-count:] = [[applied, *(one for part in parts[-count:] for one in part)]]
    return [applied for part in parts for applied in part]
