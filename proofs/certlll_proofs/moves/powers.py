"""Powers of a base that may be 0 or negative. The normal form leaves them whole."""

from functools import partial
from itertools import permutations

from certlll_checkers.symbolic.expression import number

from ..engine import Attempts, Engine, Task
from ..steps import step
from .sliding import by_theorem

_LAW = "power-of-a-sum"


def exponent_shifts(engine: Engine, task: Task) -> Attempts:
    """Write x^(m + n) as x^m x^n, where x^m is another part of the goal, and m and n are natural numbers."""
    goal = task.goal
    domain = goal.domain
    ranges = engine.normal(domain).ranges
    powers = [part for part in goal.expr.parts() if part.op == "pow" and part.args[1].variables]
    unsure = [
        part for part in powers if not ranges.holds(part.args[0], ">") and domain.is_integer(part.args[1])
    ]
    for large, small in permutations(unsure, 2):
        base = large.args[0]
        gap = engine.normalized(domain, large.args[1] - small.args[1])
        if base is not small.args[0] or gap is number(0) or not domain.is_integer(gap):
            continue
        if ranges.holds(gap, ">=") and ranges.holds(small.args[1], ">="):
            values = {"m": small.args[1], "n": gap, "x": base}
            applied = step("substitute", part=large, by=small * base**gap)
            yield partial(
                engine.by,
                goal,
                applied,
                partial(by_theorem, engine, _LAW, values),
                engine.to_depth(task.depth),
            )
