"""A threshold beyond which some goals hold, and their proof."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import beyond
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.threshold import Bound, Threshold

from ..engine import Way, fresh_name, key_of
from ..given import Given
from ..prover import Prover
from ..steps import Proof, encode, step
from .plans import Plan, at_least, carried_over, joined
from .scan import Scan, tower

GoalsBeyond = Callable[[Threshold], Sequence[Goal]]
"""Gives the same goals in the same order for every threshold, each on a domain with its bounds."""

_SMALL_BESIDE_A_LOGARITHM = 10**30
"""Less than any value with a bound on a logarithm that a scan gives. Intervals learn from it that 1/n is small."""
_STEPS = (12_000, 40_000, 90_000, 200_000, 400_000)
"""For one goal and one start, by the number of rounds."""
_LATER_START = 10**6


@dataclass(frozen=True)
class Proved:
    """`threshold` is that key of a certificate, and `proofs` has one proof for each goal."""

    bounds: Sequence[Bound]
    threshold_proof: Proof
    proofs: Sequence[Proof]

    @property
    def threshold(self) -> dict[str, object]:
        bounds = [[one.logarithms, one.power, one.least] for one in self.bounds]
        return {"bounds": encode(bounds), "proof": self.threshold_proof}

    @property
    def proof(self) -> Proof:
        return [applied for proof in self.proofs for applied in proof]


class Search:
    """Finds thresholds for one variable. They may use the other variables of `domain`."""

    def __init__(self, prover: Prover, name: str, domain: Domain, given: Given | None = None) -> None:
        self._prover = prover
        self._name = name
        self._domain = domain
        self._given = given
        self._onsets: dict[Hashable, Bound | None] = {}
        self._plans: dict[Hashable, Plan] = {}
        self.stuck: Goal | None = None
        """The last goal for which no plan was found."""

    def prove(self, goals_beyond: GoalsBeyond, rounds: int) -> Proved | None:
        """Raises OutOfSteps or OutOfTime."""
        with suppress(Rejected, Undecided):
            goals = goals_beyond(Threshold(self._name, [at_least(1)]))
            onsets = [self._onset(goal) for goal in goals]
            start = joined([at_least(1), *(one for one in onsets if one and one.logarithms == 0)])[0]
            plans = []
            for goal in goals:
                plan = self._plan(goal, start, rounds)
                if plan is None:
                    self.stuck = goal
                    return None
                plans.append(plan)
            return self._carried_out(goals_beyond, plans)
        return None

    def _carried_out(self, goals_beyond: GoalsBeyond, plans: Sequence[Plan]) -> Proved | None:
        bounds = joined([at_least(1), *(bound for plan in plans for bound in plan.bounds)])
        threshold = Threshold(self._name, bounds)
        threshold_proof = self._prover.prove_all(threshold.goals(self._domain), 2)
        if threshold_proof is None:
            return None
        proofs = []
        for plan, goal in zip(plans, goals_beyond(threshold), strict=True):
            proof = plan.way(goal)
            if proof is None:
                self.stuck = goal
                return None
            proofs.append(proof)
        return Proved(bounds, threshold_proof, proofs)

    def _onset(self, goal: Goal) -> Bound | None:
        key = key_of(goal)
        if key not in self._onsets:
            is_evident = self._is_evident(goal)
            self._onsets[key] = at_least(1) if is_evident else Scan(self._prover, goal, self._name).onset()
        return self._onsets[key]

    def _is_evident(self, goal: Goal) -> bool:
        if goal.relation == "defined":
            return self._prover.premises(goal, step("conditions")) == []
        return goal.domain.holds(goal.expr, goal.relation)

    def _plan(self, goal: Goal, start: Bound, rounds: int) -> Plan | None:
        """`start` is a rational bound that some goal needs anyway."""
        key = key_of(goal)
        if key not in self._plans:
            plan = self._by_a_constant(goal, start, rounds)
            if plan is None:
                return None
            self._plans[key] = plan
        return self._plans[key]

    def _by_a_constant(self, goal: Goal, start: Bound, rounds: int) -> Plan | None:
        """From the scan's threshold, and then from a later one, which leaves more room."""
        onset = self._onset(goal)
        if onset is None:
            return None
        if onset.logarithms:
            attempts = [partial(self._in_logarithms, goal, onset, rounds)]
        else:
            later = at_least(max(start.least.value**2, Fraction(_LATER_START)))
            attempts = [partial(self._from, goal, [one], rounds) for one in (start, later)]
        plans = (self._prover.budget.within(_STEPS[rounds - 1], attempt) for attempt in attempts)
        return next(filter(None, plans), None)

    def _beyond(self, goal: Goal, bounds: Sequence[Bound]) -> Goal:
        return goal.on(beyond(goal.domain, Threshold(self._name, bounds), self._prover.budget))

    def _from(self, goal: Goal, bounds: Sequence[Bound], rounds: int) -> Plan | None:
        narrowed = self._beyond(goal, bounds)
        way = self._searched(narrowed, rounds)
        return None if way is None else Plan(bounds, way)

    def _searched(self, goal: Goal, rounds: int) -> Way | None:
        proof = None
        if self._given is not None and not self._given.is_empty and goal.relation != "defined":
            proof = self._given.prove(goal, rounds)
        proof = proof or self._prover.prove_all([goal], rounds)
        return None if proof is None else carried_over(self._prover, goal, proof)

    def _in_logarithms(self, goal: Goal, onset: Bound, rounds: int) -> Plan | None:
        """Go on in a new variable for the logarithm that is bounded, since the variable itself overflows."""
        prover = self._prover
        bounds = [at_least(_SMALL_BESIDE_A_LOGARITHM), onset]
        if goal.relation == "defined":
            return self._from(goal, bounds, rounds)
        narrowed = self._beyond(goal, bounds)
        name = fresh_name(goal.domain)
        wider = narrowed.domain.with_range(name, Interval(Fraction(onset.least.value)))
        restated = goal.expr.replaced({variable(self._name): tower(name, onset.logarithms)})
        restated = prover.normalized(wider, restated)
        applied = step(
            "let",
            variable=name,
            value=onset.scale(self._name),
            range=wider.box[name],
            facts=[],
            expr=restated,
        )
        premises = prover.premises(narrowed, applied)
        proof = None if premises is None else prover.prove_all(premises, rounds)
        return None if proof is None else Plan(bounds, carried_over(prover, narrowed, [applied, *proof]))
