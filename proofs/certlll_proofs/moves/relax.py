"""Relax by polarity: replace a part of the goal by a bound on the safe side, from a lemma, a fact or its range.

A step is taken only if the samples say that the weaker goal is still true.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, permutations

from mpmath import libmp

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import Expr, log, make, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.lemmas import LEMMAS
from certlll_checkers.symbolic.theorems import Theorem

from .. import forms
from ..engine import Attempts, Engine, Task, free_variables, fresh_name
from ..matching import matched
from ..scales import short_range
from ..solving import inequalities
from ..steps import step
from .facts import INTEGER_GAP
from .sliding import Bound, Function, by_theorem, function_of, functions_of, slid, weaker_goal

COUNTS = ("factorial", "binomial")
ROUNDINGS = ("floor", "ceil")
_MARGIN_SAMPLES = 15
"""On so many, the bounds on smooth functions are compared."""
_MOST_PAIRS = 30
"""Of functions whose arguments are compared."""
_MOST_TRIED = 5
"""Of the bounds on smooth functions, those that keep the most margin."""


def by_theorems(engine: Engine, goal: Goal, part: Expr, pattern_part: Expr | None = None) -> Iterator[Bound]:
    """Each theorem with a side that the part is an instance of. `pattern_part` is an equal expression to match."""
    for name, theorem in engine.theorems.items():
        for conclusion in theorem.conclusions:
            sides = [(conclusion.large, conclusion.small, 1), (conclusion.small, conclusion.large, -1)]
            for pattern, other, side in sides if conclusion.relation != "==" else ():
                matches = (
                    matched(pattern, pattern_part or part)
                    if pattern.op == (pattern_part or part).op
                    else None
                )
                for values in _completions(engine, goal, theorem, matches) if matches is not None else ():
                    meaning = {variable(key): value for key, value in values.items()}
                    needs = tuple(
                        Goal(goal.domain, one.difference.replaced(meaning), one.relation)
                        for one in theorem.assumptions
                    )
                    way = partial(by_theorem, engine, name, values)
                    yield Bound(part, other.replaced(meaning), side, conclusion.relation == ">", way, needs)


def _completions(
    engine: Engine, goal: Goal, theorem: Theorem, values: dict[str, Expr]
) -> Iterator[dict[str, Expr]]:
    """Values for all the theorem's variables.

    In a bound on n! by (n - k)!, or on C(n, k) by C(m, k), the other count is one of the goal's.
    """
    missing = {*theorem.integers, *theorem.reals} - set(values)
    completed = [] if missing else [values]
    if missing == {"m"} and set(values) == {"n", "k"}:
        others = [part.args[0] for part in _varying(goal, ("binomial",)) if part.args[1] is values["k"]]
        completed = [values | {"m": top} for top in others if top is not values["n"]]
    if missing == {"k"} and set(values) == {"n"} and "k" in theorem.integers:
        others = [part.args[0] for part in _varying(goal, ("factorial",)) if part.args[0] is not values["n"]]
        gaps = (engine.normalized(goal.domain, values["n"] - other) for other in others)
        completed = [values | {"k": gap} for gap in gaps if engine.sign(goal.domain, gap) > 0]
    yield from (one for one in completed if all(goal.domain.is_integer(one[n]) for n in theorem.integers))


def _varying(goal: Goal, operators: tuple[str, ...]) -> list[Expr]:
    """Outermost first, so that a factorial keeps its integer argument until it is gone."""
    parts = [part for part in goal.expr.parts() if part.op in operators and free_variables(goal.domain, part)]
    return parts[::-1]


def rough_parts(engine: Engine, task: Task, operators: tuple[str, ...]) -> Attempts:
    """Floors, ceilings, factorials or binomials. The lemmas are tried in the library's order, the simplest first."""
    goal = task.goal
    parts = _varying(goal, operators)
    if {part.op for part in parts} in ({"factorial"}, {"binomial"}):
        parts.sort(key=partial(_smaller_counts, engine, goal), reverse=True)
    for part in parts:
        functions = list(functions_of(engine, task, part))
        depth = task.depth - 1 if part.op == "binomial" else task.depth
        for function in functions:
            for bound in sorted(by_theorems(engine, goal, part), key=_cancels_another, reverse=True):
                attempt = slid(engine, task, function, bound, depth)
                if attempt is not None:
                    yield attempt
        if functions:
            return


