"""What a claim with `eventually` implies at chosen values: a certificate's `failure` or `optimum`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected
from certlll_checkers.symbolic import instances
from certlll_checkers.symbolic.expression import ONE, Expr, make, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.interval import SIGNS
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.threshold import Threshold

from ..consequences import encoded
from ..prover import Prover
from ..steps import Proof, Step, step
from .scan import sign_far_out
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
            waiting += reversed(premises)
        (remaining,) = waiting
        return [*goals, remaining]

    for opening in _openings(prover, statement, chosen, last[0]):
        proved = search.prove(partial(goals_beyond, opening), rounds)
        if proved is not None:
            *admissible, rest = proved.proofs
            proof = [applied for part in (*admissible, opening, rest) for applied in part]
            node: dict[str, object] = {
                "instances": encoded(chosen),
                "threshold": proved.threshold,
                "proof": proof,
            }
            return Consequence(node, proof + proved.threshold_proof)
    return None


def _openings(
    prover: Prover, statement: Statement, chosen: Sequence[Instance], expr: Expr
) -> Iterator[Proof]:
    """First steps for the last goal, which leave one goal open. Most leave the opposite of one instance."""
    conclusions = statement.conclusions({})
    defined = step("conditions")
    supposing = [step("cases", expr=expr), defined, step("interval")] if expr.variables else []
    for instance in reversed(chosen):
        meaning = {variable(name): value for name, value in instance.values.items()}
        conclusion = conclusions[instance.conclusion].substituted(meaning)
        margin = conclusion.difference
        for argument, relation, form in _needs(margin):
            if argument.variables <= {statement.eventually} and _ends_negative(prover, statement, argument):
                needed = step("have", expr=argument, range=SIGNS[relation])
                evident = [step("rewrite", expr=form), defined, step("interval")]
                yield [needed, defined, *evident, step("absurd", expr=argument)]
        yield [*supposing, step("absurd", expr=margin)]
        if conclusion.relation == "==":
            turned = step("have", expr=-margin, range=SIGNS[">="])
            evident = [step("linear", multipliers=[[Fraction(-1), margin]])]
            yield [*supposing, turned, defined, *evident, step("absurd", expr=-margin)]
    if statement.constants:
        yield []


def _needs(expr: Expr) -> Iterator[tuple[Expr, str, Expr]]:
    """Arguments whose sign follows from its being defined, each with a form that shows the sign."""
    for part in expr.parts():
        if part.op == "log":
            yield part.args[0], ">", make("exp", part)
        elif part.op == "pow" and part.args[1].value == Fraction(1, 2):
            yield part.args[0], ">=", part**2


def _ends_negative(prover: Prover, statement: Statement, expr: Expr) -> bool:
    return sign_far_out(prover, expr, statement.eventually or "", {}) < 0
