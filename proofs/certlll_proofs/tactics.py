"""Ways to reshape a goal. Each yields sequences of steps, whose remaining goals the prover then tries."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor, inf, lcm

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, log, make, mul, variable
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, POSITIVE, Interval
from certlll_checkers.symbolic.rules import LEMMAS, Goal

from . import forms
from .steps import Engine, Step, free_variables, step

Plans = Iterator[list[Step]]
NEW = variable("new variable")
UNIT = Interval(Fraction(0), Fraction(1))


def sign_of(engine: Engine, goal: Goal, expr: Expr) -> int:
    """1 or -1 if the samples agree on it, and otherwise 0."""
    values = [x for _, x in engine.profile(replace(goal, expr=expr, relation=">="))]
    return 1 if min(values, default=0) >= 0 else -1 if max(values) <= 0 else 0


def signed(engine: Engine, goal: Goal, expr: Expr, strict: bool) -> list[Step] | None:
    """The step that records an expression's sign, unless that is evident; None if it has no one sign."""
    relation = ">" if strict else ">="
    if goal.domain.holds(expr, relation) or (-goal.domain.enclose(expr)).satisfies(relation):
        return []
    sign, side = sign_of(engine, goal, expr), POSITIVE if strict else NOT_NEGATIVE
    return [step("have", expr=expr, range=side if sign > 0 else -side)] if sign else None


def as_product(engine: Engine, goal: Goal, parts: list[tuple[Expr, int]]) -> Plans:
    plan: list[Step] = []
    for factor, power in parts:
        strict = power < 0 or goal.relation == ">"
        if strict or power % 2:
            if (steps := signed(engine, goal, factor, strict)) is None:
                return
            plan += steps
    yield [*plan, step("rewrite", expr=mul(*(factor**power for factor, power in parts))), step("interval")]


def by_factors(engine: Engine, goal: Goal) -> Plans:
    parts = forms.factors(goal.expr)
    if len(parts) > 2 or (parts[1:] and parts[1][1] != 1):
        yield from as_product(engine, goal, parts)
    elif (expanded := forms.factored(goal.expr)).size < goal.expr.size or goal.domain.holds(
        expanded, goal.relation
    ):
        yield [step("rewrite", expr=expanded)]


def by_own_factors(engine: Engine, goal: Goal) -> Plans:
    if goal.expr.op == "mul" and sum(arg.op != "num" for arg in goal.expr.args) > 1:
        powers = [
            (x.args[0], int(x.args[1].value)) if x.op == "pow" and x.args[1].is_whole_number else (x, 1)
            for x in goal.expr.args
        ]
        yield from as_product(engine, goal, powers)


def by_a_fact(engine: Engine, goal: Goal) -> Plans:
    """The goal is an evident multiple of a fact, or a fact plus something evident."""
    for fact, known in goal.domain.facts.items():
        if fact.variables & goal.expr.variables and fact is not goal.expr:
            for factor, rest in (
                (forms.factored(goal.expr / fact), ZERO),
                (ONE, forms.factored(goal.expr - fact)),
            ):
                values = known.within(goal.domain.enclose(fact)) * goal.domain.enclose(
                    factor
                ) + goal.domain.enclose(rest)
                if values.satisfies(goal.relation):
                    yield [
                        step("rewrite", expr=make("add", make("mul", factor, fact), rest)),
                        step("interval"),
                    ]


def _is_exponential(term: Expr) -> bool:
    factors = term.args if term.op == "mul" else [term]
    powers = (
        x.args[0]
        if x.op == "pow" and x.args[1].is_whole_number and (abs(x.args[1].value) < 9 or not x.args[0].args)
        else x
        for x in factors
    )
    return any(x.variables and x.op in ("exp", "pow", "factorial") for x in powers)