def _cancels_another(bound: Bound) -> bool:
    """Whether it bounds a factorial by a factorial, or a binomial by a binomial."""
    return bound.part.op in COUNTS and any(part.op == bound.part.op for part in bound.value.parts())


def _smaller_counts(engine: Engine, goal: Goal, part: Expr) -> int:
    """The largest factorial or binomial goes first, because it may be bounded by a smaller one that then cancels."""
    alike = (other for other in _varying(goal, (part.op,)) if other.args[1:] == part.args[1:])
    return sum(
        engine.sign(goal.domain, part.args[0] - other.args[0]) > 0 for other in alike if other is not part
    )


def with_an_unknown(engine: Engine, task: Task) -> Attempts:
    """Write a rough part by one of the checker's axioms, with a θ in [0, 1). It needs no polarity."""
    goal = task.goal
    for part in _varying(goal, COUNTS + ROUNDINGS)[:1]:
        for name, lemma in LEMMAS.items():
            if lemma.op == part.op:
                applied = step("lemma", name=name, expr=part, variable=fresh_name(goal.domain))
                premises = engine.premises(goal, applied)
                if premises is not None and all(engine.worth_trying(task, one) for one in premises):
                    yield partial(engine.by, goal, applied, engine.to_depth(task.depth - 1))


def whole_goal(engine: Engine, task: Task) -> Attempts:
    """An integer is at least 0 if it is above -1, which leaves more room to relax its floors and ceilings."""
    goal = task.goal
    if goal.relation != ">=" or INTEGER_GAP not in engine.theorems:
        return
    if _varying(goal, ROUNDINGS) and goal.domain.is_integer(goal.expr):
        applied = step("apply", name=INTEGER_GAP, values={"n": goal.expr + 1})
        conclusion = (variable("n") - 1).replaced({variable("n"): goal.expr + 1})
        conclude = engine.then(step("linear", multipliers=[[Fraction(1), conclusion]]))
        yield partial(engine.by, goal, applied, engine.to_depth(task.depth), conclude)


def smooth_parts(engine: Engine, task: Task) -> Attempts:
    """Powers, exponentials and logarithms, by the standard bounds; and any part, by an end of its range."""
    goal = task.goal
    candidates = []
    for function, bound in _smooth_candidates(engine, task):
        with suppress(Rejected, Undecided):
            attempt = slid(engine, task, function, bound, task.depth - 1)
            if attempt is not None:
                weaker = weaker_goal(goal, function, bound)
                left = len(free_variables(goal.domain, engine.normalized(goal.domain, weaker.expr)))
                candidates.append((left, -_margin_kept(engine, goal, weaker), attempt))
    candidates.sort(key=lambda candidate: candidate[:2])
    yield from (attempt for _, _, attempt in candidates[: _MOST_TRIED + engine.effort])


def _smooth_candidates(engine: Engine, task: Task) -> Iterator[tuple[Function, Bound]]:
    goal = task.goal
    for part in _varying(goal, ("pow", "exp", "log")):
        is_transcendental = part.op != "pow" or not part.args[1].is_whole_number
        bounds = list(by_theorems(engine, goal, part)) if is_transcendental else []
        bounds += _by_its_range(engine, goal, part)
        for function in functions_of(engine, Task(goal, task.depth), part) if bounds else ():
            yield from ((function, bound) for bound in bounds)
    yield from _differences_of_logarithms(engine, task)


def _by_its_range(engine: Engine, goal: Goal, part: Expr) -> Iterator[Bound]:
    values = short_range(engine.normal(goal.domain).ranges.of(part))
    for end, is_open, side in ((values.low, values.low_open, 1), (values.high, values.high_open, -1)):
        if isinstance(end, Fraction):
            yield Bound(part, number(end), side, is_open, engine.side)


