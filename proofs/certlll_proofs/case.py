"""A claim with all its weights: the searches for a counterexample and for a proof, and the turns that they take."""

from collections.abc import Mapping
from functools import cached_property
from typing import cast

from certlll_checkers.errors import Undecided
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.statement import Statement

from . import lemmas
from .families import Families
from .given import Given
from .numeric import Point
from .prover import Prover
from .refuter import Refuter
from .steps import Proof, Step, encode, step

Evidence = dict[str, object]

NO_WITNESS = "no point was found that meets the assumptions"
EFFORTS = ((1, 15_000), (3, 60_000), (5, 0))
"""The turns: how many rounds the prover has, and how many steps the refuter has when that has failed."""


class Case:
    def __init__(
        self, prover: Prover, given: Given, statement: Statement, weights: Mapping[str, Expr]
    ) -> None:
        self.statement = statement
        self.weights = weights
        self._families = Families(prover, statement, weights)
        self.region = self._families.region
        """Its points have the indices of any families too."""
        self.refuter = Refuter(self.region, self._families.conclusions, self._families.disprove)
        self._prover = prover
        self._given = given
        self._proofs: dict[Goal, Proof] = {}

    def starting_at(self, value: int) -> "Case":
        """Raises Rejected if the range ends below the value."""
        return Case(self._prover, self._given, self.statement.starting_at(value), self.weights)

    @cached_property
    def _goals(self) -> dict[str, list[Goal]]:
        """By their key in the certificate."""
        budget = self._prover.budget
        goals = {"proof": self.statement.goals(self.weights, budget)}
        if not self.statement.cliques_are_evident(budget):
            goals["cliques"] = self.statement.clique_goals(budget)
        return goals

    @cached_property
    def _witness(self) -> Point:
        witness = self.region.witness()
        if witness is None:
            raise Undecided(NO_WITNESS)
        return {name: witness[name] for name in self.statement.names}

    def refutation(self, point: Point) -> Evidence:
        """What a certificate needs to show that the claim fails at a point that the refuter has confirmed."""
        return self._families.evidence(point)

    def failure(self, point: Point) -> str | None:
        """What fails at such a point, in words."""
        return self._families.failure_text(point)

    def proved(self, rounds: int) -> Evidence | None:
        """What a certificate needs to show that the claim holds. Raises Undecided if it has no witness."""
        witness = self._witness
        proofs: dict[str, Proof] = {key: [] for key in self._goals}
        for key, goals in self._goals.items():
            for goal in goals:
                proof = self._proofs.get(goal) or self._proof_of(goal, rounds)
                if proof is None:
                    return None
                self._proofs[goal] = proof
                proofs[key] += proof
        return {
            "witness": witness,
            "weights": encode(dict(self.weights)),
            **proofs,
            **cited(*proofs.values()),
        }

    def _proof_of(self, goal: Goal, rounds: int) -> Proof | None:
        """Facts that a goal does not need can mislead the search, so it is also tried without them."""
        if self._given.is_empty:
            return self._prover.prove_all([goal], rounds)
        is_last_turn = rounds == EFFORTS[-1][0]
        if rounds == 1:
            return self._prover.prove_all([goal], 1) or self._given.prove(goal, 1)
        proof = self._given.prove(goal, rounds)
        return proof if proof is not None or is_last_turn else self._prover.prove_all([goal], rounds)

    def turn(self, rounds: int, steps: int) -> tuple[Evidence | None, Point | None]:
        """A proof's evidence, or a counterexample, or neither."""
        evidence = self.proved(rounds)
        return evidence, self.refuter.thoroughly(steps) if evidence is None else None


def cited(*proofs: Proof) -> Evidence:
    """The key `lemmas` of an entry with these proofs, if it needs one."""
    needed = lemmas.cited_by(*proofs)
    return {"lemmas": needed} if needed else {}


def joined(first: Evidence, second: Evidence) -> Evidence:
    """The keys of both, with the lemmas that either cites."""
    listed = [
        lemma for evidence in (first, second) for lemma in cast("list[Step]", evidence.get("lemmas", []))
    ]
    return first | second | cited([step("apply", name=lemma["name"]) for lemma in listed])
