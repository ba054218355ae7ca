"""Comparisons at one rational point, with three values: true, false, and None for not decided."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from ..limits import Deadline
from .domain import BITS, Domain
from .expression import SUMS, Expr, add, log, mul, number
from .interval import Interval
from .normal_form import FAILURES, normal_form
from .parser import Comparison
from .series import Expander
from .simplify import simplified

Point = Mapping[str, Fraction]
_PRECISIONS = (BITS, 512, 4096, 16_384)  # tried in turn, since nearly every sign shows at the first
_ORDERS = (2, 6)  # of the series that are tried after that
_MOST_TERMS = 10_000  # of all the sums and products of one expression, at one point
_IRRATIONAL_COST = 40  # a term that is no number counts as so many, because its sum is slow to simplify
_BULK_PER_TERM = 100  # a term counts once more for each so much of its sum's size times depth
_FIRST_TERMS = 3  # of a sum that is too long to add up, so many are tried for one that is undefined
_SIGNS_THAT_SATISFY = {">": (1,), ">=": (0, 1), "==": (0,)}


def sign_of(constant: Expr, deadline: Deadline) -> int | None:
    """The sign of a defined expression without variables, if one of its enclosures shows it."""
    for values in _enclosures(constant, deadline):
        if values.satisfies(">"):
            return 1
        if (-values).satisfies(">"):
            return -1
        if values.satisfies("=="):
            return 0
    return None


def _enclosures(constant: Expr, deadline: Deadline) -> Iterator[Interval]:
    """The normal form finds exact ties, and cancels powers that are beyond the range of intervals."""
    for bits in _PRECISIONS:
        deadline.check()
        domain = Domain({})
        yield domain.enclose(constant, bits)
        with suppress(*FAILURES):
            normal = normal_form(domain, deadline, bits)
            yield Interval.point(0) if normal.is_zero(normal.of(constant)) else normal.ranges.of(constant)


def _is_defined(op: str, args: list[Expr], deadline: Deadline) -> bool | None:
    """Whether an operator is defined at some constants. These are defined, and numbers if found to be rational."""
    if op in ("factorial", "binomial"):
        return _are_natural(args, deadline)
    if op == "pow":
        return _is_power_defined(args[0], args[1], deadline)
    if op == "log":
        sign = sign_of(args[0], deadline)
        return None if sign is None else sign > 0
    return True


def _are_natural(constants: list[Expr], deadline: Deadline) -> bool | None:
    """Whether all the constants are integers and at least 0."""
    if any(x.op == "num" and not (x.is_whole_number and x.value >= 0) for x in constants):
        return False
    if all(Domain({}).is_integer(x) and sign_of(x, deadline) in (0, 1) for x in constants):
        return True
    return None


def _is_power_defined(base: Expr, exponent: Expr, deadline: Deadline) -> bool | None:
    """A base of 0 needs an exponent of at least 0, and a negative base needs an integer."""
    if exponent.is_whole_number and exponent.value >= 0:
        return True
    base_sign = sign_of(base, deadline)
    if base_sign is None:
        return None
    if base_sign > 0:
        return True
    if base_sign == 0:
        exponent_sign = sign_of(exponent, deadline)
        return None if exponent_sign is None else exponent_sign >= 0
    return exponent.is_whole_number if exponent.op == "num" else None


def value_at(expr: Expr, point: Point, deadline: Deadline) -> Expr | bool | None:
    """The value as a simplified constant; or False if it is undefined, or None if that is not decided."""
    return _Evaluator(deadline).value(expr, point)


class _Evaluator:
    """Works out one expression, within an allowance for the terms of its sums and products."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._terms_left = _MOST_TERMS

    def value(self, expr: Expr, point: Point) -> Expr | bool | None:
        values: dict[Expr, Expr] = {}
        for part in expr.parts():
            args = [values[arg] for arg in part.args]
            defined = _is_defined(part.op, args, self._deadline)
            if not defined:
                return defined
            constant = number(point[part.name]) if part.op == "var" else part.with_args(args)
            written = constant if part.body is None else self._written_out(constant)
            if not isinstance(written, Expr):
                return written
            values[part] = simplified(written, Domain({}), self._deadline)
        return values[expr]

    def _written_out(self, whole: Expr) -> Expr | bool | None:
        """A sum or product without variables, term by term."""
        low, high = Domain({}).index_range(whole)
        first = simplified(low, Domain({}), self._deadline)
        last = None if high is None else simplified(high, Domain({}), self._deadline)
        if first.op != "num" or (last is not None and last.op != "num"):
            return None
        count = None if last is None else int(last.value - first.value) + 1
        is_short = count is not None and count <= self._terms_left
        terms = []
        for offset in range(count if count is not None and is_short else _FIRST_TERMS):
            if self._terms_left <= 0:  # at the latest after the last term of a sum that is not short
                return None
            self._terms_left -= 1 + whole.size * whole.depth // _BULK_PER_TERM
            term = self.value(whole.term(first + offset), {})
            if not isinstance(term, Expr):
                return term
            if term.op != "num":
                self._terms_left -= _IRRATIONAL_COST
            terms.append(term)
        if not is_short:
            return None
        return add(*terms) if whole.op in SUMS else mul(*terms)


def holds_at(comparison: Comparison, point: Point, deadline: Deadline) -> bool | None:
    """Whether a comparison is true at the point. One with an undefined side is false."""
    large = value_at(comparison.large, point, deadline)
    small = value_at(comparison.small, point, deadline)
    if not isinstance(large, Expr) or not isinstance(small, Expr):
        return False if large is False or small is False else None
    sign = sign_of(simplified(large - small, Domain({}), deadline), deadline)
    if sign is None and sign_of(large, deadline) == sign_of(small, deadline) == 1:
        # Both may be beyond the range of intervals.
        sign = sign_of(simplified(log(large) - log(small), Domain({}), deadline), deadline)
    if sign is None:
        sign = _sign_by_series(comparison.difference, point, deadline)
    return None if sign is None else sign in _SIGNS_THAT_SATISFY[comparison.relation]


def _sign_by_series(expr: Expr, point: Point, deadline: Deadline) -> int | None:
    """For a defined expression with towers of exponentials: its sign on a tiny box around the point, if it has one."""
    radius = Fraction(1, 2**BITS)
    box = {name: Interval(value - radius, value + radius) for name, value in point.items()}
    with suppress(*FAILURES):
        normal = normal_form(Domain(box), deadline)
        for order in _ORDERS:
            values = Expander(normal, order).enclose(expr)
            if values.satisfies("!="):
                return 1 if values.satisfies(">") else -1
    return None
