"""Checks on the arguments of public functions. The command line relies on the same messages."""

import math
import operator
import sys
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, SupportsIndex, TypeVar, cast

from certlll_checkers import limits
from certlll_checkers.errors import InputError, quote
from certlll_checkers.options import option
from certlll_checkers.rationals import parse_rational

T = TypeVar("T")

Number = int | float | str | Fraction | Decimal
"""A float stands for the decimal that it prints as, so 0.1 is exactly 1/10."""

_SLACK_DIGITS = 30
"""The checker's limit on the denominator of a slack."""
_LARGEST_COUNT = 2**62
_LONGEST_COUNT = 100
"""Characters of a count given as text. A longer one is refused before it is converted."""
_ROUNDING_UNITS = 4
"""Each float of a distribution may be off by this many units in the last place of 1."""


def rational(name: str, value: Number) -> Fraction:
    """The exact value of a number, however it is written."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, float) and math.isfinite(value):  # a shortcut, for matrices
        return Fraction(*Decimal(float.__repr__(value)).as_integer_ratio())
    try:
        return parse_rational(str(value))
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from None


def optional_rational(name: str, value: Number | None) -> Fraction | None:
    return None if value is None else rational(name, value)


def slack(value: Number | None) -> Fraction | None:
    """The argument `eps`."""
    eps = optional_rational("eps", value)
    if eps is not None and (not 0 <= eps < 1 or eps.denominator > 10**_SLACK_DIGITS):
        raise InputError(
            f"eps must be at least 0 and below 1, in at most {_SLACK_DIGITS} digits; found {quote(value)}."
        )
    return eps


def probability(value: Number | None) -> Fraction | None:
    """The argument `p`."""
    p = optional_rational("p", value)
    if p is not None and not 0 <= p <= 1:
        raise InputError(f"p must be from 0 to 1, not {quote(value)}.")
    return p


def distribution(given: Iterable[Number]) -> list[Fraction]:
    """The argument `probabilities` of a variable. If floats sum to 1 within rounding, all are divided by the sum."""
    listed = in_order("probabilities", given)
    chances = [rational("a probability", value) for value in listed]
    denominator = math.lcm(*(chance.denominator for chance in chances))
    weights = [chance.numerator * (denominator // chance.denominator) for chance in chances]
    total = sum(weights)
    tolerance, unit = (_ROUNDING_UNITS * math.fsum(map(_precision, listed))).as_integer_ratio()
    if total in (0, denominator) or abs(total - denominator) * unit > tolerance * denominator:
        return chances
    return [Fraction(weight, total) for weight in weights]


def _precision(value: object) -> float:
    """The gap between 1 and the next number of this type: 0 for an exact one."""
    if isinstance(value, float):
        return sys.float_info.epsilon
    if isinstance(value, Rational) or not isinstance(value, Real) or not hasattr(value, "dtype"):
        return 0.0
    import numpy as np

    return float(np.finfo(value.dtype).eps)


def plain(value: Any) -> Any:
    """Python's own value or list for one of NumPy, whose truth values are no integers."""
    return value.tolist() if hasattr(value, "tolist") else value


def in_order(name: str, values: Iterable[T]) -> list[T]:
    """Values whose meaning depends on their position. A mapping would yield its keys, and a set has no order."""
    if isinstance(values, Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list, not {type(values).__name__}.")
    return list(values)


def _spelled(name: str) -> str:
    """A name of several words, such as `max_wdags`, is spelled differently on the command line."""
    return option(name).strip("-=") if name.isidentifier() else name


def integer(name: str, value: object, least: int | None = None, most: int | None = None) -> int:
    try:
        number = operator.index(cast(SupportsIndex, value))
    except TypeError:  # an array has `__index__` too, and raises this unless it is a single integer
        raise InputError(f"{_spelled(name)} must be an integer, not {quote(value)}.") from None
    if least is not None and number < least:
        raise InputError(f"{_spelled(name)} must be at least {least}, not {number}.")
    if most is not None and number > most:
        raise InputError(f"{_spelled(name)} must be at most {most:,}.")
    return number


def optional_integer(name: str, value: object, least: int | None = None) -> int | None:
    return None if value is None else integer(name, value, least)


def positive_integer(name: str, value: object) -> int:
    return integer(name, value, 1)


def color_count(value: int | str) -> int:
    """The argument `colors`, for a hypergraph."""
    return whole_number("colors", value, limits.VALUES)


def whole_number(name: str, value: int | str, most: int = _LARGEST_COUNT) -> int:
    """An integer of at least 1, which the command line gives as text."""
    if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < _LONGEST_COUNT:
        value = int(value)
    return integer(name, value, 1, most)


def seconds(value: float | None) -> float | None:
    """The argument `time_limit`."""
    if value is not None and not value > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {value}.")
    return value


def choice(name: str, value: str, options: Collection[str]) -> str:
    if value not in options:
        raise InputError(f"unknown {name} {quote(value)}. Choose from {', '.join(options)}.")
    return value


def texts(name: str, value: str | Iterable[str]) -> list[str]:
    """A list of strings, for which one string may stand."""
    listed = [value] if isinstance(value, str) else in_order(_spelled(name), value)
    for text in listed:
        if not isinstance(text, str):
            raise InputError(f"{_spelled(name)} must be given as text, not as {type(text).__name__}.")
    return listed


def names(name: str, value: str | Iterable[str]) -> list[str]:
    """A list of names. One string may hold several, between commas or spaces."""
    return [word for text in texts(name, value) for word in text.replace(",", " ").split()]
