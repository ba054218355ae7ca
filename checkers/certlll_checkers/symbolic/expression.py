"""Expressions. Equal ones are the same object, so they compare and hash in constant time.

The operators are add, mul, pow, exp, log, abs, min, max, floor, ceil, factorial and binomial; the leaves are num,
var and pi. `make` never changes an expression, so nothing that may be undefined can vanish from a user's claim.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from .. import limits
from ..errors import Rejected, Undecided
from ..readers.strict_json import Node

ARITY: dict[str, int | None] = {
    "add": None,
    "mul": None,
    "pow": 2,
    "min": 2,
    "max": 2,
    "binomial": 2,
    "pi": 0,
    "exp": 1,
    "log": 1,
    "abs": 1,
    "floor": 1,
    "ceil": 1,
    "factorial": 1,
}
"""The number of arguments of each operator. None means two or more."""


@dataclass(frozen=True, eq=False)
class Expr:
    """An operator with its arguments, or a leaf. Only `make` creates one."""

    op: str
    args: tuple["Expr", ...]
    value: Fraction
    """The value of a `num`, and otherwise 0."""
    name: str
    """The name of a `var`, and otherwise empty."""
    variables: frozenset[str]
    depth: int
    size: int
    """The number of nodes when it is written out as a tree."""

    def __add__(self, other: "Expr | Fraction | int") -> "Expr":
        return add(self, lift(other))

    def __sub__(self, other: "Expr | Fraction | int") -> "Expr":
        return add(self, -lift(other))

    def __neg__(self) -> "Expr":
        return mul(number(-1), self)

    def __mul__(self, other: "Expr | Fraction | int") -> "Expr":
        return mul(self, lift(other))

    def __truediv__(self, other: "Expr | Fraction | int") -> "Expr":
        return mul(self, lift(other) ** -1)

    def __pow__(self, other: "Expr | Fraction | int") -> "Expr":
        return self if lift(other) is ONE else make("pow", self, lift(other))

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        """Orders all expressions, the same way in every run. A part comes before any expression that holds it."""
        return self.size, self.op, self.name, self.value, [arg.rank for arg in self.args]

    @property
    def is_whole_number(self) -> bool:
        return self.op == "num" and self.value.denominator == 1

    def parts(self) -> Iterator["Expr"]:
        """Each distinct subexpression, this one included. A part comes after its arguments."""
        seen: set[Expr] = set()

        def visit(part: Expr) -> Iterator[Expr]:
            if part not in seen:
                seen.add(part)
                for arg in part.args:
                    yield from visit(arg)
                yield part

        return visit(self)

    def rebuilt(self, build: Callable[["Expr", list["Expr"]], "Expr"]) -> "Expr":
        """Rebuild from the leaves up: `build` takes a part and what it has made of that part's arguments."""
        done: dict[Expr, Expr] = {}
        for part in self.parts():
            done[part] = build(part, [done[arg] for arg in part.args])
        return done[self]

    def with_args(self, args: list["Expr"]) -> "Expr":
        """The same operator on other arguments. A leaf stays as it is."""
        return make(self.op, *args) if args else self

    def replaced(self, replacements: Mapping["Expr", "Expr"]) -> "Expr":
        """The expression with some parts replaced, all at once."""
        return self.rebuilt(lambda part, args: replacements.get(part) or part.with_args(args))


_INTERNED: WeakValueDictionary[tuple[object, ...], Expr] = WeakValueDictionary()


def make(op: str, *args: Expr, value: Fraction = Fraction(0), name: str = "") -> Expr:
    """The one object for this expression. It raises Undecided if that would be over a limit."""
    key = (op, args, value, name)
    known = _INTERNED.get(key)
    if known is not None:
        return known
    depth = 1 + max((arg.depth for arg in args), default=0)
    size = 1 + sum(arg.size for arg in args)
    if depth > limits.EXPRESSION_DEPTH or size > limits.EXPRESSION_SIZE:
        raise Undecided("an expression is too deep or too long")
    if max(abs(value.numerator), value.denominator).bit_length() > limits.NUMBER_BITS:
        raise Undecided("a number is too long")
    variables = frozenset([name] if name else []).union(*(arg.variables for arg in args))
    expr = Expr(op, args, value, name, variables, depth, size)
    _INTERNED[key] = expr
    return expr


