"""Prove the library's lemmas again, and write proofs.json: python -m certlll_proofs.lemmas"""

import json
import sys
from contextlib import suppress
from fractions import Fraction
from functools import partial
from pathlib import Path

from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import AXIOMS, Theorems

from .. import forms
from ..budget import Budget, OutOfSteps
from ..engine import Attempts, Task, fresh_name
from ..given import Given
from ..moves import induction, near_misses, relax
from ..prover import ROUNDS, Prover
from ..steps import Proof, step
from ..strategy import Strategy
from . import statements

_STEPS_PER_TRY = 150_000
_SHARES = Interval(Fraction(-1), Fraction(1))
_ORDERS = range(1, 7)


class _FromTheAxioms(Strategy):
    """The first bounds on a function have no lemma to rest on."""

    def choices(self, task: Task) -> Attempts:
        yield from relax.with_an_unknown(self.engine, task)
        yield from near_misses.around(self.engine, task)
        yield from super().choices(task)


class _ByInduction(Strategy):
    def choices(self, task: Task) -> Attempts:
        yield from induction.by_induction(self.engine, task)
        yield from super().choices(task)


class _ByExpanding(Strategy):
    """Where x or a/b - 1 is at most v in size, the series in v and that share of it bounds a remainder."""

    def from_the_facts(self, task: Task) -> Attempts:
        goal = task.goal
        v = variable("v")
        share = variable(fresh_name(goal.domain))
        if "x" in goal.domain.box:
            small = variable("x")
            swap = {small: share * v}
        else:
            small = variable("a") / variable("b") - 1
            swap = {variable("a"): variable("b") * (share * v + 1)}
        if not forms.is_algebraic(goal.expr) and "v" in goal.expr.variables:
            expr = goal.expr.replaced(swap)
            applied = step("let", variable=share.name, value=small / v, range=_SHARES, facts=[], expr=expr)
            yield partial(self.engine.by, goal, applied, self._expanded)
        else:
            yield from super().from_the_facts(task)

    def _expanded(self, goal: Goal) -> Proof | None:
        return next(
            filter(None, (self.engine.by(goal, step("series", order=order)) for order in _ORDERS)), None
        )


def shortest_proof(lemma: Statement, theorems: Theorems) -> Proof | None:
    """Every certificate that cites a lemma repeats its proof, so a short one pays. None may trust z3."""
    found = []
    for strategy in (Strategy, _FromTheAxioms, _ByInduction, _ByExpanding):
        budget = Budget(_STEPS_PER_TRY)
        with suppress(OutOfSteps):
            given = Given(Prover(budget, theorems, strategy), lemma.hints, {})
            parts = [given.prove(goal, ROUNDS) for goal in lemma.goals({}, budget)]
            if all(parts):
                found.append([applied for part in parts for applied in part or ()])
    proofs = [proof for proof in found if proof and all(applied["rule"] != "z3" for applied in proof)]
    return min(proofs, key=len, default=None)


def main() -> int:
    """A lemma that is not proved is left out, and the exit code is then 1."""
    theorems = dict(AXIOMS)
    lines = []
    for name, lemma in statements().items():
        proof = shortest_proof(lemma, theorems)
        print(f"{name}: {'not proved' if proof is None else f'{len(proof)} steps'}")
        if proof is not None:
            theorems[name] = lemma.theorem(trusts_z3=False)
            lines.append(f"{json.dumps(name)}:{json.dumps(proof, separators=(',', ':'))}")
    Path(__file__).with_name("proofs.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    return int(len(lines) < len(statements()))


if __name__ == "__main__":
    sys.exit(main())
