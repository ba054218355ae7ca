"""A value that equals or bounds a sum, with the steps that prove it. Each of the checker's rules gives one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Literal

from certlll_checkers.symbolic.expression import ZERO, Expr, add, iterated, log, make, mul
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, SIGNS

from ..engine import Engine, Way
from ..steps import Proof, Step, step
from .whole import Whole

Side = Literal["equal", "above", "below", "size"]
"""As in the checker's rules. `size` is a bound from above that also shows convergence."""
GAPS = {"equal": SIGNS["=="], "above": NOT_NEGATIVE, "below": -NOT_NEGATIVE, "size": NOT_NEGATIVE}
DIRECTIONS = {"equal": 0, "above": 1, "below": -1, "size": 1}


@dataclass(frozen=True)
class Estimate:
    whole: Expr
    value: Expr
    side: Side
    learn: Callable[[Way], Way]
    """Turns a way to prove a goal with the fact about `gap` into a way to prove it without."""

    @property
    def gap(self) -> Expr:
        return self.value - self.whole

    def proving(self, engine: Engine) -> Way:
        """The way to prove a goal that says the same."""
        return self.learn(partial(by_adding, engine, [self.gap]))


def learning(engine: Engine, applied: Step, signs: Way, onward: Way) -> Way:
    """Apply a rule whose last premise is the goal with a new fact. `signs` is for its other premises on signs."""

    def way(goal: Goal) -> Proof | None:
        premises = engine.premises(goal, applied)
        if premises is None:
            return None
        proof = [applied]
        for premise in premises[:-1]:
            part = engine.side(premise) if premise.relation == "defined" else signs(premise)
            if part is None:
                return None
            proof += part
        rest = onward(premises[-1])
        return None if rest is None else proof + rest

    return way


def by_adding(
    engine: Engine, facts: Sequence[Expr], goal: Goal, subtracted: Sequence[Expr] = ()
) -> Proof | None:
    """Close a goal that is the sum of some facts less any others, or the opposite of that."""
    for sign in (Fraction(1), Fraction(-1)):
        multipliers = [*([sign, fact] for fact in facts), *([-sign, fact] for fact in subtracted)]
        proof = engine.by(goal, step("linear", multipliers=multipliers))
        if proof is not None:
            return proof
    return None


def by_substituting(engine: Engine, equal: Sequence[Estimate], goal: Goal) -> Proof | None:
    """Close a goal that is evident once each of some sums, whose equations are facts, gives way to its value."""
    if not equal:
        return engine.evident(goal)
    first, *rest = equal
    onward = partial(by_substituting, engine, rest)
    if first.whole not in set(goal.expr.parts()):
        return onward(goal)
    applied = step("substitute", part=first.whole, by=first.value)
    return engine.by(goal, applied, partial(by_adding, engine, [first.gap]), onward)


def derived(
    engine: Engine, whole: Expr, value: Expr, side: Side, learn: Callable[[Way], Way], way: Way
) -> Estimate:
    """An estimate that `way` proves from the facts that `learn` adds."""
    applied = step("have", expr=value - whole, range=GAPS[side])
    return Estimate(whole, value, side, lambda onward: learn(learning(engine, applied, way, onward)))


def after(engine: Engine, applied: Step, signs: Way, estimate: Estimate) -> Estimate:
    """The same estimate, with a step before it whose fact several of its premises need."""
    return replace(estimate, learn=lambda onward: learning(engine, applied, signs, estimate.learn(onward)))


def all_of(estimates: Sequence[Estimate], onward: Way) -> Way:
    """Learn each in turn."""
    for estimate in reversed(estimates):
        onward = estimate.learn(onward)
    return onward


def chained(
    engine: Engine, outer: Estimate, inner: Sequence[Estimate], *, outer_first: bool = False
) -> Estimate:
    """Put the values of some equations in the place of their sums, in another estimate's value."""
    if not inner:
        return outer
    value = outer.value.replaced({one.whole: one.value for one in inner})
    change = value - outer.value
    link = step("have", expr=change, range=SIGNS["=="])

    def learn(onward: Way) -> Way:
        linked = learning(engine, link, partial(by_substituting, engine, inner), onward)
        return all_of([outer, *inner] if outer_first else [*inner, outer], linked)

    return derived(
        engine, outer.whole, value, outer.side, learn, partial(by_adding, engine, [outer.gap, change])
    )


