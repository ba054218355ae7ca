"""A set of points, and what interval arithmetic can tell about an expression on it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, reduce
from math import comb, factorial, inf
from typing import Any

from ..errors import Rejected
from .expression import SUMS, Expr, make, placeholder, variable
from .interval import NOT_NEGATIVE, Interval, pi

BITS = 96  # the usual precision: well beyond a float's, and still quick
# Up to these sizes an exact value is cheap. Beyond them, it is enclosed through its logarithm.
_EXACT_FACTORIAL = 1000
_EXACT_BINOMIAL_BITS = 20_000
_MULTIPLIED_POWERS = 2**16


@dataclass(frozen=True, eq=False)
class Domain:
    """The points of a box at which each fact's expression is defined and lies in its interval."""

    box: Mapping[str, Interval]
    integers: frozenset[str] = frozenset()
    facts: Mapping[Expr, Interval] = field(default_factory=dict)
    relative: "Domain | None" = field(default=None, repr=False)
    """A domain without facts from which this one was made. It only saves work."""
    _enclosures: dict[tuple[Expr, int], Interval] = field(default_factory=dict, init=False, repr=False)
    normal_forms: dict[int, Any] = field(default_factory=dict, init=False, repr=False)
    """For each precision, what `normal_form` keeps about this domain."""

    def with_range(self, name: str, values: Interval) -> "Domain":
        """The domain in which a variable, new or not, has this range in place of any other."""
        if name in self.integers:
            values = values.integers()
        return replace(self, box={**self.box, name: values})

    def with_fact(self, expr: Expr, values: Interval) -> "Domain":
        """The part of the domain on which an expression is defined and lies in an interval."""
        narrowed = self.facts.get(expr, Interval()).within(values)
        return replace(self, facts={**self.facts, expr: narrowed}, relative=self.without_facts)

    @cached_property
    def without_facts(self) -> "Domain":
        """The whole box. Domains that differ in their facts alone share it, and so what is known about it."""
        shared = self.relative
        if shared is not None and shared.box is self.box and shared.integers is self.integers:
            return shared
        return Domain(self.box, self.integers)

    def with_index(self, name: str, low: Expr, high: Expr | None) -> "Domain":
        """The domain with a new variable that runs over the integers between two ends, which are defined.

        No rule can use an empty range. So an upper end that would leave one is only a fact, which `absurd` can use.
        """
        onward = Interval(self.enclose(low).low, inf)
        span = onward if high is None else replace(onward, high=self.enclose(high).high)
        is_empty = span.integers().is_empty
        wider = replace(self, integers=self.integers | {name}).with_range(name, onward if is_empty else span)
        if low.op != "num":
            wider = wider.with_fact(variable(name) - low, NOT_NEGATIVE)
        if high is not None and (high.op != "num" or is_empty):
            wider = wider.with_fact(high - variable(name), NOT_NEGATIVE)
        return wider

    def index_range(self, whole: Expr) -> tuple[Expr, Expr | None]:
        """The first and the last index of a sum or product, as integers. An infinite one has no last."""
        low, *upper = whole.ends
        first = low if self.is_integer(low) else make("ceil", low)
        if not upper:
            return first, None
        return first, upper[0] if self.is_integer(upper[0]) else make("floor", upper[0])

    def is_integer(self, expr: Expr) -> bool:
        """True only if the expression is an integer wherever it is defined."""
        if expr.op in ("add", "mul", "abs", "min", "max"):
            return all(map(self.is_integer, expr.args))
        if expr.op == "pow":
            return all(map(self.is_integer, expr.args)) and self.holds(expr.args[1], ">=")
        if expr.op in ("floor", "ceil", "factorial", "binomial"):
            return True
        return expr.is_whole_number or expr.name in self.integers

    def holds(self, expr: Expr, relation: str, bits: int = BITS) -> bool:
        """True only if the expression stands in this relation to 0 wherever it is defined."""
        return self.enclose(expr, bits).satisfies(relation)

    def enclose(self, expr: Expr, bits: int = BITS) -> Interval:
        """An interval that holds the expression's value at each point where it is defined."""
        known = self._enclosures.get((expr, bits))
        if known is not None:
            return known
        values = self.combined(expr, [self.enclose(arg, bits) for arg in expr.args], bits)
        if expr in self.facts:
            values = values.within(self.facts[expr])
        values = Interval() if values.is_empty else values.rounded(bits)
        self._enclosures[expr, bits] = values
        return values

    def combined(self, expr: Expr, args: list[Interval], bits: int) -> Interval:
        """An enclosure of the expression, from those of its arguments."""
        if expr.body is not None:
            return _enclose_iterated(expr, expr.body, args, bits)
        match expr.op:
            case "num":
                return Interval.point(expr.value)
            case "var":
                return self.box[expr.name]
            case "pi":
                return pi(bits)
            case "add":
                return reduce(lambda a, b: (a + b).rounded(bits), args)
            case "mul":
                return reduce(lambda a, b: (a * b).rounded(bits), args)
            case "pow":
                return enclose_power(args[0], args[1], bits)
            case "exp":
                return args[0].exp(bits)
            case "log":
                return self._log_of_count(expr.args[0], bits).within(args[0].log(bits))
            case "abs":
                return args[0].magnitude()
            case "min":
                return args[0].least(args[1])
            case "max":
                return -(-args[0]).least(-args[1])
            case "floor":
                return args[0].floor()
            case "ceil":
                return -(-args[0]).floor()
        return self._count(expr, args, bits)

    def _count(self, expr: Expr, args: list[Interval], bits: int) -> Interval:
        """An enclosure of a factorial or a binomial. C(n, k) is 0 where k > n."""
        exact = exact_count(expr.op, [arg.exact for arg in args])
        if exact is not None:
            return Interval.point(exact)
        size = self._log_of_count(expr, bits).exp(bits)
        may_vanish = expr.op == "binomial" and not self.holds(expr.args[0] - expr.args[1], ">=", bits)
        return Interval(Fraction(0), size.high) if may_vanish else size

    def _log_of_count(self, expr: Expr, bits: int) -> Interval:
        """The logarithm of a factorial, or of a binomial that is not 0. Of any other expression it says nothing."""

        def log_factorial(arg: Expr) -> Interval:
            return self.enclose(arg, bits).log_factorial(bits)

        if expr.op == "factorial":
            return log_factorial(expr.args[0])
        if expr.op == "binomial":
            n, k = expr.args
            return (log_factorial(n) + -log_factorial(k) + -log_factorial(n - k)).within(NOT_NEGATIVE)
        return Interval()

    def conditions(self, expr: Expr, known: frozenset[Expr] = frozenset()) -> Iterator[tuple[Expr, str]]:
        """What must hold, beyond the evident, for the expression to be defined. Inner parts come first.

        Each condition is an expression and its relation to 0. Under these conditions a power is continuous
        too. The parts in `known` are defined already. A sum or product over an index is its own condition,
        with the relation "defined".
        """
        for part in expr.parts():
            if part not in known:
                if part.body is not None:
                    yield part, "defined"
                for arg, relation in self._needs(part):
                    if not self.holds(arg, relation):
                        yield arg, relation

    def _needs(self, part: Expr) -> list[tuple[Expr, str]]:
        """Signs of its arguments under which a part is defined, if they are."""
        if part.op == "log":
            return [(part.args[0], ">")]
        if part.op in ("factorial", "binomial"):
            if not all(map(self.is_integer, part.args)):
                raise Rejected(f"an argument of {part.op} is not evidently an integer")
            return [(arg, ">=") for arg in part.args]
        if part.op != "pow":
            return []
        base, exponent = part.args
        if self.is_integer(exponent):
            return [] if self.holds(exponent, ">=") else [(base, "!=")]
        return [(base, ">=" if self.holds(exponent, ">") else ">")]


