"""A claim without `find` or `eventually`: a quick look for a counterexample, and then turns of growing effort."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ONE
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import Theorems

from . import failure, least, lemmas, weights
from .budget import Budget, OutOfSteps, OutOfTime
from .case import EFFORTS, NO_WITNESS, Case, Evidence, joined
from .finding import Contradictory, Finding
from .given import Given
from .numeric import Point
from .prover import Prover
from .region import Region
from .steps import step

_MOST_THRESHOLDS = 40
"""How often a later counterexample may move the start of a claim with `least`."""
_SHORTENING_STEPS = 15_000
"""For making a counterexample shorter."""
_FIRST_WITNESS_STEPS = 10_000
_WITNESS_STEPS = 80_000
"""For a point that meets the assumptions: before and after a first try to prove that there is none."""
_LOWERINGS = 8
"""How often weights are fitted anew, to start such a claim earlier."""


@dataclass
class _Attempt:
    """A choice of weights, and with `least`, the value from which the claim is not known to fail with them."""

    whole: Case
    case: Case
    last: least.LastFailure | None = None
    is_confirmed: bool = False
    """Whether the checker accepts the last failure as a counterexample to the claim itself."""

    @property
    def start(self) -> float:
        return -inf if self.last is None else self.last.value + 1

    @property
    def is_endless(self) -> bool:
        return self.last is not None and self.last.is_endless


class _Audit:
    def __init__(self, statement: Statement, budget: Budget, cited: Theorems) -> None:
        self._statement = statement
        self._prover = Prover(budget, {**lemmas.theorems(), **cited})
        self._given = Given(self._prover, statement.hints, cited)
        self._current: _Attempt | None = None
        self._best: Finding | None = None
        """A proof from some value on, while weights that start earlier are tried."""

    def finding(self) -> Finding:
        try:
            found = self._search()
        except OutOfTime:
            return self._best or self._open("the time limit passed")
        except OutOfSteps:
            found = None
        except Undecided as cause:
            return self._best or self._open(str(cause))
        if self._statement.lacks_weights:
            return found or self._best or self._open("no weights were found that work")
        return found or self._open("neither a proof nor a counterexample was found")

    def _search(self) -> Finding | None:
        region = inhabited_region(self._prover, self._statement)
        if self._statement.lacks_weights:
            return self._with_weights(region)
        case = Case(self._prover, self._given, self._statement, {})
        self._current = _Attempt(case, case)
        if self._statement.least is not None:
            return self._threshold(self._current)
        point = case.refuter.quickly()
        for effort in EFFORTS:
            if point is None:
                evidence, point = case.turn(*effort)
                if evidence is not None:
                    return Finding("inequality", evidence)
        if point is None:
            return None
        with suppress(OutOfSteps, OutOfTime):
            shortest = self._prover.budget.within(_SHORTENING_STEPS, partial(case.refuter.shortest, point))
            point = point if shortest is None else shortest
        return self._refutation(case, point, case.refutation(point))

    def _refutation(self, case: Case, point: Point, evidence: Evidence) -> Finding:
        return Finding("counterexample", evidence, point, failure=case.failure(point))

    def _threshold(self, attempt: _Attempt) -> Finding | None:
        self._pass_samples(attempt)
        for effort in EFFORTS:
            found = self._turn(attempt, effort)
            if found is not None:
                return found
        if attempt.last is None or not attempt.is_endless:
            return None
        refuted = least.endless_failure(self._prover, attempt.whole, attempt.last)
        if refuted is not None:
            return self._refutation(attempt.whole, *refuted)
        return self._from_a_guess(attempt, attempt.last.value + 1)

    def _from_a_guess(self, attempt: _Attempt, start: int) -> Finding | None:
        """Where the claim cannot be evaluated beyond its last failure, it may still be proved from there on."""
        with suppress(Rejected):
            case = attempt.whole.starting_at(start)
            if not case.refuter.looks_false() and case.region.witness() is not None:
                evidence = case.proved(EFFORTS[1][0])
                return None if evidence is None else self._proved(attempt, evidence)
        return None

    def _pass_samples(self, attempt: _Attempt) -> None:
        """Move the start of a claim with `least` beyond every failure that is quick to find."""
        name = self._statement.least or ""
        for _ in range(_MOST_THRESHOLDS):
            point = attempt.case.refuter.quickly()
            if point is None:
                point = least.far_failure(attempt.case, name)
            if point is None or not self._pass(attempt, point):
                return

    def _pass(self, attempt: _Attempt, point: Point) -> bool:
        """Move the start beyond a counterexample and those that follow it. Returns whether anything is left."""
        last = least.last_failure(attempt.whole, self._statement.least or "", point)
        if last is None or last.value < attempt.start:
            return False
        attempt.last = last
        attempt.is_confirmed = not self._statement.lacks_weights and bool(
            attempt.whole.refuter.violated(last.point)
        )
        if not last.is_endless:
            attempt.case = attempt.whole.starting_at(last.value + 1)
        return not last.is_endless

    def _turn(self, attempt: _Attempt, effort: tuple[int, int]) -> Finding | None:
        """Try for a proof from the start on, which moves whenever a later counterexample is found."""
        self._current = attempt
        for _ in range(_MOST_THRESHOLDS):
            if attempt.is_endless:
                break
            evidence, point = attempt.case.turn(*effort)
            if evidence is not None:
                return self._proved(attempt, evidence)
            if point is None or not self._pass(attempt, point):
                break
            self._pass_samples(attempt)
        return None

    def _proved(self, attempt: _Attempt, evidence: Evidence) -> Finding:
        if attempt.last is None:
            return Finding("inequality", evidence)
        start = attempt.last.value + 1
        if not attempt.is_confirmed:
            return Finding("onward", evidence | {"value": start}, least=start)
        both = joined(evidence, attempt.whole.refutation(attempt.last.point))
        return Finding("least", both | {"value": start}, least=start)

    def _with_weights(self, region: Region) -> Finding | None:
        """Each choice of weights that the samples allow has a turn, before any has a longer one."""
        if self._statement.least is not None:
            return self._earliest_start(region)
        waiting = self._screened(weights.candidates(self._statement, region))
        for effort in EFFORTS:
            survivors = []
            for attempt in waiting:
                self._current = attempt
                with suppress(Rejected, Undecided):
                    evidence, point = attempt.case.turn(*effort)
                    if evidence is not None:
                        return Finding("inequality", evidence)
                    if point is None:
                        survivors.append(attempt)
            waiting = iter(survivors)
        return None

    def _screened(self, choices: Iterator[weights.Weights]) -> Iterator[_Attempt]:
        """Those that the samples do not refute; with `least`, from some value on."""
        seen = []
        for choice in choices:
            if choice in seen:
                continue
            seen.append(choice)
            with suppress(Rejected, Undecided):
                case = Case(self._prover, self._given, self._statement, choice)
                attempt = _Attempt(case, case)
                if self._statement.least is not None:
                    self._pass_samples(attempt)
                elif case.refuter.looks_false():
                    continue
                if not attempt.is_endless:
                    yield attempt

    def _earliest_start(self, region: Region) -> Finding | None:
        attempts = list(self._screened(weights.candidates(self._statement, region)))
        for _ in range(_LOWERINGS):
            start = min((attempt.start for attempt in attempts), default=-inf)
            if start == -inf:
                break
            earlier = Case(self._prover, self._given, self._statement.starting_at(int(start) - 1), {})
            refitted = self._screened(weights.fitted(self._statement, earlier.region))
            better = next((attempt for attempt in refitted if attempt.start < start), None)
            if better is None:
                break
            attempts.append(better)
        for effort in EFFORTS:
            for attempt in sorted(attempts, key=lambda attempt: attempt.start):
                if attempt.start >= self._start_to_beat():
                    break
                with suppress(Rejected, Undecided):
                    found = self._turn(attempt, effort)
                    if found is not None and found.least is None:
                        return found
                    if found is not None and attempt.start < self._start_to_beat():
                        self._best = found
            if self._best is not None and effort != EFFORTS[0]:
                break
        return self._best

    def _start_to_beat(self) -> float:
        return inf if self._best is None or self._best.least is None else self._best.least

    def _open(self, cause: str) -> Finding:
        attempt = self._current
        if attempt is None:
            return Finding("open", {}, reason=cause)
        reasons = [cause]
        if attempt.last is not None and not self._statement.lacks_weights:
            place = failure.point_text(attempt.last.point)
            if attempt.is_endless:
                reason = f"it still fails at {place}, and was not seen to hold from any larger value on"
                return Finding("open", {}, reason=reason)
            reasons.append(f"the last failure that was found is at {place}")
        if attempt.case.refuter.unconfirmed is not None:
            place = failure.point_text(attempt.case.refuter.unconfirmed) or "its only point"
            reasons.append(f"it seems to fail at {place}, where the checker cannot evaluate it")
        for hint, looks_false in self._given.skipped.items():
            fault = "looks false" if looks_false else "was not proved"
            reasons.append(f"the hint {failure.comparison_text(hint)} {fault}")
        stuck = failure.stuck(self._prover.stuck, attempt.case.refuter)
        return Finding("open", {}, reason="; ".join(reasons), stuck=stuck)


def inhabited_region(prover: Prover, statement: Statement) -> Region:
    """The points that meet the assumptions. Raises Contradictory, or Undecided if no point is found."""
    try:
        region = Region(prover, statement.domain(prover.budget), statement.assumptions)
    except Rejected:
        raise Contradictory from None
    with suppress(OutOfSteps):
        if prover.budget.within(_FIRST_WITNESS_STEPS, region.witness) is not None:
            return region
        if _is_empty(prover, region, EFFORTS[0][0]):
            raise Contradictory
        if prover.budget.within(_WITNESS_STEPS, region.witness) is not None:
            return region
        if _is_empty(prover, region, EFFORTS[1][0]):
            raise Contradictory
    raise Undecided(NO_WITNESS)


def _is_empty(prover: Prover, region: Region, rounds: int) -> bool:
    """Whether something false can be proved on it."""
    absurdity = Goal(region.domain, -ONE, ">")
    constants = [fact for fact in region.domain.facts if not fact.variables]
    if any(prover.by(absurdity, step("absurd", expr=fact)) for fact in constants):
        return True
    return bool(prover.prove_all([absurdity], rounds) or (rounds > 1 and prover.by(absurdity, step("z3"))))


def decide(statement: Statement, budget: Budget, cited: Theorems) -> Finding:
    """Prove or refute the claim, which may cite some theorems. Raises Contradictory."""
    return _Audit(statement, budget, cited).finding()
