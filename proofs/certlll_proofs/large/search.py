"""A threshold beyond which some goals hold, and their proof."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.threshold import Bound, Threshold

from ..engine import Task, fresh_name, key_of
from ..given import Given
from ..moves.facts import bounds_on
from ..moves.sliding import functions_of
from ..prover import Prover
from ..steps import Proof, encode, step
from .dominance import Dominance
from .plans import Plan, at_least, carried_out, plan_of, strongest, with_bounds
from .scan import Scan, tower

GoalsBeyond = Callable[[Threshold], Sequence[Goal]]
"""Gives the same goals in the same order for every threshold, each on a domain with its bounds."""
Attempt = Callable[[], Plan | None]

_SMALL_BESIDE_A_LOGARITHM = 10**30
"""Less than any value with a bound on a logarithm that a scan gives. Intervals learn from it that 1/n is small."""
_STEPS = (12_000, 40_000, 90_000, 200_000, 400_000)
"""For one goal and one start, by the number of rounds."""
_STEPS_FOR_A_SCAN = 12_000
_STEPS_FOR_DOMINANCE = 150_000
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
        self._parameters = frozenset(domain.box) - {name}
        self._given = given
        self._dominated: set[Hashable] = set()
        """The goals on which dominance has been tried. More rounds do not help it."""
        self._onsets: dict[Hashable, Bound | None] = {}
        self._plans: dict[Hashable, Plan] = {}
        self.doubts: list[Goal] = []
        """Signs of coefficients that the samples allowed, and that were not proved."""
        self.stuck: Goal | None = None
        """The last goal for which no plan was found."""

    def prove(self, goals_beyond: GoalsBeyond, rounds: int) -> Proved | None:
        """Raises OutOfSteps or OutOfTime."""
        with suppress(Rejected, Undecided):
            goals = goals_beyond(Threshold(self._name, [at_least(1)]))
            onsets = filter(None, map(self._onset, goals))
            start = max((one.least.value for one in onsets if one.logarithms == 0), default=Fraction(1))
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
        needed = [at_least(1), *(bound for plan in plans for bound in plan.all_bounds())]
        threshold = Threshold(self._name, strongest(self._prover, needed, self._domain))
        threshold_proof = self._prover.prove_all(threshold.goals(self._domain), 2)
        if threshold_proof is None:
            return None
        proofs = []
        for plan, goal in zip(plans, goals_beyond(threshold), strict=True):
            proof = carried_out(self._prover, plan, threshold, goal)
            if proof is None:
                self.stuck = goal
                return None
            proofs.append(proof)
        return Proved(threshold.bounds, threshold_proof, proofs)

    def _onset(self, goal: Goal) -> Bound | None:
        key = key_of(goal)
        if key not in self._onsets:
            is_evident = self._is_evident(goal)
            scan = partial(
                self._prover.budget.within, _STEPS_FOR_A_SCAN, Scan(self._prover, goal, self._name).onset
            )
            self._onsets[key] = at_least(1) if is_evident else scan()
        return self._onsets[key]

    def _is_evident(self, goal: Goal) -> bool:
        if goal.relation == "defined":
            return self._prover.premises(goal, step("conditions")) == []
        return self._prover.evident(goal) is not None

    def _plan(self, goal: Goal, start: Fraction, rounds: int) -> Plan | None:
        """`start` is a rational bound that some goal needs anyway."""
        key = key_of(goal)
        if key not in self._plans:
            budget = self._prover.budget
            plans = (budget.within(steps, attempt) for steps, attempt in self._attempts(goal, start, rounds))
            plan = next(filter(None, plans), None)
            if plan is None:
                return None
            self._plans[key] = plan
        return self._plans[key]

    def _attempts(self, goal: Goal, start: Fraction, rounds: int) -> Iterator[tuple[int, Attempt]]:
        """Each with its steps. The scan's threshold is the nearest to the true one, so it comes first."""
        onset = self._onset(goal)
        steps = _STEPS[rounds - 1]
        later = partial(self._from, goal, [at_least(max(start**2, Fraction(_LATER_START)))], rounds)
        if onset is not None and onset.logarithms:
            yield steps, partial(self._in_logarithms, goal, onset, rounds)
        elif onset is not None:
            yield steps, partial(self._from, goal, [at_least(start)], rounds)
            yield steps, later
        for other, side in product(sorted(goal.expr.variables - {self._name}), (1, -1)):
            for bound, _ in bounds_on(self._prover, goal.domain, other, side):
                if self._name in bound.variables and goal.relation in (">", ">="):
                    yield _STEPS_FOR_DOMINANCE, partial(self._at_a_bound, goal, other, bound, side, rounds)
        if key_of(goal) not in self._dominated:
            self._dominated.add(key_of(goal))
            dominance = Dominance(self._prover, self._name, self._parameters, goal)
            yield _STEPS_FOR_DOMINANCE, dominance.plan
            self.doubts += dominance.doubts
        if onset is None:
            yield steps, later

    def _from(self, goal: Goal, bounds: Sequence[Bound], rounds: int) -> Plan | None:
        """By the general search."""
        narrowed = with_bounds(self._prover, goal, self._name, bounds)
        if not self._prover.plausible(narrowed):
            return None
        proof = None
        if self._given is not None and not self._given.is_empty and goal.relation != "defined":
            proof = self._given.prove(narrowed, rounds)
        proof = proof or self._prover.prove_all([narrowed], rounds)
        return None if proof is None else plan_of(self._prover, narrowed, proof, bounds)

    def _at_a_bound(self, goal: Goal, other: str, bound: Expr, side: int, rounds: int) -> Plan | None:
        """Put in the bound that an assumption ties another variable to, if the goal is worst there."""
        prover = self._prover
        start = [at_least(_LATER_START)]
        narrowed = with_bounds(prover, goal, self._name, start)
        function = next(functions_of(prover, Task(narrowed, 0), variable(other)), None)
        if function is None or function.direction != side:
            return None
        applied = step(
            "slide",
            variable=function.variable.name,
            expr=function.expr,
            value=variable(other),
            bound=bound,
            side="below" if side > 0 else "above",
            strictly=False,
        )
        premises = prover.premises(narrowed, applied)
        if premises is None:
            return None
        proof = prover.prove_all(premises[:-1], rounds)
        rest = None if proof is None else self._plan(premises[-1], Fraction(_LATER_START), rounds)
        if proof is None or rest is None:
            return None
        return plan_of(prover, narrowed, [applied, *proof, *rest.embedded()], start)

    def _in_logarithms(self, goal: Goal, onset: Bound, rounds: int) -> Plan | None:
        """Go on in a new variable for the logarithm that is bounded, since the variable itself overflows."""
        prover = self._prover
        bounds = [at_least(_SMALL_BESIDE_A_LOGARITHM), onset]
        if goal.relation == "defined":
            return self._from(goal, bounds, rounds)
        narrowed = with_bounds(prover, goal, self._name, bounds)
        name = fresh_name(goal.domain)
        wider = narrowed.domain.with_range(name, Interval(Fraction(onset.least.value)))
        restated = goal.expr.replaced({variable(self._name): tower(name, onset.logarithms)})
        restated = prover.normalized(wider, restated)
        value = onset.scale(self._name)
        applied = step("let", variable=name, value=value, range=wider.box[name], facts=[], expr=restated)
        premises = prover.premises(narrowed, applied)
        proof = None if premises is None else prover.prove_all(premises, rounds)
        return None if proof is None else plan_of(prover, narrowed, [applied, *proof], bounds)