def _enclose_iterated(whole: Expr, body: Expr, args: list[Interval], bits: int) -> Interval:
    """A sum of n terms from an interval is in n times that, and a product of n such factors in its nth power."""
    first = -(-args[0]).floor()
    if whole.is_infinite:
        index = Interval(first.low, inf)
        count = Interval(Fraction(1), inf)
    else:
        last = args[1].floor()
        index = Interval(first.low, last.high)
        length = last + -first + Interval.point(1)
        count = Interval(max(length.low, Fraction(0)), max(length.high, Fraction(0)))
    if index.is_empty:
        return Interval.point(0 if whole.op in SUMS else 1)
    ranges = [index, *args[len(whole.ends) :]]
    terms = Domain({placeholder(place).name: span for place, span in enumerate(ranges)}).enclose(body, bits)
    if whole.op in SUMS:
        return count * terms
    return enclose_power(terms, count, bits) if terms.satisfies(">=") else Interval()


def enclose_power(base: Interval, exponent: Interval, bits: int) -> Interval:
    """An enclosure of x^y: by multiplying for a small whole y, and otherwise from |x^y| = exp(y log|x|)."""
    exact = exponent.exact
    if exact is not None and exact.denominator == 1 and abs(exact) < _MULTIPLIED_POWERS:
        return base.power(int(exact), bits)
    size = (exponent * base.magnitude().log(bits)).exp(bits)
    if not base.satisfies("!="):  # 0^y is 0, or 1 at y = 0
        high = size.high if exponent.satisfies(">") else max(size.high, Fraction(1))
        size = Interval(Fraction(0), high)
    is_fractional = exact is not None and exact.denominator != 1  # then it is undefined for x < 0
    if is_fractional or base.satisfies(">="):
        return size
    return Interval(-size.high, size.high)


def exact_count(op: str, args: list[Fraction | None]) -> int | None:
    """A factorial or a binomial, if its arguments are natural numbers and small enough."""
    whole = [int(arg) for arg in args if arg is not None and arg.denominator == 1 and arg >= 0]
    if len(whole) != len(args):
        return None
    if op == "factorial":
        return factorial(whole[0]) if whole[0] <= _EXACT_FACTORIAL else None
    n, k = whole
    return comb(n, k) if min(k, n - k) * n.bit_length() <= _EXACT_BINOMIAL_BITS else None
