"""The moves on a goal with a sum or product over an index. Each puts an estimate in the place of one."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ONE, Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval

from .. import forms
from ..engine import Attempt, Attempts, Engine, Task, Way, fresh_name
from ..moves import cases, relax
from ..moves.induction import induct
from ..moves.sliding import Bound, functions_of, slid
from ..steps import Proof, step
from . import bounds, estimates, standard
from .estimates import Estimate, Side
from .whole import Whole

_SIDES: tuple[Side, ...] = ("equal", "above", "below")
_HEADS = (1, 3, 10, 40, 300)
"""So many first terms are written out before the rest is bounded. The later counts are for sums of numbers."""
_HEADS_WITH_VARIABLES = 3
_SHORT_RANGE = 12
"""A sum with no more terms is tried for each number of them."""


def choices(engine: Engine, task: Task) -> Attempts:
    """Multiples of one another and closed forms come first, and then bounds on the largest."""
    goal = task.goal
    wholes = [Whole(engine, goal.domain, part) for part in forms.iterated_parts(goal.expr)]
    way = engine.to_depth(max(task.depth, 3))
    yield from _as_a_multiple(task, wholes, way)
    for whole in wholes:
        yield from _by_length(task, whole)
        if goal.relation in (">", ">=") and _is_never_reversed(whole):
            for estimate in bounds.as_if_infinite(whole, way):
                yield from _using(engine, task, estimate)
        for estimate in bounds.equations(whole, way):
            closed = partial(substituted, engine, estimate, engine.to_depth(task.depth))
            yield from _unless_empty(task, whole, closed, standard.terms_needed(whole))
    yield from relax.by_facts(engine, task)
    if task.depth <= 0:
        return
    whole = max(wholes, key=lambda one: one.expr.size)
    if not whole.is_sum:
        yield from _of_a_product(task, whole, way)
        yield from _by_induction(task, wholes)
        yield from cases.first_values(engine, task)
        return
    yield from _like_another(task, whole, wholes, way)
    yield from _by_bounds(task, whole, way)
    for estimate in bounds.rearrangements(whole, way):
        yield partial(substituted, engine, estimate, engine.to_depth(task.depth - 1), goal)
    yield from _with_a_head(task, whole)
    yield from _by_induction(task, wholes)
    yield from cases.first_values(engine, task)


def substituted(engine: Engine, estimate: Estimate, onward: Way, goal: Goal) -> Proof | None:
    """Go on with the value of an equation in the place of its sum.

    If the value has sums itself, the equation stays as a fact, which shows that they are defined.
    """
    applied = step("substitute", part=estimate.whole, by=estimate.value)
    if forms.iterated_parts(estimate.value):
        return estimate.learn(
            engine.then(applied, partial(estimates.by_adding, engine, [estimate.gap]), onward)
        )(goal)
    return engine.by(goal, applied, estimate.proving(engine), onward)


def _by_length(task: Task, whole: Whole) -> Attempts:
    """A range that is short, but not of one length: its longest case, and the others."""
    engine = whole.engine
    if whole.length is None or bounds.short_count(whole) is not None:
        return
    lengths = engine.normal(whole.domain).ranges.of(whole.length).integers()
    if lengths.high <= _SHORT_RANGE and lengths.exact is None:
        onward = engine.to_depth(task.depth)
        yield partial(
            engine.by, task.goal, step("cases", expr=whole.length - int(lengths.high)), onward, onward
        )


def _is_never_reversed(whole: Whole) -> bool:
    """Whether its last index seems to be at least one less than its first, as telescoping needs."""
    return whole.length is None or whole.engine.plausible(Goal(whole.domain, whole.length, ">="))


def _unless_empty(task: Task, whole: Whole, way: Way, count: int = 0) -> Attempts:
    """Take a way that needs at least so many terms. If there may be fewer, that is a case of its own."""
    engine = whole.engine
    if whole.length is None or bounds.short_count(whole) is not None:
        yield partial(way, task.goal)
        return
    enough = Goal(whole.domain, whole.length - count, ">=")
    if engine.plausible(enough):
        yield partial(way, task.goal)
    else:
        yield partial(engine.by, task.goal, step("cases", expr=enough.expr), way, engine.to_depth(task.depth))


def _of_a_product(task: Task, whole: Whole, way: Way) -> Attempts:
    engine = whole.engine
    if whole.looks_true(whole.term, ">"):
        yield partial(
            substituted, engine, estimates.as_exponential(whole, way), engine.to_depth(task.depth), task.goal
        )
    else:
        yield from _with_a_head(task, whole)


def _as_a_multiple(task: Task, wholes: list[Whole], way: Way) -> Attempts:
    """Of two sums over one range whose terms have a constant ratio, write the first by the second."""
    for whole, other in combinations(wholes, 2):
        engine = whole.engine
        if whole.is_sum and other.expr.op == whole.expr.op and other.expr.ends == whole.expr.ends:
            with suppress(Rejected, Undecided):
                ratio = engine.normalized(whole.inside, whole.term / other.term)
                if whole.name not in ratio.variables:
                    estimate = estimates.termwise(whole, "equal", [(ratio, other.expr)], way)
                    yield partial(substituted, engine, estimate, engine.to_depth(task.depth), task.goal)


def _like_another(task: Task, whole: Whole, wholes: list[Whole], way: Way) -> Attempts:
    """Compare it with another sum of the goal: term by term, or as a head or a tail of the same terms."""
    engine = whole.engine
    for other in wholes:
        if other is whole or other.expr.op not in ("sum", "infinite sum"):
            continue
        if other.term is whole.term:
            for large, small in ((whole, other), (other, whole)):
                cut = small.last if small.first is large.first else small.first - 1
                if cut is not None and _is_inside(large, cut):
                    yield partial(
                        substituted,
                        engine,
                        estimates.split(large, cut)[0],
                        engine.to_depth(task.depth - 1),
                        task.goal,
                    )
        elif other.expr.op == whole.expr.op and other.length is whole.length:
            shifted = other.at(other.term, whole.index - whole.first + other.first)
            for side in _SIDES:
                direction = estimates.DIRECTIONS[side]
                if whole.looks_true((shifted - whole.term) * (direction or 1), ">=" if direction else "=="):
                    yield from _using(engine, task, estimates.termwise(whole, side, [(ONE, other.expr)], way))
                    break


def _is_inside(whole: Whole, cut: Expr) -> bool:
    ends = [cut - whole.first + 1, *([] if whole.last is None else [whole.last - cut])]
    is_proper = all(whole.whole_number(gap) != 0 for gap in ends)
    return is_proper and all(whole.engine.plausible(Goal(whole.domain, gap, ">=")) for gap in ends)


def _using(engine: Engine, task: Task, estimate: Estimate) -> Iterator[Attempt]:
    """Put an estimate in the place of its sum, if it is on the safe side and leaves a plausible goal."""
    if estimate.side == "equal":
        yield partial(substituted, engine, estimate, engine.to_depth(task.depth - 1), task.goal)
        return
    direction = estimates.DIRECTIONS[estimate.side]
    bound = Bound(estimate.whole, estimate.value, -direction, False, estimate.proving(engine))
    for function in functions_of(engine, task, estimate.whole):
        with suppress(Rejected, Undecided):
            attempt = slid(engine, task, function, bound, task.depth - 1)
            if attempt is not None:
                yield attempt


def _by_bounds(task: Task, whole: Whole, way: Way) -> Attempts:
    """An equation is shown by induction, or as two inequalities."""
    engine = whole.engine
    goal = task.goal
    if goal.relation == "==":
        for tail in _from_the_goal(task, whole) if whole.last is not None else ():
            for estimate in bounds.by_a_tail(whole, tail, "equal", way):
                yield from _unless_empty(
                    task, whole, partial(substituted, engine, estimate, engine.to_depth(task.depth - 1))
                )
        yield from cases.both_inequalities(engine, task)
        return
    if goal.relation == "!=":
        yield from cases.one_sign(engine, task)
        return
    if not _is_never_reversed(whole):
        yield from _unless_empty(task, whole, engine.to_depth(task.depth))
        return
    for direction in sorted({function.direction for function in functions_of(engine, task, whole.expr)}):
        side: Side = "below" if direction > 0 else "above"
        for tail in _from_the_goal(task, whole):
            for estimate in bounds.by_a_tail(whole, tail, side, way):
                yield from _using(engine, task, estimate)
        for estimate in bounds.inequalities(whole, side, way):
            yield from _using(engine, task, estimate)


def _from_the_goal(task: Task, whole: Whole) -> Iterator[Expr]:
    """Induction on an end: the value that the goal allows the sum, as a function of that end, is the tail."""
    engine = whole.engine
    domain = whole.domain
    new = variable(fresh_name(domain))
    wider = domain.with_range(new.name, Interval())
    root = engine.sampler.root(wider, task.goal.expr.replaced({whole.expr: new}), new.name)
    if root is None or forms.iterated_parts(root.value):
        return
    for end, is_last in ((whole.last, True), (whole.first, False)):
        for name in sorted(end.variables - whole.term.variables) if end is not None else ():
            offset = whole.whole_number(end - variable(name)) if end is not None else None
            if offset is not None and is_last:
                yield -root.value.substituted({variable(name): whole.index - 1 - offset})
            elif offset is not None:
                yield root.value.substituted({variable(name): whole.index - offset})


def _with_a_head(task: Task, whole: Whole) -> Attempts:
    """Write out the first terms, where the bounds are worst."""
    engine = whole.engine
    has_variables = bool(whole.term.variables - {whole.name}) or whole.first.op != "num"
    for count in _HEADS[: _HEADS_WITH_VARIABLES if has_variables else None]:
        if count > 1 and whole.length is not None and whole.length.variables and count > _SHORT_RANGE:
            return
        estimate, tail = estimates.without_first(whole, count)
        way = partial(_after_the_head, engine, estimate, tail.expr, task.depth - 1)
        yield from _unless_empty(task, whole, way, count)


def _after_the_head(engine: Engine, estimate: Estimate, tail: Expr, depth: int, goal: Goal) -> Proof | None:
    """The tail is bounded at once, so that no second head is taken from it."""

    def bounded(rest: Goal) -> Proof | None:
        whole = Whole(engine, rest.domain, tail)
        if not whole.is_sum:
            return engine.prove(rest, depth)
        attempts = _by_bounds(Task(rest, depth + 1), whole, engine.to_depth(max(depth, 3)))
        return engine.first_of(attempts)

    return substituted(engine, estimate, bounded, goal)


def _by_induction(task: Task, wholes: list[Whole]) -> Attempts:
    """On a variable that is the upper end of the sums, up to a constant. The step takes off their last terms."""
    goal = task.goal
    engine = wholes[0].engine
    for name in sorted(goal.domain.integers & goal.expr.variables) if goal.relation != "!=" else ():
        moving = [whole for whole in wholes if name in whole.expr.variables]
        are_ends = all(
            whole.last is not None
            and whole.whole_number(whole.last - variable(name)) is not None
            and name not in whole.term.variables | whole.first.variables
            for whole in moving
        )
        if moving and are_ends:
            onward = engine.to_depth(task.depth - 1)
            parts = [whole.expr for whole in moving]
            yield partial(
                induct, engine, goal, name, onward, partial(_without_last_terms, engine, name, parts, onward)
            )


def _without_last_terms(
    engine: Engine, name: str, parts: list[Expr], onward: Way, goal: Goal
) -> Proof | None:
    """Write each sum by the one in the hypothesis of an induction."""
    if not parts:
        return onward(goal)
    whole = Whole(engine, goal.domain, parts[0])
    earlier = whole.expr.replaced({variable(name): variable(name) - 1})
    pieces, _, last = estimates.split(whole, earlier.ends[1])
    estimate = estimates.chained(engine, pieces, [estimates.unrolled(last, 1)], outer_first=True)
    return substituted(engine, estimate, partial(_without_last_terms, engine, name, parts[1:], onward), goal)
