"""Undoing what the normal form does to the look of an expression."""

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, mul, number

_SMALL_POWER_BITS = 16
"""2^8 reads as well as 256, and 2^40 better than its digits."""


def tidied(expr: Expr) -> Expr:
    """For a defined expression, an equal one that reads better: numbers are joined, and exp(k*log(a)) is a^k again."""
    return expr.rebuilt(_tidied_part)


def _tidied_part(part: Expr, args: list[Expr]) -> Expr:
    match part.op, args:
        case "add", _:
            return add(*args)
        case "mul", _:
            return ZERO if ZERO in args else mul(*args)
        case "pow", [base, exponent] if base is ONE or exponent is ZERO:
            return ONE
        case "pow", [base, exponent] if exponent is ONE:
            return base
        case "binomial", [top, bottom] if bottom in (ZERO, ONE):
            return ONE if bottom is ZERO else top
        case "log", [argument] if argument is ONE:
            return ZERO
        case "pow", [base, exponent] if _is_small_power(base, exponent):
            return number(base.value ** int(exponent.value))
        case "log", [argument] if argument.op == "exp":
            return argument.args[0]
        case "exp", [exponent] if exponent.op == "mul":
            logarithms = [factor for factor in exponent.args if factor.op == "log"]
            if len(logarithms) == 1:
                others = (factor for factor in exponent.args if factor.op != "log")
                return logarithms[0].args[0] ** mul(*others)
    return part.with_args(args)


def _is_small_power(base: Expr, exponent: Expr) -> bool:
    """Whether it is a power of a rational that is shorter when it is worked out."""
    if base.op != "num" or base.value == 0 or not exponent.is_whole_number:
        return False
    bits = max(abs(base.value.numerator), base.value.denominator).bit_length()
    return bits * abs(exponent.value) <= _SMALL_POWER_BITS