def by_logarithms(engine: Engine, goal: Goal, *, always: bool = False) -> Plans:
    terms = forms.summands(goal.expr)
    signs = [sign_of(engine, goal, term) for term in terms] if len(terms) <= 12 else []
    for side in (1, -1):  # one term alone on its side, against all the others
        own = [k for k, sign in enumerate(signs) if sign == side and (always or _is_exponential(terms[k]))]
        if own and len(terms) > 1 and signs.count(side) <= 2:
            alone, others = terms[own[0]], add(*terms[: own[0]], *terms[own[0] + 1 :])
            large, small = (alone, forms.factored(-others)) if side > 0 else (forms.factored(others), -alone)
            yield [step("logarithms", large=large, small=small)]
            if len(terms) == 2:
                return


def by_cases(goal: Goal) -> Plans:
    for part in goal.expr.parts():
        if part.variables and part.op in ("abs", "min", "max"):
            yield [step("cases", expr=part.args[0] if part.op == "abs" else part.args[0] - part.args[1])]
            return


def by_lemmas(engine: Engine, goal: Goal) -> Plans:
    """Outermost first, so that a factorial keeps its integer argument until it is gone."""
    rough = [
        part
        for part in goal.expr.parts()
        if part.variables and part.op in ("floor", "ceil", "factorial", "binomial")
    ]
    if rough:
        for name in sorted(LEMMAS, key=lambda name: name == "binomial-factorials"):
            if LEMMAS[name][0] == rough[-1].op:
                yield [step("lemma", name=name, expr=rough[-1], variable=engine.fresh_name(goal))]


def change(engine: Engine, goal: Goal, name: str, value: Expr, values: Interval, inverse: Expr) -> Step:
    """Replace a variable by `inverse`, in which NEW stands for the new one."""
    new = engine.fresh_name(goal)
    swap = {variable(name): inverse.replaced({NEW: variable(new)})}
    facts = [
        (fact.replaced(swap), known) for fact, known in goal.domain.facts.items() if name in fact.variables
    ]
    facts = [(fact, known) for fact, known in facts if len(fact.variables) > 1 and not _is_bound(fact, new)]
    return step("let", variable=new, value=value, range=values, facts=facts, expr=goal.expr.replaced(swap))


def _is_bound(fact: Expr, name: str) -> bool:
    """Whether a fact only restates the range of the new variable."""
    return (
        any(factor.variables == {name} for factor, _ in forms.factors(fact))
        or not forms.factored(fact).variables
    )


def by_elimination(engine: Engine, goal: Goal) -> Plans:
    """Turn a fact that bounds one variable by the others into that variable's range."""
    domain = goal.domain
    for fact, known in domain.facts.items():
        for name in sorted(
            fact.variables & set(free_variables(goal)), key=lambda name: name in domain.integers
        ):
            if known.low != 0 and known.high != 0:
                continue
            x, box = variable(name), domain.box[name]
            if (
                root := forms.form(fact).root(x)
            ) is None or not root.variables <= goal.expr.variables | fact.variables:
                continue
            if known.exact == 0:
                yield [change(engine, goal, name, x - root, Interval.point(0), root + NEW)]
                continue
            if not (side := sign_of(engine, goal, x - root)):
                continue
            strict = known.satisfies("!=")
            other, is_open = (box.low, box.low_open) if side < 0 else (box.high, box.high_open)
            if isinstance(other, Fraction):
                share = replace(UNIT, low_open=is_open, high_open=strict)
                yield [
                    change(
                        engine, goal, name, (x - other) / (root - other), share, NEW * (root - other) + other
                    )
                ]
            if side > 0 and domain.holds(root, ">") and root.variables:
                yield [change(engine, goal, name, x / root, Interval(Fraction(1), inf, strict), NEW * root)]
            yield [
                change(
                    engine,
                    goal,
                    name,
                    (x - root) * side,
                    POSITIVE if strict else NOT_NEGATIVE,
                    NEW * side + root,
                )
            ]


