"""Exact numbers: reading them, printing bounds on them, and comparing their powers."""

import re
from collections.abc import Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import prod

from . import limits
from .errors import Undecided, quote

E_ABOVE = Fraction(2718281828459045236, 10**18)
"""Euler's number, rounded up."""
TOO_LARGE = 10**limits.DIGITS
"""The least integer with more digits than an input or a certificate may have."""

_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)
_POWER = re.compile(r"(\d+)\s*(?:\^|\*\*)\s*([+-]?\d+|\([+-]?\d+\))", re.ASCII)
_DECIMAL = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eE]([+-]?\d+))?", re.ASCII)
_SHORT_PLAIN = re.compile(r"(-?\d{1,30})\.(\d{1,30})", re.ASCII)
_LOG10_OF_2 = Fraction(301029995663981, 10**15)  # off by less than one digit in 10^15 bits
_MANTISSA_BITS = 256  # of a rounded power: far more than the margin that a solver leaves
_EXACT_POWER_BITS = 2**22  # powers up to this length are computed within about a second
_LOG_DENOMINATOR = 2**128  # of a rounded logarithm
_SHORT_DECIMAL = 20  # with more digits, a decimal is no easier to read than a ratio
_SHORT_PRODUCT = 32  # up to this many factors, a tree saves less than its calls cost


def parse_rational(text: str) -> Fraction:
    """Read `1/8`, `0.125`, `1e-3` or `2^-10` exactly, or raise ValueError."""
    short = _SHORT_PLAIN.fullmatch(text)
    if short:  # a matrix has little else
        return Fraction(int(short[1] + short[2]), 10 ** len(short[2]))
    text = text.strip().replace("−", "-")
    too_long = ValueError(f"{quote(text)} has more than {limits.DIGITS} digits")
    if len(text) > limits.DIGITS:
        raise too_long
    factor, base, exponent = _as_scaled_power(text)
    if base == 0 and exponent <= 0:
        raise ValueError(f"{quote(text)} divides by zero")
    power_bits = abs(exponent) * max(1, base.bit_length() - 1)
    if power_bits > TOO_LARGE.bit_length():  # refused before it is computed
        raise too_long
    value: Fraction = factor * Fraction(base) ** exponent
    if max(abs(value.numerator), value.denominator) >= TOO_LARGE:
        raise too_long
    return value


def _as_scaled_power(text: str) -> tuple[Fraction, int, int]:
    """Any spelling of a number as (factor, base, exponent), which stand for factor * base^exponent."""
    ratio = _RATIO.fullmatch(text)
    if ratio:
        return Fraction(ratio[1]), int(ratio[2]), -1
    power = _POWER.fullmatch(text)
    if power:
        return Fraction(1), int(power[1]), int(power[2].strip("()"))
    decimal = _DECIMAL.fullmatch(text)
    if decimal:
        return Fraction(decimal[1]), 10, int(decimal[2] or 0)
    raise ValueError(f"{quote(text)} is not a number such as 1/8, 0.125, 1e-3 or 2^-10")


def _rounded(value: Fraction, rounding: str, digits: int) -> Decimal:
    """What `decimal` gives for numerator / denominator, without its quadratic time to convert them.

    The value is scaled by a power of ten until `digits` digits or more stand before the point. Rounding then
    goes to an integer, so of the digits after the point it only matters whether all are zero.
    """
    numerator, denominator = value.as_integer_ratio()
    binary_exponent = numerator.bit_length() - denominator.bit_length() - 1
    exponent = binary_exponent * _LOG10_OF_2.numerator // _LOG10_OF_2.denominator - digits
    if exponent < 0:
        numerator *= 10**-exponent
    else:
        denominator *= 10**exponent
    coefficient, remainder = divmod(numerator, denominator)
    if remainder:
        coefficient = 10 * coefficient + 1
        exponent -= 1
    while exponent < 0 and coefficient % 10 == 0:  # a half is 0.5, not 0.5000000
        coefficient //= 10
        exponent += 1
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.scaleb(Decimal(coefficient), exponent)


