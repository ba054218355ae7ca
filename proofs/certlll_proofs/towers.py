"""The sign of a sum whose terms are too large for a sample, by comparing their logarithms."""

from functools import reduce
from operator import mul

from certlll_checkers.symbolic.expression import Expr, add, log, make

from .forms import summands
from .numeric import Sample

_MOST_LOGARITHMS = 4


def comparable(sample: Sample, expr: Expr, depth: int = _MOST_LOGARITHMS) -> Expr | None:
    """An expression with a value at the sample, and very likely with the sign of this one."""
    if sample.value(expr) is not None:
        return expr
    if depth == 0 or sample.is_undefined(expr):
        return None
    expr = _with_logarithms_taken(sample, expr)
    if sample.value(expr) is not None:
        return expr
    known = []
    huge: dict[int, list[Expr]] = {1: [], -1: []}
    for term in summands(expr):
        if sample.value(term) is not None:
            known.append(term)
            continue
        sign = _sign(sample, term)
        size = comparable(sample, _logarithm(term), depth - 1)
        if not sign or size is None or not sample.sign(size):
            return None
        if sample.sign(size) > 0:
            huge[sign].append(_logarithm(term))
    if huge[1] and huge[-1]:
        is_a_pair = len(huge[1]) == len(huge[-1]) == 1
        return comparable(sample, huge[1][0] - huge[-1][0], depth - 1) if is_a_pair else None
    if not huge[1] and not huge[-1]:
        return add(*known)
    return _against_the_rest(sample, huge, add(*known), depth)


def _with_logarithms_taken(sample: Sample, expr: Expr) -> Expr:
    """The logarithm of a sum with one term that is out of range is taken to be that term's."""

    def taken(part: Expr, args: list[Expr]) -> Expr:
        if part.op == "log" and sample.value(args[0]) is None:
            terms = summands(args[0])
            lost = [term for term in terms if sample.value(term) is None]
            if len(lost) == 1 and _sign(sample, lost[0]) > 0:
                size = _logarithm(lost[0])
                if len(terms) == 1 or _is_huge(sample, lost[0]):
                    return size
        return part.with_args(args)

    return expr.rebuilt(taken)


def _is_huge(sample: Sample, term: Expr) -> bool:
    size = comparable(sample, _logarithm(term), 1)
    return size is not None and sample.sign(size) > 0


def _against_the_rest(sample: Sample, huge: dict[int, list[Expr]], rest: Expr, depth: int) -> Expr | None:
    """For huge terms of one sign, which are given by their logarithms."""
    sign = 1 if huge[1] else -1
    size = huge[sign][0]
    if sample.sign(rest) == -sign:
        return comparable(sample, (size - log(rest * -sign)) * sign, depth - 1)
    return comparable(sample, size * sign, depth - 1)


def _sign(sample: Sample, term: Expr) -> int:
    """0 unless each factor has a clear value, or is positive by its form."""
    if sample.value(term) is not None:
        return sample.sign(term)
    if term.op == "mul":
        return reduce(mul, (_sign(sample, factor) for factor in term.args))
    is_positive = term.op == "exp" or (term.op == "pow" and _sign(sample, term.args[0]) > 0)
    return 1 if is_positive else 0


def _logarithm(term: Expr) -> Expr:
    """Of the absolute value."""
    if term.op == "exp":
        return term.args[0]
    if term.op == "pow":
        return term.args[1] * _logarithm(term.args[0])
    if term.op == "mul":
        return add(*map(_logarithm, term.args))
    return log(make("abs", term))
