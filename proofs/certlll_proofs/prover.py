"""The search for a proof of one goal: depth first through the tactics, in rounds of growing depth and effort."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ZERO
from certlll_checkers.symbolic.rules import MOST_BITS, Goal

from . import calculus, forms, numeric, tactics
from .steps import Attempt, Engine, Proof, Step, free_variables, key_of, step

_ROUNDS = ((3, 150), (6, 500), (8, 1500), (12, 6000), (18, 30_000), (24, 10**6))
"""How deep each may go, and how many steps it may try."""
_SHARE = 0.55
"""Of the remaining steps, what one tactic may use."""


class Prover(Engine):
    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self._proofs: dict[Hashable, Proof] = {}
        self._failed: dict[Hashable, int] = {}
        self._asked_z3: set[Hashable] = set()
        self._active: set[Hashable] = set()
        self._tidy: set[Hashable] = set()
        self._round = 0

    def prove_all(self, goals: list[Goal]) -> Proof | None:
        """Raises OutOfTime."""
        proof: Proof = []
        for goal in goals:
            for self._round, (depth, steps) in enumerate(_ROUNDS):
                if (part := self.within(steps, partial(self.prove, goal, depth))) is not None:
                    proof += part
                    break
                self._failed.clear()
            else:
                return None
        return proof

    def prove(self, goal: Goal, depth: int) -> Proof | None:
        if goal.relation != "defined" and goal.domain.holds(goal.expr, goal.relation):
            return [step("interval")]
        key = key_of(goal)
        if key not in self._proofs and self._failed.get(key, -2) < depth and key not in self._active:
            self._active.add(key)
            try:
                with suppress(Rejected, Undecided, forms.TooComplex, ArithmeticError, RecursionError):
                    if (proof := self._search(goal, depth)) is not None:
                        self._proofs[key] = proof
            finally:
                self._active.remove(key)
            self._failed[key] = depth
        return self._proofs.get(key)

    def _first(self, goal: Goal, plans: Iterator[list[Step]], depth: int) -> Proof | None:
        with suppress(forms.TooComplex, Undecided, ArithmeticError):
            for plan in plans if depth >= 0 else ():
                if (proof := self.run(goal, plan, depth)) is not None:
                    return proof
        return None

    def _search(self, goal: Goal, depth: int) -> Proof | None:
        absurd = calculus.contradiction(goal)
        if not absurd and (proof := self._first(goal, tactics.by_implied_bounds(goal), max(depth, 0))):
            return proof
        if goal.relation == "defined":
            return self._first(goal, self._ways_to_define(goal), max(depth, 0)) or absurd
        if absurd or not self.plausible(goal):
            return absurd
        if proof := self._first(goal, tactics.by_a_fact(self, goal), max(depth, 0)):
            return proof
        for plans in (tactics.by_a_common_power(self, goal), calculus.by_a_limit(self, goal)):
            if proof := self.within(_SHARE * self.steps_left, partial(self._first, goal, plans, depth)):
                return proof
        if plan := self._tidying(goal):
            return self.run(goal, plan, depth)
        if not goal.expr.variables:
            return self._first(goal, self._ways_for_a_constant(goal), max(depth - 1, 0))
        for attempt in self._attempts(goal, depth):
            if proof := self.within(max(_SHARE * self.steps_left, 40), attempt):
                return proof
        return None

    def _ways_to_define(self, goal: Goal) -> Iterator[list[Step]]:
        yield [step("conditions")]
        for part in goal.expr.parts():
            if (
                part.op == "pow"
                and part.args[1].variables
                and (plan := tactics.signed(self, goal, part.args[1], True))
            ):
                yield [*plan, step("conditions")]
        for name in free_variables(goal) if len(self._active) < 6 else ():
            if (
                name in goal.domain.integers
                and isinstance(low := goal.domain.box[name].low, Fraction)
                and abs(low) < 3
            ):
                yield [step("split", variable=name, at=low)]

    def _tidying(self, goal: Goal) -> list[Step]:
        """Simplify, factor the arguments of functions, and simplify again. The outcome counts as tidy."""
        if key_of(goal) in self._tidy:
            return []
        plan, start, profile = list[Step](), goal, self.profile(goal)
        for stage in ("simplify", "simplify", "rewrite", "simplify", "simplify"):
            applied = step(stage)
            if stage == "rewrite":
                point = profile[len(profile) // 2][0] if profile else {}
                applied = step(stage, expr=forms.with_tidy_arguments(goal.expr, point))
            found = self.subgoals(goal, applied)
            if found and found[-1].expr is not goal.expr and (len(found) == 1 or self.prove(found[0], 1)):
                plan.append(applied)
                goal = found[-1]
        self._tidy.add(key_of(goal))
        return [] if goal.expr is start.expr else plan

    def _ways_for_a_constant(self, goal: Goal) -> Iterator[list[Step]]:
        for bits in (400, 1600, MOST_BITS):
            yield [step("interval", bits=bits)]
        yield from tactics.by_logarithms(self, goal, always=True) if goal.expr.depth < 14 else ()

    def _attempts(self, goal: Goal, depth: int) -> Iterator[Attempt]:
        def attempt(plans: Iterator[list[Step]], cost: int = 1) -> Attempt:
            return lambda: self._first(goal, plans, depth - cost)

        domain, names = goal.domain, free_variables(goal)
        if goal.relation == "!=":
            plan = tactics.signed(self, goal, goal.expr, True)
            yield attempt(iter([[*plan, step("interval")]] if plan else []), 0)
            return
        if goal.relation == "==":
            yield attempt(iter([[step("rewrite", expr=ZERO), step("interval")]]), 0)
        bounded = all(
            isinstance(end, Fraction)
            for name in names
            for end in (domain.box[name].low, domain.box[name].high)
        )
        few_points = (
            bounded
            and len(names) == 1
            and names[0] in domain.integers
            and domain.box[names[0]].high - domain.box[names[0]].low < 40
        )
        roomy = bounded and (few_points or all(x > 0 for _, x in self.profile(goal)))
        yield attempt(tactics.by_own_factors(self, goal), 0)
        yield attempt(tactics.by_cases(goal))
        if roomy:
            yield lambda: calculus.Subdivision(self, 90 if few_points else 25).prove(goal)
        yield attempt(tactics.by_lemmas(self, goal))
        if not self.plausible(replace(goal, domain=replace(domain, facts={}))) or goal.relation == "==":
            yield attempt(tactics.by_elimination(self, goal))
        yield attempt(tactics.by_logarithms(self, goal))
        yield attempt(tactics.by_factors(self, goal), int(depth > 0))
        yield attempt(calculus.by_monotonicity(goal))
        yield attempt(tactics.by_abstraction(self, goal))
        yield attempt(calculus.by_cuts(self, goal))
        if roomy and depth >= 0:
            yield lambda: calculus.Subdivision(self, 150 * 3**self._round).prove(goal)
        yield attempt(calculus.by_dominance(self, goal))
        for name in names:
            values = domain.box[name]
            if isinstance(values.high, float) or (
                values.low == 0 and values.low_open and not domain.holds(goal.expr, "!=")
            ):
                yield attempt(
                    tactics.by_reciprocal(self, goal, name), 1 if isinstance(values.high, float) else 2
                )
        if self._round:
            yield attempt(tactics.by_elimination(self, goal), 2)
            yield attempt(tactics.by_logarithms(self, goal, always=True), 2)
            yield lambda: self._by_z3(goal)
            yield lambda: self._by_standard_bounds(goal, depth - 2)
            yield attempt(self._peelings(goal), 2)

    def _peelings(self, goal: Goal) -> Iterator[list[Step]]:
        """Bounds such as Stirling's are too weak for small values, so treat those apart."""
        for name in free_variables(goal):
            low = goal.domain.box[name].low
            if isinstance(low, float):
                yield [step("split", variable=name, at=Fraction(0))]
            elif name in goal.domain.integers:
                steps = (0, 3, 30) if len(goal.expr.variables) == 1 else (0, 2)
                yield from ([step("split", variable=name, at=low + more)] for more in steps)
            elif len(goal.expr.variables) > 1:
                high = goal.domain.box[name].high
                yield [
                    step(
                        "split",
                        variable=name,
                        at=2 * abs(low) + 1 if isinstance(high, float) else numeric.between(low, high),
                    )
                ]

    def _by_z3(self, goal: Goal) -> Proof | None:
        parts = [part for expr in (goal.expr, *goal.domain.facts) for part in expr.parts() if part.variables]
        plain = all(
            part.op in ("var", "add", "mul", "abs", "min", "max")
            or (part.op == "pow" and part.args[1].op == "num")
            for part in parts
        )
        if not plain or key_of(goal) in self._asked_z3 or len(self._asked_z3) > 4 * self._round:
            return None
        self._asked_z3.add(key_of(goal))
        return self.run(goal, [step("z3")], 0)

    def _by_standard_bounds(self, goal: Goal, depth: int) -> Proof | None:
        for outer, inner in (
            tactics.standard_bounds(self, goal) if depth >= 0 and len(goal.expr.variables) > 1 else ()
        ):
            if (
                (found := self.subgoals(goal, outer))
                and self.plausible(found[-1])
                and self.plausible(found[1])
            ):
                parts = [
                    self.run(one, [inner], 5) if k == 1 else self.prove(one, depth)
                    for k, one in enumerate(found)
                ]
                if all(parts):
                    return [outer, *(applied for part in parts for applied in part or ())]
        return None
