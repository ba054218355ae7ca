"""The rules of proof.

A rule takes a goal, which is its conclusion, and the fields of a step. It returns its premises: goals that
together imply the conclusion, in the order in which the proof must close them. It rejects a step whose side
conditions it cannot confirm at once.

In the docstrings, the goal is "f ~ 0 on D", where ~ is its relation. A premise is on D unless it names another
domain, and a name in backquotes is a field of the step.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from ..errors import require
from ..limits import Deadline
from ..readers.strict_json import Node
from .algebra import Algebra
from .domain import BITS, Domain
from .expression import Expr, decode, derivative, log, variable
from .goal import Goal
from .interval import NOT_NEGATIVE, POSITIVE, Interval
from .lemmas import LEMMAS
from .parser import is_name, parse_chain, parse_expression
from .simplify import simplified

__all__ = ["LEMMAS", "MOST_BITS", "RULES", "Goal", "apply", "check_proof"]

MOST_BITS = 8192  # the precision that a step may ask for; it bounds the time of one exp or log
_THETA_RANGE = Interval(Fraction(0), Fraction(1), high_open=True)

Fields = dict[str, Node]


def _interval_of(node: Node) -> Interval:
    """Read [bracket, low, high, bracket], with null for an infinite end."""
    left, low, high, right = node.items(4)
    values = Interval(
        low=-inf if low.value is None else low.rational(),
        high=inf if high.value is None else high.rational(),
        low_open=left.choice(["(", "["]) == "(",
        high_open=right.choice([")", "]"]) == ")",
    )
    require(not values.is_empty, "an interval is empty")
    return values


def _require_identity(goal: Goal, other: Expr, deadline: Deadline) -> None:
    """Require that the goal's expression equals the other at each point of the domain where both are defined."""
    if Algebra(deadline).value(goal.expr - other) != 0:
        difference = simplified(goal.expr - other, goal.domain, deadline)
        require(Algebra(deadline).value(difference) == 0, "the two expressions are not found to be identical")


def _fresh_name(goal: Goal, node: Node) -> str:
    """Read the name of a variable that the goal's domain does not have."""
    name = node.text()
    require(is_name(name) and name not in goal.domain.box, "the new variable's name is not free")
    return name


