"""Expressions. Equal ones are the same object, so they compare and hash in constant time.

The operators are add, mul, pow, exp, log, abs, min, max, floor, ceil, factorial and binomial; the leaves are num,
var and pi. `make` never changes an expression, so nothing that may be undefined can vanish from a user's claim.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from weakref import WeakValueDictionary

from .. import limits
from ..errors import Rejected, Undecided
from ..readers.strict_json import Node

ARITY = {"add": None, "mul": None, "pow": 2, "min": 2, "max": 2, "binomial": 2, "pi": 0}
ARITY |= dict.fromkeys(["exp", "log", "abs", "floor", "ceil", "factorial"], 1)


@dataclass(frozen=True, eq=False)
class Expr:
    op: str
    args: tuple["Expr", ...]
    value: Fraction
    name: str
    variables: frozenset[str]
    depth: int
    size: int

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

    @property
    def is_whole_number(self) -> bool:
        return self.op == "num" and self.value.denominator == 1

    def parts(self) -> Iterator["Expr"]:
        """Each distinct subexpression, after its own."""
        seen: set[Expr] = set()

        def visit(part: Expr) -> Iterator[Expr]:
            if part not in seen:
                seen.add(part)
                for arg in part.args:
                    yield from visit(arg)
                yield part

        return visit(self)

    def rebuilt(self, build: Callable[["Expr", list["Expr"]], "Expr"]) -> "Expr":
        """Call `build` on each part, with its arguments as rebuilt."""
        done: dict[Expr, Expr] = {}
        for part in self.parts():
            done[part] = build(part, [done[arg] for arg in part.args])
        return done[self]

    def replaced(self, replacements: Mapping["Expr", "Expr"]) -> "Expr":
        return self.rebuilt(
            lambda part, args: replacements.get(part) or (make(part.op, *args) if args else part)
        )


_INTERNED: WeakValueDictionary[tuple[object, ...], Expr] = WeakValueDictionary()


def make(op: str, *args: Expr, value: Fraction = Fraction(0), name: str = "") -> Expr:
    if (found := _INTERNED.get(key := (op, args, value, name))) is None:
        depth, size = 1 + max((arg.depth for arg in args), default=0), 1 + sum(arg.size for arg in args)
        if depth > limits.EXPRESSION_DEPTH or size > limits.EXPRESSION_SIZE:
            raise Undecided("an expression is too deep or too long")
        if max(abs(value.numerator), value.denominator).bit_length() > limits.NUMBER_BITS:
            raise Undecided("a number is too long")
        variables = frozenset([name] if name else []).union(*(arg.variables for arg in args))
        found = _INTERNED[key] = Expr(op, args, value, name, variables, depth, size)
    return found


def number(value: Fraction | int) -> Expr:
    return make("num", value=Fraction(value))


def variable(name: str) -> Expr:
    return make("var", name=name)


def lift(value: Expr | Fraction | int) -> Expr:
    return value if isinstance(value, Expr) else number(value)


ZERO, ONE = number(0), number(1)


def _gathered(
    op: str, unit: int, join: Callable[[Fraction, Fraction], Fraction], args: tuple[Expr, ...]
) -> Expr:
    """Flatten, and combine the numbers. Every other operand stays, so no undefined one is lost."""
    constant, rest = Fraction(unit), []
    for arg in (inner for outer in args for inner in (outer.args if outer.op == op else [outer])):
        if arg.op == "num":
            constant = number(join(constant, arg.value)).value
        else:
            rest.append(arg)
    operands = rest if constant == unit and rest else [number(constant), *rest]
    return operands[0] if len(operands) == 1 else make(op, *operands)


def add(*terms: Expr) -> Expr:
    return _gathered("add", 0, Fraction.__add__, terms)


def mul(*factors: Expr) -> Expr:
    return _gathered("mul", 1, Fraction.__mul__, factors)


def log(argument: Expr) -> Expr:
    return make("log", argument)


def _times(*factors: Expr) -> Expr:
    return ZERO if ZERO in factors else mul(*factors)


def derivative(expr: Expr, name: str) -> Expr:
    """Where both are defined, `expr` is differentiable in the variable, and this is its derivative."""

    def rule(part: Expr, slopes: list[Expr]) -> Expr:
        if name not in part.variables or part.op == "var":
            return ONE if part.name == name else ZERO
        if part.op == "add":
            return add(*slopes)
        if part.op == "mul":
            return add(
                *(_times(*part.args[:k], slope, *part.args[k + 1 :]) for k, slope in enumerate(slopes))
            )
        if part.op in ("exp", "log"):
            return _times(slopes[0], part if part.op == "exp" else part.args[0] ** -1)
        if part.op != "pow":
            raise Rejected(f"{part.op} has no derivative")
        base, exponent = part.args
        if exponent.is_whole_number:
            return _times(exponent, slopes[0], base ** (exponent - 1))
        return _times(part, _times(slopes[1], log(base)) + _times(exponent, slopes[0], base**-1))

    return expr.rebuilt(rule)


def decode(node: Node, names: Mapping[str, object]) -> Expr:
    """In a certificate, an expression is a variable's name, a rational, or a list [operator, arguments...]."""
    if not isinstance(node.value, list):
        return (
            variable(node.value)
            if isinstance(node.value, str) and node.value in names
            else number(node.rational())
        )
    if not node.value:
        node.fail("expected an operator and its arguments")
    first, *rest = node.items()
    op = first.choice(ARITY)
    if len(rest) != ARITY[op] and (ARITY[op] is not None or len(rest) < 2):
        node.fail(f"{op} has the wrong number of arguments")
    return make(op, *(decode(arg, names) for arg in rest))
