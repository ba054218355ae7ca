"""The search for a proof: depth first through the moves, in rounds of growing depth and effort."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.theorems import Theorems

from . import forms, sums
from .budget import Budget
from .engine import Attempts, Engine, Task, free_variables, key_of
from .moves import abstract, define, facts, linear, narrow, normalize, one_variable, trusting
from .steps import Proof, step
from .strategy import Strategy

_ROUNDS = ((4, 20_000), (6, 50_000), (8, 130_000), (11, 400_000), (15, inf))
"""How deep each may go, and how many steps it may take."""
ROUNDS = len(_ROUNDS)
_COSTLY_STEPS = 1500
"""After an attempt that fails with more, the goal's other attempts get less depth."""
_FALSE_START_STEPS = 200
"""A move that fails with fewer has not reached its main premise."""
_MORE_STEPS = 3
"""A goal that ran short of steps is searched again if it has this many times as many."""
_SHARE = 0.7
"""Of the steps that are left, what one attempt may use."""
_FAILURES = (Rejected, Undecided, ArithmeticError, RecursionError)


class Prover(Engine):
    """Proves goals within a budget. It keeps what it has proved, so later goals and rounds build on earlier ones."""

    def __init__(self, budget: Budget, theorems: Theorems, strategy: type[Strategy] = Strategy) -> None:
        super().__init__(budget, theorems)
        self._strategy = strategy(self)
        self._failed: dict[Hashable, tuple[float, float]] = {}
        """The depth at which a goal failed, and the steps that it had, if it ran short of them."""
        self._active: set[Hashable] = set()
        self._hopeless: set[Hashable] = set()
        """Goals on which a method without choices has run to its end in this round."""
        self._rounds_done: dict[Hashable, int] = {}
        self._notes: dict[Hashable, list[Goal]] = {}
        """For each goal that was asked for, the goals that its search has met."""
        self._noted: list[Goal] = []
        """Those of the current one, the simplest first."""

    def prove_all(self, goals: list[Goal], rounds: int = ROUNDS) -> Proof | None:
        """Raises OutOfSteps or OutOfTime."""
        proof: Proof = []
        for goal in goals:
            part = self._in_rounds(goal, rounds)
            if part is None:
                return None
            proof += part
        return proof

    def _in_rounds(self, goal: Goal, rounds: int) -> Proof | None:
        """A round that has failed on this goal before is not repeated."""
        key = key_of(goal)
        self.sampler.stated.update(goal.domain.facts)
        self._noted = self._notes.setdefault(key, [goal])
        for effort in range(self._rounds_done.get(key, 0), rounds):
            depth, steps = _ROUNDS[effort]
            self.effort = effort
            self._failed.clear()
            self._hopeless.clear()
            proof = None
            if effort == _round_for_z3(goal):
                proof = self.remembered(goal, partial(trusting.by_z3, self))
            proof = proof or self.budget.within(steps, partial(self.prove, goal, depth))
            if proof is not None:
                return proof
            self._rounds_done[key] = effort + 1
        return None

    def prove(self, goal: Goal, depth: int) -> Proof | None:
        if goal.relation != "defined" and goal.domain.holds(goal.expr, goal.relation):
            return [step("interval")]
        return self.remembered(goal, partial(self._once, depth))

    def on_a_line(self, goal: Goal) -> Proof | None:
        key = key_of(goal)
        if key in self._hopeless:
            return None
        proof = one_variable.on_a_line(self, goal)
        if proof is None:
            self._hopeless.add(key)
        return proof

    def _once(self, depth: int, goal: Goal) -> Proof | None:
        """Search, unless this goal has failed at such a depth, or is what the search is already inside."""
        key = key_of(goal)
        failed_depth, failed_steps = self._failed.get(key, (-inf, 0.0))
        steps = self.budget.left
        if key in self._active or (failed_depth >= depth and _MORE_STEPS * failed_steps >= steps):
            return None
        starved = self.budget.starved
        self._active.add(key)
        try:
            with suppress(*_FAILURES):
                proof = self._search(Task(goal, depth))
                if proof is not None:
                    return proof
        finally:
            self._active.remove(key)
        self._failed[key] = depth, inf if self.budget.starved == starved else steps
        return None

    def _search(self, task: Task) -> Proof | None:
        goal = task.goal
        if goal.relation == "defined":
            return self._define(task)
        proof = (
            self._shared(islice(abstract.bulky_parts(self, task), 1))
            or self.evident(goal)
            or facts.restated(self, goal)
            or facts.contradiction(self, goal, frozenset(goal.domain.box))
        )
        if proof is not None:
            return proof
        is_settled, proof = self._commit(
            chain(sums.in_the_facts(self, task), self._strategy.from_the_facts(task))
        )
        if is_settled:
            return proof
        if not self._has_points(goal):
            return linear.by_multipliers(self, goal) or self._shared(facts.empty_domain(self, task))
        return self._search_plausible(task) if self.plausible(goal) else None

    def _search_plausible(self, task: Task) -> Proof | None:
        goal = task.goal
        if forms.iterated_parts(goal.expr):
            self._note(task)
            return linear.by_multipliers(self, goal) or self._shared(sums.choices(self, task))
        if not free_variables(goal.domain, goal.expr):
            return one_variable.constant(self, goal) or self._shared(normalize.logarithms(self, task))
        proof = None if self.stands_alone(goal) else linear.by_multipliers(self, goal)
        if proof is not None:
            return proof
        is_settled, proof = self._commit(self._strategy.forced(task))
        if is_settled or task.depth < 0:
            return proof
        self._note(task)
        return self._shared(self._strategy.choices(task), task)

    def _define(self, task: Task) -> Proof | None:
        goal = task.goal
        if self.premises(goal, step("conditions")) == []:
            return [step("conditions")]
        is_settled, proof = self._commit(
            chain(narrow.narrowings(self, task), narrow.sharper_bounds(self, task))
        )
        if is_settled:
            return proof
        ways = chain(sums.converging(self, task), define.ways(self, task))
        return facts.contradiction(self, goal, goal.expr.variables) or self._shared(ways)

    def _commit(self, attempts: Attempts) -> tuple[bool, Proof | None]:
        """Make the first of some moves that lose nothing. Returns whether that settles the goal, and any proof.

        A move that fails at once has failed on a side condition, and settles nothing.
        """
        for attempt in attempts:
            before = self.budget.used
            proof = attempt()
            if proof is not None or self.budget.used - before > _FALSE_START_STEPS:
                return True, proof
        return False, None

    def _has_points(self, goal: Goal) -> bool:
        if not goal.domain.facts or self.stands_alone(goal):
            return True
        names = goal.expr.variables if free_variables(goal.domain, goal.expr) else frozenset(goal.domain.box)
        return bool(self.sampler.samples(goal.domain, names))

    def _note(self, task: Task) -> None:
        """Keep a goal for `stuck`, unless it is a side condition, or no sample shows that it holds."""

        def simplicity(one: Goal) -> tuple[int, int]:
            return len(free_variables(one.domain, one.expr)), one.expr.size

        goal = task.goal
        if not self.is_on_the_side and any(sample.sign(goal.expr) > 0 for sample in self.samples(goal)):
            self._noted.append(goal)
            self._noted.sort(key=simplicity)

    @property
    def stuck(self) -> Goal | None:
        """The simplest goal that looked true and was not proved."""
        return next((goal for goal in self._noted if not self.is_proved(goal)), None)

    def first_of(self, attempts: Attempts) -> Proof | None:
        return self._shared(attempts)

    def _shared(self, attempts: Attempts, task: Task | None = None) -> Proof | None:
        """Try them in turn, each within a share of the steps."""
        while True:
            attempt = None
            with suppress(*_FAILURES):
                attempt = next(attempts, None)
            if attempt is None:
                return None
            before = self.budget.used
            with suppress(*_FAILURES):
                proof = self.budget.within(_SHARE * self.budget.left, attempt)
                if proof is not None:
                    return proof
            if task is not None and task.depth > 1 and self.budget.used - before > _COSTLY_STEPS:
                task.depth -= 1


def _round_for_z3(goal: Goal) -> int | None:
    """Before which round z3 is asked about a whole goal: early where it is strong, and never where it is blind."""
    has_several_variables = len(goal.domain.box) > 1
    if forms.is_algebraic(goal.expr):
        return 1 if has_several_variables else 2
    return 2 if has_several_variables else None