def unrolled(whole: Whole, count: int) -> Estimate:
    terms = [whole.expr.term(whole.first + offset) for offset in range(count)]
    applied = step("unroll", whole=whole.expr, count=count)
    return _by_rule(whole, add(*terms) if whole.is_sum else mul(*terms), "equal", applied, whole.engine.side)


def split(whole: Whole, cut: Expr) -> tuple[Estimate, Whole, Whole]:
    """The estimate by a head and a tail, and those two."""
    head = whole.over(whole.first, cut)
    tail = whole.over(cut + 1, whole.last)
    value = head.expr + tail.expr if whole.is_sum else head.expr * tail.expr
    applied = step("split-terms", whole=whole.expr, at=cut)
    return _by_rule(whole, value, "equal", applied, whole.engine.side), head, tail


def without_first(whole: Whole, count: int) -> tuple[Estimate, Whole]:
    """The estimate with so many terms written out, and the rest."""
    pieces, head, tail = split(whole, whole.first + (count - 1))
    return chained(whole.engine, pieces, [unrolled(head, count)], outer_first=True), tail


def as_exponential(whole: Whole, signs: Way) -> Estimate:
    """A product, by the sum of the logarithms."""
    logarithms = iterated("sum", log(whole.term), whole.name, whole.first, whole.last)
    applied = step("product", whole=whole.expr, variable=whole.name)
    return _by_rule(whole, make("exp", logarithms), "equal", applied, signs)


def termwise(
    whole: Whole, side: Side, others: Sequence[tuple[Expr, Expr]], signs: Way, *, is_reversed: bool = False
) -> Estimate:
    """`others` has the factors and the sums of the combination."""
    triples = [[factor, other, is_reversed] for factor, other in others]
    applied = step("termwise", whole=whole.expr, variable=whole.name, side=side, others=triples)
    return _by_rule(whole, add(ZERO, *(factor * other for factor, other in others)), side, applied, signs)


def telescoped(
    whole: Whole, side: Side, tail: Expr, signs: Way, decay: tuple[Expr, Fraction] | None = None
) -> Estimate:
    value = whole.at(tail, whole.first)
    if whole.last is not None:
        value -= whole.at(tail, whole.last + 1)
    applied = step("telescope", whole=whole.expr, variable=whole.name, side=side, tail=tail, decay=decay)
    return _by_rule(whole, value, side, applied, signs)


def without_the_rest(whole: Whole, estimate: Estimate, tail: Expr, signs: Way) -> Estimate:
    """Of a finite sum that was telescoped, the bound T(a) alone. It needs the sign of T(b + 1)."""
    engine = whole.engine
    value = whole.at(tail, whole.first)
    side: Side = "above" if estimate.side == "equal" else estimate.side
    rest = whole.at(tail, (whole.last or ZERO) + 1)
    with_rest = partial(learning, engine, step("have", expr=rest, range=GAPS[side]), signs)
    adding = partial(by_adding, engine, [estimate.gap, rest])
    return derived(engine, whole.expr, value, side, lambda onward: estimate.learn(with_rest(onward)), adding)


def _by_rule(whole: Whole, value: Expr, side: Side, applied: Step, signs: Way) -> Estimate:
    engine = whole.engine

    def way(goal: Goal) -> Proof | None:
        """The normal form multiplies out a product under a power, after which its factors do not cancel."""
        has_powers = goal.relation == "==" and any(part.op == "pow" for part in goal.expr.parts())
        simplifying = engine.then(step("simplify"), engine.evident)
        return (has_powers and (engine.evident(goal) or simplifying(goal))) or signs(goal)

    return Estimate(whole.expr, value, side, partial(learning, engine, applied, way))