def number(value: Fraction | int) -> Expr:
    return make("num", value=Fraction(value))


def variable(name: str) -> Expr:
    return make("var", name=name)


def lift(value: Expr | Fraction | int) -> Expr:
    """An expression as it is, or a rational as a `num`."""
    return value if isinstance(value, Expr) else number(value)


ZERO = number(0)
ONE = number(1)


def _gathered(
    op: str, unit: int, join: Callable[[Fraction, Fraction], Fraction], args: tuple[Expr, ...]
) -> Expr:
    """A flat sum or product with its numbers joined. Every other operand stays, so no undefined one is lost."""
    constant = Fraction(unit)
    rest = []
    for arg in args:
        for operand in arg.args if arg.op == op else [arg]:
            if operand.op == "num":
                constant = number(
                    join(constant, operand.value)
                ).value  # `number` refuses one that is too long
            else:
                rest.append(operand)
    operands = rest if constant == unit and rest else [number(constant), *rest]
    return operands[0] if len(operands) == 1 else make(op, *operands)


def add(*terms: Expr) -> Expr:
    return _gathered("add", 0, Fraction.__add__, terms)


def mul(*factors: Expr) -> Expr:
    return _gathered("mul", 1, Fraction.__mul__, factors)


def log(argument: Expr) -> Expr:
    return make("log", argument)


def _times(*factors: Expr) -> Expr:
    """A product within a derivative. Unlike `mul`, it drops the other factors beside a 0."""
    return ZERO if ZERO in factors else mul(*factors)


def derivative(expr: Expr, name: str) -> Expr:
    """Where both are defined, `expr` is differentiable in the variable, and this is its derivative."""

    def chain_rule(part: Expr, slopes: list[Expr]) -> Expr:
        """The derivative of a part, from those of its arguments."""
        if name not in part.variables:
            return ZERO
        match part.op:
            case "var":
                return ONE
            case "add":
                return add(*slopes)
            case "mul":
                terms = (_times(*part.args[:k], slope, *part.args[k + 1 :]) for k, slope in enumerate(slopes))
                return add(*terms)
            case "exp":
                return _times(slopes[0], part)
            case "log":
                return _times(slopes[0], part.args[0] ** -1)
            case "pow":
                return _derivative_of_power(part, *slopes)
        raise Rejected(f"{part.op} has no derivative")

    return expr.rebuilt(chain_rule)


def _derivative_of_power(power: Expr, base_slope: Expr, exponent_slope: Expr) -> Expr:
    """(a^n)' = n a' a^(n-1) for a whole number n, and otherwise (a^b)' = a^b (b' log a + b a' / a)."""
    base, exponent = power.args
    if exponent.is_whole_number:
        return _times(exponent, base_slope, base ** (exponent - 1))
    return _times(power, _times(exponent_slope, log(base)) + _times(exponent, base_slope, base**-1))


def decode(node: Node, names: Mapping[str, object]) -> Expr:
    """In a certificate, an expression is a variable's name, a rational, or a list [operator, arguments...]."""
    if isinstance(node.value, str) and node.value in names:
        return variable(node.value)
    if not isinstance(node.value, list):
        return number(node.rational())
    if not node.value:
        node.fail("expected an operator and its arguments")
    head, *args = node.items()
    op = head.choice(ARITY)
    fits = len(args) >= 2 if ARITY[op] is None else len(args) == ARITY[op]
    if not fits:
        node.fail(f"{op} has the wrong number of arguments")
    return make(op, *(decode(arg, names) for arg in args))
