"""Prove the library's lemmas again, and write proofs.json: python -m certlll_proofs.lemmas"""

import json
import sys
from pathlib import Path

from certlll_checkers.symbolic.theorems import AXIOMS

from ..budget import Budget, OutOfSteps
from ..prover import Prover
from . import statements

_STEPS_PER_LEMMA = 150_000


def main() -> int:
    """A lemma that is not proved, or only by trusting z3, is left out, and the exit code is then 1."""
    theorems = dict(AXIOMS)
    lines = []
    for name, lemma in statements().items():
        budget = Budget(_STEPS_PER_LEMMA)
        try:
            proof = Prover(budget, dict(theorems)).prove_all(lemma.goals({}, budget))
        except OutOfSteps:
            proof = None
        if proof is None or any(applied["rule"] == "z3" for applied in proof):
            print(f"{name}: not proved")
            continue
        print(f"{name}: {len(proof)} steps, found in {budget.used:,.0f}")
        theorems[name] = lemma.theorem(trusts_z3=False)
        lines.append(f"{json.dumps(name)}:{json.dumps(proof, separators=(',', ':'))}")
    Path(__file__).with_name("proofs.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    return int(len(lines) < len(statements()))


if __name__ == "__main__":
    sys.exit(main())
