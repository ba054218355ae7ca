"""Give mutated certificates to both checkers, with Python's check of the export bypassed.

    python assurance/coq/compare.py [MUTANTS [SEED]]

It fails if Coq accepts a statement that brute force refutes, or if a disagreement has none of the known reasons.
"""

import json
import random
import sys
from collections import Counter
from fractions import Fraction
from typing import Any

import certlll
from certlll_checkers.errors import Rejected
from certlll_checkers.readers.strict_json import Malformed
from certlll_checkers.subject import Demands
from certlll_proofs.coq.document import Document, translate
from forgeries import LOOSE_BOUNDS, Case, mutant, true_cases
from session import accepted
from small import neighbors, polynomial, shearer_fails_on, shearer_holds

FAULT = "FAULT: "
_MUTANTS_OF_A_CASE = 4


def document_of(case: Case) -> Document | None:
    """None if the certificate is too malformed to be written as Coq's data."""
    try:
        return translate(
            case.small.input()._parsed, "mutant", json.dumps(case.certificate).encode(), Demands()
        )
    except (Malformed, Rejected):
        return None


def _probabilities(case: Case, side: dict[str, Any]) -> list[Fraction]:
    """Those of which the exported statement speaks."""
    p = case.truth.probabilities
    if case.claim["kind"] == "criterion" or Fraction(case.claim["eps"]) == 0:
        return [Fraction(side.get("scale", 1)) * chance for chance in p]
    levels = sorted(set(p))
    return [Fraction(side["q"][levels.index(chance)]) for chance in p]


def is_true(case: Case) -> bool:
    """Whether the exported statement holds, by brute force."""
    claim = case.claim
    if claim["kind"] == "solution":
        return case.truth.is_solution(claim["assignment"])
    edges = case.truth.edges(claim.get("lopsided", False))
    lower = claim.get("lower", claim)
    upper = claim.get("upper", claim)
    holds = "witness" not in lower or shearer_holds(edges, _probabilities(case, lower))
    fails = "events" not in upper or shearer_fails_on(edges, _probabilities(case, upper), upper["events"])
    needs_solution = claim["kind"] == "criterion" and case.small.format != "col"
    return holds and fails and (not needs_solution or case.truth.is_solvable())


def _implies_cluster_expansion(case: Case) -> bool:
    """Whether the weights that a simple criterion's witness stands for satisfy cluster expansion."""
    side = case.claim.get("lower", case.claim)
    witness = side.get("witness", {})
    q = _probabilities(case, side)
    lopsided = case.claim.get("lopsided", False)
    edges = case.truth.edges(lopsided)
    near = [neighbors(edges, event) for event in range(len(q))]
    match side.get("criterion"):
        case "symmetric":
            mu = [Fraction(1, max(1, *map(len, near)))] * len(q)
        case "neighborhood":
            mu = [4 * chance if 4 * chance <= 1 else chance / (1 - chance) for chance in q]
        case "variables":
            by_edges = lopsided or case.small.format == "col"
            widths = (
                [max(1, len(others)) for others in near]
                if by_edges
                else [len(e[0]) for e in case.truth.events]
            )
            mu = [
                chance * (1 + Fraction(witness["lambda"])) ** k for chance, k in zip(q, widths, strict=True)
            ]
        case "asymmetric":
            mu = [Fraction(x, max(1, witness["denominator"] - x)) for x in witness["x"]]
        case "cluster":
            mu = [Fraction(weight, witness["denominator"]) for weight in witness["mu"]]
        case _:
            return False
    return all(q[v] * (mu[v] + polynomial(edges, mu, near[v])) <= mu[v] for v in range(len(q)))


def why_only_coq_accepts(case: Case, reason: str) -> str:
    """Python rejects a certificate whose exported statement is true. This finds what it objects to."""
    repaired = case.claim | {"eps": 0, "q": [], "bounds": LOOSE_BOUNDS}
    is_criterion = case.claim["kind"] == "criterion"
    if is_criterion and certlll.verify(case.small.input(), case.certificate | {"claims": [repaired]}):
        return "the fault is in the slack or the bounds, which are not exported"
    if "p^(1-eps)" in reason or "scale factors" in reason:
        return "the fault is in the slack or the bounds, which are not exported"
    if "entries" in reason or "further neighbor" in reason:
        return "the witness has a spare entry, which Coq ignores"
    if _implies_cluster_expansion(case):
        return "the named criterion fails, but its weights satisfy cluster expansion, which Coq checks"
    return f"{FAULT}only Coq accepts; Python says: {reason}"


def outcome(case: Case, by_coq: bool) -> str:
    verdict = certlll.verify(case.small.input(), case.certificate)
    truth = is_true(case)
    if by_coq and not truth:
        return f"{FAULT}Coq accepts a false statement"
    if by_coq:
        return "both accept" if verdict else f"only Coq accepts: {why_only_coq_accepts(case, verdict.reason)}"
    if verdict:
        return f"{FAULT}only Python accepts"
    return f"both reject, and the statement is {'true' if truth else 'false'}"


def compare(mutants: int, seed: int) -> Counter[str]:
    """The number of certificates with each outcome. Faults are printed."""
    rng = random.Random(seed)
    outcomes: Counter[str] = Counter()
    originals = true_cases(rng)
    cases: list[tuple[str, Case, Document]] = []
    while outcomes["mutants given to both"] < mutants:
        original = next(originals)
        cases.append(("original", original, document_of(original)))
        for _ in range(min(_MUTANTS_OF_A_CASE, mutants - outcomes["mutants given to both"])):
            case = mutant(rng, original)
            if case.certificate == original.certificate:
                continue
            document = document_of(case)
            if document is not None:
                outcomes["mutants given to both"] += 1
                cases.append(("mutant", case, document))
            elif certlll.verify(case.small.input(), case.certificate):
                outcomes[f"{FAULT}a verified certificate cannot be translated"] += 1
            else:
                outcomes["further mutants too malformed to translate, all rejected"] += 1
    for (role, case, _), by_coq in zip(cases, accepted([document for _, _, document in cases]), strict=True):
        result = outcome(case, by_coq)
        outcomes[f"{role}: {result}"] += 1
        if FAULT in result:
            print(result, case, file=sys.stderr)
    return outcomes


def main(mutants: int = 500, seed: int = 0) -> int:
    outcomes = compare(mutants, seed)
    for name, count in sorted(outcomes.items()):
        print(f"{count:5}  {name}")
    return int(any(FAULT in name for name in outcomes))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
