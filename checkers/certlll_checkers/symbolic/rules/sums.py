"""The rules about a sum or product over an index. Each adds a fact about it to the goal's domain.

In the docstrings, S is the field `whole`, f(i) is its term, and a and b are its first and last index, as integers.
"For each index" means on D with a new integer `variable` i from a to b, or from a on. A fact is defined, so a rule
that adds one about an infinite S shows that it converges absolutely. Premises that S or its terms are defined are
left out where S is known to be.
"""

from dataclasses import replace
from fractions import Fraction

from ...errors import Rejected, require
from ...limits import Deadline
from ...readers.strict_json import Node
from ..expression import (
    PRODUCTS,
    SUMS,
    ZERO,
    Expr,
    add,
    decode,
    iterated,
    log,
    make,
    mul,
    unused_name,
    variable,
)
from ..goal import Goal
from ..interval import NOT_NEGATIVE, POSITIVE, SIGNS, Interval
from .fields import Fields, fresh_name

MOST_UNROLLED = 10_000
_LATEST_START = 2**4000  # of the terms that show divergence
_GAPS = {"equal": SIGNS["=="], "above": NOT_NEGATIVE, "below": -NOT_NEGATIVE, "size": NOT_NEGATIVE}
"""For each side from which a step may bound a sum: where the bound less the sum then lies."""


class _Whole:
    """The sum or product that a step is about."""

    def __init__(self, goal: Goal, node: Node, operators: tuple[str, ...]) -> None:
        self.goal = goal
        self.expr = decode(node, goal.domain.box)
        require(self.expr.op in operators, "the rule does not apply to this kind of expression")
        self.first, self.last = goal.domain.index_range(self.expr)

    def each_index(self, name: str) -> Goal:
        """The goal with a new variable that runs over the indices."""
        return self.goal.on(self.goal.domain.with_index(name, self.first, self.last))

    def defined(self) -> list[Goal]:
        return [] if self.goal.knows(self.expr) else [self.goal.defined(self.expr)]

    def terms_defined(self, name: str) -> list[Goal]:
        """The goals that its ends are defined, and each of its terms. It may still diverge."""
        if self.goal.knows(self.expr):
            return []
        each_term = self.each_index(name).defined(self.expr.term(variable(name)))
        return [*map(self.goal.defined, self.expr.ends), each_term]

    def bounded_termwise(self, name: str, side: str, bound: Expr) -> list[Goal]:
        """The goals that compare each term with a bound, which is defined.

        If the bounds have an absolutely convergent sum, then by the sides equal and size so have the terms. The
        other sides need it as a premise.
        """
        term = self.expr.term(variable(name))
        domain = self.each_index(name).domain
        at_most = Goal(domain, bound - term, ">=")
        match side:
            case "equal":
                return [*self.terms_defined(name), replace(at_most, relation="==")]
            case "size":
                return [*self.terms_defined(name), Goal(domain, bound + term, ">="), at_most]
            case "above":
                return [*self.defined(), at_most]
        return [*self.defined(), Goal(domain, term - bound, ">=")]

    def compared(self, value: Expr, side: str = "equal") -> Goal:
        """The goal with the fact that a value bounds it from this side."""
        return self.goal.on(self.goal.domain.with_fact(value - self.expr, _GAPS[side]))

    def joined(self, parts: list[Expr]) -> Expr:
        return add(*parts) if self.expr.op in SUMS else mul(*parts)

    def over(self, low: Expr, high: Expr | None) -> Expr:
        """The same terms over other indices."""
        name = unused_name("i", self.expr.variables)
        return iterated(self.expr.op, self.expr.term(variable(name)), name, low, high)


