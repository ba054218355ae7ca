"""The search for a proof: depth first through the moves, in rounds of growing depth and effort."""

from itertools import chain, islice
from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.theorems import Theorems

from . import forms
from .budget import Budget
from .engine import Attempts, Engine, Task, alone, first, free_variables, key_of
from .moves import abstract, cases, define, eliminate, facts, linear, normalize, one_variable, relax, roundings, separate
from .steps import Proof, step

_ROUNDS = ((4, 20_000), (6, 50_000), (8, 130_000), (11, 400_000), (15, inf))
"""How deep each may go, and how many steps it may take."""
ROUNDS = len(_ROUNDS)
_COSTLY_STEPS = 1500
_FALSE_START_STEPS = 200
_MORE_STEPS = 3
"""A goal that ran short of steps is searched again if it has this many times as many."""
_SHARE = 0.7
"""Of the steps that are left, what one attempt may use."""
_FAILURES = (Rejected, Undecided, ArithmeticError, RecursionError)


class Prover(Engine):
    def __init__(self, budget: Budget, theorems: Theorems) -> None:
        super().__init__(budget, theorems)
        self._failed: dict[Hashable, tuple[float, float]] = {}
        """The depth at which a goal failed, and the steps that it had, if it ran short of them."""
        self._active: set[Hashable] = set()
        self._hopeless: set[Hashable] = set()
        """Goals on which a method without choices has run to its end in this round."""
        self.stuck: Goal | None = None
        """The simplest goal that looked true and was not proved."""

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
        self.stuck = goal
        for effort, (depth, steps) in enumerate(_ROUNDS[:rounds]):
            self.effort = effort
            self._failed.clear()
            self._hopeless.clear()
            proof = self.budget.within(steps, partial(self.prove, goal, depth))
            if proof is not None:
                return proof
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
        for attempt in abstract.bulky_parts(self, task):
            proof = self.budget.within(_SHARE * self.budget.left, attempt)
            if proof is not None:
                return proof
            break
        proof = (
            self.evident(goal)
            or facts.restated(self, goal)
            or facts.contradiction(self, goal, frozenset(goal.domain.box))
        )
        if proof is not None:
            return proof
        is_settled, proof = self._commit(facts.equations(self, task))
        if is_settled:
            return proof
        if not self._stands_alone(goal):
            is_settled, proof = self._commit(chain(facts.whole_gaps(self, task), facts.narrowings(self, task)))
            if is_settled:
                return proof
        if not self._has_points(goal):
            return linear.by_multipliers(self, goal) or self._shared(facts.empty_domain(self, task))
        if not self.plausible(goal):
            return None
        if not free_variables(goal.domain, goal.expr):
            return one_variable.constant(self, goal) or self._shared(normalize.logarithms(self, task))
        if not self._stands_alone(goal):
            proof = linear.by_multipliers(self, goal)
            if proof is not None:
                return proof
        is_settled, proof = self._commit(self._forced(task))
        if is_settled or task.depth < 0:
            return proof
        self._note(goal)
        return self._shared(self.choices(task), task)

    def _define(self, task: Task) -> Proof | None:
        goal = task.goal
        if self.premises(goal, step("conditions")) == []:
            return [step("conditions")]
        is_settled, proof = self._commit(chain(facts.narrowings(self, task), facts.sharper_bounds(self, task)))
        if is_settled:
            return proof
        return facts.contradiction(self, goal, goal.expr.variables) or self._shared(define.ways(self, task))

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
        if not goal.domain.facts or self._stands_alone(goal):
            return True
        names = goal.expr.variables if free_variables(goal.domain, goal.expr) else frozenset(goal.domain.box)
        return bool(self.sampler.samples(goal.domain, names))

    def _stands_alone(self, goal: Goal) -> bool:
        """Whether it has one variable and needs no fact."""
        return (
            len(free_variables(goal.domain, goal.expr)) == 1
            and self.plausible(alone(goal))
            and not any(sample.is_undefined(goal.expr) for sample in self.samples(alone(goal)))
        )

    def _note(self, goal: Goal) -> None:
        def simplicity(one: Goal) -> tuple[int, int]:
            return len(free_variables(one.domain, one.expr)), one.expr.size

        if self.stuck is None or simplicity(goal) < simplicity(self.stuck):
            self.stuck = goal

    def _shared(self, attempts: Attempts, task: Task | None = None) -> Proof | None:
        """Try them in turn, each within a share of the steps. After a costly failure, the task's others get less depth."""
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

    def _forced(self, task: Task) -> Attempts:
        """Moves that lose nothing. Only the first that applies is made, and the search does not come back."""
        goal = task.goal
        if not self._stands_alone(goal):
            yield from facts.sharper_bounds(self, task)
            yield from facts.projections(self, task)
        yield from cases.absolute_values(self, task)
        yield from facts.full_binomials(self, task)
        yield from facts.signs_of_bases(self, task)
        yield from normalize.factorial_shifts(self, task)
        if self._should_tidy(goal):
            yield partial(normalize.tidied, self, self.to_depth(task.depth), goal)

    def _should_tidy(self, goal: Goal) -> bool:
        """The normal form takes a power with a variable exponent apart, and the lemmas need it whole."""
        _, rest = forms.without_positive_factors(self.normal(goal.domain), goal.expr, denominators=False)
        if rest is goal.expr:
            return False
        if len(free_variables(goal.domain, rest)) < len(free_variables(goal.domain, goal.expr)):
            return True
        if forms.count_of(rest, relax.COUNTS + relax.ROUNDINGS) < forms.count_of(goal.expr, relax.COUNTS + relax.ROUNDINGS):
            return True
        has_power = any(
            part.op == "pow" and part.args[1].variables and part.args[0].op == "add"
            for part in goal.expr.parts()
        )
        is_product = goal.expr.op == "mul" and goal.relation != "!="
        return not has_power and not is_product and rest.size <= normalize.LARGEST_GROWTH * goal.expr.size

    def choices(self, task: Task) -> Attempts:
        goal = task.goal
        if goal.relation == "!=":
            yield from normalize.written_product(self, task)
            yield from cases.one_sign(self, task)
            return
        if goal.relation == "==":
            yield from normalize.exact_binomials(self, task)
            yield from roundings.by_remainders(self, task)
            yield from relax.with_an_unknown(self, task)
            yield from cases.few_values(self, task)
            yield from cases.both_inequalities(self, task)
            yield from cases.first_values(self, task)
            return
        yield from normalize.written_product(self, task)
        if len(free_variables(goal.domain, goal.expr)) == 1:
            yield from self._with_one_variable(task)
        else:
            yield from self._with_several_variables(task)
        if task.depth > 0:
            yield from self._last_resorts(task)

    def _with_one_variable(self, task: Task) -> Attempts:
        goal = task.goal
        has_counts = any(part.op in relax.COUNTS and part.variables for part in goal.expr.parts())
        line = partial(self.on_a_line, goal)
        (name,) = free_variables(goal.domain, goal.expr)
        span = goal.domain.box[name]
        is_short = -inf < span.low and span.high < span.low + cases.SHORT_RANGE
        yield from normalize.common_denominator(self, task)
        if is_short:
            yield line
        elif self.effort > 0 and forms.count_of(goal.expr, relax.ROUNDINGS):
            yield from cases.small_values_apart(self, task, name)
        else:
            yield from cases.near_a_tight_point(self, task, name)
        yield from relax.whole_goal(self, task)
        if has_counts:
            yield from abstract.own_atoms(self, task, only_repeated=True)
            yield from separate.powers_of_counts(self, task)
            yield from roundings.by_remainders(self, task)
        yield from normalize.logarithms(self, task)
        if has_counts and task.depth > 0 and not forms.count_of(goal.expr, ("binomial",)):
            yield from roundings.as_a_variable(self, task, only_in_counts=True)
        if has_counts:
            yield from relax.rough_parts(self, task, relax.COUNTS)
            yield from cases.around_near_misses(self, task)
            task.near_misses.clear()
            yield from normalize.exact_binomials(self, task)
        if not is_short and (not has_counts or span.high < inf):
            yield line
        if task.depth > 0:
            yield from relax.rough_parts(self, task, relax.ROUNDINGS)
            yield from roundings.by_remainders(self, task)
            yield from relax.by_facts(self, task)
            yield from normalize.conjugates(self, task)
            yield from normalize.factorization(self, task)
            yield from eliminate.by_bounds(self, task)
            yield from eliminate.at_a_minimum(self, task)
            yield from abstract.own_atoms(self, task)
            yield from cases.around_near_misses(self, task)

    def _with_several_variables(self, task: Task) -> Attempts:
        goal = task.goal
        atoms = forms.atoms_of(self.normal(goal.domain).of(goal.expr))
        for order in (1, 3) if any(atom.args and atom.variables for atom in atoms) else ():
            yield partial(self.by, goal, step("series", order=order))
        yield from abstract.from_the_corner(self, task)
        yield from relax.whole_goal(self, task)
        if task.depth <= 0:
            return
        if len(forms.summands(goal.expr)) == 2:
            yield from islice(relax.matching_arguments(self, task), 1)
        yield from separate.powers_of_counts(self, task)
        yield from abstract.fewer_variables(self, task)
        yield from normalize.common_denominator(self, task)
        yield from cases.vanishing_binomials(self, task)
        yield from normalize.logarithms(self, task)
        yield from relax.by_facts(self, task)
        yield from relax.rough_parts(self, task, relax.COUNTS)
        yield from relax.rough_parts(self, task, relax.ROUNDINGS)
        yield from roundings.by_remainders(self, task)
        yield from normalize.exact_binomials(self, task)
        if self.is_tight(goal):
            yield from eliminate.at_both_ends(self, task)
        yield from eliminate.by_bounds(self, task)
        yield from cases.few_values(self, task)
        if not self.is_tight(goal):
            yield from eliminate.at_both_ends(self, task)
        yield from normalize.conjugates(self, task)
        yield from normalize.factorization(self, task)
        yield from separate.by_a_constant(self, task)
        yield from relax.smooth_parts(self, task)
        yield from cases.zero_bases(self, task)
        yield from eliminate.at_a_minimum(self, task)
        yield from abstract.own_atoms(self, task)
        yield from cases.around_near_misses(self, task)

    def _last_resorts(self, task: Task) -> Attempts:
        goal = task.goal
        is_several = len(free_variables(goal.domain, goal.expr)) > 1
        yield partial(normalize.tidied, self, self.to_depth(task.depth - 1), goal, denominators=True)
        yield from islice(relax.matching_arguments(self, task), 2)
        yield from roundings.as_a_variable(self, task)
        yield from relax.with_an_unknown(self, task) if self.effort else ()
        yield from cases.induction(self, task)
        if self.effort == 0:
            return
        if is_several:
            yield from abstract.independent_variables(self, task)
            if not self.is_tight(goal):
                yield partial(cases.boxes, self, 0, goal)
        else:
            yield from relax.smooth_parts(self, task)
        yield from cases.first_values(self, task)
        yield from normalize.logarithms(self, task, of_anything=True)
        if self.effort > 1 and task.depth > 3:
            yield partial(abstract.by_z3, self, goal)
