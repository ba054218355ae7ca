"""Solving a fact for one of its variables, to learn the bound that it puts on it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, log, make, number
from certlll_checkers.symbolic.normal_form import NormalForm
from certlll_checkers.symbolic.polynomial import Monomial, Polynomial

from .forms import iterated_parts


@dataclass(frozen=True)
class Inequality:
    """One side of a fact: `expr` is at least 0, or above it."""

    fact: Expr
    sign: int
    """`expr` is the fact times this, plus a number."""
    expr: Expr
    is_strict: bool

    @property
    def relation(self) -> str:
        return ">" if self.is_strict else ">="


@dataclass(frozen=True)
class Root:
    """An expression is 0 where a variable equals `value`, and rises with the variable where `slope` is positive."""

    value: Expr
    slope: Expr
    is_linear: bool


def inequalities(domain: Domain, *, with_sums: bool = False) -> Iterator[Inequality]:
    """An equation gives two. A fact about a sum over an index misleads most moves, so they have to ask for it."""
    for fact, known in domain.facts.items():
        if not with_sums and iterated_parts(fact):
            continue
        if isinstance(known.low, Fraction):
            yield Inequality(fact, 1, fact - known.low if known.low else fact, known.low_open)
        if isinstance(known.high, Fraction):
            yield Inequality(fact, -1, number(known.high) - fact, known.high_open)


def collected(polynomial: Polynomial, name: str) -> dict[Monomial, Polynomial]:
    """For each product of atoms with this variable, its coefficient, which is free of it."""
    groups: dict[Monomial, Polynomial] = {}
    for monomial, coefficient in polynomial.items():
        own = tuple(power for power in monomial if name in power[0].variables)
        others = tuple(power for power in monomial if name not in power[0].variables)
        groups.setdefault(own, {})[others] = coefficient
    return groups


def root_of(normal: NormalForm, expr: Expr, name: str) -> Root | None:
    """Found if the variable occurs in one place of the normal form, under powers, exp and log alone."""
    with suppress(Rejected, Undecided):
        groups = collected(normal.of(expr), name)
        rest = groups.pop(poly.UNIT, {})
        if len(groups) != 1:
            return None
        ((own, coefficient),) = groups.items()
        if len(own) != 1:
            return None
        ((atom, exponent),) = own
        value = poly.as_expr(normal.times(poly.scaled(rest, -1), normal.power(coefficient, -1)))
        slope = poly.as_expr(coefficient)
        if exponent != 1:
            if exponent.denominator == 1 and not normal.ranges.of_atom(atom).satisfies(">="):
                return None
            value = value ** (1 / Fraction(exponent))
            slope = slope * exponent
        if atom.op == "var":
            return Root(value, slope, is_linear=exponent == 1)
        inner = _inverted(atom, value)
        found = None if inner is None else root_of(normal, inner, name)
        if found is not None:
            return Root(found.value, found.slope * slope, is_linear=False)
    return None


def _inverted(atom: Expr, value: Expr) -> Expr | None:
    """An expression with the sign of atom - value, and with the atom's outer function removed."""
    if atom.op == "log":
        return atom.args[0] - make("exp", value)
    if atom.op == "exp":
        return atom.args[0] - log(value)
    return atom - value if atom.op == "add" else None
