"""Tactics that follow the shape of a function: its slopes, its zeros and its dominant term."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ONE, Expr, derivative, make
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.rules import Goal

from . import forms, numeric
from .steps import Engine, Proof, Step, free_variables, step
from .tactics import Plans, by_reciprocal, signed


def slope_of(goal: Goal, name: str) -> Expr | None:
    try:
        return derivative(goal.expr, name)
    except (Rejected, Undecided):
        return None


def monotone_steps(goal: Goal, name: str, rising: bool) -> list[Step]:
    values = goal.domain.box[name]
    end, is_open = (values.low, values.low_open) if rising else (values.high, values.high_open)
    ways = [True, False] if is_open and goal.relation == ">" else [False]
    return [
        step("monotone", variable=name, from_="low" if rising else "high", strictly=way)
        for way in ways
        if isinstance(end, Fraction)
    ]


def by_monotonicity(goal: Goal) -> Plans:
    """The variables that occur least come first: their slopes are the simplest."""
    for name in sorted(
        free_variables(goal), key=lambda name: sum(name in part.variables for part in goal.expr.parts())
    ):
        for rising in (True, False):
            yield from ([applied] for applied in monotone_steps(goal, name, rising))


def _zero_between(goal: Goal, slope: Expr, name: str, low: Fraction, high: Fraction) -> Fraction | None:
    """A short rational at which the goal's expression touches 0, at the minimum between two points."""
    for _ in range(45):
        middle = numeric.between(low, high)
        low, high = (middle, high) if (numeric.value(slope, {name: middle}) or 0) < 0 else (low, middle)
    guess = low.limit_denominator(10**4)
    return guess if numeric.value(goal.expr, {name: guess}) == 0 else None


def _turns(engine: Engine, goal: Goal, slope: Expr, name: str) -> list[tuple[Fraction, Fraction, bool]]:
    """For a goal in one variable: the pairs of samples between which the slope changes sign, and whether upward."""
    slopes = [(point[name], numeric.value(slope, point)) for point, _ in engine.profile(goal)]
    signs = [(x, value > 0) for x, value in slopes if value]
    return [(a, b, rising) for (a, before), (b, rising) in pairwise(signs) if before != rising]


def by_cuts(engine: Engine, goal: Goal) -> Plans:
    """Cut at an inner zero, or so that each delicate end gets a piece on which the function is monotone."""
    names = free_variables(goal)
    if (
        len(names) > 1
        or goal.expr.variables != set(names)
        or (slope := slope_of(goal, name := names[0])) is None
    ):
        return
    values, turns, profile = goal.domain.box[name], _turns(engine, goal, slope, name), engine.profile(goal)
    zeros = [
        _zero_between(goal, slope, name, a, b)
        for a, b, rising in turns[:4]
        if rising and name not in goal.domain.integers
    ]
    cuts = [zero for zero in zeros if zero is not None] + [
        point[name] for point, x in profile[1:-1] if x == 0
    ][:1]
    if turns and not cuts:
        delicate = [
            isinstance(end, float) or is_open or x == 0
            for end, is_open, (_, x) in (
                (values.low, values.low_open, profile[0]),
                (values.high, values.high_open, profile[-1]),
            )
        ]
        cuts = [turns[-1][1]] * delicate[1] + [turns[0][0]] * delicate[0]
    if values.low < 0 < values.high and not turns:
        cuts.append(Fraction(0))
    if not turns and isinstance(values.high, float) and values.low <= 0:
        cuts.append(Fraction(1))
    yield from ([step("split", variable=name, at=cut)] for cut in cuts[:2])


def by_a_limit(engine: Engine, goal: Goal) -> Plans:
    """If the goal gets tight as its one variable grows without bound, bring that end to 0."""
    if len(goal.expr.variables) == 1 and isinstance(
        goal.domain.box[name := min(goal.expr.variables)].high, float
    ):
        values = [x for _, x in engine.profile(goal) if x]  # the smallest are lost in rounding
        if len(values) > 4 and 0 < values[-1] < values[-2] < values[-4] / 100:
            yield from by_reciprocal(engine, goal, name)