def _differences_of_logarithms(engine: Engine, task: Task) -> Iterator[tuple[Function, Bound]]:
    """The normal form splits log(1 - 1/k) in two, so look for logarithms whose coefficients are opposite."""
    goal = task.goal
    normal = engine.normal(goal.domain)
    polynomial = normal.of(goal.expr)
    logarithms = [atom for atom in forms.atoms_of(polynomial) if atom.op == "log" and atom.variables]
    new = variable(fresh_name(goal.domain))
    for first in logarithms:
        for second in logarithms if first.args[0].op == "add" else ():
            shared = {
                tuple(power for power in monomial if power != (first, 1)): coefficient
                for monomial, coefficient in polynomial.items()
                if (first, 1) in monomial
            }
            if second is first or not shared or not first.variables & second.variables:
                continue
            coefficient = poly.as_expr(shared)
            rest = engine.normalized(goal.domain, goal.expr - coefficient * (first - second))
            if len(normal.of(rest)) < len(polynomial) - len(shared):
                function = function_of(
                    engine, Task(goal, task.depth), first - second, rest + coefficient * new
                )
                quotient = log(first.args[0] / second.args[0])
                for bound in by_theorems(engine, goal, first - second, quotient) if function else ():
                    if function is not None:
                        yield function, bound


def _margin_kept(engine: Engine, goal: Goal, weaker: Goal) -> float:
    """The share of the goal's value that the weaker goal keeps, on average over some samples."""
    samples = engine.samples(goal)
    shares = []
    for sample in samples[:: max(1, len(samples) // _MARGIN_SAMPLES)]:
        before = sample.value(goal.expr)
        after = sample.value(weaker.expr) if weaker.expr.variables <= sample.point.keys() else None
        if before is not None and after is not None and before.sign > 0:
            shares.append(min(1.0, libmp.to_float(libmp.mpf_div(after.number, before.number, 20))))
    return sum(shares) / max(1, len(shares))


def by_facts(engine: Engine, task: Task) -> Attempts:
    """A part that a fact bounds, as a hint, a cited claim or the hypothesis of an induction does."""
    goal = task.goal
    domain = goal.domain
    new = variable(fresh_name(domain))
    own = [part for part in goal.expr.parts() if part.op not in ("var", "add", "mul") and part.variables]
    for one in inequalities(domain, with_sums=True):
        is_own_step = domain.facts[one.fact].exact is not None and one.fact not in engine.sampler.stated
        if is_own_step and forms.iterated_parts(one.fact):
            continue
        shared = set(one.expr.parts()) if one.expr.variables <= goal.expr.variables else set()
        for part in reversed([part for part in own if part in shared]):
            wider = domain.with_range(new.name, Interval())
            root = engine.sampler.root(wider, one.expr.replaced({part: new}), new.name)
            side = engine.sign(domain, root.slope) if root is not None and root.is_linear else 0
            for function in functions_of(engine, task, part) if side else ():
                if root is not None:
                    bound = Bound(part, root.value, side, one.is_strict, engine.side)
                    attempt = slid(engine, task, function, bound, task.depth - 1)
                    if attempt is not None:
                        yield attempt


def matching_arguments(engine: Engine, task: Task) -> Attempts:
    """Where one function is taken of two ordered arguments, as in exp(a) - exp(b), put one in the other's place."""
    goal = task.goal
    new = variable(fresh_name(goal.domain))
    outermost = [part for part in _varying(goal, ("pow", "exp", "log")) if part.args[0].variables]
    for first, second in islice(permutations(outermost, 2), _MOST_PAIRS):
        own = first.args[0]
        other = second.args[0]
        if first.op != second.op or own.size < other.size or own.op == "var" or other in set(own.parts()):
            continue
        if not own.variables & other.variables and not goal.domain.facts:
            continue
        side = engine.sign(goal.domain, own - other)
        changed = goal.expr.replaced({first: make(first.op, new, *first.args[1:])})
        function = function_of(engine, Task(goal, task.depth), own, changed) if side else None
        if function is not None:
            is_strict = not engine.is_tight(Goal(goal.domain, own - other, ">="))
            bound = Bound(own, other, side, is_strict, engine.to_depth(task.depth - 1))
            attempt = slid(engine, Task(goal, task.depth), function, bound, task.depth - 1)
            if attempt is not None:
                yield attempt
