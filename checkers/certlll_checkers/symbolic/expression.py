"""Expressions. Equal ones are the same object, so they compare and hash in constant time.

The operators are add, mul, pow, exp, log, abs, min, max, floor, ceil, factorial and binomial; the leaves are num,
var and pi. `make` never changes an expression, so nothing that may be undefined can vanish from a user's claim.

A sum or product over an index is a function of its ends and of the variables in its terms, which are its arguments.
Its `body` is the term with a placeholder for the index and for each of those variables. No walk over an expression
enters a body, so an index is never taken for a variable, and no substitution can capture one.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count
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
SUMS = ("sum", "infinite sum")
PRODUCTS = ("prod", "infinite prod")
"""The operators with a body. The finite ones have two ends, and the infinite ones only the lower."""


@dataclass(frozen=True, eq=False)
class Expr:
    """An operator with its arguments, or a leaf. Only `make` creates one."""

    op: str
    args: tuple["Expr", ...]
    value: Fraction
    """The value of a `num`, and otherwise 0."""
    name: str
    """The name of a `var`, and otherwise empty."""
    body: "Expr | None"
    """The term of a sum or product over an index, and otherwise None."""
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
        inside = self.args if self.body is None else (*self.args, self.body)
        return self.size, self.op, self.name, self.value, [part.rank for part in inside]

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
        if not args:
            return self
        other = make(self.op, *args, body=self.body)
        parameters = args[len(self.ends) :]
        if self.body is None or len({arg for arg in parameters if arg.op == "var"}) == len(parameters):
            return other
        index = unused_name("#index", other.variables)
        return iterated(self.op, other.term(variable(index)), index, *other.ends)

    def replaced(self, replacements: Mapping["Expr", "Expr"]) -> "Expr":
        """The expression with some parts replaced, all at once."""
        return self.rebuilt(lambda part, args: replacements.get(part) or part.with_args(args))

    def substituted(self, replacements: Mapping["Expr", "Expr"]) -> "Expr":
        """Like `replaced`, but sums and products stay flat, with their numbers joined."""

        def build(part: Expr, args: list[Expr]) -> Expr:
            if part in replacements:
                return replacements[part]
            if part.op in ("add", "mul"):
                return add(*args) if part.op == "add" else mul(*args)
            return part.with_args(args)

        return self.rebuilt(build)

    @property
    def is_infinite(self) -> bool:
        """Whether it is an infinite sum or product."""
        return self.op.startswith("infinite")

    @property
    def ends(self) -> tuple["Expr", ...]:
        """Of a sum or product over an index: the lower end, and the upper one unless that is infinite."""
        return self.args[: 1 if self.is_infinite else 2]

    def term(self, index: "Expr") -> "Expr":
        """Of a sum or product over an index: its term at this value of the index."""
        if self.body is None:
            raise Rejected("an expression is no sum or product over an index")
        values = (index, *self.args[len(self.ends) :])
        return self.body.substituted({placeholder(place): value for place, value in enumerate(values)})


_INTERNED: WeakValueDictionary[tuple[object, ...], Expr] = WeakValueDictionary()


def make(
    op: str, *args: Expr, value: Fraction = Fraction(0), name: str = "", body: Expr | None = None
) -> Expr:
    """The one object for this expression. It raises Undecided if that would be over a limit."""
    key = (op, args, value, name, body)
    known = _INTERNED.get(key)
    if known is not None:
        return known
    if (body is not None) != (op in SUMS or op in PRODUCTS):
        raise Rejected("only a sum or product over an index has a body, and each has one")
    inside = args if body is None else (*args, body)
    depth = 1 + max((part.depth for part in inside), default=0)
    size = 1 + sum(part.size for part in inside)
    if depth > limits.EXPRESSION_DEPTH or size > limits.EXPRESSION_SIZE:
        raise Undecided("an expression is too deep or too long")
    if max(abs(value.numerator), value.denominator).bit_length() > limits.NUMBER_BITS:
        raise Undecided("a number is too long")
    variables = frozenset([name] if name else []).union(*(arg.variables for arg in args))
    expr = Expr(op, args, value, name, body, variables, depth, size)
    _INTERNED[key] = expr
    return expr


def number(value: Fraction | int) -> Expr:
    return make("num", value=Fraction(value))


def variable(name: str) -> Expr:
    return make("var", name=name)


def placeholder(place: int) -> Expr:
    """In a body, place 0 stands for the index, and the later ones for the arguments after the ends."""
    return variable(f"#{place}")


def unused_name(stem: str, taken: Container[str]) -> str:
    """The stem, or the stem with the least number after it, that is not taken."""
    return next(name for name in (f"{stem}{suffix or ''}" for suffix in count()) if name not in taken)


def iterated(op: str, term: Expr, index: str, low: Expr, high: Expr | None = None) -> Expr:
    """The sum or product of a term over the integers from `low` to `high`, or from `low` on.

    `op` is one of `SUMS` or of `PRODUCTS`; `high` decides whether it is the finite or the infinite one.
    """
    finite, infinite = SUMS if op in SUMS else PRODUCTS
    parameters = [part for part in term.parts() if part.op == "var" and part.name != index]
    places = {part: placeholder(place) for place, part in enumerate([variable(index), *parameters])}
    body = term.substituted(places)
    if high is None:
        return make(infinite, low, *parameters, body=body)
    return make(finite, low, high, *parameters, body=body)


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
    op = head.choice([*ARITY, "sum", "prod"])
    if op not in ARITY:
        return _decode_iterated(op, node, names)
    fits = len(args) >= 2 if ARITY[op] is None else len(args) == ARITY[op]
    if not fits:
        node.fail(f"{op} has the wrong number of arguments")
    return make(op, *(decode(arg, names) for arg in args))


def _decode_iterated(op: str, node: Node, names: Mapping[str, object]) -> Expr:
    """[operator, term, index, low, high], with null for an infinite end. Only the term can see the index."""
    _, term, index, low, high = node.items(5)
    if not index.text().isidentifier():
        index.fail("the index is no name")
    return iterated(
        op,
        decode(term, {**names, index.text(): None}),
        index.text(),
        decode(low, names),
        None if high.value is None else decode(high, names),
    )
