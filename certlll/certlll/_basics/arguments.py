"""Checks on the arguments of public functions. The command line relies on the same messages."""

import operator
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from typing import SupportsIndex

from certlll_checkers import limits
from certlll_checkers.errors import InputError, quote
from certlll_checkers.rationals import parse_rational

Number = int | float | str | Fraction | Decimal
"""A float stands for the decimal that it prints as, so 0.1 is exactly 1/10."""


def rational(name: str, value: Number) -> Fraction:
    if isinstance(value, Fraction):
        return value
    try:
        return parse_rational(str(value))
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from None


def slack(value: Number | None) -> Fraction | None:
    if value is None:
        return None
    eps = rational("eps", value)
    if not 0 <= eps < 1 or eps.denominator > 10**30:
        raise InputError(f"eps must be at least 0 and below 1, in at most 30 digits; found {quote(value)}.")
    return eps


def probability(value: Number | None) -> Fraction | None:
    p = None if value is None else rational("p", value)
    if p is not None and not 0 <= p <= 1:
        raise InputError(f"p must be from 0 to 1, not {quote(value)}.")
    return p


def integer(name: str, value: object, least: int | None = None, most: int | None = None) -> int:
    if not isinstance(value, SupportsIndex):
        raise InputError(f"{name} must be an integer, not {quote(value)}.")
    number = operator.index(value)
    if least is not None and number < least:
        raise InputError(f"{name} must be at least {least}, not {number}.")
    if most is not None and number > most:
        raise InputError(f"{name} must be at most {most:,}.")
    return number


def positive_integer(name: str, value: object) -> int:
    return integer(name, value, 1)


def color_count(value: int | str) -> int:
    return whole_number("colors", value, limits.VALUES)


def whole_number(name: str, value: int | str, most: int = 2**62) -> int:
    """At least 1; from the command line it comes as text."""
    if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 100:
        value = int(value)
    return integer(name, value, 1, most)


def seconds(value: float | None) -> float | None:
    if value is not None and not value > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {value}.")
    return value


def choice(name: str, value: str, options: Collection[str]) -> str:
    if value not in options:
        raise InputError(f"unknown {name} {quote(value)}. Choose from {', '.join(options)}.")
    return value
