"""Laws of logarithms and powers, each applied only where interval arithmetic shows its condition."""

from fractions import Fraction
from math import factorial

from ..limits import Deadline
from .algebra import Algebra
from .domain import Domain
from .expression import ONE, ZERO, Expr, add, log, make, mul, number

_SMALL_BINOMIAL = 12


def simplified(expr: Expr, domain: Domain, deadline: Deadline) -> Expr:
    """If the expression is defined on the domain, so is the result, and the two are equal there."""
    algebra = Algebra(deadline)

    def positive(*parts: Expr) -> bool:
        return all(domain.holds(part, ">") for part in parts)

    def log_of_size(negative: Expr) -> Expr:
        return logarithm(number(-negative.value)) if negative.op == "num" else log(-negative)

    def logarithm(x: Expr) -> Expr:
        if x.op == "exp":
            return x.args[0]
        if x.op == "mul" and all(domain.holds(factor, "!=") for factor in x.args):
            return add(*(logarithm(factor) if positive(factor) else log_of_size(factor) for factor in x.args))
        if x.op == "pow" and positive(x.args[0]):
            return x.args[1] * logarithm(x.args[0])
        return ZERO if x is ONE else log(x)

    def power(base: Expr, exponent: Expr) -> Expr:
        if base.op == "exp":
            return make("exp", base.args[0] * exponent)
        if base.op == "pow" and positive(base.args[0]):
            return base.args[0] ** (base.args[1] * exponent)
        if base.op == "mul" and positive(*base.args):
            return mul(*(power(factor, exponent) for factor in base.args))
        return ONE if ZERO is exponent or ONE is base else base**exponent

    def law(op: str, args: list[Expr]) -> Expr:
        x = args[0]
        if op in ("add", "mul"):
            return add(*args) if op == "add" else ZERO if ZERO in args else mul(*args)
        if op in ("log", "pow"):
            return logarithm(x) if op == "log" else power(*args)
        if op == "exp" and x.op == "log":
            return x.args[0]
        if op in ("floor", "ceil") and domain.is_integer(x):
            return x
        if op == "abs" and (domain.holds(x, ">=") or domain.holds(-x, ">=")):
            return x if domain.holds(x, ">=") else -x
        if op in ("min", "max"):
            for large, small, gap in ((x, args[1], x - args[1]), (args[1], x, -(x - args[1]))):
                if domain.holds(gap, ">="):
                    return large if op == "max" else small
        if op == "binomial" and args[1].is_whole_number and 0 <= (k := int(args[1].value)) <= _SMALL_BINOMIAL:
            return mul(number(Fraction(1, factorial(k))), *(x - step for step in range(k)))
        return make(op, *args)

    def build(part: Expr, args: list[Expr]) -> Expr:
        deadline.check()
        if not args:
            value = domain.box[part.name].exact if part.op == "var" else None
            return part if value is None else number(value)
        result = law(part.op, args)
        if result.variables or result.op == "num":
            return result
        value = algebra.value(result)
        value = domain.enclose(result).exact if value is None else value
        return result if value is None else number(value)

    return expr.rebuilt(build)
