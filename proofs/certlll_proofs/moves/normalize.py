"""Normalize: cancel common factors, take logarithms, factor, and shift factorials to a common one."""

from collections.abc import Sequence
from functools import partial

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, make, mul
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS
from certlll_checkers.symbolic.polynomial import Exponent, Monomial, Polynomial

from .. import forms
from ..engine import Attempts, Engine, Task, Way
from ..steps import Proof, step
from .relax import by_theorem

_LARGEST_SHIFT = 6
_MOST_GROUPS = 4


def tidied(engine: Engine, way: Way, goal: Goal, *, denominators: bool = False) -> Proof | None:
    """Go on with the normal form, without the positive factor that its terms share."""
    factor, rest = forms.without_positive_factors(
        engine.normal(goal.domain), goal.expr, denominators=denominators
    )
    if rest is goal.expr:
        return way(goal)
    if factor is ONE:
        return engine.by(goal, step("rewrite", expr=rest), way)
    return engine.by(goal, step("divide", by=factor, expr=rest), way)


def is_exponential(atom: Expr, exponent: Exponent = 1) -> bool:
    """Whether taking its logarithm makes it simpler."""
    if not atom.variables:
        return abs(exponent) > 100
    if poly.is_base(atom):
        return abs(exponent) > 24
    return atom.op in ("exp", "pow", "factorial", "binomial")


def logarithms(engine: Engine, task: Task, *, of_anything: bool = False) -> Attempts:
    """Terms with the same exponential factor form a group. One group against the others is compared by logarithms."""
    goal = task.goal
    groups: dict[Monomial, Polynomial] = {}
    for monomial, coefficient in engine.normal(goal.domain).of(goal.expr).items():
        key = tuple(power for power in monomial if is_exponential(*power))
        groups.setdefault(key, {})[monomial] = coefficient
    if len(groups) == 2 or (of_anything and 2 < len(groups) <= _MOST_GROUPS):
        sides = [poly.as_expr(group) for key, group in groups.items() if key]
    elif of_anything and len(groups) == 1:
        (terms,) = groups.values()
        sides = [poly.as_expr({monomial: c for monomial, c in terms.items() if c > 0})]
    else:
        return
    for own in sides[:1] if len(groups) == 2 else sides:
        others = engine.normalized(goal.domain, own - goal.expr)
        large, small = (own, others) if engine.sign(goal.domain, own) > 0 else (-others, -own)
        if ZERO not in (own, others) and _looks_positive(engine, task, small):
            onward = partial(tidied, engine, engine.to_depth(task.depth - (len(groups) != 2)))
            yield partial(engine.by, goal, step("logarithms", large=large, small=small), onward)


def _looks_positive(engine: Engine, task: Task, expr: Expr) -> bool:
    positive = Goal(task.goal.domain, expr, ">")
    return engine.worth_trying(task, positive) and not engine.is_tight(positive)


def written_product(engine: Engine, task: Task) -> Attempts:
    """A goal that is a product as it stands is decided by the signs of its factors."""
    expr = task.goal.expr
    if expr.op == "mul" and sum(factor.op != "num" for factor in expr.args) > 1:
        powers: list[tuple[Expr, Exponent]] = [
            (x.args[0], int(x.args[1].value)) if x.op == "pow" and x.args[1].is_whole_number else (x, 1)
            for x in expr.args
        ]
        yield from _by_signs(engine, task.goal, powers, task.depth)


def factorization(engine: Engine, task: Task) -> Attempts:
    goal = task.goal
    powers = forms.factors(engine.normal(goal.domain), goal.expr)
    ranges = engine.normal(goal.domain).ranges
    unsure = [power for factor, power in powers if not ranges.holds(factor, ">") and factor.op != "num"]
    sums = [factor for factor, power in powers if factor.op == "add" and power > 0]
    if len(sums) > 1 or unsure not in ([], [1]):
        yield from _by_signs(engine, goal, powers, task.depth - 1)


def _by_signs(engine: Engine, goal: Goal, powers: Sequence[tuple[Expr, Exponent]], depth: int) -> Attempts:
    needed = []
    for factor, power in powers:
        relation = ">" if power < 0 or goal.relation in (">", "!=") else ">="
        values = goal.domain.enclose(factor)
        is_known = values.satisfies(relation) or (-values).satisfies(relation)
        if not is_known and (relation == ">" or power % 2 == 1):
            sign = engine.sign(goal.domain, factor)
            if not sign:
                return
            needed.append(step("have", expr=factor, range=SIGNS[relation] if sign > 0 else -SIGNS[relation]))
    product = mul(*(factor**power for factor, power in powers))

    def onward(done: int, known: Goal) -> Proof | None:
        if done == len(needed):
            return engine.by(known, step("rewrite", expr=product), engine.evident)
        return engine.by(known, needed[done], engine.to_depth(depth), partial(onward, done + 1))

    yield partial(onward, 0, goal)


def factorial_shifts(engine: Engine, task: Task) -> Attempts:
    """Write related binomials by factorials, and n! as n (n - 1)! where a smaller factorial stands beside it."""
    goal = task.goal
    domain = goal.domain
    counts = [part for part in goal.expr.parts() if part.op in ("factorial", "binomial") and part.variables]
    onward = engine.to_depth(task.depth)
    for part in counts:
        others = [argument for other in counts if other is not part for argument in _factorials_in(other)]
        gaps = [
            poly.constant_value(engine.normal(domain).of(a - b)) for a in _factorials_in(part) for b in others
        ]
        near = [gap for gap in gaps if gap is not None and abs(gap) <= _LARGEST_SHIFT]
        if part.op == "binomial" and (near or goal.relation == "=="):
            yield from _as_factorials(engine, task, part)
            return
        if part.op == "factorial" and any(gap > 0 for gap in near):
            (n,) = part.args
            smaller = n * make("factorial", _whole_form(engine, goal, n - 1))
            equal = partial(by_theorem, engine, "factorial-step", {"n": n})
            yield partial(
                engine.by,
                goal,
                step("substitute", part=part, by=smaller),
                equal,
                partial(tidied, engine, onward),
            )
            return


def _factorials_in(part: Expr) -> list[Expr]:
    """The arguments of the factorials that a factorial or binomial consists of."""
    return [*part.args, part.args[0] - part.args[1]] if part.op == "binomial" else list(part.args)


def _whole_form(engine: Engine, goal: Goal, integer: Expr) -> Expr:
    normal = engine.normalized(goal.domain, integer)
    return normal if goal.domain.is_integer(normal) else integer


def _as_factorials(engine: Engine, task: Task, binomial: Expr) -> Attempts:
    goal = task.goal
    n, k = binomial.args
    rest = _whole_form(engine, goal, n - k)

    def replaced(by: Expr, theorem: str, depth: int, part: Goal) -> Proof | None:
        equal = partial(by_theorem, engine, theorem, {"n": n, "k": k})
        onward = partial(tidied, engine, engine.to_depth(depth))
        return engine.by(part, step("substitute", part=binomial, by=by), equal, onward)

    quotient = make("factorial", n) / make("factorial", k) / make("factorial", rest)
    if "binomial-factorials" not in engine.theorems:
        return
    if engine.plausible(Goal(goal.domain, rest, ">=")):
        yield partial(replaced, quotient, "binomial-factorials", task.depth, goal)
    elif task.depth > 0:
        inside = partial(replaced, quotient, "binomial-factorials", task.depth - 1)
        outside = partial(replaced, ZERO, "binomial-zero", task.depth - 1)
        yield partial(engine.by, goal, step("cases", expr=rest), inside, outside)
