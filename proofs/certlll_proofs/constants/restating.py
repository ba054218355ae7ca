"""Simpler facts that follow from those on the constants: without sums, and with the objective at its bound."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, log, make, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval

from .. import forms
from ..engine import Way, fresh_name
from ..numeric import Sample
from ..prover import Prover
from ..solving import Inequality
from ..steps import Proof, step
from ..sums import bounds
from ..sums.geometric import pieces_of
from ..sums.whole import Whole
from .apart import apart

_STEPS = 6000
"""For one side condition."""
_TOWER_EXPONENT = 1000


def aside(prover: Prover, goal: Goal) -> Proof | None:
    """Prove an easy goal on a domain that may have no point: without its facts, or with the smallest of them."""

    def searched(inner: Goal) -> Proof | None:
        return prover.budget.within(_STEPS, partial(prover.prove_all, [inner], 1))

    small = [
        fact for fact in goal.domain.facts if fact.size < goal.expr.size and not forms.iterated_parts(fact)
    ]
    return apart(prover, searched, goal) or (apart(prover, searched, goal, small) if small else None)


def learning(prover: Prover, expr: Expr, relation: str, way: Way, goal: Goal) -> tuple[Proof, Goal] | None:
    """The steps that add a fact, whose sign `way` proves, and the goal that they leave."""
    applied = step("have", expr=expr, range=SIGNS[relation])
    premises = prover.premises(goal, applied)
    if premises is None:
        return None
    proof = [applied]
    for premise in premises[:-1]:
        part = aside(prover, premise) if premise.relation == "defined" else way(premise)
        if part is None:
            return None
        proof += part
    return proof, premises[-1]


def weakened(
    prover: Prover, one: Inequality, other: Expr, goal: Goal, *, strictly: bool
) -> tuple[Proof, Goal] | None:
    """Add the fact that an expression is at least 0, because it is at least as large as that of a fact."""
    gain = other - one.expr
    first = learning(prover, gain, ">" if strictly else ">=", partial(aside, prover), goal)
    if first is None:
        return None
    added = step("linear", multipliers=[[Fraction(1), gain], [Fraction(one.sign), one.fact]])
    second = learning(prover, other, ">" if strictly else one.relation, prover.then(added), first[1])
    return None if second is None else (first[0] + second[0], second[1])


def without_a_sum(prover: Prover, box: Domain, expr: Expr) -> Expr | None:
    """The expression with a closed form for one of its sums."""
    for part in forms.iterated_parts(expr):
        with suppress(Rejected, Undecided):
            for estimate in bounds.equations(Whole(prover, box, part), prover.side):
                return expr.replaced({part: estimate.value})
    return None


def ratios(prover: Prover, box: Domain, expr: Expr) -> Iterator[Expr]:
    """Those of its geometric series."""
    for part in forms.iterated_parts(expr):
        whole = Whole(prover, box, part)
        pieces = pieces_of(whole.term, whole.name) if whole.is_sum and part.is_infinite else None
        yield from (piece.ratio for piece in pieces or ())


def on_one_branch(expr: Expr, sample: Sample) -> Expr:
    """Each absolute value, minimum and maximum of a constant is replaced by what it is at the sample."""

    def chosen(part: Expr, args: list[Expr]) -> Expr:
        if part.op == "abs" and part.variables:
            return -args[0] if sample.sign(part.args[0]) < 0 else args[0]
        if part.op in ("min", "max") and part.variables:
            is_first_larger = sample.sign(part.args[0] - part.args[1]) > 0
            return args[0] if is_first_larger == (part.op == "max") else args[1]
        return part.with_args(args)

    return expr.rebuilt(chosen)


def beyond_a_tower(prover: Prover, way: Way, goal: Goal) -> Proof | None:
    """A power of 10 that overflows intervals becomes exp(t), and the goal is proved for all larger t too."""
    for part in goal.expr.parts():
        if part.op == "pow" and all(arg.op == "num" for arg in part.args):
            exponent = part.args[1].value
            if part.args[0].value == 10 and abs(exponent) >= _TOWER_EXPONENT:
                name = fresh_name(goal.domain)
                sign = 1 if exponent > 0 else -1
                restated = goal.expr.replaced({part: make("exp", variable(name) * sign)})
                least = Interval(2 * abs(exponent))
                applied = step(
                    "let", variable=name, value=log(part) * sign, range=least, facts=[], expr=restated
                )
                return prover.by(goal, applied, way)
    return None
