"""The rules of proof. Each takes a goal and a step, and returns goals that together imply it.

A goal says that an expression is `defined` on a domain, or stands in a relation to 0 there. A goal of the second
kind may assume the first, so a rule that brings in an expression also asks that it be defined.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from ..errors import require
from ..limits import Deadline
from ..readers.strict_json import Node
from .algebra import Algebra
from .domain import BITS, Domain
from .expression import Expr, decode, derivative, log, variable
from .interval import NOT_NEGATIVE, POSITIVE, Interval
from .parser import is_name, parse_chain, parse_expression
from .simplify import simplified

MOST_BITS = 8192


@dataclass(frozen=True)
class Goal:
    domain: Domain
    expr: Expr
    relation: str
    """One of defined, >, >=, == and !=."""
    known: frozenset[Expr] = frozenset()
    """For `defined`: parts that are so already."""

    def defined(self, other: Expr) -> "Goal":
        """The goal that a new expression is defined on this domain."""
        sources = [*self.domain.facts, *([] if self.relation == "defined" else [self.expr])]
        return Goal(
            self.domain, other, "defined", frozenset(part for source in sources for part in source.parts())
        )

    def bounds(self, other: Expr, values: Interval) -> list["Goal"]:
        """The goals that a new expression is defined and lies in an interval."""
        ends = (other, values.low, values.low_open), (-other, -values.high, values.high_open)
        sides = [
            Goal(self.domain, x - end, ">" if strict else ">=")
            for x, end, strict in ends
            if isinstance(end, Fraction)
        ]
        return [self.defined(other), *sides]


Fields = dict[str, Node]


def _interval_of(node: Node) -> Interval:
    """[bracket, low, high, bracket], with null for an infinite end."""
    left, low, high, right = node.items(4)
    ends = -inf if low.value is None else low.rational(), inf if high.value is None else high.rational()
    values = Interval(*ends, left.choice(["(", "["]) == "(", right.choice([")", "]"]) == ")")
    require(not values.is_empty, "an interval is empty")
    return values


def _require_identity(goal: Goal, other: Expr, deadline: Deadline) -> None:
    if Algebra(deadline).value(goal.expr - other) != 0:
        difference = simplified(goal.expr - other, goal.domain, deadline)
        require(Algebra(deadline).value(difference) == 0, "the two expressions are not found to be identical")


def _fresh(goal: Goal, node: Node) -> str:
    require(
        is_name(node.text()) and node.text() not in goal.domain.box, "the new variable's name is not free"
    )
    return node.text()


def interval(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    bits = step["bits"].integer(BITS, MOST_BITS) if "bits" in step else BITS
    for part in goal.expr.parts():
        deadline.check()
        goal.domain.enclose(part, bits)
    require(goal.domain.holds(goal.expr, goal.relation, bits), "interval arithmetic does not show the sign")
    return []


def conditions(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    return [Goal(goal.domain, *condition) for condition in goal.domain.conditions(goal.expr, goal.known)]


def split(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    name, at = step["variable"].choice(goal.domain.box), step["at"].rational()
    values, is_integer = goal.domain.box[name], name in goal.domain.integers
    require(
        values.low < at < values.high or (is_integer and values.low <= at < values.high),
        "the cut is outside the range",
    )
    halves = values & Interval(-inf, at), values & Interval(at, inf, is_integer)
    return [replace(goal, domain=goal.domain.with_range(name, half)) for half in halves]


def cases(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    expr = decode(step["expr"], goal.domain.box)
    return [
        goal.defined(expr),
        *(replace(goal, domain=goal.domain.with_fact(expr, side)) for side in (NOT_NEGATIVE, -POSITIVE)),
    ]


def have(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    expr, values = decode(step["expr"], goal.domain.box), _interval_of(step["range"])
    return [*goal.bounds(expr, values), replace(goal, domain=goal.domain.with_fact(expr, values))]


def absurd(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """A fact puts an expression at 0 or above, and yet it is below. Of that fact, only being defined is kept."""
    expr, facts = decode(step["expr"], goal.domain.box), goal.domain.facts
    require(expr in facts and facts[expr].satisfies(">="), "no fact says that the expression is at least 0")
    blind = replace(goal.domain, facts={**facts, expr: Interval()})
    return [Goal(blind, -expr, ">=" if facts[expr].satisfies(">") else ">")]


def rewrite(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    other = decode(step["expr"], goal.domain.box)
    _require_identity(goal, other, deadline)
    return [goal.defined(other), replace(goal, expr=other)]


def simplify(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    return [replace(goal, expr=simplified(goal.expr, goal.domain, deadline))]


def logarithms(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    large, small = decode(step["large"], goal.domain.box), decode(step["small"], goal.domain.box)
    _require_identity(goal, large - small, deadline)
    return [
        *goal.bounds(large, POSITIVE),
        *goal.bounds(small, POSITIVE),
        replace(goal, expr=log(large) - log(small)),
    ]


def monotone(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """By the mean value theorem, from one end of a variable's range. The variable is taken as real."""
    require(goal.relation in (">", ">="), "the goal is no inequality")
    name, rising = step["variable"].choice(goal.domain.box), step["from"].choice(["low", "high"]) == "low"
    values = goal.domain.box[name]
    end, is_open = (values.low, values.low_open) if rising else (values.high, values.high_open)
    require(
        isinstance(end, Fraction) and values.low < values.high, "the range has no such end, or is one point"
    )
    strictly = step["strictly"].flag()
    require(
        is_open or not strictly,
        "the end belongs to the range, so the inequality must hold there as it stands",
    )
    facts = {expr: known for expr, known in goal.domain.facts.items() if name not in expr.variables}
    free = Domain(goal.domain.box, goal.domain.integers - {name}, facts)
    closed = free.with_range(
        name, replace(values, low_open=False) if rising else replace(values, high_open=False)
    )
    inside = free.with_range(name, replace(values, low_open=True, high_open=True))
    slope = derivative(goal.expr, name)
    return [
        Goal(closed, goal.expr, "defined"),
        Goal(free.with_range(name, Interval(end, end)), goal.expr, ">=" if strictly else goal.relation),
        Goal(inside, goal.expr, ">=").defined(slope),
        Goal(inside, slope if rising else -slope, ">" if strictly else ">="),
    ]


