"""Cases: the sides of abs, min and max, small values apart, induction, and boxes."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import permutations
from math import inf

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import Expr, derivative, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, SIGNS

from .. import forms
from ..engine import Attempts, Engine, Task, Way, alone, free_variables
from ..scales import between
from ..steps import Proof, step
from .facts import contradiction, cut

SHORT_RANGE = 200
"""On a range that is shorter, enclosures alone are tried first."""
_NEARBY = 3
_FEW_VALUES = 6
"""An integer with no more values than this, or a few times as many in later rounds, is tried value by value."""
_MOST_PEELED = 40
_MOST_CUTS = 3
_FARTHEST_CUT = 10**7
"""With several variables, a cut farther out only marks where the samples of another variable ended."""
_DEEPEST_BOX = 24


def absolute_values(engine: Engine, task: Task) -> Attempts:
    """The innermost abs, min or max gives way to each of its two values."""
    goal = task.goal
    part = next((x for x in goal.expr.parts() if x.op in ("abs", "min", "max") and x.variables), None)
    if part is None:
        return
    first, second = (part.args[0], -part.args[0]) if part.op == "abs" else part.args
    difference = first if part.op == "abs" else first - second
    if part.op == "min":
        first, second = second, first

    def as_value(value: Expr, case: Goal) -> Proof | None:
        applied = step("substitute", part=part, by=value)
        return engine.by(case, applied, engine.evident, engine.to_depth(task.depth))

    ranges = engine.normal(goal.domain).ranges
    if ranges.holds(difference, ">="):
        yield partial(as_value, first, goal)
    elif ranges.holds(-difference, ">="):
        yield partial(as_value, second, goal)
    else:
        cases = step("cases", expr=difference)
        yield partial(engine.by, goal, cases, partial(as_value, first), partial(as_value, second))


def few_values(engine: Engine, task: Task) -> Attempts:
    goal = task.goal
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        if name in goal.domain.integers and -inf < span.low and span.high < inf:
            if span.high - span.low < _FEW_VALUES * (1 + engine.effort) ** 2:
                yield partial(value_by_value, engine, name, engine.to_depth(task.depth), goal)
                return


def value_by_value(engine: Engine, name: str, way: Way, goal: Goal) -> Proof | None:
    span = goal.domain.box[name]
    if span.exact is not None:
        return way(goal)
    rest = partial(value_by_value, engine, name, way)
    return engine.evident(goal) or engine.by(goal, step("split", variable=name, at=span.low), way, rest)


def around_near_misses(engine: Engine, task: Task) -> Attempts:
    """A move that fails only where some variable is small, or large, may work once that part is cut off."""
    goal = task.goal
    votes: Counter[tuple[str, Fraction]] = Counter()
    for miss in task.near_misses[:12]:
        for name, at, weight in _separating_cuts(engine, goal, miss):
            if abs(at) < _FARTHEST_CUT or len(free_variables(goal.domain, goal.expr)) == 1:
                votes[name, at] += weight
    onward = engine.to_depth(task.depth - 1)
    for (name, at), _ in votes.most_common(_MOST_CUTS):
        yield partial(engine.by, goal, step("split", variable=name, at=at), onward, onward)
    for miss in task.near_misses[:4]:
        is_plain = all(part.op in ("var", "num", "add", "mul") for part in miss.expr.parts())
        if (
            is_plain
            and miss.expr.size < 12
            and len(miss.expr.variables) > 1
            and not engine.sign(goal.domain, miss.expr)
        ):
            yield partial(engine.by, goal, step("cases", expr=miss.expr), onward, onward)
            return


def _separating_cuts(engine: Engine, goal: Goal, miss: Goal) -> Iterator[tuple[str, Fraction, int]]:
    """Cuts with all the failures on one side, each with a weight that favors cutting off few integers."""
    samples = engine.samples(miss)
    failing = [sample.point for sample in samples if sample.sign(miss.expr) < 0]
    names = free_variables(goal.domain, goal.expr)
    for name in names if failing else ():
        if name not in failing[0]:
            continue
        span = goal.domain.box[name]
        is_integer = name in goal.domain.integers
        last = max(point[name] for point in failing)
        later = sorted({sample.point[name] for sample in samples if sample.point[name] > last})
        if len(later) > 3:
            at = (
                later[0] - 1
                if is_integer
                else later[0]
                if span.low == -inf or last > 0 or later[0] > 0 == last
                else last
            )
            at = Fraction(0) if last < 0 <= later[0] and not is_integer else at
            is_few = is_integer and span.low > at - _MOST_PEELED
            yield name, at, 3 if is_few or at == 0 else 1
        first = min(point[name] for point in failing)
        earlier = sorted({sample.point[name] for sample in samples if sample.point[name] < first})
        if len(earlier) > 3 and (not is_integer or span.high < inf):
            yield name, earlier[-1], 3 if earlier[-1] == 0 else 1


def first_values(engine: Engine, task: Task) -> Attempts:
    """Take a range's closed lower end apart, where powers and logarithms are often delicate; or cut at 0."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        if span.low < 0 < span.high:
            yield partial(engine.by, goal, step("split", variable=name, at=Fraction(0)), onward, onward)
        elif (
            isinstance(span.low, Fraction)
            and not span.low_open
            and (name in goal.domain.integers or span.low == 0)
        ):
            yield partial(cut, engine, goal, name, span.low, onward, onward, joins_below=True)


