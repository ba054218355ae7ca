"""A proof for large values is planned before its threshold is known, and carried out once it is.

Each step of a plan was checked on a domain with only the facts and the bounds that it needs. The whole plan is then
replayed on the claim's domain with all of its bounds, where a step may have fewer premises.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import ceil

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import number
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.instances import beyond
from certlll_checkers.symbolic.interval import SIGNS
from certlll_checkers.symbolic.threshold import Bound, Threshold

from ..engine import Engine
from ..steps import Proof, Step, step

_CLOSING = ("interval", "series", "taylor", "linear", "z3")
_EMBEDDED = "plan"
_DIGITS = 2


class Stuck(Exception):
    """No plan was found."""


@dataclass(frozen=True, eq=False)
class Plan:
    """A step, and a plan for each of its premises. The step needs its goal's domain to have the `bounds`."""

    goal: Goal
    applied: Step
    branches: Sequence["Plan"] = ()
    bounds: Sequence[Bound] = ()

    def all_bounds(self) -> Iterator[Bound]:
        yield from self.bounds
        for branch in self.branches:
            yield from branch.all_bounds()

    def embedded(self) -> Proof:
        """One step that stands for the plan, in a proof that `plan_of` will read."""
        return [{"rule": _EMBEDDED, _EMBEDDED: self}]


def at_least(start: Fraction | int, logarithms: int = 0) -> Bound:
    return Bound(logarithms, Fraction(1), number(start))


def rounded_up(x: Fraction) -> Fraction:
    """To an integer with two significant digits."""
    unit = 10 ** max(len(str(ceil(x))) - _DIGITS, 0)
    return Fraction(ceil(x / unit) * unit)


def with_bounds(engine: Engine, goal: Goal, name: str, bounds: Sequence[Bound]) -> Goal:
    return goal.on(beyond(goal.domain, Threshold(name, bounds), engine.budget))


def plan_of(engine: Engine, goal: Goal, proof: Proof, bounds: Sequence[Bound] = ()) -> Plan:
    """From the proof of a goal whose domain has the bounds."""
    steps = iter(proof)

    def read(current: Goal, needs: Sequence[Bound] = ()) -> Plan:
        applied = next(steps)
        inner = applied.get(_EMBEDDED)
        if isinstance(inner, Plan):
            return Plan(inner.goal, inner.applied, inner.branches, [*inner.bounds, *needs])
        premises = None if applied["rule"] in _CLOSING else engine.premises(current, applied)
        return Plan(current, applied, [read(premise) for premise in premises or ()], needs)

    return read(goal, bounds)


def strongest(engine: Engine, bounds: Iterable[Bound], domain: Domain) -> list[Bound]:
    """Without those that another bound on the same power evidently implies."""
    ranges = engine.normal(domain).ranges

    def implies(one: Bound, other: Bound) -> bool:
        is_alike = (one.logarithms, one.power) == (other.logarithms, other.power)
        if not is_alike or (_narrows(other) and not _narrows(one)):
            return False
        return ranges.holds(one.least - other.least, ">=")

    kept: list[Bound] = []
    for bound in dict.fromkeys(bounds):
        if not any(implies(one, bound) for one in kept):
            kept = [one for one in kept if not implies(bound, one)] + [bound]
    return sorted(kept, key=lambda one: (one.least.op != "num", one.logarithms, -one.power))


def _narrows(bound: Bound) -> bool:
    """Whether it narrows the variable's range, which makes more evident than a fact does."""
    return bound.logarithms == 0 and bound.power == 1 and bound.least.op == "num"


def carried_out(engine: Engine, plan: Plan, threshold: Threshold, goal: Goal) -> Proof | None:
    """The proof of a goal like the plan's, on a domain with a threshold that is at least as strong as its bounds."""
    proof: Proof = []
    stated = [one.difference for one in threshold.assumptions()]
    for needed in Threshold(threshold.name, list(dict.fromkeys(plan.all_bounds()))).assumptions():
        if not goal.domain.holds(needed.difference, ">="):
            applied = step("have", expr=needed.difference, range=SIGNS[">="])
            premises = engine.premises(goal, applied)
            if premises is None:
                return None
            defined, holds, goal = premises
            steps = (step("linear", multipliers=[[Fraction(1), fact]]) for fact in stated)
            follows = next(filter(None, (engine.by(holds, one) for one in steps)), None) or engine.side(holds)
            is_defined = engine.side(defined)
            if follows is None or is_defined is None:
                return None
            proof += [applied, *is_defined, *follows]
    rest = _replayed(engine, plan, goal)
    return None if rest is None else proof + rest


def _replayed(engine: Engine, plan: Plan, goal: Goal) -> Proof | None:
    if plan.branches and goal.relation != "defined" and goal.domain.holds(goal.expr, goal.relation):
        return [step("interval")]
    premises = engine.premises(goal, plan.applied)
    if premises is None:
        return _without_the_step(engine, plan, goal)
    branches: Sequence[Plan | None] = plan.branches
    if len(branches) != len(premises):
        by_claim = {(one.goal.expr, one.goal.relation): one for one in plan.branches}
        branches = [by_claim.get((premise.expr, premise.relation)) for premise in premises]
    proof = [plan.applied]
    for branch, premise in zip(branches, premises, strict=True):
        way = engine.side if branch is None else partial(_replayed, engine, branch)
        part = way(premise)
        if part is None:
            return None
        proof += part
    return proof


def _without_the_step(engine: Engine, plan: Plan, goal: Goal) -> Proof | None:
    """A shorter range may lie on one side of a split. Any other goal is searched anew."""
    if plan.applied["rule"] == "split":
        name = str(plan.applied["variable"])
        span = goal.domain.box[name]
        for branch in plan.branches:
            half = branch.goal.domain.box[name]
            if half.low <= span.low and span.high <= half.high:
                return _replayed(engine, branch, goal)
    return engine.side(goal)
