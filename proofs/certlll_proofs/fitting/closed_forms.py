"""Stand-ins for sums and products that are quick to evaluate. A fit needs thousands of values."""

from functools import lru_cache

from certlll_checkers.symbolic.expression import (
    ONE,
    SUMS,
    ZERO,
    Expr,
    add,
    log,
    make,
    mul,
    unused_name,
    variable,
)

from ..sums.geometric import pieces_of

_EXACT_FACTORS = 2
"""Of an infinite product. The others are bounded as a proof would bound them."""
_SHORT_RANGE = 8


@lru_cache(maxsize=256)
def in_closed_form(expr: Expr) -> Expr:
    """A sum of polynomials times powers gets its value. A product of powers of 1 + u gets a bound through Σ u."""

    def closed(part: Expr, args: list[Expr]) -> Expr:
        whole = part.with_args(args)
        if whole.body is None or _is_short(whole):
            return whole
        index = variable(unused_name("index", whole.variables))
        first = _whole("ceil", whole.ends[0])
        last = None if whole.is_infinite else make("max", _whole("floor", whole.ends[1]), first - 1)
        if whole.op in SUMS:
            return _total(whole.term(index), index, first, last) or whole
        return _product(whole, index, first, last) or whole

    return expr.rebuilt(closed)


def _is_short(whole: Expr) -> bool:
    if whole.is_infinite or any(end.op != "num" for end in whole.ends):
        return False
    return whole.ends[1].value - whole.ends[0].value < _SHORT_RANGE


def _whole(op: str, end: Expr) -> Expr:
    return end if end.is_whole_number else make(op, end)


def _total(term: Expr, index: Expr, first: Expr, last: Expr | None) -> Expr | None:
    """An infinite one is undefined where it diverges, by a logarithm that is taken 0 times."""
    pieces = pieces_of(term, index.name)
    if pieces is None:
        return None
    if last is not None:
        return add(*(piece.tail(first) - piece.tail(last + 1) for piece in pieces))
    guards = [make("mul", ZERO, log(ONE - make("abs", piece.ratio))) for piece in pieces]
    return add(*(piece.tail(first) for piece in pieces), *guards)


def _product(whole: Expr, index: Expr, first: Expr, last: Expr | None) -> Expr | None:
    """log(1 + u) lies between u/(1 + u) and u. The first is taken for a negative u, at the first index."""
    term = whole.term(index)
    base, count = term.args if term.op == "pow" else (term, ONE)
    if base.op != "add" or base.args[0] is not ONE:
        return None
    excess = add(*base.args[1:])
    head = [whole.term(first + offset) for offset in range(_EXACT_FACTORS if last is None else 0)]
    start = first + len(head)
    total = _total(count * excess, index, start, last)
    if total is None:
        return None
    least = make("min", base.substituted({index: start}), ONE)
    return mul(*head, make("exp", total * make("exp", -log(least))))
