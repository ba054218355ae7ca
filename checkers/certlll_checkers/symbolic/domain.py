"""A set of points, and what interval arithmetic can tell about an expression on it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from math import comb, factorial

from ..errors import Rejected
from .expression import Expr
from .interval import NOT_NEGATIVE, Interval, pi

BITS = 96
_SMALL = 1000


@dataclass(frozen=True, eq=False)
class Domain:
    """The points of a box at which each fact's expression is defined and lies in its interval."""

    box: Mapping[str, Interval]
    integers: frozenset[str] = frozenset()
    facts: Mapping[Expr, Interval] = field(default_factory=dict)
    _enclosures: dict[tuple[Expr, int], Interval] = field(default_factory=dict, init=False, repr=False)

    def with_range(self, name: str, values: Interval) -> "Domain":
        return replace(self, box={**self.box, name: values.integers() if name in self.integers else values})

    def with_fact(self, expr: Expr, values: Interval) -> "Domain":
        return replace(self, facts={**self.facts, expr: self.facts.get(expr, Interval()).within(values)})

    def is_integer(self, expr: Expr) -> bool:
        """True only if the expression is an integer wherever it is defined."""
        if expr.op in ("add", "mul", "abs", "min", "max", "pow"):
            return all(map(self.is_integer, expr.args)) and (
                expr.op != "pow" or self.holds(expr.args[1], ">=")
            )
        return (
            expr.is_whole_number
            or expr.name in self.integers
            or expr.op in ("floor", "ceil", "factorial", "binomial")
        )

    def holds(self, expr: Expr, relation: str, bits: int = BITS) -> bool:
        """True only if the expression stands in this relation to 0 wherever it is defined."""
        return self.enclose(expr, bits).satisfies(relation)

    def enclose(self, expr: Expr, bits: int = BITS) -> Interval:
        """An interval that holds the expression's value at each point where it is defined."""
        if (found := self._enclosures.get((expr, bits))) is None:
            found = self._evaluate(expr, [self.enclose(arg, bits) for arg in expr.args], bits)
            found = found.within(self.facts[expr]) if expr in self.facts else found
            self._enclosures[expr, bits] = found = Interval() if found.is_empty else found.rounded(bits)
        return found

    def _evaluate(self, expr: Expr, args: list[Interval], bits: int) -> Interval:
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
                return _power(args[0], args[1], bits)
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
        if (exact := exact_count(expr.op, [arg.exact for arg in args])) is not None:
            return Interval.point(exact)
        size = self._log_of_count(expr, bits).exp(bits)
        vanishes = expr.op == "binomial" and not self.holds(expr.args[0] - expr.args[1], ">=", bits)
        return Interval(Fraction(0), size.high) if vanishes else size

    def _log_of_count(self, expr: Expr, bits: int) -> Interval:
        """The logarithm of a factorial, or of a binomial that is not 0."""
        if expr.op == "factorial":
            return self.enclose(expr.args[0], bits).log_factorial(bits)
        if expr.op != "binomial":
            return Interval()
        n, k, rest = (
            self.enclose(arg, bits).log_factorial(bits) for arg in (*expr.args, expr.args[0] - expr.args[1])
        )
        return (n + -k + -rest).within(NOT_NEGATIVE)

    def conditions(self, expr: Expr, known: frozenset[Expr] = frozenset()) -> Iterator[tuple[Expr, str]]:
        """What must hold, beyond the evident, for the expression to be defined. Inner parts come first.

        Under these conditions a power is continuous too. The parts in `known` are defined already.
        """
        for part in expr.parts():
            if part not in known:
                yield from (pair for pair in self._needs(part) if not self.holds(*pair))

    def _needs(self, part: Expr) -> list[tuple[Expr, str]]:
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


def _power(base: Interval, exponent: Interval, bits: int) -> Interval:
    if (k := exponent.exact) is not None and k.denominator == 1 and abs(k) < 2**16:
        return base.power(int(k), bits)
    size = (exponent * base.magnitude().log(bits)).exp(bits)
    if not base.satisfies("!="):  # 0^y is 0, or 1 at y = 0
        size = Interval(Fraction(0), size.high if exponent.satisfies(">") else max(size.high, Fraction(1)))
    fractional = k is not None and k.denominator != 1
    return size if fractional or base.satisfies(">=") else Interval(-size.high, size.high)


def exact_count(op: str, args: list[Fraction | None]) -> int | None:
    """A factorial or binomial of small enough natural numbers."""
    whole = [int(arg) for arg in args if arg is not None and arg.denominator == 1 and arg >= 0]
    if len(whole) != len(args):
        return None
    if op == "factorial":
        return factorial(whole[0]) if whole[0] <= _SMALL else None
    n, k = whole
    return comb(n, k) if min(k, n - k) * n.bit_length() <= 20 * _SMALL else None
