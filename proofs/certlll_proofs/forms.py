"""Other forms of an expression: without its positive factors, and factored. The checker confirms each."""

from fractions import Fraction
from functools import lru_cache
from math import comb, lcm, prod

from sympy import ZZ
from sympy.polys.rings import ring

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import Expr, add, log, number
from certlll_checkers.symbolic.normal_form import NormalForm
from certlll_checkers.symbolic.polynomial import Exponent, Monomial, Polynomial

_MOST_TERMS_TO_FACTOR = 60
_LARGEST_DEGREE = 30
_MOST_DENSE_TERMS = 600
"""SymPy factors with a term for each combination of degrees, and cannot be interrupted."""


def summands(expr: Expr) -> list[Expr]:
    """The terms of a sum, with a number in front of a bracket multiplied in."""
    if expr.op == "mul" and len(expr.args) == 2 and expr.args[0].op == "num":
        return [expr.args[0] * term for term in summands(expr.args[1])]
    return [term for arg in expr.args for term in summands(arg)] if expr.op == "add" else [expr]


def count_of(expr: Expr, operators: tuple[str, ...]) -> int:
    """How many distinct parts with a variable have one of these operators."""
    return sum(part.op in operators for part in expr.parts() if part.variables)


def has_logarithm_of_a_sum(expr: Expr) -> bool:
    """Such a goal has mostly had its logarithms taken already."""
    return any(part.op == "log" and part.args[0].op == "add" for part in expr.parts() if part.variables)


def atoms_of(polynomial: Polynomial) -> list[Expr]:
    return list(dict.fromkeys(atom for monomial in polynomial for atom, _ in monomial))


def is_algebraic(expr: Expr) -> bool:
    """Whether its variables stand only under arithmetic, roots, abs, min and max."""
    return all(
        part.op in ("var", "add", "mul", "abs", "min", "max")
        or (part.op == "pow" and part.args[1].op == "num")
        for part in expr.parts()
        if part.variables
    )


def is_algebraic_fraction(polynomial: Polynomial) -> bool:
    """Whether it is algebraic, and some term divides by a sum."""
    divides = any(atom.op == "add" and exponent < 0 for monomial in polynomial for atom, exponent in monomial)
    return divides and is_algebraic(poly.as_expr(polynomial))


def without_positive_factors(
    normal: NormalForm, expr: Expr, *, denominators: bool = True
) -> tuple[Expr, Expr]:
    """A positive factor and the rest, in normal form. Without `denominators`, only what every term has leaves."""
    polynomial = normal.of(expr)

    def may_leave(atom: Expr) -> bool:
        is_common = denominators or all(atom in dict(monomial) for monomial in polynomial)
        return is_common and normal.ranges.of_atom(atom).satisfies(">")

    size, common, rest = normal.split(polynomial, may_leave)
    return poly.monomial_expr(common) * size, add(*groups(rest).values())


def is_exponential(atom: Expr, exponent: Exponent = 1) -> bool:
    """Whether taking its logarithm makes a power of an atom simpler."""
    if not atom.variables or poly.is_base(atom):
        return not -_LARGEST_DEGREE <= exponent <= _LARGEST_DEGREE
    return atom.op in ("exp", "pow", "factorial", "binomial")


def groups(polynomial: Polynomial) -> dict[Monomial, Expr]:
    """The terms with the same exponential factor, each group as that factor times a sum."""
    cofactors: dict[Monomial, Polynomial] = {}
    for monomial, coefficient in poly.in_order(polynomial):
        key = tuple(power for power in monomial if is_exponential(*power))
        rest = tuple(power for power in monomial if power not in key)
        cofactors.setdefault(key, {})[rest] = coefficient
    return {key: poly.as_expr(cofactor) * poly.monomial_expr(key) for key, cofactor in cofactors.items()}


def expanded_terms(expr: Expr) -> int:
    """About how many terms it has when multiplied out, if no two of them merge."""
    if expr.op == "add":
        return sum(map(expanded_terms, expr.args))
    if expr.op == "mul":
        return prod(map(expanded_terms, expr.args))
    if expr.op == "pow" and expr.args[1].is_whole_number and 0 < expr.args[1].value <= _LARGEST_DEGREE:
        exponent = int(expr.args[1].value)
        return comb(expanded_terms(expr.args[0]) + exponent - 1, exponent)
    return 1


def factors(normal: NormalForm, expr: Expr) -> list[tuple[Expr, Exponent]]:
    """Powers whose product is the expression. The first is a number."""
    size, common, rest = normal.split(normal.of(expr), lambda _: True)
    unit, parts = _irreducible(normal, rest)
    return [(number(size * unit), 1), *common, *((poly.as_expr(part), power) for part, power in parts)]


def _irreducible(normal: NormalForm, polynomial: Polynomial) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
    """SymPy's factors of a polynomial with whole coefficients and no negative exponent."""
    atoms = sorted(atoms_of(polynomial), key=lambda atom: atom.rank)
    rows = [[dict(monomial).get(atom, 0) for atom in atoms] for monomial in polynomial]
    units = [lcm(*(exponent.denominator for exponent in column)) for column in zip(*rows, strict=True)]
    degrees = [tuple(int(q * unit) for q, unit in zip(row, units, strict=True)) for row in rows]
    if not atoms or len(rows) > _MOST_TERMS_TO_FACTOR or max(map(max, degrees)) > _LARGEST_DEGREE:
        return Fraction(1), [(polynomial, 1)]
    if prod(max(column) + 1 for column in zip(*degrees, strict=True)) > _MOST_DENSE_TERMS:
        return Fraction(1), [(polynomial, 1)]
    for _ in degrees:
        normal.deadline.check()
    polynomials, *_ = ring([f"a{index}" for index in range(len(atoms))], ZZ)
    unit, parts = polynomials(dict(zip(degrees, map(int, polynomial.values()), strict=True))).factor_list()

    def converted(part: dict[tuple[int, ...], int]) -> Polynomial:
        return {
            poly.monomial_of(zip(atoms, map(Fraction, powers, units), strict=True)): Fraction(
                int(coefficient)
            )
            for powers, coefficient in sorted(part.items())
        }

    return Fraction(int(unit)), [(converted(part), power) for part, power in parts]


@lru_cache(maxsize=4096)
def iterated_parts(expr: Expr) -> tuple[Expr, ...]:
    """Its sums and products over an index, but not those inside their terms."""
    return tuple(part for part in expr.parts() if part.body is not None)


def opened_logarithm(expr: Expr) -> Expr:
    """The logarithm of a positive expression, with a power's exponent taken out."""
    if expr.op == "pow":
        return expr.args[1] * opened_logarithm(expr.args[0])
    return expr.args[0] if expr.op == "exp" else log(expr)