def small_values_apart(engine: Engine, task: Task, name: str) -> Attempts:
    """Between two samples, a bound may fail just where a floor or ceiling jumps. That matters least far out."""
    span = task.goal.domain.box[name]
    if name in task.goal.domain.integers and -inf < span.low < SHORT_RANGE:
        applied = step("split", variable=name, at=span.low + SHORT_RANGE - 1)
        yield partial(engine.by, task.goal, applied, engine.on_a_line, engine.to_depth(task.depth))


def near_a_tight_point(engine: Engine, task: Task, name: str) -> Attempts:
    """A sum of exponentials needs logarithms far out, but they would spoil the exact Taylor model at that point."""
    goal = task.goal
    if name in goal.domain.integers or len(forms.groups(engine.normal(goal.domain).of(goal.expr))) <= 2:
        return
    tight = [sample.point[name] for sample in engine.samples(alone(goal)) if sample.is_tight(goal.expr)]
    span = goal.domain.box[name]
    onward = engine.to_depth(task.depth)
    if tight and span.high > tight[-1] + SHORT_RANGE:
        yield partial(engine.by, goal, step("split", variable=name, at=tight[-1] + _NEARBY), onward, onward)
    elif tight and span.low < tight[0] - SHORT_RANGE:
        yield partial(engine.by, goal, step("split", variable=name, at=tight[0] - _NEARBY), onward, onward)


def zero_bases(engine: Engine, task: Task) -> Attempts:
    """A power with a variable exponent has a logarithm and a slope only once a base of 0 is taken apart."""
    goal = task.goal
    ranges = engine.normal(goal.domain).ranges
    onward = engine.to_depth(task.depth)
    for part in goal.expr.parts():
        if part.op == "pow" and all(free_variables(goal.domain, arg) for arg in part.args):
            base = part.args[0]
            if ranges.holds(base, ">=") and not ranges.holds(base, ">") and -base not in goal.domain.facts:
                yield partial(engine.by, goal, step("cases", expr=-base), onward, onward)
                return


def vanishing_binomials(engine: Engine, task: Task) -> Attempts:
    """To compare two binomials with one k, the case that one of them is 0 must be taken apart."""
    goal = task.goal
    binomials = [part for part in goal.expr.parts() if part.op == "binomial" and part.args[1].variables]
    onward = engine.to_depth(task.depth)
    for first, second in permutations(binomials, 2):
        rest = first.args[0] - first.args[1]
        if first.args[1] is second.args[1] and not engine.sign(goal.domain, rest):
            yield partial(engine.by, goal, step("cases", expr=rest), onward, onward)
            return


