"""Other forms of an expression, from SymPy's rational functions. The checker confirms each as an identity."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

from sympy import QQ
from sympy.polys.fields import field

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, make, mul, number

_LARGEST_POWER = 24
_MOST_TERMS = 250


class TooComplex(Exception):
    pass


def _is_rational_step(expr: Expr) -> bool:
    small_power = (
        expr.op == "pow" and expr.args[1].is_whole_number and abs(expr.args[1].value) <= _LARGEST_POWER
    )
    return small_power or expr.op in ("num", "add", "mul")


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
        self._atoms = sorted(dict.fromkeys(atoms(expr)), key=lambda atom: (atom.op != "var", atom.name)) or [
            ONE
        ]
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


def _fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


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


def with_tidy_arguments(expr: Expr) -> Expr:
    """Factor the arguments of functions, so that equal ones look alike and logarithms can be split."""

    def build(part: Expr, args: list[Expr]) -> Expr:
        if not args:
            return part
        return make(
            part.op,
            *(
                args
                if _is_rational_step(part) or part.op in ("factorial", "binomial")
                else map(factored, args)
            ),
        )

    return expr.rebuilt(build)