def above(value: Fraction, digits: int = 7) -> Decimal:
    """A short decimal that is at least `value`, for printing."""
    return _rounded(value, ROUND_CEILING, digits)


def below(value: Fraction, digits: int = 7) -> Decimal:
    """A short decimal that is at most `value`, for printing."""
    return _rounded(value, ROUND_FLOOR, digits)


def digits(number: int) -> str:
    """An integer in decimal. Unlike `str`, this has no limit on the length."""
    return str(Decimal(number))


def exactly(value: Fraction) -> str:
    """`value` as a decimal if a short one equals it, otherwise as an integer or a ratio."""
    short = below(value, _SHORT_DECIMAL)
    if short == value:
        return f"{short:g}"
    if value.denominator == 1:
        return digits(value.numerator)
    return f"{digits(value.numerator)}/{digits(value.denominator)}"


def product(factors: Sequence[int]) -> int:
    """Multiply in a balanced tree, which keeps long products from taking quadratic time."""
    if len(factors) <= _SHORT_PRODUCT:
        return prod(factors)
    middle = len(factors) // 2
    return product(factors[:middle]) * product(factors[middle:])


def _power_bound(base: int, exponent: int, *, upper: bool) -> tuple[int, int]:
    """Return (m, s) with m * 2^s on the stated side of base^exponent, by square and multiply."""
    mantissa = 1
    shift = 0
    for bit in f"{exponent:b}":
        mantissa *= mantissa
        if bit == "1":
            mantissa *= base
        excess = max(0, mantissa.bit_length() - _MANTISSA_BITS)
        mantissa = -(-mantissa >> excess) if upper else mantissa >> excess
        shift = 2 * shift + excess
    return mantissa, shift


def log2_of_product(powers: Mapping[int, int], deadline: limits.Deadline, *, upper: bool) -> Fraction:
    """A bound on the stated side of log2(prod(base^exponent)), for positive bases and natural exponents."""
    mantissa = 1
    shift = 0
    for base, exponent in powers.items():
        deadline.check()
        factor, factor_shift = _power_bound(base, exponent, upper=upper)
        mantissa, excess = _power_bound(mantissa * factor, 1, upper=upper)
        shift += factor_shift + excess
    # The length of a high power of the mantissa gives its logarithm to many places.
    power, power_shift = _power_bound(mantissa, _LOG_DENOMINATOR, upper=upper)
    bits = (power - 1).bit_length() if upper else power.bit_length() - 1
    return shift + Fraction(power_shift + bits, _LOG_DENOMINATOR)


def _surely_at_most(a: Fraction, i: int, b: Fraction, j: int) -> bool:
    """True only if a^i <= b^j: both sides, cleared of denominators, are rounded against that."""
    a_top, a_top_shift = _power_bound(a.numerator, i, upper=True)
    b_bottom, b_bottom_shift = _power_bound(b.denominator, j, upper=True)
    b_top, b_top_shift = _power_bound(b.numerator, j, upper=False)
    a_bottom, a_bottom_shift = _power_bound(a.denominator, i, upper=False)
    # It remains to decide left <= right * 2^shift.
    left = a_top * b_bottom
    right = b_top * a_bottom
    shift = b_top_shift + a_bottom_shift - a_top_shift - b_bottom_shift
    if abs(shift) > max(left, right).bit_length():
        return shift > 0
    if shift >= 0:
        return left <= right << shift
    return left << -shift <= right


def power_at_most(a: Fraction, i: int, b: Fraction, j: int) -> bool:
    """Decide a^i <= b^j, for positive a and b and natural i and j."""
    if _surely_at_most(a, i, b, j):
        return True
    size = i * (a.numerator * a.denominator).bit_length() + j * (b.numerator * b.denominator).bit_length()
    if size <= _EXACT_POWER_BITS:
        return bool(a.numerator**i * b.denominator**j <= b.numerator**j * a.denominator**i)
    if _surely_at_most(b, j, a, i):  # not equal: that needs no rounding, and the first test would have passed
        return False
    raise Undecided("two powers are too large to compute and too close to tell apart")
