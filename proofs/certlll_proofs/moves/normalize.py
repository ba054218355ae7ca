"""Normalize: cancel common factors, take logarithms, factor, and shift factorials to a common one."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, make, mul
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS
from certlll_checkers.symbolic.normal_form import NormalForm
from certlll_checkers.symbolic.polynomial import Exponent, Monomial, Polynomial

from .. import forms
from ..engine import Attempts, Engine, Task, Way, free_variables
from ..steps import Proof, step
from .sliding import by_theorem

LARGEST_GROWTH = 4
"""A goal keeps its own form if the normal form is this many times as long."""
_LARGEST_SHIFT = 6
"""Factorials whose arguments differ by no more are written by the smaller one."""
_MOST_GROUPS = 4
"""With more exponential factors, logarithms rarely help."""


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


def common_denominator(engine: Engine, task: Task) -> Attempts:
    """Without exponentials and logarithms, a goal is easier as a polynomial."""
    goal = task.goal
    normal = engine.normal(goal.domain)
    if forms.is_algebraic_fraction(normal.of(goal.expr)):
        factor, rest = forms.without_positive_factors(normal, goal.expr)
        if factor.variables and rest.size <= LARGEST_GROWTH * goal.expr.size:
            yield partial(tidied, engine, engine.to_depth(task.depth), goal, denominators=True)


def logarithms(engine: Engine, task: Task, *, of_anything: bool = False) -> Attempts:
    """Compare two sides of the goal by their logarithms. With `of_anything`, the less likely choices of sides."""
    goal = task.goal
    polynomial = engine.normal(goal.domain).of(goal.expr)
    sides = _other_sides(polynomial) if of_anything else _likely_sides(engine, goal, polynomial)
    onward = partial(tidied, engine, engine.to_depth(task.depth - 1 if of_anything else task.depth))
    for own, others in sides:
        is_larger = engine.sign(goal.domain, own) > 0 and engine.sign(goal.domain, -others) > 0
        large = own if is_larger else others
        small = -others if is_larger else -own
        if ZERO not in (own, others) and _looks_positive(engine, task, small):
            yield partial(engine.by, goal, step("logarithms", large=large, small=small), onward)


def _likely_sides(engine: Engine, goal: Goal, polynomial: Polynomial) -> Iterator[tuple[Expr, Expr]]:
    """Terms with the same exponential factor form a group. Take two groups, or the one positive against the rest."""
    groups = forms.groups(polynomial)
    if len(groups) == 2:
        first, second = groups.values()
        yield first, second
    elif 2 < len(groups) <= _MOST_GROUPS:
        positive = [key for key, group in groups.items() if engine.sign(goal.domain, -group) <= 0]
        if len(positive) == 1 and positive[0] != poly.UNIT:
            yield _against_the_rest(groups, positive[0])


def _other_sides(polynomial: Polynomial) -> Iterator[tuple[Expr, Expr]]:
    """Each exponential group against the rest; or in a single group, the terms by their signs."""
    groups = forms.groups(polynomial)
    if 2 < len(groups) <= _MOST_GROUPS:
        yield from (_against_the_rest(groups, key) for key in groups if key != poly.UNIT)
    elif len(groups) == 1:
        positive = {monomial: factor for monomial, factor in polynomial.items() if factor > 0}
        negative = {monomial: factor for monomial, factor in polynomial.items() if factor < 0}
        yield poly.as_expr(positive), poly.as_expr(negative)


def _against_the_rest(groups: Mapping[Monomial, Expr], own: Monomial) -> tuple[Expr, Expr]:
    return groups[own], add(*(group for key, group in groups.items() if key != own))


def _looks_positive(engine: Engine, task: Task, expr: Expr) -> bool:
    positive = Goal(task.goal.domain, expr, ">")
    return engine.worth_trying(task, positive) and not engine.is_tight(positive)


def conjugates(engine: Engine, task: Task) -> Attempts:
    """Remove a square root: P + Q√B has the sign of P² - Q²B if P - Q√B is positive."""
    goal = task.goal
    normal = engine.normal(goal.domain)
    polynomial = normal.of(goal.expr)
    roots = [atom for monomial in polynomial for atom, q in monomial if q.denominator == 2 and atom.variables]
    for root in sorted(dict.fromkeys(roots), key=lambda atom: -atom.size)[:1]:
        if any(dict(monomial).get(root, 0).denominator > 2 for monomial in polynomial):
            return
        mirrored = {m: -c if dict(m).get(root, 0).denominator == 2 else c for m, c in polynomial.items()}
        conjugate = poly.scaled(mirrored, engine.sign(goal.domain, poly.as_expr(mirrored)))
        if conjugate and _looks_positive(engine, task, poly.as_expr(conjugate)):
            product = poly.as_expr(normal.times(polynomial, conjugate))
            applied = step("divide", by=poly.as_expr(conjugate) ** -1, expr=product)
            onward = engine.to_depth(task.depth - 1)
            positive = step("have", expr=poly.as_expr(conjugate), range=SIGNS[">"])
            yield partial(engine.by, goal, positive, onward, engine.then(applied, onward))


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
    normal = engine.normal(goal.domain)
    counts = [
        x for x in goal.expr.parts() if x.op in ("factorial", "binomial") and free_variables(goal.domain, x)
    ]
    for part in counts:
        n = part.args[0]
        near = [other for other in counts if other is not part and _is_near(normal, part, other)]
        differences = (normal.of(n - other.args[0]) for other in near)
        gaps = [
            gap
            for gap in map(poly.constant_value, differences)
            if gap is not None and abs(gap) <= _LARGEST_SHIFT
        ]
        if part.op == "binomial":
            k = part.args[1]
            if normal.ranges.holds(k - n, ">"):
                yield partial(_replaced, engine, part, ZERO, "binomial-zero", task.depth, goal)
            elif (
                (gaps or goal.relation == "==")
                and _is_varying(normal, k)
                and engine.plausible(Goal(goal.domain, n - k, ">="))
            ):
                yield from _as_factorials(engine, task, part)
        elif any(gap > 0 for gap in gaps) and all(x.op == "factorial" for x in counts):
            smaller = n * make("factorial", _whole_form(engine, goal, n - 1))
            yield partial(_replaced, engine, part, smaller, "factorial-step", task.depth, goal)


def _is_near(normal: NormalForm, count: Expr, other: Expr) -> bool:
    """Two binomials are not, if their lower arguments differ by more than a constant."""
    return not count.op == other.op == "binomial" or not _is_varying(normal, count.args[1] - other.args[1])


def _is_varying(normal: NormalForm, expr: Expr) -> bool:
    return poly.constant_value(normal.of(expr)) is None


def _replaced(engine: Engine, part: Expr, by: Expr, theorem: str, depth: int, goal: Goal) -> Proof | None:
    """Substitute by an equation whose variables n and k are the part's arguments."""
    equal = partial(by_theorem, engine, theorem, dict(zip("nk", part.args, strict=False)))
    onward = partial(tidied, engine, engine.to_depth(depth))
    return engine.by(goal, step("substitute", part=part, by=by), equal, onward)


