"""Proving a goal on a domain that has no point, where samples could not steer the search."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.rules import check_proof

from ..engine import Engine, Way
from ..forms import iterated_parts
from ..steps import Proof


def apart(engine: Engine, way: Way, goal: Goal, kept: Collection[Expr] = ()) -> Proof | None:
    """Search with only the `kept` facts, and then try the proof on the goal itself.

    A fact with a sum stays as the statement that it is defined. If the proof does not fit, all others do so too.
    """
    known = goal.domain.facts
    defined = {fact: values if fact in kept else Interval() for fact, values in known.items()}
    needed = {fact: values for fact, values in defined.items() if fact in kept or iterated_parts(fact)}
    for facts in [needed] if needed == defined else [needed, defined]:
        proof = way(goal.on(replace(goal.domain, facts=facts)))
        if proof is None or facts == known:
            return proof
        with suppress(Rejected, Undecided, Malformed):
            check_proof([goal], Node(proof), engine.budget, engine.theorems)
            return proof
    return None
