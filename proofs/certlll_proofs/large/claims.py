"""A claim with `eventually`: turns of growing effort, for a refutation and for a proof."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import Theorems
from certlll_checkers.symbolic.threshold import Threshold

from .. import failure, lemmas, weights
from ..budget import Budget, OutOfSteps, OutOfTime
from ..case import cited
from ..finding import Contradictory, Finding
from ..given import Given
from ..printing import goal_text
from ..prover import Prover
from ..region import Region
from ..steps import encode
from .plans import at_least
from .refutation import Refuter
from .scan import sign_far_out
from .search import Search
from .witness import parameter_points, witness

_ROUNDS = (1, 2, 3, 5)
"""Those of the prover, in each turn."""
_NO_WITNESS = "no points were found that meet the assumptions with arbitrarily large {}"
_FITTED_FROM = (10**4, 10**15)
"""Weights are fitted to the values from these on."""
_SCREENED_POINTS = 4


class _Audit:
    def __init__(self, statement: Statement, budget: Budget, cited_claims: Theorems) -> None:
        self._statement = statement
        self._name = statement.eventually or ""
        self._prover = Prover(budget, {**lemmas.theorems(), **cited_claims})
        try:
            self._domain = statement.domain(budget)
        except Rejected:
            raise Contradictory from None
        given = Given(self._prover, statement.hints, cited_claims)
        self._search = Search(self._prover, self._name, self._domain, given)
        self._refuter: Refuter | None = None

    def finding(self) -> Finding:
        try:
            found = self._decided()
        except OutOfTime:
            return self._open("the time limit passed")
        except OutOfSteps:
            found = None
        except Undecided as cause:
            return self._open(str(cause))
        if self._statement.lacks_weights:
            return found or self._open("no weights were found that work")
        return found or self._open("neither a proof nor a counterexample was found")

    def _decided(self) -> Finding | None:
        if self._domain.box[self._name].high < inf:
            raise Undecided(_NO_WITNESS.format(self._name))
        if self._statement.lacks_weights:
            return self._with_weights()
        self._refuter = Refuter(self._prover, self._statement)
        for rounds in _ROUNDS:
            found = self._refuter.refutation(rounds) or self._proved({}, rounds)
            if found is not None:
                return found
            while self._search.doubts:
                self._refuter.follow(self._search.doubts.pop())
        return None

    def _with_weights(self) -> Finding | None:
        """Each choice of weights that looks right for large values has a turn, before any has a longer one."""
        waiting = self._plausible_weights()
        for rounds in _ROUNDS:
            tried = []
            for choice in waiting:
                found = self._proved(choice, rounds)
                if found is not None:
                    return found
                tried.append(choice)
            waiting = iter(tried)
        return None

    def _plausible_weights(self) -> Iterator[weights.Weights]:
        seen = []
        for start in _FITTED_FROM:
            shown = self._statement.beyond(Threshold(self._name, [at_least(start)]))
            region = Region(self._prover, shown.domain(self._prover.budget), shown.assumptions)
            for choice in weights.candidates(shown, region):
                with suppress(Rejected, Undecided):
                    if choice not in seen and not self._looks_false(choice):
                        yield choice
                seen.append(choice)

    def _looks_false(self, choice: weights.Weights) -> bool:
        points = parameter_points(self._prover, self._statement)
        for conclusion in reversed(self._statement.conclusions(choice)):
            for point in points[:: len(points) // _SCREENED_POINTS + 1] if not conclusion.indices else ():
                if sign_far_out(self._prover, conclusion.difference, self._name, point) < 0:
                    return True
        return False

    def _goals(self, choice: weights.Weights, has_cliques: bool, threshold: Threshold) -> list[Goal]:
        shown = self._statement.beyond(threshold)
        budget = self._prover.budget
        return [*(shown.clique_goals(budget) if has_cliques else ()), *shown.goals(choice, budget)]

    def _proved(self, choice: weights.Weights, rounds: int) -> Finding | None:
        """Raises Undecided if the proof has no witness."""
        cliques = len(self._statement.clique_goals(self._prover.budget))
        proved = self._search.prove(partial(self._goals, choice, cliques > 0), rounds)
        if proved is None:
            return None
        points = witness(self._prover, self._statement, Threshold(self._name, proved.bounds))
        if points is None:
            raise Undecided(_NO_WITNESS.format(self._name))
        evidence = {
            "witness": points.node,
            "weights": encode(dict(choice)),
            "threshold": proved.threshold,
            "proof": [applied for proof in proved.proofs[cliques:] for applied in proof],
            **cited(proved.proof, proved.threshold_proof, points.steps),
        }
        if cliques:
            evidence["cliques"] = [applied for proof in proved.proofs[:cliques] for applied in proof]
        return Finding("inequality", evidence)

    def _open(self, cause: str) -> Finding:
        reasons = [cause]
        for suspect in self._refuter.suspects[:1] if self._refuter else ():
            point = self._refuter.point_of(suspect) if self._refuter else {}
            place = f" with {failure.point_text(point)}" if point else ""
            reasons.append(f"it seems to fail for large {self._name}{place}")
        goal = self._search.stuck
        stuck = None if goal is None else f"{goal_text(goal, abridge=True)}, once {self._name} is large"
        return Finding("open", {}, reason="; ".join(reasons), stuck=stuck)


def decide(statement: Statement, budget: Budget, cited: Theorems) -> Finding:
    """Prove or refute a claim with `eventually` and without `find`. Raises Contradictory."""
    return _Audit(statement, budget, cited).finding()
