"""Deciding one claim: a quick search for a counterexample, then for a proof, then harder for each."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from time import monotonic

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.expression import ONE, Expr
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.rules import Goal
from certlll_checkers.symbolic.statement import Statement

from . import numeric, weights
from .numeric import Point
from .prover import Prover
from .refuter import Refuter
from .steps import OutOfTime, Proof, encode, step

_FIRST_TRY_SECONDS = 0.7


class Contradictory(Exception):
    """No point meets the assumptions."""


@dataclass(frozen=True)
class Finding:
    kind: str
    """That of the certificate's claim."""
    evidence: dict[str, object]
    point: Point | None = None
    least: int | None = None
    reason: str | None = None


class _Audit:
    def __init__(self, statement: Statement, seconds: float) -> None:
        self._statement, self._end = statement, monotonic() + seconds

    def _tick(self) -> None:
        if monotonic() > self._end:
            raise OutOfTime

    def _refuter(
        self, statement: Statement, weight: dict[str, Expr], fixed: dict[str, Fraction] | None = None
    ) -> Refuter:
        domain = statement.domain(Deadline())
        for name, value in (fixed or {}).items():
            domain = domain.with_range(name, Interval.point(value))
        return Refuter(domain, statement.assumptions, statement.conclusions(weight), self._tick)

    def _prove(self, goals: list[Goal], seconds: float) -> Proof | None:
        with suppress(OutOfTime):
            return Prover(min(seconds, self._end - monotonic())).prove_all(goals)
        return None

    def _witness(self, statement: Statement) -> Point:
        try:
            domain = statement.domain(Deadline())
        except Rejected:
            raise Contradictory from None
        if (witness := self._refuter(statement, {}).witness()) is not None:
            return witness
        prover, nothing = Prover(self._end - monotonic()), Goal(domain, -ONE, ">")
        plans = [*([step("absurd", expr=fact)] for fact in domain.facts), [step("z3")]]
        if any(prover.run(nothing, plan, 5) for plan in plans):
            raise Contradictory
        raise Undecided("no point was found that meets the assumptions")

    def settle(self, statement: Statement, weight: dict[str, Expr], share: float) -> Finding | None:
        """A proof or a counterexample, for these weights, in a share of the remaining time."""
        refuter, goals = self._refuter(statement, weight), statement.goals(weight, Deadline())
        point, proof = refuter.quickly(), None
        cliques_need_proof = not statement.cliques_are_evident(Deadline())
        if point is None and cliques_need_proof:  # a proof of `goals` would not rule out a counterexample
            point = refuter.thoroughly()
        if (
            point is None
            and (proof := self._prove(goals, _FIRST_TRY_SECONDS)) is None
            and (point := refuter.thoroughly()) is None
        ):
            proof = self._prove(goals, share * (self._end - monotonic()))
        if point is not None:
            return Finding("counterexample", {"point": point}, point)
        if proof is None:
            return None
        named = {name: encode(value) for name, value in weight.items()}
        evidence: dict[str, object] = {"witness": self._witness(statement), "weights": named, "proof": proof}
        if cliques_need_proof:
            evidence["cliques"] = self._prove(statement.clique_goals(Deadline()), self._end - monotonic())
            if evidence["cliques"] is None:
                return None
        return Finding("inequality", evidence)

    def _last_failure(self, weight: dict[str, Expr], name: str, known: Point) -> Point | None:
        """A counterexample just below a value from which the samples show none. None if they never stop."""

        def failure(value: Fraction) -> Point | None:
            return self._refuter(self._statement, weight, {name: value}).quickly()

        allowed = self._statement.domain(Deadline()).box[name] & Interval(known[name])
        row = [
            *numeric.axis(allowed, True),
            *(x for k in (60, 100, 300, 1000) if numeric.contains(allowed, x := Fraction(10**k))),
        ]
        high = None
        for value in sorted(set(row), reverse=True):
            if (found := known if value == known[name] else failure(value)) is not None:
                break
            high = value
        while found is not None and high is not None and high - found[name] > 1:
            middle = min(max(Fraction(round(numeric.between(found[name], high))), found[name] + 1), high - 1)
            found, high = (again, high) if (again := failure(middle)) is not None else (found, middle)
        return None if high is None else found

    def _least(
        self, weight: dict[str, Expr], name: str, finding: Finding | None, share: float
    ) -> Finding | None:
        for _ in range(30):
            if (
                finding is None
                or finding.point is None
                or (below := self._last_failure(weight, name, finding.point)) is None
            ):
                break
            value = int(below[name]) + 1
            finding = self.settle(self._statement.starting_at(value), weight, share)
            if finding and finding.kind == "inequality":
                if self._statement.lacks_weights:
                    return Finding("onward", finding.evidence | {"value": value}, least=value)
                return Finding("least", finding.evidence | {"value": value, "point": below}, least=value)
        return finding

    def finding(self) -> Finding:
        statement = self._statement
        self._witness(statement)
        best = None
        for weight in weights.candidates(statement):
            share = 0.3 if statement.lacks_weights else 1.0
            with suppress(Rejected, Undecided, *([OutOfTime] if best else [])):
                found = self.settle(statement, weight, share)
                found = self._least(weight, statement.least, found, share) if statement.least else found
                if found and (found.kind == "inequality" or not statement.lacks_weights):
                    return found
                if found and found.least is not None and (best is None or found.least < (best.least or 0)):
                    best = found
        sought = (
            "no weights were found that work"
            if statement.lacks_weights
            else "neither a proof nor a counterexample was found"
        )
        return best or Finding("open", {}, reason=sought)


def decide(statement: Statement, seconds: float) -> Finding:
    """Raises Contradictory."""
    try:
        return _Audit(statement, seconds).finding()
    except (OutOfTime, Undecided) as cause:
        return Finding("open", {}, reason=str(cause) or "the time limit passed")
