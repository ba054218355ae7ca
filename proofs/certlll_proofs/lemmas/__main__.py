"""Prove the library's lemmas again, and write proofs.json: python -m certlll_proofs.lemmas"""

import json
import sys
from contextlib import suppress
from pathlib import Path

from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import AXIOMS, Theorems

from ..budget import Budget, OutOfSteps
from ..engine import Attempts, Task
from ..given import Given
from ..moves import induction, near_misses, relax
from ..prover import ROUNDS, Prover
from ..steps import Proof
from ..strategy import Strategy
from . import statements

_STEPS_PER_TRY = 150_000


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


def shortest_proof(lemma: Statement, theorems: Theorems) -> Proof | None:
    """Every certificate that cites a lemma repeats its proof, so a short one pays. None may trust z3."""
    found = []
    for strategy in (Strategy, _FromTheAxioms, _ByInduction):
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
