"""Comparisons at one rational point, with three values: true, false, and None for not decided."""

from collections.abc import Mapping
from fractions import Fraction

from ..limits import Deadline
from .domain import BITS, Domain
from .expression import Expr, log, number
from .parser import Comparison
from .simplify import simplified

Point = Mapping[str, Fraction]
_PRECISIONS = (BITS, 512, 4096)  # tried in turn, since nearly every sign shows at the first
_SIGNS_THAT_SATISFY = {">": (1,), ">=": (0, 1), "==": (0,)}


def _sign(constant: Expr) -> int | None:
    """The sign of a defined expression without variables, if interval arithmetic shows it."""
    for bits in _PRECISIONS:
        values = Domain({}).enclose(constant, bits)
        if values.satisfies(">"):
            return 1
        if (-values).satisfies(">"):
            return -1
        if values.satisfies("=="):
            return 0
    return None


def _is_defined(op: str, args: list[Expr]) -> bool | None:
    """Whether an operator is defined at some constants. These are defined, and numbers if found to be rational."""
    if op in ("factorial", "binomial"):
        return _are_natural(args)
    if op == "pow":
        return _is_power_defined(*args)
    if op == "log":
        sign = _sign(args[0])
        return None if sign is None else sign > 0
    return True


def _are_natural(constants: list[Expr]) -> bool | None:
    """Whether all the constants are integers and at least 0."""
    if any(x.op == "num" and not (x.is_whole_number and x.value >= 0) for x in constants):
        return False
    if all(Domain({}).is_integer(x) and _sign(x) in (0, 1) for x in constants):
        return True
    return None


def _is_power_defined(base: Expr, exponent: Expr) -> bool | None:
    """A base of 0 needs an exponent of at least 0, and a negative base needs an integer."""
    if exponent.is_whole_number and exponent.value >= 0:
        return True
    base_sign = _sign(base)
    if base_sign is None:
        return None
    if base_sign > 0:
        return True
    if base_sign == 0:
        exponent_sign = _sign(exponent)
        return None if exponent_sign is None else exponent_sign >= 0
    return exponent.is_whole_number if exponent.op == "num" else None


def value_at(expr: Expr, point: Point, deadline: Deadline) -> Expr | bool | None:
    """The value as a simplified constant; or False if it is undefined, or None if that is not decided."""
    values: dict[Expr, Expr] = {}
    for part in expr.parts():
        args = [values[arg] for arg in part.args]
        defined = _is_defined(part.op, args)
        if not defined:
            return defined
        constant = number(point[part.name]) if part.op == "var" else part.with_args(args)
        values[part] = simplified(constant, Domain({}), deadline)
    return values[expr]


def holds_at(comparison: Comparison, point: Point, deadline: Deadline) -> bool | None:
    """Whether a comparison is true at the point. One with an undefined side is false."""
    large = value_at(comparison.large, point, deadline)
    small = value_at(comparison.small, point, deadline)
    if not isinstance(large, Expr) or not isinstance(small, Expr):
        return False if large is False or small is False else None
    sign = _sign(simplified(large - small, Domain({}), deadline))
    if sign is None and _sign(large) == _sign(small) == 1:  # both may be beyond the range of intervals
        sign = _sign(simplified(log(large) - log(small), Domain({}), deadline))
    return None if sign is None else sign in _SIGNS_THAT_SATISFY[comparison.relation]