def both_inequalities(engine: Engine, task: Task) -> Attempts:
    """For an equation."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    yield partial(
        engine.by, goal, step("have", expr=goal.expr, range=SIGNS["=="]), onward, onward, engine.evident
    )


def one_sign(engine: Engine, task: Task) -> Attempts:
    """For a goal that something is not 0."""
    goal = task.goal
    sign = engine.sign(goal.domain, goal.expr)
    if sign:
        applied = step("have", expr=goal.expr, range=SIGNS[">"] if sign > 0 else -SIGNS[">"])
        yield partial(engine.by, goal, applied, engine.to_depth(task.depth), engine.evident)


def induction(engine: Engine, task: Task) -> Attempts:
    """First try to show that each step gains, and then to use the hypothesis in any other way."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    parts = [part for part in goal.expr.parts() if part.op in ("factorial", "binomial", "pow")]
    for name in free_variables(goal.domain, goal.expr):
        span = goal.domain.box[name]
        is_discrete = any(name in (part.args[1] if part.op == "pow" else part).variables for part in parts)
        if name not in goal.domain.integers or span.low == -inf or not is_discrete:
            continue
        previous = {variable(name): variable(name) - 1}
        later = goal.domain.with_range(name, replace(span, low=span.low + 1))
        stays = (
            Goal(later, one.expr.replaced(previous), one.relation)
            for one in engine.sampler.constraints(later, frozenset([name]))
        )
        if not all(map(engine.plausible, stays)):
            continue
        before = goal.expr.replaced(previous)
        gain = goal.expr - before
        if engine.plausible(Goal(later, gain, ">=")):
            yield partial(
                _induct, engine, goal, name, onward, partial(_by_the_gain, engine, before, gain, onward)
            )
        elif engine.effort > 1:
            yield partial(_induct, engine, goal, name, onward, onward)


def _induct(engine: Engine, goal: Goal, name: str, base: Way, inductive_step: Way) -> Proof | None:
    applied = step("induction", variable=name)
    premises = engine.premises(goal, applied) or []
    signs = sum(premise.relation != "defined" for premise in premises)
    return engine.by(goal, applied, base, *[engine.side] * (signs - 2), inductive_step)


def _by_the_gain(engine: Engine, before: Expr, gain: Expr, way: Way, goal: Goal) -> Proof | None:
    def added(known: Goal) -> Proof | None:
        return engine.by(known, step("linear", multipliers=[[Fraction(1), before], [Fraction(1), gain]]))

    return engine.by(goal, step("have", expr=gain, range=NOT_NEGATIVE), way, added)


def boxes(engine: Engine, level: int, goal: Goal) -> Proof | None:
    """Bisect, for a goal with room to spare. Where a slope's sign is evident, go to the face where it is least."""
    names = free_variables(goal.domain, goal.expr)
    proof = engine.evident(goal) or contradiction(engine, goal, goal.expr.variables)
    if proof is not None or len(names) < 2:
        return proof or engine.on_a_line(goal)
    for order in (1, 3):
        proof = engine.by(goal, step("series", order=order))
        if proof is not None:
            return proof
    deeper = partial(engine.remembered, way=partial(boxes, engine, level + 1))
    needs_facts = bool(engine.sampler.constraints(goal.domain, goal.expr.variables))
    for name in () if needs_facts else names:
        end = _lowest_end(engine, goal, name)
        if end is not None:
            applied = step("monotone", variable=name, from_=end, strictly=False)
            proof = engine.by(goal, applied, deeper, engine.evident)
            if proof is not None:
                return proof
    if level > _DEEPEST_BOX:
        return None
    name = _widest(goal, names, level)
    return engine.by(goal, step("split", variable=name, at=_cut_of(goal, name)), deeper, deeper)


def _lowest_end(engine: Engine, goal: Goal, name: str) -> str | None:
    span = goal.domain.box[name]
    with suppress(Rejected, Undecided):
        slope = derivative(goal.expr, name)
        ranges = engine.normal(goal.domain).ranges
        if span.low > -inf and ranges.holds(slope, ">="):
            return "low"
        if span.high < inf and ranges.holds(-slope, ">="):
            return "high"
    return None


def _widest(goal: Goal, names: list[str], level: int) -> str:
    """Unbounded ranges take turns. Otherwise the widest for its size is cut."""
    unbounded = [name for name in names if inf in (-goal.domain.box[name].low, goal.domain.box[name].high)]
    if unbounded:
        turn = names if level % 3 == 2 else unbounded
        return turn[level % len(turn)]

    def relative_width(name: str) -> Fraction:
        span = goal.domain.box[name]
        return Fraction(span.high - span.low) / max(Fraction(1), Fraction(min(abs(span.low), abs(span.high))))

    return max(names, key=relative_width)


def _cut_of(goal: Goal, name: str) -> Fraction:
    span = goal.domain.box[name]
    if span.low < 0 < span.high and inf in (-span.low, span.high):
        return Fraction(0)
    if span.high == inf:
        return max(Fraction(span.low) ** 2, Fraction(span.low) + 3)
    if span.low == -inf:
        return -max(Fraction(span.high) ** 2, 3 - Fraction(span.high))
    middle = between(Fraction(span.low), Fraction(span.high))
    return Fraction(middle.__floor__()) if name in goal.domain.integers else middle
