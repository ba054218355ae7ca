"""Comparisons at one rational point, with three values: true, false, and None for not decided."""

from collections.abc import Mapping
from fractions import Fraction

from ..limits import Deadline
from .domain import BITS, Domain
from .expression import Expr, log, make, number
from .parser import Comparison
from .simplify import simplified

Point = Mapping[str, Fraction]
_PRECISIONS = (BITS, 512, 4096)


def _sign(constant: Expr) -> int | None:
    for bits in _PRECISIONS:
        values = Domain({}).enclose(constant, bits)
        if values.satisfies("!=") or values.satisfies("=="):
            return int(values.satisfies(">")) - int((-values).satisfies(">"))
    return None


def _is_defined(op: str, args: list[Expr]) -> bool | None:
    """For arguments that are defined, and are numbers if they are found to be rational."""
    if op not in ("log", "pow", "factorial", "binomial"):
        return True
    if op in ("factorial", "binomial"):
        if any(arg.op == "num" and not (arg.is_whole_number and arg.value >= 0) for arg in args):
            return False
        return all(Domain({}).is_integer(arg) and _sign(arg) in (0, 1) for arg in args) or None
    if op == "pow" and args[1].is_whole_number and args[1].value >= 0:
        return True
    if (sign := _sign(args[0])) is None or sign > 0:
        return None if sign is None else True
    if op == "log":
        return False
    if sign == 0:
        return None if (exponent := _sign(args[1])) is None else exponent >= 0
    return args[1].is_whole_number if args[1].op == "num" else None


def value_at(expr: Expr, point: Point, deadline: Deadline) -> Expr | bool | None:
    """The value as a simplified constant; or False if it is undefined, or None if that is not decided."""
    values: dict[Expr, Expr] = {}
    for part in expr.parts():
        args = [values[arg] for arg in part.args]
        if not (defined := _is_defined(part.op, args)):
            return defined
        constant = number(point[part.name]) if part.op == "var" else make(part.op, *args) if args else part
        values[part] = simplified(constant, Domain({}), deadline)
    return values[expr]


def holds_at(comparison: Comparison, point: Point, deadline: Deadline) -> bool | None:
    """A comparison with an undefined side is false."""
    large, small = (value_at(side, point, deadline) for side in (comparison.large, comparison.small))
    if not isinstance(large, Expr) or not isinstance(small, Expr):
        return False if large is False or small is False else None
    sign = _sign(simplified(large - small, Domain({}), deadline))
    if sign is None and _sign(large) == _sign(small) == 1:  # both may be beyond the range of intervals
        sign = _sign(simplified(log(large) - log(small), Domain({}), deadline))
    return None if sign is None else sign in {">": (1,), ">=": (0, 1), "==": (0,)}[comparison.relation]
