"""Counterexamples that the checker cannot simply evaluate: in a family of event types, or in a long sum."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from certlll_checkers.symbolic.expression import Expr, number, unused_name, variable
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.parser import Comparison, Index
from certlll_checkers.symbolic.statement import Statement

from . import consequences, failure, lemmas
from .numeric import Point
from .prover import Prover
from .refuter import is_evident
from .region import Region
from .steps import Proof

_ROUNDS = 2
_STEPS = 40_000
"""For the proof that a conclusion fails at one point."""
_MOST_MISSES = 2
"""After so many points without such a proof, no other is tried."""


class Families:
    """The refuter sees each index that matters as a further variable."""

    def __init__(self, prover: Prover, statement: Statement, weights: Mapping[str, Expr]) -> None:
        self._prover = prover
        self._statement = statement
        self._originals = statement.conclusions(weights)
        self._domain = statement.domain(prover.budget)
        self._names: dict[Index, str] = {}
        """The variable of each index. Two that have one name and different ranges get different ones."""
        self.conclusions = list(map(self._with_variables, self._originals))
        self.region = Region(prover, self._domain, statement.assumptions)
        self._disproofs: dict[tuple[object, ...], tuple[int, Proof]] = {}
        self._misses = 0

    def _with_variables(self, conclusion: Comparison) -> Comparison:
        """One that is evident is replaced by 0 >= 0, and so adds no variable."""
        own = self._statement.domain(self._prover.budget) if conclusion.indices else self._domain
        for index in conclusion.indices:
            own = own.with_index(index.name, index.low, index.high)
        if conclusion.indices and is_evident(own, conclusion):
            return Comparison(number(0), ">=", number(0))
        for index in conclusion.indices:
            if index not in self._names:
                self._names[index] = unused_name(index.name, self._domain.box)
                self._domain = self._domain.with_index(self._names[index], index.low, index.high)
        return conclusion.substituted(
            {variable(one.name): variable(self._names[one]) for one in conclusion.indices}
        )

    def _own_point(self, place: int, point: Point) -> Point:
        """The claim's variables, and the indices of one conclusion under their own names."""
        indices = {index.name: point[self._names[index]] for index in self._originals[place].indices}
        return {name: point[name] for name in self._statement.names} | indices

    def _instance(self, place: int, point: Point) -> Instance:
        return Instance(place, {name: number(x) for name, x in self._own_point(place, point).items()})

    def disprove(self, place: int, point: Point) -> bool:
        """Try to prove that a conclusion fails at a point, and keep the proof."""
        if self._statement.lacks_weights or self._statement.constants:
            return True  # it only rules out a choice of the search, and is in no certificate
        if self._misses >= _MOST_MISSES:
            return False
        plain = replace(self._statement, eventually=None)
        attempt = partial(consequences.failure, self._prover, plain, [self._instance(place, point)], _ROUNDS)
        proof = self._prover.budget.within(_STEPS, attempt)
        if proof is None:
            self._misses += 1
        else:
            self._disproofs[tuple(point.items())] = place, proof
        return proof is not None

    def evidence(self, point: Point) -> dict[str, object]:
        """The keys of a certificate's entry, for a point that the refuter has confirmed."""
        evidence: dict[str, object] = {"point": {name: point[name] for name in self._statement.names}}
        if tuple(point.items()) in self._disproofs:
            place, proof = self._disproofs[tuple(point.items())]
            evidence["failure"] = {
                "instances": consequences.encoded([self._instance(place, point)]),
                "proof": proof,
            }
            needed = lemmas.cited_by(proof)
            evidence |= {"lemmas": needed} if needed else {}
        return evidence

    def failure_text(self, point: Point) -> str | None:
        if tuple(point.items()) not in self._disproofs:
            return failure.failure(self._statement, point)
        place, _ = self._disproofs[tuple(point.items())]
        return failure.how_it_fails(self._statement, place, self._own_point(place, point))
