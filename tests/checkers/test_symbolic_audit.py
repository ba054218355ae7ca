"""Whatever the prover proves or refutes, and whatever the checker accepts after a mutation, Arb agrees with."""

import re
from collections import Counter
from copy import deepcopy
from fractions import Fraction
from random import Random

from hypothesis import assume, given, settings

import certlll
from arb_oracle import INTEGERS, Claim, claims
from certlll_checkers.symbolic.rules import LEMMAS
from support import forged

TIGHT = [
    Claim("exp(x) >= 1 + 1*x", ("-2 <= x <= 3",)),
    Claim("log(1 + x) < 1*x", ("x > 0",)),
    Claim("x*(1 - x) <= 1/4", ("0 <= x <= 1",)),
    Claim("x + 1/x >= 2", ("x > 0",)),
    Claim("2^n >= n + 1", ("n >= 1",)),
    Claim("n*(n - 1) >= 0"),
    Claim("floor(x) > x - 1", ("x >= 0",)),
    Claim("binomial(n, 2) <= n^2/2", ("n >= 0",)),
    Claim("factorial(n) >= (n/e)^n", ("n >= 1",)),
    Claim("sqrt(x) <= (1 + x)/2", ("x >= 0",)),
    Claim("1 - x >= exp(-2*x)", ("0 <= x <= 1/2",)),
    Claim("abs(x) + 1 >= 1 + x", ("x >= -1",)),
    Claim("factorial(n) == n*factorial(n - 1)", ("n >= 1",)),
    Claim("x - n >= 1", ("x >= 2*n + 1", "2*n >= 0")),
    Claim("(1 + 1/x)^x < e", ("x >= 1",)),
    Claim("x*y <= 1*x", ("x > 0", "exp(y) <= 2")),
    Claim("(1 - x)^n >= 1 - n*x", ("0 <= x <= 1", "n >= 1")),
    Claim("binomial(2*n, n) <= 4^n", ("n >= 0",)),
]
NEEDED = {"series", "taylor", "linear", "narrow", "induction", "apply", "substitute", "divide", "slide"}
"""The proofs of the tight claims, with their lemmas, must use at least these rules."""
SWAPS = {"(": "[", "[": "(", ")": "]", "]": ")", "low": "high", "high": "low", "add": "mul", "mul": "add"}
SWAPS |= {"exp": "log", "log": "exp", "interval": "conditions", "conditions": "interval"}
SWAPS |= {"below": "above", "above": "below"}


def proofs_of(entry):
    """The entry's own proof, and those of its lemmas."""
    return [entry["proof"], *(lemma["proof"] for lemma in entry.get("lemmas", []))]


def rules_of(entry):
    return {step["rule"] for proof in proofs_of(entry) for step in proof}


def audit_random_claims(count):
    seen = Counter()

    @settings(max_examples=count)
    @given(claims() | claims(linked=True))
    def check(claim):
        assume(claim.points())
        audit = certlll.audit(claim.input(), time_limit=0.5)
        (result,) = audit.claims
        seen[result.status] += 1
        if result.status == "proved":
            assert claim.counterexamples() == []
            seen.update(rules_of(audit.certificate.to_dict()["claims"][0]))
        if result.status == "refuted":
            point = result.counterexample
            assert all(point[name].denominator == 1 for name in point if name in INTEGERS)
            assert claim.admits(point) is True
            assert claim.holds(point) is not True
            seen["confirmed"] += claim.holds(point) is False

    check()
    return seen


def test_arb_agrees_with_the_audit_of_random_claims():
    seen = audit_random_claims(count := settings().max_examples)
    assert min(seen["proved"], seen["refuted"]) >= count // 6
    assert seen["confirmed"] >= 0.9 * seen["refuted"]  # Arb cannot confirm that two irrationals are equal


def nudged(number, random):
    return str(Fraction(number) + random.choice([1, -1, Fraction(1, 1000), Fraction(-1, 1000)]))


def mutated_claim(claim, random):
    texts = [claim.prove, *claim.assume]
    index = random.randrange(len(texts))
    match = random.choice(list(re.finditer(r"\d+|[<>]=?|==", texts[index])))
    new = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": ">"}.get(
        match[0]
    ) or f"({nudged(match[0], random)})"
    texts[index] = texts[index][: match.start()] + new + texts[index][match.end() :]
    return Claim(texts[0], tuple(texts[1:]))


def leaves(node):
    for key, item in node.items() if isinstance(node, dict) else enumerate(node):
        yield from leaves(item) if isinstance(item, dict | list) else [(node, key)]


def mutated_proof(proof, random):
    proof = deepcopy(proof)
    i, j = random.randrange(len(proof)), random.randrange(len(proof))
    match random.randrange(8):
        case 0:
            del proof[i : i + random.randint(1, 3)]
        case 1:
            proof.insert(i, proof[j])
        case 2:
            proof[i], proof[j] = proof[j], proof[i]
        case 3:
            proof.insert(i, {"rule": "simplify"})
        case _:
            places = list(leaves(proof))
            node, key = random.choice([place for place in places if place[1] != "rule"] or places)
            if isinstance(old := node[key], bool):
                node[key] = not old
            elif key == "order":
                node[key] = old + random.choice([-1, 1])
            elif old in LEMMAS:
                node[key] = random.choice(list(LEMMAS))
            elif re.fullmatch(r"-?[\d./]+", str(old)):
                node[key] = nudged(old, random)
            else:
                node[key] = SWAPS.get(old, "0")
    return proof


def mutated_entry(entry, random):
    """One change, to the proof, or to the proof or the statement of a lemma."""
    entry = deepcopy(entry)
    owner = random.choice([entry, entry, *entry.get("lemmas", [])])
    if owner is not entry and random.random() < 0.5:
        key = random.choice([key for key in ("prove", "assume") if owner.get(key)])
        texts = [owner[key]] if isinstance(owner[key], str) else owner[key]
        changed = mutated_claim(Claim(texts[0], tuple(texts[1:])), random)
        owner[key] = [changed.prove, *changed.assume]
    else:
        owner["proof"] = mutated_proof(owner["proof"], random)
    return entry


def check_mutants(count):
    seen, random = Counter(), Random(1)
    for original in TIGHT:
        (entry,) = certlll.audit(original.input(), time_limit=10).certificate.to_dict()["claims"]
        assert entry["kind"] == "inequality", original
        seen.update(rules_of(entry))
        known = {}
        for _ in range(count):
            target = random.choice(["claim", "proof", "both"])
            claim = original if target == "proof" else mutated_claim(original, random)
            mutant = entry if target == "claim" else mutated_entry(entry, random)
            if claim not in known:
                known[claim] = claim.points(), claim.counterexamples()
            points, false = known[claim]
            witness = {name: str(x) for name, x in random.choice(points or [{}]).items()}
            file = claim.input()
            verdict = certlll.verify(file, forged(file, mutant | {"witness": witness}))
            assert not (verdict and false), (claim, mutant)
            seen[f"{target} {'verified' if verdict else 'refused'}"] += 1
            seen["false"] += bool(false)
    return seen


def test_a_mutant_that_verifies_is_true():
    seen = check_mutants(settings().max_examples // 2)
    for target in ("claim", "proof"):
        assert min(seen[f"{target} verified"], seen[f"{target} refused"]) >= 10
    assert seen["false"] >= 80
    assert set(seen) >= NEEDED
