"""Sums of monomials in atoms, with rational exponents. An atom is an expression that is not taken apart.

Every operation keeps one invariant: wherever the expression in question is defined, an atom with a negative exponent
is not 0, and one with a fractional exponent is not negative. Under it, exponents add as usual.
"""

from collections.abc import Iterable
from fractions import Fraction

from .. import limits
from ..errors import Undecided
from .expression import ONE, Expr, add, mul, number

Exponent = int | Fraction
"""A whole exponent is an int, which is quicker to hash."""
Monomial = tuple[tuple[Expr, Exponent], ...]
"""Distinct atoms in the order of their `rank`, each with an exponent other than 0."""
Polynomial = dict[Monomial, Fraction]
"""No coefficient is 0. One that is shared is never changed."""

UNIT: Monomial = ()
_COEFFICIENT_BITS = limits.NUMBER_BITS // 4


def monomial_of(powers: Iterable[tuple[Expr, Exponent]]) -> Monomial:
    """The product of some powers of atoms."""
    exponents: dict[Expr, Exponent] = {}
    for atom, exponent in powers:
        exponents[atom] = exponents[atom] + exponent if atom in exponents else exponent
    kept = [(atom, q.numerator if q.denominator == 1 else q) for atom, q in exponents.items() if q]
    kept.sort(key=lambda power: power[0].rank)
    return tuple(kept)


def raised(monomial: Monomial, exponent: Exponent) -> Monomial:
    """Each exponent multiplied by another. That is the monomial's power if this is whole or no atom is negative."""
    return monomial_of((atom, own * exponent) for atom, own in monomial)


def constant(value: Fraction | int) -> Polynomial:
    return {UNIT: Fraction(value)} if value else {}


def of_atom(atom: Expr, exponent: Exponent = 1) -> Polynomial:
    return {monomial_of([(atom, exponent)]): Fraction(1)}


def constant_value(polynomial: Polynomial) -> Fraction | None:
    """Its value, if it has no atom."""
    return None if any(polynomial) else polynomial.get(UNIT, Fraction(0))


def total(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    """The sum of some terms."""
    sums: Polynomial = {}
    for monomial, coefficient in terms:
        if coefficient.numerator.bit_length() + coefficient.denominator.bit_length() > _COEFFICIENT_BITS:
            raise Undecided("a polynomial has too long a coefficient")
        sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
    return {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}


def plus(*polynomials: Polynomial) -> Polynomial:
    return total(term for polynomial in polynomials for term in polynomial.items())


def scaled(polynomial: Polynomial, factor: Exponent) -> Polynomial:
    return total((monomial, coefficient * factor) for monomial, coefficient in polynomial.items())


def in_order(polynomial: Polynomial) -> list[tuple[Monomial, Fraction]]:
    """Its terms in an order that depends on nothing but the polynomial."""
    return sorted(polynomial.items(), key=lambda term: [(atom.rank, exponent) for atom, exponent in term[0]])


def monomial_expr(monomial: Monomial) -> Expr:
    return mul(ONE, *(atom**exponent for atom, exponent in monomial))


def as_expr(polynomial: Polynomial) -> Expr:
    """Equal polynomials give the same expression."""
    return add(*(mul(number(coefficient), monomial_expr(m)) for m, coefficient in in_order(polynomial)))


def has_variables(monomial: Monomial) -> bool:
    return any(atom.variables for atom, _ in monomial)


def is_base(atom: Expr) -> bool:
    """Whether an atom is itself a polynomial, kept whole because of a negative, fractional or large exponent."""
    return atom.op in ("add", "mul") or (atom.op == "pow" and atom.args[1].op == "num")