def by_dominance(engine: Engine, goal: Goal) -> Plans:
    """Far enough toward an end, one positive term outweighs all the negative ones together."""
    profile = engine.profile(goal)
    for terms in dict.fromkeys(
        [goal.expr.args if goal.expr.op == "add" else (), tuple(forms.form(goal.expr).terms())]
    ):
        if not 2 < len(terms) <= 16:
            continue
        rows = [(point, numeric.evaluate(terms, point)) for point, _ in profile]
        for name in free_variables(goal):
            values = goal.domain.box[name]
            for direction, delicate in (
                (1, isinstance(values.high, float)),
                (-1, isinstance(values.low, float) or values.low_open),
            ):
                if delicate and rows:
                    yield from _dominate(
                        engine, goal, terms, name, sorted(rows, key=lambda row: -direction * row[0][name])
                    )


def _dominate(
    engine: Engine,
    goal: Goal,
    terms: tuple[Expr, ...],
    name: str,
    rows: list[tuple[numeric.Point, list[numeric.Real]]],
) -> Plans:
    """The rows start at the end in question."""
    top = max(range(len(terms)), key=rows[0][1].__getitem__)
    worst, reached = [numeric.MP.zero] * len(terms), None
    for point, values in rows:
        following = (
            [max(bound, -x / values[top]) for bound, x in zip(worst, values, strict=True)]
            if values[top] > 0
            else [1]
        )
        if sum(following) > 0.999:
            if reached is not None and reached != rows[0][0][name]:
                yield [step("split", variable=name, at=reached)]
            return
        worst, reached = following, point[name]
    spare, ratios, plan = (1 - sum(worst)) / (2 * len(terms)), [], signed(engine, goal, terms[top], True)
    if plan is not None:
        for k in (k for k in range(len(terms)) if k != top):
            ratios.append(forms.factored(terms[k] / terms[top]))
            plan.append(step("have", expr=ratios[-1], range=Interval(-numeric.short(worst[k] + spare, 9))))
        yield [
            *plan,
            step("rewrite", expr=make("mul", terms[top], make("add", ONE, *ratios))),
            step("interval"),
        ]


class Subdivision:
    """Bisect a bounded box. Where a slope's sign is evident, go to the face on which the expression is least."""

    def __init__(self, engine: Engine, boxes: int) -> None:
        self._engine, self._boxes = engine, boxes

    def prove(self, goal: Goal, level: int = 0) -> Proof | None:
        domain, engine = goal.domain, self._engine
        if domain.holds(goal.expr, goal.relation):
            return [step("interval")]
        if (absurd := contradiction(goal)) is not None:
            return absurd
        self._boxes -= 1
        names = free_variables(goal)
        if self._boxes < 0 or level > 150 or not names:
            return None if names else engine.prove(goal, 1)
        for name in names:
            if (slope := slope_of(goal, name)) is not None and (
                (rising := domain.holds(slope, ">=")) or domain.holds(-slope, ">=")
            ):
                for applied in monotone_steps(goal, name, rising):
                    if (proof := self._face(goal, applied, level)) is not None:
                        return proof
        name = max(names, key=lambda name: self._looseness(goal, name))
        at = numeric.between(Fraction(domain.box[name].low), Fraction(domain.box[name].high))
        applied = step("split", variable=name, at=at)
        proof = [applied]
        if (halves := engine.subgoals(goal, applied)) is None:
            return None
        for half in halves:
            if (part := self.prove(half, level + 1)) is None:
                return None
            proof += part
        return proof

    def _face(self, goal: Goal, applied: Step, level: int) -> Proof | None:
        proof = [applied]
        for index, one in enumerate(self._engine.subgoals(goal, applied) or [None]):
            part = (
                None
                if one is None
                else self.prove(one, level + 1)
                if index == 1
                else self._engine.prove(one, 0)
            )
            if part is None:
                return None
            proof += part
        return proof

    @staticmethod
    def _looseness(goal: Goal, name: str) -> tuple[Fraction | float, Fraction]:
        """How much the expression can change across the variable's range."""
        values, slope = goal.domain.box[name], slope_of(goal, name)
        width = Fraction(values.high) - Fraction(values.low)
        steepest = float("inf") if slope is None else goal.domain.enclose(slope).magnitude().high
        return steepest if isinstance(steepest, float) else steepest * width, width


def contradiction(goal: Goal) -> Proof | None:
    """If interval arithmetic shows that a fact cannot hold on the box."""
    for fact, known in goal.domain.facts.items():
        if known.satisfies(">="):
            blind = replace(goal.domain, facts={**goal.domain.facts, fact: Interval()})
            if blind.holds(-fact, ">=" if known.satisfies(">") else ">"):
                return [step("absurd", expr=fact), step("interval")]
    return None
