"""Other forms of an expression, from SymPy's rational functions. The checker confirms each as an identity."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

from sympy import QQ
from sympy.polys.fields import field

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, make, mul, number

from .numeric import Point, value

_LARGEST_POWER = 100
_LARGEST_POWER_OF_A_SUM = 24
_MOST_TERMS = 250


class TooComplex(Exception):
    pass


def _is_rational_step(expr: Expr) -> bool:
    if expr.op == "pow" and expr.args[1].is_whole_number:
        return abs(expr.args[1].value) <= (_LARGEST_POWER_OF_A_SUM if expr.args[0].args else _LARGEST_POWER)
    return expr.op in ("num", "add", "mul")


def summands(expr: Expr) -> list[Expr]:
    if expr.op == "mul" and len(expr.args) == 2 and expr.args[0].op == "num":
        return [expr.args[0] * term for term in summands(expr.args[1])]
    return [term for arg in expr.args for term in summands(arg)] if expr.op == "add" else [expr]


def with_plain_exponents(expr: Expr) -> Expr:
    """Write 2^(1-k) as 2 / 2^k, so that it shares an atom with 2^(k-1)."""

    def build(part: Expr, args: list[Expr]) -> Expr:
        if not args:
            return part
        if part.op == "exp" and args[0].is_whole_number and abs(args[0].value) <= _LARGEST_POWER_OF_A_SUM:
            return make("exp", ONE) ** args[0] if args[0] is not ONE else make("exp", ONE)
        if not args[-1].variables or not (
            part.op == "exp" or (part.op == "pow" and args[0].op == "num" and args[0].value > 0)
        ):
            return make(part.op, *args)
        powers = []
        for term in summands(args[-1]):
            inverted = (term.args[0] if term.op == "mul" else term).value < 0
            rest = -term if inverted else term
            atom = make("exp", rest) if part.op == "exp" else args[0] ** rest
            powers.append(atom**-1 if inverted else atom)
        return mul(*powers)

    return expr.rebuilt(build)


def atoms(expr: Expr) -> Iterator[Expr]:
    """The variables and function values of which the expression is a rational function."""
    if not _is_rational_step(expr):
        yield expr
        return
    for arg in expr.args:
        yield from atoms(arg)


class Form:
    """An expression as a ratio of polynomials in its atoms."""

    def __init__(self, expr: Expr) -> None:
        expr = with_plain_exponents(expr)
        found = sorted(dict.fromkeys(atoms(expr)), key=lambda atom: (atom.op != "var", atom.name))
        self._atoms = found or [ONE]
        self._field, *symbols = field([f"a{k}" for k in range(len(self._atoms))], QQ)
        self._known = dict(zip(self._atoms, symbols, strict=True)) if self._atoms != [ONE] else {}
        self._ratio = self._convert(expr)

    def _convert(self, expr: Expr) -> Any:
        if expr not in self._known:
            if expr.op == "num":
                result = self._field(QQ(expr.value.numerator, expr.value.denominator))
            elif expr.op == "pow":
                base, exponent = self._convert(expr.args[0]), int(expr.args[1].value)
                if (not base and exponent <= 0) or (len(base.numer) + len(base.denom)) ** min(
                    abs(exponent), 5
                ) > 10**4:
                    raise TooComplex
                result = base**exponent
            else:
                args = list(map(self._convert, expr.args))
                result = sum(args[1:], args[0]) if expr.op == "add" else prod(args[1:], start=args[0])
            if len(result.numer) + len(result.denom) > _MOST_TERMS:
                raise TooComplex
            self._known[expr] = result
        return self._known[expr]

    def _terms(self, polynomial: Any) -> list[Expr]:
        return [
            mul(
                number(_fraction(coefficient)),
                *(atom**k for atom, k in zip(self._atoms, powers, strict=True) if k),
            )
            for powers, coefficient in polynomial.terms()
        ]

    def factors(self) -> list[tuple[Expr, int]]:
        """The constant comes first."""
        if not self._ratio:
            return [(ZERO, 1)]
        constant, found = Fraction(1), []
        for polynomial, sign in ((self._ratio.numer, 1), (self._ratio.denom, -1)):
            leading, parts = polynomial.factor_list()
            constant *= _fraction(leading) ** sign
            sums = [(part, power) for part, power in parts if len(part) > 1]
            if sum(len(part) for part, _ in sums) > 2 * len(polynomial) + 4:  # as for 1 + x^31
                whole = prod(part**power for part, power in sums)
                parts = [*(pair for pair in parts if len(pair[0]) == 1), (whole, 1)]
            found += [(add(*self._terms(part)), sign * power) for part, power in parts]
        return [(number(constant), 1), *found]

    def terms(self) -> list[Expr]:
        """The numerator's terms, each over the denominator."""
        denominator = add(*self._terms(self._ratio.denom))
        return [term / denominator for term in self._terms(self._ratio.numer)]

    def root(self, atom: Expr) -> Expr | None:
        """Where the numerator is 0, if it is linear in this atom and has the atom's variables nowhere else."""
        if atom not in self._atoms or any(
            other is not atom and other.variables & atom.variables for other in self._atoms
        ):
            return None
        numerator, index = self._ratio.numer, self._atoms.index(atom)
        if numerator.degree(index) != 1:
            return None
        slope = numerator.diff(numerator.ring.gens[index])
        rest = numerator - slope * numerator.ring.gens[index]
        return factored(-add(*self._terms(rest)) / add(*self._terms(slope)))


def _fraction(x: Any) -> Fraction:
    return Fraction(int(x.numerator), int(x.denominator))


@lru_cache(maxsize=4096)
def form(expr: Expr) -> Form:
    return Form(expr)


@lru_cache(maxsize=4096)
def factors(expr: Expr) -> list[tuple[Expr, int]]:
    try:
        return form(expr).factors()
    except TooComplex:
        return [(ONE, 1), (expr, 1)]


def factored(expr: Expr) -> Expr:
    return mul(*(factor**power for factor, power in factors(expr)))


def _with_positive_factors(expr: Expr, point: Point) -> Expr:
    constant, *parts = factors(expr)
    powers = []
    for factor, power in parts:
        is_negative = (
            factor.op == "add" and factor.variables <= set(point) and (value(factor, point) or 0) < 0
        )
        powers.append((add(*(-term for term in factor.args)) if is_negative else factor) ** power)
        powers += [-ONE] * (is_negative and power % 2 == 1)
    return mul(constant[0], *powers)


def with_tidy_arguments(expr: Expr, point: Point) -> Expr:
    """Factor the arguments of functions, so that equal ones look alike and logarithms can be split.

    Each factor gets the sign that makes it positive at the point.
    """

    def build(part: Expr, args: list[Expr]) -> Expr:
        if not (_is_rational_step(part) or part.op in ("factorial", "binomial")):
            args = [_with_positive_factors(arg, point) for arg in args]
        return make(part.op, *args) if args else part

    return expr.rebuilt(build)
