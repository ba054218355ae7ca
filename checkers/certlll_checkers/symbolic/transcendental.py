"""Rational bounds on exp, log and pi. This is the only module that uses mpmath.

mpmath's directed rounding is not reliable in the last place: with y = 2^-40, its upper bound on exp(y) can be 1 + y.
So each value is computed with guard bits, and then padded outward by far more than that error.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor
from typing import Any

from mpmath import libmp

_GUARD_BITS = 40  # the padding is then about 2^40 units of mpmath's last place
_CACHED_BOUNDS = 4096  # neighboring goals of a proof share most ends of their intervals


def _binary(value: Fraction, bits: int, upper: bool) -> Any:
    """An exact binary number of mpmath, on the stated side of the value."""
    shift = bits + _GUARD_BITS - abs(value.numerator).bit_length() + value.denominator.bit_length()
    scaled = value * Fraction(2) ** shift
    return libmp.from_man_exp(ceil(scaled) if upper else floor(scaled), -shift)


def _padded(result: Any, bits: int, upper: bool) -> Fraction:
    """A binary number of mpmath, moved to the stated side by 2^-bits of its size."""
    sign, mantissa, exponent, _ = result
    value: Fraction = (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    padding = abs(value) / (1 << bits)
    return value + padding if upper else value - padding


@lru_cache(maxsize=_CACHED_BOUNDS)
def exp_bound(value: Fraction, bits: int, upper: bool) -> Fraction:
    """An upper or a lower bound on exp of a value of moderate size. It is never on the wrong side of 1."""
    if value == 0:
        return Fraction(1)
    bound = _padded(libmp.mpf_exp(_binary(value, bits, upper), bits + _GUARD_BITS), bits, upper)
    return bound if (bound > 1) == (value > 0) else Fraction(1)


@lru_cache(maxsize=_CACHED_BOUNDS)
def log_bound(value: Fraction, bits: int, upper: bool) -> Fraction:
    """An upper or a lower bound on the logarithm of a positive value."""
    return _padded(libmp.mpf_log(_binary(value, bits, upper), bits + _GUARD_BITS), bits, upper)


def pi_bound(bits: int, upper: bool) -> Fraction:
    """An upper or a lower bound on pi."""
    return _padded(libmp.mpf_pi(bits + _GUARD_BITS), bits, upper)
