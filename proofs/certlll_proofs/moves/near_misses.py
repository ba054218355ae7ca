"""A move that fails only on a part of the domain may work once that part is cut off."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import inf

from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval

from ..engine import Attempts, Engine, Task, free_variables
from ..steps import step

_VOTING_MISSES = 12
_MOST_CUTS = 3
_FARTHEST_CUT = 10**7
"""With several variables, a cut farther out only marks where the samples of another variable ended."""
_FEWEST_BEYOND = 4
"""So many sampled values must lie on the good side of a cut."""
_FEW_INTEGERS = 40
_FAVORED = 3
"""The votes for a cut at 0, or for one that cuts off few integers. Any other has one."""
_MISSES_FOR_CASES = 4
_LONGEST_CASE = 11


def around(engine: Engine, task: Task) -> Attempts:
    """Cut a range where most of the task's near misses ask for it. Then try the signs of a short one as cases."""
    goal = task.goal
    has_one_variable = len(free_variables(goal.domain, goal.expr)) == 1
    votes: Counter[tuple[str, Fraction]] = Counter()
    for miss in task.near_misses[:_VOTING_MISSES]:
        for name, at, weight in _separating_cuts(engine, goal, miss):
            if has_one_variable or abs(at) < _FARTHEST_CUT:
                votes[name, at] += weight
    onward = engine.to_depth(task.depth - 1)
    for (name, at), _ in votes.most_common(_MOST_CUTS):
        yield partial(engine.by, goal, step("split", variable=name, at=at), onward, onward)
    for miss in task.near_misses[:_MISSES_FOR_CASES]:
        is_polynomial = all(part.op in ("var", "num", "add", "mul") for part in miss.expr.parts())
        is_short = miss.expr.size <= _LONGEST_CASE and len(miss.expr.variables) > 1
        if is_polynomial and is_short and not engine.sign(goal.domain, miss.expr):
            yield partial(engine.by, goal, step("cases", expr=miss.expr), onward, onward)
            return


def _separating_cuts(engine: Engine, goal: Goal, miss: Goal) -> Iterator[tuple[str, Fraction, int]]:
    """Cuts with all the failing samples on one side: the variable, the place, and its votes."""
    samples = engine.samples(miss)
    failing = [sample.point for sample in samples if sample.sign(miss.expr) < 0]
    for name in free_variables(goal.domain, goal.expr):
        if not failing or name not in failing[0]:
            continue
        span = goal.domain.box[name]
        is_integer = name in goal.domain.integers
        values = sorted({sample.point[name] for sample in samples})
        last = max(point[name] for point in failing)
        later = [value for value in values if value > last]
        if len(later) >= _FEWEST_BEYOND:
            at = later[0] - 1 if is_integer else _real_cut(span, last, later)
            is_few = is_integer and span.low > at - _FEW_INTEGERS
            yield name, at, _FAVORED if is_few or at == 0 else 1
        first = min(point[name] for point in failing)
        earlier = [value for value in values if value < first]
        if len(earlier) >= _FEWEST_BEYOND and (not is_integer or span.high < inf):
            yield name, earlier[-1], _FAVORED if earlier[-1] == 0 else 1


def _real_cut(span: Interval, last_failure: Fraction, later: Sequence[Fraction]) -> Fraction:
    """At 0 if the failures end there, and otherwise at the next sample, or at the last failure below 0."""
    if last_failure < 0 <= later[0]:
        return Fraction(0)
    return later[0] if span.low == -inf or last_failure >= 0 else last_failure