def let(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """A new variable stands for an expression. The goal is restated with it, for all its values in a range."""
    name, value, values = (
        _fresh(goal, step["variable"]),
        decode(step["value"], goal.domain.box),
        _interval_of(step["range"]),
    )
    integers = goal.domain.integers | ({name} if goal.domain.is_integer(value) else set())
    domain, goals = (
        replace(goal.domain, integers=integers).with_range(name, values),
        goal.bounds(value, values),
    )
    require(not domain.box[name].is_empty, "the range holds no integer")
    for fact in step["facts"].items():
        expr, known = decode(fact.items(2)[0], domain.box), _interval_of(fact.items(2)[1])
        goals += goal.bounds(expr.replaced({variable(name): value}), known)
        domain = domain.with_fact(expr, known)
    restated = replace(goal, domain=domain, expr=decode(step["expr"], domain.box))
    _require_identity(goal, restated.expr.replaced({variable(name): value}), deadline)
    return [*goals, replace(goal, domain=domain).defined(restated.expr), restated]


LEMMAS = {
    "floor": ("floor", "a - θ", []),
    "ceil": ("ceil", "a + θ", []),
    "stirling": ("factorial", "exp((a + 1/2) * log(a) - a + log(2 * pi) / 2 + 1 / (12 * a + θ))", ["a >= 1"]),
    "binomial-factorials": ("binomial", "factorial(a) / factorial(b) / factorial(a - b)", ["a >= b"]),
    "binomial-powers": ("binomial", "(a / b)^b * exp(θ * b)", ["a >= b", "b >= 1"]),
    "binomial-falling": ("binomial", "(1 - θ) * a^b / factorial(b)", ["a >= b"]),
    "binomial-total": ("binomial", "(1 - θ) * 2^a", ["a >= b"]),
}
"""Each says that a function of a, or of a and b, equals an expression for some θ in [0, 1), under conditions."""


def lemma(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    op, formula, needs = LEMMAS[step["name"].choice(LEMMAS)]
    term, name = decode(step["expr"], goal.domain.box), _fresh(goal, step["variable"])
    require(
        term.op == op and term in set(goal.expr.parts()), "the lemma is not about such a part of the goal"
    )
    names = {"θ": variable(name), **dict(zip("ab", term.args, strict=False))}
    wider = replace(
        goal, domain=goal.domain.with_range(name, Interval(Fraction(0), Fraction(1), False, True))
    )
    restated = replace(wider, expr=goal.expr.replaced({term: parse_expression(formula, names)}))
    premises = [Goal(goal.domain, parse_chain(need, names)[0].difference, ">=") for need in needs]
    return [*premises, wider.defined(restated.expr), restated]


def z3(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    from ..smt_solver import is_unsatisfiable
    from .polynomial_smt import script_for

    require(
        is_unsatisfiable(script_for(goal.domain, goal.expr, goal.relation), deadline),
        "z3 does not confirm the goal",
    )
    return []


RULES: dict[str, tuple[Callable[[Goal, Fields, Deadline], list[Goal]], list[str]]] = {
    "interval": (interval, []),
    "conditions": (conditions, []),
    "split": (split, ["variable", "at"]),
    "cases": (cases, ["expr"]),
    "have": (have, ["expr", "range"]),
    "absurd": (absurd, ["expr"]),
    "rewrite": (rewrite, ["expr"]),
    "simplify": (simplify, []),
    "logarithms": (logarithms, ["large", "small"]),
    "monotone": (monotone, ["variable", "from", "strictly"]),
    "let": (let, ["variable", "value", "range", "facts", "expr"]),
    "lemma": (lemma, ["name", "expr", "variable"]),
    "z3": (z3, []),
}
_FOR_ANY_GOAL = ("split", "cases", "have", "absurd")


def apply(goal: Goal, step: Node, deadline: Deadline) -> list[Goal]:
    deadline.check()
    name = step.get("rule").choice(RULES)
    rule, keys = RULES[name]
    fits = name in _FOR_ANY_GOAL or (name == "conditions") == (goal.relation == "defined")
    require(fits, f"the rule {name!r} does not apply to this kind of goal")
    return rule(goal, step.fields("rule", *keys, optional=["bits"] * (name == "interval")), deadline)


def check_proof(goals: list[Goal], proof: Node, deadline: Deadline) -> bool:
    """The steps of the proof trees, in preorder, must close every goal. Returns whether z3 is trusted."""
    waiting = goals[::-1]
    for step in proof.items():
        require(len(waiting) > 0, "the proof goes on after its last goal")
        waiting += apply(waiting.pop(), step, deadline)[::-1]
    require(not waiting, "the proof leaves a goal open")
    return any(step.get("rule").text() == "z3" for step in proof.items())