def _whole_form(engine: Engine, goal: Goal, integer: Expr) -> Expr:
    normal = engine.normalized(goal.domain, integer)
    return normal if goal.domain.is_integer(normal) else integer


def _as_factorials(engine: Engine, task: Task, binomial: Expr) -> Attempts:
    n, k = binomial.args
    rest = _whole_form(engine, task.goal, n - k)
    quotient = make("factorial", n) / make("factorial", k) / make("factorial", rest)
    if "binomial-factorials" in engine.theorems:
        yield partial(_replaced, engine, binomial, quotient, "binomial-factorials", task.depth, task.goal)


def exact_binomials(engine: Engine, task: Task) -> Attempts:
    """Any binomial by factorials, where no bound on it is sharp enough. If it may be 0, that is a case of its own."""
    goal = task.goal
    onward = engine.to_depth(task.depth - 1)
    for part in goal.expr.parts():
        if part.op == "binomial" and _is_varying(engine.normal(goal.domain), part.args[1]):
            rest = _whole_form(engine, goal, part.args[0] - part.args[1])
            if engine.plausible(Goal(goal.domain, rest, ">=")):
                yield from _as_factorials(engine, Task(goal, task.depth - 1), part)
            else:
                yield partial(engine.by, goal, step("cases", expr=rest), onward, onward)
            return
