"""Roots and small factors of integers, for identities between numbers."""

from fractions import Fraction

from .. import limits

_ROOT_BITS = 4096  # of a number whose root is sought, and the root's degree
_TRIAL_DIVISORS = range(2, 100)
_ROOT_DEGREES = (2, 3, 5)  # tried on what the trial divisors leave


def exact_root(value: int, degree: int) -> int | None:
    """The root of a natural number, if that is an integer and cheap to find by bisection."""
    if degree >= _ROOT_BITS or value.bit_length() >= _ROOT_BITS:
        return None
    low = 0
    high = 1 << (value.bit_length() // degree + 1)
    while high - low > 1:
        middle = (low + high) // 2
        if middle**degree <= value:
            low = middle
        else:
            high = middle
    return low if low**degree == value else None


def is_short_power(value: Fraction, exponent: int) -> bool:
    """Whether value^exponent is short enough to compute."""
    most_bits = limits.NUMBER_BITS // 16
    bits = (value.numerator * value.denominator).bit_length() - 1
    return abs(exponent) * bits < most_bits and abs(exponent) < most_bits


def factors_of(value: Fraction) -> list[tuple[int, int]]:
    """Integers above 1 with exponents, whose product is a positive rational. Only small factors are sought."""
    below = [(factor, -count) for factor, count in _whole_factors(value.denominator)]
    return _whole_factors(value.numerator) + below


def _whole_factors(value: int) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    for divisor in _TRIAL_DIVISORS:
        if value == 1:
            return found
        value, count = _divided_out(value, divisor)
        if count:
            found.append((divisor, count))
    for degree in _ROOT_DEGREES:
        root = exact_root(value, degree)
        if root is not None:
            return found + [(factor, count * degree) for factor, count in _whole_factors(root)]
    return [*found, (value, 1)]


def _divided_out(value: int, divisor: int) -> tuple[int, int]:
    """r and k with value = r * divisor^k, for the largest k. The square goes first, so few divisions are needed."""
    if value % divisor:
        return value, 0
    rest, pairs = _divided_out(value, divisor * divisor)
    if rest % divisor:
        return rest, 2 * pairs
    return rest // divisor, 2 * pairs + 1
