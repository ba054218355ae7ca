"""Showing that no constants in a box meet some facts: cut it into pieces, in each of which one fact fails."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import takewhile

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import ONE, Expr, add, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import POSITIVE, SIGNS

from .. import forms, sums
from ..engine import free_variables
from ..fitting.descent import Objective
from ..moves import trusting
from ..moves.facts import cut, refuting
from ..numeric import Point, Sample
from ..prover import Prover
from ..scales import axis, between
from ..solving import Inequality, inequalities
from ..steps import Proof, step
from .apart import apart
from .duality import Duality
from .restating import beyond_a_tower, on_one_branch, ratios, weakened, without_a_sum

_DEEPEST = 14
_CANDIDATES = 2
"""So many facts that seem to fail on a whole piece are tried."""
_SAMPLES = 40
_SHORT_FACT = 14
"""The size of a fact that may be no more than a bound on one constant."""
_LEAF_SHARE = 0.6
"""Of the steps that are left, what one fact may use."""


class Exclusion:
    def __init__(
        self,
        prover: Prover,
        center: Point,
        objective: Objective | None,
        rounds: int,
        *,
        is_exact: bool = False,
    ) -> None:
        """`center` is where the facts come closest to holding. The range of any objective ends at its bound.

        With `is_exact`, that bound is the optimum itself.
        """
        self._prover = prover
        self._center = center
        self._objective = objective
        self._rounds = rounds
        self._is_exact = is_exact
        self.survivor: Point | None = None
        """Values that seem to meet all the facts."""

    def prove(self, goal: Goal) -> Proof | None:
        """Close any goal. That the arguments of logarithms are positive is made a fact first."""
        prover = self._prover
        domain = goal.domain
        arguments = [part.args[0] for fact in domain.facts for part in fact.parts() if part.op == "log"]
        for argument in dict.fromkeys(arguments):
            if not domain.holds(argument, ">") and prover.evident(Goal(domain, argument, ">")) is not None:
                return prover.by(
                    goal, step("have", expr=argument, range=POSITIVE), prover.evident, self.prove
                )
        return self._piece(list(inequalities(domain, with_sums=True)), 0, goal)

    def _piece(self, facts: Sequence[Inequality], level: int, goal: Goal) -> Proof | None:
        prover = self._prover
        box = Domain(goal.domain.box, goal.domain.integers)
        facts = [one for one in facts if not box.holds(one.expr, one.relation)]
        for one in facts:
            if box.holds(-one.expr, ">=" if one.is_strict else ">"):
                proof = refuting(prover, one, goal, prover.evident) or self._in_other_words(one, goal)
                if proof is not None:
                    return proof
        if not facts or level > _DEEPEST:
            return None
        names = _joined(facts).variables
        edge = self._samples_at_the_bound(box, names)
        samples = list(dict.fromkeys([*edge, *prover.sampler.samples(box, names, _SAMPLES)]))
        for sample in samples:
            if all(_holds(sample, one) for one in facts) and self._is_inside(box, sample, facts):
                self.survivor = sample.point
                return None
        for name, at, joins_below in self._edges(box, facts):
            onward = partial(self._piece, facts, level + 1)
            return cut(prover, goal, name, at, onward, onward, joins_below=joins_below)
        for one in facts:
            if forms.iterated_parts(one.expr) and all(sample.is_undefined(one.expr) for sample in samples):
                return apart(
                    prover, lambda inner: prover.first_of(sums.diverging(prover, inner, self._searched)), goal
                )
        for name in filter(self._is_objective, names):
            if box.box[name].low < 0 < box.box[name].high and self._changes_course(name, facts, samples):
                return self._cut(goal, name, Fraction(0), facts, samples, level)
        for one, other, strictly in self._restatements(box, facts, samples):
            learned = weakened(prover, one, other, goal, strictly=strictly)
            if learned is not None:
                simpler = Inequality(other, 1, other, strictly or one.is_strict)
                rest = self._piece([simpler if fact is one else fact for fact in facts], level, learned[1])
                return None if rest is None else learned[0] + rest
        return self._closed(facts, level, goal, edge, samples)

    def _in_other_words(self, one: Inequality, goal: Goal) -> Proof | None:
        """Refute a multiple of one side of an equation. The side itself is enclosed by the other, which stays."""
        prover = self._prover
        double = add(*(term * 2 for term in forms.summands(one.expr)))
        adding = prover.then(step("linear", multipliers=[[Fraction(2 * one.sign), one.fact]]))
        absurd = prover.then(step("absurd", expr=double), prover.evident)
        return prover.by(goal, step("have", expr=double, range=SIGNS[one.relation]), adding, absurd)

    def _changes_course(self, name: str, facts: Sequence[Inequality], samples: Sequence[Sample]) -> bool:
        """Whether some fact is not largest at the objective's bound. A power of it often turns at 0."""
        bound = number(samples[0].point[name])
        gains = [one.expr.substituted({variable(name): bound}) - one.expr for one in facts]
        return any(sample.sign(gain) < 0 for gain in gains for sample in samples)

    def _edges(self, box: Domain, facts: Sequence[Inequality]) -> Iterator[tuple[str, Fraction, bool]]:
        """Rational values inside the box at which a series stops converging, or a short fact stops holding.

        Each comes with its constant, and with whether it belongs with the smaller values.
        """
        prover = self._prover
        limits = [(one.expr, one.is_strict) for one in facts if one.expr.size <= _SHORT_FACT]
        limits += [(ONE - ratio, True) for one in facts for ratio in ratios(prover, box, one.expr)]
        for expr, is_strict in limits:
            for name in expr.variables if len(expr.variables) == 1 else ():
                root = prover.sampler.root(box, expr, name)
                ranges = prover.normal(box).ranges
                at = None if root is None else ranges.of(root.value).exact
                if root is not None and at is not None and box.box[name].low < at < box.box[name].high:
                    yield name, at, ranges.holds(root.slope, ">") == is_strict

    def _restatements(
        self, box: Domain, facts: Sequence[Inequality], samples: Sequence[Sample]
    ) -> Iterator[tuple[Inequality, Expr, bool]]:
        """Each fact with a simpler expression that seems to be at least as large, and whether strictly."""
        prover = self._prover
        center = prover.sampler.at(self._center)
        for one in facts:
            closed = without_a_sum(prover, box, one.expr)
            if closed is not None and not any(sample.is_undefined(closed) for sample in samples):
                yield one, closed, False
            others = [name for name in one.expr.variables if not self._is_objective(name)]
            simpler = [(on_one_branch(one.expr, center), False)] if len(others) > 1 else []
            if self._objective is not None and not forms.iterated_parts(one.expr):
                at_the_bound = one.expr.substituted(
                    {variable(self._objective.name): number(self._bound(box))}
                )
                if self._objective.name in one.expr.variables:
                    simpler += [
                        (at_the_bound, strictly) for strictly in (True, False) if strictly <= self._is_exact
                    ]
            for other, strictly in simpler:
                is_larger = all(sample.sign(other - one.expr) >= 0 for sample in samples)
                is_defined = not any(
                    sample.is_undefined(other) and not sample.is_undefined(one.expr) for sample in samples
                )
                if other is not one.expr and is_larger and is_defined:
                    yield one, other, strictly

    def _closed(
        self,
        facts: Sequence[Inequality],
        level: int,
        goal: Goal,
        edge: Sequence[Sample],
        samples: Sequence[Sample],
    ) -> Proof | None:
        """By a combination of the facts, by one of them, or piece by piece."""
        prover = self._prover
        box = Domain(goal.domain.box, goal.domain.integers)
        others = [name for name in free_variables(box, _joined(facts)) if not self._is_objective(name)]
        attempts = []
        if len(others) > 1:
            center = self._center | {
                name: self._bound(box) for name in self._center if self._is_objective(name)
            }
            attempts.append(partial(Duality(prover, goal, center, self._rounds).prove, facts))
        failing = [one for one in facts if all(_may_fail(sample, one) for sample in samples)]
        failing.sort(
            key=lambda one: (sum(sample.is_undefined(one.expr) for sample in samples), one.expr.size)
        )
        attempts += [partial(self._refuted, goal, one, facts, samples) for one in failing[:_CANDIDATES]]
        if len(others) > 1 and self._rounds > 1:
            attempts.append(partial(trusting.if_algebraic, prover, goal))
        for attempt in attempts:
            proof = prover.budget.within(_LEAF_SHARE * prover.budget.left, attempt)
            if proof is not None:
                return proof
        name = self._to_cut(facts, others, edge)
        if name is None or (failing and level > 1):
            return None
        at = self._place(box, name, facts, edge if name in others else [])
        return self._cut(goal, name, at, facts, samples, level)

    def _searched(self, goal: Goal) -> Proof | None:
        def way(inner: Goal) -> Proof | None:
            return self._prover.prove_all([inner], self._rounds)

        return self._prover.evident(goal) or beyond_a_tower(self._prover, way, goal) or way(goal)

    def _is_objective(self, name: str) -> bool:
        return self._objective is not None and name == self._objective.name

    def _is_inside(self, box: Domain, sample: Sample, facts: Sequence[Inequality]) -> bool:
        """At the bound itself, which the box leaves out, it counts only with room to spare."""
        if self._objective is None or self._objective.name not in sample.point:
            return True
        name = self._objective.name
        if sample.point[name] != self._bound(box):
            return True
        return all(sample.sign(one.expr) > 0 for one in facts)

    def _bound(self, box: Domain) -> Fraction:
        span = box.box[self._objective.name] if self._objective else POSITIVE
        return Fraction(span.high if self._objective and self._objective.sign > 0 else span.low)

    def _samples_at_the_bound(self, box: Domain, names: frozenset[str]) -> list[Sample]:
        """With any objective at its bound. They take in the center, and with one other constant are in order."""
        fixed = {name: self._bound(box) for name in names if self._is_objective(name)}
        others = names - fixed.keys()
        points = [sample.point for sample in self._prover.sampler.samples(box, others, _SAMPLES)]
        if all(name in self._center and _has(box, name, self._center[name]) for name in others):
            points.append({name: self._center[name] for name in others})
        points.sort(key=lambda point: sorted(point.items()))
        return [self._prover.sampler.at(point | fixed) for point in points]

    def _refuted(
        self, goal: Goal, one: Inequality, facts: Sequence[Inequality], samples: Sequence[Sample]
    ) -> Proof | None:
        """By the opposite of a fact, first with no other fact and then with those that may keep it defined."""
        prover = self._prover
        guards = [
            other.fact
            for other in facts
            if other.expr.size < one.expr.size and not forms.iterated_parts(other.expr)
        ]
        needs_guards = any(sample.is_undefined(one.expr) for sample in samples)
        for kept in dict.fromkeys([(), tuple(guards)][:: -1 if needs_guards else 1]):
            proof = refuting(prover, one, goal, partial(apart, prover, self._searched, kept=kept))
            if proof is not None:
                return proof
        return None

    def _to_cut(self, facts: Sequence[Inequality], others: list[str], edge: Sequence[Sample]) -> str | None:
        """The objective, if one fact seems to do at its bound and so fails further away. Otherwise the other."""
        is_covered = any(all(_may_fail(sample, one) for sample in edge) for one in facts)
        has_objective = any(map(self._is_objective, _joined(facts).variables))
        if self._objective is not None and has_objective and (is_covered or not others):
            return self._objective.name
        return others[0] if len(others) == 1 else None

    def _place(self, box: Domain, name: str, facts: Sequence[Inequality], row: Sequence[Sample]) -> Fraction:
        """The center; or the end of the longest run of samples at which one fact fails, or is undefined."""
        span = box.box[name]
        runs = [list(takewhile(partial(_fails, one=one), row)) for one in facts]
        runs += [list(takewhile(partial(_is_undefined, one=one), row)) for one in facts]
        longest = max(runs, key=len)
        places: list[Fraction | None] = [None if self._is_objective(name) else self._center.get(name)]
        places.append(Fraction(0))
        if longest and len(longest) < len(row):
            after = row[len(longest)]
            last = longest[-1].point[name]
            is_a_pole = any(
                after.is_undefined(one.expr) and not longest[-1].is_undefined(one.expr) for one in facts
            )
            places += [after.point[name]] if is_a_pole else [last, between(last, after.point[name])]
        inside = [x for x in axis(span, is_integer=False) if span.low < x < span.high]
        places.append(inside[len(inside) // 2])
        return next(x for x in places if x is not None and span.low < x < span.high)

    def _cut(
        self,
        goal: Goal,
        name: str,
        at: Fraction,
        facts: Sequence[Inequality],
        samples: Sequence[Sample],
        level: int,
    ) -> Proof | None:
        """A point at which a fact is undefined goes to the side on which that is undefined too."""
        prover = self._prover
        onward = partial(self._piece, facts, level + 1)
        there = prover.sampler.at(samples[0].point | {name: at})
        undefined = [one.expr for one in facts if there.is_undefined(one.expr)]
        if not undefined:
            return prover.by(goal, step("split", variable=name, at=at), onward, onward)
        below = [sample for sample in samples if sample.point[name] < at][-1:]
        joins_below = any(sample.is_undefined(expr) for sample in below for expr in undefined)
        return cut(prover, goal, name, at, onward, onward, joins_below=joins_below)


def _joined(facts: Sequence[Inequality]) -> Expr:
    return add(*(one.expr for one in facts))


def _has(box: Domain, name: str, x: Fraction) -> bool:
    return bool(box.box[name].low <= x <= box.box[name].high)


def _holds(sample: Sample, one: Inequality) -> bool:
    return sample.sign(one.expr) > 0 or (sample.is_tight(one.expr) and not one.is_strict)


def _may_fail(sample: Sample, one: Inequality) -> bool:
    return sample.sign(one.expr) <= 0


def _fails(sample: Sample, one: Inequality) -> bool:
    return sample.value(one.expr) is not None and sample.sign(one.expr) <= 0


def _is_undefined(sample: Sample, one: Inequality) -> bool:
    return sample.is_undefined(one.expr)
