"""The library of lemmas: each has a stored proof that the checker accepts."""

import pytest

from certlll_checkers.errors import Rejected
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.rules import check_proof
from certlll_checkers.symbolic.theorems import AXIOMS
from certlll_proofs import lemmas
from certlll_proofs.lemmas.__main__ import shortest_proof

NAMES = list(lemmas.statements())


def earlier_than(name):
    return AXIOMS | {other: lemmas.theorems()[other] for other in NAMES[: NAMES.index(name)]}


def trusts_z3(name, proof):
    goals = lemmas.statements()[name].goals({}, Deadline())
    return check_proof(goals, Node(proof), Deadline(), earlier_than(name))


@pytest.mark.parametrize("name", NAMES)
def test_the_stored_proof_verifies_from_the_earlier_lemmas(name):
    assert not trusts_z3(name, lemmas.proofs()[name])


def test_the_proof_of_one_lemma_does_not_prove_another():
    with pytest.raises(Rejected):
        trusts_z3("robbins-at-least", lemmas.proofs()["stirling-at-least"])


def test_a_lemma_can_be_proved_again():
    assert not trusts_z3("log-at-most", shortest_proof(lemmas.statements()["log-at-most"], AXIOMS))


@pytest.mark.parametrize("name", NAMES)
def test_a_certificate_lists_each_lemma_after_those_that_it_cites(name):
    listed = set(AXIOMS)
    for entry in lemmas.cited_by([{"rule": "apply", "name": name}]):
        assert set(entry) <= {"name", "integers", "reals", "assume", "prove", "proof"}
        assert {step["name"] for step in entry["proof"] if step["rule"] == "apply"} <= listed
        listed.add(entry["name"])
    assert name in listed
