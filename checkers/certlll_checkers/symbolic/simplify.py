"""Laws of logarithms and powers, each applied only where interval arithmetic shows its condition."""

from fractions import Fraction
from math import factorial

from ..limits import Deadline
from .algebra import Algebra
from .domain import Domain
from .expression import ONE, ZERO, Expr, add, log, make, mul, number

_SMALL_BINOMIAL = 12  # up to this k, C(n, k) is written as a product, which is still short


def simplified(expr: Expr, domain: Domain, deadline: Deadline) -> Expr:
    """If the expression is defined on the domain, so is the result, and the two are equal there."""
    algebra = Algebra(deadline)

    def build(part: Expr, args: list[Expr]) -> Expr:
        """A part, from its simplified arguments. Whatever is found to be rational becomes a number."""
        deadline.check()
        if not args:
            value = domain.box[part.name].exact if part.op == "var" else None
            return part if value is None else number(value)
        result = _applied(part.op, args, domain) if part.body is None else part.with_args(args)
        if result.variables or result.op == "num":
            return result
        value = algebra.value(result)
        if value is None:
            value = domain.enclose(result).exact
        return result if value is None else number(value)

    return expr.rebuilt(build)


def _applied(op: str, args: list[Expr], domain: Domain) -> Expr:
    """An operator on its arguments, after the law that fits, if any does."""
    match op, args:
        case "add", _:
            return add(*args)
        case "mul", _:
            return ZERO if ZERO in args else mul(*args)
        case "log", [x]:
            return _logarithm(x, domain)
        case "pow", [base, exponent]:
            return _power(base, exponent, domain)
        case "exp", [x] if x.op == "log":
            return x.args[0]
        case "floor" | "ceil", [x] if domain.is_integer(x):
            return x
        case "abs", [x] if domain.holds(x, ">="):
            return x
        case "abs", [x] if domain.holds(-x, ">="):
            return -x
        case "min" | "max", [x, y] if domain.holds(x - y, ">="):
            return x if op == "max" else y
        case "min" | "max", [x, y] if domain.holds(-(x - y), ">="):
            return y if op == "max" else x
        case "binomial", [n, k] if k.is_whole_number and 0 <= k.value <= _SMALL_BINOMIAL:
            count = int(k.value)
            return mul(number(Fraction(1, factorial(count))), *(n - step for step in range(count)))
    return make(op, *args)


def _logarithm(x: Expr, domain: Domain) -> Expr:
    """log exp(a) = a; log(ab) = log|a| + log|b| if both signs are evident; log(a^b) = b log a if a > 0."""
    if x.op == "exp":
        return x.args[0]
    if x.op == "mul" and all(domain.holds(factor, "!=") for factor in x.args):
        return add(*(_logarithm_of_size(factor, domain) for factor in x.args))
    if x.op == "pow" and domain.holds(x.args[0], ">"):
        base, exponent = x.args
        return exponent * _logarithm(base, domain)
    return ZERO if x is ONE else log(x)


def _logarithm_of_size(x: Expr, domain: Domain) -> Expr:
    """log|x|, for an x that is evidently positive or evidently negative."""
    if domain.holds(x, ">"):
        return _logarithm(x, domain)
    if x.op == "num":
        return _logarithm(number(-x.value), domain)
    return log(-x)


def _power(base: Expr, exponent: Expr, domain: Domain) -> Expr:
    """exp(a)^c = exp(ac); (a^b)^c = a^(bc) if a > 0; (ab)^c = a^c b^c if a, b > 0; a^0 = 1^c = 1."""
    if base.op == "exp":
        return make("exp", base.args[0] * exponent)
    if base.op == "pow" and domain.holds(base.args[0], ">"):
        inner_base, inner_exponent = base.args
        return inner_base ** (inner_exponent * exponent)
    if base.op == "mul" and all(domain.holds(factor, ">") for factor in base.args):
        return mul(*(_power(factor, exponent, domain) for factor in base.args))
    if exponent is ZERO or base is ONE:
        return ONE
    return base**exponent
