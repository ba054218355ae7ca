"""Rational bounds on exp, log and pi. This is the only module that uses mpmath.

mpmath's directed rounding is not reliable in the last place: with y = 2^-40, its upper bound on exp(y) can be 1 + y.
So each value is computed with guard bits, and then padded outward by far more than that error.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from mpmath import libmp

_GUARD_BITS = 40


def _float(value: Fraction, bits: int, upper: bool) -> Any:
    """An exact binary number on the stated side of the value."""
    shift = bits + _GUARD_BITS - abs(value.numerator).bit_length() + value.denominator.bit_length()
    scaled = value * Fraction(2) ** shift
    return libmp.from_man_exp(-(-scaled // 1) if upper else scaled // 1, -shift)


def _padded(result: Any, bits: int, upper: bool) -> Fraction:
    sign, mantissa, exponent, _ = result
    value: Fraction = (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    return value + abs(value) / (1 << bits) * (1 if upper else -1)


@lru_cache(maxsize=4096)
def exp_bound(value: Fraction, bits: int, upper: bool) -> Fraction:
    """For a value of moderate size."""
    if value == 0:
        return Fraction(1)
    bound = _padded(libmp.mpf_exp(_float(value, bits, upper), bits + _GUARD_BITS), bits, upper)
    return bound if (bound > 1) == (value > 0) else Fraction(1)


@lru_cache(maxsize=4096)
def log_bound(value: Fraction, bits: int, upper: bool) -> Fraction:
    return _padded(libmp.mpf_log(_float(value, bits, upper), bits + _GUARD_BITS), bits, upper)


def pi_bound(bits: int, upper: bool) -> Fraction:
    return _padded(libmp.mpf_pi(bits + _GUARD_BITS), bits, upper)
