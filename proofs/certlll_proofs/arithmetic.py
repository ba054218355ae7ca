"""Approximate numbers, each with an estimate of its error, and the operators of expressions on them.

mpmath's numbers have unlimited exponents, so towers such as exp(exp(1000)) are in range, and they are the same on
every machine, which hardware floats are not.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from mpmath import libmp

from certlll_checkers.symbolic.expression import ONE, Expr

from .budget import Budget, weight_of

Binary = Any
"""A raw number of mpmath."""

LARGEST_EXPONENT_BITS = 3000
"""exp of a longer argument is out of reach."""
CERTAIN_BITS = 4
"""A value has a sign if it is so many bits above its error."""
_TIGHT_BITS = 70
"""A value that is lost in an error this many bits below 1 counts as 0."""
_NEAR_INTEGER_BITS = 40
_MULTIPLIED_FACTORS = 40
_LONGEST_FRACTION_BITS = 13_200
"""Just under the 4,000 digits that a certificate may give a number."""
STEPS_PER_PART = 0.25
_STEPS_PER_LOG_GAMMA = 4


class Undefined(ArithmeticError):
    """The expression has no value at the point."""


class Unknown(ArithmeticError):
    """The value is out of range, or lost in rounding."""


def size_of(x: Binary) -> float:
    """About log2 of its absolute value."""
    return x[2] + x[3] if x[1] else -inf


def bits_sum(first: float, second: float) -> float:
    """An integer may be too large to add to a float."""
    return -inf if -inf in (first, second) else first + second


class Value(NamedTuple):
    """A number that is off by about 2^error at most. An error of -inf says that it is exact."""

    number: Binary
    error: float = -inf

    @property
    def size(self) -> float:
        """About log2 of the absolute value."""
        return size_of(self.number)

    @property
    def sign(self) -> int:
        """0 if the value is 0, or cannot be told from it."""
        if self.size <= bits_sum(self.error, CERTAIN_BITS):
            return 0
        return -1 if self.number[0] else 1

    @property
    def is_zero(self) -> bool:
        return self.sign == 0 and self.error < -_TIGHT_BITS

    def is_below(self, other: "Value") -> bool:
        return bool(libmp.mpf_lt(self.number, other.number))

    def fraction(self, bits: int = 60, rounding: str = "n") -> Fraction:
        """Rounded to so many bits: to the nearest, or with "f" down and with "c" up. Raises Unknown."""
        if not self.number[1]:
            return Fraction(0)
        if abs(self.size) > _LONGEST_FRACTION_BITS:
            raise Unknown
        return Fraction(*map(int, libmp.to_rational(libmp.mpf_pos(self.number, bits, rounding))))

    def text(self, digits: int = 6) -> str:
        return str(libmp.to_str(self.number, digits)) if self.sign else "0"


class Arithmetic:
    """The operators at one precision. Each raises Undefined or Unknown where it has no value to give."""

    def __init__(self, bits: int, budget: Budget) -> None:
        self._bits = bits
        self._budget = budget

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        match expr.op:
            case "num":
                return self._rational(expr.value)
            case "add":
                return self._sum(args)
            case "mul":
                return self._product(args)
            case "pow":
                return self._power(*args)
            case "exp":
                return self._exp(args[0])
            case "log":
                return self._log(args[0])
            case "pi":
                return self._rounded(libmp.mpf_pi(self._bits))
            case "abs":
                return Value(libmp.mpf_abs(args[0].number), args[0].error)
            case "min" | "max":
                return args[0] if args[0].is_below(args[1]) == (expr.op == "min") else args[1]
            case "floor" | "ceil":
                return self._whole(expr.op, args[0])
            case "factorial":
                return self._exp(self._log_factorial(args[0]))
        return self._binomial(*args)

    def _rounded(self, number: Binary, error: float = -inf) -> Value:
        return Value(number, bits_sum(max(error, bits_sum(size_of(number), -self._bits)), 1))

    def _rational(self, value: Fraction | int) -> Value:
        number = libmp.from_rational(value.numerator, value.denominator, self._bits)
        is_exact = value.denominator.bit_count() == 1 and value.numerator.bit_length() <= self._bits
        return Value(number) if is_exact else self._rounded(number)

    def _sum(self, terms: Sequence[Value]) -> Value:
        number = terms[0].number
        for term in terms[1:]:
            number = libmp.mpf_add(number, term.number, self._bits)
        rounding = bits_sum(max(term.size for term in terms), -self._bits)
        return self._rounded(number, max(rounding, *(term.error for term in terms)))

    def _product(self, factors: Sequence[Value]) -> Value:
        result = factors[0]
        for factor in factors[1:]:
            error = max(
                bits_sum(result.error, max(factor.size, factor.error)), bits_sum(factor.error, result.size)
            )
            result = self._rounded(libmp.mpf_mul(result.number, factor.number, self._bits), error)
        return result

    def _exp(self, x: Value) -> Value:
        if x.error > -CERTAIN_BITS or x.size > LARGEST_EXPONENT_BITS:
            raise Unknown
        number = libmp.mpf_exp(x.number, self._bits)
        return self._rounded(number, bits_sum(size_of(number), x.error))

    def _log(self, x: Value) -> Value:
        if x.sign <= 0:
            raise Undefined if x.sign or x.is_zero else Unknown
        return self._rounded(libmp.mpf_log(x.number, self._bits), bits_sum(x.error, -x.size))

    def _as_integer(self, x: Value) -> int | None:
        """The integer that it is, as far as can be told."""
        if x.error > -_NEAR_INTEGER_BITS or x.size > _LONGEST_FRACTION_BITS:
            return None
        nearest = libmp.mpf_nint(x.number)
        gap = Value(libmp.mpf_sub(x.number, nearest, self._bits), x.error)
        return None if gap.sign else int(libmp.to_int(nearest))

    def _power(self, base: Value, exponent: Value) -> Value:
        whole = self._as_integer(exponent)
        if base.sign == 0:
            return self._power_of_zero(base, exponent)
        if whole is not None and abs(whole) <= _MULTIPLIED_FACTORS:
            number = libmp.mpf_pow_int(base.number, whole, self._bits)
            return self._rounded(
                number, bits_sum(base.error, size_of(number) - base.size + whole.bit_length())
            )
        if base.sign < 0 and whole is None:
            raise Undefined if exponent.error < -_NEAR_INTEGER_BITS else Unknown
        size = self._exp(self._product([exponent, self._log(Value(libmp.mpf_abs(base.number), base.error))]))
        is_negative = base.sign < 0 and whole is not None and whole % 2
        return Value(libmp.mpf_neg(size.number), size.error) if is_negative else size

    def _power_of_zero(self, base: Value, exponent: Value) -> Value:
        if not base.is_zero or not (exponent.sign or exponent.is_zero):
            raise Unknown
        if exponent.sign < 0:
            raise Undefined
        if exponent.sign == 0:
            return self._rational(1)
        return Value(libmp.fzero, base.error if exponent.size > 0 else max(base.error / 2, -inf))

    def _whole(self, op: str, x: Value) -> Value:
        exact = self._as_integer(x)
        if exact is not None:
            return self._rational(exact)
        if x.error > -_NEAR_INTEGER_BITS:
            return Value(x.number, max(x.error, 0))
        return Value((libmp.mpf_floor if op == "floor" else libmp.mpf_ceil)(x.number))

    def _require_natural(self, x: Value) -> None:
        if x.sign > 0 and x.size > _LONGEST_FRACTION_BITS:
            raise Unknown
        if x.sign < 0 or (x.error < -_NEAR_INTEGER_BITS and self._as_integer(x) is None):
            raise Undefined

    def _log_factorial(self, n: Value) -> Value:
        self._require_natural(n)
        if n.size > LARGEST_EXPONENT_BITS or (n.sign == 0 and not n.is_zero):
            raise Unknown
        self._budget.spend(_STEPS_PER_LOG_GAMMA * weight_of(self._bits) ** 2)
        number = libmp.mpf_loggamma(libmp.mpf_add(n.number, libmp.fone, self._bits), self._bits)
        return self._rounded(number, bits_sum(n.error, int(max(n.size, 1)).bit_length()))

    def _binomial(self, n: Value, k: Value) -> Value:
        self._require_natural(n)
        self._require_natural(k)
        minus_one = self._rational(-1)
        rest = self._sum([n, self._product([minus_one, k])])
        if rest.sign < 0:
            return self._rational(0)
        count = self._as_integer(k if k.is_below(rest) else rest)
        if count is not None and count <= _MULTIPLIED_FACTORS:
            falling = [self._sum([n, self._rational(-step)]) for step in range(count)]
            inverses = [self._rational(Fraction(1, step + 1)) for step in range(count)]
            return self._product([self._rational(1), *falling, *inverses])
        below = self._sum([self._log_factorial(k), self._log_factorial(rest)])
        return self._exp(self._sum([self._log_factorial(n), self._product([minus_one, below])]))

    def _near_one(self, part: Expr, value_of: Callable[[Expr], Value]) -> Value | None:
        """log(1 + u) or (1 + u)^m, for a u that would be lost beside 1."""
        if part.op not in ("log", "pow") or part.args[0].op != "add" or part.args[0].args[0] is not ONE:
            return None
        u = self._sum([value_of(term) for term in part.args[0].args[1:]])
        if not u.sign or u.size >= -self._bits // 2:
            return None
        logarithm = Value(u.number, max(u.error, 2 * u.size))
        return (
            logarithm if part.op == "log" else self._exp(self._product([value_of(part.args[1]), logarithm]))
        )
