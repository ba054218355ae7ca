"""Restating a fact about a sum by the sum's closed form."""

from functools import partial

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval

from .. import forms
from ..engine import Attempts, Engine, Task, Way
from ..steps import Proof, step
from . import bounds
from .convergence import diverging
from .estimates import Estimate, by_adding, by_substituting, learning
from .geometric import pieces_of
from .whole import Whole


def in_the_facts(engine: Engine, task: Task) -> Attempts:
    """The samples then go by the new fact, and pass over the old."""
    goal = task.goal
    onward = engine.to_depth(task.depth)
    for fact, known in goal.domain.facts.items():
        parts = forms.iterated_parts(fact) if known != Interval() and fact in engine.sampler.stated else ()
        if not parts or parts[0] in set(goal.expr.parts()):
            continue
        whole = Whole(engine, goal.domain, parts[0])
        yield from _ratios_below_one(task, whole)
        for estimate in bounds.equations(whole, engine.side):
            restated = fact.replaced({estimate.whole: estimate.value})
            if restated not in goal.domain.facts:
                engine.sampler.restated.add(fact)
                engine.sampler.stated.add(restated)
                applied = step("have", expr=restated, range=known)
                way = partial(_from_the_fact, engine, estimate, fact, restated)
                yield partial(learning(engine, applied, way, onward), goal)


def _ratios_below_one(task: Task, whole: Whole) -> Attempts:
    """A geometric series in a fact converges, which is a further fact about its ratio."""
    engine = whole.engine
    pieces = pieces_of(whole.term, whole.name) if whole.last is None and whole.is_sum else None
    if pieces is None or len(pieces) != 1:
        return
    plain = _without_sums(whole)
    for excess in (pieces[0].ratio - 1, -pieces[0].ratio - 1):
        if excess not in whole.domain.facts and not engine.plausible(Goal(plain, -excess, ">")):

            def impossible(goal: Goal) -> Proof | None:
                return engine.first_of(diverging(engine, goal, engine.side))

            engine.sampler.restated.update(fact for fact in whole.domain.facts if forms.iterated_parts(fact))
            yield partial(
                engine.by, task.goal, step("cases", expr=excess), impossible, engine.to_depth(task.depth)
            )


def _without_sums(whole: Whole) -> Domain:
    facts = {fact: known for fact, known in whole.domain.facts.items() if not forms.iterated_parts(fact)}
    return Domain(whole.domain.box, whole.domain.integers, facts)


def _from_the_fact(
    engine: Engine, estimate: Estimate, fact: Expr, restated: Expr, goal: Goal
) -> Proof | None:
    change = restated - fact
    same: Way = partial(by_substituting, engine, [estimate])
    added = partial(by_adding, engine, [fact, change])
    return estimate.learn(learning(engine, step("have", expr=change, range=SIGNS["=="]), same, added))(goal)