def by_implied_bounds(goal: Goal) -> Plans:
    """Cut off an infinite end of a range that a fact rules out, as n >= k >= 1 does."""
    domain = goal.domain
    for fact, known in domain.facts.items():
        for name in sorted(fact.variables & goal.expr.variables) if known.satisfies(">=") else ():
            values = domain.box[name]
            if (values.low == -inf or values.high == inf) and (root := forms.form(fact).root(variable(name))):
                bounds, is_integer = domain.enclose(root), name in domain.integers
                for end, own, side in ((bounds.low, values.low, -1), (bounds.high, values.high, 1)):
                    if isinstance(end, Fraction) and isinstance(own, float):
                        at = end + side * abs(end) / 1024 if end else Fraction(side, 1024)
                        at = Fraction(floor(at)) if is_integer else at
                        ruled_out = Interval(-inf, at) if side < 0 else Interval(at, inf, is_integer)
                        blind = replace(domain.with_range(name, ruled_out), facts={})
                        if values.low < at < values.high and blind.holds(-fact, ">"):
                            yield [step("split", variable=name, at=at)]
                            return


def by_a_common_power(engine: Engine, goal: Goal) -> Plans:
    """A variable that occurs only as 2^k, say, and more than once, gives way to that power."""
    expr, new = forms.with_plain_exponents(goal.expr), variable(engine.fresh_name(goal))
    for part in expr.parts():
        is_power = part.op == "exp" or (part.op == "pow" and part.args[0].op == "num")
        if is_power and part.variables and sum(part in other.args for other in expr.parts()) > 1:
            restated, values = expr.replaced({part: new}), goal.domain.enclose(part)
            if not restated.variables & part.variables:
                yield [step("let", variable=new.name, value=part, range=values, facts=[], expr=restated)]


def by_abstraction(engine: Engine, goal: Goal) -> Plans:
    """A part that holds every occurrence of its variables becomes a variable; a root's power does too."""
    new = variable(engine.fresh_name(goal))
    for part in reversed(list(goal.expr.parts())):
        if (
            part.args
            and part.variables
            and part is not goal.expr
            and (len(part.variables) > 1 or part.op in ("log", "exp"))
        ):
            restated = goal.expr.replaced({part: new})
            if not restated.variables & part.variables:
                yield [
                    step(
                        "let",
                        variable=new.name,
                        value=part,
                        range=goal.domain.enclose(part),
                        facts=[],
                        expr=restated,
                    )
                ]
                return
    for name in free_variables(goal):
        x = variable(name)
        roots = [
            part.args[1].value.denominator
            for part in goal.expr.parts()
            if part.op == "pow" and part.args[0] is x
        ]
        if 1 < (degree := lcm(*roots)) <= 12:
            yield [
                change(
                    engine,
                    goal,
                    name,
                    x ** Fraction(1, degree),
                    goal.domain.enclose(x ** Fraction(1, degree)),
                    NEW**degree,
                )
            ]


def by_reciprocal(engine: Engine, goal: Goal, name: str) -> Plans:
    """Swap an infinite end with an open end at 0."""
    x, values = variable(name), goal.domain.box[name]
    if values.satisfies("!="):
        yield [change(engine, goal, name, x**-1, values.inverse(), NEW**-1)]


def standard_bounds(engine: Engine, goal: Goal) -> Iterator[tuple[Step, Step]]:
    """Write a log or exp as a rational bound and a gap. The second step restates `gap >= 0` in one variable."""
    gap = variable(engine.fresh_name(goal))
    for atom in dict.fromkeys(forms.atoms(goal.expr)):
        if atom.op in ("log", "exp") and atom.variables:
            inner, own = atom.args[0], log(gap) if atom.op == "log" else make("exp", gap)
            bounds = (
                [(gap - 1, -1), (ONE - gap**-1, 1)]
                if atom.op == "log"
                else [(gap + 1, 1), ((ONE - gap) ** -1, -1)]
            )
            for bound, side in bounds:
                difference, plain = (own - bound) * side, bound.replaced({gap: inner})
                restated = goal.expr.replaced({atom: plain + gap * side})
                yield (
                    step(
                        "let",
                        variable=gap.name,
                        value=difference.replaced({gap: inner}),
                        range=NOT_NEGATIVE,
                        facts=[],
                        expr=restated,
                    ),
                    step(
                        "let",
                        variable=gap.name,
                        value=inner,
                        range=goal.domain.enclose(inner),
                        facts=[],
                        expr=difference,
                    ),
                )