def unroll(goal: Goal, step: Fields, deadline: Deadline) -> list[Goal]:
    """Write out a finite sum or product that has `count` terms.

    Premises: S is defined; b - a + 1 == `count`, or if that is 0, b < a; the goal with the fact that S is
        f(a) + ... + f(b), or that product.
    Conclusion: the goal, of either kind, on D.
    """
    whole = _Whole(goal, step["whole"], SUMS + PRODUCTS)
    if whole.last is None:
        raise Rejected("an infinite sum or product cannot be written out")
    count = step["count"].integer(0, MOST_UNROLLED)
    length = whole.last - whole.first + 1
    has_that_length = Goal(goal.domain, length - count, "==") if count else Goal(goal.domain, -length, ">=")
    terms = []
    for offset in range(count):
        deadline.check()
        terms.append(whole.expr.term(whole.first + offset))
    return [*whole.defined(), has_that_length, whole.compared(whole.joined(terms))]


def split_terms(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Divide a sum or product into its head, up to the index m in `at`, and its tail.

    Side condition: m is evidently an integer.
    Premises: m is defined; unless S is known to be defined, its ends, the head and the tail are; m >= a - 1;
        b >= m if S is finite; the goal with the fact that S is the head plus the tail, or their product.
    Conclusion: the goal, of either kind, on D.
    """
    whole = _Whole(goal, step["whole"], SUMS + PRODUCTS)
    cut = decode(step["at"], goal.domain.box)
    require(goal.domain.is_integer(cut), "the cut is not evidently an integer")
    pieces = [whole.over(whole.first, cut), whole.over(cut + 1, whole.last)]
    premises = [goal.defined(cut)]
    if not goal.knows(whole.expr):
        premises += map(goal.defined, [*whole.expr.ends, *pieces])
    premises.append(Goal(goal.domain, cut - whole.first + 1, ">="))
    if whole.last is not None:
        premises.append(Goal(goal.domain, whole.last - cut, ">="))
    return [*premises, whole.compared(whole.joined(pieces))]


def product(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """A product of positive factors is the exponential of the sum L of their logarithms.

    For positive factors, the sum of |f - 1| converges if and only if that of |log f| does.

    Premises: the terms of S are defined; f(i) > 0 for each index; unless S is known to be defined, L is; the
        goal with the fact that S == exp(L).
    Conclusion: the goal, of either kind, on D.
    """
    whole = _Whole(goal, step["whole"], PRODUCTS)
    name = fresh_name(goal, step["variable"])
    factor = whole.expr.term(variable(name))
    logarithms = iterated("sum", log(factor), name, whole.first, whole.last)
    premises = [*whole.terms_defined(name), Goal(whole.each_index(name).domain, factor, ">")]
    if not goal.knows(whole.expr):
        premises.append(goal.defined(logarithms))
    return [*premises, whole.compared(make("exp", logarithms))]


def termwise(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Compare a sum with a combination of others, term by term. `others` lists triples [c, G, is reversed].

    With g(i) for the term of G that is as far from its start, or if reversed from its end, as i is from a, the
    bound on f(i) is B(i) = Σ c g(i). By `side`, f == B (equal), f <= B (above), f >= B (below), or |f| <= B (size).

    Side conditions: each G is a sum, and is infinite just if S is. An infinite one is not reversed.
    Premises: each c and G is defined, and a finite G has as many indices as S; S is defined, or for equal and
        size its terms; the bound holds for each index; the goal with the fact that Σ c G bounds S from that side.
    Conclusion: the goal, of either kind, on D.
    """
    whole = _Whole(goal, step["whole"], SUMS)
    name = fresh_name(goal, step["variable"])
    side = step["side"].choice(_GAPS)
    offset = variable(name) - whole.first
    premises = []
    bound = ZERO
    total = ZERO
    for triple in step["others"].items():
        factor_node, other_node, is_reversed = triple.items(3)
        factor = decode(factor_node, goal.domain.box)
        other = _Whole(goal, other_node, (whole.expr.op,))
        premises += [goal.defined(factor), *other.defined()]
        index = variable(name) if other.first is whole.first else other.first + offset
        if other.last is not None and whole.last is not None:
            premises.append(Goal(goal.domain, other.last - other.first - whole.last + whole.first, "=="))
        if is_reversed.flag():
            if other.last is None:
                raise Rejected("an infinite sum cannot be reversed")
            index = other.last - offset
        bound += factor * other.expr.term(index)
        total += factor * other.expr
    return [*premises, *whole.bounded_termwise(name, side, bound), whole.compared(total, side)]


def telescope(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """Compare each term of a sum with B(i) = T(i) - T(i + 1), where T is `tail`, from a `side` as in `termwise`.

    The bound on S is T(a) - T(b + 1), or if it is infinite, T(a).

    Side conditions: only an infinite sum has a `decay`, and its side is not equal.
    Premises:
        1. B is defined for each index.
        2. S is defined, or for equal and size its terms; and the bound holds for each index.
        3. If S is finite: b >= a - 1, and the bound on S is defined. Otherwise, those of `_limit`.
        4. The goal with the fact that the bound on S holds from that side.
    Conclusion: the goal, of either kind, on D.
    """
    whole = _Whole(goal, step["whole"], SUMS)
    name = fresh_name(goal, step["variable"])
    side = step["side"].choice(_GAPS)
    tail = decode(step["tail"], {**goal.domain.box, name: None})
    index = variable(name)
    bound = tail - tail.substituted({index: index + 1})
    total = tail.substituted({index: whole.first})
    each = whole.each_index(name)
    premises = [each.defined(bound), *whole.bounded_termwise(name, side, bound)]
    if whole.last is None:
        require(side != "equal", "an infinite sum is bounded from one side at a time")
        premises += _limit(each, name, -tail if side == "below" else tail, step.get("decay"))
    else:
        require("decay" not in step, "a finite sum needs no limit")
        total -= tail.substituted({index: whole.last + 1})
        premises += [Goal(goal.domain, whole.last - whole.first + 1, ">="), goal.defined(total)]
    return [*premises, whole.compared(total, side)]


def _limit(each: Goal, name: str, rest: Expr, decay: Node | None) -> list[Goal]:
    """The goals that what a partial sum leaves over is not negative in the limit.

    Either `rest` >= 0 for each index. Or `decay` is [C, δ], with C free of i and a rational δ > 0: then C is
    defined, and `rest` >= -C i^-δ for each index from 1 on.
    """
    if decay is None:
        return [Goal(each.domain, rest, ">=")]
    scale_node, rate = decay.items(2)
    scale = decode(scale_node, {other: None for other in each.domain.box if other != name})
    require(rate.rational() > 0, "the rate of decay is not positive")
    late = each.domain.with_range(name, each.domain.box[name] & Interval(Fraction(1)))
    return [each.defined(scale), Goal(late, rest + scale * variable(name) ** -rate.rational(), ">=")]


def diverges(goal: Goal, step: Fields, _: Deadline) -> list[Goal]:
    """The domain has no point, because an infinite sum or product that is defined on it has too large terms.

    The sum of 1/(i log i) diverges. Write u(i) for |f(i)| in a sum, and for |f(i) - 1| in a product.

    Side condition: the integer `from` is at least 2.
    Premises: S is defined; `least` is defined and positive; u(i) i log i >= `least` for each index from `from` on.
    Conclusion: the goal, of either kind, on D.
    """
    whole = _Whole(goal, step["whole"], SUMS + PRODUCTS)
    require(whole.last is None, "a finite sum or product cannot diverge")
    name = fresh_name(goal, step["variable"])
    start = step["from"].integer(2, _LATEST_START)
    least = decode(step["least"], goal.domain.box)
    index = variable(name)
    term = whole.expr.term(index)
    size = make("abs", term if whole.expr.op in SUMS else term - 1)
    domain = whole.each_index(name).domain
    late = domain.with_range(name, domain.box[name] & Interval(Fraction(start)))
    return [
        *whole.defined(),
        *goal.bounds(least, POSITIVE),
        Goal(late, size * index * log(index) - least, ">="),
    ]
