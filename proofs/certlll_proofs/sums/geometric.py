"""Terms of the form P(i) x^i, for a polynomial P, and their sums."""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import comb, factorial

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, make, mul, number

_LARGEST_DEGREE = 8
_MOST_PIECES = 8


@dataclass(frozen=True)
class Geometric:
    """P(i) x^i. Neither the coefficients of P, from the constant on, nor the ratio x has the index."""

    coefficients: tuple[Expr, ...]
    ratio: Expr = ONE

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def polynomial(self, at: Expr) -> Expr:
        powers = (
            coefficient * at**k if k else coefficient for k, coefficient in enumerate(self.coefficients)
        )
        return add(*(power for power, c in zip(powers, self.coefficients, strict=True) if c is not ZERO))

    def difference(self, order: int, at: Expr, step: int) -> Expr:
        """The forward difference of P of this order if `step` is 1, and the backward one if it is -1."""
        signs = ((-1) ** (k if step < 0 else order - k) * comb(order, k) for k in range(order + 1))
        return add(*(self.polynomial(at + step * k) * sign for k, sign in enumerate(signs)))

    def tail(self, start: Expr) -> Expr:
        """T(start), where T(i) - T(i + 1) is the term. If |x| < 1, it is the sum from there on."""
        orders = range(self.degree + 1)
        if self.ratio is ONE:
            return -add(*(self.difference(m, ZERO, 1) * _choose(start, m + 1) for m in orders))
        shares = (self.difference(m, start - 1, -1) * (ONE - self.ratio) ** (-m - 1) for m in orders)
        return self.ratio**start * add(*shares)


def _choose(top: Expr, count: int) -> Expr:
    return mul(number(Fraction(1, factorial(count))), *(top - k for k in range(count)))


def pieces_of(term: Expr, name: str) -> list[Geometric] | None:
    """Terms with distinct ratios whose sum is this one, if it has that form in the index `name`."""
    if name not in term.variables:
        return [Geometric((term,))]
    if term.op == "var":
        return [Geometric((ZERO, ONE))]
    if term.op in ("add", "mul"):
        inner = [pieces_of(arg, name) for arg in term.args]
        known = [pieces for pieces in inner if pieces is not None]
        if len(known) < len(inner):
            return None
        return (
            _merged([piece for pieces in known for piece in pieces]) if term.op == "add" else _product(known)
        )
    if term.op == "exp" or (term.op == "pow" and name not in term.args[0].variables):
        return _exponential(term, name)
    if term.op == "pow" and name not in term.args[1].variables:
        return _power(pieces_of(term.args[0], name), term.args[1])
    if term.op == "binomial" and term.args[1].is_whole_number and 0 <= term.args[1].value <= _LARGEST_DEGREE:
        return pieces_of(_choose(term.args[0], int(term.args[1].value)), name)
    return None


def as_linear(expr: Expr, name: str) -> tuple[Expr, Expr] | None:
    """The slope and the constant, if the expression is linear in the index."""
    match pieces_of(expr, name):
        case [Geometric((constant, slope), ratio)] if ratio is ONE:
            return slope, constant
    return None


def _exponential(term: Expr, name: str) -> list[Geometric] | None:
    line = as_linear(term.args[-1], name)
    if line is None:
        return None
    slope, constant = line
    if term.op == "exp":
        return [Geometric((ONE if constant is ZERO else make("exp", constant),), make("exp", slope))]
    return [Geometric((_raised(term.args[0], constant),), _raised(term.args[0], slope))]


def _raised(base: Expr, exponent: Expr) -> Expr:
    if exponent is ZERO or base is ONE:
        return ONE
    if (
        base.op == "num"
        and base.value
        and exponent.is_whole_number
        and abs(exponent.value) <= _LARGEST_DEGREE
    ):
        return number(base.value ** int(exponent.value))
    return base**exponent


def _power(base: list[Geometric] | None, exponent: Expr) -> list[Geometric] | None:
    if base is not None and len(base) == 1 and base[0].degree == 0:
        return [Geometric((_raised(base[0].coefficients[0], exponent),), _raised(base[0].ratio, exponent))]
    if base is not None and exponent.is_whole_number and 0 <= exponent.value <= _LARGEST_DEGREE:
        return _product([base] * int(exponent.value))
    return None


def _product(factors: list[list[Geometric]]) -> list[Geometric] | None:
    result: list[Geometric] | None = [Geometric((ONE,))]
    for pieces in factors:
        result = None if result is None else _merged([_times(a, b) for a in result for b in pieces])
    return result


def _times(first: Geometric, second: Geometric) -> Geometric:
    coefficients = [ZERO] * (first.degree + second.degree + 1)
    for j, a in enumerate(first.coefficients):
        for k, b in enumerate(second.coefficients):
            if ZERO not in (a, b):
                coefficients[j + k] += a * b
    return Geometric(tuple(map(cancelled, coefficients)), cancelled(first.ratio * second.ratio))


def cancelled(product: Expr) -> Expr:
    """With whole powers of products taken apart, and equal factors joined."""
    exponents: dict[Expr, int] = {}

    def gather(factor: Expr, exponent: int) -> None:
        if factor.op == "mul":
            for arg in factor.args:
                gather(arg, exponent)
        elif factor.op == "pow" and factor.args[1].is_whole_number:
            gather(factor.args[0], exponent * int(factor.args[1].value))
        else:
            exponents[factor] = exponents.get(factor, 0) + exponent

    gather(product, 1)
    return mul(*(_raised(factor, number(exponent)) for factor, exponent in exponents.items()))


def _merged(pieces: list[Geometric]) -> list[Geometric] | None:
    by_ratio: dict[Expr, list[Geometric]] = {}
    for piece in pieces:
        by_ratio.setdefault(piece.ratio, []).append(piece)
    if len(by_ratio) > _MOST_PIECES or any(piece.degree > _LARGEST_DEGREE for piece in pieces):
        return None
    return [reduce(_plus, alike) for alike in by_ratio.values()]


def _plus(first: Geometric, second: Geometric) -> Geometric:
    coefficients = [ZERO] * (max(first.degree, second.degree) + 1)
    for piece in (first, second):
        for k, coefficient in enumerate(piece.coefficients):
            coefficients[k] += coefficient
    return Geometric(tuple(coefficients), first.ratio)