def interval(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal by interval arithmetic.

    Side condition: every member of the enclosure of f on D, to `bits` bits, is ~ 0.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    bits = step["bits"].integer(BITS, MOST_BITS) if "bits" in step else BITS
    for part in goal.expr.parts():  # one at a time, to look at the clock between them
        deadline.check()
        goal.domain.enclose(part, bits)
    require(goal.domain.holds(goal.expr, goal.relation, bits), "interval arithmetic does not show the sign")
    return []


def conditions(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Reduce being defined to signs.

    Side condition: the arguments of factorials and binomials are evidently integers.
    Premises: the signs that logarithms, powers, factorials and binomials in f need of their arguments, inner
        parts first, except those that interval arithmetic shows.
    Conclusion: f is defined on D.
    """
    needed = goal.domain.conditions(goal.expr, goal.known)
    return [Goal(goal.domain, expr, relation) for expr, relation in needed]


def split(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Cut a variable's range in two.

    Side condition: `at` is inside the range of `variable`. For an integer it may be the lower end.
    Premises: the goal where `variable` <= `at`; the goal where `variable` >= `at`, or for an integer > `at`.
    Conclusion: the goal, of either kind, on D.
    """
    name = step["variable"].choice(goal.domain.box)
    at = step["at"].rational()
    values = goal.domain.box[name]
    is_integer = name in goal.domain.integers
    require(
        values.low < at < values.high or (is_integer and values.low <= at < values.high),
        "the cut is outside the range",
    )
    lower = values & Interval(-inf, at)
    upper = values & Interval(at, inf, low_open=is_integer)
    return [goal.on(goal.domain.with_range(name, half)) for half in (lower, upper)]


def cases(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Distinguish the signs of an expression.

    Premises: `expr` is defined; the goal where `expr` >= 0; the goal where `expr` < 0.
    Conclusion: the goal, of either kind, on D.
    """
    expr = decode(step["expr"], goal.domain.box)
    return [
        goal.defined(expr),
        goal.on(goal.domain.with_fact(expr, NOT_NEGATIVE)),
        goal.on(goal.domain.with_fact(expr, -POSITIVE)),
    ]


def have(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Prove a fact, and then use it.

    Premises: `expr` is defined; it keeps to each finite end of `range`; the goal where it lies in `range`.
    Conclusion: the goal, of either kind, on D.
    """
    expr = decode(step["expr"], goal.domain.box)
    values = _interval_of(step["range"])
    return [*goal.bounds(expr, values), goal.on(goal.domain.with_fact(expr, values))]


def absurd(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Show that the domain has no point.

    Side condition: a fact of D says that `expr` >= 0, or that `expr` > 0.
    Premise: the opposite, `expr` < 0 or `expr` <= 0, on D with that fact weakened to "`expr` is defined".
    Conclusion: the goal, of either kind, on D.
    """
    expr = decode(step["expr"], goal.domain.box)
    facts = goal.domain.facts
    require(expr in facts and facts[expr].satisfies(">="), "no fact says that the expression is at least 0")
    weakened = replace(goal.domain, facts={**facts, expr: Interval()})
    return [Goal(weakened, -expr, ">=" if facts[expr].satisfies(">") else ">")]


def rewrite(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Replace the expression by an identical one.

    Side condition: f = `expr` wherever both are defined on D.
    Premises: `expr` is defined; `expr` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    other = decode(step["expr"], goal.domain.box)
    _require_identity(goal, other, deadline)
    return [goal.defined(other), replace(goal, expr=other)]


def simplify(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Apply the laws of logarithms and powers whose conditions are evident.

    Premise: g ~ 0, where g is f as `simplified` leaves it. That is defined and equal to f on D.
    Conclusion: f ~ 0 on D.
    """
    return [replace(goal, expr=simplified(goal.expr, goal.domain, deadline))]


def logarithms(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Compare two positive expressions by their logarithms.

    Side condition: f = `large` - `small` wherever both sides are defined on D.
    Premises: `large` is defined and positive; `small` is defined and positive; log `large` - log `small` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    large = decode(step["large"], goal.domain.box)
    small = decode(step["small"], goal.domain.box)
    _require_identity(goal, large - small, deadline)
    return [
        *goal.bounds(large, POSITIVE),
        *goal.bounds(small, POSITIVE),
        replace(goal, expr=log(large) - log(small)),
    ]


def monotone(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """The mean value theorem: f grows as `variable` moves away from the end `from` of its range.

    The premises take the variable as real, and do without the facts that mention it.

    Side conditions: ~ is > or >=. The end is finite, and is not the whole range. With `strictly`, it is open.
    Premises:
        1. f is defined on the range, with that end included. So it is continuous there.
        2. At that end f ~ 0, or with `strictly` f >= 0.
        3. Inside the range, the derivative of f is defined.
        4. Inside the range, the derivative away from that end is >= 0, or with `strictly` > 0.
    Conclusion: f ~ 0 on D.
    """
    require(goal.relation in (">", ">="), "the goal is no inequality")
    name = step["variable"].choice(goal.domain.box)
    from_low = step["from"].choice(["low", "high"]) == "low"
    values = goal.domain.box[name]
    if from_low:
        end = values.low
        end_is_open = values.low_open
        with_end = replace(values, low_open=False)
    else:
        end = values.high
        end_is_open = values.high_open
        with_end = replace(values, high_open=False)
    require(
        isinstance(end, Fraction) and values.low < values.high, "the range has no such end, or is one point"
    )
    strictly = step["strictly"].flag()
    require(
        end_is_open or not strictly,
        "the end belongs to the range, so the inequality must hold there as it stands",
    )
    facts = {expr: known for expr, known in goal.domain.facts.items() if name not in expr.variables}
    relaxed = Domain(goal.domain.box, goal.domain.integers - {name}, facts)
    at_end = relaxed.with_range(name, Interval(end, end))
    inside = relaxed.with_range(name, replace(values, low_open=True, high_open=True))
    slope = derivative(goal.expr, name)
    return [
        Goal(relaxed.with_range(name, with_end), goal.expr, "defined"),
        Goal(at_end, goal.expr, ">=" if strictly else goal.relation),
        Goal(inside, goal.expr, ">=").defined(slope),  # by the first premise, f is defined there
        Goal(inside, slope if from_low else -slope, ">" if strictly else ">="),
    ]


def let(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Let a new `variable` stand for `value`, and restate the goal for all its values in `range`.

    The new domain is D with that variable and with `facts`, a list of expressions and their intervals. The
    variable is an integer if `value` evidently is.

    Side conditions: the name is new. With `value` for the variable, `expr` = f wherever both are defined on D.
    Premises:
        1. `value` is defined and lies in `range`.
        2. With `value` for the variable, each of `facts` is defined and lies in its interval.
        3. On the new domain, `expr` is defined.
        4. On the new domain, `expr` ~ 0.
    Conclusion: f ~ 0 on D.
    """
    name = _fresh_name(goal, step["variable"])
    value = decode(step["value"], goal.domain.box)
    values = _interval_of(step["range"])
    meaning = {variable(name): value}
    domain = goal.domain
    if domain.is_integer(value):
        domain = replace(domain, integers=domain.integers | {name})
    domain = domain.with_range(name, values)
    premises = goal.bounds(value, values)
    require(not domain.box[name].is_empty, "the range holds no integer")
    for fact in step["facts"].items():
        expr_node, range_node = fact.items(2)
        expr = decode(expr_node, domain.box)
        known = _interval_of(range_node)
        premises += goal.bounds(expr.replaced(meaning), known)
        domain = domain.with_fact(expr, known)
    restated = decode(step["expr"], domain.box)
    _require_identity(goal, restated.replaced(meaning), deadline)
    wider = goal.on(domain)
    return [*premises, wider.defined(restated), replace(wider, expr=restated)]


def lemma(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Replace the part `expr` of f by the formula of the lemma `name`, with a new `variable` as its θ.

    Side conditions: the name is new. `expr` is a part of f, and applies the function that the lemma is about.
    Premises: those of the lemma; then, for every θ in [0, 1), the new expression is defined, and is ~ 0.
    Conclusion: f ~ 0 on D.
    """
    cited = LEMMAS[step["name"].choice(LEMMAS)]
    term = decode(step["expr"], goal.domain.box)
    name = _fresh_name(goal, step["variable"])
    require(
        term.op == cited.op and term in set(goal.expr.parts()),
        "the lemma is not about such a part of the goal",
    )
    names = {"θ": variable(name), **dict(zip("ab", term.args, strict=False))}
    wider = goal.on(goal.domain.with_range(name, _THETA_RANGE))
    restated = goal.expr.replaced({term: parse_expression(cited.formula, names)})
    premises = [Goal(goal.domain, parse_chain(text, names)[0].difference, ">=") for text in cited.premises]
    return [*premises, wider.defined(restated), replace(wider, expr=restated)]


def z3(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Close a goal by trusting z3.

    Side condition: z3 finds the goal's negation unsatisfiable, as a polynomial problem over the reals.
    Premises: none.
    Conclusion: f ~ 0 on D.
    """
    from ..smt_solver import is_unsatisfiable
    from .polynomial_smt import script_for

    script = script_for(goal.domain, goal.expr, goal.relation)
    require(is_unsatisfiable(script, deadline), "z3 does not confirm the goal")
    return []


_DEFINED = ("defined",)
_SIGN = ("sign",)
_EITHER = _DEFINED + _SIGN


@dataclass(frozen=True)
class Rule:
    """A rule's function, the kinds of goal that it may conclude, and the keys of its step beside "rule"."""

    premises: Callable[[Goal, Fields, Deadline], list[Goal]]
    concludes: Sequence[str]
    required: Sequence[str] = ()
    optional: Sequence[str] = ()


RULES = {
    "interval": Rule(interval, _SIGN, optional=["bits"]),
    "conditions": Rule(conditions, _DEFINED),
    "split": Rule(split, _EITHER, ["variable", "at"]),
    "cases": Rule(cases, _EITHER, ["expr"]),
    "have": Rule(have, _EITHER, ["expr", "range"]),
    "absurd": Rule(absurd, _EITHER, ["expr"]),
    "rewrite": Rule(rewrite, _SIGN, ["expr"]),
    "simplify": Rule(simplify, _SIGN),
    "logarithms": Rule(logarithms, _SIGN, ["large", "small"]),
    "monotone": Rule(monotone, _SIGN, ["variable", "from", "strictly"]),
    "let": Rule(let, _SIGN, ["variable", "value", "range", "facts", "expr"]),
    "lemma": Rule(lemma, _SIGN, ["name", "expr", "variable"]),
    "z3": Rule(z3, _SIGN),
}


def apply(goal: Goal, step: Node, deadline: Deadline) -> list[Goal]:
    """The premises from which one step of a proof concludes the goal."""
    deadline.check()
    name = step.get("rule").choice(RULES)
    rule = RULES[name]
    kind = "defined" if goal.relation == "defined" else "sign"
    require(kind in rule.concludes, f"the rule {name!r} does not apply to this kind of goal")
    return rule.premises(goal, step.fields("rule", *rule.required, optional=rule.optional), deadline)


def check_proof(goals: list[Goal], proof: Node, deadline: Deadline) -> bool:
    """The steps of the proof trees, in preorder, must close every goal. Returns whether z3 is trusted."""
    waiting = goals[::-1]
    for step in proof.items():
        require(len(waiting) > 0, "the proof goes on after its last goal")
        premises = apply(waiting.pop(), step, deadline)
        waiting += reversed(premises)
    require(not waiting, "the proof leaves a goal open")
    return any(step.get("rule").text() == "z3" for step in proof.items())
