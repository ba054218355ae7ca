"""The order in which the moves are tried on a goal: the likeliest and cheapest first."""

from functools import partial
from itertools import islice
from math import inf

from certlll_checkers.symbolic.goal import Goal

from . import forms
from .engine import Attempts, Engine, Task, free_variables
from .moves import (
    abstract,
    boxes,
    cases,
    eliminate,
    facts,
    induction,
    narrow,
    near_misses,
    normalize,
    powers,
    relax,
    roundings,
    separate,
    trusting,
    unfold,
)
from .moves.relax import COUNTS, ROUNDINGS
from .steps import step

_Z3_DEPTH = 4
"""z3 is asked only about a goal with this much depth left, which is near the claim itself."""


class Strategy:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def from_the_facts(self, task: Task) -> Attempts:
        """Moves that lose nothing, and that make the domain easier to sample."""
        yield from facts.equations(self.engine, task)
        if not self.engine.stands_alone(task.goal):
            yield from facts.whole_gaps(self.engine, task)
            yield from narrow.narrowings(self.engine, task)
            yield from unfold.in_the_facts(self.engine, task)
            yield from roundings.in_the_facts(self.engine, task)

    def forced(self, task: Task) -> Attempts:
        """Other moves that lose nothing. Only the first that applies is made, and the search does not come back."""
        engine = self.engine
        goal = task.goal
        if not engine.stands_alone(goal):
            yield from narrow.sharper_bounds(engine, task)
            yield from facts.projections(engine, task)
        yield from cases.absolute_values(engine, task)
        yield from facts.full_binomials(engine, task)
        yield from facts.signs_of_bases(engine, task)
        yield from normalize.factorial_shifts(engine, task)
        yield from powers.exponent_shifts(engine, task)
        if self._should_tidy(goal):
            yield partial(normalize.tidied, engine, engine.to_depth(task.depth), goal)

    def _should_tidy(self, goal: Goal) -> bool:
        """The normal form takes a power with a variable exponent apart, and the lemmas need it whole."""
        _, rest = forms.without_positive_factors(
            self.engine.normal(goal.domain), goal.expr, denominators=False
        )
        if rest is goal.expr:
            return False
        if len(free_variables(goal.domain, rest)) < len(free_variables(goal.domain, goal.expr)):
            return True
        if forms.count_of(rest, COUNTS + ROUNDINGS) < forms.count_of(goal.expr, COUNTS + ROUNDINGS):
            return True
        has_power = any(
            part.op == "pow" and part.args[1].variables and part.args[0].op == "add"
            for part in goal.expr.parts()
        )
        is_product = goal.expr.op == "mul" and goal.relation != "!="
        return not has_power and not is_product and rest.size <= normalize.LARGEST_GROWTH * goal.expr.size

    def choices(self, task: Task) -> Attempts:
        """Moves that may fail, after which the next is tried."""
        engine = self.engine
        goal = task.goal
        if goal.relation == "==":
            yield from self._for_an_equation(task)
            return
        yield from normalize.written_product(engine, task)
        if goal.relation == "!=":
            yield from cases.one_sign(engine, task)
            return
        if len(free_variables(goal.domain, goal.expr)) == 1:
            yield from self._with_one_variable(task)
        else:
            yield from self._with_several_variables(task)
        if task.depth > 0:
            yield from self._last_resorts(task)

    def _for_an_equation(self, task: Task) -> Attempts:
        engine = self.engine
        yield from normalize.exact_binomials(engine, task)
        yield from roundings.by_remainders(engine, task)
        yield from relax.with_an_unknown(engine, task)
        yield from cases.few_values(engine, task)
        yield from cases.both_inequalities(engine, task)
        yield from cases.first_values(engine, task)

    def _with_one_variable(self, task: Task) -> Attempts:
        engine = self.engine
        goal = task.goal
        (name,) = free_variables(goal.domain, goal.expr)
        span = goal.domain.box[name]
        is_short = -inf < span.low and span.high < span.low + cases.SHORT_RANGE
        has_counts = forms.count_of(goal.expr, COUNTS) > 0
        has_logarithms = forms.has_logarithm_of_a_sum(goal.expr)
        by_enclosures = partial(engine.on_a_line, goal)
        yield from normalize.common_denominator(engine, task)
        if is_short:
            yield by_enclosures
        elif engine.effort > 0 and forms.count_of(goal.expr, ROUNDINGS):
            yield from cases.small_values_apart(engine, task, name)
        else:
            yield from cases.near_a_tight_point(engine, task, name)
        yield from relax.whole_goal(engine, task)
        if has_counts:
            yield from self._with_counts(task)
        elif not has_logarithms:
            yield from normalize.logarithms(engine, task)
        if not is_short and (not has_counts or span.high < inf):
            yield by_enclosures
        if task.depth <= 0:
            return
        yield from relax.rough_parts(engine, task, ROUNDINGS)
        if has_logarithms:
            yield from normalize.logarithms(engine, task)
        yield from roundings.by_remainders(engine, task)
        yield from relax.by_facts(engine, task)
        yield from normalize.conjugates(engine, task)
        yield from normalize.factorization(engine, task)
        yield from eliminate.by_bounds(engine, task)
        yield from eliminate.at_a_minimum(engine, task)
        yield from abstract.own_atoms(engine, task)
        yield from near_misses.around(engine, task)

    def _with_counts(self, task: Task) -> Attempts:
        """One variable, in factorials or binomials."""
        engine = self.engine
        yield from abstract.own_atoms(engine, task, only_repeated=True)
        yield from separate.powers_of_counts(engine, task)
        yield from roundings.by_remainders(engine, task)
        yield from normalize.logarithms(engine, task)
        if task.depth > 0 and not forms.count_of(task.goal.expr, ("binomial",)):
            yield from roundings.as_a_variable(engine, task, only_in_counts=True)
        yield from relax.rough_parts(engine, task, COUNTS)
        yield from near_misses.around(engine, task)
        task.near_misses.clear()
        yield from normalize.exact_binomials(engine, task)

    def _with_several_variables(self, task: Task) -> Attempts:
        engine = self.engine
        goal = task.goal
        atoms = forms.atoms_of(engine.normal(goal.domain).of(goal.expr))
        if any(atom.args and atom.variables for atom in atoms):
            yield from (partial(engine.by, goal, step("series", order=order)) for order in boxes.ORDERS)
        yield from abstract.from_the_corner(engine, task)
        yield from relax.whole_goal(engine, task)
        if task.depth <= 0:
            return
        if len(forms.summands(goal.expr)) == 2:
            yield from islice(relax.matching_arguments(engine, task), 1)
        yield from separate.powers_of_counts(engine, task)
        yield from abstract.fewer_variables(engine, task)
        yield from normalize.common_denominator(engine, task)
        yield from cases.vanishing_binomials(engine, task)
        yield from normalize.logarithms(engine, task)
        yield from relax.by_facts(engine, task)
        yield from relax.rough_parts(engine, task, COUNTS)
        yield from relax.rough_parts(engine, task, ROUNDINGS)
        yield from roundings.by_remainders(engine, task)
        yield from normalize.exact_binomials(engine, task)
        yield from self._by_eliminating(task)
        yield from normalize.conjugates(engine, task)
        yield from normalize.factorization(engine, task)
        yield from separate.by_a_constant(engine, task)
        yield from relax.smooth_parts(engine, task)
        yield from cases.zero_bases(engine, task)
        yield from eliminate.at_a_minimum(engine, task)
        yield from abstract.own_atoms(engine, task)
        yield from near_misses.around(engine, task)

    def _by_eliminating(self, task: Task) -> Attempts:
        """In a tight goal concavity goes first, because the slope in another variable tends to be tight again."""
        engine = self.engine
        is_tight = engine.is_tight(task.goal)
        if is_tight:
            yield from eliminate.at_both_ends(engine, task)
        yield from eliminate.by_bounds(engine, task)
        yield from cases.few_values(engine, task)
        if not is_tight:
            yield from eliminate.at_both_ends(engine, task)

    def _last_resorts(self, task: Task) -> Attempts:
        engine = self.engine
        goal = task.goal
        yield partial(normalize.tidied, engine, engine.to_depth(task.depth - 1), goal, denominators=True)
        yield from islice(relax.matching_arguments(engine, task), 2)
        yield from roundings.as_a_variable(engine, task)
        if engine.effort > 0:
            yield from relax.with_an_unknown(engine, task)
        yield from induction.by_induction(engine, task)
        if engine.effort == 0:
            return
        if len(free_variables(goal.domain, goal.expr)) > 1:
            yield from abstract.independent_variables(engine, task)
            if not engine.is_tight(goal):
                yield partial(boxes.by_bisection, engine, 0, goal)
        else:
            yield from relax.smooth_parts(engine, task)
        yield from cases.first_values(engine, task)
        yield from normalize.logarithms(engine, task, of_anything=True)
        if engine.effort > 1 and task.depth >= _Z3_DEPTH:
            yield partial(trusting.if_algebraic, engine, goal)
